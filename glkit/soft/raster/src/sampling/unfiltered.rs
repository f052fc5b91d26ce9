//! `texelFetch` and `textureSize`, which ignore the sampler.

use super::Request;
use super::decode::decode;
use super::footprint::read_texels;
use crate::simd::{Ints, LANES, Level, Mask, Simd, Vector, with_simd};

/// A level that the texture does not have measures zero.
pub(super) fn size(request: &Request<'_>) {
    let Request {
        lookup,
        texture,
        registers,
        ..
    } = *request;
    for vector in request.vectors.clone() {
        let sizes = registers.get(lookup.level).read(vector).0.map(|level| {
            let images = texture.levels.get(level as usize);
            images.map_or([0; 4], |images| {
                [
                    images[0].width(),
                    images[0].height(),
                    images.len() as u32,
                    0,
                ]
            })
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

#[inline(never)]
pub(super) fn fetch(level: Level, request: &Request<'_>) {
    with_simd!(level, |simd| fetch_batch(simd, request));
}

#[cfg_attr(optimized, inline(always))]
fn fetch_batch<S: Simd>(simd: S, request: &Request<'_>) {
    let Request {
        lookup,
        texture,
        registers,
        ..
    } = *request;
    let zero = Ints::splat(simd, 0);
    for vector in request.vectors.clone() {
        let mut coordinates = [zero; 3];
        for (axis, coordinate) in coordinates.iter_mut().enumerate() {
            let given = Ints::load(simd, &registers.get(lookup.coordinates[axis]).read(vector));
            *coordinate = given + i32::from(lookup.offset[axis]);
        }
        let [x, y, layers] = coordinates;
        let levels = Ints::load(simd, &registers.get(lookup.level).read(vector));
        for part in 0..request.layout.parts() {
            let (mut words, mut found, mut waiting) = (zero, Mask::splat(simd, false), 0xffff_u32);
            while waiting != 0 {
                let lane = waiting.trailing_zeros() as usize % LANES;
                let (level, layer) = (levels.vector().0[lane], layers.vector().0[lane]);
                let served =
                    levels.eq(zero.constant(level as i32)) & layers.eq(zero.constant(layer as i32));
                waiting &= !served.bits();
                let Some(image) = texture
                    .levels
                    .get(level as usize)
                    .and_then(|images| images.get(layer as usize))
                else {
                    continue;
                };
                let inside = served
                    & x.lt_unsigned(zero.constant(image.width() as i32))
                    & y.lt_unsigned(zero.constant(image.height() as i32));
                words = inside.select(read_texels(image, part, x, y), words);
                found = found | inside;
            }
            let mut color = decode(request.layout, part, words);
            for channel in &mut color {
                *channel = found.pick(*channel, zero.as_floats());
            }
            request.deliver(vector, part, &color);
        }
    }
}
