//! Long runs leave the process as it was. The probe's `soak` module has the game.
#![cfg(target_os = "linux")]

use glkit_examples::Weston;

use super::*;

/// What is sampled, and how far the samples on one back end may lie apart.
///
/// The heap has channels, which allocate a block of messages at a time. The resident size has what the
/// system's allocator keeps for later: beside Mesa it goes up and down by 4.5 MB, however long the run.
const MEASURES: [(&str, u64); 5] = [
    ("heap", 4 << 10),
    ("resident", 8 << 20),
    ("threads", 0),
    ("files", 0),
    ("objects", 0),
];

/// The first rounds load libraries and fill caches.
const WARM_UP_SAMPLES: usize = 4;

fn soak(frames: u64, cycle: u64, backends: &str) -> Command {
    let mut probe = example("test_probe");
    probe.args(["--soak", &format!("{frames},{cycle},{backends}")]);
    // With an arena for each thread, glibc's resident size wanders further.
    probe.env("MALLOC_ARENA_MAX", "1");
    probe
}

/// The measures that do not stay flat.
fn growing(probe: &mut Command) -> Vec<&'static str> {
    let output = probe.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let log = String::from_utf8_lossy(&output.stdout);
    println!("{log}");
    let samples: Vec<_> = log
        .lines()
        .filter(|line| line.starts_with("round"))
        .collect();
    assert_eq!(samples.len(), 20);
    let spread = |backend: &str, measure: &str| {
        let values = samples[WARM_UP_SAMPLES..]
            .iter()
            .filter(|sample| sample.contains(backend))
            .map(|sample| sample.split(' ').skip_while(|&word| word != measure).nth(1))
            .map(|value| value.unwrap().parse::<u64>().unwrap());
        values.clone().max().unwrap_or(0) - values.min().unwrap_or(0)
    };
    MEASURES
        .into_iter()
        .filter(|&(measure, allowed)| {
            spread("Software", measure).max(spread("Native", measure)) > allowed
        })
        .map(|(measure, _)| measure)
        .collect()
}

#[track_caller]
fn assert_flat(probe: &mut Command) {
    assert_eq!(growing(probe), [""; 0]);
}

#[test]
fn the_software_driver_stays_flat() {
    assert_flat(soak(2000, 20, "software").arg("--headless"));
}

#[test]
fn each_kind_of_leak_is_seen() {
    let growing = growing(soak(400, 4, "software").args(["--headless", "--leak", "1"]));
    assert_eq!(growing, MEASURES.map(|(measure, _)| measure));
}

/// `SOAK_FRAMES=100000` is the full run. It takes any multiple of 10,000.
#[test]
#[ignore = "needs Mesa"]
fn both_back_ends_stay_flat() {
    let frames = std::env::var("SOAK_FRAMES").map_or(10_000, |frames| frames.parse().unwrap());
    assert_flat(soak(frames, 100, "both").arg("--headless"));
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn an_x11_window_stays_flat() {
    let desktop = Desktop::start();
    assert_flat(soak(600, 6, "both").env("DISPLAY", desktop.display()));
}

#[test]
#[ignore = "needs Weston and Mesa"]
fn a_wayland_window_stays_flat() {
    let weston = Weston::start(&[]);
    assert_flat(weston.client(&mut soak(400, 4, "both")));
}
