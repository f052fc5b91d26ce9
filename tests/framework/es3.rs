//! The safe forms of what ES 3.0 adds, and their refusal on ES 2.0.

use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Api, AttributeType, ErrorKind, FloatFormat, Instances, UniformBuffer};
use glkit_examples::{Painter, has_known_driver};

use crate::{BLACK, BLUE, GREEN, RED, WHOLE, assert_near, message, render, view};

on_each_context!(
    instances_have_their_own_attributes,
    integers_reach_the_shader_whole,
    uniform_blocks_are_shared_and_checked,
    feedback_fills_a_buffer_and_draws_nothing,
    float_targets_hold_more_than_one,
    shadow_samplers_compare_and_others_do_not,
);

/// What `made` holds on ES 3.0. On ES 2.0 it must be a refusal.
#[track_caller]
fn on_es3<T>(context: &GlkContext, made: Result<T>) -> Option<T> {
    if context.api() >= Api::Es3 {
        return Some(made.unwrap());
    }
    let error = made.err().expect("a refusal");
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(
        error
            .to_string()
            .ends_with("needs an OpenGL ES 3.0 context"),
        "{error}"
    );
    None
}

/// A program whose vertex shader sets `v_color` and `place`, from 0 to 1 across the view.
fn program(context: &GlkContext, declarations: &str, body: &str) -> Program {
    let vertex = format!(
        "#version 300 es
        in vec2 a_corner; out vec4 v_color; {declarations}
        void main() {{ vec2 place = a_corner; {body} gl_Position = vec4(place * 2.0 - 1.0, 0.0, 1.0); }}"
    );
    let fragment = "#version 300 es
        in mediump vec4 v_color; out mediump vec4 color; void main() { color = v_color; }";
    Program::new(context, &vertex, fragment).unwrap()
}

/// A view of one row of four pixels, with the unit square drawn for each instance.
fn row<'i>(
    program: &Program,
    square: &VertexAttribBuffer<[f32; 2]>,
    instances: impl Into<Instances<'i>>,
) -> Result<Vec<[u8; 4]>> {
    let instances = instances.into();
    let image = render(&mut view(program.context(), 4, 1), |frame| {
        square.draw_instanced(frame, program, Primitive::TriangleStrip, .., instances)
    });
    Ok(image?.pixels().to_vec())
}

fn instances_have_their_own_attributes(context: &GlkContext) {
    let Painter {
        program: plain,
        square,
    } = Painter::new(context).unwrap();
    if on_es3(context, row(&plain, &square, 1)).is_none() {
        return;
    }
    // A matrix that moves the square to a pixel, and a colour.
    let instance = |x: f32, [r, g, b]: [f32; 3]| [0.25, 0.0, 0.0, 1.0, x / 4.0, 0.0, r, g, b];
    let data = [
        instance(3.0, [1.0, 0.0, 0.0]),
        instance(0.0, [0.0, 1.0, 0.0]),
        instance(1.0, [0.0, 0.0, 1.0]),
    ];
    let mut instances = VertexAttribBuffer::new(context, &data).unwrap();
    instances.prepare("a_color", 3, 24).unwrap();
    instances.prepare("a_move", 4, 0).unwrap();
    let moved = program(
        context,
        "in mat3x2 a_move; in vec4 a_color;",
        "place = a_move * vec3(place, 1.0); v_color = a_color;",
    );
    assert_eq!(
        message(row(&moved, &square, &instances)),
        "attribute `a_move` is mat3x2, so it needs `prepare_matrix`, with as many columns"
    );
    assert_eq!(
        message(instances.prepare_matrix("a_move", 4, 3, 0)),
        "attribute `a_move` takes 48 bytes from byte 0, but a vertex has only 36"
    );
    instances.prepare_matrix("a_move", 3, 2, 0).unwrap();
    assert_eq!(
        row(&moved, &square, &instances).unwrap(),
        [GREEN, BLUE, BLACK, RED]
    );
    assert_eq!(
        row(&moved, &square, Instances::first(1, &instances)).unwrap(),
        [BLACK, BLACK, BLACK, RED]
    );
    assert_eq!(
        row(&moved, &square, Instances::first(0, &instances)).unwrap(),
        [BLACK; 4]
    );
    assert!(
        message(row(&moved, &square, Instances::first(4, &instances)))
            .starts_with("the draw needs 4 instances of attribute")
    );

    let numbered = program(
        context,
        "",
        "place.x = (place.x + float(gl_InstanceID)) / 4.0; v_color = vec4(1, 0, 0, 1);",
    );
    assert_eq!(row(&numbered, &square, 3).unwrap(), [RED, RED, RED, BLACK]);
    assert!(message(row(&numbered, &square, usize::MAX)).ends_with("more than can be drawn"));
    check_instanced_mesh(context, &instances);
}

