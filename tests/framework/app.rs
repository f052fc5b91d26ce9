use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use glkit::{Error, RunOptions};

use super::*;

/// Sends each update's interval, and does `act` in it.
struct Reporter {
    intervals: Sender<Duration>,
    act: fn(&mut Self, &mut GlkViewController<Self>) -> Result,
}

impl GlkViewControllerDelegate for Reporter {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.intervals
            .send(controller.time_since_last_update())
            .unwrap();
        (self.act)(self, controller)
    }
}

impl GlkViewDelegate for Reporter {
    fn draw(&mut self, _: &mut Frame) -> Result {
        Ok(())
    }
}

fn headless(options: RunOptions) -> App {
    App::new("Test")
        .size(2, 2)
        .ignore_environment()
        .options(options.headless(true).backend(Backend::Software))
}

fn microseconds(
    options: RunOptions,
    act: fn(&mut Reporter, &mut GlkViewController<Reporter>) -> Result,
) -> Result<Vec<u128>> {
    let (intervals, received) = channel();
    headless(options).run_combined(|_| Ok(Reporter { intervals, act }))?;
    Ok(received
        .iter()
        .map(|interval| interval.as_micros())
        .collect())
}

#[test]
fn headless_time_advances_by_exactly_one_frame() {
    let run = |options| microseconds(options, |_, _| Ok(())).unwrap();
    assert_eq!(run(RunOptions::new()), [0]);
    assert_eq!(run(RunOptions::new().frames(3)), [0, 16_666, 16_666]);
    assert_eq!(
        run(RunOptions::new().frames(3).frames_per_second(50)),
        [0, 20_000, 20_000]
    );
    assert_eq!(
        run(RunOptions::new().frames(2).frames_per_second(1)),
        [0, 1_000_000]
    );
}

#[test]
fn a_rate_that_the_user_chose_outlasts_the_games_own() {
    let ask_for_25: fn(&mut Reporter, &mut GlkViewController<Reporter>) -> Result =
        |_, controller| {
            controller.set_preferred_frames_per_second(25);
            Ok(())
        };
    assert_eq!(
        microseconds(RunOptions::new().frames(2), ask_for_25).unwrap(),
        [0, 40_000]
    );
    assert_eq!(
        microseconds(
            RunOptions::new().frames(2).frames_per_second(100),
            ask_for_25
        )
        .unwrap(),
        [0, 10_000]
    );
}

#[test]
fn a_headless_run_ends_when_the_game_closes_pauses_or_fails() {
    let endless = || RunOptions::new().frames(u64::MAX);
    let closed = microseconds(endless(), |_, controller| {
        controller.view_mut().close();
        Ok(())
    });
    let paused = microseconds(endless(), |game, controller| {
        controller.set_paused(game, true);
        Ok(())
    });
    assert_eq!([closed.unwrap(), paused.unwrap()], [[0], [0]]);
    assert_eq!(
        message(microseconds(endless(), |_, _| Err(Error::other(
            "game over"
        )))),
        "game over"
    );
    assert_eq!(GlkContext::current(), None);
}

#[test]
fn an_app_of_no_size_is_refused() {
    let result = headless(RunOptions::new())
        .size(0, 5)
        .run_view(|_| Ok(|_: &mut Frame| Ok(())));
    assert_eq!(
        message(result),
        "an app cannot be 0x5 points: each side must be 1 to 16384"
    );
}
