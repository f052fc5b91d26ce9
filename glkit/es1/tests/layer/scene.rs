//! One picture from a seed: a backdrop, then a draw with all of the state chosen at random.
//!
//! It avoids what the specification leaves open: antialiasing, decals without colour, and logic
//! operations on colours that may round either way. It also avoids where Mesa's ES 1.1 departs from
//! the specification, which the exact tests cover instead. Mesa does not clamp the colours of vertices
//! or of fog, or the sizes in an array. It ignores that array under attenuation, takes a point's depth
//! for its distance, gives lines and triangles the coordinates of sprites, and drops some highlights
//! when the shininess is 0.

use std::ffi::c_void;
use std::ptr::{null, without_provenance};

use crate::random::Random;
use crate::rig::gl;

pub const SIDE: i32 = 64;
const VERTICES: usize = 12;
const NEAR: f32 = 3.0;
/// From here, the distance of a point is all but its depth.
const FAR: f32 = 300.0;

impl Random {
    fn below(&mut self, end: u32) -> u32 {
        self.next() % end
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    fn float(&mut self, least: f32, most: f32) -> f32 {
        least + (most - least) * (self.next() >> 8) as f32 / (1 << 24) as f32
    }

    fn floats<const N: usize>(&mut self, least: f32, most: f32) -> [f32; N] {
        std::array::from_fn(|_| self.float(least, most))
    }

    /// Enables a capability once in so many times, and otherwise disables it.
    fn switch(&mut self, capability: u32, one_in: u32) -> bool {
        let on = self.one_in(one_in);
        set(capability, on);
        on
    }
}

fn set(capability: u32, on: bool) {
    if on {
        gl!(glEnable(capability))
    } else {
        gl!(glDisable(capability))
    }
}

fn fixed(value: f32) -> i32 {
    (value * 65536.0) as i32
}

/// Sets a parameter through its floating-point or its fixed-point form.
macro_rules! either {
    ($random:expr, $float:ident | $fixed:ident($($name:expr),*; $values:expr)) => {{
        let values = $values;
        if $random.one_in(3) {
            gl!($fixed($($name,)* values.map(fixed).as_ptr()))
        } else {
            gl!($float($($name,)* values.as_ptr()))
        }
    }};
}

/// The pixels of the backdrop, and of the whole picture.
pub fn draw(seed: u64) -> [Vec<u8>; 2] {
    let mut scene = Scene::default();
    scene.random = Random(seed);
    scene.backdrop();
    let before = read();
    scene.choose();
    assert_eq!(gl!(glGetError()), gl::NO_ERROR, "seed {seed}");
    [before, read()]
}

fn read() -> Vec<u8> {
    let mut bytes = vec![0; (SIDE * SIDE * 4) as usize];
    gl!(glReadPixels(
        0,
        0,
        SIDE,
        SIDE,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        bytes.as_mut_ptr().cast()
    ));
    bytes
}

/// Gives the context a framebuffer object to draw to.
pub fn make_target() {
    let (mut framebuffer, mut buffers) = (0, [0; 2]);
    gl! {
        glGenFramebuffersOES(1, &raw mut framebuffer);
        glBindFramebufferOES(gl::FRAMEBUFFER, framebuffer);
        glGenRenderbuffersOES(2, buffers.as_mut_ptr());
    }
    for (buffer, format, point) in [
        (buffers[0], gl::RGBA8, gl::COLOR_ATTACHMENT0),
        (buffers[1], gl::DEPTH24_STENCIL8, gl::DEPTH_ATTACHMENT),
        (buffers[1], gl::DEPTH24_STENCIL8, gl::STENCIL_ATTACHMENT),
    ] {
        gl! {
            glBindRenderbufferOES(gl::RENDERBUFFER, buffer);
            glRenderbufferStorageOES(gl::RENDERBUFFER, format, SIDE, SIDE);
            glFramebufferRenderbufferOES(gl::FRAMEBUFFER, point, gl::RENDERBUFFER, buffer);
        }
    }
    assert_eq!(
        gl!(glCheckFramebufferStatusOES(gl::FRAMEBUFFER)),
        gl::FRAMEBUFFER_COMPLETE
    );
}

#[derive(Default)]
struct Scene {
    random: Random,
    /// What client arrays point to.
    memory: Vec<Vec<u8>>,
    buffers: Vec<u32>,
    textures: Vec<u32>,
    /// Whether colours must be whole bytes.
    exact: bool,
    /// From the eye to the middle of the scene.
    distance: f32,
}

impl Drop for Scene {
    fn drop(&mut self) {
        gl! {
            glDeleteBuffers(self.buffers.len() as i32, self.buffers.as_ptr());
            glDeleteTextures(self.textures.len() as i32, self.textures.as_ptr());
        }
    }
}

impl Scene {
    /// Four quarters, each with its own colour, depth and stencil.
    fn backdrop(&mut self) {
        let random = &mut self.random;
        gl!(glEnable(gl::SCISSOR_TEST); glDisable(gl::DITHER); glColorMask(1, 1, 1, 1); glDepthMask(1));
        for quarter in 0..4 {
            let [red, green, blue, alpha] = [0; 4].map(|_| random.below(256) as f32 / 255.0);
            gl! {
                glScissor(quarter % 2 * SIDE / 2, quarter / 2 * SIDE / 2, SIDE / 2, SIDE / 2);
                glClearColor(red, green, blue, alpha);
                glClearDepthf(random.float(0.4, 1.0));
                glClearStencil(quarter);
                glClear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT);
            }
        }
    }

