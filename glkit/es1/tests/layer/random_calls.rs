//! Seeded calls with bad arguments.

use crate::calls;
use crate::random::Random;

#[test]
fn random_calls_are_accepted_or_refused() {
    for seed in 0..12 {
        let [accepted, refused] = calls::run(&Random(seed).bytes(8000));
        assert!(
            accepted > 100 && refused > 100,
            "seed {seed}: {accepted} and {refused}"
        );
    }
}
