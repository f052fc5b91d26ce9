//! Draw calls: gathers the state that a draw depends on, and records it.
//!
//! Nothing here allocates once the reused lists have grown. They are emptied after each draw, since
//! a reference left in them would make the next write to that buffer or image copy it.

use glkit_raster::{Draw, Topology, Vertices};

use crate::base::enums::{INDEX_BYTES, TOPOLOGIES};
use crate::base::error::{Result, unsigned};
use crate::base::gl::Enum;
use crate::base::limits::DRAW_VERTICES;
use crate::base::store::Handle;
use crate::buffers::feedback::Feedbacks;
use crate::client::memory::ClientMemory;
use crate::drawing::inputs::DrawInputs;
use crate::drawing::pipeline::Capability;
use crate::images::reference::Owner;
use crate::programs::program::Program;
use crate::state::{Gl, State};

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
            gl.gather_indices(indices, count, index_bytes, memory)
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
        let captured = feedback.check_draw(&self.shared.buffers, topology, count, instances)?;
        let rasterizes = !self.state.pipeline.is_on(Capability::RasterizerDiscard);
        if count == 0 || instances == 0 || !(rasterizes || captured > 0) {
            return Ok(());
        }
        ensure!(
            u64::from(count) * u64::from(instances) <= DRAW_VERTICES,
            OUT_OF_MEMORY,
            "a draw has at most {DRAW_VERTICES} vertices, counting every instance; split it"
        );
        // Moving first has usually finished whatever is sampled, and keeps parked clears.
        if rasterizes {
            self.begin_recording();
        }
        if self.samples_pending_image(&program) {
            self.flush();
            if rasterizes {
                self.begin_recording();
            }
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
            store[&*binding].write(&mut self.shared.buffers, words)?;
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
            pipeline,
            framebuffers,
            draw_inputs,
            recorder,
            ..
        } = &mut *self.state;
        let executable = self.shared.programs[program].executable_mut();
        if let Some(word) = executable.linked.depth_range_word {
            let [near, far] = pipeline.depth_range;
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
            state: &pipeline.for_draw(drawn),
            visibility: queries.visibility(),
        };
        if let Some(capture) = feedbacks.store[&feedbacks.binding].capture() {
            feedbacks.words.clear();
            recorder
                .pass
                .capture(&capture.code, &draw, &mut feedbacks.words)?;
        }
        if !pipeline.is_on(Capability::RasterizerDiscard) {
            recorder.opened_pass().draw(&draw);
        }
        Ok(())
    }
}
