//! Executes a recording: geometry in parallel, then tiles in parallel.
//!
//! The two phases make a round. A round ends early once its geometry passes a memory cap, and the next
//! takes up where it stopped. Tiles go to their images and back without loss, so the picture does not
//! depend on where rounds end, nor on which thread did what.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::frame::{Frame, PLANES};
use crate::geometry::{Captured, Chunk, ChunkBuilder, Planner};
use crate::recording::{Command, RecordedDraw, Recording};
use crate::shader::Machine;
use crate::tile::{Painter, Round, Stages, Surfaces, TileMemory};
use crate::unchecked::lock;
use crate::window::{MAX_TILES, PixelBox};
use crate::{
    Blit, Capture, Clear, Device, Draw, Image, MAX_COLOR_TARGETS, PassError, Target, Targets,
};

/// The geometry at which a round ends. Each thread may add one chunk to it.
const ROUND_BYTES: usize = 32 << 20;
/// Less work than this for each thread takes less time than waking it.
const VERTICES_PER_THREAD: u64 = 1536;

/// Clears and draws that are recorded for one set of targets, then drawn tile by tile. `Send`.
/// Reuse one: it keeps its memory.
pub struct Pass {
    device: Arc<Device>,
    recording: Recording,
    /// Holds a draw while its vertices are captured.
    capturing: Recording,
    /// One for each of the device's threads.
    workers: Vec<Mutex<Worker>>,
    /// The geometry of this round, in order.
    chunks: Vec<Chunk>,
    /// Chunks to fill, from the last. Each then holds much the same from one frame to the next.
    spare_chunks: Vec<Chunk>,
    stages: Stages,
    /// Whether a command was dropped for lack of memory.
    is_incomplete: bool,
}

/// The memory of one thread.
struct Worker {
    machine: Machine,
    builder: ChunkBuilder,
    captured: Captured,
    /// Boxed, since an unoptimised build would hold several copies of it on the stack while it is made.
    tile: Box<TileMemory>,
}

impl Worker {
    fn new(device: &Device) -> Mutex<Self> {
        Mutex::new(Self {
            machine: Machine::new(device.jit, device.loop_budget),
            builder: ChunkBuilder::default(),
            captured: Captured::default(),
            tile: Box::default(),
        })
    }
}

impl Pass {
    /// An empty pass.
    pub fn new(device: Arc<Device>) -> Self {
        Self {
            workers: (0..device.pool.threads())
                .map(|_| Worker::new(&device))
                .collect(),
            device,
            recording: Recording::default(),
            capturing: Recording::default(),
            chunks: Vec::new(),
            spare_chunks: Vec::new(),
            stages: Stages::default(),
            is_incomplete: false,
        }
    }

    /// Records a clear. If memory runs out, the pass is full, and executing it reports that.
    pub fn clear(&mut self, clear: &Clear) {
        self.is_incomplete |= self.recording.clear(clear).is_err();
    }

    /// Records a draw, likewise.
    pub fn draw(&mut self, draw: &Draw<'_>) {
        self.is_incomplete |= self.recording.draw(draw).is_err();
    }

    /// Runs `capture` on the vertices of a draw, now, and appends its words for each vertex of each
    /// whole primitive, instance by instance. The draw's program, state and visibility play no part.
    /// After an error `out` is as it was.
    pub fn capture(
        &mut self,
        capture: &Capture,
        draw: &Draw<'_>,
        out: &mut Vec<u32>,
    ) -> Result<(), PassError> {
        self.capturing.draw(&Draw {
            program: &capture.program,
            ..*draw
        })?;
        let result = match (self.capturing.len() > 0).then(|| self.capturing.command(0)) {
            Some(Command::Draw(draw)) => self.capture_recorded(capture, &draw, out),
            _ => Ok(()),
        };
        self.capturing.reset();
        result
    }

    fn capture_recorded(
        &self,
        capture: &Capture,
        draw: &RecordedDraw<'_>,
        out: &mut Vec<u32>,
    ) -> Result<(), PassError> {
        let (recording, start) = (&self.capturing, out.len());
        let job = capture.job(self.device.level, draw, out);
        let threads = recording.vertex_count / VERTICES_PER_THREAD;
        self.device
            .pool
            .run(threads.try_into().unwrap_or(usize::MAX), &|index| {
                let Worker {
                    machine, captured, ..
                } = &mut *lock(&self.workers[index]);
                job.work(machine, captured);
            });
        job.finish().inspect_err(|_| out.truncate(start))
    }

    /// Whether nothing is recorded.
    pub fn is_empty(&self) -> bool {
        self.recording.len() == 0 && !self.is_incomplete
    }

    /// Whether so much is recorded or held that it is time to execute.
    pub fn is_full(&self) -> bool {
        self.recording.is_full() || self.is_incomplete
    }

