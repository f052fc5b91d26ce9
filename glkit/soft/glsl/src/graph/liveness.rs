//! Finds what a shader's outputs depend on, and the block in which each such value is needed.
//!
//! Marking starts from the outputs and the discards, so results and loop parameters that feed only
//! each other stay dead, as do whole constructs with no effect.

use super::{Action, BlockId, End, Graph, Node};
use crate::ir::{Expr, Value};

/// Where a block stands in the finished tree.
#[derive(Clone, Default)]
pub struct Site<'g> {
    /// The enclosing block and its step; `None` for the root.
    pub owner: Option<(BlockId, &'g Action)>,
    pub depth: u32,
    pub loop_depth: u32,
    pub is_live: bool,
    /// For the head of a construct, the blocks that give its results, by edge number.
    edges: Vec<Option<BlockId>>,
}

pub struct Liveness<'g> {
    graph: &'g Graph,
    pub sites: Vec<Site<'g>>,
    pub is_live: Vec<bool>,
    pub is_array_live: Vec<bool>,
    /// The block and step that define each value that is not pure.
    pub definitions: Vec<Option<(BlockId, &'g Action)>>,
    /// The innermost block that encloses all the uses of each value by steps and edges.
    pub needed_in: Vec<Option<BlockId>>,
    stores: Vec<Vec<(BlockId, Value, Value)>>,
    pending_values: Vec<Value>,
    pending_blocks: Vec<BlockId>,
}

impl<'g> Liveness<'g> {
    pub fn new(graph: &'g Graph, root: BlockId, outputs: &[Value]) -> Self {
        let values = graph.entries.len();
        let mut liveness = Self {
            graph,
            sites: vec![Site::default(); graph.blocks.len()],
            is_live: vec![false; values],
            is_array_live: vec![false; graph.arrays.len()],
            definitions: vec![None; values],
            needed_in: vec![None; values],
            stores: vec![Vec::new(); graph.arrays.len()],
            pending_values: Vec::new(),
            pending_blocks: vec![root],
        };
        liveness.survey(root);
        outputs.iter().for_each(|&value| liveness.need(value, root));
        loop {
            if let Some(value) = liveness.pending_values.pop() {
                liveness.mark_value(value);
            } else if let Some(block) = liveness.pending_blocks.pop() {
                liveness.mark_block(block);
            } else {
                return liveness;
            }
        }
    }

    pub fn parent(&self, block: BlockId) -> BlockId {
        self.sites[block.0]
            .owner
            .map_or(block, |(parent, _)| parent)
    }

    fn survey(&mut self, block: BlockId) {
        let contents = &self.graph.blocks[block.0];
        for action in contents.steps.iter().map(|step| &step.action) {
            match action {
                Action::Let(value, _) => self.record(&[*value], block, action),
                Action::Store {
                    array,
                    index,
                    value,
                } => self.stores[array.0 as usize].push((block, *index, *value)),
                Action::Texture(read) => read
                    .results
                    .iter()
                    .for_each(|result| self.record(result.as_slice(), block, action)),
                Action::If { arms, results, .. } => {
                    self.record(results, block, action);
                    arms.iter()
                        .for_each(|&arm| self.descend(arm, block, action));
                }
                Action::Scope { body, results } => {
                    self.record(results, block, action);
                    self.descend(*body, block, action);
                }
                Action::Loop {
                    body,
                    parameters,
                    results,
                } => {
                    self.record(results, block, action);
                    self.record(parameters, *body, action);
                    self.descend(*body, block, action);
                    // Nothing follows such a loop, so its block could not end without it.
                    if self.sites[body.0].edges.is_empty() {
                        self.pending_blocks.push(*body);
                    }
                }
            }
        }
        match (contents.end, self.sites[block.0].owner) {
            (End::Break { target, edge }, _) => self.record_edge(target, edge, block),
            (
                End::Yield { edge },
                Some((
                    _,
                    Action::If {
                        arms: [head, _], ..
                    }
                    | Action::Scope { body: head, .. },
                )),
            ) => {
                self.record_edge(*head, edge, block);
            }
            (End::Discard, _) => self.pending_blocks.push(block),
            _ => {}
        }
    }

