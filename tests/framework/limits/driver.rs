//! Raw calls to the software driver.

use glow::{INVALID_ENUM, INVALID_OPERATION, INVALID_VALUE, OUT_OF_MEMORY, RGBA8};

use super::*;

/// The driver's message for calls that must raise `expected`.
fn raising(context: &GlkContext, expected: u32, calls: impl Fn(&glow::Context)) -> Result {
    context.make_current()?;
    let gl = context.gl();
    unsafe { gl.enable(glow::DEBUG_OUTPUT) };
    calls(gl);
    assert_eq!(unsafe { gl.get_error() }, expected);
    let messages = unsafe { gl.get_debug_message_log(1) };
    Err(Error::other(format_args!("{messages:?}")))
}

fn texture(gl: &glow::Context, target: u32, [width, height, depth]: [i32; 3], format: u32) {
    unsafe {
        gl.bind_texture(target, gl.create_texture().ok());
        match depth {
            1 => gl.tex_storage_2d(target, 1, format, width, height),
            _ => gl.tex_storage_3d(target, 1, format, width, height, depth),
        }
    }
}

fn renderbuffer(gl: &glow::Context, samples: i32, side: i32) {
    unsafe {
        gl.bind_renderbuffer(glow::RENDERBUFFER, gl.create_renderbuffer().ok());
        gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, samples, RGBA8, side, side);
    }
}

const APPLICATION: u32 = glow::DEBUG_SOURCE_APPLICATION;

/// No context can be made, so this runs a whole program.
#[test]
#[ignore = "needs Linux's prlimit"]
fn threads() {
    let ball = glkit_examples::example("ball");
    // The second is within the limit, but there is no room for the stacks.
    for (count, words) in [("257", "from 1 to 256"), ("256", "could not start 256")] {
        let ended = capped(ball.get_program(), MEMORY_MEBIBYTES)
            .args(["--headless", "--backend", "software"])
            .env("GLKIT_THREADS", count)
            .output()
            .expect("prlimit runs");
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(
            ended.status.code() == Some(1) && said.contains(words),
            "{said}"
        );
    }
}

refusals! {
    texture_side: "8192" => |context| {
        raising(context, INVALID_VALUE, |gl| texture(gl, glow::TEXTURE_2D, [8193, 1, 1], RGBA8))
    },
    volume_side: "2048" => |context| {
        raising(context, INVALID_VALUE, |gl| texture(gl, glow::TEXTURE_3D, [2049, 1, 2], RGBA8))
    },
    array_layers: "2048" => |context| {
        raising(context, INVALID_VALUE, |gl| texture(gl, glow::TEXTURE_2D_ARRAY, [1, 1, 2049], RGBA8))
    },
    renderbuffer_side: "8192" => |context| raising(context, INVALID_VALUE, |gl| renderbuffer(gl, 0, 8193)),
    samples: "4" => |context| raising(context, INVALID_OPERATION, |gl| renderbuffer(gl, 5, 1)),
    cube_map_side: "8192" => |context| {
        raising(context, INVALID_VALUE, |gl| texture(gl, glow::TEXTURE_CUBE_MAP, [8193, 8193, 1], RGBA8))
    },
    color_attachments: "4" => |context| {
        raising(context, INVALID_OPERATION, |gl| unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT4, glow::RENDERBUFFER, None);
        })
    },
    draw_buffers: "4" => |context| raising(context, INVALID_VALUE, |gl| unsafe { gl.draw_buffers(&[glow::NONE; 5]) }),
    texture_units: "32" => |context| {
        raising(context, INVALID_ENUM, |gl| unsafe { gl.active_texture(glow::TEXTURE0 + 32) })
    },
    uniform_buffer_bindings: "24" => |context| {
        raising(context, INVALID_VALUE, |gl| unsafe { gl.bind_buffer_base(glow::UNIFORM_BUFFER, 24, None) })
    },
    debug_message: "4096" => |context| {
        raising(context, INVALID_VALUE, |gl| unsafe {
            let (kind, severity) = (glow::DEBUG_TYPE_OTHER, glow::DEBUG_SEVERITY_HIGH);
            gl.debug_message_insert(APPLICATION, kind, 0, severity, "a".repeat(4096));
        })
    },
    label: "256" => |context| {
        raising(context, INVALID_VALUE, |gl| unsafe {
            let buffer = gl.create_buffer().unwrap();
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer));
            gl.object_label(glow::BUFFER, buffer.0.get(), Some("a".repeat(256)));
        })
    },
    debug_groups: "64" => |context| {
        context.make_current()?;
        (1..64).for_each(|id| unsafe { context.gl().push_debug_group(APPLICATION, id, "") });
        raising(context, glow::STACK_OVERFLOW, |gl| unsafe { gl.push_debug_group(APPLICATION, 64, "") })
    },
    vertices_in_a_draw: "268435456" => |context| {
        let program = Program::new(context, "void main() { gl_Position = vec4(0); }", "void main() {}")?;
        view(context, 1, 1).display(&mut |_: &mut Frame| {
            raising(context, OUT_OF_MEMORY, |gl| unsafe {
                gl.use_program(Some(program.raw()));
                gl.draw_arrays_instanced(glow::POINTS, 0, 1 << 15, 1 << 14);
            })
        })
    },
    memory_for_a_texture: "memory" => |context| {
        raising(context, OUT_OF_MEMORY, |gl| texture(gl, glow::TEXTURE_2D, [8192, 8192, 1], glow::RGBA32F))
    },
    object_size: "at most 2147483647" => |context| {
        raising(context, OUT_OF_MEMORY, |gl| texture(gl, glow::TEXTURE_3D, [2048; 3], glow::RGBA32F))
    },
    memory_for_a_renderbuffer: "memory" => |context| {
        raising(context, OUT_OF_MEMORY, |gl| renderbuffer(gl, 4, 8192))
    },
    memory_for_a_buffer: "memory" => |context| {
        raising(context, OUT_OF_MEMORY, |gl| unsafe {
            gl.bind_buffer(glow::ARRAY_BUFFER, gl.create_buffer().ok());
            gl.buffer_data_size(glow::ARRAY_BUFFER, 1 << 30, glow::STATIC_DRAW);
        })
    },
}
