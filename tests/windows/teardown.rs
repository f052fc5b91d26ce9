//! What is freed, and in which order, when a delegate fails: headless, on X11 and on Wayland.

use glkit_examples::Weston;

use super::*;

on_each_driver!("needs Xvfb and Mesa": on_x11, real_events_can_fail_too);
on_each_driver!("needs Weston and Mesa": on_wayland);

const RECORDING: &str = "glkit-recording 1
size 20 20 1
0 frame
20000000 frame
20000000 key-down A
20000000 size 30 30 1
40000000 frame
";
const BOTH: &str = "state dropped with GL, renderer dropped with GL, context dropped";
const ALONE: &str = "state dropped with GL, context dropped";

/// Each is a way to run, the faults, and the notes that must follow.
fn cases() -> Vec<(&'static str, String, String)> {
    let mut cases = Vec::new();
    for manner in ["error", "panic"] {
        let mut add = |shape, place, freed: &str| {
            cases.push((
                shape,
                format!("{place}:{manner}"),
                format!("{freed}, {manner}: {place}"),
            ));
        };
        add("separate", "set-up", ALONE);
        for place in ["load", "update", "draw", "event", "resize"] {
            add("separate", place, BOTH);
        }
        add("combined", "draw", ALONE);
        add("view", "draw", ALONE);
        // Headless, the window that does not fail is the last to have drawn.
        let all = format!("other dropped with GL, its renderer dropped with GL, {BOTH}");
        add("main", "update", &all);
        add("other", "update", &all);
    }
    for (faults, ending) in [
        ("none", "ended well"),
        ("state:panic", "panic: state"),
        ("renderer:panic", "panic: renderer"),
        ("update:error,state:panic", "panic: state"),
        ("draw:panic,renderer:panic", "panic: draw"),
    ] {
        cases.push(("separate", faults.to_owned(), format!("{BOTH}, {ending}")));
    }
    cases
}

fn faulty(driver: &[&str], shape: &str, faults: &str) -> Command {
    let mut probe = example("test_probe");
    probe
        .args(driver)
        .args(["--shape", shape, "--faults", faults]);
    probe
}

/// `place` says where a command is to run.
fn check(driver: &[&str], place: impl Fn(&mut Command) -> &mut Command) {
    let folder = Scratch::create();
    let run = |shape, faults: &str, recording: &str| {
        std::fs::write(folder.join("run"), recording).unwrap();
        let mut probe = faulty(driver, shape, faults);
        match shape {
            "main" | "other" => probe.args(["--frames", "1000"]),
            _ => probe.arg("--replay").arg(folder.join("run")),
        };
        notes(place(&mut probe))
    };
    for (shape, faults, expected) in cases() {
        assert_eq!(run(shape, &faults, RECORDING), expected, "{shape} {faults}");
    }
    // Raw calls for the lost context must not reach another.
    let lost =
        "context dropped, state dropped without GL, renderer dropped without GL, context dropped";
    for (faults, ending) in [
        (
            "restore:error",
            "error: the context was lost and cannot be restored: set-up",
        ),
        ("restore:panic", "panic: set-up"),
    ] {
        let notes = run("separate", faults, &RECORDING.replace("down A", "down L"));
        assert_eq!(notes, format!("{lost}, {ending}"));
    }
}

#[test]
fn headless() {
    check(&["--backend", "software"], |probe| probe.arg("--headless"));
}

#[test]
#[ignore = "needs Mesa"]
fn headless_on_mesa() {
    check(&["--backend", "native"], |probe| probe.arg("--headless"));
}

fn on_x11(driver: &[&str]) {
    let desktop = Desktop::start();
    check(driver, |probe| probe.env("DISPLAY", desktop.display()));
}

fn on_wayland(driver: &[&str]) {
    let weston = Weston::start(&[]);
    check(driver, |probe| weston.client(probe));
}

fn real_events_can_fail_too(driver: &[&str]) {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    for place in ["event", "resize"] {
        let errors = std::fs::File::create(folder.join("errors")).unwrap();
        let app =
            desktop.open(faulty(driver, "separate", &format!("{place}:panic")).stderr(errors));
        app.key("a");
        app.xdotool("windowsize", &["77", "77"]);
        app.expect_end();
        let notes = notes_in(&std::fs::read(folder.join("errors")).unwrap());
        assert_eq!(notes, format!("{BOTH}, panic: {place}"));
    }
}
