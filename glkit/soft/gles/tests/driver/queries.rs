//! Strings, limits, state and program introspection.

use crate::rig::*;

fn ints<const N: usize>(gl: &Rig, name: u32) -> [i32; N] {
    let mut values = [-7; N];
    unsafe { gl.get_parameter_i32_slice(name, &mut values) };
    values
}

#[test]
fn strings_name_the_version_and_the_extensions() {
    for (version, number, language) in [(Es2, "2.0", "1.00"), (Es3, "3.0", "3.00")] {
        let gl = Rig::new(version);
        let string = |name| unsafe { gl.get_parameter_string(name) };
        assert_eq!(
            string(glow::VERSION),
            format!("OpenGL ES {number} glkit {}", env!("CARGO_PKG_VERSION"))
        );
        assert_eq!(
            string(glow::SHADING_LANGUAGE_VERSION),
            format!("OpenGL ES GLSL ES {language}")
        );
        assert_eq!(string(glow::VENDOR), "glkit");
        assert!(string(glow::RENDERER).starts_with("glkit software ("));
        assert!(gl.version().is_embedded);
        let listed = string(glow::EXTENSIONS)
            .split(' ')
            .map(String::from)
            .collect();
        assert_eq!(*gl.supported_extensions(), listed);
    }
}

#[test]
fn the_manual_gives_the_real_extensions_and_limits() {
    let gl = Rig::new(Es3);
    let manual = include_str!("../../../../../docs/software-driver.md");
    for extension in gl.supported_extensions() {
        assert!(manual.contains(&format!("`{extension}`")), "{extension}");
    }
    macro_rules! named {
        ($($name:ident)*) => { [$((concat!("GL_", stringify!($name)), glow::$name)),*] };
    }
    let limits = named! {
        MAX_TEXTURE_SIZE MAX_3D_TEXTURE_SIZE MAX_SAMPLES MAX_DRAW_BUFFERS MAX_VERTEX_ATTRIBS
        MAX_VARYING_VECTORS MAX_VERTEX_UNIFORM_VECTORS MAX_TEXTURE_IMAGE_UNITS
        MAX_COMBINED_TEXTURE_IMAGE_UNITS MAX_VERTEX_UNIFORM_BLOCKS MAX_UNIFORM_BUFFER_BINDINGS
        MAX_UNIFORM_BLOCK_SIZE UNIFORM_BUFFER_OFFSET_ALIGNMENT SUBPIXEL_BITS
        MAX_TEXTURE_MAX_ANISOTROPY_EXT MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS
        MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS
        MAX_DEBUG_MESSAGE_LENGTH MAX_DEBUG_LOGGED_MESSAGES MAX_DEBUG_GROUP_STACK_DEPTH
        MAX_LABEL_LENGTH
    };
    for (text, name) in limits {
        let row = manual
            .lines()
            .find(|line| line.contains(&format!("`{text}`")))
            .expect(text);
        assert!(
            row.ends_with(&format!("| {} |", ints::<1>(&gl, name)[0])),
            "{row}"
        );
    }
}

#[test]
fn state_converts_to_the_type_asked_for() {
    let gl = Rig::new(Es3);
    unsafe {
        gl.clear_color(1.0, 0.0, -1.0, 0.5);
        let before = allocations();
        ints::<4>(&gl, glow::VIEWPORT);
        assert_eq!(allocations(), before);
        assert_eq!(
            ints(&gl, glow::COLOR_CLEAR_VALUE),
            [i32::MAX, 0, -i32::MAX, 1 << 30, -7]
        );
        gl.line_width(2.6);
        assert_eq!(ints(&gl, glow::LINE_WIDTH), [3]);
        assert!(gl.get_parameter_bool(glow::LINE_WIDTH));
        gl.viewport(-1, 2, 100_000, 4);
        assert_eq!(ints(&gl, glow::VIEWPORT), [-1, 2, 8192, 4]);
        assert_eq!(gl.get_parameter_f32(glow::DITHER), 1.0);
        assert_eq!(ints(&gl, glow::STENCIL_BACK_WRITEMASK), [-1]);
        assert_eq!(ints(&gl, glow::MAX_ELEMENT_INDEX), [i32::MAX]);
        assert_eq!(
            gl.get_parameter_i64(glow::MAX_ELEMENT_INDEX),
            u32::MAX.into()
        );
        assert_eq!(ints(&gl, glow::SHADER_BINARY_FORMATS), [-7]);
    }
}

#[test]
fn enums_come_back_as_they_were_set() {
    let gl = Rig::new(Es3);
    unsafe {
        gl.blend_func_separate(
            glow::DST_ALPHA,
            glow::SRC_COLOR,
            glow::ZERO,
            glow::CONSTANT_COLOR,
        );
        gl.stencil_op_separate(glow::BACK, glow::INVERT, glow::DECR_WRAP, glow::INCR);
        gl.depth_func(glow::GEQUAL);
        gl.active_texture(glow::TEXTURE9);
    }
    for (name, value) in [
        (glow::BLEND_SRC_RGB, glow::DST_ALPHA),
        (glow::BLEND_DST_RGB, glow::SRC_COLOR),
        (glow::BLEND_SRC_ALPHA, glow::ZERO),
        (glow::BLEND_DST_ALPHA, glow::CONSTANT_COLOR),
        (glow::STENCIL_FAIL, glow::KEEP),
        (glow::STENCIL_BACK_FAIL, glow::INVERT),
        (glow::STENCIL_BACK_PASS_DEPTH_FAIL, glow::DECR_WRAP),
        (glow::STENCIL_BACK_PASS_DEPTH_PASS, glow::INCR),
        (glow::DEPTH_FUNC, glow::GEQUAL),
        (glow::ACTIVE_TEXTURE, glow::TEXTURE9),
        (glow::CULL_FACE_MODE, glow::BACK),
        (glow::READ_BUFFER, glow::COLOR_ATTACHMENT0),
        (glow::DRAW_BUFFER1, glow::NONE),
    ] {
        assert_eq!(ints(&gl, name), [value as i32], "{name:#x}");
    }
}

