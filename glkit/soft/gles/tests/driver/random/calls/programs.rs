//! Calls on shaders, programs and uniforms, and a few shaders that read state of every kind.

use std::ptr::null;

use glow::*;

use super::caller::Kind::{Program, Shader};
use super::{Caller, Step};

const VERTEX_100: &str = "
    attribute vec4 position, extra; uniform float f1; uniform vec4 f4[3]; uniform int i1;
    varying vec4 v;
    void main() { v = extra + f4[i1]; gl_Position = position; gl_PointSize = 1.0 + f1; }";
const VERTEX_300: &str = "#version 300 es
    layout(location = 0) in vec4 position; layout(location = 1) in vec4 extra;
    layout(location = 2) in ivec2 whole; uniform float f1; uniform vec4 f4[3]; uniform int i1;
    out vec4 v; flat out int id; out float pair[2];
    void main() {
        v = extra + f4[i1]; id = gl_VertexID + gl_InstanceID + whole.y; pair = float[](f1, v.x);
        gl_Position = position + vec4(gl_InstanceID) / 8.0; gl_PointSize = 1.0 + f1;
    }";

/// The declarations and the colour of a fragment shader.
const FRAGMENTS_100: &[(&str, &str)] = &[
    ("uniform sampler2D s;", "texture2D(s, v.xy)"),
    (
        "uniform samplerCube s; uniform sampler2D t;",
        "textureCube(s, v.xyz) + texture2D(t, v.zw, v.x)",
    ),
    (
        "uniform bvec2 b2;",
        "vec4(gl_PointCoord, gl_DepthRange.diff, b2.y)",
    ),
    (
        "uniform vec2 f2; uniform vec3 f3; uniform ivec2 i2; uniform ivec3 i3; uniform ivec4 i4[2];
         uniform mat2 m22[2]; uniform mat3 m33; uniform mat4 m44;",
        "m44 * vec4(m33 * f3 + vec3(i3), (m22[1] * f2).x) + vec4(i4[1] + i2.x)",
    ),
];
const FRAGMENTS_300: &[(&str, &str)] = &[
    ("uniform sampler2D s;", "texture(s, v.xy) + texelFetch(s, ivec2(v.zw * 9.0), id)"),
    ("uniform Block { vec4 rows[2]; } pairs[2];", "pairs[0].rows[id] + pairs[1].rows[1]"),
    ("layout(row_major) uniform Block { mat4 rows[3]; };", "rows[id] * v"),
    ("uniform Block { vec4 rows[9]; mat3 turn; };", "rows[id] + vec4(turn * v.xyz, 1)"),
    ("uniform lowp sampler3D s;", "textureGrad(s, v.xyz, v.yzw, v.zwx)"),
    ("uniform lowp sampler2DArray s;", "textureLod(s, v.xyz, v.w) + vec4(textureSize(s, id), 1)"),
    ("uniform lowp sampler2DArrayShadow s;", "vec4(texture(s, v))"),
    ("uniform lowp samplerCubeShadow s;", "vec4(texture(s, v))"),
    ("uniform samplerCube s;", "texture(s, v.xyz); if (v.x > 1.0) discard; gl_FragDepth = v.y"),
    ("uniform lowp isampler2D s; layout(location = 1) out ivec4 b;", "v; b = texture(s, v.xy)"),
    ("layout(location = 1) out vec4 b[2]; layout(location = 3) out uvec2 c;", "b[0] = b[1] = v; c = uvec2(id)"),
    (
        "uniform uint u1; uniform uvec2 u2; uniform uvec3 u3[2]; uniform uvec4 u4; uniform mat2x3 m23;
         uniform mat3x2 m32[2]; uniform mat2x4 m24; uniform mat4x2 m42; uniform mat3x4 m34;
         uniform mat4x3 m43;",
        "m34 * m23 * m32[id] * m43 * m24 * m42 * vec4(u4 + u1 + u2.x + u3[id].x)",
    ),
];

