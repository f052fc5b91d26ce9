//! Turns a graph into IR by giving each live pure value a place.
//!
//! A uniform value goes in the prologue. Any other goes in the innermost block that encloses its
//! uses, so that a branch not taken costs nothing, and then out of every loop that it does not
//! depend on. Within a block, values keep the source's order, which keeps few alive at once.

use super::liveness::Liveness;
use super::{Action, BlockId, End, Graph, Node};
use crate::ir::{self, Array, Expr, Label, Output, Statement, Value};

impl Graph {
    pub fn schedule(&self, root: BlockId, outputs: &[(Output, Value)]) -> ir::Shader {
        let results: Vec<_> = outputs.iter().map(|output| output.1).collect();
        let mut tables = vec![&[][..]; self.tables.len()];
        self.tables
            .iter()
            .for_each(|(words, &index)| tables[index as usize] = words);
        let mut scheduler = Scheduler {
            graph: self,
            liveness: Liveness::new(self, root, &results),
            placed: vec![Vec::new(); self.blocks.len()],
            renumbered: vec![None; self.entries.len()],
            array_numbers: vec![None; self.arrays.len()],
            table_numbers: vec![None; tables.len()],
            tables,
            results,
            shader: ir::Shader {
                outputs: outputs.iter().map(|output| output.0).collect(),
                ..Default::default()
            },
        };
        let homes = scheduler.hoist_uniforms(root);
        scheduler.place(&homes);
        scheduler.shader.body = scheduler.block(root);
        scheduler.shader
    }
}

struct Scheduler<'g> {
    graph: &'g Graph,
    liveness: Liveness<'g>,
    /// The pure values of each block, last first.
    placed: Vec<Vec<(Value, Expr)>>,
    renumbered: Vec<Option<Value>>,
    array_numbers: Vec<Option<Array>>,
    table_numbers: Vec<Option<u32>>,
    tables: Vec<&'g [u32]>,
    results: Vec<Value>,
    shader: ir::Shader,
}

