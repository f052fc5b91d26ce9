//! The run options: one table serves the environment, the flags and the help text.

use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::debug::Tools;
use crate::layer::RENDER_SCALES;
use crate::window::MAX_SIDE;
use crate::{Backend, ContextBuilder, Error, ErrorKind, GlkContext, NativeApi, PointSize, Result};

pub(super) const MAX_FPS: u64 = 1000;

/// How to run an [`App`](crate::App), over and above what the app itself asks for.
///
/// Each option can come from a [flag](crate::CommandLine), a variable, or a method here.
///
/// ```
/// use glkit::{App, Backend, RunOptions};
///
/// let options = RunOptions::new().headless(true).backend(Backend::Software).frames(120);
/// let app = App::new("Trailer").options(options.screenshot("two-seconds-in.png"));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct RunOptions {
    pub(super) backend: Option<Backend>,
    pub(super) native_api: Option<NativeApi>,
    pub(super) headless: Option<bool>,
    pub(super) frames: Option<u64>,
    pub(super) screenshot: Option<PathBuf>,
    pub(super) size: Option<PointSize>,
    pub(super) frames_per_second: Option<u32>,
    pub(super) render_scale: Option<f32>,
    pub(super) seed: Option<u64>,
    pub(super) record: Option<PathBuf>,
    pub(super) replay: Option<PathBuf>,
    overlay: Option<bool>,
    advisor: Option<bool>,
    capture: Option<PathBuf>,
    capture_frame: Option<u64>,
}

pub(super) struct Definition {
    pub(super) flag: &'static str,
    pub(super) variable: &'static str,
    /// `None` for a flag that takes no value.
    pub(super) placeholder: Option<&'static str>,
    pub(super) help: &'static str,
    /// The error says what was expected.
    parse: fn(RunOptions, &OsStr) -> Result<RunOptions, String>,
}

pub(super) const DEFINITIONS: &[Definition] = &[
    Definition {
        flag: "--backend",
        variable: "GLKIT_BACKEND",
        placeholder: Some("auto|native|software"),
        help: "the driver to draw with",
        parse: |options, value| {
            let choices = [
                ("auto", Backend::Auto),
                ("native", Backend::Native),
                ("software", Backend::Software),
            ];
            Ok(options.backend(one_of(value, &choices)?))
        },
    },
    Definition {
        flag: "--native-api",
        variable: "GLKIT_NATIVE_API",
        placeholder: Some("es|desktop"),
        help: "limit the native driver to OpenGL ES or to desktop GL",
        parse: |options, value| {
            Ok(options.native_api(one_of(
                value,
                &[("es", NativeApi::Es), ("desktop", NativeApi::Desktop)],
            )?))
        },
    },
    Definition {
        flag: "--headless",
        variable: "GLKIT_HEADLESS",
        placeholder: None,
        help: "no window; time advances by exactly one frame each frame",
        parse: |options, value| Ok(options.headless(switch(value)?)),
    },
    Definition {
        flag: "--frames",
        variable: "GLKIT_FRAMES",
        placeholder: Some("N"),
        help: "exit after N frames (headless: 1 unless given)",
        parse: |options, value| {
            Ok(options
                .frames(number(value.to_str(), 1..=u64::MAX).ok_or("a whole number of 1 or more")?))
        },
    },
    Definition {
        flag: "--screenshot",
        variable: "GLKIT_SCREENSHOT",
        placeholder: Some("FILE"),
        help: "save the last frame as a PNG",
        parse: |options, value| Ok(options.screenshot(file_name(value)?)),
    },
    Definition {
        flag: "--size",
        variable: "GLKIT_SIZE",
        placeholder: Some("WxH"),
        help: "the size in points",
        parse: |options, value| {
            let sides = value
                .to_str()
                .and_then(|text| text.split_once(['x', 'X', '×']));
            let side = |text: Option<&str>| {
                let side = number(text, 1..=MAX_SIDE.into()).map(|side| side as f32);
                side.ok_or_else(|| {
                    format!("a size such as 1280x720, with each side from 1 to {MAX_SIDE}")
                })
            };
            Ok(options.size(PointSize::new(
                side(sides.map(|sides| sides.0))?,
                side(sides.map(|sides| sides.1))?,
            )))
        },
    },
    Definition {
        flag: "--fps",
        variable: "GLKIT_FPS",
        placeholder: Some("N"),
        help: "the preferred frames per second (0: the display's rate)",
        parse: |options, value| {
            let rate = number(value.to_str(), 0..=MAX_FPS)
                .ok_or_else(|| format!("a whole number from 0 to {MAX_FPS}"))?;
            Ok(options.frames_per_second(rate as u32))
        },
    },
    Definition {
        flag: "--render-scale",
        variable: "GLKIT_RENDER_SCALE",
        placeholder: Some("X"),
        help: "draw this many pixels along a side for each that is shown",
        parse: |options, value| {
            let scale = value.to_str().and_then(|text| text.trim().parse().ok());
            let scale = scale.filter(|scale| RENDER_SCALES.contains(scale));
            Ok(options.render_scale(scale.ok_or("a number from 0.1 to 2")?))
        },
    },
    Definition {
        flag: "--seed",
        variable: "GLKIT_SEED",
        placeholder: Some("N"),
        help: "the seed of the game's random numbers",
        parse: |options, value| {
            Ok(options
                .seed(number(value.to_str(), 0..=u64::MAX).ok_or("a whole number of 0 or more")?))
        },
    },
    Definition {
        flag: "--record",
        variable: "GLKIT_RECORD",
        placeholder: Some("FILE"),
        help: "save the input and the frame times",
        parse: |options, value| Ok(options.record(file_name(value)?)),
    },
    Definition {
        flag: "--replay",
        variable: "GLKIT_REPLAY",
        placeholder: Some("FILE"),
        help: "play a recording back, and exit at its end",
        parse: |options, value| Ok(options.replay(file_name(value)?)),
    },
    Definition {
        flag: "--overlay",
        variable: "GLKIT_OVERLAY",
        placeholder: None,
        help: "draw frame statistics over the view",
        parse: |options, value| Ok(options.overlay(switch(value)?)),
    },
    Definition {
        flag: "--advisor",
        variable: "GLKIT_ADVISOR",
        placeholder: None,
        help: "report GL errors and wasteful calls",
        parse: |options, value| Ok(options.advisor(switch(value)?)),
    },
    Definition {
        flag: "--capture",
        variable: "GLKIT_CAPTURE",
        placeholder: Some("FILE"),
        help: "write one frame's draws as an HTML page",
        parse: |options, value| Ok(options.capture(file_name(value)?)),
    },
    Definition {
        flag: "--capture-frame",
        variable: "GLKIT_CAPTURE_FRAME",
        placeholder: Some("N"),
        help: "the frame to capture (1 unless given)",
        parse: |options, value| {
            Ok(options.capture_frame(
                number(value.to_str(), 1..=u64::MAX).ok_or("a whole number of 1 or more")?,
            ))
        },
    },
];