    fn choose(&mut self) {
        let position_kind =
            self.random
                .pick(&[gl::FLOAT, gl::FLOAT, gl::FIXED, gl::SHORT, gl::BYTE]);
        let mode = self.random.pick(&[0, 0, 1, 2, 3, 4, 4, 4, 5, 5, 5, 6, 6]);
        let reach = if matches!(position_kind, gl::SHORT | gl::BYTE) {
            100.0
        } else {
            1.0
        };
        let far = mode == gl::POINTS && self.random.one_in(2);
        self.distance = if far { FAR } else { NEAR };
        self.fragments();
        self.view();
        self.lights();
        self.planes();
        self.model(reach);
        self.material();
        self.fog();
        for unit in [gl::TEXTURE0, gl::TEXTURE1] {
            gl!(glActiveTexture(unit); glClientActiveTexture(unit));
            let format = self.texture();
            self.environment(format);
            self.coordinates(unit);
        }
        self.arrays(position_kind, reach);
        self.points(mode);
        self.primitives(mode);
    }

    fn fragments(&mut self) {
        let random = &mut self.random;
        let comparisons = [
            gl::LESS,
            gl::LEQUAL,
            gl::GREATER,
            gl::GEQUAL,
            gl::NOTEQUAL,
            gl::ALWAYS,
        ];
        let factors = [
            gl::ONE,
            gl::SRC_ALPHA,
            gl::ONE_MINUS_SRC_ALPHA,
            gl::DST_ALPHA,
            gl::ONE_MINUS_DST_ALPHA,
        ];
        let [source, target] = [
            [gl::DST_COLOR, gl::SRC_ALPHA_SATURATE],
            [gl::SRC_COLOR, gl::ZERO],
        ]
        .map(|more| [&factors[..], &more].concat());
        let inset = random.below(8) as i32;
        for (capability, one_in) in [
            (gl::SCISSOR_TEST, 8),
            (gl::ALPHA_TEST, 5),
            (gl::STENCIL_TEST, 8),
            (gl::DEPTH_TEST, 4),
            (gl::BLEND, 3),
            (gl::CULL_FACE, 8),
            (gl::POLYGON_OFFSET_FILL, 8),
        ] {
            random.switch(capability, one_in);
        }
        self.exact = random.switch(gl::COLOR_LOGIC_OP, 10);
        gl! {
            glViewport(inset, inset / 2, SIDE - inset, SIDE - inset);
            glScissor(inset, 2 * inset, 48, 40);
            glDepthRangef(random.float(0.0, 0.2), random.float(0.7, 1.0));
            glAlphaFuncx(random.pick(&comparisons), fixed(random.float(0.1, 0.7)));
            glStencilFunc(random.pick(&comparisons), 1 + random.below(2) as i32, 255);
            glStencilOp(gl::KEEP, gl::KEEP, random.pick(&[gl::KEEP, gl::INCR, gl::DECR_WRAP]));
            glDepthFunc(random.pick(&comparisons));
            glDepthMask(random.below(2) as u8);
            glPolygonOffset(random.float(-2.0, 2.0), random.float(-9.0, 9.0));
            glBlendFuncSeparateOES(random.pick(&source), random.pick(&target), random.pick(&source), random.pick(&target));
            glBlendEquationOES(random.pick(&[gl::FUNC_ADD, gl::FUNC_ADD, gl::FUNC_SUBTRACT, gl::FUNC_REVERSE_SUBTRACT]));
            glLogicOp(gl::CLEAR + random.below(16));
            glColorMask(1, (!random.one_in(10)).into(), 1, (!random.one_in(10)).into());
            glCullFace(random.pick(&[gl::FRONT, gl::BACK]));
            glFrontFace(random.pick(&[gl::CW, gl::CCW]));
            glShadeModel(if self.exact || random.one_in(4) { gl::FLAT } else { gl::SMOOTH });
        }
    }

