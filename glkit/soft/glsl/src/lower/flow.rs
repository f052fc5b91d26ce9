//! Builds SSA form from assignments, one structured construct at a time.
//!
//! Each scalar of a variable has a slot that holds its current value. Writes are logged, so closing
//! a block costs only as much as the block changed: its changes are read from the log and undone,
//! and those that differ between the edges into a construct become that construct's results.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Result, fail_link};
use crate::graph::{Action, Block, BlockId, End, Graph, Node, Step};
use crate::headroom::{Headroom, cost};
use crate::ir::{Type, Value};
use crate::limits::MAX_INLINED_SIZE;

/// The operations worth running on every lane to avoid a branch. Lanes in a batch seldom agree on a
/// condition that varies, so both arms would mostly run anyway; a uniform one always skips an arm.
const SPECULATED_IF_VARYING: usize = 16;
const SPECULATED_IF_UNIFORM: usize = 2;

/// The slots that a path changed, with their new values.
type Changes = BTreeMap<usize, Value>;

/// A block that is open, as the target of a break.
#[derive(Clone, Copy)]
pub struct Target(usize);

/// How to undo a block's changes to one slot.
struct Write {
    slot: usize,
    old: Value,
    logged_before: Option<usize>,
}

struct Open {
    block: BlockId,
    log_len: usize,
    /// Later slots are local to the block.
    slot_count: usize,
    varying_operations: usize,
    edges: Vec<Changes>,
}

/// A finished arm of an `if`.
pub struct Arm {
    block: BlockId,
    /// `None` if it never reaches its end.
    changes: Option<Changes>,
    cost: usize,
}

/// An edge that is taken if a condition has this value and no earlier edge was.
struct Choice {
    condition: Value,
    when: bool,
    edge: usize,
}

#[derive(Default)]
pub struct Flow {
    pub graph: Graph,
    /// Set to turn no branch into selects.
    keeps_branches: bool,
    slots: Vec<Value>,
    /// Each open block has a run of this, with at most one entry for a slot.
    log: Vec<Write>,
    /// The position of each slot's latest entry in the log.
    logged_at: Vec<Option<usize>>,
    open: Vec<Open>,
    /// Set once control has left the current block. Nothing more may be opened or added then.
    end: Option<End>,
    work: usize,
    headroom: Headroom,
    /// The values and blocks that the headroom has been told of.
    operations: usize,
    /// The results of earlier reads, and the open block in which each is still visible.
    reads: HashMap<Vec<u32>, (Target, BlockId, Vec<Value>)>,
}

impl Flow {
    pub fn new(keeps_branches: bool, headroom: Headroom) -> Self {
        Self {
            keeps_branches,
            headroom,
            ..Self::default()
        }
    }

    pub fn charge(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.size() > MAX_INLINED_SIZE {
            fail_link!(
                "a shader has more than {MAX_INLINED_SIZE} operations once its calls are inlined"
            );
        }
        let operations = self.graph.time() as usize + self.graph.blocks.len();
        let added = operations.saturating_sub(std::mem::replace(&mut self.operations, operations));
        self.headroom.spend(added, cost::OPERATION)?;
        self.headroom.spend(work, cost::SCALAR)
    }

    pub fn size(&self) -> usize {
        self.work + self.graph.time() as usize
    }

    /// Returns the first of the new slots.
    pub fn add_slots(&mut self, values: &[Value]) -> usize {
        self.slots.extend(values);
        self.logged_at.resize(self.slots.len(), None);
        self.slots.len() - values.len()
    }

    pub fn get(&self, slot: usize) -> Value {
        self.slots[slot]
    }

    pub fn set(&mut self, slot: usize, value: Value) {
        let old = std::mem::replace(&mut self.slots[slot], value);
        if old != value {
            self.record(slot, old);
        }
    }

    fn record(&mut self, slot: usize, old: Value) {
        if self
            .open
            .last()
            .is_some_and(|open| slot < open.slot_count && self.logged_at[slot] < Some(open.log_len))
        {
            let logged_before = self.logged_at[slot].replace(self.log.len());
            self.log.push(Write {
                slot,
                old,
                logged_before,
            });
        }
    }

