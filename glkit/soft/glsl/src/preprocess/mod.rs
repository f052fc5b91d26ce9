//! The preprocessor (GLSL ES 3.00 section 3.5): source text in, the parser's tokens out.
//!
//! Text is gathered until a directive changes the macros and only then expanded, so a macro's
//! arguments may span lines and conditionals.

mod condition;
mod lexer;
mod macros;

use condition::Evaluator;
use lexer::Lexer;
pub use lexer::{Kind, Token};
use macros::{Context, Macros};

use crate::error::{Pos, Result, fail};
use crate::headroom::{Headroom, cost};
use crate::limits::MAX_SOURCE_BYTES;
use crate::{Stage, Version};

const DERIVATIVES_EXTENSION: &str = "GL_OES_standard_derivatives";

/// Text whose version is known and whose continued lines are joined.
pub struct Source {
    text: String,
    splices: Vec<usize>,
    version: Version,
}

impl Source {
    pub fn new(text: &str, newest: Version) -> Result<Self> {
        if text.len() > MAX_SOURCE_BYTES {
            fail!(
                Pos {
                    string: 0,
                    line: 1,
                    column: 1
                },
                "the source is longer than {MAX_SOURCE_BYTES} bytes"
            );
        }
        Headroom::default().spend(text.len(), cost::BYTE)?;
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let source = Self::joined(text, Version::Es300);
        Ok(match source.declared_version(newest)? {
            Version::Es300 => source,
            version => Self::joined(text, version),
        })
    }

    /// GLSL ES 1.00 has no line continuation, but drivers allow it and macros often use it. So
    /// there it is joined only outside comments, where a backslash could mean nothing else.
    fn joined(text: &str, version: Version) -> Self {
        let mut source = Self {
            text: String::with_capacity(text.len()),
            splices: Vec::new(),
            version,
        };
        let mut rest = text;
        while let Some(start) = rest.find(['\\', '/']) {
            let (kept, dropped) = match &rest.as_bytes()[start..] {
                [b'\\', after @ ..] if lexer::newline_len(after) > 0 => {
                    (0, 1 + lexer::newline_len(after))
                }
                _ if version == Version::Es100 => (comment_len(&rest[start..]).unwrap_or(1), 0),
                _ => (1, 0),
            };
            source.text.push_str(&rest[..start + kept]);
            if dropped > 0 {
                source.splices.push(source.text.len());
            }
            rest = &rest[start + kept + dropped..];
        }
        source.text.push_str(rest);
        source
    }

    fn declared_version(&self, newest: Version) -> Result<Version> {
        let mut lexer = Lexer::new(&self.text, &self.splices, Headroom::default());
        let mut line = Vec::new();
        while lexer.read_line(&mut line)? && line.is_empty() {}
        let words: Vec<_> = line.iter().map(|token| token.text).collect();
        match words[..] {
            ["#", "version", "100"] => Ok(Version::Es100),
            ["#", "version", "300", "es"] if newest >= Version::Es300 => Ok(Version::Es300),
            ["#", "version", ref rest @ ..] => {
                let known = match newest {
                    Version::Es100 => "`100`",
                    Version::Es300 => "`100` and `300 es`",
                };
                fail!(
                    line[0].pos,
                    "version `{}` is not supported; this context accepts {known}",
                    rest.join(" ")
                )
            }
            _ => Ok(Version::Es100),
        }
    }
}

/// The length of the comment that `text` begins with, if any.
fn comment_len(text: &str) -> Option<usize> {
    let end = match text.strip_prefix("/*") {
        Some(inside) => inside.find("*/").map(|len| len + 4),
        None if text.starts_with("//") => text.find(['\n', '\r']),
        None => return None,
    };
    Some(end.unwrap_or(text.len()))
}

/// The tokens of a shader, and what its directives asked for.
pub struct Preprocessed<'a> {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token<'a>>,
    pub version: Version,
    pub derivatives_enabled: bool,
    pub all_invariant: bool,
    pub warnings: String,
}

