//! Buffers that know what they hold, so that a draw can be checked against it.

use std::cell::Cell;

use glow::HasContext;

use super::handle::Handle;
use super::{Shadowed, checked, require_es3};
use crate::context::Current;
use crate::{Error, GlkContext, Result};

/// GL counts bytes and elements in 32-bit signed integers.
const MAX_BYTES: usize = i32::MAX as usize;

pub(crate) struct Storage {
    handle: Handle<glow::Buffer>,
    target: u32,
    element_bytes: usize,
    len: Cell<usize>,
}

impl Storage {
    fn new(context: &GlkContext, target: u32, element_bytes: usize) -> Result<Self> {
        let gl = context.enter()?;
        // SAFETY: the context is current.
        let handle = Handle::new(&gl, unsafe { gl.create_buffer() })?;
        Ok(Self {
            handle,
            target,
            element_bytes,
            len: Cell::new(0),
        })
    }

    pub(crate) fn name(&self) -> glow::Buffer {
        self.handle.name
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.handle.context
    }

    /// Lets it leave the thread. The result makes it a context's again.
    pub(crate) fn depart(self) -> Result<impl FnOnce(&GlkContext) -> Result<Self> + Send> {
        let Self {
            handle,
            target,
            element_bytes,
            len,
        } = self;
        let name = handle.depart()?;
        Ok(move |context: &GlkContext| {
            Ok(Self {
                handle: name.arrive(context)?,
                target,
                element_bytes,
                len,
            })
        })
    }

    /// In elements.
    pub(crate) fn len(&self) -> usize {
        self.len.get()
    }

    pub(crate) fn element_bytes(&self) -> usize {
        self.element_bytes
    }

    fn replace(&self, bytes: &[u8]) -> Result {
        if bytes.len() > MAX_BYTES {
            return Err(Error::invalid(format_args!(
                "a buffer holds at most {MAX_BYTES} bytes, not {}",
                bytes.len()
            )));
        }
        // What was there is gone even if there is no room for what comes.
        let usage = if self.len.replace(0) == 0 {
            glow::STATIC_DRAW
        } else {
            glow::DYNAMIC_DRAW
        };
        // SAFETY: the context is current, and glow passes the slice's length.
        self.edit(|gl| unsafe { gl.buffer_data_u8_slice(self.target, bytes, usage) })?;
        self.len.set(bytes.len() / self.element_bytes);
        #[cfg(feature = "es1")]
        self.edit_copy(|copy| bytes.clone_into(copy));
        Ok(())
    }

    #[cfg(feature = "es1")]
    fn edit_copy(&self, edit: impl FnOnce(&mut Vec<u8>)) {
        if let Some(copies) = self.context().es1_buffer_copies() {
            copies.edit_buffer_copy(self.name().0.get(), edit);
        }
    }

    /// It puts the binding back, so the draws around it need not set their state again.
    fn edit(&self, calls: impl FnOnce(&Current<'_>)) -> Result {
        let binding = match self.target {
            glow::ARRAY_BUFFER => glow::ARRAY_BUFFER_BINDING,
            glow::UNIFORM_BUFFER => glow::UNIFORM_BUFFER_BINDING,
            _ => glow::ELEMENT_ARRAY_BUFFER_BINDING,
        };
        self.context().enter_direct()?.shadowed(|gl| {
            // SAFETY: the context is current.
            checked(gl, || unsafe {
                let before = gl.get_parameter_buffer(binding);
                gl.bind_buffer(self.target, Some(self.name()));
                calls(gl);
                gl.bind_buffer(self.target, before);
            })
        })
    }
}

pub(crate) struct VertexStorage(pub(crate) Storage);

impl VertexStorage {
    /// The least that `GL_MAX_VERTEX_ATTRIB_STRIDE` may be.
    pub(crate) const MAX_STRIDE: usize = 2048;

    pub(crate) fn new(context: &GlkContext, stride: usize) -> Result<Self> {
        if !(1..=Self::MAX_STRIDE).contains(&stride) {
            return Err(Error::invalid(format_args!(
                "a vertex must be 1 to {} bytes, not {stride}",
                Self::MAX_STRIDE
            )));
        }
        Storage::new(context, glow::ARRAY_BUFFER, stride).map(Self)
    }

