//! The grammar of expressions (chapter 5). `typing` checks and builds each node.

use super::Parser;
use crate::error::{Result, fail};
use crate::ir::eval::boolean;
use crate::preprocess::{Kind, Token};
use crate::symbols::Operator;
use crate::tree::{Expr, ExprKind};
use crate::types::Type;
use crate::variable::Storage;

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        let mut left = self.assignment()?;
        while self.at(",") {
            left = self.sequence(left)?;
        }
        Ok(left)
    }

    fn sequence(&mut self, left: Expr) -> Result<Expr> {
        let pos = self.advance().pos;
        let right = self.assignment()?;
        self.binary_node(Operator::Sequence, left, right, pos)
    }

    pub(super) fn assignment(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let target = parser.conditional()?;
            if parser.at_assignment() {
                parser.assigned_value(target)
            } else {
                Ok(target)
            }
        })
    }

    fn at_assignment(&self) -> bool {
        matches!(
            self.peek().text,
            "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "^=" | "|="
        )
    }

    fn assigned_value(&mut self, target: Expr) -> Result<Expr> {
        let token = self.advance();
        let operator =
            Operator::parse(&token.text[..token.text.len() - 1]).map(|(operator, _)| operator);
        let value = self.assignment()?;
        self.assignment_node(target, operator, value, token.pos)
    }

    pub(super) fn conditional(&mut self) -> Result<Expr> {
        let first = self.unary()?;
        let condition = self.binary(first, 0)?;
        if self.at("?") {
            self.alternatives(condition)
        } else {
            Ok(condition)
        }
    }

    fn alternatives(&mut self, mut last: Expr) -> Result<Expr> {
        let mut arms = Vec::new();
        while self.at("?") {
            let pos = self.advance().pos;
            arms.push(([last, self.expression()?], pos));
            self.expect(":")?;
            let first = self.unary()?;
            last = self.binary(first, 0)?;
        }
        if self.at_assignment() {
            last = self.assigned_value(last)?;
        }
        arms.into_iter().try_rfold(last, |otherwise, (arm, pos)| {
            self.conditional_node(arm, otherwise, pos)
        })
    }

    /// Extends `left` with every operator that binds at least this tightly.
    fn binary(&mut self, mut left: Expr, least_precedence: u8) -> Result<Expr> {
        while let Some((operator, precedence)) =
            self.operator().filter(|row| row.1 >= least_precedence)
        {
            let pos = self.advance().pos;
            let mut right = self.unary()?;
            if self.operator().is_some_and(|next| next.1 > precedence) {
                right = self.nested(|parser| parser.binary(right, precedence + 1))?;
            }
            left = self.binary_node(operator, left, right, pos)?;
        }
        Ok(left)
    }

    fn operator(&self) -> Option<(Operator, u8)> {
        Operator::parse(self.peek().text)
    }

    fn unary(&mut self) -> Result<Expr> {
        if matches!(self.peek().text, "++" | "--" | "+" | "-" | "!" | "~") {
            return self.nested(Self::prefixed);
        }
        let mut expr = self.primary()?;
        while matches!(self.peek().text, "[" | "." | "++" | "--") {
            expr = self.postfix(expr)?;
        }
        Ok(expr)
    }

    fn prefixed(&mut self) -> Result<Expr> {
        let token = self.advance();
        let operand = self.unary()?;
        match token.text {
            "++" | "--" => self.increment_node(token, operand, false),
            _ => self.unary_node(token, operand),
        }
    }

    fn postfix(&mut self, base: Expr) -> Result<Expr> {
        let token = self.advance();
        match token.text {
            "[" => {
                let index = self.expression()?;
                self.expect("]")?;
                self.index_node(base, index, token.pos)
            }
            "." => self.selector(base),
            _ => self.increment_node(token, base, true),
        }
    }

    fn selector(&mut self, base: Expr) -> Result<Expr> {
        let name = self.identifier()?;
        if !self.eat("(") {
            return self.field_node(base, name);
        }
        self.expect(")")?;
        self.length_node(base, name)
    }

    fn primary(&mut self) -> Result<Expr> {
        if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.named_type(self.peek()).is_some() {
            return self.constructor();
        }
        match (self.is_identifier(self.peek()), self.peek_at(1).text) {
            (true, "(") => self.call(),
            (true, _) => self.variable_use(),
            (false, _) => self.literal(),
        }
    }

    fn variable_use(&mut self) -> Result<Expr> {
        let name = self.advance();
        let id = self.variable_named(name)?;
        let variable = &mut self.unit.variables[id.0];
        variable.is_used = true;
        let kind = match (variable.storage, &variable.value) {
            (Storage::Const, Some(words)) => ExprKind::Const(words.clone()),
            _ => ExprKind::Variable(id),
        };
        Ok(Expr::new(kind, variable.ty.clone()))
    }

    fn literal(&mut self) -> Result<Expr> {
        let token = self.peek();
        let (ty, bits) = match (token.kind, token.text) {
            (Kind::Int(value), _) => (Type::INT, self.integer_bits(token, value)?),
            (Kind::Uint(value), _) => {
                self.require_es300(token.pos, "the suffix `u`")?;
                (Type::UINT, self.integer_bits(token, value)?)
            }
            (Kind::Float(value), text) => {
                if text.ends_with(['f', 'F']) {
                    self.require_es300(token.pos, "the suffix `f`")?;
                }
                (Type::FLOAT, value.to_bits())
            }
            (_, "true" | "false") => (Type::BOOL, boolean(token.text == "true")),
            _ => return self.unexpected("an expression"),
        };
        self.advance();
        Ok(Expr::scalar(ty, bits))
    }

    fn integer_bits(&self, token: &Token<'_>, value: u64) -> Result<u32> {
        if value > u32::MAX.into() && !self.is_es100() {
            fail!(token.pos, "{token} does not fit in 32 bits");
        }
        Ok(value as u32)
    }
}
