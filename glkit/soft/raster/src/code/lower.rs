//! Flattens structured IR into instructions on an unlimited number of registers.
//!
//! Control flow becomes bookkeeping of lanes. A lane that leaves a block is parked in the set of the
//! statement it is going to, and that statement ends by resuming its set. A discarded lane is parked
//! nowhere. Whenever no lane is active, control jumps to the next place where some may resume.

use glkit_glsl::ir::{self, BinaryOp, Block, End, Expr, Label, ReadMode, Statement, Value};

use super::survey::{Summary, Survey};
use super::{Code, Instruction, Kernel, LevelSource, Lookup, Memory, Op};
use crate::batch::Operand;

/// Returns the code and the number of registers that it names.
pub(super) fn lower(shader: &ir::Shader, survey: &Survey) -> (Code, usize) {
    let mut lowering = Lowering::new(shader, survey);
    lowering.body(shader);
    (lowering.code, lowering.names)
}

/// The same, but makes a kernel of each run of statements that the JIT can compile, and returns those.
pub(super) fn lower_around_kernels<'a>(
    shader: &'a ir::Shader,
    survey: &'a Survey,
) -> (Code, usize, Vec<&'a [Statement]>) {
    let mut lowering = Lowering::new(shader, survey);
    lowering.makes_kernels = true;
    lowering.body(shader);
    (lowering.code, lowering.names, lowering.runs)
}

/// Where lanes go when they finish a statement that has blocks.
#[derive(Clone)]
struct Exit {
    label: Option<Label>,
    set: u16,
    results: Vec<Operand>,
    is_coherent: bool,
}

struct Lowering<'a> {
    survey: &'a Survey,
    code: Code,
    /// By value.
    operands: Vec<Option<Operand>>,
    /// By value: the uses that no kernel has taken.
    uses: Vec<u32>,
    names: usize,
    enclosing: Vec<Exit>,
    makes_kernels: bool,
    /// The statements of each kernel.
    runs: Vec<&'a [Statement]>,
}

impl<'a> Lowering<'a> {
    /// Places the constants and names the inputs, which are the same with kernels as without.
    fn new(shader: &ir::Shader, survey: &'a Survey) -> Self {
        let mut this = Self {
            survey,
            code: Code::default(),
            operands: vec![None; shader.types.len()],
            uses: vec![0; shader.types.len()],
            names: 0,
            enclosing: Vec::new(),
            makes_kernels: false,
            runs: Vec::new(),
        };
        (shader.body).for_each_use(&mut |value| this.uses[survey.original(value).0 as usize] += 1);
        for &(value, _) in &shader.prologue {
            if this.uses[value.0 as usize] > 0 {
                this.code.constants.push(value);
                this.operands[value.0 as usize] = Some(Operand::uniform(this.code.constants.len()));
            }
        }
        shader.body.for_each_statement(&mut |statement| {
            if let Statement::Let(value, Expr::Input(input)) = *statement
                && survey.original(value) == value
            {
                let register = this.define(value);
                this.code.inputs.push((input, register));
            }
        });
        this.code.takes_derivatives = survey.takes_derivatives;
        this
    }

    fn body(&mut self, shader: &'a ir::Shader) {
        let skips = self.statements(&shader.body);
        if let End::Yield(values) = &shader.body.end {
            let operands = self.operands(values);
            self.code.outputs = shader.outputs.iter().copied().zip(operands).collect();
        } else {
            // Resuming an empty set leaves no survivor.
            self.code.discards = true;
            self.code.routine.lane_sets = self.code.routine.lane_sets.max(1);
            self.control(Op::Open(0));
            let skip = self.control(Op::Resume { set: 0, skip: 0 });
            self.land(&[skip]);
        }
        self.land(&skips);
    }

    fn operand(&self, value: Value) -> Operand {
        self.operands[self.survey.original(value).0 as usize]
            .expect("a value is defined before it is used")
    }

