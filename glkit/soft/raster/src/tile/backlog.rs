//! The samples that have passed their early tests and wait to be shaded.
//!
//! Depth and stencil are settled in the order of drawing, but colour can wait. Reading the backlog from
//! its end then shows which samples a later opaque primitive replaces, and those are never shaded. The
//! picture is the one that shading them all would give, so it does not matter when the backlog is emptied.

use super::grid::{Hit, TILE_QUADS};
use super::setup::Group;
use super::stage::Stage;
use crate::simd::LANES;

const MAX_GROUPS: usize = 64;
/// Some sixty layers of a tile, or fifteen with multisampling.
const MAX_HITS: usize = 16 << 10;
/// The early test of an ordered draw gains from what the draw itself has written, so it waits less.
const MAX_ORDERED_HITS: usize = 128;
/// What one group can add, and the vectors that are written past it.
const GROUP_HITS: usize = LANES * TILE_QUADS + 4 * LANES;

/// The hits of those primitives of a group that have one effect. A hit's slot is its primitive's lane.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub effect: u32,
    pub group: usize,
    pub start: usize,
    pub end: usize,
    opaque: bool,
    ordered: bool,
}

impl Run {
    #[inline]
    pub fn new(effect: u32, group: usize, stage: &Stage) -> Self {
        Self {
            effect,
            group,
            start: 0,
            end: 0,
            opaque: stage.opaque,
            ordered: stage.ordered,
        }
    }
}

#[derive(Default)]
pub(super) struct Backlog {
    pub groups: Vec<Group>,
    pub runs: Vec<Run>,
    /// Longer than the runs need.
    pub hits: Vec<Hit>,
}

impl Backlog {
    pub fn clear(&mut self) {
        self.runs.clear();
    }

    #[inline]
    fn len(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end)
    }

    #[inline]
    pub fn has_room_for_a_group(&self) -> bool {
        self.runs.last().is_none_or(|run| {
            run.group + 1 < MAX_GROUPS
                && run.end
                    <= if run.ordered {
                        MAX_ORDERED_HITS
                    } else {
                        MAX_HITS
                    }
        })
    }

    #[inline]
    pub fn must_be_shaded_before(&self, effect: u32) -> bool {
        self.runs
            .last()
            .is_some_and(|run| run.ordered && run.effect != effect)
    }

    /// The index of a group that no run uses.
    #[inline]
    pub fn next_group(&mut self) -> usize {
        let index = self.runs.last().map_or(0, |run| run.group + 1);
        if self.groups.len() == index {
            self.groups.push(Group::default());
        }
        if self.hits.is_empty() {
            self.hits = bytemuck::zeroed_vec(MAX_HITS + GROUP_HITS);
        }
        index
    }

    /// A group, and the place for the hits of its next run.
    #[inline]
    pub fn room(&mut self, group: usize) -> (&mut Group, &mut [Hit]) {
        let len = self.len();
        (&mut self.groups[group], &mut self.hits[len..])
    }

    /// Adds a run with the first `len` hits of the room.
    #[inline]
    pub fn push(&mut self, run: Run, len: usize) {
        let start = self.len();
        self.runs.push(Run {
            start,
            end: start + len,
            ..run
        });
    }

    /// Uncovers every sample that an opaque primitive covers later. Returns whether the tile's `cells`
    /// are found to be wholly covered by opaque primitives.
    #[cfg_attr(optimized, inline(always))]
    pub fn remove_hidden(&mut self, cells: usize) -> bool {
        let Some(last) = self.runs.iter().rposition(|run| run.opaque) else {
            return false;
        };
        let hits = &self.hits[..self.runs[last].end];
        if last == 0 && hits[0].slot() == hits[hits.len() - 1].slot() {
            return hits.len() == cells
                && hits.iter().fold(0xffff, |all, hit| all & hit.0) == 0xffff;
        }
        let mut open = [u16::MAX; TILE_QUADS];
        for run in self.runs[..=last].iter().rev() {
            let hits = self.hits[run.start..run.end].iter_mut().rev();
            if run.opaque {
                for hit in hits {
                    let open = &mut open[hit.index()];
                    (*hit, *open) = (hit.limited((*open).into()), *open & !hit.coverage() as u16);
                }
            } else {
                hits.for_each(|hit| *hit = hit.limited(open[hit.index()].into()));
            }
        }
        self.runs[last].end >= cells
            && usize::from(open.iter().map(|&lanes| u16::from(lanes == 0)).sum::<u16>()) == cells
    }
}
