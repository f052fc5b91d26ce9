//! Mixes texels within a level, between slices and between levels.
//!
//! The walk over levels and layers is written once, over a [`Mixer`]. Linear byte formats mix in 15-bit
//! fixed point, two channels to a lane, which is half the work of floats and needs no unpacking.

use std::sync::Arc;

use glkit_glsl::ir::Shape;

use super::footprint::{self, Pair, WEIGHT_BITS};
use super::{Request, Site, Sites};
use crate::format::Encoding;
use crate::packing::{self, Color};
use crate::simd::{self, Floats, Ints, LANES, Level, Mask, Simd, with_simd};
use crate::unchecked::scale_halves;
use crate::{Image, Wrap};

pub(super) fn filter(level: Level, request: &Request<'_>, sites: &Sites) {
    let bytes = request.layout.is_linear_bytes() && request.lookup.reference.is_none();
    match (bytes, request.lookup.shape) {
        (true, Shape::Flat) => filter_flat_bytes(level, request, sites),
        (true, _) => filter_layered_bytes(level, request, sites),
        (false, _) => filter_anything(level, request, sites),
    }
}

#[inline(never)]
fn filter_flat_bytes(level: Level, request: &Request<'_>, sites: &Sites) {
    with_simd!(level, |simd| filter_batch::<_, FixedPoint<_>, true>(
        simd, request, sites
    ));
}

#[inline(never)]
fn filter_layered_bytes(level: Level, request: &Request<'_>, sites: &Sites) {
    with_simd!(level, |simd| filter_batch::<_, FixedPoint<_>, false>(
        simd, request, sites
    ));
}

#[inline(never)]
fn filter_anything(level: Level, request: &Request<'_>, sites: &Sites) {
    with_simd!(level, |simd| filter_batch::<_, FloatingPoint<_>, false>(
        simd, request, sites
    ));
}

