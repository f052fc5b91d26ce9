//! Which texels surround a coordinate (OpenGL ES 3.0 section 3.8.10.2).

use super::passes::{Pass, Shares};
use super::texels::{ROWS_AHEAD, Reader};
use super::{FRACTION_BITS, FRACTION_MASK, Request, Sites, VectorSet};
use crate::Wrap;
use crate::math::ROUNDER;
use crate::simd::{Floats, Ints, Mask, Simd, with_simd};

const TEXEL: i32 = 1 << FRACTION_BITS;

/// One direction of one level.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    size: i32,
    wrap: Wrap,
    /// The lookup's offset, as a part of the size.
    offset: Option<f32>,
    /// Whether the texel beyond an edge is another than the one at it. If not, a place stops at the
    /// edge texel's centre, and what lies beyond gets no weight.
    continues: bool,
}

impl Axis {
    #[inline(always)]
    pub fn new(request: &Request<'_>, axis: usize, size: u32) -> Self {
        // Without seamless filtering, each face is an ordinary image (OpenGL ES 2.0 section 3.7.5).
        let seamless = request.is_seamless();
        let wrap = match seamless {
            true => Wrap::ClampToEdge,
            false => request.sampler.wrap[axis],
        };
        let (size, offset) = (size.max(1) as i32, request.lookup.offset[axis]);
        Self {
            size,
            wrap,
            offset: (offset != 0).then(|| f32::from(offset) / size as f32),
            continues: seamless || wrap == Wrap::Repeat && size > 1,
        }
    }

