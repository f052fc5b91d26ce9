//! Compiles, links and inspects programs.

use glow::HasContext;

use super::attributes::Attribute;
use super::handle::Handle;
use super::wiring::Id;
use super::{GlslType, Shadowed, checked};
use crate::context::Current;
use crate::shader_text::{RENAMED_PREFIX, quote_lines};
use crate::{Error, ErrorKind, GlkContext, Result};

/// An active uniform, or one element of an array.
pub(crate) struct ActiveUniform {
    pub(crate) name: String,
    pub(crate) gl_type: u32,
    pub(crate) in_array: bool,
    /// Which element it is, and of how many.
    pub(crate) element: (usize, usize),
    /// `None` in a uniform block.
    pub(crate) location: Option<glow::UniformLocation>,
}

pub(crate) struct ProgramObject {
    handle: Handle<glow::Program>,
    pub(super) id: Id,
    pub(super) attributes: Vec<Attribute>,
    /// What transform feedback writes for each vertex; 0 if it captures nothing.
    pub(super) captured_bytes: usize,
}

fn compile(gl: &Current<'_>, kind: u32, source: &str) -> Result<Handle<glow::Shader>> {
    // SAFETY: the context is current, and glow passes the source with its length.
    let log = unsafe {
        let shader = Handle::new(gl, gl.create_shader(kind))?;
        gl.shader_source(shader.name, source);
        checked(gl, || gl.compile_shader(shader.name))?;
        if gl.get_shader_compile_status(shader.name) {
            return Ok(shader);
        }
        gl.get_shader_info_log(shader.name)
    };
    gl.check_driver()?;
    let stage = if kind == glow::VERTEX_SHADER {
        "vertex"
    } else {
        "fragment"
    };
    Err(Error::new(
        ErrorKind::Shader,
        format_args!(
            "the {stage} shader does not compile:{}",
            quote_lines(&log, source)
        ),
    ))
}

/// The name as the user wrote it, if adapting the shader changed it.
fn written_name(gl: &Current<'_>, name: &str) -> String {
    if gl.features().desktop {
        name.replace(RENAMED_PREFIX, "")
    } else {
        name.to_owned()
    }
}

pub(super) fn active_uniforms(gl: &Current<'_>, program: glow::Program) -> Vec<ActiveUniform> {
    // SAFETY: the context is current.
    let active = unsafe {
        (0..gl.get_active_uniforms(program))
            .filter_map(|index| gl.get_active_uniform(program, index))
    };
    let mut uniforms = Vec::new();
    for active in active.filter(|active| !active.name.starts_with("gl_")) {
        let count = active.size.max(1) as usize;
        let base = active.name.strip_suffix("[0]").unwrap_or(&active.name);
        let in_array = count > 1 || base != active.name;
        for index in 0..count {
            let name = if index == 0 {
                base.to_owned()
            } else {
                format!("{base}[{index}]")
            };
            // SAFETY: the context is current.
            let location = unsafe { gl.get_uniform_location(program, &name) };
            uniforms.push(ActiveUniform {
                name: written_name(gl, &name),
                gl_type: active.utype,
                in_array,
                element: (index, count),
                location,
            });
        }
    }
    uniforms
}

impl ProgramObject {
    pub(crate) fn link(
        gl: &Current<'_>,
        vertex: &str,
        fragment: &str,
        locations: &[(&str, u32)],
    ) -> Result<Self> {
        Self::link_capturing(gl, vertex, fragment, locations, &[])
    }

    /// If any outputs are `captured`, the context has transform feedback and no name holds a zero byte.
    pub(crate) fn link_capturing(
        gl: &Current<'_>,
        vertex: &str,
        fragment: &str,
        locations: &[(&str, u32)],
        captured: &[&str],
    ) -> Result<Self> {
        let shaders = [
            compile(gl, glow::VERTEX_SHADER, vertex)?,
            compile(gl, glow::FRAGMENT_SHADER, fragment)?,
        ];
        // SAFETY: the context is current, and all of the names are its own.
        unsafe {
            let handle = Handle::new(gl, gl.create_program())?;
            let program = handle.name;
            shaders
                .iter()
                .for_each(|shader| gl.attach_shader(program, shader.name));
            locations
                .iter()
                .for_each(|&(name, location)| gl.bind_attrib_location(program, location, name));
            if !captured.is_empty() {
                gl.transform_feedback_varyings(program, captured, glow::INTERLEAVED_ATTRIBS);
            }
            checked(gl, || gl.link_program(program))?;
            if !gl.get_program_link_status(program) {
                gl.check_driver()?;
                let log = gl.get_program_info_log(program);
                return Err(Error::new(
                    ErrorKind::Shader,
                    format_args!("the shaders do not link:\n{}", log.trim_end()),
                ));
            }
            // Built-in inputs are listed too, but have no location.
            let attributes = (0..gl.get_active_attributes(program))
                .filter_map(|index| gl.get_active_attribute(program, index))
                .filter_map(|active| {
                    let location = gl.get_attrib_location(program, &active.name)?;
                    Some(Attribute::new(
                        written_name(gl, &active.name),
                        active.atype,
                        location,
                    ))
                })
                .collect();
            let captured_bytes = (0..captured.len() as u32)
                .filter_map(|index| gl.get_transform_feedback_varying(program, index))
                .map(|output| {
                    GlslType::from_gl(output.tftype).components() * output.size as usize * 4
                })
                .sum();
            Ok(Self {
                handle,
                id: Id::new(),
                attributes,
                captured_bytes,
            })
        }
    }

    pub(crate) fn name(&self) -> glow::Program {
        self.handle.name
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.handle.context
    }

    /// Lets it leave the thread. The result makes it a context's again.
    pub(crate) fn depart(self) -> Result<impl FnOnce(&GlkContext) -> Result<Self> + Send> {
        let (name, attributes, captured_bytes) =
            (self.handle.depart()?, self.attributes, self.captured_bytes);
        Ok(move |context: &GlkContext| {
            Ok(Self {
                handle: name.arrive(context)?,
                id: Id::new(),
                attributes,
                captured_bytes,
            })
        })
    }

    /// `gl` is a context of the program's sharegroup.
    pub(crate) fn uniforms(&self, gl: &Current<'_>) -> Vec<ActiveUniform> {
        active_uniforms(gl, self.name())
    }

    /// Gives each uniform block the binding of its index, and lists their names and bytes. `gl` is an
    /// ES 3.0 context of the program's sharegroup.
    pub(crate) fn number_blocks(&self, gl: &Current<'_>) -> Vec<(String, usize)> {
        let program = self.name();
        // SAFETY: the context is current and has these functions, and each query gives one integer.
        unsafe {
            (0..gl.get_program_parameter_i32(program, glow::ACTIVE_UNIFORM_BLOCKS) as u32)
                .map(|index| {
                    gl.uniform_block_binding(program, index, index);
                    let bytes = gl.get_active_uniform_block_parameter_i32(
                        program,
                        index,
                        glow::UNIFORM_BLOCK_DATA_SIZE,
                    );
                    (
                        gl.get_active_uniform_block_name(program, index),
                        bytes as usize,
                    )
                })
                .collect()
        }
    }

    /// `gl` is a context of the program's sharegroup.
    pub(crate) fn bind(&self, gl: &mut Shadowed<'_>) {
        gl.use_program(self.name());
    }
}
