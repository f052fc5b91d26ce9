//! Texture objects. Changing one leaves the context's texture bindings as they were.

use glow::HasContext;

use super::handle::Handle;
use super::pixels::UNPACK;
use super::{Shadowed, checked};
use crate::context::Current;
use crate::{GlkContext, PixelSize, Result, TextureTarget};

pub(crate) struct TextureObject {
    pub(super) handle: Handle<glow::Texture>,
    pub(super) target: TextureTarget,
}

impl TextureObject {
    /// With no levels yet. It filters linearly, without mipmaps, and clamps.
    pub(crate) fn new(gl: &Current<'_>, target: TextureTarget) -> Result<Self> {
        // SAFETY: the context is current.
        let handle = Handle::new(gl, unsafe { gl.create_texture() })?;
        let texture = Self { handle, target };
        texture.set_parameters(&[
            (glow::TEXTURE_MIN_FILTER, glow::LINEAR),
            (glow::TEXTURE_MAG_FILTER, glow::LINEAR),
            (glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE),
            (glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE),
        ])?;
        Ok(texture)
    }

    /// A 2D texture to draw to, given its internal format, its format and their type.
    pub(super) fn blank(
        gl: &Current<'_>,
        size: PixelSize,
        [internal_format, format, data_type]: [u32; 3],
    ) -> Result<Self> {
        let texture = Self::new(gl, TextureTarget::Texture2D)?;
        let (width, height) = size.signed();
        texture.edit(|gl| {
            // SAFETY: the context is current, and there is no data to read.
            UNPACK.tightly(gl, || unsafe {
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    0,
                    internal_format as i32,
                    width,
                    height,
                    0,
                    format,
                    data_type,
                    glow::PixelUnpackData::Slice(None),
                );
            });
        })?;
        Ok(texture)
    }

    /// Lets it leave the thread. The result makes it a context's again.
    pub(crate) fn depart(self) -> Result<impl FnOnce(&GlkContext) -> Result<Self> + Send> {
        let (name, target) = (self.handle.depart()?, self.target);
        Ok(move |context: &GlkContext| {
            Ok(Self {
                handle: name.arrive(context)?,
                target,
            })
        })
    }

    pub(crate) fn name(&self) -> glow::Texture {
        self.handle.name
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.handle.context
    }

    pub(crate) fn set_parameters(&self, parameters: &[(u32, u32)]) -> Result {
        self.edit(|gl| {
            for &(name, value) in parameters {
                // SAFETY: the context is current.
                unsafe { gl.tex_parameter_i32(self.target.to_gl(), name, value as i32) }
            }
        })
    }

    /// `gl` is a context that has the texture.
    #[inline]
    pub(crate) fn bind_to_unit(&self, gl: &mut Shadowed<'_>, unit: u32) {
        gl.bind_texture(unit, self.target, self.name());
    }

    /// Makes a depth texture, which is bound to `unit`, give comparisons or else its depths.
    pub(crate) fn compare_depth(&self, gl: &mut Shadowed<'_>, unit: u32, compare: bool) {
        gl.compare_depth(unit, self.name(), compare);
    }

    /// Runs `calls` with the texture bound, and reports their GL error.
    pub(super) fn edit(&self, calls: impl FnOnce(&Current<'_>)) -> Result {
        let gl = self.context().enter()?;
        let binding = match self.target {
            TextureTarget::Texture2D => glow::TEXTURE_BINDING_2D,
            TextureTarget::CubeMap => glow::TEXTURE_BINDING_CUBE_MAP,
        };
        // SAFETY: the texture's context is current.
        checked(&gl, || unsafe {
            let before = gl.get_parameter_texture(binding);
            gl.bind_texture(self.target.to_gl(), Some(self.name()));
            calls(&gl);
            gl.bind_texture(self.target.to_gl(), before);
        })
    }
}