    /// Draws what is recorded, and returns when the pixels are finished. Leaves the pass empty and
    /// holding no buffer or image.
    pub fn execute(&mut self, targets: Targets<'_>) -> Result<(), PassError> {
        let Targets {
            colors: [a, b, c, d],
            depth,
            stencil,
            resolve,
        } = targets;
        let mut planes = [a, b, c, d, depth, stencil];
        let mut recording = std::mem::take(&mut self.recording);
        let frame = Frame::new(self.device.level, &recording, &mut planes);

        // Tiles cannot resolve what lies outside the area that they cover.
        let fits = |image: &Image| PixelBox::sized(image.width(), image.height()) == frame.area;
        let mut in_tile =
            resolve.filter(|&(index, _)| index < MAX_COLOR_TARGETS && planes[index].is_some());
        let afterwards = in_tile.take_if(|(index, image)| {
            let same_format = frame.layouts[*index] == Some(image.format().layout());
            !(frame.multisampled && image.samples() == 1 && same_format && fits(image))
        });
        if let Some(target) = afterwards
            .as_ref()
            .and_then(|&(index, _)| planes[index].as_mut())
        {
            target.store = true;
        }
        let result = self.draw_rounds(&frame, &mut planes, in_tile);
        if let Some((index, image)) = afterwards
            && let Some(target) = &planes[index]
        {
            let blit = Blit::whole(image);
            self.device.blit(target.image, image, &blit);
        }

        recording.reset();
        self.recording = recording;
        match std::mem::take(&mut self.is_incomplete) {
            true => result.and(Err(PassError::OutOfMemory)),
            false => result,
        }
    }

    fn draw_rounds(
        &mut self,
        frame: &Frame<'_>,
        planes: &mut [Option<Target<'_>>; PLANES],
        mut resolve: Option<(usize, &mut Image)>,
    ) -> Result<(), PassError> {
        let mut planner = Planner::default();
        self.stages.fill(frame)?;
        let mut last = frame.area.is_empty();
        while !last && frame.check().is_ok() {
            self.build_geometry(frame, &mut planner);
            last = planner.is_done(frame);
            self.paint(
                frame,
                &Surfaces::new(planes, resolve.take_if(|_| last), last),
            );
            self.spare_chunks.extend(self.chunks.drain(..).rev());
            // Frames of different shapes could otherwise leave every chunk at its largest.
            if self
                .spare_chunks
                .iter()
                .map(Chunk::reserved_bytes)
                .sum::<usize>()
                > 3 * ROUND_BYTES
            {
                self.spare_chunks.clear();
            }
        }
        frame.check()
    }

    fn build_geometry(&mut self, frame: &Frame<'_>, planner: &mut Planner) {
        struct Progress<'a> {
            planner: &'a mut Planner,
            spare: &'a mut Vec<Chunk>,
            built: &'a mut Vec<Chunk>,
            started: usize,
            bytes: usize,
        }
        let (spare, built) = (&mut self.spare_chunks, &mut self.chunks);
        let round = Mutex::new(Progress {
            planner,
            spare,
            built,
            started: 0,
            bytes: 0,
        });
        let recording = frame.recording;
        let threads =
            (recording.vertex_count / VERTICES_PER_THREAD).max(recording.len() as u64 / 32);
        self.device
            .pool
            .run(threads.try_into().unwrap_or(usize::MAX), &|index| {
                let Worker {
                    machine, builder, ..
                } = &mut *lock(&self.workers[index]);
                frame.work(|| {
                    let mut shared = lock(&round);
                    if shared.bytes >= ROUND_BYTES || shared.planner.is_done(frame) {
                        return None;
                    }
                    let mut chunk = shared.spare.pop().unwrap_or_default();
                    shared
                        .planner
                        .plan(frame, self.workers.len(), &mut chunk.pieces);
                    chunk.sequence = shared.started;
                    shared.started += 1;
                    drop(shared);

                    let result = builder.build(frame, machine, &mut chunk);
                    let mut shared = lock(&round);
                    shared.bytes += chunk.used_bytes();
                    shared.built.push(chunk);
                    Some(result)
                });
            });
        self.chunks.sort_unstable_by_key(|chunk| chunk.sequence);
    }

    fn paint(&self, frame: &Frame<'_>, surfaces: &Surfaces<'_>) {
        let [columns, rows] = frame.tiles;
        let round = Round {
            frame,
            surfaces,
            stages: &self.stages,
            chunks: &self.chunks,
        };
        let next_columns = [const { AtomicUsize::new(0) }; MAX_TILES];
        self.device.pool.run(columns * rows / 2, &|index| {
            let Worker { machine, tile, .. } = &mut *lock(&self.workers[index]);
            let mut painter = Painter::new(round, machine, tile);
            // Threads begin in different rows, which keeps them off each other's locks and cache lines,
            // and go on to help with what the others have left.
            let first = index * rows / self.workers.len();
            let mut tiles = (first..rows).chain(0..first).flat_map(|row| {
                let next = &next_columns[row];
                let columns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(move |&column| column < columns);
                columns.map(move |column| [column, row])
            });
            frame.work(|| Some(painter.paint(tiles.next()?)));
        });
    }
}
