//! Each large allocation of each command is refused in turn.
//!
//! Images here stay under the size from which they are mapped from the system, past the allocator.

use glkit_gles::{Surface, SurfaceColor, SurfaceFormat};
use glow::*;

use crate::feedback::{bind_output, capturing, contents};
use crate::rig::{BLUE, CLEAR, GREEN, RED, *};

/// The side of an RGBA8 image that is large, and of one whose next level is too.
const WIDE: i32 = 256;
const WIDER: i32 = 512;
const TEXELS: usize = (WIDER * WIDER) as usize;

/// Repeats a command with ever more memory until it succeeds. `prepare` comes before each try, and
/// `unharmed` after each that fails.
#[track_caller]
fn starve(gl: &Rig, prepare: impl Fn(), command: impl Fn(), unharmed: impl Fn()) {
    for granted in 0.. {
        prepare();
        gl.assert_no_error();
        granting(granted, &command);
        let (error, log) = (unsafe { gl.get_error() }, take_log());
        if error == NO_ERROR {
            return assert_ne!(granted, 0, "nothing large was allocated");
        }
        assert_eq!(error, OUT_OF_MEMORY, "{log:?}");
        assert!(matches!(&log[..], [(log::Level::Warn, _)]), "{log:?}");
        unharmed();
    }
}

fn data(pixels: &[Pixel]) -> PixelUnpackData<'_> {
    PixelUnpackData::Slice(Some(pixels.as_flattened()))
}

#[test]
fn a_buffer_keeps_its_contents() {
    let gl = Rig::new(Es3);
    gl.paint("", "tint");
    let source = gl.new_buffer(COPY_READ_BUFFER, &[RED; 4]);
    let green = vec![GREEN; LARGE];
    let commands: [&dyn Fn(); 6] = unsafe {
        [
            &|| gl.buffer_data_size(ARRAY_BUFFER, LARGE as i32, STREAM_DRAW),
            &|| gl.buffer_data_size(ARRAY_BUFFER, 4 * LARGE as i32, STREAM_DRAW),
            &|| gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 0, &RED),
            &|| gl.copy_buffer_sub_data(COPY_READ_BUFFER, ARRAY_BUFFER, 0, 0, 16),
            &|| _ = gl.map_buffer_range(ARRAY_BUFFER, 0, 16, MAP_WRITE_BIT),
            &|| {
                // Another framebuffer is read, so that the draw stays pending.
                let to = PixelPackData::BufferOffset(0);
                gl.bind_buffer(
                    PIXEL_PACK_BUFFER,
                    gl.get_parameter_buffer(ARRAY_BUFFER_BINDING),
                );
                gl.read_pixels(0, 0, 1, 1, RGBA, UNSIGNED_BYTE, to);
                gl.bind_buffer(PIXEL_PACK_BUFFER, None);
            },
        ]
    };
    let (other, _) = gl.texture_target();
    for command in commands {
        let hold = || unsafe {
            gl.new_buffer(ARRAY_BUFFER, &green);
            gl.vertex_attrib_pointer_f32(1, 4, UNSIGNED_BYTE, true, 0, 0);
            gl.enable_vertex_attrib_array(1);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(gl.framebuffer));
            gl.bind_framebuffer(READ_FRAMEBUFFER, Some(other));
            gl.draw();
        };
        starve(&gl, hold, command, || unsafe {
            let described = [BUFFER_SIZE, BUFFER_USAGE, BUFFER_MAPPED]
                .map(|name| gl.get_buffer_parameter_i32(ARRAY_BUFFER, name));
            assert_eq!(described, [4 * LARGE as i32, STATIC_DRAW as i32, 0]);
            gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
            assert_eq!(gl.drawn(), GREEN);
        });
    }
    assert_eq!(contents::<Pixel, _>(&gl, source), [RED; 4]);
}

