//! Setting and asking about vertex attributes' arrays and current values.

use glkit_glsl::Scalar;
use glkit_raster::{ComponentType, Conversion};

use crate::base::enums::COMPONENT_TYPES;
use crate::base::error::{Result, bad_enum, index_below, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::ATTRIBUTES;
use crate::base::store::name_of;
use crate::base::value::Value;
use crate::buffers::vertex_array::Pointer;
use crate::state::Gl;

fn attribute_index(index: u32) -> Result<usize> {
    index_below("attribute index", index, ATTRIBUTES)
}

impl Gl<'_> {
    pub fn pointer_mut(&mut self, index: u32) -> Result<&mut Pointer> {
        Ok(&mut self.state.vertex_arrays.bound_mut().pointers[attribute_index(index)?])
    }

    pub fn vertex_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        data_type: Enum,
        conversion: Conversion,
        stride: i32,
        offset: usize,
    ) -> Result {
        use ComponentType::*;
        attribute_index(index)?;
        ensure!(
            matches!(size, 1..=4),
            INVALID_VALUE,
            "an attribute has 1 to 4 components"
        );
        let stride = unsigned("stride", stride)?;
        let component_type = COMPONENT_TYPES.parse(self.state.version, data_type)?;
        if conversion == Conversion::Integer
            && !matches!(component_type, I8 | U8 | I16 | U16 | I32 | U32)
        {
            return Err(bad_enum("an integer attribute type", data_type));
        }
        let packed = matches!(component_type, PackedI10 | PackedU10);
        ensure!(
            !packed || size == 4,
            INVALID_OPERATION,
            "a packed type has 4 components"
        );
        let buffer = self.state.buffers.array.clone();
        let is_address = buffer.is_none() && offset != 0;
        ensure!(
            !is_address || self.state.vertex_arrays.binding.name() == 0,
            INVALID_OPERATION,
            "a vertex array object cannot use client memory; bind a buffer to GL_ARRAY_BUFFER first"
        );
        let pointer = self.pointer_mut(index)?;
        *pointer = Pointer {
            buffer,
            offset,
            is_address,
            stride,
            components: size as u8,
            component_type,
            conversion,
            ..*pointer
        };
        Ok(())
    }

    /// Sets a current value from 1 to 4 floats.
    pub fn vertex_attrib_floats(&mut self, index: u32, given: &[f32]) -> Result {
        let mut value = [0.0, 0.0, 0.0, 1.0];
        value[..given.len()].copy_from_slice(given);
        self.vertex_attrib(index, Scalar::Float, value)
    }

    pub fn vertex_attrib<T: bytemuck::Pod>(
        &mut self,
        index: u32,
        scalar: Scalar,
        value: [T; 4],
    ) -> Result {
        self.state.vertex_arrays.current[attribute_index(index)?] = (scalar, bytemuck::cast(value));
        Ok(())
    }

    pub fn get_vertex_attrib(&self, index: u32, name: Enum) -> Result<Value> {
        let index = attribute_index(index)?;
        let pointer = &self.state.vertex_arrays.bound().pointers[index];
        Ok(match name {
            gl::VERTEX_ATTRIB_ARRAY_ENABLED => Value::one(pointer.enabled),
            gl::VERTEX_ATTRIB_ARRAY_SIZE => Value::one(pointer.components),
            gl::VERTEX_ATTRIB_ARRAY_STRIDE => Value::one(pointer.stride),
            gl::VERTEX_ATTRIB_ARRAY_TYPE => {
                Value::one(COMPONENT_TYPES.to_enum(pointer.component_type))
            }
            gl::VERTEX_ATTRIB_ARRAY_NORMALIZED => {
                Value::one(pointer.conversion == Conversion::Normalized)
            }
            gl::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => Value::name(name_of(&pointer.buffer)),
            gl::VERTEX_ATTRIB_ARRAY_INTEGER if self.es3() => {
                Value::one(pointer.conversion == Conversion::Integer)
            }
            gl::VERTEX_ATTRIB_ARRAY_DIVISOR if self.es3() => Value::bits([pointer.divisor]),
            gl::CURRENT_VERTEX_ATTRIB => {
                let (scalar, words) = &self.state.vertex_arrays.current[index];
                Value::words(*scalar, words)
            }
            _ => return Err(bad_enum("a vertex attribute parameter", name)),
        })
    }

    pub fn get_vertex_attrib_pointer(&mut self, index: u32, name: Enum) -> Result<usize> {
        if name != gl::VERTEX_ATTRIB_ARRAY_POINTER {
            return Err(bad_enum("GL_VERTEX_ATTRIB_ARRAY_POINTER", name));
        }
        Ok(self.pointer_mut(index)?.offset)
    }
}
