//! Translates a kernel's statements, and turns their control flow into masks and jumps.
//!
//! A coherent statement is plain jumps and moves. In any other, a lane that leaves merges its results
//! and waits, and control moves on to the next place where lanes resume once none is active.

use std::collections::HashMap;

use glkit_glsl::ir::{Array, BinaryOp, Block, End, Expr, Label, Shader, Statement, Value};

use super::listing::{Address, Base, Class, Listing, Mark, Op, Pool, Var, Word};
use super::operations::Builder;
use crate::code::cost::compiled_cost;
use crate::code::survey::{Summary, Survey};
use crate::code::{Kernel, Memory, Routine};

/// An arm of no more statements than this costs less to run for no lane than a test that may be
/// mispredicted.
const UNTESTED_STATEMENTS: usize = 6;

/// What is known about a shader's values, from one kernel to the next.
pub(super) struct Translator<'a> {
    shader: &'a Shader,
    survey: &'a Survey,
    routine: &'a Routine,
    literals: Vec<Option<u32>>,
    /// By value, for the kernel at hand.
    vars: Vec<Option<Var>>,
    /// By value: the variable and the literal of which it is the sum.
    sums: Vec<Option<(Var, u32)>>,
}

impl<'a> Translator<'a> {
    pub fn new(shader: &'a Shader, survey: &'a Survey, routine: &'a Routine) -> Self {
        let mut literals = vec![None; shader.types.len()];
        for &(value, expr) in &shader.prologue {
            if let Expr::Const(word) = expr {
                literals[value.0 as usize] = Some(word);
            }
        }
        Self {
            shader,
            survey,
            routine,
            vars: vec![None; literals.len()],
            sums: vec![None; literals.len()],
            literals,
        }
    }

    pub fn kernel(&mut self, run: &[Statement], kernel: &Kernel, pool: &mut Pool) -> Listing {
        let mut builder = Builder::new(pool, self.routine.file_len);
        for &(value, operand) in &kernel.sources {
            let is_uniform = self.survey.is_uniform(value);
            let base = match (operand.is_register(), is_uniform) {
                (false, _) => Base::File,
                (true, true) => Base::FirstLane,
                (true, false) => Base::Group,
            };
            self.sums[value.0 as usize] = None;
            self.vars[value.0 as usize] = Some(match self.literals[value.0 as usize] {
                Some(word) => builder.literal(word),
                None => (builder.listing).given(Address::of(base, operand.start(), is_uniform)),
            });
        }
        let (summary, end) = (Summary::of(run), builder.listing.mark());
        let mut flow = Flow {
            values: self,
            active: builder.entering_lanes(),
            builder,
            resume: end,
            exits: Vec::new(),
            words_read: HashMap::new(),
        };
        if run
            .iter()
            .any(|statement| !matches!(statement, Statement::Let(..)))
        {
            flow.skip_if_idle();
        }
        let mut results = kernel.results.iter().peekable();
        for statement in run {
            flow.statement(statement);
            while let Some(&(value, operand)) = results.next_if(|result| flow.has(result.0)) {
                flow.deliver(value, Address::of(Base::Group, operand.start(), false));
            }
        }
        if summary.discards {
            flow.push(Op::StoreSurvivors, None, &[flow.active]);
        }
        flow.bind(end);
        Listing {
            discards: summary.discards,
            ..flow.builder.listing
        }
    }
}

/// Where lanes go when they finish a statement that has blocks.
struct Exit {
    label: Option<Label>,
    end: Mark,
    is_coherent: bool,
    results: Vec<Var>,
    /// Whether the results hold nothing yet that a merge would have to keep.
    is_blank: bool,
    /// The lanes that have got there, unless that is known beforehand.
    arrived: Option<Var>,
}

struct Flow<'t, 'a> {
    values: &'t mut Translator<'a>,
    builder: Builder<'t>,
    active: Var,
    /// Where to go when no lane is active.
    resume: Mark,
    exits: Vec<Exit>,
    /// The rows that have been read on every path to here.
    words_read: HashMap<(Word, Var), Var>,
}

impl Flow<'_, '_> {
    fn push(&mut self, op: Op, result: Option<Var>, sources: &[Var]) {
        self.builder.listing.push(op, result, sources);
    }

