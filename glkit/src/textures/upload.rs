//! The one step of a load that needs a context.

use crate::context::GlkContext;
use crate::error::Result;
use crate::gl::TextureObject;
use crate::image::{Meter, Picture};
use crate::objects::Texture;
use crate::texture_info::GlkTextureInfo;

/// A picture that its context takes as it is.
pub(super) struct Prepared {
    pub(super) picture: Picture,
    pub(super) driver_builds_mipmaps: bool,
    pub(super) info: GlkTextureInfo,
}

impl Prepared {
    pub(super) fn upload(self, context: &GlkContext, meter: Meter) -> Result<Texture> {
        let gl = context.enter()?;
        let object = TextureObject::from_picture(&gl, &self.picture, meter.part(0.0, 0.75))?;
        if self.driver_builds_mipmaps {
            meter.reach(3, 4)?;
            object.generate_mipmaps()?;
        }
        meter.reach(1, 1)?;
        Texture::from_parts(object, self.info)
    }
}
