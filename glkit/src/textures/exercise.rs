//! What every picture must be, for fuzzing and its seeded tests.

use super::cube;
use crate::image::{self, Meter, Picture, full_chain, level_size};
use crate::{Error, ErrorKind, PixelSize, Result, TextureOrigin};

/// Larger pictures take longer, and the same paths.
const MAX_DECODED_AREA: usize = 128 * 128;
const MAX_CONVERTED_AREA: usize = 16 * 16;

/// Decodes a small picture, and takes it through each step that a loader has before GL.
pub fn exercise_image(bytes: &[u8]) -> Result {
    let meter = Meter::UNWATCHED;
    let check = |size: PixelSize, _| {
        image::check_size(size, u32::MAX)?;
        match size.area() {
            ..=MAX_DECODED_AREA => Ok(()),
            _ => Err(Error::new(ErrorKind::TooLarge, "too slow to fuzz")),
        }
    };
    let mut picture = image::decode(bytes, &check, meter)?;
    assert_whole(&picture);
    if picture.size.area() > MAX_CONVERTED_AREA {
        return Ok(());
    }
    if cube::check_strip(picture.size, picture.target(), u32::MAX).is_ok() {
        picture = cube::split(picture, meter).expect("a strip has six faces");
    }
    picture
        .premultiply(meter)
        .and_then(|()| picture.orient(TextureOrigin::BottomLeft, meter))
        .and_then(|()| picture.complete_mipmaps(meter))
        .expect("any picture can be converted");
    assert_whole(&picture);
    assert_eq!(picture.levels(), full_chain(picture.size));
    picture.into_image().expect("any picture is an image");
    Ok(())
}

/// GL reads as many bytes as a level's size implies.
fn assert_whole(picture: &Picture) {
    assert!(picture.faces.len() == 1 || picture.faces.len() == 6);
    assert!((1..=full_chain(picture.size)).contains(&picture.levels()));
    for levels in &picture.faces {
        assert_eq!(levels.len(), picture.levels());
        for (level, data) in levels.iter().enumerate() {
            let size = level_size(picture.size, level);
            assert_eq!(data.len(), picture.format.image_bytes(size));
        }
    }
}
