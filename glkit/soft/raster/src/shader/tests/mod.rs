//! Compares the batch executor and the JIT with each other, and with the IR's definition.

mod generator;
mod malformed;
mod operations;

use glkit_glsl::ir::interpreter::{self, World};
use glkit_glsl::ir::{BinaryOp, Block, Input, Label, Shader, Statement, TextureRead, UnaryOp};

use super::{Bindings, LOOP_BUDGET, Machine, TieredCode};
use crate::batch::{BATCH_LANES, LaneSet, first_lanes};
use crate::device::best_level;
use crate::simd::{LANES, Vector};
use crate::{Jit, PassError, SimdLevel};
use generator::Generator;

const SEEDS: u64 = 240;
/// The ways to run a shader.
const WAYS: [(SimdLevel, Jit); 6] = [
    (SimdLevel::Baseline, Jit::Never),
    (SimdLevel::Sse4, Jit::Never),
    (SimdLevel::Avx2, Jit::Never),
    (SimdLevel::Avx512, Jit::Never),
    (SimdLevel::Avx2, Jit::Always),
    (SimdLevel::Avx512, Jit::Always),
];
#[rustfmt::skip]
const UNIFORMS: [u32; 13] = [0x3f80_0000, 0xc020_0000, 7, 0x4049_0fdb, 2, 0x3e00_0000, 1, 9, 4, 3, 6, 8, 5];
/// The words of those that are also bound as a uniform block.
const BLOCK: std::ops::Range<usize> = 1..12;

