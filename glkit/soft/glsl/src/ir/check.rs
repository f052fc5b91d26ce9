//! Whether a shader is well formed: all that an executor or a code generator may take on trust.
//!
//! Types are left to [`validate`](crate::validate()). Every operation is defined on any bits, and every
//! index that is computed is clamped, so a wrong type gives only a wrong value.

use std::collections::{HashMap, HashSet};

use super::{Array, Block, End, Expr, Label, Shader, Statement, Value};
use crate::limits::MAX_IR_NESTING;

/// The first rule that a shader breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    /// A value is not among the shader's types, or is defined twice.
    #[error("value {} is defined twice or has no type", .0.0)]
    Definition(Value),
    /// A value is used before its definition, or outside its block.
    #[error("value {} is used where it is not visible", .0.0)]
    Use(Value),
    /// A value's expression belongs in the prologue but is in the body, or the reverse.
    #[error("value {} is on the wrong side of the prologue's end", .0.0)]
    Placement(Value),
    /// A value is read from a table or a range of uniforms that is empty or cannot exist.
    #[error("value {} reads something that does not exist", .0.0)]
    Read(Value),
    /// An array is not among the shader's.
    #[error("there is no array {}", .0.0)]
    Array(Array),
    /// A label is used twice, or a break names one that does not enclose it.
    #[error("label {} is repeated, or does not enclose its break", .0.0)]
    Label(Label),
    /// An end or a loop's start hands on the wrong number of values.
    #[error("{given} values are handed to {wanted}")]
    Count {
        /// How many there are.
        given: usize,
        /// How many there should be.
        wanted: usize,
    },
    /// Control can get to an [`End::Unreachable`].
    #[error("an unreachable end can be reached")]
    Reachable,
    /// Blocks nest deeper than [`MAX_IR_NESTING`].
    #[error("blocks nest more than {MAX_IR_NESTING} deep")]
    Nesting,
}

type Verdict<T = ()> = Result<T, Malformed>;

fn require(holds: bool, otherwise: Malformed) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Shader {
    /// Checks visibility, ends and every fixed index, in linear time and bounded stack, whatever the shader holds.
    pub fn check(&self) -> Result<(), Malformed> {
        let mut checker = Checker {
            shader: self,
            states: vec![State::Undefined; self.types.len()],
            visible: Vec::new(),
            labels: HashSet::new(),
            targets: HashMap::new(),
            depth: 0,
        };
        for &(value, expr) in &self.prologue {
            let varies = matches!(
                expr,
                Expr::Load { .. } | Expr::Input(_) | Expr::Derivative(..)
            );
            require(!varies, Malformed::Placement(value))?;
            checker.definition(value, expr)?;
        }
        checker.block(&self.body, &[], self.outputs.len())?;
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Undefined,
    Visible,
    OutOfScope,
}

/// A scope or a loop that encloses the statement at hand.
struct Target {
    results: usize,
    has_break: bool,
}

struct Checker<'a> {
    shader: &'a Shader,
    /// By value.
    states: Vec<State>,
    visible: Vec<Value>,
    labels: HashSet<Label>,
    targets: HashMap<Label, Target>,
    depth: u32,
}

