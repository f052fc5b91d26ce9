//! The targets of a pass, and what its threads know about them while it executes.

use std::sync::OnceLock;

use crate::format::Layout;
use crate::recording::Recording;
use crate::simd::Level;
use crate::window::{PixelBox, TILE_SIZE};
use crate::{Image, MAX_COLOR_TARGETS, PassError};

// The planes after the colour targets'.
pub(crate) const DEPTH: usize = MAX_COLOR_TARGETS;
pub(crate) const STENCIL: usize = DEPTH + 1;
pub(crate) const PLANES: usize = STENCIL + 1;

/// An image that a pass draws to.
pub struct Target<'a> {
    /// The image. Its contents are loaded only where the pass does not begin by clearing them.
    pub image: &'a mut Image,
    /// False if nobody will read the result, which then need never leave the tile.
    pub store: bool,
}

/// What a pass draws to. All have the same samples; drawing covers the area that they share.
#[derive(Default)]
pub struct Targets<'a> {
    /// By the fragment shader's output location.
    pub colors: [Option<Target<'a>>; MAX_COLOR_TARGETS],
    /// Without it, the depth test passes.
    pub depth: Option<Target<'a>>,
    /// Without it, the stencil test passes.
    pub stencil: Option<Target<'a>>,
    /// The index of a multisampled colour target, and an image of the same format and size, with one
    /// sample, that receives all of it, resolved, at the end.
    pub resolve: Option<(usize, &'a mut Image)>,
}

/// What every thread knows about the pass that is executing.
pub(crate) struct Frame<'a> {
    pub level: Level,
    pub recording: &'a Recording,
    /// What the targets share.
    pub area: PixelBox,
    pub multisampled: bool,
    /// Columns and rows.
    pub tiles: [usize; 2],
    /// The colour targets', then depth's and stencil's.
    pub layouts: [Option<&'static Layout>; PLANES],
    /// Once it is set, every thread stops.
    failure: OnceLock<PassError>,
}

impl<'a> Frame<'a> {
    /// Drops any target whose samples are unlike the first's.
    pub fn new(
        level: Level,
        recording: &'a Recording,
        planes: &mut [Option<Target<'_>>; PLANES],
    ) -> Self {
        let samples = planes
            .iter()
            .flatten()
            .next()
            .map_or(1, |target| target.image.samples());
        for plane in planes.iter_mut() {
            plane.take_if(|target| target.image.samples() != samples);
        }
        let sizes = planes
            .iter()
            .flatten()
            .map(|target| PixelBox::sized(target.image.width(), target.image.height()));
        let area = sizes.reduce(PixelBox::intersect).unwrap_or_default();
        Self {
            level,
            recording,
            area,
            multisampled: samples > 1,
            tiles: area.max.map(|size| (size as usize).div_ceil(TILE_SIZE)),
            layouts: planes
                .each_ref()
                .map(|plane| Some(plane.as_ref()?.image.format().layout())),
            failure: OnceLock::new(),
        }
    }

    pub fn check(&self) -> Result<(), PassError> {
        self.failure.get().map_or(Ok(()), |&error| Err(error))
    }

    /// Repeats `step` until it has no more to do or any thread fails.
    pub fn work(&self, mut step: impl FnMut() -> Option<Result<(), PassError>>) {
        while self.check().is_ok() {
            match step() {
                Some(Ok(())) => {}
                Some(Err(error)) => _ = self.failure.set(error),
                None => break,
            }
        }
    }
}
