//! Rectangles of pixels, and the parts of them that images hold.

use glkit_raster::{Image, Rect};

use crate::base::error::{Result, unsigned};

/// A rectangle from a command's arguments.
#[inline]
pub(crate) fn rect(x: i32, y: i32, width: i32, height: i32) -> Result<Rect> {
    Ok(Rect {
        x,
        y,
        width: unsigned("width", width)?,
        height: unsigned("height", height)?,
    })
}

/// Whether a rectangle holds all of an image of this size.
pub(crate) fn covers(rect: Rect, [width, height]: [u32; 2]) -> bool {
    let spans = |start: i32, len: u32, size: u32| {
        start <= 0 && i64::from(start) + i64::from(len) >= size.into()
    };
    spans(rect.x, rect.width, width) && spans(rect.y, rect.height, height)
}

/// The part of a rectangle that is inside an image.
pub(crate) struct Clipped {
    /// Its corner in the image.
    pub start: [u32; 2],
    /// Its corner in the rectangle.
    pub skipped: [u32; 2],
    pub width: u32,
    pub height: u32,
}

pub(crate) fn clip(rect: Rect, image: &Image) -> Option<Clipped> {
    let axis = |origin: i32, len: u32, size: u32| {
        let origin = i64::from(origin);
        let (start, end) = (origin.max(0), (origin + i64::from(len)).min(size.into()));
        (start < end).then(|| [start, start - origin, end - start].map(|value| value as u32))
    };
    let [x, skipped_x, width] = axis(rect.x, rect.width, image.width())?;
    let [y, skipped_y, height] = axis(rect.y, rect.height, image.height())?;
    Some(Clipped {
        start: [x, y],
        skipped: [skipped_x, skipped_y],
        width,
        height,
    })
}
