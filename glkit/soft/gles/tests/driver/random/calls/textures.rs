//! Calls on textures and samplers, and the sizes and the memory of pixel transfers.

use std::ptr::{null, without_provenance};

use glow::*;

use super::caller::Kind::{self, Sampler};
use super::{Caller, Step};

const HALF_FLOAT_OES: u32 = 0x8d61;
const ETC1_RGB8_OES: u32 = 0x8d64;

/// An internal format, and a client format and type that suit it, with the bytes of such a pixel.
/// The first [`ES2_FORMATS`] are unsized.
#[rustfmt::skip]
const FORMATS: &[([u32; 3], u128)] = &[
    ([RGBA, RGBA, UNSIGNED_BYTE], 4), ([RGB, RGB, UNSIGNED_BYTE], 3), ([RG, RG, UNSIGNED_BYTE], 2),
    ([RGB, RGB, UNSIGNED_SHORT_5_6_5], 2), ([RGBA, RGBA, UNSIGNED_SHORT_4_4_4_4], 2),
    ([RGBA, RGBA, UNSIGNED_SHORT_5_5_5_1], 2), ([BGRA, BGRA, UNSIGNED_BYTE], 4),
    ([ALPHA, ALPHA, UNSIGNED_BYTE], 1), ([LUMINANCE_ALPHA, LUMINANCE_ALPHA, FLOAT], 8),
    ([LUMINANCE, LUMINANCE, HALF_FLOAT_OES], 2), ([RGB, RGB, HALF_FLOAT_OES], 6),
    ([RGBA, RGBA, FLOAT], 16), ([SRGB_ALPHA, SRGB_ALPHA, UNSIGNED_BYTE], 4),
    ([DEPTH_COMPONENT, DEPTH_COMPONENT, UNSIGNED_SHORT], 2),
    ([DEPTH_STENCIL, DEPTH_STENCIL, UNSIGNED_INT_24_8], 4),
    ([RGBA8, RGBA, UNSIGNED_BYTE], 4), ([RGB8, RGB, UNSIGNED_BYTE], 3), ([R8, RED, UNSIGNED_BYTE], 1),
    ([RGBA4, RGBA, UNSIGNED_BYTE], 4), ([RGB565, RGB, UNSIGNED_BYTE], 3),
    ([RGB5_A1, RGBA, UNSIGNED_INT_2_10_10_10_REV], 4), ([RGB10_A2, RGBA, UNSIGNED_INT_2_10_10_10_REV], 4),
    ([SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE], 4), ([SRGB8, RGB, UNSIGNED_BYTE], 3),
    ([RG8_SNORM, RG, BYTE], 2), ([RGB8_SNORM, RGB, BYTE], 3), ([R16F, RED, HALF_FLOAT], 2),
    ([RGB16F, RGB, HALF_FLOAT], 6), ([RGBA16F, RGBA, FLOAT], 16), ([RG32F, RG, FLOAT], 8),
    ([RGB32F, RGB, FLOAT], 12), ([RGBA32F, RGBA, FLOAT], 16), ([RGB9_E5, RGB, FLOAT], 12),
    ([R11F_G11F_B10F, RGB, UNSIGNED_INT_10F_11F_11F_REV], 4), ([R8I, RED_INTEGER, BYTE], 1),
    ([RGB16I, RGB_INTEGER, SHORT], 6), ([RGBA32I, RGBA_INTEGER, INT], 16),
    ([RG8UI, RG_INTEGER, UNSIGNED_BYTE], 2), ([RGBA16UI, RGBA_INTEGER, UNSIGNED_SHORT], 8),
    ([RGBA32UI, RGBA_INTEGER, UNSIGNED_INT], 16),
    ([RGB10_A2UI, RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV], 4),
    ([DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_INT], 4),
    ([DEPTH_COMPONENT24, DEPTH_COMPONENT, UNSIGNED_INT], 4),
    ([DEPTH_COMPONENT32F, DEPTH_COMPONENT, FLOAT], 4),
    ([DEPTH24_STENCIL8, DEPTH_STENCIL, UNSIGNED_INT_24_8], 4),
    ([DEPTH32F_STENCIL8, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV], 8),
];
const ES2_FORMATS: usize = 15;

