//! A depth that nothing in the tile lies beyond, so that primitives behind it need no rasterising.
//!
//! Finding it means reading the whole plane. That is done only after the depth test has thrown away
//! work worth several such readings, so a scene with nothing hidden pays nothing.

use super::setup::{Group, Setup};
use super::stage::Stage;
use crate::packing::pack_depth;
use crate::simd::{Floats, Ints, Simd, Vector};
use crate::window::PixelBox;

#[derive(Default)]
pub(super) struct Horizon {
    /// As depth is stored.
    farthest: Option<i32>,
    /// Whether depth has been written since it was found.
    stale: bool,
    /// The cells that have failed the test since then.
    wasted: usize,
}

impl Horizon {
    #[inline]
    pub fn is_known(&self) -> bool {
        self.farthest.is_some()
    }

    /// The lanes of a group whose primitives are sure to fail the early test within `bounds`.
    #[cfg_attr(optimized, inline(always))]
    pub fn hidden<S: Simd>(
        &self,
        simd: S,
        stage: &Stage,
        setup: &Setup,
        group: &Group,
        bounds: PixelBox,
    ) -> u32 {
        let (Some(farthest), Some((_, layout))) = (self.farthest, stage.early.keeps_nearer())
        else {
            return 0;
        };
        // Rounding keeps order, so no sample's depth is less than the plane's at the nearest corner.
        let pixels = setup.pixels(simd).intersect(bounds);
        let mut terms = [Floats::splat(simd, 0.0); 2];
        for (axis, term) in terms.iter_mut().enumerate() {
            let slope = Floats::load(simd, &group.depth[1 + axis]);
            *term = ((pixels.min[axis].to_floats() - 0.5) * slope)
                .min((pixels.max[axis].to_floats() - 0.5) * slope);
        }
        let nearest = pack_depth(
            layout,
            terms[0] + terms[1] + Floats::load(simd, &group.depth[0]),
        );
        nearest.constant(farthest).lt(nearest).bits()
    }

    /// Takes note that, of some cells that were `tested`, some `passed`.
    #[cfg_attr(optimized, inline(always))]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        depths: &[Vector],
        [tested, passed]: [usize; 2],
    ) {
        if stage.early.keeps_nearer().is_none() {
            return;
        }
        self.stale |= passed > 0 && stage.early.writes_depth() | stage.late.writes_depth();
        self.wasted += if passed == 0 { tested } else { 0 };
        if self.wasted >= depths.len() / 2 && (self.stale || self.farthest.is_none()) {
            let mut farthest = Ints::splat(simd, 0);
            for cell in depths {
                farthest = farthest.max(Ints::load(simd, cell));
            }
            let farthest = farthest.vector().0.into_iter().fold(0, u32::max);
            *self = Self {
                farthest: Some(farthest as i32),
                ..Self::default()
            };
        }
    }
}
