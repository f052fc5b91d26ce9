//! From a lookup's coordinates to its face or layer, its levels and its filter.
//!
//! The level of detail is worked out as llvmpipe does it: once for each quad, from the exact lengths of
//! the derivatives, with a logarithm that is linear between powers of two (at most 0.043 too low).

use glkit_glsl::ir::Shape;

use super::cube::Faces;
use super::{Request, Site, Sites};
use crate::Filter;
use crate::format::Encoding;
use crate::shader::{LevelSource, Operand};
use crate::simd::{Floats, Level, Simd, Vector, with_simd};

#[inline(never)]
pub(super) fn locate(level: Level, request: &Request<'_>, sites: &mut Sites) {
    with_simd!(level, |simd| locate_batch(simd, request, sites));
}

#[cfg_attr(optimized, inline(always))]
fn locate_batch<S: Simd>(simd: S, request: &Request<'_>, sites: &mut Sites) {
    let Request {
        lookup,
        texture,
        sampler,
        ..
    } = *request;
    let base = &texture.levels[0];
    let layers = base.len() as f32;
    let depth = if lookup.shape == Shape::Volume {
        layers
    } else {
        0.0
    };
    let size = [base[0].width() as f32, base[0].height() as f32, depth];
    let mixes = request.layout.encoding != Encoding::Uint;
    let lanes = |filter| {
        if mixes && filter == Filter::Linear {
            0xffff
        } else {
            0
        }
    };
    let (magnified, minified) = (lanes(sampler.mag_filter), lanes(sampler.min_filter));
    let mip_filter = sampler.mip_filter.filter(|_| texture.levels.len() > 1);
    let mip_filter = mip_filter.map(|filter| if mixes { filter } else { Filter::Nearest });

    for vector in request.vectors.clone() {
        let site = &mut sites.0[vector];
        let coordinates = load_three(simd, request, lookup.coordinates, vector);
        let [mut s, mut t, r] = coordinates;
        site.r = r.vector();
        if lookup.shape == Shape::Cube {
            let faces = Faces::of(coordinates);
            [s, t] = faces.coordinates;
            site.r = faces.index().vector();
        } else if lookup.shape == Shape::Array {
            site.r = (r + 0.5).clamp(0.0, layers - 1.0).to_ints().vector();
        }
        (site.s, site.t) = (s.vector(), t.vector());
        if mip_filter.is_none() && magnified == minified {
            (site.level, site.fraction, site.linear) =
                (Vector::default(), Vector::default(), minified);
            continue;
        }

        let mut lod = Floats::load(simd, &request.registers.get(lookup.level).read(vector));
        if lookup.source != LevelSource::Lod {
            lod = lod + scale_factor_log2(request, vector, coordinates, size);
        }
        let lod = lod.clamp(sampler.lod_range[0], sampler.lod_range[1]);
        let minifying = lod.constant(0.0).lt(lod).bits();
        site.linear = minifying & minified | !minifying & magnified;
        choose_levels(
            site,
            lod.clamp(0.0, (texture.levels.len() - 1) as f32),
            mip_filter,
        );
    }
}

#[cfg_attr(optimized, inline(always))]
fn choose_levels<S: Simd>(site: &mut Site, lod: Floats<S>, mip_filter: Option<Filter>) {
    let zero = lod.constant(0.0);
    let (level, fraction) = match mip_filter {
        None => (zero, zero),
        Some(Filter::Nearest) => ((lod - 0.5).ceil(), zero),
        Some(Filter::Linear) => (lod.floor(), lod - lod.floor()),
    };
    (site.level, site.fraction) = (level.to_ints().vector(), fraction.vector());
}

#[cfg_attr(optimized, inline(always))]
fn load_three<S: Simd>(
    simd: S,
    request: &Request<'_>,
    operands: [Operand; 3],
    vector: usize,
) -> [Floats<S>; 3] {
    let mut values = [Floats::splat(simd, 0.0); 3];
    for (value, operand) in values.iter_mut().zip(operands) {
        *value = Floats::load(simd, &request.registers.get(operand).read(vector));
    }
    values
}

/// The logarithm of the texels that one pixel spans.
#[cfg_attr(optimized, inline(always))]
fn scale_factor_log2<S: Simd>(
    request: &Request<'_>,
    vector: usize,
    coordinates: [Floats<S>; 3],
    size: [f32; 3],
) -> Floats<S> {
    let lookup = request.lookup;
    let simd = coordinates[0].simd();
    let mut longest = Floats::splat(simd, 0.0);
    for (gradient, neighbour) in lookup.gradients.into_iter().zip([1, 2]) {
        let mut change = coordinates;
        if lookup.source == LevelSource::Gradient {
            change = load_three(simd, request, gradient, vector);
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
    // A float's bits are a scaled, piecewise-linear logarithm. Halving it takes the square root.
    (longest.bits() - 1f32.to_bits() as i32).to_floats() * (0.5 / (1 << 23) as f32)
}
