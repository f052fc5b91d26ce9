//! The display link in real windows. These look at the times that frames are given, which a busy machine
//! does not change. Whether every frame is drawn in time is for the `frame_rate` benchmark.

use glkit_examples::{Watched, Weston, wait_until};

use super::*;

on_each_driver!("needs Xvfb and Mesa": it_finds_an_x_servers_rate, a_half_rate_is_shown);
on_each_driver!("needs Weston and Mesa": it_follows_westons_feedback);

/// What the probe printed of a frame, in nanoseconds.
#[derive(Debug)]
struct Times {
    follows_display: bool,
    hertz: f64,
    timestamp: u64,
    target: u64,
    refresh: u64,
    step: u64,
}

fn times(log: &str) -> Vec<Times> {
    let whole_lines = log.rsplit_once('\n').map_or("", |parts| parts.0).lines();
    let lines = whole_lines.filter_map(|line| line.strip_prefix("times "));
    lines
        .map(|line| {
            let words: Vec<u64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
            Times {
                follows_display: words[0] == 1,
                hertz: words[1] as f64 / 1000.0,
                timestamp: words[2],
                target: words[3],
                refresh: words[4],
                step: words[5],
            }
        })
        .collect()
}

fn probe(driver: &[&str], arguments: &str) -> Command {
    let mut probe = example("test_probe");
    probe
        .args(driver)
        .args(["--times", "1"])
        .args(arguments.split_whitespace());
    probe
}

/// Waits until the last `count` frames are all as `is_right` wants them, and returns them.
#[track_caller]
fn expect_frames(app: &Watched, count: usize, is_right: impl Fn(&Times) -> bool) -> Vec<Times> {
    let mut last = Vec::new();
    let found = wait_until(|| {
        last = times(&app.log());
        last.drain(..last.len().saturating_sub(count));
        last.len() == count && last.iter().all(&is_right)
    });
    assert!(found, "{last:?}");
    last
}

fn follows(frame: &Times, hertz: f64) -> bool {
    frame.follows_display && (frame.hertz / hertz - 1.0).abs() < 0.005
}

/// The refreshes in a time, which must be whole.
#[track_caller]
fn refreshes(time: u64, frame: &Times) -> u64 {
    let count = (time + frame.refresh / 2) / frame.refresh;
    assert!(time.abs_diff(count * frame.refresh) <= count, "{frame:?}");
    count
}

fn it_finds_an_x_servers_rate(driver: &[&str]) {
    for hertz in [47, 73, 101] {
        let desktop = Desktop::refreshing_at(hertz);
        let app = desktop.open(&mut probe(driver, ""));
        let frames = expect_frames(&app, 30, |frame| follows(frame, hertz.into()));
        for frame in &frames {
            assert!(refreshes(frame.step, frame) >= 1);
            assert_eq!(refreshes(frame.target - frame.timestamp, frame), 1);
        }
        app.quit();
    }
}

/// Each frame is held back for its vblank, and must still reach the screen.
fn a_half_rate_is_shown(driver: &[&str]) {
    let desktop = Desktop::refreshing_at(50);
    let app = desktop.open(&mut probe(driver, "--fps 25"));
    for frame in &expect_frames(&app, 10, |frame| follows(frame, 50.0)) {
        assert_eq!(refreshes(frame.step, frame) % 2, 0);
        assert_eq!(refreshes(frame.target - frame.timestamp, frame), 2);
    }
    app.key("3");
    app.expect_picture(200, 100, |shown| shows_probe(shown, [200, 100], GREY_SRGB));
    app.quit();
}

/// An sRGB frame reaches a native window by a draw of glkit's own.
#[test]
#[ignore = "needs Xvfb and Mesa"]
fn presenting_a_held_frame_is_not_counted_as_the_games_work() {
    let desktop = Desktop::start();
    let app = desktop.open(&mut probe(&["--backend", "native"], "--fps 30 --overlay"));
    expect_frames(&app, 1, |frame| frame.follows_display);
    app.key("3");
    assert!(wait_until(|| app.log().matches("in Srgba8888").count() > 10));
    assert!(
        app.log().matches("drew 1 in Srgba8888").count() >= 10,
        "{}",
        app.log()
    );
    app.quit();
}

