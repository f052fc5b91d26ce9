//! What the safe API costs over raw GL: `cargo bench --bench draw_overhead -- [native|software]`.
//!
//! Each way of drawing takes its turn in every round, and its best round counts. A time is that of a
//! whole frame, until the driver has finished it. The triangles are tiny, so it is mostly that of the calls.
#![allow(unsafe_code)]

use std::time::{Duration, Instant};

use glkit::Error;
use glkit::canvas::{Canvas, Sprite};
use glkit::debug::Tools;
use glkit::glow::{self, HasContext};
use glkit::prelude::*;

const DRAWS: usize = 10_000;
const SPRITES: usize = 100_000;
const ROUNDS: usize = 30;
const SIZE: PointSize = PointSize::new(1280.0, 720.0);
const SIDE: f32 = 0.005;

type Draw = fn(&mut Scene, &mut Frame) -> Result;

/// Each with how many things it draws.
const WAYS: [(&str, usize, Draw); 5] = [
    ("raw", DRAWS, Scene::raw),
    ("safe", DRAWS, Scene::safe),
    ("raw, as the effect", DRAWS, Scene::raw_as_effect),
    ("base effect", DRAWS, Scene::effect),
    ("sprites", SPRITES, Scene::sprites),
];

struct Scene {
    program: Program,
    triangle: VertexAttribBuffer<Vec2>,
    effect: GlkBaseEffect,
    cube: GlkMesh,
    /// That cube again, since a mesh does not lend its buffers: positions with normals, and indices.
    raw_cube: (VertexAttribBuffer<[Vec3; 2]>, IndexBuffer<u16>),
    canvas: Canvas,
    texture: Texture,
}

/// A spot of its own on a grid over the view.
fn place(index: usize) -> Mat4 {
    let cell = vec2((index % 100) as f32, (index / 100) as f32);
    Mat4::from_translation((cell / 50.0 - 1.0).extend(0.0))
}

fn raw_cube(context: &GlkContext) -> Result<(VertexAttribBuffer<[Vec3; 2]>, IndexBuffer<u16>)> {
    let (mut vertices, mut indices) = (Vec::new(), Vec::new());
    for normal in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let across = vec3(normal.y, normal.z, normal.x);
        let up = normal.cross(across);
        indices.extend([0, 1, 2, 0, 2, 3].map(|corner| vertices.len() as u16 + corner));
        let corners = [-across - up, across - up, across + up, up - across];
        vertices.extend(corners.map(|corner| [(normal + corner) * SIDE / 2.0, normal]));
    }
    Ok((
        VertexAttribBuffer::new(context, &vertices)?,
        IndexBuffer::new(context, &indices)?,
    ))
}

impl Scene {
    fn new(context: &GlkContext) -> Result<Self> {
        let program = Program::new(
            context,
            "attribute vec4 a_position; uniform mat4 u_place;
            void main() { gl_Position = u_place * a_position; }",
            "void main() { gl_FragColor = vec4(1.0); }",
        )?;
        let corners = [Vec2::ZERO, Vec2::X, Vec2::Y].map(|corner| corner * SIDE);
        let mut triangle = VertexAttribBuffer::new(context, &corners)?;
        triangle.prepare("a_position", 2, 0)?;
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light0.enabled = true;
        let image = Image::from_rgba(4, 4, vec![200; 64])?;
        Ok(Self {
            program,
            triangle,
            effect,
            cube: GlkMesh::cuboid(context, Vec3::splat(SIDE))?,
            raw_cube: raw_cube(context)?,
            canvas: Canvas::new(context)?,
            texture: GlkTextureLoader::new().load_image(context, &image)?,
        })
    }

    fn raw(&mut self, frame: &mut Frame) -> Result {
        let gl = frame.gl();
        // SAFETY: the context is current, and the one attribute that is on has three vertices.
        unsafe {
            let at = gl.get_uniform_location(self.program.raw(), "u_place");
            gl.disable(glow::BLEND);
            gl.use_program(Some(self.program.raw()));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.triangle.raw()));
            gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
            gl.enable_vertex_attrib_array(0);
            for index in 0..DRAWS {
                gl.uniform_matrix_4_f32_slice(at.as_ref(), false, place(index).as_ref());
                gl.draw_arrays(glow::TRIANGLES, 0, 3);
            }
            gl.disable_vertex_attrib_array(0);
        }
        Ok(())
    }

    fn safe(&mut self, frame: &mut Frame) -> Result {
        (0..DRAWS).try_for_each(|index| {
            self.program.set("u_place", place(index))?;
            self.triangle
                .draw(frame, &self.program, Primitive::Triangles, ..)
        })
    }

    /// The calls that the effect comes to, with its program.
    fn raw_as_effect(&mut self, frame: &mut Frame) -> Result {
        let (gl, program) = (frame.gl(), self.effect.prepare_to_draw()?.raw());
        let (vertices, indices) = &self.raw_cube;
        // SAFETY: the context is current, and the attributes that are on have every vertex that is listed.
        unsafe {
            let at = gl.get_uniform_location(program, "u_modelview_projection");
            let at = at.ok_or_else(|| Error::other("the effect's matrix has another name"))?;
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(vertices.raw()));
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(indices.raw()));
            for (location, offset) in [(0, 0), (1, 12)] {
                gl.vertex_attrib_pointer_f32(location, 3, glow::FLOAT, false, 24, offset);
                gl.enable_vertex_attrib_array(location);
            }
            for index in 0..DRAWS {
                gl.uniform_matrix_4_f32_slice(Some(&at), false, place(index).as_ref());
                gl.draw_elements(glow::TRIANGLES, 36, glow::UNSIGNED_SHORT, 0);
            }
            (0..2).for_each(|location| gl.disable_vertex_attrib_array(location));
        }
        Ok(())
    }

    fn effect(&mut self, frame: &mut Frame) -> Result {
        (0..DRAWS).try_for_each(|index| {
            self.effect.transform.modelview_matrix = place(index);
            self.effect.draw(frame, &self.cube)
        })
    }

    fn sprites(&mut self, frame: &mut Frame) -> Result {
        self.canvas.draw(frame, |pen| {
            for index in 0..SPRITES {
                let at = [(index * 7 % 1280) as f32, (index * 13 % 720) as f32];
                pen.sprite(Sprite::new(&self.texture), at);
            }
        })
    }
}

