//! Sounds made from numbers, and played through rodio.

use std::f32::consts::TAU;
use std::num::NonZero;

use rodio::buffer::SamplesBuffer;
use rodio::{DeviceSinkBuilder, MixerDeviceSink};

use super::random::Random;
use super::things::Sound;

const RATE: NonZero<u32> = NonZero::new(22_050).unwrap();

/// Silent if there is no audio device.
pub struct Speaker(Option<MixerDeviceSink>);

impl Default for Speaker {
    fn default() -> Self {
        let mut sink = DeviceSinkBuilder::open_default_sink().ok();
        sink.iter_mut().for_each(|sink| sink.log_on_drop(false));
        Self(sink)
    }
}

impl Speaker {
    pub fn play(&self, sounds: &[Sound]) {
        if let Some(sink) = &self.0 {
            for &sound in sounds {
                sink.mixer().add(SamplesBuffer::new(
                    NonZero::<u16>::MIN,
                    RATE,
                    samples(sound),
                ));
            }
        }
    }
}

/// A tone that slides from one pitch to another and fades, mixed with noise that does the same.
fn samples(sound: Sound) -> Vec<f32> {
    let (seconds, from_hertz, to_hertz, noisiness, volume): (f32, f32, f32, f32, f32) = match sound
    {
        Sound::Shot => (0.12, 1100.0, 300.0, 0.1, 0.12),
        Sound::Clang => (0.15, 1900.0, 1700.0, 0.2, 0.15),
        Sound::Burst => (0.4, 500.0, 60.0, 0.85, 0.3),
        Sound::Wreck => (1.2, 300.0, 30.0, 0.75, 0.5),
        Sound::Chime => (0.4, 600.0, 1600.0, 0.0, 0.2),
        Sound::Siren => (0.8, 350.0, 900.0, 0.0, 0.15),
    };
    let (count, mut random) = ((seconds * RATE.get() as f32) as u32, Random(1));
    let (mut cycles, mut noise) = (0.0_f32, 0.0);
    let sample = |index: u32| {
        let progress = index as f32 / count as f32;
        let before = (cycles * 4.0).floor();
        cycles += from_hertz * (to_hertz / from_hertz).powf(progress) / RATE.get() as f32;
        if (cycles * 4.0).floor() > before {
            noise = random.between(-1.0..1.0);
        }
        ((cycles * TAU).sin() * (1.0 - noisiness) + noise * noisiness)
            * volume
            * (1.0 - progress).powi(2)
    };
    (0..count).map(sample).collect()
}
