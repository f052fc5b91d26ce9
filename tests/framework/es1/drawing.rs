use glkit::bytemuck::{Pod, Zeroable};
use glkit::{BlendFactor, FogMode};

use super::*;

on_each_context!(
    es1();
    every_kind_of_array_and_index_draws,
    a_draw_that_would_read_outside_is_refused,
    a_mesh_is_lit_fogged_and_clipped,
    flat_shading_takes_the_last_vertex,
    sprites_span_their_texture,
    fragments_are_tested_blended_and_combined,
);

#[derive(Clone, Copy, Pod, Zeroable)]
#[bytemuck(crate = "glkit::bytemuck")]
#[repr(C)]
struct Vertex {
    color: [u8; 4],
    position: [Fixed; 2],
}

fn every_kind_of_array_and_index_draws(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    let fixed = |corner: Vec2| corner.to_array().map(Fixed::from);
    let vertices = SQUARE.map(|corner| Vertex {
        color: GREEN,
        position: fixed(corner),
    });
    let buffer = VertexAttribBuffer::new(context, &vertices).unwrap();
    let plain_buffer = VertexAttribBuffer::new(context, &SQUARE).unwrap();
    let shorts = SQUARE.map(|corner| [corner.x as i16, corner.y as i16, 0]);
    let (floats, fixed_colors) = (
        vec![Vec4::from(color(GREEN)); 4],
        [color(GREEN).map(Fixed::from); 4],
    );
    let index_buffer = IndexBuffer::new(context, &[0_u16, 0, 1, 2, 3]).unwrap();
    for arrays in [
        Arrays::new(Array::field(&vertices, |vertex| &vertex.position))
            .colors(Array::field(&vertices, |vertex| &vertex.color)),
        Arrays::new(&plain_buffer).colors(Array::buffer_field(&buffer, |vertex| &vertex.color)),
        Arrays::new(&shorts).colors(&floats),
        Arrays::new(&plain_buffer).colors(&fixed_colors),
    ] {
        let strip = Primitive::TriangleStrip;
        assert_eq!(
            row(&gl, 2, |frame| gl.draw_arrays(frame, strip, &arrays, ..)),
            [GREEN; 2]
        );
        assert_eq!(
            row(&gl, 2, |frame| gl.draw_arrays(frame, strip, &arrays, 1..)),
            [BLACK, GREEN]
        );
        for indices in [
            Indices::from(&[9_u8, 0, 1, 2, 3]),
            (&[9_u16, 0, 1, 2, 3]).into(),
            (&[9_u32, 0, 1, 2, 3]).into(),
            (&index_buffer).into(),
        ] {
            assert_eq!(
                row(&gl, 2, |frame| gl.draw_elements(
                    frame,
                    strip,
                    &arrays,
                    indices,
                    1..4
                )),
                [GREEN, BLACK]
            );
        }
    }
    let fixed_buffer = Arrays::new(Array::buffer_field(&buffer, |vertex| &vertex.position));
    paint(&gl, BLUE);
    assert_eq!(
        row(&gl, 1, |frame| gl.draw_arrays(
            frame,
            Primitive::TriangleStrip,
            &fixed_buffer,
            ..
        )),
        [BLUE]
    );
}

fn a_draw_that_would_read_outside_is_refused(context: &GlkContext) {
    static ELSEWHERE: Vec2 = Vec2::ZERO;

    let (gl, square, points) = (
        Es1::new(context).unwrap(),
        Arrays::new(&SQUARE),
        Primitive::Points,
    );
    let buffer = VertexAttribBuffer::new(context, &SQUARE[..3]).unwrap();
    let indices = IndexBuffer::new(context, &[0_u8, 4]).unwrap();
    let too_many = vec![[0_i8; 2]; (1 << 22) + 1];
    let pixels = row(&gl, 1, |frame| {
        let mut all = |arrays: Arrays| gl.draw_arrays(frame, points, &arrays, ..);
        for (result, expected) in [
            (
                all(Arrays::new(&too_many)),
                "cannot draw: the draw has too many vertices to copy; split it",
            ),
            (
                all(square.normals(&[Vec3::Z])),
                "the draw needs 4 normals, but there are 1",
            ),
            (
                all(square.tex_coords1(&buffer)),
                "the draw needs 4 texture coordinates of unit 1, but there are 3",
            ),
            (
                all(square.point_sizes(&[0.0_f32; 0])),
                "the draw needs 4 point sizes, but there are 0",
            ),
            (
                all(square.colors(&[Vec3::ONE; 4])),
                "the colours must each be 4 of f32, Fixed or u8",
            ),
            (
                all(Arrays::new(&[[0_u8; 2]])),
                "the positions must each be 2 to 4 of f32, Fixed, i16 or i8",
            ),
            (
                all(Arrays::new(Array::field(&SQUARE, |_| &ELSEWHERE))),
                "the positions are not a field of their vertices",
            ),
            (
                all(Arrays::new(Array::field(&[[Vec2::ZERO; 300]], |vertex| {
                    &vertex[0]
                }))),
                "the positions are 2400 bytes apart, and the most is 2048",
            ),
            (
                gl.draw_arrays(frame, points, &square, 2..5),
                "the draw needs 5 positions, but there are 4",
            ),
            (
                gl.draw_arrays(frame, points, &square, 5..),
                "5..4 is not a range that can be drawn",
            ),
            (
                gl.draw_elements(frame, points, &square, &[u32::MAX], ..),
                "the draw needs 4294967296 positions, but there are 4",
            ),
            (
                gl.draw_elements(frame, points, &square, &indices, ..),
                "the draw needs 5 positions, but there are 4",
            ),
            (
                gl.draw_elements(frame, points, &square, &[0_u8], ..2),
                "cannot draw indices 0..2 of a buffer of 1",
            ),
        ] {
            assert_eq!(message(result), expected);
        }
        gl.draw_elements(
            frame,
            points,
            &Arrays::new(&[Vec2::ZERO; 0]),
            &[0_u8; 0],
            ..,
        )
    });
    assert_eq!(pixels, [BLACK]);
}