    pub(crate) fn replace(&self, bytes: &[u8]) -> Result {
        self.0.replace(bytes)
    }

    pub(crate) fn overwrite(&self, first: usize, bytes: &[u8]) -> Result {
        let (count, len) = (bytes.len() / self.0.element_bytes, self.0.len());
        if first.checked_add(count).is_none_or(|end| end > len) {
            return Err(Error::invalid(format_args!(
                "{count} vertices from vertex {first} do not fit in a buffer of {len}"
            )));
        }
        let offset = first * self.0.element_bytes;
        #[cfg(feature = "es1")]
        self.0.edit_copy(|copy| {
            if let Some(part) = copy.get_mut(offset..offset + bytes.len()) {
                part.copy_from_slice(bytes);
            }
        });
        // SAFETY: the context is current, and glow passes the slice's length.
        self.0.edit(|gl| unsafe {
            gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, offset as i32, bytes)
        })
    }
}

/// It counts in `vec4`s, to which std140 pads a block.
pub struct UniformStorage(pub(crate) Storage);

impl UniformStorage {
    const UNIT: usize = 16;

    pub(crate) fn new(context: &GlkContext, bytes: usize) -> Result<Self> {
        require_es3(context, "a uniform buffer")?;
        let limit = context.limits().max_uniform_block_size as usize;
        if !(1..=limit).contains(&bytes) {
            return Err(Error::invalid(format_args!(
                "a uniform buffer must be 1 to {limit} bytes on this driver, not {bytes}"
            )));
        }
        let storage = Storage::new(context, glow::UNIFORM_BUFFER, Self::UNIT)?;
        storage.replace(&vec![0; bytes.next_multiple_of(Self::UNIT)])?;
        Ok(Self(storage))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.len() * Self::UNIT
    }

    pub(crate) fn overwrite(&self, bytes: &[u8]) -> Result {
        // SAFETY: the context is current, and glow passes the slice's length.
        self.0
            .edit(|gl| unsafe { gl.buffer_sub_data_u8_slice(glow::UNIFORM_BUFFER, 0, bytes) })
    }

    /// `gl` is a context that has the buffer.
    pub(crate) fn bind(&self, gl: &mut Shadowed<'_>, binding: u32) {
        gl.bind_block(binding, self.0.name());
    }
}

pub(crate) fn require_index_bytes(context: &GlkContext, index_bytes: usize) -> Result {
    if index_bytes == 4 && !context.features().u32_indices {
        return Err(Error::unsupported(
            "this context has no 32-bit indices; use u16",
        ));
    }
    Ok(())
}

pub(crate) struct IndexStorage {
    pub(crate) storage: Storage,
    greatest: Cell<u32>,
}

impl IndexStorage {
    pub(crate) fn new(context: &GlkContext, index_bytes: usize) -> Result<Self> {
        require_index_bytes(context, index_bytes)?;
        Ok(Self {
            storage: Storage::new(context, glow::ELEMENT_ARRAY_BUFFER, index_bytes)?,
            greatest: Cell::new(0),
        })
    }

    pub(crate) fn depart(self) -> Result<impl FnOnce(&GlkContext) -> Result<Self> + Send> {
        let (arrive, greatest) = (self.storage.depart()?, self.greatest);
        Ok(move |context: &GlkContext| {
            Ok(Self {
                storage: arrive(context)?,
                greatest,
            })
        })
    }

    pub(crate) fn greatest(&self) -> u32 {
        self.greatest.get()
    }

    /// `I` is the type that the storage was made for.
    pub(crate) fn replace<I: bytemuck::Pod + Into<u32>>(&self, indices: &[I]) -> Result {
        let greatest = indices.iter().map(|&index| index.into()).max().unwrap_or(0);
        self.storage.replace(bytemuck::cast_slice(indices))?;
        self.greatest.set(greatest);
        Ok(())
    }
}
