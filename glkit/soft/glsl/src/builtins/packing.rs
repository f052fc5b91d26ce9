//! A float's bits, and two floats to and from one word, the first in its low half (section 8.4).

use crate::graph::Graph;
use crate::ir::BinaryOp::*;
use crate::ir::UnaryOp::*;
use crate::ir::{Expr, Input, Value};
use crate::operators::Operand;

const SIGNED_SCALE: f32 = i16::MAX as f32;
const UNSIGNED_SCALE: f32 = u16::MAX as f32;

/// Which NaN an operation gives depends on the CPU, so all become the same before their bits are seen.
/// Bits that were never computed with are kept, since programs carry integers that way.
fn with_one_nan(graph: &mut Graph, x: Value) -> Value {
    if let Some(
        Expr::Unary(Bitcast, _)
        | Expr::Uniform(_)
        | Expr::UniformAt { .. }
        | Expr::BlockWord { .. }
        | Expr::Input(Input::Attribute { .. }),
    ) = graph.expr(x)
    {
        return x;
    }
    let (is_nan, nan) = (
        graph.binary(FNe, x, x),
        graph.float(f32::from_bits(0x7fc0_0000)),
    );
    graph.select(is_nan, nan, x)
}

pub fn float_bits(graph: &mut Graph, args: &[Value]) -> Value {
    let x = with_one_nan(graph, args[0]);
    graph.unary(Bitcast, x)
}

fn pack(
    graph: &mut Graph,
    args: &[Operand<'_>],
    encode: impl Fn(&mut Graph, Value) -> Value,
) -> Vec<Value> {
    let [low, high] = [0, 1].map(|index| encode(graph, args[0].at(index)));
    let (low, high) = (
        graph.with_int(And, low, 0xffff),
        graph.with_int(Shl, high, 16),
    );
    vec![graph.binary(Or, low, high)]
}

fn quantise(graph: &mut Graph, x: Value, least: f32, scale: f32) -> Value {
    let raised = graph.with(FMax, x, least);
    let clamped = graph.with(FMin, raised, 1.0);
    let scaled = graph.with(FMul, clamped, scale);
    let rounded = graph.unary(RoundEven, scaled);
    graph.unary(FloatToInt, rounded)
}

fn unsigned_halves(graph: &mut Graph, word: Value) -> [Value; 2] {
    [
        graph.with_int(And, word, 0xffff),
        graph.with_int(UShr, word, 16),
    ]
}

pub fn pack_snorm(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    pack(graph, args, |graph, x| {
        quantise(graph, x, -1.0, SIGNED_SCALE)
    })
}

pub fn pack_unorm(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    pack(graph, args, |graph, x| {
        quantise(graph, x, 0.0, UNSIGNED_SCALE)
    })
}

pub fn pack_half(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    pack(graph, args, |graph, x| {
        let x = with_one_nan(graph, x);
        graph.unary(FloatToHalf, x)
    })
}

pub fn unpack_snorm(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    let word = args[0].at(0);
    let at_top = [graph.with_int(Shl, word, 16), word];
    Vec::from(at_top.map(|bits| {
        let integer = graph.with_int(IShr, bits, 16);
        let float = graph.unary(IntToFloat, integer);
        let scaled = graph.with(FDiv, float, SIGNED_SCALE);
        graph.with(FMax, scaled, -1.0)
    }))
}

pub fn unpack_unorm(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    Vec::from(unsigned_halves(graph, args[0].at(0)).map(|integer| {
        let float = graph.unary(IntToFloat, integer);
        graph.with(FDiv, float, UNSIGNED_SCALE)
    }))
}

pub fn unpack_half(graph: &mut Graph, args: &[Operand<'_>]) -> Vec<Value> {
    Vec::from(unsigned_halves(graph, args[0].at(0)).map(|bits| graph.unary(HalfToFloat, bits)))
}
