//! Every format as a target, against the scalar conversions.

use glkit_raster::Format::*;
use glkit_raster::*;

use crate::scene::*;

#[rustfmt::skip]
const MIXED: [Format; 18] = [
    R8, Rg8, Rgbx8, Rgba8, Srgba8, Rgb565, Rgba4, Rgb5A1, Rgb10A2,
    R16F, Rg16F, Rgbx16F, Rgba16F, R32F, Rg32F, Rgbx32F, Rgba32F, Rg11B10F,
];
#[rustfmt::skip]
const SIGNED: [Format; 12] = [
    R8I, Rg8I, Rgbx8I, Rgba8I, R16I, Rg16I, Rgbx16I, Rgba16I, R32I, Rg32I, Rgbx32I, Rgba32I,
];
#[rustfmt::skip]
const UNSIGNED: [Format; 13] = [
    R8Ui, Rg8Ui, Rgbx8Ui, Rgba8Ui, R16Ui, Rg16Ui, Rgbx16Ui, Rgba16Ui,
    R32Ui, Rg32Ui, Rgbx32Ui, Rgba32Ui, Rgb10A2Ui,
];

fn canvas(color: Format, samples: u8) -> Canvas {
    Canvas {
        color,
        samples,
        ..Canvas::new(83, 11)
    }
}

fn bits(color: [f32; 4]) -> Texel {
    color.map(f32::to_bits)
}

/// What a texel reads as once it is stored.
fn rounded(format: Format, texel: Texel) -> Texel {
    let mut bytes = [0; 16];
    format.encode(texel, &mut bytes);
    format.decode(&bytes)
}

fn texels(format: Format, bytes: &[u8]) -> Vec<Texel> {
    let texels = bytes.chunks(format.texel_bytes());
    texels.map(|bytes| format.decode(bytes)).collect()
}

/// Draws these very bits everywhere.
fn sheet_of(canvas: Canvas, texel: Texel) -> Job {
    canvas
        .sheet(0.5)
        .flat()
        .with_value(texel.map(f32::from_bits))
}

fn clear_to(texel: Texel, channels: [bool; 4], scissor: Option<Rect>) -> Clear {
    Clear {
        colors: [Some((texel, channels)), None, None, None],
        scissor,
        ..Clear::default()
    }
}

#[test]
fn every_target_takes_masked_clears_and_draws_and_keeps_them_between_passes() {
    let floats = [
        [0.1, 0.21, 0.32, 0.43],
        [0.87, -2.5, 0.6, 9.0],
        [70000.0, 0.77, 1e-6, 0.2],
    ];
    let integers = [[1, 2, 3, 0], [300, -7, 70000, 2], [-40000, 5, 99, -1]];
    let (floats, integers) = (
        floats.map(bits),
        integers.map(|texel| texel.map(|n: i32| n as u32)),
    );
    let cases = (MIXED.map(|format| (format, floats)).into_iter()).chain(
        SIGNED
            .into_iter()
            .chain(UNSIGNED)
            .map(|format| (format, integers)),
    );
    for (format, [first, second, third]) in cases {
        for samples in [1, 4] {
            let canvas = canvas(format, samples);
            let part = clear_to(second, [false, true, true, false], Some(rect(3, 1, 70, 6)));
            let whole = sheet_of(canvas, second)
                .with_state(|state| state.scissor = Some(rect(0, 8, 83, 2)));
            let masked = sheet_of(canvas, third).with_state(|state| {
                state.scissor = Some(rect(41, 0, 40, 9));
                state.color_masks[0] = [true, false, true, false];
            });
            let picture = canvas.render_passes(&[
                &[&clear_to(first, [true; 4], None), &whole],
                &[&part],
                &[&masked],
            ]);
            for ((x, y), texel) in canvas.pixels().zip(texels(format, &picture.color)) {
                let mut wanted = if (8..10).contains(&y) { second } else { first };
                if (3..73).contains(&x) && (1..7).contains(&y) {
                    (wanted[1], wanted[2]) = (second[1], second[2]);
                }
                if (41..81).contains(&x) && y < 9 {
                    (wanted[0], wanted[2]) = (third[0], third[2]);
                }
                assert_eq!(
                    texel,
                    rounded(format, wanted),
                    "{format:?} x{samples} at {x}, {y}"
                );
            }
        }
    }
}