/// Each with the bytes of a block.
#[rustfmt::skip]
const COMPRESSED: &[(u32, u128)] = &[
    (COMPRESSED_RGB8_ETC2, 8), (ETC1_RGB8_OES, 8), (COMPRESSED_R11_EAC, 8),
    (COMPRESSED_SIGNED_RG11_EAC, 16), (COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, 16),
    (COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, 8),
];
pub const TARGETS: [(u32, Kind); 4] = [
    (TEXTURE_2D, Kind::Flat),
    (TEXTURE_CUBE_MAP, Kind::Cube),
    (TEXTURE_2D_ARRAY, Kind::Array),
    (TEXTURE_3D, Kind::Volume),
];
const WHOLE: &[u32] = &[
    TEXTURE_2D,
    TEXTURE_2D,
    TEXTURE_CUBE_MAP,
    TEXTURE_2D_ARRAY,
    TEXTURE_3D,
];
const FLAT: &[u32] = &[
    TEXTURE_2D,
    TEXTURE_2D,
    TEXTURE_CUBE_MAP_POSITIVE_X,
    TEXTURE_CUBE_MAP_NEGATIVE_Z,
];
const LAYERED: &[u32] = &[TEXTURE_2D_ARRAY, TEXTURE_3D];

pub fn format(c: &Caller<'_>) -> ([u32; 3], u128) {
    match (c.flag(), c.es3()) {
        (false, _) => FORMATS[0],
        (true, false) => c.pick(&FORMATS[..ES2_FORMATS]),
        (true, true) => c.pick(FORMATS),
    }
}

pub fn internal_format(c: &Caller<'_>) -> u32 {
    c.of(&[
        RGBA8,
        c.pick(FORMATS).0[0],
        c.pick(FORMATS).0[0],
        c.pick(COMPRESSED).0,
        STENCIL_INDEX8,
    ])
}

/// A box that is small, or long and thin, or too large to be had.
pub fn size(c: &Caller<'_>) -> [i32; 3] {
    let mut size = [c.pick(&[4, 4, 4, 4, 2, 1, 8, 7]); 3];
    let changed = match c.byte() {
        0..160 => return size,
        160..240 => c.pick(&[1, 2, 3, 5, 0, 16, 70]),
        _ => {
            size = [c.pick(&[1, 2, 0]); 3];
            c.pick(&[-1, 2048, 2049, 8192, 8193, i32::MAX, i32::MIN])
        }
    };
    size[c.pick(&[0, 1, 2])] = changed;
    size
}

pub fn flat_size(c: &Caller<'_>) -> [i32; 3] {
    let [width, height, _] = c.mostly(&[size(c)], &[[4, 4, 1], [70, 70, 1], [i32::MAX; 3]]);
    [width, height, 1]
}

fn layered_size(c: &Caller<'_>) -> [i32; 3] {
    c.mostly(&[size(c)], &[[2048; 3], [i32::MAX; 3]])
}

/// The bytes that a transfer spans (OpenGL ES 3.0 section 3.7.2), given the settings' values: the
/// alignment, the row length, the image height, and the pixels, rows and images to skip.
pub fn span(size: [i32; 3], pixel: u128, settings: [i32; 6]) -> u128 {
    if size.iter().any(|&side| side <= 0) {
        return 0;
    }
    let [width, height, depth] = size.map(|side| side as u128);
    let [alignment, length, image_height, pixels, rows, images] = settings.map(|set| set as u128);
    let row = (if length > 0 { length } else { width } * pixel).next_multiple_of(alignment);
    let image = row
        * if image_height > 0 {
            image_height
        } else {
            height
        };
    (images + depth - 1) * image + (rows + height - 1) * row + (pixels + width) * pixel
}

fn source(c: &Caller<'_>, len: u128) -> *const u8 {
    if c.get_es3(PIXEL_UNPACK_BUFFER_BINDING) != 0 {
        without_provenance(c.offset() as usize)
    } else if c.rarely() {
        null()
    } else {
        c.data(len)
    }
}

