//! The memory of a renderbuffer or of one level of one face of a texture.

use std::sync::Arc;

use glkit_raster::{Format as Raster, Image};

use crate::base::error::{Result, check_object_size};
use crate::base::statistics::Statistics;
use crate::images::format::InternalFormat;

/// Which of a storage's two sets of images.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Plane {
    /// Colour or depth.
    Main,
    Stencil,
}

/// What to write to in place of an image that something else still needs. With `overwrite`, the
/// caller will replace every texel. Only textures are ever shared, so there is one sample.
fn copy_of(image: &Image, overwrite: bool, statistics: &mut Statistics) -> Result<Arc<Image>> {
    let mut own = Image::new(image.format(), image.width(), image.height(), 1)?;
    if !overwrite {
        statistics.image_copies += 1;
        let mut row = vec![0; image.width() as usize * image.format().texel_bytes()];
        for y in 0..image.height() {
            image.read_row(0, y, &mut row);
            own.write_row(0, y, &row);
        }
    }
    Ok(Arc::new(own))
}

/// Like `Arc::make_mut`, but it survives a lack of memory and is counted.
pub(crate) fn make_own<'a>(
    image: &'a mut Arc<Image>,
    overwrite: bool,
    statistics: &mut Statistics,
) -> Result<&'a mut Image> {
    if Arc::strong_count(image) > 1 {
        *image = copy_of(image, overwrite, statistics)?;
    }
    Ok(Arc::make_mut(image))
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
        let stencil = format.sized.has_stencil().then_some(Raster::Stencil8);
        let planes = [format.sized.main, stencil].into_iter().flatten();
        let texel_bytes = planes.map(|plane| plane.texel_bytes() as u64).sum::<u64>();
        let texels: u64 = size.map(u64::from).iter().product();
        check_object_size(texels * texel_bytes * u64::from(samples.max(1)))?;
        let plane = |format: Option<Raster>| -> Result<Vec<_>> {
            let Some(format) = format else {
                return Ok(Vec::new());
            };
            (0..layers)
                .map(|_| Ok(Arc::new(Image::new(format, width, height, samples.max(1))?)))
                .collect()
        };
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

    pub fn layer_mut(&mut self, plane: Plane, layer: usize) -> Option<&mut Arc<Image>> {
        self.planes[plane as usize].get_mut(layer)
    }

    /// The images of each plane that a box of this size covers from layer `first` on, each with its
    /// layer in the box. All are made its own before any is lent, so a lack of memory changes none.
    pub fn images_to_write(
        &mut self,
        first: u32,
        [width, height, depth]: [u32; 3],
        statistics: &mut Statistics,
    ) -> Result<impl Iterator<Item = (u32, &mut Image)>> {
        let overwrite = self.extent() == [width, height];
        let layers = first as usize..(first + depth) as usize;
        let mut planes =
            (self.planes.each_mut()).map(|plane| plane.get_mut(layers.clone()).unwrap_or_default());
        let copies: Vec<_> = (planes.iter_mut().flat_map(|plane| plane.iter_mut()))
            .filter(|image| Arc::strong_count(image) > 1)
            .map(|image| Ok((copy_of(image, overwrite, statistics)?, image)))
            .collect::<Result<_>>()?;
        for (copy, image) in copies {
            *image = copy;
        }
        let images = planes.into_iter().flat_map(|plane| (0..).zip(plane));
        Ok(images.map(|(layer, image)| (layer, Arc::make_mut(image))))
    }
}
