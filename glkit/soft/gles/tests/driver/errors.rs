//! Which error each mistake raises, and what is said about it.

use std::ptr::{null, null_mut};

use glow::{ARRAY_BUFFER, FRAMEBUFFER, RGBA, TEXTURE_2D, UNSIGNED_BYTE};

use crate::rig::*;

#[test]
fn the_first_error_is_kept_and_each_is_logged_with_its_call() {
    let gl = Rig::new(Es3);
    unsafe {
        gl.viewport(1, 2, -3, 4);
        gl.enable(0x1234);
        assert_eq!(
            [gl.get_error(), gl.get_error()],
            [glow::INVALID_VALUE, glow::NO_ERROR]
        );
        assert_eq!(gl.get_parameter_i32(glow::SCISSOR_TEST), 0);
    }
    let lines = [
        "glViewport(1, 2, -3, 4): GL_INVALID_VALUE: the width is -3; it must be 0 or more",
        "glEnable(0x1234): GL_INVALID_ENUM: 0x1234 is not a capability in this version of OpenGL ES",
    ];
    assert_eq!(
        take_log(),
        lines.map(|line| (log::Level::Warn, line.into()))
    );
}

#[test]
fn version_2_refuses_what_version_3_added() {
    let gl = Rig::new(Es2);
    unsafe {
        refused!(
            gl,
            INVALID_OPERATION,
            "needs an OpenGL ES 3.0 context",
            gl.draw_arrays_instanced(glow::POINTS, 0, 1, 1)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "capability",
            gl.enable(glow::RASTERIZER_DISCARD)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "buffer target",
            gl.bind_buffer(glow::UNIFORM_BUFFER, None)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "texture target",
            gl.bind_texture(glow::TEXTURE_3D, None)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "destination",
            gl.blend_func(glow::ONE, glow::SRC_ALPHA_SATURATE)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "state",
            gl.get_parameter_i32(glow::MAJOR_VERSION)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "storage",
            gl.pixel_store_i32(glow::PACK_ROW_LENGTH, 1)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "parameter",
            gl.tex_parameter_i32(TEXTURE_2D, glow::TEXTURE_BASE_LEVEL, 1)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "attachment",
            gl.attach(glow::RGBA4, 0, &[glow::COLOR_ATTACHMENT1])
        );
        refused!(
            gl,
            INVALID_ENUM,
            "renderable",
            gl.attach(glow::R32F, 0, &[])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "texture format",
            gl.upload_as(TEXTURE_2D, 0, 1, [glow::RGBA8, RGBA, UNSIGNED_BYTE], &[])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "transpose",
            gl.uniform_matrix_2_f32_slice(Some(&glow::NativeUniformLocation(0)), true, &[0.0; 4])
        );
        assert!(!gl.get_shader_compile_status(
            gl.shader(glow::VERTEX_SHADER, "#version 300 es\nvoid main() {}")
        ));
    }
}

#[test]
fn buffer_mistakes() {
    let gl = Rig::new(Es3);
    unsafe {
        refused!(
            gl,
            INVALID_VALUE,
            "ends at byte 33, but the buffer holds 32",
            gl.buffer_sub_data_u8_slice(ARRAY_BUFFER, 30, &[0; 3])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "size is -1",
            gl.buffer_data_size(ARRAY_BUFFER, -1, glow::STATIC_DRAW)
        );
        refused!(
            gl,
            INVALID_ENUM,
            "usage",
            gl.buffer_data_size(ARRAY_BUFFER, 1, RGBA)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "no buffer is bound",
            gl.buffer_data_size(glow::UNIFORM_BUFFER, 1, glow::STATIC_DRAW)
        );
        refused!(
            gl,
            INVALID_VALUE,
            "overlap",
            gl.copy_buffer_sub_data(ARRAY_BUFFER, ARRAY_BUFFER, 0, 4, 8)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "not mapped",
            gl.unmap_buffer(ARRAY_BUFFER)
        );
        refused!(
            gl,
            OUT_OF_MEMORY,
            "has at most",
            entry!(glBufferData(u32, isize, *const u8, u32))(
                ARRAY_BUFFER,
                isize::MAX,
                null(),
                glow::STATIC_DRAW
            )
        );
        assert_eq!(
            gl.get_buffer_parameter_i32(ARRAY_BUFFER, glow::BUFFER_SIZE),
            32
        );
    }
}

