//! Lookups that do more than filter a flat texture at their own coordinates: faces, layers, slices
//! and anisotropic probes.

use glkit_glsl::ir::Shape;

use super::cube::Faces;
use super::detail::Stop;
use super::footprint::Axis;
use super::passes::Pass;
use super::{FRACTION_BITS, FRACTION_MASK, Request, SHARE_BITS, Site, Sites, VectorSet, WHOLE};
use crate::simd::{Floats, Ints, Simd, with_simd};

/// Sets each site's `coordinates` and `layer`. For a probe, sets its share too, and returns the vectors
/// that have any.
#[inline(never)]
pub(super) fn locate(request: &Request<'_>, probe: Option<u32>, sites: &mut Sites) -> VectorSet {
    with_simd!(request.simd, |simd| locate_batch(
        simd, request, probe, sites
    ))
}

#[cfg_attr(optimized, inline(always))]
fn locate_batch<S: Simd>(
    simd: S,
    request: &Request<'_>,
    probe: Option<u32>,
    sites: &mut Sites,
) -> VectorSet {
    let last_layer = request.texture.levels[0].len() as f32 - 1.0;
    let mut located = VectorSet::default();
    for vector in request.vectors {
        let site = &mut sites[vector];
        let mut coordinates = request.load_three(simd, request.lookup.coordinates, vector);
        if let Some(probe) = probe
            && !move_to_probe(site, probe as f32, &mut coordinates)
        {
            continue;
        }
        located.add_if(vector, true);
        match request.lookup.shape {
            Shape::Cube => {
                let faces = Faces::of(coordinates);
                [coordinates[0], coordinates[1]] = faces.coordinates;
                site.layer = faces.index().vector();
            }
            Shape::Array => {
                let nearest = (coordinates[2] + 0.5).clamp(0.0, last_layer);
                site.layer = nearest.to_ints().vector();
            }
            Shape::Volume => site.coordinates[2] = coordinates[2].vector(),
            Shape::Flat => {}
        }
        site.coordinates[0] = coordinates[0].vector();
        site.coordinates[1] = coordinates[1].vector();
    }
    located
}

/// Returns whether any lane has that many probes.
#[cfg_attr(optimized, inline(always))]
fn move_to_probe<S: Simd>(site: &mut Site, probe: f32, coordinates: &mut [Floats<S>; 3]) -> bool {
    let simd = coordinates[0].simd();
    let count = Floats::load(simd, &site.probes.count);
    if count.le(count.constant(probe)).all() {
        return false;
    }
    // Differences of a running total add up to exactly the whole.
    let (each, whole) = (
        count.constant(WHOLE as f32) / count,
        Ints::splat(simd, WHOLE),
    );
    let before = (each * probe + 0.5).to_ints().min(whole);
    let after = (each * (probe + 1.0) + 0.5).to_ints().min(whole);
    site.probes.share = (after - before).vector();
    let steps = count * -0.5 + (probe + 0.5);
    for (coordinate, step) in coordinates.iter_mut().zip(&site.probes.step) {
        *coordinate = *coordinate + Floats::load(simd, step) * steps;
    }
    true
}

/// Which part of a lookup a pass is.
#[derive(Clone, Copy)]
pub(super) struct Portion {
    /// `None` if every lane is wholly at the pass's stop.
    pub stop: Option<Stop>,
    pub of_probe: bool,
    /// The first or the second of the slices around a volume's coordinate.
    pub slice: Option<u32>,
}

/// Sets each site's `share`, and its `layer` in a volume. Drops the vectors that have no share.
#[inline(never)]
pub(super) fn apportion(
    request: &Request<'_>,
    portion: Portion,
    pass: &mut Pass<'_>,
    sites: &mut Sites,
) {
    with_simd!(request.simd, |simd| apportion_batch(
        simd, request, portion, pass, sites
    ));
}

#[cfg_attr(optimized, inline(always))]
fn apportion_batch<S: Simd>(
    simd: S,
    request: &Request<'_>,
    portion: Portion,
    pass: &mut Pass<'_>,
    sites: &mut Sites,
) {
    let depth = Axis::new(request, 2, pass.images.len() as u32);
    let zero = Ints::splat(simd, 0);
    for vector in std::mem::take(&mut pass.vectors) {
        let site = &mut sites[vector];
        let mut share = match portion.of_probe {
            true => Ints::load(simd, &site.probes.share),
            false => zero.constant(WHOLE),
        };
        if let Some(stop) = portion.stop {
            let own = Ints::load(simd, &site.stop);
            let coarser = (share * (own & (WHOLE - 1))) >> SHARE_BITS;
            let beyond = zero.constant(stop as i32) - (own >> SHARE_BITS);
            share = beyond.eq(zero).select(
                share - coarser,
                beyond.eq(zero.constant(1)).select(coarser, zero),
            );
        }
        if let Some(slice) = portion.slice {
            let r = Floats::load(simd, &site.coordinates[2]);
            let place = match pass.linear {
                true => depth.between(r),
                false => depth.nearest(r) << FRACTION_BITS,
            };
            let second = (share * (place & FRACTION_MASK)) >> FRACTION_BITS;
            share = if slice == 0 { share - second } else { second };
            site.layer = depth.neighbours(place)[slice as usize % 2].vector();
        }
        site.share = share.vector();
        pass.vectors.add_if(vector, !share.eq(zero).all());
    }
}