fn file_name(value: &OsStr) -> Result<&OsStr, &'static str> {
    Some(value)
        .filter(|value| !value.is_empty())
        .ok_or("a file name")
}

fn switch(value: &OsStr) -> Result<bool, String> {
    one_of(
        value,
        &[("1", true), ("0", false), ("true", true), ("false", false)],
    )
}

fn number(text: Option<&str>, range: RangeInclusive<u64>) -> Option<u64> {
    text?
        .trim()
        .parse()
        .ok()
        .filter(|number| range.contains(number))
}

fn one_of<T: Copy>(value: &OsStr, choices: &[(&str, T)]) -> Result<T, String> {
    let value = value.to_string_lossy();
    let choice = choices
        .iter()
        .find(|choice| value.trim().eq_ignore_ascii_case(choice.0));
    choice.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        format!("one of {}", names.join(", "))
    })
}

impl Definition {
    /// `source` is the flag or the variable that gave the value.
    pub(super) fn apply(
        &self,
        options: RunOptions,
        source: &str,
        value: &OsStr,
    ) -> Result<RunOptions> {
        (self.parse)(options, value).map_err(|expected| {
            Error::new(
                ErrorKind::InvalidOption,
                format_args!("{source} is `{}`, but must be {expected}", value.display()),
            )
        })
    }
}

impl RunOptions {
    /// No options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The back end: `--backend`, `GLKIT_BACKEND`. One that cannot be had is an error.
    pub fn backend(self, backend: Backend) -> Self {
        Self {
            backend: Some(backend),
            ..self
        }
    }

    /// What the native back end may run on: `--native-api`, `GLKIT_NATIVE_API`.
    pub fn native_api(self, native_api: NativeApi) -> Self {
        Self {
            native_api: Some(native_api),
            ..self
        }
    }

    /// Whether to run without a window: `--headless`, `GLKIT_HEADLESS=1`.
    ///
    /// Time then advances by exactly one frame each frame, without sleeping, so a run repeats exactly.
    pub fn headless(self, headless: bool) -> Self {
        Self {
            headless: Some(headless),
            ..self
        }
    }

    /// Ends after this many frames: `--frames`, `GLKIT_FRAMES`. A headless run defaults to 1.
    pub fn frames(self, frames: u64) -> Self {
        Self {
            frames: Some(frames),
            ..self
        }
    }

    /// Saves the last frame as a PNG: `--screenshot`, `GLKIT_SCREENSHOT`.
    pub fn screenshot(self, path: impl Into<PathBuf>) -> Self {
        Self {
            screenshot: Some(path.into()),
            ..self
        }
    }

    /// The size: `--size`, `GLKIT_SIZE`.
    pub fn size(self, size: PointSize) -> Self {
        Self {
            size: Some(size),
            ..self
        }
    }

