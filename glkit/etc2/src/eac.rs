//! EAC blocks, which hold one channel (OpenGL ES 3.0, sections C.1.3, C.1.5 and C.1.7).

use crate::block::Block;

/// The first half of each table. The second half is its bitwise complement: -3 pairs with 2.
#[rustfmt::skip]
const MODIFIERS: [[i32; 4]; 16] = [
    [-3, -6, -9, -15], [-3, -7, -10, -13], [-2, -5, -8, -13], [-2, -4, -6, -13],
    [-3, -6, -8, -12], [-3, -7,  -9, -11], [-4, -7, -8, -11], [-3, -5, -8, -11],
    [-2, -6, -8, -10], [-2, -5,  -8, -10], [-2, -4, -8, -10], [-2, -5, -7, -10],
    [-3, -4, -7, -10], [-1, -2,  -3, -10], [-4, -6, -8,  -9], [-3, -5, -7,  -9],
];

pub(crate) fn alpha(block: Block) -> [u8; 16] {
    let (base, multiplier) = (block.bits(63, 56), block.bits(55, 52));
    modifiers(block).map(|modifier| (base + modifier * multiplier).clamp(0, 255) as u8)
}

pub(crate) fn unsigned(block: Block) -> [f32; 16] {
    eleven_bits(block, block.bits(63, 56) * 8 + 4, 0, 2047)
}

pub(crate) fn signed(block: Block) -> [f32; 16] {
    let base = (block.bits(63, 56) as i8).max(-127);
    eleven_bits(block, i32::from(base) * 8, -1023, 1023)
}

fn eleven_bits(block: Block, base: i32, min: i32, max: i32) -> [f32; 16] {
    // A multiplier of 0 stands for an eighth.
    let multiplier = (block.bits(55, 52) * 8).max(1);
    modifiers(block)
        .map(|modifier| (base + modifier * multiplier).clamp(min, max) as f32 / max as f32)
}

fn modifiers(block: Block) -> [i32; 16] {
    let table = MODIFIERS[block.bits(51, 48) as usize];
    std::array::from_fn(
        |texel| match block.bits(47 - 3 * texel, 45 - 3 * texel) as usize {
            index @ 0..4 => table[index],
            index => !table[index - 4],
        },
    )
}
