//! The generated programs, each with the uniforms that it was last sent.

use glkit_generator::{Attribute, Parameter, ShaderKey, Shaders, Value, generate};

use super::logic::DESTINATION_UNIT;
use crate::beneath::{Beneath, created};
use crate::error::{Refusal, Result};
use crate::gl;

/// Past this many, the one that has gone longest without use is deleted.
const MAX_PROGRAMS: usize = 128;

struct Slot {
    parameter: Parameter,
    location: glow::UniformLocation,
    sent: Option<Value>,
}

pub(super) struct Program {
    key: ShaderKey,
    name: glow::Program,
    slots: Vec<Slot>,
    /// Each is at the location that its number gives.
    pub attributes: Vec<Attribute>,
}

impl Program {
    fn new(gl: &Beneath, key: &ShaderKey) -> Result<Self> {
        let shaders = generate(key);
        let name = created(gl.create_program())?;
        link(gl, name, &shaders).inspect_err(|_| gl.delete_program(name))?;
        gl.use_program(Some(name));
        let mut slots = Vec::new();
        for &parameter in &shaders.parameters {
            match (
                gl.get_uniform_location(name, &parameter.to_string()),
                parameter,
            ) {
                (at, Parameter::Sampler(unit)) => gl.uniform_1_i32(at.as_ref(), unit as i32),
                (at, Parameter::Destination) => {
                    gl.uniform_1_i32(at.as_ref(), DESTINATION_UNIT as i32)
                }
                (at, _) => slots.extend(at.map(|location| Slot {
                    parameter,
                    location,
                    sent: None,
                })),
            }
        }
        Ok(Self {
            key: *key,
            name,
            slots,
            attributes: shaders.attributes,
        })
    }

    /// Sends the values that differ from the last ones sent.
    pub fn update(&mut self, gl: &Beneath, value_of: impl Fn(Parameter) -> Option<Value>) {
        for slot in &mut self.slots {
            if let Some(value) = value_of(slot.parameter)
                && slot.sent.replace(value) != Some(value)
            {
                gl.uniform(&slot.location, value);
            }
        }
    }
}

fn link(gl: &Beneath, program: glow::Program, shaders: &Shaders) -> Result {
    let mut attached = Vec::new();
    for (stage, source) in [
        (gl::VERTEX_SHADER, &shaders.vertex),
        (gl::FRAGMENT_SHADER, &shaders.fragment),
    ] {
        let shader = created(gl.create_shader(stage))?;
        gl.shader_source(shader, source);
        gl.compile_shader(shader);
        gl.attach_shader(program, shader);
        // It lasts for as long as the program does.
        gl.delete_shader(shader);
        attached.push(shader);
    }
    for &attribute in &shaders.attributes {
        gl.bind_attrib_location(program, attribute as u32, attribute.name());
    }
    gl.link_program(program);
    if gl.get_program_link_status(program) {
        return Ok(());
    }
    let logs: String = attached
        .into_iter()
        .map(|shader| gl.get_shader_info_log(shader))
        .collect();
    log::error!(
        "a program for ES 1.1 does not link: {logs}{}",
        gl.get_program_info_log(program)
    );
    Err(Refusal {
        code: gl::OUT_OF_MEMORY,
        reason: "the GL beneath refused the program for this state",
    })
}

/// The most recently used is last, so a search mostly ends at once.
#[derive(Default)]
pub(super) struct Programs(Vec<Program>);

impl Programs {
    /// Puts the program for a key in use.
    pub fn select(&mut self, gl: &Beneath, key: &ShaderKey) -> Result<&mut Program> {
        match self.0.iter().rposition(|program| program.key == *key) {
            Some(index) => self.0[index..].rotate_left(1),
            None => self.0.push(Program::new(gl, key)?),
        }
        if self.0.len() > MAX_PROGRAMS {
            gl.delete_program(self.0.remove(0).name);
        }
        let last = self.0.len() - 1;
        gl.use_program(Some(self.0[last].name));
        Ok(&mut self.0[last])
    }

    pub fn release(self, gl: &Beneath) {
        gl.use_program(None);
        for program in self.0 {
            gl.delete_program(program.name);
        }
    }
}
