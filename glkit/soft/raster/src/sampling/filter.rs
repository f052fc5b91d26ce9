//! Mixes texels within a level, between slices and between levels, for any kind of texture.

use std::sync::Arc;

use glkit_glsl::ir::Shape;

use super::footprint::{self, Pair};
use super::mixers::{FixedPoint, FloatingPoint, Mixer};
use super::{Request, Site, Sites};
use crate::simd::{Floats, Ints, LANES, Level, Mask, Simd, with_simd};
use crate::{Image, Wrap};

#[inline(never)]
pub(super) fn filter(level: Level, request: &Request<'_>, sites: &Sites) {
    if request.is_bytes() {
        with_simd!(level, |simd| filter_batch::<_, FixedPoint<_>>(
            simd, request, sites
        ));
    } else {
        with_simd!(level, |simd| filter_batch::<_, FloatingPoint<_>>(
            simd, request, sites
        ));
    }
}

#[cfg_attr(optimized, inline(always))]
fn filter_batch<S: Simd, M: Mixer<S>>(simd: S, request: &Request<'_>, sites: &Sites) {
    for vector in request.vectors.clone() {
        let site = &sites.sites[vector];
        let levels = Ints::load(simd, &site.level);
        let weight = Ints::load(simd, &site.weight);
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
            let value = filter_level::<S, M>(simd, request, vector, site, images, lanes);
            finer.replace(as_finer, value);
            coarser.replace(as_coarser, value);
            waiting &= !(as_finer.bits() | as_coarser.bits() << LANES);
        }
        if blending != 0 {
            finer = finer.mix(coarser, weight);
        }
        request.deliver(vector, request.part, &finer.color(request));
    }
}

/// The value of one level, correct in `lanes`.
#[cfg_attr(optimized, inline(always))]
fn filter_level<S: Simd, M: Mixer<S>>(
    simd: S,
    request: &Request<'_>,
    vector: usize,
    site: &Site,
    images: &[Arc<Image>],
    lanes: u32,
) -> M {
    let shape = request.lookup.shape;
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

    let mut layers = [if shape == Shape::Flat {
        x.first.constant(0)
    } else {
        Ints::load(simd, &site.r)
    }; 2];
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
        let mut square = read_layers(request, site, images, layer, lanes, [&x, &y]);
        if seamless {
            cross_seams(site, images, request.part, lanes, [&x, &y], &mut square);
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

/// Corrects the squares that reach over the edge of a cube's face.
#[cfg_attr(optimized, inline(always))]
fn cross_seams<S: Simd>(
    site: &Site,
    faces: &[Arc<Image>],
    part: usize,
    lanes: u32,
    [x, y]: [&Pair<S>; 2],
    square: &mut [Ints<S>; 4],
) {
    let on_seam = !(x.inside() & y.inside()).bits() & site.linear & lanes;
    if on_seam == 0 {
        return;
    }
    let [a, b, c, d] = *square;
    let mut texels = [a.vector(), b.vector(), c.vector(), d.vector()];
    let places = [site.r, x.first.vector(), y.first.vector()];
    footprint::mend_seams(faces, part, places, on_seam, &mut texels);
    for (words, texels) in square.iter_mut().zip(&texels) {
        *words = Ints::load(a.simd(), texels);
    }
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
        0 => [footprint::read_texels(image, request.part, x.first, y.first); 4],
        _ => footprint::read_square(image, request.layout.bytes, request.part, x, y),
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
