//! What a view's recent frames cost.

use std::collections::VecDeque;
use std::time::Duration;

use super::action::Action;

/// What one frame cost. Its GL work is all that the context was given since the frame before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameRecord {
    /// In the controller's updates.
    pub update: Duration,
    /// In the delegate's drawing. Drivers leave most of the work until later.
    pub draw: Duration,
    /// In presenting, which is when the software driver does that work.
    pub present: Duration,
    /// The frames that were due since the one before, and were skipped.
    pub missed_frames: u32,
    /// All the GL calls that reached the driver, of the functions that the tools watch.
    pub gl_calls: u64,
    /// The calls of `glDraw*`.
    pub draw_calls: u64,
    /// The triangles that those asked for, before culling and primitive restart.
    pub triangles: u64,
    /// The bytes given to buffers and textures.
    pub bytes_uploaded: u64,
}

impl FrameRecord {
    /// The time of updating, drawing and presenting.
    pub fn total(&self) -> Duration {
        self.update + self.draw + self.present
    }

    pub(super) fn count(&mut self, action: &Action) {
        match *action {
            Action::Draw { triangles, .. } => {
                self.draw_calls += 1;
                self.triangles = self.triangles.saturating_add(triangles);
            }
            Action::WriteBuffer { bytes, .. } | Action::WriteTexture { bytes, .. } => {
                self.bytes_uploaded = self.bytes_uploaded.saturating_add(bytes);
            }
            _ => {}
        }
    }
}

/// A view's last 120 frames, from [`GlkView::statistics`](crate::GlkView::statistics).
#[derive(Clone, Debug, Default)]
pub struct FrameStatistics {
    recent: VecDeque<FrameRecord>,
    missed_frames: u64,
}

impl FrameStatistics {
    pub(super) const FRAMES: usize = 120;

    /// The frame that was presented last.
    pub fn last(&self) -> Option<&FrameRecord> {
        self.recent.back()
    }

    /// The frames, oldest first.
    pub fn recent(&self) -> impl DoubleEndedIterator<Item = &FrameRecord> + ExactSizeIterator {
        self.recent.iter()
    }

    /// All that were missed since the view was made, or moved to another context.
    pub fn missed_frames(&self) -> u64 {
        self.missed_frames
    }

    pub(super) fn last_mut(&mut self) -> Option<&mut FrameRecord> {
        self.recent.back_mut()
    }

    pub(super) fn push(&mut self, record: FrameRecord) {
        if self.recent.len() == Self::FRAMES {
            self.recent.pop_front();
        }
        self.missed_frames += u64::from(record.missed_frames);
        self.recent.push_back(record);
    }
}
