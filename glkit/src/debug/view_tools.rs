//! A view's part in the tools: it marks and times the frames, and draws over them.

use std::time::Duration;

use super::advisor::{FrameStart, Streaks};
use super::{FrameRecord, FrameStatistics};
use crate::{Clock, Frame, GlkContext, Result, SystemClock};

pub(crate) struct ViewTools {
    /// `None` unless the context is watched.
    meter: Option<Box<Meter>>,
    #[cfg(feature = "canvas")]
    overlay: super::overlay::Overlay,
}

#[derive(Default)]
struct Meter {
    /// The machine's, whatever the controller runs on.
    clock: SystemClock,
    /// The frame that is under way.
    record: FrameRecord,
    statistics: FrameStatistics,
    streaks: Streaks,
}

impl ViewTools {
    pub fn new(context: &GlkContext) -> Self {
        Self {
            meter: context.watcher().map(|_| Box::default()),
            #[cfg(feature = "canvas")]
            overlay: Default::default(),
        }
    }

    pub fn statistics(&self) -> Option<&FrameStatistics> {
        Some(&self.meter.as_ref()?.statistics)
    }

    /// The start of something to be timed. With the tools off, no clock is read.
    pub fn now(&self) -> Duration {
        self.meter
            .as_ref()
            .map_or(Duration::ZERO, |meter| meter.clock.now())
    }

    pub fn updated(&mut self, start: Duration, missed_frames: u32) {
        if let Some(meter) = &mut self.meter {
            meter.record.update += meter.clock.now().saturating_sub(start);
            meter.record.missed_frames = missed_frames;
        }
    }

    pub fn draw(
        &mut self,
        frame: &mut Frame<'_>,
        is_retained: bool,
        draw: impl FnOnce(&mut Frame<'_>) -> Result,
    ) -> Result {
        let context = frame.context();
        if let (Some(meter), Some(watcher)) = (&mut self.meter, context.watcher()) {
            let framebuffer = context.drawable().map_or(0, |name| name.0.get());
            let start = meter.clock.now();
            watcher.frame(
                context,
                &FrameStart {
                    framebuffer,
                    is_retained,
                },
                &mut meter.streaks,
                || draw(frame),
            )?;
            meter.record = FrameRecord {
                update: meter.record.update,
                missed_frames: meter.record.missed_frames,
                draw: meter.clock.now() - start,
                ..watcher.take_counts()
            };
        } else {
            draw(frame)?;
        }
        #[cfg(feature = "canvas")]
        self.overlay
            .draw(frame, self.meter.as_ref().map(|meter| &meter.statistics))?;
        Ok(())
    }

    /// Ends the frame.
    pub fn present(&mut self, context: &GlkContext, present: impl FnOnce() -> Result) -> Result {
        if let (Some(meter), Some(watcher)) = (&mut self.meter, context.watcher()) {
            // The overlay's calls are not the app's either.
            watcher.take_counts();
            meter.statistics.push(std::mem::take(&mut meter.record));
        }
        self.present_last(context, present)
    }

    /// Adds to the presenting of the frame that has ended. That is not the app's GL work, and is not counted.
    pub fn present_last(
        &mut self,
        context: &GlkContext,
        present: impl FnOnce() -> Result,
    ) -> Result {
        let (Some(meter), Some(watcher)) = (&mut self.meter, context.watcher()) else {
            return present();
        };
        let start = meter.clock.now();
        let presented = watcher.uncounted(present);
        if let Some(record) = meter.statistics.last_mut() {
            record.present += meter.clock.now() - start;
        }
        presented
    }
}
