//! The examples, run as a user runs them, with no display.

use std::process::Command;

use glkit::testing::Golden;
use glkit::{Image, PixelSize};
use glkit_examples::{Scratch, example, fraction_differing};

const EXAMPLES: [&str; 17] = [
    "asteroids",
    "async_loading",
    "ball",
    "canvas",
    "deferred",
    "effects",
    "embedded",
    "fixed_function",
    "layers",
    "model",
    "particles",
    "planet",
    "render_to_texture",
    "renderer_swap",
    "shadows",
    "triangle",
    "viewer",
];

/// An example with the arguments that it cannot do without.
fn ready(name: &str) -> Command {
    let mut command = example(name);
    command.args((name == "viewer").then_some(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/assets/rocket/rocket.obj"
    )));
    command
}

#[track_caller]
fn screenshot(command: &mut Command) -> Image {
    let folder = Scratch::create();
    let output = command
        .current_dir(&*folder)
        .args(["--headless", "--screenshot", "p.png"])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    Image::open(folder.join("p.png")).unwrap()
}

fn software(name: &str, arguments: &[&str]) -> Command {
    let mut command = ready(name);
    command.args(["--backend", "software"]).args(arguments);
    command
}

#[track_caller]
fn refusal(command: &mut Command) -> String {
    let output = command.arg("--headless").output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    String::from_utf8(output.stderr)
        .unwrap()
        .trim_end()
        .to_owned()
}

#[test]
fn each_example_draws_its_golden_image() {
    for name in EXAMPLES {
        let image = screenshot(&mut software(
            name,
            &["--size", "320x180", "--frames", "10"],
        ));
        let path = format!("{}/tests/golden/{name}.png", env!("CARGO_MANIFEST_DIR"));
        // The driver repeats exactly, but each platform's `sin` and JPEG decoding feed it.
        let golden = Golden::new(path).tolerance(3).outliers(0.001);
        golden.check(&image).unwrap();
    }
}

#[test]
fn the_planet_is_the_same_for_any_threads_and_instructions() {
    let planet = |variable, value| {
        screenshot(
            software("planet", &["--frames", "10", "--size", "1280x720"]).env(variable, value),
        )
    };
    let expected = planet("GLKIT_THREADS", "1");
    assert_eq!(expected.size(), PixelSize::new(1280, 720));
    for (variable, value) in [
        ("GLKIT_THREADS", "2"),
        ("GLKIT_THREADS", "5"),
        ("GLKIT_SIMD", "avx2"),
        ("GLKIT_SIMD", "baseline"),
    ] {
        assert!(planet(variable, value) == expected, "{variable}={value}");
    }
}

#[test]
fn each_example_is_the_same_for_any_instructions() {
    for name in EXAMPLES {
        let picture = |simd, jit| {
            let mut command = software(name, &["--size", "320x180", "--frames", "3"]);
            screenshot(command.env("GLKIT_SIMD", simd).env("GLKIT_JIT", jit))
        };
        let expected = picture("avx512", "always");
        for (simd, jit) in [
            ("avx512", "0"),
            ("avx2", "always"),
            ("sse4", "0"),
            ("baseline", "0"),
        ] {
            assert!(
                picture(simd, jit) == expected,
                "{name} with {simd}, JIT {jit}"
            );
        }
    }
}

#[test]
fn no_example_trips_the_advisor() {
    for name in EXAMPLES {
        let mut command = software(name, &["--headless", "--size", "160x90", "--frames", "15"]);
        let output = command.env("GLKIT_ADVISOR", "1").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && !said.contains("advisor"),
            "{name}: {said}"
        );
    }
}

#[test]
fn the_environment_turns_the_tools_on() {
    let (folder, arguments) = (Scratch::create(), ["--size", "320x200", "--frames", "2"]);
    let plain = screenshot(&mut software("shadows", &arguments));
    let page = folder.join("frame.html");
    let capturing = |frame| {
        let mut command = software("shadows", &arguments);
        command
            .env("GLKIT_CAPTURE", &page)
            .env("GLKIT_CAPTURE_FRAME", frame);
        command
    };
    assert!(screenshot(&mut capturing("2")) == plain);
    assert!(
        std::fs::read_to_string(&page)
            .unwrap()
            .contains("<h1>Frame 2</h1>")
    );
    assert_eq!(
        refusal(&mut capturing("3")),
        "Error: frame 3 was to be captured, but the run ended after 2"
    );
    let covered = screenshot(software("shadows", &arguments).env("GLKIT_OVERLAY", "1"));
    assert!(fraction_differing(&plain, &covered, 8) > 0.3);

    let output = software("test_probe", &["--headless", "--leak", "1"])
        .env("GLKIT_ADVISOR", "1")
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("glkit advisor: Never deleted: buffer"),
        "{output:?}"
    );
}

