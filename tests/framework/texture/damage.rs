//! Files that are cut short, scrambled, too large, or not pictures at all.

use glkit_examples::Scratch;
use image::{Rgb32FImage, RgbaImage};

use super::*;

fn one_of_each() -> Vec<Vec<u8>> {
    let picture = RgbaImage::from_vec(9, 4, noise(2).take(144).collect()).unwrap();
    let ktx = Ktx {
        levels: vec![picture.to_vec(), vec![7; 32]],
        ..Ktx::new(9, 4, &[])
    };
    let mut files = vec![
        // The metadata holds an end marker, as a thumbnail does.
        jpeg(b"\xff\xd9"),
        encode(
            Rgb32FImage::from_fn(9, 4, |x, y| [x as f32, y as f32, 0.5].into()),
            ImageFormat::Hdr,
        ),
        ktx.v1(RGBA8),
        Ktx {
            cube: true,
            ..Ktx::new(3, 3, &picture.as_raw()[..96])
        }
        .v1([0, 0, glow::COMPRESSED_RG11_EAC]),
    ];
    files.extend([0, ZSTD, ZLIB].map(|scheme| {
        Ktx {
            scheme,
            ..ktx.clone()
        }
        .v2(VULKAN_RGBA8)
    }));
    let formats = [
        ImageFormat::Png,
        ImageFormat::Bmp,
        ImageFormat::Tga,
        ImageFormat::WebP,
    ];
    files.extend(formats.map(|format| encode(picture.clone(), format)));
    files
}

#[test]
fn a_file_cut_short_is_an_error_or_else_whole() {
    for (index, bytes) in one_of_each().iter().enumerate() {
        let whole = Image::from_bytes(bytes).unwrap();
        for length in 1..bytes.len() {
            match Image::from_bytes(&bytes[..length]) {
                Ok(image) => assert!(image == whole, "file {index}, {length} bytes"),
                // Less than a header cannot be told to be a TGA.
                Err(error) if error.kind() == ErrorKind::UnknownFormat => {
                    assert!(bytes[0] == 0 && length < 18)
                }
                Err(error) => assert!(
                    error.kind() == ErrorKind::Damaged
                        && error.to_string().ends_with("data is cut short"),
                    "file {index}, {length} bytes: {error}"
                ),
            }
        }
    }
}

#[test]
fn a_jpeg_that_ends_early_but_properly_is_not_half_grey() {
    let bytes = jpeg(b"");
    let scan = bytes
        .windows(2)
        .rposition(|marker| marker == b"\xff\xda")
        .unwrap()
        + 14;
    for length in scan..bytes.len() - 2 {
        assert_eq!(
            message(Image::from_bytes(&[&bytes[..length], b"\xff\xd9"].concat())),
            "the JPEG data is damaged: part of the picture is missing"
        );
    }
}

