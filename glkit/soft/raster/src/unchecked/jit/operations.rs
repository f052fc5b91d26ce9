//! Chooses the instructions for each operation.
//!
//! A boolean is kept as a mask or as words, whichever it was made as, and converted where it is used.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Sub};

use glkit_glsl::ir::Axis;
use glkit_glsl::ir::BinaryOp::{self, *};
use glkit_glsl::ir::UnaryOp::{self, *};
use iced_x86::Code::{self, *};

use super::listing::{Class, Folds, Isa, Listing, Op, Pool, Var, Variable};
use crate::math::{self, Real};

const SIGN: u32 = 1 << 31;

/// Adds operations to a listing.
pub(super) struct Builder<'a> {
    pub listing: Listing,
    pub pool: &'a mut Pool,
    literals: HashMap<u32, Var>,
}

/// The AVX2 and AVX-512 forms of each operation that both do in one instruction.
#[rustfmt::skip]
fn direct(op: BinaryOp) -> Option<(Code, Code, Folds)> {
    use Folds::{Either, Last};
    Some(match op {
        FAdd => (VEX_Vaddps_ymm_ymm_ymmm256, EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er, Either),
        FSub => (VEX_Vsubps_ymm_ymm_ymmm256, EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er, Last),
        FMul => (VEX_Vmulps_ymm_ymm_ymmm256, EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er, Either),
        FDiv => (VEX_Vdivps_ymm_ymm_ymmm256, EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er, Last),
        FMin => (VEX_Vminps_ymm_ymm_ymmm256, EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae, Last),
        FMax => (VEX_Vmaxps_ymm_ymm_ymmm256, EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae, Last),
        IAdd => (VEX_Vpaddd_ymm_ymm_ymmm256, EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32, Either),
        ISub => (VEX_Vpsubd_ymm_ymm_ymmm256, EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32, Last),
        IMul => (VEX_Vpmulld_ymm_ymm_ymmm256, EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32, Either),
        IMin => (VEX_Vpminsd_ymm_ymm_ymmm256, EVEX_Vpminsd_zmm_k1z_zmm_zmmm512b32, Either),
        IMax => (VEX_Vpmaxsd_ymm_ymm_ymmm256, EVEX_Vpmaxsd_zmm_k1z_zmm_zmmm512b32, Either),
        UMin => (VEX_Vpminud_ymm_ymm_ymmm256, EVEX_Vpminud_zmm_k1z_zmm_zmmm512b32, Either),
        UMax => (VEX_Vpmaxud_ymm_ymm_ymmm256, EVEX_Vpmaxud_zmm_k1z_zmm_zmmm512b32, Either),
        And => (VEX_Vpand_ymm_ymm_ymmm256, EVEX_Vpandd_zmm_k1z_zmm_zmmm512b32, Either),
        Or => (VEX_Vpor_ymm_ymm_ymmm256, EVEX_Vpord_zmm_k1z_zmm_zmmm512b32, Either),
        Xor => (VEX_Vpxor_ymm_ymm_ymmm256, EVEX_Vpxord_zmm_k1z_zmm_zmmm512b32, Either),
        Shl => (VEX_Vpsllvd_ymm_ymm_ymmm256, EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32, Last),
        IShr => (VEX_Vpsravd_ymm_ymm_ymmm256, EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32, Last),
        UShr => (VEX_Vpsrlvd_ymm_ymm_ymmm256, EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32, Last),
        _ => return None,
    })
}

/// The union of two masks.
pub(super) fn union(isa: Isa) -> Op {
    Op::Compute {
        code: isa.choose(VEX_Vpor_ymm_ymm_ymmm256, VEX_Korw_kr_kr_kr),
        immediate: None,
        folds: isa.choose(Folds::Either, Folds::Neither),
    }
}

impl<'a> Builder<'a> {
    pub fn new(pool: &'a mut Pool, scratch: usize) -> Self {
        Self {
            listing: Listing::new(pool.isa, scratch),
            pool,
            literals: HashMap::new(),
        }
    }

    pub fn isa(&self) -> Isa {
        self.listing.isa
    }

