//! What can go wrong before there is a window.

use super::*;

fn probe(display: &str, arguments: &str) -> Command {
    let mut probe = example("test_probe");
    probe
        .env("DISPLAY", display)
        .args(["--backend", "software", "--frames", "1"])
        .args(arguments.split_whitespace());
    probe
}

#[test]
#[ignore = "needs Xvfb"]
fn a_broken_keyboard_library_is_named() {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    std::fs::write(folder.join("libxkbcommon-x11.so.0"), "").unwrap();
    let output = probe(desktop.display(), "")
        .env("LD_LIBRARY_PATH", &*folder)
        .output();
    assert_refused(
        &output.unwrap(),
        "libxkbcommon-x11.so.0 is missing or broken",
    );
}

#[test]
#[ignore = "needs Xvfb"]
fn a_window_opens_once_and_on_the_main_thread() {
    let desktop = Desktop::start();
    for (again, cause) in [
        ("--again here", "only one app in a window"),
        ("--again elsewhere", "only from the main thread"),
    ] {
        assert_refused(&probe(desktop.display(), again).output().unwrap(), cause);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn with_a_display_that_lacks_the_screen_every_app_runs_headless() {
    let desktop = Desktop::start();
    let display = format!("{}.9", desktop.display());
    let output = probe(&display, "--again here").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{output:?}");
    assert_eq!(said.matches("so this runs headless").count(), 2, "{said}");
}
