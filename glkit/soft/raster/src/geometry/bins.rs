//! Lists, for each tile, the primitives of a chunk whose bounds touch it.
//!
//! The lists come from a counting sort, so they are tight and keep the order of drawing. A primitive
//! that spans many tiles is kept once, on a list that every tile merges with its own; memory therefore
//! grows with the primitives and not with their size.

use super::plan::CHUNK_POSITIONS;
use crate::window::{PixelBox, TILE_SIZE};

/// The most tiles that list one primitive.
const MAX_LISTINGS: usize = 16;

// A position ends at most one triangle, which clipping cuts into at most seven.
const _: () = assert!(7 * CHUNK_POSITIONS <= u16::MAX as u32);

/// The tiles from `first` to `last`, inclusive.
#[derive(Clone, Copy)]
pub(super) struct TileBox {
    first: [u8; 2],
    last: [u8; 2],
}

impl TileBox {
    /// `pixels` is inside the target and not empty.
    #[inline]
    pub fn of(PixelBox { min, max }: PixelBox) -> Self {
        let tile = |pixel: i32| (pixel as usize / TILE_SIZE) as u8;
        Self {
            first: [tile(min[0]), tile(min[1])],
            last: [tile(max[0] - 1), tile(max[1] - 1)],
        }
    }

    fn range(self, axis: usize) -> std::ops::Range<usize> {
        self.first[axis].into()..usize::from(self.last[axis]) + 1
    }

    /// Visits the indices of its tiles, unless there are too many. Returns whether it did.
    #[inline]
    fn visit(self, columns: usize, mut visit: impl FnMut(usize)) -> bool {
        if self.first == self.last {
            visit(usize::from(self.first[1]) * columns + usize::from(self.first[0]));
        } else if self.range(0).len() * self.range(1).len() > MAX_LISTINGS {
            return false;
        } else {
            for row in self.range(1) {
                self.range(0)
                    .for_each(|column| visit(row * columns + column));
            }
        }
        true
    }
}

#[derive(Default)]
pub(super) struct Bins {
    columns: usize,
    /// Where each tile's part of `entries` begins, and where the last one's ends.
    starts: Vec<u32>,
    entries: Vec<u16>,
    wide: Vec<(u16, TileBox)>,
}

impl Bins {
    pub fn fill(&mut self, [columns, rows]: [usize; 2], boxes: &[TileBox]) {
        self.columns = columns;
        self.wide.clear();
        self.starts.clear();
        self.starts.resize(columns * rows + 1, 0);
        for (&tiles, index) in boxes.iter().zip(0..) {
            if !tiles.visit(columns, |tile| self.starts[tile] += 1) {
                self.wide.push((index, tiles));
            }
        }
        let mut total = 0;
        for end in &mut self.starts {
            total += *end;
            *end = total;
        }
        // Filling each list from its end turns the ends into starts.
        self.entries.resize(total as usize, 0);
        for (index, &tiles) in boxes.iter().enumerate().rev() {
            tiles.visit(columns, |tile| {
                self.starts[tile] -= 1;
                self.entries[self.starts[tile] as usize] = index as u16;
            });
        }
    }

    pub fn of(&self, [column, row]: [usize; 2]) -> impl Iterator<Item = usize> {
        let tile = row * self.columns + column;
        let mut own = &self.entries[self.starts[tile] as usize..self.starts[tile + 1] as usize];
        let touching = self.wide.iter().filter(move |(_, tiles)| {
            tiles.range(0).contains(&column) && tiles.range(1).contains(&row)
        });
        let mut wide = touching.map(|&(index, _)| index).peekable();
        std::iter::from_fn(move || {
            let earlier = wide.next_if(|index| own.first().is_none_or(|own| index < own));
            earlier
                .or_else(|| own.split_off_first().copied())
                .map(usize::from)
        })
    }

    pub fn used_bytes(&self) -> usize {
        size_of_val(self.starts.as_slice())
            + size_of_val(self.entries.as_slice())
            + size_of_val(self.wide.as_slice())
    }
}
