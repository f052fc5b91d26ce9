//! Splits a lookup into passes, and runs them.
//!
//! A lane meets its passes in one order whatever else is in its batch: by probe, then by level, then by
//! slice. A pass in which it has no share leaves it as it was.

use std::sync::Arc;

use glkit_glsl::ir::Shape;

use super::detail::{self, Filters, Stop, Stops};
use super::layers::{self, Portion};
use super::texels::{self, Reader};
use super::{
    Request, SHARE_BITS, Site, Sites, VectorSet, WHOLE, fixed_point, floating_point, footprint,
    plain, results,
};
use crate::Image;
use crate::batch::BATCH_VECTORS;
use crate::simd::{Ints, Simd};

/// How much of each lane's result a pass gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shares {
    /// All of it: this is the only pass.
    Whole,
    /// As much as the lane's level of detail is near this stop.
    Near(Stop),
    /// Its site's `share`.
    Apportioned,
}

impl Shares {
    #[cfg_attr(optimized, inline(always))]
    pub fn at<S: Simd>(self, simd: S, site: &Site) -> Ints<S> {
        let whole = Ints::splat(simd, WHOLE);
        match self {
            Self::Whole => whole,
            Self::Near(stop) => {
                let distance = Ints::load(simd, &site.stop) - (stop << SHARE_BITS) as i32;
                whole - distance.abs().min(whole)
            }
            Self::Apportioned => Ints::load(simd, &site.share),
        }
    }
}

/// The filtering of one level, for the vectors that have a share of it.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    /// The level's faces, layers or slices.
    pub images: &'a [Arc<Image>],
    pub linear: bool,
    pub shares: Shares,
    pub vectors: VectorSet,
    /// The vectors that have `sums` from earlier passes.
    pub started: VectorSet,
    /// Whether no pass follows, so that its vectors go to the results rather than to `sums`.
    pub last: bool,
}

impl<'a> Pass<'a> {
    /// The only pass of a lookup.
    #[inline(always)]
    pub fn whole(request: &Request<'a>, level: usize, linear: bool) -> Self {
        Self {
            images: &request.texture.levels[level],
            linear,
            shares: Shares::Whole,
            vectors: request.vectors,
            started: VectorSet::default(),
            last: true,
        }
    }

    #[inline(always)]
    fn at_stop(request: &Request<'a>, filters: &Filters, stop: Stop) -> Self {
        match stop.checked_sub(1) {
            None => Self::whole(request, 0, filters.magnifies_linearly),
            Some(level) => Self::whole(request, level as usize, filters.minifies_linearly),
        }
    }

    /// Reads and mixes the texels that have been aimed at.
    #[inline(never)]
    pub fn mix(&self, request: &Request<'_>, reader: &mut Reader<'_>, sites: &mut Sites) {
        if self.images.len() > 1 || !reader.scattered.is_empty() {
            texels::read_scattered(request, self, reader, sites);
        }
        if fixed_point::applies(request) {
            fixed_point::mix(request, self, reader, sites);
        } else {
            floating_point::mix(request, self, reader, sites);
        }
    }

    #[inline(always)]
    fn run(&self, request: &Request<'_>, located: bool, sites: &mut Sites) {
        if !located && plain::applies(request) {
            return plain::run(request, self, sites);
        }
        let mut reader = Reader::new(self.images, request.layout);
        footprint::aim(request, self, located, &mut reader, sites);
        self.mix(request, &mut reader, sites);
        footprint::look_ahead(request, self, &reader, sites);
    }
}

/// The bits of a word, from the lowest.
#[inline(always)]
pub(super) fn each_stop(mut stops: u32) -> impl Iterator<Item = Stop> {
    std::iter::from_fn(move || {
        let stop = (stops != 0).then(|| stops.trailing_zeros());
        stops &= stops.wrapping_sub(1);
        stop
    })
}

#[inline(always)]
pub(super) fn filter(request: &Request<'_>, sites: &mut Sites) {
    let filters = Filters::of(request);
    if !filters.need_detail() && request.lookup.shape == Shape::Flat {
        Pass::whole(request, 0, filters.magnifies_linearly).run(request, false, sites);
    } else {
        filter_levels(request, &filters, sites);
    }
    results::complete(request);
}

#[inline(never)]
fn filter_levels(request: &Request<'_>, filters: &Filters, sites: &mut Sites) {
    let shape = request.lookup.shape;
    let stops = match filters.need_detail() {
        true => detail::measure(request, filters, sites),
        false => Stops([1; BATCH_VECTORS]),
    };
    if filters.anisotropic || shape == Shape::Volume {
        return filter_in_portions(request, filters, &stops, sites);
    }
    let located = shape != Shape::Flat;
    if located {
        layers::locate(request, None, sites);
    }
    let (all, mut started) = (stops.of_any(), VectorSet::default());
    for stop in each_stop(all) {
        let mut pass = Pass::at_stop(request, filters, stop);
        if all != 1 << stop {
            (pass.shares, pass.vectors) = (Shares::Near(stop), stops.vectors_at(stop));
            (pass.started, pass.last) = (started, all >> stop == 1);
        }
        pass.run(request, located, sites);
        started.0 |= pass.vectors.0;
        if pass.last && started != pass.vectors {
            deliver_sums(request, VectorSet(started.0 & !pass.vectors.0), sites);
        }
    }
}

/// For lookups whose levels are shared among probes or slices.
#[inline(never)]
fn filter_in_portions(request: &Request<'_>, filters: &Filters, stops: &Stops, sites: &mut Sites) {
    let is_volume = request.lookup.shape == Shape::Volume;
    let (all, mut started) = (stops.of_any(), VectorSet::default());
    for probe in 0.. {
        let probed = layers::locate(request, filters.anisotropic.then_some(probe), sites);
        for stop in each_stop(all) {
            let mut pass = Pass::at_stop(request, filters, stop);
            (pass.shares, pass.last) = (Shares::Apportioned, false);
            for slice in 0..=u32::from(is_volume && pass.linear) {
                let portion = Portion {
                    stop: (all != 1 << stop).then_some(stop),
                    of_probe: filters.anisotropic,
                    slice: is_volume.then_some(slice),
                };
                pass.vectors = VectorSet(stops.vectors_at(stop).0 & probed.0);
                pass.started = started;
                layers::apportion(request, portion, &mut pass, sites);
                if !pass.vectors.is_empty() {
                    pass.run(request, true, sites);
                }
                started.0 |= pass.vectors.0;
            }
        }
        if !filters.anisotropic || probed.is_empty() {
            break;
        }
    }
    deliver_sums(request, request.vectors, sites);
}

/// Turns the `sums` of vectors that were in no last pass into results.
#[inline(always)]
pub(super) fn deliver_sums(request: &Request<'_>, vectors: VectorSet, sites: &Sites) {
    if fixed_point::applies(request) {
        fixed_point::deliver_sums(request, vectors, sites);
    } else {
        floating_point::deliver_sums(request, vectors, sites);
    }
}