/// Sixteen texels in a form that can be mixed.
trait Mixer<S: Simd>: Copy {
    fn zero(simd: S) -> Self;
    fn unpack(request: &Request<'_>, vector: usize, words: Ints<S>) -> Self;
    /// `weight` has [`WEIGHT_BITS`] bits.
    fn mix(self, other: Self, weight: Ints<S>) -> Self;
    fn replace(&mut self, lanes: Mask<S>, other: Self);
    fn color(self, request: &Request<'_>) -> Color<S>;
}

/// Red and blue, then green and alpha, each a byte times 128.
#[derive(Clone, Copy)]
struct FixedPoint<S: Simd>([Ints<S>; 2]);

impl<S: Simd> Mixer<S> for FixedPoint<S> {
    #[cfg_attr(optimized, inline(always))]
    fn zero(simd: S) -> Self {
        Self([Ints::splat(simd, 0); 2])
    }

    #[cfg_attr(optimized, inline(always))]
    fn unpack(_: &Request<'_>, _: usize, words: Ints<S>) -> Self {
        Self([(words << 7) & 0x7f80_7f80, (words >> 1) & 0x7f80_7f80])
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix(mut self, other: Self, weight: Ints<S>) -> Self {
        let weight = weight | weight << 16;
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.add_halves(scale_halves(other.sub_halves(*own), weight));
        }
        self
    }

    #[cfg_attr(optimized, inline(always))]
    fn replace(&mut self, lanes: Mask<S>, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = lanes.select(other, *own);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn color(self, request: &Request<'_>) -> Color<S> {
        let [even, odd] = self.0;
        let mut color = [even.as_floats(); 4];
        for (index, value) in [even & 0xffff, odd & 0xffff, even >> 16, odd >> 16]
            .into_iter()
            .enumerate()
        {
            color[index] = match request.layout.channels[index].bits {
                0 => color[index].constant(if index == 3 { 1.0 } else { 0.0 }),
                _ => value.to_floats() * (1.0 / (255.0 * 128.0)),
            };
        }
        color
    }
}

#[derive(Clone, Copy)]
struct FloatingPoint<S: Simd>(Color<S>);

impl<S: Simd> Mixer<S> for FloatingPoint<S> {
    #[cfg_attr(optimized, inline(always))]
    fn zero(simd: S) -> Self {
        Self([Floats::splat(simd, 0.0); 4])
    }

    #[cfg_attr(optimized, inline(always))]
    fn unpack(request: &Request<'_>, vector: usize, words: Ints<S>) -> Self {
        let mut color = packing::unpack(request.layout, words);
        if let (Some(reference), Some(test)) = (request.lookup.reference, request.sampler.compare) {
            let mut reference =
                Floats::load(words.simd(), &request.registers.get(reference).read(vector));
            if request.layout.encoding == Encoding::Unorm {
                reference = reference.clamp(0.0, 1.0);
            }
            // Stored depths are not negative, so bits order as the floats do once -0 is made 0.
            let passed = simd::compare(test, (reference + 0.0).bits(), color[0].bits());
            color[0] = passed.pick(reference.constant(1.0), reference.constant(0.0));
        }
        Self(color)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix(mut self, other: Self, weight: Ints<S>) -> Self {
        let weight = weight.to_floats() * (1.0 / (1 << WEIGHT_BITS) as f32);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.mix(other, weight);
        }
        self
    }

    #[cfg_attr(optimized, inline(always))]
    fn replace(&mut self, lanes: Mask<S>, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = lanes.pick(other, *own);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn color(self, _: &Request<'_>) -> Color<S> {
        self.0
    }
}

#[cfg_attr(optimized, inline(always))]
fn filter_batch<S: Simd, M: Mixer<S>, const FLAT: bool>(
    simd: S,
    request: &Request<'_>,
    sites: &Sites,
) {
    for vector in request.vectors.clone() {
        let site = &sites.0[vector];
        let levels = Ints::load(simd, &site.level);
        let weight = (Floats::load(simd, &site.fraction) * (1 << WEIGHT_BITS) as f32).to_ints();
        let blending = weight.constant(0).lt(weight).bits();
        let (mut finer, mut coarser) = (M::zero(simd), M::zero(simd));
        // The low half is the lanes that still need their finer level, and the high half the coarser.
        let mut waiting = 0xffff | blending << LANES;
        while waiting != 0 {
            let first = waiting.trailing_zeros() as usize;
            let level = site.level.0[first % LANES] as usize + first / LANES;
            let as_finer = levels.eq(levels.constant(level as i32));
            let as_coarser = levels.eq(levels.constant(level as i32 - 1));
            let images = request.texture.levels[level].as_slice();
            let lanes = as_finer.bits() | as_coarser.bits() & blending;
            let value = filter_level::<S, M, FLAT>(simd, request, vector, site, images, lanes);
            finer.replace(as_finer, value);
            coarser.replace(as_coarser, value);
            waiting &= !(as_finer.bits() | as_coarser.bits() << LANES);
        }
        if blending != 0 {
            finer = finer.mix(coarser, weight);
        }
        request.deliver(vector, &finer.color(request));
    }
}

/// The value of one level, correct in `lanes`.
#[cfg_attr(optimized, inline(always))]
fn filter_level<S: Simd, M: Mixer<S>, const FLAT: bool>(
    simd: S,
    request: &Request<'_>,
    vector: usize,
    site: &Site,
    images: &[Arc<Image>],
    lanes: u32,
) -> M {
    let shape = if FLAT {
        Shape::Flat
    } else {
        request.lookup.shape
    };
    let seamless = shape == Shape::Cube && request.sampler.seamless;
    // Without seamless filtering, each face is an ordinary image (OpenGL ES 2.0 section 3.7.5).
    let wrap = if seamless {
        [Wrap::ClampToEdge; 3]
    } else {
        request.sampler.wrap
    };
    let (offset, linear) = (request.lookup.offset, Mask::from_bits(simd, site.linear));
    let x = Pair::around(
        Floats::load(simd, &site.s),
        images[0].width(),
        wrap[0],
        offset[0],
        linear,
    );
    let y = Pair::around(
        Floats::load(simd, &site.t),
        images[0].height(),
        wrap[1],
        offset[1],
        linear,
    );

    let mut layers = [Ints::load(simd, &site.r); 2];
    let mut between_slices = layers[0].constant(0);
    if shape == Shape::Volume {
        let z = Pair::around(
            layers[0].as_floats(),
            images.len() as u32,
            wrap[2],
            offset[2],
            linear,
        );
        (layers, between_slices) = (z.wrapped(), z.weight);
    }
    let slices = if shape == Shape::Volume && site.linear != 0 {
        2
    } else {
        1
    };
    let mut value = M::zero(simd);
    for (slice, &layer) in layers[..slices].iter().enumerate() {
        let mut square = match shape {
            Shape::Flat => read_image(request, site, &images[0], &x, &y),
            _ => read_layers(request, site, images, layer, lanes, [&x, &y]),
        };
        let on_seam = if seamless {
            !(x.inside() & y.inside()).bits() & site.linear & lanes
        } else {
            0
        };
        if on_seam != 0 {
            let mut texels = [
                square[0].vector(),
                square[1].vector(),
                square[2].vector(),
                square[3].vector(),
            ];
            footprint::mend_seams(
                images,
                [site.r, x.first.vector(), y.first.vector()],
                on_seam,
                &mut texels,
            );
            for (words, texels) in square.iter_mut().zip(&texels) {
                *words = Ints::load(simd, texels);
            }
        }
        let mut mixed = M::unpack(request, vector, square[0]);
        if site.linear != 0 {
            let lower = mixed.mix(M::unpack(request, vector, square[1]), x.weight);
            let upper = M::unpack(request, vector, square[2])
                .mix(M::unpack(request, vector, square[3]), x.weight);
            mixed = lower.mix(upper, y.weight);
        }
        value = if slice == 0 {
            mixed
        } else {
            value.mix(mixed, between_slices)
        };
    }
    value
}

#[cfg_attr(optimized, inline(always))]
fn read_image<S: Simd>(
    request: &Request<'_>,
    site: &Site,
    image: &Image,
    x: &Pair<S>,
    y: &Pair<S>,
) -> [Ints<S>; 4] {
    match site.linear {
        0 => [footprint::read_texels(image, x.first, y.first); 4],
        _ => footprint::read_square(image, request.layout.bytes, x, y),
    }
}

#[cfg_attr(optimized, inline(always))]
fn read_layers<S: Simd>(
    request: &Request<'_>,
    site: &Site,
    images: &[Arc<Image>],
    layers: Ints<S>,
    mut waiting: u32,
    [x, y]: [&Pair<S>; 2],
) -> [Ints<S>; 4] {
    let mut square = [layers.constant(0); 4];
    let listed = layers.vector();
    while waiting != 0 {
        let layer = listed.0[waiting.trailing_zeros() as usize % LANES];
        let served = layers.eq(layers.constant(layer as i32));
        let image = &images[(layer as usize).min(images.len() - 1)];
        for (words, read) in square
            .iter_mut()
            .zip(read_image(request, site, image, x, y))
        {
            *words = served.select(read, *words);
        }
        waiting &= !served.bits();
    }
    square
}
