//! Writes down what reaches a scene.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Header, MAX_BYTES, Step};
use crate::app::RunOptions;
use crate::app::launch::MakeScene;
use crate::app::scene::Scene;
use crate::display_link::{FrameTiming, GlkDisplayLink};
use crate::{Clock, Error, Event, GlkView, ManualClock, PixelSize, RefreshRate, Result};

/// Leaves room under the limit for the header and the last line.
const MAX_STEP_BYTES: u64 = MAX_BYTES - 1024;

/// The same scene, recorded to `path`.
pub(in crate::app) fn recorded<'a>(
    make_scene: MakeScene<'a>,
    path: &Path,
    options: &RunOptions,
) -> MakeScene<'a> {
    let (path, seed, frames_per_second) =
        (path.to_owned(), options.seed, options.frames_per_second);
    Box::new(move |view, outer_clock| {
        let header = Header {
            size: view.layer().display_size(),
            scale: view.layer().display_scale(),
            refresh_rate: view.stated_rate(),
            render_scale: view.render_scale(),
            seed: seed.unwrap_or(0),
            frames_per_second,
        };
        let (writer, clock) = (Writer::create(path, header)?, ManualClock::new());
        let scene = make_scene(view, Box::new(clock.clone()))?;
        Ok(Box::new(Recorded {
            scene,
            writer,
            clock,
            outer_clock,
            visible: true,
        }))
    })
}

struct Writer {
    file: BufWriter<File>,
    path: PathBuf,
    line: String,
    bytes: u64,
    time: Duration,
}

fn cannot_record(path: &Path, cause: std::io::Error) -> Error {
    Error::from(cause).during(format_args!("cannot record to {}", path.display()))
}

impl Writer {
    fn create(path: PathBuf, header: Header) -> Result<Self> {
        let file = File::create(&path)
            .and_then(|mut file| {
                file.write_all(header.to_string().as_bytes())
                    .map(|()| BufWriter::new(file))
            })
            .map_err(|cause| cannot_record(&path, cause))?;
        Ok(Self {
            file,
            path,
            line: String::new(),
            bytes: 0,
            time: Duration::ZERO,
        })
    }

    /// A frame reaches the file before it is drawn, so that one that crashes can be replayed.
    fn write(&mut self, time: Duration, step: &Step) -> Result {
        self.time = time;
        self.line.clear();
        let line = &mut self.line;
        if write!(line, "{} ", time.as_nanos())
            .and_then(|()| step.write(line))
            .is_err()
        {
            return Ok(());
        }
        line.push('\n');
        let had_room = self.bytes <= MAX_STEP_BYTES;
        self.bytes += line.len() as u64;
        if self.bytes > MAX_STEP_BYTES {
            if had_room {
                eprintln!(
                    "{} has reached 1 GiB, so the recording stops here",
                    self.path.display()
                );
            }
            return Ok(());
        }
        let written = self.file.write_all(line.as_bytes());
        written
            .and_then(|()| {
                if step.draws() {
                    self.file.flush()
                } else {
                    Ok(())
                }
            })
            .map_err(|cause| cannot_record(&self.path, cause))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // Without this line a recording still plays, to its last frame.
        let _ = self.write(self.time, &Step::End);
    }
}

struct Recorded {
    scene: Box<dyn Scene>,
    writer: Writer,
    /// The scene's, which catches up with the outer one before each step.
    clock: ManualClock,
    outer_clock: Box<dyn Clock>,
    visible: bool,
}

impl Recorded {
    fn take(&mut self, step: &Step) -> Result {
        self.take_at(self.outer_clock.now(), step)
    }

    fn take_at(&mut self, time: Duration, step: &Step) -> Result {
        self.writer.write(time, step)?;
        step.apply(&mut *self.scene, &self.clock, time)
    }

    /// The scene, at the present time, for what the game does not see and so needs no step.
    fn unrecorded(&mut self) -> &mut dyn Scene {
        self.clock.sleep_until(self.outer_clock.now());
        &mut *self.scene
    }
}

impl Scene for Recorded {
    fn view(&mut self) -> &mut GlkView {
        self.scene.view()
    }

    fn frames(&self) -> u64 {
        self.scene.frames()
    }

    fn next_deadline(&self) -> Option<Duration> {
        self.scene.next_deadline()
    }

    fn link(&mut self) -> Option<&mut GlkDisplayLink> {
        self.unrecorded().link()
    }

    fn plan_frame(&mut self, now: Duration) -> Option<FrameTiming> {
        self.scene.plan_frame(now)
    }

    #[cfg(feature = "window")]
    fn present_if_due(&mut self) -> Result {
        self.unrecorded().present_if_due()
    }

    fn draw(&mut self) -> Result {
        let deadline = self.next_deadline();
        let now = self.outer_clock.now();
        if deadline.is_none_or(|deadline| now < deadline) {
            return self.take(&Step::Repaint);
        }
        // Otherwise a frame's times follow from the clock alone.
        if self.scene.link().is_some_and(|link| link.sets_time_step()) {
            match self.plan_frame(now) {
                Some(timing) => self.take_at(now, &Step::Timing(timing))?,
                None => return self.take(&Step::Repaint),
            }
        }
        self.take_at(now, &Step::Frame)
    }

    fn repaint(&mut self) -> Result {
        self.take(&Step::Repaint)
    }

    fn next_headless_frame(&mut self) -> Result<Option<Duration>> {
        let before = self.view().stated_rate();
        let (time, rate) = (self.scene.next_headless_frame()?, self.view().stated_rate());
        if rate != before {
            self.take(&Step::Refresh(rate))?;
        }
        Ok(time)
    }

    fn event(&mut self, event: &Event) -> Result {
        self.take(&Step::Event(event.clone()))
    }

    fn set_visible(&mut self, visible: bool) -> Result {
        if std::mem::replace(&mut self.visible, visible) == visible {
            return Ok(());
        }
        self.take(&Step::Visible(visible))
    }

    fn set_refresh_rate(&mut self, rate: RefreshRate) -> Result {
        if self.view().stated_rate() == rate {
            return Ok(());
        }
        self.take(&Step::Refresh(rate))
    }

    fn resize(&mut self, size: PixelSize, scale: f32) -> Result {
        self.take(&Step::Resize(size, scale))
    }
}