/// A vertex shader and a fragment shader that link.
pub fn sources(c: &Caller<'_>) -> [String; 2] {
    if c.es3() && c.byte() < 192 {
        let (declarations, color) = c.pick(FRAGMENTS_300);
        let fragment = format!(
            "#version 300 es\nprecision highp float; in vec4 v; flat in int id; {declarations}
             layout(location = 0) out vec4 color; void main() {{ color = {color}; }}"
        );
        [VERTEX_300.into(), fragment]
    } else {
        let (declarations, color) = c.pick(FRAGMENTS_100);
        let fragment = format!(
            "precision highp float; varying vec4 v; {declarations}
             void main() {{ gl_FragColor = {color}; }}"
        );
        [VERTEX_100.into(), fragment]
    }
}

/// A shader's source in two parts, of which a piece may be missing, and their lengths.
fn parts(c: &Caller<'_>) -> (*const *const u8, *const i32) {
    let source = &sources(c)[usize::from(c.flag())];
    let (head, tail) = source
        .as_bytes()
        .split_at(usize::from(c.byte()).min(source.len()));
    let parts = [head, c.mostly(&[tail], &[&b""[..], b"\xff"])];
    if c.flag() {
        return (
            c.memory.input(&parts.map(|part| c.memory.terminated(part))),
            null(),
        );
    }
    let [(a, head), (b, tail)] = parts.map(|part| c.text(part));
    (c.memory.input(&[head, tail]), c.memory.input(&[a, b]))
}

fn variable(c: &Caller<'_>) -> *const u8 {
    let usual = [
        "v", "position", "extra", "f4[1]", "s", "Block", "rows", "color", "b[1]",
    ];
    let rare = [
        "",
        "gl_Position",
        "f4[",
        "f4[3]",
        "f4[99999999999]",
        "pair[2]",
        "f4[-1]",
    ];
    c.memory.terminated(c.mostly(&usual, &rare).as_bytes())
}

pub fn varyings(c: &Caller<'_>, n: i32) -> *const *const u8 {
    let mut names = ["v", "gl_Position", "id", "pair", "gl_PointSize"].into_iter();
    c.memory.list(n, || match names.next() {
        Some(name) if !c.rarely() => c.memory.terminated(name.as_bytes()),
        _ => variable(c),
    })
}

/// The room for a string, and the places for its length and for it.
fn text_out(c: &Caller<'_>) -> (i32, *mut i32, *mut u8) {
    let room = c.room();
    (room, c.out_or_null(1), c.out(room))
}

const STAGES: &[u32] = &[VERTEX_SHADER, FRAGMENT_SHADER];
const OF_SHADERS: &[u32] = &[
    SHADER_TYPE,
    DELETE_STATUS,
    COMPILE_STATUS,
    INFO_LOG_LENGTH,
    SHADER_SOURCE_LENGTH,
];
#[rustfmt::skip]
const OF_PROGRAMS: &[u32] = &[
    DELETE_STATUS, LINK_STATUS, VALIDATE_STATUS, INFO_LOG_LENGTH, ATTACHED_SHADERS, ACTIVE_ATTRIBUTES,
    ACTIVE_ATTRIBUTE_MAX_LENGTH, ACTIVE_UNIFORMS, ACTIVE_UNIFORM_MAX_LENGTH, ACTIVE_UNIFORM_BLOCKS,
    ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH, TRANSFORM_FEEDBACK_BUFFER_MODE, TRANSFORM_FEEDBACK_VARYINGS,
    TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH, PROGRAM_BINARY_RETRIEVABLE_HINT, PROGRAM_BINARY_LENGTH,
];
#[rustfmt::skip]
const OF_UNIFORMS: &[u32] = &[
    UNIFORM_TYPE, UNIFORM_SIZE, UNIFORM_NAME_LENGTH, UNIFORM_BLOCK_INDEX, UNIFORM_OFFSET,
    UNIFORM_ARRAY_STRIDE, UNIFORM_MATRIX_STRIDE, UNIFORM_IS_ROW_MAJOR,
];
#[rustfmt::skip]
const OF_BLOCKS: &[u32] = &[
    UNIFORM_BLOCK_BINDING, UNIFORM_BLOCK_DATA_SIZE, UNIFORM_BLOCK_NAME_LENGTH,
    UNIFORM_BLOCK_ACTIVE_UNIFORMS, UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES,
    UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER, UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
];

