//! Compares the executor with a one-invocation interpreter built on `eval`, on seeded random programs.

use glkit_glsl::ir::{
    Array, Axis, BinaryOp, Block, End, Expr, Input, Label, Output, Shader, Statement, Type,
    UnaryOp, Value, eval,
};

use super::{BATCH_LANES, Bindings, Code, LaneSet, Machine, first_lanes};
use crate::device::best_level;
use crate::simd::{LANES, Vector};
use crate::{PassError, SimdLevel};

const LEVELS: [SimdLevel; 4] = [
    SimdLevel::Baseline,
    SimdLevel::Sse4,
    SimdLevel::Avx2,
    SimdLevel::Avx512,
];
const UNIFORMS: [u32; 6] = [0x3f80_0000, 0xc020_0000, 7, 0x4049_0fdb, 2, 0x3e00_0000];

#[rustfmt::skip]
const EXACT_UNARY: [UnaryOp; 18] = {
    use UnaryOp::*;
    [FNeg, FAbs, Floor, Ceil, Trunc, RoundEven, Fract, Sqrt, InverseSqrt, FloatToInt, FloatToUint,
     FloatToHalf, INeg, Not, IntToFloat, UintToFloat, HalfToFloat, Bitcast]
};
#[rustfmt::skip]
const BINARY: [BinaryOp; 33] = {
    use BinaryOp::*;
    [FAdd, FSub, FMul, FDiv, FMin, FMax, FEq, FNe, FLt, FLe, IAdd, ISub, IMul, IDiv, IRem, IMin, IMax,
     IEq, INe, ILt, ILe, UDiv, URem, UMin, UMax, ULt, ULe, And, Or, Xor, Shl, IShr, UShr]
};

