//! Turns bytes into calls, with good and bad arguments. The fuzz target uses it too.
//!
//! Pointers always reach as far as a valid call would read. Everything else is fair game.

use std::ffi::c_void;
use std::ptr::{null, without_provenance};

use glkit_gles::{SurfaceFormat, Version};

use crate::rig::{RGBA8, Rig, gl, pixel};

/// Runs of enums: the first of each, and how many.
const CAPABILITIES: &[(u32, u32)] = &[
    (gl::LIGHTING, 1),
    (gl::LIGHT0, 9),
    (gl::CLIP_PLANE0, 7),
    (gl::TEXTURE_2D, 1),
    (gl::FOG, 1),
    (gl::ALPHA_TEST, 1),
    (gl::COLOR_LOGIC_OP, 1),
    (gl::COLOR_MATERIAL, 1),
    (gl::NORMALIZE, 1),
    (gl::RESCALE_NORMAL, 1),
    (gl::POINT_SMOOTH, 1),
    (gl::LINE_SMOOTH, 1),
    (gl::POINT_SPRITE_OES, 1),
    (gl::MULTISAMPLE, 4),
    (gl::BLEND, 1),
];
const ARRAYS: &[(u32, u32)] = &[(gl::VERTEX_ARRAY, 5), (gl::POINT_SIZE_ARRAY_OES, 1)];
const KINDS: &[(u32, u32)] = &[(gl::BYTE, 4), (gl::UNSIGNED_INT, 2), (gl::FIXED, 1)];
const FORMATS: &[(u32, u32)] = &[(gl::ALPHA, 5)];
const TEXEL_KINDS: &[(u32, u32)] = &[
    (gl::UNSIGNED_BYTE, 1),
    (gl::UNSIGNED_BYTE, 1),
    (gl::UNSIGNED_SHORT_4_4_4_4, 2),
    (gl::UNSIGNED_SHORT_5_6_5, 1),
];
const LIGHTING: &[(u32, u32)] = &[
    (gl::AMBIENT, 10),
    (gl::EMISSION, 3),
    (gl::LIGHT_MODEL_TWO_SIDE, 2),
];
const ENVIRONMENT: &[(u32, u32)] = &[
    (gl::TEXTURE_ENV_MODE, 2),
    (gl::COMBINE_RGB, 3),
    (gl::SRC0_RGB, 27),
    (gl::COORD_REPLACE_OES, 1),
];
const SETTINGS: &[(u32, u32)] = &[
    (gl::COMBINE, 9),
    (gl::MODULATE, 2),
    (gl::BLEND, 1),
    (gl::ADD, 1),
    (gl::DOT3_RGB, 2),
    (gl::SRC_COLOR, 4),
    (gl::TEXTURE, 1),
    (gl::NEAREST, 2),
    (gl::NEAREST_MIPMAP_NEAREST, 4),
    (gl::EXP, 2),
    (0, 5),
];
const TEXTURE_PARAMETERS: &[(u32, u32)] = &[
    (gl::TEXTURE_MAG_FILTER, 4),
    (gl::GENERATE_MIPMAP, 1),
    (gl::TEXTURE_CROP_RECT_OES, 1),
];
const QUERIES: &[(u32, u32)] = &[
    (0x0B00, 255),
    (0x0C00, 100),
    (0x0D00, 100),
    (0x8074, 64),
    (0x8894, 8),
    (0x898A, 6),
    (0x86A2, 2),
];
const BUFFERS: &[(u32, u32)] = &[(gl::ARRAY_BUFFER, 2)];
const POOL_WORDS: usize = 4096;

struct Caller<'a> {
    input: std::slice::Iter<'a, u8>,
    /// Vertices and texels.
    numbers: Vec<f32>,
    /// What indices and buffers are made of. They are small whatever type reads them.
    indices: Vec<u32>,
}

/// Gives how many of the calls were accepted, and how many refused.
pub fn run(input: &[u8]) -> [usize; 2] {
    let mut caller = Caller {
        input: input.iter(),
        numbers: (0..POOL_WORDS)
            .map(|index| (index as f32 * 2.4).sin())
            .collect(),
        indices: (0..POOL_WORDS as u32).map(|index| index * 7 % 16).collect(),
    };
    let version = caller.among(&[Version::Es2, Version::Es3]);
    let _rig = Rig::new(
        version,
        SurfaceFormat {
            multisampled: caller.byte() % 4 == 3,
            ..RGBA8
        },
        8,
    );
    gl!(glEnableClientState(gl::VERTEX_ARRAY); glVertexPointer(3, gl::FLOAT, 0, caller.pixels()));
    let mut counts = [0; 2];
    while caller.input.len() > 0 {
        match caller.byte() % 4 {
            0 => caller.fixed_function(),
            1 => caller.texture(),
            2 => caller.vertices(),
            _ => caller.other(),
        }
        // Nothing here is large, so this error stands for a panic or a shader that does not compile.
        let error = gl!(glGetError());
        assert_ne!(error, gl::OUT_OF_MEMORY);
        counts[usize::from(error != gl::NO_ERROR)] += 1;
    }
    pixel(0, 0);
    counts
}

