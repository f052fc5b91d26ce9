//! Cuts GLSL into pieces that join back into the same text.

/// Words and numbers, comments, and every other character by itself.
pub(super) fn tokens(mut source: &str) -> impl Iterator<Item = &str> {
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    std::iter::from_fn(move || {
        let first = source.chars().next()?;
        let end = if source.starts_with("//") {
            source.find('\n')
        } else if let Some(comment) = source.strip_prefix("/*") {
            comment.find("*/").map(|end| end + 4)
        } else if is_word(first) {
            source.find(|character| !is_word(character))
        } else {
            Some(first.len_utf8())
        };
        let token;
        (token, source) = source.split_at(end.unwrap_or(source.len()));
        Some(token)
    })
}

pub(super) fn is_identifier(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// White space or a comment.
pub(super) fn is_blank(token: &str) -> bool {
    token.starts_with(char::is_whitespace) || token.starts_with("//") || token.starts_with("/*")
}
