//! Buffer objects (section 2.9). Beneath they are all edited as `GL_ARRAY_BUFFER`, since the other
//! binding is a part of whichever vertex array is bound.

use glow::NativeBuffer;

use super::Context;
use crate::beneath::{created, handle};
use crate::error::{Result, one_of, require, require_operation, require_value};
use crate::gl;
use crate::objects::Namespace;
use crate::values::Memory;

impl Context {
    pub fn generate_buffer(&mut self) -> Result<u32> {
        let name = created(self.gl.create_buffer())?.0.get();
        self.group.forget_buffer(name);
        Ok(name)
    }

    pub fn is_buffer(&self, name: u32) -> bool {
        handle(NativeBuffer, name).is_some_and(|buffer| {
            self.with_name(Namespace::Buffers, name, || self.gl.is_buffer(buffer))
        })
    }

    pub fn delete_buffer(&mut self, name: u32) {
        if let Some(buffer) = handle(NativeBuffer, name) {
            self.with_name(Namespace::Buffers, name, || self.gl.delete_buffer(buffer));
            self.group.forget_buffer(name);
            self.state.arrays.unbind(name);
        }
    }

    pub fn bind_buffer(&mut self, target: u32, name: u32) -> Result {
        self.state.arrays.binding(target)?;
        self.gl.checked(|| self.bind_beneath(name))?;
        *self.state.arrays.binding(target)? = name;
        Ok(())
    }

    fn bind_beneath(&self, name: u32) {
        self.with_name(Namespace::Buffers, name, || self.gl.bind_array_buffer(name));
    }

    /// Binds the target's buffer beneath, and gives its name.
    fn select_buffer(&mut self, target: u32) -> Result<u32> {
        let name = *self.state.arrays.binding(target)?;
        require_operation(name != 0, "no buffer is bound")?;
        self.bind_beneath(name);
        Ok(name)
    }

    pub fn buffer_data(
        &mut self,
        target: u32,
        size: isize,
        address: usize,
        usage: u32,
        memory: Memory<'_>,
    ) -> Result {
        one_of(usage, &[gl::STATIC_DRAW, gl::DYNAMIC_DRAW])?;
        require_value(size >= 0, "the size is negative")?;
        let name = self.select_buffer(target)?;
        require(
            i32::try_from(size).is_ok(),
            gl::OUT_OF_MEMORY,
            "a buffer must be under 2 GiB",
        )?;
        let size = size as usize;
        let data = (address != 0)
            .then(|| memory(address..address.saturating_add(size)))
            .transpose()?;
        self.gl.checked(|| match data {
            Some(data) => self.gl.buffer_data_u8_slice(gl::ARRAY_BUFFER, data, usage),
            None => self
                .gl
                .buffer_data_size(gl::ARRAY_BUFFER, size as i32, usage),
        })?;
        if !self.gl.features.es3 {
            let copy = data.map_or_else(|| vec![0; size], <[u8]>::to_vec);
            self.group.lock().buffers.insert(name, copy);
        }
        Ok(())
    }

    pub fn buffer_sub_data(
        &mut self,
        target: u32,
        offset: isize,
        size: isize,
        address: usize,
        memory: Memory<'_>,
    ) -> Result {
        let name = self.select_buffer(target)?;
        let length = self
            .gl
            .get_buffer_parameter_i32(gl::ARRAY_BUFFER, gl::BUFFER_SIZE);
        let inside = offset >= 0 && size >= 0 && offset.saturating_add(size) <= length as isize;
        require_value(inside, "the range is not inside the buffer")?;
        let data = memory(address..address.saturating_add(size as usize))?;
        self.gl
            .buffer_sub_data_u8_slice(gl::ARRAY_BUFFER, offset as i32, data);
        if let Some(copy) = self.group.lock().buffers.get_mut(&name)
            && let Some(part) = copy.get_mut(offset as usize..(offset + size) as usize)
        {
            part.copy_from_slice(data);
        }
        Ok(())
    }

    pub fn buffer_parameter(&mut self, target: u32, name: u32) -> Result<i32> {
        one_of(name, &[gl::BUFFER_SIZE, gl::BUFFER_USAGE])?;
        self.select_buffer(target)?;
        Ok(self.gl.get_buffer_parameter_i32(gl::ARRAY_BUFFER, name))
    }
}
