//! Parses and type-checks in one pass.
//!
//! The language declares everything before use and needs constant values while it reads types, so
//! there is no unchecked syntax tree in between. This file has the state and the token cursor.

mod call_graph;
mod calls;
mod declarations;
mod expressions;
mod functions;
mod keywords;
mod qualifiers;
mod scopes;
mod statements;
mod type_specifiers;
mod typing;

use std::sync::Arc;

use keywords::Class;
use scopes::{Scopes, Symbol};

use crate::builtins::{self, Library};
use crate::error::{Pos, Result, fail};
use crate::graph::Graph;
use crate::headroom::{Headroom, cost};
use crate::ir::{Shape, Value};
use crate::limits::{MAX_CONSTANT_SCALARS, MAX_NESTING};
use crate::operators::Operand;
use crate::preprocess::{Kind, Preprocessed, Token};
use crate::stack::Stack;
use crate::tree::{Expr, ExprKind, Packing, Unit, VariableId};
use crate::types::{Precision, Type};
use crate::variable::{Special, Variable};
use crate::{SamplerType, Scalar, Stage, Version};

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    cursor: usize,
    depth: u32,
    stack: &'a Stack,
    library: Library,
    unit: Unit,
    scopes: Scopes<'a>,
    default_packing: Packing,
    default_row_major: bool,
    /// Works out constant expressions.
    constants: Graph,
    constant_scalars: usize,
    headroom: Headroom,
    /// The return type of the function being read.
    returns: Type,
    /// The variable of every assignment so far in that function.
    writes: Vec<VariableId>,
    open_loops: u32,
    open_switches: u32,
}

pub fn run<'a>(source: &'a Preprocessed<'a>, stage: Stage, stack: &'a Stack) -> Result<Unit> {
    let version = source.version;
    let has_derivatives =
        stage == Stage::Fragment && (version == Version::Es300 || source.derivatives_enabled);
    let headroom = Headroom::default();
    for token in &source.tokens {
        headroom.spend(1, cost::PARSED_TOKEN + 2 * token.text.len())?;
    }
    let mut parser = Parser {
        tokens: &source.tokens,
        cursor: 0,
        depth: 0,
        stack,
        library: Library {
            stage,
            version,
            has_derivatives,
        },
        unit: Unit {
            stage,
            version,
            variables: Vec::new(),
            functions: Vec::new(),
            blocks: Vec::new(),
            calls: Vec::new(),
            written_by_callees: Vec::new(),
            main: None,
            interface_scalars: 0,
            all_invariant: source.all_invariant,
        },
        scopes: Scopes::default(),
        default_packing: Packing::Shared,
        default_row_major: false,
        constants: Graph::default(),
        constant_scalars: 0,
        headroom,
        returns: Type::Void,
        writes: Vec::new(),
        open_loops: 0,
        open_switches: 0,
    };
    parser.declare_builtins();
    loop {
        parser.global_declaration()?;
        if parser.peek().kind == Kind::End {
            return parser.finish();
        }
    }
}

impl<'a> Parser<'a> {
    fn declare_builtins(&mut self) {
        for (name, variable) in builtins::variables(self.unit.stage, self.unit.version) {
            if variable.ty.as_struct().is_some() {
                self.scopes.declare(
                    "gl_DepthRangeParameters",
                    Symbol::Struct(variable.ty.clone()),
                );
            }
            let id = self.add_variable(variable);
            self.scopes.declare(name, Symbol::Variable(id));
        }
        for shape in [Shape::Flat, Shape::Cube] {
            let sampler = Type::Sampler(SamplerType {
                shape,
                scalar: Scalar::Float,
                shadow: false,
            });
            self.scopes.set_default_precision(sampler, Precision::Low);
        }
        match self.unit.stage {
            Stage::Vertex => {
                self.scopes
                    .set_default_precision(Type::FLOAT, Precision::High);
                self.scopes
                    .set_default_precision(Type::INT, Precision::High);
            }
            Stage::Fragment => self
                .scopes
                .set_default_precision(Type::INT, Precision::Medium),
        }
    }

    fn finish(mut self) -> Result<Unit> {
        let is_used = |special| {
            self.unit
                .special(special)
                .is_some_and(|(_, variable)| variable.is_used)
        };
        if is_used(Special::FragColor) && is_used(Special::FragData) {
            fail!(
                self.pos(),
                "a shader cannot use both `gl_FragColor` and `gl_FragData`"
            );
        }
        self.check_output_locations()?;
        self.unit.written_by_callees.sort_unstable();
        self.unit.written_by_callees.dedup();
        call_graph::analyse(&mut self.unit)?;
        Ok(self.unit)
    }

