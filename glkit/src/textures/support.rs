//! What a context can hold as a texture, as plain data for a thread that has no context.

use glkit_etc2::Format as Etc;

use crate::context::{GlkContext, Limits};
use crate::error::Result;
use crate::objects::require_power_of_two;
use crate::size::PixelSize;

pub(crate) struct TextureSupport {
    pub(super) limits: Limits,
    pub(super) es3: bool,
    pub(super) srgb: bool,
    any_size: bool,
    compressed: Vec<Etc>,
}

impl TextureSupport {
    pub(crate) fn of(context: &GlkContext) -> Result<Self> {
        let gl = context.enter()?;
        let formats = Etc::ES3.into_iter().chain([Etc::Etc1]);
        Ok(Self {
            compressed: formats
                .filter(|format| gl.lists_compressed_format(format.to_gl()))
                .collect(),
            ..Self::without_compression(context)
        })
    }

    /// Enough for a picture that is not compressed, and it takes no GL call.
    pub(super) fn without_compression(context: &GlkContext) -> Self {
        let features = context.features();
        Self {
            limits: context.limits().clone(),
            es3: features.es3,
            srgb: features.srgb,
            any_size: features.any_size_textures,
            compressed: Vec::new(),
        }
    }

    pub(super) fn takes(&self, format: Etc) -> bool {
        self.compressed.contains(&format)
    }

    pub(super) fn check_mipmaps(&self, size: PixelSize) -> Result {
        require_power_of_two(self.any_size, size, "mipmaps")
    }
}
