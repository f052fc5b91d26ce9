//! The list of a program's active uniforms.

use crate::Uniform;
use crate::error::{Result, fail_link};
use crate::headroom::{Headroom, cost};
use crate::limits::MAX_UNIFORM_NAME_BYTES;

/// Arrays of nested structures have far more names than their source, so those are counted.
pub struct Listing {
    uniforms: Vec<Uniform>,
    name_bytes: usize,
    headroom: Headroom,
}

impl Listing {
    pub fn new(headroom: Headroom) -> Self {
        Self {
            uniforms: Vec::new(),
            name_bytes: 0,
            headroom,
        }
    }

    pub fn push(&mut self, uniform: Uniform) -> Result<()> {
        self.name_bytes += uniform.name.len();
        if self.name_bytes > MAX_UNIFORM_NAME_BYTES {
            fail_link!(
                "the full names of the uniforms take more than {MAX_UNIFORM_NAME_BYTES} bytes"
            );
        }
        self.headroom.spend(1, cost::UNIFORM + uniform.name.len())?;
        self.uniforms.push(uniform);
        Ok(())
    }

    pub fn len(&self) -> u32 {
        self.uniforms.len() as u32
    }

    pub fn into_uniforms(self) -> Vec<Uniform> {
        self.uniforms
    }
}
