//! Draws, vertex attributes, transform feedback and queries.

use std::ptr::{null, without_provenance};

use glow::*;

use super::caller::Kind::{Feedback, Query, VertexArray};
use super::memory::{CLIENT_ELEMENTS, CLIENT_STRIDE};
use super::{Caller, Step, scene};

#[rustfmt::skip]
const MODES: &[u32] = &[
    TRIANGLES, TRIANGLE_STRIP, POINTS, LINES, TRIANGLES, TRIANGLE_FAN, LINE_STRIP, LINE_LOOP,
];
const INTEGERS: &[u32] = &[
    INT,
    UNSIGNED_INT,
    SHORT,
    UNSIGNED_SHORT,
    BYTE,
    UNSIGNED_BYTE,
];
#[rustfmt::skip]
const TYPES: &[u32] = &[
    FLOAT, FLOAT, FLOAT, BYTE, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, INT, UNSIGNED_INT, HALF_FLOAT,
    FIXED, INT_2_10_10_10_REV, UNSIGNED_INT_2_10_10_10_REV,
];
#[rustfmt::skip]
const PARAMETERS: &[u32] = &[
    CURRENT_VERTEX_ATTRIB, VERTEX_ATTRIB_ARRAY_ENABLED, VERTEX_ATTRIB_ARRAY_SIZE,
    VERTEX_ATTRIB_ARRAY_STRIDE, VERTEX_ATTRIB_ARRAY_TYPE, VERTEX_ATTRIB_ARRAY_NORMALIZED,
    VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, VERTEX_ATTRIB_ARRAY_INTEGER, VERTEX_ATTRIB_ARRAY_DIVISOR,
];
pub const QUERIES: &[u32] = &[
    ANY_SAMPLES_PASSED,
    TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
    ANY_SAMPLES_PASSED_CONSERVATIVE,
];

/// The attributes that are ever given an array.
const LOCATIONS: [u32; 5] = [0, 1, 2, 3, 15];

/// The index, the stride and the pointer of an array.
fn array(c: &Caller<'_>) -> (u32, i32, *const u8) {
    let index = c.mostly(&LOCATIONS, &[16, u32::MAX]);
    if c.get(ARRAY_BUFFER_BINDING) == 0 {
        let start = c.memory.vertices.as_ptr().cast::<u8>();
        let pointer = c.mostly(
            &[0, 8, 1, 16].map(|skip| start.wrapping_add(skip)),
            &[null()],
        );
        return (index, c.mostly(&[0, CLIENT_STRIDE, 8], &[1, -1]), pointer);
    }
    let stride = c.mostly(&[0, 0, 8, 16, 20], &[1, 255, 1 << 24, i32::MAX, -1]);
    (index, stride, without_provenance(c.offset() as usize))
}

fn has_client_array(c: &Caller<'_>) -> bool {
    LOCATIONS.into_iter().any(|index| {
        let mut pointer = null();
        gl!(glGetVertexAttribPointerv(
            index,
            VERTEX_ATTRIB_ARRAY_POINTER,
            &raw mut pointer
        ));
        c.memory.vertices.as_ptr_range().contains(&pointer)
    })
}

/// A draw's arguments. While there is a client array, they stay within it.
struct Draw {
    first: i32,
    count: i32,
    instances: i32,
    index_type: u32,
    indices: *const u8,
}

fn draw(c: &Caller<'_>) -> Draw {
    if gl!(glCheckFramebufferStatus(FRAMEBUFFER) -> u32) != FRAMEBUFFER_COMPLETE && !c.rarely() {
        scene::framebuffer(c);
    }
    let counts = [6, 4, 3, 12, 1, 2, 40];
    let (first, count, instances, index_type) = if has_client_array(c) {
        const { assert!(CLIENT_ELEMENTS > u8::MAX as usize) };
        (
            c.pick(&[0, 1, 200]),
            c.pick(&counts),
            c.pick(&[2, 1, 17]),
            UNSIGNED_BYTE,
        )
    } else {
        (
            c.int(),
            c.mostly(&counts, &[0, -1, 300, 1600, i32::MAX]),
            c.mostly(&[2, 1, 3], &[0, -1, 17, i32::MAX]),
            c.of(&[UNSIGNED_INT, UNSIGNED_SHORT, UNSIGNED_BYTE]),
        )
    };
    let indices = if c.get(ELEMENT_ARRAY_BUFFER_BINDING) == 0 {
        let size = match index_type {
            UNSIGNED_BYTE => 1,
            UNSIGNED_SHORT => 2,
            _ => 4,
        };
        c.data(count.max(0) as u128 * size)
    } else {
        without_provenance(c.offset() as usize)
    };
    Draw {
        first,
        count,
        instances,
        index_type,
        indices,
    }
}

