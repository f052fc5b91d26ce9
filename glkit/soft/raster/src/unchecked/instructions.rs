//! The operations that texture filtering lives on and `fearless_simd` does not offer.
//!
//! A gather clamps all its offsets to its slice at once, so no argument can make it read outside and
//! its loads need no checks. They are plain loads, which on Zen 4 take half as long as gather
//! instructions.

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
    /// Clamps offsets and keeps them.
    #[cfg_attr(optimized, inline(always))]
    pub fn set<S: Simd>(&mut self, offsets: Ints<S>, greatest: usize) {
        self.greatest = greatest.min(i32::MAX as usize) as u32;
        self.vector = offsets
            .min_unsigned(offsets.constant(self.greatest as i32))
            .vector();
    }

    #[inline(always)]
    pub fn vector(&self) -> &Vector {
        &self.vector
    }

    /// One lane's.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> usize {
        // SAFETY: It is a reference. Reading it as volatile keeps the compiler from taking it out of a
        // vector register or using a gather instruction, both of which are slower.
        unsafe { std::ptr::read_volatile(&self.vector.0[lane]) as usize }
    }

    /// The `T` at each offset, and the same in each further row of `pitch` bytes.
    #[cfg_attr(optimized, inline(always))]
    fn load_each<S: Simd, T: Pod, const ROWS: usize>(
        &self,
        simd: S,
        bytes: &[u8],
        pitch: u32,
    ) -> [[T; LANES]; ROWS] {
        let reach = u64::from(pitch) * (ROWS as u64 - 1) + size_of::<T>() as u64;
        assert!(
            u64::from(self.greatest) + reach <= bytes.len() as u64,
            "a gather reaches beyond its source"
        );
        const { assert!(matches!(size_of::<T>(), 4 | 8 | 16)) };
        let mut rows = [[T::zeroed(); LANES]; ROWS];
        let in_block = const { size_of::<Block>() / size_of::<T>() };
        for block in 0..LANES / in_block {
            let lanes = block * in_block..(block + 1) * in_block;
            let mut offsets = [0; 4];
            for (offset, lane) in offsets.iter_mut().zip(lanes.clone()) {
                *offset = self.get(lane);
            }
            for (row, values) in rows.iter_mut().enumerate() {
                let start = bytes.as_ptr().wrapping_add(row * pitch as usize);
                // SAFETY: No offset exceeds `greatest`, so the assertion puts each `T` inside `bytes`.
                unsafe { load_block(simd, start, offsets, &mut values[lanes.clone()]) };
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
        pitch: u32,
    ) -> [[Ints<S>; 2]; ROWS] {
        let mut rows = [[Ints::splat(simd, 0); 2]; ROWS];
        for (row, pairs) in rows
            .iter_mut()
            .zip(self.load_each::<S, u64, ROWS>(simd, bytes, pitch))
        {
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
        pitch: u32,
    ) -> [[Ints<S>; N]; ROWS] {
        let mut rows = [[Ints::splat(simd, 0); N]; ROWS];
        if const { N == 1 } {
            for (row, words) in rows
                .iter_mut()
                .zip(self.load_each::<S, u32, ROWS>(simd, bytes, pitch))
            {
                row[0] = Ints::from_words(simd, &words);
            }
        } else if const { N == 2 } {
            for (row, [low, high]) in rows
                .iter_mut()
                .zip(self.pairs::<S, ROWS>(simd, bytes, pitch))
            {
                row.copy_from_slice(&low.unzip(high));
            }
        } else {
            for (row, blocks) in rows
                .iter_mut()
                .zip(self.load_each::<S, Block, ROWS>(simd, bytes, pitch))
            {
                row.copy_from_slice(&transpose(simd, &blocks));
            }
        }
        rows
    }
}

/// Fills a block's worth of values from offsets. With AVX, each load also puts its value in place,
/// which takes two thirds of the instructions that the compiler would choose.
///
/// # Safety
///
/// There must be a readable `T` at `start` plus each offset that has a value.
#[cfg_attr(optimized, inline(always))]
unsafe fn load_block<S: Simd, T: Pod>(
    simd: S,
    start: *const u8,
    offsets: [usize; 4],
    values: &mut [T],
) {
    #[cfg(target_arch = "x86_64")]
    if size_of::<T>() < size_of::<Block>() && simd.level().as_avx2().is_some() {
        let mut block: std::arch::x86_64::__m128i;
        macro_rules! load {
            ($direction:ident, $index:literal, $text:literal) => {
                // SAFETY: The token proves that the CPU has AVX, and the caller vouches for the address.
                unsafe {
                    std::arch::asm!(
                        $text,
                        block = $direction(xmm_reg) block,
                        start = in(reg) start,
                        offset = in(reg) offsets[$index],
                        options(nostack, preserves_flags, readonly),
                    );
                }
            };
        }
        if size_of::<T>() == 8 {
            load!(out, 0, "vmovq {block}, qword ptr [{start} + {offset}]");
            load!(
                inout,
                1,
                "vmovhps {block}, {block}, qword ptr [{start} + {offset}]"
            );
        } else {
            load!(out, 0, "vmovd {block}, dword ptr [{start} + {offset}]");
            load!(
                inout,
                1,
                "vinsertps {block}, {block}, dword ptr [{start} + {offset}], 0x10"
            );
            load!(
                inout,
                2,
                "vinsertps {block}, {block}, dword ptr [{start} + {offset}], 0x20"
            );
            load!(
                inout,
                3,
                "vinsertps {block}, {block}, dword ptr [{start} + {offset}], 0x30"
            );
        }
        return bytemuck::cast_slice_mut::<T, u8>(values)
            .copy_from_slice(bytemuck::bytes_of(&block));
    }
    let _ = simd;
    for (value, offset) in values.iter_mut().zip(offsets) {
        // SAFETY: The caller vouches for the address, and any bits are a `T`.
        *value = unsafe { start.add(offset).cast::<T>().read_unaligned() };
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

/// The words at these byte offsets.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> Ints<S> {
    let mut clamped = Offsets::default();
    clamped.set(offsets, bytes.len().saturating_sub(4));
    clamped.gather::<S, 1, 1>(offsets.simd(), bytes, 0)[0][0]
}

/// Likewise for four words.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn gather_blocks<S: Simd>(bytes: &[u8], offsets: Ints<S>) -> [Ints<S>; 4] {
    let mut clamped = Offsets::default();
    clamped.set(offsets, bytes.len().saturating_sub(size_of::<Block>()));
    clamped.gather::<S, 4, 1>(offsets.simd(), bytes, 0)[0]
}

/// The first two lanes of each block pick from the first row's eight words, and the others from the
/// second's. `None` without AVX2.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn pick_from_rows<S: Simd>(rows: [[u32; 8]; 2], indices: Ints<S>) -> Option<Ints<S>> {
    #[cfg(target_arch = "x86_64")]
    if indices.simd().level().as_avx2().is_some() {
        use std::arch::x86_64::*;
        let [first, second]: [__m256i; 2] = bytemuck::cast(rows);
        let mut parts: [__m256i; 2] = bytemuck::cast(indices.vector());
        for part in &mut parts {
            // SAFETY: The token proves that the CPU has the instructions.
            *part = unsafe {
                _mm256_blend_epi32::<0b1100_1100>(
                    _mm256_permutevar8x32_epi32(first, *part),
                    _mm256_permutevar8x32_epi32(second, *part),
                )
            };
        }
        return Some(Ints::load(indices.simd(), &bytemuck::cast(parts)));
    }
    let _ = (rows, indices);
    None
}

/// Replaces each 16-bit half, which holds a byte, by a table's entry. Only the first 256 are entries.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn look_up_halves<S: Simd>(table: &[u16; 258], halves: Ints<S>) -> Ints<S> {
    let bytes: &[u8] = bytemuck::cast_slice(table);
    #[cfg(target_arch = "x86_64")]
    if halves.simd().level().as_avx512().is_some() {
        use std::arch::x86_64::*;
        let [a, b, c, d, e, f, g, h]: [__m512i; 8] = bytemuck::pod_read_unaligned(&bytes[..512]);
        let indices: __m512i = bytemuck::cast(halves.vector());
        // SAFETY: The token proves that the CPU has the instructions.
        let entries = unsafe {
            let odd_quarter = _mm512_test_epi16_mask(indices, _mm512_set1_epi16(64));
            let low = _mm512_mask_blend_epi16(
                odd_quarter,
                _mm512_permutex2var_epi16(a, indices, b),
                _mm512_permutex2var_epi16(c, indices, d),
            );
            let high = _mm512_mask_blend_epi16(
                odd_quarter,
                _mm512_permutex2var_epi16(e, indices, f),
                _mm512_permutex2var_epi16(g, indices, h),
            );
            _mm512_mask_blend_epi16(
                _mm512_test_epi16_mask(indices, _mm512_set1_epi16(128)),
                low,
                high,
            )
        };
        return Ints::load(halves.simd(), &bytemuck::cast(entries));
    }
    gather(bytes, (halves & 0xff) << 1).zip_halves(gather(bytes, halves >> 15))[0]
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

/// `sum + a.dot_halves(b)`, which the compiler does not reliably make the one instruction that it can be.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn add_dot_halves<S: Simd>(sum: Ints<S>, a: Ints<S>, b: Ints<S>) -> Ints<S> {
    #[cfg(target_arch = "x86_64")]
    if sum.simd().level().as_avx512().is_some() {
        let [start, a, b] = bytemuck::cast([sum.vector(), a.vector(), b.vector()]);
        // SAFETY: The token proves that the CPU has AVX-512 with its VNNI extension.
        let total = unsafe { std::arch::x86_64::_mm512_dpwssd_epi32(start, a, b) };
        return Ints::load(sum.simd(), &bytemuck::cast(total));
    }
    sum + a.dot_halves(b)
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