/// The texel that results from blending one over another.
fn blended(format: Format, blend: Option<Blend>, source: Texel, stored: Texel) -> Texel {
    let [single, multi] = [1, 4].map(|samples| {
        let canvas = canvas(format, samples);
        let job = sheet_of(canvas, source).with_state(|state| state.blend = blend);
        texels(
            format,
            &canvas
                .render(&[&clear_to(stored, [true; 4], None), &job])
                .color,
        )
    });
    assert!(single.iter().chain(&multi).all(|texel| *texel == single[0]));
    single[0]
}

#[test]
fn float_targets_blend_without_clamping() {
    use BlendFactor::{ConstantColor, One, SourceAlpha, Zero};
    let (source, stored) = (bits([4.0, -1.0, 0.5, 2.0]), bits([8.0, 3.0, 16.0, -4.0]));
    let weighted = blending(SourceAlpha, ConstantColor).map(|blend| Blend {
        constant: [2.0, 4.0, 0.5, -1.0],
        ..blend
    });
    for format in [R16F, Rgbx16F, Rgba16F, Rg32F, Rgba32F, Rg11B10F] {
        for (blend, stored, wanted) in [
            (blending(One, One), stored, bits([12.0, 2.0, 16.5, -2.0])),
            (weighted, stored, bits([24.0, 10.0, 9.0, 8.0])),
            (blending(One, Zero), bits([f32::INFINITY; 4]), source),
        ] {
            let texel = blended(format, blend, source, stored);
            assert_eq!(texel, rounded(format, wanted), "{format:?}, {blend:?}");
        }
    }
}

#[test]
fn integer_targets_do_not_blend() {
    let sum = blending(BlendFactor::One, BlendFactor::One);
    for format in [Rgba8Ui, Rgba16I, Rgba32Ui] {
        assert_eq!(blended(format, sum, [1, 2, 3, 4], [9; 4]), [1, 2, 3, 4]);
    }
}

#[test]
fn every_nan_is_stored_alike() {
    for format in [Rgba16F, Rgba32F] {
        let nans = [0xffc0_0000, 0x7f80_0001, u32::MAX, 0x7fc0_0000];
        assert_eq!(blended(format, None, nans, [0; 4]), [0x7fc0_0000; 4]);
    }
}

#[test]
fn bytes_blend_by_the_source_s_alpha_to_within_a_fiftieth_of_a_step() {
    use BlendFactor::{One, OneMinusSourceAlpha, SourceAlpha, Zero};
    let (mut random, canvas) = (Random(3), Canvas::new(8, 2));
    for choice in 0..256 {
        let source = [(); 4].map(|()| random.between(-0.1, 1.1));
        let stored = [(); 4].map(|()| random.below(256) as f32 / 255.0);
        let unit = source.map(|channel| f64::from(channel.clamp(0.0, 1.0)));
        let factors = [
            (Zero, 0.0),
            (One, 1.0),
            (SourceAlpha, unit[3]),
            (OneMinusSourceAlpha, 1.0 - unit[3]),
        ];
        let [a, b, c, d] = [0, 2, 4, 6].map(|shift| factors[choice >> shift & 3]);
        let blend = blending(a.0, b.0).zip(blending(c.0, d.0));
        let blend = blend.map(|(blend, Blend { alpha, .. })| Blend { alpha, ..blend });
        let wanted = std::array::from_fn(|index| {
            let (own, other) = if index < 3 { (a.1, b.1) } else { (c.1, d.1) };
            unit[index] * own + f64::from(stored[index]) * other
        });
        let job = sheet_of(canvas, bits(source)).with_state(|state| state.blend = blend);
        let picture = canvas.render(&[&clear_color(stored), &job]);
        assert_near(picture.uniform(), wanted, 0.02, blend);
    }
}

#[test]
fn floats_resolve_to_their_mean_and_integers_to_one_sample() {
    let (low, high) = (bits([2.0, 0.0, 8.0, -4.0]), bits([6.0, 100.0, 8.0, 4.0]));
    let mean = bits([3.0, 25.0, 8.0, -2.0]);
    for (format, low, high, wanted) in [
        (Rgba16F, low, high, mean),
        (Rgba32F, low, high, mean),
        (Rg11B10F, low, high, mean),
        (Rgba16Ui, [1; 4], [9; 4], [9; 4]),
    ] {
        let canvas = canvas(format, 4);
        let job = sheet_of(canvas, high).with_state(|state| state.sample_mask = 1);
        let picture = canvas.render(&[&clear_to(low, [true; 4], None), &job]);
        let wanted = vec![rounded(format, wanted); 83 * 11];
        assert!(texels(format, &picture.color) == wanted, "{format:?}");
    }
}

