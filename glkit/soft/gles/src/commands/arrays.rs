//! Finds the bytes that a draw reads: its indices, its attributes' arrays and its uniform blocks.
//!
//! A draw normally shares a buffer's bytes. It takes a copy of the part that it reads from the
//! application's own memory, and from a buffer that is being streamed to (see `Buffer::lend`).

use std::ops::{Range, RangeInclusive};

use glkit_raster::{Attribute, Vertices};

use crate::base::error::Result;
use crate::base::limits::ATTRIBUTES;
use crate::base::store::Handle;
use crate::client::memory::ClientMemory;
use crate::drawing::pipeline::Capability;
use crate::programs::program::Program;
use crate::state::{Gl, State};

/// The least and the greatest of some indices, leaving out any that restart.
fn index_bounds<T, const N: usize>(
    bytes: &[u8],
    read: impl Fn([u8; N]) -> T,
    restart: Option<T>,
) -> [u32; 2]
where
    T: Copy + Ord + Default + Into<u32> + std::ops::Not<Output = T>,
{
    let indices = bytes.as_chunks().0.iter().map(|&bytes| read(bytes));
    // The index that restarts is the greatest, so it cannot lower the least.
    let (least, greatest) =
        indices.fold((!T::default(), T::default()), |(least, greatest), index| {
            let counted = if Some(index) == restart {
                T::default()
            } else {
                index
            };
            (least.min(index), greatest.max(counted))
        });
    [least.into(), greatest.into()]
}

/// The least and the greatest vertex of a draw, if it has any.
fn vertex_bounds(vertices: &Vertices) -> Option<RangeInclusive<u32>> {
    match *vertices {
        Vertices::Range { first, count } => Some(first..=first + count.checked_sub(1)?),
        Vertices::Indexed {
            ref buffer,
            offset,
            count,
            index_bytes,
            restart,
        } => {
            let bytes = buffer.get(offset..)?;
            let len = (count as usize).saturating_mul(index_bytes.into());
            let bytes = &bytes[..len.min(bytes.len())];
            let [least, greatest] = match index_bytes {
                1 => index_bounds(bytes, u8::from_ne_bytes, restart.then_some(u8::MAX)),
                2 => index_bounds(bytes, u16::from_ne_bytes, restart.then_some(u16::MAX)),
                _ => index_bounds(bytes, u32::from_ne_bytes, restart.then_some(u32::MAX)),
            };
            (least <= greatest).then_some(least..=greatest)
        }
    }
}

