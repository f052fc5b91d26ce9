//! Compares a picture with a stored one, and shows where they differ.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::{Error, ErrorKind, Image, Result};

const ACCEPT: &str = "GLKIT_ACCEPT";
const DIFFERENT: [u8; 4] = [255, 0, 0, 255];
const TOLERATED: [u8; 4] = [255, 200, 0, 255];

/// A PNG file that a picture must match: exactly, unless a tolerance is given. A path converts to one.
///
/// A relative path starts at the working directory, which for a test is its package.
#[derive(Clone, Debug)]
#[must_use]
pub struct Golden {
    path: PathBuf,
    tolerance: u8,
    outliers: f64,
}

impl<P: AsRef<Path>> From<P> for Golden {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}

fn distance((a, b): (&[u8; 4], &[u8; 4])) -> u8 {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.abs_diff(*b))
        .fold(0, u8::max)
}

impl Golden {
    /// The picture at `path`.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            tolerance: 0,
            outliers: 0.0,
        }
    }

    /// Lets every channel, alpha too, be off by this much of 255.
    pub fn tolerance(self, tolerance: u8) -> Self {
        Self { tolerance, ..self }
    }

    /// Lets this share of the pixels, from 0 to 1, be off by any amount, as edges are between drivers.
    pub fn outliers(self, share: f64) -> Self {
        Self {
            outliers: share,
            ..self
        }
    }

    /// Fails unless `actual` matches. The error has the paths of the actual picture and of one that
    /// shows the differences, which are written under Cargo's target directory.
    ///
    /// With `GLKIT_ACCEPT=1`, a golden picture that is missing or does not match is replaced instead.
    pub fn check(&self, actual: &Image) -> Result {
        if !(0.0..=1.0).contains(&self.outliers) {
            return Err(Error::invalid(format_args!(
                "the share of outliers must be from 0 to 1, not {}",
                self.outliers
            )));
        }
        let (accepts, expected) = (accepts()?, Image::open(&self.path));
        let fault = match &expected {
            Ok(expected) => match self.mismatch(expected, actual) {
                Some(fault) => Error::new(
                    ErrorKind::Mismatch,
                    format_args!("{}: {fault}", self.path.display()),
                ),
                None => return Ok(()),
            },
            Err(error) => Error::new(error.kind(), error),
        };
        if accepts {
            return self.replace(actual);
        }
        let mut report = format!("{fault}\n  actual:     {}", self.keep(actual, "actual"));
        if let Some(expected) = expected
            .ok()
            .filter(|expected| expected.size() == actual.size())
        {
            report += "\n  difference: ";
            report += &self.keep(&self.difference(&expected, actual)?, "difference");
        }
        Err(Error::new(
            fault.kind(),
            format_args!("{report}\nif the actual picture is right, run again with {ACCEPT}=1"),
        ))
    }

    fn mismatch(&self, expected: &Image, actual: &Image) -> Option<String> {
        if expected.size() != actual.size() {
            return Some(format!(
                "it is {} pixels, but the actual picture is {}",
                expected.size(),
                actual.size()
            ));
        }
        let distances = || expected.pixels().iter().zip(actual.pixels()).map(distance);
        let count = distances()
            .filter(|&distance| distance > self.tolerance)
            .count();
        let (area, worst) = (actual.size().area(), distances().max()?);
        (count as f64 > self.outliers * area as f64).then(|| {
            format!(
                "{count} of {area} pixels differ by more than {}, and the worst by {worst}",
                self.tolerance
            )
        })
    }

    /// The expected picture in faint grey, with the differences marked.
    fn difference(&self, expected: &Image, actual: &Image) -> Result<Image> {
        let pixels = expected
            .pixels()
            .iter()
            .zip(actual.pixels())
            .flat_map(|pair| match distance(pair) {
                0 => {
                    let grey = pair.0[..3].iter().map(|channel| channel / 9).sum();
                    [grey, grey, grey, 255]
                }
                distance if distance <= self.tolerance => TOLERATED,
                _ => DIFFERENT,
            });
        Image::from_rgba(actual.size().width, actual.size().height, pixels.collect())
    }

    /// Writes a picture of a failure, and says where, or why not.
    fn keep(&self, image: &Image, role: &str) -> String {
        let folder = failure_folder();
        let name = self.path.file_stem().unwrap_or_default().display();
        let path = folder.join(format!("{name}.{role}.png"));
        let written = std::fs::create_dir_all(&folder)
            .map_err(Error::from)
            .and_then(|()| image.save_png(&path));
        written.map_or_else(
            |error| format!("not kept ({error})"),
            |()| path.display().to_string(),
        )
    }

    /// By renaming, since another test may be reading it.
    fn replace(&self, image: &Image) -> Result {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let draft = self
            .path
            .with_extension(format!("{}-{count}.new", std::process::id()));
        let write = || -> Result {
            self.path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            image.save_png(&draft)?;
            std::fs::rename(&draft, &self.path)
                .inspect_err(|_| drop(std::fs::remove_file(&draft)))?;
            Ok(())
        };
        write()
            .map_err(|error| error.during(format_args!("cannot accept {}", self.path.display())))?;
        eprintln!("accepted {}", self.path.display());
        Ok(())
    }
}

fn accepts() -> Result<bool> {
    let value = std::env::var_os(ACCEPT).unwrap_or_default();
    match &*value.to_string_lossy().trim().to_ascii_lowercase() {
        "" | "0" | "false" => Ok(false),
        "1" | "true" => Ok(true),
        _ => Err(Error::new(
            ErrorKind::InvalidOption,
            format_args!(
                "{ACCEPT} is `{}`, but must be one of 1, 0, true, false",
                value.display()
            ),
        )),
    }
}

/// One for each test, which its thread is named after. Cargo keeps tests in `deps`.
fn failure_folder() -> PathBuf {
    let program = std::env::current_exe().unwrap_or_default();
    let profile = program
        .parent()
        .filter(|folder| folder.ends_with("deps"))
        .and_then(Path::parent);
    let test = std::thread::current()
        .name()
        .unwrap_or("unnamed")
        .replace(|c: char| !c.is_alphanumeric(), "_");
    profile
        .map_or_else(std::env::temp_dir, Path::to_owned)
        .join("glkit-failures")
        .join(program.file_stem().unwrap_or_default())
        .join(test)
}
