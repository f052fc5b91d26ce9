//! Damages sound files at random. Each result must be an error, or a model that is safe to draw.

use super::{gltf, obj};
use crate::fuzzing::exercise_mesh;
use crate::fuzzing::tests::Random;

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

fn change_numbers(random: &mut Random, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..=random.below(3) {
        let digits: Vec<_> = text
            .match_indices(char::is_numeric)
            .map(|(at, _)| at)
            .collect();
        let at = digits[random.below(digits.len())];
        text.replace_range(at..=at, NUMBERS[random.below(NUMBERS.len())]);
    }
    text
}

fn check(mut mutant: impl FnMut(&mut Random) -> Vec<u8>) {
    let mut random = Random(1);
    let loaded = (0..ROUNDS)
        .filter(|_| exercise_mesh(&mutant(&mut random), None).is_ok())
        .count();
    assert!(
        (1..ROUNDS).contains(&loaded),
        "{loaded} loaded, so one outcome was never tried"
    );
}

#[test]
fn obj_survives() {
    check(|random| change_numbers(random, obj::SAMPLE).into());
    check(|random| random.change_bytes(obj::SAMPLE.into()));
}

#[test]
fn gltf_survives() {
    check(|random| gltf::glb(&change_numbers(random, gltf::SAMPLE)));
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