    pub fn about(&self, var: Var) -> Variable {
        self.listing.variables[var.index()]
    }

    pub fn literal(&mut self, word: u32) -> Var {
        *self.literals.entry(word).or_insert_with(|| {
            let var = self.listing.given(self.pool.literal(word));
            self.listing.variables[var.index()].literal = Some(word);
            var
        })
    }

    pub fn define(&mut self, class: Class, op: Op, sources: &[Var]) -> Var {
        let is_uniform = sources.iter().all(|&var| self.about(var).is_uniform);
        let result = self.listing.variable(class, is_uniform);
        self.listing.push(op, Some(result), sources);
        result
    }

    pub fn define_varying(&mut self, class: Class, op: Op, sources: &[Var]) -> Var {
        let result = self.listing.variable(class, false);
        self.listing.push(op, Some(result), sources);
        result
    }

    pub fn compute(
        &mut self,
        class: Class,
        (code, immediate): (Code, Option<u8>),
        folds: Folds,
        sources: &[Var],
    ) -> Var {
        let op = Op::Compute {
            code,
            immediate,
            folds,
        };
        self.define(class, op, sources)
    }

    /// One instruction from words to words.
    fn map(&mut self, [avx2, avx512]: [Code; 2], immediate: Option<u8>, a: Var) -> Var {
        let (code, a) = (self.isa().choose(avx2, avx512), self.words(a));
        self.compute(Class::Words, (code, immediate), Folds::Last, &[a])
    }

    pub fn words(&mut self, var: Var) -> Var {
        self.converted(var, Class::Words, EVEX_Vpmovm2d_zmm_kr)
    }

    pub fn mask(&mut self, var: Var) -> Var {
        self.converted(var, Class::Mask, EVEX_Vpmovd2m_kr_zmm)
    }

    fn converted(&mut self, var: Var, class: Class, code: Code) -> Var {
        match self.isa() == Isa::Avx2 || self.about(var).class == class {
            true => var,
            false => self.compute(class, (code, None), Folds::Neither, &[var]),
        }
    }

    /// The lanes that the kernel was called for.
    pub fn entering_lanes(&mut self) -> Var {
        let bits = self.define_varying(Class::Mask, Op::LoadActive, &[]);
        if self.isa() == Isa::Avx512 {
            return bits;
        }
        let own = self.listing.given(Pool::LANE_BITS);
        let bit = self.binary(And, bits, own);
        self.binary(IEq, bit, own)
    }

    /// The lanes of one mask that are not in another.
    pub fn without(&mut self, lanes: Var, others: Var) -> Var {
        let (code, folds) = self.isa().choose(
            (VEX_Vpandn_ymm_ymm_ymmm256, Folds::Last),
            (VEX_Kandnw_kr_kr_kr, Folds::Neither),
        );
        let sources = [self.mask(others), self.mask(lanes)];
        self.compute(Class::Mask, (code, None), folds, &sources)
    }

    pub fn select(&mut self, condition: Var, yes: Var, no: Var) -> Var {
        let sources = [self.words(no), self.words(yes), self.mask(condition)];
        self.define(Class::Words, Op::Blend, &sources)
    }

    pub fn derivative(&mut self, axis: Axis, a: Var) -> Var {
        let permute = [
            VEX_Vpermilps_ymm_ymmm256_imm8,
            EVEX_Vpermilps_zmm_k1z_zmmm512b32_imm8,
        ];
        let orders = match axis {
            Axis::X => [0b11_11_01_01, 0b10_10_00_00],
            Axis::Y => [0b11_10_11_10, 0b01_00_01_00],
        };
        let [far, near] = orders.map(|order| self.map(permute, Some(order), a));
        self.binary(FSub, far, near)
    }

    pub fn with(&mut self, op: BinaryOp, a: Var, word: u32) -> Var {
        let b = self.literal(word);
        self.binary(op, a, b)
    }

    fn function(&mut self, function: for<'s> fn(Symbol<'s, 'a>) -> Symbol<'s, 'a>, a: Var) -> Var {
        function(Symbol(&RefCell::new(self), a)).1
    }

