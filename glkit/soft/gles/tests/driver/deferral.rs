//! Deferred drawing: it must never show, and must cost no more passes or copies than it has to.

use crate::rig::*;

const POINTS: [u32; 3] = [
    glow::COLOR_ATTACHMENT0,
    glow::DEPTH_ATTACHMENT,
    glow::STENCIL_ATTACHMENT,
];

/// Passes, resolves inside them, discarded attachments, blits and image copies.
fn costs(gl: &Rig) -> [u64; 5] {
    let all = gl.context.statistics().unwrap();
    [
        all.passes,
        all.tile_resolves,
        all.discarded_attachments,
        all.blits,
        all.image_copies,
    ]
}

fn multisampled(gl: &Rig) -> glow::Framebuffer {
    let framebuffer = gl.new_framebuffer();
    gl.attach(glow::RGBA8, 4, &POINTS[..1]);
    gl.attach(glow::DEPTH24_STENCIL8, 4, &POINTS[1..]);
    framebuffer
}

fn resolve(gl: &Rig, from: glow::Framebuffer, to: glow::Framebuffer) {
    unsafe {
        gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(from));
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(to));
        if gl.version().major == 3 {
            gl.blit_framebuffer(
                0,
                0,
                SIDE,
                SIDE,
                0,
                0,
                SIDE,
                SIDE,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            );
        } else {
            entry!(glResolveMultisampleFramebufferAPPLE())();
        }
    }
}

#[test]
fn a_multisampled_frame_is_one_pass() {
    for version in [Es2, Es3] {
        let gl = Rig::new(version);
        let samples = multisampled(&gl);
        gl.paint("", "tint");
        for (frame, color, word) in [(1, RED, 0xff0000), (2, GREEN, 0x00ff00)] {
            unsafe {
                gl.bind_framebuffer(glow::FRAMEBUFFER, Some(samples));
                gl.fill(BLUE);
                gl.tint(color);
                gl.draw_column(0);
                gl.draw_column(2);
                resolve(&gl, samples, gl.framebuffer);
                match version {
                    Es2 => entry!(glDiscardFramebufferEXT(u32, i32, *const u32))(
                        glow::READ_FRAMEBUFFER,
                        3,
                        POINTS.as_ptr(),
                    ),
                    Es3 => gl.invalidate_framebuffer(glow::READ_FRAMEBUFFER, &POINTS),
                }
            }
            let mut pixels = [0; 16];
            gl.context
                .present(gl.framebuffer.0.get(), &mut pixels)
                .unwrap();
            assert_eq!(pixels[..4], [word, 0xff, word, 0xff]);
            assert_eq!(costs(&gl), [frame, frame, 3 * frame, 0, 0]);
        }
    }
}

#[test]
fn a_plain_frame_drops_its_depth_and_stencil() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    unsafe { gl.invalidate_framebuffer(glow::FRAMEBUFFER, &[glow::DEPTH_STENCIL_ATTACHMENT]) };
    assert_eq!(gl.color(), RED);
    assert_eq!(costs(&gl), [1, 0, 2, 0, 0]);
}

#[test]
fn only_what_is_wholly_invalidated_and_not_redrawn_is_dropped() {
    let gl = Rig::new(Es3);
    unsafe {
        gl.fill(RED);
        gl.invalidate_framebuffer(glow::FRAMEBUFFER, &POINTS);
        gl.fill(GREEN);
        gl.invalidate_sub_framebuffer(glow::FRAMEBUFFER, &POINTS, 0, 0, 1, 1);
    }
    assert_eq!(gl.corners()[3], GREEN);
    assert_eq!(costs(&gl), [1, 0, 0, 0, 0]);
}

#[test]
fn binding_executes_nothing_and_drawing_elsewhere_does() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    let (other, _) = gl.texture_target();
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer)) };
    gl.paint("", "tint");
    gl.draw();
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(other)) };
    assert_eq!(costs(&gl)[0], 0);
    gl.fill(BLUE);
    assert_eq!(costs(&gl)[0], 1);
}

