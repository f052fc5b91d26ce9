//! Finds the distinct vertices of a piece, and the primitives that they form.
//!
//! Indices that lie close together have their whole range shaded. Otherwise repeats are caught by a small
//! direct-mapped table, so memory does not depend on how large or sparse they are, and a collision
//! merely shades a vertex twice.

use std::ops::Range;

use super::plan::Piece;
use crate::recording::RecordedDraw;
use crate::simd::{LANES, Level, with_simd};
use crate::{Topology, Vertices};

const TABLE_LEN: usize = 4096;

/// The vertex at each position of a draw.
#[derive(Clone, Copy)]
pub(super) enum Indices<'a> {
    From(u32),
    Listed {
        bytes: &'a [u8],
        size: u8,
        restart: bool,
    },
}

impl<'a> Indices<'a> {
    pub fn of(draw: &'a RecordedDraw<'a>) -> Self {
        match *draw.vertices {
            Vertices::Range { first, .. } => Self::From(first),
            Vertices::Indexed {
                ref buffer,
                offset,
                index_bytes,
                restart,
                ..
            } => Self::Listed {
                bytes: &buffer[offset..],
                size: index_bytes,
                restart,
            },
        }
    }

    /// The index that ends a run, if any does.
    pub fn restart(self) -> Option<u32> {
        match self {
            Self::Listed {
                size,
                restart: true,
                ..
            } => Some(u32::MAX >> (32 - 8 * size)),
            _ => None,
        }
    }

    pub fn get(self, position: u32) -> u32 {
        let at = position as usize;
        match self {
            Self::From(first) => first.wrapping_add(position),
            Self::Listed { bytes, size: 1, .. } => bytes[at].into(),
            Self::Listed { bytes, size: 2, .. } => {
                u16::from_ne_bytes(bytes.as_chunks().0[at]).into()
            }
            Self::Listed { bytes, .. } => u32::from_ne_bytes(bytes.as_chunks().0[at]),
        }
    }

    #[inline(always)]
    fn append(self, positions: Range<u32>, list: &mut Vec<u32>) {
        let range = positions.start as usize..positions.end as usize;
        match self {
            Self::From(first) => {
                list.extend(positions.map(|position| first.wrapping_add(position)))
            }
            Self::Listed { bytes, size: 2, .. } => {
                list.extend(
                    bytes.as_chunks().0[range]
                        .iter()
                        .map(|&index| u32::from(u16::from_ne_bytes(index))),
                );
            }
            Self::Listed { bytes, size: 4, .. } => {
                list.extend(
                    bytes.as_chunks().0[range]
                        .iter()
                        .map(|&index| u32::from_ne_bytes(index)),
                );
            }
            _ => list.extend(positions.map(|position| self.get(position))),
        }
    }
}

/// The vertices of each primitive.
pub(super) fn corners(topology: Topology) -> usize {
    match topology {
        Topology::Points => 1,
        Topology::Lines | Topology::LineLoop | Topology::LineStrip => 2,
        Topology::Triangles | Topology::TriangleStrip | Topology::TriangleFan => 3,
    }
}

/// Stands for the slot of a restart index.
const RESTART: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Assembly {
    /// By slot: the vertex to shade.
    pub vertex_ids: Vec<u32>,
    /// By slot: its instance.
    pub instance_ids: Vec<u32>,
    /// The slots of each primitive, the provoking one last. Points use one and lines two.
    pub primitives: Vec<[u32; 3]>,
    /// For the start of the first run, then for each position from up to two before the piece's.
    slots: Vec<u32>,
    /// By the low bits of an index, the slot that last had one like it. Stale entries do no harm.
    table: Vec<u16>,
}

impl Assembly {
    pub fn assemble(&mut self, level: Level, draw: &RecordedDraw<'_>, piece: &Piece) {
        with_simd!(level, |_simd| self.assemble_inline(draw, piece));
    }

    /// Its loops are simple enough for the compiler to vectorise.
    #[cfg_attr(optimized, inline(always))]
    fn assemble_inline(&mut self, draw: &RecordedDraw<'_>, piece: &Piece) {
        let indices = Indices::of(draw);
        let Range { start, end } = piece.positions;
        let lead = (start - piece.run_start).min(2);
        self.slots.clear();
        let needs_first = matches!(
            draw.style.topology,
            Topology::TriangleFan | Topology::LineLoop
        );
        self.slots
            .push(indices.get(if needs_first { piece.run_start } else { start }));
        indices.append(start - lead..end, &mut self.slots);
        let dense = self.assign_densely(draw);
        if !dense {
            self.assign_slots(indices);
        }

        self.primitives.clear();
        let ends_run = end == draw.count || Some(indices.get(end)) == indices.restart();
        let (length, from) = (start - piece.run_start, 1 + lead as usize);
        let one_run = dense || indices.restart().is_none() || !self.slots.contains(&RESTART);
        if !(one_run && self.connect_run(draw.style.topology, length, from)) {
            self.connect(draw.style.topology, length, from, ends_run);
        }

        let (vertices, primitives) = (self.vertex_ids.len(), self.primitives.len());
        self.instance_ids.clear();
        self.instance_ids.resize(vertices, piece.instances.start);
        for instance in piece.instances.clone().skip(1) {
            let shift = self.vertex_ids.len() as u32;
            self.vertex_ids.extend_from_within(..vertices);
            self.instance_ids.resize(self.vertex_ids.len(), instance);
            for index in 0..primitives {
                self.primitives
                    .push(self.primitives[index].map(|slot| slot + shift));
            }
        }
    }

