//! Texture objects: their parameters, their completeness and the units that they are bound to.
//!
//! A texture caches the snapshots that draws take of it. A snapshot shares the images, so it is
//! dropped before any of them is handed out for writing; otherwise every write would copy.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_raster::Swizzle;

use crate::Version;
use crate::base::enums::{SHAPES, SWIZZLES};
use crate::base::error::{Result, bad_enum, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::{self, TEXTURE_UNITS};
use crate::base::store::{Handle, Store};
use crate::base::value::Value;
use crate::images::format::InternalFormat;
use crate::images::sampler::{Sampler, as_enum};
use crate::images::storage::{Plane, Storage};

/// A target as a command's `2D` or `3D` form was given it.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    D2(Enum),
    D3(Enum),
}

impl Target {
    /// The shape and the face of a single image.
    pub fn image(self) -> Result<(Shape, usize)> {
        match self {
            Self::D2(gl::TEXTURE_2D) => Ok((Shape::Flat, 0)),
            Self::D2(face @ gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z) => {
                Ok((
                    Shape::Cube,
                    (face - gl::TEXTURE_CUBE_MAP_POSITIVE_X) as usize,
                ))
            }
            Self::D3(gl::TEXTURE_2D_ARRAY) => Ok((Shape::Array, 0)),
            Self::D3(gl::TEXTURE_3D) => Ok((Shape::Volume, 0)),
            Self::D2(other) => Err(bad_enum("GL_TEXTURE_2D or a cube map's face", other)),
            Self::D3(other) => Err(bad_enum("GL_TEXTURE_3D or GL_TEXTURE_2D_ARRAY", other)),
        }
    }

    /// The shape of a whole texture.
    pub fn whole(self) -> Result<Shape> {
        match self {
            Self::D2(gl::TEXTURE_2D) => Ok(Shape::Flat),
            Self::D2(gl::TEXTURE_CUBE_MAP) => Ok(Shape::Cube),
            Self::D2(other) => Err(bad_enum("GL_TEXTURE_2D or GL_TEXTURE_CUBE_MAP", other)),
            Self::D3(_) => Ok(self.image()?.0),
        }
    }
}

/// A complete texture as a draw sees it.
pub(crate) struct Snapshot {
    pub texture: Arc<glkit_raster::Texture>,
    pub format: InternalFormat,
}

pub(crate) struct Texture {
    pub shape: Shape,
    /// By level, then by face. It grows as levels are defined.
    storages: Vec<Option<Storage>>,
    pub sampler: Sampler,
    swizzle: [Swizzle; 4],
    base_level: usize,
    max_level: usize,
    /// The levels that `glTexStorage*` fixed.
    pub immutable_levels: Option<usize>,
    /// Without and with mipmaps, once worked out. The inner `None` is an incomplete texture.
    snapshots: [Option<Option<Snapshot>>; 2],
}

pub(crate) fn face_count(shape: Shape) -> usize {
    if shape == Shape::Cube { 6 } else { 1 }
}

/// The greatest width and height of level 0.
pub(crate) fn max_side(shape: Shape) -> u32 {
    if shape == Shape::Volume {
        limits::VOLUME_SIZE
    } else {
        limits::IMAGE_SIZE
    }
}

/// Checks that a texture of this shape can have this level.
pub(crate) fn level_index(shape: Shape, level: i32) -> Result<usize> {
    let last = max_side(shape).ilog2() as i32;
    ensure!(
        (0..=last).contains(&level),
        INVALID_VALUE,
        "the level must be from 0 to {last}"
    );
    Ok(level as usize)
}

/// The size that lies `steps` levels below one of this size.
pub(crate) fn mip_size(shape: Shape, size: [u32; 3], steps: usize) -> [u32; 3] {
    let [width, height, depth] = size.map(|side| (side >> steps).max(1));
    [
        width,
        height,
        if shape == Shape::Volume {
            depth
        } else {
            size[2]
        },
    ]
}

/// The levels from one of this size, which is not empty, down to a single texel.
pub(crate) fn chain_len(shape: Shape, [width, height, depth]: [u32; 3]) -> usize {
    let depth = if shape == Shape::Volume { depth } else { 1 };
    width.max(height).max(depth).ilog2() as usize + 1
}