    fn view(&mut self) {
        gl!(glMatrixMode(gl::PROJECTION); glLoadIdentity());
        match self.random.below(3) {
            0 => gl!(glOrthof(-1.3, 1.3, -1.3, 1.3, 1.0, 5.0)),
            1 => gl!(glFrustumf(-0.5, 0.5, -0.5, 0.5, 1.0, 5.0)),
            _ => gl!(glFrustumx(
                -60_000,
                64_000,
                -64_000,
                60_000,
                2 << 16,
                4 << 16
            )),
        }
        let [x, y, z] = self.random.floats(-1.0, 1.0);
        gl! {
            glTranslatef(0.0, 0.0, self.distance - NEAR);
            glMatrixMode(gl::MODELVIEW);
            glLoadIdentity();
            glTranslatef(0.1 * x, 0.1 * y, -self.distance);
            glRotatef(self.random.float(-50.0, 50.0), x, y, z);
        }
    }

    fn lights(&mut self) {
        let random = &mut self.random;
        set(gl::LIGHTING, !self.exact && random.one_in(2));
        either!(random, glLightModelfv | glLightModelxv(gl::LIGHT_MODEL_AMBIENT; random.floats::<4>(0.0, 0.2)));
        gl!(glLightModelf(
            gl::LIGHT_MODEL_TWO_SIDE,
            random.below(2) as f32
        ));
        let enabled = if random.one_in(8) {
            255
        } else {
            random.next() & random.next() & 255
        };
        let bright = 0.4 / enabled.count_ones().max(1) as f32;
        for light in gl::LIGHT0..=gl::LIGHT7 {
            let [x, y, z] = random.floats(-2.0, 2.0);
            let w = random.pick(&[0.0, 1.0, 1.0, 2.0]);
            let cutoff = if random.one_in(3) {
                random.float(20.0, 90.0)
            } else {
                180.0
            };
            set(light, enabled >> (light - gl::LIGHT0) & 1 == 1);
            either!(random, glLightfv | glLightxv(light, gl::AMBIENT; random.floats::<4>(0.0, bright / 4.0)));
            either!(random, glLightfv | glLightxv(light, gl::DIFFUSE; random.floats::<4>(0.0, bright)));
            either!(random, glLightfv | glLightxv(light, gl::SPECULAR; random.floats::<4>(0.0, bright / 2.0)));
            either!(random, glLightfv | glLightxv(light, gl::POSITION; [x, y, z + 1.0, w]));
            either!(random, glLightfv | glLightxv(light, gl::SPOT_DIRECTION; [-x, 0.3 - y, -z - 1.0]));
            gl! {
                glLightf(light, gl::SPOT_CUTOFF, cutoff);
                glLightx(light, gl::SPOT_EXPONENT, fixed(random.pick(&[0.0, 1.0, 4.5])));
                glLightf(light, gl::CONSTANT_ATTENUATION, random.float(1.0, 1.2));
                glLightf(light, gl::LINEAR_ATTENUATION, random.pick(&[0.0, 0.2]));
                glLightf(light, gl::QUADRATIC_ATTENUATION, random.pick(&[0.0, 0.1]));
            }
        }
    }

