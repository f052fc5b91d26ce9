//! Lowers expressions, from left to right, each to its scalars.

use super::places::Place;
use super::{Jumps, Lowerer};
use crate::builtins;
use crate::error::Result;
use crate::ir::Value;
use crate::operators::{self, Operand};
use crate::symbols::{Operator, Prefix};
use crate::tree::{Direction, Expr, ExprKind, FunctionId, Link};
use crate::types::Type;

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Vec<Value>> {
        self.nested(|this| match &expr.kind {
            ExprKind::Const(_)
            | ExprKind::Variable(_)
            | ExprKind::Part(..)
            | ExprKind::Index(..)
            | ExprKind::Swizzle(..) => this.read(expr),
            ExprKind::Unary(prefix, operand) => this.unary(*prefix, operand),
            ExprKind::Chain(first, links) => this.chain(first, links),
            ExprKind::Conditional(arms, last) => this.conditional(arms, last),
            ExprKind::Assign {
                target,
                operator,
                value,
                gives_old_value,
            } => this.assign(target, *operator, value, *gives_old_value),
            ExprKind::Construct(arguments) => this.construct(&expr.ty, arguments),
            ExprKind::Call(id, arguments) => this.call(*id, arguments),
            ExprKind::Builtin(function, arguments) => this.builtin(function, arguments),
            ExprKind::Derivative(axis, operand) => this.derivative(*axis, operand),
            ExprKind::Texture(lookup, arguments) => this.texture(lookup, arguments),
        })
    }

    fn read(&mut self, expr: &Expr) -> Result<Vec<Value>> {
        let place = self.place(expr)?;
        self.load(&place, &expr.ty)
    }

    fn operand<'e>(&mut self, expr: &'e Expr) -> Result<Operand<'e>> {
        Ok(Operand {
            ty: &expr.ty,
            values: self.expr(expr)?,
        })
    }

    pub(super) fn operands<'e>(&mut self, exprs: &'e [Expr]) -> Result<Vec<Operand<'e>>> {
        let mut operands = Vec::with_capacity(exprs.len());
        for expr in exprs {
            operands.push(self.operand(expr)?);
        }
        Ok(operands)
    }

    fn unary(&mut self, prefix: Prefix, operand: &Expr) -> Result<Vec<Value>> {
        let operand = self.operand(operand)?;
        Ok(operators::unary(&mut self.flow.graph, prefix, &operand))
    }

    fn construct(&mut self, ty: &Type, arguments: &[Expr]) -> Result<Vec<Value>> {
        let arguments = self.operands(arguments)?;
        Ok(operators::construct(&mut self.flow.graph, ty, &arguments))
    }

    fn chain(&mut self, first: &Expr, links: &[Link]) -> Result<Vec<Value>> {
        let mut left = self.operand(first)?;
        for link in links {
            let values = match link.operator {
                Operator::LogicalAnd | Operator::LogicalOr => {
                    self.short_circuit(left.values[0], link)?
                }
                operator => {
                    let right = self.operand(&link.operand)?;
                    operators::binary(&mut self.flow.graph, operator, &left, &right)
                }
            };
            left = Operand {
                ty: &link.ty,
                values,
            };
        }
        Ok(left.values)
    }

    fn short_circuit(&mut self, left: Value, link: &Link) -> Result<Vec<Value>> {
        let is_or = link.operator == Operator::LogicalOr;
        let decided = self.flow.graph.boolean(is_or);
        let result = self.temporary(&[decided]);
        let evaluate = |this: &mut Self| this.evaluate_into(&result, &link.operand);
        if is_or {
            self.branch(left, |_| Ok(()), evaluate)
        } else {
            self.when(left, evaluate)
        }?;
        self.load(&result, &link.ty)
    }

    pub(super) fn evaluate_into(&mut self, place: &Place, expr: &Expr) -> Result<()> {
        let values = self.expr(expr)?;
        self.store(place, &values)
    }

    pub(super) fn blank(&mut self, ty: &Type) -> Place {
        let zeros = self.zeros(ty);
        self.temporary(&zeros)
    }

    fn conditional(&mut self, arms: &[[Expr; 2]], last: &Expr) -> Result<Vec<Value>> {
        let result = self.blank(&last.ty);
        let arms = arms.iter().rev().map(|[condition, then]| (condition, then));
        self.first_that_holds(arms, Some(last), |this, expr| {
            this.evaluate_into(&result, expr)
        })?;
        self.load(&result, &last.ty)
    }

    fn assign(
        &mut self,
        target: &Expr,
        operator: Option<Operator>,
        value: &Expr,
        gives_old_value: bool,
    ) -> Result<Vec<Value>> {
        let place = self.place(target)?;
        let value = self.operand(value)?;
        let Some(operator) = operator else {
            return self.store(&place, &value.values).map(|()| value.values);
        };
        let old = Operand {
            ty: &target.ty,
            values: self.load(&place, &target.ty)?,
        };
        let new = operators::binary(&mut self.flow.graph, operator, &old, &value);
        self.store(&place, &new)?;
        Ok(if gives_old_value { old.values } else { new })
    }

    fn builtin(&mut self, function: &builtins::Function, arguments: &[Expr]) -> Result<Vec<Value>> {
        let (inputs, output) =
            arguments.split_at(arguments.len() - usize::from(function.writes_last_argument()));
        let operands = self.operands(inputs)?;
        let mut values = function.apply(&mut self.flow.graph, &operands);
        if let [output] = output {
            let (place, written) = (
                self.place(output)?,
                values.split_off(values.len() - output.ty.size() as usize),
            );
            self.store(&place, &written)?;
        }
        Ok(values)
    }

    /// Inlines a call, with copy-in and copy-out (section 6.1.1).
    pub(super) fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> Result<Vec<Value>> {
        let function = &self.unit.functions[id.0];
        let body = function
            .body
            .as_ref()
            .expect("the linker has found every callee");
        // An argument may call this same function, so no parameter is bound until all are evaluated.
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (argument, parameter) in arguments.iter().zip(&function.parameters) {
            let (input, output) = self.argument(argument, parameter.direction)?;
            inputs.push(input);
            outputs.push(output);
        }
        for (&variable, input) in body.parameters.iter().zip(inputs) {
            self.instantiate(variable, input)?;
        }
        let result = self.blank(&function.returns);
        self.scope(|this, target| {
            this.jumps = Jumps {
                on_return: Some((target, result.clone())),
                ..Jumps::default()
            };
            this.statements(&body.statements)
        })?;
        for (&variable, output) in body.parameters.iter().zip(outputs) {
            if let Some(place) = output {
                let values = self.load(&self.whole(variable), &self.unit.variable(variable).ty)?;
                self.store(&place, &values)?;
            }
        }
        self.load(&result, &function.returns)
    }

    /// What to copy in, and where to copy out.
    fn argument(
        &mut self,
        argument: &Expr,
        direction: Direction,
    ) -> Result<(Option<Vec<Value>>, Option<Place>)> {
        if direction == Direction::In {
            return Ok((Some(self.expr(argument)?), None));
        }
        let place = self.place(argument)?;
        let input = (direction == Direction::InOut)
            .then(|| self.load(&place, &argument.ty))
            .transpose()?;
        Ok((input, Some(place)))
    }
}
