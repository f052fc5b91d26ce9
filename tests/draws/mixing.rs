//! Random safe and raw calls give the same pictures and GL state whether or not glkit remembers anything.

use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Stencil, StencilTest};
use glkit_examples::context_on;

use crate::props::{Props, dot, turns, view};

on_each_context!(remembering_state_changes_nothing);

const SEEDS: u64 = 4;
const FRAMES: usize = 60;
const STEPS: usize = 60;
const TRIANGLES: Primitive = Primitive::Triangles;

fn remembering_state_changes_nothing(like: &GlkContext) {
    for seed in 0..SEEDS {
        let [remembering, forgetting] = [false, true].map(|forgets| play(like, seed, forgets));
        for (line, pair) in remembering.iter().zip(&forgetting).enumerate() {
            assert_eq!(pair.0, pair.1, "seed {seed}, line {line}");
        }
        let mut pictures = remembering.clone();
        pictures.retain(|line| line.starts_with("picture"));
        pictures.dedup();
        assert!(pictures.len() > FRAMES / 2, "too little is drawn");
    }
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed >> 33) as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// One of few, so that values often repeat.
    fn color(&mut self) -> Vec4 {
        self.pick(&[Vec4::X, Vec4::Y, Vec4::Z]) * 0.3 + Vec4::W * 0.2
    }

    fn place(&mut self) -> Mat4 {
        Mat4::from_translation(self.pick(&[Vec3::ZERO, Vec3::splat(0.4), Vec3::splat(-0.3)]))
    }
}

struct Player {
    props: Props,
    random: Random,
    /// Another crate's bindings, loaded once.
    gl: glow::Context,
    own_array: glow::VertexArray,
    target: RenderTarget,
    log: Vec<String>,
}

/// All that can be seen of a run. `make_current` makes glkit forget what it knows.
fn play(like: &GlkContext, seed: u64, forgets: bool) -> Vec<String> {
    let context = &context_on(GlkContext::builder(), like.api(), like.native_api());
    context.make_current().unwrap();
    let gl = unsafe { glow::Context::from_loader_function(|name| context.get_proc_address(name)) };
    let target = RenderTarget::builder(PixelSize::new(2, 2)).color(ColorFormat::Rgba8888);
    let mut player = Player {
        props: Props::new(context),
        random: Random(seed),
        own_array: unsafe { gl.create_vertex_array() }.unwrap(),
        gl,
        target: target.build(context).unwrap(),
        log: Vec::new(),
    };
    let mut view = view(context, 6.0);
    for _ in 0..FRAMES {
        let raw_odds = player.random.pick(&[2, 6, 30]);
        let picture = view.snapshot(&mut |frame: &mut Frame| {
            frame.clear([0.1, 0.1, 0.1, 1.0]);
            frame.set_blend(Blend::Alpha);
            frame.set_depth_test(DepthTest::Always);
            for _ in 0..STEPS {
                if let Err(error) = player.step(frame, raw_odds) {
                    player.log.push(error.to_string());
                }
                if forgets {
                    context.make_current()?;
                }
            }
            Ok(())
        });
        let pixels = picture.unwrap();
        player.log.push(format!("picture {:?}", pixels.pixels()));
        player.note_state();
    }
    player.log
}

impl Player {
    fn step(&mut self, frame: &mut Frame, raw_odds: usize) -> Result {
        if self.random.one_in(raw_odds) {
            unsafe { self.call_raw_gl() };
            return Ok(());
        }
        match self.random.below(16) {
            0..=6 => self.draw(frame),
            7..=11 => self.set_uniform(),
            12..=14 => {
                self.change_frame(frame);
                Ok(())
            }
            _ => self.change_object(frame),
        }
    }

    fn draw(&mut self, frame: &mut Frame) -> Result {
        let Self { props, random, .. } = self;
        let program = random.pick(&[&props.flat, &props.textured]);
        match (random.below(9), &props.es3) {
            (0, _) => props.indexed.draw(frame, program, TRIANGLES, ..),
            (1, _) => props.foreign.draw(frame, program, TRIANGLES, ..),
            (2, _) => props.over_foreign.draw(frame, program, TRIANGLES, ..),
            (3, _) => props.cube.draw(frame, program),
            (4, _) => props.effect.draw(frame, &props.cube),
            (5..=7, Some(es3)) => {
                let (program, turns) = (&es3.instanced, &es3.turns[random.below(2)]);
                match random.below(3) {
                    0 => (props.foreign).draw_instanced(frame, program, TRIANGLES, .., turns),
                    1 => (props.indexed).draw_instanced(frame, program, TRIANGLES, .., turns),
                    _ => props.cube.draw_instanced(frame, program, turns),
                }
            }
            _ => (props.triangle).draw(frame, program, TRIANGLES, ..random.pick(&[0, 3, 3, 4])),
        }
    }