fn a_mesh_is_lit_fogged_and_clipped(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    let plane = GlkMesh::plane(context, Vec2::splat(2.0)).unwrap();
    let draw = || row(&gl, 2, |frame| gl.draw_mesh(frame, &plane));
    gl.set(transform::clip_plane(5), Vec4::X).unwrap();
    gl.set(light::position(7), vec4(0.0, 0.6, 0.8, 0.0))
        .unwrap();
    gl.translate(Vec3::Z * -0.5).unwrap();
    gl.rotate_degrees(90.0, Vec3::X).unwrap();
    paint(&gl, RED);
    assert_eq!(draw(), [RED; 2]);

    for capability in [
        Capability::Lighting,
        Capability::Light(7),
        Capability::ColorMaterial,
    ] {
        gl.enable(capability).unwrap();
    }
    gl.set(light::MODEL_AMBIENT, Vec4::ZERO).unwrap();
    gl.set(light::diffuse(7), Vec4::ONE).unwrap();
    assert_near(draw()[0], [204, 0, 0, 255]);

    gl.enable(Capability::Fog).unwrap();
    gl.set(fog::MODE, FogMode::Linear).unwrap();
    gl.set(fog::COLOR, color(BLUE).into()).unwrap();
    gl.enable(Capability::ClipPlane(5)).unwrap();
    let pixels = draw();
    assert_eq!(pixels[0], BLACK);
    assert_near(pixels[1], [102, 0, 128, 255]);

    let colored = GlkMesh::from_bytes(
        context,
        b"v -1 0 -1 0 1 0\nv -1 0 9 0 1 0\nv 9 0 -1 0 1 0\nf 1 2 3",
    )
    .unwrap();
    gl.disable(Capability::Fog).unwrap();
    assert_near(
        row(&gl, 2, |frame| gl.draw_mesh(frame, &colored))[1],
        [0, 204, 0, 255],
    );
}

fn flat_shading_takes_the_last_vertex(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    gl.set(raster::SHADE_MODEL, ShadeModel::Flat).unwrap();
    let colors = [RED, RED, GREEN, BLUE];
    let mut buffer = VertexAttribBuffer::new(context, &[SQUARE[0]; 4]).unwrap();
    buffer.update(1, &SQUARE[1..]).unwrap();
    for positions in [Array::from(&SQUARE), Array::from(&buffer)] {
        let arrays = Arrays::new(positions).colors(&colors);
        assert_eq!(
            row(&gl, 2, |frame| gl.draw_arrays(
                frame,
                Primitive::TriangleStrip,
                &arrays,
                ..
            )),
            [GREEN, BLUE]
        );
    }
}

fn sprites_span_their_texture(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    let texels = [RED, GREEN, BLUE, WHITE];
    let texture = gl.create_texture(
        TexelFormat::Rgba,
        PixelSize::new(2, 2),
        Mipmaps::None,
        texels.as_flattened(),
    );
    gl.bind_texture(1, &texture.unwrap()).unwrap();
    gl.enable(Capability::Texture2D(1)).unwrap();
    gl.enable(Capability::PointSprite).unwrap();
    gl.set(point::coord_replace(1), true).unwrap();
    gl.set(point::DISTANCE_ATTENUATION, Vec3::X * 4.0).unwrap();
    let arrays = Arrays::new(&[Vec2::ZERO]).point_sizes(&[4.0_f32]);
    let image = render(&mut view(context, 4, 2), |frame| {
        gl.draw_arrays(frame, Primitive::Points, &arrays, ..)
    });
    assert_eq!(
        image.unwrap().pixels(),
        [BLACK, RED, GREEN, BLACK, BLACK, BLUE, WHITE, BLACK]
    );
}

fn fragments_are_tested_blended_and_combined(context: &GlkContext) {
    let gl = Es1::new(context).unwrap();
    let over = |below: [u8; 4], blend| {
        row(&gl, 1, |frame| {
            frame.clear(color(below));
            frame.set_blend(blend);
            fill(&gl, frame)
        })[0]
    };
    paint(&gl, [255, 51, 0, 102]);
    let doubled = Blend::Factors(BlendFactor::DestinationColor, BlendFactor::SourceColor);
    assert_near(over([100, 255, 9, 255], doubled), [200, 102, 0, 204]);

    gl.enable(Capability::AlphaTest).unwrap();
    gl.set(raster::ALPHA_FUNC, (Comparison::Greater, 0.5))
        .unwrap();
    assert_eq!(over(BLUE, Blend::Off), BLUE);
    gl.set(raster::ALPHA_FUNC, (Comparison::Less, 0.5)).unwrap();

    gl.set(raster::LOGIC_OP, LogicOp::Xor).unwrap();
    gl.enable(Capability::ColorLogicOp).unwrap();
    assert_eq!(over([15; 4], Blend::Off), [240, 60, 15, 105]);
}
