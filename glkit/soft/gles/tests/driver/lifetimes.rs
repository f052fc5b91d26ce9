//! Names, and deletion while bound, attached or still to be drawn.

use std::num::NonZeroU32;

use crate::rig::*;

#[test]
fn a_name_has_an_object_from_its_first_binding() {
    let gl = Rig::new(Es2);
    unsafe {
        let chosen = glow::NativeTexture(NonZeroU32::new(2).unwrap());
        gl.bind_texture(glow::TEXTURE_2D, Some(chosen));
        let generated = [(); 2].map(|()| gl.create_texture().unwrap());
        assert_eq!(generated.map(|texture| texture.0.get()), [1, 3]);
        assert!(gl.is_texture(chosen) && !gl.is_texture(generated[0]));
        gl.delete_texture(chosen);
        assert!(!gl.is_texture(chosen));
        assert_eq!(gl.get_parameter_i32(glow::TEXTURE_BINDING_2D), 0);
        gl.bind_texture(glow::TEXTURE_CUBE_MAP, Some(chosen));
        assert!(gl.is_texture(chosen));
        refused!(
            gl,
            INVALID_OPERATION,
            "did not come from glGenVertexArrays",
            gl.bind_vertex_array(Some(glow::NativeVertexArray(chosen.0)))
        );
    }
}

#[test]
fn a_deleted_image_leaves_only_the_bound_framebuffer() {
    let gl = Rig::new(Es3);
    let (unbound, texture) = gl.texture_target();
    gl.new_framebuffer();
    unsafe {
        gl.framebuffer_texture_2d(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::TEXTURE_2D,
            Some(texture),
            0,
        );
        gl.fill(GREEN);
        gl.delete_texture(texture);
        assert_eq!(
            gl.check_framebuffer_status(glow::FRAMEBUFFER),
            glow::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
        );
        // The name now belongs to another texture.
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.upload(0, SIDE, &[RED; 16]);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(unbound));
    }
    assert_eq!(gl.color(), GREEN);
}

#[test]
fn a_deleted_buffer_leaves_only_the_bound_vertex_array() {
    let gl = Rig::new(Es3);
    gl.paint("", "vec4(1)");
    unsafe {
        let array = gl.create_vertex_array().unwrap();
        gl.bind_vertex_array(Some(array));
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 8192);
        gl.enable_vertex_attrib_array(0);
        gl.delete_buffer(gl.quad);
        assert_eq!(gl.get_parameter_i32(glow::ARRAY_BUFFER_BINDING), 0);
        refused!(
            gl,
            INVALID_OPERATION,
            "attribute 0 is enabled but has no data",
            gl.draw()
        );
        gl.delete_vertex_array(array);
    }
    assert_eq!(gl.drawn(), WHITE);
}

#[test]
fn a_recorded_draw_outlives_everything_it_used() {
    let gl = Rig::new(Es3);
    let color = gl.attach(glow::RGBA8, 0, &[glow::COLOR_ATTACHMENT0]);
    let texture = gl.new_texture(glow::TEXTURE_2D);
    gl.upload(0, 1, &[BLUE]);
    let program = gl.show_texture();
    gl.draw();
    unsafe {
        gl.use_program(None);
        gl.delete_program(program);
        gl.delete_texture(texture);
        gl.delete_buffer(gl.quad);
        gl.delete_framebuffer(gl.framebuffer);
        assert_eq!(gl.get_parameter_i32(glow::READ_FRAMEBUFFER_BINDING), 0);
        gl.new_framebuffer();
        gl.framebuffer_renderbuffer(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::RENDERBUFFER,
            Some(color),
        );
    }
    assert_eq!(gl.color(), BLUE);
}

#[test]
fn a_deleted_program_and_its_shaders_last_while_it_is_current() {
    let gl = Rig::new(Es2);
    let program = gl.paint("", "vec4(1)");
    unsafe {
        let shaders = gl.get_attached_shaders(program);
        gl.delete_program(program);
        assert_eq!(
            gl.get_program_parameter_i32(program, glow::DELETE_STATUS),
            1
        );
        assert_eq!(gl.drawn(), WHITE);
        gl.detach_shader(program, shaders[0]);
        assert!(!gl.is_shader(shaders[0]) && gl.is_shader(shaders[1]));
        gl.use_program(None);
        assert!(!gl.is_program(program) && !gl.is_shader(shaders[1]));
    }
}

#[test]
fn a_current_program_survives_a_failed_link_and_is_reset_by_a_good_one() {
    let gl = Rig::new(Es2);
    let program = gl.paint("uniform vec4 color;", "color");
    unsafe {
        gl.uniform_4_f32(gl.at("color").as_ref(), 1.0, 0.0, 0.0, 1.0);
        let fragment = gl.get_attached_shaders(program)[1];
        let source = gl.get_shader_source(fragment);
        gl.shader_source(fragment, "nonsense");
        gl.compile_shader(fragment);
        gl.link_program(program);
        assert_eq!(
            gl.get_program_info_log(program),
            "error: the fragment shader has not been compiled successfully\n"
        );
        assert_eq!(gl.drawn(), RED);
        refused!(
            gl,
            INVALID_OPERATION,
            "is not linked",
            gl.use_program(Some(program))
        );
        gl.shader_source(fragment, &source);
        gl.compile_shader(fragment);
        gl.link_program(program);
    }
    assert_eq!(gl.drawn(), CLEAR);
}

#[test]
fn a_fence_is_signalled_once_made() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    unsafe {
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        assert_eq!(gl.context.statistics().unwrap().passes, 1);
        assert_eq!(gl.get_sync_status(fence), glow::SIGNALED);
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::ALREADY_SIGNALED);
        gl.delete_sync(fence);
        refused!(
            gl,
            INVALID_VALUE,
            "not a fence",
            assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::WAIT_FAILED)
        );
    }
}