    fn descend(&mut self, child: BlockId, parent: BlockId, action: &'g Action) {
        let Site {
            depth, loop_depth, ..
        } = self.sites[parent.0];
        let site = &mut self.sites[child.0];
        site.owner = Some((parent, action));
        site.depth = depth + 1;
        site.loop_depth = loop_depth + u32::from(matches!(action, Action::Loop { .. }));
        self.survey(child);
    }

    fn record(&mut self, values: &[Value], block: BlockId, action: &'g Action) {
        values
            .iter()
            .for_each(|value| self.definitions[value.0 as usize] = Some((block, action)));
    }

    fn record_edge(&mut self, head: BlockId, edge: usize, from: BlockId) {
        let edges = &mut self.sites[head.0].edges;
        edges.resize(edges.len().max(edge + 1), None);
        edges[edge] = Some(from);
    }

    /// Widens the block in which a value is needed so that it encloses `block`.
    pub fn widen(&mut self, value: Value, mut block: BlockId) {
        let index = self.graph.resolve(value).0 as usize;
        let mut other = self.needed_in[index].unwrap_or(block);
        while other != block {
            if self.sites[other.0].depth > self.sites[block.0].depth {
                other = self.parent(other);
            } else {
                block = self.parent(block);
            }
        }
        self.needed_in[index] = Some(block);
    }

    fn need(&mut self, value: Value, block: BlockId) {
        self.widen(value, block);
        self.pending_values.push(value);
    }

    fn mark_value(&mut self, value: Value) {
        let index = value.0 as usize;
        if std::mem::replace(&mut self.is_live[index], true) {
            return;
        }
        match &self.graph.entry(value).node {
            Node::Pure(expr) => expr.for_each_operand(|operand| self.pending_values.push(operand)),
            Node::Alias(other) => self.pending_values.push(*other),
            Node::Merge(head, sources) => {
                self.pending_blocks.push(*head);
                for (edge, &source) in sources.iter().enumerate() {
                    if let Some(&Some(from)) = self.sites[head.0].edges.get(edge) {
                        self.need(source, from);
                    }
                }
            }
            &Node::Parameter {
                body,
                initial,
                next,
            } => {
                self.pending_blocks.push(body);
                self.need(initial, self.parent(body));
                self.need(next, body);
            }
            Node::Pinned => {
                let (block, action) =
                    self.definitions[index].expect("a live value is defined by a step");
                self.mark_step(block, action);
            }
        }
    }

    fn mark_step(&mut self, block: BlockId, action: &Action) {
        self.pending_blocks.push(block);
        match action {
            Action::Let(_, expr) => expr.for_each_operand(|operand| self.need(operand, block)),
            Action::Texture(read) => read.for_each_operand(|operand| self.need(operand, block)),
            _ => {}
        }
        if let Action::Let(_, Expr::Load { array, .. }) = action {
            self.is_array_live[array.0 as usize] = true;
            for (block, index, value) in std::mem::take(&mut self.stores[array.0 as usize]) {
                self.pending_blocks.push(block);
                self.need(index, block);
                self.need(value, block);
            }
        }
    }

    /// A live block keeps alive its construct, and with that every break out of the construct.
    fn mark_block(&mut self, block: BlockId) {
        let site = &mut self.sites[block.0];
        if std::mem::replace(&mut site.is_live, true) {
            return;
        }
        self.pending_blocks.extend(site.edges.iter().flatten());
        if let Some((parent, action)) = site.owner {
            self.pending_blocks.push(parent);
            if let Action::If {
                condition, arms, ..
            } = action
            {
                self.pending_blocks.extend(arms);
                self.need(*condition, parent);
            }
        }
    }
}
