//! Damages sound files at random. Each result must be an error, or a model that is safe to draw.

use super::*;

const ROUNDS: usize = 3000;
const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "2",
    "3",
    "5",
    "-1",
    "255",
    "5125",
    "1e38",
    "1e-44",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn change_numbers(&mut self, text: &str) -> String {
        let mut text = text.to_owned();
        for _ in 0..=self.below(3) {
            let digits: Vec<_> = text
                .match_indices(char::is_numeric)
                .map(|(at, _)| at)
                .collect();
            let at = digits[self.below(digits.len())];
            text.replace_range(at..=at, NUMBERS[self.below(NUMBERS.len())]);
        }
        text
    }

    fn change_bytes(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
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

fn check(mut mutant: impl FnMut(&mut Random) -> Vec<u8>) {
    let mut random = Random(1);
    let mut loaded = 0;
    for _ in 0..ROUNDS {
        let Ok(model) = parse(mutant(&mut random)) else {
            continue;
        };
        loaded += 1;
        assert!(model.bounds().radius().is_finite());
        for vertex in drawn(&model) {
            assert!(
                vertex.normal.is_normalized() && vertex.tex_coord.is_finite(),
                "{vertex:?}"
            );
        }
    }
    assert!(
        (1..ROUNDS).contains(&loaded),
        "{loaded} loaded, so one outcome was never tried"
    );
}

#[test]
fn obj_survives() {
    check(|random| random.change_numbers(obj::SAMPLE).into());
    check(|random| random.change_bytes(obj::SAMPLE.into()));
}

#[test]
fn gltf_survives() {
    check(|random| gltf::glb(&random.change_numbers(gltf::SAMPLE)));
    check(|random| random.change_bytes(gltf::glb(gltf::SAMPLE)));
}

#[test]
fn faces_that_cross_and_touch_themselves_survive() {
    let grid: String = (0..16)
        .map(|at| format!("v {} {} 0\n", at % 4, at / 4))
        .collect();
    check(|random| {
        let corners: String = (0..random.below(24))
            .map(|_| format!(" {}", 1 + random.below(16)))
            .collect();
        format!("{grid}f{corners}").into()
    });
}
