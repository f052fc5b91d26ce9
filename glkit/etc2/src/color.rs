//! The five modes of an ETC2 colour block (OpenGL ES 3.0, sections C.1.1 and C.1.9).
//!
//! The T, H and planar modes hide in the differential blocks whose second colour would overflow,
//! which ETC1 leaves undefined. So ETC1 needs no decoder of its own.

use std::array::from_fn;

use crate::block::Block;

type Rgb = [i32; 3];
type Tile = [[u8; 4]; 16];
/// The colours that a texel's two index bits choose from.
type Palette = [[u8; 4]; 4];

/// The small and the large step in brightness, for each table codeword.
const STEPS: [[i32; 2]; 8] = [
    [2, 8],
    [5, 17],
    [9, 29],
    [13, 42],
    [18, 60],
    [24, 80],
    [33, 106],
    [47, 183],
];
/// Of the T and H modes.
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];
/// The top bit of red, green and blue in the individual and differential modes.
const CHANNEL_TOPS: [usize; 3] = [63, 55, 47];
const TRANSPARENT_INDEX: usize = 2;

pub(crate) fn opaque(block: Block) -> Tile {
    if block.bit(33) == 1 {
        return differential(block, true);
    }
    let base = |skip| CHANNEL_TOPS.map(|top| widen(block.bits(top - skip, top - skip - 3), 4));
    paint(block, half_palettes(block, [base(0), base(4)], true), true)
}

/// There is no individual mode: its bit says whether the block is opaque.
pub(crate) fn punch_through(block: Block) -> Tile {
    differential(block, block.bit(33) == 1)
}

fn differential(block: Block, opaque: bool) -> Tile {
    let first = CHANNEL_TOPS.map(|top| block.bits(top, top - 4));
    let deltas = CHANNEL_TOPS.map(|top| (block.bits(top - 5, top - 7) ^ 4) - 4);
    let second: Rgb = from_fn(|channel| first[channel] + deltas[channel]);
    let palettes = match second.iter().position(|value| !(0..32).contains(value)) {
        Some(0) => [t_palette(block); 2],
        Some(1) => [h_palette(block); 2],
        Some(_) => return planar(block),
        None => {
            let bases = [first, second].map(|base| base.map(|value| widen(value, 5)));
            half_palettes(block, bases, opaque)
        }
    };
    paint(block, palettes, opaque)
}

fn half_palettes(block: Block, bases: [Rgb; 2], opaque: bool) -> [Palette; 2] {
    let codewords = [block.bits(39, 37), block.bits(36, 34)];
    from_fn(|half| {
        let [small, large] = STEPS[codewords[half] as usize];
        let small = if opaque { small } else { 0 };
        [small, large, -small, -large].map(|step| brighten(bases[half], step))
    })
}

fn t_palette(block: Block) -> Palette {
    let red = block.bits(60, 59) << 2 | block.bits(57, 56);
    let first = [red, block.bits(55, 52), block.bits(51, 48)].map(|value| widen(value, 4));
    let second = [47, 43, 39].map(|top| widen(block.bits(top, top - 3), 4));
    let distance = DISTANCES[(block.bits(35, 34) << 1 | block.bit(32)) as usize];
    [
        (first, 0),
        (second, distance),
        (second, 0),
        (second, -distance),
    ]
    .map(|(base, step)| brighten(base, step))
}

fn h_palette(block: Block) -> Palette {
    let green = block.bits(58, 56) << 1 | block.bit(52);
    let blue = block.bit(51) << 3 | block.bits(49, 47);
    let first = [block.bits(62, 59), green, blue].map(|value| widen(value, 4));
    let second = [46, 42, 38].map(|top| widen(block.bits(top, top - 3), 4));
    // The order of the two colours stands for the lowest bit.
    let index = block.bit(34) << 2 | block.bit(32) << 1 | i32::from(first >= second);
    let distance = DISTANCES[index as usize];
    [
        (first, distance),
        (first, -distance),
        (second, distance),
        (second, -distance),
    ]
    .map(|(base, step)| brighten(base, step))
}

fn planar(block: Block) -> Tile {
    let color = |red, green, blue| [widen(red, 6), widen(green, 7), widen(blue, 6)];
    let origin = color(
        block.bits(62, 57),
        block.bit(56) << 6 | block.bits(54, 49),
        block.bit(48) << 5 | block.bits(44, 43) << 3 | block.bits(41, 39),
    );
    let right = color(
        block.bits(38, 34) << 1 | block.bit(32),
        block.bits(31, 25),
        block.bits(24, 19),
    );
    let below = color(block.bits(18, 13), block.bits(12, 6), block.bits(5, 0));
    from_fn(|texel| {
        let (x, y) = (texel as i32 / 4, texel as i32 % 4);
        let mixed = from_fn(|c| {
            (x * (right[c] - origin[c]) + y * (below[c] - origin[c]) + 4 * origin[c] + 2) >> 2
        });
        brighten(mixed, 0)
    })
}

/// Each half of the block has a palette: left and right, or top and bottom if it is flipped.
fn paint(block: Block, palettes: [Palette; 2], opaque: bool) -> Tile {
    let flipped = block.bit(32) == 1;
    from_fn(|texel| {
        let half = if flipped { texel % 4 / 2 } else { texel / 8 };
        match (block.bit(16 + texel) << 1 | block.bit(texel)) as usize {
            TRANSPARENT_INDEX if !opaque => [0; 4],
            index => palettes[half][index],
        }
    })
}

/// To eight bits, by repeating the top ones.
fn widen(value: i32, bits: u32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

fn brighten(color: Rgb, step: i32) -> [u8; 4] {
    let [red, green, blue] = color.map(|value| (value + step).clamp(0, 255) as u8);
    [red, green, blue, u8::MAX]
}