impl Scheduler<'_> {
    /// Fills the prologue. Returns, for each other live value, the outermost block it could go in.
    fn hoist_uniforms(&mut self, root: BlockId) -> Vec<Option<BlockId>> {
        let mut homes: Vec<Option<BlockId>> = vec![None; self.graph.entries.len()];
        for (index, entry) in self.graph.entries.iter().enumerate() {
            if !self.liveness.is_live[index] {
                continue;
            }
            homes[index] = match entry.node {
                Node::Pure(Expr::Input(_)) => Some(root),
                Node::Pure(expr) => {
                    let depth = |home: Option<BlockId>| {
                        home.map(|block| self.liveness.sites[block.0].depth)
                    };
                    let mut home = None;
                    expr.for_each_operand(|operand| {
                        let other = homes[operand.0 as usize];
                        if depth(other) > depth(home) {
                            home = other;
                        }
                    });
                    if home.is_none() {
                        let definition = self.definition(Value(index as u32), expr);
                        self.shader.prologue.push(definition);
                    }
                    home
                }
                Node::Alias(other) => homes[other.0 as usize],
                _ => self.liveness.definitions[index].map(|(block, _)| block),
            };
        }
        homes
    }

    fn place(&mut self, homes: &[Option<BlockId>]) {
        for (index, entry) in self.graph.entries.iter().enumerate().rev() {
            let (&Node::Pure(expr), Some(home), Some(mut block)) =
                (&entry.node, homes[index], self.liveness.needed_in[index])
            else {
                continue;
            };
            let sites = &self.liveness.sites;
            while sites[block.0].loop_depth > sites[home.0].loop_depth {
                block = self.liveness.parent(block);
            }
            self.placed[block.0].push((Value(index as u32), expr));
            expr.for_each_operand(|operand| self.liveness.widen(operand, block));
        }
    }

    fn is_live(&self, value: Value) -> bool {
        self.liveness.is_live[value.0 as usize]
    }

    /// The IR's number for a value.
    fn value(&mut self, value: Value) -> Value {
        let value = self.graph.resolve(value);
        *self.renumbered[value.0 as usize].get_or_insert_with(|| {
            self.shader.types.push(self.graph.ty(value));
            Value(self.shader.types.len() as u32 - 1)
        })
    }

    fn array(&mut self, array: Array) -> Array {
        *self.array_numbers[array.0 as usize].get_or_insert_with(|| {
            self.shader.arrays.push(self.graph.arrays[array.0 as usize]);
            Array(self.shader.arrays.len() as u32 - 1)
        })
    }

    fn definition(&mut self, value: Value, expr: Expr) -> (Value, Expr) {
        let mut expr = expr.map_operands(|operand| self.value(operand));
        match &mut expr {
            Expr::Load { array, .. } => *array = self.array(*array),
            Expr::Table { table, .. } => {
                *table = *self.table_numbers[*table as usize].get_or_insert_with(|| {
                    self.shader
                        .tables
                        .push(self.tables[*table as usize].to_vec());
                    self.shader.tables.len() as u32 - 1
                });
            }
            _ => {}
        }
        (self.value(value), expr)
    }

    /// Renumbers what `pick` gives for each live one of `values`.
    fn live(
        &mut self,
        values: &[Value],
        pick: impl Fn(Value, &Node) -> Option<Value>,
    ) -> Vec<Value> {
        let graph = self.graph;
        let live = values.iter().filter(|&&value| self.is_live(value));
        let picked: Vec<_> = live
            .filter_map(|&value| pick(value, &graph.entry(value).node))
            .collect();
        picked.into_iter().map(|value| self.value(value)).collect()
    }

    fn block(&mut self, block: BlockId) -> ir::Block {
        let contents = &self.graph.blocks[block.0];
        let mut statements = Vec::new();
        for step in &contents.steps {
            self.pure_values(block, step.time, &mut statements);
            statements.extend(self.statement(&step.action));
        }
        self.pure_values(block, u32::MAX, &mut statements);
        let end = match contents.end {
            End::Yield { edge } => ir::End::Yield(self.yielded(block, edge)),
            End::Break { target, edge } => {
                ir::End::Break(label(target), self.edge_values(target, edge))
            }
            End::Discard => ir::End::Discard,
            End::Unreachable => ir::End::Unreachable,
        };
        ir::Block { statements, end }
    }

    fn pure_values(&mut self, block: BlockId, before: u32, statements: &mut Vec<Statement>) {
        while let Some((value, expr)) = self.placed[block.0].pop_if(|(value, _)| value.0 < before) {
            let (value, expr) = self.definition(value, expr);
            statements.push(Statement::Let(value, expr));
        }
    }

    fn yielded(&mut self, block: BlockId, edge: usize) -> Vec<Value> {
        match self.liveness.sites[block.0].owner {
            None => self
                .results
                .clone()
                .into_iter()
                .map(|value| self.value(value))
                .collect(),
            Some((_, Action::Loop { parameters, .. })) => {
                self.live(parameters, |_, node| match node {
                    Node::Parameter { next, .. } => Some(*next),
                    _ => None,
                })
            }
            Some(_) => self.edge_values(block, edge),
        }
    }

    /// What one edge gives to the results of the construct that owns `block`.
    fn edge_values(&mut self, block: BlockId, edge: usize) -> Vec<Value> {
        let Some((
            _,
            Action::If { results, .. }
            | Action::Scope { results, .. }
            | Action::Loop { results, .. },
        )) = self.liveness.sites[block.0].owner
        else {
            unreachable!("an edge leads to a construct");
        };
        self.live(results, |_, node| match node {
            Node::Merge(_, sources) => Some(sources[edge]),
            _ => None,
        })
    }

    fn statement(&mut self, action: &Action) -> Option<Statement> {
        let itself = |value, _: &Node| Some(value);
        Some(match *action {
            Action::Let(value, expr) if self.is_live(value) => {
                let (value, expr) = self.definition(value, expr);
                Statement::Let(value, expr)
            }
            Action::Store {
                array,
                index,
                value,
            } if self.liveness.is_array_live[array.0 as usize] => Statement::Store {
                array: self.array(array),
                index: self.value(index),
                value: self.value(value),
            },
            Action::Texture(ref read)
                if read
                    .results
                    .iter()
                    .flatten()
                    .any(|&result| self.is_live(result)) =>
            {
                let mut read = read.map_operands(|operand| self.value(operand));
                read.results = read.results.map(|result| {
                    result
                        .filter(|&value| self.is_live(value))
                        .map(|value| self.value(value))
                });
                Statement::Texture(Box::new(read))
            }
            Action::If {
                condition,
                arms,
                ref results,
            } if self.liveness.sites[arms[0].0].is_live => Statement::If {
                condition: self.value(condition),
                then: self.block(arms[0]),
                otherwise: self.block(arms[1]),
                results: self.live(results, itself),
            },
            Action::Scope { body, ref results } if self.liveness.sites[body.0].is_live => {
                Statement::Scope {
                    label: label(body),
                    body: self.block(body),
                    results: self.live(results, itself),
                }
            }
            Action::Loop {
                body,
                ref parameters,
                ref results,
            } if self.liveness.sites[body.0].is_live => Statement::Loop {
                label: label(body),
                parameters: self.live(parameters, itself),
                initial: self.live(parameters, |_, node| match node {
                    Node::Parameter { initial, .. } => Some(*initial),
                    _ => None,
                }),
                body: self.block(body),
                results: self.live(results, itself),
            },
            _ => return None,
        })
    }
}

fn label(head: BlockId) -> Label {
    Label(head.0 as u32)
}
