//! Moves lookups together, so that fewer and longer kernels lie between them.
//!
//! Whatever is alive at a lookup passes through memory, and each kernel costs a call and a loop.

use std::collections::HashSet;

use glkit_glsl::ir::{Block, Expr, Statement, Value};

/// The results of this many lookups fill a quarter of a 32 KB cache.
const MAX_TOGETHER: usize = 4;

pub(super) fn regroup(block: &mut Block) {
    let mut stretch = Stretch::default();
    for mut statement in std::mem::take(&mut block.statements) {
        match &mut statement {
            Statement::Let(..) | Statement::Texture(_) => {
                stretch.add(statement, &mut block.statements);
                continue;
            }
            Statement::Store { .. } => {}
            Statement::If {
                then, otherwise, ..
            } => [then, otherwise].into_iter().for_each(regroup),
            Statement::Scope { body, .. } | Statement::Loop { body, .. } => regroup(body),
        }
        stretch.finish(&mut block.statements);
        block.statements.push(statement);
    }
    stretch.finish(&mut block.statements);
}

/// Statements with no side effect that have yet to be placed.
#[derive(Default)]
struct Stretch {
    values: Vec<(Value, Expr)>,
    /// How many of `values` have already been put off past other lookups. They wait no longer.
    overdue: usize,
    /// None needs the result of another.
    lookups: Vec<Statement>,
    /// What comes from their results.
    dependents: HashSet<Value>,
}

impl Stretch {
    fn add(&mut self, statement: Statement, placed: &mut Vec<Statement>) {
        let mut depends = false;
        statement.for_each_use(&mut |value| depends |= self.dependents.contains(&value));
        match &statement {
            // Inputs cost nothing, and their order decides their registers.
            Statement::Let(_, Expr::Input(_)) => placed.push(statement),
            &Statement::Let(value, expr) => {
                self.values.push((value, expr));
                self.dependents.extend(depends.then_some(value));
            }
            Statement::Texture(read) => {
                if depends || self.lookups.len() == MAX_TOGETHER {
                    self.place_lookups(placed);
                }
                self.dependents.extend(read.results.iter().flatten());
                self.lookups.push(statement);
            }
            _ => unreachable!("nothing else is moved"),
        }
    }

    /// Places the lookups, after what they need.
    fn place_lookups(&mut self, placed: &mut Vec<Statement>) {
        let mut needed: HashSet<_> = self.values[..self.overdue]
            .iter()
            .map(|value| value.0)
            .collect();
        for lookup in &self.lookups {
            lookup.for_each_use(&mut |value| _ = needed.insert(value));
        }
        for (value, expr) in self.values.iter().rev() {
            if needed.contains(value) {
                expr.for_each_operand(|operand| _ = needed.insert(operand));
            }
        }
        let early = self
            .values
            .extract_if(.., |(value, _)| needed.contains(value));
        placed.extend(early.map(|(value, expr)| Statement::Let(value, expr)));
        placed.append(&mut self.lookups);
        self.overdue = self.values.len();
        self.dependents.clear();
    }

    fn finish(&mut self, placed: &mut Vec<Statement>) {
        if !self.lookups.is_empty() {
            self.place_lookups(placed);
        }
        placed.extend(
            self.values
                .drain(..)
                .map(|(value, expr)| Statement::Let(value, expr)),
        );
        self.overdue = 0;
    }
}
