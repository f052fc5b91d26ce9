//! `glDrawArrays` and `glDrawElements`.

use glkit_generator::Attribute;

use super::Context;
use crate::draw::{Indices, Scene, Selection};
use crate::error::{BAD_ENUM, Result, count, index_from};
use crate::values::Memory;
use crate::{extensions, gl};

impl Context {
    pub fn draw_arrays(
        &mut self,
        mode: u32,
        first: i32,
        length: i32,
        memory: Memory<'_>,
    ) -> Result {
        let (first, count) = (count(first)? as u32, count(length)? as u32);
        self.draw(mode, Selection::Range { first, count }, memory)
    }

    pub fn draw_elements(
        &mut self,
        mode: u32,
        length: i32,
        kind: u32,
        pointer: usize,
        memory: Memory<'_>,
    ) -> Result {
        let index_bytes = match kind {
            gl::UNSIGNED_BYTE => 1,
            gl::UNSIGNED_SHORT => 2,
            gl::UNSIGNED_INT if self.gl.features.has(extensions::INDEX_UINT) => 4,
            _ => return Err(BAD_ENUM),
        };
        let (count, buffer) = (count(length)? as u32, self.state.arrays.element_buffer);
        let indices = Indices {
            count,
            kind,
            index_bytes,
            buffer,
            pointer,
        };
        self.draw(mode, Selection::Indexed(indices), memory)
    }

    fn draw(&mut self, mode: u32, selection: Selection, memory: Memory<'_>) -> Result {
        index_from(mode, gl::POINTS, 7)?;
        if selection.count() == 0 || self.state.arrays.feeding(Attribute::Position).is_none() {
            return Ok(());
        }
        let textures = std::array::from_fn(|unit| self.prepare_unit(unit));
        let (gl, group, state) = (&self.gl, &self.group, &self.state);
        let scene = Scene {
            gl,
            group,
            state,
            textures,
            mode,
            memory: &|range| memory(range),
        };
        self.renderer.draw(&scene, selection)
    }
}
