//! Drawing: the state becomes a program, its uniforms and its attributes.

mod key;
mod logic;
mod overrides;
mod programs;
mod rectangle;
mod topology;
mod uniforms;
mod vertices;

use glkit_generator::{Attribute, Output, Primitive, Shading};

use self::logic::Destination;
use self::overrides::Overrides;
use self::programs::Programs;
use self::vertices::{Arrangement, Selection, Streams};
use crate::beneath::Beneath;
use crate::context::Context;
use crate::error::{BAD_ENUM, Result, count, index_from};
use crate::objects::{Level, Sharegroup};
use crate::state::{State, UNITS};
use crate::values::Memory;
use crate::{extensions, gl};

/// The GL objects that the layer makes for itself, each when it is first needed.
#[derive(Default)]
pub(crate) struct Renderer {
    programs: Programs,
    streams: Streams,
}

/// One draw.
struct Scene<'a> {
    gl: &'a Beneath,
    group: &'a Sharegroup,
    state: &'a State,
    /// The first level of each unit that applies. Its texture is bound beneath.
    textures: [Option<Level>; UNITS],
    mode: u32,
    memory: Memory<'a>,
}

impl Context {
    pub fn draw_arrays(
        &mut self,
        mode: u32,
        first: i32,
        length: i32,
        memory: Memory<'_>,
    ) -> Result {
        let (first, count) = (count(first)? as u32, count(length)? as u32);
        self.draw(mode, Selection::Range { first, count }, memory)
    }

    pub fn draw_elements(
        &mut self,
        mode: u32,
        length: i32,
        kind: u32,
        pointer: usize,
        memory: Memory<'_>,
    ) -> Result {
        let index_bytes = match kind {
            gl::UNSIGNED_BYTE => 1,
            gl::UNSIGNED_SHORT => 2,
            gl::UNSIGNED_INT if self.gl.features.has(extensions::INDEX_UINT) => 4,
            _ => return Err(BAD_ENUM),
        };
        let (count, buffer) = (count(length)? as u32, self.state.arrays.element_buffer);
        let indices = vertices::Indices {
            count,
            kind,
            index_bytes,
            buffer,
            pointer,
        };
        self.draw(mode, Selection::Indexed(indices), memory)
    }

    fn draw(&mut self, mode: u32, selection: Selection, memory: Memory<'_>) -> Result {
        index_from(mode, gl::POINTS, 7)?;
        if selection.count() == 0 || self.state.arrays.feeding(Attribute::Position).is_none() {
            return Ok(());
        }
        let textures = std::array::from_fn(|unit| self.prepare_unit(unit));
        let (gl, group, state) = (&self.gl, &self.group, &self.state);
        let scene = Scene {
            gl,
            group,
            state,
            textures,
            mode,
            memory: &|range| memory(range),
        };
        self.renderer.draw(&scene, selection)
    }
}

impl Renderer {
    fn draw(&mut self, scene: &Scene<'_>, selection: Selection) -> Result {
        let gl = scene.gl;
        let mut overrides = Overrides::new(gl);
        let mut destination = Destination::new(gl);
        let output = destination.prepare(scene, &mut overrides);
        let key = scene.key(output);
        if gl.features.desktop {
            overrides.use_desktop_features(scene.state);
        }
        let line_width = (key.primitive == Primitive::SmoothLines).then(|| overrides.widen_lines());

        let program = self.programs.select(gl, &key)?;
        program.update(gl, |parameter| {
            uniforms::value(scene, &key, line_width, parameter)
                .or_else(|| destination.value(scene, parameter))
        });
        let reads_copy = output == Output::LogicWithCopy;
        let arrangement = match key.shading {
            Shading::Repeated => Arrangement::Repeated,
            _ if reads_copy => Arrangement::Listed,
            _ => Arrangement::AsGiven,
        };
        self.streams
            .feed(scene, &program.attributes, selection, arrangement, |call| {
                if reads_copy {
                    destination.draw_in_batches(call);
                } else {
                    call.run(gl);
                }
            })
    }

    /// An application may use a name that it never generated, so the layer must let go of its own.
    pub fn vacate_buffer(&mut self, gl: &Beneath, name: u32) {
        self.streams.vacate(gl, name);
    }

    pub fn release(&mut self, gl: &Beneath) {
        let Self { programs, streams } = std::mem::take(self);
        programs.release(gl);
        streams.release(gl);
    }
}
