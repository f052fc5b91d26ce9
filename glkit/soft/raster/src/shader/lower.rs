//! Flattens structured IR into instructions on an unlimited number of registers.
//!
//! Control flow becomes bookkeeping of lanes. A lane that leaves a block is parked in the set of the
//! statement it is going to, and that statement ends by resuming its set. A discarded lane is parked
//! nowhere. Whenever no lane is active, control jumps to the next place where some may resume.

use glkit_glsl::ir::{
    self, BinaryOp, Block, End, Expr, Label, ReadMode, Statement, UnaryOp, Value,
};

use super::code::{Code, Instruction, LevelSource, Lookup, Memory, Op, Operand};

/// Returns the code and the number of registers that it names.
pub(super) fn lower(shader: &ir::Shader) -> (Code, usize) {
    let mut lowering = Lowering {
        code: Code::default(),
        operands: vec![None; shader.types.len()],
        names: 0,
        enclosing: Vec::new(),
        reservations: Vec::new(),
    };
    let skips = lowering.statements(&shader.body);
    if let End::Yield(values) = &shader.body.end {
        let operands = lowering.operands(values);
        lowering.code.outputs = shader.outputs.iter().copied().zip(operands).collect();
    } else {
        // Resuming an empty set leaves no survivor.
        lowering.code.discards = true;
        lowering.code.lane_sets = lowering.code.lane_sets.max(1);
        lowering.control(Op::Open(0));
        let skip = lowering.control(Op::Resume { set: 0, skip: 0 });
        lowering.land(&[skip]);
    }
    lowering.land(&skips);

    let Lowering {
        mut code,
        names,
        reservations,
        ..
    } = lowering;
    if code.takes_derivatives {
        // A lane can see a neighbour that never set a result. It must not see an earlier batch there.
        for position in reservations {
            code.instructions[position].op = Op::Copy;
        }
    }
    code.shader = ir::Shader {
        types: shader.types.clone(),
        arrays: shader.arrays.clone(),
        tables: shader.tables.clone(),
        prologue: shader.prologue.clone(),
        ..ir::Shader::default()
    };
    (code, names)
}

/// Where lanes go when they finish a statement that has blocks.
#[derive(Clone)]
struct Exit {
    label: Option<Label>,
    set: u16,
    results: Vec<Operand>,
}

struct Lowering {
    code: Code,
    /// By value. One that is used without having been defined belongs to the prologue.
    operands: Vec<Option<Operand>>,
    names: usize,
    enclosing: Vec<Exit>,
    /// The positions of the `Reserve` instructions.
    reservations: Vec<usize>,
}

impl Lowering {
    fn operand(&mut self, value: Value) -> Operand {
        *self.operands[value.0 as usize].get_or_insert_with(|| {
            self.code.constants.push(value);
            Operand::uniform(self.code.constants.len())
        })
    }

    fn operands(&mut self, values: &[Value]) -> Vec<Operand> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    /// Padded with zeros.
    fn padded<const N: usize>(&mut self, values: &[Value]) -> [Operand; N] {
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
        self.code.instructions.push(Instruction {
            op,
            result,
            sources,
        });
        self.code.instructions.len() - 1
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
        let here = self.code.instructions.len() as u32;
        for &jump in jumps {
            *self.code.instructions[jump]
                .op
                .target_mut()
                .expect("only jumps are landed") = here;
        }
    }

