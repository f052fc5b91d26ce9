//! Seeded sequences of calls, mostly plausible and sometimes wild, none of which may reach the
//! panic guard.

use std::cell::Cell;
use std::num::NonZeroU32;

use glkit_gles::{Surface, SurfaceColor, SurfaceFormat};
use glow::*;

use crate::feedback::capturing;
use crate::rig::{Es2, Es3, QUAD, Rig, take_log};

/// Enough for any transfer of the small sizes and pixel storage settings used here.
const MEMORY: usize = 1 << 16;

#[rustfmt::skip]
const FORMATS: &[[u32; 3]] = &[
    [RGBA, RGBA, UNSIGNED_BYTE], [RGBA8, RGBA, UNSIGNED_BYTE], [RGBA8, RGBA, UNSIGNED_BYTE],
    [RGB8, RGB, UNSIGNED_BYTE], [RGB, RGB, UNSIGNED_SHORT_5_6_5], [RGBA4, RGBA, UNSIGNED_BYTE],
    [RGB565, RGB, UNSIGNED_SHORT_5_6_5], [RGB5_A1, RGBA, UNSIGNED_INT_2_10_10_10_REV],
    [RGB10_A2, RGBA, UNSIGNED_INT_2_10_10_10_REV], [R8, RED, UNSIGNED_BYTE], [RG8, RG, UNSIGNED_BYTE],
    [SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE], [SRGB8, RGB, UNSIGNED_BYTE], [ALPHA, ALPHA, UNSIGNED_BYTE],
    [DEPTH_COMPONENT, DEPTH_COMPONENT, UNSIGNED_SHORT], [DEPTH_COMPONENT32F, DEPTH_COMPONENT, FLOAT],
    [DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8], [STENCIL_INDEX8, RGBA, UNSIGNED_BYTE],
    [DEPTH32F_STENCIL8, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV],
    [RGB16F, RGB, HALF_FLOAT], [RGBA32F, RGBA, FLOAT], [RGB9_E5, RGB, FLOAT], [RG8_SNORM, RG, BYTE],
    [RGBA16F, RGBA, FLOAT], [R11F_G11F_B10F, RGB, FLOAT], [BGRA, BGRA, UNSIGNED_BYTE], [ALPHA, ALPHA, FLOAT],
    [RGBA32I, RGBA_INTEGER, INT], [RG8UI, RG_INTEGER, UNSIGNED_BYTE], [RGB16I, RGB_INTEGER, SHORT],
];
const TEXTURES: &[u32] = &[
    TEXTURE_2D,
    TEXTURE_2D,
    TEXTURE_CUBE_MAP,
    TEXTURE_2D_ARRAY,
    TEXTURE_3D,
];
const IMAGES: &[u32] = &[TEXTURE_2D, TEXTURE_2D, TEXTURE_CUBE_MAP_NEGATIVE_Y];
const LAYERED: &[u32] = &[TEXTURE_2D_ARRAY, TEXTURE_3D];
const BUFFERS: &[u32] = &[
    ARRAY_BUFFER,
    ELEMENT_ARRAY_BUFFER,
    UNIFORM_BUFFER,
    COPY_READ_BUFFER,
    TRANSFORM_FEEDBACK_BUFFER,
];
const TARGETS: &[u32] = &[FRAMEBUFFER, FRAMEBUFFER, READ_FRAMEBUFFER, DRAW_FRAMEBUFFER];
#[rustfmt::skip]
const POINTS: &[u32] = &[
    COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1,
    DEPTH_ATTACHMENT, STENCIL_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT,
];

struct Dice(Cell<u64>);

impl Dice {
    fn below(&self, limit: usize) -> usize {
        self.0.set(
            self.0
                .get()
                .wrapping_mul(6364136223846793005)
                .wrapping_add(1442695040888963407),
        );
        (self.0.get() >> 33) as usize % limit
    }

    fn pick<T: Copy>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn flag(&self) -> bool {
        self.below(2) == 0
    }

    fn small(&self) -> i32 {
        self.pick(&[0, 0, 0, 0, 1, 1, 2, 3])
    }