    fn operands(&self, values: &[Value]) -> Vec<Operand> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    /// Padded with zeros.
    fn padded<const N: usize>(&self, values: &[Value]) -> [Operand; N] {
        std::array::from_fn(|index| {
            values
                .get(index)
                .map_or(Operand::ZERO, |&value| self.operand(value))
        })
    }

    fn new_register(&mut self) -> Operand {
        self.names += 1;
        Operand::register(self.names - 1)
    }

    fn define(&mut self, value: Value) -> Operand {
        let register = self.new_register();
        self.operands[value.0 as usize] = Some(register);
        register
    }

    fn emit(&mut self, op: Op, result: Operand, sources: [Operand; 4]) -> usize {
        self.code.routine.instructions.push(Instruction {
            op,
            result,
            sources,
        });
        self.code.routine.instructions.len() - 1
    }

    fn control(&mut self, op: Op) -> usize {
        self.emit(op, Operand::ZERO, [Operand::ZERO; 4])
    }

    fn transfer(&mut self, op: Op, result: Operand, source: Operand) -> usize {
        self.emit(
            op,
            result,
            [source, Operand::ZERO, Operand::ZERO, Operand::ZERO],
        )
    }

    /// Points these jumps at the next instruction.
    fn land(&mut self, jumps: &[usize]) {
        let here = self.code.routine.instructions.len() as u32;
        for &jump in jumps {
            *self.code.routine.instructions[jump]
                .op
                .target_mut()
                .expect("only jumps are landed") = here;
        }
    }

    /// Returns the jumps that are taken when no lane is left in the block.
    fn statements(&mut self, block: &'a Block) -> Vec<usize> {
        let (mut skips, mut rest) = (Vec::new(), &block.statements[..]);
        while let Some((first, others)) = rest.split_first() {
            let run = rest.iter().take_while(|&next| self.fits_kernel(next));
            match rest.split_at(run.count()) {
                ([], _) => {
                    skips.extend(self.statement(first));
                    rest = others;
                }
                (run, after) => {
                    skips.extend(self.kernel(run));
                    rest = after;
                }
            }
        }
        skips
    }

    fn fits_kernel(&self, statement: &Statement) -> bool {
        self.makes_kernels && {
            let summary = Summary::of(std::slice::from_ref(statement));
            !summary.needs_executor && !summary.breaks_out
        }
    }

    fn kernel(&mut self, run: &'a [Statement]) -> Option<usize> {
        if run.iter().all(|statement| self.only_names(statement)) {
            return None;
        }
        let mut kernel = Kernel {
            cost: Summary::of(run).statements as u32,
            ..Kernel::default()
        };
        for statement in run {
            statement.for_each_use(&mut |value| {
                let value = self.survey.original(value);
                self.uses[value.0 as usize] -= 1;
                let source = self.operands[value.0 as usize];
                kernel.sources.extend(source.map(|source| (value, source)));
            });
        }
        kernel.sources.sort_unstable_by_key(|source| source.0);
        kernel.sources.dedup();
        for statement in run {
            let defined = match statement {
                _ if self.only_names(statement) => &[][..],
                Statement::Let(value, _) => std::slice::from_ref(value),
                Statement::If { results, .. }
                | Statement::Scope { results, .. }
                | Statement::Loop { results, .. } => results,
                Statement::Store { .. } | Statement::Texture(_) => &[],
            };
            for &value in defined {
                if self.uses[value.0 as usize] > 0 {
                    kernel.results.push((value, self.define(value)));
                }
            }
        }
        self.code.routine.kernels.push(kernel);
        self.runs.push(run);
        let kernel = self.runs.len() as u32 - 1;
        Some(self.control(Op::Kernel { kernel, skip: 0 }))
    }

    /// Whether a statement computes nothing.
    fn only_names(&self, statement: &Statement) -> bool {
        matches!(*statement, Statement::Let(value, expr)
            if matches!(expr, Expr::Input(_)) || self.survey.original(value) != value)
    }