/// A mesh has indices, and white vertices of its own that come back afterwards. The last instance is blue.
fn check_instanced_mesh(context: &GlkContext, instances: &VertexAttribBuffer<[f32; 9]>) {
    let mesh = GlkMesh::plane(context, Vec2::splat(2.0)).unwrap();
    let vertex = "attribute vec3 a_position; attribute vec4 a_color; varying vec4 v_color;
        void main() { v_color = a_color; gl_Position = vec4(a_position.xz, 0.0, 1.0); }";
    let colored = Program::new(
        context,
        vertex,
        "varying mediump vec4 v_color; void main() { gl_FragColor = v_color; }",
    )
    .unwrap();
    let view = &mut view(context, 1, 1);
    for _ in 0..2 {
        assert_eq!(
            render(view, |frame| mesh
                .draw_instanced(frame, &colored, instances))
            .unwrap()
            .pixels(),
            [BLUE]
        );
        assert_eq!(
            render(view, |frame| mesh.draw(frame, &colored))
                .unwrap()
                .pixels(),
            [[255; 4]]
        );
    }
}

fn integers_reach_the_shader_whole(context: &GlkContext) {
    let mut numbers =
        VertexAttribBuffer::new(context, &[[0x7fff_fff1_u32, u32::from_ne_bytes([0xfe; 4])]])
            .unwrap();
    if on_es3(
        context,
        numbers.prepare_as("a_large", AttributeType::U32, 1, 0),
    )
    .is_none()
    {
        return;
    }
    let square = Painter::new(context).unwrap().square;
    let check = program(
        context,
        "in uint a_large; in ivec2 a_small;",
        "v_color = vec4(a_large == 0x7ffffff1u, a_small == ivec2(-2), 0, 1);",
    );
    for wrong in [AttributeType::U8, AttributeType::I8Normalized] {
        numbers.prepare_as("a_small", wrong, 2, 4).unwrap();
        assert_eq!(
            message(row(&check, &square, &numbers)),
            "attribute `a_small` is ivec2, so it needs `prepare_as`, with I8, I16 or I32"
        );
    }
    numbers
        .prepare_as("a_small", AttributeType::I8, 2, 4)
        .unwrap();
    assert_eq!(
        row(&check, &square, &numbers).unwrap(),
        [[255, 255, 0, 255]; 4]
    );
}

