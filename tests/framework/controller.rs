use std::time::Duration;

use glkit::{Clock, ManualClock, RefreshRate, Vblank};

use super::*;

const MS: Duration = Duration::from_millis(1);

/// Writes down every call that it gets.
struct Log {
    calls: Vec<String>,
    clock: ManualClock,
    update_takes: Duration,
}

impl GlkViewControllerDelegate for Log {
    fn did_load(&mut self, _: &mut GlkViewController<Self>) -> Result {
        self.calls.push("load".into());
        Ok(())
    }

    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        assert!(controller.context().is_current());
        self.calls.push(format!(
            "update {}",
            controller.time_since_last_update().as_millis()
        ));
        self.clock.advance(self.update_takes);
        Ok(())
    }

    fn event(&mut self, _: &mut GlkViewController<Self>, event: &Event) -> Result {
        self.calls.push(format!("{event:?}"));
        Ok(())
    }

    fn will_pause(&mut self, controller: &GlkViewController<Self>, pause: bool) {
        assert_ne!(controller.is_paused(), pause);
        self.calls.push(format!("pause {pause}"));
    }
}

impl GlkViewDelegate for Log {
    fn draw(&mut self, _: &mut Frame) -> Result {
        self.calls.push("draw".into());
        Ok(())
    }
}

impl Log {
    fn after(&mut self, time: Duration, controller: &mut GlkViewController<Self>) -> String {
        self.clock.advance(time);
        controller.tick(self).unwrap();
        std::mem::take(&mut self.calls).join(", ")
    }
}

/// On a 50 Hz display, where a frame is 20 ms.
fn start() -> (GlkViewController<Log>, Log) {
    let clock = ManualClock::new();
    let mut controller =
        GlkViewController::combined(view(&software(Api::Es3), 1, 1)).with_clock(clock.clone());
    controller.set_refresh_rate(RefreshRate::from_hertz(50));
    (
        controller,
        Log {
            calls: Vec::new(),
            clock,
            update_takes: Duration::ZERO,
        },
    )
}

#[test]
fn it_updates_then_draws_when_a_frame_is_due() {
    let (mut controller, mut log) = start();
    assert_eq!(log.after(500 * MS, &mut controller), "load, update 0, draw");
    assert_eq!(log.after(19 * MS, &mut controller), "");
    log.update_takes = 3 * MS;
    assert_eq!(log.after(2 * MS, &mut controller), "update 21, draw");
    assert_eq!(
        (
            controller.time_since_last_draw(),
            controller.time_since_first_resume()
        ),
        (24 * MS, 24 * MS)
    );
    assert_eq!(controller.frames_displayed(), 2);
}

#[test]
fn it_holds_its_rate_on_each_display() {
    for (millihertz, preferred, frames_in_ten_seconds) in [
        (59_940, 60, 600),
        (59_940, 30, 300),
        (60_000, 60, 600),
        (60_000, 30, 300),
        (120_000, 60, 600),
        (120_000, 0, 1200),
        (144_000, 60, 720),
        (144_000, 0, 1440),
    ] {
        let (mut controller, mut log) = start();
        controller.set_refresh_rate(RefreshRate::from_millihertz(millihertz));
        controller.set_preferred_frames_per_second(preferred);
        for _ in 0..10_000 {
            log.after(MS, &mut controller);
        }
        assert_eq!(
            controller.frames_displayed(),
            frames_in_ten_seconds,
            "{preferred} at {millihertz}"
        );
        assert_eq!(controller.preferred_frames_per_second(), preferred);
        assert!((controller.frames_per_second() * 10.0 - frames_in_ten_seconds as f64).abs() < 1.0);
    }
}

#[test]
fn a_stall_is_capped_and_not_caught_up() {
    let (mut controller, mut log) = start();
    log.after(MS, &mut controller);
    assert_eq!(log.after(5000 * MS, &mut controller), "update 250, draw");
    assert_eq!(controller.time_since_last_draw(), 250 * MS);
    assert_eq!(log.after(MS, &mut controller), "");
    controller.set_preferred_frames_per_second(1);
    assert_eq!(log.after(999 * MS, &mut controller), "update 1000, draw");
    controller.set_max_interval(Duration::MAX);
    assert_eq!(log.after(5000 * MS, &mut controller), "update 5000, draw");
}

#[test]
fn a_pause_stops_frames_and_nothing_jumps_after_it() {
    let (mut controller, mut log) = start();
    log.after(MS, &mut controller);
    log.after(20 * MS, &mut controller);
    controller.set_paused(&mut log, true);
    controller.set_paused(&mut log, true);
    controller
        .send_event(&mut log, &Event::KeyDown(Key::A))
        .unwrap();
    controller.repaint(&mut log).unwrap();
    assert_eq!(
        log.after(1000 * MS, &mut controller),
        "pause true, KeyDown(A), draw"
    );
    assert_eq!(
        (
            controller.display_link().next_deadline(),
            controller.frames_displayed()
        ),
        (None, 2)
    );

    controller.set_paused(&mut log, false);
    assert_eq!(
        log.after(Duration::ZERO, &mut controller),
        "pause false, update 0, draw"
    );
    assert_eq!(controller.time_since_last_draw(), Duration::ZERO);
    assert_eq!(log.after(20 * MS, &mut controller), "update 20, draw");
    assert_eq!(
        (
            controller.time_since_first_resume(),
            controller.time_since_last_resume()
        ),
        (1040 * MS, 20 * MS)
    );
}