pub const DRAWS: &[Step] = steps! { c;
    [d = draw(c)] glDrawArrays(c.of(MODES), d.first, d.count);
    [d = draw(c)] glDrawArraysInstanced(c.of(MODES), d.first, d.count, d.instances);
    [d = draw(c)] glDrawElements(c.of(MODES), d.count, d.index_type, d.indices);
    [d = draw(c)]
    glDrawElementsInstanced(c.of(MODES), d.count, d.index_type, d.indices, d.instances);
    [d = draw(c)]
    glDrawRangeElements(c.of(MODES), c.int(), c.pick(&[3, -1]), d.count, d.index_type, d.indices);
};

fn components(c: &Caller<'_>) -> i32 {
    c.mostly(&[4, 2, 3, 1], &[0, 5, -1])
}

/// The name of an attribute's parameter, and room for it.
fn parameter(c: &Caller<'_>) -> (u32, *mut u32) {
    let name = c.of(PARAMETERS);
    (
        name,
        c.out(if name == CURRENT_VERTEX_ATTRIB { 4 } else { 1 }),
    )
}

pub const ATTRIBUTES: &[Step] = steps! { c;
    [n = c.few(), out = c.out(n)]
    glGenVertexArrays(n, out) => |()| c.keep_first(VertexArray, n, out);
    [n = c.few()] glDeleteVertexArrays(n, c.names(VertexArray, n));
    glIsVertexArray(c.name(VertexArray)) -> u8;
    glBindVertexArray(c.name_or_none(VertexArray));
    glEnableVertexAttribArray(c.index());
    glDisableVertexAttribArray(c.index());
    glVertexAttribDivisor(c.index(), c.int());
    [(index, stride, pointer) = array(c)]
    glVertexAttribPointer(index, components(c), c.of(TYPES), c.boolean(), stride, pointer);
    [(index, stride, pointer) = array(c)]
    glVertexAttribPointer(index, components(c), c.of(TYPES), c.boolean(), stride, pointer)
        => |()| gl!(glEnableVertexAttribArray(index));
    [(index, stride, pointer) = array(c)]
    glVertexAttribIPointer(index, components(c), c.of(INTEGERS), stride, pointer);
    glVertexAttrib1f(c.index(), c.float());
    glVertexAttrib2f(c.index(), c.float(), c.float());
    glVertexAttrib3f(c.index(), c.float(), c.float(), c.float());
    glVertexAttrib4f(c.index(), c.float(), c.float(), c.float(), c.float());
    glVertexAttrib1fv(c.index(), c.floats(1));
    glVertexAttrib2fv(c.index(), c.floats(2));
    glVertexAttrib3fv(c.index(), c.floats(3));
    glVertexAttrib4fv(c.index(), c.floats(4));
    glVertexAttribI4i(c.index(), c.int(), c.int(), c.int(), c.int());
    glVertexAttribI4ui(c.index(), c.int(), c.int(), c.int(), c.int());
    glVertexAttribI4iv(c.index(), c.ints(4));
    glVertexAttribI4uiv(c.index(), c.ints(4));
    [(name, out) = parameter(c)] glGetVertexAttribfv(c.index(), name, out);
    [(name, out) = parameter(c)] glGetVertexAttribiv(c.index(), name, out);
    [(name, out) = parameter(c)] glGetVertexAttribIiv(c.index(), name, out);
    [(name, out) = parameter(c)] glGetVertexAttribIuiv(c.index(), name, out);
    glGetVertexAttribPointerv(c.index(), c.of(&[VERTEX_ATTRIB_ARRAY_POINTER]), c.out::<usize>(1));
};

pub const FEEDBACK: &[Step] = steps! { c;
    [n = c.few(), out = c.out(n)] glGenQueries(n, out) => |()| c.keep_first(Query, n, out);
    [n = c.few()] glDeleteQueries(n, c.names(Query, n));
    glIsQuery(c.name(Query)) -> u8;
    glBeginQuery(c.of(QUERIES), c.name(Query));
    glEndQuery(c.of(QUERIES));
    glGetQueryiv(c.of(QUERIES), c.of(&[CURRENT_QUERY]), c.out::<i32>(1));
    [name = c.of(&[QUERY_RESULT, QUERY_RESULT_AVAILABLE])]
    glGetQueryObjectuiv(c.name(Query), name, c.out::<u32>(1));

    [n = c.few(), out = c.out(n)]
    glGenTransformFeedbacks(n, out) => |()| c.keep_first(Feedback, n, out);
    [n = c.few()] glDeleteTransformFeedbacks(n, c.names(Feedback, n));
    glIsTransformFeedback(c.name(Feedback)) -> u8;
    glBindTransformFeedback(c.of(&[TRANSFORM_FEEDBACK]), c.name_or_none(Feedback));
    glBeginTransformFeedback(c.of(MODES));
    glPauseTransformFeedback();
    glResumeTransformFeedback();
    glEndTransformFeedback();
};
