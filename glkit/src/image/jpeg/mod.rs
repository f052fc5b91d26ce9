//! Finds the damage in a JPEG that its decoder would pass over in silence.
//!
//! When the coded data runs out or stops making sense, the decoder reports success and leaves the rest
//! of the picture grey. So the Huffman codes are walked first, without working out any pixel, to see
//! that every block is there (ITU-T T.81, annexes F and G). Headers that this walk cannot follow are
//! left for the decoder to judge.

mod codes;

use std::io::BufRead;

use super::Meter;
use super::decode::damaged;
use crate::{Error, Result};
use codes::{Codes, Huffman};

/// The decoder refuses more.
const MAX_SCANS: usize = 100;
/// Units walked between two looks at the meter.
const UNITS_PER_REPORT: usize = 1024;

/// Whether the end-of-image marker is there. Without it the decoder fills the rest with grey.
pub(super) fn is_whole(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[first, marker]) = bytes.get(at..at + 2) {
        at += match (first, marker) {
            (0xff, 0xd9) => return true,
            // A segment with a length, which may hold a thumbnail with an end marker of its own.
            (0xff, 0xc0..=0xcf | 0xda..=0xfe) => match bytes.get(at + 2..at + 4) {
                Some(&[high, low]) => 2 + usize::from(u16::from_be_bytes([high, low])),
                _ => return false,
            },
            _ => 1 + marker_distance(&bytes[at + 1..]),
        };
    }
    false
}

/// How far it is to a byte that may begin a marker, or else to the last byte.
fn marker_distance(mut bytes: &[u8]) -> usize {
    bytes.skip_until(0xff).unwrap_or(0).saturating_sub(1)
}

/// For a file whose size has passed the limits.
pub(super) fn check_scans(bytes: &[u8], meter: Meter) -> Result {
    let mut frame = Frame::default();
    let (mut rest, mut scans, mut is_followed) = (bytes, 0, true);
    while let Some((marker, body)) = next_segment(&mut rest) {
        let understood = match marker {
            // Only the first header's size has been checked.
            0xc0..=0xc2 if !frame.components.is_empty() => {
                return Err(damaged("JPEG", "it has a second frame header"));
            }
            0xc0..=0xc2 => frame.read_header(body, marker == 0xc2),
            0xc4 => frame.read_tables(body),
            0xdd => body
                .first_chunk()
                .map(|&units| frame.restart_interval = u16::from_be_bytes(units).into()),
            0xda => {
                scans += 1;
                frame.count_scanned(body)?;
                let read = |rest: &[u8]| 1.0 - rest.len() as f32 / bytes.len() as f32;
                let from = read(rest);
                let intervals = take_intervals(&mut rest);
                frame
                    .scan(body)
                    .filter(|_| is_followed && scans <= MAX_SCANS)
                    .map(|scan| frame.walk(&scan, &intervals, meter.part(from, read(rest))))
                    .transpose()?
            }
            _ => Some(()),
        };
        is_followed &= understood.is_some();
    }
    if !is_followed || frame.components.iter().all(|component| component.scanned) {
        Ok(())
    } else {
        Err(incomplete())
    }
}

fn incomplete() -> Error {
    damaged("JPEG", "part of the picture is missing")
}

/// The next marker that has a body, before the end of the image.
fn next_segment<'a>(rest: &mut &'a [u8]) -> Option<(u8, &'a [u8])> {
    loop {
        match **rest {
            [] | [0xff, 0xd9, ..] => return None,
            [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe), high, low, ..] => {
                let segment = rest.split_off(..2 + usize::from(u16::from_be_bytes([high, low])))?;
                return Some((marker, segment.get(4..)?));
            }
            _ => *rest = &rest[1..],
        }
    }
}

/// A scan's coded data, split at its restart markers.
fn take_intervals<'a>(rest: &mut &'a [u8]) -> Vec<&'a [u8]> {
    let mut intervals = Vec::new();
    let mut at = 0;
    while at + 1 < rest.len() {
        if rest[at] != 0xff || matches!(rest[at + 1], 0 | 0xff) {
            at += 1 + marker_distance(&rest[at + 1..]);
        } else if matches!(rest[at + 1], 0xd0..=0xd7) {
            intervals.push(&rest[..at]);
            (*rest, at) = (&rest[at + 2..], 0);
        } else {
            break;
        }
    }
    intervals.extend(rest.split_off(..at));
    intervals
}

#[derive(Default)]
struct Frame {
    size: [usize; 2],
    progressive: bool,
    components: Vec<Component>,
    /// Four for DC, then four for AC. One that the file lacks has no symbols.
    tables: [Huffman; 8],
    restart_interval: usize,
    /// The components of all the scans so far, added up.
    scanned: usize,
}

struct Component {
    id: u8,
    sampling: [usize; 2],
    scanned: bool,
    /// For each block of a progressive picture, a bit for each coefficient that is no longer zero.
    nonzero: Vec<u64>,
}