    pub fn has_left(&self) -> bool {
        self.end.is_some()
    }

    fn depth(&self) -> u32 {
        self.open.len() as u32
    }

    fn current(&self) -> BlockId {
        self.open[self.open.len() - 1].block
    }

    /// A value about which nothing is known.
    pub fn unknown(&mut self, ty: Type) -> Value {
        self.graph.define(Node::Pinned, ty, self.depth())
    }

    /// Gives each of these slots a new, unknown value.
    pub fn forget(&mut self, slots: &[usize]) {
        for &slot in slots {
            let unknown = self.unknown(self.graph.ty(self.get(slot)));
            self.set(slot, unknown);
        }
    }

    /// Adds a step. `make` defines its results, and nothing else.
    pub fn push(&mut self, make: impl FnOnce(&mut Self) -> Action) {
        let (time, block) = (self.graph.time(), self.current());
        let action = make(self);
        if !self.has_left() {
            self.graph.blocks[block.0].steps.push(Step { time, action });
        }
    }

    /// Adds a step that depends only on what `key` spells out, unless an equal one is visible.
    pub fn read_once(
        &mut self,
        key: Vec<u32>,
        types: &[Type],
        make: impl FnOnce(&[Value]) -> Action,
    ) -> Vec<Value> {
        if let Some((target, block, results)) = self.reads.get(&key)
            && self
                .open
                .get(target.0)
                .is_some_and(|open| open.block == *block)
        {
            return results.clone();
        }
        let mut results = Vec::new();
        self.push(|flow| {
            results.extend(types.iter().map(|&ty| flow.unknown(ty)));
            make(&results)
        });
        self.reads.insert(
            key,
            (Target(self.open.len() - 1), self.current(), results.clone()),
        );
        results
    }

    pub fn open(&mut self) -> Target {
        self.open.push(Open {
            block: BlockId(self.graph.blocks.len()),
            log_len: self.log.len(),
            slot_count: self.slots.len(),
            varying_operations: self.graph.varying_operations,
            edges: Vec::new(),
        });
        self.graph.blocks.push(Block::default());
        Target(self.open.len() - 1)
    }

    fn pop(&mut self) -> Open {
        self.open.pop().expect("every close follows an open")
    }

    fn changes_in(&mut self, target: Target) -> Changes {
        let Open {
            log_len,
            slot_count,
            ..
        } = self.open[target.0];
        self.work += self.log.len() - log_len;
        self.log[log_len..]
            .iter()
            .filter(|write| write.slot < slot_count)
            .map(|write| (write.slot, self.slots[write.slot]))
            .collect()
    }

    fn take_writes(&mut self, open: &Open) -> Vec<Write> {
        let writes = self.log.split_off(open.log_len);
        writes
            .iter()
            .for_each(|write| self.logged_at[write.slot] = write.logged_before);
        writes
    }

    fn undo(&mut self, open: &Open) {
        for write in self.take_writes(open) {
            self.slots[write.slot] = write.old;
        }
    }

    /// Closes a block that nothing breaks to, by making its steps and its writes its parent's.
    fn flatten(&mut self) {
        let open = self.pop();
        self.take_writes(&open)
            .into_iter()
            .for_each(|write| self.record(write.slot, write.old));
        let (steps, parent) = (
            std::mem::take(&mut self.graph.blocks[open.block.0].steps),
            self.current(),
        );
        self.graph.blocks[parent.0].steps.extend(steps);
    }

    /// Records the present state as an edge into a construct's results, and gives its number.
    fn add_edge(&mut self, target: Target) -> usize {
        let changes = self.changes_in(target);
        self.open[target.0].edges.push(changes);
        self.open[target.0].edges.len() - 1
    }

    pub fn break_to(&mut self, target: Target) {
        if !self.has_left() {
            self.end = Some(End::Break {
                target: self.open[target.0].block,
                edge: self.add_edge(target),
            });
        }
    }

