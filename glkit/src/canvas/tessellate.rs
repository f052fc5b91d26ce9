//! Turns paths into quads whose edges fade over one pixel, so that they need no multisampling.
//!
//! The fade is centred on the edge, which leaves an edge between two pixels crisp. What is thinner
//! than a pixel is drawn a pixel thick, and fainter. Paths are in pixels, with no point repeated.

use glkit_math::{Vec2, Vec4};

use super::quad::{Quad, Vertex};

/// The longest point of a corner, in half widths. It is SVG's default.
const MITER_LIMIT: f32 = 4.0;

/// The step that moves a corner one unit away from both of its sides, given their normals.
fn miter(before: Vec2, after: Vec2) -> Vec2 {
    (before + after) / (1.0 + before.dot(after)).max(f32::EPSILON)
}

fn faded(color: Vec4, factor: f32) -> Vec4 {
    color.with_w(color.w.min(1.0) * factor.min(1.0))
}

/// The path is convex. `fade` is the width of the fade: 1, or 0 for a hard edge.
pub(super) fn fill(path: &[Vec2], fade: f32, color: Vec4, emit: &mut impl FnMut(Quad)) {
    let count = path.len();
    let edge = |index: usize| path[(index + 1) % count] - path[index % count];
    let area = (0..count)
        .map(|index| (path[index] - path[0]).perp_dot(edge(index)))
        .sum::<f32>()
        / 2.0;
    let longest = (0..count).max_by(|&a, &b| {
        edge(a)
            .length_squared()
            .total_cmp(&edge(b).length_squared())
    });
    let Some(longest) = longest.filter(|_| area != 0.0) else {
        return;
    };
    let outward = |index| edge(index).normalize_or_zero().perp() * -area.signum();
    let inward = -outward(longest);
    let thickness = path
        .iter()
        .map(|&point| (point - path[longest]).dot(inward))
        .fold(0.0, f32::max);
    let color = faded(color, thickness.min(area.abs()) / fade);
    // The vertices inside and outside a corner.
    let corner = |index: usize| {
        let step = miter(outward(index + count - 1), outward(index)).clamp_length_max(MITER_LIMIT);
        let inner = path[index % count] - step * (thickness.min(fade) / 2.0);
        [
            Vertex::plain(inner, color),
            Vertex::plain(inner + step * fade, Vec4::ZERO),
        ]
    };
    let first = corner(0);
    let (mut from, mut fanned) = (first, first[0]);
    for index in 1..=count {
        let to = corner(index);
        emit([from[0], from[1], to[1], to[0]]);
        // The inside is a fan from the first corner, two triangles at a time.
        if index % 2 == 1 {
            if index > 1 {
                emit([first[0], fanned, from[0], to[0]]);
            }
            fanned = to[0];
        }
        from = to;
    }
}

pub(super) fn stroke(
    path: &[Vec2],
    closed: bool,
    width: f32,
    fade: f32,
    color: Vec4,
    emit: &mut impl FnMut(Quad),
) {
    let count = path.len();
    if count < 2 || width.is_nan() || width <= 0.0 {
        return;
    }
    let (color, solid) = (faded(color, width / fade), (width - fade).max(0.0) / 2.0);
    // Cuts across the line, and joins the cut to the last.
    let mut last: Option<Quad> = None;
    let mut cut = |middle: Vec2, side: Vec2, color: Vec4| {
        let stops = [
            (-solid - fade, Vec4::ZERO),
            (-solid, color),
            (solid, color),
            (solid + fade, Vec4::ZERO),
        ];
        let to = stops.map(|(distance, color)| Vertex::plain(middle + side * distance, color));
        if let Some(from) = last.replace(to) {
            for band in (0..3).filter(|&band| band != 1 || solid > 0.0) {
                emit([from[band], from[band + 1], to[band + 1], to[band]]);
            }
        }
    };
    let edge = |index: usize| path[(index + 1) % count] - path[index % count];
    let along = |index| edge(index).normalize_or_zero();
    let inset = |index| edge(index).length().min(fade) / 2.0;
    if !closed {
        cut(
            path[0] - along(0) * (fade - inset(0)),
            along(0).perp(),
            Vec4::ZERO,
        );
        cut(path[0] + along(0) * inset(0), along(0).perp(), color);
    }
    for index in if closed { 0..count + 1 } else { 1..count - 1 } {
        let point = path[index % count];
        let (before, after) = (along(index + count - 1).perp(), along(index).perp());
        if 1.0 + before.dot(after) >= 2.0 / (MITER_LIMIT * MITER_LIMIT) {
            cut(point, miter(before, after), color);
            continue;
        }
        if index > 0 {
            cut(point, before, color);
        }
        cut(point, after, color);
    }
    if !closed {
        let (end, along, inset) = (path[count - 1], along(count - 2), inset(count - 2));
        cut(end - along * inset, along.perp(), color);
        cut(end + along * (fade - inset), along.perp(), Vec4::ZERO);
    }
}
