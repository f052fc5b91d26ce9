//! Executes a recording: geometry in parallel, then tiles in parallel.
//!
//! The two phases make a round. A round ends early once its geometry passes a memory cap, and the next
//! takes up where it stopped. Tiles go to their images and back without loss, so the picture does not
//! depend on where rounds end, nor on which thread did what.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::format::Layout;
use crate::geometry::{Captured, Chunk, ChunkBuilder, Planner};
use crate::recording::{Command, RecordedDraw, Recording};
use crate::shader::Machine;
use crate::simd::Level;
use crate::tile::{PLANES, Painter, Round, Stages, Surfaces, TileMemory};
use crate::window::{MAX_TILES, PixelBox, TILE_SIZE};
use crate::{Blit, Capture, Clear, Device, Draw, Image, MAX_COLOR_TARGETS};

/// The geometry at which a round ends. Each thread may add one chunk to it.
const ROUND_BYTES: usize = 32 << 20;
/// Less work than this for each thread takes less time than waking it.
const VERTICES_PER_THREAD: u64 = 1536;

/// An image that a pass draws to.
pub struct Target<'a> {
    /// The image. Its contents are loaded only where the pass does not begin by clearing them.
    pub image: &'a mut Image,
    /// False if nobody will read the result, which then need never leave the tile.
    pub store: bool,
}

/// What a pass draws to. All have the same samples; drawing covers the area that they share.
#[derive(Default)]
pub struct Targets<'a> {
    /// By the fragment shader's output location.
    pub colors: [Option<Target<'a>>; MAX_COLOR_TARGETS],
    /// Without it, the depth test passes.
    pub depth: Option<Target<'a>>,
    /// Without it, the stencil test passes.
    pub stencil: Option<Target<'a>>,
    /// The index of a multisampled colour target, and an image of the same format and size, with one
    /// sample, that receives all of it, resolved, at the end.
    pub resolve: Option<(usize, &'a mut Image)>,
}

/// Why a pass did not draw everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PassError {
    /// Memory could not be had.
    #[error("out of memory")]
    OutOfMemory,
    /// A shader looped past the limit.
    #[error("a shader's loops ran past the limit")]
    LoopLimit,
}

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
}

/// The memory of one thread.
#[derive(Default)]
struct Worker {
    machine: Machine,
    builder: ChunkBuilder,
    captured: Captured,
    tile: TileMemory,
}

/// What every thread knows about the pass that is executing.
pub(crate) struct Frame<'a> {
    pub level: Level,
    pub recording: &'a Recording,
    /// What the targets share.
    pub area: PixelBox,
    pub multisampled: bool,
    /// Columns and rows.
    pub tiles: [usize; 2],
    /// The colour targets', then depth's and stencil's.
    pub layouts: [Option<&'static Layout>; PLANES],
    /// Once it is set, every thread stops.
    pub failure: OnceLock<PassError>,
}

impl Frame<'_> {
    pub fn check(&self) -> Result<(), PassError> {
        self.failure.get().map_or(Ok(()), |&error| Err(error))
    }

    /// Repeats `step` until it has no more to do or any thread fails.
    fn work(&self, mut step: impl FnMut() -> Option<Result<(), PassError>>) {
        while self.check().is_ok() {
            match step() {
                Some(Ok(())) => {}
                Some(Err(error)) => _ = self.failure.set(error),
                None => break,
            }
        }
    }
}

/// Scratch memory is as good after a panic as before.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pass {
    /// An empty pass.
    pub fn new(device: Arc<Device>) -> Self {
        Self {
            workers: (0..device.pool.threads())
                .map(|_| {
                    Mutex::new(Worker {
                        machine: Machine::new(device.jit),
                        ..Worker::default()
                    })
                })
                .collect(),
            device,
            recording: Recording::default(),
            capturing: Recording::default(),
            chunks: Vec::new(),
            spare_chunks: Vec::new(),
            stages: Stages::default(),
        }
    }

    /// Records a clear.
    pub fn clear(&mut self, clear: &Clear) {
        self.recording.clear(clear);
    }

    /// Records a draw.
    pub fn draw(&mut self, draw: &Draw<'_>) {
        self.recording.draw(draw);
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
        });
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
        self.recording.len() == 0
    }

    /// Whether so much is recorded or held that it is time to execute.
    pub fn is_full(&self) -> bool {
        self.recording.is_full()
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
        let frame = self.frame(&recording, &mut planes);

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
        result
    }

    /// Drops any target whose samples are unlike the first's.
    fn frame<'a>(
        &self,
        recording: &'a Recording,
        planes: &mut [Option<Target<'_>>; PLANES],
    ) -> Frame<'a> {
        let samples = planes
            .iter()
            .flatten()
            .next()
            .map_or(1, |target| target.image.samples());
        for plane in planes.iter_mut() {
            plane.take_if(|target| target.image.samples() != samples);
        }
        let sizes = planes
            .iter()
            .flatten()
            .map(|target| PixelBox::sized(target.image.width(), target.image.height()));
        let area = sizes.reduce(PixelBox::intersect).unwrap_or_default();
        Frame {
            level: self.device.level,
            recording,
            area,
            multisampled: samples > 1,
            tiles: area.max.map(|size| (size as usize).div_ceil(TILE_SIZE)),
            layouts: planes
                .each_ref()
                .map(|plane| Some(plane.as_ref()?.image.format().layout())),
            failure: OnceLock::new(),
        }
    }

    fn draw_rounds(
        &mut self,
        frame: &Frame<'_>,
        planes: &mut [Option<Target<'_>>; PLANES],
        mut resolve: Option<(usize, &mut Image)>,
    ) -> Result<(), PassError> {
        let mut planner = Planner::default();
        self.stages.fill(frame);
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
