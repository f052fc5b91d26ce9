//! The threads and the instruction set that passes are drawn with, and the settings that choose them.

use std::ffi::OsString;
use std::sync::Arc;

use fearless_simd::Level;

use crate::shader::{Jit, LOOP_BUDGET};
use crate::unchecked::Pool;

const MAX_THREADS: usize = 256;

/// An instruction set, as a ceiling on what a device uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SimdLevel {
    /// What every CPU of this architecture has.
    Baseline,
    /// SSE 4.2.
    Sse4,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

/// How a device is set up. By default it takes all that the machine has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The threads that draw, the caller's among them.
    pub threads: Option<usize>,
    /// The highest instruction set.
    pub simd: Option<SimdLevel>,
    /// When shaders are compiled to machine code.
    pub jit: Jit,
    /// The instructions that a batch's loops may repeat before the pass stops. `None` is 2^25, or 2^21
    /// in an unoptimised build.
    pub loop_budget: Option<u32>,
}

/// A setting that makes no sense, or threads that could not be started.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct DeviceError(String);

impl Settings {
    /// Reads `GLKIT_THREADS`, `GLKIT_SIMD` and `GLKIT_JIT`.
    pub fn from_env() -> Result<Self, DeviceError> {
        Self::from_variables(|name| std::env::var_os(name))
    }

    fn from_variables(lookup: impl Fn(&str) -> Option<OsString>) -> Result<Self, DeviceError> {
        let read = |name| {
            let value = lookup(name).filter(|value| !value.is_empty())?;
            Some(value.to_string_lossy().into_owned())
        };
        let threads = read("GLKIT_THREADS").map(|value| match value.parse() {
            Ok(count @ 1..=MAX_THREADS) => Ok(count),
            _ => Err(DeviceError(format!(
                "GLKIT_THREADS is `{value}`, but must be a whole number from 1 to {MAX_THREADS}"
            ))),
        });
        let simd = read("GLKIT_SIMD").map(|value| match value.as_str() {
            "baseline" => Ok(SimdLevel::Baseline),
            "sse4" => Ok(SimdLevel::Sse4),
            "avx2" => Ok(SimdLevel::Avx2),
            "avx512" => Ok(SimdLevel::Avx512),
            _ => Err(DeviceError(format!(
                "GLKIT_SIMD is `{value}`, but must be one of baseline, sse4, avx2 and avx512"
            ))),
        });
        let jit = read("GLKIT_JIT").map(|value| match value.as_str() {
            "0" => Ok(Jit::Never),
            "1" => Ok(Jit::WhenHot),
            "always" => Ok(Jit::Always),
            _ => Err(DeviceError(format!(
                "GLKIT_JIT is `{value}`, but must be one of 0, 1 and always"
            ))),
        });
        Ok(Self {
            jit: jit.transpose()?.unwrap_or_default(),
            threads: threads.transpose()?,
            simd: simd.transpose()?,
            loop_budget: None,
        })
    }
}

/// Threads and an instruction set. `Send` and `Sync`. The threads end when it is dropped.
#[derive(Debug)]
pub struct Device {
    pub(crate) level: Level,
    pub(crate) jit: Jit,
    pub(crate) loop_budget: u32,
    pub(crate) pool: Pool,
    level_name: &'static str,
}

impl Device {
    /// Starts a device.
    pub fn new(settings: Settings) -> Result<Arc<Self>, DeviceError> {
        let cores = || std::thread::available_parallelism().map_or(1, |n| n.get().min(MAX_THREADS));
        let threads = settings.threads.unwrap_or_else(cores);
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(DeviceError(format!(
                "{threads} threads were asked for, but a device has from 1 to {MAX_THREADS}"
            )));
        }
        let pool = Pool::new(threads).map_err(|error| {
            DeviceError(format!(
                "could not start {threads} drawing threads ({error}); ask for fewer with GLKIT_THREADS"
            ))
        })?;
        if !cfg!(optimized) {
            advise_optimizing();
        }
        let (level, level_name) = best_level(settings.simd.unwrap_or(SimdLevel::Avx512));
        Ok(Arc::new(Self {
            level,
            jit: settings.jit,
            loop_budget: settings.loop_budget.unwrap_or(LOOP_BUDGET),
            pool,
            level_name,
        }))
    }

    /// For people: the instruction set and the thread count, as in `AVX2, 8 threads`.
    pub fn description(&self) -> String {
        match self.pool.threads() {
            1 => format!("{}, 1 thread", self.level_name),
            threads => format!("{}, {threads} threads", self.level_name),
        }
    }
}