#[test]
fn attachments_describe_their_images() {
    let gl = Rig::new(Es3);
    let color = gl.attach(glow::RGB565, 0, &[glow::COLOR_ATTACHMENT0]);
    let bits = [
        glow::RED_BITS,
        glow::GREEN_BITS,
        glow::ALPHA_BITS,
        glow::DEPTH_BITS,
        glow::STENCIL_BITS,
    ];
    assert_eq!(bits.map(|name| ints::<1>(&gl, name)[0]), [5, 6, 0, 24, 8]);
    unsafe {
        let ask = |point, name| {
            gl.get_framebuffer_attachment_parameter_i32(glow::FRAMEBUFFER, point, name) as u32
        };
        assert_eq!(
            ask(
                glow::COLOR_ATTACHMENT0,
                glow::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME
            ),
            color.0.get()
        );
        assert_eq!(
            ask(
                glow::DEPTH_STENCIL_ATTACHMENT,
                glow::FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE
            ),
            24
        );
        assert_eq!(
            ask(
                glow::COLOR_ATTACHMENT1,
                glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE
            ),
            glow::NONE
        );
        refused!(
            gl,
            INVALID_ENUM,
            "kind of attachment",
            ask(
                glow::COLOR_ATTACHMENT0,
                glow::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL
            )
        );
        assert_eq!(
            gl.get_renderbuffer_parameter_i32(glow::RENDERBUFFER, glow::RENDERBUFFER_GREEN_SIZE),
            6
        );
        let mut samples = [0; 2];
        gl.get_internal_format_i32_slice(
            glow::RENDERBUFFER,
            glow::RGBA8,
            glow::SAMPLES,
            &mut samples,
        );
        assert_eq!(samples, [4, 0]);
    }
}

#[test]
fn programs_describe_their_attributes_and_uniforms() {
    let gl = Rig::new(Es3);
    let program = gl.program(
        "attribute vec4 position; attribute mat2 extra; attribute float unused;
         uniform bvec2 flags[3];
         void main() { gl_Position = position + vec4(extra[1], flags[2]); }",
        "void main() { gl_FragColor = vec4(1); }",
    );
    unsafe {
        let attributes: Vec<_> = (0..gl.get_active_attributes(program))
            .filter_map(|index| gl.get_active_attribute(program, index))
            .map(|found| (found.name, found.atype))
            .collect();
        assert_eq!(
            attributes,
            [
                ("position".into(), glow::FLOAT_VEC4),
                ("extra".into(), glow::FLOAT_MAT2)
            ]
        );
        assert_eq!(
            ["extra", "unused"].map(|name| gl.get_attrib_location(program, name)),
            [Some(1), None]
        );
        let uniform = gl.get_active_uniform(program, 0).unwrap();
        assert_eq!(
            (&*uniform.name, uniform.size, uniform.utype),
            ("flags[0]", 3, glow::BOOL_VEC2)
        );
        assert_eq!(gl.at("flags"), gl.at("flags[0]"));
        for name in [
            "flags[3]",
            "flags[01]",
            "flags[+1]",
            "flags[]",
            "flag",
            "flags[0].x",
        ] {
            assert_eq!(gl.at(name), None, "{name}");
        }
        let (last, mut value) = (gl.at("flags[2]").unwrap(), [9.0; 3]);
        gl.uniform_2_i32(Some(&last), 0, -5);
        gl.get_uniform_f32(program, &last, &mut value);
        assert_eq!(value, [0.0, 1.0, 9.0]);
    }
}

#[test]
fn blocks_describe_their_layout() {
    let gl = Rig::new(Es3);
    let program = gl.paint3(
        "layout(std140) uniform Look { float scale; vec2 steps[2]; };",
        "steps[1].xyxy * scale",
    );
    unsafe {
        assert_eq!(gl.get_active_uniform_block_name(program, 0), "Look");
        assert_eq!(
            gl.get_active_uniform_block_parameter_i32(program, 0, glow::UNIFORM_BLOCK_DATA_SIZE),
            48
        );
        let indices = gl.get_uniform_indices(program, &["steps", "absent"]);
        assert_eq!(indices[1], None);
        let ask = |name| gl.get_active_uniforms_parameter(program, &[indices[0].unwrap()], name)[0];
        assert_eq!(
            [
                glow::UNIFORM_OFFSET,
                glow::UNIFORM_ARRAY_STRIDE,
                glow::UNIFORM_SIZE
            ]
            .map(ask),
            [16, 16, 2]
        );
        assert_eq!(gl.at("scale"), None);
    }
}

#[test]
fn source_is_joined_and_cut_to_fit() {
    let gl = Rig::new(Es2);
    unsafe {
        let shader = gl.create_shader(glow::VERTEX_SHADER).unwrap();
        let parts = [c"void junk".as_ptr(), c" main() {}".as_ptr()];
        entry!(glShaderSource(u32, i32, *const *const std::ffi::c_char, *const i32))(
            shader.0.get(),
            2,
            parts.as_ptr(),
            [4, -1].as_ptr(),
        );
        assert_eq!(gl.get_shader_source(shader), "void main() {}");
        let (mut written, mut text) = (0, [9; 8]);
        entry!(glGetShaderSource(u32, i32, *mut i32, *mut u8))(
            shader.0.get(),
            7,
            &mut written,
            text.as_mut_ptr(),
        );
        assert_eq!((written, &text), (6, b"void m\0\x09"));
    }
}
