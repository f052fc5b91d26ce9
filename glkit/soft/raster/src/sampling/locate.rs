//! From a lookup's coordinates to its face or layer, its levels and its filter.
//!
//! The level of detail is worked out as llvmpipe does it: once for each quad, from the exact lengths of
//! the derivatives, with a logarithm that is linear between powers of two (at most 0.043 too low).

use std::ops::Range;

use glkit_glsl::ir::Shape;

use super::cube::Faces;
use super::footprint::WEIGHT_BITS;
use super::{Request, Site, Sites};
use crate::Filter;
use crate::format::Encoding;
use crate::shader::{LevelSource, Operand, Registers};
use crate::simd::{Floats, Level, Simd, Vector, with_simd};

#[inline(never)]
pub(super) fn locate(level: Level, request: &Request<'_>, sites: &mut Sites) {
    let Request {
        texture, sampler, ..
    } = *request;
    let mixes = request.layout.encoding != Encoding::Uint;
    let lanes = |filter| {
        if mixes && filter == Filter::Linear {
            0xffff
        } else {
            0
        }
    };
    let mip_filter = sampler.mip_filter.filter(|_| texture.levels.len() > 1);
    let filters = Filters {
        magnified: lanes(sampler.mag_filter),
        minified: lanes(sampler.min_filter),
        last_level: if mip_filter.is_some() {
            (texture.levels.len() - 1).min(MAX_LEVEL)
        } else {
            0
        },
        blends_levels: mixes && mip_filter == Some(Filter::Linear),
    };
    let sites = &mut sites.sites[request.vectors.clone()];
    with_simd!(level, |simd| locate_batch(simd, request, &filters, sites));
}

const MAX_LEVEL: usize = crate::MAX_IMAGE_SIZE.ilog2() as usize;

struct Filters {
    /// The lanes that filter linearly when magnifying: all or none.
    magnified: u32,
    minified: u32,
    last_level: usize,
    blends_levels: bool,
}

#[cfg_attr(optimized, inline(always))]
fn locate_batch<S: Simd>(simd: S, request: &Request<'_>, filters: &Filters, sites: &mut [Site]) {
    let Request {
        lookup,
        registers,
        ref vectors,
        ..
    } = *request;
    let (s, t) = (
        registers.get(lookup.coordinates[0]),
        registers.get(lookup.coordinates[1]),
    );
    for (site, vector) in sites.iter_mut().zip(vectors.clone()) {
        (site.s, site.t) = (s.read(vector), t.read(vector));
    }
    if lookup.shape != Shape::Flat {
        choose_layers(simd, request, sites);
    }
    if filters.last_level == 0 && filters.magnified == filters.minified {
        for site in sites {
            (site.level, site.weight, site.linear) =
                (Vector::default(), Vector::default(), filters.minified);
        }
        return;
    }

    // Until the last step, each site's `level` holds the square of its scale factor.
    let base = &request.texture.levels[0];
    let size = [
        base[0].width() as f32,
        base[0].height() as f32,
        base.len() as f32,
    ];
    match (lookup.source, lookup.shape) {
        (LevelSource::Lod, _) => sites
            .iter_mut()
            .for_each(|site| site.level = Floats::splat(simd, 1.0).vector()),
        (LevelSource::Implicit, Shape::Flat | Shape::Array) => {
            for site in sites.iter_mut() {
                let (s, t) = (Floats::load(simd, &site.s), Floats::load(simd, &site.t));
                let (u, v) = ((s - s.spread(0)) * size[0], (t - t.spread(0)) * size[1]);
                let square = u * u + v * v;
                site.level = square
                    .spread(2)
                    .max(square.spread(1).max(s.constant(0.0)))
                    .vector();
            }
        }
        _ => {
            for (site, vector) in sites.iter_mut().zip(vectors.clone()) {
                site.level = squared_scale_factor(simd, request, vector, size).vector();
            }
        }
    }
    choose_levels(simd, request, filters, sites, vectors.clone());
}

