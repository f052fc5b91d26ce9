//! Binding textures, and their parameters.

use crate::base::enums::SHAPES;
use crate::base::error::Result;
use crate::base::gl::{self, Enum};
use crate::base::limits::TEXTURE_UNITS;
use crate::base::value::Value;
use crate::images::reference::Owner;
use crate::state::Gl;

impl Gl<'_> {
    pub fn active_texture(&mut self, unit: Enum) -> Result {
        let index = unit.wrapping_sub(gl::TEXTURE0) as usize;
        ensure!(
            index < TEXTURE_UNITS,
            INVALID_ENUM,
            "the unit must be GL_TEXTURE0 plus a number less than {TEXTURE_UNITS}"
        );
        self.state.units.active = index;
        Ok(())
    }

    pub fn bind_texture(&mut self, target: Enum, name: u32) -> Result {
        let shape = SHAPES.parse(self.state.version, target)?;
        if self.state.units.bound(shape).is_called(name) {
            return Ok(());
        }
        self.state
            .units
            .bind(&mut self.shared.textures, shape, name)
    }

    pub fn delete_textures(&mut self, names: &[u32]) {
        for &name in names {
            let Some(texture) = self.shared.textures.delete(name) else {
                continue;
            };
            let shape = self.shared.textures[&texture].shape;
            self.state.units.unbind(shape, &texture);
            self.state
                .framebuffers
                .detach_from_bound(&Owner::Texture(texture));
        }
    }

    pub fn tex_parameter(&mut self, target: Enum, name: Enum, value: f64) -> Result {
        let version = self.state.version;
        self.shared.textures[self.state.units.bound(SHAPES.parse(version, target)?)]
            .set(version, name, value)
    }

    pub fn get_tex_parameter(&self, target: Enum, name: Enum) -> Result<Value> {
        let version = self.state.version;
        self.shared.textures[self.state.units.bound(SHAPES.parse(version, target)?)]
            .get(version, name)
    }
}
