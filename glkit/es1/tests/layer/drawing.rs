//! Exact pixels from vertices, lighting, points, lines and the operations on fragments.

use glkit_gles::{SurfaceColor, SurfaceFormat, Version};

use crate::rig::{RGBA8, Rig, fill, gl, on_both, pixel};

const WHITE: [u8; 4] = [255; 4];
const NOTHING: [u8; 4] = [0; 4];

fn draw(mode: u32, corners: &[[f32; 2]]) {
    gl! {
        glVertexPointer(2, gl::FLOAT, 0, corners.as_ptr().cast());
        glEnableClientState(gl::VERTEX_ARRAY);
        glDrawArrays(mode, 0, corners.len() as i32);
    }
}

fn row(y: i32, channel: usize) -> [u8; 8] {
    std::array::from_fn(|x| pixel(x as i32, y)[channel])
}

#[test]
fn flat_shading_takes_each_primitives_last_color() {
    on_both(|_| {
        let colors: [[u8; 4]; 4] = [[1; 4], [2; 4], [3; 4], [4; 4]];
        gl! {
            glShadeModel(gl::FLAT);
            glEnable(gl::CULL_FACE);
            glColorPointer(4, gl::UNSIGNED_BYTE, 0, colors.as_ptr().cast());
            glEnableClientState(gl::COLOR_ARRAY);
        }
        assert_eq!([fill(), pixel(7, 7)], [[3; 4], [4; 4]]);
        draw(
            gl::LINE_LOOP,
            &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
        );
        assert_eq!([pixel(4, 0), pixel(0, 4)], [[2; 4], [1; 4]]);
    });
}

#[test]
fn normals_keep_their_length_unless_asked() {
    on_both(|_| {
        gl! {
            glEnable(gl::LIGHTING);
            glEnable(gl::LIGHT0);
            glNormal3f(0.0, 0.0, 0.5);
            glScalef(2.0, 2.0, 2.0);
        }
        // 0.2 * 0.2 of ambient light, and 0.8 of the normal's length.
        assert_eq!(fill(), [61, 61, 61, 255]);
        gl!(glEnable(gl::RESCALE_NORMAL));
        assert_eq!(fill()[0], 112);
        gl!(glEnable(gl::NORMALIZE));
        assert_eq!(fill()[0], 214);
        gl!(glFrontFace(gl::CW); glLightModelf(gl::LIGHT_MODEL_TWO_SIDE, 1.0));
        assert_eq!(fill()[0], 10);
    });
}

#[test]
fn eight_spots_add_up_with_every_plane_on() {
    on_both(|_| {
        gl!(glEnable(gl::LIGHTING); glMaterialfv(gl::FRONT_AND_BACK, gl::SPECULAR, [1.0; 4].as_ptr()));
        for light in gl::LIGHT0..=gl::LIGHT7 {
            gl! {
                glEnable(light);
                glLightfv(light, gl::POSITION, [0.0, 0.0, 1000.0, 1.0].as_ptr());
                glLightfv(light, gl::DIFFUSE, [0.0; 4].as_ptr());
                glLightfv(light, gl::SPECULAR, [0.1; 4].as_ptr());
                glLightf(light, gl::SPOT_CUTOFF, 10.0);
            }
        }
        (gl::CLIP_PLANE0..=gl::CLIP_PLANE5).for_each(|plane| gl!(glEnable(plane)));
        gl!(glClipPlanef(
            gl::CLIP_PLANE5,
            [-1.0, 0.0, 0.0, -0.5].as_ptr()
        ));
        fill();
        assert_eq!(row(0, 0), [214, 214, 0, 0, 0, 0, 0, 0]);
    });
}

#[test]
fn fog_changes_color_and_not_alpha() {
    on_both(|_| {
        gl!(glEnable(gl::FOG); glTranslatef(0.0, 0.0, -0.75); glFogf(gl::FOG_DENSITY, 2.0));
        for (mode, level) in [(gl::LINEAR, 64), (gl::EXP, 57), (gl::EXP2, 27)] {
            gl!(glFogf(gl::FOG_MODE, mode as f32));
            assert_eq!(fill(), [level, level, level, 255]);
        }
    });
}