    /// Returns the jump that is taken when no lane is left, if there is one.
    fn statement(&mut self, statement: &'a Statement) -> Option<usize> {
        match statement {
            _ if self.only_names(statement) => {}
            Statement::Let(value, expr) => self.expression(*value, *expr),
            Statement::Store {
                array,
                index,
                value,
            } => {
                let sources = self.padded(&[*index, *value]);
                self.emit(Op::Store(array.0), Operand::ZERO, sources);
            }
            Statement::Texture(read) => self.texture(read),
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => {
                let exit = self.open(None, results, self.survey.is_uniform(*condition));
                let (set, sources) = (exit.set + 1, self.padded(&[*condition]));
                let split = self.emit(Op::Split { set, skip: 0 }, Operand::ZERO, sources);
                self.branch(then, &exit);
                self.land(&[split]);
                let resume = self.control(Op::Resume { set, skip: 0 });
                self.branch(otherwise, &exit);
                self.land(&[resume]);
                return Some(self.close(&exit));
            }
            Statement::Scope {
                label,
                body,
                results,
            } => {
                let exit = self.open(Some(*label), results, self.survey.is_coherent(*label));
                self.branch(body, &exit);
                return Some(self.close(&exit));
            }
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => {
                let exit = self.open(Some(*label), results, self.survey.is_coherent(*label));
                self.repeat(parameters, initial, body);
                return Some(self.close(&exit));
            }
        }
        None
    }

    fn open(&mut self, label: Option<Label>, results: &[Value], is_coherent: bool) -> Exit {
        let results: Vec<_> = results.iter().map(|&value| self.define(value)).collect();
        // A lane can see a neighbour that never set a result. It must not see an earlier batch there.
        let start = match self.survey.takes_derivatives && !is_coherent {
            true => Op::Copy,
            false => Op::Reserve,
        };
        for &result in &results {
            self.transfer(start, result, Operand::ZERO);
        }
        // Each depth has two sets: the exit's, and the lanes that wait for an `else`.
        let exit = Exit {
            label,
            set: 2 * self.enclosing.len() as u16,
            results,
            is_coherent,
        };
        let lane_sets = &mut self.code.routine.lane_sets;
        *lane_sets = (usize::from(exit.set) + 2).max(*lane_sets);
        self.control(Op::Open(exit.set));
        self.enclosing.push(exit.clone());
        exit
    }

    fn close(&mut self, exit: &Exit) -> usize {
        self.enclosing.pop();
        self.control(Op::Resume {
            set: exit.set,
            skip: 0,
        })
    }

    fn branch(&mut self, block: &'a Block, exit: &Exit) {
        let skips = self.statements(block);
        match &block.end {
            End::Yield(values) => self.leave(exit, values),
            end => self.escape(end),
        }
        self.land(&skips);
    }

    fn repeat(&mut self, parameters: &[Value], initial: &[Value], body: &'a Block) {
        self.code.has_loops = true;
        let initial = self.operands(initial);
        let parameters: Vec<_> = parameters.iter().map(|&value| self.define(value)).collect();
        for (&parameter, source) in parameters.iter().zip(initial) {
            self.transfer(Op::Copy, parameter, source);
        }
        let head = self.code.routine.instructions.len() as u32;
        let skips = self.statements(body);
        if let End::Yield(values) = &body.end {
            let mut next = self.operands(values);
            for (index, source) in next.iter_mut().enumerate() {
                // The parameters were named in a row.
                let is_overwritten = source.is_register()
                    && (parameters[0].start()..parameters[index].start()).contains(&source.start());
                if is_overwritten {
                    let saved = self.new_register();
                    self.transfer(Op::Copy, saved, std::mem::replace(source, saved));
                }
            }
            for (&parameter, source) in parameters.iter().zip(next) {
                if parameter != source {
                    self.transfer(Op::Copy, parameter, source);
                }
            }
            self.control(Op::Repeat { head, cost: 0 });
        } else {
            self.escape(&body.end);
        }
        self.land(&skips);
    }

