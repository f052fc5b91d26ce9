//! The operations that texture filtering lives on and `fearless_simd` does not offer.
//!
//! A gather clamps all its offsets to its slice at once, so no argument can make it read outside and
//! its loads need no checks. They are plain loads: on Zen 4, sixteen pairs take 4.2 ns that way and
//! 7.7 ns by gather instructions.

use bytemuck::Pod;

use crate::simd::{Block, Ints, LANES, Simd, Vector};

/// The `T` at each of these byte offsets.
#[cfg_attr(optimized, inline(always))]
fn load_each<S: Simd, T: Pod>(bytes: &[u8], offsets: Ints<S>) -> [T; LANES] {
    let last = bytes
        .len()
        .checked_sub(size_of::<T>())
        .expect("a gather's source holds an element");
    let offsets = offsets
        .min_unsigned(offsets.constant(last.min(i32::MAX as usize) as i32))
        .vector();
    let mut values = [T::zeroed(); LANES];
    for (value, offset) in values.iter_mut().zip(&offsets.0) {
        // SAFETY: `offset` is a reference. Reading it as volatile keeps the compiler from taking it out
        // of a vector register or using a gather instruction, both of which are slower.
        let offset = unsafe { std::ptr::read_volatile(offset) };
        // SAFETY: The offset is at most `last`, so the read is inside `bytes`, and any bits are a `T`.
        *value = unsafe {
            bytes
                .as_ptr()
                .add(offset as usize)
                .cast::<T>()
                .read_unaligned()
        };
    }
    values
}

/// The words at these byte offsets.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> Ints<S> {
    Ints::from_words(offsets.simd(), &load_each(bytes, offsets))
}

/// The words at these byte offsets, and the words after them, for little more than one gather's cost.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_pairs<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 2] {
    let [low, high]: [Vector; 2] = bytemuck::cast(load_each::<S, u64>(bytes, offsets));
    Ints::load(offsets.simd(), &low).unzip(Ints::load(offsets.simd(), &high))
}

/// Likewise for four words.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_blocks<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 4] {
    let (simd, blocks) = (offsets.simd(), load_each::<S, Block>(bytes, offsets));
    let mut quarters = [offsets; 4];
    for (quarter, [a, b, c, d]) in quarters.iter_mut().zip(blocks.as_chunks().0) {
        *quarter = Ints::from_blocks(simd, [a, b, c, d]);
    }
    let ([xz_low, yw_low], [xz_high, yw_high]) = (
        quarters[0].unzip(quarters[1]),
        quarters[2].unzip(quarters[3]),
    );
    let ([x, z], [y, w]) = (xz_low.unzip(xz_high), yw_low.unzip(yw_high));
    [x, y, z, w]
}

/// Starts to bring a byte into the cache, where the architecture has a stable way to ask.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8], offset: usize) {
    let address = bytes.as_ptr().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: Every x86-64 CPU has SSE, and a prefetch of any address is only a hint.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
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
