//! Motion from a pointer that reports positions: a tablet, a virtual machine's mouse, a remote desktop.

use glkit_math::Vec2;

/// A longer step in one report is a pen that was put down elsewhere, or a cursor that came back into a
/// virtual machine's window. At 60 reports a second it allows 12,000 pixels a second.
const LONGEST_STEP_PX: f32 = 200.0;

/// Where such a pointer last was, in pixels.
#[derive(Default)]
pub(super) struct Trail {
    last: [Option<f32>; 2],
}

impl Trail {
    /// The motion to a position, of which a device may leave out an axis that did not change.
    pub(super) fn step_to(&mut self, position_px: [Option<f32>; 2]) -> Vec2 {
        let step = Vec2::from_array([0, 1].map(|axis| {
            let step = position_px[axis].zip(self.last[axis]);
            self.last[axis] = position_px[axis].or(self.last[axis]);
            step.map_or(0.0, |(now, last)| now - last)
        }));
        if step.length() <= LONGEST_STEP_PX {
            step
        } else {
            Vec2::ZERO
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_become_steps_and_jumps_are_left_out() {
        let mut trail = Trail::default();
        for (position, step) in [
            ([Some(500.0), None], [0.0, 0.0]),
            ([Some(503.0), Some(300.0)], [3.0, 0.0]),
            ([None, Some(290.0)], [0.0, -10.0]),
            ([Some(500.0), Some(290.5)], [-3.0, 0.5]),
            ([Some(20.0), Some(291.0)], [0.0, 0.0]),
            ([Some(21.0), Some(291.0)], [1.0, 0.0]),
        ] {
            assert_eq!(trail.step_to(position).to_array(), step, "{position:?}");
        }
    }
}
