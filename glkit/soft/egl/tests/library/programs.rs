//! Unmodified programs, with the library in place of the system's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::rig::library_path;
use crate::server::Xvfb;

/// A folder of links to the library, removed when dropped.
struct DropIn(PathBuf);

impl DropIn {
    fn create(name: &str) -> Self {
        let folder =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        for link in [
            "libEGL.so",
            "libEGL.so.1",
            "libGLESv1_CM.so",
            "libGLESv1_CM.so.1",
            "libGLESv2.so",
            "libGLESv2.so.2",
        ] {
            std::os::unix::fs::symlink(library_path(), folder.join(link)).unwrap();
        }
        Self(folder)
    }

    /// What the program prints, on both streams. It must succeed.
    fn run(&self, command: &mut Command) -> String {
        let output = command
            .env("LD_LIBRARY_PATH", &self.0)
            .env("GLKIT_LOG", "1")
            // This leaves the system's libEGL no driver, in case a program finds it anyway.
            .env("__EGL_VENDOR_LIBRARY_FILENAMES", self.0.join("none.json"))
            .current_dir(&self.0)
            .output()
            .expect("the program is installed");
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "{}\n{text}", output.status);
        text
    }
}

impl Drop for DropIn {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[test]
#[ignore = "needs piglit"]
fn piglit_passes_glsl_es() {
    /// It is filed under ES, but asks for desktop GLSL 1.30.
    const FOR_DESKTOP_GL: &str = "precision-bool-02.frag: skip";
    let drop_in = DropIn::create("piglit");
    drop_in.run(
        Command::new("piglit")
            .args(
                "run -l dummy --timeout 60 -t glsl-es-1.00 -t glsl-es-3.00 quick results"
                    .split(' '),
            )
            .env("PIGLIT_PLATFORM", "surfaceless_egl")
            .env("PIGLIT_COMPRESSION", "none")
            // Otherwise it skips whatever wflinfo, which may be missing, does not vouch for.
            .env("PIGLIT_NO_FAST_SKIP", "1")
            .env_remove("DISPLAY"),
    );
    let summary = drop_in.run(Command::new("piglit").args(["summary", "console", "results"]));
    let (passed, others): (Vec<_>, Vec<_>) = (summary.lines())
        .filter(|line| line.starts_with("spec/") && !line.ends_with(FOR_DESKTOP_GL))
        .partition(|line| line.ends_with(": pass"));
    assert!(others.is_empty(), "{others:#?}");
    assert!(passed.len() >= 284, "only {} ran", passed.len());

    // The results hold each process's stderr on one line. Only the desktop case makes no context.
    let results = fs::read_to_string(drop_in.0.join("results/results.json")).unwrap();
    let (on_our_driver, elsewhere): (Vec<_>, Vec<_>) = (results.lines())
        .filter(|line| line.trim_start().starts_with("\"err\":"))
        .partition(|line| line.contains("glkit: created a context"));
    assert!(
        on_our_driver.len() >= 267 && elsewhere.len() <= 1,
        "{elsewhere:#?}"
    );
}

/// All of piglit's programs that ask for ES 1.
const PIGLIT_ES1: [&str; 7] = [
    "arb_point_sprite-checkerboard_gles1",
    "oes_compressed_etc1_rgb8_texture-basic",
    "oes_compressed_paletted_texture-api",
    "oes_draw_texture",
    "oes_fixed_point-attribute-arrays",
    "oes_matrix_get-api",
    "oes_packed_depth_stencil-depth-stencil-texture_gles1",
];

#[test]
#[ignore = "needs Xvfb and piglit"]
fn piglit_passes_es1() {
    let server = Xvfb::start(&[]);
    let drop_in = DropIn::create("piglit-es1");
    let folder = format!("/usr/lib/{}-linux-gnu/piglit/bin", std::env::consts::ARCH);
    for program in PIGLIT_ES1 {
        let report = drop_in.run(
            Command::new(Path::new(&folder).join(program))
                .arg("-auto")
                .env("PIGLIT_PLATFORM", "x11_egl")
                .env("DISPLAY", &server.name),
        );
        assert!(
            report.contains(r#"{"result": "pass" }"#)
                && report.contains("created a context of OpenGL ES 1"),
            "{program}: {report}"
        );
    }
}

fn glmark2(name: &str, arguments: &[&str]) -> String {
    let server = Xvfb::start(&[]);
    let report = DropIn::create(name).run(
        Command::new("glmark2-es2")
            .args(arguments)
            .env("DISPLAY", &server.name),
    );
    assert!(
        report.contains("glkit software") && !report.contains("Error"),
        "{report}"
    );
    report
}

#[test]
#[ignore = "needs Xvfb and glmark2-es2"]
fn glmark2_runs_every_scene() {
    let report = glmark2(
        "scenes",
        &["--size", "320x240", "--benchmark", ":nframes=3"],
    );
    assert_eq!(report.matches(" FPS: ").count(), 33, "{report}");
}

#[test]
#[ignore = "needs Xvfb and glmark2-es2"]
fn glmark2_validates_every_scene_that_it_can_judge() {
    let report = glmark2("validation", &["--validate"]);
    let counts = ["Validation: Success", "Validation: Unknown"]
        .map(|verdict| report.matches(verdict).count());
    assert_eq!(counts, [27, 6], "{report}");
}
