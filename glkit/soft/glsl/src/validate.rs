//! Checks that the compiler's output is well typed, and fits the program that it was linked for.

use std::collections::HashSet;

use crate::ir::BinaryOp::*;
use crate::ir::UnaryOp::*;
use crate::ir::{
    Block, End, Expr, Input, Label, Output, Program, ReadMode, Shader, Shape, Statement,
    TextureRead, Type, Value,
};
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

/// Checks what [`Shader::check`] does, and also types and what the program has. A failure is a fault in the compiler.
pub fn validate(program: &LinkedProgram) -> Verdict {
    let Program {
        vertex, fragment, ..
    } = &program.code;
    for (stage, shader) in [(Stage::Vertex, vertex), (Stage::Fragment, fragment)] {
        let mut validator = Validator {
            program,
            stage,
            shader,
            targets: Vec::new(),
        };
        validator
            .shader()
            .map_err(|problem| format!("{stage} shader: {problem}"))?;
    }
    Ok(())
}

struct Validator<'p> {
    program: &'p LinkedProgram,
    stage: Stage,
    shader: &'p Shader,
    /// The enclosing scopes and loops, and their results.
    targets: Vec<(Label, &'p [Value])>,
}

impl<'p> Validator<'p> {
    fn shader(&mut self) -> Verdict {
        let Shader {
            prologue,
            body,
            outputs,
            ..
        } = self.shader;
        self.shader.check().map_err(|fault| fault.to_string())?;
        for &(value, expr) in prologue {
            self.definition(value, expr)?;
        }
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
        self.block(body, &[])
    }

    fn ty(&self, value: Value) -> Type {
        self.shader.types[value.0 as usize]
    }

    fn expect(&self, value: Value, expected: Type) -> Verdict {
        ensure!(
            self.ty(value) == expected,
            "{value:?} should be {expected:?}"
        );
        Ok(())
    }

    fn assign(&self, targets: &[Value], values: &[Value]) -> Verdict {
        let mut pairs = values.iter().zip(targets);
        pairs.try_for_each(|(&value, &target)| self.expect(value, self.ty(target)))
    }

    fn block(&mut self, block: &'p Block, yields_to: &[Value]) -> Verdict {
        let mut continues = true;
        for statement in &block.statements {
            ensure!(continues, "a statement follows one that never finishes");
            self.statement(statement)?;
            continues = can_finish(statement);
        }
        match &block.end {
            End::Yield(values) => self.assign(yields_to, values)?,
            End::Break(label, values) => {
                let target = self.targets.iter().find(|target| target.0 == *label);
                self.assign(target.ok_or("a break has no target")?.1, values)?;
            }
            End::Discard => ensure!(self.stage == Stage::Fragment, "a vertex is discarded"),
            End::Unreachable => {}
        }
        Ok(())
    }

    fn labelled(
        &mut self,
        label: Label,
        body: &'p Block,
        yields_to: &[Value],
        results: &'p [Value],
    ) -> Verdict {
        self.targets.push((label, results));
        self.block(body, yields_to)?;
        self.targets.pop();
        Ok(())
    }

    fn statement(&mut self, statement: &'p Statement) -> Verdict {
        match statement {
            Statement::Let(value, expr) => self.definition(*value, *expr),
            Statement::Store { index, .. } => self.expect(*index, Type::Int),
            Statement::Texture(read) => self.texture(read),
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => {
                self.expect(*condition, Type::Bool)?;
                self.block(then, results)?;
                self.block(otherwise, results)
            }
            Statement::Scope {
                label,
                body,
                results,
            } => self.labelled(*label, body, results, results),
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => {
                self.assign(parameters, initial)?;
                self.labelled(*label, body, parameters, results)
            }
        }
    }

    fn texture(&self, read: &TextureRead) -> Verdict {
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
        operands
            .iter()
            .try_for_each(|&operand| self.expect(operand, ty))
    }

    fn definition(&self, value: Value, expr: Expr) -> Verdict {
        let mut operands = Vec::new();
        expr.for_each_operand(|operand| operands.push(operand));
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
            Expr::UniformAt { base, len, .. } => base + len <= self.program.uniform_words,
            Expr::BlockWord { block, .. } => (block as usize) < self.program.blocks.len(),
            Expr::Input(Input::Attribute { .. } | Input::VertexId | Input::InstanceId) => {
                self.stage == Stage::Vertex
            }
            Expr::Input(Input::Varying(index)) => {
                self.stage == Stage::Fragment && (index as usize) < self.program.code.varyings.len()
            }
            Expr::Input(_) | Expr::Derivative(..) => self.stage == Stage::Fragment,
            Expr::Const(_)
            | Expr::Table { .. }
            | Expr::Load { .. }
            | Expr::Unary(..)
            | Expr::Binary(..)
            | Expr::Select(..) => true,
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