    fn planes(&mut self) {
        let random = &mut self.random;
        for plane in gl::CLIP_PLANE0..=gl::CLIP_PLANE5 {
            let [x, y, z] = random.floats(-1.0, 1.0);
            random.switch(plane, 16);
            either!(random, glClipPlanef | glClipPlanex(plane; [x, y, z, 0.3]));
        }
    }

    /// Positions reach this far from the origin.
    fn model(&mut self, reach: f32) {
        let random = &mut self.random;
        let [x, y, z] = random.floats(0.8 / reach, 1.2 / reach);
        let mut shear = [
            1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.,
        ];
        shear[4] = random.float(-0.3, 0.3);
        gl!(glPushMatrix(); glScalef(9.0, 9.0, 9.0); glPopMatrix(); glScalef(x, y, z));
        either!(random, glMultMatrixf | glMultMatrixx(; shear));
        let normalizes = random.switch(gl::NORMALIZE, 2);
        set(
            gl::RESCALE_NORMAL,
            random.one_in(2) || reach > 1.0 && !normalizes,
        );
    }

    fn material(&mut self) {
        let random = &mut self.random;
        let both = gl::FRONT_AND_BACK;
        let shine = random.pick(&[0.0, 1.0, 1.0]);
        let [red, green, blue, alpha] = [0; 4].map(|_| random.next() as u8);
        let [x, y] = random.floats(-0.4, 0.4);
        gl!(glDisable(gl::COLOR_MATERIAL));
        either!(random, glMaterialfv | glMaterialxv(both, gl::AMBIENT_AND_DIFFUSE; random.floats::<4>(0.2, 1.0)));
        either!(random, glMaterialfv | glMaterialxv(both, random.pick(&[gl::AMBIENT, gl::DIFFUSE]); random.floats::<4>(0.2, 1.0)));
        either!(random, glMaterialfv | glMaterialxv(both, gl::SPECULAR; random.floats::<4>(0.0, shine)));
        either!(random, glMaterialfv | glMaterialxv(both, gl::EMISSION; random.floats::<4>(0.0, 0.1)));
        gl!(glMaterialf(
            both,
            gl::SHININESS,
            random.pick(&[0.5, 1.0, 6.5, 20.0])
        ));
        random.switch(gl::COLOR_MATERIAL, 2);
        gl!(glColor4ub(red, green, blue, alpha); glNormal3f(x, y, 0.6));
    }

    fn fog(&mut self) {
        let random = &mut self.random;
        let scale = self.distance / NEAR;
        set(gl::FOG, !self.exact && random.one_in(3));
        either!(random, glFogfv | glFogxv(gl::FOG_COLOR; random.floats::<4>(0.0, 1.0)));
        gl! {
            glFogx(gl::FOG_MODE, random.pick(&[gl::EXP, gl::EXP2, gl::LINEAR]) as i32);
            glFogf(gl::FOG_DENSITY, random.float(0.0, 0.5) / scale);
            glFogf(gl::FOG_START, random.float(0.0, 3.0) * scale);
            glFogx(gl::FOG_END, fixed(random.float(3.5, 6.0) * scale));
        }
    }

    fn points(&mut self, mode: u32) {
        let random = &mut self.random;
        let attenuates = self.distance == FAR;
        let attenuation = if attenuates {
            [
                random.float(0.1, 0.5),
                random.float(0.0, 0.5) / FAR,
                random.float(0.0, 1.5) / (FAR * FAR),
            ]
        } else {
            [1.0, 0.0, 0.0]
        };
        set(gl::POINT_SPRITE_OES, random.one_in(2) && mode == gl::POINTS);
        if attenuates {
            gl!(glDisableClientState(gl::POINT_SIZE_ARRAY_OES));
        }
        either!(random, glPointParameterfv | glPointParameterxv(gl::POINT_DISTANCE_ATTENUATION; attenuation));
        let [least, most] = if attenuates {
            [random.float(1.0, 5.0), random.float(8.0, 16.0)]
        } else {
            [0.0, 16.0]
        };
        gl! {
            glPointSize(random.float(3.0, 12.0));
            glPointParameterf(gl::POINT_SIZE_MIN, least);
            glPointParameterf(gl::POINT_SIZE_MAX, most);
            glLineWidth(random.pick(&[1.0, 1.0, 3.0]));
        }
    }