#[test]
fn the_alpha_test_compares_bytes() {
    on_both(|_| {
        gl!(glEnable(gl::ALPHA_TEST));
        for function in gl::NEVER..=gl::ALWAYS {
            // The low bits of the enum say whether less, equal and greater pass.
            for (bit, alpha) in [101, 102, 103].into_iter().enumerate() {
                gl!(glClear(gl::COLOR_BUFFER_BIT); glAlphaFunc(function, 0.401); glColor4ub(1, 0, 0, alpha));
                assert_eq!(u32::from(fill()[0]), function >> bit & 1, "{function:#x}");
            }
        }
    });
}

#[test]
fn points_are_attenuated_rounded_and_smoothed() {
    on_both(|_| {
        gl! {
            glPointSize(8.6);
            glTranslatef(0.0, 0.0, -1.0);
            glPointParameterfv(gl::POINT_DISTANCE_ATTENUATION, [1.0, 1.0, 2.0].as_ptr());
        }
        draw(gl::POINTS, &[[0.0, 0.0]]);
        assert_eq!(row(2, 3), [0, 0, 255, 255, 255, 255, 0, 0]);
        gl!(glClear(gl::COLOR_BUFFER_BIT); glEnable(gl::POINT_SMOOTH));
        draw(gl::POINTS, &[[0.0, 0.0]]);
        // A disc 4.3 across covers 14.5 pixels.
        let covered: u32 = (0..8).flat_map(|y| row(y, 3)).map(u32::from).sum();
        assert_eq!(
            (covered / 255, pixel(3, 3), pixel(1, 1)),
            (14, WHITE, NOTHING)
        );
    });
}

#[test]
fn a_smooth_line_shares_its_alpha_between_pixels() {
    on_both(|_| {
        gl!(glEnable(gl::LINE_SMOOTH));
        draw(gl::LINES, &[[0.0625, -1.0], [0.0625, 1.0]]);
        assert_eq!(row(4, 3), [0, 0, 0, 64, 191, 0, 0, 0]);
        let mut width = 0.0;
        gl!(glGetFloatv(gl::LINE_WIDTH, &raw mut width));
        assert_eq!(width, 1.0);
    });
}

#[test]
fn multisampling_fades_small_points_and_can_set_alpha_to_one() {
    let _rig = Rig::new(
        Version::Es3,
        SurfaceFormat {
            multisampled: true,
            ..RGBA8
        },
        8,
    );
    gl!(glPointSize(2.0); glPointParameterf(gl::POINT_FADE_THRESHOLD_SIZE, 4.0));
    draw(gl::POINTS, &[[0.0, 0.0]]);
    assert_eq!(pixel(3, 3), [255, 255, 255, 64]);
    gl!(glEnable(gl::SAMPLE_ALPHA_TO_ONE); glColor4ub(9, 9, 9, 9));
    assert_eq!(fill(), [9, 9, 9, 255]);
}

#[test]
fn every_logic_operation_works_on_bits() {
    const S: u8 = 0b1100_1010;
    const D: u8 = 0b1010_0110;
    let results = [
        0,
        S & D,
        S & !D,
        S,
        !S & D,
        D,
        S ^ D,
        S | D,
        !(S | D),
        !(S ^ D),
        !D,
        S | !D,
        !S,
        !S | D,
        !(S & D),
        255,
    ];
    on_both(|_| {
        let before = f32::from(D) / 255.0;
        gl! {
            glClearColor(before, before, before, before);
            glColor4ub(S, S, S, S);
            glEnable(gl::COLOR_LOGIC_OP);
            glEnable(gl::BLEND);
            glBlendFunc(gl::ZERO, gl::ZERO);
        }
        for (operation, result) in (gl::CLEAR..).zip(results) {
            gl!(glClear(gl::COLOR_BUFFER_BIT); glLogicOp(operation));
            assert_eq!([fill(), pixel(7, 7)], [[result; 4]; 2], "{operation:#x}");
        }
        gl!(glDisable(gl::COLOR_LOGIC_OP));
        assert_eq!(fill(), NOTHING, "the blending is as it was");
    });
}