#[test]
fn texture_mistakes() {
    let gl = Rig::new(Es3);
    let plain = [RGBA, RGBA, UNSIGNED_BYTE];
    unsafe {
        refused!(
            gl,
            INVALID_OPERATION,
            "default texture",
            gl.tex_storage_2d(TEXTURE_2D, 1, glow::RGBA8, 1, 1)
        );
        let texture = gl.new_texture(TEXTURE_2D);
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot change its target",
            gl.bind_texture(glow::TEXTURE_3D, Some(texture))
        );
        refused!(
            gl,
            INVALID_ENUM,
            "face",
            gl.upload_as(glow::TEXTURE_CUBE_MAP, 0, 1, plain, &[])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "from 0 to 13",
            gl.upload_as(TEXTURE_2D, 14, 1, plain, &[])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "at most 4096",
            gl.upload_as(TEXTURE_2D, 1, 4097, plain, &[])
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "takes data of format",
            gl.upload_as(TEXTURE_2D, 0, 1, [glow::RGB, RGBA, UNSIGNED_BYTE], &[])
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "of type",
            gl.upload_as(
                TEXTURE_2D,
                0,
                1,
                [RGBA, RGBA, glow::UNSIGNED_SHORT_5_6_5],
                &[]
            )
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "at most 3 levels",
            gl.tex_storage_2d(TEXTURE_2D, 4, glow::RGBA8, 7, 1)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "base level",
            gl.generate_mipmap(TEXTURE_2D)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "no image yet",
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1)
        );
        gl.upload_as(
            TEXTURE_2D,
            0,
            0,
            [glow::SRGB8, glow::RGB, UNSIGNED_BYTE],
            &[],
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "cannot be generated",
            gl.generate_mipmap(TEXTURE_2D)
        );
        gl.upload(0, 1, &[RED]);
        refused!(
            gl,
            INVALID_VALUE,
            "which is 1x1x1",
            gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, i32::MAX, 0, 0, 0, i32::MAX, 1)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "sizes differ",
            gl.copy_tex_image_2d(TEXTURE_2D, 0, glow::RGB565, 0, 0, 1, 1, 0)
        );
        gl.attach(glow::RGB8, 0, &[glow::COLOR_ATTACHMENT0]);
        refused!(
            gl,
            INVALID_OPERATION,
            "lacks",
            gl.copy_tex_image_2d(TEXTURE_2D, 0, glow::ALPHA, 0, 0, 1, 1, 0)
        );
    }
}

#[test]
fn framebuffer_mistakes() {
    let gl = Rig::new(Es3);
    unsafe {
        let blit =
            |width, mask, filter| gl.blit_framebuffer(0, 0, 4, 4, 0, 0, width, 4, mask, filter);
        let read = |format| {
            gl.read_pixels(
                0,
                0,
                1,
                1,
                format,
                UNSIGNED_BYTE,
                PixelPackData::Slice(Some(&mut [0; 4])),
            )
        };
        refused!(gl, INVALID_VALUE, "mask", gl.clear(1));
        refused!(gl, INVALID_OPERATION, "is read as", read(glow::RGB));
        refused!(
            gl,
            INVALID_OPERATION,
            "must be GL_COLOR_ATTACHMENT0",
            gl.draw_buffers(&[glow::COLOR_ATTACHMENT1])
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "only 4",
            gl.invalidate_framebuffer(FRAMEBUFFER, &[glow::COLOR_ATTACHMENT4])
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "same image",
            blit(4, glow::COLOR_BUFFER_BIT, glow::NEAREST)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "need GL_NEAREST",
            blit(4, glow::DEPTH_BUFFER_BIT, glow::LINEAR)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "at most 4 samples",
            gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, 8, glow::RGBA8, 1, 1)
        );
        gl.new_framebuffer();
        gl.attach(glow::RGB565, 4, &[glow::COLOR_ATTACHMENT0]);
        refused!(gl, INVALID_OPERATION, "resolve it", read(RGBA));
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(gl.framebuffer));
        refused!(
            gl,
            INVALID_OPERATION,
            "same rectangle",
            blit(2, glow::COLOR_BUFFER_BIT, glow::NEAREST)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "same format",
            blit(4, glow::COLOR_BUFFER_BIT, glow::NEAREST)
        );
        gl.bind_framebuffer(FRAMEBUFFER, None);
        refused!(
            gl,
            INVALID_FRAMEBUFFER_OPERATION,
            "no default framebuffer",
            gl.fill(RED)
        );
    }
}

