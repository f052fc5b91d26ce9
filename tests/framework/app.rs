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

/// Sends its name and its context with each frame, and loses the context in its third if it is `a`.
struct Witness(char, Sender<(char, GlkContext)>);

impl GlkViewControllerDelegate for Witness {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        if (self.0, controller.frames_displayed()) == ('a', 2) {
            controller.context().simulate_loss();
        }
        Ok(())
    }
}

struct Reporting;

impl Renderer<Witness> for Reporting {
    fn draw(&mut self, frame: &mut Frame, witness: &Witness) -> Result {
        witness
            .1
            .send((witness.0, frame.context().clone()))
            .map_err(Error::other)
    }
}

#[test]
fn windows_run_at_their_own_rates_on_one_context_even_after_a_loss() {
    let (sender, received) = channel();
    let slow = App::new("Slow").size(1, 1).preferred_frames_per_second(20);
    headless(RunOptions::new().frames(8))
        .with_window(slow, Witness('b', sender.clone()), |_, _| Ok(Reporting))
        .run(Witness('a', sender), |_, _| Ok(Reporting))
        .unwrap();
    let (order, contexts): (String, Vec<_>) = received.iter().unzip();
    assert_eq!(order, "abaaabaaaba");
    let (before, after) = contexts.split_at(3);
    assert!(before.iter().all(|context| *context == before[0]) && before[0].is_lost());
    assert!(after.iter().all(|context| *context == after[0]) && !after[0].is_lost());
}

#[test]
fn a_shared_value_is_made_once_and_lives_while_it_is_held() {
    let context = software(Api::Es2);
    let first = context.shared(|_| Ok(1_u8)).unwrap();
    assert_eq!(
        (
            *context.shared(|_| Ok(2_u8)).unwrap(),
            *context.shared(|_| Ok(3_u16)).unwrap()
        ),
        (1, 3)
    );
    drop(first);
    assert_eq!(*context.shared(|_| Ok(4_u8)).unwrap(), 4);
}