    pub fn discard(&mut self) {
        self.end.get_or_insert(End::Discard);
    }

    /// Closes a block that was only a trial, and forgets all it did.
    pub fn abandon(&mut self) {
        let open = self.pop();
        self.undo(&open);
        self.end = None;
    }

    pub fn close_root(&mut self) -> BlockId {
        let root = self.pop().block;
        self.graph.blocks[root.0].end = self.end.unwrap_or(End::Yield { edge: 0 });
        root
    }

    pub fn close_arm(&mut self) -> Arm {
        let changes = (!self.has_left()).then(|| self.changes_in(Target(self.open.len() - 1)));
        let open = self.pop();
        self.undo(&open);
        self.graph.blocks[open.block.0].end = self.end.take().unwrap_or_default();
        Arm {
            block: open.block,
            changes,
            cost: self.graph.varying_operations - open.varying_operations,
        }
    }

    pub fn join_arms(&mut self, condition: Value, arms: [Arm; 2]) -> Result<()> {
        let (blocks, cost) = ([arms[0].block, arms[1].block], arms[0].cost + arms[1].cost);
        let mut edges = Vec::new();
        for arm in arms {
            if let Some(changes) = arm.changes {
                self.graph.blocks[arm.block.0].end = End::Yield { edge: edges.len() };
                edges.push(changes);
            }
        }
        let choices = [Choice {
            condition,
            when: true,
            edge: 0,
        }];
        if edges.len() == 2
            && blocks.iter().all(|&block| self.is_pure(block))
            && self.is_cheap(cost, &choices)
        {
            return self.select(&choices, &edges);
        }
        self.merge(blocks[0], &edges, |results| Action::If {
            condition,
            arms: blocks,
            results,
        })
    }

    pub fn close_scope(&mut self) -> Result<()> {
        let target = Target(self.open.len() - 1);
        let body = self.current();
        if matches!(self.end, Some(End::Break { target, .. }) if target == body) {
            self.open[target.0].edges.pop();
            self.end = None;
        }
        if self.open[target.0].edges.is_empty() {
            self.flatten();
            return Ok(());
        }
        self.graph.blocks[body.0].end = self.end.take().unwrap_or_else(|| End::Yield {
            edge: self.add_edge(target),
        });
        let open = self.pop();
        self.undo(&open);
        let cost = self.graph.varying_operations - open.varying_operations;
        match self
            .as_choices(body)
            .filter(|choices| self.is_cheap(cost, choices))
        {
            Some(choices) => self.select(&choices, &open.edges),
            None => self.merge(body, &open.edges, |results| Action::Scope { body, results }),
        }
    }

    /// Makes these slots the parameters of the loop just opened. Gives slot, parameter, first value.
    pub fn add_parameters(&mut self, slots: Vec<usize>) -> Vec<(usize, Value, Value)> {
        let add = |slot| {
            let initial = self.get(slot);
            let parameter = self.unknown(self.graph.ty(initial));
            self.set(slot, parameter);
            (slot, parameter, initial)
        };
        slots.into_iter().map(add).collect()
    }

    pub fn close_loop(&mut self, carried: &[(usize, Value, Value)]) -> Result<()> {
        let body = self.current();
        let mut parameters = Vec::new();
        for &(slot, parameter, initial) in carried {
            let next = self.graph.resolve(self.get(slot));
            if self.has_left() || next == parameter || next == initial {
                self.graph.redefine(parameter, Node::Alias(initial));
            } else {
                self.graph.redefine(
                    parameter,
                    Node::Parameter {
                        body,
                        initial,
                        next,
                    },
                );
                parameters.push(parameter);
            }
        }
        // A body that never reaches its end runs once.
        if self.has_left() {
            return self.close_scope();
        }
        self.graph.blocks[body.0].end = End::Yield { edge: 0 };
        let open = self.pop();
        self.undo(&open);
        self.merge(body, &open.edges, |results| Action::Loop {
            body,
            parameters,
            results,
        })
    }

