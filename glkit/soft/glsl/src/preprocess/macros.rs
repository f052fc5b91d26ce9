//! Macro definition and expansion, by the rules of C++ without `#` and `##`.
//!
//! Replacements are pushed back on the input, above a marker that re-enables the macro, so only
//! arguments need recursion.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::lexer::{Kind, Token};
use crate::error::{Pos, Result, fail};
use crate::headroom::{Headroom, cost};
use crate::limits::{MAX_MACRO_NESTING, MAX_MACRO_TOKENS};

struct Macro<'a> {
    /// The position of each parameter, if it takes arguments.
    parameters: Option<HashMap<&'a str, usize>>,
    body: Vec<Token<'a>>,
}

impl Macro<'_> {
    fn is_same_as(&self, other: &Self) -> bool {
        self.parameters == other.parameters
            && self.body.len() == other.body.len()
            && self
                .body
                .iter()
                .zip(&other.body)
                .enumerate()
                .all(|(index, (a, b))| {
                    a.text == b.text && (index == 0 || a.follows_space == b.follows_space)
                })
    }
}

enum Pending<'a> {
    Token(Token<'a>),
    EndOf(&'a str),
}

/// Whether `defined` is an operator.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Text,
    Condition,
}

pub struct Macros<'a> {
    defined: HashMap<&'a str, Rc<Macro<'a>>>,
    predefined: Vec<(&'static str, u64)>,
    expanding: HashSet<&'a str>,
    tokens_handled: usize,
    depth: u32,
    headroom: Headroom,
}

