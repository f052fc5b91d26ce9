//! Contexts that change each other's objects.

use glkit_gles::Context;
use glow::*;

use crate::rig::*;

#[rustfmt::skip]
const FORMATS: [[u32; 3]; 7] = [
    [RGBA8, RGBA, UNSIGNED_BYTE], [RGB565, RGB, UNSIGNED_BYTE], [RGBA32F, RGBA, FLOAT],
    [RGB16F, RGB, FLOAT], [R8_SNORM, glow::RED, BYTE], [DEPTH_COMPONENT32F, DEPTH_COMPONENT, FLOAT],
    [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8],
];

/// Runs commands on another thread, in a context of the same group.
fn elsewhere(gl: &Rig, commands: impl FnOnce(&Rig) + Send) {
    let context = gl.context.new_sharing().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| commands(&Rig::with_context(context)));
    });
}

#[test]
fn a_draw_sees_what_another_context_uploaded() {
    let gl = Rig::new(Es3);
    let texture = gl.new_texture(TEXTURE_2D);
    gl.show_texture();
    assert_eq!(gl.drawn(), BLACK);
    for color in [[1, 2, 3, 4], WHITE] {
        elsewhere(&gl, |gl| unsafe {
            gl.bind_texture(TEXTURE_2D, Some(texture));
            gl.upload(0, 1, &[color]);
        });
        assert_eq!(gl.drawn(), color);
    }
}

#[test]
fn a_pending_target_may_be_deleted() {
    let gl = Rig::new(Es3);
    let (_, texture) = gl.texture_target();
    gl.fill(WHITE);
    elsewhere(&gl, |gl| unsafe { gl.delete_texture(texture) });
    assert_eq!(gl.color(), WHITE);
}

#[test]
fn a_pending_target_that_no_longer_suits_is_left_alone() {
    for formats in &FORMATS[4..6] {
        let gl = Rig::new(Es3);
        let (_, texture) = gl.texture_target();
        gl.fill(WHITE);
        elsewhere(&gl, |gl| unsafe {
            gl.bind_texture(TEXTURE_2D, Some(texture));
            gl.upload_as(TEXTURE_2D, 0, 9, *formats, &[]);
        });
        unsafe {
            gl.flush();
            assert_eq!(
                gl.check_framebuffer_status(FRAMEBUFFER),
                FRAMEBUFFER_INCOMPLETE_ATTACHMENT
            );
            gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
        }
        gl.assert_lookup("2D", "texture(image, uv).rrrr", [0.0; 4]);
    }
}

/// Draws to, resolves, samples and redefines the same few names as every other caller.
fn meddle(context: Context, mut seed: u64) {
    let gl = Rig::with_context(context);
    gl.show_texture();
    let framebuffers = [gl.new_framebuffer(), gl.new_framebuffer()];
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % limit
    };
    let zeros = vec![0; 70 * 70 * 16];
    for _ in 0..20_000 {
        let name = (100 + below(2) as u32).try_into().unwrap();
        let (texture, renderbuffer) = (NativeTexture(name), NativeRenderbuffer(name));
        let formats = FORMATS[below(FORMATS.len()) * below(2)];
        let side = [8, 8, 8, 0, 3, 70][below(6)];
        let point = [COLOR_ATTACHMENT0, DEPTH_STENCIL_ATTACHMENT][below(5) / 4];
        let target = [DRAW_FRAMEBUFFER, READ_FRAMEBUFFER, FRAMEBUFFER][below(3)];
        unsafe {
            gl.bind_texture(TEXTURE_2D, Some(texture));
            gl.bind_renderbuffer(RENDERBUFFER, Some(renderbuffer));
            match below(20) {
                0 | 1 => gl.upload_as(TEXTURE_2D, 0, side, formats, &zeros),
                2 => gl.renderbuffer_storage_multisample(
                    RENDERBUFFER,
                    4 * below(2) as i32,
                    formats[0],
                    side,
                    side,
                ),
                3 => gl.generate_mipmap(TEXTURE_2D),
                4 if below(8) == 0 => gl.tex_storage_2d(TEXTURE_2D, 1, formats[0], side, side),
                5 if below(2) == 0 => gl.delete_texture(texture),
                5 => gl.delete_renderbuffer(renderbuffer),
                6 => gl.framebuffer_texture_2d(target, point, TEXTURE_2D, Some(texture), 0),
                7 => gl.framebuffer_renderbuffer(target, point, RENDERBUFFER, Some(renderbuffer)),
                8 | 9 => gl.framebuffer_renderbuffer(
                    target,
                    DEPTH_STENCIL_ATTACHMENT,
                    RENDERBUFFER,
                    None,
                ),
                10 => gl.bind_framebuffer(target, Some(framebuffers[below(2)])),
                11 | 12 => {
                    gl.blit_framebuffer(0, 0, 70, 70, 0, 0, 70, 70, COLOR_BUFFER_BIT, NEAREST)
                }
                13 => gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 0, 0, 3, 3),
                14 => gl.fill(WHITE),
                15 => std::thread::yield_now(),
                _ => gl.draw(),
            }
            gl.get_error();
        }
        // Refusals are warnings; only the driver's own faults are errors.
        for (level, line) in take_log() {
            assert_eq!(level, log::Level::Warn, "{line}");
        }
    }
    assert!(
        gl.context.statistics().unwrap().passes > 50,
        "too little was drawn"
    );
}

#[test]
fn two_threads_meddling_never_cause_a_fault() {
    let gl = Rig::new(Es3);
    std::thread::scope(|scope| {
        for seed in [1, 2] {
            let context = gl.context.new_sharing().unwrap();
            scope.spawn(move || meddle(context, seed));
        }
    });
}