#[test]
fn a_texture_keeps_its_images() {
    let gl = Rig::new(Es3);
    let (green, red) = (vec![GREEN; TEXELS], vec![RED; TEXELS]);
    let (other, _) = gl.texture_target();
    gl.show_texture();
    let (etc2, blocks) = (
        COMPRESSED_RGB8_ETC2 as i32,
        &red.as_flattened()[..TEXELS / 2],
    );
    let commands: [&dyn Fn(); 7] = unsafe {
        [
            &|| gl.upload(0, WIDER, &red),
            &|| gl.upload(0, WIDE, &red),
            &|| gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 99, 99, RGBA, UNSIGNED_BYTE, data(&red)),
            &|| gl.tex_storage_2d(TEXTURE_2D, 2, RGBA8, WIDER, WIDER),
            &|| {
                gl.compressed_tex_image_2d(
                    TEXTURE_2D,
                    0,
                    etc2,
                    WIDER,
                    WIDER,
                    0,
                    blocks.len() as i32,
                    blocks,
                )
            },
            &|| gl.copy_tex_image_2d(TEXTURE_2D, 0, RGBA, 0, 0, WIDER, WIDER, 0),
            &|| gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 30, 30, 0, 0, 4, 4),
        ]
    };
    for command in commands {
        let hold = || unsafe {
            gl.new_texture(TEXTURE_2D);
            gl.upload(0, WIDE, &green);
            gl.bind_framebuffer(DRAW_FRAMEBUFFER, Some(gl.framebuffer));
            gl.bind_framebuffer(READ_FRAMEBUFFER, Some(other));
            gl.draw();
        };
        starve(&gl, hold, command, || unsafe {
            gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
            assert_eq!(gl.drawn(), GREEN);
            assert_eq!(
                gl.get_tex_parameter_i32(TEXTURE_2D, TEXTURE_IMMUTABLE_FORMAT),
                0
            );
        });
    }
}

#[test]
fn no_layer_is_written_or_halved_unless_all_can_be() {
    let gl = Rig::new(Es3);
    gl.paint3(
        "uniform lowp sampler2DArray image;",
        "textureLod(image, vec3(uv, 0), 1.0)",
    );
    gl.new_texture(TEXTURE_2D_ARRAY);
    let (green, red) = (vec![GREEN; 2 * TEXELS], vec![RED; 2 * TEXELS]);
    let (target, bytes) = (TEXTURE_2D_ARRAY, UNSIGNED_BYTE);
    unsafe {
        gl.tex_image_3d(
            target,
            0,
            RGBA as i32,
            WIDER,
            WIDER,
            2,
            0,
            RGBA,
            bytes,
            data(&green),
        );
        let write =
            || gl.tex_sub_image_3d(target, 0, 0, 0, 0, WIDER, WIDER, 2, RGBA, bytes, data(&red));
        starve(&gl, || gl.draw(), write, || assert_eq!(gl.drawn(), GREEN));
        assert_eq!(gl.drawn(), RED);

        gl.set_filters(target, NEAREST_MIPMAP_NEAREST, NEAREST);
        gl.tex_parameter_i32(target, TEXTURE_MAX_LEVEL, 1);
        starve(
            &gl,
            || {},
            || gl.generate_mipmap(target),
            || assert_eq!(gl.drawn(), BLACK),
        );
        assert_eq!(gl.drawn(), RED);
    }
}

#[test]
fn a_target_that_a_draw_also_samples_is_left_as_it_was() {
    let gl = Rig::new(Es3);
    gl.texture_target();
    gl.upload(0, WIDE, &vec![GREEN; TEXELS]);
    gl.paint("uniform sampler2D image;", "texture2D(image, uv).grba");
    // The first pass gets the rasteriser's own memory.
    assert_eq!(gl.drawn(), RED);
    gl.fill(GREEN);
    starve(
        &gl,
        || gl.draw(),
        || unsafe { gl.finish() },
        || assert_eq!(gl.color(), GREEN),
    );
    assert_eq!(gl.color(), RED);
}

#[test]
fn a_renderbuffer_keeps_its_storage() {
    let gl = Rig::new(Es3);
    gl.attach(RGBA8, 0, &[COLOR_ATTACHMENT0]);
    gl.fill(BLUE);
    let storage =
        || unsafe { gl.renderbuffer_storage(RENDERBUFFER, DEPTH24_STENCIL8, WIDER, WIDER) };
    starve(&gl, || {}, storage, || assert_eq!(gl.color(), BLUE));
}

