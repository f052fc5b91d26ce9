//! Lists, for each tile, the primitives of a chunk whose bounds touch it.
//!
//! The lists come from a counting sort, so they are tight and keep the order of drawing. What is sorted
//! is runs of consecutive primitives that have the same tiles. A run that spans many tiles is kept once,
//! on a list that every tile merges with its own; memory therefore grows with the primitives and not
//! with their size.

use std::ops::Range;

use super::plan::MAX_CHUNK_POSITIONS;
use crate::OutOfMemory;
use crate::lanes::{LANE_INDICES, lanes_below, read_words, write_chosen};
use crate::memory::Grow;
use crate::simd::{Ints, LANES, Level, Simd, with_simd};
use crate::window::{MAX_TILES, PixelBox, PixelBoxes, TILE_SIZE};

/// The most tiles that list one run.
const MAX_LISTINGS: usize = 16;
/// A listing has a run in its low bits, and a tile above them.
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
    /// Where each run begins and ends.
    entries: Vec<[u32; 2]>,
    wide: Vec<([u32; 2], TileBox)>,
}

/// The memory for filling bins. Its lists never shrink.
#[derive(Default)]
pub(super) struct Sorter {
    /// Where each run begins, and where the last one ends.
    runs: Vec<u32>,
    listings: Vec<u32>,
}

impl Sorter {
    /// `boxes` has one for each primitive, and is spoilt.
    pub fn sort(
        &mut self,
        level: Level,
        boxes: &mut Vec<TileBox>,
        bins: &mut Bins,
    ) -> Result<(), OutOfMemory> {
        boxes.make_room(LANES + 1)?;
        self.runs.lengthen(boxes.len() + LANES + 1)?;
        let count = with_simd!(level, |simd| self.find_runs(simd, boxes));
        let (runs, boxes) = (&self.runs[..=count], &boxes[..count]);
        bins.reach = boxes.iter().copied().fold(TileBox::EMPTY, TileBox::union);
        let listings = bins.list(runs, boxes, &mut self.listings)?;
        let [columns, rows] = bins.reach.size();
        bins.starts.clear();
        bins.starts.resize(columns * rows + 1, 0);
        bins.entries.truncate(listings.len());
        bins.entries.lengthen(listings.len())?;
        let (starts, entries) = (bins.starts.as_mut_slice(), bins.entries.as_mut_slice());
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
            let (start, run) = (
                &mut starts[(listing >> TILE_SHIFT) as usize],
                (listing % (1 << TILE_SHIFT)) as usize,
            );
            *start -= 1;
            entries[*start as usize] = [runs[run], runs[run + 1]];
        }
        Ok(())
    }

    /// Counts the runs, and moves their boxes to the front.
    #[cfg_attr(optimized, inline(always))]
    fn find_runs<S: Simd>(&mut self, simd: S, boxes: &mut Vec<TileBox>) -> usize {
        let len = boxes.len();
        boxes.extend([TileBox::EMPTY; LANES + 1]);
        let (words, mut count): (&mut [u32], _) = (bytemuck::cast_slice_mut(boxes), 0);
        self.runs[0] = 0;
        for start in (0..len).step_by(LANES) {
            let own = read_words(simd, &words[start..]);
            let ends_run =
                !own.eq(read_words(simd, &words[start + 1..])) & lanes_below(simd, len - start);
            write_chosen(
                Ints::load(simd, &LANE_INDICES) + (start + 1) as i32,
                ends_run,
                &mut self.runs[count + 1..],
            );
            count += write_chosen(own, ends_run, &mut words[count..]);
        }
        count
    }
}

impl Bins {
    /// Pairs each run with each of its tiles, or finds it to be wide.
    fn list<'s>(
        &mut self,
        runs: &[u32],
        boxes: &[TileBox],
        listings: &'s mut Vec<u32>,
    ) -> Result<&'s [u32], OutOfMemory> {
        self.wide.clear();
        let (reach, mut len) = (self.reach, 0);
        let (right, up) = (1 << TILE_SHIFT, (reach.size()[0] as u32) << TILE_SHIFT);
        for (&tiles, index) in boxes.iter().zip(0..) {
            if listings.len() < len + MAX_LISTINGS {
                listings.lengthen(2 * len + MAX_LISTINGS)?;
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
                self.wide.make_room(1)?;
                self.wide
                    .push(([runs[index as usize], runs[index as usize + 1]], tiles));
                continue;
            }
            len += count;
        }
        Ok(&listings[..len])
    }

    /// The runs of a tile within its reach.
    #[inline]
    pub fn of(&self, tile: [usize; 2]) -> impl Iterator<Item = Range<usize>> {
        const NONE: [u32; 2] = [u32::MAX; 2];
        let list = self.reach.index_of(tile);
        let mut own = &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize];
        let mut wide = self.wide.iter();
        let mut find_wide = move || {
            wide.find(|(_, tiles)| tiles.contains(tile))
                .map_or(NONE, |&(run, _)| run)
        };
        let mut next_wide = find_wide();
        std::iter::from_fn(move || match own.split_first() {
            Some((&run, rest)) if run[0] < next_wide[0] => {
                own = rest;
                Some(run)
            }
            _ if next_wide == NONE => None,
            _ => Some(std::mem::replace(&mut next_wide, find_wide())),
        })
        .map(|[start, end]| start as usize..end as usize)
    }

    pub fn used_bytes(&self) -> usize {
        size_of_val(self.starts.as_slice())
            + size_of_val(self.entries.as_slice())
            + size_of_val(self.wide.as_slice())
    }
}