#[test]
#[ignore = "needs Xvfb"]
fn without_vsync_the_timer_takes_whole_steps_at_the_rate_asked_for() {
    let desktop = Desktop::refreshing_at(73);
    let app = desktop.open(&mut probe(&["--backend", "software"], "--fps 60"));
    expect_frames(&app, 1, |frame| follows(frame, 73.0));
    app.key("F4");
    for frame in &expect_frames(&app, 10, |frame| {
        !frame.follows_display && frame.refresh == 16_666_667
    }) {
        assert!(frame.step == 250_000_000 || refreshes(frame.step, frame) >= 1);
    }
    app.quit();
}

#[test]
#[ignore = "needs Xvfb and xrandr"]
fn a_change_of_the_monitors_mode_is_noticed() {
    let desktop = Desktop::start();
    let app = desktop.open(&mut probe(&["--backend", "software"], ""));
    // The server goes on counting at 60 Hz, as it does for any driver with no vblanks.
    for (megahertz, hertz) in [("75", 75.0), ("48", 48.0)] {
        for arguments in [
            format!("--newmode m{megahertz} {megahertz} 800 800 800 1000 600 600 600 1000"),
            format!("--addmode screen m{megahertz}"),
            format!("--output screen --mode m{megahertz}"),
        ] {
            let mut xrandr = Command::new("xrandr");
            xrandr.env("DISPLAY", desktop.display());
            assert!(
                xrandr
                    .args(arguments.split(' '))
                    .status()
                    .unwrap()
                    .success()
            );
        }
        expect_frames(&app, 5, |frame| {
            !frame.follows_display && frame.hertz == hertz
        });
    }
    app.quit();
}

#[test]
#[ignore = "needs Xvfb"]
fn a_replay_has_the_displays_times_with_no_display() {
    let (desktop, folder) = (Desktop::refreshing_at(73), Scratch::create());
    let run = |arguments| {
        let mut probe = probe(&["--backend", "software"], arguments);
        probe
            .current_dir(&*folder)
            .env("DISPLAY", desktop.display());
        String::from_utf8(probe.output().unwrap().stdout).unwrap()
    };
    let recorded = run("--record run --fps 36 --frames 40");
    assert!(times(&recorded).iter().any(|frame| frame.follows_display));
    assert_eq!(run("--replay run --headless"), recorded);
    assert_eq!(run("--replay run"), recorded);
}

/// The times at which Weston says that it showed frames, in Wayland's own trace.
fn presented(trace: &str) -> Vec<u64> {
    let events = trace
        .lines()
        .filter_map(|line| line.split_once(".presented("));
    events
        .map(|(_, arguments)| {
            let number = |index| {
                arguments
                    .split(", ")
                    .nth(index)
                    .unwrap()
                    .parse::<u64>()
                    .unwrap()
            };
            number(1) * 1_000_000_000 + number(2)
        })
        .collect()
}

/// Headless, it shows a frame some 25 ms after it is given one, whatever rate it states.
fn it_follows_westons_feedback(driver: &[&str]) {
    let weston = Weston::start(&[]);
    let mut probe = probe(driver, "--frames 80");
    let output = weston
        .client(&mut probe)
        .env("WAYLAND_DEBUG", "client")
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let frames = times(&String::from_utf8_lossy(&output.stdout));
    let trace = String::from_utf8_lossy(&output.stderr);
    let shown = presented(&trace);
    assert!(
        shown.len() >= 70 && !trace.contains(".discarded("),
        "{trace}"
    );

    // The two clocks have different origins. With the right one, timestamps are Weston's own times.
    let matches = |offset: u64| {
        let is_shown = |time: u64| {
            shown
                .iter()
                .any(|shown| shown.abs_diff(time + offset) < 50_000)
        };
        frames
            .iter()
            .filter(|frame| frame.follows_display && is_shown(frame.timestamp))
            .count()
    };
    let offsets = frames
        .iter()
        .flat_map(|frame| shown[..10].iter().map(|shown| shown - frame.timestamp));
    let best = offsets.map(matches).max().unwrap();
    assert!(best >= 20, "{best}: {frames:?}\n{shown:?}");
}
