//! Runs an ignored test again in a process of its own, which alone can be given another environment.

use std::process::Command;

const IS_CHILD: &str = "GLKIT_TEST_IS_CHILD";

pub fn is_child() -> bool {
    std::env::var_os(IS_CHILD).is_some()
}

/// Has `launcher`, such as `env`, run the calling test. It must pass there.
pub fn passes_under(launcher: &mut Command) {
    let output = launcher
        .arg(std::env::current_exe().unwrap())
        .args(["--ignored", "--exact", "--nocapture"])
        .arg(std::thread::current().name().expect("a test's name"))
        .env(IS_CHILD, "1")
        .output()
        .expect("the launcher is installed");
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains(" 1 passed"),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
}