struct Rig {
    view: GlkView,
    scene: Scene,
}

impl Rig {
    fn new(backend: Backend, tools: Tools) -> Result<Self> {
        let context = GlkContext::builder().backend(backend).tools(tools);
        let context = context.build()?;
        Ok(Self {
            view: GlkView::new(&context, SIZE)?,
            scene: Scene::new(&context)?,
        })
    }

    fn time(&mut self, draw: Draw) -> Result<Duration> {
        let start = Instant::now();
        self.view.display(&mut |frame: &mut Frame| {
            frame.clear([0.0, 0.0, 0.0, 1.0]);
            draw(&mut self.scene, frame)
        })?;
        // SAFETY: displaying leaves the context current.
        unsafe { self.view.context().gl().finish() };
        Ok(start.elapsed())
    }

    /// Those of a frame that is not the first. The context has statistics.
    fn gl_calls(&mut self, draw: Draw) -> Result<u64> {
        (0..2).try_for_each(|_| self.time(draw).map(drop))?;
        let frame = self.view.statistics().and_then(|all| all.last());
        Ok(frame.map_or(0, |frame| frame.gl_calls))
    }
}

fn main() -> Result {
    let backend = match std::env::args().skip(1).find(|word| word != "--bench") {
        None => Backend::Auto,
        Some(word) if word == "native" => Backend::Native,
        Some(word) if word == "software" => Backend::Software,
        Some(word) => {
            return Err(Error::other(format!(
                "`{word}` is not `native` or `software`"
            )));
        }
    };
    let mut timed = Rig::new(backend, Tools::new())?;
    let mut best = [Duration::MAX; WAYS.len()];
    for _ in 0..ROUNDS {
        for ((_, _, draw), best) in WAYS.into_iter().zip(&mut best) {
            *best = timed.time(draw)?.min(*best);
        }
    }

    let context = timed.view.context();
    println!("{}\n", context.renderer_name());
    println!(
        "{:20}{:>8}{:>10}{:>16}",
        "", "things", "ms", "GL calls each"
    );
    let mut counted = Rig::new(backend, Tools::new().statistics(true))?;
    for ((name, count, draw), time) in WAYS.into_iter().zip(best) {
        let calls = counted.gl_calls(draw)? as f64 / count as f64;
        let ms = time.as_secs_f64() * 1e3;
        println!("{name:20}{count:8}{ms:10.2}{calls:16.4}");
    }
    judge(context, best)
}

/// A rasteriser on the CPU takes far longer over a cube than over a triangle, so there the effect is
/// held to the raw cubes instead.
fn judge(context: &GlkContext, times: [Duration; WAYS.len()]) -> Result {
    let [raw, safe, raw_as_effect, effect, sprites] = times;
    let on_cpu =
        context.backend() == Backend::Software || context.renderer_name().contains("llvmpipe");
    let target = |cpu, gpu| if on_cpu { cpu } else { gpu };
    let ratios = [
        ("safe / raw", safe, raw, target(Some(1.5), Some(2.0))),
        ("effect / raw", effect, raw, target(None, Some(5.0))),
        (
            "effect / raw, as the effect",
            effect,
            raw_as_effect,
            target(Some(1.5), None),
        ),
        // 5.9 ms where the raw draws take 1.1, as on an NVIDIA H100.
        ("sprites / raw", sprites, raw, target(None, Some(5.4))),
    ];
    println!();
    let mut missed = Vec::new();
    for (name, time, peer, most) in ratios {
        let ratio = time.div_duration_f64(peer);
        let target = most.map_or(String::new(), |most| format!("   at most {most}"));
        println!("{name:28}{ratio:10.2}{target}");
        missed.extend(most.filter(|&most| ratio > most).map(|_| name));
    }
    if !missed.is_empty() {
        return Err(Error::other(format!("over: {}", missed.join("; "))));
    }
    Ok(())
}
