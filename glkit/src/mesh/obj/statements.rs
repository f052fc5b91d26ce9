//! Splits OBJ and MTL text into statements.

use std::borrow::Cow;
use std::fmt::Display;

use crate::mesh::model::damaged;
use crate::mesh::text::{BOM, excerpt};
use crate::{Error, Result};

/// A line that is neither blank nor a comment.
pub(super) struct Statement<'a> {
    pub line: usize,
    text: Cow<'a, str>,
}

/// `continued` joins a line that ends in a backslash to the next. MTL does not want that, since
/// exporters write a bare Windows folder there for a texture that is not set.
pub(super) fn statements(text: &str, continued: bool) -> impl Iterator<Item = Statement<'_>> {
    let lines = text
        .split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut lines = lines.map(without_comment).zip(1..);
    std::iter::from_fn(move || {
        let (first, line) = lines.find(|(text, _)| !text.is_empty())?;
        let mut text = Cow::from(first);
        while continued && is_unfinished(&text) {
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.extend(lines.next().map(|(next, _)| next));
        }
        Some(Statement { line, text })
    })
}

/// In Shift JIS and Big5, a backslash after a high byte is the second half of a character.
fn is_unfinished(line: &str) -> bool {
    matches!(line.as_bytes(), [.., 0..0x80, b'\\'])
}

/// Within a line, only a `#` that stands alone starts a comment: `Material #25` is a common name.
fn without_comment(line: &str) -> &str {
    let line = line.trim_matches(|end: char| end.is_whitespace() || matches!(end, BOM | '\0'));
    let starts_comment = |&at: &usize| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        before.is_empty()
            || (before.ends_with(char::is_whitespace)
                && after.chars().next().is_none_or(char::is_whitespace))
    };
    let comment = line
        .match_indices('#')
        .map(|(at, _)| at)
        .find(starts_comment);
    line[..comment.unwrap_or(line.len())].trim_end()
}

/// The first word, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

impl Statement<'_> {
    /// In lower case.
    pub(super) fn keyword(&self) -> Cow<'_, str> {
        match split_word(&self.text).0 {
            word if word.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                word.to_ascii_lowercase().into()
            }
            word => word.into(),
        }
    }

    /// All that follows the keyword, as a name with its spaces.
    pub(super) fn rest(&self) -> &str {
        split_word(&self.text).1
    }

    /// The words after the keyword. Among numbers, any that starts with `#` starts a comment.
    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.text
            .split_whitespace()
            .skip(1)
            .take_while(|word| !word.starts_with('#'))
    }

    /// Its words as finite numbers, of which there must be one of `counts`.
    pub(super) fn numbers(&self, counts: &[usize]) -> Result<Vec<f32>> {
        let most = counts.iter().copied().max().unwrap_or(0);
        let numbers = self.words().take(most + 1).map(|word| self.number(word));
        let numbers: Vec<f32> = numbers.collect::<Result<_>>()?;
        if !counts.contains(&numbers.len()) {
            let counts: Vec<_> = counts.iter().map(usize::to_string).collect();
            return Err(self.error(format_args!(
                "`{}` has {} numbers, but needs {}",
                self.keyword(),
                self.words().count(),
                counts.join(" or ")
            )));
        }
        Ok(numbers)
    }

    pub(super) fn number(&self, word: &str) -> Result<f32> {
        let cause = match word.parse::<f32>() {
            Ok(number) if number.is_finite() => return Ok(number),
            Ok(_) => "is not a finite number",
            Err(_) if word.contains(',') => {
                "has a comma; write numbers with decimal points, and spaces between them"
            }
            Err(_) => "is not a number",
        };
        Err(self.error(format_args!("`{}` {cause}", excerpt(word))))
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        damaged(format_args!("line {}: {cause}", self.line))
    }
}
