//! Sizes in points and in pixels, as distinct types so that they cannot be mixed up.

use std::fmt;

/// A size in points: the unit of layout, which looks the same on screens of any density.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PointSize {
    /// The width.
    pub width: f32,
    /// The height.
    pub height: f32,
}

/// A rectangle in points, from the top left of what it is in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PointRect {
    /// The left edge.
    pub x: f32,
    /// The top edge.
    pub y: f32,
    /// The width.
    pub width: f32,
    /// The height.
    pub height: f32,
}

impl PointRect {
    /// A rectangle whose top left is at (`x`, `y`).
    pub const fn new(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// Its size.
    pub const fn size(self) -> PointSize {
        PointSize::new(self.width, self.height)
    }
}

/// A size in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PixelSize {
    /// The width.
    pub width: u32,
    /// The height.
    pub height: u32,
}

impl PointSize {
    /// A size of `width` by `height` points.
    pub const fn new(width: f32, height: f32) -> Self {
        Self { width, height }
    }

    /// The nearest whole pixels. Anything negative or not a number becomes 0.
    pub(crate) fn to_pixels(self, scale: f32) -> PixelSize {
        let pixels = |points: f32| (points * scale).round() as u32;
        PixelSize::new(pixels(self.width), pixels(self.height))
    }
}

impl PixelSize {
    /// A size of `width` by `height` pixels.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub(crate) fn longer_side(self) -> u32 {
        self.width.max(self.height)
    }

    pub(crate) fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    pub(crate) fn aspect_ratio(self) -> f32 {
        self.width as f32 / self.height as f32
    }

    /// As GL takes it. Sizes have passed a limit of the driver's by then, so they fit.
    pub(crate) fn signed(self) -> (i32, i32) {
        (self.width as i32, self.height as i32)
    }
}

impl fmt::Display for PointSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl fmt::Display for PixelSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