/// An open `#if`.
struct Conditional {
    pos: Pos,
    is_inside_skipped: bool,
    is_active: bool,
    was_taken: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    lexer: Lexer<'a>,
    stage: Stage,
    macros: Macros<'a>,
    conditionals: Vec<Conditional>,
    unexpanded: Vec<Token<'a>>,
    is_first_line: bool,
    output: Preprocessed<'a>,
}

pub fn run(source: &Source, stage: Stage) -> Result<Preprocessed<'_>> {
    let mut predefined = vec![("GL_ES", 1), ("GL_FRAGMENT_PRECISION_HIGH", 1)];
    match source.version {
        Version::Es100 => predefined.extend([("__VERSION__", 100), (DERIVATIVES_EXTENSION, 1)]),
        Version::Es300 => predefined.push(("__VERSION__", 300)),
    }
    let headroom = Headroom::default();
    Preprocessor {
        lexer: Lexer::new(&source.text, &source.splices, headroom.clone()),
        stage,
        macros: Macros::new(predefined, headroom),
        conditionals: Vec::new(),
        unexpanded: Vec::new(),
        is_first_line: true,
        output: Preprocessed {
            tokens: Vec::new(),
            version: source.version,
            derivatives_enabled: false,
            all_invariant: false,
            warnings: String::new(),
        },
    }
    .run()
}