    fn has(&self, value: Value) -> bool {
        self.values.vars[value.0 as usize].is_some()
    }

    fn get(&self, value: Value) -> Var {
        self.values.vars[self.values.survey.original(value).0 as usize]
            .expect("a value is defined before it is used")
    }

    fn set(&mut self, value: Value, var: Var) {
        self.values.vars[value.0 as usize] = Some(var);
    }

    /// A variable for a value that is assigned in several places.
    fn mutable(&mut self, value: Value) -> Var {
        let is_uniform = self.values.survey.is_uniform(value);
        self.builder.listing.variable(Class::Words, is_uniform)
    }

    fn assign(&mut self, targets: &[Var], values: &[Value]) {
        for (&target, &value) in targets.iter().zip(values) {
            let source = self.builder.words(self.get(value));
            self.push(Op::Move, Some(target), &[source]);
        }
    }

    /// Writes one of the kernel's results. Its place then serves to spill it, too.
    fn deliver(&mut self, value: Value, home: Address) {
        let mut var = self.builder.words(self.get(value));
        let listing = &mut self.builder.listing;
        let variable = listing.variables[var.index()];
        if variable.is_uniform || variable.home.is_some() {
            let source = std::mem::replace(&mut var, listing.variable(Class::Words, false));
            listing.push(Op::Move, Some(var), &[source]);
        }
        listing.variables[var.index()].home = Some(home);
        listing.push(Op::Flush, None, &[var]);
    }

    fn bind(&mut self, mark: Mark) {
        self.words_read.clear();
        let instructions = &mut self.builder.listing.instructions;
        while instructions
            .pop_if(|last| last.op == Op::Jump(mark))
            .is_some()
        {}
        self.push(Op::Bind(mark), None, &[]);
    }

    fn jump(&mut self, mark: Mark) {
        self.push(Op::Jump(mark), None, &[]);
    }

    fn skip_if_idle(&mut self) {
        self.push(Op::JumpIfNone(self.resume), None, &[self.active]);
    }

