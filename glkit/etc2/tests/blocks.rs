//! Blocks worked out from the specification. glkit's texture tests compare random ones with Mesa.

use glkit_etc2::{Format, Texels};

fn colors(format: Format, width: usize, height: usize, blocks: &[u64]) -> Vec<[u8; 4]> {
    let data: Vec<u8> = blocks
        .iter()
        .flat_map(|block| block.to_be_bytes())
        .collect();
    match format.decode(width, height, &data) {
        Ok(Texels::Rgba8(texels)) => texels,
        other => panic!("{other:?}"),
    }
}

/// Indices 0, 1, 2 and 3 down the first column.
const COLUMN: u64 = 0x000c_000a;

#[test]
fn each_colour_mode_gives_its_palette() {
    let reds = |format, high: u64| -> Vec<u8> {
        let column = colors(format, 1, 4, &[high << 32 | COLUMN]);
        column.iter().map(|texel| texel[0]).collect()
    };
    // Individual, then flipped so that the lower half has the second colour.
    assert_eq!(reds(Format::Etc1, 0x8400_0000), [138, 144, 134, 128]);
    assert_eq!(reds(Format::Etc1, 0x8400_0001), [138, 144, 66, 60]);
    // Differential: 16 and 15.
    assert_eq!(reds(Format::Rgb8, 0x8700_0003), [134, 140, 121, 115]);
    // T: 15 and 8, at distance 3.
    assert_eq!(reds(Format::Rgb8, 0xfb00_8002), [255, 139, 136, 133]);
    // H: 8 and 4, at distance 6.
    assert_eq!(reds(Format::Rgb8, 0x4004_2002), [142, 130, 74, 62]);
    // Planar: from 255 towards the 130 that the bits of `COLUMN` put below the block.
    assert_eq!(reds(Format::Rgb8, 0x7e00_0402), [255, 224, 193, 161]);
    // Not opaque: no small step, and index 2 is transparent black.
    assert_eq!(reds(Format::Rgb8Alpha1, 0x8000_0000), [132, 140, 0, 124]);
}

#[test]
fn eac_keeps_eleven_bits() {
    let first = |format: Format, block: u64| format.decode(1, 1, &block.to_be_bytes()).unwrap();
    assert_eq!(
        first(Format::R11, 0x8000 << 48),
        Texels::Red(vec![1025.0 / 2047.0])
    );
    assert_eq!(
        first(Format::SignedR11, 0x8000 << 48),
        Texels::Red(vec![-1019.0 / 1023.0])
    );
    assert_eq!(
        first(Format::SignedR11, 0x80f0 << 48),
        Texels::Red(vec![-1.0])
    );
    let red_then_green = [0x8000u64 << 48, 0x1000 << 48].map(u64::to_be_bytes);
    assert_eq!(
        Format::Rg11.decode(1, 1, red_then_green.as_flattened()),
        Ok(Texels::RedGreen(vec![[1025.0 / 2047.0, 129.0 / 2047.0]]))
    );
    assert_eq!(
        colors(Format::Rgba8, 1, 1, &[0x8020 << 48, 0]),
        [[2, 2, 2, 122]]
    );
}

#[test]
fn blocks_overhang_the_edges() {
    let texels = colors(Format::Rgb8, 5, 5, &[0, 0, 0, 0xff << 56]);
    assert_eq!(texels[..24], [[2, 2, 2, 255]; 24]);
    assert_eq!(texels[24..], [[255, 2, 2, 255]]);
    assert!(colors(Format::Rgb8, 0, 7, &[]).is_empty());
}

#[test]
fn a_wrong_length_is_an_error() {
    let error = Format::Rg11.decode(5, 1, &[0; 16]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the compressed image takes 32 bytes, but 16 were given"
    );
    assert_eq!(Format::R11.image_bytes(usize::MAX, usize::MAX), None);
}
