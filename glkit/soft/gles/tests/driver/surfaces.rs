//! The default framebuffer.

use glkit_gles::{Surface, SurfaceColor, SurfaceFormat};
use glow::{BACK, FRAMEBUFFER};

use crate::rig::*;

fn surface(multisampled: bool) -> Surface {
    let format = SurfaceFormat {
        color: SurfaceColor::Rgba8,
        depth_bits: 24,
        stencil: true,
        multisampled,
    };
    Surface::new(format, SIDE as u32, SIDE as u32).unwrap()
}

fn rig_on(draw: &Surface, read: &Surface) -> Rig {
    let gl = Rig::new(Es3);
    gl.context.set_surfaces(Some((draw, read)));
    unsafe { gl.bind_framebuffer(FRAMEBUFFER, None) };
    gl
}

#[test]
fn a_surface_describes_itself_and_sets_the_first_viewport() {
    let format = SurfaceFormat {
        color: SurfaceColor::Rgb565,
        depth_bits: 16,
        stencil: true,
        multisampled: false,
    };
    let wide = Surface::new(format, 9, 5).unwrap();
    let gl = rig_on(&wide, &wide);
    unsafe {
        let names = [
            glow::GREEN_BITS,
            glow::DEPTH_BITS,
            glow::STENCIL_BITS,
            glow::READ_BUFFER,
        ];
        assert_eq!(
            names.map(|name| gl.get_parameter_i32(name)),
            [6, 16, 8, BACK as i32]
        );
        let kind = glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE;
        assert_eq!(
            gl.get_framebuffer_attachment_parameter_i32(FRAMEBUFFER, BACK, kind) as u32,
            glow::FRAMEBUFFER_DEFAULT
        );
        let other = surface(false);
        gl.context.set_surfaces(Some((&other, &other)));
        let mut viewport = [0; 4];
        gl.get_parameter_i32_slice(glow::VIEWPORT, &mut viewport);
        assert_eq!(viewport, [0, 0, 9, 5]);
        gl.context.set_surfaces(None);
        assert_eq!(
            gl.check_framebuffer_status(FRAMEBUFFER),
            glow::FRAMEBUFFER_UNDEFINED
        );
    }
    let error = Surface::new(format, 9000, 1).unwrap_err();
    assert!(error.to_string().contains("not 9000x1"), "{error}");
}

#[test]
fn contents_pass_from_one_context_to_the_next() {
    let shared = surface(false);
    let first = rig_on(&shared, &shared);
    first.fill(RED);
    let second = Rig::new(Es2);
    refused!(
        second,
        INVALID_OPERATION,
        "another context has",
        second.context.set_surfaces(Some((&shared, &shared)))
    );
    drop(first);
    second.context.set_surfaces(Some((&shared, &shared)));
    unsafe { second.bind_framebuffer(FRAMEBUFFER, None) };
    assert_eq!(second.color(), RED);
}

#[test]
fn drawing_and_reading_may_use_different_surfaces() {
    let [a, b] = [false; 2].map(surface);
    let gl = rig_on(&a, &b);
    gl.fill(GREEN);
    assert_eq!(gl.color(), CLEAR);
    gl.context.set_surfaces(Some((&b, &a)));
    assert_eq!(gl.color(), GREEN);
}

#[test]
fn a_multisampled_surface_resolves_when_read_and_inside_the_pass_when_swapped() {
    let samples = surface(true);
    let gl = rig_on(&samples, &samples);
    gl.fill(GREEN);
    assert_eq!([gl.color(), gl.color()], [GREEN; 2]);
    let before = gl.context.statistics().unwrap();
    gl.fill(BLUE);
    let mut pixels = [0; 16];
    gl.context.present_surface(&mut pixels, false).unwrap();
    assert_eq!(pixels, [0xff; 16]);
    let after = gl.context.statistics().unwrap();
    assert_eq!(
        [
            after.blits,
            after.tile_resolves,
            after.discarded_attachments
        ],
        [before.blits, before.tile_resolves + 1, 3]
    );
}

#[test]
fn a_swap_after_a_resolve_elsewhere_still_shows_the_frame() {
    let samples = surface(true);
    let gl = rig_on(&samples, &samples);
    gl.fill(RED);
    unsafe {
        gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(gl.framebuffer));
        gl.blit_framebuffer(
            0,
            0,
            4,
            4,
            0,
            0,
            4,
            4,
            glow::COLOR_BUFFER_BIT,
            glow::NEAREST,
        );
    }
    let mut pixels = [0; 16];
    gl.context.present_surface(&mut pixels, false).unwrap();
    assert_eq!(pixels, [0xff0000; 16]);
}
