//! Apps under Xvfb.

use glkit_examples::{Running, fraction_differing};

use super::*;

on_each_driver!(
    "needs Xvfb and Mesa":
    the_triangle_is_drawn_on_demand,
    the_planet_turns_pauses_and_resizes,
    a_windows_screenshot_is_its_last_frame,
    every_format_is_shown_upright_and_true,
    a_lost_context_comes_back,
    two_windows_share_a_context_and_close_apart,
    a_view_lives_in_a_hosts_loop,
    the_viewer_orbits_with_the_mouse,
    loads_reach_the_window,
    a_load_wakes_a_paused_app,
    a_view_is_shown_through_raw_handles,
    the_timer_paces_where_the_display_does_not,
);

fn headless(name: &str, driver: &[&str], size: &str) -> Image {
    let folder = Scratch::create();
    let status = example(name)
        .current_dir(&*folder)
        .args(driver)
        .args(["--headless", "--screenshot", "a.png", "--size", size])
        .status();
    assert!(status.unwrap().success());
    Image::open(folder.join("a.png")).unwrap()
}

fn the_triangle_is_drawn_on_demand(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("triangle").args(driver));
    for (width, height) in [(640, 480), (333, 501), (1, 1), (800, 201)] {
        app.xdotool("windowsize", &[&width.to_string(), &height.to_string()]);
        let expected = headless("triangle", driver, &format!("{width}x{height}"));
        app.expect_picture(width, height, |shown| *shown == expected);
    }
    app.expect_asleep_for(IDLE);

    // The top corner turns from red to green.
    app.key("space");
    let turned = app.expect_picture(800, 201, |shown| shown.pixel(400, 35).unwrap()[1] > 200);
    app.xdotool("windowunmap", &[]);
    app.expect_picture(800, 201, |shown| *shown != turned);
    app.xdotool("windowmap", &[]);
    app.expect_picture(800, 201, |shown| *shown == turned);
    app.xdotool("windowfocus", &[]);
    app.quit();
}

/// Whether the picture has a round globe of the right size, lit from the left.
fn has_globe(image: &Image) -> bool {
    let (width, height) = (image.size().width as f32, image.size().height as f32);
    let radius = width.min(height) * 0.425;
    let blue = |angle: f32, distance: f32| {
        let (x, y) = (
            width / 2.0 + angle.cos() * radius * distance,
            height / 2.0 - angle.sin() * radius * distance,
        );
        image.pixel(x as u32, y as u32).unwrap()[2]
    };
    [1.9, 2.7, 3.3]
        .into_iter()
        .all(|angle| blue(angle, 1.0) > 120 && blue(angle, 1.15) < 90)
        && blue(-0.4, 1.0) < 90
}

fn the_planet_turns_pauses_and_resizes(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("planet").args(driver).args(["--size", "400x240"]));
    let first = app.expect_picture(400, 240, has_globe);
    app.expect_picture(400, 240, |shown| {
        has_globe(shown) && fraction_differing(shown, &first, 32) > 0.05
    });
    app.xdotool("windowsize", &["500", "300"]);
    app.expect_picture(500, 300, has_globe);

    app.key("space");
    app.expect_asleep_for(IDLE);
    app.xdotool("windowsize", &["260", "420"]);
    let paused = app.expect_picture(260, 420, has_globe);
    app.key("space");
    app.expect_picture(260, 420, |shown| {
        fraction_differing(shown, &paused, 32) > 0.05
    });
    app.quit();
}

