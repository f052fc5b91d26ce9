//! What the batch executor and the JIT must agree on about a shader.
//!
//! A value is *uniform* if all the lanes that compute it together get the same word, as with a loop's
//! counter. A statement is *coherent* if all the lanes that reach its end do so at once and by the same
//! edge, so that its results need no mask. Inactive lanes show in derivatives, so both ways of running
//! a shader mask exactly the same copies.

use std::collections::HashMap;

use glkit_glsl::ir::{Block, End, Expr, Label, Shader, Statement, UnaryOp, Value};

pub(crate) struct Survey {
    /// By value: the earlier one of which it is merely another name, or itself.
    originals: Vec<Value>,
    /// By node. The values come first, then the scopes and loops.
    diverges: Vec<bool>,
    labels: HashMap<Label, usize>,
    /// Whether an invocation looks at the others of its quad.
    pub takes_derivatives: bool,
}

impl Survey {
    pub fn new(shader: &Shader) -> Self {
        let values = shader.types.len();
        let mut walk = Walk {
            survey: Self {
                originals: (0..values as u32).map(Value).collect(),
                diverges: Vec::new(),
                labels: HashMap::new(),
                takes_derivatives: false,
            },
            inputs: HashMap::new(),
            seeds: Vec::new(),
            last_edges: vec![None; values],
            edges: Vec::new(),
            enclosing: Vec::new(),
        };
        walk.block(&shader.body, &[]);
        walk.spread()
    }

    pub fn original(&self, value: Value) -> Value {
        self.originals[value.0 as usize]
    }

    /// Also whether an `If` with this condition is coherent.
    pub fn is_uniform(&self, value: Value) -> bool {
        !self.diverges[value.0 as usize]
    }

    pub fn is_coherent(&self, label: Label) -> bool {
        !self.diverges[self.labels[&label]]
    }
}

/// Builds the graph along which divergence spreads.
struct Walk<'a> {
    survey: Survey,
    inputs: HashMap<glkit_glsl::ir::Input, Value>,
    seeds: Vec<usize>,
    /// By node: the head of its list in `edges`.
    last_edges: Vec<Option<u32>>,
    /// Where each leads, and the one before it from the same node.
    edges: Vec<(usize, Option<u32>)>,
    /// The node and the results of each statement that the walk is inside. An `If`'s is its condition.
    enclosing: Vec<(usize, &'a [Value])>,
}

impl<'a> Walk<'a> {
    fn connect(&mut self, from: usize, to: usize) {
        let before = self.last_edges[from].replace(self.edges.len() as u32);
        self.edges.push((to, before));
    }

    fn assign(&mut self, targets: &[Value], sources: &[Value]) {
        for (target, source) in targets.iter().zip(sources) {
            self.connect(source.0 as usize, target.0 as usize);
        }
    }

    fn block(&mut self, block: &'a Block, yields_to: &[Value]) {
        for statement in &block.statements {
            self.statement(statement);
        }
        match &block.end {
            End::Yield(values) => self.assign(yields_to, values),
            End::Break(label, values) => {
                let target = self.survey.labels[label];
                for depth in (0..self.enclosing.len()).rev() {
                    let (node, results) = self.enclosing[depth];
                    if node == target {
                        return self.assign(results, values);
                    }
                    self.connect(node, target);
                }
            }
            End::Discard | End::Unreachable => {}
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Let(value, expr) => self.expression(*value, *expr),
            Statement::Store { .. } => {}
            Statement::Texture(read) => {
                let is_implicit = matches!(read.mode, glkit_glsl::ir::ReadMode::Implicit(_));
                self.survey.takes_derivatives |= is_implicit;
                let results = read.results.iter().flatten();
                self.seeds.extend(results.map(|value| value.0 as usize));
            }
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => self.nested(condition.0 as usize, &[then, otherwise], results, results),
            Statement::Scope {
                label,
                body,
                results,
            } => {
                let node = self.add_label(*label);
                self.nested(node, &[body], results, results);
            }
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => {
                self.assign(parameters, initial);
                let node = self.add_label(*label);
                self.nested(node, &[body], parameters, results);
            }
        }
    }

    fn add_label(&mut self, label: Label) -> usize {
        self.survey.labels.insert(label, self.last_edges.len());
        self.last_edges.push(None);
        self.last_edges.len() - 1
    }

    fn nested(
        &mut self,
        node: usize,
        blocks: &[&'a Block],
        yields_to: &[Value],
        results: &'a [Value],
    ) {
        for result in results {
            self.connect(node, result.0 as usize);
        }
        self.enclosing.push((node, results));
        for block in blocks {
            self.block(block, yields_to);
        }
        self.enclosing.pop();
    }

    fn expression(&mut self, value: Value, expr: Expr) {
        let node = value.0 as usize;
        match expr {
            Expr::Input(input) => {
                self.survey.originals[node] = *self.inputs.entry(input).or_insert(value);
            }
            Expr::Unary(UnaryOp::Bitcast, a) => {
                self.survey.originals[node] = self.survey.original(a);
            }
            Expr::Derivative(..) => self.survey.takes_derivatives = true,
            _ => {}
        }
        match expr {
            Expr::Input(_) | Expr::Load { .. } | Expr::Derivative(..) => self.seeds.push(node),
            _ => expr.for_each_operand(|operand| self.connect(operand.0 as usize, node)),
        }
    }

    fn spread(mut self) -> Survey {
        let mut diverges = vec![false; self.last_edges.len()];
        while let Some(node) = self.seeds.pop() {
            diverges[node] = true;
            let mut next = self.last_edges[node].take();
            while let Some(edge) = next {
                let (to, before) = self.edges[edge as usize];
                self.seeds.push(to);
                next = before;
            }
        }
        Survey {
            diverges,
            ..self.survey
        }
    }
}

/// What some statements do, at any depth.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    pub statements: usize,
    pub loops: bool,
    pub discards: bool,
    /// Whether a break leads to a statement that encloses them.
    pub breaks_out: bool,
    /// Whether they hold what the JIT leaves to the batch executor.
    pub needs_executor: bool,
}

impl Summary {
    pub fn of(statements: &[Statement]) -> Self {
        let mut summary = Self::default();
        summary.add(statements, &mut Vec::new());
        summary
    }

    /// Whether some lanes may never reach the end.
    pub fn loses_lanes(self) -> bool {
        self.discards || self.breaks_out
    }

    fn add(&mut self, statements: &[Statement], labels: &mut Vec<Label>) {
        self.statements += statements.len();
        for statement in statements {
            match statement {
                Statement::Texture(_)
                | Statement::Let(_, Expr::Unary(UnaryOp::FloatToHalf | UnaryOp::HalfToFloat, _)) => {
                    self.needs_executor = true;
                }
                Statement::Let(..) | Statement::Store { .. } => {}
                Statement::If {
                    then, otherwise, ..
                } => {
                    self.add_block(then, labels);
                    self.add_block(otherwise, labels);
                }
                Statement::Scope { label, body, .. } | Statement::Loop { label, body, .. } => {
                    self.loops |= matches!(statement, Statement::Loop { .. });
                    labels.push(*label);
                    self.add_block(body, labels);
                    labels.pop();
                }
            }
        }
    }

    fn add_block(&mut self, block: &Block, labels: &mut Vec<Label>) {
        self.add(&block.statements, labels);
        match &block.end {
            End::Break(label, _) => self.breaks_out |= !labels.contains(label),
            End::Discard => self.discards = true,
            End::Yield(_) | End::Unreachable => {}
        }
    }
}
