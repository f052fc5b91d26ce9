//! How vertices make primitives (section 2.6.1).

use crate::gl;

/// The vertices of one primitive.
pub(super) fn corners(mode: u32) -> usize {
    match mode {
        gl::POINTS => 1,
        gl::LINES | gl::LINE_LOOP | gl::LINE_STRIP => 2,
        _ => 3,
    }
}

/// The same primitives with no vertex shared, and the mode that draws them. Each keeps its winding
/// and its last vertex, which colours it under flat shading.
pub(super) fn separate(mode: u32, vertices: &[u32]) -> (u32, Vec<u32>) {
    let corners = corners(mode);
    let runs = vertices.windows(corners);
    let mut list: Vec<u32> = match mode {
        gl::LINE_STRIP | gl::LINE_LOOP => runs.flatten().copied().collect(),
        gl::TRIANGLE_STRIP => runs
            .enumerate()
            .flat_map(|(index, run)| [run[index % 2], run[1 - index % 2], run[2]])
            .collect(),
        gl::TRIANGLE_FAN => runs.flat_map(|run| [vertices[0], run[1], run[2]]).collect(),
        _ => vertices.chunks_exact(corners).flatten().copied().collect(),
    };
    if let (gl::LINE_LOOP, &[first, .., last]) = (mode, vertices) {
        list.extend([last, first]);
    }
    ([gl::POINTS, gl::LINES, gl::TRIANGLES][corners - 1], list)
}
