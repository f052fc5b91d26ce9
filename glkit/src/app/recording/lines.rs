//! The words of a recording's lines, both ways. One table of events serves the writer and the reader.

use std::fmt::{self, Display, Write};
use std::ops::RangeBounds;
use std::path::PathBuf;
use std::str::{FromStr, SplitAsciiWhitespace};
use std::time::Duration;

use glkit_math::{Vec2, vec2};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};

use super::{Header, MAGIC, Step, VERSION};
use crate::display_link::{FrameTiming, TimingSource};
use crate::{
    Error, ErrorKind, Event, GamepadAxis, GamepadButton, Key, Modifiers, MouseButton, PixelSize,
    RefreshRate, Result, Touch,
};

const MAX_SIDE_PIXELS: u32 = 65_536;
/// 365 days.
const MAX_NANOSECONDS: u64 = 365 * 24 * 3600 * 1_000_000_000;
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');

pub(super) fn damaged(message: impl Display) -> Error {
    Error::new(ErrorKind::Damaged, message)
}

/// Enough of a word to find it by.
fn quoted(word: &str) -> String {
    let start: String = word.chars().take(40).collect();
    format!("`{}`", start.escape_debug())
}

pub(super) fn unknown(what: &str, word: &str) -> Error {
    Error::unsupported(format_args!(
        "{} is no {what} that this glkit knows; a newer one may have recorded it",
        quoted(word)
    ))
}

/// What is left of a line.
pub(super) struct Words<'a>(pub(super) SplitAsciiWhitespace<'a>);

impl<'a> Words<'a> {
    pub(super) fn word(&mut self, what: &str) -> Result<&'a str> {
        self.0
            .next()
            .ok_or_else(|| damaged(format_args!("the line ends where {what} should be")))
    }

    fn parsed<T>(&mut self, what: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let word = self.word(what)?;
        parse(word).ok_or_else(|| damaged(format_args!("{} is not {what}", quoted(word))))
    }

    pub(super) fn number<T: FromStr + PartialOrd>(
        &mut self,
        what: &str,
        range: impl RangeBounds<T>,
    ) -> Result<T> {
        self.parsed(what, |word| {
            word.parse().ok().filter(|number| range.contains(number))
        })
    }

    pub(super) fn size(&mut self) -> Result<(PixelSize, f32)> {
        let mut side = || self.number("a side of 1 to 65536 pixels", 1..=MAX_SIDE_PIXELS);
        let size = PixelSize::new(side()?, side()?);
        Ok((
            size,
            self.number("a scale above 0", f32::MIN_POSITIVE..=f32::MAX)?,
        ))
    }

    pub(super) fn time(&mut self) -> Result<Duration> {
        self.number("a time in nanoseconds, within a year", ..=MAX_NANOSECONDS)
            .map(Duration::from_nanos)
    }

    pub(super) fn refresh_rate(&mut self) -> Result<RefreshRate> {
        self.number("a rate in millihertz", 1..)
            .map(RefreshRate::from_millihertz)
    }

    pub(super) fn finish(mut self) -> Result {
        self.0.next().map_or(Ok(()), |word| {
            Err(damaged(format_args!("{} is a word too many", quoted(word))))
        })
    }
}

