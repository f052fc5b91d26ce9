//! Formats, mipmaps, blits and presenting.

mod fills;
mod formats;

use glkit_raster::*;

use crate::scene::*;

#[test]
fn packed_formats_have_the_bit_layouts_of_their_gl_types() {
    let color = [1.0, 0.0, 0.2, 1.0].map(f32::to_bits);
    #[rustfmt::skip]
    let cases = [
        (Format::Rgb565, 0xf806), (Format::Rgba4, 0xf03f), (Format::Rgb5A1, 0xf80d), (Format::Rgb10A2, 0xccd0_03ff),
        (Format::Rgba8, 0xff33_00ff), (Format::Srgbx8, 0xff7c_00ff), (Format::Rg8, 0x00ff), (Format::Depth24, 0x00ff_ffff),
    ];
    for (format, word) in cases {
        let mut bytes = [0; 4];
        format.encode(color, &mut bytes);
        assert_eq!(u32::from_le_bytes(bytes), word, "{format:?}");
    }
}

#[test]
fn decoding_then_encoding_gives_the_same_texel() {
    use Format::*;
    let mut random = Random(6);
    for format in [
        R8, Rg8, Rgba8, Srgba8, Rgb565, Rgba4, Rgb5A1, Rgb10A2, Depth16, Depth24, Stencil8,
    ] {
        for _ in 0..2000 {
            let mut texel: Vec<_> = (0..format.texel_bytes())
                .map(|_| random.below(256) as u8)
                .collect();
            if format == Depth24 {
                texel[3] = 0;
            }
            let mut again = vec![0; texel.len()];
            format.encode(format.decode(&texel), &mut again);
            assert_eq!(again, texel, "{format:?}");
        }
    }
}

#[test]
fn new_images_are_zero_apart_from_padding_and_may_be_empty() {
    assert_eq!(
        bytes_of(&Image::new(Format::Rgbx8, 1, 1, 1).unwrap()),
        [0, 0, 0, 255]
    );
    let empty = DEVICES[0]
        .halved(&Image::new(Format::Rgba8, 0, 5, 1).unwrap())
        .unwrap();
    assert_eq!((empty.width(), empty.height()), (0, 2));
    assert_eq!(
        Image::new(Format::R8, MAX_IMAGE_SIZE + 1, 1, 1).err(),
        Some(OutOfMemory)
    );
}

#[test]
fn halving_averages_in_linear_light() {
    let halved = |format, width, bytes: &[u8]| {
        bytes_of(&DEVICES[0].halved(&image_of(format, width, bytes)).unwrap())
    };
    assert_eq!(
        halved(Format::R8, 4, &[0, 10, 20, 20, 100, 200, 20, 20]),
        [78, 20]
    );
    assert_eq!(halved(Format::R8, 1, &[0, 10, 20, 40]), [5, 30]);
    assert_eq!(halved(Format::R8, 5, &[0, 40, 80, 120, 160]), [30, 130]);
    let black_and_white = [0, 0, 0, 0, 255, 255, 255, 255];
    assert_eq!(halved(Format::Rgba8, 2, &black_and_white), [128; 4]);
    assert_eq!(
        halved(Format::Srgba8, 2, &black_and_white),
        [188, 188, 188, 128]
    );
}

/// Blits the rows (10, 20) and (30, 40) into a 4x2 image of ones.
fn blit(source: [i32; 4], destination: [i32; 4], filter: Filter, scissor: Option<Rect>) -> Vec<u8> {
    let mut to = image_of(Format::R8, 4, &[1; 8]);
    DEVICES[0].blit(
        &image_of(Format::R8, 2, &[10, 20, 30, 40]),
        &mut to,
        &Blit {
            source,
            destination,
            filter,
            scissor,
        },
    );
    bytes_of(&to)
}

#[test]
fn blits_scale_flip_and_filter() {
    let whole = [0, 0, 2, 2];
    assert_eq!(
        blit(whole, [1, 0, 3, 2], Filter::Linear, None),
        [1, 10, 20, 1, 1, 30, 40, 1]
    );
    assert_eq!(
        blit(whole, [4, 2, 0, 0], Filter::Nearest, None),
        [40, 40, 30, 30, 20, 20, 10, 10]
    );
    assert_eq!(
        blit([0, 2, 2, 0], [0, 0, 3, 1], Filter::Linear, None),
        [20, 25, 30, 1, 1, 1, 1, 1]
    );
    assert_eq!(
        blit(whole, [0, 0, 4, 2], Filter::Nearest, Some(rect(1, 1, 2, 9))),
        [1, 1, 1, 1, 1, 30, 40, 1]
    );
}

#[test]
fn blits_leave_alone_what_lies_outside_either_image() {
    assert_eq!(
        blit([-1, 1, 3, 3], [0, 0, 4, 2], Filter::Nearest, None),
        [1, 30, 40, 1, 1, 1, 1, 1]
    );
    assert_eq!(
        blit([0, 0, 0, 2], [0, 0, 4, 2], Filter::Nearest, None),
        [1; 8]
    );
    let everything = [i32::MIN, i32::MIN, i32::MAX, i32::MAX];
    assert_eq!(
        blit(everything, everything, Filter::Linear, None),
        [10, 20, 1, 1, 30, 40, 1, 1]
    );
    assert_eq!(
        blit([0, 0, 2, 2], everything, Filter::Nearest, None),
        [40; 8]
    );
}

#[test]
fn blits_convert_between_formats() {
    let mut to = Image::new(Format::Rgba8, 1, 1, 1).unwrap();
    let from = image_of(Format::Srgbx8, 1, &[188, 0, 255, 0]);
    DEVICES[0].blit(&from, &mut to, &Blit::whole(&from));
    assert_eq!(bytes_of(&to), [128, 0, 255, 255]);
}

#[test]
fn presenting_puts_the_top_row_first() {
    let mut random = Random(7);
    let bytes: Vec<_> = (0..4 * 401 * 333)
        .map(|_| random.below(256) as u8)
        .collect();
    let rows = bytes.chunks(4 * 401).rev();
    let expected: Vec<_> = rows
        .flat_map(|row| row.chunks(4))
        .map(|texel| u32::from_be_bytes([0, texel[0], texel[1], texel[2]]))
        .collect();
    for device in &*DEVICES {
        let mut pixels = vec![1; expected.len()];
        device.present(&image_of(Format::Srgba8, 401, &bytes), &mut pixels);
        assert!(pixels == expected);
    }
    let mut pixels = [0; 2];
    DEVICES[0].present(
        &image_of(Format::Rgb565, 1, &[0x00, 0xf8, 0x1f, 0x00]),
        &mut pixels,
    );
    assert_eq!(pixels, [0x0000_00ff, 0x00ff_0000]);
}

#[test]
fn presenting_resolves_samples_and_clamps_floats() {
    let canvas = Canvas::new(301, 2).multisampled();
    for (format, shown) in [(Format::Rgba8, 0x0080_4000), (Format::Rgba16F, 0x00ff_4000)] {
        let (mut image, mut pass) = (canvas.image(format), Pass::new(DEVICES[0].clone()));
        let job = canvas.sheet(0.5).with_value([3.0, 0.5, -1.0, 1.0]);
        job.with_state(|state| (state.sample_mask, state.scissor) = (6, Some(rect(1, 1, 300, 1))))
            .record(&mut pass);
        pass.execute(color_only(&mut image)).unwrap();
        for device in &*DEVICES {
            let mut pixels = vec![1; 602];
            device.present(&image, &mut pixels);
            assert_eq!(pixels, [vec![0], vec![shown; 300], vec![0; 301]].concat());
        }
    }
}
