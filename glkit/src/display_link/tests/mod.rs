//! What a player would see, on simulated displays. A frame takes 3 to 5 ms, and wakes up to 0.5 ms late.

mod simulation;

use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use simulation::{MS, Panel, Reports, Shown, Simulation, Swap};

use super::{GlkDisplayLink, RefreshRate, Vblank};
use crate::clock::{Clock, ManualClock};

const TEN_MINUTES: f64 = 600.0;
const SWAPS: [Swap; 3] = [Swap::Blocking, Swap::Queued, Swap::Mailbox];
const REPORTS: [Reports; 2] = [Reports::Counted, Reports::Feedback];
/// The true rate, and the stated one.
const DISPLAYS: [(f64, u32); 4] = [(59.95, 59), (59.95, 60), (143.86, 143), (143.86, 144)];

fn fixed(hertz: f64, phase: f64) -> Panel {
    Panel::Fixed { hertz, phase }
}

fn sixty(swap: Swap, reports: Reports) -> Simulation {
    let mut simulation = Simulation::new(fixed(59.95, 0.4), 60, swap, reports);
    simulation.run(1.0);
    simulation
}

/// The frames that were not on the screen for exactly `interval` refreshes.
fn uneven_frames(simulation: &Simulation, frames: &[Shown], interval: u32) -> usize {
    let refreshes = |pair: &[Shown]| ((pair[1].seen - pair[0].seen) / simulation.period()).round();
    let pairs = frames.windows(2);
    pairs
        .filter(|pair| refreshes(pair) != f64::from(interval))
        .count()
}

/// No frame is repeated, skipped or queued, and every time that the game is told is true.
#[track_caller]
fn assert_in_step(simulation: &mut Simulation, seconds: f64, interval: u32) {
    let frames = simulation.run(seconds);
    let case = (
        simulation.panel,
        simulation.swap,
        simulation.reports,
        interval,
    );
    assert_eq!(uneven_frames(simulation, &frames, interval), 0, "{case:?}");
    let period = simulation.period();
    let latency = (f64::from(interval) + simulation.extra_latency) * period;
    for frame in &frames {
        let is_near = |told: f64, truth: f64| (told - truth).abs() < 0.1 * MS;
        assert!(
            frame.follows_display
                && is_near(frame.timestamp, frame.seen - latency)
                && is_near(frame.target, frame.seen)
                && frame.step.abs_diff(frame.refresh * interval).as_nanos() <= interval.into()
                && (frame.refresh.as_secs_f64() / period - 1.0).abs() < 1e-4,
            "{case:?}: {frame:?}"
        );
    }
}

fn ten_minutes_on(hertz: f64, stated: u32) {
    let mut phase = 0.0;
    for interval in 1..=3 {
        for (swap, reports) in SWAPS
            .into_iter()
            .flat_map(|swap| REPORTS.map(|it| (swap, it)))
        {
            phase += 1.0 / 18.0;
            let mut simulation = Simulation::new(fixed(hertz, phase), stated, swap, reports);
            simulation.link.set_frame_interval(interval);
            simulation.run(1.0);
            assert_in_step(&mut simulation, TEN_MINUTES, interval);
        }
    }
}

#[test]
fn ten_minutes_at_59_95_hertz_stated_as_59() {
    ten_minutes_on(59.95, 59);
}

#[test]
fn ten_minutes_at_59_95_hertz_stated_as_60() {
    ten_minutes_on(59.95, 60);
}

#[test]
fn ten_minutes_at_143_86_hertz() {
    ten_minutes_on(143.86, 143);
}

/// Once the link has locked on, nothing is left of the phase that it started at.
#[test]
fn every_starting_phase_is_in_step_after_a_second() {
    for (hertz, stated) in DISPLAYS {
        for (swap, reports) in SWAPS
            .into_iter()
            .flat_map(|swap| REPORTS.map(|it| (swap, it)))
        {
            for (step, interval) in (0..50).flat_map(|step| [(step, 1), (step, 2)]) {
                let panel = fixed(hertz, f64::from(step) / 50.0);
                let mut simulation = Simulation::new(panel, stated, swap, reports);
                simulation.link.set_frame_interval(interval);
                simulation.run(1.0);
                assert_in_step(&mut simulation, 1.0, interval);
            }
        }
    }
}

