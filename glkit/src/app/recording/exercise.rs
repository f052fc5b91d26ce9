//! What every recording must be, for fuzzing and its seeded tests.

use std::fmt::Write;

use super::Step;
use super::reader::Recording;
use crate::Result;

/// Reads a recording, and checks that it has a frame, is in order, and means the same once written again.
pub fn exercise_recording(bytes: &[u8]) -> Result {
    let steps = |recording: &Recording| -> Vec<_> {
        let steps = recording.steps(recording.body.start);
        steps.map(|(time, step, _)| (time, step)).collect()
    };
    let first = Recording::parse(bytes.to_vec())?;
    let played = steps(&first);
    assert!(played.is_sorted_by_key(|(time, _)| time));
    assert!(played.iter().any(|(_, step)| step.draws()));
    let ends = played.last().is_some_and(|(_, step)| *step == Step::End);
    assert_eq!(ends, !first.is_cut_short);

    let again = Recording::parse(written(&first).into()).expect("what is written can be read");
    assert_eq!((again.header, steps(&again)), (first.header, played));
    Ok(())
}

fn written(recording: &Recording) -> String {
    let mut text = recording.header.to_string();
    for (time, step, _) in recording.steps(recording.body.start) {
        write!(text, "{} ", time.as_nanos())
            .and_then(|()| step.write(&mut text))
            .expect("what is read can be written");
        text.push('\n');
    }
    text
}

#[test]
fn the_stored_samples_are_written_again_as_they_are() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/play");
    for name in ["every-step", "timing"] {
        let sample = std::fs::read_to_string(format!("{folder}/{name}.glkit"))
            .unwrap()
            .replace('\r', "");
        let recording = Recording::parse(sample.clone().into()).unwrap();
        assert_eq!(written(&recording), sample);
    }
}