#[rustfmt::skip]
const EXACT_UNARY: [UnaryOp; 17] = {
    use UnaryOp::*;
    [FNeg, FAbs, Floor, Ceil, Trunc, RoundEven, Fract, Sqrt, FloatToInt, FloatToUint,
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
    way: (SimdLevel, Jit),
    inputs: &[Vec<u32>],
    active: LaneSet,
) -> Result<Vec<Option<Vec<u32>>>, PassError> {
    execute_within(shader, way, inputs, active, LOOP_BUDGET)
}

fn execute_within(
    shader: &Shader,
    (level, jit): (SimdLevel, Jit),
    inputs: &[Vec<u32>],
    active: LaneSet,
    loop_budget: u32,
) -> Result<Vec<Option<Vec<u32>>>, PassError> {
    let (code, level) = (TieredCode::new(shader), best_level(level).0);
    let blocks = [(
        bytemuck::cast_slice(&UNIFORMS).to_vec().into(),
        4 * BLOCK.start..4 * BLOCK.end,
    )];
    let bindings = Bindings {
        uniforms: &UNIFORMS,
        blocks: &blocks,
        textures: &[],
    };
    let (mut constants, mut machine) = (Vec::new(), Machine::new(jit, loop_budget));
    bindings.append_constants(&code, &mut Vec::new(), &mut constants);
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

/// What one invocation of [`execute`] sees, given its varyings.
struct Lane(Vec<u32>);

impl World for Lane {
    fn uniforms(&self) -> &[u32] {
        &UNIFORMS
    }

    fn block(&self, _: u32) -> &[u32] {
        &UNIFORMS[BLOCK]
    }

    fn input(&self, input: Input) -> u32 {
        match input {
            Input::Varying(index) => self.0[index as usize],
            _ => unreachable!("{input:?} is not generated"),
        }
    }

    /// No texture is bound.
    fn texel(&self, _: &TextureRead, _: &[u32]) -> [u32; 4] {
        [0, 0, 0, 1f32.to_bits()]
    }
}

/// Each surviving lane's outputs, with one word for every NaN.
fn canonical(lanes: Vec<Option<Vec<u32>>>) -> Vec<Option<[u32; 3]>> {
    let float = |word: u32| {
        if f32::from_bits(word).is_nan() {
            u32::MAX
        } else {
            word
        }
    };
    let outputs = |words: Vec<u32>| [float(words[0]), float(words[1]), words[2]];
    lanes.into_iter().map(|lane| lane.map(outputs)).collect()
}

/// Whole batches, short ones, and ones with gaps.
fn active_lanes(seed: u64) -> LaneSet {
    let shift = seed as usize / 4 % BATCH_LANES;
    match seed % 4 {
        0 => first_lanes(shift + 1),
        1 => 0x8f00_0000_0000_0000_0000_0000_13f0_00a1 << shift,
        _ => LaneSet::MAX,
    }
}

#[test]
fn random_programs_match_the_reference_in_every_way() {
    for seed in 0..SEEDS {
        let ((shader, inputs), active) = (Generator::program(seed, false), active_lanes(seed));
        let reference = |lane: usize| {
            let world = Lane(inputs.iter().map(|words| words[lane]).collect());
            interpreter::run(&shader, &world).filter(|_| active >> lane & 1 != 0)
        };
        let expected = canonical((0..BATCH_LANES).map(reference).collect());
        for way in WAYS {
            let lanes = canonical(execute(&shader, way, &inputs, active).unwrap());
            assert!(lanes == expected, "seed {seed} in {way:?}");
        }
    }
}

#[test]
fn derivatives_in_divergent_code_and_transcendentals_are_the_same_in_every_way() {
    for seed in 0..SEEDS {
        let (shader, inputs) = Generator::program(seed, true);
        let active = first_lanes(BATCH_LANES - 4 * (seed as usize % 32));
        let results = WAYS.map(|way| canonical(execute(&shader, way, &inputs, active).unwrap()));
        for (way, lanes) in WAYS.iter().zip(&results) {
            assert!(*lanes == results[0], "seed {seed} in {way:?}");
        }
    }
}

#[test]
fn an_endless_loop_is_stopped_in_every_way() {
    let endless = Statement::Loop {
        label: Label(0),
        parameters: Vec::new(),
        initial: Vec::new(),
        body: Block::default(),
        results: Vec::new(),
    };
    let mut shader = Shader::default();
    shader.body.statements.push(endless);
    for way in WAYS {
        assert_eq!(
            execute(&shader, way, &[], LaneSet::MAX),
            Err(PassError::LoopLimit)
        );
    }
}

#[cfg(target_arch = "x86_64")]
mod tiers {
    use super::*;
    use crate::unchecked::jit::IS_REFUSED;

    /// Whether each of many batches in a row is given machine code.
    fn compiled_batches(jit: Jit) -> Vec<bool> {
        let code = TieredCode::new(&Generator::program(2, false).0);
        let level = best_level(SimdLevel::Avx512).0;
        (0..200)
            .map(|_| code.compiled(level, jit).is_some())
            .collect()
    }

    #[test]
    fn a_shader_is_compiled_when_the_setting_says() {
        let can = best_level(SimdLevel::Avx512).0.as_avx2().is_some();
        for (jit, first, last) in [
            (Jit::Never, false, false),
            (Jit::WhenHot, false, can),
            (Jit::Always, can, can),
        ] {
            let batches = compiled_batches(jit);
            assert!(batches.is_sorted());
            assert_eq!((batches[0], batches[199]), (first, last), "{jit:?}");
        }
    }

    /// Otherwise the comparisons above could pass by comparing the executor with itself.
    #[test]
    fn random_programs_are_compiled() {
        for seed in (0..SEEDS).step_by(5) {
            let code = TieredCode::new(&Generator::program(seed, true).0);
            for level in [SimdLevel::Avx2, SimdLevel::Avx512].map(|level| best_level(level).0) {
                let compiled = code.compiled(level, Jit::Always);
                assert_eq!(compiled.is_some(), level.as_avx2().is_some(), "seed {seed}");
            }
        }
    }

    #[test]
    fn a_huge_shader_stays_with_the_executor() {
        let level = best_level(SimdLevel::Avx512).0;
        for (op, len) in [(UnaryOp::Not, 20_000), (UnaryOp::Sin, 2_000)] {
            let code = TieredCode::new(&operations::chain(op, len));
            assert!(code.compiled(level, Jit::Always).is_none());
        }
    }

    #[test]
    fn the_executor_takes_over_where_executable_memory_is_refused() {
        let (shader, inputs) = Generator::program(2, false);
        let way = (SimdLevel::Avx512, Jit::Always);
        let run = || canonical(execute(&shader, way, &inputs, LaneSet::MAX).unwrap());
        let expected = run();
        IS_REFUSED.set(true);
        let (batches, lanes) = (compiled_batches(Jit::Always), run());
        IS_REFUSED.set(false);
        assert!(!batches.contains(&true));
        assert_eq!(lanes, expected);
    }
}
