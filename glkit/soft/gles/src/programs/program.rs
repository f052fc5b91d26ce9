//! Program objects: linking, use, and questions about attributes and outputs.

use std::sync::Arc;

use glkit_glsl::{
    CaptureMode, CapturedVarying, DataType, LinkOptions, LinkedProgram, SamplerType, Stage,
    UniformStorage, Variable,
};

use crate::base::enums::{CAPTURE_MODES, DATA_TYPES};
use crate::base::error::{Result, bad_enum, index_below};
use crate::base::gl::{self, Enum};
use crate::base::limits::{self, COLOR_ATTACHMENTS};
use crate::base::store::Handle;
use crate::base::value::Value;
use crate::context::state::{Gl, Shared};
use crate::programs::capture::Capture;
use crate::programs::shader::{Shader, log_length};

#[derive(Default)]
pub(crate) struct Program {
    /// The vertex shader and the fragment shader.
    shaders: [Option<Handle<Shader>>; 2],
    /// For the next link.
    pub options: LinkOptions,
    /// Only reported, since there are no binary formats.
    wants_binary: bool,
    /// From the last link that succeeded. A current program goes on running it after one that
    /// fails.
    executable: Option<Executable>,
    /// Whether the last link succeeded.
    linked: bool,
    validated: bool,
    pub log: String,
}

/// A linked program, and the values that belong to it.
pub(crate) struct Executable {
    pub linked: LinkedProgram,
    pub code: Arc<glkit_raster::Program>,
    pub capture: Option<Arc<Capture>>,
    pub uniforms: Vec<u32>,
    /// By location: the index of a uniform, and of an element of it.
    pub locations: Vec<(usize, u32)>,
    pub block_bindings: Vec<usize>,
    /// A bit for each attribute location that it reads.
    pub attribute_mask: u32,
    /// The draw buffers that it has outputs for. It leaves the others alone.
    pub writes: [bool; COLOR_ATTACHMENTS],
    /// Whether a draw has reported that a uniform block lacks data, which is said only once.
    pub has_warned: bool,
}

impl Executable {
    fn new(linked: LinkedProgram) -> Self {
        let locations = (linked.uniforms.iter().enumerate())
            .filter(|(_, uniform)| matches!(uniform.storage, UniformStorage::Words(_)))
            .flat_map(|(index, uniform)| {
                (0..uniform.array_len.unwrap_or(1)).map(move |element| (index, element))
            })
            .collect();
        let locations_of = |attribute: &Variable| {
            let columns = match attribute.data_type {
                DataType::Matrix { columns, .. } => columns,
                _ => 1,
            };
            // Built-in inputs are listed, but have no location.
            if is_built_in(&attribute.name) {
                0
            } else {
                ((1 << columns) - 1) << attribute.location
            }
        };
        let mut writes = [false; COLOR_ATTACHMENTS];
        for output in &linked.outputs {
            writes[output.location as usize..][..output.array_len.unwrap_or(1) as usize].fill(true);
        }
        Self {
            writes,
            has_warned: false,
            capture: linked.captured.as_ref().map(Capture::new).map(Arc::new),
            code: Arc::new(glkit_raster::Program::new(&linked.code)),
            uniforms: vec![0; linked.uniform_words as usize],
            locations,
            block_bindings: vec![0; linked.blocks.len()],
            attribute_mask: linked
                .attributes
                .iter()
                .map(locations_of)
                .fold(0, |mask, bits: u32| mask | bits),
            linked,
        }
    }

    /// The texture unit and the type of each sampler.
    pub fn samplers(&self) -> impl Iterator<Item = (usize, SamplerType)> {
        self.linked.samplers.iter().map(|slot| {
            (
                self.uniforms[slot.unit_word as usize] as usize,
                slot.sampler_type,
            )
        })
    }

    pub fn check_samplers(&self) -> Result {
        if self.linked.samplers.len() < 2 {
            return Ok(());
        }
        let mut types = [None; limits::TEXTURE_UNITS];
        for (unit, sampler_type) in self.samplers() {
            ensure!(
                *types[unit].get_or_insert(sampler_type) == sampler_type,
                INVALID_OPERATION,
                "samplers of different types both use texture unit {unit}; give each its own \
                 with glUniform1i"
            );
        }
        Ok(())
    }
}

