//! The operations that texture filtering lives on and `fearless_simd` does not offer.
//!
//! A gather clamps all its offsets to its slice at once, so no argument can make it read outside and
//! its loads need no checks. They are plain loads: on Zen 4, sixteen pairs take 4.2 ns that way and
//! 7.7 ns by gather instructions.

use bytemuck::Pod;

use crate::simd::{Block, Ints, LANES, Simd, Vector};

/// Byte offsets with a known bound, which wait in memory for a gather.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offsets {
    vector: Vector,
    /// No offset is greater.
    greatest: u32,
}

impl Offsets {
    /// Clamps offsets, keeps them and returns them.
    #[cfg_attr(optimized, inline(always))]
    pub fn set<S: Simd>(&mut self, offsets: Ints<S>, greatest: usize) -> Ints<S> {
        self.greatest = greatest.min(i32::MAX as usize) as u32;
        let offsets = offsets.min_unsigned(offsets.constant(self.greatest as i32));
        self.vector = offsets.vector();
        offsets
    }

    #[inline(always)]
    pub fn vector(&self) -> &Vector {
        &self.vector
    }

    /// The `T` at each offset, and the same in each further row of `pitch` bytes.
    #[cfg_attr(optimized, inline(always))]
    fn load_each<T: Pod, const ROWS: usize>(&self, bytes: &[u8], pitch: usize) -> [[T; LANES]; ROWS] {
        let pitch = pitch as u32;
        let reach = u64::from(pitch) * (ROWS as u64 - 1) + size_of::<T>() as u64;
        assert!(
            u64::from(self.greatest) + reach <= bytes.len() as u64,
            "a gather reaches beyond its source"
        );
        let mut rows = [[T::zeroed(); LANES]; ROWS];
        for (lane, offset) in self.vector.0.iter().enumerate() {
            // SAFETY: `offset` is a reference. Reading it as volatile keeps the compiler from taking it
            // out of a vector register or using a gather instruction, both of which are slower.
            let offset = unsafe { std::ptr::read_volatile(offset) };
            for (row, values) in rows.iter_mut().enumerate() {
                // SAFETY: The offset is at most `greatest`, so the assertion puts the read inside
                // `bytes`, and any bits are a `T`.
                values[lane] = unsafe {
                    let start = bytes.as_ptr().add(row * pitch as usize);
                    start.add(offset as usize).cast::<T>().read_unaligned()
                };
            }
        }
        rows
    }

    /// For each of `ROWS` rows, the two words at each offset, side by side.
    #[cfg_attr(optimized, inline(always))]
    pub fn pairs<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        bytes: &[u8],
        pitch: usize,
    ) -> [[Ints<S>; 2]; ROWS] {
        let mut rows = [[Ints::splat(simd, 0); 2]; ROWS];
        for (row, pairs) in rows.iter_mut().zip(self.load_each::<u64, ROWS>(bytes, pitch)) {
            let [low, high]: [Vector; 2] = bytemuck::cast(pairs);
            *row = [Ints::load(simd, &low), Ints::load(simd, &high)];
        }
        rows
    }

    /// For each of `ROWS` rows, the word at each offset and those after it, `N` in all: 1, 2 or 4.
    #[cfg_attr(optimized, inline(always))]
    pub fn gather<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        bytes: &[u8],
        pitch: usize,
    ) -> [[Ints<S>; N]; ROWS] {
        let mut rows = [[Ints::splat(simd, 0); N]; ROWS];
        if const { N == 1 } {
            for (row, words) in rows.iter_mut().zip(self.load_each::<u32, ROWS>(bytes, pitch)) {
                row[0] = Ints::from_words(simd, &words);
            }
        } else if const { N == 2 } {
            for (row, [low, high]) in rows.iter_mut().zip(self.pairs::<S, ROWS>(simd, bytes, pitch)) {
                row.copy_from_slice(&low.unzip(high));
            }
        } else {
            for (row, blocks) in rows.iter_mut().zip(self.load_each::<Block, ROWS>(bytes, pitch)) {
                row.copy_from_slice(&transpose(simd, &blocks));
            }
        }
        rows
    }
}

/// The first word of each block, the second, and so on.
#[cfg_attr(optimized, inline(always))]
fn transpose<S: Simd>(simd: S, blocks: &[Block; LANES]) -> [Ints<S>; 4] {
    let mut quarters = [Ints::splat(simd, 0); 4];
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

#[cfg_attr(optimized, inline(always))]
fn gather_words<S: Simd, const N: usize>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; N] {
    let mut clamped = Offsets::default();
    clamped.set(offsets, bytes.len().saturating_sub(4 * N));
    clamped.gather::<S, N, 1>(offsets.simd(), bytes, 0)[0]
}

/// The words at these byte offsets.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> Ints<S> {
    gather_words::<S, 1>(bytes, offsets)[0]
}

/// The words at these byte offsets, and the words after them, for little more than one gather's cost.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_pairs<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 2] {
    gather_words(bytes, offsets)
}

/// Likewise for four words.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_blocks<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 4] {
    gather_words(bytes, offsets)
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