    fn set_uniform(&mut self) -> Result {
        let Self { props, random, .. } = self;
        let sampler = random.pick(&["u_first", "u_second"]);
        match (random.below(9), &props.es3) {
            (0, _) => props.flat.set("u_place", random.place()),
            (1, _) => props.textured.set("u_place", random.place()),
            (2, _) => props
                .textured
                .set(sampler, &props.textures[random.below(3)]),
            (3, _) => {
                props.effect.transform.modelview_matrix = random.place();
                props.effect.light0.enabled = random.one_in(2);
                props.effect.constant_color = random.color();
                props.effect.prepare_to_draw().map(drop)
            }
            (4, Some(es3)) => es3.instanced.set("Tint", &es3.tints[random.below(2)]),
            (5, Some(es3)) => props.textured.set(sampler, &es3.depth),
            _ => {
                let name = random.pick(&["u_colors", "u_colors[1]", "u_colors[2]"]);
                let colors = [(); 3].map(|()| random.color());
                props.flat.set(name, &colors[random.below(3)..])
            }
        }
    }

    fn change_frame(&mut self, frame: &mut Frame) {
        let random = &mut self.random;
        let rect = PointRect::new(random.pick(&[0.0, 2.0]), 1.0, 3.0, 4.0);
        let stencils = [Stencil::mark(1), Stencil::new(StencilTest::NotEqual, 1)];
        match random.below(7) {
            0 => frame.set_scissor(random.one_in(2).then_some(rect)),
            1 => frame.set_stencil(random.one_in(2).then(|| random.pick(&stencils))),
            2 => frame.set_color_write(!random.one_in(3)),
            3 => frame.set_blend(random.pick(&[Blend::Off, Blend::Alpha, Blend::Additive])),
            4 => frame.set_cull(random.pick(&[Cull::None, Cull::Back, Cull::Front])),
            5 => frame.set_depth_write(random.one_in(2)),
            _ => frame.set_depth_test(random.pick(&[
                DepthTest::Off,
                DepthTest::Always,
                DepthTest::LessOrEqual,
            ])),
        }
    }

    /// A new object often takes the name of one that has gone.
    fn change_object(&mut self, frame: &mut Frame) -> Result {
        let Self { props, random, .. } = self;
        let (context, reach) = (frame.context(), random.pick(&[0.5, 1.0, 3.0]));
        match (random.below(8), &mut props.es3) {
            (0, _) => props.triangle.update(1, &[vec2(reach, -1.0)]),
            (1, _) => props.foreign.update(2, &[vec2(-1.0, reach)]),
            (2, _) => {
                let corners = [Vec2::NEG_ONE, vec2(reach, -1.0), Vec2::Y];
                props
                    .triangle
                    .set_vertices(&corners[..random.pick(&[2, 3, 3])])
            }
            (3, _) => {
                props.textures[random.below(3)] = dot(context, [random.below(256) as u8; 4]);
                Ok(())
            }
            (4, Some(es3)) => es3.tints[random.below(2)].set(&random.color()),
            (5, Some(es3)) => {
                es3.turns[random.below(2)] = turns(context, reach);
                Ok(())
            }
            (6, _) => self.target.draw(|frame| props.fill(frame)),
            _ => {
                frame.clear_depth();
                Ok(())
            }
        }
    }