/// A value in a line. Each of its words is written after a space.
trait Field: Sized {
    fn write(&self, out: &mut dyn Write) -> fmt::Result;
    fn read(words: &mut Words<'_>) -> Result<Self>;
}

macro_rules! numbers {
    ($($kind:ty: $what:literal),*) => {$(
        impl Field for $kind {
            /// A float gets the shortest digits that read back to the same bits.
            fn write(&self, out: &mut dyn Write) -> fmt::Result {
                write!(out, " {self}")
            }

            fn read(words: &mut Words<'_>) -> Result<Self> {
                words.number($what, Self::MIN..=Self::MAX)
            }
        }
    )*};
}

numbers!(u8: "a whole number from 0 to 255", u32: "a whole number under 2^32", u64: "a whole number", f32: "a finite number");

macro_rules! names {
    ($kind:ty, $what:literal: $($name:ident)*) => {
        impl Field for $kind {
            fn write(&self, out: &mut dyn Write) -> fmt::Result {
                out.write_str(match self {
                    $(Self::$name => concat!(" ", stringify!($name))),*
                })
            }

            fn read(words: &mut Words<'_>) -> Result<Self> {
                match words.word(concat!("a ", $what))? {
                    $(stringify!($name) => Ok(Self::$name),)*
                    word => Err(unknown($what, word)),
                }
            }
        }
    };
}

names!(TimingSource, "source of timing": Timer Fixed Variable);
names!(MouseButton, "mouse button": Left Right Middle Back Forward);
names!(GamepadAxis, "gamepad axis": LeftX LeftY RightX RightY LeftTrigger RightTrigger);
names! {
    GamepadButton, "gamepad button":
    South East West North Up Down Left Right LeftBumper RightBumper LeftTrigger RightTrigger
    LeftStick RightStick Select Start Mode
}

impl Field for Key {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, " {}", self.name())
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        let word = words.word("a key")?;
        Self::from_name(word).ok_or_else(|| unknown("key", word))
    }
}

impl Field for Vec2 {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        self.x.write(out).and(self.y.write(out))
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        Ok(vec2(Field::read(words)?, Field::read(words)?))
    }
}

impl Field for Touch {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        self.id.write(out).and(self.position.write(out))
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        Ok(Self::new(Field::read(words)?, Field::read(words)?))
    }
}

impl Field for Duration {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, " {}", self.as_nanos())
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        words.time()
    }
}

impl Field for FrameTiming {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        self.source.write(out)?;
        self.refresh_rate.millihertz().write(out)?;
        [self.timestamp, self.target_timestamp, self.elapsed]
            .iter()
            .try_for_each(|time| time.write(out))?;
        self.missed_frames.write(out)
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        Ok(Self {
            source: Field::read(words)?,
            refresh_rate: words.refresh_rate()?,
            timestamp: Field::read(words)?,
            target_timestamp: Field::read(words)?,
            elapsed: Field::read(words)?,
            missed_frames: Field::read(words)?,
        })
    }
}

impl Field for char {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write!(out, " U+{:04X}", u32::from(*self))
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        words.parsed("a character such as U+0041", |word| {
            Self::from_u32(u32::from_str_radix(word.strip_prefix("U+")?, 16).ok()?)
        })
    }
}

fn named(modifiers: &mut Modifiers) -> [(&'static str, &mut bool); 4] {
    let Modifiers {
        shift,
        control,
        alt,
        logo,
    } = modifiers;
    [
        ("shift", shift),
        ("control", control),
        ("alt", alt),
        ("logo", logo),
    ]
}

impl Field for Modifiers {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        let mut modifiers = *self;
        let mut held = named(&mut modifiers)
            .into_iter()
            .filter(|(_, is_held)| **is_held);
        held.try_for_each(|(name, _)| write!(out, " {name}"))
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        let mut modifiers = Self::default();
        for word in &mut words.0 {
            let known = named(&mut modifiers)
                .into_iter()
                .find(|(name, _)| *name == word);
            *known.ok_or_else(|| unknown("modifier", word))?.1 = true;
        }
        Ok(modifiers)
    }
}

/// No bytes are no word, so this comes last in a line.
fn write_bytes(bytes: &[u8], out: &mut dyn Write) -> fmt::Result {
    if bytes.is_empty() {
        Ok(())
    } else {
        write!(out, " {}", percent_encode(bytes, ESCAPED))
    }
}

fn read_bytes(words: &mut Words<'_>) -> Vec<u8> {
    percent_decode_str(words.0.next().unwrap_or_default()).collect()
}

impl Field for String {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write_bytes(self.as_bytes(), out)
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        Self::from_utf8(read_bytes(words)).map_err(|_| damaged("the escaped text is not UTF-8"))
    }
}

#[cfg(unix)]
impl Field for PathBuf {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write_bytes(
            std::os::unix::ffi::OsStrExt::as_bytes(self.as_os_str()),
            out,
        )
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        let path: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(read_bytes(words));
        Ok(path.into())
    }
}

