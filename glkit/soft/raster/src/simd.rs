//! Vectors of sixteen words, with one meaning on every instruction set.
//!
//! Kernels are written once over these types and entered through [`with_simd`]. The wrappers offer only
//! operations whose results do not depend on the CPU, which is what keeps pictures identical.
//!
//! Everything that works on these types must be inlined into its kernel, or it is compiled for the
//! baseline CPU and each operation becomes a call: hence `inline(always)` throughout, and loops where
//! closures or `array::map` would read better. Unoptimised builds do not inline them, so that their
//! stack frames stay small.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use bytemuck::{Pod, Zeroable};
pub(crate) use fearless_simd::{Level, Simd};
use fearless_simd::{
    f32x16, i16x32, i32x4, i32x16, mask32x16, prelude::*, u8x64, u16x32, u32x16, u64x8,
};

/// The words of a vector.
pub(crate) const LANES: usize = 16;

/// Evaluates a call to a kernel with the token of a [`Level`]'s instruction set.
macro_rules! with_simd {
    ($level:expr, |$simd:ident| $call:expr) => {
        fearless_simd::dispatch!($level, $simd => $call)
    };
}
pub(crate) use with_simd;

/// The lanes of one of the CPU's own registers: 16 with AVX-512, 8 with AVX2, and otherwise 4.
pub(crate) const fn native_lanes<S: Simd>() -> usize {
    <S::f32s as SimdBase<S>>::LEN
}

/// A quarter of a vector: the pixels of a 2x2 quad, or four scalars of a vertex.
pub(crate) type Block = [u32; 4];

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Vector(pub [u32; LANES]);

impl Vector {
    /// Four copies of a block.
    pub const fn from_block([a, b, c, d]: Block) -> Self {
        Self([a, b, c, d, a, b, c, d, a, b, c, d, a, b, c, d])
    }

