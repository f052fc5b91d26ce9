//! The values of a uniform block.

use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

use bytemuck::Pod;

use super::uniform::sealed::{AsValue, Value};
use crate::gl::UniformStorage;
use crate::{GlkContext, Result};

/// A `T` in a GL buffer, which any number of programs can take for a uniform block. It needs ES 3.0.
///
/// Declare the block `layout(std140)` and lay `T` out to match, which a `#[repr(C)]` struct of `Vec4`s,
/// `Mat4`s and arrays of them does. [`Program::set`](crate::Program::set) checks only that it is large enough.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let program = Program::new(
///     context,
///     "#version 300 es
///     layout(std140) uniform Camera { mat4 u_view; };
///     in vec4 a_position;
///     void main() { gl_Position = u_view * a_position; }",
///     "#version 300 es\nvoid main() {}",
/// )?;
/// let mut camera = glkit::UniformBuffer::new(context, &Mat4::IDENTITY)?;
/// program.set("Camera", &camera)?;
/// camera.set(&Mat4::from_rotation_y(0.5))?;
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct UniformBuffer<T> {
    storage: Rc<UniformStorage>,
    value: PhantomData<T>,
}

impl<T: Pod> UniformBuffer<T> {
    /// A buffer of this value, which is at most [`Limits::max_uniform_block_size`](crate::Limits::max_uniform_block_size) bytes.
    pub fn new(context: &GlkContext, value: &T) -> Result<Self> {
        let mut buffer = Self {
            storage: Rc::new(UniformStorage::new(context, size_of::<T>())?),
            value: PhantomData,
        };
        buffer.set(value)?;
        Ok(buffer)
    }

    /// Changes the value, for the draws that follow with every program that has it.
    pub fn set(&mut self, value: &T) -> Result {
        self.storage.overwrite(bytemuck::bytes_of(value))
    }
}

impl<T> UniformBuffer<T> {
    /// Its name, for raw GL. The buffer still owns it, and relies on its size not changing.
    pub fn raw(&self) -> glow::Buffer {
        self.storage.0.name()
    }
}

impl<T> AsValue for UniformBuffer<T> {
    fn as_value(&self) -> Value<'_> {
        Value::Block(&self.storage)
    }
}

impl<T> fmt::Debug for UniformBuffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "UniformBuffer({} bytes)", size_of::<T>())
    }
}
