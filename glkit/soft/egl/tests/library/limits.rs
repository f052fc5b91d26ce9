//! Goes past the limits of surfaces, in a child process that has little memory and CPU time.

use std::process::Command;

use crate::child::{is_child, passes_under};
use crate::egl::*;
use crate::rig::*;

const MAX_SIDE: i32 = 8192;
/// Of address space, with the test program in it. The colour of the largest surface takes as much.
const MEMORY_BYTES: u64 = 256 << 20;
const CPU_SECONDS: u32 = 20;

/// The display must still draw after `attempt`.
fn under_caps(attempt: impl Fn(&Rig)) {
    if !is_child() {
        return passes_under(
            Command::new("prlimit")
                .arg(format!("--as={MEMORY_BYTES}"))
                .arg(format!("--cpu={CPU_SECONDS}"))
                .arg("--core=0")
                // Each thread would reserve address space of its own.
                .envs([("GLKIT_THREADS", "2"), ("MALLOC_ARENA_MAX", "1")]),
        );
    }
    let rig = Rig::new();
    attempt(&rig);
    rig.bind(rig.pbuffer(), rig.context());
    clear(GREEN);
    assert_eq!(pixel(), GREEN);
}

fn refuse_pbuffer(rig: &Rig, [width, height]: [i32; 2]) {
    let size = [(WIDTH, width), (HEIGHT, height)];
    fails!(BAD_ALLOC, eglCreatePbufferSurface(rig.display, rig.config, list!(size)) -> usize);
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn a_pbuffer_with_a_side_past_the_limit_is_refused() {
    under_caps(|rig| {
        for size in [[MAX_SIDE + 1, 1], [1, MAX_SIDE + 1], [i32::MAX; 2]] {
            refuse_pbuffer(rig, size);
        }
        rig.pbuffer_with(rig.config, &[(WIDTH, MAX_SIDE), (HEIGHT, 1)]);
    });
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn a_pbuffer_that_has_no_memory_is_refused() {
    under_caps(|rig| refuse_pbuffer(rig, [MAX_SIDE; 2]));
}

#[test]
#[ignore = "needs Linux's prlimit"]
fn the_largest_pbuffer_is_one_that_has_memory() {
    under_caps(|rig| {
        let largest = [(WIDTH, MAX_SIDE), (HEIGHT, MAX_SIDE), (LARGEST_PBUFFER, 1)];
        let surface = rig.pbuffer_with(rig.config, &largest);
        let size = rig.size(surface);
        assert!(
            size.iter().all(|side| (1024..MAX_SIDE).contains(side)),
            "{size:?}"
        );
        succeeds!(eglDestroySurface(rig.display, surface));
    });
}
