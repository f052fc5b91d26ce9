//! Uniform blocks: their bindings, and questions about their layout.

use glkit_glsl::{Uniform, UniformBlock, UniformStorage};

use crate::base::error::{Result, bad_enum, index_below};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::value::Value;
use crate::programs::program::{Active, element_named};
use crate::state::Gl;

/// A member's block, offset, array stride, matrix stride and whether it is row-major.
fn layout(uniform: &Uniform) -> [i32; 5] {
    match uniform.storage {
        UniformStorage::Words(_) => [-1, -1, -1, -1, 0],
        UniformStorage::Block {
            block,
            offset,
            array_stride,
            matrix_stride,
            row_major,
        } => [block, offset, array_stride, matrix_stride, row_major.into()].map(u32::cast_signed),
    }
}

impl Gl<'_> {
    pub fn get_uniform_indices(
        &mut self,
        program: u32,
        names: &[impl AsRef<str>],
    ) -> Result<Vec<u32>> {
        let uniforms = self.active_uniforms(program)?;
        let index_of = |name: &str| {
            uniforms.iter().position(|uniform| {
                element_named(name, &uniform.name, uniform.array_len) == Some(0)
            })
        };
        Ok(names
            .iter()
            .map(|name| index_of(name.as_ref()).map_or(gl::INVALID_INDEX, |index| index as u32))
            .collect())
    }

    pub fn get_active_uniforms(
        &mut self,
        program: u32,
        indices: &[u32],
        name: Enum,
    ) -> Result<Vec<i32>> {
        let uniforms = self.active_uniforms(program)?;
        let read: fn(&Uniform) -> i32 = match name {
            gl::UNIFORM_TYPE => |uniform| Active::from(uniform).data_type as i32,
            gl::UNIFORM_SIZE => |uniform| Active::from(uniform).size,
            gl::UNIFORM_NAME_LENGTH => |uniform| Active::from(uniform).name.len() as i32 + 1,
            gl::UNIFORM_BLOCK_INDEX => |uniform| layout(uniform)[0],
            gl::UNIFORM_OFFSET => |uniform| layout(uniform)[1],
            gl::UNIFORM_ARRAY_STRIDE => |uniform| layout(uniform)[2],
            gl::UNIFORM_MATRIX_STRIDE => |uniform| layout(uniform)[3],
            gl::UNIFORM_IS_ROW_MAJOR => |uniform| layout(uniform)[4],
            _ => return Err(bad_enum("a uniform parameter", name)),
        };
        indices
            .iter()
            .map(|&index| {
                Ok(read(
                    &uniforms[index_below("uniform's index", index, uniforms.len())?],
                ))
            })
            .collect()
    }

    pub fn get_uniform_block_index(&mut self, program: u32, name: &str) -> Result<u32> {
        let blocks = self
            .shared
            .program(program)?
            .linked()
            .map_or(&[][..], |linked| &linked.blocks);
        let index = blocks
            .iter()
            .position(|block| matches!(block.name.strip_prefix(name), Some("" | "[0]")));
        Ok(index.map_or(gl::INVALID_INDEX, |index| index as u32))
    }

    /// An active block and its binding.
    pub fn uniform_block(
        &mut self,
        program: u32,
        index: u32,
    ) -> Result<(&UniformBlock, &mut usize)> {
        let executable = self.shared.program(program)?.interface().ok_or_else(|| {
            error!(
                INVALID_VALUE,
                "the program is not linked, so it has no uniform blocks"
            )
        })?;
        let index = index_below(
            "uniform block's index",
            index,
            executable.block_bindings.len(),
        )?;
        Ok((
            &executable.linked.blocks[index],
            &mut executable.block_bindings[index],
        ))
    }

    pub fn uniform_block_binding(&mut self, program: u32, index: u32, binding: u32) -> Result {
        let (_, slot) = self.uniform_block(program, index)?;
        *slot = index_below("binding", binding, limits::UNIFORM_BUFFER_BINDINGS)?;
        Ok(())
    }

    pub fn get_active_uniform_block(
        &mut self,
        program: u32,
        index: u32,
        name: Enum,
    ) -> Result<Value> {
        let (block, binding) = self.uniform_block(program, index)?;
        Ok(match name {
            gl::UNIFORM_BLOCK_BINDING => Value::size(*binding),
            gl::UNIFORM_BLOCK_DATA_SIZE => Value::one(block.size_bytes),
            gl::UNIFORM_BLOCK_NAME_LENGTH => Value::size(block.name.len() + 1),
            gl::UNIFORM_BLOCK_ACTIVE_UNIFORMS => Value::size(block.members.len()),
            gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => Value::list(block.members.iter().copied()),
            gl::UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => Value::one(block.in_vertex),
            gl::UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => Value::one(block.in_fragment),
            _ => return Err(bad_enum("a uniform block parameter", name)),
        })
    }
}
