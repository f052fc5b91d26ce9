//! Transform feedback (OpenGL ES 3.0 section 2.15).
//!
//! Capture is not deferred. A draw runs a second vertex shader at once and writes its results to the
//! buffers, so no later command needs to wait for them.

use std::sync::Arc;

use glkit_raster::Topology;

use crate::base::enums::TOPOLOGIES;
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits::FEEDBACK_BINDINGS;
use crate::base::store::{Handle, Store};
use crate::buffers::buffer::{Buffer, BufferRange};
use crate::programs::capture::Capture;
use crate::programs::program::Program;

/// The state between `glBeginTransformFeedback` and `glEndTransformFeedback`.
struct Run {
    topology: Topology,
    program: Handle<Program>,
    capture: Arc<Capture>,
    paused: bool,
    /// The vertices written so far.
    written: usize,
}

#[derive(Default)]
pub(crate) struct Feedback {
    pub ranges: [BufferRange; FEEDBACK_BINDINGS],
    run: Option<Run>,
}

impl Feedback {
    pub fn is_active(&self) -> bool {
        self.run.is_some()
    }

    pub fn is_paused(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.paused)
    }

    fn running(&self) -> Option<&Run> {
        self.run.as_ref().filter(|run| !run.paused)
    }

    /// What draws capture now, if anything.
    pub fn capture(&self) -> Option<&Capture> {
        Some(&self.running()?.capture)
    }

    /// Fails if draws are being captured.
    pub fn check_idle(&self) -> Result {
        ensure!(
            self.running().is_none(),
            INVALID_OPERATION,
            "transform feedback is active; pause or end it first"
        );
        Ok(())
    }

    /// Checks that a draw of consecutive vertices may be captured, and gives its primitives.
    pub fn check_draw(
        &self,
        buffers: &Store<Buffer>,
        topology: Topology,
        count: u32,
        instances: u32,
    ) -> Result<u64> {
        let Some(run) = self.running() else {
            return Ok(0);
        };
        ensure!(
            topology == run.topology,
            INVALID_OPERATION,
            "the mode must be {:#06x}, as transform feedback began with",
            TOPOLOGIES.to_enum(run.topology)
        );
        let corners = match topology {
            Topology::Points => 1,
            Topology::Lines => 2,
            _ => 3,
        };
        let primitives = u64::from(count / corners) * u64::from(instances);
        let vertices = primitives * u64::from(corners);
        for (index, (stream, range)) in run.capture.streams.iter().zip(&self.ranges).enumerate() {
            let bytes = range.bytes(buffers)?.len();
            let room = (bytes / (4 * stream.len())).saturating_sub(run.written);
            ensure!(
                vertices <= room as u64,
                INVALID_OPERATION,
                "transform feedback buffer {index} has room for {room} more vertices, not {vertices}"
            );
        }
        Ok(primitives)
    }

    /// Writes the words of a draw that [`Self::check_draw`] has allowed.
    pub fn write(&mut self, buffers: &mut Store<Buffer>, words: &[u32]) -> Result {
        let Some(run) = self.run.as_mut().filter(|_| !words.is_empty()) else {
            return Ok(());
        };
        let vertices = words.chunks_exact(run.capture.words);
        for (stream, range) in run.capture.streams.iter().zip(&self.ranges) {
            let buffer = range.buffer.as_ref().expect("the draw was checked");
            let stride = 4 * stream.len();
            let start = range.offset + run.written * stride;
            let bytes = buffers[buffer].bytes_mut(start..start + vertices.len() * stride, true)?;
            if stream.len() == run.capture.words {
                bytes.copy_from_slice(bytemuck::cast_slice(words));
                continue;
            }
            for (bytes, vertex) in bytes.chunks_exact_mut(stride).zip(vertices.clone()) {
                bytes.copy_from_slice(bytemuck::cast_slice(&vertex[stream.clone()]));
            }
        }
        run.written += vertices.len();
        Ok(())
    }

    /// `current` is the program in use, if it captures anything.
    pub fn begin(
        &mut self,
        topology: Topology,
        current: Option<(Handle<Program>, Arc<Capture>)>,
    ) -> Result {
        ensure!(
            !self.is_active(),
            INVALID_OPERATION,
            "transform feedback is already active"
        );
        let (program, capture) = current.ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "no program that captures is in use; call glTransformFeedbackVaryings before linking"
            )
        })?;
        for (index, range) in self.ranges[..capture.streams.len()].iter().enumerate() {
            ensure!(
                range.buffer.is_some(),
                INVALID_OPERATION,
                "transform feedback binding {index} has no buffer; call glBindBufferBase"
            );
        }
        self.run = Some(Run {
            topology,
            program,
            capture,
            paused: false,
            written: 0,
        });
        Ok(())
    }

    pub fn end(&mut self) -> Result {
        ensure!(
            self.run.take().is_some(),
            INVALID_OPERATION,
            "transform feedback is not active"
        );
        Ok(())
    }

    pub fn pause(&mut self) -> Result {
        let run = self.run.as_mut().filter(|run| !run.paused).ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "transform feedback is not active, or is already paused"
            )
        })?;
        run.paused = true;
        Ok(())
    }

    /// `current` is the program in use.
    pub fn resume(&mut self, current: Option<&Handle<Program>>) -> Result {
        let run = (self.run.as_mut().filter(|run| run.paused))
            .ok_or_else(|| error!(INVALID_OPERATION, "transform feedback is not paused"))?;
        ensure!(
            current == Some(&run.program),
            INVALID_OPERATION,
            "transform feedback began with program {}; use that again first",
            run.program.name()
        );
        run.paused = false;
        Ok(())
    }
}

/// A context's transform feedback objects.
pub(crate) struct Feedbacks {
    pub store: Store<Feedback>,
    default: Handle<Feedback>,
    pub binding: Handle<Feedback>,
    /// The words of the draw being captured, kept for their memory.
    pub words: Vec<u32>,
}

impl Default for Feedbacks {
    fn default() -> Self {
        let mut store = Store::default();
        let default = store.insert(0, Feedback::default());
        Self {
            store,
            binding: default.clone(),
            default,
            words: Vec::new(),
        }
    }
}

impl Feedbacks {
    pub fn bound(&self) -> &Feedback {
        &self.store[&self.binding]
    }

    pub fn bound_mut(&mut self) -> &mut Feedback {
        &mut self.store[&self.binding]
    }

    pub fn bind(&mut self, target: Enum, name: u32) -> Result {
        if target != gl::TRANSFORM_FEEDBACK {
            return Err(bad_enum("GL_TRANSFORM_FEEDBACK", target));
        }
        self.bound().check_idle()?;
        ensure!(
            name == 0 || self.store.is_in_use(name),
            INVALID_OPERATION,
            "the name did not come from glGenTransformFeedbacks, or was deleted"
        );
        self.binding = (self.store.find_or_create(name, Feedback::default))
            .unwrap_or_else(|| self.default.clone());
        Ok(())
    }

    pub fn delete(&mut self, names: &[u32]) -> Result {
        for feedback in names.iter().filter_map(|&name| self.store.find(name)) {
            ensure!(
                !self.store[&feedback].is_active(),
                INVALID_OPERATION,
                "transform feedback {} is active; end it first",
                feedback.name()
            );
        }
        for deleted in names.iter().filter_map(|&name| self.store.delete(name)) {
            if deleted == self.binding {
                self.binding = self.default.clone();
            }
        }
        self.store.sweep();
        Ok(())
    }
}
