//! Window coordinates: pixels, subpixels and tiles.

use crate::simd::{Ints, Mask, Simd};
use crate::{MAX_IMAGE_SIZE, Rect, SUBPIXEL_BITS};

/// The side of a tile. Four samples of colour and of depth then take 128 KiB, which an L2 cache holds.
pub(crate) const TILE_SIZE: usize = 64;
/// The tiles along the side of the largest image.
pub(crate) const MAX_TILES: usize = MAX_IMAGE_SIZE as usize / TILE_SIZE;
/// A pixel, in subpixels.
pub(crate) const PIXEL: i32 = 1 << SUBPIXEL_BITS;

/// The pixels from `min` up to, but not including, `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PixelBox {
    pub min: [i32; 2],
    pub max: [i32; 2],
}

impl PixelBox {
    pub fn sized(width: u32, height: u32) -> Self {
        Self {
            min: [0; 2],
            max: [width as i32, height as i32],
        }
    }

    /// The pixels that have a sample from `min` up to, but not including, `max`, given in subpixels.
    #[inline]
    pub fn around(min: [i32; 2], max: [i32; 2], multisampled: bool) -> Self {
        let (first, last) = sample_extent(multisampled);
        let next_pixel = |at: i32, sample: i32| (at - sample + PIXEL - 1) >> SUBPIXEL_BITS;
        Self {
            min: [next_pixel(min[0], last), next_pixel(min[1], last)],
            max: [next_pixel(max[0], first), next_pixel(max[1], first)],
        }
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            min: [self.min[0].max(other.min[0]), self.min[1].max(other.min[1])],
            max: [self.max[0].min(other.max[0]), self.max[1].min(other.max[1])],
        }
    }

    /// The part inside a rectangle, if there is a rectangle.
    pub fn within(self, rect: Option<Rect>) -> Self {
        rect.map_or(
            self,
            |Rect {
                 x,
                 y,
                 width,
                 height,
             }| {
                let max = [
                    x.saturating_add_unsigned(width),
                    y.saturating_add_unsigned(height),
                ];
                self.intersect(Self { min: [x, y], max })
            },
        )
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        (self.min[0] >= self.max[0]) | (self.min[1] >= self.max[1])
    }

    /// The same pixels, measured from `origin`.
    #[inline]
    pub fn relative_to(self, [x, y]: [i32; 2]) -> Self {
        Self {
            min: [self.min[0] - x, self.min[1] - y],
            max: [self.max[0] - x, self.max[1] - y],
        }
    }
}

/// How far into a pixel its first and its last sample lie along either axis, in subpixels.
#[inline]
fn sample_extent(multisampled: bool) -> (i32, i32) {
    if multisampled {
        (PIXEL / 8, PIXEL * 7 / 8)
    } else {
        (PIXEL / 2, PIXEL / 2)
    }
}

/// A [`PixelBox`] in each lane.
#[derive(Clone, Copy)]
pub(crate) struct PixelBoxes<S: Simd> {
    pub min: [Ints<S>; 2],
    pub max: [Ints<S>; 2],
}

impl<S: Simd> PixelBoxes<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn around(mut min: [Ints<S>; 2], mut max: [Ints<S>; 2], multisampled: bool) -> Self {
        let (first, last) = sample_extent(multisampled);
        for (min, max) in min.iter_mut().zip(&mut max) {
            *min = (*min + (PIXEL - 1 - last)).shift_signed(SUBPIXEL_BITS);
            *max = (*max + (PIXEL - 1 - first)).shift_signed(SUBPIXEL_BITS);
        }
        Self { min, max }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn intersect(self, other: PixelBox) -> Self {
        let Self {
            min: [left, bottom],
            max: [right, top],
        } = self;
        Self {
            min: [
                left.max(left.constant(other.min[0])),
                bottom.max(left.constant(other.min[1])),
            ],
            max: [
                right.min(left.constant(other.max[0])),
                top.min(left.constant(other.max[1])),
            ],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn has_pixels(self) -> Mask<S> {
        self.min[0].lt(self.max[0]) & self.min[1].lt(self.max[1])
    }
}
