//! Knows when the driver must be told again whether a swap waits for the display.

/// What a system keeps the swap interval with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    #[allow(dead_code, reason = "only EGL and GLX are known to")]
    Surface,
    /// Setting it for one window then sets it for all of the context's.
    Context,
}

/// What was last set through one context.
pub(super) struct ContextInterval {
    owner: Owner,
    waits: Option<bool>,
}

/// What one window wants, and what was last set for it.
pub(super) struct SurfaceInterval {
    may_wait: bool,
    waits: Option<bool>,
}

impl ContextInterval {
    pub(super) fn new(owner: Owner) -> Self {
        Self { owner, waits: None }
    }

    /// Whether to wait, if that has to be set before this surface's next swap. It is then taken as set.
    pub(super) fn change_for(
        &mut self,
        surface: &mut SurfaceInterval,
        vsync: bool,
    ) -> Option<bool> {
        let waits = vsync && surface.may_wait;
        let surface_differs = surface.waits.replace(waits) != Some(waits);
        let context_differs = self.waits.replace(waits) != Some(waits);
        (surface_differs || (context_differs && self.owner == Owner::Context)).then_some(waits)
    }
}

impl SurfaceInterval {
    /// Two windows that both waited would halve each other's rate. On Wayland a swap that waits never
    /// returns while the window is hidden.
    pub(super) fn new(is_first: bool, on_wayland: bool) -> Self {
        Self {
            may_wait: is_first && !on_wayland,
            waits: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Presents frames, each a window and its vsync, on a driver that keeps the interval as `kept_by`
    /// says. Returns whether each swap waited, and how often the interval was set.
    fn present(assumed: Owner, kept_by: Owner, frames: &[(usize, bool)]) -> (Vec<bool>, usize) {
        let mut context = ContextInterval::new(assumed);
        let mut surfaces = [true, false].map(|is_first| SurfaceInterval::new(is_first, false));
        let (mut driver, mut calls) = ([None; 2], 0);
        let waited = frames.iter().map(|&(window, vsync)| {
            let slot = if kept_by == Owner::Surface { window } else { 0 };
            if let Some(waits) = context.change_for(&mut surfaces[window], vsync) {
                (driver[slot], calls) = (Some(waits), calls + 1);
            }
            driver[slot].expect("no swap goes by the driver's default")
        });
        (waited.collect(), calls)
    }

    #[test]
    fn only_the_first_window_waits_in_any_order_of_frames() {
        for order in 0..4_usize.pow(5) {
            let frames: Vec<_> = (0..5)
                .map(|frame| order >> (2 * frame))
                .map(|bits| (bits & 1, bits & 2 != 0))
                .collect();
            let expected: Vec<_> = frames.iter().map(|&frame| frame == (0, true)).collect();
            for (assumed, kept_by) in [
                (Owner::Surface, Owner::Surface),
                (Owner::Context, Owner::Context),
                (Owner::Context, Owner::Surface),
            ] {
                assert_eq!(present(assumed, kept_by, &frames).0, expected, "{frames:?}");
            }
        }
    }

    #[test]
    fn an_interval_that_holds_is_not_set_again() {
        let calls = |owner, frames: &[_]| present(owner, owner, frames).1;
        let in_turn = [(0, true), (1, true)].repeat(4);
        assert_eq!(calls(Owner::Surface, &in_turn), 2);
        assert_eq!(calls(Owner::Context, &in_turn), 8);
        assert_eq!(calls(Owner::Context, &[(0, true); 8]), 1);
        assert_eq!(calls(Owner::Context, &[(0, false), (1, true)].repeat(4)), 2);
    }

    #[test]
    fn a_swap_never_waits_on_wayland() {
        let mut surface = SurfaceInterval::new(true, true);
        let change = ContextInterval::new(Owner::Surface).change_for(&mut surface, true);
        assert_eq!(change, Some(false));
    }
}