#[test]
fn a_clear_waits_while_drawing_goes_elsewhere() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    gl.texture_target();
    gl.paint("", "vec4(0, 0, 1, 1)");
    gl.draw();
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer)) };
    gl.show_texture();
    gl.draw_column(0);
    assert_eq!(gl.corners(), [BLUE, RED, BLUE, RED]);
    assert_eq!(costs(&gl)[0], 2);
}

#[test]
fn a_waiting_clear_comes_before_any_other_use_of_its_images() {
    let gl = Rig::new(Es3);
    let shared = gl.attach(glow::RGBA8, 0, &POINTS[..1]);
    let samples = multisampled(&gl);
    let third = gl.new_framebuffer();
    unsafe {
        gl.framebuffer_renderbuffer(
            glow::FRAMEBUFFER,
            POINTS[0],
            glow::RENDERBUFFER,
            Some(shared),
        )
    };
    for resolves in [false, true] {
        let bind =
            |framebuffer| unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer)) };
        bind(gl.framebuffer);
        gl.fill(RED);
        bind(samples);
        gl.fill(GREEN);
        if resolves {
            resolve(&gl, samples, third);
        } else {
            bind(third);
            gl.fill(GREEN);
        }
        bind(gl.framebuffer);
        assert_eq!(gl.color(), GREEN);
    }
}

#[test]
fn a_resolve_does_not_see_later_drawing() {
    let gl = Rig::new(Es3);
    let samples = multisampled(&gl);
    gl.fill(RED);
    resolve(&gl, samples, gl.framebuffer);
    unsafe { gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(samples)) };
    gl.fill(GREEN);
    unsafe { gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(gl.framebuffer)) };
    assert_eq!(gl.color(), RED);
}

#[test]
fn one_image_resolves_into_two_and_can_then_be_sampled() {
    let gl = Rig::new(Es3);
    let (target, _) = gl.texture_target();
    let samples = multisampled(&gl);
    gl.fill(GREEN);
    resolve(&gl, samples, target);
    resolve(&gl, samples, gl.framebuffer);
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer)) };
    assert_eq!(gl.color(), GREEN);
    gl.fill(RED);
    gl.show_texture();
    assert_eq!(gl.drawn(), GREEN);
}

#[test]
fn a_scissored_resolve_leaves_the_rest() {
    let gl = Rig::new(Es3);
    gl.fill(BLUE);
    let samples = multisampled(&gl);
    gl.fill(RED);
    unsafe {
        gl.enable(glow::SCISSOR_TEST);
        gl.scissor(0, 0, 2, 2);
        resolve(&gl, samples, gl.framebuffer);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
    }
    assert_eq!(gl.corners(), [RED, BLUE, BLUE, BLUE]);
}

#[test]
fn a_draw_sees_its_inputs_as_they_were() {
    let gl = Rig::new(Es3);
    gl.new_texture(glow::TEXTURE_2D);
    gl.upload(0, 1, &[RED]);
    gl.paint(
        "uniform sampler2D image; uniform vec4 add;",
        "texture2D(image, uv) + add",
    );
    unsafe {
        gl.draw_column(0);
        gl.tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            PixelUnpackData::Slice(Some(&GREEN)),
        );
        gl.draw_column(1);
        gl.uniform_4_f32(gl.at("add").as_ref(), 1.0, 0.0, 1.0, 0.0);
        gl.draw_column(2);
        gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, 0, &[0; 32]);
        gl.draw_column(3);
    }
    assert_eq!(gl.pixels(), [[RED, GREEN, WHITE, CLEAR]; 4]);
    assert_eq!(costs(&gl)[0], 1);
}

#[test]
fn rendering_to_a_texture_and_sampling_it_copies_nothing() {
    let gl = Rig::new(Es3);
    let (target, _) = gl.texture_target();
    let show = gl.show_texture();
    for color in [RED, GREEN, BLUE] {
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(target));
            gl.fill(color);
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
            gl.use_program(Some(show));
        }
        assert_eq!(gl.drawn(), color);
    }
    assert_eq!(costs(&gl), [6, 0, 0, 0, 0]);
}

#[test]
fn a_feedback_loop_reads_what_was_there_before_the_draw() {
    let gl = Rig::new(Es3);
    gl.texture_target();
    gl.fill(RED);
    gl.paint("uniform sampler2D image;", "texture2D(image, uv).brga");
    gl.draw();
    assert_eq!(gl.drawn(), BLUE);
}

