//! A process that a test waits on.

use std::fs::{self, File};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::Scratch;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// Whether `condition` comes true, with the patience for a busy machine.
pub fn wait_until(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if condition() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(30));
    }
    false
}

/// Unlike `Child::kill`, `TERM` lets an X server remove its socket.
pub(crate) fn signal(process: &Child, name: &str) {
    let _ = Command::new("sh")
        .args(["-c", &format!("kill -{name} {}", process.id())])
        .status();
}

/// A process whose output is kept. It is killed when this is dropped.
pub struct Watched {
    pub(crate) process: Child,
    folder: Scratch,
}

impl Watched {
    /// Starts it.
    pub fn start(command: &mut Command) -> Self {
        let folder = Scratch::create();
        let log = File::create(folder.join("log")).expect("a log file");
        let process = command.stdout(log).spawn().expect("the app starts");
        Self { process, folder }
    }

    /// What it has printed.
    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.join("log")).expect("the log file")
    }

    /// Waits until it has printed `text`.
    #[track_caller]
    pub fn expect_log(&self, text: &str) {
        assert!(
            wait_until(|| self.log().contains(text)),
            "no `{text}` in:\n{}",
            self.log()
        );
    }

    /// Waits for a stretch of this length in which none of its threads runs at all.
    #[track_caller]
    pub fn expect_asleep_for(&self, stretch: Duration) {
        let asleep = wait_until(|| {
            let before = self.activity();
            std::thread::sleep(stretch);
            self.activity() == before
        });
        assert!(asleep, "the app keeps waking");
    }

    /// Each thread's run state and its counts of context switches.
    fn activity(&self) -> Vec<String> {
        let threads =
            fs::read_dir(format!("/proc/{}/task", self.process.id())).expect("the app is alive");
        let statuses: String = threads
            .flatten()
            .filter_map(|thread| fs::read_to_string(thread.path().join("status")).ok())
            .collect();
        assert!(!statuses.contains("zombie"), "the app ended");
        let spinning = statuses
            .contains("R (running)")
            .then(|| format!("{:?}", Instant::now()));
        statuses
            .lines()
            .filter(|line| line.contains("ctxt_switches"))
            .map(str::to_owned)
            .chain(spinning)
            .collect()
    }

    /// Waits for it to end.
    #[track_caller]
    pub fn status(&mut self) -> ExitStatus {
        assert!(
            wait_until(|| self.process.try_wait().expect("a status").is_some()),
            "the app did not end:\n{}",
            self.log()
        );
        self.process.wait().expect("a status")
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
