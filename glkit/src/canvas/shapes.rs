//! The outlines of the pen's shapes.

use std::f32::consts::FRAC_PI_2;

use glkit_math::{Vec2, Vec4, vec2};

use super::{Pen, tessellate};
use crate::{Blend, PointRect};

/// How far an arc may be from the lines that stand for it.
const FLATNESS_PX: f32 = 0.05;
const MAX_LINES_IN_QUARTER: f32 = 256.0;
/// Points nearer than this are one, since the line between them has no sure direction.
const SAME_POINT_PX: f32 = 1e-2;

#[derive(Clone, Copy)]
enum Ink {
    Fill,
    /// With its width in the pen's units.
    Loop(f32),
    Line(f32),
}

/// An outline's `width` is centred on the shape's edge. A transform that stretches scales it evenly.
impl Pen<'_> {
    /// Fills a rectangle.
    pub fn fill_rect(&mut self, rect: PointRect, color: impl Into<Vec4>) {
        self.fill_rounded_rect(rect, 0.0, color);
    }

    /// Outlines a rectangle.
    pub fn stroke_rect(&mut self, rect: PointRect, width: f32, color: impl Into<Vec4>) {
        self.stroke_rounded_rect(rect, 0.0, width, color);
    }

    /// Fills a rectangle whose corners are quarters of a circle.
    pub fn fill_rounded_rect(&mut self, rect: PointRect, radius: f32, color: impl Into<Vec4>) {
        self.rounded_rect(rect, radius, Ink::Fill, color.into());
    }

    /// Outlines a rectangle whose corners are quarters of a circle.
    pub fn stroke_rounded_rect(
        &mut self,
        rect: PointRect,
        radius: f32,
        width: f32,
        color: impl Into<Vec4>,
    ) {
        if width < rect.width.min(rect.height) {
            return self.rounded_rect(rect, radius, Ink::Loop(width), color.into());
        }
        // No hole is left, and the sides would overlap.
        if rect.width >= 0.0 && rect.height >= 0.0 {
            let half = width / 2.0;
            let outer = PointRect::new(
                rect.x - half,
                rect.y - half,
                rect.width + width,
                rect.height + width,
            );
            self.fill_rounded_rect(outer, if radius > 0.0 { radius + half } else { 0.0 }, color);
        }
    }

    /// Fills a circle.
    pub fn fill_circle(&mut self, center: impl Into<Vec2>, radius: f32, color: impl Into<Vec4>) {
        self.fill_rounded_rect(square_around(center.into(), radius), radius, color);
    }

    /// Outlines a circle.
    pub fn stroke_circle(
        &mut self,
        center: impl Into<Vec2>,
        radius: f32,
        width: f32,
        color: impl Into<Vec4>,
    ) {
        self.stroke_rounded_rect(square_around(center.into(), radius), radius, width, color);
    }

    /// Fills a convex polygon, whose points may run either way round.
    pub fn fill_polygon(
        &mut self,
        points: impl IntoIterator<Item: Into<Vec2>>,
        color: impl Into<Vec4>,
    ) {
        self.shape(points, Ink::Fill, color.into());
    }

    /// Outlines a polygon, which need not be convex.
    pub fn stroke_polygon(
        &mut self,
        points: impl IntoIterator<Item: Into<Vec2>>,
        width: f32,
        color: impl Into<Vec4>,
    ) {
        self.shape(points, Ink::Loop(width), color.into());
    }

    /// Draws a line, cut square at its ends.
    pub fn line(
        &mut self,
        from: impl Into<Vec2>,
        to: impl Into<Vec2>,
        width: f32,
        color: impl Into<Vec4>,
    ) {
        self.polyline([from.into(), to.into()], width, color);
    }

    /// Draws a line through the points. Its corners are pointed, unless they are very sharp.
    pub fn polyline(
        &mut self,
        points: impl IntoIterator<Item: Into<Vec2>>,
        width: f32,
        color: impl Into<Vec4>,
    ) {
        self.shape(points, Ink::Line(width), color.into());
    }

    fn rounded_rect(&mut self, rect: PointRect, radius: f32, ink: Ink, color: Vec4) {
        let half = vec2(rect.width, rect.height) / 2.0;
        if half.min_element() <= 0.0 {
            return;
        }
        let radius = radius.max(0.0).min(half.min_element());
        let to_pixels = self.to_pixels;
        let radius_px = radius * to_pixels.x_axis.length().max(to_pixels.y_axis.length());
        // A chord over an angle a falls short of its arc by about r a² / 8.
        let lines = (FRAC_PI_2 * (radius_px / (8.0 * FLATNESS_PX)).sqrt())
            .ceil()
            .min(MAX_LINES_IN_QUARTER);
        let step = Vec2::from_angle(FRAC_PI_2 / lines.max(1.0));
        let middle = vec2(rect.x, rect.y) + half;
        let points = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y]
            .into_iter()
            .flat_map(|start| {
                let center = middle + (half - radius) * (start + start.perp());
                std::iter::successors(Some(start), move |&direction| Some(step.rotate(direction)))
                    .take(lines as usize)
                    .chain([start.perp()])
                    .map(move |direction| center + direction * radius)
            });
        self.shape(points, ink, color);
    }

    fn shape(&mut self, points: impl IntoIterator<Item: Into<Vec2>>, ink: Ink, color: Vec4) {
        let to_pixels = self.to_pixels;
        let mut path = std::mem::take(&mut self.canvas.path);
        path.clear();
        path.extend(
            points
                .into_iter()
                .map(|point| to_pixels.transform_point2(point.into())),
        );
        let is_same = |a: Vec2, b: Vec2| a.abs_diff_eq(b, SAME_POINT_PX);
        path.dedup_by(|a, b| is_same(*a, *b));
        if !matches!(ink, Ink::Line(_)) && path.len() > 1 && is_same(path[0], path[path.len() - 1])
        {
            path.pop();
        }
        let scale = to_pixels.matrix2.determinant().abs().sqrt();
        // With no blending, a fade would wipe out what is beside the shape.
        let fade = f32::from(self.blend != Blend::Off);
        let emit = &mut |quad| self.push_plain(quad);
        match ink {
            _ if !path.iter().all(|point| point.is_finite()) => {}
            Ink::Fill => tessellate::fill(&path, fade, color, emit),
            Ink::Loop(width) => {
                tessellate::stroke(&path, path.len() > 2, width * scale, fade, color, emit)
            }
            Ink::Line(width) => tessellate::stroke(&path, false, width * scale, fade, color, emit),
        }
        self.canvas.path = path;
    }
}

fn square_around(center: Vec2, radius: f32) -> PointRect {
    PointRect::new(
        center.x - radius,
        center.y - radius,
        radius * 2.0,
        radius * 2.0,
    )
}
