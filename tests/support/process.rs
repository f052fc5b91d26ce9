//! Processes and folders for tests.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

const IS_ALONE: &str = "GLKIT_TEST_IS_ALONE";

/// Builds an example, once in a process.
fn build(name: &str) {
    static BUILT: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    if built.iter().any(|built| built == name) {
        return;
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args([
        "build",
        "--quiet",
        "--workspace",
        "--example",
        name,
    ]);
    if !cfg!(debug_assertions) {
        cargo.arg("--release");
    }
    // What Cargo sets for a test would look like a change to the build scripts that watch it.
    for (variable, _) in std::env::vars_os() {
        if variable.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            cargo.env_remove(variable);
        }
    }
    let status = cargo.status().expect("cargo runs");
    assert!(status.success(), "{name} does not build");
    built.push(name.to_owned());
}

/// A command that runs an example, freshly built, with no display and no run options of the caller's.
pub fn example(name: &str) -> Command {
    build(name);
    let test = std::env::current_exe().expect("the test has a path");
    let mut command = Command::new(
        test.ancestors()
            .nth(2)
            .expect("tests are in deps/")
            .join("examples")
            .join(name),
    );
    for (variable, _) in std::env::vars_os() {
        if variable.to_str().is_some_and(|name| {
            name.starts_with("GLKIT_") || name.starts_with("WAYLAND_") || name == "DISPLAY"
        }) {
            command.env_remove(variable);
        }
    }
    command
}

/// Runs the calling test again in a process of its own, whose environment and working directory
/// `prepare` may change. If it fails there, the error is what it printed.
pub fn run_alone(prepare: impl FnOnce(&mut Command) -> &mut Command) -> Result<(), String> {
    let program = std::env::current_exe().expect("the test has a path");
    run_alone_by(prepare(&mut Command::new(program)))
}

/// The same, given a command that starts this test program.
pub fn run_alone_by(command: &mut Command) -> Result<(), String> {
    let output = command
        .args(["--include-ignored", "--nocapture", "--exact"])
        .arg(std::thread::current().name().expect("a test's name"))
        .env(IS_ALONE, "1")
        .output()
        .expect("the test runs");
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{said}{}", output.status));
    }
    let summary = String::from_utf8_lossy(&output.stdout);
    assert!(summary.contains(" 1 passed"), "no test ran: {summary}");
    Ok(())
}

/// Whether [`run_alone`] started this process.
pub fn is_alone() -> bool {
    std::env::var_os(IS_ALONE).is_some()
}

/// An empty folder that is removed when dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    /// Makes the folder.
    pub fn create() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let name = format!("glkit-test-{}-{count}", std::process::id());
            let path = std::env::temp_dir().join(name);
            match std::fs::create_dir(&path) {
                Ok(()) => return Self(path),
                // A process that was killed may have had the same number.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => panic!("cannot make {}: {error}", path.display()),
            }
        }
    }
}

impl std::ops::Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}