    fn side(&self) -> i32 {
        self.pick(&[4, 4, 4, 4, 4, 4, 2, 1, 0, 7, -1])
    }

    fn wild(&self) -> i32 {
        if self.below(6) == 0 {
            self.pick(&[-1, -3, 70, i32::MAX, i32::MIN])
        } else {
            self.small()
        }
    }

    fn float(&self) -> f32 {
        self.pick(&[0.0, 0.5, 1.0, -2.0, 1e30, f32::INFINITY, f32::NAN])
    }

    fn name(&self) -> NonZeroU32 {
        NonZeroU32::new(1 + self.below(4) as u32).unwrap()
    }

    /// One of the choices, or now and then anything in the ranges where enums lie.
    fn or_junk(&self, choices: &[u32]) -> u32 {
        if self.below(20) == 0 {
            self.any_enum()
        } else {
            self.pick(choices)
        }
    }

    fn any_enum(&self) -> u32 {
        self.pick(&[0, 0xb00, 0x1900, 0x8000, 0x8800, 0x8a00, 0x8c00]) + self.below(0x300) as u32
    }
}

unsafe fn texture_call(gl: &Rig, d: &Dice, memory: &[u8]) {
    let [internal, format, data_type] = d.pick(FORMATS).map(|usual| d.or_junk(&[usual]));
    let (data, side) = (PixelUnpackData::Slice(Some(memory)), d.side());
    // A name keeps to one target, or most bindings would be refused.
    let target = d.pick(TEXTURES);
    let texture =
        NativeTexture(
            d.name()
                .saturating_add(if target == TEXTURE_2D { 0 } else { target }),
        );
    unsafe {
        match d.below(14) {
            0 => gl.bind_texture(target, Some(texture)),
            1 => gl.delete_texture(texture),
            2 | 3 => gl.tex_image_2d(
                d.or_junk(IMAGES),
                d.wild(),
                internal as i32,
                side,
                side,
                0,
                format,
                data_type,
                data,
            ),
            4 => gl.tex_image_3d(
                d.pick(LAYERED),
                d.small(),
                internal as i32,
                side,
                d.side(),
                d.side(),
                0,
                format,
                data_type,
                data,
            ),
            5 => gl.tex_sub_image_2d(
                d.pick(IMAGES),
                d.small(),
                d.wild(),
                d.wild(),
                d.small(),
                d.small(),
                format,
                data_type,
                data,
            ),
            6 => gl.tex_sub_image_3d(
                d.pick(LAYERED),
                0,
                d.small(),
                d.small(),
                d.wild(),
                1,
                d.small(),
                d.small(),
                format,
                data_type,
                data,
            ),
            7 => gl.tex_storage_2d(target, d.wild(), internal, side, side),
            8 => gl.copy_tex_image_2d(
                d.pick(IMAGES),
                d.small(),
                internal,
                d.wild(),
                d.wild(),
                side,
                side,
                0,
            ),
            9 => gl.copy_tex_sub_image_2d(
                d.pick(IMAGES),
                d.small(),
                d.wild(),
                d.small(),
                d.wild(),
                d.wild(),
                d.small(),
                d.wild(),
            ),
            10 => gl.generate_mipmap(target),
            11 => gl.tex_parameter_i32(
                target,
                TEXTURE_MIN_FILTER,
                d.or_junk(&[NEAREST, LINEAR, LINEAR_MIPMAP_LINEAR]) as i32,
            ),
            12 => gl.tex_parameter_f32(
                target,
                d.or_junk(&[
                    TEXTURE_BASE_LEVEL,
                    TEXTURE_MAX_LEVEL,
                    TEXTURE_MIN_LOD,
                    TEXTURE_MAX_LOD,
                    TEXTURE_MAX_ANISOTROPY_EXT,
                ]),
                d.float(),
            ),
            _ => gl.pixel_store_i32(
                d.pick(&[
                    UNPACK_ALIGNMENT,
                    UNPACK_ROW_LENGTH,
                    UNPACK_SKIP_ROWS,
                    UNPACK_IMAGE_HEIGHT,
                    PACK_ROW_LENGTH,
                    PACK_SKIP_PIXELS,
                ]),
                d.small(),
            ),
        }
    }
}

