//! State, its conversions, and errors.

use std::ffi::CStr;
use std::ptr::null;

use crate::rig::{fill, gl, on_both, texel};

fn floats<const N: usize>(name: u32) -> [f32; N] {
    let mut values = [f32::NAN; 17];
    gl!(glGetFloatv(name, values.as_mut_ptr()));
    assert!(values[N].is_nan(), "{name:#x} has too many values");
    values[..N].try_into().unwrap()
}

fn integer(name: u32) -> i32 {
    let mut values = [0; 16];
    gl!(glGetIntegerv(name, values.as_mut_ptr()));
    values[0]
}

/// Each call must give this error.
macro_rules! refused {
    ($code:ident: $($name:ident $arguments:tt;)+) => {$(
        gl!($name $arguments);
        assert_eq!(gl!(glGetError()), gl::$code, stringify!($name $arguments));
    )+};
}

#[test]
fn the_initial_state_is_the_specifications() {
    on_both(|_| {
        assert_eq!(floats(gl::CURRENT_COLOR), [1.0; 4]);
        assert_eq!(floats(gl::CURRENT_NORMAL), [0.0, 0.0, 1.0]);
        assert_eq!(floats(gl::CURRENT_TEXTURE_COORDS), [0.0, 0.0, 0.0, 1.0]);
        assert_eq!(floats(gl::LIGHT_MODEL_AMBIENT), [0.2, 0.2, 0.2, 1.0]);
        assert_eq!(floats(gl::POINT_DISTANCE_ATTENUATION), [1.0, 0.0, 0.0]);
        assert_eq!(floats(gl::VIEWPORT), [0.0, 0.0, 8.0, 8.0]);
        assert_eq!(floats(gl::DEPTH_RANGE), [0.0, 1.0]);
        for (name, value) in [
            (gl::MATRIX_MODE, gl::MODELVIEW),
            (gl::SHADE_MODEL, gl::SMOOTH),
            (gl::FOG_MODE, gl::EXP),
            (gl::ALPHA_TEST_FUNC, gl::ALWAYS),
            (gl::LOGIC_OP_MODE, gl::COPY),
            (gl::BLEND_SRC, gl::ONE),
            (gl::FOG_HINT, gl::DONT_CARE),
            (gl::CLIENT_ACTIVE_TEXTURE, gl::TEXTURE0),
            (gl::NORMAL_ARRAY_TYPE, gl::FLOAT),
            (gl::VERTEX_ARRAY_SIZE, 4),
            (gl::TEXTURE_STACK_DEPTH, 1),
            (gl::MULTISAMPLE, 1),
            (gl::DITHER, 1),
            (gl::COLOR_ARRAY, 0),
            (gl::MAX_LIGHTS, 8),
            (gl::MAX_TEXTURE_UNITS, 2),
            (gl::STENCIL_BITS, 8),
        ] {
            assert_eq!(floats(name), [value as f32], "{name:#x}");
        }
    });
}

#[test]
fn answers_take_the_type_that_is_asked_for() {
    on_both(|_| {
        let (mut fixed, mut flags) = ([0; 4], [9; 4]);
        gl! {
            glColor4x(1 << 16, 1 << 15, 0, -(1 << 16));
            glPointSize(2.6);
            glGetFixedv(gl::CURRENT_COLOR, fixed.as_mut_ptr());
            glGetBooleanv(gl::CURRENT_COLOR, flags.as_mut_ptr());
        }
        assert_eq!(
            (fixed, flags),
            ([1 << 16, 1 << 15, 0, -(1 << 16)], [1, 1, 0, 1])
        );
        assert_eq!(
            [gl::CURRENT_COLOR, gl::POINT_SIZE].map(integer),
            [i32::MAX, 3]
        );
        assert_eq!(
            integer(gl::MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES),
            0x3F80_0000
        );

        // A scale is a number, but a mode is an enum.
        gl! {
            glTexEnvx(gl::TEXTURE_ENV, gl::RGB_SCALE, 2 << 16);
            glTexEnvx(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::ADD as i32);
            glGetTexEnvxv(gl::TEXTURE_ENV, gl::RGB_SCALE, &raw mut fixed[0]);
            glGetTexEnvxv(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, &raw mut fixed[1]);
            glGetTexEnviv(gl::TEXTURE_ENV, gl::OPERAND2_RGB, &raw mut fixed[2]);
        }
        assert_eq!(fixed[..3], [2 << 16, gl::ADD as i32, gl::SRC_ALPHA as i32]);
    });
}