impl Program {
    /// What a current program runs.
    pub fn executable(&self) -> &Executable {
        self.executable
            .as_ref()
            .expect("only a linked program is made current")
    }

    pub fn executable_mut(&mut self) -> &mut Executable {
        self.executable
            .as_mut()
            .expect("only a linked program is made current")
    }

    /// What commands may change: nothing, unless the last link succeeded.
    pub fn interface(&mut self) -> Option<&mut Executable> {
        self.executable.as_mut().filter(|_| self.linked)
    }

    /// What queries describe: likewise.
    pub fn linked(&self) -> Option<&LinkedProgram> {
        Some(&self.executable.as_ref().filter(|_| self.linked)?.linked)
    }

    pub fn captured_varyings(&self) -> &[CapturedVarying] {
        let captured = self.linked().and_then(|linked| linked.captured.as_ref());
        captured.map_or(&[], |captured| &captured.varyings)
    }

    fn check_not_capturing(&self) -> Result {
        let capture = self
            .executable
            .as_ref()
            .and_then(|executable| executable.capture.as_ref());
        ensure!(
            capture.is_none_or(|capture| Arc::strong_count(capture) == 1),
            INVALID_OPERATION,
            "transform feedback is using the program; end it first"
        );
        Ok(())
    }

    pub fn attached_names(&self) -> Vec<u32> {
        self.shaders.iter().flatten().map(Handle::name).collect()
    }
}

/// What `glGetActiveAttrib` and `glGetActiveUniform` return.
pub(crate) struct Active {
    pub name: String,
    pub size: i32,
    pub data_type: Enum,
}

impl Active {
    pub fn new(name: &str, data_type: DataType, array_len: Option<u32>) -> Self {
        let subscript = if array_len.is_some() { "[0]" } else { "" };
        Self {
            name: format!("{name}{subscript}"),
            size: array_len.unwrap_or(1) as i32,
            data_type: DATA_TYPES.to_enum(data_type),
        }
    }
}

pub(crate) fn is_built_in(name: &str) -> bool {
    name.starts_with("gl_")
}

/// The element of a variable that `wanted` names: its bare name, or an array's with a subscript.
pub(crate) fn element_named(wanted: &str, name: &str, array_len: Option<u32>) -> Option<u32> {
    let rest = wanted.strip_prefix(name)?;
    if rest.is_empty() {
        return Some(0);
    }
    let digits = rest.strip_prefix('[')?.strip_suffix(']')?;
    let element: u32 = digits.parse().ok()?;
    (element < array_len? && digits == element.to_string()).then_some(element)
}

fn location_in(variables: &[Variable], wanted: &str) -> i32 {
    let locate = |variable: &Variable| {
        Some(variable.location + element_named(wanted, &variable.name, variable.array_len)?)
    };
    if is_built_in(wanted) {
        -1
    } else {
        variables
            .iter()
            .find_map(locate)
            .map_or(-1, |location| location as i32)
    }
}

impl Shared {
    fn program_handle(&self, name: u32) -> Result<Handle<Program>> {
        self.programs
            .find(name)
            .ok_or_else(|| self.not_a("program", name))
    }

    pub fn program(&mut self, name: u32) -> Result<&mut Program> {
        let handle = self.program_handle(name)?;
        Ok(&mut self.programs[&handle])
    }

    pub fn linked_program(&mut self, name: u32) -> Result<&mut Executable> {
        self.program(name)?.interface().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "program {name} is not linked; call glLinkProgram, and read its info log"
            )
        })
    }

    fn link(&self, program: &Program) -> Result<LinkedProgram, String> {
        let compiled = |slot: &Option<Handle<Shader>>, stage| {
            let shader = slot
                .as_ref()
                .ok_or_else(|| format!("error: no {stage} shader is attached\n"))?;
            self.shaders[shader].compiled.as_ref().ok_or_else(|| {
                format!("error: the {stage} shader has not been compiled successfully\n")
            })
        };
        let [vertex, fragment] = &program.shaders;
        glkit_glsl::link_with(
            compiled(vertex, "vertex")?,
            compiled(fragment, "fragment")?,
            &program.options,
        )
        .map_err(|diagnostics| diagnostics.to_string())
    }
}

