//! The register program that a shader becomes.
//!
//! `lower` flattens the IR into instructions, `fuse` joins common pairs of them, and `allocate` packs
//! their values into few enough registers to stay in the L1 cache. Values that are the same for a whole
//! draw take one vector instead of a register.

mod allocate;
pub(crate) mod cost;
mod fuse;
mod lookup;
mod lower;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) mod survey;

use glkit_glsl::ir::{self, Axis, BinaryOp, Input, Output, UnaryOp, Value};

use crate::batch::Operand;
pub(crate) use lookup::{LevelSource, Lookup};
use survey::Survey;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub op: Op,
    /// [`Operand::ZERO`] if there is none.
    pub result: Operand,
    /// Called a, b, c and d. Spare ones are [`Operand::ZERO`].
    pub sources: [Operand; 4],
}

impl Instruction {
    /// Keeps the place of one that was removed.
    pub const NOTHING: Self = Self {
        op: Op::Reserve,
        result: Operand::ZERO,
        sources: [Operand::ZERO; 4],
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Op {
    // The commonest operations are listed here, where one jump reaches them.
    Add,
    Sub,
    Mul,
    /// `a * b + c`. This and the other compound operations round after each step.
    MulAdd,
    /// `a * b - c`.
    MulSub,
    /// `c - a * b`.
    SubProduct,
    /// `a * b * c`.
    MulMul,
    /// `(a - b) * c`.
    SubMul,
    /// `a * b + c * d`.
    Dot2,
    /// `(a - b) * c + d`.
    SubMulAdd,
    /// `min(max(a, b), c)`.
    Clamp,
    Unary(UnaryOp),
    Binary(BinaryOp),
    Select,
    Derivative(Axis),
    Copy,
    /// Copies in the active lanes alone.
    Merge,
    /// Reads word `a` of one of [`Routine::memories`].
    Read(u32),
    /// Reads element `a` of an array.
    Load(u32),
    /// Writes `b` to element `a` of an array.
    Store(u32),
    /// One of [`Routine::lookups`].
    Texture(u32),
    /// Runs one of [`Routine::kernels`], and jumps if it discards every lane.
    Kernel {
        kernel: u32,
        skip: u32,
    },
    /// Starts the life of its result. Removed once registers are allocated.
    Reserve,
    /// Empties a set of parked lanes.
    Open(u16),
    /// Parks the active lanes in a set.
    Park(u16),
    /// Fills a set with the active lanes where `a` is false, and jumps if no others are left.
    Split {
        set: u16,
        skip: u32,
    },
    /// Makes a set the active lanes, and jumps if it is empty.
    Resume {
        set: u16,
        skip: u32,
    },
    /// Jumps back to the head of a loop. What a pass costs is known once registers are allocated.
    Repeat {
        head: u32,
        cost: u32,
    },
}

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Split { skip, .. }
            | Self::Resume { skip, .. }
            | Self::Kernel { skip, .. }
            | Self::Repeat { head: skip, .. } => Some(skip),
            _ => None,
        }
    }

    pub fn is_control(self) -> bool {
        use Op::{Open, Park, Repeat, Resume, Split};
        matches!(
            self,
            Open(_) | Park(_) | Split { .. } | Resume { .. } | Repeat { .. }
        )
    }
}

/// Read-only words that a shader indexes at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    Uniforms { base: u32, len: u32 },
    Block(u32),
    Table(u32),
}

impl Memory {
    /// What indices are clamped to. A word beyond the memory's end reads as zero.
    pub fn last_index(self, shader: &ir::Shader) -> u32 {
        match self {
            Self::Uniforms { len, .. } => len.saturating_sub(1),
            Self::Block(_) => u32::MAX,
            Self::Table(table) => (shader.tables[table as usize].len() as u32).saturating_sub(1),
        }
    }
}

/// Where a run of statements that the JIT compiles meets the register file.
#[derive(Debug, Default)]
pub(crate) struct Kernel {
    pub sources: Vec<(Value, Operand)>,
    pub results: Vec<(Value, Operand)>,
    /// What it adds to each pass of the loops around it.
    pub cost: u32,
}

