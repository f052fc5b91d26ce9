//! IR that was built or altered by hand gives an error, or runs within bounds.

use glkit_glsl::ir::{Array, End, Expr, Malformed, Value};
use glkit_glsl::limits::MAX_IR_NESTING;

use super::*;

const MUTANTS: u64 = 3000;
/// A mutant's loop may be endless.
const SMALL_BUDGET: u32 = 1 << 17;

fn for_each_block(block: &mut Block, visit: &mut impl FnMut(&mut Block)) {
    for statement in &mut block.statements {
        match statement {
            Statement::If {
                then, otherwise, ..
            } => {
                for_each_block(then, visit);
                for_each_block(otherwise, visit);
            }
            Statement::Scope { body, .. } | Statement::Loop { body, .. } => {
                for_each_block(body, visit)
            }
            _ => {}
        }
    }
    visit(block);
}

/// Makes one change that pays no heed to the IR's rules.
struct Mutator {
    random: Generator,
    values: usize,
}

impl Mutator {
    fn number(&mut self) -> u32 {
        [0, 1, 2, 3, 9, 1 << 29, 1 << 31, u32::MAX - 1, u32::MAX][self.random.below(9)]
    }

    /// Often one of the first few, which are of every type and visible everywhere.
    fn value(&mut self) -> Value {
        let reach = [9, self.values + 2][self.random.below(2)];
        Value(self.random.below(reach) as u32)
    }

    fn list(&mut self, values: &mut Vec<Value>) {
        match self.random.below(values.len() + 2).checked_sub(1) {
            None => values.push(self.value()),
            Some(index) if index < values.len() => values[index] = self.value(),
            Some(_) => drop(values.pop()),
        }
    }

    fn expression(&mut self, expr: Expr) -> Expr {
        let (index, [a, b]) = (self.value(), [(); 2].map(|()| self.number()));
        match self.random.below(8) {
            0 => Expr::UniformAt {
                base: a,
                len: b,
                index,
            },
            1 => Expr::BlockWord {
                block: a % 2,
                index,
            },
            2 => Expr::Table { table: a, index },
            3 => Expr::Load {
                array: Array(a),
                index,
            },
            4 => Expr::Const(a),
            _ => expr.map_operands(|_| self.value()),
        }
    }

    fn statement(&mut self, statement: &mut Statement) {
        match (statement, self.random.below(4)) {
            (Statement::Let(value, _), 0) => *value = self.value(),
            (Statement::Let(_, expr), _) => *expr = self.expression(*expr),
            (Statement::Store { array, .. }, 0) => *array = Array(self.number()),
            (Statement::Store { index, .. }, _) => *index = self.value(),
            (Statement::Texture(read), 0) => read.results[0] = Some(self.value()),
            (Statement::Texture(read), _) => self.list(&mut read.coordinates),
            (Statement::If { condition, .. }, 0 | 1) => *condition = self.value(),
            (Statement::Scope { label, .. } | Statement::Loop { label, .. }, 0) => {
                *label = Label(self.number())
            }
            (Statement::Loop { parameters, .. }, 1) => self.list(parameters),
            (Statement::Loop { initial, .. }, 2) => self.list(initial),
            (
                Statement::If { results, .. }
                | Statement::Scope { results, .. }
                | Statement::Loop { results, .. },
                _,
            ) => self.list(results),
        }
    }

    fn block(&mut self, block: &mut Block) {
        let len = block.statements.len();
        let [a, b] = [(); 2].map(|()| self.random.below(len.max(1)));
        match (self.random.below(14), &mut block.end) {
            (0, End::Yield(values) | End::Break(_, values)) => self.list(values),
            (1, end) => *end = End::Break(Label(self.number()), end.values().to_vec()),
            (2, end) => *end = End::Unreachable,
            (3, end) => *end = End::Discard,
            (_, end) if len == 0 => *end = End::Yield(vec![self.value()]),
            (4, _) => block.statements.swap(a, b),
            (5, _) => drop(block.statements.remove(a)),
            (6, _) => block.statements.insert(b, block.statements[a].clone()),
            _ => self.statement(&mut block.statements[a]),
        }
    }

