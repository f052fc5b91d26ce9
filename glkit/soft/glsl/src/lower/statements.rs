//! Lowers statements, and unrolls the loops that are short and whose length is known.
//!
//! A chain of `else if`s and a `switch` both become a flat run of `if`s in one scope, so their length
//! adds nothing to the depth of the IR.

use super::Lowerer;
use super::flow::Target;
use crate::error::Result;
use crate::ir::{BinaryOp, Value};
use crate::limits::MAX_INLINED_SIZE;
use crate::tree::{Case, Expr, Loop, Statement, VariableId};

/// Unrolling makes indices constant and lets work on uniforms move to the prologue, at the price of
/// compile time. These admit the usual loops over lights, bones and filter taps.
const MAX_UNROLLED_PASSES: usize = 32;
const MAX_UNROLLED_TOKENS: usize = 16384;
/// Past this size nothing is unrolled, so that unrolling seldom takes a shader over the limit.
const MAX_SIZE_FOR_UNROLLING: usize = MAX_INLINED_SIZE / 8;

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        for statement in statements {
            // What cannot be reached is not charged for, so it must take no time.
            if self.flow.has_left() {
                break;
            }
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        if self.flow.has_left() {
            return Ok(());
        }
        self.nested(|this| match statement {
            Statement::Declare(id, value) => this.declare(*id, value.as_ref()),
            Statement::Expr(expr) => this.expr(expr).map(drop),
            Statement::Block(statements) => this.statements(statements),
            Statement::If(arms, otherwise) => {
                let arms = arms.iter().map(|(condition, then)| (condition, then));
                this.first_that_holds(arms, otherwise.as_deref(), Self::statement)
            }
            Statement::Switch(selector, cases) => this.switch(selector, cases),
            Statement::Loop(repeated) => this.iteration(repeated),
            Statement::Break => this.jump(this.jumps.on_break),
            Statement::Continue => this.jump(this.jumps.on_continue),
            Statement::Return(value) => this.leave_function(value.as_ref()),
            Statement::Discard => {
                this.flow.discard();
                Ok(())
            }
        })
    }

    fn declare(&mut self, id: VariableId, value: Option<&Expr>) -> Result<()> {
        let values = value.map(|value| self.expr(value)).transpose()?;
        self.instantiate(id, values)
    }

    fn jump(&mut self, target: Option<Target>) -> Result<()> {
        self.flow
            .break_to(target.expect("the checker refuses a jump with no target"));
        self.flow.charge(1)
    }

    fn leave_function(&mut self, value: Option<&Expr>) -> Result<()> {
        let (target, result) = self.jumps.on_return.clone().unzip();
        if let (Some(result), Some(value)) = (result, value) {
            self.evaluate_into(&result, value)?;
        }
        self.jump(target)
    }

    /// Lowers a run of `else if`s or of `?:`s.
    pub(super) fn first_that_holds<'t, T>(
        &mut self,
        mut arms: impl ExactSizeIterator<Item = (&'t Expr, &'t T)>,
        otherwise: Option<&'t T>,
        lower: impl Fn(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        let otherwise = |this: &mut Self| otherwise.map_or(Ok(()), |last| lower(this, last));
        if arms.len() == 1
            && let Some((condition, then)) = arms.next()
        {
            let condition = self.expr(condition)?[0];
            return self.branch(condition, |this| lower(this, then), otherwise);
        }
        self.scope(|this, end| {
            for (condition, then) in arms {
                let condition = this.expr(condition)?[0];
                this.when(condition, |this| {
                    lower(this, then).and_then(|()| this.jump(Some(end)))
                })?;
                if this.flow.has_left() {
                    return Ok(());
                }
            }
            otherwise(this)
        })
    }

    fn matches_any<'c>(&mut self, selector: Value, labels: impl Iterator<Item = &'c u32>) -> Value {
        let graph = &mut self.flow.graph;
        labels.fold(graph.boolean(false), |any, &label| {
            let matches = graph.with_int(BinaryOp::IEq, selector, label);
            graph.binary(BinaryOp::Or, any, matches)
        })
    }

    fn switch(&mut self, selector: &Expr, cases: &[Case]) -> Result<()> {
        let selector = self.expr(selector)?[0];
        self.flow
            .charge(cases.iter().map(|case| case.labels.len() + 1).sum())?;
        self.scope(|this, end| {
            this.jumps.on_break = Some(end);
            let never = this.flow.graph.boolean(false);
            let mut falls_in = never;
            for (index, case) in cases.iter().enumerate() {
                // Whatever matched an earlier case has either left or is falling through.
                let enters = if case.is_default {
                    let later = this.matches_any(
                        selector,
                        cases[index + 1..].iter().flat_map(|case| &case.labels),
                    );
                    this.flow.graph.not(later)
                } else {
                    let matches = this.matches_any(selector, case.labels.iter());
                    this.flow.graph.binary(BinaryOp::Or, falls_in, matches)
                };
                falls_in = never;
                this.when(enters, |this| {
                    this.statements(&case.statements)?;
                    if !this.flow.has_left() {
                        falls_in = enters;
                    }
                    Ok(())
                })?;
            }
            Ok(())
        })
    }

    /// The slots of these variables, and of any that the loop's calls might write.
    fn written_slots(&mut self, repeated: &Loop, variables: &[VariableId]) -> Result<Vec<usize>> {
        let by_callees = if repeated.extent.calls.is_empty() {
            &[][..]
        } else {
            &self.unit.written_by_callees
        };
        let slots = self.slots_of(variables.iter().chain(by_callees).copied());
        self.flow
            .charge(slots.len() + variables.len() + by_callees.len())?;
        Ok(slots)
    }

    fn iteration(&mut self, repeated: &Loop) -> Result<()> {
        match self.passes_to_unroll(repeated)? {
            Some(passes) => self.unrolled(repeated, passes),
            None => self.rolled(repeated),
        }
    }

    /// Counts a loop's passes by running its header alone, with all that the body writes unknown.
    fn passes_to_unroll(&mut self, repeated: &Loop) -> Result<Option<usize>> {
        let may_unroll =
            repeated.tests_first && !self.is_invariant && self.flow.size() < MAX_SIZE_FOR_UNROLLING;
        let (Some(condition), true) = (&repeated.condition, may_unroll) else {
            return Ok(None);
        };
        self.flow.charge(repeated.extent.calls.len())?;
        let tokens = self
            .unit
            .inlined_tokens(&repeated.extent)
            .saturating_mul(self.copies);
        let most = MAX_UNROLLED_PASSES.min(MAX_UNROLLED_TOKENS / tokens);
        let unknown = self.written_slots(repeated, &repeated.written_by_body)?;
        let mut passes = None;
        self.flow.open();
        self.flow.forget(&unknown);
        for pass in 0..=most {
            let holds = self.expr(condition)?[0];
            match self.flow.graph.bits(holds) {
                Some(0) => passes = Some(pass),
                Some(_) => {
                    // The header may itself have given a known value to something the body changes.
                    self.flow.forget(&unknown);
                    self.step(repeated)?;
                }
                None => break,
            }
            if passes.is_some() {
                break;
            }
        }
        let passes = passes.filter(|_| !self.flow.has_left());
        self.flow.abandon();
        Ok(passes)
    }

    fn step(&mut self, repeated: &Loop) -> Result<()> {
        repeated
            .step
            .as_ref()
            .map_or(Ok(()), |step| self.expr(step).map(drop))
    }

    fn pass(&mut self, repeated: &Loop, end: Target) -> Result<()> {
        self.scope(|this, next| {
            (this.jumps.on_break, this.jumps.on_continue) = (Some(end), Some(next));
            this.statement(&repeated.body)
        })?;
        if self.flow.has_left() {
            Ok(())
        } else {
            self.step(repeated)
        }
    }

    fn test(&mut self, repeated: &Loop, end: Target) -> Result<()> {
        let (Some(condition), false) = (&repeated.condition, self.flow.has_left()) else {
            return Ok(());
        };
        let holds = self.expr(condition)?[0];
        self.branch(holds, |_| Ok(()), |this| this.jump(Some(end)))
    }

    fn unrolled(&mut self, repeated: &Loop, passes: usize) -> Result<()> {
        let outer_copies = self.copies;
        self.copies *= passes.max(1);
        self.scope(|this, end| {
            for _ in 0..passes {
                this.test(repeated, end)?;
                this.pass(repeated, end)?;
            }
            this.test(repeated, end)
        })?;
        self.copies = outer_copies;
        Ok(())
    }

    fn rolled(&mut self, repeated: &Loop) -> Result<()> {
        let slots = self.written_slots(repeated, &repeated.written)?;
        let end = self.flow.open();
        let carried = self.flow.add_parameters(slots);
        self.open_loops += 1;
        if repeated.tests_first {
            self.test(repeated, end)?;
        }
        self.pass(repeated, end)?;
        if !repeated.tests_first {
            self.test(repeated, end)?;
        }
        self.open_loops -= 1;
        self.flow.close_loop(&carried)
    }
}