#[test]
fn the_timer_alone_is_not_in_step() {
    let mut simulation = Simulation::new(fixed(59.95, 0.0), 59, Swap::Blocking, Reports::None);
    let frames = simulation.run(60.0);
    assert!(uneven_frames(&simulation, &frames, 1) > 50);
    assert!(frames.iter().all(|frame| !frame.follows_display));
}

#[test]
fn half_and_third_rates_are_even_when_frames_take_about_a_refresh() {
    for (swap, preferred) in SWAPS.into_iter().flat_map(|swap| [(swap, 30), (swap, 20)]) {
        let mut simulation = sixty(swap, Reports::Counted);
        simulation.work = [10.0 * MS, 25.0 * MS];
        simulation.link.set_preferred_frames_per_second(preferred);
        simulation.run(0.2);
        assert_in_step(&mut simulation, 60.0, 60 / preferred);
    }
}

#[test]
fn it_follows_the_window_to_another_monitor() {
    for (swap, reports) in SWAPS
        .into_iter()
        .flat_map(|swap| REPORTS.map(|it| (swap, it)))
    {
        let mut simulation = sixty(swap, reports);
        // Faster, slower, only out of phase, and all but the same.
        for (hertz, phase, stated, seconds) in [
            (143.86, 0.7, 144, 20.0),
            (50.0, 0.1, 50, 20.0),
            (50.0, 0.6, 50, 20.0),
            (60.0, 0.3, 60, 20.0),
            (59.95, 0.8, 60, TEN_MINUTES),
        ] {
            simulation.panel = fixed(hertz, phase);
            // With a count, the link needs no word of the move.
            if reports == Reports::Feedback {
                simulation.state_rate(stated);
            }
            simulation.run(1.0);
            assert_in_step(&mut simulation, seconds, 1);
        }
    }
}

#[test]
fn a_move_at_any_phase_leaves_no_queue() {
    for (reports, step) in REPORTS
        .into_iter()
        .flat_map(|it| (0..20).map(move |step| (it, step)))
    {
        let mut simulation = sixty(Swap::Queued, reports);
        for (hertz, stated) in [(143.86, 144), (50.0, 50), (75.0, 75)] {
            simulation.panel = fixed(hertz, f64::from(step) / 20.0);
            simulation.state_rate(stated);
            simulation.run(1.0);
            assert_in_step(&mut simulation, 0.5, 1);
        }
    }
}

#[test]
fn a_variable_rate_shows_every_frame_once_and_evenly() {
    let kinds = [Reports::Feedback, Reports::VariableFeedback];
    for (swap, reports) in SWAPS
        .into_iter()
        .flat_map(|swap| kinds.map(|it| (swap, it)))
    {
        for interval in [1, 2] {
            let mut simulation =
                Simulation::new(Panel::Variable { hertz: 143.86 }, 144, swap, reports);
            simulation.link.set_frame_interval(interval);
            simulation.run(1.0);
            let frames = simulation.run(TEN_MINUTES);
            let case = (swap, reports, interval);
            let period = simulation.period() * f64::from(interval);
            let rate = frames.len() as f64 / TEN_MINUTES * period;
            assert!((rate - 1.0).abs() < 0.02, "{case:?}: {rate}");
            for pair in frames.windows(2) {
                let (shown_for, step) = (pair[1].seen - pair[0].seen, pair[1].step.as_secs_f64());
                assert!(
                    pair[1].follows_display
                        && (shown_for - period).abs() < 2.5 * MS
                        && (step - period).abs() < 0.5 * MS
                        && pair[1].seen - pair[1].started < period + 0.5 * MS,
                    "{case:?}: {pair:?}"
                );
            }
        }
    }
}

