//! Transform feedback: a vertex shader's outputs, in the order of the primitives (OpenGL ES 3.0
//! section 2.15).

use std::sync::{Arc, Mutex};

use glkit_glsl::ir::{self, Output};

use super::assemble::{Assembly, corners};
use super::plan::Planner;
use super::shade::Batches;
use crate::batch::{BATCH_LANES, Operand};
use crate::memory::Grow;
use crate::recording::RecordedDraw;
use crate::shader::Machine;
use crate::simd::{LANES, Level};
use crate::unchecked::lock;
use crate::{PassError, Program};

/// A vertex shader made ready for [`Pass::capture`](crate::Pass::capture). `Send` and `Sync`.
#[derive(Debug)]
pub struct Capture {
    pub(crate) program: Arc<Program>,
    words: Vec<Operand>,
}

impl Capture {
    /// For a shader whose outputs `Output::Varying(0..words)` are the captured words. One that it does
    /// not write is zero.
    pub fn new(vertex: &ir::Shader, words: usize) -> Self {
        let program = Program::new(&ir::Program {
            vertex: vertex.clone(),
            fragment: ir::Shader::default(),
            varyings: Vec::new(),
        });
        let output = |index| program.vertex.code.output(Output::Varying(index));
        Self {
            words: (0..)
                .take(words)
                .map(|index| output(index).unwrap_or(Operand::ZERO))
                .collect(),
            program: Arc::new(program),
        }
    }

    pub(crate) fn job<'a>(
        &'a self,
        level: Level,
        draw: &'a RecordedDraw<'a>,
        out: &'a mut Vec<u32>,
    ) -> Job<'a> {
        Job {
            words: &self.words,
            level,
            draw,
            progress: Mutex::new(Progress {
                planner: Planner::default(),
                out,
                result: Ok(()),
            }),
        }
    }
}

/// What one thread keeps for capturing.
#[derive(Default)]
pub(crate) struct Captured {
    assembly: Assembly,
    by_slot: Vec<u32>,
}

/// The capture of one draw, which any number of threads can work on.
pub(crate) struct Job<'a> {
    words: &'a [Operand],
    level: Level,
    draw: &'a RecordedDraw<'a>,
    progress: Mutex<Progress<'a>>,
}

struct Progress<'a> {
    planner: Planner,
    out: &'a mut Vec<u32>,
    result: Result<(), PassError>,
}

impl Job<'_> {
    pub fn work(&self, machine: &mut Machine, memory: &mut Captured) {
        let (words, corners) = (self.words.len(), corners(self.draw.style.topology));
        while let Some(start) = self.claim(&mut memory.assembly) {
            let result = self.shade(machine, memory);
            let mut progress = lock(&self.progress);
            if result.is_err() {
                progress.result = result;
                return;
            }
            let slots = memory
                .assembly
                .primitives
                .iter()
                .flat_map(|slots| &slots[..corners]);
            for (&slot, place) in slots.zip(progress.out[start..].chunks_exact_mut(words)) {
                place.copy_from_slice(&memory.by_slot[slot as usize * words..][..words]);
            }
        }
    }

    pub fn finish(self) -> Result<(), PassError> {
        lock(&self.progress).result
    }

    /// Assembles the next piece, and returns the start of the room that it has made for its words.
    fn claim(&self, assembly: &mut Assembly) -> Option<usize> {
        let mut progress = lock(&self.progress);
        if progress.result.is_err() || self.words.is_empty() {
            return None;
        }
        assembly.assemble(self.level, self.draw, &progress.planner.next_of(self.draw)?);
        let len = assembly.primitives.len() * corners(self.draw.style.topology) * self.words.len();
        let start = progress.out.len();
        progress.result = progress.out.lengthen(start + len).map_err(PassError::from);
        progress.result.ok().map(|()| start)
    }

    fn shade(&self, machine: &mut Machine, memory: &mut Captured) -> Result<(), PassError> {
        let Captured { assembly, by_slot } = memory;
        let (Self { level, draw, .. }, words) = (self, self.words.len());
        by_slot.resize(assembly.vertex_ids.len() * words, 0);
        let mut results = by_slot.chunks_mut(BATCH_LANES * words);
        Batches {
            level: *level,
            draw,
            assembly,
        }
        .run(machine, |_, _, registers| {
            let results = results.next().unwrap_or_default();
            for (vector, results) in results.chunks_mut(LANES * words).enumerate() {
                for (index, &operand) in self.words.iter().enumerate() {
                    let values = registers.get(operand).read(vector).0;
                    for (result, value) in results.chunks_exact_mut(words).zip(values) {
                        result[index] = value;
                    }
                }
            }
            Ok(())
        })
    }
}
