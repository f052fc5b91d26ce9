//! Exact pixels from textures and their environments.

use crate::rig::{fill, gl, on_both, pixel, texel};

fn environment(name: u32, value: u32) {
    gl!(glTexEnvi(gl::TEXTURE_ENV, name, value as i32));
}

fn filter(minifying: u32) {
    gl! {
        glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, minifying as i32);
        glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::NEAREST as i32);
    }
}

/// A square of luminance.
fn image(side: i32, bytes: &[u8]) {
    let format = gl::LUMINANCE;
    gl! {
        glPixelStorei(gl::UNPACK_ALIGNMENT, 1);
        glTexImage2D(gl::TEXTURE_2D, 0, format as i32, side, side, 0, format, gl::UNSIGNED_BYTE, bytes.as_ptr().cast());
        glEnable(gl::TEXTURE_2D);
    }
}

#[test]
fn each_mode_treats_each_format_as_the_tables_say() {
    on_both(|_| {
        gl!(glColor4ub(100, 100, 100, 200); glTexEnvfv(gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR, [1.0; 4].as_ptr()));
        for (mode, format, [color, alpha]) in [
            (gl::REPLACE, gl::ALPHA, [100, 51]),
            (gl::REPLACE, gl::LUMINANCE, [51, 200]),
            (gl::MODULATE, gl::LUMINANCE_ALPHA, [20, 40]),
            (gl::DECAL, gl::RGBA, [90, 200]),
            (gl::BLEND, gl::RGB, [131, 200]),
            (gl::BLEND, gl::ALPHA, [100, 40]),
            (gl::ADD, gl::RGBA, [151, 40]),
            (gl::COMBINE, gl::ALPHA, [0, 40]),
        ] {
            texel(format, &[51; 4]);
            environment(gl::TEXTURE_ENV_MODE, mode);
            assert_eq!(
                fill(),
                [color, color, color, alpha],
                "{mode:#x} {format:#x}"
            );
        }
    });
}

#[test]
fn the_second_unit_combines_the_first_with_the_primary_color() {
    on_both(|_| {
        texel(gl::RGB, &[200, 150, 100]);
        environment(gl::TEXTURE_ENV_MODE, gl::REPLACE);
        gl!(glColor4ub(255, 0, 0, 60); glActiveTexture(gl::TEXTURE1));
        environment(gl::TEXTURE_ENV_MODE, gl::COMBINE);
        environment(gl::SRC0_RGB, gl::PRIMARY_COLOR);
        environment(gl::ALPHA_SCALE, 2);
        gl!(glEnable(gl::TEXTURE_2D));
        for (operation, expected) in [
            (gl::SUBTRACT, [55, 0, 0, 120]),
            (gl::DOT3_RGBA, [155, 155, 155, 255]),
        ] {
            environment(gl::COMBINE_RGB, operation);
            assert_eq!(fill(), expected);
        }
    });
}

#[test]
fn an_incomplete_texture_turns_its_unit_off_until_mipmaps_are_made() {
    on_both(|_| {
        image(2, &[0, 40, 80, 120]);
        assert_eq!(fill(), [255; 4]);
        gl!(glTexParameteri(gl::TEXTURE_2D, gl::GENERATE_MIPMAP, 1); glViewport(0, 0, 1, 1));
        gl!(glTexSubImage2D(
            gl::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            gl::LUMINANCE,
            gl::UNSIGNED_BYTE,
            [160u8].as_ptr().cast()
        ));
        assert_eq!(fill(), [100, 100, 100, 255]);
    });
}

#[test]
fn a_paletted_image_holds_its_levels_after_one_palette() {
    on_both(|_| {
        let mut data: Vec<u8> = (0..16u16)
            .flat_map(|entry| (entry << 12 | 0x00F5).to_ne_bytes())
            .collect();
        data.extend([0x12, 0x34, 0x90]);
        gl! {
            glCompressedTexImage2D(gl::TEXTURE_2D, -1, gl::PALETTE4_RGBA4_OES, 2, 2, 0, 35, data.as_ptr().cast());
            glEnable(gl::TEXTURE_2D);
        }
        filter(gl::NEAREST_MIPMAP_NEAREST);
        assert_eq!(
            [fill(), pixel(7, 0), pixel(7, 7)],
            [17, 34, 68].map(|red| [red, 0, 255, 85])
        );
        gl!(glViewport(0, 0, 1, 1));
        assert_eq!(fill()[0], 153);
    });
}