unsafe fn framebuffer_call(gl: &Rig, d: &Dice, memory: &mut [u8]) {
    let (target, point) = (d.or_junk(TARGETS), d.or_junk(POINTS));
    let [internal, format, data_type] = d.pick(FORMATS);
    let renderbuffer = NativeRenderbuffer(d.name());
    let mask = d.pick(&[
        COLOR_BUFFER_BIT,
        COLOR_BUFFER_BIT,
        DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT,
    ]);
    unsafe {
        match d.below(17) {
            0 | 1 => gl.bind_framebuffer(
                target,
                (d.below(4) > 0).then(|| NativeFramebuffer(d.name())),
            ),
            2 => gl.bind_renderbuffer(RENDERBUFFER, Some(renderbuffer)),
            3 => gl.delete_renderbuffer(renderbuffer),
            4 => gl.renderbuffer_storage_multisample(
                RENDERBUFFER,
                d.wild(),
                internal,
                d.side(),
                d.side(),
            ),
            5 => gl.framebuffer_renderbuffer(
                target,
                point,
                RENDERBUFFER,
                d.flag().then_some(renderbuffer),
            ),
            6 => gl.framebuffer_texture_2d(
                target,
                point,
                TEXTURE_2D,
                Some(NativeTexture(d.name())),
                d.small(),
            ),
            7 => gl.framebuffer_texture_layer(
                target,
                point,
                Some(NativeTexture(d.name().saturating_add(d.pick(LAYERED)))),
                d.small(),
                d.wild(),
            ),
            8 => gl.blit_framebuffer(
                d.wild(),
                d.wild(),
                d.wild(),
                4,
                d.wild(),
                4,
                d.wild(),
                d.wild(),
                mask,
                d.pick(&[NEAREST, LINEAR]),
            ),
            9 => gl.blit_framebuffer(0, 0, 4, 4, 0, 0, 4, 4, mask, NEAREST),
            10 => gl.invalidate_framebuffer(target, &[point]),
            11 => gl.read_pixels(
                d.wild(),
                d.wild(),
                d.side(),
                d.side(),
                format,
                data_type,
                PixelPackData::Slice(Some(memory)),
            ),
            12 => gl.draw_buffers(&[
                d.or_junk(&[COLOR_ATTACHMENT0]),
                d.pick(&[NONE, COLOR_ATTACHMENT1]),
            ]),
            13 => gl.read_buffer(point),
            14 => gl.clear(mask),
            _ => {
                // Without a fresh start now and then, no framebuffer would stay complete.
                let framebuffer = NativeFramebuffer(d.name());
                gl.delete_framebuffer(framebuffer);
                gl.bind_framebuffer(d.pick(&[FRAMEBUFFER, DRAW_FRAMEBUFFER]), Some(framebuffer));
                let samples = d.pick(&[0, 0, 4]);
                gl.attach(d.pick(&[RGBA8, internal]), samples, &[COLOR_ATTACHMENT0]);
                gl.attach(
                    DEPTH24_STENCIL8,
                    samples,
                    &[DEPTH_ATTACHMENT, STENCIL_ATTACHMENT],
                );
            }
        }
    }
}

