//! Each operation by itself.

use glkit_glsl::ir::{
    Axis, BinaryOp, Block, End, Expr, Input, Output, Shader, Statement, Type, UnaryOp, Value, eval,
    interpreter,
};

use super::{BINARY, EXACT_UNARY, Lane, WAYS, execute};
use crate::batch::{BATCH_LANES, BATCH_VECTORS, LaneSet};
use crate::code::Code;

/// A shader that yields one expression of its first two inputs.
fn single(expr: Expr) -> Shader {
    let inputs =
        [0, 1].map(|index| Statement::Let(Value(index), Expr::Input(Input::Varying(index))));
    let statements = inputs
        .into_iter()
        .chain([Statement::Let(Value(2), expr)])
        .collect();
    Shader {
        types: vec![Type::Int; 3],
        body: Block {
            statements,
            end: End::Yield(vec![Value(2)]),
        },
        outputs: vec![Output::Varying(0)],
        ..Shader::default()
    }
}

/// The expression's value in each lane, which must be the same at every level (any NaN for any NaN).
fn evaluate(expr: Expr, inputs: &[Vec<u32>]) -> Vec<u32> {
    let results = WAYS.map(|way| {
        let lanes = execute(&single(expr), way, inputs, LaneSet::MAX).unwrap();
        lanes
            .into_iter()
            .map(|outputs| outputs.unwrap()[0])
            .collect::<Vec<_>>()
    });
    for other in &results {
        assert!(
            other
                .iter()
                .zip(&results[0])
                .all(|(&a, &b)| same_result(expr, a, b)),
            "{expr:?} depends on the level"
        );
    }
    results[WAYS.len() - 1].clone()
}

/// One NaN stands for any other only where floating-point arithmetic made it.
fn same_result(expr: Expr, a: u32, b: u32) -> bool {
    use {BinaryOp::*, UnaryOp::*};
    let is_arithmetic = matches!(
        expr,
        Expr::Unary(
            FNeg | FAbs | Floor | Ceil | Trunc | RoundEven | Fract | Sqrt,
            _
        ) | Expr::Unary(Exp2 | Log2 | Sin | Cos, _)
            | Expr::Binary(FAdd | FSub | FMul | FDiv, ..)
            | Expr::Derivative(..)
    );
    a == b || is_arithmetic && same_float(a, b)
}

fn same_float(a: u32, b: u32) -> bool {
    a == b || f32::from_bits(a).is_nan() && f32::from_bits(b).is_nan()
}

fn awkward_words() -> Vec<u32> {
    let floats = [
        0.0,
        0.3,
        0.5,
        1.0,
        1.5,
        2.5,
        65520.0,
        8_388_607.5,
        2_147_483_648.0,
        3e9,
        4_294_967_296.0,
        1e-40,
        f32::MAX,
        f32::INFINITY,
        f32::NAN,
    ];
    let signed = floats
        .into_iter()
        .flat_map(|value| [value, -value])
        .map(f32::to_bits);
    signed
        .chain([1, 7, 31, 32, 33, 0x3c00, 0x7fff_ffff, 0xffff_ff7f, u32::MAX])
        .cycle()
        .take(BATCH_LANES)
        .collect()
}

#[test]
fn exact_operations_match_eval_on_awkward_values() {
    let words = awkward_words();
    for op in EXACT_UNARY {
        let expr = Expr::Unary(op, Value(0));
        let results = evaluate(expr, std::slice::from_ref(&words));
        for (&a, result) in words.iter().zip(results) {
            let expected = eval::unary(op, a);
            assert!(
                same_result(expr, result, expected),
                "{op:?} of {a:#x} is {result:#x}"
            );
        }
    }
    for op in BINARY {
        let expr = Expr::Binary(op, Value(0), Value(1));
        for shift in 0..40 {
            let mut others = words.clone();
            others.rotate_left(shift);
            let results = evaluate(expr, &[words.clone(), others.clone()]);
            for ((&a, &b), result) in words.iter().zip(&others).zip(results) {
                let expected = eval::binary(op, a, b);
                assert!(
                    same_result(expr, result, expected),
                    "{op:?} of {a:#x} and {b:#x} is {result:#x}"
                );
            }
        }
    }
}

/// Checks a function at evenly spaced points against a bound on its error, given x and the true value.
fn check_precision(op: UnaryOp, range: std::ops::Range<f32>, bound: impl Fn(f32, f32) -> f32) {
    let count = 32 * BATCH_LANES;
    let points: Vec<_> = (0..count)
        .map(|step| {
            (range.start + (range.end - range.start) * step as f32 / count as f32).to_bits()
        })
        .collect();
    for batch in points.chunks(BATCH_LANES) {
        for (&x, result) in batch
            .iter()
            .zip(evaluate(Expr::Unary(op, Value(0)), &[batch.to_vec()]))
        {
            let [x, result, expected] = [x, result, eval::unary(op, x)].map(f32::from_bits);
            assert!(
                (result - expected).abs() <= bound(x, expected),
                "{op:?} of {x} is {result}, not {expected}"
            );
        }
    }
}

#[test]
fn transcendentals_meet_the_precision_of_the_specification() {
    let ulp = |value: f32| value.abs().next_up() - value.abs();
    for range in [-2.0..2.0, -126.0..127.99] {
        check_precision(UnaryOp::Exp2, range, |x, y| (3.0 + 2.0 * x.abs()) * ulp(y));
    }
    check_precision(UnaryOp::Log2, 0.5..2.0, |_, _| 2f32.powi(-21));
    for range in [1e-30..1e-29, 0.001..0.5, 2.0..9.0, 9.0..1e30] {
        check_precision(UnaryOp::Log2, range, |_, y| 3.0 * ulp(y));
    }
    // The specification asks only for 2^-11 within half a turn; games pass in the time.
    for op in [UnaryOp::Sin, UnaryOp::Cos] {
        check_precision(op, -7.0..7.0, |_, _| 3e-7);
        check_precision(op, -1e4..1e4, |_, _| 1e-6);
    }
}

