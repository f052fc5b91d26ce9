//! The two drivers, as the environments that make a program load them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use glkit::{Error, Result};
use glkit_examples::Scratch;

#[derive(Clone)]
pub struct Driver {
    pub name: &'static str,
    /// What its `GL_RENDERER` contains.
    renderer: &'static str,
    variables: Vec<(&'static str, OsString)>,
}

impl Driver {
    pub fn with(&self, variable: &'static str, value: impl Into<OsString>) -> Self {
        let mut driver = self.clone();
        driver.variables.push((variable, value.into()));
        driver
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.envs(self.variables.iter().cloned());
        command
    }

    /// Fails unless a program's output shows that it ran on this driver.
    pub fn check_renderer(&self, output: &str) -> Result {
        if output.contains(self.renderer) {
            return Ok(());
        }
        Err(Error::other(format!(
            "a run was not on {}:\n{output}",
            self.name
        )))
    }
}

pub struct Drivers {
    pub ours: Driver,
    pub llvmpipe: Driver,
    pub folder: Scratch,
}

impl Drivers {
    pub fn find(library: Option<&Path>) -> Result<Self> {
        let library = library.map_or_else(build_library, |path| Ok(path.canonicalize()?))?;
        let folder = Scratch::create();
        for name in ["libEGL.so", "libEGL.so.1", "libGLESv2.so", "libGLESv2.so.2"] {
            link(&library, &folder.join(name))?;
        }
        Ok(Self {
            ours: Driver {
                name: "ours",
                renderer: "glkit software",
                variables: vec![("LD_LIBRARY_PATH", folder.as_os_str().into())],
            },
            llvmpipe: Driver {
                name: "llvmpipe",
                renderer: "llvmpipe",
                variables: vec![("LIBGL_ALWAYS_SOFTWARE", "1".into())],
            },
            folder,
        })
    }
}

#[cfg(unix)]
fn link(library: &Path, name: &Path) -> Result {
    Ok(std::os::unix::fs::symlink(library, name)?)
}

#[cfg(not(unix))]
fn link(_library: &Path, _name: &Path) -> Result {
    Err(Error::other("this benchmark needs Linux and Mesa"))
}

fn build_library() -> Result<PathBuf> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "-p", "glkit-egl"])
        .status()?;
    if !status.success() {
        return Err(Error::other("the drop-in library did not build"));
    }
    // A benchmark's executable is in the `deps` folder of the release profile.
    Ok(std::env::current_exe()?.with_file_name("../libglkit_egl.so"))
}

/// Runs each contestant in turn, `rounds` times over, and returns the least figure of each.
pub fn best_in_turns<T>(
    rounds: u32,
    contestants: &[T],
    mut measure: impl FnMut(&T) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; contestants.len()];
    for _ in 0..rounds {
        for (best, contestant) in best.iter_mut().zip(contestants) {
            *best = best.min(measure(contestant)?);
        }
    }
    Ok(best)
}
