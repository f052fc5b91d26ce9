//! Reads a recording. All of it is checked before any is played, and it stays in memory as text.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use super::lines::{Words, damaged, unknown};
use super::{Header, MAGIC, MAX_BYTES, Step, VERSION};
use crate::app::options::MAX_FPS;
use crate::layer::RENDER_SCALES;
use crate::{Error, ErrorKind, PixelSize, RefreshRate, Result};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Recording {
    pub(super) header: Header,
    pub(super) is_cut_short: bool,
    text: Vec<u8>,
    /// The lines to play.
    pub(super) body: Range<usize>,
}

enum Line<'a> {
    /// Empty, a comment, or something that may be skipped.
    Nothing,
    Setting(&'a str, Words<'a>),
    Step(Duration, Step),
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn words(line: &[u8]) -> Result<Words<'_>> {
    let line = str::from_utf8(line).map_err(|_| damaged("it is not UTF-8"))?;
    Ok(Words(line.split_ascii_whitespace()))
}

fn read_line(line: &[u8]) -> Result<Line<'_>> {
    let Some(first) = line
        .trim_ascii_start()
        .first()
        .filter(|first| !b"#?".contains(first))
    else {
        return Ok(Line::Nothing);
    };
    let mut words = words(line)?;
    if first.is_ascii_alphabetic() {
        return Ok(Line::Setting(words.word("a name")?, words));
    }
    let time = words.time()?;
    Ok(match words.word("the kind of step")? {
        kind if kind.starts_with('?') => Line::Nothing,
        kind => Line::Step(time, Step::read(kind, words)?),
    })
}

fn check_first_line(text: &[u8]) -> Result {
    let foreign = |cause| Error::new(ErrorKind::UnknownFormat, cause);
    let line = lines(text).next().ok_or_else(|| damaged("it is empty"))?;
    if line.starts_with(b"\xFF\xFE") || line.starts_with(b"\xFE\xFF") {
        return Err(foreign("it is UTF-16; save it as UTF-8"));
    }
    let line = line
        .strip_prefix(BYTE_ORDER_MARK)
        .unwrap_or(line)
        .trim_ascii_start();
    let rest = line.strip_prefix(MAGIC.as_bytes());
    let rest =
        rest.ok_or_else(|| foreign("it is not a recording, which begins with `glkit-recording`"))?;
    if rest.trim_ascii_end().contains(&b'\r') {
        return Err(damaged("its lines end in CR; save it with LF or CRLF"));
    }
    let mut words = words(rest)?;
    match words.number("the format's version", 1_u32..)? {
        VERSION => words.finish(),
        version => Err(Error::unsupported(format_args!(
            "it has version {version} of the format, and this glkit reads up to {VERSION}; use a newer glkit"
        ))),
    }
}

/// What the lines so far amount to.
struct Survey<'a> {
    header: Header,
    settings: Vec<&'a str>,
    /// Of the last step.
    time: Option<Duration>,
    has_ended: bool,
}

impl<'a> Survey<'a> {
    fn new() -> Self {
        let header = Header {
            size: PixelSize::default(),
            scale: 1.0,
            refresh_rate: RefreshRate::default(),
            render_scale: 1.0,
            seed: 0,
            frames_per_second: None,
        };
        Self {
            header,
            settings: Vec::new(),
            time: None,
            has_ended: false,
        }
    }

    /// Takes a line in, and returns its step.
    fn add(&mut self, line: &'a [u8]) -> Result<Option<Step>> {
        match read_line(line)? {
            Line::Nothing => Ok(None),
            _ if self.has_ended => Err(damaged("it comes after the `end`")),
            Line::Setting(..) if self.time.is_some() => {
                Err(damaged("it has no time, but comes after a step"))
            }
            Line::Setting(name, words) => self.set(name, words).map(|()| None),
            Line::Step(..) if self.header.size.is_empty() => {
                Err(damaged("no `size` comes before it"))
            }
            Line::Step(time, _) if Some(time) < self.time => {
                Err(damaged("its time is before the last step's"))
            }
            Line::Step(time, step) => {
                (self.time, self.has_ended) = (Some(time), step == Step::End);
                Ok(Some(step))
            }
        }
    }

    fn set(&mut self, name: &'a str, mut words: Words<'_>) -> Result {
        let header = &mut self.header;
        match name {
            _ if self.settings.contains(&name) => {
                return Err(damaged(format_args!("`{name}` is given twice")));
            }
            "size" => (header.size, header.scale) = words.size()?,
            "refresh" => header.refresh_rate = words.refresh_rate()?,
            "render-scale" => {
                header.render_scale = words.number("a scale from 0.1 to 2", RENDER_SCALES)?
            }
            "seed" => header.seed = words.number("a whole number", ..)?,
            "fps" => {
                header.frames_per_second =
                    Some(words.number("a rate from 0 to 1000", ..=MAX_FPS as u32)?)
            }
            _ => return Err(unknown("setting", name)),
        }
        self.settings.push(name);
        words.finish()
    }
}

impl Recording {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let (mut file, mut text) = (File::open(path)?.take(MAX_BYTES + 1), Vec::new());
        // A foreign file is refused before it fills the memory.
        file.by_ref().take(256).read_to_end(&mut text)?;
        check_first_line(&text)?;
        if file.get_ref().metadata()?.len() <= MAX_BYTES {
            file.read_to_end(&mut text)?;
            if text.len() as u64 <= MAX_BYTES {
                return Self::parse(text);
            }
        }
        Err(Error::new(
            ErrorKind::TooLarge,
            "a recording is at most 1 GiB",
        ))
    }

    pub(super) fn parse(text: Vec<u8>) -> Result<Self> {
        check_first_line(&text)?;
        let start = lines(&text).next().map_or(0, <[u8]>::len);
        let (mut survey, mut offset, mut last_frame) = (Survey::new(), start, None);
        for (line, number) in lines(&text[start..]).zip(2_u64..) {
            offset += line.len();
            match survey.add(line) {
                Ok(Some(step)) if step.draws() => last_frame = Some(offset),
                Ok(_) => {}
                // This is where a crash cut it.
                Err(_) if !line.ends_with(b"\n") && !survey.has_ended => break,
                Err(error) => return Err(error.during(format_args!("line {number}"))),
            }
        }
        let last_frame = last_frame.ok_or_else(|| damaged("it holds no whole frame"))?;
        Ok(Self {
            header: survey.header,
            is_cut_short: !survey.has_ended,
            body: start..if survey.has_ended { offset } else { last_frame },
            text,
        })
    }

    /// The steps from an offset on, each with its time and the offset after it.
    pub(super) fn steps(&self, mut offset: usize) -> impl Iterator<Item = (Duration, Step, usize)> {
        lines(&self.text[offset..self.body.end]).filter_map(move |line| {
            offset += line.len();
            match read_line(line) {
                Ok(Line::Step(time, step)) => Some((time, step, offset)),
                _ => None,
            }
        })
    }
}