#[test]
fn changing_a_target_comes_after_the_drawing_to_it() {
    let gl = Rig::new(Es3);
    gl.texture_target();
    unsafe {
        gl.fill(RED);
        gl.tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            PixelUnpackData::Slice(Some(&GREEN)),
        );
        assert_eq!(gl.corners(), [GREEN, RED, RED, RED]);
        gl.fill(RED);
        gl.upload(0, SIDE, &[BLUE; 16]);
        assert_eq!(gl.color(), BLUE);
        gl.fill(GREEN);
        gl.generate_mipmap(glow::TEXTURE_2D);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_BASE_LEVEL, 2);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(gl.framebuffer));
    }
    gl.show_texture();
    assert_eq!(gl.drawn(), GREEN);
}

#[test]
fn draws_do_not_allocate_once_warm() {
    let gl = Rig::new(Es3);
    gl.new_texture(glow::TEXTURE_2D);
    gl.upload(0, 1, &[RED]);
    gl.paint("uniform sampler2D image;", "texture2D(image, uv) + tint");
    let (z, tints, indices) = (gl.at("z"), [GREEN; 4], [0u8, 1, 2, 3]);
    unsafe {
        gl.bind_buffer(glow::ARRAY_BUFFER, None);
        entry!(glVertexAttribPointer(u32, i32, u32, u8, i32, *const Pixel))(
            1,
            4,
            glow::UNSIGNED_BYTE,
            1,
            0,
            tints.as_ptr(),
        );
        gl.enable_vertex_attrib_array(1);
        let draw_elements = entry!(glDrawElements(u32, i32, u32, *const u8));
        let frame = || {
            let before = allocations();
            gl.fill(BLUE);
            gl.buffer_sub_data_u8_slice(glow::COPY_WRITE_BUFFER, 0, bytemuck::cast_slice(&QUAD));
            for _ in 0..20 {
                gl.uniform_1_f32(z.as_ref(), 0.5);
                draw_elements(
                    glow::TRIANGLE_STRIP,
                    4,
                    glow::UNSIGNED_BYTE,
                    indices.as_ptr(),
                );
            }
            let made = allocations() - before;
            assert_eq!(gl.color(), [255, 255, 0, 255]);
            made
        };
        gl.bind_buffer(glow::COPY_WRITE_BUFFER, Some(gl.quad));
        frame();
        assert_eq!(frame(), 0);
    }
}

#[test]
fn an_endless_loop_that_is_captured_fails_its_own_draw_and_writes_nothing() {
    let gl = Rig::new(Es3);
    let program = gl.program(
        "#version 300 es\nuniform float limit; out float x;
         void main() { x = float(gl_VertexID); while (x >= limit) x += 1.0; }",
        "#version 300 es\nvoid main() {}",
    );
    unsafe {
        gl.transform_feedback_varyings(program, &["x"], glow::INTERLEAVED_ATTRIBS);
        gl.link_program(program);
        let buffer = crate::feedback::bind_output(&gl, 0, 1);
        gl.begin_transform_feedback(glow::POINTS);
        refused!(
            gl,
            INVALID_OPERATION,
            "endless loop",
            gl.draw_arrays(glow::POINTS, 0, 1)
        );
        gl.end_transform_feedback();
        assert_eq!(crate::feedback::contents::<u32, _>(&gl, buffer), [u32::MAX]);
    }
}

#[test]
fn an_endless_loop_is_an_error_and_not_a_hang() {
    let gl = Rig::new(Es3);
    gl.paint3(
        "uniform float limit;
         float spin() { float x = uv.x; while (x >= limit) x += 1.0; return x; }",
        "vec4(spin())",
    );
    gl.draw();
    assert_eq!(gl.context.take_drawing_failure(), None);
    refused!(gl, INVALID_OPERATION, "endless loop", unsafe {
        gl.finish()
    });
    let (code, reason) = gl.context.take_drawing_failure().unwrap();
    assert!(code == glow::INVALID_OPERATION && reason.contains("endless loop"));
    assert_eq!(gl.context.take_drawing_failure(), None);
    gl.fill(GREEN);
    assert_eq!(gl.color(), GREEN);
}
