//! Completeness, several targets, blits, multisampling and reading back.

use glow::{COLOR_ATTACHMENT0, COLOR_BUFFER_BIT, DEPTH_ATTACHMENT, FRAMEBUFFER, RENDERBUFFER};

use crate::rig::*;

#[test]
fn completeness_follows_each_version() {
    for (version, unequal, separate) in [
        (
            Es2,
            glow::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
            glow::FRAMEBUFFER_COMPLETE,
        ),
        (
            Es3,
            glow::FRAMEBUFFER_COMPLETE,
            glow::FRAMEBUFFER_UNSUPPORTED,
        ),
    ] {
        let gl = Rig::new(version);
        unsafe {
            let status = || gl.check_framebuffer_status(FRAMEBUFFER);
            gl.bind_framebuffer(FRAMEBUFFER, None);
            assert_eq!(status(), glow::FRAMEBUFFER_UNDEFINED);
            gl.new_framebuffer();
            assert_eq!(status(), glow::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
            refused!(
                gl,
                INVALID_FRAMEBUFFER_OPERATION,
                "nothing is attached",
                gl.draw()
            );
            gl.attach(glow::DEPTH_COMPONENT16, 0, &[COLOR_ATTACHMENT0]);
            assert_eq!(status(), glow::FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
            gl.attach(glow::RGB565, 0, &[COLOR_ATTACHMENT0]);
            gl.attach(glow::DEPTH_COMPONENT24, 4, &[DEPTH_ATTACHMENT]);
            assert_eq!(status(), glow::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
            gl.renderbuffer_storage(RENDERBUFFER, glow::DEPTH_COMPONENT16, 2, 9);
            assert_eq!(status(), unequal);
            gl.renderbuffer_storage(RENDERBUFFER, glow::DEPTH_COMPONENT16, SIDE, SIDE);
            gl.attach(glow::STENCIL_INDEX8, 0, &[glow::STENCIL_ATTACHMENT]);
            assert_eq!(status(), separate);
        }
    }
}

#[test]
fn draw_buffers_choose_the_attachments_written() {
    let gl = Rig::new(Es3);
    for index in 1..3 {
        gl.attach(glow::RGBA8, 0, &[COLOR_ATTACHMENT0 + index]);
    }
    let program = gl.paint3(
        "layout(location = 1) out vec4 more[2];
         vec4 first() { more[0] = vec4(0, 1, 0, 1); more[1] = vec4(1); return vec4(1, 0, 0, 1); }",
        "first()",
    );
    unsafe {
        let locations = ["color", "more", "more[1]", "more[2]"]
            .map(|name| gl.get_frag_data_location(program, name));
        assert_eq!(locations, [0, 1, 2, -1]);
        let seen = || {
            [0, 1, 2].map(|index| {
                gl.read_buffer(COLOR_ATTACHMENT0 + index);
                gl.color()
            })
        };
        gl.draw_buffers(&[COLOR_ATTACHMENT0, glow::NONE, glow::COLOR_ATTACHMENT2]);
        gl.draw();
        assert_eq!(seen(), [RED, CLEAR, WHITE]);
        gl.clear_buffer_f32_slice(glow::COLOR, 1, &[0.0, 0.0, 1.0, 1.0]);
        gl.clear_buffer_f32_slice(glow::COLOR, 2, &[0.0, 0.0, 1.0, 1.0]);
        assert_eq!(seen(), [RED, CLEAR, BLUE]);
    }
}

#[test]
fn two_layers_of_one_texture_are_drawn_to_at_once() {
    let gl = Rig::new(Es3);
    let texture = gl.new_texture(glow::TEXTURE_2D_ARRAY);
    unsafe {
        gl.tex_storage_3d(glow::TEXTURE_2D_ARRAY, 2, glow::RGBA8, 8, 8, 3);
        gl.new_framebuffer();
        gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, Some(texture), 1, 2);
        gl.framebuffer_texture_layer(FRAMEBUFFER, glow::COLOR_ATTACHMENT1, Some(texture), 1, 0);
        gl.draw_buffers(&[COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1]);
        gl.clear_buffer_f32_slice(glow::COLOR, 0, &[0.0, 1.0, 0.0, 1.0]);
        gl.clear_buffer_f32_slice(glow::COLOR, 1, &[1.0, 0.0, 0.0, 1.0]);
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        gl.tex_parameter_i32(glow::TEXTURE_2D_ARRAY, glow::TEXTURE_BASE_LEVEL, 1);
    }
    gl.paint3(
        "uniform lowp sampler2DArray image;",
        "texture(image, vec3(uv, gl_FragCoord.x - 0.5))",
    );
    gl.draw();
    assert_eq!(gl.pixels()[0], [RED, CLEAR, GREEN, GREEN]);
}

#[test]
fn a_blit_scales_flips_and_converts() {
    let gl = Rig::new(Es3);
    let (source, _) = gl.texture_target();
    gl.upload(0, 2, &[RED, GREEN, BLUE, CLEAR]);
    let destination = gl.new_framebuffer();
    gl.attach(glow::RGB565, 0, &[COLOR_ATTACHMENT0]);
    unsafe {
        gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(source));
        gl.blit_framebuffer(0, 0, 2, 2, 4, 0, 0, 4, COLOR_BUFFER_BIT, glow::NEAREST);
        gl.bind_framebuffer(FRAMEBUFFER, Some(destination));
    }
    assert_eq!(gl.corners(), [GREEN, RED, BLACK, BLUE]);
}

#[test]
fn a_blit_carries_depth_and_stencil() {
    let gl = Rig::new(Es3);
    gl.new_framebuffer();
    gl.attach(glow::DEPTH24_STENCIL8, 4, &[glow::DEPTH_STENCIL_ATTACHMENT]);
    gl.paint("", "vec4(1)");
    unsafe {
        gl.clear_buffer_depth_stencil(glow::DEPTH_STENCIL, 0, 0.75, 9);
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(gl.framebuffer));
        gl.blit_framebuffer(
            0,
            0,
            3,
            4,
            0,
            0,
            3,
            4,
            glow::DEPTH_BUFFER_BIT,
            glow::NEAREST,
        );
        gl.blit_framebuffer(
            1,
            0,
            4,
            4,
            1,
            0,
            4,
            4,
            glow::STENCIL_BUFFER_BIT,
            glow::NEAREST,
        );
        gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::STENCIL_TEST);
        gl.stencil_func(glow::EQUAL, 9, 0xff);
    }
    gl.draw();
    assert_eq!(gl.pixels(), [[CLEAR, WHITE, WHITE, CLEAR]; 4]);
}