    /// It gives the base format.
    fn texture(&mut self) -> u32 {
        let random = &mut self.random;
        let mut name = 0;
        gl!(glGenTextures(1, &raw mut name); glBindTexture(gl::TEXTURE_2D, name));
        self.textures.push(name);
        set(gl::TEXTURE_2D, !self.exact && !random.one_in(3));
        let wraps = [gl::REPEAT, gl::CLAMP_TO_EDGE, gl::MIRRORED_REPEAT];
        let (linear, generates) = (random.below(2), random.one_in(3));
        // Where minifying begins depends on the driver's estimate of the scale, so the filters match.
        let minifying =
            random.pick(&[gl::NEAREST, gl::NEAREST, gl::NEAREST_MIPMAP_LINEAR]) + linear;
        for (name, value) in [
            (gl::TEXTURE_MIN_FILTER, minifying),
            (gl::TEXTURE_MAG_FILTER, gl::NEAREST + linear),
            (gl::TEXTURE_WRAP_S, random.pick(&wraps)),
            (gl::TEXTURE_WRAP_T, random.pick(&wraps)),
            (gl::GENERATE_MIPMAP, generates.into()),
        ] {
            gl!(glTexParameterx(gl::TEXTURE_2D, name, value as i32));
        }
        let size = [0; 2].map(|_| random.pick(&[1, 2, 4, 4]));
        if !generates && random.one_in(5) {
            self.paletted_image(size)
        } else {
            self.image(size)
        }
    }

    fn image(&mut self, [width, height]: [i32; 2]) -> u32 {
        let random = &mut self.random;
        let (format, kind) = random.pick(&[
            (gl::ALPHA, gl::UNSIGNED_BYTE),
            (gl::LUMINANCE, gl::UNSIGNED_BYTE),
            (gl::LUMINANCE_ALPHA, gl::UNSIGNED_BYTE),
            (gl::RGB, gl::UNSIGNED_BYTE),
            (gl::RGBA, gl::UNSIGNED_BYTE),
            (gl::RGB, gl::UNSIGNED_SHORT_5_6_5),
            (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4),
            (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1),
        ]);
        let (bytes, target) = (random.bytes(80), gl::TEXTURE_2D);
        gl!(glPixelStorei(
            gl::UNPACK_ALIGNMENT,
            random.pick(&[1, 2, 4, 8])
        ));
        if kind == gl::UNSIGNED_BYTE && random.one_in(5) {
            gl!(glCopyTexImage2D(
                target,
                0,
                format,
                SIDE / 2 - 1,
                SIDE / 2 - 1,
                width,
                height,
                0
            ));
        } else {
            gl!(glTexImage2D(
                target,
                0,
                format as i32,
                width,
                height,
                0,
                format,
                kind,
                bytes.as_ptr().cast()
            ));
        }
        match random.below(6) {
            0 => gl!(glTexSubImage2D(
                target,
                0,
                width / 2,
                0,
                1,
                height,
                format,
                kind,
                bytes[8..].as_ptr().cast()
            )),
            1 if kind == gl::UNSIGNED_BYTE => gl!(glCopyTexSubImage2D(
                target,
                0,
                0,
                height / 2,
                SIDE / 2 - 1,
                3,
                width,
                1
            )),
            _ => {}
        }
        format
    }

    fn paletted_image(&mut self, [width, height]: [i32; 2]) -> u32 {
        let index = self.random.below(10);
        let bits = if index < 5 { 4 } else { 8 };
        let last = width.max(height).ilog2() as i32;
        let indices = (0..=last)
            .map(|level| ((width >> level).max(1) * (height >> level).max(1) * bits + 7) / 8);
        let length = ([3, 4, 2, 2, 2][index as usize % 5] << bits) + indices.sum::<i32>();
        let bytes = self.random.bytes(length as usize);
        gl!(glCompressedTexImage2D(
            gl::TEXTURE_2D,
            -last,
            gl::PALETTE4_RGB8_OES + index,
            width,
            height,
            0,
            length,
            bytes.as_ptr().cast()
        ));
        gl::RGBA
    }

