//! What the targets in `fuzz/` call, so that they reach the readers of files with no GL context.
//!
//! Each function returns its reader's error, and panics if the reader accepts a file but breaks a promise.
//! The tests here run the same functions on the targets' seeds, damaged at random.

pub use crate::app::exercise_recording;
pub use crate::mesh::exercise::exercise_mesh;
pub use crate::textures::exercise::exercise_image;

#[cfg(test)]
pub(crate) mod tests {
    use std::path::{Path, PathBuf};

    use super::*;
    use crate::Result;

    const ROUNDS_A_SEED: usize = 150;

    pub(crate) struct Random(pub(crate) u64);

    impl Random {
        pub(crate) fn below(&mut self, bound: usize) -> usize {
            self.0 = self
                .0
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (self.0 >> 33) as usize % bound
        }

        pub(crate) fn change_bytes(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
            let (at, from) = (self.below(bytes.len()), self.below(bytes.len()));
            match self.below(4) {
                0 => bytes[at] = self.below(256) as u8,
                1 => bytes[at] = bytes[from],
                2 => drop(bytes.drain(at.min(from)..at.max(from))),
                _ => bytes.truncate(at),
            }
            bytes
        }
    }

    fn seeds(target: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../fuzz/seeds/{target}"))
    }

    /// Every seed loads, except that one named `refused-*` once broke its reader and must be refused.
    fn damage_seeds(target: &str, exercise: impl Fn(&[u8]) -> Result) {
        let mut refused = 0;
        for entry in std::fs::read_dir(seeds(target)).unwrap() {
            let (entry, mut random) = (entry.unwrap(), Random(1));
            let (name, seed) = (entry.file_name(), std::fs::read(entry.path()).unwrap());
            let outcome = exercise(&seed);
            let is_bad = name.to_string_lossy().starts_with("refused-");
            assert_eq!(outcome.is_err(), is_bad, "{name:?}: {outcome:?}");
            refused += (0..ROUNDS_A_SEED)
                .filter(|_| exercise(&random.change_bytes(seed.clone())).is_err())
                .count();
        }
        assert!(refused > 0);
    }

    #[test]
    fn images_survive_damage() {
        damage_seeds("image", exercise_image);
    }

    #[test]
    fn meshes_survive_damage() {
        damage_seeds("mesh", |bytes| exercise_mesh(bytes, None));
    }

    #[test]
    fn recordings_survive_damage() {
        damage_seeds("recording", exercise_recording);
    }
}
