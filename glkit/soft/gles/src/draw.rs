//! Draw calls: gathers the state that a draw depends on, and records it.
//!
//! Nothing here allocates once the reused lists have grown. They are emptied after each draw, since
//! a reference left in them would make the next write to that buffer or image copy it.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use glkit_raster::{Attribute, AttributeArray, Buffer, Draw, Topology, Vertices};

use crate::entry::ClientMemory;
use crate::enums::{INDEX_BYTES, TOPOLOGIES};
use crate::error::{Result, unsigned};
use crate::feedback::Feedbacks;
use crate::fixed_function::Capability;
use crate::gl::Enum;
use crate::program::Program;
use crate::staging::Staging;
use crate::state::{Gl, State};
use crate::storage::Owner;
use crate::store::Handle;
use crate::vertex_array::Pointer;

#[derive(Default)]
pub(crate) struct DrawInputs {
    attributes: Vec<Attribute>,
    textures: Vec<Option<(Arc<glkit_raster::Texture>, glkit_raster::Sampler)>>,
    blocks: Vec<(Buffer, Range<usize>)>,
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
            let restart_index = u32::MAX >> (32 - 8 * u32::from(index_bytes));
            let indices = buffer
                .get(offset..)?
                .chunks_exact(index_bytes.into())
                .take(count as usize);
            let (least, greatest) = indices
                .map(|bytes| match *bytes {
                    [byte] => u32::from(byte),
                    [a, b] => u16::from_ne_bytes([a, b]).into(),
                    _ => bytemuck::pod_read_unaligned(bytes),
                })
                .filter(|&index| !restart || index != restart_index)
                .fold((u32::MAX, 0), |(least, greatest), index| {
                    (least.min(index), greatest.max(index))
                });
            (least <= greatest).then_some(least..=greatest)
        }
    }
}

/// Copies these elements of a client-side array, to where they lie in the array itself.
fn stage(
    pointer: &Pointer,
    elements: RangeInclusive<u32>,
    memory: &ClientMemory,
    staging: &mut Staging,
) -> Result<Buffer> {
    // Saturated figures are beyond any allocation, so reading refuses them.
    let bytes = |elements: u32| (elements as usize).saturating_mul(pointer.stride_bytes());
    let start = bytes(*elements.start());
    let len = bytes(elements.end() - elements.start()).saturating_add(pointer.element_bytes());
    staging.copy(start, memory.read(pointer.offset, start, len)?)
}