#[test]
fn a_variable_rate_settles_after_a_late_frame() {
    for swap in SWAPS {
        let mut simulation = Simulation::new(
            Panel::Variable { hertz: 143.86 },
            144,
            swap,
            Reports::Feedback,
        );
        for hitch in 7..60 {
            simulation.work = [f64::from(hitch) * MS; 2];
            simulation.frame();
            simulation.work = [3.0 * MS, 5.0 * MS];
            simulation.run(1.0);
            let frames = simulation.run(2.0);
            assert_eq!(
                uneven_frames(&simulation, &frames, 1),
                0,
                "{swap:?} {hitch}"
            );
        }
    }
}

#[test]
fn a_slow_game_on_a_variable_rate_runs_as_fast_as_it_can() {
    for reports in [Reports::Feedback, Reports::VariableFeedback] {
        let mut simulation = Simulation::new(
            Panel::Variable { hertz: 143.86 },
            144,
            Swap::Queued,
            reports,
        );
        simulation.work = [8.0 * MS, 14.0 * MS];
        simulation.run(1.0);
        let frames = simulation.run(TEN_MINUTES);
        let each = TEN_MINUTES / frames.len() as f64;
        assert!(each < 11.5 * MS, "{reports:?}: {each}");
        assert!(frames.windows(2).all(|pair| pair[1].seen > pair[0].seen));
        let played: Duration = frames.iter().map(|frame| frame.step).sum();
        let pace = played.as_secs_f64() / TEN_MINUTES;
        assert!((pace - 1.0).abs() < 0.01, "{reports:?}: {pace}");
    }
}

#[test]
fn a_late_frame_leaves_no_queue_behind_it() {
    for (swap, reports) in SWAPS
        .into_iter()
        .flat_map(|swap| REPORTS.map(|it| (swap, it)))
    {
        let mut simulation = sixty(swap, reports);
        for hitch in 17..80 {
            simulation.work = [f64::from(hitch) * MS; 2];
            simulation.frame();
            simulation.work = [3.0 * MS, 5.0 * MS];
            simulation.run(0.1);
            assert_in_step(&mut simulation, 0.2, 1);
        }
    }
}

#[test]
fn a_game_that_is_a_little_slow_does_not_drop_to_half_rate() {
    let mut simulation = sixty(Swap::Queued, Reports::Counted);
    simulation.work = [18.0 * MS, 20.0 * MS];
    let frames = simulation.run(19.0);
    assert!((995..=1005).contains(&frames.len()), "{}", frames.len());
    let played: Duration = frames.iter().map(|frame| frame.step).sum();
    assert!((played.as_secs_f64() - 19.0).abs() < 0.05, "{played:?}");
}

#[test]
fn the_target_includes_a_compositors_latency() {
    let mut simulation = sixty(Swap::Mailbox, Reports::Feedback);
    simulation.extra_latency = 1.0;
    simulation.run(0.2);
    assert_in_step(&mut simulation, 10.0, 1);
}

/// A virtual X server on a busy machine reports like this.
#[test]
fn noisy_reports_give_the_rate_and_whole_steps() {
    for hertz in [23.0, 47.0, 75.0, 131.0] {
        let mut simulation =
            Simulation::new(fixed(hertz, 0.0), 60, Swap::Mailbox, Reports::Counted);
        (simulation.work, simulation.report_noise) = ([MS, 2.0 * MS], 3.0 * MS);
        simulation.run(2.0);
        let frames = simulation.run(60.0);
        assert_eq!(uneven_frames(&simulation, &frames, 1), 0, "{hertz}");
        assert!(frames.iter().all(|frame| frame.step == frame.refresh));
        assert!((simulation.link.frames_per_second() / hertz - 1.0).abs() < 0.001);
    }
}

#[test]
fn the_timer_takes_over_at_the_same_rate_when_reports_stop() {
    let mut simulation = Simulation::new(fixed(75.0, 0.2), 60, Swap::Mailbox, Reports::Counted);
    simulation.run(5.0);
    simulation.reports = Reports::None;
    let frames = simulation.run(2.0);
    assert_eq!(uneven_frames(&simulation, &frames, 1), 0);
    let followed = frames.iter().filter(|frame| frame.follows_display).count();
    assert!((36..=39).contains(&followed), "{followed}");

    simulation.reports = Reports::Counted;
    simulation.run(0.1);
    assert_in_step(&mut simulation, 1.0, 1);
}

