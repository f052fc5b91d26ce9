//! Turns text in any common encoding into UTF-8. Every text file comes through here.

use std::borrow::Cow;
use std::fmt::Write;

/// What Windows-1252 has at 0x80 to 0x9F. It is Latin-1 elsewhere.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];
/// Combining accents, the letters that take each in Latin-1, and what those become. macOS stores
/// file names with the accents apart.
const ACCENTS: [(char, &str, &str); 7] = [
    ('\u{300}', "aeiou", "àèìòù"),
    ('\u{301}', "aeiouy", "áéíóúý"),
    ('\u{302}', "aeiou", "âêîôû"),
    ('\u{303}', "ano", "ãñõ"),
    ('\u{308}', "aeiouy", "äëïöüÿ"),
    ('\u{30a}', "a", "å"),
    ('\u{327}', "c", "ç"),
];
pub(super) const BOM: char = '\u{feff}';
/// DOS ended a text file with this.
const END_OF_FILE: char = '\u{1a}';
const SAMPLE_BYTES: usize = 256;
/// A few zeros may be padding after a name.
const MAX_SAMPLE_ZEROS: usize = 16;
const EXCERPT_CHARS: usize = 120;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A line that is not valid
/// UTF-8 is Windows-1252. The mark, and padding at the end, are dropped.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = match wide_encoding(bytes) {
        Some((width, big_endian)) => decode_wide(bytes, width, big_endian),
        None => match str::from_utf8(bytes) {
            Ok(text) => return trim(text).into(),
            Err(_) => decode_mixed(bytes),
        },
    };
    if trim(&text).len() < text.len() {
        text = trim(&text).to_owned();
    }
    text.into()
}

/// A warning, if [`decode`] guesses at the encoding of any line but a comment.
pub(super) fn guess_warning(bytes: &[u8]) -> Option<String> {
    if wide_encoding(bytes).is_some() || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let line = lines(bytes)
        .map(<[u8]>::trim_ascii)
        .find(|line| !line.starts_with(b"#") && str::from_utf8(line).is_err())?;
    Some(format!(
        "`{}` is not UTF-8, and is read as Windows-1252; if names look wrong, save the file as UTF-8",
        excerpt(&decode_mixed(line))
    ))
}

/// Whether the start shows that this is no text, so that a large file need not be decoded.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let text = decode(start);
    text.matches('\0').count() > MAX_SAMPLE_ZEROS || (text.is_empty() && bytes.len() > SAMPLE_BYTES)
}

/// A name without the differences of letter case, spacing and composition that copying brings.
pub(super) fn fold(name: &str) -> String {
    let mut folded = name
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase();
    for (accent, letters, composed) in ACCENTS {
        if folded.contains(accent) {
            for (letter, composed) in letters.chars().zip(composed.chars()) {
                folded = folded.replace(&format!("{letter}{accent}"), &composed.to_string());
            }
        }
    }
    folded
}

/// A piece of a file, fit for a message.
pub(super) fn excerpt(text: &str) -> String {
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == EXCERPT_CHARS {
            shown.push('…');
            break;
        } else if character.is_control() {
            let _ = write!(shown, "{}", character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

fn trim(text: &str) -> &str {
    text.trim_start_matches(BOM)
        .trim_end_matches(['\0', END_OF_FILE])
}

/// The bytes in a code unit, and whether it is big-endian. With no mark, the zeros round the first
/// character tell: every format here starts with an ASCII one.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..0x80, ..] => Some((4, true)),
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => Some((2, false)),
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => Some((2, true)),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool) -> String {
    let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| match big_endian {
        true => unit.iter().fold(0, append),
        false => unit.iter().rfold(0, append),
    });
    let or_replace = |character: Option<char>| character.unwrap_or(char::REPLACEMENT_CHARACTER);
    if width == 2 {
        char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .map(or_replace)
            .collect()
    } else {
        units.map(char::from_u32).map(or_replace).collect()
    }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Line by line, since a file edited in two programs may have both encodings.
fn decode_mixed(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len());
    for line in lines(bytes) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.extend(line.iter().map(|&byte| match byte {
                0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            })),
        }
    }
    text
}