    fn shader(&mut self, shader: &mut Shader) {
        let constant = self.random.below(shader.prologue.len());
        match self.random.below(16) {
            0 => shader.arrays[0] = [0, 1, 2, 300][self.random.below(4)],
            1 => shader.tables[self.random.below(3)].truncate(self.random.below(10)),
            2 => shader.prologue[constant].1 = self.expression(Expr::Input(Input::VertexId)),
            3 => shader.prologue[constant].1 = Expr::Const(self.number()),
            4 => shader.types.truncate(self.values - self.random.below(2)),
            _ => {
                let mut blocks = 0;
                for_each_block(&mut shader.body, &mut |_| blocks += 1);
                let (chosen, mut seen) = (self.random.below(blocks), 0);
                for_each_block(&mut shader.body, &mut |block| {
                    if seen == chosen {
                        self.block(block);
                    }
                    seen += 1;
                });
            }
        }
    }
}

fn mutant(seed: u64) -> (Shader, Vec<Vec<u32>>) {
    let (mut shader, mut inputs) = Generator::program(seed % 500, false);
    let mut mutator = Mutator {
        random: Generator::seeded(!seed),
        values: shader.types.len(),
    };
    mutator.shader(&mut shader);
    // Indices that are far out of range.
    inputs[3].fill_with(|| mutator.number());
    (shader, inputs)
}

/// An index that was not clamped would be gigabytes out, and end the process.
#[test]
fn a_mutant_is_refused_or_runs() {
    let (mut faults, mut finished) = (std::collections::HashSet::new(), 0);
    for seed in 0..MUTANTS {
        let (shader, inputs) = mutant(seed);
        let verdict = shader.check();
        for way in [WAYS[0], WAYS[4 + seed as usize % 2]] {
            let outcome = execute_within(&shader, way, &inputs, active_lanes(seed), SMALL_BUDGET);
            match (verdict, outcome) {
                (Err(fault), Err(PassError::Malformed(given))) if fault == given => {
                    faults.insert(std::mem::discriminant(&fault));
                }
                (Ok(()), Ok(_)) => finished += 1,
                (Ok(()), Err(PassError::LoopLimit)) => {}
                (_, outcome) => panic!("seed {seed} in {way:?}: {verdict:?}, {:?}", outcome.err()),
            }
        }
    }
    // Every fault but that of nesting is met, and many mutants run.
    assert!(
        faults.len() == 8 && finished > MUTANTS / 2,
        "{faults:?}, {finished}"
    );
}

/// The JIT does not rely on its caller's check.
#[cfg(target_arch = "x86_64")]
#[test]
fn a_malformed_shader_gets_no_machine_code() {
    use crate::code::Code;
    use crate::unchecked::jit::compile;

    let level = best_level(SimdLevel::Avx512).0;
    let mutants = (0..MUTANTS / 4).map(|seed| (seed, mutant(seed).0));
    for (seed, shader) in mutants.filter(|(_, shader)| shader.check().is_err()) {
        let mut code = Code::new(&Generator::program(seed % 500, false).0);
        code.shader = shader;
        assert!(compile(level, &code).is_none(), "seed {seed}");
    }
}

#[test]
fn nesting_is_refused_before_anything_recurses_through_it() {
    let mut shader = Shader::default();
    for depth in 0..100_000 {
        if depth <= MAX_IR_NESTING + 1 {
            assert_eq!(shader.check().is_ok(), depth <= MAX_IR_NESTING);
        }
        let body = std::mem::take(&mut shader.body);
        shader.body.statements.push(Statement::Scope {
            label: Label(depth),
            body,
            results: Vec::new(),
        });
    }
    let error = execute(&shader, WAYS[5], &[], LaneSet::MAX).unwrap_err();
    assert_eq!(error, PassError::Malformed(Malformed::Nesting));
    assert_eq!(
        error.to_string(),
        "a shader is malformed: blocks nest more than 64 deep"
    );
    // Dropping it whole would recurse too.
    while let Some(Statement::Scope { body, .. }) = shader.body.statements.pop() {
        shader.body = body;
    }
}

/// Machine code addresses the register file with 32 bits.
#[cfg(target_arch = "x86_64")]
#[test]
fn arrays_that_offsets_cannot_reach_get_no_machine_code() {
    let (index, array) = (Value(0), Array(1));
    let level = best_level(SimdLevel::Avx512).0;
    for (len, fits) in [(1 << 10, true), (1 << 22, false), (u32::MAX, false)] {
        let mut shader = Shader {
            types: vec![glkit_glsl::ir::Type::Int],
            arrays: vec![len, 1],
            prologue: vec![(index, Expr::Uniform(0))],
            ..Shader::default()
        };
        shader.body.statements.push(Statement::Store {
            array,
            index,
            value: index,
        });
        let is_compiled = TieredCode::new(&shader)
            .compiled(level, Jit::Always)
            .is_some();
        assert_eq!(is_compiled, fits && level.as_avx2().is_some());
    }
}
