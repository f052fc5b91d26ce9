//! Making and compiling shaders, and questions about them.

use glkit_glsl::limits::MAX_SOURCE_BYTES;

use crate::base::enums::STAGES;
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::value::Value;
use crate::programs::shader::{Shader, log_length};
use crate::state::Gl;

impl Gl<'_> {
    pub fn create_shader(&mut self, kind: Enum) -> Result<u32> {
        let stage = STAGES.parse(self.state.version, kind)?;
        let name = self.shared.next_shader_or_program()?;
        self.shared.shaders.insert(
            name,
            Shader {
                stage,
                source: None,
                compiled: None,
                log: String::new(),
            },
        );
        Ok(name)
    }

    pub fn delete_shader(&mut self, name: u32) -> Result {
        if name != 0 {
            let shader = self.shared.shader_handle(name)?;
            self.shared.shaders.flag_for_deletion(&shader);
        }
        Ok(())
    }

    pub fn compile_shader(&mut self, name: u32) -> Result {
        let newest = if self.es3() {
            glkit_glsl::Version::Es300
        } else {
            glkit_glsl::Version::Es100
        };
        let shader = self.shared.shader(name)?;
        shader.compiled = None;
        let source = shader.source.as_deref().unwrap_or_default();
        // One byte past the limit is refused as any more would be, and decoding may copy it all.
        let source = &source[..source.len().min(MAX_SOURCE_BYTES + 1)];
        ensure!(
            source.is_ascii() || glkit_glsl::has_room_for(8 * source.len()),
            OUT_OF_MEMORY,
            "there is no memory to decode the source"
        );
        let source = String::from_utf8_lossy(source);
        match glkit_glsl::compile(&source, shader.stage, newest) {
            Ok(compiled) => {
                shader.log = compiled.log().to_owned();
                shader.compiled = Some(compiled);
            }
            Err(diagnostics) => {
                shader.log = diagnostics.to_string();
                ensure!(
                    !diagnostics.is_out_of_memory(),
                    OUT_OF_MEMORY,
                    "{diagnostics}"
                );
                self.state.debug.post_info_log(name, &shader.log);
            }
        }
        Ok(())
    }

    pub fn get_shader(&mut self, name: u32, parameter: Enum) -> Result<Value> {
        let flagged = self.shared.shaders.is_flagged(name);
        let shader = self.shared.shader(name)?;
        Ok(match parameter {
            gl::SHADER_TYPE => Value::one(STAGES.to_enum(shader.stage)),
            gl::DELETE_STATUS => Value::one(flagged),
            gl::COMPILE_STATUS => Value::one(shader.compiled.is_some()),
            gl::INFO_LOG_LENGTH => log_length(&shader.log),
            gl::SHADER_SOURCE_LENGTH => {
                Value::size(shader.source.as_ref().map_or(0, |source| source.len() + 1))
            }
            _ => return Err(bad_enum("a shader parameter", parameter)),
        })
    }

    /// The range and the precision, as powers of two. Every qualifier gets 32 bits.
    pub fn get_shader_precision(&self, kind: Enum, precision: Enum) -> Result<([i32; 2], i32)> {
        STAGES.parse(self.state.version, kind)?;
        match precision {
            gl::LOW_FLOAT | gl::MEDIUM_FLOAT | gl::HIGH_FLOAT => Ok(([127, 127], 23)),
            gl::LOW_INT | gl::MEDIUM_INT | gl::HIGH_INT => Ok(([31, 30], 0)),
            _ => Err(bad_enum("a precision type", precision)),
        }
    }

    /// There are no binary formats, so this can only fail.
    pub fn shader_binary(&self, format: Enum) -> Result {
        Err(error!(
            INVALID_ENUM,
            "{format:#06x} is not a shader binary format: there are none; use glShaderSource"
        ))
    }
}
