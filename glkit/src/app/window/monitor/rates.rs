//! Makes sense of the rates that systems state. It is apart from their calls so that any of them tests it.
#![cfg_attr(not(test), expect(dead_code, reason = "each system uses its own part"))]

use crate::display_link::RefreshRate;

/// Windows gives 0 or 1 for "the hardware's default", and no real display is near that.
const MIN_HERTZ: u64 = 2;

/// `None` unless it is a rate that a display could have.
pub(super) fn from_ratio(numerator: u64, denominator: u64) -> Option<RefreshRate> {
    let millihertz = (numerator * 1000 + denominator / 2).checked_div(denominator)?;
    let millihertz = u32::try_from(millihertz).ok()?;
    (u64::from(millihertz) >= MIN_HERTZ * 1000).then(|| RefreshRate::from_millihertz(millihertz))
}

/// From whole hertz that were rounded down, as Windows' display modes are. One less than a multiple of
/// six is that multiple's television rate, 1000/1001 of it.
pub(super) fn from_truncated_hertz(hertz: u32) -> Option<RefreshRate> {
    match u64::from(hertz) + 1 {
        above if above.is_multiple_of(6) => from_ratio(above * 1000, 1001),
        _ => from_ratio(hertz.into(), 1),
    }
}

/// The rate of an X11 mode, whose frame is `total` pixels with its blanking.
pub(super) fn from_mode(
    dot_clock: u32,
    total: [u16; 2],
    is_interlaced: bool,
    is_double_scanned: bool,
) -> Option<RefreshRate> {
    from_ratio(
        u64::from(dot_clock) << u8::from(is_interlaced),
        (u64::from(total[0]) * u64::from(total[1])) << u8::from(is_double_scanned),
    )
}

/// The area that two rectangles share. Each is its left, top, width and height.
pub(super) fn overlap(a: [i32; 4], b: [i32; 4]) -> u64 {
    let along = |axis: usize| {
        let end = (a[axis] + a[axis + 2]).min(b[axis] + b[axis + 2]);
        u64::try_from(end - a[axis].max(b[axis])).unwrap_or(0)
    };
    along(0) * along(1)
}

fn differs_by(period: f64, rate: RefreshRate) -> f64 {
    (period / rate.period() - 1.0).abs()
}

/// Whether an X11 server has made a vblank up, at a rate that is not the monitor's. For a driver with
/// none of its own, its count is the time in sixtieths of a second.
pub(super) fn is_made_up(microseconds: u64, count: u64, monitor: RefreshRate) -> bool {
    (microseconds / (1_000_000 / 60)).abs_diff(count) <= 1
        && differs_by(1.0 / 60.0, monitor) > 0.002
}

/// Whether the desktop compositor's one clock is right for a monitor. It goes by the primary monitor,
/// or by the fastest, and 59.95 Hz beside 60 would repeat a frame every twenty seconds.
pub(super) fn is_composited_at(period: f64, monitor: RefreshRate, is_primary: bool) -> bool {
    differs_by(period, monitor) < if is_primary { 0.02 } else { 0.0002 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn millihertz(rate: Option<RefreshRate>) -> Option<u32> {
        rate.map(RefreshRate::millihertz)
    }

    #[test]
    fn a_rate_of_one_or_none_is_unknown() {
        for (numerator, denominator) in [(0, 0), (60, 0), (0, 1), (1, 1), (u32::MAX.into(), 1)] {
            assert_eq!(from_ratio(numerator, denominator), None);
        }
        assert_eq!([0, 1, u32::MAX].map(from_truncated_hertz), [None; 3]);
        assert_eq!(from_mode(0, [0, 0], false, false), None);
    }

    #[test]
    fn fractions_are_kept_or_restored() {
        assert_eq!(millihertz(from_ratio(60_000, 1001)), Some(59_940));
        assert_eq!(
            [23, 59, 60, 75, 143, 165].map(|hertz| millihertz(from_truncated_hertz(hertz))),
            [23_976, 59_940, 60_000, 75_000, 143_856, 165_000].map(Some)
        );
    }

    #[test]
    fn a_mode_counts_its_fields() {
        let rate = |clock, interlaced, doubled| {
            millihertz(from_mode(clock, [2200, 1125], interlaced, doubled))
        };
        assert_eq!(rate(148_352_000, false, false), Some(59_940));
        assert_eq!(rate(74_250_000, true, false), Some(60_000));
        assert_eq!(rate(148_500_000, false, true), Some(30_000));
    }

    #[test]
    fn a_window_overlaps_the_monitors_that_it_is_on() {
        let window = [1900, -10, 100, 50];
        assert_eq!(overlap(window, [0, 0, 1920, 1080]), 20 * 40);
        assert_eq!(overlap(window, [1920, 0, 1920, 1080]), 80 * 40);
        assert_eq!(overlap(window, [0, 1080, 800, 600]), 0);
    }

    #[test]
    fn another_clock_than_the_monitors_is_not_followed() {
        let (sixty, rate) = (1.0 / 60.0, RefreshRate::from_millihertz);
        assert!(is_made_up(3_600_000_000, 216_009, rate(144_000)));
        assert!(!is_made_up(3_600_000_000, 216_009, rate(59_950)));
        assert!(!is_made_up(3_600_000_000, 517_400, rate(144_000)));
        assert!(is_composited_at(sixty, rate(59_950), true));
        assert!(is_composited_at(sixty, rate(60_001), false));
        assert!(!is_composited_at(sixty, rate(59_950), false));
        assert!(!is_composited_at(sixty, rate(144_000), true));
    }
}
