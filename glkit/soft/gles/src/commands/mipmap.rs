//! `glGenerateMipmap` (OpenGL ES 3.0 section 3.8.10.5).

use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_raster::{Device, Image};

use crate::base::enums::SHAPES;
use crate::base::error::Result;
use crate::base::gl::Enum;
use crate::images::reference::Owner;
use crate::images::storage::{Plane, Storage};
use crate::images::texture::face_count;
use crate::state::Gl;

/// The mean of two slices of a volume.
fn average(first: &Image, second: &Image) -> Result<Image> {
    let format = first.format();
    let size = format.texel_bytes();
    let mut mean = Image::new(format, first.width(), first.height(), 1)?;
    let mut row = vec![0; first.width() as usize * size];
    let mut other = row.clone();
    for y in 0..first.height() {
        first.read_row(0, y, &mut row);
        second.read_row(0, y, &mut other);
        for (bytes, other) in row.chunks_exact_mut(size).zip(other.chunks_exact(size)) {
            let [a, b] =
                [format.decode(bytes), format.decode(other)].map(|texel| texel.map(f32::from_bits));
            format.encode(
                std::array::from_fn(|channel| a[channel].midpoint(b[channel]).to_bits()),
                bytes,
            );
        }
        mean.write_row(0, y, &row);
    }
    Ok(mean)
}

fn next_level(device: &Device, shape: Shape, above: &Storage) -> Result<Storage> {
    let layers = above.layers(Plane::Main);
    let halved: Result<_> = if shape == Shape::Volume && layers.len() > 1 {
        layers
            .chunks_exact(2)
            .map(|pair| {
                Ok(Arc::new(average(
                    &device.halved(&pair[0])?,
                    &device.halved(&pair[1])?,
                )?))
            })
            .collect()
    } else {
        layers
            .iter()
            .map(|layer| Ok(Arc::new(device.halved(layer)?)))
            .collect()
    };
    Ok(Storage::from_layers(above.format, halved?))
}

/// The `count` levels below one.
fn levels_below(
    device: &Device,
    shape: Shape,
    base: &Storage,
    count: usize,
) -> Result<Vec<Storage>> {
    let mut levels = Vec::new();
    for _ in 0..count {
        levels.push(next_level(device, shape, levels.last().unwrap_or(base))?);
    }
    Ok(levels)
}

impl Gl<'_> {
    pub fn generate_mipmap(&mut self, target: Enum) -> Result {
        let shape = SHAPES.parse(self.state.version, target)?;
        let handle = self.state.units.bound(shape).clone();
        let texture = &self.shared.textures[&handle];
        let base = texture.base_storage().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "the base level is not defined, or a cube map's faces differ in size or format"
            )
        })?;
        let format = base.format.sized;
        let is_plain = !base.format.is_sized() && !format.is_srgb();
        let is_drawable = format.renderable.is_some() && (self.es3() || !format.is_srgb());
        ensure!(
            format.is_color() && (is_plain || is_drawable && !format.numbers.is_integer()),
            INVALID_OPERATION,
            "mipmaps cannot be generated for format {:#06x}; upload each level",
            base.format.given
        );
        // An image of no texels has no levels below it.
        let Some((_, levels)) = texture.base() else {
            return Ok(());
        };
        self.settle(&Owner::Texture(handle.clone()));
        let (first, last) = levels.into_inner();
        let texture = &self.shared.textures[&handle];
        let was_immutable = texture.immutable_levels.is_some();
        let bases: Vec<_> = (0..face_count(shape))
            .filter_map(|face| texture.storage(face, first))
            .cloned()
            .collect();
        let device = &self.state.recorder.device;
        let faces: Vec<_> = self.shared.unlocked(|| {
            let below = |base| levels_below(device, shape, &base, last.saturating_sub(first));
            bases.into_iter().map(below).collect::<Result<_>>()
        })?;
        let texture = &mut self.shared.textures[&handle];
        // Another context's `glTexStorage` meanwhile counts as later, and replaces every level.
        if texture.immutable_levels.is_some() != was_immutable {
            return Ok(());
        }
        for (face, storages) in faces.into_iter().enumerate() {
            for (storage, level) in storages.into_iter().zip(first + 1..) {
                *texture.storage_mut(face, level) = Some(storage);
            }
        }
        Ok(())
    }
}