    pub fn unary(&mut self, op: UnaryOp, a: Var) -> Var {
        let round = [
            VEX_Vroundps_ymm_ymmm256_imm8,
            EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae,
        ];
        match op {
            FNeg => self.with(Xor, a, SIGN),
            FAbs => self.with(And, a, !SIGN),
            RoundEven => self.map(round, Some(8), a),
            Floor => self.map(round, Some(9), a),
            Ceil => self.map(round, Some(10), a),
            Trunc => self.map(round, Some(11), a),
            Fract => {
                let whole = self.unary(Floor, a);
                self.binary(FSub, a, whole)
            }
            Sqrt => self.map(
                [VEX_Vsqrtps_ymm_ymmm256, EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er],
                None,
                a,
            ),
            Exp2 => self.function(|x| math::exp2(x), a),
            Log2 => self.function(|x| math::log2(x), a),
            Sin => self.function(|x| math::sin(x), a),
            Cos => self.function(|x| math::cos(x), a),
            INeg => {
                let zero = self.literal(0);
                self.binary(ISub, zero, a)
            }
            Not if self.about(a).class == Class::Mask => {
                self.compute(Class::Mask, (VEX_Knotw_kr_kr, None), Folds::Neither, &[a])
            }
            Not => self.with(Xor, a, u32::MAX),
            FloatToInt => self.float_to_int(a),
            FloatToUint => self.float_to_uint(a),
            IntToFloat => {
                let codes = [
                    VEX_Vcvtdq2ps_ymm_ymmm256,
                    EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er,
                ];
                self.map(codes, None, a)
            }
            UintToFloat => self.uint_to_float(a),
            Bitcast => a,
            FloatToHalf | HalfToFloat => unreachable!("these are left to the executor"),
        }
    }

    /// Gives `i32::MIN` for what is out of range.
    fn truncate(&mut self, a: Var) -> Var {
        let codes = [
            VEX_Vcvttps2dq_ymm_ymmm256,
            EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae,
        ];
        self.map(codes, None, a)
    }

    fn float_to_int(&mut self, a: Var) -> Var {
        let (whole, fits) = (self.truncate(a), self.with(FLt, a, (SIGN as f32).to_bits()));
        let [zero, most] = [0, !SIGN].map(|word| self.literal(word));
        let (bounded, is_nan) = (self.select(fits, whole, most), self.binary(FNe, a, a));
        self.select(is_nan, zero, bounded)
    }

    fn float_to_uint(&mut self, a: Var) -> Var {
        let a = self.with(FMax, a, 0);
        if self.isa() == Isa::Avx512 {
            let code = (EVEX_Vcvttps2udq_zmm_k1z_zmmm512b32_sae, None);
            return self.compute(Class::Words, code, Folds::Last, &[a]);
        }
        let half = self.literal((SIGN as f32).to_bits());
        let excess = self.binary(FSub, a, half);
        let (low, high) = (self.truncate(a), self.truncate(excess));
        let (is_high, is_too_high) = (self.binary(FLe, half, a), self.binary(FLe, half, excess));
        let high = self.binary(And, high, is_high);
        let whole = self.binary(Or, low, high);
        self.binary(Or, whole, is_too_high)
    }

    fn uint_to_float(&mut self, a: Var) -> Var {
        if self.isa() == Isa::Avx512 {
            let (code, a) = ((EVEX_Vcvtudq2ps_zmm_k1z_zmmm512b32_er, None), self.words(a));
            return self.compute(Class::Words, code, Folds::Last, &[a]);
        }
        // Both halves convert exactly, so the sum is the only rounding.
        let halves = [self.with(UShr, a, 16), self.with(And, a, 0xffff)];
        let [high, low] = halves.map(|half| self.unary(IntToFloat, half));
        let high = self.with(FMul, high, 65536f32.to_bits());
        self.binary(FAdd, high, low)
    }

