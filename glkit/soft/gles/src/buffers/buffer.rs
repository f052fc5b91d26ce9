//! Buffer objects and their binding points.
//!
//! Recorded draws share a buffer's bytes, so a write first makes them its own. A mapping points
//! into those bytes, which is sound because nothing may read, write or share a buffer while it is
//! mapped.

use std::ops::Range;
use std::sync::Arc;

use crate::base::error::{Result, bad_enum, index_below, unsigned, zeroed};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::store::{Handle, Store, name_of, unbind};
use crate::base::value::Value;
use crate::buffers::staging::Staging;
use crate::context::state::Gl;

const INVALIDATE: u32 = gl::MAP_INVALIDATE_RANGE_BIT | gl::MAP_INVALIDATE_BUFFER_BIT;

pub(crate) struct Buffer {
    bytes: Arc<Vec<u8>>,
    usage: Enum,
    mapping: Option<Mapping>,
    /// How much draws may copy before they go back to sharing: 0 unless it is being streamed to.
    allowance: usize,
}

#[derive(Clone, Copy, Default)]
struct Mapping {
    offset: usize,
    len: usize,
    access: u32,
    address: usize,
}

impl Buffer {
    fn new() -> Self {
        Self {
            bytes: Arc::default(),
            usage: gl::STATIC_DRAW,
            mapping: None,
            allowance: 0,
        }
    }

    /// The contents, unless the application has them mapped.
    pub fn bytes(&self) -> Result<&Arc<Vec<u8>>> {
        ensure!(
            self.mapping.is_none(),
            INVALID_OPERATION,
            "a buffer that this call uses is mapped; unmap it first"
        );
        Ok(&self.bytes)
    }

    /// Bytes to write to. With `overwrite`, the caller does not need what the range holds now.
    pub fn bytes_mut(&mut self, range: Range<usize>, overwrite: bool) -> Result<&mut [u8]> {
        let is_shared = Arc::strong_count(self.bytes()?) > 1;
        if is_shared || self.is_streamed() {
            self.allowance = self.bytes.len();
        }
        if is_shared {
            let mut own = zeroed(self.bytes.len())?;
            if !overwrite || range.len() < own.len() {
                own.copy_from_slice(&self.bytes);
            }
            self.bytes = Arc::new(own);
        }
        Ok(&mut Arc::make_mut(&mut self.bytes)[range])
    }

    pub fn is_streamed(&self) -> bool {
        self.allowance > 0
    }

    /// Bytes for a draw that reads a range, and the offset in the buffer at which they begin.
    ///
    /// Where writes and draws alternate, sharing would have every write copy the whole buffer. So
    /// after such a write, draws copy what they read instead, until that has cost as much.
    pub fn lend(
        &mut self,
        range: Range<usize>,
        staging: &mut Staging,
    ) -> Result<(Arc<Vec<u8>>, usize)> {
        self.bytes()?;
        match self.bytes.get(range.clone()) {
            Some(part) if part.len() < self.allowance => {
                self.allowance -= part.len();
                Ok((staging.copy(part)?, range.start))
            }
            _ => {
                self.allowance = 0;
                Ok((self.bytes.clone(), 0))
            }
        }
    }

    /// Returns the address of the range.
    fn map(&mut self, range: Range<usize>, access: u32) -> Result<usize> {
        let address = if access & gl::MAP_WRITE_BIT != 0 {
            let bytes = self.bytes_mut(range.clone(), access & INVALIDATE != 0)?;
            bytes.as_mut_ptr().expose_provenance()
        } else {
            self.bytes()?[range.clone()].as_ptr().expose_provenance()
        };
        self.mapping = Some(Mapping {
            offset: range.start,
            len: range.len(),
            access,
            address,
        });
        Ok(address)
    }

    fn range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
        range_within("the buffer", self.bytes.len(), offset, size)
    }
}

fn range_within(what: &str, len: usize, offset: isize, size: isize) -> Result<Range<usize>> {
    let start: usize = unsigned("offset", offset)?;
    let end = start + unsigned::<_, usize>("size", size)?;
    ensure!(
        end <= len,
        INVALID_VALUE,
        "the range ends at byte {end}, but {what} holds {len}"
    );
    Ok(start..end)
}

/// An indexed binding.
#[derive(Clone, Default)]
pub(crate) struct BufferRange {
    pub buffer: Option<Handle<Buffer>>,
    pub offset: usize,
    /// `None` for all of the buffer, whatever its size becomes.
    pub size: Option<usize>,
}

impl BufferRange {
    /// The part of the buffer that is bound, which may be empty. Fails if it is mapped.
    pub fn bytes(&self, buffers: &Store<Buffer>) -> Result<Range<usize>> {
        let Some(buffer) = &self.buffer else {
            return Ok(0..0);
        };
        let len = buffers[buffer].bytes()?.len();
        let end = self.size.map_or(len, |size| len.min(self.offset + size));
        Ok(self.offset.min(len)..end)
    }
}

