//! Statements (chapter 6).

use std::collections::HashSet;

use super::Parser;
use super::keywords::Class;
use crate::Stage;
use crate::error::{Pos, Result, fail};
use crate::preprocess::Kind;
use crate::tree::{Case, Expr, ExprKind, Loop, Statement, VariableId};
use crate::types::Type;

/// How far the parser had got when a loop began.
struct LoopStart {
    token: usize,
    call: usize,
    write: usize,
    variable: VariableId,
}

impl Parser<'_> {
    pub(super) fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push();
        let result = parse(self);
        self.scopes.pop();
        result
    }

    /// Reads `{ ... }` in the current scope.
    pub(super) fn compound(&mut self) -> Result<Vec<Statement>> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.eat("}") {
            if self.peek().kind == Kind::End {
                return self.unexpected("`}`");
            }
            self.statement(&mut statements)?;
        }
        Ok(statements)
    }

    /// Reads the body of an `if` or a loop in the current scope, braces or no braces.
    fn substatement(&mut self) -> Result<Statement> {
        if self.at("{") {
            return self.compound().map(Statement::Block);
        }
        let mut statements = Vec::new();
        self.statement(&mut statements)?;
        Ok(Statement::Block(statements))
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let parse: fn(&mut Self) -> Result<Statement> = match self.peek().text {
            "{" => |parser| parser.scoped(Self::substatement),
            "if" => Self::selection,
            "switch" if !self.is_es100() => Self::switch,
            "for" | "while" => |parser| parser.scoped(Self::leading_loop),
            "do" => Self::trailing_loop,
            "break" | "continue" | "discard" | "return" => Self::jump,
            _ => return self.simple_statement(statements),
        };
        statements.push(self.nested(parse)?);
        Ok(())
    }

    fn simple_statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        if self.at_declaration() {
            return self.declaration(statements);
        }
        if matches!(self.peek().text, "case" | "default")
            && self.class(self.peek()) == Some(Class::Keyword)
        {
            fail!(
                self.pos(),
                "{} must be directly inside a `switch`",
                self.peek()
            );
        }
        if !self.at(";") {
            statements.push(Statement::Expr(self.expression()?));
        }
        self.expect(";")
    }

    /// A type starts a declaration unless it is a constructor.
    fn at_declaration(&self) -> bool {
        if self.at_qualifier() || self.at("struct") || self.at("precision") {
            return true;
        }
        if self.named_type(self.peek()).is_none() {
            return false;
        }
        let (mut ahead, mut open_brackets) = (1, 0);
        loop {
            match (self.peek_at(ahead).text, open_brackets) {
                ("[", _) => open_brackets += 1,
                (text, 0) | (text @ ("" | ";"), _) => return text != "(",
                ("]", _) => open_brackets -= 1,
                _ => {}
            }
            ahead += 1;
        }
    }

    fn condition(&mut self) -> Result<Expr> {
        let pos = self.pos();
        let condition = self.expression()?;
        check_condition(&condition.ty, pos)?;
        Ok(condition)
    }

    fn selection(&mut self) -> Result<Statement> {
        let mut arms = Vec::new();
        while self.eat("if") {
            self.expect("(")?;
            let condition = self.condition()?;
            self.expect(")")?;
            arms.push((condition, self.scoped(Self::substatement)?));
            if !self.eat("else") {
                return Ok(Statement::If(arms, None));
            }
        }
        Ok(Statement::If(
            arms,
            Some(Box::new(self.scoped(Self::substatement)?)),
        ))
    }

    fn switch(&mut self) -> Result<Statement> {
        let pos = self.advance().pos;
        self.expect("(")?;
        let selector = self.expression()?;
        if selector.ty != Type::INT && selector.ty != Type::UINT {
            fail!(
                pos,
                "`switch` takes an `int` or a `uint`, not `{}`",
                selector.ty
            );
        }
        self.expect(")")?;
        self.expect("{")?;
        self.open_switches += 1;
        let mut cases = self.scoped(|parser| parser.cases(&selector.ty))?;
        self.open_switches -= 1;
        // Later cases can see a case's variables, so they are declared before the whole switch.
        let mut block = Vec::new();
        for case in &mut cases {
            for statement in std::mem::take(&mut case.statements) {
                let Statement::Declare(id, value) = statement else {
                    case.statements.push(statement);
                    continue;
                };
                block.push(Statement::Declare(id, None));
                case.statements
                    .extend(value.map(|value| Statement::Expr(initialisation(id, value))));
            }
        }
        block.push(Statement::Switch(selector, cases));
        Ok(Statement::Block(block))
    }

    fn cases(&mut self, selector: &Type) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        let mut seen = HashSet::new();
        while !self.eat("}") {
            let mut case = Case::default();
            while self.at("case") || self.at("default") {
                let pos = self.pos();
                let label = self.case_label(selector)?;
                if !seen.insert(label) {
                    fail!(pos, "this `switch` already has this label");
                }
                case.labels.extend(label);
                case.is_default |= label.is_none();
            }
            if case.labels.is_empty() && !case.is_default {
                return self.unexpected("`case` or `default`");
            }
            if self.at("}") {
                fail!(
                    self.pos(),
                    "the last label of a `switch` needs a statement after it"
                );
            }
            while !matches!(self.peek().text, "case" | "default" | "}") {
                self.statement(&mut case.statements)?;
            }
            cases.push(case);
        }
        Ok(cases)
    }

    /// `None` for `default`.
    fn case_label(&mut self, selector: &Type) -> Result<Option<u32>> {
        let keyword = self.advance();
        let mut label = None;
        if keyword.text == "case" {
            let value = self.expression()?;
            match value.constant() {
                Some(words) if value.ty == *selector => label = Some(words[0]),
                _ => fail!(keyword.pos, "this label must be a constant `{selector}`"),
            }
        }
        self.expect(":")?;
        Ok(label)
    }

    fn start_loop(&mut self) -> LoopStart {
        LoopStart {
            token: self.cursor,
            call: self.unit.calls.len(),
            write: self.writes.len(),
            variable: VariableId(self.unit.variables.len()),
        }
    }

    fn written_since(&self, start: &LoopStart) -> Vec<VariableId> {
        let mut written: Vec<_> = self.writes[start.write..]
            .iter()
            .copied()
            .filter(|id| *id < start.variable)
            .collect();
        written.sort_unstable();
        written.dedup();
        written
    }

    fn loop_body(&mut self) -> Result<(Statement, Vec<VariableId>)> {
        let start = self.start_loop();
        self.open_loops += 1;
        let body = self.substatement()?;
        self.open_loops -= 1;
        Ok((body, self.written_since(&start)))
    }

    /// A `for` or a `while`. Its body shares the scope of its header.
    fn leading_loop(&mut self) -> Result<Statement> {
        let is_for = self.advance().text == "for";
        self.expect("(")?;
        let mut block = Vec::new();
        if is_for {
            self.simple_statement(&mut block)?;
        }
        let mut start = self.start_loop();
        let condition = if is_for && self.at(";") {
            None
        } else {
            Some(self.loop_condition(&mut block)?)
        };
        start.variable = VariableId(self.unit.variables.len());
        let mut step = None;
        if is_for {
            self.expect(";")?;
            if !self.at(")") {
                step = Some(self.expression()?);
            }
        }
        self.expect(")")?;
        let (body, written_by_body) = self.loop_body()?;
        let (written, extent) = (
            self.written_since(&start),
            self.extent_since(start.token, start.call),
        );
        block.push(Statement::Loop(Box::new(Loop {
            condition,
            tests_first: true,
            step,
            body,
            written,
            written_by_body,
            extent,
        })));
        Ok(Statement::Block(block))
    }

    /// A condition may declare a variable; the declaration goes in `before`.
    fn loop_condition(&mut self, before: &mut Vec<Statement>) -> Result<Expr> {
        if !self.at_declaration() {
            return self.condition();
        }
        let qualifiers = self.qualifiers()?;
        let written = self.existing_type()?;
        let Some(Statement::Declare(id, Some(value))) = self.variable(&qualifiers, &written)?
        else {
            fail!(
                qualifiers.pos,
                "a condition can declare only a variable with an initialiser"
            );
        };
        check_condition(&value.ty, qualifiers.pos)?;
        before.push(Statement::Declare(id, None));
        self.writes.push(id);
        Ok(initialisation(id, value))
    }

    fn trailing_loop(&mut self) -> Result<Statement> {
        let start = self.start_loop();
        self.advance();
        let (body, written_by_body) = self.scoped(Self::loop_body)?;
        self.expect("while")?;
        self.expect("(")?;
        let condition = Some(self.condition()?);
        self.expect(")")?;
        self.expect(";")?;
        let (written, extent) = (
            self.written_since(&start),
            self.extent_since(start.token, start.call),
        );
        Ok(Statement::Loop(Box::new(Loop {
            condition,
            tests_first: false,
            step: None,
            body,
            written,
            written_by_body,
            extent,
        })))
    }

    fn jump(&mut self) -> Result<Statement> {
        let keyword = self.advance();
        let statement = match keyword.text {
            "break" if self.open_loops + self.open_switches == 0 => {
                fail!(keyword.pos, "`break` must be inside a loop or a `switch`")
            }
            "continue" if self.open_loops == 0 => {
                fail!(keyword.pos, "`continue` must be inside a loop")
            }
            "discard" if self.unit.stage == Stage::Vertex => {
                fail!(keyword.pos, "only a fragment shader can `discard`")
            }
            "break" => Statement::Break,
            "continue" => Statement::Continue,
            "discard" => Statement::Discard,
            _ => {
                let value = if self.at(";") {
                    None
                } else {
                    Some(self.expression()?)
                };
                let ty = value.as_ref().map_or(&Type::Void, |value| &value.ty);
                if *ty != self.returns {
                    fail!(
                        keyword.pos,
                        "this function returns `{}`, not `{ty}`",
                        self.returns
                    );
                }
                if value.is_some() && *ty == Type::Void {
                    fail!(
                        keyword.pos,
                        "`return` takes no expression in a `void` function"
                    );
                }
                Statement::Return(value)
            }
        };
        self.expect(";")?;
        Ok(statement)
    }
}

pub fn check_condition(ty: &Type, pos: Pos) -> Result<()> {
    if *ty != Type::BOOL {
        fail!(pos, "a condition must be `bool`, not `{ty}`");
    }
    Ok(())
}

/// An initialiser as an assignment, for a variable whose declaration has been moved earlier.
fn initialisation(id: VariableId, value: Expr) -> Expr {
    let ty = value.ty.clone();
    let target = Box::new(Expr::new(ExprKind::Variable(id), ty.clone()));
    Expr::new(
        ExprKind::Assign {
            target,
            operator: None,
            value: Box::new(value),
            gives_old_value: false,
        },
        ty,
    )
}
