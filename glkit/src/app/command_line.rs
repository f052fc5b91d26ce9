//! Parses the run options as flags, along with an app's own.

use std::ffi::{OsStr, OsString};
use std::fmt::{Display, Write};

use super::options::{DEFINITIONS, RunOptions};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
struct OwnOption {
    flag: String,
    placeholder: String,
    help: String,
}

/// A parser for the [run options](RunOptions) and for flags of the app's own.
///
/// ```
/// let arguments = glkit::CommandLine::new()
///     .option("--level", "NAME", "the level to start in")
///     .parse_from(["--level", "cave", "--size=640x480"])?;
/// assert_eq!(arguments.value("--level").unwrap(), "cave");
/// let app = glkit::App::new("Caves").options(arguments.run_options());
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CommandLine {
    own: Vec<OwnOption>,
    /// The arguments that are known by their order.
    operands: Vec<OwnOption>,
}

/// What a [`CommandLine`] found.
#[derive(Clone, Debug, Default)]
pub struct Arguments {
    run_options: RunOptions,
    own: Vec<(String, OsString)>,
}

impl Arguments {
    /// The run options, for [`App::options`](crate::App::options).
    pub fn run_options(&self) -> RunOptions {
        self.run_options.clone()
    }

    /// The last value given for one of the app's own flags or operands.
    pub fn value(&self, flag: &str) -> Option<&OsStr> {
        self.own
            .iter()
            .rev()
            .find(|given| given.0 == flag)
            .map(|given| given.1.as_os_str())
    }
}

impl CommandLine {
    /// A parser for the run options alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a flag that takes a value. It wins over a run option of the same name.
    pub fn option(mut self, flag: &str, placeholder: &str, help: &str) -> Self {
        self.own.push(OwnOption {
            flag: flag.to_owned(),
            placeholder: placeholder.to_owned(),
            help: help.to_owned(),
        });
        self
    }

    /// Adds an argument with no flag, which must be given. [`Arguments::value`] finds it by `name`.
    pub fn operand(mut self, name: &str, help: &str) -> Self {
        self.operands.push(OwnOption {
            flag: name.to_owned(),
            placeholder: String::new(),
            help: help.to_owned(),
        });
        self
    }

    /// Parses the process's arguments. For `--help` it prints the flags and ends the process.
    pub fn parse(&self) -> Result<Arguments> {
        let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
        if arguments
            .iter()
            .any(|argument| argument == "--help" || argument == "-h")
        {
            // Nobody is left to tell if the output is closed.
            let _ = std::io::Write::write_all(&mut std::io::stdout(), self.help().as_bytes());
            std::process::exit(0);
        }
        self.parse_from(arguments)
    }

    /// Parses these arguments, which do not include the program's name.
    pub fn parse_from(
        &self,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Arguments> {
        let refused = |cause: &dyn Display| {
            Error::new(
                ErrorKind::InvalidOption,
                format_args!("{cause}; see --help"),
            )
        };
        let mut parsed = Arguments::default();
        let mut arguments = arguments.into_iter().map(Into::into);
        let mut operands = self.operands.iter();
        while let Some(argument) = arguments.next() {
            if !argument.as_encoded_bytes().starts_with(b"-")
                && let Some(operand) = operands.next()
            {
                parsed.own.push((operand.flag.clone(), argument));
                continue;
            }
            let unknown = || refused(&format_args!("unknown option `{}`", argument.display()));
            let text = argument.to_str().ok_or_else(unknown)?;
            let (flag, attached) = text
                .split_once('=')
                .map_or((text, None), |(flag, value)| (flag, Some(value.into())));
            // Taking the next flag for a file name would hide the mistake.
            let mut next_value = || {
                let value = arguments
                    .next()
                    .filter(|value| !value.as_encoded_bytes().starts_with(b"--"));
                value.ok_or_else(|| refused(&format_args!("{flag} needs a value")))
            };
            if self.own.iter().any(|option| option.flag == flag) {
                parsed
                    .own
                    .push((flag.to_owned(), attached.map_or_else(next_value, Ok)?));
                continue;
            }
            let definition = DEFINITIONS
                .iter()
                .find(|definition| definition.flag == flag)
                .ok_or_else(unknown)?;
            let value = match (attached, definition.placeholder) {
                (Some(value), _) => value,
                (None, Some(_)) => next_value()?,
                (None, None) => "1".into(),
            };
            parsed.run_options = definition.apply(parsed.run_options, flag, &value)?;
        }
        operands.next().map_or(Ok(parsed), |missing| {
            Err(refused(&format_args!("{} is missing", missing.flag)))
        })
    }

    fn help(&self) -> String {
        let mut text = "Options:\n".to_owned();
        let mut row = |flag: &str, placeholder: &str, help: &dyn Display| {
            let _ = writeln!(text, "  {:<31} {help}", format!("{flag} {placeholder}"));
        };
        for option in self.operands.iter().chain(&self.own) {
            row(&option.flag, &option.placeholder, &option.help);
        }
        for option in DEFINITIONS {
            row(
                option.flag,
                option.placeholder.unwrap_or(""),
                &format_args!("{} [{}]", option.help, option.variable),
            );
        }
        text
    }
}