#[test]
fn hiding_pauses_and_showing_resumes_unless_paused_by_hand() {
    let (mut controller, mut log) = start();
    log.after(MS, &mut controller);
    controller.set_visible(&mut log, false);
    assert_eq!(log.after(100 * MS, &mut controller), "pause true");
    controller.set_visible(&mut log, true);
    assert_eq!(
        log.after(100 * MS, &mut controller),
        "pause false, update 0, draw"
    );

    controller.set_visible(&mut log, false);
    controller.set_paused(&mut log, true);
    controller.set_visible(&mut log, true);
    assert_eq!(log.after(100 * MS, &mut controller), "pause true");
}

#[test]
fn the_pause_rules_can_be_changed() {
    let (mut controller, mut log) = start();
    log.after(MS, &mut controller);
    controller.send_event(&mut log, &Event::FocusLost).unwrap();
    controller.set_pause_on_focus_loss(true);
    controller
        .send_event(&mut log, &Event::FocusGained)
        .unwrap();
    controller.send_event(&mut log, &Event::FocusLost).unwrap();
    controller.set_resume_on_did_become_active(false);
    controller
        .send_event(&mut log, &Event::FocusGained)
        .unwrap();
    assert_eq!(
        log.after(20 * MS, &mut controller),
        "FocusLost, FocusGained, pause true, FocusLost, FocusGained"
    );

    controller.set_paused(&mut log, false);
    controller.set_pause_on_will_resign_active(false);
    controller.set_visible(&mut log, false);
    assert_eq!(log.after(20 * MS, &mut controller), "pause false, update 0");
}

#[test]
fn resuming_by_hand_lasts_until_it_next_resigns_active() {
    let (mut controller, mut log) = start();
    controller.set_pause_on_focus_loss(true);
    controller.send_event(&mut log, &Event::FocusLost).unwrap();
    controller.set_paused(&mut log, false);
    controller.set_visible(&mut log, true);
    assert!(!controller.is_paused());
}

/// Ticks at each deadline for this long, waking a millisecond late, with a vblank reported every 20 ms.
fn follow(controller: &mut GlkViewController<Log>, log: &mut Log, time: Duration) -> Vec<String> {
    let (end, mut ticks) = (log.clock.now() + time, Vec::new());
    while log.clock.now() < end {
        log.clock
            .sleep_until(controller.display_link().next_deadline().unwrap() + MS);
        let vblank = 20 * MS * (log.clock.now().as_millis() as u32 / 20);
        controller.report_vblank(Vblank::with_period(vblank, 20 * MS));
        ticks.push(log.after(Duration::ZERO, controller));
    }
    ticks
}

#[test]
fn a_hosts_reports_set_the_rate_and_the_steps() {
    let (mut controller, mut log) = start();
    controller.set_refresh_rate(RefreshRate::default());
    log.clock.advance(7 * MS);
    assert_eq!(
        follow(&mut controller, &mut log, 50 * MS),
        [
            "load, update 0, draw",
            "update 20, draw",
            "update 20, draw",
            "update 20, draw"
        ]
    );
    let link = controller.display_link();
    assert!(link.follows_display());
    assert_eq!(
        (link.timestamp(), link.target_timestamp()),
        (60 * MS, 80 * MS)
    );
    assert_eq!(
        controller.view().refresh_rate(),
        RefreshRate::from_hertz(50)
    );

    // A stall is capped at a whole number of refreshes too.
    log.clock.advance(5000 * MS);
    assert_eq!(
        follow(&mut controller, &mut log, MS),
        ["update 240, draw", "update 20, draw"]
    );
}

#[test]
fn at_half_rate_every_second_tick_only_presents() {
    let (mut controller, mut log) = start();
    controller.set_preferred_frames_per_second(25);
    assert_eq!(
        follow(&mut controller, &mut log, 70 * MS),
        [
            "load, update 0, draw",
            "",
            "update 40, draw",
            "",
            "update 40, draw"
        ]
    );
    // The frame in hand is still shown, and then there is nothing to wake for.
    controller.set_paused(&mut log, true);
    assert_eq!(follow(&mut controller, &mut log, MS), ["pause true"]);
    assert_eq!(controller.display_link().next_deadline(), None);
}

#[test]
fn reports_are_ignored_without_vsync() {
    let (mut controller, mut log) = start();
    follow(&mut controller, &mut log, 100 * MS);
    controller.window_mut().set_vsync(false);
    controller.set_preferred_frames_per_second(125);
    log.after(Duration::ZERO, &mut controller);
    let ticks = follow(&mut controller, &mut log, 100 * MS);
    assert!(
        ticks.iter().all(|tick| tick == "update 8, draw"),
        "{ticks:?}"
    );
    assert!(!controller.display_link().follows_display());
}