impl Texture {
    fn new(shape: Shape) -> Self {
        Self {
            shape,
            storages: Vec::new(),
            sampler: Sampler::default(),
            swizzle: [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha],
            base_level: 0,
            max_level: 1000,
            immutable_levels: None,
            snapshots: [None, None],
        }
    }

    pub fn storage(&self, face: usize, level: usize) -> Option<&Storage> {
        self.storages
            .get(level.checked_mul(face_count(self.shape))? + face)?
            .as_ref()
    }

    pub fn storage_mut(&mut self, face: usize, level: usize) -> &mut Option<Storage> {
        self.snapshots = [None, None];
        let index = level * face_count(self.shape) + face;
        if index >= self.storages.len() {
            self.storages.resize_with(index + 1, || None);
        }
        &mut self.storages[index]
    }

    /// Replaces every level, for good. `storages` are by level, then by face.
    pub fn make_immutable(&mut self, storages: Vec<Option<Storage>>) {
        self.immutable_levels = Some(storages.len() / face_count(self.shape));
        self.storages = storages;
        self.snapshots = [None, None];
    }

    /// Whether every face of a level has this format and size.
    fn level_is(&self, level: usize, format: InternalFormat, size: [u32; 3]) -> bool {
        (0..face_count(self.shape)).all(|face| {
            self.storage(face, level)
                .is_some_and(|storage| storage.format.sized == format.sized && storage.size == size)
        })
    }

    /// The base level and the greatest one. Immutable storage clamps them to the levels that it
    /// has.
    fn level_range(&self) -> (usize, usize) {
        let Some(levels) = self.immutable_levels else {
            return (self.base_level, self.max_level);
        };
        let first = self.base_level.min(levels - 1);
        (first, self.max_level.clamp(first, levels - 1))
    }

    /// The first face of the base level, if all its faces are defined and alike.
    pub fn base_storage(&self) -> Option<&Storage> {
        let (first, _) = self.level_range();
        self.storage(0, first)
            .filter(|base| self.level_is(first, base.format, base.size))
    }

    /// The same unless it has no texels, with the levels that mipmapping uses.
    pub fn base(&self) -> Option<(&Storage, RangeInclusive<usize>)> {
        let (first, max) = self.level_range();
        let base = self.base_storage().filter(|base| !base.is_empty())?;
        let last = max.min(first + chain_len(self.shape, base.size) - 1);
        Some((base, first..=last))
    }

    fn is_mipmap_complete(&self) -> bool {
        self.base().is_some_and(|(base, levels)| {
            let fits = |(steps, level)| {
                self.level_is(level, base.format, mip_size(self.shape, base.size, steps))
            };
            !levels.is_empty() && levels.enumerate().all(fits)
        })
    }

    /// Whether OpenGL ES 3.0 lets a framebuffer draw to this level.
    pub fn can_attach(&self, level: usize) -> bool {
        self.immutable_levels.is_some()
            || self.base().is_some_and(|(_, levels)| {
                level == *levels.start() || (levels.contains(&level) && self.is_mipmap_complete())
            })
    }

    /// `None` if the texture is incomplete.
    pub fn snapshot(&mut self, mipmaps: bool) -> Option<&Snapshot> {
        let index = usize::from(mipmaps);
        if self.snapshots[index].is_none() {
            self.snapshots[index] = Some(self.take_snapshot(mipmaps));
        }
        self.snapshots[index].as_ref()?.as_ref()
    }

    fn take_snapshot(&self, mipmaps: bool) -> Option<Snapshot> {
        let (base, mut levels) = self.base()?;
        if !mipmaps {
            levels = *levels.start()..=*levels.start();
        } else if !self.is_mipmap_complete() {
            return None;
        }
        let images = |level| {
            let faces = (0..face_count(self.shape)).filter_map(|face| self.storage(face, level));
            faces
                .flat_map(|storage| storage.layers(Plane::Main))
                .cloned()
                .collect()
        };
        let [red, green, blue, alpha] = base.format.swizzle();
        let swizzle = self.swizzle.map(|source| match source {
            Swizzle::Red => red,
            Swizzle::Green => green,
            Swizzle::Blue => blue,
            Swizzle::Alpha => alpha,
            constant => constant,
        });
        let texture = Arc::new(glkit_raster::Texture {
            levels: levels.map(images).collect(),
            swizzle,
        });
        Some(Snapshot {
            texture,
            format: base.format,
        })
    }