#[test]
fn a_sprite_starts_at_its_top_left() {
    on_both(|_| {
        image(2, &[10, 20, 30, 40]);
        filter(gl::NEAREST);
        let (middle, size) = ([0f32; 2], [8i32 << 16]);
        gl! {
            glEnable(gl::POINT_SPRITE_OES);
            glTexEnvi(gl::POINT_SPRITE_OES, gl::COORD_REPLACE_OES, 1);
            glVertexPointer(2, gl::FLOAT, 0, middle.as_ptr().cast());
            glPointSizePointerOES(gl::FIXED, 0, size.as_ptr().cast());
            glEnableClientState(gl::VERTEX_ARRAY);
            glEnableClientState(gl::POINT_SIZE_ARRAY_OES);
            glDrawArrays(gl::POINTS, 0, 1);
        }
        assert_eq!([pixel(0, 7)[0], pixel(7, 0)[0]], [10, 40]);
        assert_eq!(
            [fill()[0], pixel(0, 7)[0]],
            [10, 30],
            "triangles keep theirs"
        );
    });
}

#[test]
fn a_drawn_texture_is_cropped_and_ignores_the_transforms() {
    on_both(|_| {
        image(2, &[10, 20, 30, 40]);
        filter(gl::NEAREST);
        gl! {
            glViewport(0, 0, 1, 1);
            glScalef(0.0, 0.0, 0.0);
            glTexParameteriv(gl::TEXTURE_2D, gl::TEXTURE_CROP_RECT_OES, [2, 1, -2, 1].as_ptr());
            glDrawTexiOES(2, 3, 0, 4, 1);
        }
        assert_eq!([1, 2, 5, 6].map(|x| pixel(x, 3)[0]), [0, 40, 30, 0]);
    });
}

#[test]
fn an_etc1_block_is_decoded() {
    on_both(|_| {
        // Both halves have the same colour of four bits, and each texel adds 2.
        let block = [0x11u8, 0x22, 0x33, 0, 0, 0, 0, 0];
        gl! {
            glCompressedTexImage2D(gl::TEXTURE_2D, 0, gl::ETC1_RGB8_OES, 1, 1, 0, 8, block.as_ptr().cast());
            glEnable(gl::TEXTURE_2D);
        }
        assert_eq!(fill(), [0x13, 0x24, 0x35, 255]);
    });
}

#[test]
fn what_is_drawn_to_a_texture_can_be_sampled_and_copied() {
    on_both(|_| {
        let (target, mut framebuffer) = (gl::FRAMEBUFFER, 0);
        gl!(glBindTexture(gl::TEXTURE_2D, 1));
        texel(gl::RGBA, &[0; 4]);
        gl! {
            glGenFramebuffersOES(1, &raw mut framebuffer);
            glBindFramebufferOES(target, framebuffer);
            glFramebufferTexture2DOES(target, gl::COLOR_ATTACHMENT0, gl::TEXTURE_2D, 1, 0);
            glBindTexture(gl::TEXTURE_2D, 0);
            glColor4ub(10, 20, 30, 40);
        }
        assert_eq!(
            gl!(glCheckFramebufferStatusOES(target)),
            gl::FRAMEBUFFER_COMPLETE
        );
        fill();
        gl! {
            glCopyTexImage2D(gl::TEXTURE_2D, 0, gl::LUMINANCE_ALPHA, 0, 0, 1, 1, 0);
            glDeleteFramebuffersOES(1, &raw const framebuffer);
            glColor4f(1.0, 1.0, 1.0, 1.0);
        }
        assert_eq!(fill(), [10, 10, 10, 40]);
        gl!(glBindTexture(gl::TEXTURE_2D, 1));
        assert_eq!(fill(), [10, 20, 30, 40]);
    });
}