pub fn pixels(c: &Caller<'_>, size: [i32; 3], pixel: u128, layered: bool) -> *const u8 {
    let of_layers = |name| if layered { c.get_es3(name) } else { 0 };
    let settings = [
        c.get(UNPACK_ALIGNMENT),
        c.get(UNPACK_ROW_LENGTH),
        of_layers(UNPACK_IMAGE_HEIGHT),
        c.get(UNPACK_SKIP_PIXELS),
        c.get(UNPACK_SKIP_ROWS),
        of_layers(UNPACK_SKIP_IMAGES),
    ];
    source(c, span(size, pixel, settings))
}

/// A size; an internal format, a client format and a type; and the pixels.
fn upload(c: &Caller<'_>, layered: bool) -> ([i32; 3], [u32; 3], *const u8) {
    let size = if layered {
        layered_size(c)
    } else {
        flat_size(c)
    };
    let (mut formats, mut pixel) = format(c);
    if c.rarely() {
        // No pixel is larger, whatever the two then mean.
        (formats[c.pick(&[0, 1, 2])], pixel) = (c.of(&format(c).0), 16);
    }
    (size, formats, pixels(c, size, pixel, layered))
}

/// A compressed format, and the length and the blocks of an image.
fn blocks(c: &Caller<'_>, size: [i32; 3]) -> (u32, i32, *const u8) {
    let (format, block) = if c.flag() {
        c.pick(COMPRESSED)
    } else {
        COMPRESSED[0]
    };
    let [width, height, depth] = size.map(|side| side.max(0) as u128);
    let len = width.div_ceil(4) * height.div_ceil(4) * depth * block;
    let len = c.mostly(&[len as i32], &[0, 8, -1, i32::MAX]);
    (c.of(&[format]), len, source(c, len.max(0) as u128))
}

fn origin(c: &Caller<'_>) -> i32 {
    if c.byte() < 192 { 0 } else { c.int() }
}

pub const IMAGES: &[Step] = steps! { c;
    [([w, h, _], [internal, format, kind], data) = upload(c, false)]
    glTexImage2D(c.of(FLAT), origin(c), internal, w, h, c.of(&[0]), format, kind, data);
    [([w, h, d], [internal, format, kind], data) = upload(c, true)]
    glTexImage3D(c.of(LAYERED), origin(c), internal, w, h, d, c.of(&[0]), format, kind, data);
    [([w, h, _], [_, format, kind], data) = upload(c, false)]
    glTexSubImage2D(c.of(FLAT), origin(c), origin(c), origin(c), w, h, format, kind, data);
    [([w, h, d], [_, format, kind], data) = upload(c, true), [x, y, z] = [c; 3].map(origin)]
    glTexSubImage3D(c.of(LAYERED), origin(c), x, y, z, w, h, d, format, kind, data);
    [[w, h, _] = flat_size(c)] glTexStorage2D(c.of(WHOLE), c.int(), internal_format(c), w, h);
    [[w, h, d] = layered_size(c)] glTexStorage3D(c.of(LAYERED), c.int(), internal_format(c), w, h, d);
    [[w, h, _] = flat_size(c)]
    glCopyTexImage2D(c.of(FLAT), origin(c), format(c).0[0], c.int(), c.int(), w, h, c.of(&[0]));
    [[w, h, _] = flat_size(c)]
    glCopyTexSubImage2D(c.of(FLAT), origin(c), origin(c), origin(c), c.int(), c.int(), w, h);
    [[w, h, _] = flat_size(c)]
    glCopyTexSubImage3D(c.of(LAYERED), origin(c), origin(c), origin(c), c.int(), c.int(), c.int(), w, h);
    [size @ [w, h, _] = flat_size(c), (format, len, data) = blocks(c, size)]
    glCompressedTexImage2D(c.of(FLAT), origin(c), format, w, h, c.of(&[0]), len, data);
    [size @ [w, h, d] = layered_size(c), (format, len, data) = blocks(c, size)]
    glCompressedTexImage3D(c.of(LAYERED), origin(c), format, w, h, d, c.of(&[0]), len, data);
    [size @ [w, h, _] = flat_size(c), (format, len, data) = blocks(c, size)]
    glCompressedTexSubImage2D(c.of(FLAT), origin(c), origin(c), origin(c), w, h, format, len, data);
    [size @ [w, h, d] = layered_size(c), (format, len, data) = blocks(c, size), [x, y, z] = [c; 3].map(origin)]
    glCompressedTexSubImage3D(c.of(LAYERED), origin(c), x, y, z, w, h, d, format, len, data);
    glGenerateMipmap(c.of(WHOLE));
};