    fn is_pure(&self, block: BlockId) -> bool {
        self.graph.blocks[block.0].steps.is_empty()
    }

    fn is_cheap(&self, cost: usize, choices: &[Choice]) -> bool {
        let is_uniform = choices
            .iter()
            .all(|choice| self.graph.is_uniform(choice.condition));
        let most = if is_uniform {
            SPECULATED_IF_UNIFORM
        } else {
            SPECULATED_IF_VARYING
        };
        cost <= most && !self.keeps_branches
    }

    /// Describes a scope that does nothing but decide where to leave itself.
    fn as_choices(&self, body: BlockId) -> Option<Vec<Choice>> {
        let stays_inside = |block: BlockId| match self.graph.blocks[block.0].end {
            End::Break { target, .. } => target == body,
            End::Yield { .. } => true,
            End::Unreachable => block == body,
            End::Discard => false,
        };
        let as_choice = |step: &Step| match &step.action {
            Action::If {
                condition,
                arms,
                results,
            } if results.is_empty()
                && arms
                    .iter()
                    .all(|&arm| self.is_pure(arm) && stays_inside(arm)) =>
            {
                arms.iter().zip([true, false]).find_map(|(arm, when)| {
                    match self.graph.blocks[arm.0].end {
                        End::Break { edge, .. } => Some(Choice {
                            condition: *condition,
                            when,
                            edge,
                        }),
                        _ => None,
                    }
                })
            }
            _ => None,
        };
        stays_inside(body).then(|| {
            self.graph.blocks[body.0]
                .steps
                .iter()
                .map(as_choice)
                .collect()
        })?
    }

    /// Each slot that some edge changed, with its value on every edge.
    fn sources(&mut self, edges: &[Changes]) -> Result<Vec<(usize, Vec<Value>)>> {
        let mut slots: Vec<_> = edges.iter().flat_map(Changes::keys).copied().collect();
        slots.sort_unstable();
        slots.dedup();
        self.charge(slots.len() * edges.len())?;
        let on_edge = |slot, edge: &Changes| {
            self.graph
                .resolve(edge.get(&slot).copied().unwrap_or(self.slots[slot]))
        };
        Ok(slots
            .into_iter()
            .map(|slot| (slot, edges.iter().map(|edge| on_edge(slot, edge)).collect()))
            .collect())
    }

    /// Joins edges without a construct. The last edge is taken if no choice is.
    fn select(&mut self, choices: &[Choice], edges: &[Changes]) -> Result<()> {
        for (slot, sources) in self.sources(edges)? {
            let value = choices
                .iter()
                .rev()
                .fold(sources[edges.len() - 1], |rest, choice| match choice.when {
                    true => self
                        .graph
                        .select(choice.condition, sources[choice.edge], rest),
                    false => self
                        .graph
                        .select(choice.condition, rest, sources[choice.edge]),
                });
            self.set(slot, value);
        }
        Ok(())
    }

    fn merge(
        &mut self,
        head: BlockId,
        edges: &[Changes],
        action: impl FnOnce(Vec<Value>) -> Action,
    ) -> Result<()> {
        let changed = self.sources(edges)?;
        self.push(|flow| {
            let (mut results, mut known) = (Vec::new(), HashMap::new());
            for (slot, sources) in changed {
                let first = sources[0];
                if sources.iter().all(|&source| source == first)
                    && flow.graph.depth(first) <= flow.depth()
                {
                    flow.set(slot, first);
                    continue;
                }
                let result = *known.entry(sources).or_insert_with_key(|sources| {
                    let result = flow.graph.define(
                        Node::Merge(head, sources.clone()),
                        flow.graph.ty(first),
                        flow.depth(),
                    );
                    results.push(result);
                    result
                });
                flow.set(slot, result);
            }
            action(results)
        });
        if edges.is_empty() {
            self.end = Some(End::Unreachable);
        }
        Ok(())
    }
}
