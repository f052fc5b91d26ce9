//! What a shader's loops may do before they are taken to be endless.
//!
//! Work is counted for each batch, as [`crate::code::cost`] prices it.

use crate::code::cost::SLOW_COST;
use crate::sampling::BoundTexture;

/// A few tenths of a second of arithmetic or a few seconds of lookups, and enough for 65,535 passes
/// (llvmpipe's limit) through a body of 500. An unoptimised build would take minutes over that many.
pub(crate) const LOOP_BUDGET: u32 = if cfg!(optimized) { 1 << 25 } else { 1 << 21 };

#[inline]
pub(super) fn lookup_cost(texture: &BoundTexture) -> isize {
    let probes = (texture.as_ref()).map_or(1, |(_, sampler)| sampler.max_anisotropy as u8);
    SLOW_COST as isize * isize::from(probes.clamp(1, 16))
}