#[test]
fn lights_and_planes_are_kept_in_eye_space() {
    on_both(|_| {
        let (mut position, mut plane) = ([0.0; 4], [0.0; 4]);
        gl! {
            glTranslatef(0.0, 0.0, -4.0);
            glLightfv(gl::LIGHT3, gl::POSITION, [1.0, 2.0, 3.0, 1.0].as_ptr());
            glClipPlanef(gl::CLIP_PLANE0, [0.0, 0.0, 1.0, 0.0].as_ptr());
            glLoadIdentity();
            glGetLightfv(gl::LIGHT3, gl::POSITION, position.as_mut_ptr());
            glGetClipPlanef(gl::CLIP_PLANE0, plane.as_mut_ptr());
        }
        assert_eq!(
            [position, plane],
            [[1.0, 2.0, -1.0, 1.0], [0.0, 0.0, 1.0, 4.0]]
        );
    });
}

#[test]
fn the_material_keeps_the_color_that_it_tracked() {
    on_both(|_| {
        let mut diffuse = [0.0; 4];
        gl! {
            glEnable(gl::COLOR_MATERIAL);
            glColor4f(0.5, 0.25, 0.0, 1.0);
            glDisable(gl::COLOR_MATERIAL);
            glColor4f(0.0, 0.0, 0.0, 0.0);
            glGetMaterialfv(gl::BACK, gl::DIFFUSE, diffuse.as_mut_ptr());
        }
        assert_eq!(diffuse, [0.5, 0.25, 0.0, 1.0]);
    });
}

#[test]
fn each_stack_has_a_bottom_and_a_top() {
    on_both(|_| {
        for (mode, depth) in [
            (gl::MODELVIEW, gl::MODELVIEW_STACK_DEPTH),
            (gl::PROJECTION, gl::PROJECTION_STACK_DEPTH),
            (gl::TEXTURE, gl::TEXTURE_STACK_DEPTH),
        ] {
            gl!(glMatrixMode(mode));
            refused!(STACK_UNDERFLOW: glPopMatrix(););
            (1..32).for_each(|_| gl!(glPushMatrix()));
            refused!(STACK_OVERFLOW: glPushMatrix(););
            assert_eq!(integer(depth), 32);
        }
        gl!(glActiveTexture(gl::TEXTURE1));
        assert_eq!(integer(gl::TEXTURE_STACK_DEPTH), 1);
    });
}

#[test]
fn the_enums_of_later_versions_are_refused() {
    on_both(|_| {
        let mut room = [0; 4];
        refused! { INVALID_ENUM:
            glEnable(gl::RASTERIZER_DISCARD);
            glEnable(gl::VERTEX_ARRAY);
            glGetIntegerv(gl::CURRENT_PROGRAM, room.as_mut_ptr());
            glGetString(gl::SHADING_LANGUAGE_VERSION);
            glBindTexture(gl::TEXTURE_CUBE_MAP, 0);
            glActiveTexture(gl::TEXTURE2);
            glBindBuffer(gl::UNIFORM_BUFFER, 0);
            glBufferData(gl::ARRAY_BUFFER, 0, null(), gl::STREAM_DRAW);
            glBlendFunc(gl::CONSTANT_COLOR, gl::ONE);
            glBlendFunc(gl::ONE, gl::DST_COLOR);
            glPixelStorei(gl::UNPACK_ROW_LENGTH, 0);
            glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MAX_LEVEL, 0);
            glBindFramebufferOES(gl::READ_FRAMEBUFFER, 0);
            glRenderbufferStorageOES(gl::RENDERBUFFER, gl::R8, 1, 1);
        }
    });
}