pub const STEPS: &[Step] = steps! { c;
    glCreateShader(c.of(STAGES)) -> u32 => |name| c.keep(Shader, name);
    glDeleteShader(c.name(Shader));
    glIsShader(c.name(Shader)) -> u8;
    [(strings, lengths) = parts(c)]
    glShaderSource(c.name(Shader), c.mostly(&[2], &[0, 1, -1]), strings, lengths);
    glCompileShader(c.name(Shader));
    glReleaseShaderCompiler();
    [n = c.few()] glShaderBinary(n, c.names(Shader, n), c.any_enum(), c.data(8), c.pick(&[8, -1]));
    glGetShaderiv(c.name(Shader), c.of(OF_SHADERS), c.out::<i32>(1));
    [(room, len, text) = text_out(c)] glGetShaderInfoLog(c.name(Shader), room, len, text);
    [(room, len, text) = text_out(c)] glGetShaderSource(c.name(Shader), room, len, text);
    glGetShaderPrecisionFormat(c.of(STAGES), c.of(&[LOW_INT, HIGH_FLOAT]), c.out::<i32>(2), c.out::<i32>(1));

    glCreateProgram() -> u32 => |name| c.keep(Program, name);
    glDeleteProgram(c.name(Program));
    glIsProgram(c.name(Program)) -> u8;
    glAttachShader(c.name(Program), c.name(Shader));
    glDetachShader(c.name(Program), c.name(Shader));
    glBindAttribLocation(c.name(Program), c.index(), variable(c));
    [n = c.few(), mode = c.of(&[INTERLEAVED_ATTRIBS, SEPARATE_ATTRIBS])]
    glTransformFeedbackVaryings(c.name(Program), n, varyings(c, n), mode);
    glLinkProgram(c.name(Program));
    glProgramParameteri(c.name(Program), c.of(&[PROGRAM_BINARY_RETRIEVABLE_HINT]), c.int());
    glProgramBinary(c.name(Program), c.any_enum(), c.data(8), c.pick(&[8, -1]));
    [(room, len, out) = text_out(c)] glGetProgramBinary(c.name(Program), room, len, c.out::<u32>(1), out);
    glUseProgram(c.name(Program));
    glValidateProgram(c.name(Program));
    glGetProgramiv(c.name(Program), c.of(OF_PROGRAMS), c.out::<i32>(1));
    [(room, len, text) = text_out(c)] glGetProgramInfoLog(c.name(Program), room, len, text);
    [room = c.room()]
    glGetAttachedShaders(c.name(Program), room, c.out_or_null::<i32>(1), c.out::<u32>(room));
    [(room, len, text) = text_out(c)]
    glGetActiveAttrib(c.name(Program), c.index(), room, len, c.out::<i32>(1), c.out::<u32>(1), text);
    [(room, len, text) = text_out(c)]
    glGetActiveUniform(c.name(Program), c.index(), room, len, c.out::<i32>(1), c.out::<u32>(1), text);
    [(room, len, text) = text_out(c), [size, kind] = [1; 2].map(|n| c.out::<u32>(n))]
    glGetTransformFeedbackVarying(c.name(Program), c.index(), room, len, size, kind, text);
    glGetAttribLocation(c.name(Program), variable(c)) -> i32;
    glGetFragDataLocation(c.name(Program), variable(c)) -> i32;
    glGetUniformLocation(c.name(Program), variable(c)) -> i32;
    glGetUniformfv(c.name(Program), c.int(), c.out::<f32>(16));
    glGetUniformiv(c.name(Program), c.int(), c.out::<i32>(16));
    glGetUniformuiv(c.name(Program), c.int(), c.out::<u32>(16));
    [n = c.few()]
    glGetUniformIndices(c.name(Program), n, c.memory.list(n, || variable(c)), c.out::<u32>(n));
    [n = c.few()]
    glGetActiveUniformsiv(c.name(Program), n, c.ints(n), c.of(OF_UNIFORMS), c.out::<i32>(n));
    glGetUniformBlockIndex(c.name(Program), variable(c)) -> u32;
    glGetActiveUniformBlockiv(c.name(Program), c.int(), c.of(OF_BLOCKS), c.out::<i32>(2));
    [(room, len, text) = text_out(c)] glGetActiveUniformBlockName(c.name(Program), c.int(), room, len, text);
    glUniformBlockBinding(c.name(Program), c.int(), c.index());
};