/// Runs a shader whose inputs are varyings, and returns each surviving lane's outputs.
fn execute(
    shader: &Shader,
    level: SimdLevel,
    inputs: &[Vec<u32>],
    active: LaneSet,
) -> Result<Vec<Option<Vec<u32>>>, PassError> {
    let (code, level) = (Code::new(shader), best_level(level).0);
    let blocks = [(bytemuck::cast_slice(&UNIFORMS).to_vec().into(), 4..20)];
    let bindings = Bindings {
        uniforms: &UNIFORMS,
        blocks: &blocks,
        textures: &[],
    };
    let (mut constants, mut machine) = (Vec::new(), Machine::default());
    code.append_constants(&bindings, &mut Vec::new(), &mut constants);
    machine.load(level, &code, &constants)?;
    for (index, words) in (0..).zip(inputs) {
        let Some(input) = code.input(Input::Varying(index)) else {
            continue;
        };
        for (vector, &words) in words.as_chunks().0.iter().enumerate() {
            machine.registers().get(input).write(vector, Vector(words));
        }
    }
    let survivors = machine.run(level, &code, &bindings, active)?;
    let registers = machine.registers();
    let outputs = |lane: usize| {
        code.outputs
            .iter()
            .map(|&(_, output)| registers.get(output).read(lane / LANES).0[lane % LANES])
            .collect()
    };
    Ok((0..BATCH_LANES)
        .map(|lane| (survivors >> lane & 1 != 0).then(|| outputs(lane)))
        .collect())
}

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
    let results = LEVELS.map(|level| {
        let lanes = execute(&single(expr), level, inputs, LaneSet::MAX).unwrap();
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
                .all(|(&a, &b)| same_float(a, b)),
            "{expr:?} depends on the level"
        );
    }
    results[LEVELS.len() - 1].clone()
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
    for (index, op) in EXACT_UNARY.into_iter().enumerate() {
        let results = evaluate(Expr::Unary(op, Value(0)), std::slice::from_ref(&words));
        for (&a, result) in words.iter().zip(results) {
            let expected = eval::unary(op, a);
            assert!(
                result == expected || index < 9 && same_float(result, expected),
                "{op:?} of {a:#x} is {result:#x}"
            );
        }
    }
    for (index, op) in BINARY.into_iter().enumerate() {
        for shift in 0..40 {
            let mut others = words.clone();
            others.rotate_left(shift);
            let results = evaluate(
                Expr::Binary(op, Value(0), Value(1)),
                &[words.clone(), others.clone()],
            );
            for ((&a, &b), result) in words.iter().zip(&others).zip(results) {
                let expected = eval::binary(op, a, b);
                assert!(
                    result == expected || index < 4 && same_float(result, expected),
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

/// Makes random programs. Floats and integers are kept apart, so that a NaN's bits are never seen.
#[derive(Default)]
struct Generator {
    state: u64,
    shader: Shader,
    visible: Vec<Value>,
    exits: Vec<Label>,
    labels: u32,
}

/// What every block yields or breaks with.
const RESULTS: [Type; 3] = [Type::Float, Type::Float, Type::Int];

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit
    }

    fn fresh(&mut self, kind: Type) -> Value {
        self.shader.types.push(kind);
        Value(self.shader.types.len() as u32 - 1)
    }

    fn visible_value(&mut self, kind: Type) -> Value {
        let value = self.fresh(kind);
        self.visible.push(value);
        value
    }

    fn constant(&mut self, kind: Type, expr: Expr) -> Value {
        let value = self.fresh(kind);
        self.shader.prologue.push((value, expr));
        value
    }

    /// Often the latest, which makes chains for instructions to be joined along.
    fn pick(&mut self, kind: Type) -> Value {
        let choices: Vec<_> = self
            .visible
            .iter()
            .rev()
            .copied()
            .filter(|value| self.shader.types[value.0 as usize] == kind)
            .collect();
        let reach = [1, 2, choices.len(), choices.len()][self.below(4)];
        choices[self.below(reach.min(choices.len()))]
    }

    fn picks(&mut self) -> Vec<Value> {
        RESULTS.map(|kind| self.pick(kind)).to_vec()
    }

    fn results(&mut self) -> Vec<Value> {
        RESULTS.map(|kind| self.visible_value(kind)).to_vec()
    }

    fn expression(&mut self) -> Statement {
        use Type::{Bool, Float, Int};
        let ([x, y], [i, j]) = (
            [Float; 2].map(|kind| self.pick(kind)),
            [Int; 2].map(|kind| self.pick(kind)),
        );
        let (kind, expr) = match self.below(20) {
            0..=7 => (
                Float,
                Expr::Binary(BINARY[[0, 1, 2, 2][self.below(4)]], x, y),
            ),
            8 | 9 => (Float, Expr::Binary(BINARY[3 + self.below(3)], x, y)),
            10 => (Bool, Expr::Binary(BINARY[6 + self.below(4)], x, y)),
            11 => (Bool, Expr::Binary(BinaryOp::ILt, i, j)),
            12 => (Int, Expr::Binary(BINARY[10 + self.below(7)], i, j)),
            13 => (Float, Expr::Unary(EXACT_UNARY[self.below(7)], x)),
            14 => (Int, Expr::Unary(UnaryOp::FloatToInt, x)),
            15 => (Float, Expr::Unary(UnaryOp::IntToFloat, i)),
            16 => (Float, Expr::Select(self.pick(Bool), x, y)),
            17 => (
                Float,
                Expr::Load {
                    array: Array(self.below(2) as u32),
                    index: i,
                },
            ),
            _ => match self.below(3) {
                0 => (
                    Int,
                    Expr::UniformAt {
                        base: 1,
                        len: 4,
                        index: i,
                    },
                ),
                1 => (Int, Expr::BlockWord { block: 0, index: i }),
                _ => (Int, Expr::Table { table: 0, index: i }),
            },
        };
        Statement::Let(self.visible_value(kind), expr)
    }

    fn block(&mut self, depth: usize) -> Block {
        let outside = self.visible.len();
        let statements = (0..self.below(24 >> depth) + 1)
            .map(|_| self.statement(depth))
            .collect();
        let end = match self.below(16) {
            0 if depth > 1 => End::Discard,
            1..=4 if !self.exits.is_empty() => {
                let exit = self.below(self.exits.len());
                End::Break(self.exits[exit], self.picks())
            }
            _ => End::Yield(self.picks()),
        };
        self.visible.truncate(outside);
        Block { statements, end }
    }

    fn labelled(&mut self, depth: usize) -> (Label, Block) {
        self.labels += 1;
        self.exits.push(Label(self.labels));
        let body = self.block(depth);
        (self.exits.pop().unwrap(), body)
    }

    fn statement(&mut self, depth: usize) -> Statement {
        match self.below(if depth < 3 { 18 } else { 14 }) {
            0 => Statement::Store {
                array: Array(self.below(2) as u32),
                index: self.pick(Type::Int),
                value: self.pick(Type::Float),
            },
            14 | 15 => {
                let (then, otherwise) = (self.block(depth + 1), self.block(depth + 1));
                Statement::If {
                    condition: self.pick(Type::Bool),
                    then,
                    otherwise,
                    results: self.results(),
                }
            }
            16 => {
                let (label, body) = self.labelled(depth + 1);
                Statement::Scope {
                    label,
                    body,
                    results: self.results(),
                }
            }
            17 => self.counted_loop(depth + 1),
            _ => self.expression(),
        }
    }

    /// Runs up to three times, by a counter that differs between lanes.
    fn counted_loop(&mut self, depth: usize) -> Statement {
        let (mut initial, outside) = (self.picks(), self.visible.len());
        initial.push(self.pick(Type::Int));
        let mut parameters = self.results();
        let [counter, low_bits, next] = [Type::Int; 3].map(|kind| self.fresh(kind));
        parameters.push(counter);
        let [zero, one, three] = [0, 1, 3].map(|word| self.constant(Type::Int, Expr::Const(word)));
        let (done, leaving) = (self.fresh(Type::Bool), self.picks());
        let (label, mut body) = self.labelled(depth);
        let then = Block {
            statements: Vec::new(),
            end: End::Break(label, leaving),
        };
        let head = [
            Statement::Let(low_bits, Expr::Binary(BinaryOp::And, counter, three)),
            Statement::Let(done, Expr::Binary(BinaryOp::IEq, low_bits, zero)),
            Statement::If {
                condition: done,
                then,
                otherwise: Block::default(),
                results: Vec::new(),
            },
            Statement::Let(next, Expr::Binary(BinaryOp::ISub, counter, one)),
        ];
        body.statements.splice(0..0, head);
        if let End::Yield(values) = &mut body.end {
            values.push(next);
        }
        self.visible.truncate(outside);
        Statement::Loop {
            label,
            parameters,
            initial,
            body,
            results: self.results(),
        }
    }

    fn program(seed: u64) -> (Shader, Vec<Vec<u32>>) {
        let mut this = Self {
            state: seed,
            ..Self::default()
        };
        (this.shader.arrays, this.shader.tables) = (vec![3, 1], vec![vec![5, 0, 2, 9]]);
        for (kind, word) in [(Type::Float, 1), (Type::Float, 3), (Type::Int, 2)] {
            let uniform = this.constant(kind, Expr::Uniform(word));
            this.visible.push(uniform);
        }
        let (mut head, mut inputs) = (Vec::new(), Vec::new());
        for (index, kind) in (0..).zip([Type::Float, Type::Float, Type::Int, Type::Int, Type::Bool])
        {
            head.push(Statement::Let(
                this.visible_value(kind),
                Expr::Input(Input::Varying(index)),
            ));
            // In some programs a vector's lanes agree, so that whole vectors and blocks are skipped.
            let run = [1, 1, 24, BATCH_LANES][this.below(4)];
            let words = (0..BATCH_LANES).flat_map(|_| {
                let small = this.below(8) as u32;
                let word = match kind {
                    Type::Float => (small as f32 * 0.7 - 2.0).to_bits(),
                    Type::Int => small,
                    Type::Bool => eval::boolean(small < 4),
                };
                std::iter::repeat_n(word, run)
            });
            inputs.push(words.take(BATCH_LANES).collect());
        }
        this.shader.body = this.block(0);
        this.shader.body.statements.splice(0..0, head);
        this.shader.outputs = (0..3).map(Output::Varying).collect();
        (this.shader, inputs)
    }
}

/// One invocation, straight from the IR's definition.
struct Invocation<'a> {
    shader: &'a Shader,
    inputs: Vec<u32>,
    values: Vec<u32>,
    arrays: Vec<Vec<u32>>,
}

enum Exit {
    Yield(Vec<u32>),
    Break(Label, Vec<u32>),
    Discard,
}

fn block_word(index: u32) -> u32 {
    UNIFORMS[1..5].get(index as usize).copied().unwrap_or(0)
}

impl Invocation<'_> {
    fn run(shader: &Shader, inputs: Vec<u32>) -> Option<Vec<u32>> {
        let mut values = Vec::new();
        eval::prologue(shader, &UNIFORMS, |_, index| block_word(index), &mut values);
        let arrays = shader
            .arrays
            .iter()
            .map(|&len| vec![0; len as usize])
            .collect();
        match (Invocation {
            shader,
            inputs,
            values,
            arrays,
        })
        .block(&shader.body)
        {
            Exit::Yield(outputs) => Some(outputs),
            _ => None,
        }
    }

    fn get(&self, value: Value) -> u32 {
        self.values[value.0 as usize]
    }

    fn all(&self, values: &[Value]) -> Vec<u32> {
        values.iter().map(|&value| self.get(value)).collect()
    }

    fn assign(&mut self, values: &[Value], words: Vec<u32>) {
        values
            .iter()
            .zip(words)
            .for_each(|(value, word)| self.values[value.0 as usize] = word);
    }

    fn expression(&self, expr: Expr) -> u32 {
        let clamped = |words: &[u32], index| words[(self.get(index) as usize).min(words.len() - 1)];
        match expr {
            Expr::Input(Input::Varying(index)) => self.inputs[index as usize],
            Expr::UniformAt { base, len, index } => {
                clamped(&UNIFORMS[base as usize..][..len as usize], index)
            }
            Expr::BlockWord { index, .. } => block_word(self.get(index)),
            Expr::Table { table, index } => clamped(&self.shader.tables[table as usize], index),
            Expr::Load { array, index } => clamped(&self.arrays[array.0 as usize], index),
            Expr::Unary(op, a) => eval::unary(op, self.get(a)),
            Expr::Binary(op, a, b) => eval::binary(op, self.get(a), self.get(b)),
            Expr::Select(condition, a, b) => self.get(if self.get(condition) != 0 { a } else { b }),
            _ => unreachable!("{expr:?} is not generated"),
        }
    }

    fn block(&mut self, block: &Block) -> Exit {
        for statement in &block.statements {
            let (exit, label, results) = match statement {
                Statement::Let(value, expr) => (
                    Exit::Yield(vec![self.expression(*expr)]),
                    None,
                    std::slice::from_ref(value),
                ),
                Statement::Store {
                    array,
                    index,
                    value,
                } => {
                    let (index, word) = (self.get(*index) as usize, self.get(*value));
                    let array = &mut self.arrays[array.0 as usize];
                    let last = array.len() - 1;
                    array[index.min(last)] = word;
                    continue;
                }
                Statement::If {
                    condition,
                    then,
                    otherwise,
                    results,
                } => (
                    self.block(if self.get(*condition) != 0 {
                        then
                    } else {
                        otherwise
                    }),
                    None,
                    &results[..],
                ),
                Statement::Scope {
                    label,
                    body,
                    results,
                } => (self.block(body), Some(*label), &results[..]),
                Statement::Loop {
                    label,
                    parameters,
                    initial,
                    body,
                    results,
                } => {
                    let mut exit = Exit::Yield(self.all(initial));
                    while let Exit::Yield(words) = exit {
                        self.assign(parameters, words);
                        exit = self.block(body);
                    }
                    (exit, Some(*label), &results[..])
                }
                Statement::Texture(_) => unreachable!("lookups are not generated"),
            };
            match exit {
                Exit::Yield(words) => self.assign(results, words),
                Exit::Break(target, words) if Some(target) == label => self.assign(results, words),
                onward => return onward,
            }
        }
        match &block.end {
            End::Yield(values) => Exit::Yield(self.all(values)),
            End::Break(label, values) => Exit::Break(*label, self.all(values)),
            End::Discard | End::Unreachable => Exit::Discard,
        }
    }
}

