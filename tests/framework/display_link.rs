use std::time::Duration;

use glkit::{Clock, GlkDisplayLink, ManualClock, RefreshRate};

fn link(millihertz: u32, preferred: u32) -> (GlkDisplayLink, ManualClock) {
    let clock = ManualClock::new();
    let mut link = GlkDisplayLink::with_clock(clock.clone());
    link.set_refresh_rate(RefreshRate::from_millihertz(millihertz));
    link.set_preferred_frames_per_second(preferred);
    (link, clock)
}

#[test]
fn the_rate_is_the_nearest_divisor_of_the_displays() {
    for (millihertz, preferred, expected) in [
        (60_000, 0, 60.0),
        (60_000, 26, 30.0),
        (60_000, 35, 30.0),
        (60_000, 1000, 60.0),
        (59_940, 60, 59.94),
        (59_940, 30, 29.97),
        (120_000, 60, 60.0),
        (144_000, 60, 72.0),
        (144_000, 30, 28.8),
        (0, 0, 60.0),
    ] {
        assert_eq!(link(millihertz, preferred).0.frames_per_second(), expected);
    }
}

#[test]
fn late_wake_ups_add_no_drift_in_an_hour() {
    for (millihertz, frames) in [
        (59_940, 215_784),
        (60_000, 216_000),
        (120_000, 432_000),
        (144_000, 518_400),
    ] {
        let (mut link, clock) = link(millihertz, 0);
        link.wait();
        for frame in 0..frames {
            let target = link.target_timestamp();
            clock.sleep_until(target + Duration::from_micros(frame % 5000));
            assert!(link.poll() && !link.poll());
            assert_eq!(link.timestamp(), target);
        }
        assert_eq!(link.timestamp(), Duration::from_secs(3600));
    }
}

#[test]
fn a_stall_skips_frames_and_stays_in_step() {
    let (mut link, clock) = link(50_000, 25);
    link.wait();
    clock.advance(Duration::from_millis(1010));
    assert!(link.poll() && !link.poll());
    assert_eq!(
        (
            link.timestamp().as_millis(),
            link.target_timestamp().as_millis(),
            link.duration().as_millis()
        ),
        (1000, 1040, 20)
    );
}

#[test]
fn a_paused_link_has_no_deadline_and_resumes_at_once() {
    let (mut link, clock) = link(50_000, 0);
    link.wait();
    link.set_paused(true);
    clock.advance(Duration::from_millis(5));
    assert!(!link.wait() && link.next_deadline().is_none());
    link.set_paused(false);
    assert!(link.poll());
    assert_eq!(link.next_deadline(), Some(Duration::from_millis(25)));
}

#[test]
fn a_new_rate_counts_from_the_last_frame() {
    let (mut link, _) = link(50_000, 0);
    link.wait();
    link.wait();
    link.set_refresh_rate(RefreshRate::from_hertz(100));
    assert_eq!(link.next_deadline(), Some(Duration::from_millis(30)));
    link.set_frame_interval(3);
    link.wait();
    assert_eq!(
        (
            link.timestamp().as_millis(),
            link.target_timestamp().as_millis()
        ),
        (50, 80)
    );
}

#[test]
fn extreme_settings_do_not_overflow() {
    for (millihertz, interval) in [(1, u32::MAX), (u32::MAX, 0)] {
        let (mut link, clock) = link(millihertz, u32::MAX);
        link.set_frame_interval(interval);
        assert!(link.poll());
        clock.advance(Duration::MAX);
        assert!(link.poll());
    }
}

#[test]
fn the_system_clock_never_fires_early() {
    let mut link = GlkDisplayLink::new();
    for _ in 0..3 {
        assert!(link.wait() && link.clock().now() >= link.timestamp());
    }
    assert!(link.timestamp() >= Duration::from_millis(33));
}