fn a_windows_screenshot_is_its_last_frame(driver: &[&str]) {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let mut planet = example("planet");
    planet
        .current_dir(&*folder)
        .env("DISPLAY", desktop.display())
        .env("WINIT_X11_SCALE_FACTOR", "1.5");
    let output = planet
        .args(driver)
        .args([
            "--size",
            "200x120",
            "--frames",
            "3",
            "--screenshot",
            "a.png",
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let image = Image::open(folder.join("a.png")).unwrap();
    assert_eq!(image.size(), PixelSize::new(300, 180));
    assert!(has_globe(&image));
}

#[track_caller]
fn expect_probe(app: &Running, [width, height]: [u32; 2], greys: &[[u8; 3]]) {
    app.expect_picture(width, height, |shown| {
        shows_probe(shown, [width, height], greys)
    });
}

/// Presses each of the probe's keys in turn, and checks the picture after it.
fn show_formats(probe: &mut Command, keys: &str) {
    let desktop = Desktop::start();
    let app = desktop.open(probe);
    for key in keys.split(' ') {
        app.key(key);
        let greys = match key {
            "2" => GREY_565,
            "3" => GREY_SRGB,
            _ => GREY,
        };
        expect_probe(&app, [200, 100], greys);
    }
    app.quit();
}

const EVERY_FORMAT: &str = "2 3 1 m 2 3 1";

fn every_format_is_shown_upright_and_true(driver: &[&str]) {
    show_formats(example("test_probe").args(driver), EVERY_FORMAT);
    show_formats(
        example("test_probe").args(driver).args(["--es", "2"]),
        EVERY_FORMAT,
    );
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_driver_with_only_es2_presents() {
    // Mesa takes most other extensions away with vertex arrays, RGBA8888 among them.
    for (missing, keys) in [("", "1 2"), ("-GL_OES_vertex_array_object", "2")] {
        let mut probe = example("test_probe");
        probe
            .env("MESA_GLES_VERSION_OVERRIDE", "2.0")
            .env("MESA_EXTENSION_OVERRIDE", missing);
        show_formats(
            probe.args(["--backend", "native", "--native-api", "es", "--es", "2"]),
            keys,
        );
    }
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn glx_serves_where_egl_has_no_driver() {
    show_formats(
        example("test_probe")
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none")
            .args(["--backend", "native"]),
        EVERY_FORMAT,
    );
}

fn a_lost_context_comes_back(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("test_probe").args(driver));
    app.key("l");
    app.expect_log("ContextRestored");
    app.key("3");
    expect_probe(&app, [200, 100], GREY_SRGB);
    let log = app.log();
    let set_ups: Vec<_> = log
        .lines()
        .filter(|line| line.starts_with("set up"))
        .collect();
    assert!(set_ups.len() == 2 && set_ups[0] == set_ups[1], "{log}");
    app.quit();
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn one_window_passes_between_back_ends() {
    let desktop = Desktop::start();
    let app = desktop.open(&mut example("test_probe"));
    for (size, key, greys) in [
        ([220, 120], "3", GREY_SRGB),
        ([120, 300], "1", GREY),
        ([400, 80], "3", GREY_SRGB),
    ] {
        app.key("b");
        app.key(key);
        app.xdotool("windowsize", &[&size[0].to_string(), &size[1].to_string()]);
        expect_probe(&app, size, greys);
    }
    let log = app.log();
    let backends: Vec<_> = log
        .lines()
        .filter_map(|line| line.strip_prefix("set up on "))
        .collect();
    assert_eq!(
        backends,
        [
            "Native Some(Es)",
            "Software None",
            "Native Some(Es)",
            "Software None"
        ]
    );
    app.quit();
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn renderer_swap_keeps_its_state_through_every_change() {
    let desktop = Desktop::start();
    let app = desktop.open(example("renderer_swap").args(["--size", "480x270"]));
    app.key("space");
    app.expect_asleep_for(Duration::from_millis(300));
    let mut before = desktop.capture(480, 270);
    let textured = before.clone();
    for name in ["Banded", "Wireframe"] {
        app.key("r");
        app.expect_log(&format!("{name} on Native"));
        app.expect_asleep_for(Duration::from_millis(300));
        before = app.expect_picture(480, 270, |shown| {
            fraction_differing(shown, &before, 8) > 0.02
        });
    }
    app.key("b");
    app.expect_log("Wireframe on Software");
    app.key("r");
    app.expect_picture(480, 270, |shown| {
        fraction_differing(shown, &textured, 8) < 0.01
    });
    app.quit();
}

#[test]
#[ignore = "needs Xvfb"]
fn losing_the_focus_releases_keys_and_being_covered_pauses() {
    let desktop = Desktop::start();
    let app = desktop.open(example("test_probe").args(["--backend", "software"]));
    app.expect_log("FocusGained");
    // The left Shift, which does not repeat: any second press of it would be a phantom.
    desktop.xdotool(&["keydown", "50"]);
    app.expect_log("KeyDown(ShiftLeft)");

    let mut cover = example("triangle")
        .args(["--backend", "software"])
        .env("DISPLAY", desktop.display())
        .spawn()
        .unwrap();
    app.expect_log("will_pause(true)");
    desktop.xdotool(&["search", "--name", "Triangle", "windowfocus"]);
    app.expect_log("KeyUp(ShiftLeft)\nFocusLost");
    app.expect_asleep_for(IDLE);
    cover.kill().unwrap();
    cover.wait().unwrap();
    app.expect_log("will_pause(false)");

    app.xdotool("windowfocus", &[]);
    desktop.xdotool(&["keyup", "50"]);
    app.key("a");
    app.expect_log("KeyDown(A)\nText('a')\nKeyUp(A)");
    assert_eq!(
        app.log().matches("KeyDown(ShiftLeft)").count(),
        1,
        "{}",
        app.log()
    );
    app.quit();
}

#[test]
#[ignore = "needs Xvfb"]
fn with_no_native_driver_a_window_falls_back_only_if_allowed() {
    let desktop = Desktop::start();
    let without_driver = || {
        let mut probe = example("test_probe");
        probe
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none")
            .env("LIBGL_DRIVERS_PATH", "none")
            .env("__GLX_VENDOR_LIBRARY_NAME", "none");
        // A Wayland display that is gone must not keep the app from X11.
        probe
            .env("WAYLAND_DISPLAY", "gone")
            .env("DISPLAY", desktop.display());
        probe
    };
    let refused = without_driver()
        .args(["--backend", "native", "--frames", "1"])
        .output()
        .unwrap();
    assert_refused(&refused, "no context could be made");

    let app = desktop.open(&mut without_driver());
    app.expect_log("set up on Software");
    expect_probe(&app, [200, 100], GREY_565);
    app.quit();
}

fn two_windows_share_a_context_and_close_apart(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("layers").args(driver).args(["--size", "480x270"]));
    let second = |arguments: &[&str]| {
        desktop.xdotool(
            &[
                &["search", "--sync", "--onlyvisible", "--name", "^Ten"],
                arguments,
            ]
            .concat(),
        )
    };
    second(&["windowmove", "500", "0"]);
    // The second window's background, and the translucent view's corner over the first's.
    let near = |image: &Image, x, y, rgb: [u8; 3]| {
        image
            .pixel(x, y)
            .unwrap()
            .iter()
            .zip(rgb)
            .all(|(a, b)| a.abs_diff(b) <= 2)
    };
    let both =
        |shown: &Image| near(shown, 505, 5, [230, 230, 242]) && near(shown, 62, 26, [15, 56, 69]);
    let first = app.expect_picture(740, 270, both);
    let moved = |shown: &Image, columns: std::ops::Range<u32>| {
        columns
            .into_iter()
            .any(|x| shown.pixel(x, 120) != first.pixel(x, 120))
    };
    app.expect_picture(740, 270, |shown| {
        both(shown) && moved(shown, 0..480) && moved(shown, 500..740)
    });

    second(&["windowfocus"]);
    app.key("Escape");
    let alone = app.expect_picture(740, 270, |shown| near(shown, 505, 5, [0; 3]));
    app.expect_picture(740, 270, |shown| {
        fraction_differing(shown, &alone, 32) > 0.02
    });
    app.xdotool("windowfocus", &[]);
    app.quit();
}

fn a_view_lives_in_a_hosts_loop(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("embedded").args(driver));
    for (width, height) in [(640, 480), (780, 200)] {
        app.xdotool("windowsize", &[&width.to_string(), &height.to_string()]);
        let has_cube = |shown: &Image| {
            let [middle, corner] = [(width / 2, height / 2), (width - 1, height - 1)]
                .map(|(x, y)| shown.pixel(x, y).unwrap());
            middle[0] > middle[2] && corner[2] == 51
        };
        let first = app.expect_picture(width, height, has_cube);
        app.expect_picture(width, height, |shown| {
            has_cube(shown) && fraction_differing(shown, &first, 32) > 0.01
        });
    }
    app.quit();
}

fn the_viewer_orbits_with_the_mouse(driver: &[&str]) {
    let desktop = Desktop::start();
    let arguments = [
        driver,
        &[concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/assets/rocket/rocket.obj"
        )],
    ]
    .concat();
    let app = desktop.open(
        example("viewer")
            .args(&arguments)
            .args(["--size", "300x300"]),
    );
    let start = headless("viewer", &arguments, "300x300");
    let mouse = |script: &str| desktop.xdotool(&script.split(' ').collect::<Vec<_>>());
    mouse("mousemove 20 20 mousemove 100 100");
    app.expect_picture(300, 300, |shown| *shown == start);
    mouse("mousedown 1 mousemove 180 150");
    app.expect_picture(300, 300, |shown| {
        fraction_differing(shown, &start, 32) > 0.03
    });
    mouse("mousemove 100 100 mouseup 1 mousemove 250 20");
    app.expect_picture(300, 300, |shown| {
        fraction_differing(shown, &start, 32) < 0.001
    });
    mouse("click --repeat 5 4");
    app.expect_picture(300, 300, |shown| {
        fraction_differing(shown, &start, 32) > 0.1
    });
    app.quit();
}

fn loads_reach_the_window(driver: &[&str]) {
    load_gallery(example("async_loading").args(driver), driver);
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn loads_reach_a_glx_window() {
    let driver = ["--backend", "native"];
    load_gallery(
        example("async_loading")
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", "none")
            .args(driver),
        &driver,
    );
}

fn load_gallery(gallery: &mut Command, driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(gallery.args(["--size", "320x180"]));
    // The ring is above row 60.
    let loaded = headless("async_loading", driver, "320x180");
    app.expect_picture(320, 180, |shown| {
        shown.pixels()[320 * 60..] == loaded.pixels()[320 * 60..]
    });
    // Ending with loads under way must be clean too.
    app.key("r");
    app.quit();
}

#[test]
#[ignore = "needs Xvfb and openbox"]
fn a_minimised_window_sleeps_and_the_close_button_ends_it() {
    let desktop = Desktop::start();
    let mut manager = desktop.manage_windows();
    let app = desktop.open(example("test_probe").args(["--backend", "software"]));
    app.xdotool("windowminimize", &[]);
    app.expect_log("will_pause(true)");
    app.expect_asleep_for(IDLE);
    app.xdotool("windowactivate", &[]);
    app.expect_log("will_pause(false)");
    app.end_with("alt+F4");
    manager.kill().unwrap();
    manager.wait().unwrap();
}

fn a_load_wakes_a_paused_app(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("test_probe").args(driver));
    app.key("t");
    app.expect_log("loaded Ok(Texture(2048x1024))");
    app.expect_asleep_for(IDLE);
    app.quit();
}

fn a_view_is_shown_through_raw_handles(driver: &[&str]) {
    let desktop = Desktop::start();
    let app = desktop.open(example("test_probe").args(driver).args(["--host", "raw"]));
    expect_probe(&app, [200, 100], GREY);
    app.quit();
    for how in ["raw", "owned"] {
        let mut probe = example("test_probe");
        probe.env("DISPLAY", desktop.display()).args(driver);
        let notes = notes(probe.args(["--host", how, "--frames", "1"]));
        assert_eq!(notes, "context dropped, window dropped");
    }
}

/// Xvfb has no vertical sync. A busy machine can only make this take longer.
fn the_timer_paces_where_the_display_does_not(driver: &[&str]) {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let mut probe = example("test_probe");
    probe.env("DISPLAY", desktop.display()).args(driver);
    probe
        .args(["--fps", "20", "--frames", "5", "--record"])
        .arg(folder.join("run"));
    assert!(probe.output().unwrap().status.success());
    let recording = std::fs::read_to_string(folder.join("run")).unwrap();
    let times: Vec<u64> = recording
        .lines()
        .filter_map(|line| line.strip_suffix(" frame")?.parse().ok())
        .collect();
    assert!(
        times.len() == 5 && times[4] - times[0] > 190_000_000,
        "{times:?}"
    );
}