impl Caller<'_> {
    fn byte(&mut self) -> u8 {
        self.input.next().copied().unwrap_or(0)
    }

    fn among<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    fn name(&mut self, runs: &[(u32, u32)]) -> u32 {
        let (first, count) = self.among(runs);
        match self.byte() {
            255 => u32::MAX,
            254 => first + count,
            byte => first + u32::from(byte) % count,
        }
    }

    fn small(&mut self) -> i32 {
        self.among(&[
            0,
            0,
            0,
            0,
            0,
            1,
            1,
            2,
            2,
            3,
            4,
            4,
            8,
            12,
            16,
            -1,
            -2,
            i32::MIN,
        ])
    }

    fn any(&mut self) -> i32 {
        if self.byte() > 240 {
            i32::MAX
        } else {
            self.small()
        }
    }

    fn float(&mut self) -> f32 {
        self.among(&[
            0.0,
            1.0,
            0.5,
            -1.0,
            2.0,
            4.0,
            45.0,
            180.0,
            1e30,
            -1e-30,
            f32::NAN,
            f32::INFINITY,
        ])
    }

    fn floats(&mut self) -> [f32; 16] {
        [self.float(), self.float(), self.float(), self.float()]
            .repeat(4)
            .try_into()
            .unwrap()
    }

    fn pixels(&mut self) -> *const c_void {
        if self.byte() > 240 {
            null()
        } else {
            self.numbers.as_ptr().cast()
        }
    }

    /// An offset if a buffer is bound, and otherwise `address`.
    fn pointer(&mut self, binding: u32, address: *const c_void) -> *const c_void {
        let mut buffer = 0;
        gl!(glGetIntegerv(binding, &raw mut buffer));
        if buffer == 0 {
            address
        } else {
            without_provenance(self.among(&[0, 0, 4, 64, usize::MAX - 3]))
        }
    }

    fn fixed_function(&mut self) {
        let values = self.floats();
        let [a, b, c, d, ..] = values;
        match self.byte() % 20 {
            0..=4 => gl!(glEnable(self.name(CAPABILITIES))),
            5 => gl!(glDisable(self.name(CAPABILITIES))),
            6 => gl!(glLightfv(
                self.name(&[(gl::LIGHT0, 8)]),
                self.name(LIGHTING),
                values.as_ptr()
            )),
            7 => gl!(glMaterialfv(
                gl::FRONT_AND_BACK,
                self.name(LIGHTING),
                values.as_ptr()
            )),
            8 => gl!(glLightModelx(self.name(LIGHTING), self.any())),
            9 => gl!(glFogx(
                self.name(&[(gl::FOG_DENSITY, 5)]),
                self.name(SETTINGS) as i32
            )),
            10 => gl!(glPointParameterfv(
                self.name(&[(gl::POINT_SIZE_MIN, 4)]),
                values.as_ptr()
            )),
            11 => gl!(glAlphaFunc(self.name(&[(gl::NEVER, 8)]), a)),
            12 => gl!(glLogicOp(self.name(&[(gl::CLEAR, 16)]))),
            13 => gl!(glShadeModel(self.name(&[(gl::FLAT, 2)]))),
            14 => gl!(glClipPlanef(
                self.name(&[(gl::CLIP_PLANE0, 6)]),
                values.as_ptr()
            )),
            15 => {
                gl!(glMatrixMode(self.name(&[(gl::MODELVIEW, 3)])); glPushMatrix(); glRotatef(a, b, c, d))
            }
            16 => gl!(glPopMatrix()),
            17 => gl!(glMultMatrixf(values.as_ptr())),
            18 => gl!(glFrustumf(a, b, c, d, self.float(), self.float())),
            _ => gl!(glPointSize(a); glLineWidth(b); glColor4f(a, b, c, d)),
        }
    }

    fn texture(&mut self) {
        let target = self.name(&[(gl::TEXTURE_2D, 1)]);
        let (level, format, kind) = (
            self.among(&[0, 0, 0, 1, 2, -1, -3, 13, 40, i32::MIN]),
            self.name(FORMATS),
            self.name(TEXEL_KINDS),
        );
        let [x, y, width, height] = [0; 4].map(|_| self.any());
        match self.byte() % 14 {
            0 | 1 => gl!(glTexImage2D(
                target,
                level,
                format as i32,
                width,
                height,
                0,
                format,
                kind,
                self.pixels()
            )),
            2 => gl!(glTexSubImage2D(
                target,
                level,
                x,
                y,
                width,
                height,
                format,
                kind,
                self.pixels()
            )),
            3 => gl!(glCopyTexImage2D(
                target, level, format, x, y, width, height, 0
            )),
            4 => gl!(glCopyTexSubImage2D(
                target,
                level,
                x,
                y,
                self.any(),
                self.any(),
                width,
                height
            )),
            5 => {
                let format = self.name(&[(gl::PALETTE4_RGB8_OES, 10), (gl::ETC1_RGB8_OES, 1)]);
                let length = self.among(&[0, 32, 48, 64, 512, 768, 1024]) + self.small();
                gl!(glCompressedTexImage2D(
                    target,
                    level,
                    format,
                    width,
                    height,
                    0,
                    length,
                    self.pixels()
                ));
            }
            6 => gl!(glBindTexture(target, self.small() as u32)),
            7 => gl!(glDeleteTextures(self.small(), self.indices.as_ptr())),
            8 => gl!(glTexParameteriv(
                target,
                self.name(TEXTURE_PARAMETERS),
                [self.name(SETTINGS) as i32, y, width, height].as_ptr()
            )),
            9 | 10 => {
                let target = self.among(&[gl::TEXTURE_ENV, gl::TEXTURE_ENV, gl::POINT_SPRITE_OES]);
                gl!(glTexEnvi(
                    target,
                    self.name(ENVIRONMENT),
                    self.name(SETTINGS) as i32
                ));
            }
            11 => gl!(glGenerateMipmapOES(target)),
            12 => gl!(glPixelStorei(gl::UNPACK_ALIGNMENT, x)),
            _ => {
                gl!(glActiveTexture(self.name(&[(gl::TEXTURE0, 2)])); glClientActiveTexture(self.name(&[(gl::TEXTURE0, 2)])))
            }
        }
    }

    fn vertices(&mut self) {
        let (size, kind, stride) = (
            self.among(&[4, 4, 3, 2, 1, 5]),
            self.name(KINDS),
            self.small(),
        );
        let (address, indices) = (self.pixels(), self.indices.as_ptr().cast());
        let pointer = self.pointer(gl::ARRAY_BUFFER_BINDING, address);
        let (mode, count) = (self.name(&[(gl::POINTS, 7)]), self.small());
        match self.byte() % 16 {
            0 => gl!(glVertexPointer(size, kind, stride, pointer)),
            1 => gl!(glNormalPointer(kind, stride, pointer)),
            2 => gl!(glColorPointer(size, kind, stride, pointer)),
            3 => gl!(glTexCoordPointer(size, kind, stride, pointer)),
            4 => gl!(glPointSizePointerOES(kind, stride, pointer)),
            5 => gl!(glEnableClientState(self.name(ARRAYS))),
            6 => gl!(glDisableClientState(self.name(ARRAYS))),
            7 => gl!(glBindBuffer(self.name(BUFFERS), self.small() as u32)),
            8 => gl!(glBufferData(
                self.name(BUFFERS),
                16 * count as isize,
                indices,
                gl::STATIC_DRAW
            )),
            9 => gl!(glBufferSubData(
                self.name(BUFFERS),
                4 * self.any() as isize,
                count as isize,
                indices
            )),
            10 => gl!(glDeleteBuffers(count, self.indices.as_ptr())),
            11..=13 => gl!(glDrawArrays(mode, self.small(), count)),
            _ => gl!(glDrawElements(
                mode,
                count,
                kind,
                self.pointer(gl::ELEMENT_ARRAY_BUFFER_BINDING, indices)
            )),
        }
    }

    fn other(&mut self) {
        let mut room = [0; 512];
        let (out, name) = (room.as_mut_ptr(), self.small() as u32 % 4);
        let point = self.among(&[
            gl::COLOR_ATTACHMENT0,
            gl::DEPTH_ATTACHMENT,
            gl::STENCIL_ATTACHMENT,
            0,
        ]);
        match self.byte() % 12 {
            0 => gl!(glGetIntegerv(self.name(QUERIES), out)),
            1 => gl!(glGetFixedv(self.name(QUERIES), out)),
            2 => gl!(glGetLightxv(
                self.name(&[(gl::LIGHT0, 8)]),
                self.name(LIGHTING),
                out
            )),
            3 => gl!(glGetTexEnviv(gl::TEXTURE_ENV, self.name(ENVIRONMENT), out)),
            4 => gl!(glGetTexParameterxv(
                gl::TEXTURE_2D,
                self.name(TEXTURE_PARAMETERS),
                out
            )),
            5 => gl!(glReadPixels(
                self.any(),
                self.any(),
                self.small(),
                self.small(),
                self.name(FORMATS),
                self.name(TEXEL_KINDS),
                out.cast()
            )),
            6 => gl!(glDrawTexfvOES([0; 5].map(|_| self.float()).as_ptr())),
            7 => gl!(glViewport(
                self.any(),
                self.any(),
                self.small(),
                self.small()
            )),
            8 => gl!(glBindFramebufferOES(gl::FRAMEBUFFER, name / 3)),
            9 => gl!(glFramebufferTexture2DOES(
                gl::FRAMEBUFFER,
                point,
                gl::TEXTURE_2D,
                name,
                0
            )),
            10 => gl!(glFramebufferRenderbufferOES(
                gl::FRAMEBUFFER,
                point,
                gl::RENDERBUFFER,
                name
            )),
            _ => {
                let format =
                    self.name(&[(gl::RGBA4, 3), (gl::RGB565, 1), (gl::DEPTH_COMPONENT16, 2)]);
                gl!(glBindRenderbufferOES(gl::RENDERBUFFER, name); glRenderbufferStorageOES(gl::RENDERBUFFER, format, self.any(), self.any()));
            }
        }
    }
}