    /// The preferred rate: `--fps`, `GLKIT_FPS`.
    pub fn frames_per_second(self, frames_per_second: u32) -> Self {
        Self {
            frames_per_second: Some(frames_per_second),
            ..self
        }
    }

    /// The [render scale](crate::GlkView::set_render_scale) to start with: `--render-scale`,
    /// `GLKIT_RENDER_SCALE`.
    pub fn render_scale(self, scale: f32) -> Self {
        Self {
            render_scale: Some(scale),
            ..self
        }
    }

    /// Draws [frame statistics](Tools::overlay) over the view: `--overlay`, `GLKIT_OVERLAY=1`.
    pub fn overlay(self, overlay: bool) -> Self {
        Self {
            overlay: Some(overlay),
            ..self
        }
    }

    /// Turns the [advisor](Tools::advisor) on: `--advisor`, `GLKIT_ADVISOR=1`.
    pub fn advisor(self, advisor: bool) -> Self {
        Self {
            advisor: Some(advisor),
            ..self
        }
    }

    /// Where to write a [frame capture](Tools::capture): `--capture`, `GLKIT_CAPTURE`.
    pub fn capture(self, path: impl Into<PathBuf>) -> Self {
        Self {
            capture: Some(path.into()),
            ..self
        }
    }

    /// The frame to capture, counting from 1: `--capture-frame`, `GLKIT_CAPTURE_FRAME`.
    pub fn capture_frame(self, frame: u64) -> Self {
        Self {
            capture_frame: Some(frame),
            ..self
        }
    }

    /// The controller's [seed](crate::GlkViewController::seed): `--seed`, `GLKIT_SEED`.
    pub fn seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// Saves the input and the frame times: `--record`, `GLKIT_RECORD`.
    pub fn record(self, path: impl Into<PathBuf>) -> Self {
        Self {
            record: Some(path.into()),
            ..self
        }
    }

    /// Plays a recording in place of the user's input: `--replay`, `GLKIT_REPLAY`. Its size, rate,
    /// render scale and seed win over any others.
    pub fn replay(self, path: impl Into<PathBuf>) -> Self {
        Self {
            replay: Some(path.into()),
            ..self
        }
    }

    /// These options, with the gaps filled from the variables. An empty variable counts as unset.
    ///
    /// An app does this itself. This and the methods below are for an event loop of your own.
    pub fn or_environment(self) -> Result<Self> {
        let environment = DEFINITIONS
            .iter()
            .try_fold(
                Self::default(),
                |options, definition| match std::env::var_os(definition.variable)
                    .filter(|value| !value.is_empty())
                {
                    Some(value) => definition.apply(options, definition.variable, &value),
                    None => Ok(options),
                },
            );
        Ok(self.or(environment?))
    }

    /// `tools`, changed as these options ask.
    pub(super) fn tools(&self, tools: Tools) -> Tools {
        let tools = self.overlay.into_iter().fold(tools, Tools::overlay);
        let tools = self.advisor.into_iter().fold(tools, Tools::advisor);
        let frame = self.capture_frame.unwrap_or(1);
        self.capture
            .iter()
            .fold(tools, |tools, path| tools.capture(frame, path))
    }

    /// A request for a context with the back end and the tools chosen.
    pub fn context_builder(&self) -> ContextBuilder {
        let builder = GlkContext::builder()
            .backend(self.backend.unwrap_or_default())
            .tools(self.tools(Tools::new()));
        self.native_api
            .into_iter()
            .fold(builder, ContextBuilder::native_api)
    }

    /// Whether a headless run was asked for.
    pub fn is_headless(&self) -> bool {
        self.headless == Some(true)
    }

    /// The frames to end after.
    pub fn get_frames(&self) -> Option<u64> {
        self.frames
    }

    /// Where to save the last frame.
    pub fn get_screenshot(&self) -> Option<&Path> {
        self.screenshot.as_deref()
    }

    /// The size asked for.
    pub fn get_size(&self) -> Option<PointSize> {
        self.size
    }

    /// The rate asked for.
    pub fn get_frames_per_second(&self) -> Option<u32> {
        self.frames_per_second
    }

    /// These options, with the gaps filled from `weaker`.
    pub(super) fn or(self, weaker: Self) -> Self {
        Self {
            backend: self.backend.or(weaker.backend),
            native_api: self.native_api.or(weaker.native_api),
            headless: self.headless.or(weaker.headless),
            frames: self.frames.or(weaker.frames),
            screenshot: self.screenshot.or(weaker.screenshot),
            size: self.size.or(weaker.size),
            frames_per_second: self.frames_per_second.or(weaker.frames_per_second),
            render_scale: self.render_scale.or(weaker.render_scale),
            seed: self.seed.or(weaker.seed),
            record: self.record.or(weaker.record),
            replay: self.replay.or(weaker.replay),
            overlay: self.overlay.or(weaker.overlay),
            advisor: self.advisor.or(weaker.advisor),
            capture: self.capture.or(weaker.capture),
            capture_frame: self.capture_frame.or(weaker.capture_frame),
        }
    }
}
