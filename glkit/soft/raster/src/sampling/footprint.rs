//! Which texels surround a coordinate, and reading them.

use std::sync::Arc;

use super::cube;
use crate::simd::{Floats, Ints, Mask, Simd, Vector};
use crate::unchecked::{gather, gather_pairs};
use crate::{Image, Wrap};

/// The bits of a texel coordinate below the texel.
pub(super) const WEIGHT_BITS: u32 = 15;
pub(super) const WEIGHT_MASK: i32 = (1 << WEIGHT_BITS) - 1;

/// Brings a coordinate into 0..1, even if it is not finite.
#[cfg_attr(optimized, inline(always))]
pub(super) fn wrap_to_unit<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    let unit = match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::MirroredRepeat => (coordinate - (coordinate * 0.5).round() * 2.0).abs(),
        Wrap::ClampToEdge => coordinate,
    };
    unit.clamp(0.0, const { 1f32.next_down() })
}

/// The two texels around a coordinate along one axis.
#[derive(Clone, Copy)]
pub(super) struct Pair<S: Simd> {
    /// From -1 to the last texel: not yet wrapped.
    pub first: Ints<S>,
    /// Of the second texel, in [`WEIGHT_BITS`] bits. Zero in lanes that do not filter.
    pub weight: Ints<S>,
    size: i32,
    repeats: bool,
}

impl<S: Simd> Pair<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn around(
        mut coordinate: Floats<S>,
        size: u32,
        wrap: Wrap,
        offset: i8,
        linear: Mask<S>,
    ) -> Self {
        let size = size as i32;
        if offset != 0 {
            coordinate = coordinate + f32::from(offset) / size as f32;
        }
        let fixed = (wrap_to_unit(coordinate, wrap) * (size << WEIGHT_BITS) as f32).to_ints();
        let from_centre = linear.select(fixed - (1 << (WEIGHT_BITS - 1)), fixed);
        Self {
            first: from_centre.shift_signed(WEIGHT_BITS),
            weight: linear.select(from_centre & WEIGHT_MASK, fixed.constant(0)),
            size,
            repeats: wrap == Wrap::Repeat,
        }
    }

    /// The lanes in which neither texel needs wrapping.
    #[cfg_attr(optimized, inline(always))]
    pub fn inside(&self) -> Mask<S> {
        self.first.lt_unsigned(self.first.constant(self.size - 1))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn wrapped(&self) -> [Ints<S>; 2] {
        let (start, end) = (self.first.constant(0), self.first.constant(self.size - 1));
        let (before, after) = if self.repeats {
            (end, start)
        } else {
            (start, end)
        };
        [
            self.first.is_negative().select(before, self.first),
            self.first.lt(end).select(self.first + 1, after),
        ]
    }
}

/// One part of the texels at these columns and rows, perhaps with other bits above it.
#[cfg_attr(optimized, inline(always))]
pub(super) fn read_texels<S: Simd>(image: &Image, part: usize, x: Ints<S>, y: Ints<S>) -> Ints<S> {
    let shift = image.format().layout().bytes.trailing_zeros();
    gather(
        bytemuck::cast_slice(&image.words()[part..]),
        (y * image.width() as i32 + x) << shift,
    )
}

/// Likewise for the texels of the lower row and then the upper, from left to right.
#[cfg_attr(optimized, inline(always))]
pub(super) fn read_square<S: Simd>(
    image: &Image,
    texel_bytes: usize,
    part: usize,
    x: &Pair<S>,
    y: &Pair<S>,
) -> [Ints<S>; 4] {
    let bytes: &[u8] = bytemuck::cast_slice(&image.words()[part..]);
    let shift = texel_bytes.trailing_zeros();
    let pitch = (image.width() << shift) as i32;
    if texel_bytes == 4 && (x.inside() & y.inside()).all() {
        let start = y.first * pitch + (x.first << 2);
        let ([a, b], [c, d]) = (
            gather_pairs(bytes, start),
            gather_pairs(bytes, start + pitch),
        );
        return [a, b, c, d];
    }
    let [lower, upper] = y.wrapped();
    let (lower, upper) = (lower * pitch, upper * pitch);
    let [left, right] = x.wrapped();
    let (left, right) = (left << shift, right << shift);
    let (a, c) = (gather(bytes, lower + left), gather(bytes, upper + left));
    if texel_bytes <= 2 && x.inside().all() {
        return [a, a >> (8 << shift), c, c >> (8 << shift)];
    }
    [
        a,
        gather(bytes, lower + right),
        c,
        gather(bytes, upper + right),
    ]
}

/// Reads again, across the edges of their faces, the squares of some lanes.
#[inline(never)]
pub(super) fn mend_seams(
    faces: &[Arc<Image>],
    part: usize,
    [face, x, y]: [Vector; 3],
    mut lanes: u32,
    square: &mut [Vector; 4],
) {
    while lanes != 0 {
        let lane = lanes.trailing_zeros() as usize;
        lanes &= lanes - 1;
        for (corner, texels) in (0..).zip(square.iter_mut()) {
            let (x, y) = (x.0[lane] as i32 + corner % 2, y.0[lane] as i32 + corner / 2);
            texels.0[lane] = cube::texel(faces, part, face.0[lane] as usize, x, y);
        }
    }
}
