//! The memory of a renderbuffer or of one level of one face of a texture, and references to it.

use std::sync::Arc;

use glkit_raster::{Format as Raster, Image};

use crate::error::Result;
use crate::format::InternalFormat;
use crate::renderbuffer::Renderbuffer;
use crate::state::Shared;
use crate::store::Handle;
use crate::texture::Texture;

/// Which of a storage's two sets of images.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Plane {
    /// Colour or depth.
    Main,
    Stencil,
}

/// A clone shares the images.
#[derive(Clone)]
pub(crate) struct Storage {
    pub format: InternalFormat,
    /// Width, height and layers.
    pub size: [u32; 3],
    /// 0 unless multisampled.
    pub samples: u8,
    /// By [`Plane`], then by layer. A plane that the format lacks is empty.
    planes: [Vec<Arc<Image>>; 2],
}

impl Storage {
    pub fn new(format: InternalFormat, size: [u32; 3], samples: u8) -> Result<Self> {
        let [width, height, layers] = size;
        let plane = |format: Option<Raster>| -> Result<Vec<_>> {
            let Some(format) = format else {
                return Ok(Vec::new());
            };
            (0..layers)
                .map(|_| Ok(Arc::new(Image::new(format, width, height, samples.max(1))?)))
                .collect()
        };
        let stencil = format.sized.has_stencil().then_some(Raster::Stencil8);
        Ok(Self {
            format,
            size,
            samples,
            planes: [plane(format.sized.main)?, plane(stencil)?],
        })
    }

    /// Storage of a colour format, from one or more layers.
    pub fn from_layers(format: InternalFormat, layers: Vec<Arc<Image>>) -> Self {
        let size = [layers[0].width(), layers[0].height(), layers.len() as u32];
        Self {
            format,
            size,
            samples: 0,
            planes: [layers, Vec::new()],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    pub fn extent(&self) -> [u32; 2] {
        [self.size[0], self.size[1]]
    }

    pub fn layers(&self, plane: Plane) -> &[Arc<Image>] {
        &self.planes[plane as usize]
    }

    pub fn layers_mut(&mut self, plane: Plane) -> &mut [Arc<Image>] {
        &mut self.planes[plane as usize]
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Owner {
    Texture(Handle<Texture>),
    Renderbuffer(Handle<Renderbuffer>),
}

/// One layer of a storage, as a framebuffer attaches it. The storage may be absent or be replaced.
#[derive(Clone, PartialEq)]
pub(crate) struct ImageRef {
    pub owner: Owner,
    pub face: usize,
    pub level: usize,
    pub layer: usize,
}

impl ImageRef {
    pub fn renderbuffer(renderbuffer: Handle<Renderbuffer>) -> Self {
        Self {
            owner: Owner::Renderbuffer(renderbuffer),
            face: 0,
            level: 0,
            layer: 0,
        }
    }
}

impl Shared {
    pub fn storage(&self, image: &ImageRef) -> Option<&Storage> {
        match &image.owner {
            Owner::Texture(texture) => self.textures[texture].storage(image.face, image.level),
            Owner::Renderbuffer(renderbuffer) => self.renderbuffers[renderbuffer].storage.as_ref(),
        }
    }

    pub fn image(&self, image: &ImageRef, plane: Plane) -> Option<&Arc<Image>> {
        self.storage(image)?.layers(plane).get(image.layer)
    }

    pub fn image_mut(&mut self, image: &ImageRef, plane: Plane) -> Option<&mut Arc<Image>> {
        let storage = match &image.owner {
            Owner::Texture(texture) => self.textures[texture].storage_mut(image.face, image.level),
            Owner::Renderbuffer(renderbuffer) => &mut self.renderbuffers[renderbuffer].storage,
        };
        storage.as_mut()?.layers_mut(plane).get_mut(image.layer)
    }
}
