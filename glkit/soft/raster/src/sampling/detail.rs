//! The level of detail (OpenGL ES 3.0 section 3.8.10.1), and the probes of an anisotropic lookup.
//!
//! Implicit derivatives are taken once for each quad, and the scale factor is their exact length.

use glkit_glsl::ir::Shape;

use super::cube::Faces;
use super::{FRACTION_BITS, LevelSource, Request, SHARE_BITS, Sites, VectorSet, WHOLE};
use crate::batch::BATCH_VECTORS;
use crate::simd::{Floats, Ints, Simd, Vector, with_simd};
use crate::{Filter, SamplingRules};

pub(super) const MAX_LEVEL: usize = crate::MAX_IMAGE_SIZE.ilog2() as usize;
const MAX_PROBES: f32 = 16.0;

/// A level with its filter: 0 is the base level magnified, and `n + 1` is level `n` minified. Where the
/// two filters are the same, the first is not used.
pub(super) type Stop = u32;

/// What a sampler does with a texture.
#[derive(Clone, Copy)]
pub(super) struct Filters {
    /// Whether it filters linearly within a level when magnifying.
    pub magnifies_linearly: bool,
    pub minifies_linearly: bool,
    blends_levels: bool,
    last_level: usize,
    pub anisotropic: bool,
}

impl Filters {
    #[inline(always)]
    pub fn of(request: &Request<'_>) -> Self {
        let sampler = request.sampler;
        let mixes = !request.layout.encoding.is_integer();
        let minifies_linearly = mixes && sampler.min_filter == Filter::Linear;
        Self {
            magnifies_linearly: mixes && sampler.mag_filter == Filter::Linear,
            minifies_linearly,
            blends_levels: mixes && sampler.mip_filter == Some(Filter::Linear),
            last_level: match sampler.mip_filter {
                Some(_) => (request.texture.levels.len() - 1).min(MAX_LEVEL),
                None => 0,
            },
            anisotropic: sampler.max_anisotropy >= 2.0
                && minifies_linearly
                && request.lookup.source != LevelSource::Lod,
        }
    }

    /// Whether the level of detail can change a result.
    #[inline(always)]
    pub fn need_detail(&self) -> bool {
        self.last_level > 0 || self.magnifies_linearly != self.minifies_linearly || self.anisotropic
    }
}

/// The stops that each vector has a share of, as bits.
#[derive(Default)]
pub(super) struct Stops(pub [u32; BATCH_VECTORS]);

impl Stops {
    #[inline(always)]
    pub fn of_any(&self) -> u32 {
        self.0.iter().fold(0, |all, stops| all | stops)
    }

    #[inline(always)]
    pub fn vectors_at(&self, stop: Stop) -> VectorSet {
        let mut vectors = VectorSet::default();
        for (vector, stops) in self.0.iter().enumerate() {
            vectors.add_if(vector, stops >> stop & 1 != 0);
        }
        vectors
    }
}

/// Evenly spaced samples along the longer axis of a pixel's footprint.
#[derive(Clone, Copy, Default)]
pub(super) struct Probes {
    /// How many, as a float.
    pub count: Vector,
    /// From one to the next, in the lookup's coordinates.
    pub step: [Vector; 3],
    /// The share of the current one.
    pub share: Vector,
}

/// Sets each site's `stop`, and its `probes` if the lookup is anisotropic.
#[inline(always)]
pub(super) fn measure(request: &Request<'_>, filters: &Filters, sites: &mut Sites) -> Stops {
    let lookup = request.lookup;
    let mut stops = Stops::default();
    let by_quads = lookup.source == LevelSource::Implicit
        && matches!(lookup.shape, Shape::Flat | Shape::Array)
        && !filters.anisotropic;
    let is_done = by_quads
        && with_simd!(request.simd, |simd| {
            let Some(bias) = request.common_level(simd) else {
                return false;
            };
            measure_quads(
                simd,
                request,
                filters,
                f32::from_bits(bias),
                sites,
                &mut stops,
            );
            true
        });
    if !is_done {
        with_simd!(request.simd, |simd| measure_lanes(
            simd, request, filters, sites, &mut stops
        ));
    }
    stops
}

