//! Shows the driver's log on stderr. The host program cannot: the library has its own `log`.

use std::io::Write;

use log::{LevelFilter, Log, Metadata, Record};

struct Stderr;

impl Log for Stderr {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        let _ = writeln!(std::io::stderr(), "glkit: {}", record.args());
    }

    fn flush(&self) {}
}

/// Shows the driver's own faults, and everything else too if `GLKIT_LOG` is set to anything but 0.
pub fn install() {
    let all = std::env::var_os("GLKIT_LOG").is_some_and(|value| !value.is_empty() && value != "0");
    if log::set_logger(&Stderr).is_ok() {
        log::set_max_level(if all {
            LevelFilter::Debug
        } else {
            LevelFilter::Error
        });
    }
}
