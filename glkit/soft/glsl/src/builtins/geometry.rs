//! The built-in functions of whole vectors and matrices (sections 8.5 to 8.7).

use super::maths::inverse_sqrt;
use crate::graph::Graph;
use crate::ir::BinaryOp::*;
use crate::ir::UnaryOp::*;
use crate::ir::Value;
use crate::operators::{Operand, divide};
use crate::types::Type;

fn scale(graph: &mut Graph, vector: &[Value], factor: Value) -> Vec<Value> {
    vector
        .iter()
        .map(|&component| graph.mul(component, factor))
        .collect()
}

fn difference(graph: &mut Graph, a: &[Value], b: &[Value]) -> Vec<Value> {
    a.iter().zip(b).map(|(&a, &b)| graph.sub(a, b)).collect()
}

fn magnitude(graph: &mut Graph, vector: &[Value]) -> Value {
    if let [only] = vector {
        return graph.unary(FAbs, *only);
    }
    let square = graph.dot(vector, vector);
    graph.unary(Sqrt, square)
}

pub fn length(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    vec![magnitude(graph, &args[0].values)]
}

pub fn distance(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let offset = difference(graph, &args[0].values, &args[1].values);
    vec![magnitude(graph, &offset)]
}

pub fn dot(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    vec![graph.dot(&args[0].values, &args[1].values)]
}

pub fn cross(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let (a, b) = (&args[0].values, &args[1].values);
    Vec::from([(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
        let (forward, backward) = (graph.mul(a[i], b[j]), graph.mul(a[j], b[i]));
        graph.sub(forward, backward)
    }))
}

pub fn normalize(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let vector = &args[0].values;
    let square = graph.dot(vector, vector);
    let factor = inverse_sqrt(graph, &[square]);
    scale(graph, vector, factor)
}

pub fn face_forward(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let alignment = graph.dot(&args[2].values, &args[1].values);
    let (faces, one, minus_one) = (
        graph.with(FLt, alignment, 0.0),
        graph.float(1.0),
        graph.float(-1.0),
    );
    let sign = graph.select(faces, one, minus_one);
    scale(graph, &args[0].values, sign)
}

pub fn reflect(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let (incident, normal) = (&args[0].values, &args[1].values);
    let cosine = graph.dot(normal, incident);
    let twice = graph.add(cosine, cosine);
    let along_normal = scale(graph, normal, twice);
    difference(graph, incident, &along_normal)
}

pub fn refract(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let (incident, normal, eta) = (&args[0].values, &args[1].values, args[2].at(0));
    let (zero, one) = (graph.float(0.0), graph.float(1.0));
    let cosine = graph.dot(normal, incident);
    let (cosine_squared, eta_squared) = (graph.mul(cosine, cosine), graph.mul(eta, eta));
    let sine_squared = graph.sub(one, cosine_squared);
    let bent_sine_squared = graph.mul(eta_squared, sine_squared);
    let bent_cosine_squared = graph.sub(one, bent_sine_squared);
    let (scaled_cosine, bent_cosine) = (
        graph.mul(eta, cosine),
        graph.unary(Sqrt, bent_cosine_squared),
    );
    let normal_weight = graph.add(scaled_cosine, bent_cosine);
    let (along_incident, along_normal) = (
        scale(graph, incident, eta),
        scale(graph, normal, normal_weight),
    );
    let is_reflected = graph.less(bent_cosine_squared, zero);
    let bent = difference(graph, &along_incident, &along_normal);
    bent.into_iter()
        .map(|component| graph.select(is_reflected, zero, component))
        .collect()
}

pub fn outer_product(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    args[1]
        .values
        .iter()
        .flat_map(|&factor| scale(graph, &args[0].values, factor))
        .collect()
}

pub fn transpose(_: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let &Type::Matrix(_, rows) = args[0].ty else {
        unreachable!("only a matrix is transposed")
    };
    let rows = usize::from(rows);
    (0..rows)
        .flat_map(|row| args[0].values.iter().copied().skip(row).step_by(rows))
        .collect()
}

/// The signed determinant of a square matrix without one column and one row.
fn cofactor(graph: &mut Graph, matrix: &[Value], column: usize, row: usize) -> Value {
    let size = matrix.len().isqrt();
    let kept = (0..matrix.len()).filter(|cell| cell / size != column && cell % size != row);
    let minor = expand(graph, &kept.map(|cell| matrix[cell]).collect::<Vec<_>>());
    if (column + row) % 2 == 1 {
        graph.unary(FNeg, minor)
    } else {
        minor
    }
}

/// Expands a determinant along its first column. Value numbering shares the repeated minors.
fn expand(graph: &mut Graph, matrix: &[Value]) -> Value {
    if let [only] = matrix {
        return *only;
    }
    let cofactors: Vec<_> = (0..matrix.len().isqrt())
        .map(|row| cofactor(graph, matrix, 0, row))
        .collect();
    graph.dot(matrix, &cofactors)
}

pub fn determinant(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    vec![expand(graph, &args[0].values)]
}

pub fn inverse(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let matrix = &args[0].values;
    let (size, determinant) = (matrix.len().isqrt(), expand(graph, matrix));
    (0..matrix.len())
        .map(|cell| {
            let adjugate = cofactor(graph, matrix, cell % size, cell / size);
            divide(graph, adjugate, determinant, true)
        })
        .collect()
}

pub fn any(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    vec![graph.reduce(Or, &args[0].values)]
}

pub fn all(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    vec![graph.reduce(And, &args[0].values)]
}