impl<'a> Preprocessor<'a> {
    fn run(mut self) -> Result<Preprocessed<'a>> {
        let mut line = Vec::new();
        while self.lexer.read_line(&mut line)? {
            match &line[..] {
                [] => continue,
                [hash] if hash.text == "#" => {}
                [hash, name, rest @ ..] if hash.text == "#" => self.directive(name, rest)?,
                text if self.is_active() => self.unexpanded.extend_from_slice(text),
                _ => {}
            }
            self.is_first_line = false;
        }
        if let Some(open) = self.conditionals.last() {
            fail!(open.pos, "this conditional has no `#endif`");
        }
        self.flush()?;
        if let Some(token) = self
            .output
            .tokens
            .iter()
            .find(|token| token.kind == Kind::Invalid)
        {
            match token.text.len() > 1 && token.text.is_ascii() {
                true => fail!(token.pos, "{token} is not a valid number"),
                false => fail!(
                    token.pos,
                    "the character {token} is not allowed outside comments"
                ),
            }
        }
        self.output.tokens.push(Token::end(self.lexer.pos()));
        Ok(self.output)
    }

    fn is_active(&self) -> bool {
        self.conditionals
            .last()
            .is_none_or(|conditional| conditional.is_active)
    }

    fn flush(&mut self) -> Result<()> {
        self.macros
            .expand(&self.unexpanded, Context::Text, &mut self.output.tokens)?;
        self.unexpanded.clear();
        Ok(())
    }

    fn directive(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        match name.text {
            "if" | "ifdef" | "ifndef" => {
                let is_inside_skipped = !self.is_active();
                let is_active = !is_inside_skipped && self.condition(name, rest)?;
                self.conditionals.push(Conditional {
                    pos: name.pos,
                    is_inside_skipped,
                    is_active,
                    was_taken: is_active,
                    has_else: false,
                });
            }
            "elif" | "else" | "endif" => self.continue_conditional(name, rest)?,
            _ if !self.is_active() => {}
            "define" => {
                self.flush()?;
                self.macros.define(macro_name(name, rest)?, &rest[1..])?;
            }
            "undef" => {
                self.flush()?;
                self.macros.undefine(macro_name(name, rest)?)?;
                expect_nothing(name, &rest[1..])?;
            }
            "error" => fail!(name.pos, "#error{}", spelling(rest)),
            "pragma" => self.pragma(name, rest)?,
            "extension" => self.extension(name, rest)?,
            "line" => self.line(name, rest)?,
            "version" if self.is_first_line => {}
            "version" => fail!(name.pos, "`#version` must come before everything else"),
            _ => fail!(name.pos, "{name} is not a directive"),
        }
        Ok(())
    }

    fn continue_conditional(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        let Some(mut open) = self.conditionals.pop() else {
            fail!(name.pos, "`#{}` has no `#if`", name.text);
        };
        if name.text != "elif" && !open.is_inside_skipped {
            expect_nothing(name, rest)?;
        }
        if name.text == "endif" {
            return Ok(());
        }
        if open.has_else {
            fail!(name.pos, "`#{}` cannot follow `#else`", name.text);
        }
        open.has_else = name.text == "else";
        open.is_active = !open.is_inside_skipped
            && !open.was_taken
            && (open.has_else || self.condition(name, rest)?);
        open.was_taken |= open.is_active;
        self.conditionals.push(open);
        Ok(())
    }

    fn condition(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<bool> {
        if let "ifdef" | "ifndef" = name.text {
            let is_defined = self.macros.is_defined(macro_name(name, rest)?);
            expect_nothing(name, &rest[1..])?;
            return Ok(is_defined == (name.text == "ifdef"));
        }
        let mut tokens = Vec::new();
        self.macros.expand(rest, Context::Condition, &mut tokens)?;
        let mut evaluator = Evaluator::new(&tokens, name.pos);
        let value = evaluator.expression()?;
        expect_nothing(name, evaluator.rest)?;
        Ok(value != 0)
    }

    fn line(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        let mut tokens = Vec::new();
        self.macros.expand(rest, Context::Text, &mut tokens)?;
        let mut evaluator = Evaluator::new(&tokens, name.pos);
        self.lexer.line = evaluator.expression()? as i32;
        if !evaluator.rest.is_empty() {
            self.lexer.string = evaluator.expression()? as i32;
        }
        expect_nothing(name, evaluator.rest)
    }

    fn pragma(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        if rest
            .iter()
            .map(|token| token.text)
            .eq(["STDGL", "invariant", "(", "all", ")"])
        {
            if self.stage == Stage::Fragment && self.output.version == Version::Es300 {
                fail!(
                    name.pos,
                    "`#pragma STDGL invariant(all)` is not allowed in a fragment shader"
                );
            }
            self.output.all_invariant = true;
        }
        Ok(())
    }

    fn extension(&mut self, name: &Token<'a>, rest: &[Token<'a>]) -> Result<()> {
        let [
            extension @ Token {
                kind: Kind::Word, ..
            },
            Token { text: ":", .. },
            behaviour,
        ] = rest
        else {
            fail!(name.pos, "expected `#extension name : behavior`");
        };
        if !self.unexpanded.is_empty() || !self.output.tokens.is_empty() {
            fail!(name.pos, "`#extension` must come before any code");
        }
        if !matches!(behaviour.text, "require" | "enable" | "warn" | "disable") {
            fail!(
                behaviour.pos,
                "expected `require`, `enable`, `warn` or `disable` but found {behaviour}"
            );
        }
        let version = self.output.version;
        match (extension.text, behaviour.text) {
            ("all", "require" | "enable") => fail!(
                behaviour.pos,
                "`all` extensions can only be set to `warn` or `disable`"
            ),
            ("all", _) => self.output.derivatives_enabled = behaviour.text == "warn",
            // GLSL ES 3.00 has derivatives anyway, but shaders ported to it often still ask.
            (DERIVATIVES_EXTENSION, _) => {
                self.output.derivatives_enabled = behaviour.text != "disable";
            }
            (_, "require") => fail!(
                extension.pos,
                "extension {extension} is not supported in {version}"
            ),
            _ => {
                let pos = extension.pos;
                self.output.warnings += &format!(
                    "{pos}: warning: extension {extension} is not supported in {version}\n"
                );
            }
        }
        Ok(())
    }
}

fn macro_name<'t, 'a>(directive: &Token<'_>, rest: &'t [Token<'a>]) -> Result<&'t Token<'a>> {
    match rest.first() {
        Some(name) if name.kind == Kind::Word => Ok(name),
        _ => fail!(directive.pos, "`#{}` needs a macro name", directive.text),
    }
}

fn expect_nothing(directive: &Token<'_>, rest: &[Token<'_>]) -> Result<()> {
    match rest.first() {
        Some(extra) => fail!(
            extra.pos,
            "unexpected {extra} at the end of `#{}`",
            directive.text
        ),
        None => Ok(()),
    }
}

fn spelling(tokens: &[Token<'_>]) -> String {
    tokens
        .iter()
        .flat_map(|token| [if token.follows_space { " " } else { "" }, token.text])
        .collect()
}
