//! Buffer objects and their binding points.
//!
//! Recorded draws share a buffer's bytes, so a write first makes them its own. A mapping points
//! into those bytes, which is sound because nothing may read, write or share a buffer while it is
//! mapped.

use std::ops::Range;
use std::sync::Arc;

use crate::base::error::{Result, bad_enum, unsigned, zeroed};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::store::{Handle, Store, unbind};
use crate::buffers::staging::Staging;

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
    pub fn new() -> Self {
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

    /// Gives it new contents. `data`, if any, is `len` bytes long.
    pub fn replace(&mut self, len: usize, data: Option<&[u8]>, usage: Enum) -> Result {
        let is_same_size = self.bytes.len() == len;
        match Arc::get_mut(&mut self.bytes) {
            Some(bytes) if (bytes.capacity() / 4..=bytes.capacity()).contains(&len) => {
                bytes.resize(len, 0)
            }
            // Draws still hold the old bytes, so it is being streamed to.
            None if is_same_size => (self.bytes, self.allowance) = (Arc::new(zeroed(len)?), len),
            _ => self.bytes = Arc::new(zeroed(len)?),
        }
        self.mapping = None;
        self.usage = usage;
        let bytes = self.bytes_mut(0..len, true)?;
        if let Some(data) = data {
            bytes.copy_from_slice(data);
        }
        Ok(())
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

    /// The same, for a range and an access that have yet to be checked.
    pub fn map_range(&mut self, offset: isize, length: isize, access: u32) -> Result<usize> {
        const WRITE_ONLY: u32 = INVALIDATE | gl::MAP_UNSYNCHRONIZED_BIT;
        const ALL: u32 =
            WRITE_ONLY | gl::MAP_READ_BIT | gl::MAP_WRITE_BIT | gl::MAP_FLUSH_EXPLICIT_BIT;
        let range = self.range(offset, length)?;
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
        self.map(range, access)
    }

    /// The same, for writing all of it.
    pub fn map_whole(&mut self) -> Result<usize> {
        self.map(0..self.bytes.len(), gl::MAP_WRITE_BIT)
    }

    /// Whether it was mapped.
    pub fn unmap(&mut self) -> bool {
        self.mapping.take().is_some()
    }

    /// 0 unless it is mapped.
    pub fn mapped_address(&self) -> usize {
        self.mapping.unwrap_or_default().address
    }

    /// Checks that this part of the mapping may be flushed.
    pub fn check_flush(&self, offset: isize, length: isize) -> Result {
        let mapping = self.mapping.unwrap_or_default();
        ensure!(
            mapping.access & gl::MAP_FLUSH_EXPLICIT_BIT != 0,
            INVALID_OPERATION,
            "the buffer is not mapped with GL_MAP_FLUSH_EXPLICIT_BIT"
        );
        range_within("the mapping", mapping.len, offset, length).map(drop)
    }

    /// What reads a parameter. A bad name is reported even if no buffer is bound.
    pub fn parameter(es3: bool, name: Enum) -> Result<fn(&Self) -> usize> {
        Ok(match name {
            gl::BUFFER_SIZE => |buffer| buffer.bytes.len(),
            gl::BUFFER_USAGE => |buffer| buffer.usage as usize,
            gl::BUFFER_ACCESS_OES => |_| gl::WRITE_ONLY_OES as usize,
            gl::BUFFER_MAPPED => |buffer| buffer.mapping.is_some().into(),
            gl::BUFFER_ACCESS_FLAGS if es3 => {
                |buffer| buffer.mapping.unwrap_or_default().access as usize
            }
            gl::BUFFER_MAP_OFFSET if es3 => |buffer| buffer.mapping.unwrap_or_default().offset,
            gl::BUFFER_MAP_LENGTH if es3 => |buffer| buffer.mapping.unwrap_or_default().len,
            _ => return Err(bad_enum("a buffer parameter", name)),
        })
    }

    pub fn range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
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

impl BufferBindings {
    /// Takes a buffer out of the bindings that are not indexed.
    pub fn unbind(&mut self, buffer: &Handle<Buffer>) {
        for binding in [
            &mut self.array,
            &mut self.copy_read,
            &mut self.copy_write,
            &mut self.pixel_pack,
            &mut self.pixel_unpack,
            &mut self.feedback,
            &mut self.uniform,
        ] {
            unbind(binding, buffer);
        }
    }
}
