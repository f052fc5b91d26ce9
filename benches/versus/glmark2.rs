//! glmark2's scenes.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use glkit::{Error, Image, Result};
use glkit_examples::{Desktop, Scratch};

use crate::driver::Driver;

/// Those that it runs by default.
pub const SCENES: [&str; 33] = [
    "build:use-vbo=false",
    "build:use-vbo=true",
    "texture:texture-filter=nearest",
    "texture:texture-filter=linear",
    "texture:texture-filter=mipmap",
    "shading:shading=gouraud",
    "shading:shading=blinn-phong-inf",
    "shading:shading=phong",
    "shading:shading=cel",
    "bump:bump-render=high-poly",
    "bump:bump-render=normals",
    "bump:bump-render=height",
    "effect2d:kernel=0,1,0;1,-4,1;0,1,0;",
    "effect2d:kernel=1,1,1,1,1;1,1,1,1,1;1,1,1,1,1;",
    "pulsar:quads=5:texture=false:light=false",
    "desktop:effect=blur:windows=4:blur-radius=5:passes=1:separable=true",
    "desktop:effect=shadow:windows=4",
    "buffer:update-method=map:interleave=false:update-fraction=0.5:update-dispersion=0.9:columns=200",
    "buffer:update-method=subdata:interleave=false:update-fraction=0.5:update-dispersion=0.9:columns=200",
    "buffer:update-method=map:interleave=true:update-fraction=0.5:update-dispersion=0.9:columns=200",
    "ideas:speed=duration",
    "jellyfish",
    "terrain",
    "shadow",
    "refract",
    "conditionals:vertex-steps=0:fragment-steps=0",
    "conditionals:vertex-steps=0:fragment-steps=5",
    "conditionals:vertex-steps=5:fragment-steps=0",
    "function:fragment-complexity=low:fragment-steps=5",
    "function:fragment-complexity=medium:fragment-steps=5",
    "loop:fragment-loop=false:vertex-steps=5:fragment-steps=5",
    "loop:fragment-uniform=false:vertex-steps=5:fragment-steps=5",
    "loop:fragment-uniform=true:vertex-steps=5:fragment-steps=5",
];

const PROGRAM: &str = "glmark2-es2";

/// Milliseconds a frame. Off screen, glmark2 ends each with `glFinish`.
pub fn time(driver: &Driver, desktop: &Desktop, scene: &str, seconds: f64) -> Result<f64> {
    let output = driver
        .command(PROGRAM)
        .env("DISPLAY", desktop.display())
        .args(["--off-screen", "-s", "1280x720", "-b"])
        .arg(format!("{scene}:duration={seconds}"))
        .output()
        .map_err(|cause| Error::other(format!("cannot run {PROGRAM}: {cause}")))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    driver.check_renderer(&text)?;
    let time = text
        .split_once("FrameTime:")
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    time.ok_or_else(|| Error::other(format!("{scene} did not run on {}:\n{text}", driver.name)))
}

/// The scene in a window, two seconds after its start. libfaketime holds the program's clock there.
pub fn picture(driver: &Driver, desktop: &Desktop, scene: &str) -> Result<Image> {
    let folder = Scratch::create();
    let set_clock = |seconds: u32| {
        std::fs::write(
            folder.join("next"),
            format!("2020-01-01 00:00:{seconds:02}"),
        )?;
        std::fs::rename(folder.join("next"), folder.join("clock"))
    };
    set_clock(0)?;
    let mut program = driver
        .command(PROGRAM)
        .env("DISPLAY", desktop.display())
        .env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1")
        .env("FAKETIME_TIMESTAMP_FILE", folder.join("clock"))
        .env("FAKETIME_NO_CACHE", "1")
        // Without its shortcuts: 16 bits for `mediump`, which need F16C, 8-bit filtering, and one level of
        // detail for a quad. llvmpipe is timed with them.
        .env("GALLIUM_OVERRIDE_CPU_CAPS", "sse4.1")
        .env("GALLIVM_PERF", "no_aos_sampling,no_quad_lod")
        .args(["--reuse-context", "-s", "800x600", "-b", scene])
        .stdout(Stdio::piped())
        .spawn()?;
    // It prints the scene's name, in brackets, once the scene has started.
    let mut output = BufReader::new(program.stdout.take().expect("piped"));
    let mut heading = Vec::new();
    output.read_until(b'[', &mut heading)?;
    set_clock(2)?;
    let is_blank = |image: &Image| image.pixels().iter().all(|pixel| *pixel == [0, 0, 0, 255]);
    // The frame being drawn has the old time, and the next may too: glmark2 updates before it swaps.
    let shown = watch(desktop, |_, now| !is_blank(now))
        .filter(|_| (0..3).all(|_| desktop.wait_for_paint(799, 599)))
        .and_then(|_| watch(desktop, |last, now| last == now));
    program.kill()?;
    program.wait()?;
    watch(desktop, |_, now| is_blank(now));
    driver.check_renderer(&String::from_utf8_lossy(&heading))?;
    shown.ok_or_else(|| {
        Error::other(format!(
            "{scene} showed no steady picture on {}; is faketime installed?",
            driver.name
        ))
    })
}

/// The first picture of the screen that, with the one before, passes the test.
fn watch(desktop: &Desktop, test: impl Fn(&Image, &Image) -> bool) -> Option<Image> {
    let (start, mut last) = (Instant::now(), desktop.capture(800, 600));
    while start.elapsed() < Duration::from_secs(20) {
        std::thread::sleep(Duration::from_millis(100));
        let now = desktop.capture(800, 600);
        if test(&last, &now) {
            return Some(now);
        }
        last = now;
    }
    None
}