#[test]
fn random_programs_match_the_reference_at_every_level() {
    let canonical = |outputs: Option<Vec<u32>>| {
        let float = |word: u32| {
            if f32::from_bits(word).is_nan() {
                u32::MAX
            } else {
                word
            }
        };
        outputs.map(|words| [float(words[0]), float(words[1]), words[2]])
    };
    for seed in 0..1500 {
        let (shader, inputs) = Generator::program(seed);
        let count = if seed % 2 == 0 {
            BATCH_LANES
        } else {
            seed as usize % BATCH_LANES
        };
        let reference = |lane: usize| {
            Invocation::run(&shader, inputs.iter().map(|words| words[lane]).collect())
        };
        let expected: Vec<_> = (0..BATCH_LANES)
            .map(|lane| canonical(reference(lane).filter(|_| lane < count)))
            .collect();
        for level in LEVELS {
            let lanes = execute(&shader, level, &inputs, first_lanes(count)).unwrap();
            assert_eq!(
                lanes.into_iter().map(canonical).collect::<Vec<_>>(),
                expected,
                "seed {seed} at {level:?}"
            );
        }
    }
}

#[test]
fn a_long_chain_reuses_its_registers() {
    let mut shader = single(Expr::Unary(UnaryOp::Not, Value(0)));
    shader.types.resize(1000, Type::Int);
    shader
        .body
        .statements
        .extend((3..1000).map(|value| {
            Statement::Let(Value(value), Expr::Unary(UnaryOp::Not, Value(value - 1)))
        }));
    shader.body.end = End::Yield(vec![Value(999)]);
    assert_eq!(Code::new(&shader).file_len, 1 + 3 * super::BATCH_VECTORS);
}
