//! Cuts a recording into chunks of about equal work, one at a time, so that no draw is too large.

use std::ops::Range;

use super::assemble::Indices;
use crate::Vertices;
use crate::frame::Frame;
use crate::recording::{Command, RecordedDraw};

/// The vertices or indices of a chunk. Few of a large one's vertices are on its borders, and its data
/// still fits an L2 cache; small ones share out a light pass evenly.
pub(super) const MAX_CHUNK_POSITIONS: u32 = 12288;
const MIN_CHUNK_POSITIONS: u32 = 1536;
const CHUNKS_PER_THREAD: u64 = 12;
/// What any command costs, in vertices.
const COMMAND_COST: u32 = 48;

/// A command, or a part of a draw.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(super) command: u32,
    /// Of the draw's vertices or indices. The piece has the primitives that end at one of them.
    pub(super) positions: Range<u32>,
    /// Where the strip, fan or loop of the first position began.
    pub(super) run_start: u32,
    /// More than one only if `positions` is the whole draw.
    pub(super) instances: Range<u32>,
}

/// Where the next piece begins.
#[derive(Default)]
pub(crate) struct Planner {
    command: u32,
    instance: u32,
    position: u32,
    run_start: u32,
}

impl Planner {
    pub fn is_done(&self, frame: &Frame<'_>) -> bool {
        self.command as usize == frame.recording.len()
    }

    /// Replaces `pieces` with those of the next chunk.
    pub fn plan(&mut self, frame: &Frame<'_>, threads: usize, pieces: &mut Vec<Piece>) {
        pieces.clear();
        let share = frame.recording.vertex_count / (CHUNKS_PER_THREAD * threads as u64);
        let mut room = share.clamp(MIN_CHUNK_POSITIONS.into(), MAX_CHUNK_POSITIONS.into()) as u32;
        while room >= COMMAND_COST && !self.is_done(frame) {
            if let Some(piece) = self.next_piece(frame, room) {
                room -= ((piece.positions.len() * piece.instances.len()) as u32).max(COMMAND_COST);
                pieces.push(piece);
            }
        }
    }

    /// Moves on by up to `room` positions. Passes over a command that can touch no pixel.
    fn next_piece(&mut self, frame: &Frame<'_>, room: u32) -> Option<Piece> {
        let command = self.command;
        match &frame.recording.command(command) {
            Command::Draw(draw) if !draw.style.bounds(frame.area).is_empty() => {
                Some(self.cut(draw, room))
            }
            Command::Clear { clear, .. } if !frame.area.within(clear.scissor).is_empty() => {
                self.command += 1;
                Some(Piece {
                    command,
                    positions: 0..0,
                    run_start: 0,
                    instances: 0..0,
                })
            }
            _ => {
                self.command += 1;
                None
            }
        }
    }

    /// The next piece of a recording's only draw.
    pub(super) fn next_of(&mut self, draw: &RecordedDraw<'_>) -> Option<Piece> {
        (self.command == 0).then(|| self.cut(draw, MIN_CHUNK_POSITIONS))
    }

    /// Takes up to `room` positions of the current command, which is `draw`.
    fn cut(&mut self, draw: &RecordedDraw<'_>, room: u32) -> Piece {
        let Self {
            command,
            instance,
            position,
            run_start,
        } = *self;
        // Nothing is lost by cutting a range finely, and a piece that is all culled takes no memory.
        let room = if matches!(draw.vertices, Vertices::Range { .. }) {
            room.min(MIN_CHUNK_POSITIONS)
        } else {
            room
        };
        let end = draw.count.min(position.saturating_add(room));
        let copies = if position == 0 {
            (room / draw.count).clamp(1, draw.instances - instance)
        } else {
            1
        };
        if end < draw.count {
            let indices = Indices::of(draw);
            let last_restart = indices
                .restart()
                .and_then(|restart| (position..end).rfind(|&at| indices.get(at) == restart));
            (self.position, self.run_start) = (end, last_restart.map_or(run_start, |at| at + 1));
        } else if instance + copies < draw.instances {
            *self = Self {
                command,
                instance: instance + copies,
                ..Self::default()
            };
        } else {
            *self = Self {
                command: command + 1,
                ..Self::default()
            };
        }
        Piece {
            command,
            positions: position..end,
            run_start,
            instances: instance..instance + copies,
        }
    }
}