/// The bindings of a context. That of the element array belongs to the vertex array.
#[derive(Default)]
pub(crate) struct BufferBindings {
    pub array: Option<Handle<Buffer>>,
    pub copy_read: Option<Handle<Buffer>>,
    pub copy_write: Option<Handle<Buffer>>,
    pub pixel_pack: Option<Handle<Buffer>>,
    pub pixel_unpack: Option<Handle<Buffer>>,
    pub feedback: Option<Handle<Buffer>>,
    pub uniform: Option<Handle<Buffer>>,
    pub uniform_ranges: [BufferRange; limits::UNIFORM_BUFFER_BINDINGS],
}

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
            self.shared.buffers[&buffer].mapping = None;
            let BufferBindings {
                array,
                copy_read,
                copy_write,
                pixel_pack,
                pixel_unpack,
                feedback,
                uniform,
                uniform_ranges,
            } = &mut self.state.buffers;
            for binding in [
                array,
                copy_read,
                copy_write,
                pixel_pack,
                pixel_unpack,
                feedback,
                uniform,
            ] {
                unbind(binding, &buffer);
            }
            for range in uniform_ranges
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
        let buffer = self.bound_buffer(target)?;
        let is_same_size = buffer.bytes.len() == len;
        match Arc::get_mut(&mut buffer.bytes) {
            Some(bytes) if (bytes.capacity() / 4..=bytes.capacity()).contains(&len) => {
                bytes.resize(len, 0)
            }
            // Draws still hold the old bytes, so it is being streamed to.
            None if is_same_size => {
                (buffer.bytes, buffer.allowance) = (Arc::new(zeroed(len)?), len)
            }
            _ => buffer.bytes = Arc::new(zeroed(len)?),
        }
        buffer.mapping = None;
        buffer.usage = usage;
        let bytes = buffer.bytes_mut(0..len, true)?;
        if let Some(data) = data {
            bytes.copy_from_slice(data);
        }
        Ok(())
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
                .bytes_mut(0..buffer.bytes.len(), false)?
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
        const WRITE_ONLY: u32 = INVALIDATE | gl::MAP_UNSYNCHRONIZED_BIT;
        const ALL: u32 =
            WRITE_ONLY | gl::MAP_READ_BIT | gl::MAP_WRITE_BIT | gl::MAP_FLUSH_EXPLICIT_BIT;
        let buffer = self.bound_buffer(target)?;
        let range = buffer.range(offset, length)?;
        let has = |bits: u32| access & bits != 0;
        let (read, write) = (has(gl::MAP_READ_BIT), has(gl::MAP_WRITE_BIT));
        ensure!(
            !has(!ALL),
            INVALID_VALUE,
            "the access has bits that are not GL_MAP_* bits"
        );
        ensure!(
            !range.is_empty(),
            INVALID_OPERATION,
            "the length must be more than 0"
        );
        ensure!(
            read || write,
            INVALID_OPERATION,
            "the access needs GL_MAP_READ_BIT or GL_MAP_WRITE_BIT"
        );
        ensure!(
            !(read && has(WRITE_ONLY)),
            INVALID_OPERATION,
            "a mapping that is read cannot invalidate or be unsynchronised"
        );
        ensure!(
            write || !has(gl::MAP_FLUSH_EXPLICIT_BIT),
            INVALID_OPERATION,
            "explicit flushing needs GL_MAP_WRITE_BIT"
        );
        buffer.map(range, access)
    }

    /// OES_mapbuffer's form, which maps all of a buffer for writing.
    pub fn map_buffer(&mut self, target: Enum, access: Enum) -> Result<usize> {
        if access != gl::WRITE_ONLY_OES {
            return Err(bad_enum("GL_WRITE_ONLY_OES", access));
        }
        let buffer = self.bound_buffer(target)?;
        buffer.map(0..buffer.bytes.len(), gl::MAP_WRITE_BIT)
    }

    /// Only checks, since the application writes straight into the buffer.
    pub fn flush_mapped_buffer_range(
        &mut self,
        target: Enum,
        offset: isize,
        length: isize,
    ) -> Result {
        let mapping = self.bound_buffer(target)?.mapping.unwrap_or_default();
        ensure!(
            mapping.access & gl::MAP_FLUSH_EXPLICIT_BIT != 0,
            INVALID_OPERATION,
            "the buffer is not mapped with GL_MAP_FLUSH_EXPLICIT_BIT"
        );
        range_within("the mapping", mapping.len, offset, length).map(drop)
    }

    pub fn unmap_buffer(&mut self, target: Enum) -> Result<bool> {
        ensure!(
            self.bound_buffer(target)?.mapping.take().is_some(),
            INVALID_OPERATION,
            "the buffer is not mapped"
        );
        Ok(true)
    }

    pub fn get_buffer_pointer(&mut self, target: Enum, name: Enum) -> Result<usize> {
        if name != gl::BUFFER_MAP_POINTER {
            return Err(bad_enum("GL_BUFFER_MAP_POINTER", name));
        }
        Ok(self
            .bound_buffer(target)?
            .mapping
            .unwrap_or_default()
            .address)
    }

    pub fn get_buffer_parameter(&mut self, target: Enum, name: Enum) -> Result<Value> {
        let read: fn(&Buffer) -> usize = match name {
            gl::BUFFER_SIZE => |buffer| buffer.bytes.len(),
            gl::BUFFER_USAGE => |buffer| buffer.usage as usize,
            gl::BUFFER_ACCESS_OES => |_| gl::WRITE_ONLY_OES as usize,
            gl::BUFFER_MAPPED => |buffer| buffer.mapping.is_some().into(),
            gl::BUFFER_ACCESS_FLAGS if self.es3() => {
                |buffer| buffer.mapping.unwrap_or_default().access as usize
            }
            gl::BUFFER_MAP_OFFSET if self.es3() => {
                |buffer| buffer.mapping.unwrap_or_default().offset
            }
            gl::BUFFER_MAP_LENGTH if self.es3() => |buffer| buffer.mapping.unwrap_or_default().len,
            _ => return Err(bad_enum("a buffer parameter", name)),
        };
        Ok(Value::size(read(self.bound_buffer(target)?)))
    }
}