    unsafe fn call_raw_gl(&mut self) {
        let Self {
            props, random, gl, ..
        } = self;
        let capability = random.pick(&CAPABILITIES);
        unsafe {
            match (random.below(20), &props.es3) {
                (0, _) => gl.enable(capability),
                (1 | 2, _) => gl.disable(capability),
                (3, _) => gl.scissor(random.pick(&[0, 1]), 0, 5, 5),
                (4, _) => gl.color_mask(true, random.one_in(2), true, true),
                (5, _) => gl.blend_func(glow::DST_COLOR, glow::ONE),
                (6, _) => gl.blend_equation(glow::FUNC_REVERSE_SUBTRACT),
                (7, _) => gl.depth_func(glow::GREATER),
                (8, _) => gl.stencil_mask(0),
                (9, _) => gl.use_program(Some(props.textured.raw())),
                (10, _) => gl.active_texture(glow::TEXTURE0 + random.pick(&[0, 1, 2])),
                (11, _) => gl.bind_texture(glow::TEXTURE_2D, Some(props.textures[2].raw())),
                (12, _) => gl.bind_vertex_array(random.one_in(2).then_some(self.own_array)),
                (13, _) => {
                    let at = gl.get_uniform_location(props.flat.raw(), "u_colors[1]");
                    gl.use_program(Some(props.flat.raw()));
                    gl.uniform_4_f32_slice(at.as_ref(), &random.color().to_array());
                }
                (14, Some(es3)) => {
                    gl.bind_buffer_base(glow::UNIFORM_BUFFER, 0, Some(es3.tints[1].raw()));
                    gl.bind_texture(glow::TEXTURE_2D, Some(es3.depth.raw()));
                    gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_COMPARE_FUNC, NEVER);
                }
                (15, _) => {
                    gl.use_program(Some(props.flat.raw()));
                    gl.bind_buffer(glow::ARRAY_BUFFER, Some(props.foreign.raw()));
                    gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
                    gl.enable_vertex_attrib_array(0);
                    gl.draw_arrays(glow::TRIANGLES, 0, 3);
                }
                _ => self.note_state(),
            }
        }
    }

    /// All but the array buffer, which a safe draw leaves as it likes.
    fn note_state(&mut self) {
        let (gl, es3) = (&self.gl, self.props.es3.is_some());
        let mut state = vec![];
        unsafe {
            assert_eq!(gl.get_error(), glow::NO_ERROR);
            state.extend(INTEGERS.map(|name| gl.get_parameter_i32(name)));
            state.extend(CAPABILITIES.map(|name| i32::from(gl.is_enabled(name))));
            state.extend((gl.get_parameter_bool_array::<4>(glow::COLOR_WRITEMASK)).map(i32::from));
            let mut scissor = [0; 4];
            gl.get_parameter_i32_slice(glow::SCISSOR_BOX, &mut scissor);
            state.extend(scissor);
            let of_attributes = [
                glow::VERTEX_ATTRIB_ARRAY_ENABLED,
                glow::VERTEX_ATTRIB_ARRAY_DIVISOR,
            ];
            for &name in &of_attributes[..1 + usize::from(es3)] {
                state.extend((0..8).map(|location| {
                    let mut value = [0.0; 4];
                    gl.get_vertex_attrib_parameter_f32_slice(location, name, &mut value);
                    value[0] as i32
                }));
            }
            if es3 {
                state.push(gl.get_parameter_i32(glow::UNIFORM_BUFFER_BINDING));
                state.push(gl.get_parameter_indexed_i32(glow::UNIFORM_BUFFER_BINDING, 0));
            }
        }
        self.log.push(format!("state {state:?}"));
    }
}

const NEVER: i32 = glow::NEVER as i32;

const CAPABILITIES: [u32; 5] = [
    glow::BLEND,
    glow::CULL_FACE,
    glow::DEPTH_TEST,
    glow::SCISSOR_TEST,
    glow::STENCIL_TEST,
];

const INTEGERS: [u32; 15] = [
    glow::CURRENT_PROGRAM,
    glow::VERTEX_ARRAY_BINDING,
    glow::ELEMENT_ARRAY_BUFFER_BINDING,
    glow::ACTIVE_TEXTURE,
    glow::TEXTURE_BINDING_2D,
    glow::BLEND_EQUATION_RGB,
    glow::BLEND_SRC_RGB,
    glow::BLEND_DST_ALPHA,
    glow::CULL_FACE_MODE,
    glow::DEPTH_FUNC,
    glow::DEPTH_WRITEMASK,
    glow::STENCIL_FUNC,
    glow::STENCIL_REF,
    glow::STENCIL_PASS_DEPTH_PASS,
    glow::STENCIL_WRITEMASK,
];
