//! Constant folding and algebraic identities, applied as each value is made.
//!
//! A rule looks only at the expression itself and never reassociates, so the same expression gives
//! the same bits in every shader, as `invariant` asks. Rules keep finite results
//! exact, apart from the sign of a zero.

use super::Graph;
use crate::ir::BinaryOp::{self, *};
use crate::ir::UnaryOp::{self, *};
use crate::ir::{Expr, Type, Value, eval};

const ONE: u32 = 1f32.to_bits();
const MINUS_ONE: u32 = (-1f32).to_bits();
const MINUS_ZERO: u32 = (-0f32).to_bits();
const ALL_ONES: u32 = u32::MAX;

impl Graph {
    pub fn unary(&mut self, op: UnaryOp, a: Value) -> Value {
        let ty = match op {
            INeg | FloatToInt | FloatToUint | FloatToHalf => Type::Int,
            Bitcast if self.ty(a) == Type::Float => Type::Int,
            Not => self.ty(a),
            _ => Type::Float,
        };
        match (op, self.expr(a)) {
            (_, Some(Expr::Const(bits))) => self.constant(eval::unary(op, bits), ty),
            (FNeg | INeg | Not | Bitcast, Some(Expr::Unary(inner, x)))
                if inner == op && self.ty(x) == ty =>
            {
                x
            }
            (FAbs, Some(Expr::Unary(FAbs, _))) => a,
            (FAbs, Some(Expr::Unary(FNeg, x))) => self.pure(Expr::Unary(FAbs, x), ty),
            (
                Floor | Ceil | Trunc | RoundEven,
                Some(Expr::Unary(Floor | Ceil | Trunc | RoundEven | IntToFloat, _)),
            ) => a,
            (Not, Some(Expr::Binary(inner, x, y))) => match inner {
                FEq => self.binary(FNe, x, y),
                FNe => self.binary(FEq, x, y),
                IEq => self.binary(INe, x, y),
                INe => self.binary(IEq, x, y),
                ILt => self.binary(ILe, y, x),
                ILe => self.binary(ILt, y, x),
                ULt => self.binary(ULe, y, x),
                ULe => self.binary(ULt, y, x),
                _ => self.pure(Expr::Unary(op, a), ty),
            },
            _ => self.pure(Expr::Unary(op, a), ty),
        }
    }

    pub fn binary(&mut self, op: BinaryOp, mut a: Value, mut b: Value) -> Value {
        let ty = match op {
            FEq | FNe | FLt | FLe | IEq | INe | ILt | ILe | ULt | ULe => Type::Bool,
            _ => self.ty(a),
        };
        let (left, right) = (self.bits(a), self.bits(b));
        if let (Some(left), Some(right)) = (left, right) {
            return self.constant(eval::binary(op, left, right), ty);
        }
        let commutes = matches!(
            op,
            FAdd | FMul
                | FEq
                | FNe
                | IAdd
                | IMul
                | IMin
                | IMax
                | IEq
                | INe
                | UMin
                | UMax
                | And
                | Or
                | Xor
        );
        if commutes && (left.is_some(), a) > (right.is_some(), b) {
            (a, b) = (b, a);
        }
        self.with_constant(op, a, b)
            .or_else(|| self.with_negation(op, a, b))
            .or_else(|| self.with_itself(op, a, b, ty))
            .unwrap_or_else(|| self.pure(Expr::Binary(op, a, b), ty))
    }

    fn with_constant(&mut self, op: BinaryOp, a: Value, b: Value) -> Option<Value> {
        let bits = self.bits(b)?;
        Some(match (op, bits) {
            (FAdd | FSub, 0 | MINUS_ZERO)
            | (FMul | FDiv, ONE)
            | (IAdd | ISub | Or | Xor | Shl | IShr | UShr, 0)
            | (IMul | IDiv | UDiv, 1)
            | (And, ALL_ONES) => a,
            // Section 4.5.1 does not require that an infinity times zero gives a NaN.
            (FMul | IMul | And | UMin, 0) | (Or, ALL_ONES) => b,
            (FMul | FDiv, MINUS_ONE) => self.unary(FNeg, a),
            (Xor, ALL_ONES) => self.not(a),
            (FDiv, _) if bits << 9 == 0 && f32::from_bits(bits).recip().is_normal() => {
                self.with(FMul, a, f32::from_bits(bits).recip())
            }
            (UDiv, _) if bits.is_power_of_two() => self.with_int(UShr, a, bits.trailing_zeros()),
            (URem, _) if bits.is_power_of_two() => self.with_int(And, a, bits - 1),
            _ => return None,
        })
    }

    /// Folds a negated operand into the operation.
    fn with_negation(&mut self, op: BinaryOp, a: Value, b: Value) -> Option<Value> {
        let negated = |value| match self.expr(value) {
            Some(Expr::Unary(FNeg, inner)) => Some(inner),
            _ => None,
        };
        Some(match (op, negated(a), negated(b)) {
            (FAdd, _, Some(y)) => self.sub(a, y),
            (FAdd, Some(x), None) => self.sub(b, x),
            (FSub, _, Some(y)) => self.add(a, y),
            (FMul | FDiv, Some(x), Some(y)) => self.binary(op, x, y),
            (FMul, Some(x), None) if self.is_uniform(b) && !self.is_uniform(x) => {
                let factor = self.unary(FNeg, b);
                self.mul(x, factor)
            }
            _ => return None,
        })
    }

    fn with_itself(&mut self, op: BinaryOp, a: Value, b: Value, ty: Type) -> Option<Value> {
        match op {
            _ if a != b => None,
            FMin | FMax | IMin | IMax | UMin | UMax | And | Or => Some(a),
            ISub | Xor | INe | ILt | ULt | FLt => Some(self.constant(0, ty)),
            IEq | ILe | ULe => Some(self.boolean(true)),
            _ => None,
        }
    }

    pub fn select(&mut self, condition: Value, a: Value, b: Value) -> Value {
        let ty = self.ty(a);
        match self.expr(condition) {
            _ if a == b => return a,
            Some(Expr::Const(bits)) => return if bits != 0 { a } else { b },
            Some(Expr::Unary(Not, inner)) => return self.select(inner, b, a),
            Some(Expr::Binary(FLt, x, y)) if (x, y) == (a, b) => return self.binary(FMin, a, b),
            Some(Expr::Binary(FLt, x, y)) if (y, x) == (a, b) => return self.binary(FMax, a, b),
            _ => {}
        }
        match (ty, self.bits(a), self.bits(b)) {
            (Type::Bool, Some(ALL_ONES), _) => self.binary(Or, condition, b),
            (Type::Bool, _, Some(0)) => self.binary(And, condition, a),
            (Type::Bool, Some(0), Some(ALL_ONES)) => self.not(condition),
            _ => self.pure(Expr::Select(condition, a, b), ty),
        }
    }
}