#[test]
fn a_queue_that_the_timer_has_filled_is_drained() {
    for reports in REPORTS {
        let mut simulation = Simulation::new(fixed(59.95, 0.2), 60, Swap::Queued, Reports::None);
        let last = *simulation.run(90.0).last().unwrap();
        assert!(last.seen - last.started > 33.0 * MS);
        simulation.reports = reports;
        simulation.run(1.0);
        assert_in_step(&mut simulation, 1.0, 1);
    }
}

#[test]
fn it_resumes_at_once_and_in_step() {
    for (reports, pause) in REPORTS
        .into_iter()
        .flat_map(|it| [(it, 0.105), (it, 3600.0)])
    {
        let mut simulation = sixty(Swap::Queued, reports);
        simulation.link.set_paused(true);
        assert_eq!(simulation.link.next_deadline(), None);
        simulation.clock.advance(Duration::from_secs_f64(pause));
        simulation.link.set_paused(false);
        let (resumed, first) = (simulation.now(), simulation.frame());
        assert_eq!((first.started, first.step), (resumed, Duration::ZERO));
        simulation.run(1.0);
        assert_in_step(&mut simulation, 1.0, 1);
    }
}

#[test]
fn a_copy_straight_to_the_screen_is_made_just_before_the_vblank() {
    let mut simulation = sixty(Swap::Mailbox, Reports::Counted);
    simulation.link.set_presents_immediately(true);
    for _ in 0..100 {
        let early = simulation.frame().seen - simulation.now();
        assert!((0.4 * MS..1.1 * MS).contains(&early), "{early}");
    }
    assert_in_step(&mut simulation, 10.0, 1);
}

#[test]
fn a_measurements_last_digit_does_not_choose_the_interval() {
    for hertz in [74.99, 75.01] {
        let mut simulation = Simulation::new(fixed(hertz, 0.0), 60, Swap::Queued, Reports::Counted);
        simulation.link.set_preferred_frames_per_second(30);
        simulation.run(1.0);
        assert_in_step(&mut simulation, 10.0, 3);
    }
}

#[test]
fn a_count_of_one_a_second_is_not_followed() {
    let clock = ManualClock::new();
    let mut link = GlkDisplayLink::with_clock(clock.clone());
    for _ in 0..1200 {
        let second = clock.now().as_secs();
        link.report_vblank(Vblank::with_count(Duration::from_secs(second), second));
        assert!(link.wait() && !link.follows_display());
    }
    assert_eq!(link.refresh_rate(), RefreshRate::default());
}

fn any_time() -> impl Strategy<Value = Duration> {
    prop_oneof![
        8 => (0..40_000_u64).prop_map(Duration::from_micros),
        1 => prop::sample::select(vec![Duration::ZERO, Duration::from_nanos(1), Duration::MAX]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_reports_stop_it_or_turn_its_time_back(
        interval in 1..4_u32,
        counts in any::<bool>(),
        reports in prop::collection::vec((any_time(), any_time(), 0..4_u64, any_time(), 0..40_u8), 1..80),
    ) {
        let clock = ManualClock::new();
        let mut link = GlkDisplayLink::with_clock(clock.clone());
        link.set_frame_interval(interval);
        let mut count = u64::MAX - 20;
        for (age, period, refreshes, shown, odd) in reports {
            count = count.wrapping_add(if odd == 0 { 1 << 60 } else { refreshes });
            let time = if odd == 1 { age } else { clock.now().saturating_sub(age) };
            let vblank = if counts { Vblank::with_count(time, count) } else { Vblank::with_period(time, period) };
            link.report_vblank(vblank.showing(shown));
            let (before, last) = (clock.now(), link.timestamp());
            prop_assert!(link.wait());
            prop_assert!((last..=clock.now()).contains(&link.timestamp()));
            prop_assert!(clock.now() - before < Duration::from_secs(1));
            link.will_present();
        }
    }
}
