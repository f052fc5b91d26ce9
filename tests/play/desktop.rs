//! Real input and real windows, under Xvfb.

use std::process::Command;

use glkit_examples::{Desktop, Scratch, Watched, example, wait_until};

use super::*;

fn probe(backend: &str) -> Command {
    let mut probe = example("test_probe");
    probe.args(["--backend", backend]);
    probe
}

fn act(desktop: &Desktop, script: &str) -> String {
    desktop.xdotool(&script.split(' ').collect::<Vec<_>>())
}

#[test]
#[ignore = "needs Xvfb"]
fn keys_text_and_the_mouse_arrive_in_points() {
    let desktop = Desktop::start();
    let app = desktop.open(
        probe("software")
            .args(["--render-scale", "0.5"])
            .env("WINIT_X11_SCALE_FACTOR", "2"),
    );
    app.expect_log("FocusGained");
    act(
        &desktop,
        "key shift+a ctrl+z Return mousemove 100 50 click 1 click 4",
    );
    for expected in [
        "shift: true",
        "KeyDown(A)\nText('A')",
        "KeyDown(Z)\nShortcut('z')",
        "KeyDown(Enter)\nKeyUp(Enter)",
    ] {
        app.expect_log(expected);
    }
    app.expect_log(
        "MouseMoved(Vec2(50.0, 25.0))\nMouseDown(Left)\nMouseUp(Left)\nScroll(Vec2(0.0, 1.0))",
    );
    act(&desktop, "mousemove_relative 7 3 mousemove 700 500");
    app.expect_log("MouseMotion(Vec2(7.0, 3.0))");
    app.expect_log("MouseLeft");
    app.quit();
}

#[test]
#[ignore = "needs Xvfb"]
fn a_grabbed_cursor_stays_until_the_focus_goes() {
    let desktop = Desktop::start();
    let app = desktop.open(&mut probe("software"));
    app.expect_log("FocusGained");
    // A new size shows that the commands have been applied.
    act(&desktop, "mousemove 50 50 key F3 F1");
    app.expect_log("Resized");
    assert!(
        act(&desktop, "mousemove_relative 500 400 getmouselocation").starts_with("x:221 y:110")
    );
    app.expect_log("MouseMotion(Vec2(500.0, 400.0))");
    app.xdotool("windowsize", &["200", "100"]);
    act(&desktop, "search --maxdepth 0 --name .* windowfocus");
    app.expect_log("FocusLost");
    let is_free = || act(&desktop, "mousemove 700 500 getmouselocation").starts_with("x:700");
    assert!(wait_until(is_free));
}

#[test]
#[ignore = "needs Xvfb and openbox"]
fn the_window_follows_its_commands_and_can_refuse_to_close() {
    let desktop = Desktop::start();
    let mut manager = desktop.manage_windows();
    let app = desktop.open(&mut probe("software"));
    app.expect_log("FocusGained");
    for size in ["800x600", "200x100"] {
        app.key("F2");
        app.expect_answer("getwindowgeometry", size);
    }
    app.key("F1");
    app.expect_answer("getwindowname", "Renamed é");
    app.expect_answer("getwindowgeometry", "222x111");
    for (side, size) in [("10", "150x80"), ("500", "300x200")] {
        app.xdotool("windowsize", &[side, side]);
        app.expect_answer("getwindowgeometry", size);
    }
    act(&desktop, "key F6 alt+F4");
    app.expect_log("CloseRequested");
    app.key("F6");
    app.end_with("alt+F4");
    manager.kill().unwrap();
    manager.wait().unwrap();
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_scaled_frame_fills_the_window_without_vsync() {
    for backend in ["software", "native"] {
        let desktop = Desktop::start();
        let app = desktop.open(&mut probe(backend));
        app.expect_log("FocusGained");
        act(&desktop, "key 1 F4 F5");
        app.expect_picture(200, 100, |shown| {
            let green =
                [(0, 0), (98, 48), (99, 20), (199, 99)].map(|(x, y)| shown.pixel(x, y).unwrap()[1]);
            matches!(green, [0, 0, 31..=33, 127 | 128])
        });
        app.quit();
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_run_in_a_window_replays_to_the_same_frame() {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let traced = |arguments: &str| {
        let mut probe = probe("software");
        probe
            .current_dir(&*folder)
            .args(["--trace", "1"])
            .args(arguments.split(' '));
        probe
    };
    let app = desktop.open(
        traced("--record run --seed 3 --screenshot a.png").env("WINIT_X11_SCALE_FACTOR", "1.5"),
    );
    app.expect_log("FocusGained");
    act(
        &desktop,
        "key 1 shift+a mousemove 31 47 click 1 click 5 keydown Left sleep 0.1",
    );
    app.xdotool("windowsize", &["333", "111"]);
    app.expect_log("Resized");
    act(
        &desktop,
        "keyup Left mousemove_relative 3 3 sleep 0.1 key t",
    );
    app.expect_log("loaded Ok");
    let log = app.log();
    app.quit();
    let recorded = Image::open(folder.join("a.png")).unwrap();
    assert_eq!(recorded.size(), PixelSize::new(333, 111));

    let headless = traced("--replay run --headless --screenshot b.png")
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&headless.stdout).starts_with(&log),
        "{headless:?}"
    );
    // This window has another scale. It closes by itself, perhaps before it could be found.
    let mut windowed = traced("--replay run --screenshot c.png");
    let mut windowed = Watched::start(windowed.env("DISPLAY", desktop.display()));
    assert!(windowed.status().success());
    for name in ["b.png", "c.png"] {
        assert!(
            Image::open(folder.join(name)).unwrap() == recorded,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_replay_ignores_real_keys_and_is_stretched_to_its_window() {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let recording =
        "glkit-recording 1\nsize 40 20 0.2\n0 frame\n900000000000 frame\n900000000000 end\n";
    std::fs::write(folder.join("run"), recording).unwrap();
    for backend in ["software", "native"] {
        let app = desktop.open(probe(backend).env("GLKIT_REPLAY", folder.join("run")));
        app.key("3");
        for (width, height) in [(200, 100), (400, 300)] {
            app.xdotool("windowsize", &[&width.to_string(), &height.to_string()]);
            app.expect_picture(width, height, |shown| {
                shown.pixel(width * 2 / 5, height * 2 / 5) == Some([255, 0, 0, 255])
                    && shown.pixel(width - 1, height - 1).unwrap()[1] > 100
            });
        }
        // The key came before the sizes, so it has been dealt with.
        assert!(!app.log().contains("Key"), "{}", app.log());
    }
}
