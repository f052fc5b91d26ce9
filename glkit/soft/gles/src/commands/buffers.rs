//! Binding, filling, copying and mapping buffers.

use crate::base::error::{Result, bad_enum, index_below, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::store::{Handle, name_of};
use crate::base::value::Value;
use crate::buffers::buffer::{Buffer, BufferRange};
use crate::state::Gl;

impl Gl<'_> {
    fn buffer_binding(&mut self, target: Enum) -> Result<&mut Option<Handle<Buffer>>> {
        let es3 = self.es3();
        let bindings = &mut self.state.buffers;
        Ok(match target {
            gl::ARRAY_BUFFER => &mut bindings.array,
            gl::ELEMENT_ARRAY_BUFFER => &mut self.state.vertex_arrays.bound_mut().elements,
            gl::COPY_READ_BUFFER if es3 => &mut bindings.copy_read,
            gl::COPY_WRITE_BUFFER if es3 => &mut bindings.copy_write,
            gl::PIXEL_PACK_BUFFER if es3 => &mut bindings.pixel_pack,
            gl::PIXEL_UNPACK_BUFFER if es3 => &mut bindings.pixel_unpack,
            gl::UNIFORM_BUFFER if es3 => &mut bindings.uniform,
            gl::TRANSFORM_FEEDBACK_BUFFER if es3 => &mut bindings.feedback,
            _ => return Err(bad_enum("a buffer target", target)),
        })
    }

    fn bound_buffer_handle(&mut self, target: Enum) -> Result<Handle<Buffer>> {
        self.buffer_binding(target)?.clone().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "no buffer is bound to {target:#06x}; call glBindBuffer first"
            )
        })
    }

    fn bound_buffer(&mut self, target: Enum) -> Result<&mut Buffer> {
        let handle = self.bound_buffer_handle(target)?;
        Ok(&mut self.shared.buffers[&handle])
    }

    pub fn bind_buffer(&mut self, target: Enum, name: u32) -> Result {
        if self
            .buffer_binding(target)?
            .as_ref()
            .is_some_and(|bound| bound.is_called(name))
        {
            return Ok(());
        }
        let buffer = self.shared.buffers.find_or_create(name, Buffer::new);
        *self.buffer_binding(target)? = buffer;
        Ok(())
    }

    /// `range` is an offset and a size, or `None` for the whole buffer.
    pub fn bind_buffer_range(
        &mut self,
        target: Enum,
        index: u32,
        name: u32,
        range: Option<(isize, isize)>,
    ) -> Result {
        let is_feedback = target == gl::TRANSFORM_FEEDBACK_BUFFER;
        let (bindings, alignment) = match target {
            gl::UNIFORM_BUFFER => (
                limits::UNIFORM_BUFFER_BINDINGS,
                limits::UNIFORM_BUFFER_ALIGNMENT,
            ),
            gl::TRANSFORM_FEEDBACK_BUFFER => (limits::FEEDBACK_BINDINGS, 4),
            _ => return Err(bad_enum("an indexed buffer target", target)),
        };
        let index = index_below("binding", index, bindings)?;
        let (offset, size) = match range.filter(|_| name != 0) {
            Some((offset, size)) => (
                unsigned::<_, usize>("offset", offset)?,
                Some(unsigned("size", size)?),
            ),
            None => (0, None),
        };
        ensure!(
            size != Some(0),
            INVALID_VALUE,
            "the size must be more than 0"
        );
        ensure!(
            offset.is_multiple_of(alignment),
            INVALID_VALUE,
            "the offset must be a multiple of {alignment}"
        );
        if is_feedback {
            ensure!(
                size.is_none_or(|size: usize| size.is_multiple_of(4)),
                INVALID_VALUE,
                "the size must be a multiple of 4"
            );
            ensure!(
                !self.state.feedbacks.bound().is_active(),
                INVALID_OPERATION,
                "transform feedback is active; end it before changing its buffers"
            );
        }
        self.bind_buffer(target, name)?;
        let buffer = self.buffer_binding(target)?.clone();
        let ranges: &mut [_] = if is_feedback {
            &mut self.state.feedbacks.bound_mut().ranges
        } else {
            &mut self.state.buffers.uniform_ranges
        };
        ranges[index] = BufferRange {
            buffer,
            offset,
            size,
        };
        Ok(())
    }

    pub fn get_indexed(&self, name: Enum, index: u32) -> Result<Value> {
        let ranges: &[_] = match name {
            gl::UNIFORM_BUFFER_BINDING | gl::UNIFORM_BUFFER_START | gl::UNIFORM_BUFFER_SIZE => {
                &self.state.buffers.uniform_ranges
            }
            gl::TRANSFORM_FEEDBACK_BUFFER_BINDING
            | gl::TRANSFORM_FEEDBACK_BUFFER_START
            | gl::TRANSFORM_FEEDBACK_BUFFER_SIZE => &self.state.feedbacks.bound().ranges,
            _ => return Err(bad_enum("indexed state", name)),
        };
        let range = &ranges[index_below("binding", index, ranges.len())?];
        Ok(match name {
            gl::UNIFORM_BUFFER_START | gl::TRANSFORM_FEEDBACK_BUFFER_START => {
                Value::size(range.offset)
            }
            gl::UNIFORM_BUFFER_SIZE | gl::TRANSFORM_FEEDBACK_BUFFER_SIZE => {
                Value::size(range.size.unwrap_or(0))
            }
            _ => Value::name(name_of(&range.buffer)),
        })
    }

    pub fn delete_buffers(&mut self, names: &[u32]) {
        for &name in names {
            let Some(buffer) = self.shared.buffers.delete(name) else {
                continue;
            };
            self.shared.buffers[&buffer].unmap();
            self.state.buffers.unbind(&buffer);
            for range in self
                .state
                .buffers
                .uniform_ranges
                .iter_mut()
                .chain(&mut self.state.feedbacks.bound_mut().ranges)
                .filter(|range| range.buffer.as_ref() == Some(&buffer))
            {
                *range = BufferRange::default();
            }
            self.state.vertex_arrays.bound_mut().detach(&buffer);
        }
    }

    /// `data`, if any, is `len` bytes long.
    pub fn buffer_data(
        &mut self,
        target: Enum,
        len: usize,
        data: Option<&[u8]>,
        usage: Enum,
    ) -> Result {
        match usage {
            gl::STREAM_DRAW | gl::STATIC_DRAW | gl::DYNAMIC_DRAW => {}
            gl::STREAM_READ | gl::STATIC_READ | gl::DYNAMIC_READ if self.es3() => {}
            gl::STREAM_COPY | gl::STATIC_COPY | gl::DYNAMIC_COPY if self.es3() => {}
            _ => return Err(bad_enum("a buffer usage", usage)),
        }
        self.bound_buffer(target)?.replace(len, data, usage)
    }

    /// `data` lends the application's bytes once the range is known to be good.
    pub fn buffer_sub_data<'d>(
        &mut self,
        target: Enum,
        offset: isize,
        size: isize,
        data: impl FnOnce(usize) -> Result<&'d [u8]>,
    ) -> Result {
        let buffer = self.bound_buffer(target)?;
        let range = buffer.range(offset, size)?;
        buffer.bytes()?;
        let data = data(range.len())?;
        buffer.bytes_mut(range, true)?.copy_from_slice(data);
        Ok(())
    }

    /// Each end is a target and an offset.
    pub fn copy_buffer_sub_data(
        &mut self,
        from: (Enum, isize),
        to: (Enum, isize),
        size: isize,
    ) -> Result {
        let (source, destination) = (
            self.bound_buffer_handle(from.0)?,
            self.bound_buffer_handle(to.0)?,
        );
        let buffers = &mut self.shared.buffers;
        let (from, to) = (
            buffers[&source].range(from.1, size)?,
            buffers[&destination].range(to.1, size)?,
        );
        if source == destination {
            ensure!(
                from.end <= to.start || to.end <= from.start,
                INVALID_VALUE,
                "the two ranges of the buffer overlap"
            );
            let buffer = &mut buffers[&source];
            buffer
                .bytes_mut(0..buffer.bytes()?.len(), false)?
                .copy_within(from, to.start);
        } else {
            let bytes = buffers[&source].bytes()?.clone();
            buffers[&destination]
                .bytes_mut(to, true)?
                .copy_from_slice(&bytes[from]);
        }
        Ok(())
    }

    /// Returns the address of the range.
    pub fn map_buffer_range(
        &mut self,
        target: Enum,
        offset: isize,
        length: isize,
        access: u32,
    ) -> Result<usize> {
        self.bound_buffer(target)?.map_range(offset, length, access)
    }

    /// OES_mapbuffer's form, which maps all of a buffer for writing.
    pub fn map_buffer(&mut self, target: Enum, access: Enum) -> Result<usize> {
        if access != gl::WRITE_ONLY_OES {
            return Err(bad_enum("GL_WRITE_ONLY_OES", access));
        }
        self.bound_buffer(target)?.map_whole()
    }

    /// Only checks, since the application writes straight into the buffer.
    pub fn flush_mapped_buffer_range(
        &mut self,
        target: Enum,
        offset: isize,
        length: isize,
    ) -> Result {
        self.bound_buffer(target)?.check_flush(offset, length)
    }

    pub fn unmap_buffer(&mut self, target: Enum) -> Result<bool> {
        ensure!(
            self.bound_buffer(target)?.unmap(),
            INVALID_OPERATION,
            "the buffer is not mapped"
        );
        Ok(true)
    }

    pub fn get_buffer_pointer(&mut self, target: Enum, name: Enum) -> Result<usize> {
        if name != gl::BUFFER_MAP_POINTER {
            return Err(bad_enum("GL_BUFFER_MAP_POINTER", name));
        }
        Ok(self.bound_buffer(target)?.mapped_address())
    }

    pub fn get_buffer_parameter(&mut self, target: Enum, name: Enum) -> Result<Value> {
        let read = Buffer::parameter(self.es3(), name)?;
        Ok(Value::size(read(self.bound_buffer(target)?)))
    }
}
