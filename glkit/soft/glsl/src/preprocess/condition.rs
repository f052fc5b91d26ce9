//! Evaluates the integer expressions of `#if` and `#line`, after macro expansion.

use super::lexer::{Kind, Token};
use crate::error::{Pos, Result, fail};
use crate::limits::MAX_NESTING;
use crate::symbols::Operator;

pub struct Evaluator<'t, 'a> {
    pub rest: &'t [Token<'a>],
    directive: Pos,
    depth: u32,
}

impl<'t, 'a> Evaluator<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>], directive: Pos) -> Self {
        Self {
            rest: tokens,
            directive,
            depth: 0,
        }
    }

    pub fn expression(&mut self) -> Result<i64> {
        self.binary(0, true)
    }

    fn next(&mut self) -> Result<Token<'a>> {
        let [token, rest @ ..] = self.rest else {
            fail!(self.directive, "this directive's expression is incomplete");
        };
        self.rest = rest;
        Ok(*token)
    }

    /// An operand that `&&` or `||` skips is not `evaluated`, and may be undefined or divide by zero.
    fn binary(&mut self, least_precedence: u8, evaluated: bool) -> Result<i64> {
        self.depth += 1;
        let mut left = self.unary(evaluated)?;
        while let Some((operator, precedence)) = self
            .rest
            .first()
            .and_then(|token| Operator::parse(token.text))
            && precedence >= least_precedence
            && operator != Operator::LogicalXor
        {
            let token = self.next()?;
            let decided = matches!(
                (operator, left != 0),
                (Operator::LogicalAnd, false) | (Operator::LogicalOr, true)
            );
            let right = self.binary(precedence + 1, evaluated && !decided)?;
            left = match apply(operator, left, right) {
                Some(value) => value,
                None if evaluated => fail!(token.pos, "division by zero in a directive"),
                None => 0,
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn unary(&mut self, evaluated: bool) -> Result<i64> {
        let token = self.next()?;
        self.depth += 1;
        if self.depth > 2 * MAX_NESTING {
            fail!(
                token.pos,
                "this expression nests more than {MAX_NESTING} deep"
            );
        }
        let value = match (token.kind, token.text) {
            (Kind::Int(value) | Kind::Uint(value), _) => value as i64,
            (Kind::Word, _) if evaluated => fail!(token.pos, "{token} is not a defined macro"),
            (Kind::Word, _) => 0,
            (_, "+") => self.unary(evaluated)?,
            (_, "-") => self.unary(evaluated)?.wrapping_neg(),
            (_, "~") => !self.unary(evaluated)?,
            (_, "!") => (self.unary(evaluated)? == 0).into(),
            (_, "(") => {
                let value = self.binary(0, evaluated)?;
                let close = self.next()?;
                if close.text != ")" {
                    fail!(close.pos, "expected `)` but found {close}");
                }
                value
            }
            _ => fail!(token.pos, "expected an integer but found {token}"),
        };
        self.depth -= 1;
        Ok(value)
    }
}

fn apply(operator: Operator, a: i64, b: i64) -> Option<i64> {
    Some(match operator {
        Operator::Divide | Operator::Remainder if b == 0 => return None,
        Operator::Divide => a.wrapping_div(b),
        Operator::Remainder => a.wrapping_rem(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::ShiftLeft => a.wrapping_shl(b as u32),
        Operator::ShiftRight => a.wrapping_shr(b as u32),
        Operator::Less => (a < b).into(),
        Operator::Greater => (a > b).into(),
        Operator::LessOrEqual => (a <= b).into(),
        Operator::GreaterOrEqual => (a >= b).into(),
        Operator::Equal => (a == b).into(),
        Operator::NotEqual => (a != b).into(),
        Operator::BitAnd => a & b,
        Operator::BitXor => a ^ b,
        Operator::BitOr => a | b,
        Operator::LogicalAnd => (a != 0 && b != 0).into(),
        Operator::LogicalXor => ((a != 0) != (b != 0)).into(),
        Operator::LogicalOr => (a != 0 || b != 0).into(),
        Operator::Sequence => b,
    })
}