    fn is_es100(&self) -> bool {
        self.unit.version == Version::Es100
    }

    fn require_es300(&self, pos: Pos, feature: &str) -> Result<()> {
        if self.is_es100() {
            fail!(pos, "{feature} needs `#version 300 es`");
        }
        Ok(())
    }

    fn peek(&self) -> &'a Token<'a> {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> &'a Token<'a> {
        &self.tokens[(self.cursor + ahead).min(self.tokens.len() - 1)]
    }

    fn pos(&self) -> Pos {
        self.peek().pos
    }

    fn advance(&mut self) -> &'a Token<'a> {
        let token = self.peek();
        self.cursor += 1;
        token
    }

    fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.cursor += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            self.unexpected(&format!("`{text}`"))
        }
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let token = self.peek();
        if self.class(token) == Some(Class::Reserved) {
            fail!(
                token.pos,
                "{token} is a reserved word in {}",
                self.unit.version
            );
        }
        fail!(token.pos, "expected {wanted} but found {token}")
    }

    fn class(&self, token: &Token<'_>) -> Option<Class> {
        (token.kind == Kind::Word).then(|| keywords::classify(token.text, self.unit.version))
    }

    fn is_identifier(&self, token: &Token<'_>) -> bool {
        self.class(token) == Some(Class::Identifier)
    }

    fn identifier(&mut self) -> Result<&'a Token<'a>> {
        if self.is_identifier(self.peek()) {
            Ok(self.advance())
        } else {
            self.unexpected("a name")
        }
    }

    /// Reads a name that is about to be declared.
    fn new_name(&mut self) -> Result<&'a Token<'a>> {
        let name = self.identifier()?;
        if name.text.starts_with("gl_") {
            fail!(
                name.pos,
                "{name} cannot be declared: names that start with `gl_` are reserved"
            );
        }
        Ok(name)
    }

    fn declare(&mut self, name: &Token<'a>, symbol: Symbol) -> Result<()> {
        if !self.scopes.declare(name.text, symbol) {
            fail!(name.pos, "{name} is already declared in this scope");
        }
        Ok(())
    }

    fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.unit.variables.push(variable);
        VariableId(self.unit.variables.len() - 1)
    }

    fn declare_variable(&mut self, name: &Token<'a>, variable: Variable) -> Result<VariableId> {
        let id = self.add_variable(variable);
        self.declare(name, Symbol::Variable(id))?;
        Ok(id)
    }

    /// Every cycle of the grammar passes through here, which bounds the stack.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.check_depth(self.depth)?;
        self.stack.check()?;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn check_depth(&self, depth: u32) -> Result<()> {
        if depth > MAX_NESTING {
            fail!(
                self.pos(),
                "the code nests more than {MAX_NESTING} deep here"
            );
        }
        Ok(())
    }

    fn node(&self, kind: ExprKind, ty: Type) -> Result<Expr> {
        let expr = Expr::new(kind, ty);
        self.check_depth(expr.depth)?;
        Ok(expr)
    }

    fn charge_constant(&mut self, scalars: u32) -> Result<()> {
        self.constant_scalars += scalars as usize;
        if self.constant_scalars > MAX_CONSTANT_SCALARS {
            fail!(
                self.pos(),
                "constant expressions handle more than {MAX_CONSTANT_SCALARS} scalars"
            );
        }
        self.headroom.spend(scalars as usize, cost::SCALAR)
    }

    /// Works out an operation now, if all its operands are constant.
    fn fold<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        ty: &Type,
        compute: impl FnOnce(&mut Graph, &[Operand<'_>]) -> Vec<Value>,
    ) -> Result<Option<Expr>> {
        let constants: Option<Vec<_>> = operands
            .into_iter()
            .map(|expr| Some((&expr.ty, expr.constant()?)))
            .collect();
        let Some(constants) = constants else {
            return Ok(None);
        };
        let mut operands = Vec::new();
        for (ty, words) in constants {
            self.charge_constant(ty.size())?;
            operands.push(Operand {
                ty,
                values: self.constants.constants(words, &ty.word_types()),
            });
        }
        let values = compute(&mut self.constants, &operands);
        let words: Option<Arc<[u32]>> = values
            .iter()
            .map(|&value| self.constants.bits(value))
            .collect();
        Ok(words.map(|words| Expr::new(ExprKind::Const(words), ty.clone())))
    }
}
