//! The lists in which a draw's inputs are gathered, kept between draws for their memory.

use std::ops::Range;
use std::sync::Arc;

use glkit_raster::{Attribute, Buffer};

#[derive(Default)]
pub(crate) struct DrawInputs {
    pub attributes: Vec<Attribute>,
    pub textures: Vec<Option<(Arc<glkit_raster::Texture>, glkit_raster::Sampler)>>,
    pub blocks: Vec<(Buffer, Range<usize>)>,
}
