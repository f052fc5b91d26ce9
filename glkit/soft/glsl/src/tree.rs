//! A checked shader: names resolved, every expression typed, constant expressions folded.
//!
//! Runs of binary operators, `?:`s and `else if`s are lists, so a tree's depth is bounded by
//! [`MAX_NESTING`](crate::limits::MAX_NESTING) and any pass may recurse over it.

use std::ops::Range;
use std::sync::Arc;

use crate::builtins;
use crate::error::Pos;
use crate::ir::Axis;
use crate::symbols::{Operator, Prefix};
use crate::types::{Precision, Struct, Type};
use crate::variable::{Special, Storage, Variable};
use crate::{Scalar, Stage, Version};

#[derive(Debug)]
pub struct Unit {
    pub stage: Stage,
    pub version: Version,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub blocks: Vec<Block>,
    /// Every call of a user's function, in source order.
    pub calls: Vec<(FunctionId, Pos)>,
    /// The global variables that functions other than `main` assign to.
    pub written_by_callees: Vec<VariableId>,
    pub main: Option<FunctionId>,
    /// In all of its inputs, outputs and uniforms.
    pub interface_scalars: u32,
    /// Set by `#pragma STDGL invariant(all)`.
    pub all_invariant: bool,
}

impl Unit {
    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn variables(&self) -> impl Iterator<Item = (VariableId, &Variable)> {
        self.variables
            .iter()
            .enumerate()
            .map(|(index, variable)| (VariableId(index), variable))
    }

    pub fn stored_as(&self, storage: Storage) -> impl Iterator<Item = (VariableId, &Variable)> {
        self.variables()
            .filter(move |(_, variable)| variable.storage == storage)
    }

    pub fn has_invariant_outputs(&self) -> bool {
        self.all_invariant
            || self
                .variables
                .iter()
                .any(|variable| variable.is_invariant && variable.storage.is_output())
    }

    pub fn special(&self, special: Special) -> Option<(VariableId, &Variable)> {
        self.stored_as(Storage::Special(special)).next()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionId(pub usize);

#[derive(Debug)]
pub struct Block {
    pub members: Arc<Struct>,
    pub array_len: Option<u32>,
    pub has_instance_name: bool,
    pub packing: Packing,
}

/// All three are laid out as `std140`, but the stages must still agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Shared,
    Packed,
    Std140,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub returns: Type,
    pub return_precision: Option<Precision>,
    pub parameters: Vec<Parameter>,
    pub body: Option<Body>,
    /// Roughly the tokens in it and, once more for each call, in what it calls.
    pub inlined_tokens: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    pub is_const: bool,
    pub precision: Option<Precision>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Debug)]
pub struct Body {
    pub parameters: Vec<VariableId>,
    pub statements: Vec<Statement>,
    pub extent: Extent,
}

/// How much code a function or loop holds.
#[derive(Debug)]
pub struct Extent {
    pub tokens: usize,
    /// A range of [`Unit::calls`].
    pub calls: Range<usize>,
}

