//! The built-in functions and variables (GLSL ES 3.00 chapters 7 and 8), each stated once.

mod geometry;
mod maths;
mod packing;
mod table;
mod textures;
mod variables;

pub use textures::{Level, Lookup};
pub use variables::variables;

use crate::graph::Graph;
use crate::ir::{Axis, UnaryOp, Value};
use crate::operators::{self, Operand};
use crate::symbols::Operator;
use crate::types::Type;
use crate::{Scalar, Stage, Version};

/// A family of overloads of a function that computes from its arguments alone.
#[derive(Debug)]
pub struct Function {
    name: &'static str,
    since: Version,
    returns: Pattern,
    parameters: &'static [Pattern],
    code: Code,
}

/// A type that may depend on the two sizes, `n` and `m`, that pick one overload from a family.
#[derive(Clone, Copy, Debug)]
enum Pattern {
    /// 1 to 4 components: `n`.
    Any(Scalar),
    /// 2 to 4 components: `n`.
    Vector(Scalar),
    Fixed(Scalar, u8),
    /// `n` columns of `m` rows.
    Matrix,
    Transposed,
    Square,
    /// `m` floats.
    Column,
    /// As `Any(Float)`, but written to. The code gives its value after the result's.
    Out,
}

#[derive(Clone, Copy, Debug)]
enum Code {
    Unary(UnaryOp),
    Componentwise(Operator),
    /// One component from the same component of each argument.
    Each(fn(&mut Graph, &[Value]) -> Value),
    /// The same, told the first argument's component type.
    EachOf(fn(&mut Graph, Scalar, &[Value]) -> Value),
    Whole(fn(&mut Graph, &[Operand<'_>]) -> Vec<Value>),
}

impl Pattern {
    fn instantiate(self, n: u8, m: u8) -> Option<Type> {
        Some(match self {
            Self::Any(scalar) => Type::Vector(scalar, n),
            Self::Out => Type::Vector(Scalar::Float, n),
            Self::Fixed(scalar, len) => Type::Vector(scalar, len),
            _ if n == 1 => return None,
            Self::Vector(scalar) => Type::Vector(scalar, n),
            Self::Matrix => Type::Matrix(n, m),
            Self::Transposed => Type::Matrix(m, n),
            Self::Square => Type::Matrix(n, n),
            Self::Column => Type::Vector(Scalar::Float, m),
        })
    }
}

impl Function {
    fn result_for(&self, arguments: &[&Type]) -> Option<Type> {
        let mut sizes = (1..=4).flat_map(|n| (2..=4).map(move |m| (n, m)));
        let (n, m) = sizes.find(|&(n, m)| {
            self.parameters.len() == arguments.len()
                && self
                    .parameters
                    .iter()
                    .zip(arguments)
                    .all(|(pattern, &ty)| pattern.instantiate(n, m).as_ref() == Some(ty))
        })?;
        self.returns.instantiate(n, m)
    }

    pub fn writes_last_argument(&self) -> bool {
        matches!(self.parameters.last(), Some(Pattern::Out))
    }

    pub fn apply(&self, graph: &mut Graph, arguments: &[Operand<'_>]) -> Vec<Value> {
        let len = arguments
            .iter()
            .map(|argument| argument.values.len())
            .max()
            .unwrap_or(0);
        let components = (0..len).map(|index| {
            arguments
                .iter()
                .map(|argument| argument.at(index))
                .collect::<Vec<_>>()
        });
        let scalar = arguments[0].ty.scalar().unwrap_or(Scalar::Float);
        match self.code {
            Code::Unary(op) => arguments[0]
                .values
                .iter()
                .map(|&value| graph.unary(op, value))
                .collect(),
            Code::Componentwise(operator) => {
                operators::componentwise(graph, operator, &arguments[0], &arguments[1])
            }
            Code::Each(code) => components.map(|values| code(graph, &values)).collect(),
            Code::EachOf(code) => components
                .map(|values| code(graph, scalar, &values))
                .collect(),
            Code::Whole(code) => code(graph, arguments),
        }
    }
}

/// One overload of a built-in function.
pub enum Overload {
    Pure(&'static Function),
    /// Along one axis, or `fwidth`.
    Derivative(Option<Axis>),
    Texture(Lookup),
}

const DERIVATIVES: [(&str, Option<Axis>); 3] = [
    ("dFdx", Some(Axis::X)),
    ("dFdy", Some(Axis::Y)),
    ("fwidth", None),
];

/// The built-in functions that one shader can see.
#[derive(Clone, Copy)]
pub struct Library {
    pub stage: Stage,
    pub version: Version,
    pub has_derivatives: bool,
}

impl Library {
    fn functions(self, name: &str) -> impl Iterator<Item = &'static Function> {
        table::FUNCTIONS
            .iter()
            .filter(move |function| function.name == name && function.since <= self.version)
    }

    fn derivative(self, name: &str) -> Option<Option<Axis>> {
        DERIVATIVES
            .iter()
            .find(|row| row.0 == name && self.has_derivatives)
            .map(|row| row.1)
    }

    pub fn has(self, name: &str) -> bool {
        self.functions(name).next().is_some()
            || self.derivative(name).is_some()
            || textures::forms(self, name).next().is_some()
    }

    /// The overload that takes exactly these types, and what it returns.
    pub fn find(self, name: &str, arguments: &[&Type]) -> Option<(Overload, Type)> {
        if let (Some(axis), [ty @ Type::Vector(Scalar::Float, _)]) =
            (self.derivative(name), arguments)
        {
            return Some((Overload::Derivative(axis), (*ty).clone()));
        }
        if let Some((lookup, ty)) = textures::find(self, name, arguments) {
            return Some((Overload::Texture(lookup), ty));
        }
        self.functions(name)
            .find_map(|function| Some((Overload::Pure(function), function.result_for(arguments)?)))
    }
}
