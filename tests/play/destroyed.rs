//! Windows that another program destroys, under Xvfb.

use std::fs::{self, File};
use std::process::Command;

use glkit_examples::{Desktop, Scratch, Watched, example, wait_until};

const GREEN: [u8; 4] = [0, 255, 0, 255];

/// The exit code and the errors printed, when the window is destroyed just before `command`.
fn destroy_before(desktop: &Desktop, backend: &str, command: &str) -> (Option<i32>, String) {
    let folder = Scratch::create();
    let mut probe = example("test_probe");
    probe
        .args(["--backend", backend, "--destroy", command])
        .env("DISPLAY", desktop.display())
        .stderr(File::create(folder.join("errors")).unwrap());
    let mut app = Watched::start(&mut probe);
    if command != "first-frame" {
        act_on(desktop, "^Probe", "windowfocus --sync %1 key Delete");
    }
    let code = app.status().code();
    assert_eq!(app.log(), "destroyed\n");
    (code, fs::read_to_string(folder.join("errors")).unwrap())
}

fn act_on(desktop: &Desktop, title: &str, script: &str) -> String {
    let search = || desktop.xdotool(&["search", "--onlyvisible", "--name", title]);
    let mut window = String::new();
    assert!(wait_until(|| {
        window = search();
        !window.is_empty()
    }));
    desktop.xdotool(&script.replace("%1", &window).split(' ').collect::<Vec<_>>())
}

/// While the app is stopped, so that the window has gone when it hears of the resize.
fn resize_and_destroy(desktop: &Desktop, title: &str) {
    let pid = act_on(desktop, title, "getwindowpid %1");
    let signal = |name: &str| {
        let script = format!("kill -{name} {pid}");
        assert!(
            Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    };
    signal("STOP");
    act_on(desktop, title, "windowsize %1 150 70 windowclose %1");
    signal("CONT");
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn changing_or_drawing_to_a_destroyed_window_ends_the_app_well() {
    let desktop = Desktop::start();
    let commands = "limits resizable fullscreen grab looks first-frame lose-context".split(' ');
    for backend in ["software", "native"] {
        // Mesa 22 crashes if a new context makes a surface for a destroyed window.
        for command in commands
            .clone()
            .filter(|&command| (backend, command) != ("native", "lose-context"))
        {
            let (code, errors) = destroy_before(&desktop, backend, command);
            assert!(
                code == Some(0) && !errors.contains("panicked"),
                "{command} on {backend}: {code:?}\n{errors}"
            );
        }
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_games_own_failure_is_not_put_down_to_its_destroyed_window() {
    let desktop = Desktop::start();
    for (command, expected) in [("error", 1), ("panic", 101)] {
        let (code, errors) = destroy_before(&desktop, "software", command);
        assert_eq!(code, Some(expected), "{errors}");
        assert!(errors.contains("the game's own"), "{errors}");
    }
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_window_destroyed_just_after_a_resize_ends_the_app_well() {
    let desktop = Desktop::start();
    for backend in ["software", "native"] {
        // At a window's first resize winit asks about its frame, and at later ones glkit about its size.
        for is_first in [true, false] {
            let app = desktop.open(example("test_probe").args(["--backend", backend]));
            app.expect_log("FocusGained");
            if !is_first {
                app.xdotool("windowsize", &["300", "200"]);
                app.expect_log("Resized");
            }
            resize_and_destroy(&desktop, "^Probe");
            app.expect_end();
        }
    }
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn the_main_window_outlives_another_that_is_destroyed() {
    let desktop = Desktop::start();
    for backend in ["software", "native"] {
        let arguments = ["--shape", "other", "--faults", "none", "--backend", backend];
        let app = desktop.open(example("test_probe").args(arguments));
        // It lies over the main window.
        app.xdotool("windowmove", &["60", "0"]);
        app.expect_picture(50, 50, |shown| shown.pixel(49, 49) == Some(GREEN));
        resize_and_destroy(&desktop, "^Other");
        app.xdotool("windowsize", &["300", "200"]);
        app.expect_picture(360, 200, |shown| shown.pixel(359, 199) == Some(GREEN));
        app.xdotool("windowclose", &[]);
        app.expect_end();
    }
}