    pub fn set(&mut self, version: Version, name: Enum, value: f64) -> Result {
        let es3 = version >= Version::Es3;
        match name {
            gl::TEXTURE_BASE_LEVEL if es3 => {
                self.base_level = unsigned("level", value.round() as i32)?
            }
            gl::TEXTURE_MAX_LEVEL if es3 => {
                self.max_level = unsigned("level", value.round() as i32)?
            }
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A if es3 => {
                self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize] =
                    SWIZZLES.parse(version, as_enum(value))?;
            }
            _ => return self.sampler.set(version, name, value),
        }
        self.snapshots = [None, None];
        Ok(())
    }

    pub fn get(&self, version: Version, name: Enum) -> Result<Value> {
        let es3 = version >= Version::Es3;
        Ok(match name {
            gl::TEXTURE_BASE_LEVEL if es3 => Value::size(self.base_level),
            gl::TEXTURE_MAX_LEVEL if es3 => Value::size(self.max_level),
            gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A if es3 => {
                Value::one(SWIZZLES.to_enum(self.swizzle[(name - gl::TEXTURE_SWIZZLE_R) as usize]))
            }
            gl::TEXTURE_IMMUTABLE_FORMAT if es3 => Value::one(self.immutable_levels.is_some()),
            gl::TEXTURE_IMMUTABLE_LEVELS if es3 => Value::size(self.immutable_levels.unwrap_or(0)),
            _ => return self.sampler.get(version, name),
        })
    }
}

/// What is bound to each texture unit.
pub(crate) struct TextureUnits {
    pub active: usize,
    /// The textures called 0, by shape.
    defaults: [Handle<Texture>; 4],
    /// By unit, then by shape.
    textures: [[Handle<Texture>; 4]; TEXTURE_UNITS],
    pub samplers: [Option<Handle<Sampler>>; TEXTURE_UNITS],
}

impl TextureUnits {
    pub fn new(store: &mut Store<Texture>) -> Self {
        let mut shapes = [Shape::Flat, Shape::Cube, Shape::Array, Shape::Volume];
        shapes.sort_by_key(|&shape| shape as usize);
        let defaults = shapes.map(|shape| store.insert(0, Texture::new(shape)));
        Self {
            active: 0,
            textures: std::array::from_fn(|_| defaults.clone()),
            defaults,
            samplers: Default::default(),
        }
    }

    pub fn texture(&self, unit: usize, shape: Shape) -> &Handle<Texture> {
        &self.textures[unit][shape as usize]
    }

    /// The texture of the active unit.
    pub fn bound(&self, shape: Shape) -> &Handle<Texture> {
        self.texture(self.active, shape)
    }

    /// Binds a name to the active unit.
    pub fn bind(&mut self, store: &mut Store<Texture>, shape: Shape, name: u32) -> Result {
        let texture = store
            .find_or_create(name, || Texture::new(shape))
            .unwrap_or_else(|| self.defaults[shape as usize].clone());
        let own = store[&texture].shape;
        ensure!(
            own == shape,
            INVALID_OPERATION,
            "the texture was first bound to {:#06x}, and cannot change its target",
            SHAPES.to_enum(own)
        );
        self.textures[self.active][shape as usize] = texture;
        Ok(())
    }

    /// Gives each unit that has this texture its default one instead.
    pub fn unbind(&mut self, shape: Shape, texture: &Handle<Texture>) {
        for bound in self
            .textures
            .iter_mut()
            .map(|unit| &mut unit[shape as usize])
        {
            if bound == texture {
                *bound = self.defaults[shape as usize].clone();
            }
        }
    }
}
