//! Calls that set and ask for the pipeline's state, and those of the debugging extensions.

use std::ptr::null;

use glow::*;

use super::buffers::fence;
use super::caller::Kind;
use super::{Caller, Step};

pub const COMPARISONS: &[u32] = &[
    LEQUAL, LESS, ALWAYS, NEVER, EQUAL, NOTEQUAL, GREATER, GEQUAL,
];
#[rustfmt::skip]
const CAPABILITIES: &[u32] = &[
    BLEND, DEPTH_TEST, STENCIL_TEST, SCISSOR_TEST, CULL_FACE, POLYGON_OFFSET_FILL, SAMPLE_COVERAGE,
    SAMPLE_ALPHA_TO_COVERAGE, PRIMITIVE_RESTART_FIXED_INDEX, RASTERIZER_DISCARD, DITHER, DEBUG_OUTPUT,
    DEBUG_OUTPUT_SYNCHRONOUS,
];
#[rustfmt::skip]
pub const PIXEL_STORAGE: &[u32] = &[
    UNPACK_ALIGNMENT, PACK_ALIGNMENT, UNPACK_ROW_LENGTH, UNPACK_SKIP_PIXELS, UNPACK_SKIP_ROWS,
    UNPACK_IMAGE_HEIGHT, UNPACK_SKIP_IMAGES, PACK_ROW_LENGTH, PACK_SKIP_PIXELS, PACK_SKIP_ROWS,
];
const FACES: &[u32] = &[FRONT, BACK, FRONT_AND_BACK];
const OPERATIONS: &[u32] = &[
    KEEP, ZERO, REPLACE, INCR, DECR, INVERT, INCR_WRAP, DECR_WRAP,
];
const EQUATIONS: &[u32] = &[FUNC_ADD, FUNC_SUBTRACT, FUNC_REVERSE_SUBTRACT, MIN, MAX];
#[rustfmt::skip]
const FACTORS: &[u32] = &[
    ONE, ZERO, SRC_ALPHA, ONE_MINUS_SRC_ALPHA, SRC_COLOR, ONE_MINUS_DST_COLOR, DST_ALPHA,
    CONSTANT_COLOR, ONE_MINUS_CONSTANT_ALPHA, SRC_ALPHA_SATURATE,
];

/// The name of some state, and room for it.
fn state<T>(c: &Caller<'_>) -> (u32, *mut T) {
    let usual = [
        VIEWPORT,
        DEPTH_RANGE,
        SAMPLES,
        IMPLEMENTATION_COLOR_READ_TYPE,
        DEPTH_BITS,
    ];
    let name = if c.flag() {
        c.any_enum()
    } else {
        c.pick(&usual)
    };
    let n = match name {
        VIEWPORT | SCISSOR_BOX | BLEND_COLOR | COLOR_WRITEMASK | COLOR_CLEAR_VALUE => 4,
        DEPTH_RANGE | MAX_VIEWPORT_DIMS | ALIASED_POINT_SIZE_RANGE | ALIASED_LINE_WIDTH_RANGE => 2,
        COMPRESSED_TEXTURE_FORMATS => c.get(NUM_COMPRESSED_TEXTURE_FORMATS),
        _ => 1,
    };
    (name, c.out(n))
}

fn side(c: &Caller<'_>) -> i32 {
    c.mostly(&[4, 4, 70, 2, 1], &[0, -1, 8192, 8193, i32::MAX])
}

pub const STEPS: &[Step] = steps! { c;
    glGetError() -> u32;
    glFlush();
    glFinish();
    glGetString(c.of(&[VENDOR, RENDERER, VERSION, SHADING_LANGUAGE_VERSION, EXTENSIONS])) -> *const u8;
    glGetStringi(c.of(&[EXTENSIONS]), c.index()) -> *const u8;
    [(name, out) = state::<u8>(c)] glGetBooleanv(name, out);
    [(name, out) = state::<f32>(c)] glGetFloatv(name, out);
    [(name, out) = state::<i32>(c)] glGetIntegerv(name, out);
    [(name, out) = state::<i64>(c)] glGetInteger64v(name, out);
    glEnable(c.of(CAPABILITIES));
    glEnable(c.of(CAPABILITIES));
    glEnable(c.of(CAPABILITIES));
    glDisable(c.of(CAPABILITIES));
    glIsEnabled(c.of(CAPABILITIES)) -> u8;
    glHint(c.of(&[GENERATE_MIPMAP_HINT, FRAGMENT_SHADER_DERIVATIVE_HINT]), c.of(&[NICEST]));
    glPixelStorei(c.of(PIXEL_STORAGE), c.mostly(&[1, 2, 0, 4, 8], &[-1, 70, 1 << 30, i32::MAX]));
    glViewport(c.int(), c.int(), side(c), side(c));
    glScissor(c.int(), c.int(), side(c), side(c));
    glDepthRangef(c.float(), c.float());
    glCullFace(c.of(FACES));
    glFrontFace(c.of(&[CW, CCW]));
    glLineWidth(c.float());
    glPolygonOffset(c.float(), c.float());
    glSampleCoverage(c.float(), c.boolean());
    glStencilFunc(c.of(COMPARISONS), c.int(), c.int());
    glStencilFuncSeparate(c.of(FACES), c.of(COMPARISONS), c.int(), c.int());
    glStencilOp(c.of(OPERATIONS), c.of(OPERATIONS), c.of(OPERATIONS));
    glStencilOpSeparate(c.of(FACES), c.of(OPERATIONS), c.of(OPERATIONS), c.of(OPERATIONS));
    glStencilMask(c.int());
    glStencilMaskSeparate(c.of(FACES), c.int());
    glDepthFunc(c.of(COMPARISONS));
    glDepthMask(c.boolean());
    glBlendEquation(c.of(EQUATIONS));
    glBlendEquationSeparate(c.of(EQUATIONS), c.of(EQUATIONS));
    glBlendFunc(c.of(FACTORS), c.of(FACTORS));
    glBlendFuncSeparate(c.of(FACTORS), c.of(FACTORS), c.of(FACTORS), c.of(FACTORS));
    glBlendColor(c.float(), c.float(), c.float(), c.float());
    glColorMask(c.boolean(), c.boolean(), c.boolean(), c.boolean());
    glClearColor(c.float(), c.float(), c.float(), c.float());
    glClearDepthf(c.float());
    glClearStencil(c.int());
};