    pub fn binary(&mut self, op: BinaryOp, a: Var, b: Var) -> Var {
        let has_mask = [a, b]
            .iter()
            .any(|&var| self.about(var).class == Class::Mask);
        let on_masks = match op {
            And if has_mask => Some(VEX_Kandw_kr_kr_kr),
            Or if has_mask => Some(VEX_Korw_kr_kr_kr),
            Xor if has_mask => Some(VEX_Kxorw_kr_kr_kr),
            _ => None,
        };
        if let Some(code) = on_masks {
            let sources = [self.mask(a), self.mask(b)];
            return self.compute(Class::Mask, (code, None), Folds::Neither, &sources);
        }
        let (a, mut b) = (self.words(a), self.words(b));
        match (op, self.about(b).literal) {
            (Shl | IShr | UShr, Some(count)) => return self.shift(op, a, count),
            (Shl | IShr | UShr, None) => b = self.with(And, b, 31),
            (IMul, Some(factor)) if factor.is_power_of_two() => {
                return self.shift(Shl, a, factor.trailing_zeros());
            }
            (IDiv | IRem | UDiv | URem, _) => return self.divide(op, a, b),
            _ => {}
        }
        match direct(op) {
            Some((avx2, avx512, folds)) => {
                let code = self.isa().choose(avx2, avx512);
                self.compute(Class::Words, (code, None), folds, &[a, b])
            }
            None => self.compare(op, a, b),
        }
    }

    fn shift(&mut self, op: BinaryOp, a: Var, count: u32) -> Var {
        let (avx2, avx512) = match op {
            Shl => (VEX_Vpslld_ymm_ymm_imm8, EVEX_Vpslld_zmm_k1z_zmmm512b32_imm8),
            IShr => (VEX_Vpsrad_ymm_ymm_imm8, EVEX_Vpsrad_zmm_k1z_zmmm512b32_imm8),
            _ => (VEX_Vpsrld_ymm_ymm_imm8, EVEX_Vpsrld_zmm_k1z_zmmm512b32_imm8),
        };
        let (code, folds) = (self.isa()).choose((avx2, Folds::Neither), (avx512, Folds::Last));
        self.compute(Class::Words, (code, Some(count as u8 % 32)), folds, &[a])
    }

    fn compare(&mut self, op: BinaryOp, a: Var, b: Var) -> Var {
        let (predicate, folds) = match op {
            FEq | IEq => (0, Folds::Either),
            FLt | ILt | ULt => (1, Folds::Last),
            FLe | ILe | ULe => (2, Folds::Last),
            _ => (4, Folds::Either),
        };
        let code = match (self.isa(), op) {
            (Isa::Avx512, FEq | FNe | FLt | FLe) => EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae,
            (Isa::Avx512, ULt | ULe) => EVEX_Vpcmpud_kr_k1_zmm_zmmm512b32_imm8,
            (Isa::Avx512, _) => EVEX_Vpcmpd_kr_k1_zmm_zmmm512b32_imm8,
            (Isa::Avx2, FEq | FNe | FLt | FLe) => VEX_Vcmpps_ymm_ymm_ymmm256_imm8,
            (Isa::Avx2, _) => return self.compare_integers_in_avx2(op, a, b),
        };
        self.compute(Class::Mask, (code, Some(predicate)), folds, &[a, b])
    }

    /// AVX2 has only "equal" and a signed "greater".
    fn compare_integers_in_avx2(&mut self, op: BinaryOp, a: Var, b: Var) -> Var {
        let equal = (VEX_Vpcmpeqd_ymm_ymm_ymmm256, None);
        let greater = (VEX_Vpcmpgtd_ymm_ymm_ymmm256, None);
        let opposite = match op {
            IEq => return self.compute(Class::Mask, equal, Folds::Either, &[a, b]),
            ILt => return self.compute(Class::Mask, greater, Folds::Last, &[b, a]),
            ULe => {
                let least = self.binary(UMin, a, b);
                return self.binary(IEq, a, least);
            }
            INe => self.binary(IEq, a, b),
            ILe => self.binary(ILt, b, a),
            _ => self.binary(ULe, b, a),
        };
        self.unary(Not, opposite)
    }