unsafe fn drawing_call(gl: &Rig, d: &Dice, memory: &[u8], programs: &[Program]) {
    let (target, mode, attribute) = (d.or_junk(BUFFERS), d.below(8) as u32, d.below(2) as u32);
    let bytes = &memory[d.below(64)..][..d.below(200)];
    let data_type = d.or_junk(&[
        FLOAT,
        BYTE,
        UNSIGNED_SHORT,
        HALF_FLOAT,
        FIXED,
        INT_2_10_10_10_REV,
    ]);
    unsafe {
        match d.below(24) {
            0 => gl.bind_buffer(target, Some(NativeBuffer(d.name()))),
            1 => gl.delete_buffer(NativeBuffer(d.name())),
            2 => gl.buffer_data_u8_slice(target, bytes, STREAM_DRAW),
            3 => gl.buffer_sub_data_u8_slice(target, d.wild(), bytes),
            4 => gl.copy_buffer_sub_data(target, d.pick(BUFFERS), d.wild(), d.wild(), d.wild()),
            5 => {
                gl.map_buffer_range(target, d.wild(), d.wild(), d.below(64) as u32);
                gl.draw();
                gl.unmap_buffer(target);
            }
            7 => {
                gl.new_buffer(ARRAY_BUFFER, &[QUAD; 3]);
                gl.vertex_attrib_pointer_f32(0, 2, FLOAT, false, 0, 0);
            }
            6 => gl.vertex_attrib_pointer_f32(
                attribute,
                d.side(),
                data_type,
                d.flag(),
                d.wild(),
                d.small(),
            ),
            8 if d.flag() => gl.enable_vertex_attrib_array(attribute),
            8 => gl.disable_vertex_attrib_array(1),
            9 => gl.vertex_attrib_divisor(attribute, d.wild() as u32),
            10 => gl.use_program(Some(d.pick(programs))),
            11 => gl.uniform_1_f32(Some(&NativeUniformLocation(d.wild() as u32)), d.float()),
            12 => gl.bind_buffer_range(
                UNIFORM_BUFFER,
                0,
                Some(NativeBuffer(d.name())),
                16 * d.small(),
                16 * d.small(),
            ),
            13 => gl.enable(d.or_junk(&[
                BLEND,
                DEPTH_TEST,
                STENCIL_TEST,
                SCISSOR_TEST,
                POLYGON_OFFSET_FILL,
                SAMPLE_COVERAGE,
                PRIMITIVE_RESTART_FIXED_INDEX,
            ])),
            14 => gl.viewport(d.wild(), d.wild(), d.pick(&[4, 0, i32::MAX]), d.side()),
            15 => gl.scissor(d.wild(), d.wild(), d.pick(&[4, 0, i32::MAX]), d.side()),
            16 => {
                gl.polygon_offset(d.float(), d.float());
                gl.depth_range_f32(d.float(), d.float());
                gl.sample_coverage(d.float(), d.flag());
                gl.clear_color(d.float(), d.float(), d.float(), d.float());
            }
            17 => gl.get_parameter_i32_slice(d.any_enum(), &mut [0; 4]),
            18 => gl.draw_elements(
                mode,
                d.below(40) as i32,
                d.pick(&[UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_INT]),
                d.small(),
            ),
            19 => gl.draw_arrays_instanced(mode, d.wild(), d.side(), d.small()),
            _ => gl.draw_arrays(mode, d.wild(), d.below(12) as i32),
        }
    }
}

unsafe fn feedback_call(gl: &Rig, d: &Dice, programs: &[Program]) {
    let query = NativeQuery(d.name());
    let target = d.or_junk(&[ANY_SAMPLES_PASSED, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN]);
    let (feedback, mode) = (
        NativeTransformFeedback(d.name()),
        d.pick(&[glow::POINTS, LINES, TRIANGLES]),
    );
    unsafe {
        match d.below(16) {
            0 => gl.begin_query(target, query),
            1 => gl.end_query(target),
            2 => _ = gl.get_query_parameter_u32(query, QUERY_RESULT),
            3 if d.below(8) == 0 => gl.delete_query(query),
            3 => _ = gl.create_query(),
            4 if d.below(8) == 0 => gl.delete_transform_feedback(feedback),
            4 => _ = gl.create_transform_feedback(),
            5 => gl.bind_transform_feedback(TRANSFORM_FEEDBACK, d.flag().then_some(feedback)),
            6 => gl.bind_buffer_range(
                TRANSFORM_FEEDBACK_BUFFER,
                d.small() as u32,
                Some(NativeBuffer(d.name())),
                4 * d.small(),
                d.pick(&[4, 64, 1 << 30]),
            ),
            7 | 8 => {
                gl.use_program(programs.last().copied());
                for index in 0..2 {
                    let buffer = gl.new_buffer(COPY_READ_BUFFER, &[0u8; 100]);
                    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, index, Some(buffer));
                }
                gl.begin_transform_feedback(mode);
                gl.draw_arrays_instanced(mode, d.wild(), d.side(), d.small());
            }
            9 => gl.pause_transform_feedback(),
            10 => gl.resume_transform_feedback(),
            11 => gl.link_program(d.pick(programs)),
            _ => gl.end_transform_feedback(),
        }
    }
}