    #[inline]
    pub fn blocks(&self) -> &[Block; 4] {
        bytemuck::cast_ref(self)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd>(pub f32x16<S>);

/// Signed unless a method says otherwise. Arithmetic wraps, and `>>` shifts zeros in.
#[derive(Clone, Copy)]
pub(crate) struct Ints<S: Simd>(pub i32x16<S>);

#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(pub mask32x16<S>);

macro_rules! operators {
    ($type:ident, $scalar:ty: $($trait:ident $method:ident),*) => {$(
        impl<S: Simd> $trait for $type<S> {
            type Output = Self;
            #[cfg_attr(optimized, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl<S: Simd> $trait<$scalar> for $type<S> {
            type Output = Self;
            #[cfg_attr(optimized, inline(always))]
            fn $method(self, other: $scalar) -> Self {
                self.$method(Self::splat(self.simd(), other))
            }
        }
    )*};
}
operators!(Floats, f32: Add add, Sub sub, Mul mul, Div div);
operators!(Ints, i32: Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor);
operators!(Mask, bool: BitAnd bitand, BitOr bitor);

/// Defines methods that are inlined when optimising.
macro_rules! methods {
    ($type:ident: $($(#[$doc:meta])* fn $name:ident($($parameters:tt)*) -> $result:ty = $body:expr;)*) => {
        impl<S: Simd> $type<S> {$(
            $(#[$doc])*
            #[cfg_attr(optimized, inline(always))]
            pub fn $name($($parameters)*) -> $result {
                $body
            }
        )*}
    };
}

const X86: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

methods! { Floats:
    fn splat(simd: S, value: f32) -> Self = Self(f32x16::splat(simd, value));
    fn load(simd: S, vector: &Vector) -> Self = Ints::load(simd, vector).as_floats();
    fn vector(self) -> Vector = self.bits().vector();
    fn simd(self) -> S = self.0.simd;
    /// The same value in every lane, for the same instruction set.
    fn constant(self, value: f32) -> Self = Self::splat(self.simd(), value);
    fn bits(self) -> Ints<S> = Ints(self.0.bitcast());
    fn abs(self) -> Self = Self(self.0.abs());
    fn floor(self) -> Self = Self(self.0.floor());
    fn ceil(self) -> Self = Self(self.0.ceil());
    fn trunc(self) -> Self = Self(self.0.trunc());
    /// Ties go to even.
    fn round(self) -> Self = Self(self.0.round_ties_even());
    fn sqrt(self) -> Self = Self(self.0.sqrt());
    /// `other` wins a tie or a NaN, as it does natively on x86.
    fn min(self, other: Self) -> Self =
        if X86 { Self(self.0.min(other.0)) } else { self.lt(other).pick(self, other) };
    /// Likewise.
    fn max(self, other: Self) -> Self =
        if X86 { Self(self.0.max(other.0)) } else { other.lt(self).pick(self, other) };
    /// A NaN becomes `low`.
    fn clamp(self, low: f32, high: f32) -> Self = self.max(self.constant(low)).min(self.constant(high));
    fn mix(self, other: Self, weight: Self) -> Self = self + (other - self) * weight;
    fn eq(self, other: Self) -> Mask<S> = Mask(self.0.simd_eq(other.0));
    fn lt(self, other: Self) -> Mask<S> = Mask(self.0.simd_lt(other.0));
    fn le(self, other: Self) -> Mask<S> = Mask(self.0.simd_le(other.0));
    /// Truncates. Values that an `i32` cannot hold give different results on different CPUs.
    fn to_ints(self) -> Ints<S> = Ints(self.0.to_int());
    fn to_ints_saturating(self) -> Ints<S> = Ints(self.0.to_int_precise());
    fn to_unsigned_saturating(self) -> Ints<S> = Ints(self.0.to_int_precise::<u32x16<S>>().bitcast());
    /// Each lane takes the value of the lane of its block that `from` names.
    fn permute(self, from: [u32; 4]) -> Self = self.bits().permute(from).as_floats();
    /// Each block takes the value of one of its lanes.
    fn spread(self, lane: u32) -> Self = self.permute([lane; 4]);
}

methods! { Ints:
    fn splat(simd: S, value: i32) -> Self = Self(i32x16::splat(simd, value));
    fn load(simd: S, vector: &Vector) -> Self = Self::from_words(simd, &vector.0);
    fn from_words(simd: S, words: &[u32; LANES]) -> Self = Self(u32x16::load_array_ref(simd, words).bitcast());
    /// From exactly a vector's bytes, however they are aligned.
    fn from_bytes(simd: S, bytes: &[u8]) -> Self = Self(u8x64::from_slice(simd, bytes).bitcast());
    fn splat_block(simd: S, block: &Block) -> Self = Self(i32x16::block_splat(load_block(simd, block)));
    /// Fills each block with one of the words.
    fn spread_words(simd: S, words: &Block) -> Self = {
        let mut bytes = [0; LANES];
        for (lane, bytes) in (0..).zip(&mut bytes) {
            *bytes = lane / 4 * 0x0404_0404 + 0x0302_0100;
        }
        let bytes: u8x64<S> = Self::from_words(simd, &bytes).0.bitcast();
        Self(Self::splat_block(simd, words).0.swizzle_dyn_within_blocks(bytes))
    };
    fn from_blocks(simd: S, [a, b, c, d]: [&Block; 4]) -> Self = {
        let low = load_block(simd, a).combine(load_block(simd, b));
        Self(low.combine(load_block(simd, c).combine(load_block(simd, d))))
    };
    fn vector(self) -> Vector = Vector(self.unsigned().to_array());
    fn simd(self) -> S = self.0.simd;
    /// The same value in every lane, for the same instruction set.
    fn constant(self, value: i32) -> Self = Self::splat(self.simd(), value);
    fn as_floats(self) -> Floats<S> = Floats(self.0.bitcast());
    fn to_floats(self) -> Floats<S> = Floats(self.0.to_float());
    fn unsigned_to_floats(self) -> Floats<S> = Floats(self.unsigned().to_float());
    fn abs(self) -> Self = Self(self.0.abs());
    /// The bits that any lane has.
    fn union(self) -> u32 = self.vector().0.iter().fold(0, |all, word| all | word);
    fn min(self, other: Self) -> Self = Self(self.0.min(other.0));
    fn max(self, other: Self) -> Self = Self(self.0.max(other.0));
    fn min_unsigned(self, other: Self) -> Self = Self(self.unsigned().min(other.unsigned()).bitcast());
    fn max_unsigned(self, other: Self) -> Self = Self(self.unsigned().max(other.unsigned()).bitcast());
    fn eq(self, other: Self) -> Mask<S> = Mask(self.0.simd_eq(other.0));
    fn lt(self, other: Self) -> Mask<S> = Mask(self.0.simd_lt(other.0));
    fn le(self, other: Self) -> Mask<S> = Mask(self.0.simd_le(other.0));
    fn lt_unsigned(self, other: Self) -> Mask<S> = Mask(self.unsigned().simd_lt(other.unsigned()));
    fn le_unsigned(self, other: Self) -> Mask<S> = Mask(self.unsigned().simd_le(other.unsigned()));
    fn is_negative(self) -> Mask<S> = self.lt(self.constant(0));
    fn shift_signed(self, count: u32) -> Self = Self(self.0 >> count);
    /// Counts are taken modulo 32, here and in the next two.
    fn shift_left_each(self, counts: Self) -> Self = Self(self.0 << (counts & 31).0);
    fn shift_right_each(self, counts: Self) -> Self = Self((self.unsigned() >> (counts & 31).unsigned()).bitcast());
    fn shift_signed_each(self, counts: Self) -> Self = Self(self.0 >> (counts & 31).0);
    /// The bits of `other` where `bits` is set, and its own elsewhere.
    fn merge(self, other: Self, bits: Self) -> Self = self ^ ((self ^ other) & bits);
    /// Subtracts each lane's two 16-bit halves separately.
    fn sub_halves(self, other: Self) -> Self = Self((self.halves() - other.halves()).bitcast());
    /// Multiplies signed halves, and adds each lane's two products.
    fn dot_halves(self, other: Self) -> Self = Self(self.halves().pairwise_dot_product(other.halves()));
    /// The second byte of each half.
    fn high_bytes(self) -> Self = Self((self.0.bitcast::<u16x32<S>>() >> 8).bitcast());
    /// The low halves of two vectors side by side, and their high halves.
    fn zip_halves(self, other: Self) -> [Self; 2] =
        [(self & 0xffff) | other << 16, self >> 16 | (other & !0xffff)];
    /// Four copies of each lane's low byte.
    fn spread_low_byte(self) -> Self = {
        let bytes = Self::splat_block(self.simd(), &[0, 0x0404_0404, 0x0808_0808, 0x0c0c_0c0c]);
        Self(self.0.swizzle_dyn_within_blocks(bytes.0.bitcast::<u8x64<S>>()))
    };
    /// The bytes of two vectors at indices under 128. Slow without AVX-512.
    fn pick_bytes(sources: [Self; 2], indices: Self) -> Self =
        Self(sources[0].0.concat_swizzle_dyn(sources[1].0, indices.0.bitcast::<u8x64<S>>()));
    /// `(a * b + 0x4000) >> 15` for each signed half, where no CPU instruction does it.
    fn scale_halves_portably(self, other: Self) -> Self = {
        let (low, high) = self.halves().widening_mul(other.halves());
        Self(((low + 0x4000) >> 15).narrow((high + 0x4000) >> 15).bitcast())
    };
    /// Each lane takes the value of the lane of its block that `from` names.
    fn permute(self, from: [u32; 4]) -> Self = {
        let mut bytes = from;
        for lane in &mut bytes {
            *lane = *lane * 0x0404_0404 + 0x0302_0100;
        }
        let bytes: u8x64<S> = Self::splat_block(self.simd(), &bytes).0.bitcast();
        Self(self.0.swizzle_dyn_within_blocks(bytes))
    };
    /// Alternates the lanes of two vectors.
    fn zip(self, other: Self) -> [Self; 2] = {
        let (low, high) = self.0.interleave(other.0);
        [Self(low), Self(high)]
    };
    /// The even and the odd lanes of two vectors.
    fn unzip(self, other: Self) -> [Self; 2] = {
        let (even, odd) = self.0.deinterleave(other.0);
        [Self(even), Self(odd)]
    };
    /// Alternates pairs of lanes, which turns two rows of pixels into quads.
    fn zip_pairs(self, other: Self) -> [Self; 2] = {
        let (low, high) = self.0.bitcast::<u64x8<S>>().interleave(other.0.bitcast::<u64x8<S>>());
        [Self(low.bitcast()), Self(high.bitcast())]
    };
    /// The reverse of `zip_pairs`.
    fn unzip_pairs(self, other: Self) -> [Self; 2] = {
        let (even, odd) = self.0.bitcast::<u64x8<S>>().deinterleave(other.0.bitcast::<u64x8<S>>());
        [Self(even.bitcast()), Self(odd.bitcast())]
    };
}

impl<S: Simd> Ints<S> {
    #[cfg_attr(optimized, inline(always))]
    fn unsigned(self) -> u32x16<S> {
        self.0.bitcast()
    }

    #[cfg_attr(optimized, inline(always))]
    fn halves(self) -> i16x32<S> {
        self.0.bitcast()
    }
}

#[cfg_attr(optimized, inline(always))]
fn load_block<S: Simd>(simd: S, block: &Block) -> i32x4<S> {
    i32x4::load_array_ref(simd, bytemuck::cast_ref(block))
}

/// Copies the bits of `new` that are set both in their word of `words` and in `bits`.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn merge_block<S: Simd>(
    simd: S,
    stored: &mut Block,
    new: &Block,
    words: &Block,
    bits: u32,
) {
    let old = load_block(simd, stored);
    let changes = (old ^ load_block(simd, new)) & load_block(simd, words) & bits as i32;
    *stored = bytemuck::cast((old ^ changes).to_array());
}

methods! { Mask:
    fn splat(simd: S, value: bool) -> Self = Self(mask32x16::splat(simd, value));
    /// From the low sixteen bits.
    fn from_bits(simd: S, bits: u32) -> Self = Self(mask32x16::from_bitmask(simd, u64::from(bits & 0xffff)));
    fn simd(self) -> S = self.0.token();
    fn bits(self) -> u32 = self.0.to_bitmask() as u32;
    /// All ones or zero in each lane.
    fn to_ints(self) -> Ints<S> = Ints(self.0.to_vector());
    fn all(self) -> bool = self.0.all_true();
    fn any(self) -> bool = self.0.any_true();
    fn select(self, yes: Ints<S>, no: Ints<S>) -> Ints<S> = Ints(self.0.select(yes.0, no.0));
    fn pick(self, yes: Floats<S>, no: Floats<S>) -> Floats<S> = Floats(self.0.select(yes.0, no.0));
}

macro_rules! unary_operator {
    ($type:ident, $trait:ident, $method:ident) => {
        impl<S: Simd> $trait for $type<S> {
            type Output = Self;
            #[cfg_attr(optimized, inline(always))]
            fn $method(self) -> Self {
                Self(self.0.$method())
            }
        }
    };
}
unary_operator!(Floats, Neg, neg);
unary_operator!(Ints, Neg, neg);
unary_operator!(Ints, Not, not);
unary_operator!(Mask, Not, not);

impl<S: Simd> Shl<u32> for Ints<S> {
    type Output = Self;
    #[cfg_attr(optimized, inline(always))]
    fn shl(self, count: u32) -> Self {
        Self(self.0 << count)
    }
}

impl<S: Simd> Shr<u32> for Ints<S> {
    type Output = Self;
    #[cfg_attr(optimized, inline(always))]
    fn shr(self, count: u32) -> Self {
        Self((self.unsigned() >> count).bitcast())
    }
}