fn uniform_blocks_are_shared_and_checked(context: &GlkContext) {
    let Some(mut colors) = on_es3(context, UniformBuffer::new(context, &[Vec4::X, Vec4::Y])) else {
        return;
    };
    let square = Painter::new(context).unwrap().square;
    let blocks = "layout(std140) uniform Gain { float gain; }; layout(std140) uniform Colors { vec4 first, second; };";
    let [one, two] =
        ["v_color = first * gain;", "v_color = second;"].map(|body| program(context, blocks, body));
    for program in [&one, &two] {
        program
            .set("Gain", UniformBuffer::new(context, &0.4_f32).unwrap())
            .unwrap();
    }
    assert_eq!(
        message(row(&one, &square, 1)),
        "uniform block `Colors` has no buffer; give it one with `Program::set`"
    );
    assert_eq!(
        message(one.set("first", Vec4::ONE)),
        "`first` is in a uniform block; set the block to a `UniformBuffer`"
    );
    assert_eq!(
        message(one.set("Colors", 1.0)),
        "`Colors` is a uniform block, which takes a `UniformBuffer`"
    );
    assert_eq!(
        message(one.set("Colors", UniformBuffer::new(context, &Vec3::ONE).unwrap())),
        "uniform block `Colors` takes 32 bytes, but the buffer holds 16; check std140's padding"
    );
    assert!(message(UniformBuffer::new(context, &())).starts_with("a uniform buffer must be 1 to"));
    one.set("Colors", &colors).unwrap();
    two.set("Colors", &colors).unwrap();
    assert_near(row(&one, &square, 1).unwrap()[0], [102, 0, 0, 255]);
    assert_eq!(row(&two, &square, 1).unwrap(), [GREEN; 4]);
    colors.set(&[Vec4::X, Vec4::Z]).unwrap();
    drop(colors);
    unsafe {
        (0..2).for_each(|binding| {
            context
                .gl()
                .bind_buffer_base(glow::UNIFORM_BUFFER, binding, None)
        })
    };
    assert_eq!(row(&two, &square, 1).unwrap(), [BLUE; 4]);
}

fn feedback_fills_a_buffer_and_draws_nothing(context: &GlkContext) {
    let source = "#version 300 es
        in vec3 a_color; in float a_x; out float x; out vec3 color;
        void main() { color = a_color.brg; x = a_x + 1.0; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 9.0; }";
    let Some(step) = on_es3(
        context,
        Program::capturing(context, source, &["color", "x"]),
    ) else {
        return;
    };
    let [mut from, mut to] = [(); 2].map(|()| {
        let mut buffer = VertexAttribBuffer::new(
            context,
            &[vec4(0.0, 0.0, 1.0, 0.0), vec4(1.0, 0.0, 0.0, 1.0)],
        )
        .unwrap();
        buffer.prepare("a_color", 3, 0).unwrap();
        buffer.prepare("a_x", 1, 12).unwrap();
        buffer
    });
    let square = Painter::new(context).unwrap().square;
    let show = program(
        context,
        "in vec4 a_color; in float a_x;",
        "place.x = (place.x + a_x) / 4.0; v_color = a_color;",
    );
    let view = &mut view(context, 1, 1);
    let image = render(view, |frame| {
        from.capture(frame, &step, .., &mut to)?;
        to.capture(frame, &step, 1.., &mut from)
    });
    assert_eq!(image.unwrap().pixels(), [BLACK]);
    assert_eq!(
        row(&show, &square, &to).unwrap(),
        [BLACK, RED, GREEN, BLACK]
    );
    assert_eq!(
        row(&show, &square, &from).unwrap(),
        [BLACK, RED, BLACK, BLUE]
    );

    check_refused_captures(&step, &show, from, to);
    let absent = message(Program::capturing(context, source, &["absent"]));
    let log = absent
        .strip_prefix("the shaders do not link:")
        .expect(&absent);
    assert!(
        !has_known_driver(context) || log.contains("absent"),
        "{log}"
    );
    assert_eq!(
        message(Program::capturing(context, source, &[])),
        "[] does not name outputs to capture"
    );
}

/// `step` has outputs to capture, and `show` has none. Each buffer has two vertices.
fn check_refused_captures(
    step: &Program,
    show: &Program,
    mut from: VertexAttribBuffer<Vec4>,
    mut to: VertexAttribBuffer<Vec4>,
) {
    let context = step.context();
    let array = || {
        VertexArray::new(context)
            .unwrap()
            .with_buffer(&from)
            .unwrap()
    };
    let (holding, indexed) = (
        array(),
        array()
            .with_indices(&IndexBuffer::new(context, &[0_u8]).unwrap())
            .unwrap(),
    );
    let mut short = VertexAttribBuffer::new(context, &[Vec4::ZERO]).unwrap();
    let mut narrow = VertexAttribBuffer::new(context, &[Vec3::ZERO; 9]).unwrap();
    render(&mut view(context, 1, 1), |frame| {
        for (result, fault) in [
            (
                from.capture(frame, show, .., &mut to),
                "the program has no outputs to capture; make it with `Program::capturing`",
            ),
            (
                indexed.capture(frame, step, .., &mut to),
                "the vertex array has indices",
            ),
            (
                holding.capture(frame, step, .., &mut from),
                "the buffer to write is also being read; use two, and swap them",
            ),
            (
                from.capture(frame, step, .., &mut narrow),
                "the program writes 16 bytes a vertex, but the buffer's vertices have 12",
            ),
            (
                from.capture(frame, step, .., &mut short),
                "2 vertices do not fit in a buffer of 1",
            ),
        ] {
            assert_eq!(message(result), format!("cannot capture: {fault}"));
        }
        Ok(())
    })
    .unwrap();
}

