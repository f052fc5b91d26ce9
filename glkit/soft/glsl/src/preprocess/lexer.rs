//! Splits text into tokens, a line at a time.
//!
//! Stray characters and malformed numbers become tokens too, since they are errors only if they
//! survive preprocessing.

use std::fmt;

use crate::error::{Pos, Result, fail};
use crate::headroom::{Headroom, cost};
use crate::limits::MAX_IDENTIFIER_BYTES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Word,
    Punctuation,
    /// Saturated, so that a literal too big for 32 bits stays too big.
    Int(u64),
    Uint(u64),
    Float(f32),
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub pos: Pos,
    pub follows_space: bool,
    /// Set on a macro's name met within its own expansion, which is never expanded again.
    pub is_final: bool,
}

impl Token<'_> {
    pub fn end(pos: Pos) -> Self {
        Self {
            kind: Kind::End,
            text: "",
            pos,
            follows_space: false,
            is_final: false,
        }
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Kind::End => f.write_str("the end of the text"),
            _ => write!(f, "`{}`", self.text.escape_debug()),
        }
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    /// The offsets still ahead at which a line continuation was removed.
    splices: &'a [usize],
    offset: usize,
    line_start: usize,
    pub string: i32,
    pub line: i32,
    headroom: Headroom,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, splices: &'a [usize], headroom: Headroom) -> Self {
        Self {
            text,
            splices,
            offset: 0,
            line_start: 0,
            string: 0,
            line: 1,
            headroom,
        }
    }

    pub fn pos(&mut self) -> Pos {
        while let [splice, rest @ ..] = self.splices
            && *splice <= self.offset
        {
            self.line = self.line.wrapping_add(1);
            self.line_start = self.line_start.max(*splice);
            self.splices = rest;
        }
        Pos {
            string: self.string,
            line: self.line,
            column: (self.offset - self.line_start) as u32 + 1,
        }
    }

    /// Replaces `tokens` with those of the next line. Returns false if there is no more text.
    pub fn read_line(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<bool> {
        tokens.clear();
        if self.rest().is_empty() {
            return Ok(false);
        }
        let mut follows_space = false;
        loop {
            match self.rest() {
                [] => return Ok(true),
                [b'\n' | b'\r', ..] => {
                    self.skip_newline();
                    return Ok(true);
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.offset += 1,
                [b'/', b'/', ..] => {
                    self.offset += count(self.rest(), |byte| !matches!(byte, b'\n' | b'\r'))
                }
                [b'/', b'*', ..] => self.skip_block_comment()?,
                _ => {
                    self.headroom.spend(1, cost::TOKEN)?;
                    tokens.push(self.token(follows_space)?);
                    follows_space = false;
                    continue;
                }
            }
            follows_space = true;
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    fn skip_newline(&mut self) {
        self.pos();
        self.offset += newline_len(self.rest());
        self.line = self.line.wrapping_add(1);
        self.line_start = self.offset;
    }

    fn skip_block_comment(&mut self) -> Result<()> {
        let start = self.pos();
        self.offset += 2;
        loop {
            match self.rest() {
                [] => fail!(start, "this comment is never closed"),
                [b'*', b'/', ..] => {
                    self.offset += 2;
                    return Ok(());
                }
                [b'\n' | b'\r', ..] => self.skip_newline(),
                _ => self.offset += 1,
            }
        }
    }

    fn token(&mut self, follows_space: bool) -> Result<Token<'a>> {
        let pos = self.pos();
        let (bytes, text) = (self.rest(), &self.text[self.offset..]);
        let (kind, len) = match bytes {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(text),
            [first, ..] if is_word_byte(*first) => (Kind::Word, count(bytes, is_word_byte)),
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (Kind::Punctuation, 3),
            [a @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'^'), b, ..] if a == b => {
                (Kind::Punctuation, 2)
            }
            [first, b'=', ..] if b"+-*/%<>=!&|^".contains(first) => (Kind::Punctuation, 2),
            [first, ..] if b"+-*/%<>=!&|^~?:;,.()[]{}#".contains(first) => (Kind::Punctuation, 1),
            _ => (Kind::Invalid, text.chars().next().map_or(1, char::len_utf8)),
        };
        if len > MAX_IDENTIFIER_BYTES {
            fail!(
                pos,
                "this name or number is longer than {MAX_IDENTIFIER_BYTES} characters"
            );
        }
        self.offset += len;
        Ok(Token {
            kind,
            text: &text[..len],
            pos,
            follows_space,
            is_final: false,
        })
    }
}

/// The length of the line ending that `bytes` start with, or 0.
pub fn newline_len(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn count(bytes: &[u8], accepts: impl Fn(u8) -> bool) -> usize {
    bytes
        .iter()
        .position(|&byte| !accepts(byte))
        .unwrap_or(bytes.len())
}

fn number(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + count(&bytes[from..], |byte| byte.is_ascii_digit());
    let whole = digits(0);
    let mut end = whole;
    if bytes.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => end = digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = digits(end + 2),
        _ => {}
    }
    let len = end + count(&bytes[end..], is_word_byte);
    let kind = if end == whole {
        integer(&text[..len])
    } else if matches!(&text[end..len], "" | "f" | "F") {
        text[..end].parse().ok().map(Kind::Float)
    } else {
        None
    };
    (kind.unwrap_or(Kind::Invalid), len)
}

fn integer(text: &str) -> Option<Kind> {
    let unsigned = text.strip_suffix(['u', 'U']);
    let text = unsigned.unwrap_or(text);
    let (radix, digits) = match text.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => (16, &text[2..]),
        [b'0', ..] => (8, text),
        _ => (10, text),
    };
    let value = digits.chars().try_fold(0u64, |value, digit| {
        Some(
            value
                .saturating_mul(radix.into())
                .saturating_add(digit.to_digit(radix)?.into()),
        )
    })?;
    Some(if unsigned.is_some() {
        Kind::Uint(value)
    } else {
        Kind::Int(value)
    })
}