unsafe fn context_call(gl: &Rig, d: &Dice, surfaces: &[Surface]) {
    let source = d.or_junk(&[DEBUG_SOURCE_APPLICATION, DONT_CARE]);
    let kind = d.or_junk(&[DEBUG_TYPE_ERROR, DONT_CARE]);
    let severity = d.or_junk(&[DEBUG_SEVERITY_HIGH, DONT_CARE]);
    unsafe {
        match d.below(9) {
            0 => gl.enable(DEBUG_OUTPUT),
            1 => gl.debug_message_control(source, kind, severity, &[1, 2][..d.below(3)], d.flag()),
            2 => gl.debug_message_insert(source, kind, 1, severity, "text"),
            3 => gl.push_debug_group(source, 0, "group"),
            4 => gl.pop_debug_group(),
            5 => gl.object_label(
                d.or_junk(&[TEXTURE, BUFFER, QUERY]),
                d.name().get(),
                Some("label"),
            ),
            6 => _ = gl.context.present_surface(&mut [0; 16], d.flag()),
            _ => {
                let pair = (&surfaces[d.below(2)], &surfaces[d.below(2)]);
                gl.context.set_surfaces((d.below(8) > 0).then_some(pair));
            }
        }
    }
}

#[test]
fn no_sequence_of_calls_causes_an_internal_fault() {
    let mut passes = 0;
    for seed in 0..40 {
        let gl = Rig::new(if seed % 4 == 0 { Es2 } else { Es3 });
        let dice = Dice(Cell::new(seed));
        let mut memory: Vec<u8> = (0..MEMORY).map(|_| dice.below(256) as u8).collect();
        let mut programs = vec![
            gl.show_texture(),
            gl.paint("uniform samplerCube image;", "textureCube(image, tint.xyz)"),
        ];
        if gl.version().major == 3 {
            programs.push(gl.paint3("uniform lowp sampler3D image;", "texture(image, uv.xyx)"));
            programs.push(gl.paint3(
                "uniform lowp sampler2DArrayShadow image;",
                "vec4(texture(image, uv.xyxy))",
            ));
            programs.push(gl.paint3("uniform Block { vec4 value; };", "value"));
            programs.push(gl.paint3("uniform lowp isampler2D image;", "vec4(texture(image, uv))"));
            let mode = dice.pick(&[INTERLEAVED_ATTRIBS, SEPARATE_ATTRIBS]);
            programs.push(capturing(&gl, &["twice", "id"], mode));
        }
        let surfaces = [false, true].map(|multisampled| {
            let format = SurfaceFormat {
                color: dice.pick(&[SurfaceColor::Rgb565, SurfaceColor::Srgb8Alpha8]),
                depth_bits: dice.pick(&[0, 16, 24]),
                stencil: dice.flag(),
                multisampled,
            };
            Surface::new(format, 4, 4).unwrap()
        });
        for step in 0..2500 {
            unsafe {
                match dice.below(16) {
                    0..4 => texture_call(&gl, &dice, &memory),
                    4..8 => framebuffer_call(&gl, &dice, &mut memory),
                    8..10 => feedback_call(&gl, &dice, &programs),
                    10 => context_call(&gl, &dice, &surfaces),
                    _ => drawing_call(&gl, &dice, &memory, &programs),
                }
                let log = take_log();
                assert!(
                    log.iter().all(|(_, line)| !line.contains("internal fault")),
                    "seed {seed}, step {step}: {log:?}"
                );
                assert_eq!(
                    gl.get_error() == NO_ERROR,
                    log.iter().all(|(_, line)| line.contains("reads as zeros")),
                    "seed {seed}, step {step}"
                );
            }
        }
        passes += gl.context.statistics().passes;
    }
    assert!(
        passes > 1000,
        "only {passes} passes: the calls are too often refused to test much"
    );
}