#[test]
fn bad_arguments_give_their_errors() {
    on_both(|_| {
        texel(gl::RGB, &[0; 3]);
        let (target, bytes) = (gl::TEXTURE_2D, c"four".as_ptr().cast());
        refused! { INVALID_ENUM:
            glLightf(gl::LIGHT0, gl::DIFFUSE, 1.0);
            glMaterialf(gl::FRONT, gl::SHININESS, 1.0);
            glTexEnvi(gl::TEXTURE_ENV, gl::COMBINE_ALPHA, gl::DOT3_RGB as i32);
            glTexEnvi(gl::TEXTURE_ENV, gl::OPERAND0_ALPHA, gl::SRC_COLOR as i32);
            glColorPointer(4, gl::SHORT, 0, null());
            glDrawArrays(7, 0, 0);
        }
        refused! { INVALID_VALUE:
            glLightf(gl::LIGHT0, gl::SPOT_CUTOFF, 91.0);
            glMaterialf(gl::FRONT_AND_BACK, gl::SHININESS, 129.0);
            glFogf(gl::FOG_DENSITY, -1.0);
            glPointSize(0.0);
            glTexEnvf(gl::TEXTURE_ENV, gl::RGB_SCALE, 3.0);
            glFrustumf(0.0, 1.0, 0.0, 1.0, 0.0, 1.0);
            glOrthox(0, 0, 0, 1, 0, 1);
            glColorPointer(3, gl::FLOAT, 0, null());
            glLoadMatrixf(null());
            glTexImage2D(target, 0, gl::RGBA8 as i32, 1, 1, 0, gl::RGBA, gl::UNSIGNED_BYTE, null());
            glTexSubImage2D(target, 0, 1, 0, 1, 1, gl::RGB, gl::UNSIGNED_BYTE, bytes);
            glCompressedTexImage2D(target, 0, gl::PALETTE4_RGB8_OES, 1, 1, 0, 4, bytes);
        }
        gl!(glEnableClientState(gl::VERTEX_ARRAY));
        refused! { INVALID_OPERATION:
            glTexImage2D(target, 0, gl::RGB as i32, 1, 1, 0, gl::RGBA, gl::UNSIGNED_BYTE, null());
            glTexSubImage2D(target, 1, 0, 0, 1, 1, gl::RGB, gl::UNSIGNED_BYTE, bytes);
            glBufferData(gl::ARRAY_BUFFER, 0, null(), gl::STATIC_DRAW);
            glDrawArrays(gl::POINTS, 1, 1);
        }
        fill();
        refused!(OUT_OF_MEMORY: glDrawArrays(gl::POINTS, 0, (1 << 22) + 1););
    });
}

#[test]
fn the_first_error_is_kept_whichever_side_finds_it() {
    on_both(|_| {
        gl!(glLineWidth(-1.0); glEnable(0));
        assert_eq!(
            [gl!(glGetError()), gl!(glGetError())],
            [gl::INVALID_VALUE, 0]
        );
        gl!(glEnable(0); glLineWidth(-1.0));
        assert_eq!(
            [gl!(glGetError()), gl!(glGetError())],
            [gl::INVALID_ENUM, 0]
        );
    });
}

#[test]
fn only_the_functions_of_es1_and_its_extensions_resolve() {
    let resolves = |name: &CStr| !glkit_es1::proc_address(name).is_null();
    assert!(
        [c"glOrthof", c"glOrthofOES", c"glFogxvOES", c"glDrawTexxOES"]
            .into_iter()
            .all(resolves)
    );
    assert!(
        ![
            c"glUseProgram",
            c"glFogfOES",
            c"glPushMatrixOES",
            c"glBindFramebuffer"
        ]
        .into_iter()
        .any(resolves)
    );
}

#[test]
fn a_loggers_panic_does_not_leave_an_entry_point() {
    /// Other tests log too, so it panics at one call alone.
    struct Panicking;
    impl log::Log for Panicking {
        fn enabled(&self, _: &log::Metadata<'_>) -> bool {
            true
        }
        fn log(&self, record: &log::Record<'_>) {
            assert!(
                !record.args().to_string().starts_with("glHint"),
                "on purpose"
            );
        }
        fn flush(&self) {}
    }
    log::set_logger(&Panicking).unwrap();
    log::set_max_level(log::LevelFilter::Warn);
    on_both(|_| {
        refused!(INVALID_ENUM: glHint(0, 0););
    });
}
