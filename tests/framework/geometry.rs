use glkit::AttributeType;
use glkit::bytemuck::{Pod, Zeroable};
use glkit_examples::Painter;

use super::*;

on_each_context!(
    buffers_and_indices_draw_together,
    one_buffer_serves_programs_with_other_locations,
    draws_past_the_end_are_refused,
    bad_layouts_are_refused,
    a_sphere_is_round_and_faces_outwards,
);

const POINTS: &str = "
    attribute float x;
    attribute vec4 tint;
    varying lowp vec4 v_tint;
    void main() { v_tint = tint; gl_Position = vec4(x, 0, 0, 1); gl_PointSize = 1.0; }";
const TINTED: &str = "varying lowp vec4 v_tint; void main() { gl_FragColor = v_tint; }";

#[derive(Clone, Copy, Pod, Zeroable)]
#[bytemuck(crate = "glkit::bytemuck")]
#[repr(C)]
struct Dot {
    x: f32,
    tint: [u8; 4],
}

/// A red, a green and a blue point, one for each pixel of a 3x1 view.
fn dots(context: &GlkContext) -> VertexAttribBuffer<Dot> {
    let dots = [(-0.67, RED), (0.0, GREEN), (0.67, BLUE)].map(|(x, tint)| Dot { x, tint });
    let mut buffer = VertexAttribBuffer::new(context, &dots).unwrap();
    buffer.prepare("x", 1, 0).unwrap();
    buffer
        .prepare_as("tint", AttributeType::U8Normalized, 4, 4)
        .unwrap();
    buffer
}

fn buffers_and_indices_draw_together(context: &GlkContext) {
    fn check<I: glkit::IndexType>(context: &GlkContext, order: [I; 3]) {
        let program = Program::new(context, POINTS, TINTED).unwrap();
        let mut tints = VertexAttribBuffer::new(context, &[color(BLUE); 3]).unwrap();
        tints.prepare("tint", 4, 0).unwrap();
        let indices = IndexBuffer::new(context, &order).unwrap();
        let array = VertexArray::new(context)
            .unwrap()
            .with_buffer(&dots(context))
            .unwrap();
        let array = array
            .with_buffer(&tints)
            .unwrap()
            .with_indices(&indices)
            .unwrap();
        drop(indices);
        tints.update(1, &[color(RED)]).unwrap();
        let image = render(&mut view(context, 3, 1), |frame| {
            array.draw(frame, &program, Primitive::Points, 1..)
        });
        assert_eq!(image.unwrap().pixels(), [BLUE, RED, BLACK]);
    }
    check(context, [2_u8, 1, 0]);
    check(context, [2_u16, 1, 0]);
    check(context, [2_u32, 1, 0]);
}

fn one_buffer_serves_programs_with_other_locations(context: &GlkContext) {
    let mut buffer = dots(context);
    // The standard names have fixed locations, which the other program uses for something else.
    buffer.prepare("a_normal", 1, 0).unwrap();
    buffer
        .prepare_as("a_position", AttributeType::U8, 4, 4)
        .unwrap();
    let renamed = POINTS
        .replace(" x;", " a_normal;")
        .replace("(x,", "(a_normal,")
        .replace(" tint", " a_position");
    let programs = [POINTS, &renamed].map(|vertex| Program::new(context, vertex, TINTED).unwrap());
    let image = render(&mut view(context, 3, 1), |frame| {
        (0..3).try_for_each(|dot| {
            buffer.draw(frame, &programs[dot % 2], Primitive::Points, dot..=dot)
        })
    });
    assert_eq!(image.unwrap().pixels(), [RED, GREEN, BLUE]);
}

