//! The quick, seeded form of the fuzz target `gl_calls`.

mod calls;

use std::collections::BTreeSet;

use glkit_gles::{entry_point_names, proc_address};

use crate::rig::{start_log, take_log};

/// There are no binary formats, so these can only be refused.
const NEVER_ACCEPTED: [&str; 3] = ["glShaderBinary", "glProgramBinary", "glGetProgramBinary"];

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    let states = std::iter::successors(Some(seed), next).skip(2);
    states.map(|state| (state >> 56) as u8).take(len).collect()
}

#[test]
fn no_sequence_of_calls_causes_an_internal_fault() {
    start_log();
    let (mut passes, mut accepted) = (0, BTreeSet::from(NEVER_ACCEPTED.map(proc_address)));
    for seed in 0..80 {
        passes += calls::run(&noise(seed, 4000), |name, error| {
            let log = take_log();
            assert!(
                log.iter().all(|(level, _)| *level != log::Level::Error),
                "seed {seed}: {log:?}"
            );
            if error == glow::NO_ERROR {
                accepted.insert(proc_address(name));
            } else {
                assert_ne!(log, [], "seed {seed}: {name} gave no reason");
            }
        });
    }
    let missed: Vec<_> = entry_point_names()
        .filter(|name| !accepted.contains(&proc_address(name)))
        .collect();
    assert!(
        missed.is_empty(),
        "never called, or always refused: {missed:?}"
    );
    assert!(passes > 800, "only {passes} passes were drawn");
}