    /// Ends a block that does not yield.
    fn escape(&mut self, end: &End) {
        if let End::Break(label, values) = end {
            let exit = self
                .enclosing
                .iter()
                .rfind(|exit| exit.label == Some(*label));
            self.leave(
                &exit.expect("a break names an enclosing statement").clone(),
                values,
            );
        }
        self.code.discards |= *end == End::Discard;
    }

    fn leave(&mut self, exit: &Exit, values: &[Value]) {
        let op = if exit.is_coherent {
            Op::Copy
        } else {
            Op::Merge
        };
        for (&result, source) in exit.results.iter().zip(self.operands(values)) {
            self.transfer(op, result, source);
        }
        self.control(Op::Park(exit.set));
    }

    fn expression(&mut self, value: Value, expr: Expr) {
        let (op, sources) = match expr {
            Expr::Const(_) | Expr::Uniform(_) | Expr::Input(_) => {
                unreachable!("these are placed beforehand")
            }
            Expr::UniformAt { base, len, index } => {
                self.read(Memory::Uniforms { base, len }, index)
            }
            Expr::BlockWord { block, index } => self.read(Memory::Block(block), index),
            Expr::Table { table, index } => self.read(Memory::Table(table), index),
            Expr::Load { array, index } => (Op::Load(array.0), self.padded(&[index])),
            Expr::Derivative(axis, a) => (Op::Derivative(axis), self.padded(&[a])),
            Expr::Unary(op, a) => (Op::Unary(op), self.padded(&[a])),
            Expr::Binary(BinaryOp::FAdd, a, b) => (Op::Add, self.padded(&[a, b])),
            Expr::Binary(BinaryOp::FSub, a, b) => (Op::Sub, self.padded(&[a, b])),
            Expr::Binary(BinaryOp::FMul, a, b) => (Op::Mul, self.padded(&[a, b])),
            Expr::Binary(op, a, b) => (Op::Binary(op), self.padded(&[a, b])),
            Expr::Select(condition, a, b) => (Op::Select, self.padded(&[condition, a, b])),
        };
        let result = self.define(value);
        self.emit(op, result, sources);
    }

    fn read(&mut self, memory: Memory, index: Value) -> (Op, [Operand; 4]) {
        self.code.routine.memories.push(memory);
        (
            Op::Read(self.code.routine.memories.len() as u32 - 1),
            self.padded(&[index]),
        )
    }

    fn texture(&mut self, read: &ir::TextureRead) {
        let mut gradients = [[Operand::ZERO; 3]; 2];
        let (source, level) = match &read.mode {
            ReadMode::Implicit(bias) => (LevelSource::Implicit, *bias),
            ReadMode::Lod(lod) => (LevelSource::Lod, Some(*lod)),
            ReadMode::Fetch(level) => (LevelSource::Fetch, Some(*level)),
            ReadMode::Size(level) => (LevelSource::Size, Some(*level)),
            ReadMode::Gradient(along_x, along_y) => {
                gradients = [self.padded(along_x), self.padded(along_y)];
                (LevelSource::Gradient, None)
            }
        };
        let lookup = Lookup {
            sampler: read.sampler as usize,
            shape: read.shape,
            source,
            coordinates: self.padded(&read.coordinates),
            level: level.map_or(Operand::ZERO, |value| self.operand(value)),
            gradients,
            reference: read.reference.map(|value| self.operand(value)),
            offset: read.offset,
            results: read
                .results
                .map(|result| result.map(|value| self.define(value))),
        };
        self.code.routine.lookups.push(lookup);
        self.control(Op::Texture(self.code.routine.lookups.len() as u32 - 1));
    }
}
