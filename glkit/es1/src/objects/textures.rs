//! Texture objects and their parameters (sections 3.7.5 to 3.7.11).

use glow::NativeTexture;

use crate::beneath::{Beneath, created, handle};
use crate::context::Context;
use crate::error::{BAD_ENUM, Result, one_of};
use crate::gl;
use crate::values::{Answer, Given, Kind};

const FILTERS: [u32; 6] = [
    gl::NEAREST,
    gl::LINEAR,
    gl::NEAREST_MIPMAP_NEAREST,
    gl::LINEAR_MIPMAP_NEAREST,
    gl::NEAREST_MIPMAP_LINEAR,
    gl::LINEAR_MIPMAP_LINEAR,
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Level {
    /// The base format.
    pub format: u32,
    pub size: [u32; 2],
    pub compressed: bool,
}

impl Level {
    /// This level and each smaller one.
    pub(super) fn chain(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |level| {
            let size = level.size.map(|side| (side / 2).max(1));
            level
                .size
                .iter()
                .any(|&side| side > 1)
                .then_some(Self { size, ..*level })
        })
    }
}

/// An incomplete texture turns its unit off in ES 1.1 but samples as black beneath, so the layer
/// follows each level.
#[derive(Default)]
pub(crate) struct Texture {
    pub(super) levels: Vec<Option<Level>>,
    pub(super) generate_mipmap: bool,

    /// `GL_TEXTURE_CROP_RECT_OES`.
    pub crop: [i32; 4],
}

impl Texture {
    pub(super) fn describe(&mut self, format: u32, size: [u32; 2]) {
        let level = Level {
            format,
            size,
            compressed: false,
        };
        self.levels.clear();
        self.levels.extend(level.chain().map(Some));
    }

    pub(super) fn level(&self, index: usize) -> Option<Level> {
        *self.levels.get(index)?
    }

    /// The first level, if the texture is complete (section 3.7.10).
    fn complete(&self, reads_mipmaps: bool) -> Option<Level> {
        let base = self.level(0).filter(|base| !base.size.contains(&0))?;
        let mut chain = base.chain().enumerate();
        (!reads_mipmaps || chain.all(|(index, level)| self.level(index) == Some(level)))
            .then_some(base)
    }
}

impl Beneath {
    pub fn bind_to_unit(&self, unit: usize, name: u32) {
        self.active_texture(gl::TEXTURE0 + unit as u32);
        self.bind_texture(gl::TEXTURE_2D, handle(NativeTexture, name));
    }

    pub fn has_texture(&self, name: u32) -> bool {
        handle(NativeTexture, name).is_some_and(|texture| self.is_texture(texture))
    }
}

impl Context {
    pub fn generate_texture(&mut self) -> Result<u32> {
        let name = created(self.gl.create_texture())?.0.get();
        self.group.lock().textures.insert(name, Texture::default());
        Ok(name)
    }

    pub fn delete_texture(&mut self, name: u32) {
        if let Some(texture) = handle(NativeTexture, name) {
            self.gl.delete_texture(texture);
            self.group.forget_texture(name);
            for unit in self
                .state
                .units
                .iter_mut()
                .filter(|unit| unit.texture == name)
            {
                unit.texture = 0;
            }
        }
    }

    pub fn bind_texture(&mut self, target: u32, name: u32) -> Result {
        one_of(target, &[gl::TEXTURE_2D])?;
        let existed = self.gl.has_texture(name);
        self.gl
            .checked(|| self.gl.bind_to_unit(self.state.active_unit, name))?;
        self.state.unit().texture = name;
        let textures = &mut self.group.lock().textures;
        if existed && !textures.contains_key(&name) {
            textures.entry(name).or_default().describe(gl::RGBA, [1, 1]);
        } else if !existed && name != 0 {
            textures.insert(name, Texture::default());
        }
        Ok(())
    }

    /// Binds a unit's texture beneath. One that was deleted there, or by another context, gives way
    /// to texture 0, since binding its name would make a new one.
    fn select_unit(&mut self, unit: usize) {
        let name = &mut self.state.units[unit].texture;
        if !self.gl.has_texture(*name) {
            *name = 0;
        }
        self.gl.bind_to_unit(unit, *name);
    }

    /// Binds the active unit's texture beneath.
    pub(super) fn select_texture(&mut self, target: u32) -> Result {
        one_of(target, &[gl::TEXTURE_2D])?;
        self.select_unit(self.state.active_unit);
        Ok(())
    }

    pub fn with_texture<T>(&mut self, unit: usize, body: impl FnOnce(&mut Texture) -> T) -> T {
        match self.state.units[unit].texture {
            0 => body(&mut self.default_texture),
            name => body(self.group.lock().textures.entry(name).or_default()),
        }
    }

    pub(super) fn with_active_texture<T>(&mut self, body: impl FnOnce(&mut Texture) -> T) -> T {
        self.with_texture(self.state.active_unit, body)
    }

    /// Binds a unit's texture for a draw. If the unit applies, it gives the first level.
    pub fn prepare_unit(&mut self, unit: usize) -> Option<Level> {
        self.state.units[unit]
            .enabled
            .then(|| self.select_unit(unit))?;
        let filter =
            self.gl
                .get_tex_parameter_i32(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER) as u32;
        self.with_texture(unit, |texture| {
            texture.complete(FILTERS[2..].contains(&filter))
        })
    }

    pub fn set_texture_parameter(&mut self, target: u32, name: u32, given: Given<'_>) -> Result {
        self.select_texture(target)?;
        let allowed: &[u32] = match name {
            gl::GENERATE_MIPMAP => {
                self.with_active_texture(|texture| texture.generate_mipmap = given.flag());
                return Ok(());
            }
            gl::TEXTURE_CROP_RECT_OES => {
                let crop = given.integers()?;
                self.with_active_texture(|texture| texture.crop = crop);
                return Ok(());
            }
            gl::TEXTURE_MIN_FILTER => &FILTERS,
            gl::TEXTURE_MAG_FILTER => &FILTERS[..2],
            gl::TEXTURE_WRAP_S | gl::TEXTURE_WRAP_T => {
                &[gl::REPEAT, gl::CLAMP_TO_EDGE, gl::MIRRORED_REPEAT]
            }
            _ => return Err(BAD_ENUM),
        };
        let value = one_of(given.name(), allowed)?;
        self.gl.tex_parameter_i32(target, name, value as i32);

        Ok(())
    }

    pub fn texture_parameter(&mut self, target: u32, name: u32) -> Result<Answer> {
        self.select_texture(target)?;
        Ok(match name {
            gl::GENERATE_MIPMAP => Answer::name(
                self.with_active_texture(|texture| texture.generate_mipmap)
                    .into(),
            ),
            gl::TEXTURE_CROP_RECT_OES => {
                Answer::new(Kind::Enum, self.with_active_texture(|texture| texture.crop))
            }
            gl::TEXTURE_MIN_FILTER
            | gl::TEXTURE_MAG_FILTER
            | gl::TEXTURE_WRAP_S
            | gl::TEXTURE_WRAP_T => {
                Answer::name(self.gl.get_tex_parameter_i32(target, name) as u32)
            }
            _ => return Err(BAD_ENUM),
        })
    }
}