    fn environment(&mut self, format: u32) {
        let random = &mut self.random;
        let modes = [
            gl::DECAL,
            gl::REPLACE,
            gl::MODULATE,
            gl::BLEND,
            gl::ADD,
            gl::COMBINE,
            gl::COMBINE,
            gl::COMBINE,
        ];
        let operations = [
            gl::REPLACE,
            gl::MODULATE,
            gl::ADD,
            gl::ADD_SIGNED,
            gl::INTERPOLATE,
            gl::SUBTRACT,
            gl::DOT3_RGB,
            gl::DOT3_RGBA,
        ];
        let sources = [
            gl::TEXTURE,
            gl::TEXTURE,
            gl::CONSTANT,
            gl::PRIMARY_COLOR,
            gl::PREVIOUS,
        ];
        let operands = [
            gl::SRC_ALPHA,
            gl::ONE_MINUS_SRC_ALPHA,
            gl::SRC_COLOR,
            gl::ONE_MINUS_SRC_COLOR,
        ];
        let set = |name, value: u32| gl!(glTexEnvi(gl::TEXTURE_ENV, name, value as i32));
        set(
            gl::TEXTURE_ENV_MODE,
            random.pick(&modes[usize::from(!matches!(format, gl::RGB | gl::RGBA))..]),
        );
        set(gl::COMBINE_RGB, random.pick(&operations));
        set(gl::COMBINE_ALPHA, random.pick(&operations[..6]));
        for index in 0..3 {
            set(gl::SRC0_RGB + index, random.pick(&sources));
            set(gl::SRC0_ALPHA + index, random.pick(&sources));
            set(gl::OPERAND0_RGB + index, random.pick(&operands));
            set(gl::OPERAND0_ALPHA + index, random.pick(&operands[..2]));
        }
        for scale in [gl::RGB_SCALE, gl::ALPHA_SCALE] {
            set(scale, random.pick(&[1, 1, 1, 1, 2, 4]));
        }
        either!(random, glTexEnvfv | glTexEnvxv(gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR; random.floats::<4>(0.0, 1.0)));
        gl!(glTexEnvi(
            gl::POINT_SPRITE_OES,
            gl::COORD_REPLACE_OES,
            random.below(2) as i32
        ));
    }

    fn coordinates(&mut self, unit: u32) {
        let random = &mut self.random;
        let [s, t, r] = random.floats(0.0, 1.0);
        gl!(glMultiTexCoord4f(unit, s, t, r, random.pick(&[1.0, 1.5])); glMatrixMode(gl::TEXTURE); glLoadIdentity());
        if random.one_in(3) {
            gl!(glTranslatex(fixed(t), fixed(s), 0); glRotatex(fixed(360.0 * r), 9_000, 0, 1 << 16); glScalex(50_000, 80_000, 1 << 16));
        }
        let (size, kind) = (
            2 + random.below(3) as usize,
            random.pick(&[gl::FLOAT, gl::FLOAT, gl::FIXED, gl::SHORT, gl::BYTE]),
        );
        if matches!(kind, gl::SHORT | gl::BYTE) {
            // A whole number is on the edge between two texels, where either may be taken.
            gl!(glTranslatef(0.11, 0.07, 0.0));
        }
        let ranges = [[-0.5, 1.5], [-0.5, 1.5], [0.0, 1.0], [1.0, 2.0]];
        let (stride, pointer) = self.array(gl::TEXTURE_COORD_ARRAY, kind, &ranges[..size]);
        gl!(glTexCoordPointer(size as i32, kind, stride, pointer));
    }