/// Instructions, and what they refer to.
#[derive(Debug, Default)]
pub(crate) struct Routine {
    pub instructions: Vec<Instruction>,
    pub lookups: Vec<Lookup>,
    pub memories: Vec<Memory>,
    pub kernels: Vec<Kernel>,
    /// Where each array starts in the register file. They follow the registers.
    pub array_starts: Vec<usize>,
    pub file_len: usize,
    pub lane_sets: usize,
}

/// One stage of a program.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub routine: Routine,
    pub shader: ir::Shader,
    /// The prologue's values that follow [`Operand::ZERO`] in the register file.
    pub constants: Vec<Value>,
    /// The registers to fill before a run.
    pub inputs: Vec<(Input, Operand)>,
    pub outputs: Vec<(Output, Operand)>,
    pub discards: bool,
    pub has_loops: bool,
    /// Whether an invocation looks at the others of its quad.
    pub takes_derivatives: bool,
    /// Why the shader was refused, in which case the rest is empty.
    pub fault: Option<ir::Malformed>,
}

impl Code {
    pub fn new(shader: &ir::Shader) -> Self {
        if let Err(fault) = shader.check() {
            return Self {
                fault: Some(fault),
                ..Self::default()
            };
        }
        let (mut code, names) = lower::lower(shader, &Survey::new(shader));
        fuse::fuse(&mut code, names);
        allocate::allocate(&mut code, names, &shader.arrays);
        code.shader = shader.clone();
        code
    }

    /// With a kernel for each run of statements that the JIT can compile. Returns those runs too.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub fn around_kernels<'a>(
        shader: &'a ir::Shader,
        survey: &'a Survey,
    ) -> (Self, Vec<&'a [ir::Statement]>) {
        let (mut code, names, runs) = lower::lower_around_kernels(shader, survey);
        allocate::allocate(&mut code, names, &shader.arrays);
        (code, runs)
    }

    pub fn input(&self, input: Input) -> Option<Operand> {
        self.inputs
            .iter()
            .find(|entry| entry.0 == input)
            .map(|entry| entry.1)
    }

    pub fn output(&self, output: Output) -> Option<Operand> {
        self.outputs
            .iter()
            .find(|entry| entry.0 == output)
            .map(|entry| entry.1)
    }

    /// Whether a run needs the uniform storage itself, and not just the constants.
    pub fn indexes_uniforms(&self) -> bool {
        (self.routine.memories)
            .iter()
            .any(|memory| matches!(memory, Memory::Uniforms { .. }))
    }

    /// The words that its prologue leaves for the body.
    pub fn constant_words(&self) -> usize {
        self.constants.len()
    }

    /// The words of scratch that its prologue needs.
    pub fn value_count(&self) -> usize {
        self.shader.types.len()
    }
}

impl Routine {
    /// Visits the registers that an instruction reads or writes.
    pub fn visit_registers(&mut self, position: usize, visit: impl FnMut(&mut Operand)) {
        let Instruction {
            op,
            result,
            sources,
        } = &mut self.instructions[position];
        let is_register = |operand: &&mut Operand| operand.is_register();
        if let Op::Texture(index) = *op {
            let lookup = &mut self.lookups[index as usize];
            (lookup.coordinates.iter_mut())
                .chain([&mut lookup.level])
                .chain(lookup.gradients.as_flattened_mut())
                .chain(&mut lookup.reference)
                .chain(lookup.results.iter_mut().flatten())
                .filter(is_register)
                .for_each(visit);
        } else if let Op::Kernel { kernel, .. } = *op {
            let Kernel {
                sources, results, ..
            } = &mut self.kernels[kernel as usize];
            (sources.iter_mut().chain(results))
                .map(|(_, operand)| operand)
                .filter(is_register)
                .for_each(visit);
        } else {
            sources
                .iter_mut()
                .chain([result])
                .filter(is_register)
                .for_each(visit);
        }
    }
}
