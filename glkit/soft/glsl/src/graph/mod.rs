//! A shader under construction: pure values that float, and steps that are pinned in blocks.
//!
//! A pure value belongs to no block until `schedule` places it, so equal expressions are one value
//! wherever they were written, and hoisting needs no pass of its own. Values are numbered in order
//! of creation, and a pure value's operands always come before it.

mod liveness;
mod schedule;
mod simplify;

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::ir::{Array, BinaryOp, Expr, TextureRead, Type, UnaryOp, Value, eval};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockId(pub usize);

pub enum Node {
    Pure(Expr),
    /// Defined by a load, a derivative or a texture read.
    Pinned,
    /// A result of the construct that this block heads, with a source for each of its edges.
    Merge(BlockId, Vec<Value>),
    Parameter {
        body: BlockId,
        initial: Value,
        next: Value,
    },
    /// A loop parameter that turned out never to change.
    Alias(Value),
}

struct Entry {
    node: Node,
    ty: Type,
    /// No less than the depth of the innermost block that the value depends on.
    depth: u32,
    is_uniform: bool,
}

#[derive(Default)]
pub struct Block {
    pub steps: Vec<Step>,
    pub end: End,
}

/// The edges into one construct's results are numbered from 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum End {
    Yield {
        edge: usize,
    },
    Break {
        target: BlockId,
        edge: usize,
    },
    Discard,
    #[default]
    Unreachable,
}

pub struct Step {
    /// Every value that the step uses is numbered below this, and none of its results is.
    pub time: u32,
    pub action: Action,
}

/// A construct is named by its head: its body, or the first arm of an `If`.
pub enum Action {
    Let(Value, Expr),
    Store {
        array: Array,
        index: Value,
        value: Value,
    },
    Texture(Box<TextureRead>),
    If {
        condition: Value,
        arms: [BlockId; 2],
        results: Vec<Value>,
    },
    Scope {
        body: BlockId,
        results: Vec<Value>,
    },
    Loop {
        body: BlockId,
        parameters: Vec<Value>,
        results: Vec<Value>,
    },
}

#[derive(Default)]
pub struct Graph {
    entries: Vec<Entry>,
    numbering: HashMap<(Expr, Type), Value, BuildHasherDefault<WordHasher>>,
    tables: HashMap<Vec<u32>, u32>,
    pub blocks: Vec<Block>,
    /// The length of each array.
    pub arrays: Vec<u32>,
    /// How many pure values so far would be computed for each invocation.
    pub varying_operations: usize,
}

impl Graph {
    /// The number that the next value will have.
    pub fn time(&self) -> u32 {
        self.entries.len() as u32
    }

    fn entry(&self, value: Value) -> &Entry {
        &self.entries[value.0 as usize]
    }

    pub fn ty(&self, value: Value) -> Type {
        self.entry(value).ty
    }

    pub fn depth(&self, value: Value) -> u32 {
        self.entry(value).depth
    }

    pub fn is_uniform(&self, value: Value) -> bool {
        self.entry(value).is_uniform
    }

    pub fn expr(&self, value: Value) -> Option<Expr> {
        match self.entry(value).node {
            Node::Pure(expr) => Some(expr),
            _ => None,
        }
    }

    pub fn bits(&self, value: Value) -> Option<u32> {
        match self.entry(value).node {
            Node::Pure(Expr::Const(bits)) => Some(bits),
            _ => None,
        }
    }

    pub fn as_float(&self, value: Value) -> Option<f32> {
        self.bits(value).map(f32::from_bits)
    }

    /// Follows aliases.
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Node::Alias(other) = self.entry(value).node {
            value = other;
        }
        value
    }

    /// Adds a value that a step at this depth defines.
    pub fn define(&mut self, node: Node, ty: Type, depth: u32) -> Value {
        self.entries.push(Entry {
            node,
            ty,
            depth,
            is_uniform: false,
        });
        Value(self.time() - 1)
    }

    pub fn redefine(&mut self, value: Value, node: Node) {
        self.entries[value.0 as usize].node = node;
    }

    /// The value of a pure expression, exactly as given.
    pub fn pure(&mut self, expr: Expr, ty: Type) -> Value {
        let fresh = Value(self.time());
        let value = *self.numbering.entry((expr, ty)).or_insert(fresh);
        if value == fresh {
            let is_input = matches!(expr, Expr::Input(_));
            let (mut depth, mut is_uniform) = (0, !is_input);
            expr.for_each_operand(|operand| {
                depth = depth.max(self.depth(operand));
                is_uniform &= self.is_uniform(operand);
            });
            self.varying_operations += usize::from(!is_uniform && !is_input);
            self.entries.push(Entry {
                node: Node::Pure(expr),
                ty,
                depth,
                is_uniform,
            });
        }
        value
    }

    pub fn table(&mut self, words: Vec<u32>, index: Value, ty: Type) -> Value {
        let fresh = self.tables.len() as u32;
        let table = *self.tables.entry(words).or_insert(fresh);
        self.pure(Expr::Table { table, index }, ty)
    }

    pub fn constant(&mut self, bits: u32, ty: Type) -> Value {
        self.pure(Expr::Const(bits), ty)
    }

    pub fn constants(&mut self, words: &[u32], types: &[Type]) -> Vec<Value> {
        words
            .iter()
            .zip(types)
            .map(|(&bits, &ty)| self.constant(bits, ty))
            .collect()
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.constant(value.to_bits(), Type::Float)
    }

    pub fn int(&mut self, value: u32) -> Value {
        self.constant(value, Type::Int)
    }

    pub fn boolean(&mut self, value: bool) -> Value {
        self.constant(eval::boolean(value), Type::Bool)
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOp::FAdd, a, b)
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOp::FSub, a, b)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOp::FMul, a, b)
    }

    pub fn div(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOp::FDiv, a, b)
    }

    pub fn less(&mut self, a: Value, b: Value) -> Value {
        self.binary(BinaryOp::FLt, a, b)
    }

    pub fn not(&mut self, a: Value) -> Value {
        self.unary(UnaryOp::Not, a)
    }

    /// Applies an operation whose second operand is a float constant.
    pub fn with(&mut self, op: BinaryOp, a: Value, b: f32) -> Value {
        let b = self.float(b);
        self.binary(op, a, b)
    }

    /// Applies an operation whose second operand is an integer constant.
    pub fn with_int(&mut self, op: BinaryOp, a: Value, b: u32) -> Value {
        let b = self.int(b);
        self.binary(op, a, b)
    }

    /// Combines values from left to right. There must be at least one.
    pub fn reduce(&mut self, op: BinaryOp, values: &[Value]) -> Value {
        values[1..]
            .iter()
            .fold(values[0], |total, &value| self.binary(op, total, value))
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        let first = self.mul(a[0], b[0]);
        a.iter().zip(b).skip(1).fold(first, |sum, (&a, &b)| {
            let product = self.mul(a, b);
            self.add(sum, product)
        })
    }
}

/// A multiplicative hash: value numbering is the compiler's inner loop, and its keys are a few words.
#[derive(Default)]
struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        let mixed = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = mixed ^ (mixed >> 32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