fn advise_optimizing() {
    static ADVISED: std::sync::Once = std::sync::Once::new();
    ADVISED.call_once(|| {
        eprintln!(
            "glkit: the software renderer was built without optimisation and will be very slow. \
             Build with `--release`, or add this to your Cargo.toml:\n\n\
             [profile.dev.package.glkit-raster]\nopt-level = 3\n"
        );
    });
}

/// The best instruction set that this CPU has, up to `ceiling`, and its name.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub(crate) fn best_level(ceiling: SimdLevel) -> (Level, &'static str) {
    let cpu = Level::new();
    let choices = [
        (
            SimdLevel::Avx512,
            cpu.as_avx512().map(Level::Avx512),
            "AVX-512",
        ),
        (SimdLevel::Avx2, cpu.as_avx2().map(Level::Avx2), "AVX2"),
        (
            SimdLevel::Sse4,
            cpu.as_sse4_2().map(Level::Sse4_2),
            "SSE4.2",
        ),
        (SimdLevel::Baseline, cpu.as_sse2().map(Level::Sse2), "SSE2"),
    ];
    let allowed = choices.into_iter().filter(|&(rank, ..)| rank <= ceiling);
    let mut present = allowed.filter_map(|(_, level, name)| Some((level?, name)));
    present.next().unwrap_or((cpu, "scalar"))
}

/// Other architectures have one instruction set.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub(crate) fn best_level(_ceiling: SimdLevel) -> (Level, &'static str) {
    let level = Level::new();
    let name = match level.is_fallback() {
        true => "scalar",
        false if cfg!(target_arch = "aarch64") => "NEON",
        false => "128-bit SIMD",
    };
    (level, name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(threads: &str, simd: &str, jit: &str) -> Result<Settings, String> {
        let lookup = |name: &str| match name {
            "GLKIT_THREADS" => Some(threads.into()),
            "GLKIT_SIMD" => Some(simd.into()),
            _ => Some(jit.into()),
        };
        Settings::from_variables(lookup).map_err(|error| error.to_string())
    }

    #[test]
    fn variables_are_parsed_and_empty_means_unset() {
        assert_eq!(parse("", "", ""), Ok(Settings::default()));
        let expected = Settings {
            threads: Some(256),
            simd: Some(SimdLevel::Sse4),
            jit: Jit::Never,
            loop_budget: None,
        };
        assert_eq!(parse("256", "sse4", "0"), Ok(expected));
    }

    #[test]
    fn bad_variables_name_themselves_and_what_is_allowed() {
        for value in ["0", "257", "-1", "two", " 2"] {
            let message =
                format!("GLKIT_THREADS is `{value}`, but must be a whole number from 1 to 256");
            assert_eq!(parse(value, "", ""), Err(message));
        }
        let message = "GLKIT_SIMD is `mmx`, but must be one of baseline, sse4, avx2 and avx512";
        assert_eq!(parse("", "mmx", ""), Err(message.to_owned()));
        let message = "GLKIT_JIT is `off`, but must be one of 0, 1 and always";
        assert_eq!(parse("", "", "off"), Err(message.to_owned()));
    }

    #[test]
    fn a_device_needs_a_thread() {
        let error = Device::new(Settings {
            threads: Some(0),
            ..Settings::default()
        })
        .unwrap_err();
        assert_eq!(
            error.to_string(),
            "0 threads were asked for, but a device has from 1 to 256"
        );
    }
}