    fn arrays(&mut self, position_kind: u32, reach: f32) {
        let whole = reach > 1.0;
        let size = 2 + self.random.below(3) as usize;
        if size == 2 {
            // Primitives in one plane would fight over depth.
            gl!(glDepthMask(0));
        }
        let ranges = [
            [-reach, reach],
            [-reach, reach],
            [-reach, reach],
            [1.0, 1.0],
        ];
        let (stride, pointer) = self.array(gl::VERTEX_ARRAY, position_kind, &ranges[..size]);
        gl!(glVertexPointer(size as i32, position_kind, stride, pointer); glEnableClientState(gl::VERTEX_ARRAY));

        let (kind, most) = self.random.pick(&[
            (gl::FLOAT, 0.5),
            (gl::FIXED, 0.5),
            (gl::SHORT, 16_000.0),
            (gl::BYTE, 63.0),
        ]);
        let (stride, pointer) = self.array(
            gl::NORMAL_ARRAY,
            kind,
            &[[-most, most], [-most, most], [0.0, most]],
        );
        gl!(glNormalPointer(kind, stride, pointer));

        let kinds = [
            (gl::UNSIGNED_BYTE, 255.0),
            (gl::FLOAT, 1.0),
            (gl::FIXED, 1.0),
        ];
        let (kind, most) = self.random.pick(&kinds[..if self.exact { 1 } else { 3 }]);
        let (stride, pointer) = self.array(gl::COLOR_ARRAY, kind, &[[0.0, most]; 4]);
        gl!(glColorPointer(4, kind, stride, pointer));

        let kind = if whole { gl::FIXED } else { gl::FLOAT };
        let (stride, pointer) = self.array(gl::POINT_SIZE_ARRAY_OES, kind, &[[2.0, 14.0]]);
        gl!(glPointSizePointerOES(kind, stride, pointer));
    }

    /// Makes an array whose components are in these ranges. It gives the stride and the pointer.
    fn array(&mut self, name: u32, kind: u32, ranges: &[[f32; 2]]) -> (i32, *const c_void) {
        let padding = self.random.pick(&[0, 0, 4, 12]);
        let mut bytes = Vec::new();
        for _ in 0..VERTICES {
            for &[least, most] in ranges {
                let value = self.random.float(least, most);
                match kind {
                    gl::FLOAT => bytes.extend(value.to_ne_bytes()),
                    gl::FIXED => bytes.extend(fixed(value).to_ne_bytes()),
                    gl::SHORT => bytes.extend((value.round() as i16).to_ne_bytes()),
                    _ => bytes.push(value.round() as i32 as u8),
                }
            }
            bytes.extend(std::iter::repeat_n(0, padding));
        }
        if self.random.one_in(4) {
            gl!(glDisableClientState(name))
        } else {
            gl!(glEnableClientState(name))
        }
        let stride = if padding == 0 {
            0
        } else {
            bytes.len() / VERTICES
        };
        (stride as i32, self.place(gl::ARRAY_BUFFER, bytes))
    }

    /// Puts data in a buffer or in the program's memory, and gives its pointer.
    fn place(&mut self, target: u32, bytes: Vec<u8>) -> *const c_void {
        let (mut name, length, address) = (0, bytes.len() as isize, bytes.as_ptr().cast());
        self.memory.push(bytes);
        if self.random.one_in(2) {
            gl!(glBindBuffer(target, 0));
            return address;
        }
        gl! {
            glGenBuffers(1, &raw mut name);
            glBindBuffer(target, name);
            glBufferData(target, length + 8, null(), gl::STATIC_DRAW);
            glBufferSubData(target, 8, length, address);
        }
        self.buffers.push(name);
        without_provenance(8)
    }

    fn primitives(&mut self, mode: u32) {
        let first = self.random.below(3) as usize;
        let count = 6 + self.random.below(4) as usize;
        let (kind, width) = match self.random.below(5) {
            0 => (gl::UNSIGNED_BYTE, 1),
            1 => (gl::UNSIGNED_SHORT, 2),
            2 => (gl::UNSIGNED_INT, 4),
            _ => return gl!(glDrawArrays(mode, first as i32, count as i32)),
        };
        let mut indices: Vec<u32> = (first as u32..VERTICES as u32).collect();
        indices.sort_by_cached_key(|_| self.random.next());
        let bytes = indices
            .iter()
            .flat_map(|index| index.to_le_bytes().into_iter().take(width));
        let pointer = self.place(gl::ELEMENT_ARRAY_BUFFER, bytes.collect());
        gl!(glDrawElements(mode, count as i32, kind, pointer));
    }
}