/// The location of one of these uniforms in the current program, or now and then any location.
fn at(c: &Caller<'_>, names: &[&str]) -> i32 {
    let program = c.get(CURRENT_PROGRAM);
    if program == 0 || c.rarely() {
        return c.int();
    }
    let name = c.memory.terminated(c.pick(names).as_bytes());
    gl!(glGetUniformLocation(program, name) -> i32)
}

/// A count of elements of this many words, and their values. Those past an array's end are not read.
fn values(c: &Caller<'_>, words: i32) -> (i32, *const u8) {
    let n = c.mostly(&[1, 1, 2], &[0, 4, -1, i32::MAX]);
    (n, c.data((4 * words * n.clamp(0, 4)) as u128))
}

pub const UNIFORMS: &[Step] = steps! { c;
    glUniform1f(at(c, &["f1"]), c.float());
    glUniform2f(at(c, &["f2", "b2"]), c.float(), c.float());
    glUniform3f(at(c, &["f3"]), c.float(), c.float(), c.float());
    glUniform4f(at(c, &["f4", "f4[2]"]), c.float(), c.float(), c.float(), c.float());
    glUniform1i(at(c, &["i1", "s", "t"]), c.int());
    glUniform2i(at(c, &["i2", "b2"]), c.int(), c.int());
    glUniform3i(at(c, &["i3"]), c.int(), c.int(), c.int());
    glUniform4i(at(c, &["i4[1]"]), c.int(), c.int(), c.int(), c.int());
    glUniform1ui(at(c, &["u1"]), c.int());
    glUniform2ui(at(c, &["u2", "b2"]), c.int(), c.int());
    glUniform3ui(at(c, &["u3"]), c.int(), c.int(), c.int());
    glUniform4ui(at(c, &["u4"]), c.int(), c.int(), c.int(), c.int());
    [(n, data) = values(c, 1)] glUniform1fv(at(c, &["f1"]), n, data);
    [(n, data) = values(c, 2)] glUniform2fv(at(c, &["f2"]), n, data);
    [(n, data) = values(c, 3)] glUniform3fv(at(c, &["f3"]), n, data);
    [(n, data) = values(c, 4)] glUniform4fv(at(c, &["f4", "f4[2]"]), n, data);
    [(n, data) = values(c, 1)] glUniform1iv(at(c, &["i1", "s"]), n, data);
    [(n, data) = values(c, 2)] glUniform2iv(at(c, &["i2"]), n, data);
    [(n, data) = values(c, 3)] glUniform3iv(at(c, &["i3"]), n, data);
    [(n, data) = values(c, 4)] glUniform4iv(at(c, &["i4"]), n, data);
    [(n, data) = values(c, 1)] glUniform1uiv(at(c, &["u1"]), n, data);
    [(n, data) = values(c, 2)] glUniform2uiv(at(c, &["u2"]), n, data);
    [(n, data) = values(c, 3)] glUniform3uiv(at(c, &["u3[1]"]), n, data);
    [(n, data) = values(c, 4)] glUniform4uiv(at(c, &["u4"]), n, data);
    [(n, data) = values(c, 4)] glUniformMatrix2fv(at(c, &["m22"]), n, c.boolean(), data);
    [(n, data) = values(c, 9)] glUniformMatrix3fv(at(c, &["m33"]), n, c.boolean(), data);
    [(n, data) = values(c, 16)] glUniformMatrix4fv(at(c, &["m44"]), n, c.boolean(), data);
    [(n, data) = values(c, 6)] glUniformMatrix2x3fv(at(c, &["m23"]), n, c.boolean(), data);
    [(n, data) = values(c, 6)] glUniformMatrix3x2fv(at(c, &["m32"]), n, c.boolean(), data);
    [(n, data) = values(c, 8)] glUniformMatrix2x4fv(at(c, &["m24"]), n, c.boolean(), data);
    [(n, data) = values(c, 8)] glUniformMatrix4x2fv(at(c, &["m42"]), n, c.boolean(), data);
    [(n, data) = values(c, 12)] glUniformMatrix3x4fv(at(c, &["m34"]), n, c.boolean(), data);
    [(n, data) = values(c, 12)] glUniformMatrix4x3fv(at(c, &["m43"]), n, c.boolean(), data);
};
