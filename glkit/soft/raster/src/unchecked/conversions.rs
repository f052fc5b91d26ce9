//! Conversions that some CPUs have an instruction for. Each gives `None` on the others.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use crate::simd::{Floats, Ints, Simd};

/// Returns from the function if the instruction set is present, with an expression's value for each
/// register's worth of a vector.
macro_rules! if_present {
    ($token:ident, $input:expr, $parts:ty, |$part:ident| $value:expr) => {
        #[cfg(target_arch = "x86_64")]
        if $input.simd().level().$token().is_some() {
            let mut parts: $parts = bytemuck::cast($input.vector());
            for part in &mut parts {
                let $part = bytemuck::cast(*part);
                // SAFETY: The token proves that the CPU has the instructions, which touch no memory.
                *part = bytemuck::cast(unsafe { $value });
            }
            return Some(Ints::load($input.simd(), &bytemuck::cast(parts)));
        }
    };
}

/// The bits of the float for the half in the low bits of each lane.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn widen_halves<S: Simd>(halves: Ints<S>) -> Option<Ints<S>> {
    if_present!(as_avx512, halves, [__m512i; 1], |words| _mm512_cvtph_ps(
        _mm512_cvtepi32_epi16(words)
    ));
    if_present!(as_avx2, halves & 0xffff, [__m256i; 2], |words| {
        _mm256_cvtph_ps(_mm_packus_epi32(
            _mm256_castsi256_si128(words),
            _mm256_extracti128_si256::<1>(words),
        ))
    });
    let _ = halves;
    None
}

/// The nearest half to each float, with ties going to even.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn narrow_to_halves<S: Simd>(floats: Floats<S>) -> Option<Ints<S>> {
    if_present!(as_avx512, floats, [__m512i; 1], |part| {
        _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(part))
    });
    if_present!(as_avx2, floats, [__m256i; 2], |part| _mm256_cvtepu16_epi32(
        _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(part)
    ));
    let _ = floats;
    None
}