    /// Does what [`Self::assign_slots`] does without the table, if the indices lie close together.
    #[cfg_attr(optimized, inline(always))]
    fn assign_densely(&mut self, draw: &RecordedDraw<'_>) -> bool {
        let least = self.slots.iter().copied().fold(u32::MAX, u32::min);
        let greatest = self.slots.iter().copied().fold(0, u32::max);
        // A vertex that no index names is wasted work, and might loop for ever on its data.
        let limit = match Indices::of(draw) {
            Indices::From(_) => self.slots.len(),
            listed
                if listed.restart() == Some(greatest)
                    || draw.style.program.vertex.code.has_loops =>
            {
                0
            }
            Indices::Listed { .. } => (self.slots.len() / 2).max(self.slots.len().min(2 * LANES)),
        };
        let dense = ((greatest - least) as usize) < limit;
        if dense {
            self.vertex_ids.clear();
            self.vertex_ids
                .extend((0..greatest - least + 1).map(|slot| least + slot));
            self.slots.iter_mut().for_each(|index| *index -= least);
        }
        dense
    }

    /// Replaces the indices in `slots` with slots, and lists their vertices.
    #[inline(never)]
    fn assign_slots(&mut self, indices: Indices<'_>) {
        self.table.resize(TABLE_LEN, 0);
        self.vertex_ids.resize(self.slots.len(), 0);
        let (table, ids) = (&mut self.table[..TABLE_LEN], self.vertex_ids.as_mut_slice());
        let (restart, mut count) = (indices.restart(), 0);
        for entry in &mut self.slots {
            let index = *entry;
            if Some(index) == restart {
                *entry = RESTART;
                continue;
            }
            // Whether an index is new cannot be predicted, so nothing here branches on it.
            let remembered = &mut table[index as usize % TABLE_LEN];
            ids[count] = index;
            let candidate = usize::from(*remembered).min(count);
            let slot = std::hint::select_unpredictable(ids[candidate] == index, candidate, count);
            count += usize::from(slot == count);
            (*remembered, *entry) = (slot as u16, slot as u32);
        }
        self.vertex_ids.truncate(count);
    }

    /// Does what [`Self::connect`] does, for the commonest topologies, when nothing restarts.
    #[cfg_attr(optimized, inline(always))]
    fn connect_run(&mut self, topology: Topology, length: u32, from: usize) -> bool {
        let (slots, length) = (self.slots.as_slice(), length as usize);
        match topology {
            Topology::Points => self
                .primitives
                .extend(slots[from..].iter().map(|&slot| [slot; 3])),
            Topology::Triangles => self
                .primitives
                .extend_from_slice(slots[from - length % 3..].as_chunks().0),
            Topology::TriangleStrip => {
                let triangles = slots[1..].windows(3).zip(length.saturating_sub(2)..);
                self.primitives.extend(
                    triangles
                        .map(|(slots, index)| [slots[index % 2], slots[1 - index % 2], slots[2]]),
                );
            }
            _ => return false,
        }
        true
    }

    /// Forms the primitives that end at `slots[from..]`, where the run already has `length` vertices.
    #[inline(never)]
    fn connect(&mut self, topology: Topology, mut length: u32, from: usize, ends_run: bool) {
        let slots = self.slots.as_slice();
        let mut first = slots[0];
        for (at, &slot) in slots.iter().enumerate().skip(from) {
            if slot == RESTART {
                length = 0;
                continue;
            }
            if length == 0 {
                first = slot;
            }
            length += 1;
            let back = |steps: usize| slots[at - steps];
            self.primitives.extend(match (topology, length) {
                (Topology::Points, _) => Some([slot; 3]),
                (Topology::Lines, _) if length.is_multiple_of(2) => Some([back(1), slot, slot]),
                (Topology::LineStrip | Topology::LineLoop, 2..) => Some([back(1), slot, slot]),
                (Topology::Triangles, _) if length.is_multiple_of(3) => {
                    Some([back(2), back(1), slot])
                }
                (Topology::TriangleStrip, 3..) if length % 2 == 1 => Some([back(2), back(1), slot]),
                (Topology::TriangleStrip, 3..) => Some([back(1), back(2), slot]),
                (Topology::TriangleFan, 3..) => Some([first, back(1), slot]),
                _ => None,
            });
            let last = slots.get(at + 1).map_or(ends_run, |&next| next == RESTART);
            if topology == Topology::LineLoop && last && length >= 2 {
                self.primitives.push([slot, first, first]);
            }
        }
    }
}
