use std::time::Duration;

use glkit::{ManualClock, RefreshRate};

use super::*;

#[test]
fn a_tap_is_seen_by_exactly_one_step_at_any_rate() -> Result {
    for rate in [7, 30, 60, 61, 240] {
        let mut game = watch(app().updates_per_second(rate), |controller| {
            (
                controller.input().pressed(Key::Space),
                controller.delta_seconds(),
            )
        });
        for _ in 0..6 {
            game.tap(Key::Space)?.run_frames(10)?;
        }
        let seen = &game.run_frames(1)?.state().seen;
        assert_eq!(seen.len() as u32, rate + 1);
        assert_eq!(seen.iter().filter(|step| step.0).count(), 6, "{rate}");
        assert!(
            seen.iter()
                .all(|step| (step.1 * rate as f32 - 1.0).abs() < 1e-6)
        );
    }
    Ok(())
}

#[test]
fn frames_between_steps_are_interpolated() -> Result {
    let mut game = watch(
        app()
            .preferred_frames_per_second(100)
            .updates_per_second(25),
        |_| (),
    );
    game.run_frames(6)?;
    assert_eq!(
        game.state().interpolations,
        [0.0, 0.25, 0.5, 0.75, 0.0, 0.25]
    );
    game.controller_mut().set_updates_per_second(0);
    assert_eq!(game.run_frames(1)?.state().interpolations[6], 1.0);
    Ok(())
}

/// The steps of each frame, when frames are tried at these milliseconds on a 60 Hz display.
fn steps_at(
    times: impl IntoIterator<Item = u64>,
    set_up: fn(&mut GlkViewController<Watcher<()>>),
) -> Vec<usize> {
    let context = GlkContext::builder()
        .backend(Backend::Software)
        .build()
        .unwrap();
    let (view, clock) = (
        GlkView::new(&context, PointSize::new(1.0, 1.0)).unwrap(),
        ManualClock::new(),
    );
    let mut controller = GlkViewController::combined(view).with_clock(clock.clone());
    controller.set_updates_per_second(60);
    set_up(&mut controller);
    let frame = |time| {
        let mut watcher = Watcher::new(|_| ());
        glkit::Clock::sleep_until(&clock, Duration::from_millis(time));
        controller.tick(&mut watcher).unwrap();
        watcher.seen.len()
    };
    times.into_iter().map(frame).collect()
}

#[test]
fn late_wake_ups_do_not_make_the_steps_uneven() {
    let times = (0..600).map(|frame| frame * 50 / 3 + frame.min(1) + frame * 7 % 11);
    assert_eq!(steps_at(times, |_| ()), [1; 600]);
}

#[test]
fn catching_up_is_bounded() {
    let times = [0, 50, 10_050, 10_067];
    assert_eq!(steps_at(times, |_| ()), [1, 3, 15, 1]);
    assert_eq!(
        steps_at(times, |controller| controller.set_max_updates_per_frame(2)),
        [1, 2, 2, 1]
    );
    assert_eq!(
        steps_at(times, |controller| controller
            .set_max_interval(Duration::MAX)),
        [1, 3, 64, 1]
    );
}

#[test]
fn closing_ends_the_steps_of_its_frame() -> Result {
    let mut game = watch(app().updates_per_second(600), |controller| {
        if controller.input().pressed(Key::Escape) {
            controller.close();
        }
    });
    game.run_frames(1)?.tap(Key::Escape)?.run_frames(3)?;
    assert_eq!(game.state().seen.len(), 2);
    Ok(())
}

#[test]
fn without_vsync_the_preferred_rate_is_exact() {
    let mut game = watch(app().preferred_frames_per_second(100), |_| ());
    for (vsync, rate) in [(false, 100.0), (true, 60.0)] {
        game.controller_mut().window_mut().set_vsync(vsync);
        game.controller_mut()
            .set_refresh_rate(RefreshRate::from_hertz(60));
        assert_eq!(game.controller().frames_per_second(), rate);
    }
}

#[test]
fn the_display_link_counts_the_frames_that_it_skips() {
    let clock = ManualClock::new();
    let mut link = glkit::GlkDisplayLink::with_clock(clock.clone());
    link.set_preferred_frames_per_second(20);
    let missed = [900, 99, 151, 50].map(|milliseconds| {
        clock.advance(Duration::from_millis(milliseconds));
        assert!(link.poll());
        link.missed_frames()
    });
    assert_eq!(missed, [0, 0, 3, 0]);
}

#[test]
fn a_panic_in_a_harness_leaves_nothing_on_the_thread() -> Result {
    let played = std::panic::catch_unwind(|| {
        let mut game = app()
            .updates_per_second(50)
            .test_animation(|_| Ok(|_: &mut Frame, _| panic!("in a draw")))?;
        game.run_frames(1).map(drop)
    });
    assert!(played.is_err() && GlkContext::current().is_none());
    let context = GlkContext::builder().backend(Backend::Software).build()?;
    GlkView::new(&context, PointSize::new(1.0, 1.0))?.display(&mut |frame: &mut Frame| {
        assert_eq!(frame.interpolation(), 1.0);
        Ok(())
    })
}

#[test]
fn the_fixed_rate_has_a_limit() {
    let game = watch(app().updates_per_second(u32::MAX), |_| ());
    assert_eq!(game.controller().updates_per_second(), 10_000);
}
