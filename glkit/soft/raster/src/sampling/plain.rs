//! The commonest passes: flat textures of four bytes, not mirrored, looked up without an offset.
//!
//! These are the ordinary stages, compiled into one kernel with all of that known.

use super::footprint::{Axis, aim_along, look_ahead};
use super::passes::{Pass, Shares};
use super::texels::{self, Reader};
use super::{Request, Sites, VectorSet, fixed_point};
use crate::simd::{Simd, with_simd};
use crate::{Format, Wrap};

/// For a lookup in a flat texture.
#[inline(always)]
pub(super) fn applies(request: &Request<'_>) -> bool {
    let Request {
        lookup,
        layout,
        sampler,
        ..
    } = request;
    (layout.linear_bytes && layout.bytes == 4)
        && (lookup.reference.is_none() && lookup.offset[..2] == [0; 2])
        && (sampler.wrap[0] != Wrap::MirroredRepeat && sampler.wrap[1] != Wrap::MirroredRepeat)
}

#[inline(always)]
pub(super) fn run(request: &Request<'_>, pass: &Pass<'_>, sites: &mut Sites) {
    match pass.shares {
        Shares::Near(stop) => with_simd!(request.simd, |simd| {
            let shares = Shares::Near(stop);
            run_fused(simd, request, Pass { shares, ..*pass }, pass.vectors, sites);
        }),
        _ => with_simd!(request.simd, |simd| {
            let (shares, started, last) = (Shares::Whole, VectorSet::default(), true);
            run_fused(
                simd,
                request,
                Pass {
                    shares,
                    started,
                    last,
                    ..*pass
                },
                pass.vectors.span(),
                sites,
            );
        }),
    }
}

#[cfg_attr(optimized, inline(always))]
fn run_fused<S: Simd>(
    simd: S,
    request: &Request<'_>,
    mut pass: Pass<'_>,
    vectors: impl Iterator<Item = usize> + Clone,
    sites: &mut Sites,
) {
    pass.images = &pass.images[..1];
    let layout = Format::Rgba8.layout();
    let (width, height) = (pass.images[0].width(), pass.images[0].height());
    let mut reader = Reader::new(pass.images, layout);
    let [wrap_s, wrap_t, _] = request.sampler.wrap;
    let repeats = [wrap_s == Wrap::Repeat, wrap_t == Wrap::Repeat];
    // The branches mean the same. The first is compiled with no test of wrapping in its loop.
    if repeats == [false; 2] {
        let axes = [Axis::plain(width, false), Axis::plain(height, false)];
        aim_along(
            simd,
            request,
            &pass,
            vectors.clone(),
            axes,
            false,
            &mut reader,
            sites,
        );
    } else {
        let axes = [
            Axis::plain(width, repeats[0]),
            Axis::plain(height, repeats[1]),
        ];
        aim_along(
            simd,
            request,
            &pass,
            vectors.clone(),
            axes,
            false,
            &mut reader,
            sites,
        );
    }
    if !reader.squares && pass.shares == Shares::Whole {
        reader.scattered = VectorSet::default();
        fixed_point::unpack(simd, request, layout, reader, sites);
    } else {
        if !reader.scattered.is_empty() {
            // Copies, so that the originals stay in registers.
            texels::read_scattered(request, &{ pass }, &mut { reader }, sites);
        }
        fixed_point::mix_squares::<S, true>(simd, request, layout, pass, vectors, reader, sites);
    }
    look_ahead(request, &pass, &reader, sites);
}