    /// For a flat texture that is not mirrored, looked up without an offset.
    #[inline(always)]
    pub fn plain(size: u32, repeats: bool) -> Self {
        Self {
            size: size as i32,
            wrap: if repeats {
                Wrap::Repeat
            } else {
                Wrap::ClampToEdge
            },
            offset: None,
            continues: repeats && size > 1,
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn wrapped<S: Simd>(&self, mut coordinate: Floats<S>) -> Floats<S> {
        if let Some(offset) = self.offset {
            coordinate = coordinate + offset;
        }
        match self.wrap {
            Wrap::ClampToEdge => coordinate,
            Wrap::Repeat => coordinate - coordinate.floor(),
            Wrap::MirroredRepeat => (coordinate - (coordinate * 0.5).round() * 2.0).abs(),
        }
    }

    /// The texel that holds a coordinate, even one that is not finite.
    #[cfg_attr(optimized, inline(always))]
    pub fn nearest<S: Simd>(&self, coordinate: Floats<S>) -> Ints<S> {
        let texels = self.wrapped(coordinate) * self.size as f32;
        texels.clamp(0.0, (self.size - 1) as f32).to_ints()
    }

    /// The place of a coordinate from the first texel's centre, with [`FRACTION_BITS`] bits.
    #[cfg_attr(optimized, inline(always))]
    pub fn between<S: Simd>(&self, coordinate: Floats<S>) -> Ints<S> {
        let beyond = if self.continues { TEXEL / 2 } else { 0 };
        let scaled = self.wrapped(coordinate) * (self.size * TEXEL) as f32;
        let rounded = (scaled + (ROUNDER - (TEXEL / 2) as f32)).clamp(
            ROUNDER - beyond as f32,
            ROUNDER + (self.last_centre() + beyond) as f32,
        );
        rounded.bits() - ROUNDER.to_bits() as i32
    }

    #[inline(always)]
    fn last_centre(&self) -> i32 {
        (self.size - 1) * TEXEL
    }

    #[inline(always)]
    pub fn holds(&self, texel: i32) -> bool {
        (0..self.size).contains(&texel)
    }

    /// The lanes whose two texels are not side by side.
    #[cfg_attr(optimized, inline(always))]
    pub fn straddles<S: Simd>(&self, place: Ints<S>) -> Mask<S> {
        place.constant(self.last_centre()).lt_unsigned(place)
    }

    /// The texels before and after a place.
    #[cfg_attr(optimized, inline(always))]
    pub fn neighbours<S: Simd>(&self, place: Ints<S>) -> [Ints<S>; 2] {
        let first = place.shift_signed(FRACTION_BITS);
        let (start, end) = (first.constant(0), first.constant(self.size - 1));
        let (before, after) = match self.wrap {
            Wrap::Repeat => (end, start),
            _ => (start, end),
        };
        [
            first.is_negative().select(before, first),
            first.lt(end).select(first + 1, after),
        ]
    }
}

/// A level's s and t.
#[inline(always)]
pub(super) fn axes(request: &Request<'_>, pass: &Pass<'_>) -> [Axis; 2] {
    let image = &pass.images[0];
    [
        Axis::new(request, 0, image.width()),
        Axis::new(request, 1, image.height()),
    ]
}

/// Sets each site's `place` and `offsets`, from its `coordinates` if it has been `located`.
#[inline(never)]
pub(super) fn aim(
    request: &Request<'_>,
    pass: &Pass<'_>,
    located: bool,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    with_simd!(request.simd, |simd| {
        let axes = axes(request, pass);
        aim_along(
            simd,
            request,
            pass,
            pass.vectors,
            axes,
            located,
            reader,
            sites,
        );
    });
}

#[cfg_attr(optimized, inline(always))]
#[allow(
    clippy::too_many_arguments,
    reason = "constants at each call, which inlining folds"
)]
pub(super) fn aim_along<S: Simd>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    vectors: impl Iterator<Item = usize>,
    [across, up]: [Axis; 2],
    located: bool,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    let [given_s, given_t, _] = request.lookup.coordinates;
    let (given_s, given_t) = (
        request.registers.get(given_s),
        request.registers.get(given_t),
    );
    let (aimer, zero) = (*reader, Ints::splat(simd, 0));
    macro_rules! coordinates {
        ($site:ident, $vector:ident) => {
            match located {
                true => (
                    Floats::load(simd, &$site.coordinates[0]),
                    Floats::load(simd, &$site.coordinates[1]),
                ),
                false => (
                    Floats::load(simd, &given_s.read($vector)),
                    Floats::load(simd, &given_t.read($vector)),
                ),
            }
        };
    }
    if !pass.linear {
        for vector in vectors {
            let site = &mut sites[vector];
            let (s, t) = coordinates!(site, vector);
            let (x, y) = (across.nearest(s), up.nearest(t));
            if located || pass.shares != Shares::Whole {
                site.place = [(x << FRACTION_BITS).vector(), (y << FRACTION_BITS).vector()];
            }
            aimer.aim(site, x, y);
        }
        return;
    }
    let (mut fractions, mut straddling) = (zero, VectorSet::default());
    for vector in vectors {
        let site = &mut sites[vector];
        let (s, t) = coordinates!(site, vector);
        let (x, y) = (across.between(s), up.between(t));
        site.place = [x.vector(), y.vector()];
        fractions = fractions | x | y;
        if across.continues || up.continues {
            straddling.add_if(vector, (across.straddles(x) | up.straddles(y)).any());
        }
        aimer.aim(site, x >> FRACTION_BITS, y >> FRACTION_BITS);
    }
    // Copies and convolutions look at texels' centres, where there is nothing to mix.
    reader.squares = !(fractions & FRACTION_MASK).eq(zero).all();
    reader.scattered = straddling;
}

/// Prefetches for the batches to come, if they go on as the first quad does.
#[inline(always)]
pub(super) fn look_ahead(
    request: &Request<'_>,
    pass: &Pass<'_>,
    reader: &Reader<'_>,
    sites: &mut Sites,
) {
    if !reader.scouts(request, sites) {
        return;
    }
    let texels = |axis: usize, size: u32| {
        let coordinate = request.registers.get(request.lookup.coordinates[axis]);
        let [first, _, above, ..] = coordinate.read(pass.vectors.span().start).0;
        let change = (f32::from_bits(above) - f32::from_bits(first)) * (size * ROWS_AHEAD) as f32;
        i32::from((change + ROUNDER).to_bits() as i16)
    };
    let image = &pass.images[0];
    let step = reader.distance(texels(0, image.width()), texels(1, image.height()));
    reader.prefetch(pass.vectors, step, sites);
}