impl<'a> Macros<'a> {
    pub fn new(predefined: Vec<(&'static str, u64)>, headroom: Headroom) -> Self {
        Self {
            defined: HashMap::new(),
            predefined,
            expanding: HashSet::new(),
            tokens_handled: 0,
            depth: 0,
            headroom,
        }
    }

    pub fn is_defined(&self, name: &Token<'_>) -> bool {
        self.defined.contains_key(name.text) || self.predefined_value(name).is_some()
    }

    fn predefined_value(&self, name: &Token<'_>) -> Option<u64> {
        match name.text {
            "__LINE__" => Some((name.pos.line as u32).into()),
            "__FILE__" => Some((name.pos.string as u32).into()),
            text => self
                .predefined
                .iter()
                .find(|(known, _)| *known == text)
                .map(|(_, value)| *value),
        }
    }

    fn check_unreserved(&self, name: &Token<'_>) -> Result<()> {
        if name.text.starts_with("GL_") || self.predefined_value(name).is_some() {
            fail!(name.pos, "the macro name {name} is reserved");
        }
        Ok(())
    }

    pub fn define(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        self.check_unreserved(name)?;
        let definition = match rest {
            [open, rest @ ..] if open.text == "(" && !open.follows_space => {
                let Some(close) = rest.iter().position(|token| token.text == ")") else {
                    fail!(
                        open.pos,
                        "the parameter list of macro {name} is never closed"
                    );
                };
                Macro {
                    parameters: Some(parameters(name, &rest[..close])?),
                    body: rest[close + 1..].to_vec(),
                }
            }
            _ => Macro {
                parameters: None,
                body: rest.to_vec(),
            },
        };
        if self
            .defined
            .get(name.text)
            .is_some_and(|old| !old.is_same_as(&definition))
        {
            fail!(name.pos, "macro {name} is already defined differently");
        }
        self.defined.insert(name.text, Rc::new(definition));
        Ok(())
    }

    pub fn undefine(&mut self, name: &Token<'a>) -> Result<()> {
        self.check_unreserved(name)?;
        self.defined.remove(name.text);
        Ok(())
    }

    /// Appends the full expansion of `tokens` to `output`.
    pub fn expand(
        &mut self,
        tokens: &[Token<'a>],
        context: Context,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let mut input: Vec<_> = tokens.iter().rev().copied().map(Pending::Token).collect();
        while let Some(mut token) = self.next(&mut input) {
            if token.kind == Kind::Word && !token.is_final {
                if context == Context::Condition && token.text == "defined" {
                    token.kind = Kind::Int(self.defined_operator(token.pos, &mut input)?.into());
                } else if let Some(value) = self.predefined_value(&token) {
                    token.kind = Kind::Int(value);
                } else if let Some(definition) = self.defined.get(token.text).cloned() {
                    token.is_final = self.expanding.contains(token.text);
                    if !token.is_final && self.replace(&token, &definition, context, &mut input)? {
                        continue;
                    }
                }
            }
            output.push(token);
        }
        Ok(())
    }

    fn next(&mut self, input: &mut Vec<Pending<'a>>) -> Option<Token<'a>> {
        loop {
            match input.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(name) => self.expanding.remove(name),
            };
        }
    }

    fn defined_operator(&mut self, pos: Pos, input: &mut Vec<Pending<'a>>) -> Result<bool> {
        let mut name = self.next(input);
        if name.is_some_and(|token| token.text == "(") {
            name = self.next(input);
            name = name.filter(|_| self.next(input).is_some_and(|token| token.text == ")"));
        }
        match name {
            Some(name) if name.kind == Kind::Word => Ok(self.is_defined(&name)),
            _ => fail!(pos, "`defined` takes one macro name"),
        }
    }

    /// Pushes a macro's replacement. Returns false if it takes arguments and none follow.
    fn replace(
        &mut self,
        name: &Token<'a>,
        definition: &Macro<'a>,
        context: Context,
        input: &mut Vec<Pending<'a>>,
    ) -> Result<bool> {
        let (mut arguments, mut pos) = (Vec::new(), name.pos);
        if let Some(parameters) = &definition.parameters {
            match self.next(input) {
                Some(open) if open.text == "(" => {}
                other => {
                    input.extend(other.map(Pending::Token));
                    return Ok(false);
                }
            }
            let (unexpanded, close) = self.arguments(name, parameters.len(), input)?;
            // `__LINE__` in the body is the line on which the call ends.
            if close.line != pos.line {
                pos = close;
            }
            for argument in unexpanded {
                arguments.push(self.expand_argument(name, &argument, context)?);
            }
        }
        self.expanding.insert(name.text);
        input.push(Pending::EndOf(name.text));
        for token in definition.body.iter().rev() {
            self.charge(name, 1)?;
            match definition
                .parameters
                .as_ref()
                .and_then(|parameters| parameters.get(token.text))
            {
                Some(&index) => {
                    self.charge(name, arguments[index].len())?;
                    input.extend(arguments[index].iter().rev().copied().map(Pending::Token));
                }
                None => input.push(Pending::Token(Token { pos, ..*token })),
            }
        }
        Ok(true)
    }

    /// Gives the arguments, and the position of the parenthesis that closes them.
    fn arguments(
        &mut self,
        name: &Token<'a>,
        wanted: usize,
        input: &mut Vec<Pending<'a>>,
    ) -> Result<(Vec<Vec<Token<'a>>>, Pos)> {
        let (mut arguments, mut argument) = (Vec::new(), Vec::new());
        let mut open_parentheses = 0u32;
        let close = loop {
            let Some(token) = self.next(input) else {
                fail!(name.pos, "the arguments of macro {name} are never closed");
            };
            self.charge(name, 1)?;
            match (token.text, open_parentheses) {
                (")", 0) => break token.pos,
                (",", 0) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                ("(", _) => open_parentheses += 1,
                (")", _) => open_parentheses -= 1,
                _ => {}
            }
            argument.push(token);
        };
        if wanted > 0 || !arguments.is_empty() || !argument.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != wanted {
            fail!(
                name.pos,
                "macro {name} takes {wanted} argument(s) but is given {}",
                arguments.len()
            );
        }
        Ok((arguments, close))
    }

    fn expand_argument(
        &mut self,
        name: &Token<'a>,
        argument: &[Token<'a>],
        context: Context,
    ) -> Result<Vec<Token<'a>>> {
        if self.depth == MAX_MACRO_NESTING {
            fail!(
                name.pos,
                "macro calls nest more than {MAX_MACRO_NESTING} deep"
            );
        }
        let mut expanded = Vec::new();
        self.depth += 1;
        self.expand(argument, context, &mut expanded)?;
        self.depth -= 1;
        Ok(expanded)
    }

    fn charge(&mut self, name: &Token<'_>, tokens: usize) -> Result<()> {
        self.tokens_handled += tokens;
        if self.tokens_handled > MAX_MACRO_TOKENS {
            fail!(
                name.pos,
                "macros expand to more than {MAX_MACRO_TOKENS} tokens"
            );
        }
        self.headroom.spend(tokens, cost::TOKEN)
    }
}

fn parameters<'a>(name: &Token<'a>, list: &[Token<'a>]) -> Result<HashMap<&'a str, usize>> {
    let mut parameters = HashMap::new();
    if list.is_empty() {
        return Ok(parameters);
    }
    for (index, tokens) in list.split(|token| token.text == ",").enumerate() {
        let [
            parameter @ Token {
                kind: Kind::Word, ..
            },
        ] = tokens
        else {
            fail!(
                name.pos,
                "the parameters of macro {name} must be names separated by commas"
            );
        };
        if parameters.insert(parameter.text, index).is_some() {
            fail!(
                parameter.pos,
                "macro {name} has two parameters called {parameter}"
            );
        }
    }
    Ok(parameters)
}
