//! The command line.

use std::path::PathBuf;

use glkit::{Error, Result};

pub const HELP: &str = "\
Usage: versus [OPTION]... [NAME]...

Runs the scenes and measures whose names start with a NAME, or all of them.
  Ours      own/planet, own/planet-msaa, own/sprites, own/mesh, own/overdraw, own/small-draws,
            own/branching, own/deferred, own/particles
  glmark2   glmark2/build, glmark2/texture:texture-filter=linear and so on
  Measures  start-up, memory, threads, scaling
The `own/` and `glmark2/` may be left out.

  --library FILE   a libglkit_egl.so to measure, instead of building one
  --rounds N       runs of each driver in each scene (3)
  --seconds S      the length of a run (1)
  --no-pictures    do not compare the drivers' pictures
  --pictures DIR   keep the pictures there
  --avx2           add a column for our driver limited to AVX2
  --alone          time our driver alone, as for a profiler
";

pub struct Options {
    pub library: Option<PathBuf>,
    pub rounds: u32,
    pub seconds: f64,
    pub compare_pictures: bool,
    pub pictures: Option<PathBuf>,
    pub avx2: bool,
    pub alone: bool,
    names: Vec<String>,
}

impl Options {
    /// `None` if help was asked for.
    pub fn parse(arguments: &[String]) -> Result<Option<Self>> {
        let mut options = Self {
            library: None,
            rounds: 3,
            seconds: 1.0,
            compare_pictures: true,
            pictures: None,
            avx2: false,
            alone: false,
            names: Vec::new(),
        };
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            let unfit = || {
                Error::other(format!(
                    "{argument} is unknown or has a bad value\n\n{HELP}"
                ))
            };
            let mut value = || arguments.next().ok_or_else(unfit);
            match argument.as_str() {
                "--help" => return Ok(None),
                // Cargo adds this one.
                "--bench" => {}
                "--library" => options.library = Some(value()?.into()),
                "--rounds" => {
                    options.rounds = value()?
                        .parse()
                        .ok()
                        .filter(|&rounds| rounds > 0)
                        .ok_or_else(unfit)?
                }
                "--seconds" => options.seconds = value()?.parse().map_err(|_| unfit())?,
                "--no-pictures" => options.compare_pictures = false,
                "--pictures" => options.pictures = Some(value()?.into()),
                "--avx2" => options.avx2 = true,
                "--alone" => (options.alone, options.compare_pictures) = (true, false),
                flag if flag.starts_with('-') => return Err(unfit()),
                name => options.names.push(name.to_owned()),
            }
        }
        Ok(Some(options))
    }

    pub fn wants(&self, group: &str, name: &str) -> bool {
        let full = format!("{group}/{name}");
        let matches = |wanted: &String| full.starts_with(wanted) || name.starts_with(wanted);
        self.names.is_empty() || self.names.iter().any(matches)
    }
}
