//! Makes sense of what XInput's devices report.

use glkit_math::Vec2;

use super::absolute::Trail;

/// A raw motion event.
#[derive(Clone, Copy)]
pub(super) struct Report {
    /// In the device's units. An axis that did not change may be missing.
    pub(super) raw: [Option<f32>; 2],
    /// After acceleration: what the server moves the cursor by, or to.
    pub(super) applied: Vec2,
}

/// A device, and whether its reports are motion or positions.
///
/// A tablet declares absolute axes. XTEST and the devices of VNC servers declare relative ones and send
/// positions too, and no flag marks those. Only what the cursor then does gives them away.
#[derive(Default)]
pub(super) struct Device {
    /// The pixels to a unit, if the axes are declared absolute.
    declared_scale: Option<Vec2>,
    /// While its reports are positions.
    trail: Option<Trail>,
}

impl Device {
    pub(super) fn absolute(pixels_per_unit: Vec2) -> Self {
        Self {
            declared_scale: Some(pixels_per_unit),
            trail: Some(Trail::default()),
        }
    }

    /// Learns from where a report took the cursor. One that an edge stopped tells nothing.
    pub(super) fn observe(&mut self, report: Report, before: Vec2, after: Vec2) {
        if self.declared_scale.is_some() {
            return;
        }
        let is_at = |place: Vec2| (after - place).abs().max_element() < 1.0;
        let went_to = is_at(report.applied);
        let went_by = before != after && is_at(before + report.applied);
        if went_to && !went_by && !report.raw.contains(&None) {
            self.trail.get_or_insert_default();
        } else if (went_by && !went_to) || report.applied.min_element() < 0.0 {
            self.trail = None;
        }
    }

    pub(super) fn motion(&mut self, report: Report) -> Vec2 {
        let scale = self.declared_scale.unwrap_or(Vec2::ONE);
        match &mut self.trail {
            Some(trail) => trail.step_to([0, 1].map(|axis| Some(report.raw[axis]? * scale[axis]))),
            None => Vec2::from_array(report.raw.map(Option::unwrap_or_default)),
        }
    }
}

/// A wheel with no scroll axis presses and releases a button for each notch, and winit scrolls for both.
#[derive(Default)]
pub(super) struct WheelButtons {
    held: Option<Vec2>,
}

impl WheelButtons {
    /// Whether winit's scrolling is a release. `has_axis` is asked about the device only if it could be.
    pub(super) fn is_release(&mut self, notches: Vec2, has_axis: impl FnOnce() -> bool) -> bool {
        if self.held.take() == Some(notches) {
            return true;
        }
        let is_press = [Vec2::X, Vec2::Y].contains(&notches.abs()) && !has_axis();
        self.held = is_press.then_some(notches);
        false
    }
}

#[cfg(test)]
mod tests {
    use glkit_math::vec2;

    use super::*;

    /// The motion for each report, given with where it leaves the cursor.
    fn motions(mut device: Device, gain: f32, reports: &[([i16; 2], [i16; 2])]) -> Vec<[f32; 2]> {
        let mut cursor = vec2(7.0, 7.0);
        let motion = |&(raw, after): &([i16; 2], [i16; 2])| {
            let [raw, after] = [raw, after].map(|pair| Vec2::from_array(pair.map(f32::from)));
            let report = Report {
                raw: raw.to_array().map(Some),
                applied: raw * gain,
            };
            device.observe(report, std::mem::replace(&mut cursor, after), after);
            device.motion(report).to_array()
        };
        reports.iter().map(motion).collect()
    }

    #[test]
    fn a_mouse_is_relative_in_the_corner_and_against_an_edge() {
        let reports = [
            ([-9, -9], [0, 0]),
            ([2, 3], [4, 6]),
            ([2, 3], [8, 12]),
            ([500, 400], [99, 99]),
            ([500, 400], [99, 99]),
        ];
        let raw = reports.map(|report| report.0.map(f32::from));
        assert_eq!(motions(Device::default(), 2.0, &reports), raw);
    }

    #[test]
    fn a_tablet_moves_in_pixels() {
        let tablet = Device::absolute(vec2(0.25, 0.125));
        let reports = [([400, 400], [100, 50]), ([440, 360], [110, 45])];
        assert_eq!(motions(tablet, 1.0, &reports), [[0.0, 0.0], [10.0, -5.0]]);
    }

    #[test]
    fn undeclared_positions_are_found_out_and_stay_so_beyond_a_grab() {
        let reports = [
            ([60, 60], [60, 60]),
            ([55, 52], [55, 52]),
            // The cursor is confined, from (50, 50) on.
            ([20, 20], [50, 50]),
            ([0, 0], [50, 50]),
            ([5, 1], [50, 50]),
            // XTEST sends motion too.
            ([7, 3], [57, 53]),
        ];
        let steps = [[0, 0], [-5, -8], [-35, -32], [-20, -20], [5, 1], [7, 3]];
        assert_eq!(
            motions(Device::default(), 1.0, &reports),
            steps.map(|step: [i16; 2]| step.map(f32::from))
        );
    }

    #[test]
    fn each_notch_counts_once_with_a_scroll_axis_or_without() {
        let counted = |has_axis: bool, notches: &[f32]| -> Vec<f32> {
            let mut buttons = WheelButtons::default();
            let counts = |&y: &f32| !buttons.is_release(vec2(0.0, y), || has_axis);
            notches.iter().copied().filter(counts).collect()
        };
        let smooth = [1.0, 1.0, 0.5, 0.5, -1.0];
        assert_eq!(counted(true, &smooth), smooth);
        let pairs = [1.0, 1.0, 1.0, 1.0, -1.0, -1.0];
        assert_eq!(counted(false, &pairs), [1.0, 1.0, -1.0]);
        // A release that went to another window.
        assert_eq!(counted(false, &[1.0, -1.0, -1.0]), [1.0, -1.0]);
    }
}