#[cfg(not(unix))]
impl Field for PathBuf {
    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        write_bytes(self.to_string_lossy().as_bytes(), out)
    }

    fn read(words: &mut Words<'_>) -> Result<Self> {
        Ok(String::from_utf8_lossy(&read_bytes(words))
            .into_owned()
            .into())
    }
}

macro_rules! events {
    ($($word:literal = $variant:ident $(($($field:ident),*))?,)*) => {
        fn write_event(event: &Event, out: &mut dyn Write) -> fmt::Result {
            match event {
                $(Event::$variant $(($($field),*))? => {
                    out.write_str($word)?;
                    $($($field.write(out)?;)*)?
                    Ok(())
                })*
                // A scene makes these itself, and does so again in a replay.
                Event::Resized(_) | Event::ScaleChanged(_) | Event::ContextRestored => Err(fmt::Error),
            }
        }

        fn read_event(kind: &str, words: &mut Words<'_>) -> Result<Event> {
            match kind {
                $($word => {
                    $($(let $field = Field::read(words)?;)*)?
                    Ok(Event::$variant $(($($field),*))?)
                })*
                _ => Err(unknown("kind of step", kind)),
            }
        }
    };
}

events! {
    "key-down" = KeyDown(key),
    "key-repeat" = KeyRepeat(key),
    "key-up" = KeyUp(key),
    "modifiers" = ModifiersChanged(modifiers),
    "text" = Text(character),
    "shortcut" = Shortcut(character),
    "composing" = Composing(text),
    "mouse-moved" = MouseMoved(position),
    "mouse-motion" = MouseMotion(motion),
    "mouse-left" = MouseLeft,
    "mouse-down" = MouseDown(button),
    "mouse-up" = MouseUp(button),
    "scroll" = Scroll(notches),
    "touch-down" = TouchDown(touch),
    "touch-moved" = TouchMoved(touch),
    "touch-up" = TouchUp(touch),
    "touch-cancelled" = TouchCancelled(touch),
    "gamepad-connected" = GamepadConnected(number),
    "gamepad-disconnected" = GamepadDisconnected(number),
    "gamepad-down" = GamepadDown(number, button),
    "gamepad-up" = GamepadUp(number, button),
    "gamepad-moved" = GamepadMoved(number, axis, value),
    "file-dropped" = FileDropped(path),
    "focus-gained" = FocusGained,
    "focus-lost" = FocusLost,
    "close-requested" = CloseRequested,
}

impl Step {
    /// Writes what follows the time.
    pub(super) fn write(&self, out: &mut dyn Write) -> fmt::Result {
        match self {
            Self::Timing(timing) => out.write_str("timing").and(timing.write(out)),
            Self::Frame => out.write_str("frame"),
            Self::Repaint => out.write_str("repaint"),
            Self::Event(event) => write_event(event, out),
            Self::Resize(size, scale) => write!(out, "size {} {} {scale}", size.width, size.height),
            Self::Visible(true) => out.write_str("shown"),
            Self::Visible(false) => out.write_str("hidden"),
            Self::Refresh(rate) => write!(out, "refresh {}", rate.millihertz()),
            Self::End => out.write_str("end"),
        }
    }

    pub(super) fn read(kind: &str, mut words: Words<'_>) -> Result<Self> {
        let step = match kind {
            "timing" => Self::Timing(Field::read(&mut words)?),
            "frame" => Self::Frame,
            "repaint" => Self::Repaint,
            "size" => words
                .size()
                .map(|(size, scale)| Self::Resize(size, scale))?,
            "shown" => Self::Visible(true),
            "hidden" => Self::Visible(false),
            "refresh" => Self::Refresh(words.refresh_rate()?),
            "end" => Self::End,
            _ => Self::Event(read_event(kind, &mut words)?),
        };
        words.finish().map(|()| step)
    }
}

impl Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} {VERSION}")?;
        writeln!(
            f,
            "size {} {} {}",
            self.size.width, self.size.height, self.scale
        )?;
        writeln!(f, "refresh {}", self.refresh_rate.millihertz())?;
        writeln!(f, "render-scale {}\nseed {}", self.render_scale, self.seed)?;
        self.frames_per_second
            .map_or(Ok(()), |rate| writeln!(f, "fps {rate}"))
    }
}
