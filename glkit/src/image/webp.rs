//! Checks the lengths and sizes in a WebP file that its decoder takes on trust (RFC 9649, section 2).
//!
//! It allocates what a chunk or a lossy frame claims before it looks for the data, and panics on a
//! frame that is not the size of its alpha.

use super::decode::{cut_short, damaged};
use crate::Result;

const FILE_HEADER_BYTES: usize = 12;
const FRAME_HEADER_BYTES: usize = 16;

/// Gives the file without anything that follows it.
pub(super) fn checked(bytes: &[u8]) -> Result<&[u8]> {
    let file = number(bytes, 4, 4)
        .and_then(|length| bytes.get(..length.saturating_add(8)))
        .ok_or_else(|| cut_short("WebP"))?;
    let mut canvas = None;
    let mut rest = file.get(FILE_HEADER_BYTES..).unwrap_or_default();
    while let Some((name, body)) = next_chunk(&mut rest)? {
        match name {
            b"VP8X" => canvas = canvas.or(size_at(body, 4)),
            b"VP8 " if canvas.is_some() => check_lossy(body, canvas)?,
            b"ANMF" => check_frame(body)?,
            _ => {}
        }
    }
    Ok(file)
}

fn check_frame(frame: &[u8]) -> Result {
    let mut rest = frame.get(FRAME_HEADER_BYTES..).unwrap_or_default();
    let mut follows_alpha = false;
    while let Some((name, body)) = next_chunk(&mut rest)? {
        if follows_alpha || name == b"VP8 " {
            check_lossy(body, size_at(frame, 6))?;
        }
        follows_alpha = name == b"ALPH";
    }
    Ok(())
}

fn check_lossy(body: &[u8], expected: Option<(usize, usize)>) -> Result {
    let side = |at| number(body, at, 2).map(|bits| bits & 0x3fff);
    if side(6).zip(side(8)) != expected {
        return Err(damaged("WebP", "a frame is not the size that is stated"));
    }
    Ok(())
}

/// A chunk's name and body.
fn next_chunk<'a>(rest: &mut &'a [u8]) -> Result<Option<(&'a [u8], &'a [u8])>> {
    let Some(header) = rest.split_off(..8) else {
        return Ok(None);
    };
    let body = number(header, 4, 4)
        .and_then(|length| rest.split_off(..length))
        .ok_or_else(|| damaged("WebP", "a chunk runs past the end"))?;
    let _padding = rest.split_off(..body.len() % 2);
    Ok(Some((&header[..4], body)))
}

/// Each side is stored as one less, in three bytes.
fn size_at(body: &[u8], at: usize) -> Option<(usize, usize)> {
    Some((number(body, at, 3)? + 1, number(body, at + 3, 3)? + 1))
}

fn number(bytes: &[u8], at: usize, length: usize) -> Option<usize> {
    let digits = bytes.get(at..at + length)?.iter();
    Some(digits.rfold(0, |number, &byte| number << 8 | usize::from(byte)))
}