impl Checker<'_> {
    fn define(&mut self, values: &[Value]) -> Verdict {
        for &value in values {
            match self.states.get_mut(value.0 as usize) {
                Some(state @ State::Undefined) => *state = State::Visible,
                _ => return Err(Malformed::Definition(value)),
            }
            self.visible.push(value);
        }
        Ok(())
    }

    fn read(&self, value: Value) -> Verdict {
        let state = self.states.get(value.0 as usize);
        require(state == Some(&State::Visible), Malformed::Use(value))
    }

    fn hand_on(&self, values: &[Value], wanted: usize) -> Verdict {
        let given = values.len();
        require(given == wanted, Malformed::Count { given, wanted })?;
        values.iter().try_for_each(|&value| self.read(value))
    }

    fn array(&self, array: Array) -> Verdict {
        let exists = (array.0 as usize) < self.shader.arrays.len();
        require(exists, Malformed::Array(array))
    }

    fn definition(&mut self, value: Value, expr: Expr) -> Verdict {
        let mut verdict = Ok(());
        expr.for_each_operand(|operand| verdict = verdict.and(self.read(operand)));
        verdict?;
        match expr {
            Expr::UniformAt { base, len, .. } => {
                let exists = len > 0 && base.checked_add(len).is_some();
                require(exists, Malformed::Read(value))?;
            }
            Expr::Table { table, .. } => {
                let words = self.shader.tables.get(table as usize).map_or(0, Vec::len);
                let exists = u32::try_from(words).is_ok_and(|words| words > 0);
                require(exists, Malformed::Read(value))?;
            }
            Expr::Load { array, .. } => self.array(array)?,
            _ => {}
        }
        self.define(&[value])
    }

    /// Returns whether it yields.
    fn block(&mut self, block: &Block, parameters: &[Value], yields: usize) -> Verdict<bool> {
        require(self.depth <= MAX_IR_NESTING, Malformed::Nesting)?;
        self.depth += 1;
        let outer = self.visible.len();
        self.define(parameters)?;
        let mut finishes = true;
        for statement in &block.statements {
            finishes &= self.statement(statement)?;
        }
        match &block.end {
            End::Yield(values) => self.hand_on(values, yields)?,
            End::Break(label, values) => {
                let target = self.targets.get_mut(label);
                let target = target.ok_or(Malformed::Label(*label))?;
                target.has_break = true;
                let results = target.results;
                self.hand_on(values, results)?;
            }
            End::Discard => {}
            End::Unreachable => require(!finishes, Malformed::Reachable)?,
        }
        for value in self.visible.drain(outer..) {
            self.states[value.0 as usize] = State::OutOfScope;
        }
        self.depth -= 1;
        Ok(matches!(block.end, End::Yield(_)))
    }

    fn open(&mut self, label: Label, results: &[Value]) -> Verdict {
        let target = Target {
            results: results.len(),
            has_break: false,
        };
        self.targets.insert(label, target);
        require(self.labels.insert(label), Malformed::Label(label))
    }

    /// Returns whether anything breaks to it.
    fn close(&mut self, label: Label, results: &[Value]) -> Verdict<bool> {
        self.define(results)?;
        let target = self.targets.remove(&label);
        Ok(target.is_some_and(|target| target.has_break))
    }

    /// Returns whether control can get past it.
    fn statement(&mut self, statement: &Statement) -> Verdict<bool> {
        match statement {
            Statement::Let(value, expr) => {
                let is_fixed = matches!(expr, Expr::Const(_) | Expr::Uniform(_));
                require(!is_fixed, Malformed::Placement(*value))?;
                self.definition(*value, *expr)?;
            }
            Statement::Store {
                array,
                index,
                value,
            } => {
                self.array(*array)?;
                self.hand_on(&[*index, *value], 2)?;
            }
            Statement::Texture(read) => {
                let mut verdict = Ok(());
                read.for_each_operand(|operand| verdict = verdict.and(self.read(operand)));
                verdict?;
                for result in &read.results {
                    self.define(result.as_slice())?;
                }
            }
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => {
                self.read(*condition)?;
                let first = self.block(then, &[], results.len())?;
                let second = self.block(otherwise, &[], results.len())?;
                self.define(results)?;
                return Ok(first || second);
            }
            Statement::Scope {
                label,
                body,
                results,
            } => {
                self.open(*label, results)?;
                let yields = self.block(body, &[], results.len())?;
                return Ok(self.close(*label, results)? || yields);
            }
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => {
                self.hand_on(initial, parameters.len())?;
                self.open(*label, results)?;
                self.block(body, parameters, parameters.len())?;
                return self.close(*label, results);
            }
        }
        Ok(true)
    }
}
