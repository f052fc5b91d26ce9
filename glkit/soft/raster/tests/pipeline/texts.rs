//! The quick, seeded form of the fuzz target `shader`.

use crate::any_text::{Outcome, run};
use crate::random::Random;

const SEEDS: [&[u8]; 5] = [
    include_bytes!("../seeds/blocks.glsl"),
    include_bytes!("../seeds/flow.glsl"),
    include_bytes!("../seeds/lit.glsl"),
    include_bytes!("../seeds/lookups.glsl"),
    include_bytes!("../seeds/macros.glsl"),
];

#[test]
fn the_seeds_draw_and_survive_being_spliced() {
    let mut random = Random(1);
    for (index, seed) in SEEDS.into_iter().enumerate() {
        assert_eq!(run(seed), Outcome::Drew, "seed {index}");
        for _ in 0..30 {
            let [from, to] = [(); 2].map(|()| random.below(seed.len() as u32 - 8) as usize);
            let mut input = seed.to_vec();
            input.copy_within(from..from + random.below(8) as usize, to.max(1));
            run(&input);
        }
    }
}

#[test]
fn generated_shaders_draw_the_same_on_the_executor_and_the_jit() {
    const CASES: usize = 40;
    let mut random = Random(2);
    let outcomes = (0..CASES).map(|case| {
        let choices = (0..20 + 4 * case).map(|_| random.below(256) as u8);
        run(&[case as u8].into_iter().chain(choices).collect::<Vec<_>>())
    });
    assert!(outcomes.filter(|&outcome| outcome == Outcome::Drew).count() > CASES / 2);
}