#[test]
#[ignore = "needs Mesa"]
fn each_example_agrees_with_mesa() {
    for name in EXAMPLES {
        let ours = screenshot(&mut software(name, &["--frames", "10"]));
        for api in ["es", "desktop"] {
            let theirs = screenshot(ready(name).args([
                "--backend",
                "native",
                "--native-api",
                api,
                "--frames",
                "10",
            ]));
            // GL leaves room in filtering, in the level of detail and along edges.
            let differing = fraction_differing(&ours, &theirs, 8);
            assert!(differing < 0.01, "{name} on {api}: {differing}");
        }
    }
}

#[test]
fn the_planet_makes_a_quarter_turn_a_second() {
    let planet = |frames, fps| {
        screenshot(&mut software(
            "planet",
            &["--size", "160x90", "--frames", frames, "--fps", fps],
        ))
    };
    let (start, one_second) = (planet("1", "1"), planet("2", "1"));
    assert!(fraction_differing(&start, &one_second, 8) > 0.1);
    assert!(fraction_differing(&start, &planet("3", "1"), 8) > 0.1);
    assert_eq!(fraction_differing(&start, &planet("5", "1"), 8), 0.0);
    assert_eq!(fraction_differing(&one_second, &planet("8", "7"), 8), 0.0);
}

#[test]
fn the_planet_takes_a_map_of_the_users() {
    let folder = Scratch::create();
    let map = folder.join("my map.jpeg");
    Image::from_rgba(5, 3, [255, 0, 0, 255].repeat(15))
        .unwrap()
        .save_png(&map)
        .unwrap();
    let image = screenshot(software("planet", &["--size", "160x90", "--texture"]).arg(map));
    let [red, green, blue, _] = image.pixel(70, 40).unwrap();
    assert!(red > 200 && green < 40 && blue < 60, "{red} {green} {blue}");
}

fn planet_without_display(display: &str) {
    let folder = Scratch::create();
    let output = software("planet", &["--size", "64x48"])
        .env("DISPLAY", display)
        .current_dir(&*folder)
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success()
            && said.contains("there is no display")
            && said.contains("wrote planet.png"),
        "{said}"
    );
    assert_eq!(
        Image::open(folder.join("planet.png")).unwrap().size(),
        PixelSize::new(64, 48)
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "there is always a display")]
fn with_no_display_the_planet_says_so_and_writes_a_picture() {
    planet_without_display("");
}

#[test]
#[ignore = "needs the X11 libraries"]
fn a_display_that_is_gone_counts_as_none() {
    planet_without_display("unix/:59000");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads the Linux loader's trace")]
fn the_software_driver_loads_no_system_gl() {
    let output = software("triangle", &["--headless"])
        .env("LD_DEBUG", "libs")
        .output()
        .unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && trace.contains("libc.so"));
    assert!(
        !trace.contains("libEGL") && !trace.contains("libGL"),
        "{trace}"
    );
}

#[test]
fn the_readmes_first_program_is_the_ball_and_it_moves() {
    let readme = include_str!("../README.md").replace('\r', "");
    let block = readme
        .split("```rust\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    assert_eq!(
        block,
        include_str!("../examples/ball.rs")
            .replace('\r', "")
            .split_once("\n\n")
            .unwrap()
            .1
    );
    let ball = |frames| {
        screenshot(&mut software(
            "ball",
            &["--size", "160x90", "--frames", frames],
        ))
    };
    assert!(fraction_differing(&ball("1"), &ball("30"), 32) > 0.02);
}

#[test]
fn flags_win_over_variables_and_variables_over_the_app() {
    let size = |arguments: &[&str]| {
        screenshot(software("triangle", arguments).env("GLKIT_SIZE", "30x20")).size()
    };
    assert_eq!(size(&[]), PixelSize::new(30, 20));
    assert_eq!(size(&["--size=7x9"]), PixelSize::new(7, 9));
}

#[test]
fn help_lists_the_examples_own_flags_and_the_run_options() {
    let output = example("planet").arg("--help").output().unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success() && help.contains("--texture FILE") && help.contains("GLKIT_FPS"),
        "{help}"
    );
}