#[derive(Debug)]
pub enum Statement {
    Declare(VariableId, Option<Expr>),
    Expr(Expr),
    Block(Vec<Statement>),
    /// Each `if` and `else if`, then the final `else`.
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    Switch(Expr, Vec<Case>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Return(Option<Expr>),
    Discard,
}

/// Adjacent labels of a `switch` and the statements after them, which declare nothing.
#[derive(Debug, Default)]
pub struct Case {
    pub labels: Vec<u32>,
    pub is_default: bool,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct Loop {
    pub condition: Option<Expr>,
    /// False for `do`.
    pub tests_first: bool,
    pub step: Option<Expr>,
    pub body: Statement,
    /// The outer variables that any part of the loop assigns to, not counting callees.
    pub written: Vec<VariableId>,
    /// Those that the body does.
    pub written_by_body: Vec<VariableId>,
    pub extent: Extent,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// The height of this tree.
    pub depth: u32,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Exactly what the specification calls a constant expression.
    Const(Arc<[u32]>),
    Variable(VariableId),
    /// The part of a value that starts at this scalar: a field, or a constant subscript.
    Part(Box<Expr>, u32),
    Index(Box<Expr>, Box<Expr>),
    Swizzle(Box<Expr>, Vec<u8>),
    Unary(Prefix, Box<Expr>),
    /// Operators applied from left to right.
    Chain(Box<Expr>, Vec<Link>),
    /// A run of `?:`, as conditions and their results from last to first, then the final result.
    Conditional(Vec<[Expr; 2]>, Box<Expr>),
    Assign {
        target: Box<Expr>,
        operator: Option<Operator>,
        value: Box<Expr>,
        gives_old_value: bool,
    },
    Construct(Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
    Builtin(&'static builtins::Function, Vec<Expr>),
    /// Along one axis, or `fwidth`.
    Derivative(Option<Axis>, Box<Expr>),
    Texture(builtins::Lookup, Vec<Expr>),
}

#[derive(Debug)]
pub struct Link {
    pub operator: Operator,
    pub operand: Expr,
    /// The type of the chain up to here.
    pub ty: Type,
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type) -> Self {
        let deepest = |exprs: &[Expr]| exprs.iter().map(|expr| expr.depth).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Const(_) | ExprKind::Variable(_) => 0,
            ExprKind::Part(a, _)
            | ExprKind::Swizzle(a, _)
            | ExprKind::Unary(_, a)
            | ExprKind::Derivative(_, a) => a.depth,
            ExprKind::Index(a, b)
            | ExprKind::Assign {
                target: a,
                value: b,
                ..
            } => a.depth.max(b.depth),
            ExprKind::Chain(first, links) => links
                .iter()
                .fold(first.depth, |depth, link| depth.max(link.operand.depth)),
            ExprKind::Conditional(arms, last) => deepest(arms.as_flattened()).max(last.depth),
            ExprKind::Construct(list)
            | ExprKind::Call(_, list)
            | ExprKind::Builtin(_, list)
            | ExprKind::Texture(_, list) => deepest(list),
        };
        Self {
            kind,
            ty,
            depth: below + 1,
        }
    }

    pub fn scalar(ty: Type, bits: u32) -> Self {
        Self::new(ExprKind::Const(Arc::new([bits])), ty)
    }

    /// The value of a constant `int` or `uint`.
    pub fn constant_integer(&self) -> Option<i64> {
        let bits = *self.constant()?.first()?;
        match self.ty {
            Type::Vector(Scalar::Int, 1) => Some((bits as i32).into()),
            Type::Vector(Scalar::Uint, 1) => Some(bits.into()),
            _ => None,
        }
    }

    /// Whether it might assign to anything, or discard.
    pub fn has_effects(&self) -> bool {
        match &self.kind {
            ExprKind::Const(_) | ExprKind::Variable(_) => false,
            ExprKind::Assign { .. } | ExprKind::Call(..) => true,
            ExprKind::Builtin(function, _) if function.writes_last_argument() => true,
            ExprKind::Part(a, _)
            | ExprKind::Swizzle(a, _)
            | ExprKind::Unary(_, a)
            | ExprKind::Derivative(_, a) => a.has_effects(),
            ExprKind::Index(a, b) => a.has_effects() || b.has_effects(),
            ExprKind::Chain(first, links) => {
                first.has_effects() || links.iter().any(|link| link.operand.has_effects())
            }
            ExprKind::Conditional(arms, last) => {
                last.has_effects() || arms.as_flattened().iter().any(Self::has_effects)
            }
            ExprKind::Construct(list) | ExprKind::Builtin(_, list) | ExprKind::Texture(_, list) => {
                list.iter().any(Self::has_effects)
            }
        }
    }

    pub fn constant(&self) -> Option<&Arc<[u32]>> {
        match &self.kind {
            ExprKind::Const(words) => Some(words),
            _ => None,
        }
    }
}