struct Scan {
    /// For each block of a unit: its component, its DC table and its AC table.
    blocks: Vec<[usize; 3]>,
    units: usize,
    /// The first and last coefficient.
    band: [u32; 2],
    refines: bool,
}

impl Frame {
    fn read_header(&mut self, body: &[u8], progressive: bool) -> Option<()> {
        let (&[_, h1, h0, w1, w0, _], components) = body.split_first_chunk()?;
        self.size = [[w1, w0], [h1, h0]].map(|side| u16::from_be_bytes(side).into());
        self.progressive = progressive;
        for &[id, sampling, _] in components.as_chunks().0 {
            let sampling = [sampling >> 4, sampling & 15].map(usize::from);
            (!sampling.contains(&0)).then_some(())?;
            self.components.push(Component {
                id,
                sampling,
                scanned: false,
                nonzero: Vec::new(),
            });
        }
        Some(())
    }

    fn read_tables(&mut self, mut body: &[u8]) -> Option<()> {
        while let Some(&slot) = body.split_off_first() {
            let counts = body.split_off(..16)?;
            let symbols = body.split_off(
                ..counts
                    .iter()
                    .map(|&count| usize::from(count))
                    .sum::<usize>(),
            )?;
            *self
                .tables
                .get_mut(usize::from((slot >> 4) * 4 + (slot & 3)))? =
                Huffman::new(counts, symbols);
        }
        Some(())
    }

    /// A sequential picture has each component in one scan. The decoder may panic on more.
    fn count_scanned(&mut self, scan_header: &[u8]) -> Result {
        self.scanned += usize::from(scan_header.first().copied().unwrap_or(0));
        if !self.progressive && self.scanned > self.components.len() {
            return Err(damaged("JPEG", "it has more scans than components"));
        }
        Ok(())
    }

    fn scan(&self, body: &[u8]) -> Option<Scan> {
        let (selectors, &[first, last, approximation]) = body.get(1..)?.split_last_chunk()?;
        let (band, refines) = match self.progressive {
            true => (
                [first, last.min(63)].map(u32::from),
                approximation >> 4 != 0,
            ),
            false => ([0, 63], false),
        };
        let selectors = selectors.as_chunks().0;
        let (mut blocks, mut scale) = (Vec::new(), [1, 1]);
        for &[id, tables] in selectors {
            // Some writers give every component the same number.
            let unused =
                |index: &usize| !blocks.iter().any(|block: &[usize; 3]| block[0] == *index);
            let index = (0..self.components.len())
                .filter(unused)
                .find(|&index| self.components[index].id == id)?;
            let [dc, ac] = [tables >> 4 & 3, 4 + (tables & 3)].map(usize::from);
            let lacks = |table: usize| self.tables[table].is_empty();
            if (band[0] == 0 && !refines && lacks(dc)) || (band[1] > 0 && lacks(ac)) {
                return None;
            }
            let sampling = self.components[index].sampling;
            // Alone in a scan, a component's every block is a unit.
            let repeats = if selectors.len() == 1 {
                1
            } else {
                sampling[0] * sampling[1]
            };
            scale = if selectors.len() == 1 {
                sampling
            } else {
                [1, 1]
            };
            blocks.extend(std::iter::repeat_n([index, dc, ac], repeats));
        }
        let units = |axis: usize| {
            let most = self
                .components
                .iter()
                .map(|component| component.sampling[axis])
                .max()?;
            Some((self.size[axis] * scale[axis]).div_ceil(8 * most))
        };
        Some(Scan {
            blocks,
            units: units(0)? * units(1)?,
            band,
            refines,
        })
    }

    fn walk(&mut self, scan: &Scan, intervals: &[&[u8]], meter: Meter) -> Result {
        let remembers = self.progressive && scan.band[0] > 0;
        for &[index, ..] in &scan.blocks {
            let component = &mut self.components[index];
            component.scanned |= scan.band[0] == 0;
            if remembers {
                component.nonzero.resize(scan.units, 0);
            }
        }
        let per_interval = if self.restart_interval == 0 {
            usize::MAX
        } else {
            self.restart_interval
        };
        let mut intervals = intervals.iter();
        let mut codes = Codes::default();
        for unit in 0..scan.units {
            if unit % UNITS_PER_REPORT == 0 {
                meter.reach(unit, scan.units)?;
            }
            if unit % per_interval == 0 {
                codes = Codes::new(intervals.next().ok_or_else(incomplete)?);
            }
            for &[index, dc, ac] in &scan.blocks {
                let tables = [&self.tables[dc], &self.tables[ac]];
                if remembers {
                    codes.band(scan, tables[1], &mut self.components[index].nonzero[unit])
                } else if self.progressive {
                    codes.first_coefficient(scan.refines, tables[0])
                } else {
                    codes.whole_block(tables)
                }
                .ok_or_else(incomplete)?;
            }
        }
        Ok(())
    }
}
