//! Apps under a headless Weston.

use glkit_examples::{Watched, Weston};

use super::*;

on_each_driver!(
    "needs Weston and Mesa":
    the_picture_is_true_at_any_scale,
    every_buffer_has_the_windows_size,
    the_surface_goes_between_the_delegates_and_the_context,
    a_frame_count_ends_it_with_the_last_frame_saved,
    a_window_that_gets_no_frames_pauses_and_sleeps_until_it_does,
    a_game_that_never_gets_frames_can_keep_time_and_quit,
    the_compositors_end_is_an_error,
    a_hosts_window_outlasts_the_context,
);

fn probe(weston: &Weston, driver: &[&str], arguments: &str) -> Command {
    let mut probe = example("test_probe");
    weston
        .client(&mut probe)
        .args(driver)
        .args(arguments.split_whitespace());
    probe
}

/// The probe's picture, if the screen has its red quarter. Weston chooses the place.
fn find_probe(screen: &Image, [width, height]: [u32; 2]) -> Option<Image> {
    let first_red = screen
        .pixels()
        .iter()
        .position(|&pixel| pixel == [255, 0, 0, 255])? as u32;
    let (left, top) = (
        first_red % screen.size().width,
        first_red / screen.size().width,
    );
    let pixels: Option<Vec<_>> = (0..width * height)
        .map(|index| screen.pixel(left + index % width, top + index / width))
        .collect();
    Image::from_rgba(width, height, pixels?.concat()).ok()
}

fn the_picture_is_true_at_any_scale(driver: &[&str]) {
    for (scale, render_scale) in [(1, 1.0), (2, 0.33)] {
        let (weston, folder) = (Weston::drawing(scale), Scratch::create());
        let arguments = format!("--size 101x51 --render-scale {render_scale} --fps 10");
        let _app = Watched::start(&mut probe(&weston, driver, &arguments));

        // Only a recording can give a headless run a scale.
        let (width, height) = (101 * scale, 51 * scale);
        let settings = format!("size {width} {height} {scale}\nrender-scale {render_scale}");
        std::fs::write(
            folder.join("run"),
            format!("glkit-recording 1\n{settings}\n0 frame\n0 end\n"),
        )
        .unwrap();
        let mut replay = probe(
            &weston,
            driver,
            "--headless --replay run --screenshot a.png",
        );
        assert!(
            Watched::start(replay.current_dir(&*folder))
                .status()
                .success()
        );
        let expected = Some(Image::open(folder.join("a.png")).unwrap());
        weston.expect_picture(|screen| find_probe(screen, [width, height]) == expected);
    }
}

/// What the app sent and received, as Wayland's library prints it.
fn trace(probe: &mut Command) -> String {
    let output = probe.env("WAYLAND_DEBUG", "client").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// A compositor may drop a client whose buffer is not a multiple of its scale, and an app that draws on
/// demand may never replace its first.
fn every_buffer_has_the_windows_size(driver: &[&str]) {
    let weston = Weston::start(&["--scale=2"]);
    let trace = trace(&mut probe(
        &weston,
        driver,
        "--size 101x51 --render-scale 0.33 --frames 5",
    ));
    // The last argument is the format. The decorations have alpha, and are 0.
    let sizes: Vec<_> = trace
        .lines()
        .filter(|line| line.contains(".create_buffer(") && line.ends_with(", 1)"))
        .map(|line| {
            line.split(", ")
                .skip(2)
                .take(2)
                .collect::<Vec<_>>()
                .join("x")
        })
        .collect();
    assert_eq!(sizes.last().unwrap(), "202x102");
    assert!(
        sizes
            .iter()
            .all(|size| size == "101x51" || size == "202x102"),
        "{sizes:?}"
    );
}

fn the_surface_goes_between_the_delegates_and_the_context(driver: &[&str]) {
    let weston = Weston::start(&[]);
    for manner in ["error", "panic"] {
        let arguments = format!("--shape separate --faults update:{manner}");
        let trace = trace(&mut probe(&weston, driver, &arguments));
        let mut lines = trace.lines();
        for [object, deed] in [
            ["> renderer", "dropped"],
            ["wl_buffer", ".destroy"],
            ["> context", "dropped"],
            ["xdg_toplevel", ".destroy"],
        ] {
            let found = lines.any(|line| line.contains(object) && line.contains(deed));
            assert!(found, "no {object} {deed} in its place:\n{trace}");
        }
    }
}

fn a_frame_count_ends_it_with_the_last_frame_saved(driver: &[&str]) {
    let (weston, folder) = (Weston::start(&["--scale=2"]), Scratch::create());
    let mut command = probe(&weston, driver, "--frames 10 --screenshot a.png");
    assert!(
        Watched::start(command.current_dir(&*folder))
            .status()
            .success()
    );
    let image = Image::open(folder.join("a.png")).unwrap();
    assert!(shows_probe(&image, [400, 200], GREY_565));
}

fn a_window_that_gets_no_frames_pauses_and_sleeps_until_it_does(driver: &[&str]) {
    let weston = Weston::start(&[]);
    let app = Watched::start(&mut probe(&weston, driver, "--announce 1"));
    app.expect_log("three frames shown");
    weston.signal("STOP");
    app.expect_log("will_pause(true)");
    app.expect_asleep_for(IDLE);
    weston.signal("CONT");
    app.expect_log("will_pause(false)");
}

/// The kiosk shell shows only the window that has the keyboard, and there is none.
fn a_game_that_never_gets_frames_can_keep_time_and_quit(driver: &[&str]) {
    let weston = Weston::start(&["--shell=kiosk-shell.so"]);
    let mut app = Watched::start(&mut probe(&weston, driver, "--unseen 20"));
    assert!(app.status().success());
    assert!(app.log().contains("20 updates unseen") && !app.log().contains("will_pause"));
}

fn the_compositors_end_is_an_error(driver: &[&str]) {
    let weston = Weston::start(&[]);
    let mut app = Watched::start(&mut probe(&weston, driver, "--announce 1"));
    app.expect_log("three frames shown");
    drop(weston);
    assert_eq!(app.status().code(), Some(1));
}

fn a_hosts_window_outlasts_the_context(driver: &[&str]) {
    let weston = Weston::start(&[]);
    for how in ["--host raw --frames 1", "--host owned --frames 1"] {
        assert_eq!(
            notes(&mut probe(&weston, driver, how)),
            "context dropped, window dropped"
        );
    }
}

#[test]
#[ignore = "needs Weston and Mesa"]
fn without_the_library_for_native_gl_it_is_named_or_done_without() {
    let (weston, folder) = (Weston::start(&[]), Scratch::create());
    std::fs::write(folder.join("libwayland-egl.so.1"), "").unwrap();
    let run = |backend| {
        let mut command = probe(&weston, &["--backend", backend], "--frames 1");
        command.env("LD_LIBRARY_PATH", &*folder).output().unwrap()
    };
    assert_refused(&run("native"), "libwayland-egl.so.1 is missing or broken");
    let output = run("auto");
    assert!(
        output.status.success() && output.stdout.starts_with(b"set up on Software"),
        "{output:?}"
    );
}