#[test]
fn a_logic_operation_sees_the_same_draws_earlier_primitives() {
    for (color, multisampled) in [(SurfaceColor::Rgb565, false), (SurfaceColor::Rgb8, true)] {
        let _rig = Rig::new(
            Version::Es3,
            SurfaceFormat {
                color,
                multisampled,
                ..RGBA8
            },
            8,
        );
        gl!(glEnable(gl::COLOR_LOGIC_OP); glLogicOp(gl::XOR); glColor4ub(255, 0, 255, 0));
        for (triangles, level) in [(64, 0), (3, 255), (126, 0)] {
            // The 126 go in 63 pairs, and both of a pair see the same copy.
            draw(
                gl::TRIANGLES,
                &[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]].repeat(triangles),
            );
            assert_eq!(pixel(2, 2), [level, 0, level, 255]);
        }
    }
}

#[test]
fn indices_in_a_buffer_reach_arrays_in_memory_and_in_buffers() {
    on_both(|_| {
        let corners: [i16; 10] = [0, 0, 0, 0, -1, -1, 3, -1, -1, 3];
        let colors: [[u8; 4]; 5] = [NOTHING, NOTHING, [7; 4], [7; 4], [7; 4]];
        gl! {
            glColorPointer(4, gl::UNSIGNED_BYTE, 0, colors.as_ptr().cast());
            glBindBuffer(gl::ARRAY_BUFFER, 1);
            glBufferData(gl::ARRAY_BUFFER, 20, corners.as_ptr().cast(), gl::STATIC_DRAW);
            glVertexPointer(2, gl::SHORT, 0, std::ptr::null());
            glBindBuffer(gl::ELEMENT_ARRAY_BUFFER, 2);
            glBufferData(gl::ELEMENT_ARRAY_BUFFER, 4, [0u8, 2, 3, 4].as_ptr().cast(), gl::STATIC_DRAW);
            glEnableClientState(gl::VERTEX_ARRAY);
            glEnableClientState(gl::COLOR_ARRAY);
            glDrawElements(gl::TRIANGLES, 3, gl::UNSIGNED_BYTE, std::ptr::without_provenance(1));
        }
        assert_eq!(pixel(7, 7), [7; 4]);
        gl!(glDrawElements(
            gl::TRIANGLES,
            6,
            gl::UNSIGNED_BYTE,
            std::ptr::null()
        ));
        assert_eq!(gl!(glGetError()), gl::INVALID_OPERATION);
    });
}

#[test]
fn colors_are_clamped_before_they_are_used() {
    on_both(|_| {
        gl! {
            glEnable(gl::FOG);
            glFogx(gl::FOG_MODE, gl::LINEAR as i32);
            glFogfv(gl::FOG_COLOR, [0.0, 0.0, 3.0, 0.0].as_ptr());
            glTranslatef(0.0, 0.0, -0.2);
            glColor4f(3.0, 0.0, -3.0, 1.0);
        }
        assert_eq!(fill(), [204, 0, 51, 255]);
        gl!(glEnable(gl::LIGHTING); glMaterialfv(gl::FRONT_AND_BACK, gl::EMISSION, [3.0; 4].as_ptr()));
        assert_eq!(fill(), [204, 204, 255, 255]);
    });
}

#[test]
fn the_sizes_in_an_array_are_attenuated_by_distance_and_clamped() {
    on_both(|_| {
        let sizes = [3f32, 99.0];
        gl! {
            glPointSizePointerOES(gl::FLOAT, 0, sizes.as_ptr().cast());
            glEnableClientState(gl::POINT_SIZE_ARRAY_OES);
            glPointParameterfv(gl::POINT_DISTANCE_ATTENUATION, [0.0, 0.0, 9.0].as_ptr());
            glPointParameterf(gl::POINT_SIZE_MAX, 4.0);
        }
        draw(gl::POINTS, &[[-0.5, 0.0], [0.5, 0.0]]);
        assert_eq!(row(4, 0), [0, 255, 255, 0, 255, 255, 255, 255]);
    });
}

#[test]
fn a_point_is_clipped_with_its_centre() {
    on_both(|_| {
        gl!(glPointSize(4.0));
        draw(gl::POINTS, &[[-1.1, 0.0], [0.99, 0.0]]);
        assert_eq!(row(4, 0), [0, 0, 0, 0, 0, 0, 255, 255]);
    });
}
