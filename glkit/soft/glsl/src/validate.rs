//! Checks that a program keeps the promises that the IR makes to an executor.

use std::collections::HashSet;

use crate::ir::BinaryOp::*;
use crate::ir::UnaryOp::*;
use crate::ir::{
    Block, End, Expr, Input, Label, Output, Program, ReadMode, Shader, Shape, Statement,
    TextureRead, Type, Value,
};
use crate::limits::MAX_IR_NESTING;
use crate::{LinkedProgram, Stage};

/// Describes the first broken promise.
type Verdict = Result<(), String>;

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

/// Checks types, visibility, ends and every index. A failure is a fault in the compiler.
pub fn validate(program: &LinkedProgram) -> Verdict {
    let Program {
        vertex, fragment, ..
    } = &program.code;
    for (stage, shader) in [(Stage::Vertex, vertex), (Stage::Fragment, fragment)] {
        let states = vec![State::Undefined; shader.types.len()];
        let mut validator = Validator {
            program,
            stage,
            shader,
            states,
            visible: Vec::new(),
            targets: Vec::new(),
            labels: HashSet::new(),
        };
        validator
            .shader()
            .map_err(|problem| format!("{stage} shader: {problem}"))?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Undefined,
    Visible,
    OutOfScope,
}

struct Validator<'p> {
    program: &'p LinkedProgram,
    stage: Stage,
    shader: &'p Shader,
    states: Vec<State>,
    visible: Vec<Value>,
    /// The enclosing scopes and loops, and their results.
    targets: Vec<(Label, &'p [Value])>,
    labels: HashSet<Label>,
}

impl<'p> Validator<'p> {
    fn shader(&mut self) -> Verdict {
        let Shader {
            prologue,
            body,
            outputs,
            ..
        } = self.shader;
        for &(value, expr) in prologue {
            ensure!(
                !matches!(
                    expr,
                    Expr::Load { .. } | Expr::Input(_) | Expr::Derivative(..)
                ),
                "{expr:?} is in the prologue"
            );
            self.definition(value, expr)?;
        }
        ensure!(body.depth() <= MAX_IR_NESTING, "blocks nest too deeply");
        ensure!(
            outputs.iter().collect::<HashSet<_>>().len() == outputs.len(),
            "an output is repeated"
        );
        for output in outputs {
            let is_vertex_output = matches!(
                output,
                Output::Position(_) | Output::PointSize | Output::Varying(_)
            );
            ensure!(
                is_vertex_output == (self.stage == Stage::Vertex),
                "{output:?} is of the other stage"
            );
        }
        self.block(body, &[], &vec![None; outputs.len()])
    }

    fn ty(&self, value: Value) -> Type {
        self.shader.types[value.0 as usize]
    }

    fn define(&mut self, values: &[Value]) -> Verdict {
        for &value in values {
            ensure!(
                self.states.get(value.0 as usize) == Some(&State::Undefined),
                "{value:?} is defined twice or has no type"
            );
            self.states[value.0 as usize] = State::Visible;
            self.visible.push(value);
        }
        Ok(())
    }

    fn read(&self, value: Value, expected: Option<Type>) -> Verdict {
        ensure!(
            self.states.get(value.0 as usize) == Some(&State::Visible),
            "{value:?} is used where it is not visible"
        );
        ensure!(
            expected.is_none_or(|ty| ty == self.ty(value)),
            "{value:?} should be {expected:?}"
        );
        Ok(())
    }

    fn types(&self, values: &[Value]) -> Vec<Option<Type>> {
        values
            .iter()
            .map(|value| self.shader.types.get(value.0 as usize).copied())
            .collect()
    }

    fn read_all(&self, values: &[Value], expected: &[Option<Type>]) -> Verdict {
        ensure!(
            values.len() == expected.len(),
            "{values:?} should be {} values",
            expected.len()
        );
        values
            .iter()
            .zip(expected)
            .try_for_each(|(&value, &ty)| self.read(value, ty))
    }

    fn block(
        &mut self,
        block: &'p Block,
        parameters: &[Value],
        yields: &[Option<Type>],
    ) -> Verdict {
        let outer = self.visible.len();
        self.define(parameters)?;
        let mut continues = true;
        for statement in &block.statements {
            ensure!(continues, "a statement follows one that never finishes");
            self.statement(statement)?;
            continues = can_finish(statement);
        }
        match &block.end {
            End::Yield(values) => self.read_all(values, yields)?,
            End::Break(label, values) => {
                let target = self.targets.iter().find(|target| target.0 == *label);
                self.read_all(
                    values,
                    &self.types(target.ok_or("a break has no target")?.1),
                )?;
            }
            End::Discard => ensure!(self.stage == Stage::Fragment, "a vertex is discarded"),
            End::Unreachable => ensure!(!continues, "an unreachable end can be reached"),
        }
        for value in self.visible.drain(outer..) {
            self.states[value.0 as usize] = State::OutOfScope;
        }
        Ok(())
    }

    fn labelled(
        &mut self,
        label: Label,
        body: &'p Block,
        parameters: &[Value],
        yields: &[Value],
        results: &'p [Value],
    ) -> Verdict {
        ensure!(self.labels.insert(label), "{label:?} is repeated");
        self.targets.push((label, results));
        self.block(body, parameters, &self.types(yields))?;
        self.targets.pop();
        self.define(results)
    }

    fn statement(&mut self, statement: &'p Statement) -> Verdict {
        match statement {
            Statement::Let(value, expr) => {
                ensure!(
                    !matches!(expr, Expr::Const(_) | Expr::Uniform(_)),
                    "{expr:?} is in the body"
                );
                self.definition(*value, *expr)
            }
            Statement::Store {
                array,
                index,
                value,
            } => {
                ensure!(
                    (array.0 as usize) < self.shader.arrays.len(),
                    "there is no {array:?}"
                );
                self.read_all(&[*index, *value], &[Some(Type::Int), None])
            }
            Statement::Texture(read) => self.texture(read),
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => {
                self.read(*condition, Some(Type::Bool))?;
                self.block(then, &[], &self.types(results))?;
                self.block(otherwise, &[], &self.types(results))?;
                self.define(results)
            }
            Statement::Scope {
                label,
                body,
                results,
            } => self.labelled(*label, body, &[], results, results),
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => {
                self.read_all(initial, &self.types(parameters))?;
                self.labelled(*label, body, parameters, parameters, results)
            }
        }
    }

    fn texture(&mut self, read: &TextureRead) -> Verdict {
        let slot = self
            .program
            .samplers
            .get(read.sampler as usize)
            .ok_or("there is no such sampler")?;
        ensure!(
            slot.sampler_type.shape == read.shape,
            "{read:?} has the wrong shape"
        );
        let coordinates = if read.shape == Shape::Flat { 2 } else { 3 };
        let (coordinates, ty) = match read.mode {
            ReadMode::Size(_) => (0, Type::Int),
            ReadMode::Fetch(_) => (coordinates, Type::Int),
            _ => (coordinates, Type::Float),
        };
        ensure!(
            read.coordinates.len() == coordinates,
            "{read:?} has the wrong coordinates"
        );
        ensure!(
            read.reference.is_some() == (slot.sampler_type.shadow && coordinates > 0),
            "{read:?} has the wrong reference"
        );
        ensure!(
            self.stage == Stage::Fragment || !matches!(read.mode, ReadMode::Implicit(_)),
            "a vertex has no quad"
        );
        let mut operands = Vec::new();
        read.for_each_operand(|operand| operands.push(operand));
        self.read_all(&operands, &vec![Some(ty); operands.len()])?;
        read.results
            .iter()
            .try_for_each(|result| self.define(result.as_slice()))
    }

    fn definition(&mut self, value: Value, expr: Expr) -> Verdict {
        let mut operands = Vec::new();
        expr.for_each_operand(|operand| operands.push(operand));
        self.read_all(&operands, &vec![None; operands.len()])?;
        self.define(&[value])?;
        ensure!(
            self.is_in_range(expr),
            "{expr:?} reads something that does not exist"
        );
        let types: Vec<_> = operands.iter().map(|&operand| self.ty(operand)).collect();
        ensure!(
            is_well_typed(expr, &types, self.ty(value)),
            "{expr:?} on {types:?} cannot give {:?}",
            self.ty(value)
        );
        Ok(())
    }

    fn is_in_range(&self, expr: Expr) -> bool {
        match expr {
            Expr::Uniform(word) => word < self.program.uniform_words,
            Expr::UniformAt { base, len, .. } => {
                len > 0 && base + len <= self.program.uniform_words
            }
            Expr::BlockWord { block, .. } => (block as usize) < self.program.blocks.len(),
            Expr::Table { table, .. } => self
                .shader
                .tables
                .get(table as usize)
                .is_some_and(|table| !table.is_empty()),
            Expr::Load { array, .. } => (array.0 as usize) < self.shader.arrays.len(),
            Expr::Input(Input::Attribute { .. } | Input::VertexId | Input::InstanceId) => {
                self.stage == Stage::Vertex
            }
            Expr::Input(Input::Varying(index)) => {
                self.stage == Stage::Fragment && (index as usize) < self.program.code.varyings.len()
            }
            Expr::Input(_) | Expr::Derivative(..) => self.stage == Stage::Fragment,
            Expr::Const(_) | Expr::Unary(..) | Expr::Binary(..) | Expr::Select(..) => true,
        }
    }
}

fn is_well_typed(expr: Expr, operands: &[Type], result: Type) -> bool {
    use Type::{Bool, Float, Int};
    let (from, to) = match expr {
        Expr::Select(..) => return operands == [Bool, result, result],
        Expr::Unary(Bitcast, _) => return true,
        Expr::Unary(Not, _) | Expr::Binary(And | Or | Xor, ..) if result == Bool => (Bool, Bool),
        Expr::Binary(IEq | INe, ..) if operands[0] == Bool => (Bool, Bool),
        Expr::Unary(INeg | Not, _) => (Int, Int),
        Expr::Unary(FloatToInt | FloatToUint | FloatToHalf, _) => (Float, Int),
        Expr::Unary(IntToFloat | UintToFloat | HalfToFloat, _) => (Int, Float),
        Expr::Unary(..)
        | Expr::Derivative(..)
        | Expr::Binary(FAdd | FSub | FMul | FDiv | FMin | FMax, ..) => (Float, Float),
        Expr::Binary(FEq | FNe | FLt | FLe, ..) => (Float, Bool),
        Expr::Binary(IEq | INe | ILt | ILe | ULt | ULe, ..) => (Int, Bool),
        Expr::Binary(..) => (Int, Int),
        _ => (Int, result),
    };
    result == to && operands.iter().all(|&ty| ty == from)
}

fn can_finish(statement: &Statement) -> bool {
    let yields = |block: &Block| matches!(block.end, End::Yield(_));
    match statement {
        Statement::If {
            then, otherwise, ..
        } => yields(then) || yields(otherwise),
        Statement::Scope { label, body, .. } => yields(body) || breaks_to(body, *label),
        Statement::Loop { label, body, .. } => breaks_to(body, *label),
        _ => true,
    }
}

fn breaks_to(block: &Block, label: Label) -> bool {
    matches!(block.end, End::Break(target, _) if target == label)
        || block.statements.iter().any(|statement| match statement {
            Statement::If {
                then, otherwise, ..
            } => breaks_to(then, label) || breaks_to(otherwise, label),
            Statement::Scope { body, .. } | Statement::Loop { body, .. } => breaks_to(body, label),
            _ => false,
        })
}