impl Gl<'_> {
    pub fn create_program(&mut self) -> Result<u32> {
        let name = self.shared.next_shader_or_program()?;
        self.shared.programs.insert(name, Program::default());
        Ok(name)
    }

    pub fn delete_program(&mut self, name: u32) -> Result {
        if name != 0 {
            let program = self.shared.program_handle(name)?;
            self.shared.programs.flag_for_deletion(&program);
        }
        Ok(())
    }

    /// A shader, and the place in a program for its stage.
    fn shader_slot(
        &mut self,
        program: u32,
        shader: u32,
    ) -> Result<(Handle<Shader>, &mut Option<Handle<Shader>>)> {
        let (program, shader) = (
            self.shared.program_handle(program)?,
            self.shared.shader_handle(shader)?,
        );
        let index = usize::from(self.shared.shaders[&shader].stage == Stage::Fragment);
        Ok((shader, &mut self.shared.programs[&program].shaders[index]))
    }

    pub fn attach_shader(&mut self, program: u32, shader: u32) -> Result {
        let (shader, slot) = self.shader_slot(program, shader)?;
        ensure!(
            slot.is_none(),
            INVALID_OPERATION,
            "the program already has a shader of this type; detach it first"
        );
        *slot = Some(shader);
        Ok(())
    }

    pub fn detach_shader(&mut self, program: u32, shader: u32) -> Result {
        let (shader, slot) = self.shader_slot(program, shader)?;
        ensure!(
            slot.take_if(|attached| *attached == shader).is_some(),
            INVALID_OPERATION,
            "the shader is not attached to the program"
        );
        Ok(())
    }

    pub fn bind_attrib_location(&mut self, program: u32, index: u32, name: &str) -> Result {
        let bindings = &mut self.shared.program(program)?.options.attribute_bindings;
        index_below("attribute index", index, limits::ATTRIBUTES)?;
        ensure!(
            !is_built_in(name),
            INVALID_OPERATION,
            "`{name}` begins with `gl_`, which is reserved"
        );
        bindings.retain(|binding| binding.0 != name);
        bindings.push((name.to_owned(), index));
        Ok(())
    }

    pub fn link_program(&mut self, name: u32) -> Result {
        let handle = self.shared.program_handle(name)?;
        let program = &mut self.shared.programs[&handle];
        program.check_not_capturing()?;
        (program.linked, program.validated) = (false, false);
        program.log.clear();
        let result = self.shared.link(&self.shared.programs[&handle]);
        let program = &mut self.shared.programs[&handle];
        match result {
            Ok(linked) => {
                (program.executable, program.linked) = (Some(Executable::new(linked)), true)
            }
            Err(log) => {
                self.state.debug.post_info_log(name, &log);
                program.log = log;
            }
        }
        Ok(())
    }

    pub fn program_parameter(&mut self, program: u32, name: Enum, value: i32) -> Result {
        let program = self.shared.program(program)?;
        if name != gl::PROGRAM_BINARY_RETRIEVABLE_HINT {
            return Err(bad_enum("GL_PROGRAM_BINARY_RETRIEVABLE_HINT", name));
        }
        ensure!(
            matches!(value, 0 | 1),
            INVALID_VALUE,
            "the value must be GL_FALSE or GL_TRUE"
        );
        program.wants_binary = value == 1;
        Ok(())
    }

    /// There are no binary formats, so this can only fail. It leaves the program unlinked, which is
    /// what tells an application to compile its sources instead.
    pub fn program_binary(&mut self, program: u32, format: Enum) -> Result {
        let program = self.shared.program(program)?;
        program.check_not_capturing()?;
        program.linked = false;
        Err(error!(
            INVALID_ENUM,
            "{format:#06x} is not a program binary format: there are none; use glLinkProgram"
        ))
    }

    pub fn get_program_binary(&mut self, program: u32) -> Result {
        self.shared.linked_program(program)?;
        Err(error!(
            INVALID_OPERATION,
            "there are no program binary formats"
        ))
    }

    pub fn use_program(&mut self, name: u32) -> Result {
        self.state.feedbacks.bound().check_idle()?;
        if let Some(current) = &self.state.program
            && current.is_called(name)
            && self.shared.programs[current].linked
        {
            return Ok(());
        }
        if name != 0 {
            self.shared.linked_program(name)?;
        }
        self.state.program = self.shared.programs.find(name);
        Ok(())
    }

    pub fn validate_program(&mut self, name: u32) -> Result {
        self.shared.program(name)?;
        let result = self
            .shared
            .linked_program(name)
            .and_then(|executable| executable.check_samplers());
        let program = self.shared.program(name)?;
        program.validated = result.is_ok();
        program.log = result
            .err()
            .map(|error| format!("error: {}\n", error.reason))
            .unwrap_or_default();
        Ok(())
    }

    pub fn get_program(&mut self, name: u32, parameter: Enum) -> Result<Value> {
        let (es3, flagged) = (self.es3(), self.shared.programs.is_flagged(name));
        let program = &*self.shared.program(name)?;
        let (attributes, uniforms, blocks) = match program.linked() {
            Some(linked) => (
                &linked.attributes[..],
                &linked.uniforms[..],
                &linked.blocks[..],
            ),
            None => Default::default(),
        };
        fn longest(lengths: impl Iterator<Item = usize>) -> Value {
            Value::size(lengths.max().map_or(0, |len| len + 1))
        }
        Ok(match parameter {
            gl::DELETE_STATUS => Value::one(flagged),
            gl::LINK_STATUS => Value::one(program.linked),
            gl::VALIDATE_STATUS => Value::one(program.validated),
            gl::INFO_LOG_LENGTH => log_length(&program.log),
            gl::ATTACHED_SHADERS => Value::size(program.attached_names().len()),
            gl::ACTIVE_ATTRIBUTES => Value::size(attributes.len()),
            gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => {
                longest(attributes.iter().map(|attribute| attribute.name.len()))
            }
            gl::ACTIVE_UNIFORMS => Value::size(uniforms.len()),
            gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(
                uniforms
                    .iter()
                    .map(|uniform| Active::from(uniform).name.len()),
            ),
            gl::ACTIVE_UNIFORM_BLOCKS if es3 => Value::size(blocks.len()),
            gl::ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH if es3 => {
                longest(blocks.iter().map(|block| block.name.len()))
            }
            gl::TRANSFORM_FEEDBACK_BUFFER_MODE if es3 => {
                let captured = program.linked().and_then(|linked| linked.captured.as_ref());
                let mode = captured.map_or(CaptureMode::Interleaved, |captured| captured.mode);
                Value::one(CAPTURE_MODES.to_enum(mode))
            }
            gl::TRANSFORM_FEEDBACK_VARYINGS if es3 => {
                Value::size(program.captured_varyings().len())
            }
            gl::TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH if es3 => longest(
                program
                    .captured_varyings()
                    .iter()
                    .map(|varying| varying.name.len()),
            ),
            gl::PROGRAM_BINARY_RETRIEVABLE_HINT if es3 => Value::one(program.wants_binary),
            gl::PROGRAM_BINARY_LENGTH if es3 => Value::size(0),
            _ => return Err(bad_enum("a program parameter", parameter)),
        })
    }

    pub fn get_active_attrib(&mut self, program: u32, index: u32) -> Result<Active> {
        let attributes = self
            .shared
            .program(program)?
            .linked()
            .map_or(&[][..], |linked| &linked.attributes);
        let attribute = &attributes[index_below("attribute's index", index, attributes.len())?];
        Ok(Active::new(
            &attribute.name,
            attribute.data_type,
            attribute.array_len,
        ))
    }

    pub fn get_attrib_location(&mut self, program: u32, name: &str) -> Result<i32> {
        Ok(location_in(
            &self.shared.linked_program(program)?.linked.attributes,
            name,
        ))
    }

    pub fn get_frag_data_location(&mut self, program: u32, name: &str) -> Result<i32> {
        Ok(location_in(
            &self.shared.linked_program(program)?.linked.outputs,
            name,
        ))
    }
}