    /// Returns the jumps that are taken when no lane is left in the block.
    fn statements(&mut self, block: &Block) -> Vec<usize> {
        let mut skips = Vec::new();
        for statement in &block.statements {
            match statement {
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
                    let exit = self.open(None, results);
                    let (set, sources) = (exit.set + 1, self.padded(&[*condition]));
                    let split = self.emit(Op::Split { set, skip: 0 }, Operand::ZERO, sources);
                    self.branch(then, &exit);
                    self.land(&[split]);
                    let resume = self.control(Op::Resume { set, skip: 0 });
                    self.branch(otherwise, &exit);
                    self.land(&[resume]);
                    skips.push(self.close(&exit));
                }
                Statement::Scope {
                    label,
                    body,
                    results,
                } => {
                    let exit = self.open(Some(*label), results);
                    self.branch(body, &exit);
                    skips.push(self.close(&exit));
                }
                Statement::Loop {
                    label,
                    parameters,
                    initial,
                    body,
                    results,
                } => {
                    let exit = self.open(Some(*label), results);
                    self.repeat(parameters, initial, body);
                    skips.push(self.close(&exit));
                }
            }
        }
        skips
    }

    fn open(&mut self, label: Option<Label>, results: &[Value]) -> Exit {
        let results: Vec<_> = results.iter().map(|&value| self.define(value)).collect();
        for &result in &results {
            let position = self.transfer(Op::Reserve, result, Operand::ZERO);
            self.reservations.push(position);
        }
        // Each depth has two sets: the exit's, and the lanes that wait for an `else`.
        let exit = Exit {
            label,
            set: 2 * self.enclosing.len() as u16,
            results,
        };
        self.code.lane_sets = self.code.lane_sets.max(usize::from(exit.set) + 2);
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

    fn branch(&mut self, block: &Block, exit: &Exit) {
        let skips = self.statements(block);
        match &block.end {
            End::Yield(values) => self.leave(exit, values),
            end => self.escape(end),
        }
        self.land(&skips);
    }

    fn repeat(&mut self, parameters: &[Value], initial: &[Value], body: &Block) {
        self.code.has_loops = true;
        let initial = self.operands(initial);
        let parameters: Vec<_> = parameters.iter().map(|&value| self.define(value)).collect();
        for (&parameter, source) in parameters.iter().zip(initial) {
            self.transfer(Op::Copy, parameter, source);
        }
        let head = self.code.instructions.len() as u32;
        let skips = self.statements(body);
        if let End::Yield(values) = &body.end {
            let mut next = self.operands(values);
            for (index, source) in next.iter_mut().enumerate() {
                if parameters[..index].contains(source) {
                    let saved = self.new_register();
                    self.transfer(Op::Copy, saved, std::mem::replace(source, saved));
                }
            }
            for (&parameter, source) in parameters.iter().zip(next) {
                if parameter != source {
                    self.transfer(Op::Merge, parameter, source);
                }
            }
            self.control(Op::Repeat(head));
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
        for (&result, source) in exit.results.iter().zip(self.operands(values)) {
            self.transfer(Op::Merge, result, source);
        }
        self.control(Op::Park(exit.set));
    }

    fn expression(&mut self, value: Value, expr: Expr) {
        let (op, sources) = match expr {
            Expr::Const(_) | Expr::Uniform(_) => unreachable!("these belong to the prologue"),
            Expr::Input(input) => return self.input(value, input),
            Expr::Unary(UnaryOp::Bitcast, a) => {
                self.operands[value.0 as usize] = Some(self.operand(a));
                return;
            }
            Expr::UniformAt { base, len, index } => {
                self.read(Memory::Uniforms { base, len }, index)
            }
            Expr::BlockWord { block, index } => self.read(Memory::Block(block), index),
            Expr::Table { table, index } => self.read(Memory::Table(table), index),
            Expr::Load { array, index } => (Op::Load(array.0), self.padded(&[index])),
            Expr::Derivative(axis, a) => {
                self.code.takes_derivatives = true;
                (Op::Derivative(axis), self.padded(&[a]))
            }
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

    fn input(&mut self, value: Value, input: ir::Input) {
        if let Some(register) = self.code.input(input) {
            self.operands[value.0 as usize] = Some(register);
        } else {
            let register = self.define(value);
            self.code.inputs.push((input, register));
        }
    }

    fn read(&mut self, memory: Memory, index: Value) -> (Op, [Operand; 4]) {
        self.code.memories.push(memory);
        (
            Op::Read(self.code.memories.len() as u32 - 1),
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
        self.code.takes_derivatives |= source == LevelSource::Implicit;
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
        self.code.lookups.push(lookup);
        self.control(Op::Texture(self.code.lookups.len() as u32 - 1));
    }
}
