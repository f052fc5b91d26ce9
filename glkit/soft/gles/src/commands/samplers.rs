//! Binding sampler objects, and their parameters.

use crate::base::error::{Result, index_below};
use crate::base::gl::Enum;
use crate::base::limits;
use crate::base::store::{Handle, unbind};
use crate::base::value::Value;
use crate::images::sampler::Sampler;
use crate::state::Gl;

impl Gl<'_> {
    pub fn delete_samplers(&mut self, names: &[u32]) {
        for sampler in names
            .iter()
            .filter_map(|&name| self.shared.samplers.delete(name))
        {
            for binding in &mut self.state.units.samplers {
                unbind(binding, &sampler);
            }
        }
    }

    fn sampler(&self, name: u32) -> Result<Handle<Sampler>> {
        self.shared.samplers.find(name).ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "{name} is not a sampler; make one with glGenSamplers"
            )
        })
    }

    pub fn bind_sampler(&mut self, unit: u32, name: u32) -> Result {
        let unit = index_below("texture unit", unit, limits::TEXTURE_UNITS)?;
        self.state.units.samplers[unit] = (name != 0).then(|| self.sampler(name)).transpose()?;
        Ok(())
    }

    pub fn sampler_parameter(&mut self, sampler: u32, name: Enum, value: f64) -> Result {
        let sampler = self.sampler(sampler)?;
        self.shared.samplers[&sampler].set(self.state.version, name, value)
    }

    pub fn get_sampler_parameter(&self, sampler: u32, name: Enum) -> Result<Value> {
        self.shared.samplers[&self.sampler(sampler)?].get(self.state.version, name)
    }
}
