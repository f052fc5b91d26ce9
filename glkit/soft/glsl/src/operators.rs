//! What operators and constructors compute, scalar by scalar. Operands have been type-checked.

use crate::Scalar;
use crate::graph::Graph;
use crate::ir::BinaryOp::{self, *};
use crate::ir::{self, UnaryOp, Value};
use crate::symbols::{Operator, Prefix};
use crate::types::{Type, word_type};

/// A value of the language, as its scalars.
#[derive(Clone)]
pub struct Operand<'t> {
    pub ty: &'t Type,
    pub values: Vec<Value>,
}

impl Operand<'_> {
    /// A component; a scalar stands for all of them.
    pub fn at(&self, index: usize) -> Value {
        self.values[if self.values.len() == 1 { 0 } else { index }]
    }
}

pub fn unary(graph: &mut Graph, prefix: Prefix, operand: &Operand<'_>) -> Vec<Value> {
    let op = match (prefix, operand.ty.scalar()) {
        (Prefix::Plus, _) => return operand.values.clone(),
        (Prefix::Negate, Some(Scalar::Float)) => UnaryOp::FNeg,
        (Prefix::Negate, _) => UnaryOp::INeg,
        (Prefix::Not, _) => UnaryOp::Not,
    };
    operand
        .values
        .iter()
        .map(|&value| graph.unary(op, value))
        .collect()
}

/// Applies an operator to two evaluated operands: short-circuiting is the caller's business.
pub fn binary(
    graph: &mut Graph,
    operator: Operator,
    a: &Operand<'_>,
    b: &Operand<'_>,
) -> Vec<Value> {
    match (operator, a.ty, b.ty) {
        (Operator::Sequence, ..) => b.values.clone(),
        (Operator::Equal | Operator::NotEqual, ..) => {
            let each = componentwise(graph, operator, a, b);
            vec![graph.reduce(if operator == Operator::Equal { And } else { Or }, &each)]
        }
        (Operator::Multiply, &Type::Matrix(inner, _), Type::Matrix(..) | Type::Vector(_, 2..))
        | (Operator::Multiply, &Type::Vector(_, inner @ 2..), Type::Matrix(..)) => {
            matrix_product(graph, &a.values, &b.values, inner.into())
        }
        (Operator::Divide, ..) if a.ty.scalar() == Some(Scalar::Float) => {
            let len = a.values.len().max(b.values.len());
            let is_shared = len > b.values.len();
            (0..len)
                .map(|index| divide(graph, a.at(index), b.at(index), is_shared))
                .collect()
        }
        _ => componentwise(graph, operator, a, b),
    }
}

/// Multiplies by a reciprocal where that is worked out once for several quotients. Division by a
/// constant stays exact, since shaders take the `floor` of such quotients.
pub fn divide(graph: &mut Graph, a: Value, b: Value, is_divisor_shared: bool) -> Value {
    let is_worthwhile = if graph.is_uniform(b) {
        !graph.is_uniform(a)
    } else {
        is_divisor_shared
    };
    if !is_worthwhile || graph.bits(b).is_some() {
        return graph.div(a, b);
    }
    let one = graph.float(1.0);
    let reciprocal = graph.div(one, b);
    graph.mul(a, reciprocal)
}

pub fn componentwise(
    graph: &mut Graph,
    operator: Operator,
    a: &Operand<'_>,
    b: &Operand<'_>,
) -> Vec<Value> {
    let is_unsigned = a.ty.scalar() == Some(Scalar::Uint);
    let swaps = matches!(operator, Operator::Greater | Operator::GreaterOrEqual);
    let [float, signed, unsigned] = scalar_operations(operator);
    (0..a.values.len().max(b.values.len()))
        .map(|index| {
            let (x, y) = if swaps {
                (b.at(index), a.at(index))
            } else {
                (a.at(index), b.at(index))
            };
            match graph.ty(x) {
                ir::Type::Float => graph.binary(float, x, y),
                _ => graph.binary(if is_unsigned { unsigned } else { signed }, x, y),
            }
        })
        .collect()
}