#[inline(always)]
fn base_size(request: &Request<'_>) -> [f32; 3] {
    let base = &request.texture.levels[0];
    [base[0].width(), base[0].height(), base.len() as u32].map(|size| size as f32)
}

/// Gives each quad a lane, and so does four vectors at once.
#[cfg_attr(optimized, inline(always))]
fn measure_quads<S: Simd>(
    simd: S,
    request: &Request<'_>,
    filters: &Filters,
    bias: f32,
    sites: &mut Sites,
    stops: &mut Stops,
) {
    let (size, zero) = (base_size(request), Floats::splat(simd, 0.0));
    for first in (0..BATCH_VECTORS).step_by(4) {
        if request.vectors.0 >> first & 0xf == 0 {
            continue;
        }
        let mut squares = [zero; 2];
        for (coordinate, size) in request.lookup.coordinates[..2].iter().zip(size) {
            let coordinate = request.registers.get(*coordinate);
            let mut four = [zero.bits(); 4];
            for (index, vector) in four.iter_mut().enumerate() {
                *vector = Ints::load(simd, &coordinate.read(first + index));
            }
            let (low, high) = (four[0].unzip(four[1]), four[2].unzip(four[3]));
            let ([corner, above], [right, _]) = (low[0].unzip(high[0]), low[1].unzip(high[1]));
            for (square, neighbour) in squares.iter_mut().zip([right, above]) {
                let change = (neighbour.as_floats() - corner.as_floats()) * size;
                *square = *square + change * change;
            }
        }
        let lod = log2_of_root(squares[1].max(squares[0].max(zero))) + bias;
        let stop = choose_stop(request, filters, lod);
        let bits = stop_bits(stop);
        let bits = bits | bits.permute([1, 0, 3, 2]);
        let (stop, bits) = (stop.vector(), (bits | bits.permute([2, 3, 0, 1])).vector());
        for (index, block) in stop.blocks().iter().enumerate() {
            let vector = first + index;
            sites[vector].stop = Ints::spread_words(simd, block).vector();
            stops.0[vector] = bits.0[4 * index] * u32::from(request.vectors.has(vector));
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn measure_lanes<S: Simd>(
    simd: S,
    request: &Request<'_>,
    filters: &Filters,
    sites: &mut Sites,
    stops: &mut Stops,
) {
    let (size, given) = (
        base_size(request),
        request.registers.get(request.lookup.level),
    );
    for vector in request.vectors {
        let site = &mut sites[vector];
        let mut lod = Floats::load(simd, &given.read(vector));
        if request.lookup.source != LevelSource::Lod {
            let axes = footprint_axes(simd, request, vector, size);
            let mut square = axes[1].square.max(axes[0].square.max(lod.constant(0.0)));
            if filters.anisotropic {
                let count = place_probes(request, &axes, &mut site.probes);
                square = square / (count * count);
            }
            lod = log2_of_root(square) + lod;
        }
        let stop = choose_stop(request, filters, lod);
        site.stop = stop.vector();
        stops.0[vector] = stop_bits(stop).union();
    }
}

/// Half the logarithm, to within 0.0005, and exact for powers of two.
#[cfg_attr(optimized, inline(always))]
fn log2_of_root<S: Simd>(square: Floats<S>) -> Floats<S> {
    // A float's bits are a logarithm that is linear between powers of two. A cubic bends it.
    let linear = (square.bits() - 1f32.to_bits() as i32).to_floats() * (1.0 / (1 << 23) as f32);
    let part = linear - linear.floor();
    (linear + (part - part * part) * (part * -0.159_22 + 0.422_865)) * 0.5
}

#[cfg_attr(optimized, inline(always))]
fn choose_stop<S: Simd>(request: &Request<'_>, filters: &Filters, lod: Floats<S>) -> Ints<S> {
    let [least, greatest] = request.sampler.lod_range;
    let last = filters.last_level;
    let lod = lod.clamp(least, greatest);
    let rounded = (lod.clamp(0.0, last as f32) * (1 << FRACTION_BITS) as f32 + 0.5).to_ints();
    let level = rounded << (SHARE_BITS - FRACTION_BITS);
    let stop = if filters.blends_levels {
        level + WHOLE
    } else {
        // The nearest level is the finer one at a tie.
        (level + (WHOLE + WHOLE / 2 - 1)) & -WHOLE
    };
    if filters.magnifies_linearly == filters.minifies_linearly {
        return stop;
    }
    let threshold = minification_threshold(request, filters);
    lod.constant(threshold)
        .lt(lod)
        .select(stop, stop.constant(0))
}

/// The level of detail above which the minification filter takes over from a different one.
#[inline(always)]
fn minification_threshold(request: &Request<'_>, filters: &Filters) -> f32 {
    let sampler = request.sampler;
    let is_es2 = sampler.rules == SamplingRules::Es2;
    match request.lookup.source {
        // A copy's derivatives are 1 but for rounding, which must not switch filters from quad to quad.
        LevelSource::Implicit => 0.5 / (1 << FRACTION_BITS) as f32,
        // OpenGL ES 2.0 section 3.7.8. Its conformance tests demand this of explicit levels, but 0 of
        // implicit ones.
        _ if is_es2 && filters.magnifies_linearly && sampler.mip_filter.is_some() => 0.5,
        _ => 0.0,
    }
}

/// A bit for each lane's one or two stops.
#[cfg_attr(optimized, inline(always))]
pub(super) fn stop_bits<S: Simd>(stop: Ints<S>) -> Ints<S> {
    let single = (stop & (WHOLE - 1)).eq(stop.constant(0));
    let bits = single.select(stop.constant(1), stop.constant(3));
    bits.shift_left_each(stop >> SHARE_BITS)
}

/// How a lookup moves from one pixel to the next.
#[derive(Clone, Copy)]
struct FootprintAxis<S: Simd> {
    change: [Floats<S>; 3],
    /// Of its length in texels.
    square: Floats<S>,
}

/// Along x, then along y.
#[cfg_attr(optimized, inline(always))]
fn footprint_axes<S: Simd>(
    simd: S,
    request: &Request<'_>,
    vector: usize,
    size: [f32; 3],
) -> [FootprintAxis<S>; 2] {
    let lookup = request.lookup;
    let coordinates = request.load_three(simd, lookup.coordinates, vector);
    let mut axes = [FootprintAxis {
        change: coordinates,
        square: coordinates[0],
    }; 2];
    for (index, axis) in axes.iter_mut().enumerate() {
        if lookup.source == LevelSource::Gradient {
            axis.change = request.load_three(simd, lookup.gradients[index], vector);
        } else {
            for change in &mut axis.change {
                *change = change.spread(index as u32 + 1) - change.spread(0);
            }
        }
        let [mut s, mut t, r] = axis.change;
        match lookup.shape {
            Shape::Cube => [s, t] = Faces::of(coordinates).derivative(axis.change),
            Shape::Flat | Shape::Array => axis.change[2] = r.constant(0.0),
            Shape::Volume => {}
        }
        let (u, v, w) = (s * size[0], t * size[1], r * size[2]);
        axis.square = u * u + v * v;
        if lookup.shape == Shape::Volume {
            axis.square = axis.square + w * w;
        }
    }
    axes
}

/// Follows `EXT_texture_filter_anisotropic`, and returns the count. Probes need not be closer than texels.
#[cfg_attr(optimized, inline(always))]
fn place_probes<S: Simd>(
    request: &Request<'_>,
    [across, up]: &[FootprintAxis<S>; 2],
    probes: &mut Probes,
) -> Floats<S> {
    /// Keeps a footprint that is round but for rounding at one probe.
    const SLACK: f32 = 1.0 / 32.0;
    let upright = across.square.lt(up.square);
    let longer = upright.pick(up.square, across.square);
    let shorter = upright.pick(across.square, up.square);
    let ratio = (longer / shorter.max(shorter.constant(1.0))).sqrt();
    let most = request.sampler.max_anisotropy.min(MAX_PROBES).floor();
    let count = (ratio - SLACK).ceil().clamp(1.0, most);
    probes.count = count.vector();
    let single = count.eq(count.constant(1.0));
    for (axis, step) in probes.step.iter_mut().enumerate() {
        let change = upright.pick(up.change[axis], across.change[axis]);
        *step = single.pick(count.constant(0.0), change / count).vector();
    }
    count
}