#[test]
fn a_surface_is_refused() {
    let format = SurfaceFormat {
        color: SurfaceColor::Rgba8,
        depth_bits: 24,
        stencil: true,
        multisampled: true,
    };
    let make = |granted| granting(granted, || Surface::new(format, WIDE as u32, WIDE as u32));
    for granted in 0..4 {
        assert!(make(granted).unwrap_err().to_string().contains("no memory"));
    }
    make(4).unwrap();
}

#[test]
fn a_draw_whose_client_arrays_cannot_be_copied_draws_nothing() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    let (tints, mut indices) = (vec![GREEN; LARGE], vec![0u32; LARGE / 4]);
    indices[..5].copy_from_slice(&[0, 1, 2, 3, 3]);
    indices[5..].fill(3);
    *indices.last_mut().unwrap() = LARGE as u32 - 1;
    unsafe {
        gl.bind_buffer(ARRAY_BUFFER, None);
        let pointer = entry!(glVertexAttribPointer(u32, i32, u32, u8, i32, *const Pixel));
        pointer(1, 4, UNSIGNED_BYTE, 1, 0, tints.as_ptr());
        gl.enable_vertex_attrib_array(1);
        let draw = entry!(glDrawElements(u32, i32, u32, *const u32));
        let draw = || {
            draw(
                TRIANGLE_STRIP,
                indices.len() as i32,
                UNSIGNED_INT,
                indices.as_ptr(),
            )
        };
        starve(&gl, || {}, draw, || assert_eq!(gl.color(), CLEAR));
    }
    assert_eq!(gl.color(), GREEN);
}

#[test]
fn refused_draws_do_not_pile_up_copies() {
    let gl = Rig::new(Es2);
    gl.paint("", "tint");
    gl.draw();
    let indices = vec![0u8; LARGE];
    unsafe {
        gl.enable_vertex_attrib_array(1);
        let draw = entry!(glDrawElements(u32, i32, u32, *const u8));
        granting(1, || {
            for _ in 0..3 {
                refused!(
                    gl,
                    INVALID_OPERATION,
                    "has no data",
                    draw(POINTS, LARGE as i32, UNSIGNED_BYTE, indices.as_ptr())
                );
            }
        });
    }
}

#[test]
fn a_capture_that_fails_writes_nothing() {
    let gl = Rig::new(Es3);
    capturing(&gl, &["id"], INTERLEAVED_ATTRIBS);
    let buffer = bind_output(&gl, 0, LARGE / 4);
    unsafe {
        gl.enable(RASTERIZER_DISCARD);
        gl.begin_transform_feedback(POINTS);
        let draw = || gl.draw_arrays(POINTS, 5, LARGE as i32 / 4);
        starve(
            &gl,
            || {},
            draw,
            || assert_eq!(contents::<i32, _>(&gl, buffer), [-1; 2]),
        );
    }
    assert_eq!(contents::<i32, _>(&gl, buffer), [5, 6]);
}

#[test]
fn names_and_sources_are_refused_whole() {
    let gl = Rig::new(Es3);
    let names = std::cell::RefCell::new(vec![0; LARGE / 8]);
    let (shader, source) = (gl.shader(VERTEX_SHADER, "old"), " ".repeat(LARGE));
    unsafe {
        for generate in [
            entry!(glGenBuffers(i32, *mut u32)),
            entry!(glGenSamplers(i32, *mut u32)),
        ] {
            let clear = || names.borrow_mut().fill(0);
            let generate = || generate(LARGE as i32 / 8, names.borrow_mut().as_mut_ptr());
            starve(&gl, clear, generate, || assert_eq!(names.borrow()[0], 0));
        }
        let replace = || gl.shader_source(shader, &source);
        starve(
            &gl,
            || {},
            replace,
            || assert_eq!(gl.get_shader_source(shader), "old"),
        );
    }
}
