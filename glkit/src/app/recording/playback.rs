//! Plays a recording to a scene, in place of whatever else happens.

use std::path::Path;
use std::time::Duration;

use super::Step;
use super::reader::Recording;
use crate::app::RunOptions;
use crate::app::launch::MakeScene;
use crate::app::scene::Scene;
use crate::window::within_limits;
use crate::{Clock, Event, GlkView, ManualClock, PixelSize, PointSize, RefreshRate, Result};

/// A recording, and how far it has been played.
pub(in crate::app) struct Playback {
    recording: Recording,
    offset: usize,
}

fn points(size: PixelSize, scale: f32) -> PointSize {
    within_limits(PointSize::new(
        size.width as f32 / scale,
        size.height as f32 / scale,
    ))
}

impl Playback {
    /// Opens a recording, and makes the options those that it was made with.
    pub(in crate::app) fn open(path: &Path, options: &mut RunOptions) -> Result<Self> {
        let recording = Recording::open(path)
            .map_err(|error| error.during(format_args!("cannot replay {}", path.display())))?;
        if recording.is_cut_short {
            eprintln!(
                "{} was cut short, and plays to its last whole frame",
                path.display()
            );
        }
        let header = recording.header;
        options.size = Some(points(header.size, header.scale));
        options.render_scale = Some(header.render_scale);
        options.seed = Some(header.seed);
        options.frames_per_second = header.frames_per_second;
        options.frames.get_or_insert(u64::MAX);
        Ok(Self {
            offset: recording.body.start,
            recording,
        })
    }

    /// Makes a view as the recorded one was at first.
    pub(in crate::app) fn prepare(&self, view: &mut GlkView) -> Result {
        let header = self.recording.header;
        view.set_refresh_rate(header.refresh_rate);
        view.layer().set_display_size(header.size, header.scale)
    }

    pub(in crate::app) fn is_over(&self) -> bool {
        self.offset == self.recording.body.end
    }

    /// Plays up to the next frame or repaint, and that. `clock` is the scene's.
    pub(in crate::app) fn play_frame(
        &mut self,
        scene: &mut dyn Scene,
        clock: &ManualClock,
    ) -> Result {
        for (time, step, offset) in self.recording.steps(self.offset) {
            self.offset = offset;
            if let Step::Resize(size, scale) = step
                && scene.view().layer().window().is_some()
            {
                scene.view().window_mut().request_size(points(size, scale));
            }
            step.apply(scene, clock, time)?;
            if scene.view().is_closing() {
                break;
            } else if step.draws() {
                return Ok(());
            }
        }
        self.offset = self.recording.body.end;
        Ok(())
    }

    fn next_frame_time(&self) -> Option<Duration> {
        let mut steps = self.recording.steps(self.offset);
        steps
            .find(|(_, step, _)| step.draws())
            .map(|(time, ..)| time)
    }
}

/// The same scene, fed by a recording. It closes when that ends.
pub(in crate::app) fn replayed<'a>(make_scene: MakeScene<'a>, playback: Playback) -> MakeScene<'a> {
    Box::new(move |mut view, outer_clock| {
        view.layer().set_surface_size(view.layer().display_size());
        playback.prepare(&mut view)?;
        let clock = ManualClock::new();
        let scene = make_scene(view, Box::new(clock.clone()))?;
        let deadline = Some(Duration::ZERO);
        Ok(Box::new(Replayed {
            scene,
            playback,
            clock,
            outer_clock,
            deadline,
        }))
    })
}

struct Replayed {
    scene: Box<dyn Scene>,
    playback: Playback,
    /// The scene's, which has the recorded times.
    clock: ManualClock,
    outer_clock: Box<dyn Clock>,
    /// For the next frame, on the outer clock. `None` while the real window cannot be seen.
    deadline: Option<Duration>,
}

/// A replay that is further behind than this goes on from where it is, instead of racing.
const MAX_LAG: Duration = Duration::from_millis(50);

impl Scene for Replayed {
    fn view(&mut self) -> &mut GlkView {
        self.scene.view()
    }

    fn frames(&self) -> u64 {
        self.scene.frames()
    }

    fn next_deadline(&self) -> Option<Duration> {
        self.deadline
    }

    fn draw(&mut self) -> Result {
        let now = self.outer_clock.now();
        let Some(due) = self.deadline.filter(|&deadline| deadline <= now) else {
            // The game must not hear of a repaint that was not recorded.
            return self.view().layer().present_again();
        };
        self.playback.play_frame(&mut *self.scene, &self.clock)?;
        let gap = self
            .playback
            .next_frame_time()
            .unwrap_or_default()
            .saturating_sub(self.clock.now());
        self.deadline = Some(if now - due > MAX_LAG { now } else { due } + gap);
        if self.playback.is_over() {
            self.view().close();
        }
        Ok(())
    }

    fn repaint(&mut self) -> Result {
        self.scene.repaint()
    }

    fn next_headless_frame(&mut self) -> Result<Option<Duration>> {
        Ok(self.deadline)
    }

    fn event(&mut self, event: &Event) -> Result {
        if *event == Event::CloseRequested {
            self.view().close();
        }
        Ok(())
    }

    fn set_visible(&mut self, visible: bool) -> Result {
        self.deadline = visible.then(|| self.deadline.unwrap_or_default());
        Ok(())
    }

    fn set_refresh_rate(&mut self, _: RefreshRate) -> Result {
        Ok(())
    }

    fn resize(&mut self, size: PixelSize, _: f32) -> Result {
        self.view().layer().set_surface_size(size);
        Ok(())
    }
}
