//! Texture objects and their parameters (sections 3.7.5 to 3.7.11).

use glow::NativeTexture;

use super::Context;
use crate::beneath::{created, handle};
use crate::error::{BAD_ENUM, Result, one_of};
use crate::gl;
use crate::objects::{Level, Namespace, Texture};
use crate::values::{Answer, Given, Kind};

const FILTERS: [u32; 6] = [
    gl::NEAREST,
    gl::LINEAR,
    gl::NEAREST_MIPMAP_NEAREST,
    gl::LINEAR_MIPMAP_NEAREST,
    gl::NEAREST_MIPMAP_LINEAR,
    gl::LINEAR_MIPMAP_LINEAR,
];

impl Context {
    pub fn generate_texture(&mut self) -> Result<u32> {
        let name = created(self.gl.create_texture())?.0.get();
        self.group.lock().textures.insert(name, Texture::default());
        Ok(name)
    }

    pub fn is_texture(&self, name: u32) -> bool {
        self.with_name(Namespace::Textures, name, || self.gl.has_texture(name))
    }

    pub fn delete_texture(&mut self, name: u32) {
        if let Some(texture) = handle(NativeTexture, name) {
            self.with_name(Namespace::Textures, name, || {
                self.gl.delete_texture(texture)
            });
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
        let existed = self.with_name(Namespace::Textures, name, || {
            let existed = self.gl.has_texture(name);
            let bind = || self.gl.bind_to_unit(self.state.active_unit, name);
            self.gl.checked(bind).map(|()| existed)
        })?;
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
        let name = self.state.units[unit].texture;
        let kept = if self.is_texture(name) { name } else { 0 };
        self.state.units[unit].texture = kept;
        self.gl.bind_to_unit(unit, kept);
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
