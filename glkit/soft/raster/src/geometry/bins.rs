//! Lists, for each tile, the primitives of a chunk whose bounds touch it.
//!
//! The lists come from a counting sort, so they are tight and keep the order of drawing. A primitive
//! that spans many tiles is kept once, on a list that every tile merges with its own; memory therefore
//! grows with the primitives and not with their size.

use super::plan::MAX_CHUNK_POSITIONS;
use crate::simd::{LANES, Simd};
use crate::window::{MAX_TILES, PixelBox, PixelBoxes, TILE_SIZE};

/// The most tiles that list one primitive.
const MAX_LISTINGS: usize = 16;
/// A listing has a primitive in its low bits, and a tile above them.
const TILE_SHIFT: u32 = u32::BITS - 2 * MAX_TILES.ilog2();

// A position ends at most one triangle, which clipping cuts into at most seven.
const _: () = assert!(7 * MAX_CHUNK_POSITIONS <= 1 << TILE_SHIFT);

/// The tiles from `first` to `last`, inclusive.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(4))]
pub(super) struct TileBox {
    first: [u8; 2],
    last: [u8; 2],
}

impl TileBox {
    const EMPTY: Self = Self {
        first: [u8::MAX; 2],
        last: [0; 2],
    };

    /// `pixels` is inside the target and not empty.
    #[inline]
    pub fn of(PixelBox { min, max }: PixelBox) -> Self {
        let tile = |pixel: i32| (pixel as usize / TILE_SIZE) as u8;
        Self {
            first: [tile(min[0]), tile(min[1])],
            last: [tile(max[0] - 1), tile(max[1] - 1)],
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn of_each<S: Simd>(PixelBoxes { min, max }: PixelBoxes<S>) -> [Self; LANES] {
        let mut bytes = min[0].constant(0);
        for (index, pixel) in (0..).zip([min[0], min[1], max[0] - 1, max[1] - 1]) {
            let byte = if cfg!(target_endian = "little") {
                index
            } else {
                3 - index
            };
            bytes = bytes | pixel >> TILE_SIZE.ilog2() << (8 * byte);
        }
        bytemuck::cast(bytes.vector())
    }

    #[inline]
    pub fn contains(self, tile: [usize; 2]) -> bool {
        let within = |axis: usize| {
            (usize::from(self.first[axis]) <= tile[axis])
                & (tile[axis] <= usize::from(self.last[axis]))
        };
        within(0) & within(1)
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self {
            first: [
                self.first[0].min(other.first[0]),
                self.first[1].min(other.first[1]),
            ],
            last: [
                self.last[0].max(other.last[0]),
                self.last[1].max(other.last[1]),
            ],
        }
    }

    /// Its columns and rows.
    #[inline]
    fn size(self) -> [usize; 2] {
        [0, 1]
            .map(|axis| (usize::from(self.last[axis]) + 1).saturating_sub(self.first[axis].into()))
    }

    /// Counts its tiles row by row, up to one of them.
    #[inline]
    fn index_of(self, [column, row]: [usize; 2]) -> usize {
        (row - usize::from(self.first[1])) * self.size()[0] + column - usize::from(self.first[0])
    }
}

#[derive(Default)]
pub(super) struct Bins {
    /// The tiles that have lists.
    pub reach: TileBox,
    /// Where each tile's part of `entries` begins, and where the last one's ends.
    starts: Vec<u32>,
    entries: Vec<u32>,
    wide: Vec<(u32, TileBox)>,
}

impl Bins {
    pub fn fill(&mut self, boxes: &[TileBox], scratch: &mut Vec<u32>) {
        self.reach = boxes.iter().copied().fold(TileBox::EMPTY, TileBox::union);
        let listings = self.list(boxes, scratch);
        let [columns, rows] = self.reach.size();
        self.starts.clear();
        self.starts.resize(columns * rows + 1, 0);
        self.entries.resize(listings.len(), 0);
        let (starts, entries) = (self.starts.as_mut_slice(), self.entries.as_mut_slice());
        for listing in listings {
            starts[(listing >> TILE_SHIFT) as usize] += 1;
        }
        let mut total = 0;
        for end in starts.iter_mut() {
            total += *end;
            *end = total;
        }
        // Filling each list from its end turns the ends into starts.
        for listing in listings.iter().rev() {
            let start = &mut starts[(listing >> TILE_SHIFT) as usize];
            *start -= 1;
            entries[*start as usize] = listing % (1 << TILE_SHIFT);
        }
    }

    /// Pairs each primitive with each of its tiles, or finds it to be wide.
    fn list<'s>(&mut self, boxes: &[TileBox], listings: &'s mut Vec<u32>) -> &'s [u32] {
        self.wide.clear();
        let (reach, mut len) = (self.reach, 0);
        let (right, up) = (1 << TILE_SHIFT, (reach.size()[0] as u32) << TILE_SHIFT);
        for (&tiles, index) in boxes.iter().zip(0..) {
            if listings.len() < len + MAX_LISTINGS {
                listings.resize(2 * len + MAX_LISTINGS, 0);
            }
            let room = &mut listings[len..len + MAX_LISTINGS];
            let first = (reach.index_of(tiles.first.map(usize::from)) as u32) << TILE_SHIFT | index;
            let [more_columns, more_rows] =
                [0, 1].map(|axis| usize::from(tiles.last[axis] - tiles.first[axis]));
            let count = (more_columns + 1) * (more_rows + 1);
            if more_columns | more_rows <= 1 {
                // Whether a small primitive crosses a border cannot be predicted.
                let second = first.wrapping_add(if more_columns == 1 { right } else { up });
                let above = first.wrapping_add(up);
                room[..4].copy_from_slice(&[first, second, above, above.wrapping_add(right)]);
            } else if count <= MAX_LISTINGS {
                for (row, listings) in (0..).zip(room[..count].chunks_mut(more_columns + 1)) {
                    for (column, listing) in (0..).zip(listings) {
                        *listing = first + row * up + column * right;
                    }
                }
            } else {
                self.wide.push((index, tiles));
                continue;
            }
            len += count;
        }
        &listings[..len]
    }

    /// For a tile within its reach.
    #[inline]
    pub fn of(&self, tile: [usize; 2]) -> impl Iterator<Item = usize> {
        let list = self.reach.index_of(tile);
        let mut own = &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize];
        let mut wide = self.wide.iter();
        let mut find_wide = move || {
            wide.find(|(_, tiles)| tiles.contains(tile))
                .map_or(u32::MAX, |&(index, _)| index)
        };
        let mut next_wide = find_wide();
        std::iter::from_fn(move || match own.split_first() {
            Some((&index, rest)) if index < next_wide => {
                own = rest;
                Some(index as usize)
            }
            _ if next_wide == u32::MAX => None,
            _ => Some(std::mem::replace(&mut next_wide, find_wide()) as usize),
        })
    }

    pub fn used_bytes(&self) -> usize {
        size_of_val(self.starts.as_slice())
            + size_of_val(self.entries.as_slice())
            + size_of_val(self.wide.as_slice())
    }
}
