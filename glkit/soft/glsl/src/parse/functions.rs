//! Function prototypes and definitions (section 6.1).

use super::Parser;
use super::qualifiers::Qualifiers;
use super::scopes::Symbol;
use super::type_specifiers::Written;
use crate::error::{Result, fail};
use crate::limits::MAX_OVERLOADS;
use crate::preprocess::Token;
use crate::tree::{Body, Direction, Extent, Function, FunctionId, Parameter};
use crate::types::Type;
use crate::variable::{Storage, Variable};

impl<'a> Parser<'a> {
    /// Reads from the function's name onwards.
    pub(super) fn function(&mut self, qualifiers: &Qualifiers, returns: Written) -> Result<()> {
        let name = self.new_name()?;
        if !self.scopes.is_global() {
            fail!(
                name.pos,
                "function {name} cannot be declared inside another"
            );
        }
        if !qualifiers.is_precision_alone() {
            fail!(
                qualifiers.pos,
                "a return type can have no qualifier but a precision"
            );
        }
        let returns = returns.sized(name.pos)?;
        if returns.contents().sampler {
            fail!(name.pos, "{name} cannot return a sampler");
        }
        if returns.contents().array {
            self.require_es300(name.pos, "returning an array")?;
        }
        let return_precision = self.resolve_precision(&returns, qualifiers.precision, name.pos)?;
        let (parameters, names): (Vec<_>, Vec<_>) = self.parameters()?.into_iter().unzip();
        if name.text == "main" && (returns != Type::Void || !parameters.is_empty()) {
            fail!(name.pos, "`main` must return `void` and take no parameters");
        }
        let function = Function {
            name: name.text.to_owned(),
            returns,
            return_precision,
            parameters,
            body: None,
            inlined_tokens: 0,
        };
        let id = self.declare_function(name, function, self.at("{"))?;
        if self.at("{") {
            self.function_body(name, id, &names)
        } else {
            self.expect(";")
        }
    }

    fn parameters(&mut self) -> Result<Vec<(Parameter, Option<&'a Token<'a>>)>> {
        self.expect("(")?;
        if self.at("void") && self.peek_at(1).text == ")" {
            self.advance();
        }
        let mut parameters = Vec::new();
        while !self.eat(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            parameters.push(self.parameter()?);
        }
        Ok(parameters)
    }

    fn parameter(&mut self) -> Result<(Parameter, Option<&'a Token<'a>>)> {
        let pos = self.pos();
        let is_const = self.eat("const");
        let directions = [
            ("in", Direction::In),
            ("out", Direction::Out),
            ("inout", Direction::InOut),
        ];
        let direction = directions
            .iter()
            .find(|row| self.eat(row.0))
            .map_or(Direction::In, |row| row.1);
        let precision = self.precision();
        self.refuse_more_qualifiers()?;
        let written = self.existing_type()?;
        let name = if matches!(self.peek().text, "," | ")" | "[") {
            None
        } else {
            Some(self.new_name()?)
        };
        let ty = self.array_suffix(written)?.sized(pos)?;
        if ty == Type::Void {
            fail!(pos, "a parameter cannot be `void`");
        }
        if direction != Direction::In && (is_const || ty.contents().sampler) {
            fail!(
                pos,
                "an `out` or `inout` parameter cannot be `const` or hold a sampler"
            );
        }
        let precision = self.resolve_precision(&ty, precision, pos)?;
        Ok((
            Parameter {
                ty,
                direction,
                is_const,
                precision,
            },
            name,
        ))
    }

    /// The user's overload that takes exactly these types.
    pub(super) fn overload(&self, name: &str, types: &[&Type]) -> Option<FunctionId> {
        let Some(Symbol::Functions(overloads)) = self.scopes.get(name) else {
            return None;
        };
        overloads.iter().copied().find(|id| {
            self.unit.functions[id.0]
                .parameters
                .iter()
                .map(|parameter| &parameter.ty)
                .eq(types.iter().copied())
        })
    }

    fn declare_function(
        &mut self,
        name: &Token<'a>,
        function: Function,
        is_definition: bool,
    ) -> Result<FunctionId> {
        let types: Vec<_> = function
            .parameters
            .iter()
            .map(|parameter| &parameter.ty)
            .collect();
        if self.library.has(name.text)
            && (!self.is_es100() || self.library.find(name.text, &types).is_some())
        {
            fail!(
                name.pos,
                "the built-in function {name} cannot be redeclared"
            );
        }
        if let Some(id) = self.overload(name.text, &types) {
            let earlier = &self.unit.functions[id.0];
            if (
                &earlier.returns,
                earlier.return_precision,
                &earlier.parameters,
            ) != (
                &function.returns,
                function.return_precision,
                &function.parameters,
            ) {
                fail!(
                    name.pos,
                    "{name} was declared with another return type or other qualifiers"
                );
            }
            if is_definition && earlier.body.is_some() {
                fail!(name.pos, "{name} is already defined with these parameters");
            }
            if !is_definition && earlier.body.is_none() && self.is_es100() {
                fail!(
                    name.pos,
                    "{name} already has a prototype with these parameters"
                );
            }
            return Ok(id);
        }
        let id = FunctionId(self.unit.functions.len());
        self.unit.functions.push(function);
        match self.scopes.get_mut(name.text) {
            Some(Symbol::Functions(overloads)) if overloads.len() == MAX_OVERLOADS => {
                fail!(name.pos, "{name} has more than {MAX_OVERLOADS} overloads")
            }
            Some(Symbol::Functions(overloads)) => overloads.push(id),
            _ => self.declare(name, Symbol::Functions(vec![id]))?,
        }
        Ok(id)
    }

    fn function_body(
        &mut self,
        name: &Token<'a>,
        id: FunctionId,
        names: &[Option<&'a Token<'a>>],
    ) -> Result<()> {
        self.scopes.push();
        let mut parameters = Vec::new();
        for (parameter, name) in self.unit.functions[id.0]
            .parameters
            .clone()
            .into_iter()
            .zip(names)
        {
            let storage = if parameter.is_const {
                Storage::ConstParameter
            } else {
                Storage::Local
            };
            let variable = Variable::new(name.map_or("", |name| name.text), parameter.ty, storage);
            parameters.push(match name {
                Some(name) => self.declare_variable(name, variable)?,
                None => self.add_variable(variable),
            });
        }
        self.returns = self.unit.functions[id.0].returns.clone();
        let (first_token, first_call) = (self.cursor, self.unit.calls.len());
        // Only in GLSL ES 1.00 may a local variable hide a parameter.
        let statements = if self.is_es100() {
            self.scoped(Self::compound)?
        } else {
            self.compound()?
        };
        self.scopes.pop();
        if self.returns != Type::Void
            && !self.tokens[first_token..self.cursor]
                .iter()
                .any(|token| token.text == "return")
        {
            fail!(
                name.pos,
                "{name} must return `{}` but has no `return`",
                self.returns
            );
        }
        let writes = std::mem::take(&mut self.writes);
        if name.text == "main" {
            self.unit.main = Some(id);
        } else {
            let globals = writes
                .into_iter()
                .filter(|id| self.unit.variables[id.0].storage != Storage::Local);
            self.unit.written_by_callees.extend(globals);
        }
        let extent = self.extent_since(first_token, first_call);
        self.unit.functions[id.0].body = Some(Body {
            parameters,
            statements,
            extent,
        });
        Ok(())
    }

    pub(super) fn extent_since(&self, first_token: usize, first_call: usize) -> Extent {
        Extent {
            tokens: self.cursor - first_token,
            calls: first_call..self.unit.calls.len(),
        }
    }
}