    fn divide(&mut self, op: BinaryOp, a: Var, b: Var) -> Var {
        let result = if let UDiv | URem = op {
            self.divide_unsigned(a, b)[usize::from(op == URem)]
        } else {
            let [size_a, size_b] = [a, b].map(|value| {
                let negated = self.unary(INeg, value);
                self.binary(IMax, value, negated)
            });
            let size = self.divide_unsigned(size_a, size_b)[usize::from(op == IRem)];
            let signed = if op == IRem {
                a
            } else {
                self.binary(Xor, a, b)
            };
            let sign = self.with(IShr, signed, 31);
            let flipped = self.binary(Xor, size, sign);
            self.binary(ISub, flipped, sign)
        };
        let (is_by_zero, all_ones) = (self.with(IEq, b, 0), self.literal(u32::MAX));
        self.select(is_by_zero, all_ones, result)
    }

    /// The quotient and remainder. The reciprocal errs low by more than four roundings can make up, so
    /// no estimate is too large: the first leaves less than 2^13 to find, and the second at most 1.
    fn divide_unsigned(&mut self, a: Var, b: Var) -> [Var; 2] {
        let nearly_one = self.literal((1.0 - 4.0 * f32::EPSILON).to_bits());
        let divisor = self.uint_to_float(b);
        let reciprocal = self.binary(FDiv, nearly_one, divisor);
        let [mut quotient, mut remainder] = [self.literal(0), a];
        for convert in [Self::float_to_uint, Self::truncate] {
            let rest = self.uint_to_float(remainder);
            let estimate = self.binary(FMul, rest, reciprocal);
            let estimate = convert(self, estimate);
            let taken = self.binary(IMul, estimate, b);
            quotient = self.binary(IAdd, quotient, estimate);
            remainder = self.binary(ISub, remainder, taken);
        }
        let is_short = self.binary(ULe, b, remainder);
        let is_short = self.words(is_short);
        let taken = self.binary(And, b, is_short);
        [
            self.binary(ISub, quotient, is_short),
            self.binary(ISub, remainder, taken),
        ]
    }
}

/// A variable on which [`math`]'s functions write their instructions.
#[derive(Clone, Copy)]
struct Symbol<'s, 'a>(&'s RefCell<&'s mut Builder<'a>>, Var);

impl Symbol<'_, '_> {
    fn unary(self, op: UnaryOp) -> Self {
        Self(self.0, self.0.borrow_mut().unary(op, self.1))
    }

    fn binary(self, op: BinaryOp, other: Self) -> Self {
        Self(self.0, self.0.borrow_mut().binary(op, self.1, other.1))
    }

    fn with(self, op: BinaryOp, word: u32) -> Self {
        Self(self.0, self.0.borrow_mut().with(op, self.1, word))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $op:ident),*) => {$(
        impl $trait for Symbol<'_, '_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.binary($op, other)
            }
        }
        impl $trait<f32> for Symbol<'_, '_> {
            type Output = Self;
            fn $method(self, other: f32) -> Self {
                self.with($op, other.to_bits())
            }
        }
    )*};
}
operators!(Add add FAdd, Sub sub FSub, Mul mul FMul, Div div FDiv);

impl Real for Symbol<'_, '_> {
    fn constant(self, value: f32) -> Self {
        Self(self.0, self.0.borrow_mut().literal(value.to_bits()))
    }

    fn min(self, other: Self) -> Self {
        self.binary(FMin, other)
    }

    fn max(self, other: Self) -> Self {
        self.binary(FMax, other)
    }

    fn floor(self) -> Self {
        self.unary(Floor)
    }

    fn if_less(self, other: Self, yes: Self, no: Self) -> Self {
        let is_less = self.binary(FLt, other);
        Self(self.0, self.0.borrow_mut().select(is_less.1, yes.1, no.1))
    }

    fn sub_bits(self, other: Self) -> Self {
        self.binary(ISub, other)
    }

    fn xor_bits(self, other: Self) -> Self {
        self.binary(Xor, other)
    }

    fn shift_left(self, count: u32) -> Self {
        self.with(Shl, count)
    }

    fn shift_right(self, count: u32) -> Self {
        self.with(IShr, count)
    }

    fn integer_value(self) -> Self {
        self.unary(IntToFloat)
    }
}
