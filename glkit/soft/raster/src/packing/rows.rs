//! Moves texels between the tight rows of an image and vectors that hold a word of each.

use super::{Packed, Texels, load, store};
use crate::simd::{LANES, Level, Simd, with_simd};

/// Evaluates an expression with the size of a texel as a constant.
macro_rules! with_texel_size {
    ($bytes:expr, |$size:ident| $call:expr) => {
        with_texel_size!($bytes, $size, $call, 1 2 4 8 16)
    };
    ($bytes:expr, $size:ident, $call:expr, $($each:literal)*) => {
        match $bytes {
            $($each => {
                const $size: usize = $each;
                $call
            })*
            bytes => unreachable!("no texel has {bytes} bytes"),
        }
    };
}
pub(crate) use with_texel_size;

/// The first sixteen texels of a row. Zeros stand in for any that it lacks.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn read<S: Simd, const BYTES: usize>(simd: S, row: &[u8]) -> Packed<S> {
    let mut padded;
    let bytes = match row.get(..LANES * BYTES) {
        Some(whole) => whole,
        None => {
            padded = [[0; BYTES]; LANES];
            padded.as_flattened_mut()[..row.len()].copy_from_slice(row);
            padded.as_flattened()
        }
    };
    let mut words = Texels::default();
    match BYTES {
        1 => (words[0].0.iter_mut().zip(bytes)).for_each(|(word, &texel)| *word = texel.into()),
        2 => (words[0].0.iter_mut().zip(bytes.as_chunks().0))
            .for_each(|(word, &texel)| *word = u16::from_le_bytes(texel).into()),
        _ => bytemuck::bytes_of_mut(&mut words)[..LANES * BYTES].copy_from_slice(bytes),
    }
    let [a, b, c, d] = load(simd, &words);
    match BYTES {
        8 => {
            let [first, second] = a.unzip(b);
            [first, second, c, d]
        }
        16 => {
            let ([xz_low, yw_low], [xz_high, yw_high]) = (a.unzip(b), c.unzip(d));
            let ([x, z], [y, w]) = (xz_low.unzip(xz_high), yw_low.unzip(yw_high));
            [x, y, z, w]
        }
        _ => [a, b, c, d],
    }
}

/// Writes as many of sixteen texels as the row has room for.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn write<S: Simd, const BYTES: usize>([x, y, z, w]: Packed<S>, row: &mut [u8]) {
    let words = store(match BYTES {
        8 => {
            let [low, high] = x.zip(y);
            [low, high, z, w]
        }
        16 => {
            let ([xz_low, xz_high], [yw_low, yw_high]) = (x.zip(z), y.zip(w));
            let ([a, b], [c, d]) = (xz_low.zip(yw_low), xz_high.zip(yw_high));
            [a, b, c, d]
        }
        _ => [x, y, z, w],
    });
    let mut texels = [[0; BYTES]; LANES];
    let bytes = texels.as_flattened_mut();
    match BYTES {
        1 => (bytes.iter_mut().zip(words[0].0)).for_each(|(texel, word)| *texel = word as u8),
        2 => (bytes.as_chunks_mut().0.iter_mut().zip(words[0].0))
            .for_each(|(texel, word)| *texel = (word as u16).to_le_bytes()),
        _ => bytes.copy_from_slice(&bytemuck::bytes_of(&words)[..LANES * BYTES]),
    }
    match row.get_mut(..LANES * BYTES) {
        Some(whole) => whole.copy_from_slice(bytes),
        None => write_start(texels, row),
    }
}

/// Apart, so that a whole vector never passes through the stack.
#[cold]
#[inline(never)]
fn write_start<const BYTES: usize>(texels: [[u8; BYTES]; LANES], row: &mut [u8]) {
    row.copy_from_slice(&texels.as_flattened()[..row.len()]);
}

/// Reads until either the row or `all` ends.
#[inline(never)]
pub(crate) fn read_all(level: Level, texel_bytes: usize, row: &[u8], all: &mut [Texels]) {
    with_simd!(level, |simd| with_texel_size!(texel_bytes, |BYTES| {
        for (texels, bytes) in all.iter_mut().zip(row.chunks(LANES * BYTES)) {
            let parts = read::<_, BYTES>(simd, bytes);
            for (vector, part) in texels.iter_mut().zip(parts).take(BYTES.div_ceil(4)) {
                *vector = part.vector();
            }
        }
    }));
}

/// Likewise.
#[inline(never)]
pub(crate) fn write_all(level: Level, texel_bytes: usize, all: &[Texels], row: &mut [u8]) {
    with_simd!(level, |simd| with_texel_size!(texel_bytes, |BYTES| {
        for (texels, bytes) in all.iter().zip(row.chunks_mut(LANES * BYTES)) {
            write::<_, BYTES>(load(simd, texels), bytes);
        }
    }));
}