#[test]
fn bad_options_name_their_cause() {
    const SIZE: &str = "a size such as 1280x720, with each side from 1 to 16384";
    for (arguments, expected) in [
        (
            &["--size", "0x0"][..],
            format!("--size is `0x0`, but must be {SIZE}"),
        ),
        (
            &["--size", "99999999999x1"],
            format!("--size is `99999999999x1`, but must be {SIZE}"),
        ),
        (
            &["--size", "9000x10"],
            "a view cannot be 9000x10 pixels: each side must be 1 to 8192 on this driver".into(),
        ),
        (
            &["--backend", "metal"],
            "--backend is `metal`, but must be one of auto, native, software".into(),
        ),
        (
            &["--frames", "0"],
            "--frames is `0`, but must be a whole number of 1 or more".into(),
        ),
        (
            &["--fps", "-1"],
            "--fps is `-1`, but must be a whole number from 0 to 1000".into(),
        ),
        (
            &["--screenshot"],
            "--screenshot needs a value; see --help".into(),
        ),
        (
            &["--fsp", "30"],
            "unknown option `--fsp`; see --help".into(),
        ),
    ] {
        assert_eq!(
            refusal(&mut software("triangle", arguments)),
            format!("Error: {expected}")
        );
    }
    for variable in [
        "GLKIT_BACKEND",
        "GLKIT_HEADLESS",
        "GLKIT_THREADS",
        "GLKIT_SIMD",
    ] {
        let said = refusal(software("triangle", &[]).env(variable, "many"));
        assert!(said.contains(variable) && said.contains("many"), "{said}");
    }
}

#[test]
fn bad_files_name_their_cause() {
    let folder = Scratch::create();
    std::fs::write(folder.join("notes.png"), "hello").unwrap();
    let run = |name, arguments: &[&str]| refusal(software(name, arguments).current_dir(&*folder));
    assert!(run("planet", &["--texture", "gone.png"]).starts_with("Error: cannot load gone.png: "));
    assert_eq!(
        run("planet", &["--texture", "notes.png"]),
        "Error: cannot load notes.png: the data is in no known format; glkit reads PNG, JPEG, BMP, TGA, WebP, HDR and KTX"
    );
    assert!(
        run("triangle", &["--screenshot", "gone/p.png"])
            .starts_with("Error: cannot write gone/p.png: ")
    );
}

#[test]
fn a_lit_textured_spinning_model_takes_at_most_25_lines() {
    assert!(include_str!("../examples/model.rs").lines().count() <= 25);
    let model = |frames| {
        screenshot(&mut software(
            "model",
            &["--size", "160x90", "--frames", frames],
        ))
    };
    assert!(fraction_differing(&model("1"), &model("30"), 32) > 0.01);
}

fn view_image_pixel_for_pixel(backend: &str) {
    let folder = Scratch::create();
    let rgba: Vec<u8> = (0..37 * 23 * 4_u32)
        .map(|index| {
            if index % 4 == 3 && index > 400 {
                255
            } else {
                (index * index / 7) as u8
            }
        })
        .collect();
    let image = Image::from_rgba(37, 23, rgba).unwrap();
    image.save_png(folder.join("noise")).unwrap();
    let shown = screenshot(example("viewer").arg(folder.join("noise")).args([
        "--backend",
        backend,
        "--size",
        "37x23",
    ]));
    for (shown, original) in shown.pixels().iter().zip(image.pixels()) {
        let over_black =
            |channel: usize| f32::from(original[channel]) * f32::from(original[3]) / 255.0;
        // Blending may round either way, which leaves an opaque pixel exact.
        assert!(
            (0..3).all(|channel| (f32::from(shown[channel]) - over_black(channel)).abs() < 1.0),
            "{shown:?} for {original:?}"
        );
    }
}

#[test]
fn the_viewer_shows_an_image_pixel_for_pixel() {
    view_image_pixel_for_pixel("software");
}

#[test]
#[ignore = "needs Mesa"]
fn the_viewer_shows_an_image_pixel_for_pixel_on_mesa() {
    view_image_pixel_for_pixel("native");
}

#[test]
fn the_viewer_says_what_is_wrong_with_its_file() {
    let folder = Scratch::create();
    let png = std::fs::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/assets/rocket/hull.png"
    ))
    .unwrap();
    for (name, contents, cause) in [
        ("cut.png", &png[..200], "PNG"),
        ("empty.obj", b"", "empty"),
        ("bad.obj", b"v 0 0 0\nf 1 2 3\n", "line 2"),
    ] {
        std::fs::write(folder.join(name), contents).unwrap();
        let said =
            refusal(
                example("viewer")
                    .current_dir(&*folder)
                    .args([name, "--backend", "software"]),
            );
        assert!(
            said.contains(name) && said.replace(name, "").contains(cause),
            "{said}"
        );
    }
    assert_eq!(
        refusal(&mut example("viewer")),
        "Error: FILE is missing; see --help"
    );
}