#[test]
fn a_jpeg_needs_each_of_its_restart_intervals() {
    // One unit, then a header that makes the picture two units wide with a restart after each.
    let one = encode(
        image::RgbImage::from_pixel(8, 8, [255, 0, 0].into()),
        ImageFormat::Jpeg,
    );
    let find = |marker| {
        one.windows(2)
            .position(|pair| pair == [0xff, marker])
            .unwrap()
    };
    let (head, rest) = one.split_at(find(0xda));
    let (scan_header, unit) = rest[..rest.len() - 2].split_at(14);
    let mut start = [head, b"\xff\xdd\0\x04\0\x01", scan_header, unit].concat();
    start[find(0xc0) + 8] = 16;

    let whole = Image::from_bytes(&[&start, &b"\xff\xd0"[..], unit, b"\xff\xd9"].concat()).unwrap();
    assert_near(whole.pixel(15, 7).unwrap(), RED);
    let half = Image::from_bytes(&[&start[..], b"\xff\xd9"].concat());
    assert_eq!(half.unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn a_jpeg_has_one_frame_and_one_scan_of_each_component() {
    let file = encode(image::RgbImage::new(8, 8), ImageFormat::Jpeg);
    let from = |marker| {
        let at = file.windows(2).position(|pair| pair == [0xff, marker]);
        [&file[..file.len() - 2], &file[at.unwrap()..]].concat()
    };
    assert!(message(Image::from_bytes(&from(0xc0))).ends_with("a second frame header"));
    assert!(message(Image::from_bytes(&from(0xda))).ends_with("more scans than components"));
}

#[test]
fn a_zstd_level_must_match_its_checksum() {
    let decode = |texel: &[u8]| {
        let stream = [
            b"\x28\xb5\x2f\xfd\x04\x58\x21\0\0",
            texel,
            b"\xcc\x92\x5d\xd2",
        ];
        Image::from_bytes(&Ktx::around_zstd(&stream.concat()))
    };
    assert_eq!(decode(b"abcd").unwrap().pixels(), [*b"abcd"]);
    assert_eq!(
        message(decode(b"abce")),
        "the KTX data is damaged: a level cannot be decompressed: its checksum is wrong"
    );
}

#[test]
fn a_webps_chunks_must_agree_with_it() {
    let animation = include_bytes!("../../../fuzz/seeds/image/animated.webp");
    let still = include_bytes!("../../../fuzz/seeds/image/lossy.webp");
    let (wrong_size, too_long) = (
        "a frame is not the size that is stated",
        "a chunk runs past the end",
    );
    for file in [&animation[..], still] {
        assert!(Image::from_bytes(&[file, b"EXIF\xff\xff\xff\xff"].concat()).is_ok());
        let chunk = file.windows(4).position(|name| name == b"VP8 ").unwrap();
        let (length, width, height) = (chunk + 6, chunk + 14, chunk + 16);
        for (at, value, cause) in [
            (height, 0, wrong_size),
            (width, 0x3f, wrong_size),
            (length, 0xff, too_long),
        ] {
            let mut damaged = file.to_vec();
            damaged[at..at + 2].fill(value);
            assert_eq!(
                message(Image::from_bytes(&damaged)),
                format!("the WebP data is damaged: {cause}")
            );
        }
    }
}

#[test]
fn scrambled_files_load_or_give_an_error_of_the_file() {
    use ErrorKind::{CubeMapLayout, Damaged, TooLarge, UnknownFormat};
    let mut random = noise(3);
    let mut next = || random.next().unwrap();
    for (index, bytes) in one_of_each().iter().enumerate() {
        for round in 0..300 {
            let mut bytes = bytes.clone();
            for _ in 0..=round % 3 {
                let at = usize::from(u16::from_le_bytes([next(), next()])) % bytes.len();
                bytes[at] = [next(), 0, 255, bytes[at] ^ 1 << (next() % 8)][round % 4];
            }
            if let Err(error) = Image::from_bytes(&bytes) {
                let expected = matches!(
                    error.kind(),
                    CubeMapLayout | Damaged | TooLarge | UnknownFormat
                );
                assert!(expected, "file {index}, round {round}: {error}");
            }
        }
    }
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let folder = Scratch::create();
    let context = software(Api::Es3);
    let path = folder.join("picture.jpg");
    let check = |kind, cause: &str| {
        let loaded = GlkTextureLoader::new().load_file(&context, &path);
        for error in [loaded.unwrap_err(), Image::open(&path).unwrap_err()] {
            assert_eq!(error.kind(), kind, "{error}");
            assert!(
                error
                    .to_string()
                    .starts_with(&format!("cannot load {}: {cause}", path.display())),
                "{error}"
            );
        }
    };
    check(ErrorKind::NotFound, "");
    for (bytes, kind, cause) in [
        (&b""[..], ErrorKind::Damaged, "the image data is empty"),
        (
            &png(200)[..60],
            ErrorKind::Damaged,
            "the PNG data is cut short",
        ),
        (
            b"BMX bikes, and other things that are not pictures",
            ErrorKind::UnknownFormat,
            "the data is in no known format",
        ),
        (
            b"GIF89a",
            ErrorKind::UnknownFormat,
            "the data looks like GIF; glkit reads PNG,",
        ),
        (
            b"#?RADIANCE\n\n-Y 90000 +X 90000\n",
            ErrorKind::TooLarge,
            "the image is 90000x90000 pixels",
        ),
        (
            b"\0\0\x02\0\0\0\0\0\0\0\0\0\xff\xff\xff\xff\x18\0",
            ErrorKind::TooLarge,
            "the image is 65535x65535",
        ),
    ] {
        std::fs::write(&path, bytes).unwrap();
        check(kind, cause);
    }
    std::fs::File::create(&path)
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    check(
        ErrorKind::TooLarge,
        "the file is larger than the limit of 1 GiB",
    );

    // The extension has no say.
    std::fs::write(&path, png(5)).unwrap();
    assert_eq!(Image::open(&path).unwrap().size(), PixelSize::new(5, 1));
}