/// An image of random colours, and what its texels read as.
fn noise(format: Format, width: u32, height: u32) -> (Image, Vec<Texel>) {
    let image = random_colors(
        &mut Random(width.into()),
        format,
        [width, height],
        [0.5, 1.0],
    );
    let texels = texels(format, &bytes_of(&image));
    (image, texels)
}

#[test]
fn every_filterable_format_is_halved_to_the_mean_of_four() {
    for format in MIXED.into_iter().chain([Rg8Snorm, Rgba8Snorm, Rgb9E5]) {
        let (image, from) = noise(format, 302, 4);
        let halved = DEVICES
            .each_ref()
            .map(|device| bytes_of(&device.halved(&image).unwrap()));
        assert!(halved.iter().all(|bytes| *bytes == halved[0]), "{format:?}");
        for (index, texel) in texels(format, &halved[0]).into_iter().enumerate() {
            let first = index / 151 * 604 + index % 151 * 2;
            let square = [0, 1, 302, 303].map(|offset| from[first + offset].map(f32::from_bits));
            // A mean that lies between two stored values may go either way.
            let [low, high] = [0.2499, 0.2501].map(|share| {
                let sum = |channel| {
                    square
                        .iter()
                        .map(|texel: &[f32; 4]| texel[channel])
                        .sum::<f32>()
                };
                rounded(
                    format,
                    bits([0, 1, 2, 3].map(|channel| sum(channel) * share)),
                )
            });
            let within =
                (0..4).all(|channel| (low[channel]..=high[channel]).contains(&texel[channel]));
            assert!(within, "{format:?} at {index}");
        }
    }
}

#[test]
fn blits_convert_and_mirror_texels_of_every_size() {
    for (source, target) in [
        (Rgba32F, Rgba16F),
        (Rgba16F, Rgba16F),
        (Rgba16F, Rg11B10F),
        (Rg16F, Rgba32F),
        (R16F, R8),
        (Depth32F, Depth24),
        (Rgba32Ui, Rg8Ui),
        (Rgba16I, Rgba32I),
    ] {
        let (from, wanted) = noise(source, 300, 1);
        for (destination, mirrored) in [([0, 0, 300, 1], false), ([300, 0, 0, 1], true)] {
            let mut wanted: Vec<_> = wanted.iter().map(|&texel| rounded(target, texel)).collect();
            if mirrored {
                wanted.reverse();
            }
            for device in &*DEVICES {
                let mut to = Image::new(target, 300, 1, 1).unwrap();
                let blit = Blit {
                    destination,
                    ..Blit::whole(&from)
                };
                device.blit(&from, &mut to, &blit);
                assert!(
                    texels(target, &bytes_of(&to)) == wanted,
                    "{source:?} to {target:?}"
                );
            }
        }
    }
}

#[test]
fn a_blend_that_keeps_only_the_source_is_the_same_as_none() {
    use BlendFactor::{One, OneMinusSourceAlpha, SourceAlpha, Zero};
    let canvas = Canvas::new(200, 200);
    let corners = [
        [0.013, 0.9, 0.41],
        [0.97, 0.11, 0.6],
        [0.33, 0.52, 0.02],
        [0.7, 0.04, 0.88],
    ];
    let job = canvas
        .sheet(0.5)
        .with_values(&corners.map(|[r, g, b]| [r, g, b, 2.0]));
    let [plain, replaced, opaque] = [
        None,
        blending(One, Zero),
        blending(SourceAlpha, OneMinusSourceAlpha),
    ]
    .map(|blend| {
        canvas
            .render(&[&job.clone().with_state(|state| state.blend = blend)])
            .color
    });
    assert!(plain == replaced);
    // Only a value exactly between two bytes may go the other way.
    let differing = plain.iter().zip(&opaque).filter(|(a, b)| a != b).count();
    assert!(differing < 10, "{differing} bytes differ");
}

#[test]
fn a_target_without_alpha_blends_as_if_it_were_opaque() {
    let blend = blending(
        BlendFactor::DestinationAlpha,
        BlendFactor::OneMinusDestinationAlpha,
    );
    let source = bits([0.2, 0.4, 0.6, 0.0]);
    for format in [R8, Rgbx8, Rgb565, Rgbx16F] {
        assert_eq!(
            blended(format, blend, source, [0; 4]),
            rounded(format, source)
        );
    }
}
