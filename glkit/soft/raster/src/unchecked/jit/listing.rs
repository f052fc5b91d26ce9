//! A kernel as x86 instructions on unlimited variables, with jumps that only loops take backwards.

use std::collections::HashMap;

use iced_x86::Code;

use crate::code::Memory;
use crate::simd::{LANES, Level, Vector};

pub(super) const VECTOR_BYTES: i32 = size_of::<Vector>() as i32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    #[inline]
    pub fn of(level: Level) -> Option<Self> {
        let avx512 = level.as_avx512().map(|_| Self::Avx512);
        avx512.or(level.as_avx2().map(|_| Self::Avx2))
    }

    /// The lanes of a machine register.
    pub fn lanes(self) -> usize {
        self.choose(8, 16)
    }

    pub fn choose<T>(self, avx2: T, avx512: T) -> T {
        match self {
            Self::Avx2 => avx2,
            Self::Avx512 => avx512,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place to jump to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Words,
    /// A mask register. AVX2 has none, and keeps its masks as words.
    Mask,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    File,
    /// The file, moved on to the group's lanes.
    Group,
    /// The file, moved on to the first active lane.
    FirstLane,
    Pool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Address {
    pub base: Base,
    pub offset: i32,
    /// Whether one word stands for every lane.
    pub is_splat: bool,
}

impl Address {
    /// A vector of the register file.
    pub fn of(base: Base, vector: usize, is_splat: bool) -> Self {
        Self {
            base,
            offset: vector as i32 * VECTOR_BYTES,
            is_splat,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub class: Class,
    /// Whether one register serves all the vectors of a group.
    pub is_uniform: bool,
    /// Where it is when it is in no register, if that is already settled.
    pub home: Option<Address>,
    /// Whether it is at home from the start.
    pub is_given: bool,
    pub literal: Option<u32>,
}

/// Which of an instruction's sources may be in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folds {
    Neither,
    Last,
    /// The operation commutes.
    Either,
}

/// Word `min(index + addend, last) + base` of a memory, or zero beyond its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word {
    /// The vector of the file at which the memory is described.
    pub memory: u32,
    pub addend: u32,
    pub last: u32,
    pub base: u32,
}

/// Sources are called a, b and c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    /// One instruction, of a or of a and b.
    Compute {
        code: Code,
        immediate: Option<u8>,
        folds: Folds,
    },
    /// b where the mask c is set, and a elsewhere.
    Blend,
    Zero,
    Move,
    /// A move after which a is not read until it is written again.
    Take,
    /// Makes sure that a is at home.
    Flush,
    /// The bits of the active lanes: as a mask, or for AVX2 in every byte.
    LoadActive,
    StoreSurvivors,
    /// The word for the index a, which is uniform.
    ReadWord(Word),
    /// Words a of the memory described at this vector of the file, where the mask b is set, and zero
    /// elsewhere. Spoils b.
    ReadWords(u32),
    /// In each block of four lanes, the four words of such a memory from the one that this lane of a
    /// names. They must all be there.
    ReadRows(u32, u8),
    /// Element a, which is uniform, of the array that starts at this vector of the file.
    LoadElement(u32),
    /// Writes b there.
    StoreElement(u32),
    /// Words a of such an array, counted from this vector's first lane. Spoils the full mask b.
    Gather(u32),
    /// Writes b there.
    Scatter(u32),
    Bind(Mark),
    Jump(Mark),
    /// Jumps if no lane is set in the mask a, nor in b if there is one.
    JumpIfNone(Mark),
    /// Binds the mark to which a loop returns.
    Head(Mark),
    /// Jumps back to a head, and charges the budget.
    Repeat(Mark, u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub op: Op,
    pub result: Option<Var>,
    pub sources: [Option<Var>; 3],
    /// Which machine vector of the group it is for.
    pub part: u8,
}

impl Instruction {
    pub fn new(op: Op, result: Option<Var>, sources: &[Var]) -> Self {
        Self {
            op,
            result,
            sources: [0, 1, 2].map(|slot| sources.get(slot).copied()),
            part: 0,
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.sources.iter().chain([&self.result]).flatten().copied()
    }
}

pub(super) struct Listing {
    pub isa: Isa,
    pub instructions: Vec<Instruction>,
    pub variables: Vec<Variable>,
    pub marks: u32,
    /// The machine vectors of a group.
    pub parts: usize,
    pub discards: bool,
    pub memories: Vec<(Memory, usize)>,
    /// The first of the two vectors of the file that an instruction may use to take a register apart.
    pub scratch: usize,
}

impl Listing {
    /// A listing that may use the file from `scratch` on.
    pub fn new(isa: Isa, scratch: usize) -> Self {
        Self {
            isa,
            instructions: Vec::new(),
            variables: Vec::new(),
            marks: 0,
            parts: 1,
            discards: false,
            memories: Vec::new(),
            scratch,
        }
    }

    pub fn group_lanes(&self) -> usize {
        self.parts * self.isa.lanes()
    }

    /// The vectors of the file that are spoken for.
    pub fn file_len(&self) -> usize {
        self.scratch + 2 + 2 * self.memories.len()
    }

    /// Where in the file a memory is described.
    pub fn memory(&mut self, memory: Memory) -> usize {
        let known = self.memories.iter().find(|known| known.0 == memory);
        known.map(|known| known.1).unwrap_or_else(|| {
            let place = self.file_len();
            self.memories.push((memory, place));
            place
        })
    }

    pub fn variable(&mut self, class: Class, is_uniform: bool) -> Var {
        self.variables.push(Variable {
            class: self.isa.choose(Class::Words, class),
            is_uniform,
            home: None,
            is_given: false,
            literal: None,
        });
        Var(self.variables.len() as u32 - 1)
    }

    /// A variable that is in memory from the start.
    pub fn given(&mut self, home: Address) -> Var {
        let var = self.variable(Class::Words, home.base != Base::Group);
        let variable = &mut self.variables[var.index()];
        (variable.home, variable.is_given) = (Some(home), true);
        var
    }

    pub fn mark(&mut self) -> Mark {
        self.marks += 1;
        Mark(self.marks - 1)
    }

    pub fn push(&mut self, op: Op, result: Option<Var>, sources: &[Var]) {
        self.instructions
            .push(Instruction::new(op, result, sources));
    }

    /// For each variable, the first and last positions at which it is alive.
    pub fn lives(&self) -> Vec<[u32; 2]> {
        let mut repeats = vec![0; self.marks as usize];
        for (position, instruction) in (0..).zip(&self.instructions) {
            if let Op::Repeat(head, _) = instruction.op {
                repeats[head.0 as usize] = position;
            }
        }
        let mut lives = vec![[u32::MAX, 0]; self.variables.len()];
        let mut loops: Vec<[u32; 2]> = Vec::new();
        for (position, instruction) in (0..).zip(&self.instructions) {
            match instruction.op {
                Op::Head(head) => loops.push([position, repeats[head.0 as usize]]),
                Op::Repeat(..) => drop(loops.pop()),
                _ => {}
            }
            for var in instruction.variables() {
                let [first, last] = &mut lives[var.index()];
                *first = position.min(*first);
                // What a loop takes from outside must last for all of its passes.
                let outermost = loops.iter().find(|[head, _]| *first < *head);
                *last = outermost.map_or(position, |[_, repeat]| *repeat);
            }
        }
        lives
    }
}

/// The constants of a shader's kernels.
pub(super) struct Pool {
    pub isa: Isa,
    words: Vec<u32>,
    offsets: HashMap<u32, i32>,
}

impl Pool {
    /// Each lane's number.
    pub const LANE_NUMBERS: Address = Self::address(0, false);
    /// Each lane's bit in a set.
    pub const LANE_BITS: Address = Self::address(VECTOR_BYTES, false);

    pub fn new(isa: Isa) -> Self {
        let lanes = 0..LANES as u32;
        Self {
            isa,
            words: lanes.clone().chain(lanes.map(|lane| 1 << lane)).collect(),
            offsets: HashMap::new(),
        }
    }

    const fn address(offset: i32, is_splat: bool) -> Address {
        Address {
            base: Base::Pool,
            offset,
            is_splat,
        }
    }

    pub fn literal(&mut self, word: u32) -> Address {
        let offset = self.offsets.entry(word).or_insert_with(|| {
            let start = self.words.len();
            // AVX2 cannot broadcast an operand.
            self.words.resize(start + self.isa.choose(8, 1), word);
            4 * start as i32
        });
        Self::address(*offset, true)
    }

    /// A register's worth of words that begins with these.
    pub fn pattern(&mut self, words: &[u32]) -> Address {
        let start = self.words.len().next_multiple_of(self.isa.lanes());
        self.words.resize(start + self.isa.lanes(), 0);
        self.words[start..][..words.len()].copy_from_slice(words);
        Self::address(4 * start as i32, false)
    }

    pub fn into_vectors(mut self) -> Vec<Vector> {
        self.words
            .resize(self.words.len().next_multiple_of(LANES), 0);
        let vectors = self.words.as_chunks().0.iter();
        vectors.map(|&words| Vector(words)).collect()
    }
}