impl Gl<'_> {
    pub fn draw_arrays(
        &mut self,
        mode: Enum,
        first: i32,
        count: i32,
        instances: i32,
        memory: &ClientMemory,
    ) -> Result {
        let topology = TOPOLOGIES.parse(self.state.version, mode)?;
        let (first, count) = (unsigned("first vertex", first)?, unsigned("count", count)?);
        self.draw(topology, count, instances, memory, |_| {
            Ok(Vertices::Range { first, count })
        })
    }

    /// `indices` is an offset in the element array buffer, or an address if there is none.
    pub fn draw_elements(
        &mut self,
        mode: Enum,
        count: i32,
        index_type: Enum,
        indices: usize,
        instances: i32,
        memory: &ClientMemory,
    ) -> Result {
        let topology = TOPOLOGIES.parse(self.state.version, mode)?;
        let index_bytes = INDEX_BYTES.parse(self.state.version, index_type)?;
        let count = unsigned("count", count)?;
        self.state.feedbacks.bound().check_idle()?;
        self.draw(topology, count, instances, memory, |gl| {
            let (buffer, offset) = match &gl.state.vertex_arrays.bound().elements {
                Some(buffer) => (gl.shared.buffers[buffer].bytes()?.clone(), indices),
                None => {
                    ensure!(
                        indices != 0,
                        INVALID_OPERATION,
                        "there are no indices; bind a buffer to GL_ELEMENT_ARRAY_BUFFER"
                    );
                    let len = (count as usize).saturating_mul(index_bytes.into());
                    let bytes = memory.read(indices, 0, len)?;
                    (gl.state.recorder.staging.copy(0, bytes)?, 0)
                }
            };
            let restart = gl.state.fixed.is_on(Capability::PrimitiveRestart);
            Ok(Vertices::Indexed {
                buffer,
                offset,
                count,
                index_bytes,
                restart,
            })
        })
    }

    fn draw(
        &mut self,
        topology: Topology,
        count: u32,
        instances: i32,
        memory: &ClientMemory,
        vertices: impl FnOnce(&mut Self) -> Result<Vertices>,
    ) -> Result {
        let instances = unsigned("number of instances", instances)?;
        self.require_complete(&self.state.framebuffers.draw)?;
        // Drawing with no program is undefined, but not an error.
        let Some(program) = self.state.program.clone() else {
            return Ok(());
        };
        self.shared.programs[&program]
            .executable()
            .check_samplers()?;
        let feedback = self.state.feedbacks.bound();
        let captured = feedback.check_draw(&self.shared, topology, count, instances)?;
        let rasterizes = !self.state.fixed.is_on(Capability::RasterizerDiscard);
        if count == 0 || instances == 0 || !(rasterizes || captured > 0) {
            return Ok(());
        }
        if self.samples_pending_image(&program) {
            self.flush();
        }
        if rasterizes {
            self.begin_recording();
        }
        let result = vertices(self).and_then(|vertices| {
            self.gather_attributes(&program, &vertices, instances, memory)?;
            self.gather_blocks(&program)?;
            self.gather_textures(&program);
            self.submit(&program, topology, &vertices, instances)
        });
        let DrawInputs {
            attributes,
            textures,
            blocks,
        } = &mut self.state.draw_inputs;
        attributes.clear();
        textures.clear();
        blocks.clear();
        self.end_recording();
        result?;
        if captured > 0 {
            let Feedbacks {
                store,
                binding,
                words,
                ..
            } = &mut self.state.feedbacks;
            store[&*binding].write(&mut self.shared, words)?;
            self.state.queries.count_primitives(captured);
        }
        Ok(())
    }

    fn samples_pending_image(&self, program: &Handle<Program>) -> bool {
        let executable = self.shared.programs[program].executable();
        self.state.recorder.writes(|owner| {
            let Owner::Texture(written) = owner else {
                return false;
            };
            executable
                .samplers()
                .any(|(unit, sampler)| self.state.units.texture(unit, sampler.shape) == written)
        })
    }

    fn gather_attributes(
        &mut self,
        program: &Handle<Program>,
        vertices: &Vertices,
        instances: u32,
        memory: &ClientMemory,
    ) -> Result {
        let used = self.shared.programs[program].executable().attribute_mask;
        let State {
            vertex_arrays,
            draw_inputs,
            recorder,
            ..
        } = &mut *self.state;
        let mut bounds = None;
        let locations = (u32::BITS - used.leading_zeros()) as usize;
        for (location, pointer) in vertex_arrays.bound().pointers[..locations]
            .iter()
            .enumerate()
        {
            if !pointer.enabled || used & (1 << location) == 0 {
                draw_inputs
                    .attributes
                    .push(Attribute::Constant(vertex_arrays.current[location].1));
                continue;
            }
            let (buffer, offset) = if let Some(buffer) = &pointer.buffer {
                (self.shared.buffers[buffer].bytes()?.clone(), pointer.offset)
            } else {
                ensure!(
                    pointer.is_address,
                    INVALID_OPERATION,
                    "attribute {location} is enabled but has no data; call \
                     glVertexAttribPointer, or disable it"
                );
                let elements = match pointer.divisor {
                    0 => bounds
                        .get_or_insert_with(|| vertex_bounds(vertices))
                        .clone(),
                    divisor => Some(0..=(instances - 1) / divisor),
                };
                let staged = elements
                    .map(|elements| stage(pointer, elements, memory, &mut recorder.staging));
                (staged.transpose()?.unwrap_or_default(), 0)
            };
            draw_inputs
                .attributes
                .push(Attribute::Array(AttributeArray {
                    buffer,
                    offset,
                    stride: pointer.stride_bytes(),
                    components: pointer.components,
                    component_type: pointer.component_type,
                    conversion: pointer.conversion,
                    divisor: pointer.divisor,
                }));
        }
        Ok(())
    }

    /// What a block's buffer lacks reads as zeros, as on most GPUs.
    fn gather_blocks(&mut self, program: &Handle<Program>) -> Result {
        let executable = self.shared.programs[program].executable();
        let state = &mut *self.state;
        for (block, &binding) in executable
            .linked
            .blocks
            .iter()
            .zip(&executable.block_bindings)
        {
            let (name, needed) = (&block.name, block.size_bytes as usize);
            let bound = state.buffers.uniform_ranges[binding].bytes(&self.shared)?;
            let (bytes, range) =
                bound.map_or_else(Default::default, |(bytes, range)| (bytes.clone(), range));
            let len = range.len().min(needed);
            if len < needed && !executable.has_warned {
                state.warning = Some(format!(
                    "uniform block `{name}` takes {needed} bytes, but binding {binding} has {len}; \
                     the rest reads as zeros"
                ));
            }
            state
                .draw_inputs
                .blocks
                .push((bytes, range.start..range.start + len));
        }
        if state.warning.is_some() {
            self.shared.programs[program].executable_mut().has_warned = true;
        }
        Ok(())
    }

    fn gather_textures(&mut self, program: &Handle<Program>) {
        let State {
            units,
            draw_inputs,
            version,
            ..
        } = &mut *self.state;
        let shared = &mut *self.shared;
        for (unit, declared) in shared.programs[program].executable().samplers() {
            let texture = &mut shared.textures[units.texture(unit, declared.shape)];
            let sampler = units.samplers[unit]
                .as_ref()
                .map_or(texture.sampler, |object| shared.samplers[object]);
            let usable = texture.snapshot(sampler.uses_mipmaps()).filter(|snapshot| {
                let is_depth = snapshot.format.sized.has_depth();
                let is_raw_depth = is_depth && snapshot.format.is_sized() && !sampler.compares;
                let numbers = snapshot.format.sized.numbers;
                let unfilterable = (is_raw_depth || numbers.is_integer()) && sampler.interpolates();
                // A sampler of the wrong type gives undefined results; ours are an incomplete
                // texture's.
                !unfilterable
                    && declared.scalar == numbers.scalar()
                    && (is_depth || !declared.shadow)
            });
            let sampler = sampler.for_draw(*version, declared.shadow);
            draw_inputs
                .textures
                .push(usable.map(|snapshot| (snapshot.texture.clone(), sampler)));
        }
    }

    /// Captures the draw, records it, or both.
    fn submit(
        &mut self,
        program: &Handle<Program>,
        topology: Topology,
        vertices: &Vertices,
        instances: u32,
    ) -> Result {
        let State {
            queries,
            feedbacks,
            fixed,
            framebuffers,
            draw_inputs,
            recorder,
            ..
        } = &mut *self.state;
        let executable = self.shared.programs[program].executable_mut();
        if let Some(word) = executable.linked.depth_range_word {
            let [near, far] = fixed.depth_range;
            executable.uniforms[word as usize..][..3]
                .copy_from_slice(&[near, far, far - near].map(f32::to_bits));
        }
        let draw_buffers = framebuffers.for_draw().draw_buffers;
        let drawn = std::array::from_fn(|index| draw_buffers[index] && executable.writes[index]);
        let draw = Draw {
            program: &executable.code,
            uniforms: &executable.uniforms,
            blocks: &draw_inputs.blocks,
            textures: &draw_inputs.textures,
            attributes: &draw_inputs.attributes,
            topology,
            vertices,
            instances,
            state: &fixed.pipeline(drawn),
            visibility: queries.visibility(),
        };
        if let Some(capture) = feedbacks.store[&feedbacks.binding].capture() {
            feedbacks.words.clear();
            recorder
                .pass
                .capture(&capture.code, &draw, &mut feedbacks.words)?;
        }
        if !fixed.is_on(Capability::RasterizerDiscard) {
            recorder.pass.draw(&draw);
        }
        Ok(())
    }
}