    fn array(&self, array: Array) -> (u32, u32) {
        let (values, array) = (&self.values, array.0 as usize);
        (
            values.routine.array_starts[array] as u32,
            values.shader.arrays[array],
        )
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(_, Expr::Input(_)) => {}
            Statement::Let(value, expr) => {
                let var = self.expression(*value, *expr);
                self.set(*value, var);
            }
            Statement::Store {
                array,
                index,
                value,
            } => {
                let (start, len) = self.array(*array);
                let (index, value) = (self.get(*index), self.get(*value));
                self.builder.store(start, len, index, value, self.active);
            }
            Statement::Texture(_) => unreachable!("lookups are left to the executor"),
            Statement::If { results, .. }
            | Statement::Scope { results, .. }
            | Statement::Loop { results, .. } => self.construct(statement, results),
        }
    }

    fn expression(&mut self, value: Value, expr: Expr) -> Var {
        match expr {
            Expr::Const(_) | Expr::Uniform(_) | Expr::Input(_) => {
                unreachable!("these are in the register file")
            }
            Expr::UniformAt { base, len, index } => {
                self.read(Memory::Uniforms { base, len }, index)
            }
            Expr::BlockWord { block, index } => self.read(Memory::Block(block), index),
            Expr::Table { table, index } => self.read(Memory::Table(table), index),
            Expr::Load { array, index } => {
                let (start, len) = self.array(array);
                self.builder.load(start, len, self.get(index)).0
            }
            Expr::Derivative(axis, a) => self.builder.derivative(axis, self.get(a)),
            Expr::Unary(op, a) => self.builder.unary(op, self.get(a)),
            Expr::Binary(op, a, b) => {
                if let (BinaryOp::IAdd, Some(word)) = (op, self.values.literals[b.0 as usize]) {
                    self.values.sums[value.0 as usize] = Some((self.get(a), word));
                }
                self.builder.binary(op, self.get(a), self.get(b))
            }
            Expr::Select(condition, a, b) => {
                (self.builder).select(self.get(condition), self.get(a), self.get(b))
            }
        }
    }

    fn read(&mut self, memory: Memory, index: Value) -> Var {
        let shader = self.values.shader;
        if let Memory::Table(table) = memory
            && let table = &shader.tables[table as usize]
            && (1..=self.builder.isa().lanes()).contains(&table.len())
        {
            return self.builder.look_up(table, self.get(index));
        }
        let sum = self.values.sums[self.values.survey.original(index).0 as usize];
        let (index, addend) = sum.unwrap_or((self.get(index), 0));
        // Neighbouring words must come to differ in their base alone.
        let (whole, addend, base) = match memory {
            Memory::Uniforms { base, .. } => (Memory::Uniforms { base: 0, len: 0 }, addend, base),
            Memory::Block(_) => (memory, 0, addend),
            Memory::Table(_) => (memory, addend, 0),
        };
        let word = Word {
            memory: self.builder.listing.memory(whole) as u32,
            addend,
            last: memory.last_index(shader),
            base,
        };
        if self.builder.about(index).is_uniform {
            return self.builder.read_word(word, index);
        }
        if !self.words_read.contains_key(&(word, index)) {
            for (step, var) in (0..).zip(self.builder.read_rows(word, index)) {
                let base = base.wrapping_add(step);
                self.words_read.insert((Word { base, ..word }, index), var);
            }
        }
        self.words_read[&(word, index)]
    }

    fn construct(&mut self, statement: &Statement, results: &[Value]) {
        let survey = self.values.survey;
        let summary = Summary::of(std::slice::from_ref(statement));
        let (label, is_coherent, counts_lanes) = match statement {
            Statement::If {
                condition,
                then,
                otherwise,
                ..
            } => {
                let loses_lanes = |arm: &Block| Summary::of(&arm.statements).loses_lanes();
                let counts_lanes =
                    summary.loses_lanes() && (loses_lanes(then) || loses_lanes(otherwise));
                (None, survey.is_uniform(*condition), counts_lanes)
            }
            Statement::Scope { label, .. } | Statement::Loop { label, .. } => (
                Some(*label),
                survey.is_coherent(*label),
                summary.loses_lanes(),
            ),
            _ => unreachable!("only these have blocks"),
        };
        let exit = Exit {
            label,
            end: self.builder.listing.mark(),
            is_coherent,
            results: results.iter().map(|&value| self.mutable(value)).collect(),
            is_blank: is_coherent || !(survey.takes_derivatives || summary.loops),
            arrived: counts_lanes.then(|| self.builder.listing.variable(Class::Mask, false)),
        };
        let unset = exit.results.iter().filter(|_| !exit.is_blank);
        for &var in unset.chain(exit.arrived.iter().filter(|_| !is_coherent)) {
            self.push(Op::Zero, Some(var), &[]);
        }
        let (entering, resume) = (self.active, self.resume);
        if !is_coherent {
            self.resume = exit.end;
        }
        self.exits.push(exit);
        let leaving = self.blocks(statement, summary);

        let exit = self.exits.pop().expect("it was just pushed");
        self.bind(exit.end);
        for (&value, &var) in results.iter().zip(&exit.results) {
            self.set(value, var);
        }
        (self.active, self.resume) = (exit.arrived.or(leaving).unwrap_or(entering), resume);
        if !is_coherent && summary.loses_lanes() {
            self.skip_if_idle();
        }
    }

    /// Returns the lanes that finish an `If` of which one arm never does.
    fn blocks(&mut self, statement: &Statement, summary: Summary) -> Option<Var> {
        let exit = self.exits.len() - 1;
        match statement {
            Statement::If {
                condition,
                then,
                otherwise,
                ..
            } => {
                let condition = self.builder.mask(self.get(*condition));
                if !self.exits[exit].is_coherent {
                    return self.masked_arms(condition, [then, otherwise], exit);
                }
                let (second, entering) = (self.builder.listing.mark(), self.active);
                self.push(Op::JumpIfNone(second), None, &[condition]);
                self.block(then, exit);
                self.bind(second);
                self.active = entering;
                self.block(otherwise, exit);
            }
            Statement::Scope { body, .. } => self.block(body, exit),
            Statement::Loop {
                parameters,
                initial,
                body,
                ..
            } => {
                let carries_lanes = !self.exits[exit].is_coherent || summary.loses_lanes();
                self.repeat(parameters, initial, body, carries_lanes, summary.statements);
            }
            _ => unreachable!("only these have blocks"),
        }
        None
    }

    fn masked_arms(&mut self, condition: Var, arms: [&Block; 2], exit: usize) -> Option<Var> {
        let lanes = [
            self.builder.binary(BinaryOp::And, self.active, condition),
            self.builder.without(self.active, condition),
        ];
        for (arm, lanes) in arms.into_iter().zip(lanes) {
            (self.active, self.resume) = (lanes, self.builder.listing.mark());
            let summary = Summary::of(&arm.statements);
            if summary.loops || summary.statements > UNTESTED_STATEMENTS {
                self.skip_if_idle();
            }
            self.block(arm, exit);
            self.bind(self.resume);
        }
        match arms.map(|arm| matches!(arm.end, End::Yield(_))) {
            [true, true] => None,
            [true, false] => Some(lanes[0]),
            [false, true] => Some(lanes[1]),
            [false, false] => {
                let none = self.builder.listing.variable(Class::Mask, false);
                self.push(Op::Zero, Some(none), &[]);
                Some(none)
            }
        }
    }

    fn block(&mut self, block: &Block, exit: usize) {
        for statement in &block.statements {
            self.statement(statement);
        }
        match &block.end {
            End::Yield(values) => self.leave(exit, values),
            end => self.escape(end),
        }
    }

    /// Ends a block that does not yield.
    fn escape(&mut self, end: &End) {
        let End::Break(label, values) = end else {
            return self.jump(self.resume);
        };
        let exit = (self.exits.iter()).rposition(|exit| exit.label == Some(*label));
        self.leave(exit.expect("no break leaves a kernel"), values);
    }

    fn leave(&mut self, exit: usize, values: &[Value]) {
        let exit = &mut self.exits[exit];
        let (results, arrived, active) = (exit.results.clone(), exit.arrived, self.active);
        let (end, is_coherent) = (exit.end, exit.is_coherent);
        if std::mem::replace(&mut exit.is_blank, is_coherent) {
            self.assign(&results, values);
        } else {
            for (&result, &value) in results.iter().zip(values) {
                let source = self.builder.words(self.get(value));
                self.push(Op::Blend, Some(result), &[result, source, active]);
            }
        }
        match arrived {
            Some(arrived) if is_coherent => self.push(Op::Move, Some(arrived), &[active]),
            Some(arrived) => {
                let union = super::operations::union(self.builder.listing.isa);
                self.push(union, Some(arrived), &[arrived, active]);
            }
            None => {}
        }
        self.jump(if is_coherent { end } else { self.resume });
    }

    fn repeat(
        &mut self,
        parameters: &[Value],
        initial: &[Value],
        body: &Block,
        carries_lanes: bool,
        statements: usize,
    ) {
        let carried: Vec<_> = parameters
            .iter()
            .map(|&value| self.mutable(value))
            .collect();
        let lanes = carries_lanes.then(|| self.builder.listing.variable(Class::Mask, false));
        let hand_over = |this: &mut Self, values| {
            this.assign(&carried, values);
            if let Some(lanes) = lanes {
                this.push(Op::Move, Some(lanes), &[this.active]);
            }
        };
        hand_over(self, initial);
        let head = self.builder.listing.mark();
        let start = self.builder.listing.instructions.len();
        if let End::Yield(_) = body.end {
            self.push(Op::Head(head), None, &[]);
        }
        // The body works on copies, so that the next pass's values may be handed over in any order.
        for (&parameter, &source) in parameters.iter().zip(&carried) {
            let var = self.mutable(parameter);
            self.push(Op::Take, Some(var), &[source]);
            self.set(parameter, var);
        }
        if let Some(lanes) = lanes {
            self.active = self.builder.listing.variable(Class::Mask, false);
            self.push(Op::Take, Some(self.active), &[lanes]);
        }
        for statement in &body.statements {
            self.statement(statement);
        }
        match &body.end {
            End::Yield(values) => {
                hand_over(self, values);
                let instructions = self
                    .builder
                    .listing
                    .instructions
                    .len()
                    .saturating_sub(start);
                let cost = compiled_cost(statements, instructions);
                self.push(Op::Repeat(head, cost), None, &[]);
            }
            end => self.escape(end),
        }
    }
}