const SOURCES: &[u32] = &[DEBUG_SOURCE_APPLICATION, DEBUG_SOURCE_API, DONT_CARE];
const TYPES: &[u32] = &[DEBUG_TYPE_ERROR, DEBUG_TYPE_MARKER, DONT_CARE];
const SEVERITIES: &[u32] = &[DEBUG_SEVERITY_HIGH, DEBUG_SEVERITY_LOW, DONT_CARE];
#[rustfmt::skip]
const LABELLED: &[(u32, Kind)] = &[
    (BUFFER, Kind::Buffer), (TEXTURE, Kind::Flat), (RENDERBUFFER, Kind::Renderbuffer),
    (SHADER, Kind::Shader), (PROGRAM, Kind::Program), (SAMPLER, Kind::Sampler), (QUERY, Kind::Query),
    (FRAMEBUFFER, Kind::Framebuffer), (VERTEX_ARRAY, Kind::VertexArray),
    (TRANSFORM_FEEDBACK, Kind::Feedback),
];

type Callback = extern "system" fn(u32, u32, u32, u32, i32, *const u8, *const u8);

/// Reads all of its message, and makes calls that take both locks and that say nothing themselves.
extern "system" fn callback(
    _: u32,
    _: u32,
    _: u32,
    _: u32,
    len: i32,
    text: *const u8,
    _: *const u8,
) {
    let text = unsafe { std::slice::from_raw_parts(text, len as usize + 1) };
    assert_eq!(text.last(), Some(&0));
    gl!(glIsTexture(1) -> u8);
}

fn message(c: &Caller<'_>) -> (i32, *const u8) {
    let long = [b'x'; 4096];
    c.text(c.mostly::<&[u8]>(
        &[b"text"],
        &[b"", b"\xff\0\xfe", &long[..255], &long[..256], &long],
    ))
}

pub const DEBUG: &[Step] = steps! { c;
    [n = c.pick(&[0, 2, -1])]
    glDebugMessageControl(c.of(SOURCES), c.of(TYPES), c.of(SEVERITIES), n, c.ints(n), c.boolean());
    [(len, text) = message(c)]
    glDebugMessageInsert(c.of(SOURCES), c.of(TYPES), c.int(), c.of(SEVERITIES), len, text);
    glDebugMessageCallback(c.flag().then_some(callback as Callback), null::<u8>());
    [n = c.pick(&[1, 0, 5]), room = c.room(), [a, b, x, y, z] = [n; 5].map(|n| c.out_or_null::<u32>(n))]
    glGetDebugMessageLog(n, room, a, b, x, y, z, c.out_or_null::<u8>(room)) -> u32;
    glGetPointerv(c.of(&[DEBUG_CALLBACK_FUNCTION, DEBUG_CALLBACK_USER_PARAM]), c.out::<usize>(1));
    [(len, text) = message(c)] glPushDebugGroup(c.of(SOURCES), c.int(), len, text);
    glPopDebugGroup();
    [(target, kind) = c.pick(LABELLED), (len, text) = message(c)]
    glObjectLabel(c.of(&[target]), c.name(kind), len, text);
    [(target, kind) = c.pick(LABELLED), room = c.room()]
    glGetObjectLabel(target, c.name(kind), room, c.out_or_null::<i32>(1), c.out_or_null::<u8>(room));
    [(len, text) = message(c)] glObjectPtrLabel(fence(c), len, text);
    [room = c.room()]
    glGetObjectPtrLabel(fence(c), room, c.out_or_null::<i32>(1), c.out_or_null::<u8>(room));
    [(len, text) = message(c)] glInsertEventMarkerEXT(len.max(0), text);
    [(len, text) = message(c)] glPushGroupMarkerEXT(len.max(0), text);
    glPopGroupMarkerEXT();
};
