//! Linking and using programs, and questions about their attributes and outputs.

use glkit_glsl::{CaptureMode, Variable};

use crate::base::enums::CAPTURE_MODES;
use crate::base::error::{Result, bad_enum, index_below};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::store::Handle;
use crate::base::value::Value;
use crate::programs::program::{Active, Program, element_named, is_built_in};
use crate::programs::shader::{Shader, log_length};
use crate::state::Gl;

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
        let stage = self.shared.shaders[&shader].stage;
        Ok((shader, self.shared.programs[&program].slot(stage)))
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
        let shared = &mut *self.shared;
        let program = &mut shared.programs[&handle];
        program.link(&shared.shaders)?;
        if program.linked().is_none() {
            self.state.debug.post_info_log(name, &program.log);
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
        self.shared.program(program)?.unlink()?;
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
            && self.shared.programs[current].linked().is_some()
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
            gl::LINK_STATUS => Value::one(program.linked().is_some()),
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
