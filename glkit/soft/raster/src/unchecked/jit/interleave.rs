//! Repeats each instruction for every machine vector of a group, and drops those that nothing needs.
//!
//! More vectors hide more latency, but share the same registers, so the number depends on how many
//! values the kernel keeps alive.

use super::listing::{Base, Class, Instruction, Isa, Listing, Op, Var};

/// With more values alive on average, spills cost four vectors more than they gain. Two always beat
/// one. Both hold for AVX2 too, on the fragment shaders of `benches/versus` and glmark2, on Zen 4.
const MOST_ALIVE_FOR_FOUR: usize = 5;
/// Four copies of more would not fit in a CPU's cache of decoded instructions.
const LONGEST_FOR_FOUR: usize = 1024;

pub(super) fn interleave(mut listing: Listing) -> Listing {
    drop_unused(&mut listing);
    let parts = choose_parts(&listing);
    let instructions = std::mem::take(&mut listing.instructions);
    let variables = std::mem::take(&mut listing.variables);
    let part_bytes = 4 * listing.isa.lanes() as i32;
    let mut firsts = Vec::with_capacity(variables.len());
    for variable in &variables {
        firsts.push(listing.variables.len() as u32);
        for part in 0..if variable.is_uniform { 1 } else { parts } {
            let mut copy = *variable;
            if let Some(home) = copy.home.as_mut().filter(|home| home.base == Base::Group) {
                home.offset += i32::from(part) * part_bytes;
            }
            listing.variables.push(copy);
        }
    }
    let varies = |var: Var| !variables[var.index()].is_uniform;
    let part_of =
        |var: Var, part: u8| Var(firsts[var.index()] + u32::from(part * u8::from(varies(var))));
    listing
        .instructions
        .reserve(instructions.len() * usize::from(parts));
    for instruction in instructions {
        let copies = if instruction.variables().any(varies) {
            parts
        } else {
            1
        };
        if let (Op::JumpIfNone(_), [Some(mask), ..]) = (instruction.op, instruction.sources) {
            let masks = (0..copies).map(|part| part_of(mask, part)).collect();
            let masks = unite(&mut listing, masks);
            listing.push(instruction.op, None, &masks);
            continue;
        }
        listing
            .instructions
            .extend((0..copies).map(|part| Instruction {
                op: instruction.op,
                result: instruction.result.map(|var| part_of(var, part)),
                sources: (instruction.sources).map(|source| source.map(|var| part_of(var, part))),
                part,
            }));
    }
    Listing {
        parts: parts.into(),
        ..listing
    }
}

/// Joins masks until one instruction can test them.
fn unite(listing: &mut Listing, mut masks: Vec<Var>) -> Vec<Var> {
    while masks.len() > listing.isa.choose(1, 2) {
        let both = listing.variable(Class::Mask, false);
        listing.push(
            super::operations::union(listing.isa),
            Some(both),
            &masks[..2],
        );
        masks.drain(..2);
        masks.push(both);
    }
    masks
}

fn drop_unused(listing: &mut Listing) {
    let mut uses = vec![0u32; listing.variables.len()];
    let sources = |instruction: &Instruction| instruction.sources.into_iter().flatten();
    for source in listing.instructions.iter().flat_map(sources) {
        uses[source.index()] += 1;
    }
    listing.instructions.reverse();
    listing.instructions.retain(|instruction| {
        let is_unused = instruction.result.is_some_and(|var| uses[var.index()] == 0);
        if is_unused {
            sources(instruction).for_each(|source| uses[source.index()] -= 1);
        }
        !is_unused
    });
    listing.instructions.reverse();
}

fn choose_parts(listing: &Listing) -> u8 {
    let mut changes = vec![0i32; listing.instructions.len() + 1];
    for (variable, [first, last]) in listing.variables.iter().zip(listing.lives()) {
        if first <= last
            && !variable.is_uniform
            && !variable.is_given
            && variable.class == Class::Words
        {
            changes[first as usize] += 1;
            changes[last as usize] -= 1;
        }
    }
    let alive = changes.iter().scan(0, |alive, change| {
        *alive += change;
        Some(*alive as usize)
    });
    let mean = alive.sum::<usize>() / changes.len();
    // A loop's passes do not overlap, so it needs more in flight: 32 lanes, which is four for AVX2.
    let is_loop = |instruction: &Instruction| matches!(instruction.op, Op::Head(_));
    let is_starved = listing.isa == Isa::Avx2 && listing.instructions.iter().any(is_loop);
    if (is_starved || mean <= MOST_ALIVE_FOR_FOUR) && changes.len() <= LONGEST_FOR_FOUR {
        4
    } else {
        2
    }
}