#[test]
fn program_mistakes() {
    let gl = Rig::new(Es3);
    let program = gl.paint(
        "uniform sampler2D flat_; uniform samplerCube cube;",
        "texture2D(flat_, uv) + textureCube(cube, uv.xyy)",
    );
    let (z, cube) = (gl.at("z"), gl.at("cube"));
    unsafe {
        refused!(gl, INVALID_OPERATION, "both use texture unit 0", gl.draw());
        gl.validate_program(program);
        assert!(!gl.get_program_validate_status(program));
        refused!(
            gl,
            INVALID_OPERATION,
            "`z` is a float, but this call sets a uvec2",
            gl.uniform_2_u32(z.as_ref(), 1, 2)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "not an array",
            gl.uniform_1_f32_slice(z.as_ref(), &[1.0; 2])
        );
        refused!(
            gl,
            INVALID_VALUE,
            "from 0 to 31",
            gl.uniform_1_i32(cube.as_ref(), glow::TEXTURE1 as i32)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "no uniform at location 9",
            gl.uniform_1_i32(Some(&glow::NativeUniformLocation(9)), 0)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "reserved",
            gl.bind_attrib_location(program, 0, "gl_Vertex")
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "not a shader",
            gl.compile_shader(glow::NativeShader(program.0))
        );
        refused!(
            gl,
            INVALID_VALUE,
            "never created",
            entry!(glLinkProgram(u32))(99)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "already has",
            gl.attach_shader(program, gl.shader(glow::VERTEX_SHADER, ""))
        );
        gl.use_program(None);
        refused!(
            gl,
            INVALID_OPERATION,
            "no program is in use",
            gl.uniform_1_f32(z.as_ref(), 0.0)
        );
    }
}

#[test]
fn a_program_binary_is_refused_and_leaves_the_program_unlinked() {
    let gl = Rig::new(Es3);
    let program = gl.paint("", "tint");
    unsafe {
        assert_eq!(gl.get_parameter_i32(glow::NUM_PROGRAM_BINARY_FORMATS), 0);
        let load = entry!(glProgramBinary(u32, u32, *const u8, i32));
        refused!(
            gl,
            INVALID_ENUM,
            "there are none",
            load(program.0.get(), 1, &0, 1)
        );
        assert!(!gl.get_program_link_status(program));
    }
}

#[test]
fn bad_pointers_and_sizes_are_errors() {
    let gl = Rig::new(Es3);
    let program = gl.paint("", "tint").0.get();
    unsafe {
        refused!(
            gl,
            INVALID_VALUE,
            "null",
            entry!(glGetIntegerv(u32, *mut i32))(glow::VIEWPORT, null_mut())
        );
        refused!(
            gl,
            INVALID_VALUE,
            "null",
            entry!(glGenBuffers(i32, *mut u32))(1, null_mut())
        );
        refused!(
            gl,
            INVALID_VALUE,
            "count is -1",
            entry!(glDeleteTextures(i32, *const u32))(-1, &1)
        );
        refused!(
            gl,
            INVALID_VALUE,
            "null",
            assert_eq!(
                entry!(glGetUniformLocation(u32, *const u8) -> i32)(program, null()),
                -1
            )
        );
        refused!(
            gl,
            INVALID_VALUE,
            "null",
            gl.read_pixels(0, 0, 1, 1, RGBA, UNSIGNED_BYTE, PixelPackData::Slice(None))
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "would span",
            gl.read_pixels(
                0,
                0,
                i32::MAX,
                i32::MAX,
                RGBA,
                UNSIGNED_BYTE,
                PixelPackData::Slice(Some(&mut [0]))
            )
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "no indices",
            gl.draw_elements(glow::POINTS, 1, UNSIGNED_BYTE, 0)
        );
        refused!(
            gl,
            INVALID_OPERATION,
            "looks like an offset",
            gl.draw_elements(glow::POINTS, 1, UNSIGNED_BYTE, 12)
        );
        gl.bind_buffer(ARRAY_BUFFER, None);
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 8);
        refused!(
            gl,
            INVALID_OPERATION,
            "looks like an offset",
            gl.draw_arrays(glow::POINTS, 100_000, 1)
        );
    }
}