#[test]
fn transcendentals_are_exact_at_their_landmarks() {
    use UnaryOp::{Cos, Exp2, Log2, Sin};
    const INFINITY: f32 = f32::INFINITY;
    #[rustfmt::skip]
    let cases = [
        (Exp2, 0.0, 1.0), (Exp2, -3.0, 0.125), (Exp2, -INFINITY, 0.0), (Exp2, 128.0, INFINITY),
        (Exp2, f32::NAN, f32::NAN), (Log2, 1.0, 0.0), (Log2, 1024.0, 10.0), (Log2, 0.0, -INFINITY),
        (Log2, INFINITY, INFINITY), (Log2, -1.0, f32::NAN), (Sin, 0.0, 0.0), (Cos, 0.0, 1.0),
    ];
    for (op, x, expected) in cases {
        let result = evaluate(Expr::Unary(op, Value(0)), &[vec![x.to_bits(); BATCH_LANES]])[0];
        assert!(
            same_float(result, expected.to_bits()),
            "{op:?} of {x} is {}",
            f32::from_bits(result)
        );
    }
}

#[test]
fn derivatives_stay_within_their_row_or_column() {
    let squares: Vec<_> = (0..BATCH_LANES)
        .map(|lane| ((lane * lane) as f32).to_bits())
        .collect();
    let second_quad = |axis| {
        let lanes = evaluate(
            Expr::Derivative(axis, Value(0)),
            std::slice::from_ref(&squares),
        );
        [4, 5, 6, 7].map(|lane| f32::from_bits(lanes[lane]))
    };
    assert_eq!(second_quad(Axis::X), [9.0, 9.0, 13.0, 13.0]);
    assert_eq!(second_quad(Axis::Y), [20.0, 24.0, 20.0, 24.0]);
}

/// A shader that applies an operation over and over.
pub fn chain(op: UnaryOp, len: u32) -> Shader {
    let mut shader = single(Expr::Unary(op, Value(0)));
    shader.types.resize(len as usize, Type::Int);
    let link = |value| Statement::Let(Value(value), Expr::Unary(op, Value(value - 1)));
    shader.body.statements.extend((3..len).map(link));
    shader.body.end = End::Yield(vec![Value(len - 1)]);
    shader
}

#[test]
fn a_long_chain_reuses_its_registers() {
    let code = Code::new(&chain(UnaryOp::Not, 1000));
    assert_eq!(code.routine.file_len, 1 + 4 * BATCH_VECTORS);
}

#[test]
fn integer_division_is_exact_at_every_magnitude() {
    let mut state = 1u32;
    let mut words = || -> Vec<u32> {
        let word = |_| {
            state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            (state.rotate_left(13) as i32 >> (state >> 27)) as u32
        };
        (0..BATCH_LANES).map(word).collect()
    };
    for round in 0..24 {
        let (mut dividends, divisors) = (words(), words());
        // Multiples of the divisor, and their neighbours, are where an estimate goes wrong.
        for (a, b) in dividends.iter_mut().zip(&divisors) {
            *a = (*a - a.checked_rem(*b).unwrap_or(0))
                .wrapping_add(round % 3)
                .wrapping_sub(1);
        }
        for op in [
            BinaryOp::UDiv,
            BinaryOp::URem,
            BinaryOp::IDiv,
            BinaryOp::IRem,
        ] {
            let expected: Vec<_> = (dividends.iter().zip(&divisors))
                .map(|(&a, &b)| eval::binary(op, a, b))
                .collect();
            let inputs = [dividends.clone(), divisors.clone()];
            assert_eq!(
                evaluate(Expr::Binary(op, Value(0), Value(1)), &inputs),
                expected,
                "{op:?}"
            );
        }
    }
}

#[test]
fn neighbouring_words_are_read_up_to_the_end_of_a_memory_and_no_further() {
    let [index, constant, next, first, second] = [0, 3, 4, 5, 6].map(Value);
    for step in [1, 3, 4, u32::MAX] {
        let mut shader = single(Expr::UniformAt {
            base: 2,
            len: 7,
            index,
        });
        shader.types.resize(8, Type::Int);
        shader.prologue.push((constant, Expr::Const(step)));
        shader.body.statements.extend([
            Statement::Let(
                Value(7),
                Expr::UniformAt {
                    base: 2 + step % 5,
                    len: 7,
                    index,
                },
            ),
            Statement::Let(next, Expr::Binary(BinaryOp::IAdd, index, constant)),
            Statement::Let(first, Expr::BlockWord { block: 0, index }),
            Statement::Let(
                second,
                Expr::BlockWord {
                    block: 0,
                    index: next,
                },
            ),
        ]);
        shader.body.end = End::Yield(vec![Value(2), Value(7), first, second]);
        shader.outputs = (0..4).map(Output::Varying).collect();
        let below = |limit| {
            (0..BATCH_LANES as u32)
                .map(|lane| lane * 5 % limit)
                .collect()
        };
        for indices in [below(4), below(8), below(9), below(13), awkward_words()] {
            let expected: Vec<_> = (indices.iter())
                .map(|&index| interpreter::run(&shader, &Lane(vec![index, 0])))
                .collect();
            for way in WAYS {
                let lanes = execute(&shader, way, std::slice::from_ref(&indices), LaneSet::MAX);
                assert_eq!(lanes.unwrap(), expected, "{step} in {way:?}");
            }
        }
    }
}
