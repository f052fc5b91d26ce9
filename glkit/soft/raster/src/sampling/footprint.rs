//! Which texels surround a coordinate (OpenGL ES 3.0 section 3.8.10.2).

use glkit_glsl::ir::Shape;

use super::passes::{Pass, Shares};
use super::texels::{Aimer, Reader};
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
        let seamless = request.lookup.shape == Shape::Cube && request.sampler.seamless;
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
#[inline(always)]
pub(super) fn aim(
    request: &Request<'_>,
    pass: &Pass<'_>,
    located: bool,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    if pass.linear {
        with_simd!(request.simd, |simd| aim_batch::<_, true>(
            simd, request, pass, located, reader, sites
        ));
    } else {
        with_simd!(request.simd, |simd| aim_batch::<_, false>(
            simd, request, pass, located, reader, sites
        ));
    }
}

#[cfg_attr(optimized, inline(always))]
fn aim_batch<S: Simd, const LINEAR: bool>(
    simd: S,
    request: &Request<'_>,
    pass: &Pass<'_>,
    located: bool,
    reader: &mut Reader<'_>,
    sites: &mut Sites,
) {
    let [across, up] = axes(request, pass);
    let [given_s, given_t, _] = request.lookup.coordinates;
    let (given_s, given_t) = (
        request.registers.get(given_s),
        request.registers.get(given_t),
    );
    let mut aimer = Aimer::new(request, pass, LINEAR);
    let needs_places = located || pass.shares != Shares::Whole;
    let (mut fractions, mut straddling) = (Ints::splat(simd, 0), VectorSet::default());
    for vector in pass.vectors {
        let site = &mut sites[vector];
        let (s, t) = if located {
            let [s, t, _] = &site.coordinates;
            (Floats::load(simd, s), Floats::load(simd, t))
        } else {
            (
                Floats::load(simd, &given_s.read(vector)),
                Floats::load(simd, &given_t.read(vector)),
            )
        };
        if LINEAR {
            let (x, y) = (across.between(s), up.between(t));
            site.place = [x.vector(), y.vector()];
            fractions = fractions | x | y;
            if across.continues || up.continues {
                straddling.add_if(vector, (across.straddles(x) | up.straddles(y)).any());
            }
            aimer.aim(vector, site, x >> FRACTION_BITS, y >> FRACTION_BITS);
        } else {
            let (x, y) = (across.nearest(s), up.nearest(t));
            if needs_places {
                site.place = [(x << FRACTION_BITS).vector(), (y << FRACTION_BITS).vector()];
            }
            aimer.aim(vector, site, x, y);
        }
    }
    // Copies and convolutions look at texels' centres, where there is nothing to mix.
    reader.squares = LINEAR && !(fractions & FRACTION_MASK).eq(fractions.constant(0)).all();
    (reader.windowed, reader.scattered) = (aimer.windowed, straddling);
}