fn draws_past_the_end_are_refused(context: &GlkContext) {
    let (program, mut buffer) = (
        Program::new(context, &POINTS.replace("= tint", "= vec4(1)"), TINTED).unwrap(),
        dots(context),
    );
    let mut view = view(context, 3, 1);
    let mut plain = |range: std::ops::Range<usize>| {
        message(render(&mut view, |frame| {
            buffer.draw(frame, &program, Primitive::Points, range.clone())
        }))
    };
    assert_eq!(
        plain(1..4),
        "the draw needs 4 vertices of attribute `x`, but its buffer holds 3"
    );
    assert_eq!(
        plain(0..1 << 31),
        "0..2147483648 is not a range that can be drawn"
    );

    let mut indices = IndexBuffer::new(context, &[0_u32, 2]).unwrap();
    let array = VertexArray::new(context)
        .unwrap()
        .with_buffer(&buffer)
        .unwrap()
        .with_indices(&indices)
        .unwrap();
    let mut indexed = |end: usize| {
        render(&mut view, |frame| {
            array.draw(frame, &program, Primitive::Points, ..end)
        })
    };
    assert_eq!(indexed(2).unwrap().pixels(), [[255; 4], BLACK, [255; 4]]);
    assert_eq!(
        message(indexed(3)),
        "cannot draw indices 0..3 of a buffer of 2"
    );
    buffer.set_vertices(&[Dot::zeroed()]).unwrap();
    assert_eq!(
        message(indexed(2)),
        "the draw needs 3 vertices of attribute `x`, but its buffer holds 1"
    );
    indices.set_indices(&[u32::MAX]).unwrap();
    assert_eq!(
        message(indexed(1)),
        "the draw needs 4294967296 vertices of attribute `x`, but its buffer holds 1"
    );
    indices.set_indices(&[]).unwrap();
    assert_eq!(indexed(0).unwrap().pixels(), [BLACK; 3]);
    assert_eq!(
        message(buffer.update(1, &[Dot::zeroed()])),
        "1 vertices from vertex 1 do not fit in a buffer of 1"
    );
}

fn bad_layouts_are_refused(context: &GlkContext) {
    let mut buffer = dots(context);
    assert_eq!(
        message(buffer.prepare("x", 5, 0)),
        "attribute `x` has 5 components, but must have 1 to 4"
    );
    assert_eq!(
        message(buffer.prepare("x", 2, 4)),
        "attribute `x` takes 8 bytes from byte 4, but a vertex has only 8"
    );
    assert_eq!(
        message(buffer.prepare("x", 1, 2)),
        "attribute `x` needs its offset (2) and the vertex's size (8) to be multiples of 4 bytes"
    );
    assert_eq!(
        message(VertexAttribBuffer::new(context, &[()])),
        "a vertex must be 1 to 2048 bytes, not 0"
    );
    let painter = Painter::new(context).unwrap();
    assert_eq!(
        message(render(&mut view(context, 1, 1), |frame| buffer.draw(
            frame,
            &painter.program,
            Primitive::Points,
            ..
        ))),
        "the program reads attribute `a_corner`, but the vertices have `x`, `tint`"
    );
}

fn a_sphere_is_round_and_faces_outwards(context: &GlkContext) {
    let vertex = "
        attribute vec3 a_position, a_normal;
        varying lowp vec4 v_tint;
        void main() { v_tint = vec4(0, 0, step(0.0, a_normal.z + 0.2), 1); gl_Position = vec4(a_position, 1); }";
    let program = Program::new(context, vertex, TINTED).unwrap();
    // The second needs 32-bit indices.
    for segments in [64, 400] {
        let sphere = GlkMesh::sphere(context, 0.5, segments).unwrap();
        let image = render(&mut view(context, 100, 100), |frame| {
            frame.set_cull(Cull::Back);
            sphere.draw(frame, &program)
        });
        let area = image
            .unwrap()
            .pixels()
            .iter()
            .filter(|&&pixel| pixel == BLUE)
            .count();
        // Its outline is a polygon, and only whole pixels are counted.
        assert!(
            area.abs_diff(1963) < 25,
            "{area} is not the area of a circle of radius 25"
        );
    }
    assert_eq!(
        message(GlkMesh::sphere(context, 1.0, u32::MAX)),
        "a sphere has 4 to 2048 segments, not 4294967295"
    );
    assert_eq!(
        message(GlkMesh::sphere(context, f32::NAN, 8)),
        "a sphere's radius must be above 0, not NaN"
    );
}