#[test]
fn sample_coverage_picks_that_share_of_the_samples() {
    let gl = Rig::new(Es3);
    let samples = gl.new_framebuffer();
    gl.attach(glow::RGBA8, 2, &[COLOR_ATTACHMENT0]);
    gl.paint("", "tint");
    unsafe {
        assert_eq!(gl.get_parameter_i32(glow::SAMPLES), 4);
        gl.enable(glow::SAMPLE_COVERAGE);
        for (invert, color) in [(false, [200, 0, 0, 0]), (true, [0, 200, 0, 0])] {
            gl.sample_coverage(0.25, invert);
            gl.tint(color);
            gl.draw();
        }
    }
    let mut pixels = [0; 16];
    gl.context.present(samples.0.get(), &mut pixels).unwrap();
    assert_eq!(pixels, [50 << 16 | 150 << 8; 16]);
}

#[test]
fn an_srgb_target_is_encoded_and_read_back_as_it_is() {
    let gl = Rig::new(Es2);
    gl.attach(glow::SRGB8_ALPHA8, 0, &[COLOR_ATTACHMENT0]);
    gl.fill([128, 0, 255, 128]);
    assert_eq!(gl.color(), [188, 0, 255, 128]);
}

#[test]
fn reading_leaves_padding_and_outside_pixels_alone() {
    let gl = Rig::new(Es3);
    gl.attach(glow::RGB8, 0, &[COLOR_ATTACHMENT0]);
    gl.fill([1, 2, 3, 4]);
    assert_eq!(gl.color(), [1, 2, 3, 255]);
    let mut bytes = [9; 24];
    unsafe {
        let [format, data_type] = [
            glow::IMPLEMENTATION_COLOR_READ_FORMAT,
            glow::IMPLEMENTATION_COLOR_READ_TYPE,
        ]
        .map(|name| gl.get_parameter_i32(name) as u32);
        assert_eq!((format, data_type), (glow::RGB, glow::UNSIGNED_BYTE));
        gl.pixel_store_i32(glow::PACK_SKIP_ROWS, 1);
        gl.read_pixels(
            -1,
            3,
            2,
            2,
            format,
            data_type,
            PixelPackData::Slice(Some(&mut bytes)),
        );
    }
    assert_eq!(
        bytes,
        *[[9; 8], [9, 9, 9, 1, 2, 3, 9, 9], [9; 8]].as_flattened()
    );
}

#[test]
fn an_image_at_two_points_is_drawn_through_whichever_is_chosen() {
    let gl = Rig::new(Es3);
    let points = [glow::COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1];
    gl.attach(glow::RGBA8, 0, &points);
    gl.program(
        "#version 300 es\nin vec4 position; void main() { gl_Position = position; }",
        "#version 300 es\nout lowp vec4 colors[2];
         void main() { colors[0] = vec4(1, 0, 0, 1); colors[1] = vec4(0, 0, 1, 1); }",
    );
    gl.draw();
    unsafe { gl.draw_buffers(&[glow::NONE, points[1]]) };
    gl.draw_column(3);
    assert_eq!(gl.corners(), [RED, BLUE, RED, BLUE]);
}

#[test]
fn a_draw_buffer_that_the_program_has_no_output_for_is_left_alone() {
    let gl = Rig::new(Es3);
    gl.attach(glow::RGBA8, 0, &[glow::COLOR_ATTACHMENT1]);
    unsafe {
        gl.draw_buffers(&[glow::COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1]);
        gl.read_buffer(glow::COLOR_ATTACHMENT1);
    }
    gl.fill(GREEN);
    gl.paint3("", "vec4(1)");
    assert_eq!(gl.drawn(), GREEN);
}