impl Gl<'_> {
    /// `indices` is an offset in the element array buffer, or an address if there is none.
    pub fn gather_indices(
        &mut self,
        indices: usize,
        count: u32,
        index_bytes: u8,
        memory: &ClientMemory,
    ) -> Result<Vertices> {
        let state = &mut *self.state;
        let staging = &mut state.recorder.staging;
        let len = (count as usize).saturating_mul(index_bytes.into());
        let (buffer, origin) = match &state.vertex_arrays.bound().elements {
            Some(buffer) => {
                self.shared.buffers[buffer].lend(indices..indices.saturating_add(len), staging)?
            }
            None => {
                ensure!(
                    indices != 0,
                    INVALID_OPERATION,
                    "there are no indices; bind a buffer to GL_ELEMENT_ARRAY_BUFFER"
                );
                (staging.copy(memory.read(indices, 0, len)?)?, indices)
            }
        };
        Ok(Vertices::Indexed {
            buffer,
            offset: indices - origin,
            count,
            index_bytes,
            restart: state.pipeline.is_on(Capability::PrimitiveRestart),
        })
    }

    pub fn gather_attributes(
        &mut self,
        program: &Handle<Program>,
        vertices: &Vertices,
        instances: u32,
        memory: &ClientMemory,
    ) -> Result {
        let shared = &*self.shared;
        let used = shared.programs[program].executable().attribute_mask;
        let State {
            vertex_arrays,
            draw_inputs,
            ..
        } = &mut *self.state;
        let locations = (u32::BITS - used.leading_zeros()) as usize;
        let mut copied = 0;
        for (location, pointer) in vertex_arrays.bound().pointers[..locations]
            .iter()
            .enumerate()
        {
            let is_read = pointer.enabled && used & (1 << location) != 0;
            let buffer = pointer
                .buffer
                .as_ref()
                .map(|buffer| &shared.buffers[buffer]);
            draw_inputs.attributes.push(match buffer {
                Some(buffer) if is_read && !buffer.is_streamed() => {
                    pointer.array(buffer.bytes()?.clone(), 0)
                }
                _ => {
                    ensure!(
                        !is_read || buffer.is_some() || pointer.is_address,
                        INVALID_OPERATION,
                        "attribute {location} is enabled but has no data; call \
                         glVertexAttribPointer, or disable it"
                    );
                    copied |= u32::from(is_read) << location;
                    Attribute::Constant(vertex_arrays.current[location].1)
                }
            });
        }
        if copied != 0 {
            self.copy_arrays(copied, vertices, instances, memory)?;
        }
        Ok(())
    }

    /// Gives the attributes in a mask their arrays. Interleaved ones share a copy.
    fn copy_arrays(
        &mut self,
        mask: u32,
        vertices: &Vertices,
        instances: u32,
        memory: &ClientMemory,
    ) -> Result {
        let State {
            vertex_arrays,
            draw_inputs,
            recorder,
            ..
        } = &mut *self.state;
        let pointers = &vertex_arrays.bound().pointers;
        let Some(bounds) = vertex_bounds(vertices) else {
            return Ok(());
        };
        let mut spans: [_; ATTRIBUTES] = std::array::from_fn(|location| {
            let pointer = &pointers[location];
            (mask & (1 << location) != 0).then(|| match pointer.divisor {
                0 => pointer.span(bounds.clone()),
                divisor => pointer.span(0..=(instances - 1) / divisor),
            })
        });
        for (first, pointer) in pointers.iter().enumerate() {
            let Some(mut whole) = spans[first].clone() else {
                continue;
            };
            let mut members = 0u32;
            for location in first..ATTRIBUTES {
                // Client arrays that only touch may be different allocations, which no slice can span.
                let joined = spans[location].take_if(|span| {
                    let overlaps = span.start < whole.end && whole.start < span.end;
                    location == first || overlaps && pointers[location].buffer == pointer.buffer
                });
                if let Some(span) = joined {
                    whole = whole.start.min(span.start)..whole.end.max(span.end);
                    members |= 1 << location;
                }
            }
            let (bytes, origin) = match &pointer.buffer {
                Some(buffer) => self.shared.buffers[buffer].lend(whole, &mut recorder.staging)?,
                None => {
                    // An empty span is a saturated one, which reading then refuses.
                    let address = pointer.offset.min(whole.start);
                    let bytes = memory.read(address, whole.start - address, whole.len().max(1))?;
                    (recorder.staging.copy(bytes)?, whole.start)
                }
            };
            for location in (first..ATTRIBUTES).filter(|location| members & (1 << location) != 0) {
                draw_inputs.attributes[location] = pointers[location].array(bytes.clone(), origin);
            }
        }
        Ok(())
    }

    /// What a block's buffer lacks reads as zeros, as on most GPUs.
    pub fn gather_blocks(&mut self, program: &Handle<Program>) -> Result {
        let (state, shared) = (&mut *self.state, &mut *self.shared);
        let executable = shared.programs[program].executable_mut();
        for (block, &binding) in executable
            .linked
            .blocks
            .iter()
            .zip(&executable.block_bindings)
        {
            let (name, needed) = (&block.name, block.size_bytes as usize);
            let bound = &state.buffers.uniform_ranges[binding];
            let Range { start, end } = bound.bytes(&shared.buffers)?;
            let len = needed.min(end - start);
            if len < needed && !std::mem::replace(&mut executable.has_warned, true) {
                state.warning = Some(format!(
                    "uniform block `{name}` takes {needed} bytes, but binding {binding} has {len}; \
                     the rest reads as zeros"
                ));
            }
            let staging = &mut state.recorder.staging;
            let (bytes, origin) = match &bound.buffer {
                Some(buffer) => shared.buffers[buffer].lend(start..start + len, staging)?,
                None => (staging.copy(&[])?, 0),
            };
            state
                .draw_inputs
                .blocks
                .push((bytes, start - origin..start - origin + len));
        }
        Ok(())
    }
}
