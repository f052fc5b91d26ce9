//! Visits the operands and statements of the IR, so that no pass lists them for itself.

use super::{Block, End, Expr, ReadMode, Statement, TextureRead, Value};

impl Expr {
    /// The same expression with each operand replaced, in order.
    pub fn map_operands(self, mut map: impl FnMut(Value) -> Value) -> Self {
        match self {
            Self::Const(_) | Self::Uniform(_) | Self::Input(_) => self,
            Self::UniformAt { base, len, index } => Self::UniformAt {
                base,
                len,
                index: map(index),
            },
            Self::BlockWord { block, index } => Self::BlockWord {
                block,
                index: map(index),
            },
            Self::Table { table, index } => Self::Table {
                table,
                index: map(index),
            },
            Self::Load { array, index } => Self::Load {
                array,
                index: map(index),
            },
            Self::Derivative(axis, a) => Self::Derivative(axis, map(a)),
            Self::Unary(op, a) => Self::Unary(op, map(a)),
            Self::Binary(op, a, b) => Self::Binary(op, map(a), map(b)),
            Self::Select(condition, a, b) => Self::Select(map(condition), map(a), map(b)),
        }
    }

    /// Visits each operand, in order.
    pub fn for_each_operand(self, mut visit: impl FnMut(Value)) {
        self.map_operands(|value| {
            visit(value);
            value
        });
    }
}

impl TextureRead {
    /// The same read with each operand replaced. The results stay as they are.
    pub fn map_operands(&self, mut map: impl FnMut(Value) -> Value) -> Self {
        let mode = match &self.mode {
            ReadMode::Implicit(bias) => ReadMode::Implicit(bias.map(&mut map)),
            ReadMode::Lod(lod) => ReadMode::Lod(map(*lod)),
            ReadMode::Gradient(x, y) => ReadMode::Gradient(
                x.iter().copied().map(&mut map).collect(),
                y.iter().copied().map(&mut map).collect(),
            ),
            ReadMode::Fetch(level) => ReadMode::Fetch(map(*level)),
            ReadMode::Size(level) => ReadMode::Size(map(*level)),
        };
        let coordinates = self.coordinates.iter().copied().map(&mut map).collect();
        Self {
            mode,
            coordinates,
            reference: self.reference.map(map),
            ..*self
        }
    }

    /// Visits each operand.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        self.map_operands(|value| {
            visit(value);
            value
        });
    }
}

impl Block {
    /// How many levels of blocks there are inside this one.
    pub fn depth(&self) -> u32 {
        let depths = self.statements.iter().map(|statement| match statement {
            Statement::If {
                then, otherwise, ..
            } => 1 + then.depth().max(otherwise.depth()),
            Statement::Scope { body, .. } | Statement::Loop { body, .. } => 1 + body.depth(),
            Statement::Let(..) | Statement::Store { .. } | Statement::Texture(_) => 0,
        });
        depths.max().unwrap_or(0)
    }

    /// Visits each use of a value, at any depth.
    pub fn for_each_use(&self, visit: &mut impl FnMut(Value)) {
        for statement in &self.statements {
            statement.for_each_use(visit);
        }
        self.end.values().iter().copied().for_each(visit);
    }

    /// Visits every statement at any depth, each before those inside it.
    pub fn for_each_statement(&self, visit: &mut impl FnMut(&Statement)) {
        for statement in &self.statements {
            visit(statement);
            match statement {
                Statement::If {
                    then, otherwise, ..
                } => {
                    then.for_each_statement(visit);
                    otherwise.for_each_statement(visit);
                }
                Statement::Scope { body, .. } | Statement::Loop { body, .. } => {
                    body.for_each_statement(visit)
                }
                Statement::Let(..) | Statement::Store { .. } | Statement::Texture(_) => {}
            }
        }
    }

    pub(crate) fn for_each_statement_mut(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        for statement in &mut self.statements {
            visit(statement);
            match statement {
                Statement::If {
                    then, otherwise, ..
                } => {
                    then.for_each_statement_mut(visit);
                    otherwise.for_each_statement_mut(visit);
                }
                Statement::Scope { body, .. } | Statement::Loop { body, .. } => {
                    body.for_each_statement_mut(visit)
                }
                Statement::Let(..) | Statement::Store { .. } | Statement::Texture(_) => {}
            }
        }
    }
}

impl End {
    /// The values that it hands on.
    pub fn values(&self) -> &[Value] {
        match self {
            Self::Yield(values) | Self::Break(_, values) => values,
            Self::Discard | Self::Unreachable => &[],
        }
    }
}

impl Statement {
    /// Visits each use of a value, in this statement and at any depth inside it.
    pub fn for_each_use(&self, visit: &mut impl FnMut(Value)) {
        match self {
            Self::Let(_, expr) => expr.for_each_operand(visit),
            Self::Store { index, value, .. } => [*index, *value].into_iter().for_each(visit),
            Self::Texture(read) => read.for_each_operand(visit),
            Self::If {
                condition,
                then,
                otherwise,
                ..
            } => {
                visit(*condition);
                then.for_each_use(visit);
                otherwise.for_each_use(visit);
            }
            Self::Scope { body, .. } => body.for_each_use(visit),
            Self::Loop { initial, body, .. } => {
                initial.iter().copied().for_each(&mut *visit);
                body.for_each_use(visit);
            }
        }
    }
}
