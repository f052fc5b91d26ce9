//! `texelFetch` and `textureSize`, which ignore the sampler.

use glkit_glsl::ir::Shape;

use super::detail::{MAX_LEVEL, Stops, stop_bits};
use super::passes::{Pass, Shares, deliver_sums, each_stop};
use super::texels::{ROWS_AHEAD, Reader};
use super::{FRACTION_BITS, Request, SHARE_BITS, Sites, VectorSet, results};
use crate::batch::BATCH_VECTORS;
use crate::simd::{Ints, LANES, Simd, Vector, with_simd};

/// Sizes follow from the base level's, so a texture need not list levels that its sampler cannot use.
#[inline(never)]
pub(super) fn size(request: &Request<'_>) {
    let (lookup, registers, base) = (
        request.lookup,
        request.registers,
        &request.texture.levels[0],
    );
    for vector in request.vectors {
        let sizes = registers.get(lookup.level).read(vector).0.map(|level| {
            let halved = |size: u32| size.checked_shr(level).map_or(0, |size| size.max(1));
            let depth = match lookup.shape {
                Shape::Volume => halved(base.len() as u32),
                _ => base.len() as u32,
            };
            [halved(base[0].width()), halved(base[0].height()), depth, 0]
        });
        for (axis, result) in lookup.results.iter().enumerate() {
            if let Some(result) = *result {
                registers
                    .get(result)
                    .write(vector, Vector(sizes.map(|size| size[axis])));
            }
        }
    }
}

/// For each vector, the lanes that ask for a texel that the texture does not have. They read as zeros.
type Strays = [u16; BATCH_VECTORS];

#[inline(never)]
pub(super) fn fetch(request: &Request<'_>, sites: &mut Sites) {
    let mut strays = Strays::default();
    let level = with_simd!(request.simd, |simd| request.common_level(simd));
    if let Some(level) = level.map(|level| level as usize)
        && level < request.texture.levels.len()
    {
        let pass = Pass::whole(request, level, false);
        fetch_level(request, &pass, &mut strays, sites);
    } else {
        let stops = with_simd!(request.simd, |simd| choose_stops(
            simd,
            request,
            &mut strays,
            sites
        ));
        let mut started = VectorSet::default();
        for stop in each_stop(stops.of_any()) {
            let pass = Pass {
                shares: Shares::Near(stop),
                vectors: stops.vectors_at(stop),
                started,
                last: false,
                ..Pass::whole(request, stop as usize - 1, false)
            };
            fetch_level(request, &pass, &mut strays, sites);
            started.0 |= pass.vectors.0;
        }
        deliver_sums(request, request.vectors, sites);
    }
    results::complete(request);
    if strays != Strays::default() {
        clear_strays(request, strays);
    }
}

#[cfg_attr(optimized, inline(always))]
fn choose_stops<S: Simd>(
    simd: S,
    request: &Request<'_>,
    strays: &mut Strays,
    sites: &mut Sites,
) -> Stops {
    let given = request.registers.get(request.lookup.level);
    let last = Ints::splat(
        simd,
        (request.texture.levels.len() - 1).min(MAX_LEVEL) as i32,
    );
    let mut stops = Stops::default();
    for vector in request.vectors {
        let levels = Ints::load(simd, &given.read(vector));
        strays[vector] = last.lt_unsigned(levels).bits() as u16;
        let stop = (levels.min_unsigned(last) + 1) << SHARE_BITS;
        sites[vector].stop = stop.vector();
        stops.0[vector] = stop_bits(stop).union();
    }
    stops
}

fn fetch_level(request: &Request<'_>, pass: &Pass<'_>, strays: &mut Strays, sites: &mut Sites) {
    let mut reader = Reader::new(pass.images, request.layout);
    with_simd!(request.simd, |simd| aim(
        simd, request, pass, reader, strays, sites
    ));
    pass.mix(request, &mut reader, sites);
    if reader.scouts(request, sites) {
        let first = &sites[pass.vectors.span().start].offsets.vector().0;
        let step = first[2].wrapping_sub(first[0]).wrapping_mul(ROWS_AHEAD);
        reader.prefetch(pass.vectors, step as i32, sites);
    }
}

#[cfg_attr(optimized, inline(always))]
fn aim<S: Simd>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: Reader<'_>,
    strays: &mut Strays,
    sites: &mut Sites,
) {
    let (lookup, image, zero) = (request.lookup, &pass.images[0], Ints::splat(simd, 0));
    let (width, height) = (image.width() as i32, image.height() as i32);
    let ([dx, dy, dz], [x, y, z]) = (lookup.offset.map(i32::from), lookup.coordinates);
    let [columns, rows, layers] = [x, y, z].map(|operand| request.registers.get(operand));
    let is_simple =
        lookup.shape == Shape::Flat && pass.images.len() == 1 && pass.shares == Shares::Whole;
    for vector in pass.vectors {
        let site = &mut sites[vector];
        let x = Ints::load(simd, &columns.read(vector)) + dx;
        let y = Ints::load(simd, &rows.read(vector)) + dy;
        let mut inside = x.lt_unsigned(zero.constant(width)) & y.lt_unsigned(zero.constant(height));
        if !is_simple {
            let z = Ints::load(simd, &layers.read(vector)) + dz;
            inside = inside & z.lt_unsigned(zero.constant(pass.images.len() as i32));
            inside = inside | pass.shares.at(simd, site).eq(zero);
            site.layer = z.vector();
            site.place = [(x << FRACTION_BITS).vector(), (y << FRACTION_BITS).vector()];
        }
        strays[vector] |= !inside.bits() as u16;
        reader.aim(site, x, y);
    }
}

#[cold]
fn clear_strays(request: &Request<'_>, strays: Strays) {
    for &result in request.lookup.results.iter().flatten() {
        let result = request.registers.get(result);
        for vector in request.vectors.filter(|&vector| strays[vector] != 0) {
            let words = result.read(vector).0;
            let kept = |lane| words[lane] * u32::from(strays[vector] >> lane & 1 == 0);
            result.write(vector, Vector(std::array::from_fn::<_, LANES, _>(kept)));
        }
    }
}
