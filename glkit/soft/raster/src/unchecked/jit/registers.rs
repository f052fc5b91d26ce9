//! Allocates registers in one pass, and hands each instruction to the assembler.
//!
//! When none is free, the variable whose next use is furthest away goes home to memory (Belady's rule).
//! Each jump remembers what the registers held. Where paths meet, the one that falls through has its
//! way, and the others go by a detour that moves their values to match.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::assembler::{Assembler, MASKS, Place, Register, Target, Transfer};
use super::listing::{Address, Base, Class, Folds, Instruction, Isa, Listing, Mark, Op, Var};

/// A value in memory that is used again within this many instructions is worth a free register.
const SOON: u32 = 32;
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
struct Held {
    var: Var,
    /// Whether its home lacks this value.
    is_dirty: bool,
}

/// By register. A live variable that is not here is at home.
type Contents = [Option<Held>; MASKS + 8];

/// Assembles the body of a kernel's loop, and returns the vectors of the file that it uses.
pub(super) fn assemble(listing: &Listing, assembler: &mut Assembler) -> usize {
    let (later_uses, next_uses) = uses(listing);
    let mut allocator = Allocator {
        listing,
        assembler,
        position: 0,
        contents: [None; _],
        is_reachable: true,
        locked: 0,
        registers: vec![None; listing.variables.len()],
        homes: listing
            .variables
            .iter()
            .map(|variable| variable.home)
            .collect(),
        ends: listing.lives().into_iter().map(|[_, last]| last).collect(),
        next_uses,
        slots: BinaryHeap::new(),
        file_len: listing.file_len(),
        arrivals: vec![Vec::new(); listing.marks as usize],
    };
    for (instruction, later_uses) in listing.instructions.iter().zip(later_uses) {
        for (var, next) in instruction.variables().zip(later_uses) {
            allocator.next_uses[var.index()] = next;
        }
        if allocator.is_reachable || matches!(instruction.op, Op::Bind(_)) {
            allocator.locked = 0;
            allocator.instruction(instruction);
        }
        allocator.position += 1;
    }
    allocator.file_len
}

/// Where each variable of each instruction is next mentioned, and where each variable is first.
fn uses(listing: &Listing) -> (Vec<[u32; 4]>, Vec<u32>) {
    let mut next = vec![NEVER; listing.variables.len()];
    let mut later = vec![[NEVER; 4]; listing.instructions.len()];
    for (position, instruction) in listing.instructions.iter().enumerate().rev() {
        for (var, later) in instruction.variables().zip(&mut later[position]) {
            *later = next[var.index()];
        }
        for var in instruction.variables() {
            next[var.index()] = position as u32;
        }
    }
    (later, next)
}

struct Allocator<'a> {
    listing: &'a Listing,
    assembler: &'a mut Assembler,
    position: u32,
    contents: Contents,
    is_reachable: bool,
    /// A bit for each register that the instruction at hand needs.
    locked: u64,
    /// By variable, as are the next three.
    registers: Vec<Option<Register>>,
    homes: Vec<Option<Address>>,
    ends: Vec<u32>,
    next_uses: Vec<u32>,
    /// The vectors of the file that hold spills, each with the end of its variable's life.
    slots: BinaryHeap<(Reverse<u32>, usize)>,
    file_len: usize,
    /// By mark: the jumps to it so far, or the head itself, with what the registers held.
    arrivals: Vec<Vec<(Target, Contents)>>,
}

