//! Constructors (section 5.4) and calls. The language has no implicit conversions, so an overload
//! either matches exactly or does not match.

use super::Parser;
use super::scopes::Symbol;
use super::type_specifiers::{Written, array_of};
use crate::builtins::Overload;
use crate::error::{Pos, Result, fail};
use crate::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};
use crate::operators;
use crate::preprocess::Token;
use crate::tree::{Direction, Expr, ExprKind};
use crate::types::Type;

fn type_list(arguments: &[Expr]) -> String {
    const MAX_LISTED: usize = 32;
    let listed = arguments.iter().take(MAX_LISTED);
    let mut types: Vec<_> = listed.map(|argument| argument.ty.to_string()).collect();
    if arguments.len() > MAX_LISTED {
        types.push(format!("and {} more", arguments.len() - MAX_LISTED));
    }
    types.join(", ")
}

fn can_construct(ty: &Type, arguments: &[Expr]) -> bool {
    let mut types = arguments.iter().map(|argument| &argument.ty);
    match (ty, arguments) {
        _ if ty.contents().sampler => false,
        (Type::Void, _) | (_, []) => false,
        (Type::Struct(structure), _) => types.eq(structure.fields.iter().map(|field| &field.ty)),
        (Type::Array(element, len), _) => {
            arguments.len() == *len as usize && types.all(|ty| ty == &**element)
        }
        _ if types.clone().any(|ty| ty.scalar().is_none()) => false,
        (Type::Matrix(..), _) if types.clone().any(|ty| matches!(ty, Type::Matrix(..))) => {
            arguments.len() == 1
        }
        (_, [.., last]) => {
            let given: u32 = types.map(Type::size).sum();
            given == 1 || (given >= ty.size() && given - last.ty.size() < ty.size())
        }
    }
}

impl Parser<'_> {
    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.expect("(")?;
        if self.at("void") && self.peek_at(1).text == ")" {
            self.advance();
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return self.unexpected("`,` or `)`");
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    pub(super) fn constructor(&mut self) -> Result<Expr> {
        let pos = self.pos();
        let written = self.type_specifier()?;
        let arguments = self.arguments()?;
        self.constructor_node(written, arguments, pos)
    }

    fn constructor_node(
        &mut self,
        written: Written,
        arguments: Vec<Expr>,
        pos: Pos,
    ) -> Result<Expr> {
        let ty = match written {
            Written::Sized(ty) => ty,
            Written::ArrayOf(element) => array_of(element, arguments.len() as u64, pos)?,
        };
        if ty.array_len().is_some() {
            self.require_es300(pos, "an array constructor")?;
        }
        if !can_construct(&ty, &arguments) {
            fail!(
                pos,
                "`{ty}` cannot be constructed from ({})",
                type_list(&arguments)
            );
        }
        match self.fold(&arguments, &ty, |graph, args| {
            operators::construct(graph, &ty, args)
        })? {
            Some(folded) => Ok(folded),
            None => self.node(ExprKind::Construct(arguments), ty),
        }
    }

    pub(super) fn call(&mut self) -> Result<Expr> {
        let name = self.advance();
        let arguments = self.arguments()?;
        self.call_node(name, arguments)
    }

    fn call_node(&mut self, name: &Token<'_>, arguments: Vec<Expr>) -> Result<Expr> {
        let is_declared = match self.scopes.get(name.text) {
            Some(Symbol::Functions(_)) => true,
            Some(_) => fail!(name.pos, "{name} is not a function"),
            None => false,
        };
        let types: Vec<_> = arguments.iter().map(|argument| &argument.ty).collect();
        if let Some(id) = self.overload(name.text, &types) {
            for (index, argument) in arguments.iter().enumerate() {
                if self.unit.functions[id.0].parameters[index].direction != Direction::In {
                    self.record_write(argument, name.pos)?;
                }
            }
            self.unit.calls.push((id, name.pos));
            return self.node(
                ExprKind::Call(id, arguments),
                self.unit.functions[id.0].returns.clone(),
            );
        }
        match self.library.find(name.text, &types) {
            Some((overload, ty)) => self.builtin_node(name, overload, arguments, ty),
            None if is_declared || self.library.has(name.text) => {
                fail!(
                    name.pos,
                    "no overload of {name} takes ({})",
                    type_list(&arguments)
                )
            }
            None => fail!(
                name.pos,
                "there is no function {name} in this {} {} shader",
                self.unit.version,
                self.unit.stage
            ),
        }
    }

    fn builtin_node(
        &mut self,
        name: &Token<'_>,
        overload: Overload,
        mut arguments: Vec<Expr>,
        ty: Type,
    ) -> Result<Expr> {
        let kind = match overload {
            Overload::Pure(function) => {
                if function.writes_last_argument() {
                    self.record_write(&arguments[arguments.len() - 1], name.pos)?;
                }
                if let Some(folded) =
                    self.fold(&arguments, &ty, |graph, args| function.apply(graph, args))?
                {
                    return Ok(folded);
                }
                ExprKind::Builtin(function, arguments)
            }
            Overload::Derivative(_) if arguments[0].constant().is_some() => {
                ExprKind::Const(vec![0; ty.size() as usize].into())
            }
            Overload::Derivative(axis) => ExprKind::Derivative(axis, Box::new(arguments.remove(0))),
            Overload::Texture(lookup) => {
                let in_range =
                    |word: &u32| (MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET).contains(&(*word as i32));
                let is_valid = |offset: &Expr| {
                    offset
                        .constant()
                        .is_some_and(|words| words.iter().all(in_range))
                };
                if lookup
                    .offset_argument
                    .is_some_and(|index| !is_valid(&arguments[index]))
                {
                    fail!(
                        name.pos,
                        "the offset of {name} must be constant, from {MIN_TEXEL_OFFSET} to {MAX_TEXEL_OFFSET}"
                    );
                }
                ExprKind::Texture(lookup, arguments)
            }
        };
        self.node(kind, ty)
    }
}