/// The operation for floats, for signed integers and booleans, and for unsigned integers.
fn scalar_operations(operator: Operator) -> [BinaryOp; 3] {
    match operator {
        Operator::Multiply => [FMul, IMul, IMul],
        Operator::Divide => [FDiv, IDiv, UDiv],
        Operator::Remainder => [IRem, IRem, URem],
        Operator::Add => [FAdd, IAdd, IAdd],
        Operator::Subtract => [FSub, ISub, ISub],
        Operator::ShiftLeft => [Shl; 3],
        Operator::ShiftRight => [IShr, IShr, UShr],
        Operator::Less | Operator::Greater => [FLt, ILt, ULt],
        Operator::LessOrEqual | Operator::GreaterOrEqual => [FLe, ILe, ULe],
        Operator::Equal => [FEq, IEq, IEq],
        Operator::NotEqual => [FNe, INe, INe],
        Operator::BitAnd | Operator::LogicalAnd => [And; 3],
        Operator::BitXor | Operator::LogicalXor => [Xor; 3],
        Operator::BitOr | Operator::LogicalOr => [Or; 3],
        Operator::Sequence => unreachable!("a sequence computes nothing"),
    }
}

/// `a` has `inner` columns and `b` has `inner` rows; a vector is a row on the left, else a column.
fn matrix_product(graph: &mut Graph, a: &[Value], b: &[Value], inner: usize) -> Vec<Value> {
    let rows = a.len() / inner;
    let mut product = Vec::new();
    for column in b.chunks(inner) {
        for row in 0..rows {
            let row: Vec<_> = a.iter().copied().skip(row).step_by(rows).collect();
            product.push(graph.dot(&row, column));
        }
    }
    product
}

pub fn construct(graph: &mut Graph, ty: &Type, arguments: &[Operand<'_>]) -> Vec<Value> {
    let Some(to) = ty.scalar() else {
        return arguments
            .iter()
            .flat_map(|argument| argument.values.iter().copied())
            .collect();
    };
    let mut values = Vec::new();
    for argument in arguments {
        let from = argument.ty.scalar().unwrap_or(to);
        values.extend(
            argument
                .values
                .iter()
                .map(|&value| convert(graph, value, from, to)),
        );
    }
    let size = ty.size() as usize;
    match (ty, arguments[0].ty) {
        (&Type::Matrix(columns, rows), source)
            if values.len() == 1 || matches!(source, Type::Matrix(..)) =>
        {
            let cells = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
            cells
                .map(|(column, row)| match *source {
                    Type::Matrix(width, height) if column < width && row < height => {
                        values[usize::from(column * height + row)]
                    }
                    Type::Vector(..) if column == row => values[0],
                    _ => graph.float(if column == row { 1.0 } else { 0.0 }),
                })
                .collect()
        }
        _ if values.len() == 1 => vec![values[0]; size],
        _ => values[..size].to_vec(),
    }
}

fn convert(graph: &mut Graph, value: Value, from: Scalar, to: Scalar) -> Value {
    match (from, to) {
        (Scalar::Float, Scalar::Int) => graph.unary(UnaryOp::FloatToInt, value),
        (Scalar::Float, Scalar::Uint) => graph.unary(UnaryOp::FloatToUint, value),
        (Scalar::Int, Scalar::Float) => graph.unary(UnaryOp::IntToFloat, value),
        (Scalar::Uint, Scalar::Float) => graph.unary(UnaryOp::UintToFloat, value),
        (Scalar::Float, Scalar::Bool) => graph.with(FNe, value, 0.0),
        (Scalar::Int | Scalar::Uint, Scalar::Bool) => graph.with_int(INe, value, 0),
        (Scalar::Bool, Scalar::Float | Scalar::Int | Scalar::Uint) => {
            let one = if to == Scalar::Float {
                graph.float(1.0)
            } else {
                graph.int(1)
            };
            let zero = graph.constant(0, word_type(to));
            graph.select(value, one, zero)
        }
        _ => value,
    }
}