impl Allocator<'_> {
    fn instruction(&mut self, instruction: &Instruction) {
        match (instruction.op, instruction.result, instruction.sources[0]) {
            (Op::Move | Op::Take, Some(result), Some(source)) => {
                self.copy(result, source, instruction.op == Op::Take);
            }
            (Op::Flush, _, Some(var)) => {
                if let Some(register) = self.registers[var.index()] {
                    self.clean(register);
                }
                self.release_if_dead(var);
            }
            (Op::Bind(mark), ..) => self.bind(mark),
            (Op::Head(mark), ..) => self.head(mark),
            (Op::Repeat(mark, cost), ..) => {
                let (head, wanted) = self.arrivals[mark.0 as usize][0];
                for transfer in self.transfers(self.contents, &wanted) {
                    self.assembler.transfer(transfer);
                }
                self.assembler.repeat(head, cost);
                self.is_reachable = false;
            }
            _ => self.operation(instruction),
        }
    }

    fn operation(&mut self, instruction: &Instruction) {
        let mut sources = instruction.sources;
        let foldable = match (instruction.op, sources) {
            (
                Op::Compute {
                    folds: Folds::Either,
                    ..
                },
                [Some(a), Some(b), _],
            ) => {
                if self.registers[a.index()].is_none() && self.registers[b.index()].is_some() {
                    sources.swap(0, 1);
                }
                Some(1)
            }
            (
                Op::Compute {
                    folds: Folds::Last, ..
                },
                [_, b, _],
            ) => Some(usize::from(b.is_some())),
            (Op::Blend, _) => Some(1),
            _ => None,
        };
        for register in sources
            .iter()
            .flatten()
            .filter_map(|var| self.registers[var.index()])
        {
            self.locked |= 1 << register;
        }
        let mut places = [Place::Register(0); 3];
        for (slot, var) in sources.into_iter().flatten().enumerate() {
            places[slot] = match self.operand_in_memory(var) {
                Some(home) if foldable == Some(slot) => Place::Memory(home),
                _ => Place::Register(self.fetch(var)),
            };
        }
        // A gather's result must not share a register with its sources.
        let is_gather = matches!(instruction.op, Op::ReadWords(_) | Op::Gather(_));
        let mut result = instruction
            .result
            .filter(|_| is_gather)
            .map(|var| self.define(var, None));
        let mut freed = None;
        for var in sources.into_iter().flatten() {
            freed = freed.or(self.release_if_dead(var));
        }
        if !is_gather {
            result = instruction.result.map(|var| self.define(var, freed));
        }
        match instruction.op {
            Op::Jump(mark) | Op::JumpIfNone(mark) => {
                let masks = sources.iter().flatten().count();
                let target = self.assembler.jump_if_none(&places[..masks]);
                self.arrivals[mark.0 as usize].push((target, self.contents));
                self.is_reachable = masks > 0;
            }
            _ => (self.assembler).operation(
                instruction,
                result.unwrap_or(0),
                places,
                self.listing.scratch,
            ),
        }
        if let Some(var) = instruction.result {
            self.release_if_dead(var);
        }
    }

    /// A variable's home, if it is best read from there.
    fn operand_in_memory(&self, var: Var) -> Option<Address> {
        let home = self.homes[var.index()].filter(|_| self.registers[var.index()].is_none())?;
        let needs_broadcast = home.base == Base::FirstLane && self.listing.isa == Isa::Avx2;
        let is_wanted = !home.is_splat
            && self.next_uses[var.index()] < self.position + SOON
            && self.contents[self.bank(var)].contains(&None);
        (!needs_broadcast && !is_wanted).then_some(home)
    }

    /// The registers that can hold a variable. Mask register 0 cannot mask.
    fn bank(&self, var: Var) -> Range<usize> {
        match self.listing.variables[var.index()].class {
            Class::Words => 0..self.listing.isa.choose(16, 32),
            Class::Mask => MASKS + 1..MASKS + 8,
        }
    }

    fn hold(&mut self, register: Register, var: Var, is_dirty: bool) {
        self.contents[usize::from(register)] = Some(Held { var, is_dirty });
        self.registers[var.index()] = Some(register);
        self.locked |= 1 << register;
    }

    fn release(&mut self, var: Var) -> Option<Register> {
        let register = self.registers[var.index()].take()?;
        self.contents[usize::from(register)] = None;
        Some(register)
    }

    fn is_dead(&self, var: Var) -> bool {
        self.ends[var.index()] <= self.position
    }

    fn release_if_dead(&mut self, var: Var) -> Option<Register> {
        self.is_dead(var).then(|| self.release(var))?
    }

    /// A variable's home, which it is given if it has none.
    fn home(&mut self, var: Var) -> Address {
        *self.homes[var.index()].get_or_insert_with(|| {
            let slot = match self.slots.peek() {
                Some(&(Reverse(end), slot)) if end < self.position => {
                    self.slots.pop();
                    slot
                }
                _ => {
                    self.file_len += 1;
                    self.file_len - 1
                }
            };
            self.slots.push((Reverse(self.ends[var.index()]), slot));
            Address::of(Base::File, slot, false)
        })
    }

    fn clean(&mut self, register: Register) {
        if let Some(Held {
            var,
            is_dirty: true,
        }) = self.contents[usize::from(register)]
        {
            let home = self.home(var);
            self.assembler.transfer(Transfer::Store(home, register));
            self.contents[usize::from(register)] = Some(Held {
                var,
                is_dirty: false,
            });
        }
    }

    fn evict(&mut self, register: Register) {
        self.clean(register);
        if let Some(held) = self.contents[usize::from(register)] {
            self.release(held.var);
        }
    }

    /// An empty register for a variable.
    fn vacate(&mut self, var: Var) -> Register {
        let mut best = (0, 0);
        for register in self.bank(var) {
            let Some(Held { var, is_dirty }) = self.contents[register] else {
                return register as Register;
            };
            // What is not mentioned again is wanted by the loop's next pass.
            let next = self.next_uses[var.index()].min(self.ends[var.index()] + 1);
            // A store costs about as much again as the load.
            let distance = (next.saturating_sub(self.position) + 1) << u32::from(!is_dirty);
            if self.locked >> register & 1 == 0 {
                best = best.max((distance, register as Register));
            }
        }
        self.evict(best.1);
        best.1
    }

    fn fetch(&mut self, var: Var) -> Register {
        self.registers[var.index()].unwrap_or_else(|| {
            let register = self.vacate(var);
            self.load(register, var);
            // Even a variable that was never set must keep its bits, from a bounds check to its use.
            self.hold(register, var, self.homes[var.index()].is_none());
            register
        })
    }

    /// A variable with no home has not been set on this path, and no lane will use it.
    fn load(&mut self, register: Register, var: Var) {
        if let Some(home) = self.homes[var.index()] {
            self.assembler.transfer(Transfer::Load(register, home));
        }
    }

    /// The register for a new value. Taking over a source's keeps a loop's values where they were.
    fn define(&mut self, var: Var, freed: Option<Register>) -> Register {
        let freed = freed.filter(|&register| self.bank(var).contains(&register.into()));
        let register = self
            .release(var)
            .or(freed)
            .unwrap_or_else(|| self.vacate(var));
        self.hold(register, var, true);
        register
    }

    fn copy(&mut self, result: Var, source: Var, takes: bool) {
        self.release(result);
        match self.registers[source.index()] {
            Some(register) if takes || self.is_dead(source) => {
                self.release(source);
                self.hold(register, result, true);
            }
            Some(from) => {
                self.locked |= 1 << from;
                let to = self.define(result, None);
                self.assembler.transfer(Transfer::Move(to, from));
            }
            None => {
                let register = self.define(result, None);
                self.load(register, source);
            }
        }
        self.release_if_dead(result);
    }

    /// Makes room for a loop by sending home what it does not use.
    fn head(&mut self, mark: Mark) {
        let rest = &self.listing.instructions[self.position as usize..];
        let is_end = |next: &Instruction| matches!(next.op, Op::Repeat(head, _) if head == mark);
        let len = rest.iter().position(is_end).expect("a head has a repeat");
        for register in 0..self.contents.len() {
            if let Some(Held { var, .. }) = self.contents[register]
                && self.next_uses[var.index()] > self.position + len as u32
                && self.contents[self.bank(var)]
                    .iter()
                    .filter(|held| held.is_none())
                    .count()
                    < len / 2
            {
                self.evict(register as Register);
            }
        }
        self.arrivals[mark.0 as usize].push((self.assembler.here(), self.contents));
    }

    fn bind(&mut self, mark: Mark) {
        let arrivals = std::mem::take(&mut self.arrivals[mark.0 as usize]);
        let contents = match (self.is_reachable, arrivals.last()) {
            (true, _) => self.contents,
            (false, Some(&(_, contents))) => contents,
            (false, None) => return,
        };
        let contents = contents.map(|held| held.filter(|held| !self.is_dead(held.var)));
        for held in self.contents.iter().flatten() {
            self.registers[held.var.index()] = None;
        }
        for (register, held) in (0..).zip(contents) {
            if let Some(held) = held {
                self.registers[held.var.index()] = Some(register);
            }
        }
        (self.contents, self.is_reachable) = (contents, true);
        for (jump, held) in arrivals {
            let detour = self.transfers(held, &contents);
            self.assembler.land(jump, detour);
        }
    }

    /// What turns one arrangement of the registers into another.
    fn transfers(&mut self, from: Contents, to: &Contents) -> Vec<Transfer> {
        let find = |contents: &Contents, var: Var| {
            let holds = |held: &Option<Held>| held.is_some_and(|held| held.var == var);
            contents.iter().position(holds)
        };
        let (mut transfers, mut moves, mut loads) = (Vec::new(), Vec::new(), Vec::new());
        for register in (0..from.len()).filter(|&register| from[register] != to[register]) {
            if let Some(Held {
                var,
                is_dirty: true,
            }) = from[register]
                && self.ends[var.index()] >= self.position
                && find(to, var)
                    .and_then(|at| to[at])
                    .is_none_or(|held| !held.is_dirty)
            {
                transfers.push(Transfer::Store(self.home(var), register as Register));
            }
            if let Some(Held { var, .. }) = to[register] {
                match find(&from, var) {
                    Some(source) if source == register => {}
                    Some(source) => moves.push((register as Register, source as Register)),
                    None => loads.push((register as Register, var)),
                }
            }
        }
        while !moves.is_empty() {
            let is_safe = |&(to, _): &(_, _)| moves.iter().all(|&(_, from)| from != to);
            let safe = moves.iter().position(is_safe);
            let (target, source) = moves.swap_remove(safe.unwrap_or(0));
            let held = from[usize::from(source)].expect("the variable was found there");
            if safe.is_some() {
                transfers.push(Transfer::Move(target, source));
                continue;
            }
            // A cycle is broken by way of memory.
            if held.is_dirty {
                transfers.push(Transfer::Store(self.home(held.var), source));
            }
            loads.push((target, held.var));
        }
        for (register, var) in loads {
            transfers.extend(self.homes[var.index()].map(|home| Transfer::Load(register, home)));
        }
        transfers
    }
}
