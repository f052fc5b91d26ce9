//! Mixes texels of any format, a channel at a time.
//!
//! Every step moves one value part of the way to another, rather than adding weighted values, so equal
//! texels give exactly their value. A step of zero is skipped, since the other may be infinite or stale.

use super::decode::Decoder;
use super::passes::{Pass, Shares};
use super::texels::Reader;
use super::{FRACTION_BITS, FRACTION_MASK, Request, Site, Sites, VectorSet};
use crate::simd::{Floats, Ints, Simd, Vector, with_simd};

#[inline(never)]
pub(super) fn mix(request: &Request<'_>, pass: &Pass<'_>, reader: &Reader<'_>, sites: &mut Sites) {
    if reader.squares {
        with_simd!(request.simd, |simd| {
            read_squares(simd, request, pass, reader, sites);
            mix_channels::<_, 4>(simd, request, pass, sites);
        });
    } else {
        with_simd!(request.simd, |simd| {
            read_texels(simd, request, pass, reader, sites);
            mix_channels::<_, 1>(simd, request, pass, sites);
        });
    }
}

#[cfg_attr(optimized, inline(always))]
fn keep_texel<S: Simd>(site: &mut Site, corner: usize, parts: &[Ints<S>]) {
    for (texels, words) in site.texels.iter_mut().zip(parts) {
        texels[corner] = words.vector();
    }
}

#[cfg_attr(optimized, inline(always))]
fn read_texels<S: Simd>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: &Reader<'_>,
    sites: &mut Sites,
) {
    let (reader, bytes) = (*reader, request.layout.bytes);
    for vector in VectorSet(pass.vectors.0 & !reader.scattered.0) {
        let site = &mut sites[vector];
        match bytes {
            ..=4 => keep_texel(site, 0, &reader.words::<S, 1, 1>(simd, site, 0)[0]),
            8 => keep_texel(site, 0, &reader.words::<S, 2, 1>(simd, site, 0)[0]),
            _ => keep_texel(site, 0, &reader.words::<S, 4, 1>(simd, site, 0)[0]),
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn read_squares<S: Simd>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: &Reader<'_>,
    sites: &mut Sites,
) {
    let (reader, bytes) = (*reader, request.layout.bytes);
    for vector in VectorSet(pass.vectors.0 & !reader.scattered.0) {
        let site = &mut sites[vector];
        if bytes <= 2 {
            let ([[a], [c]], bits) = (reader.words(simd, site, 0), 8 * bytes as u32);
            site.texels[0] = [
                a.vector(),
                (a >> bits).vector(),
                c.vector(),
                (c >> bits).vector(),
            ];
        } else if bytes == 4 {
            let [[a, b], [c, d]] = reader.words(simd, site, 0);
            site.texels[0] = [a.vector(), b.vector(), c.vector(), d.vector()];
        } else {
            for column in 0..bytes / 8 {
                let rows = reader.words::<S, 4, 2>(simd, site, 16 * column);
                for (row, words) in rows.iter().enumerate() {
                    if bytes == 8 {
                        keep_texel(site, 2 * row, &words[..2]);
                        keep_texel(site, 2 * row + 1, &words[2..]);
                    } else {
                        keep_texel(site, 2 * row + column % 2, words);
                    }
                }
            }
        }
    }
}

/// `N` is the texels of a lane: 1 or 4.
#[cfg_attr(optimized, inline(always))]
fn mix_channels<S: Simd, const N: usize>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    sites: &mut Sites,
) {
    let Pass {
        shares,
        vectors,
        started,
        last,
        ..
    } = *pass;
    if shares != Shares::Whole {
        weigh(simd, pass, sites);
    }
    for (index, result) in request.results.channels.into_iter().enumerate() {
        let Some(result) = result else { continue };
        let result = request.registers.get(result);
        let decoder = Decoder::new(request, index);
        let part = request.layout.channels[index].part % 4;
        for vector in vectors {
            let site = &mut sites[vector];
            let mut texels = [Ints::splat(simd, 0); N];
            for (texel, words) in texels.iter_mut().zip(&site.texels[part]) {
                *texel = Ints::load(simd, words);
            }
            decoder.decode(&mut texels);
            decoder.compare(request, vector, &mut texels);
            let mut value = texels[0].as_floats();
            if let [a, b, c, d] = texels[..] {
                let (across, up) = (
                    fraction(simd, &site.place[0]),
                    fraction(simd, &site.place[1]),
                );
                let lower = step(a.as_floats(), b.as_floats(), across);
                value = step(lower, step(c.as_floats(), d.as_floats(), across), up);
            }
            if started.has(vector) {
                let influence = Floats::load(simd, &site.influence);
                let mean = step(Floats::load(simd, &site.sums[index]), value, influence);
                value = influence.eq(influence.constant(1.0)).pick(value, mean);
            }
            if last {
                result.write(vector, value.vector());
            } else {
                site.sums[index] = value.vector();
            }
        }
    }
}

/// Updates each site's `total` and `influence`.
#[cfg_attr(optimized, inline(always))]
fn weigh<S: Simd>(simd: S, pass: &Pass<'_>, sites: &mut Sites) {
    for vector in pass.vectors {
        let site = &mut sites[vector];
        let share = pass.shares.at(simd, site).to_floats();
        let mut total = share;
        if pass.started.has(vector) {
            total = total + Floats::load(simd, &site.total);
            site.influence = (share / total).vector();
        }
        site.total = total.vector();
    }
}

#[cfg_attr(optimized, inline(always))]
fn fraction<S: Simd>(simd: S, place: &Vector) -> Floats<S> {
    (Ints::load(simd, place) & FRACTION_MASK).to_floats() * (1.0 / (1 << FRACTION_BITS) as f32)
}

#[cfg_attr(optimized, inline(always))]
fn step<S: Simd>(from: Floats<S>, to: Floats<S>, part: Floats<S>) -> Floats<S> {
    part.constant(0.0).lt(part).pick(from.mix(to, part), from)
}

#[inline(never)]
pub(super) fn deliver_sums(request: &Request<'_>, vectors: VectorSet, sites: &Sites) {
    with_simd!(request.simd, |_simd| {
        for (index, result) in request.results.channels.into_iter().enumerate() {
            let Some(result) = result else { continue };
            let result = request.registers.get(result);
            for vector in vectors {
                result.write(vector, sites[vector].sums[index]);
            }
        }
    });
}