fn float_targets_hold_more_than_one(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    for (format, alpha) in [(FloatFormat::Rgba16, 2.0), (FloatFormat::Rg11B10, 1.0)] {
        let builder = RenderTarget::builder(PixelSize::new(1, 2)).float_color(format);
        let Some(mut target) = on_es3(context, builder.build(context)) else {
            continue;
        };
        target
            .draw(|frame| {
                frame.clear([0.0, 0.0, 0.0, 1.0]);
                frame.set_blend(Blend::Additive);
                painter.rectangle(frame, [-1.0, 0.0, 1.0, 1.0], 0.0, [8.0, 0.125, 96.0, 1.0])
            })
            .unwrap();
        assert_eq!(
            target.read_float_pixels(0).unwrap(),
            [vec4(8.0, 0.125, 96.0, alpha), Vec4::W]
        );
        assert_eq!(
            message(target.read_pixels(0)),
            "colour 0 holds floats; use `read_float_pixels`"
        );
        assert!(
            message(builder.multisample(Multisample::X4).build(context))
                .ends_with("a float colour cannot be multisampled")
        );
    }
}

fn shadow_samplers_compare_and_others_do_not(context: &GlkContext) {
    let vertex = "#version 300 es\nin vec2 a_corner; void main() { gl_Position = vec4(a_corner * 2.0 - 1.0, 0, 1); }";
    let sampling = |red: &str| {
        let fragment = format!(
            "#version 300 es
            precision highp float; uniform highp sampler2DShadow u_shadows; uniform highp sampler2D u_depths; out vec4 color;
            void main() {{ color = vec4({red}, 0, 0, 1); }}"
        );
        Program::new(context, vertex, &fragment)
    };
    let (compare, read) = (
        "texture(u_shadows, vec3(0.5, 0.5, gl_FragCoord.x / 4.0))",
        "texture(u_depths, vec2(0.5)).r",
    );
    if context.api() < Api::Es3 {
        return assert!(message(sampling(compare)).ends_with("needs an OpenGL ES 3.0 context"));
    }
    let painter = Painter::new(context).unwrap();
    let builder = RenderTarget::builder(PixelSize::new(2, 2)).color(ColorFormat::Rgba8888);
    let mut target = builder
        .depth_texture(DepthFormat::Depth24)
        .build(context)
        .unwrap();
    target
        .draw(|frame| {
            frame.clear_depth();
            painter.rectangle(frame, WHOLE, -0.2, [0.0; 4])
        })
        .unwrap();
    let [compares, reads, both] = [compare, read, &format!("{compare} * {read}")].map(|red| {
        let program = sampling(red).unwrap();
        program
            .set("u_shadows", target.depth_texture().unwrap())
            .unwrap();
        program
            .set("u_depths", target.depth_texture().unwrap())
            .unwrap();
        program
    });
    for _ in 0..2 {
        assert_eq!(
            row(&compares, &painter.square, 1).unwrap(),
            [RED, RED, BLACK, BLACK]
        );
        assert_near(
            row(&reads, &painter.square, 1).unwrap()[0],
            [102, 0, 0, 255],
        );
    }
    assert!(
        message(row(&both, &painter.square, 1))
            .ends_with("the same depth texture, but only one is a shadow sampler")
    );
    assert_eq!(
        message(compares.set("u_shadows", &target.color_textures()[0])),
        "uniform `u_shadows` is sampler2DShadow, which needs a depth texture"
    );
}
