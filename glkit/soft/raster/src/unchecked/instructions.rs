//! The instructions that texture filtering lives on and `fearless_simd` does not offer.
//!
//! Each has a portable form with the same results. A gather clamps its offsets to its slice, so no
//! argument can make it read outside.

use crate::simd::{Ints, LANES, Simd, Vector};

/// Limits byte offsets so that `size` bytes from each lie within `bytes`, and each is a positive `i32`.
#[cfg_attr(optimized, inline(always))]
fn confine<S: Simd>(bytes: &[u8], offsets: Ints<S>, size: usize) -> Vector {
    let last = bytes
        .len()
        .checked_sub(size)
        .expect("a gather's source holds at least one element");
    offsets
        .min_unsigned(offsets.constant(last.min(i32::MAX as usize) as i32))
        .vector()
}

/// The words at these byte offsets.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> Ints<S> {
    let simd = offsets.simd();
    let offsets = confine(bytes, offsets, 4);
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        let base = bytes.as_ptr().cast();
        if simd.level().as_avx512().is_some() {
            // SAFETY: The token proves AVX-512, and `confine` keeps every read inside `bytes`.
            let words = unsafe { _mm512_i32gather_epi32::<1>(bytemuck::cast(offsets), base) };
            return Ints::load(simd, &bytemuck::cast(words));
        }
        if simd.level().as_avx2().is_some() {
            let mut halves: [__m256i; 2] = bytemuck::cast(offsets);
            for half in &mut halves {
                // SAFETY: The token proves AVX2, and `confine` keeps every read inside `bytes`.
                *half = unsafe { _mm256_i32gather_epi32::<1>(base, *half) };
            }
            return Ints::load(simd, &bytemuck::cast(halves));
        }
    }
    let mut words = offsets;
    for word in &mut words.0 {
        // SAFETY: `confine` keeps the read inside `bytes`.
        *word = unsafe {
            bytes
                .as_ptr()
                .add(*word as usize)
                .cast::<u32>()
                .read_unaligned()
        };
    }
    Ints::load(simd, &words)
}

/// The words at these byte offsets, and the words after them, for little more than one gather's cost.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_pairs<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 2] {
    let simd = offsets.simd();
    let [low, high] = load_pairs(simd, bytes, offsets);
    Ints::load(simd, &low).unzip(Ints::load(simd, &high))
}

#[cfg_attr(optimized, inline(always))]
fn load_pairs<S: Simd>(simd: S, bytes: &[u8], offsets: Ints<S>) -> [Vector; 2] {
    let offsets = confine(bytes, offsets, 8);
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        let base = bytes.as_ptr().cast();
        if simd.level().as_avx512().is_some() {
            let [low, high]: [__m256i; 2] = bytemuck::cast(offsets);
            // SAFETY: The token proves AVX-512, and `confine` keeps every read inside `bytes`.
            return bytemuck::cast(unsafe {
                [
                    _mm512_i32gather_epi64::<1>(low, base),
                    _mm512_i32gather_epi64::<1>(high, base),
                ]
            });
        }
        if simd.level().as_avx2().is_some() {
            let quarters: [__m128i; 4] = bytemuck::cast(offsets);
            let mut pairs: [__m256i; 4] = bytemuck::Zeroable::zeroed();
            for (pairs, offsets) in pairs.iter_mut().zip(quarters) {
                // SAFETY: The token proves AVX2, and `confine` keeps every read inside `bytes`.
                *pairs = unsafe { _mm256_i32gather_epi64::<1>(base, offsets) };
            }
            return bytemuck::cast(pairs);
        }
    }
    let _ = simd;
    let mut pairs = [0u64; LANES];
    for (pair, offset) in pairs.iter_mut().zip(offsets.0) {
        // SAFETY: `confine` keeps the read inside `bytes`.
        *pair = unsafe {
            bytes
                .as_ptr()
                .add(offset as usize)
                .cast::<u64>()
                .read_unaligned()
        };
    }
    bytemuck::cast(pairs)
}

/// `(a * b + 0x4000) >> 15` for each signed 16-bit half.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn scale_halves<S: Simd>(a: Ints<S>, b: Ints<S>) -> Ints<S> {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        let simd = a.simd();
        macro_rules! if_present {
            ($token:ident, $parts:ty, $instruction:ident) => {
                if simd.level().$token().is_some() {
                    let [mut a, b]: [$parts; 2] = bytemuck::cast([a.vector(), b.vector()]);
                    for (a, b) in a.iter_mut().zip(b) {
                        // SAFETY: The token proves that the CPU has the instruction.
                        *a = unsafe { $instruction(*a, b) };
                    }
                    return Ints::load(simd, &bytemuck::cast(a));
                }
            };
        }
        if_present!(as_avx512, [__m512i; 1], _mm512_mulhrs_epi16);
        if_present!(as_avx2, [__m256i; 2], _mm256_mulhrs_epi16);
        if_present!(as_sse4_2, [__m128i; 4], _mm_mulhrs_epi16);
    }
    a.scale_halves_portably(b)
}