/// The name of a parameter, and a value for it.
fn parameter(c: &Caller<'_>) -> (u32, f32) {
    const WRAPS: &[u32] = &[REPEAT, MIRRORED_REPEAT, CLAMP_TO_EDGE];
    const SWIZZLES: &[u32] = &[RED, GREEN, BLUE, ALPHA, ZERO, ONE];
    #[rustfmt::skip]
    let (name, options) = c.pick::<(u32, &[u32])>(&[
        (TEXTURE_MIN_FILTER, &[NEAREST, LINEAR, NEAREST_MIPMAP_NEAREST, LINEAR_MIPMAP_LINEAR]),
        (TEXTURE_MAG_FILTER, &[NEAREST, LINEAR]),
        (TEXTURE_WRAP_S, WRAPS), (TEXTURE_WRAP_T, WRAPS), (TEXTURE_WRAP_R, WRAPS),
        (TEXTURE_COMPARE_MODE, &[COMPARE_REF_TO_TEXTURE, NONE]),
        (TEXTURE_COMPARE_FUNC, super::state::COMPARISONS),
        (TEXTURE_SWIZZLE_R, SWIZZLES), (TEXTURE_SWIZZLE_A, SWIZZLES),
        (TEXTURE_BASE_LEVEL, &[]), (TEXTURE_MAX_LEVEL, &[]), (TEXTURE_MIN_LOD, &[]), (TEXTURE_MAX_LOD, &[]),
        (TEXTURE_MAX_ANISOTROPY_EXT, &[]), (TEXTURE_IMMUTABLE_FORMAT, &[]), (TEXTURE_IMMUTABLE_LEVELS, &[]),
    ]);
    (
        c.of(&[name]),
        if options.is_empty() {
            c.float()
        } else {
            c.of(options) as f32
        },
    )
}

pub const SAMPLING: &[Step] = steps! { c;
    [n = c.few(), out = c.out(n)]
    glGenTextures(n, out) => |()| c.keep_first(c.pick(&TARGETS).1, n, out);
    [n = c.few()] glDeleteTextures(n, c.names(c.pick(&TARGETS).1, n));
    glIsTexture(c.name(Kind::Flat)) -> u8;
    glActiveTexture(TEXTURE0.wrapping_add(c.index()));
    [(target, kind) = c.pick(&TARGETS)] glBindTexture(c.of(&[target]), c.name(kind));
    [(name, value) = parameter(c)] glTexParameterf(c.of(WHOLE), name, value);
    [(name, value) = parameter(c)] glTexParameteri(c.of(WHOLE), name, value as i32);
    [(name, value) = parameter(c)] glTexParameterfv(c.of(WHOLE), name, c.memory.input(&[value]));
    [(name, value) = parameter(c)] glTexParameteriv(c.of(WHOLE), name, c.memory.input(&[value as i32]));
    glGetTexParameterfv(c.of(WHOLE), parameter(c).0, c.out::<f32>(1));
    glGetTexParameteriv(c.of(WHOLE), parameter(c).0, c.out::<i32>(1));

    [n = c.few(), out = c.out(n)] glGenSamplers(n, out) => |()| c.keep_first(Sampler, n, out);
    [n = c.few()] glDeleteSamplers(n, c.names(Sampler, n));
    glIsSampler(c.name(Sampler)) -> u8;
    glBindSampler(c.index(), c.name_or_none(Sampler));
    [(name, value) = parameter(c)] glSamplerParameterf(c.name(Sampler), name, value);
    [(name, value) = parameter(c)] glSamplerParameteri(c.name(Sampler), name, value as i32);
    [(name, value) = parameter(c)] glSamplerParameterfv(c.name(Sampler), name, c.memory.input(&[value]));
    [(name, value) = parameter(c)]
    glSamplerParameteriv(c.name(Sampler), name, c.memory.input(&[value as i32]));
    glGetSamplerParameterfv(c.name(Sampler), parameter(c).0, c.out::<f32>(1));
    glGetSamplerParameteriv(c.name(Sampler), parameter(c).0, c.out::<i32>(1));
};