#[cfg_attr(optimized, inline(always))]
fn choose_layers<S: Simd>(simd: S, request: &Request<'_>, sites: &mut [Site]) {
    let last_layer = request.texture.levels[0].len() as f32 - 1.0;
    for (site, vector) in sites.iter_mut().zip(request.vectors.clone()) {
        let coordinates = load_three(simd, request.registers, request.lookup.coordinates, vector);
        site.r = match request.lookup.shape {
            Shape::Cube => {
                let faces = Faces::of(coordinates);
                (site.s, site.t) = (faces.coordinates[0].vector(), faces.coordinates[1].vector());
                faces.index().vector()
            }
            Shape::Array => (coordinates[2] + 0.5)
                .clamp(0.0, last_layer)
                .to_ints()
                .vector(),
            Shape::Flat | Shape::Volume => coordinates[2].vector(),
        };
    }
}

#[cfg_attr(optimized, inline(always))]
fn choose_levels<S: Simd>(
    simd: S,
    request: &Request<'_>,
    filters: &Filters,
    sites: &mut [Site],
    vectors: Range<usize>,
) {
    let (bias, [least, greatest]) = (
        request.registers.get(request.lookup.level),
        request.sampler.lod_range,
    );
    let Filters {
        magnified,
        minified,
        last_level,
        blends_levels,
    } = *filters;
    // The nearest level is the finer one at a tie.
    let (rounding, weight_mask) = if blends_levels {
        (0, (1 << WEIGHT_BITS) - 1)
    } else {
        ((1 << (WEIGHT_BITS - 1)) - 1, 0)
    };
    for (site, vector) in sites.iter_mut().zip(vectors) {
        // A float's bits are a scaled, piecewise-linear logarithm. Halving it takes the square root.
        let scaled_log =
            (Floats::load(simd, &site.level).bits() - 1f32.to_bits() as i32).to_floats();
        let lod = scaled_log * (0.5 / (1 << 23) as f32) + Floats::load(simd, &bias.read(vector));
        let lod = lod.clamp(least, greatest);
        site.linear = if magnified == minified {
            minified
        } else {
            lod.constant(0.0).lt(lod).bits() ^ magnified
        };
        let fixed =
            (lod.clamp(0.0, last_level as f32) * (1 << WEIGHT_BITS) as f32).to_ints() + rounding;
        (site.level, site.weight) = (
            (fixed >> WEIGHT_BITS).vector(),
            (fixed & weight_mask).vector(),
        );
    }
}

#[cfg_attr(optimized, inline(always))]
fn load_three<S: Simd>(
    simd: S,
    registers: Registers<'_>,
    operands: [Operand; 3],
    vector: usize,
) -> [Floats<S>; 3] {
    let mut values = [Floats::splat(simd, 0.0); 3];
    for (value, operand) in values.iter_mut().zip(operands) {
        *value = Floats::load(simd, &registers.get(operand).read(vector));
    }
    values
}

/// The square of the texels that one pixel spans.
#[cfg_attr(optimized, inline(always))]
fn squared_scale_factor<S: Simd>(
    simd: S,
    request: &Request<'_>,
    vector: usize,
    size: [f32; 3],
) -> Floats<S> {
    let Request {
        lookup, registers, ..
    } = *request;
    let coordinates = load_three(simd, registers, lookup.coordinates, vector);
    let mut longest = Floats::splat(simd, 0.0);
    for (gradient, neighbour) in lookup.gradients.into_iter().zip([1, 2]) {
        let mut change = coordinates;
        if lookup.source == LevelSource::Gradient {
            change = load_three(simd, registers, gradient, vector);
        } else {
            for change in &mut change {
                *change = change.spread(neighbour) - change.spread(0);
            }
        }
        if lookup.shape == Shape::Cube {
            [change[0], change[1]] = Faces::of(coordinates).derivative(change);
        }
        let (u, v) = (change[0] * size[0], change[1] * size[1]);
        let mut square = u * u + v * v;
        if lookup.shape == Shape::Volume {
            let w = change[2] * size[2];
            square = square + w * w;
        }
        longest = square.max(longest);
    }
    longest
}
