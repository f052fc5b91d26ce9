//! Drawing: the state becomes a program, its uniforms and its attributes.

mod key;
mod logic;
mod overrides;
mod programs;
mod topology;
mod uniforms;
mod vertices;

use glkit_generator::{Output, Primitive, Shading};

use self::logic::Destination;
pub(crate) use self::overrides::Overrides;
use self::programs::Programs;
use self::vertices::{Arrangement, Streams};
pub(crate) use self::vertices::{Indices, Selection};
use crate::beneath::Beneath;
use crate::error::Result;
use crate::objects::{Level, Sharegroup};
use crate::state::{State, UNITS};
use crate::values::Memory;

/// The GL objects that the layer makes for itself, each when it is first needed.
#[derive(Default)]
pub(crate) struct Renderer {
    programs: Programs,
    streams: Streams,
}

/// One draw.
pub(crate) struct Scene<'a> {
    pub gl: &'a Beneath,
    pub group: &'a Sharegroup,
    pub state: &'a State,
    /// The first level of each unit that applies. Its texture is bound beneath.
    pub textures: [Option<Level>; UNITS],
    pub mode: u32,
    pub memory: Memory<'a>,
}

impl Renderer {
    pub fn draw(&mut self, scene: &Scene<'_>, selection: Selection) -> Result {
        let gl = scene.gl;
        let _kept = scene.group.own.keep_for_draw();
        let mut overrides = Overrides::new(gl);
        let mut destination = Destination::new(gl, &scene.group.own);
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

    pub fn release(&mut self, gl: &Beneath, group: &Sharegroup) {
        let Self { programs, streams } = std::mem::take(self);
        programs.release(gl);
        streams.release(gl, &group.own);
    }
}
