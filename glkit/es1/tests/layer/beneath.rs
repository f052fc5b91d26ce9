//! Other code on the same context, between the layer's calls.

use glow::{HasContext, NativeProgram, PixelUnpackData};

use crate::rig::{beneath, fill, gl, on_both, pixel, texel};

#[test]
fn bindings_changed_beneath_do_not_reach_the_layer() {
    on_both(|_| {
        gl!(glBindTexture(gl::TEXTURE_2D, 5));
        texel(gl::RGB, &[1, 2, 3]);
        fill();
        let raw = beneath();
        // SAFETY: the context is current, and nothing is drawn.
        unsafe {
            raw.use_program(None);
            raw.bind_texture(gl::TEXTURE_2D, raw.create_texture().ok());
            raw.active_texture(gl::TEXTURE3);
            raw.bind_vertex_array(raw.create_vertex_array().ok());
            raw.bind_buffer(gl::ARRAY_BUFFER, raw.create_buffer().ok());
            raw.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, raw.create_buffer().ok());
            raw.color_mask(true, true, false, true);
        }
        texel(gl::RGB, &[4, 5, 6]);
        gl!(glDrawElements(
            gl::TRIANGLES,
            3,
            gl::UNSIGNED_BYTE,
            [0u8, 1, 2].as_ptr().cast()
        ));
        assert_eq!(pixel(0, 0), [4, 5, 3, 255]);
    });
}

#[test]
fn a_texture_made_beneath_works_until_it_is_deleted_there() {
    on_both(|rig| {
        let raw = beneath();
        // SAFETY: the context is current, and the image is one byte.
        let texture = unsafe {
            let (texture, byte) = (
                raw.create_texture().unwrap(),
                PixelUnpackData::Slice(Some(&[9])),
            );
            raw.bind_texture(gl::TEXTURE_2D, Some(texture));
            raw.tex_image_2d(
                gl::TEXTURE_2D,
                0,
                gl::ALPHA as i32,
                1,
                1,
                0,
                gl::ALPHA,
                gl::UNSIGNED_BYTE,
                byte,
            );
            texture
        };
        gl!(glBindTexture(gl::TEXTURE_2D, texture.0.get()); glEnable(gl::TEXTURE_2D));
        assert_eq!(fill(), [0, 0, 0, 9]);
        rig.group
            .describe_texture(texture.0.get(), gl::ALPHA, [1, 1]);
        assert_eq!(fill(), [255, 255, 255, 9]);
        // SAFETY: the context is current.
        unsafe { raw.delete_texture(texture) };
        assert_eq!((fill(), gl!(glIsTexture(texture.0.get()))), ([255; 4], 0));
    });
}

#[test]
fn programs_are_bounded_and_released() {
    let rig = crate::rig::Rig::new(glkit_gles::Version::Es2, crate::rig::RGBA8, 1);
    let raw = beneath();
    let programs = || {
        let names = (1..1000u32).map(|name| NativeProgram(name.try_into().unwrap()));
        // SAFETY: the context is current.
        names
            .filter(|&name| unsafe { raw.is_program(name) })
            .count()
    };
    gl!(glEnable(gl::ALPHA_TEST); glEnable(gl::FOG));
    for plane in gl::CLIP_PLANE0..=gl::CLIP_PLANE5 {
        for state in 0..24 {
            gl!(glEnable(plane); glAlphaFunc(gl::NEVER + state / 3, 0.0));
            gl!(glFogx(
                gl::FOG_MODE,
                [gl::EXP, gl::EXP2, gl::LINEAR][state as usize % 3] as i32
            ));
            fill();
        }
    }
    assert_eq!(programs(), 128);
    // SAFETY: the context is current.
    unsafe { rig.layer.release() };
    assert_eq!(programs(), 0);
    gl!(glColor4ub(1, 2, 3, 4));
    assert_eq!(fill(), [1, 2, 3, 4]);
}
