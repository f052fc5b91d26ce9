//! The commands of transform feedback that involve a program.

use glkit_glsl::CaptureMode;

use crate::base::enums::{CAPTURE_MODES, TOPOLOGIES};
use crate::base::error::{Result, bad_enum, index_below};
use crate::base::gl::{self, Enum};
use crate::base::limits::FEEDBACK_BINDINGS;
use crate::programs::program::Active;
use crate::state::Gl;

impl Gl<'_> {
    pub fn begin_transform_feedback(&mut self, mode: Enum) -> Result {
        if !matches!(mode, gl::POINTS | gl::LINES | gl::TRIANGLES) {
            return Err(bad_enum("GL_POINTS, GL_LINES or GL_TRIANGLES", mode));
        }
        let topology = TOPOLOGIES.parse(self.state.version, mode)?;
        let current = self.state.program.as_ref().and_then(|program| {
            let capture = self.shared.programs[program].executable().capture.clone()?;
            Some((program.clone(), capture))
        });
        self.state.feedbacks.bound_mut().begin(topology, current)
    }

    pub fn resume_transform_feedback(&mut self) -> Result {
        let current = self.state.program.as_ref();
        self.state.feedbacks.bound_mut().resume(current)
    }

    pub fn transform_feedback_varyings(
        &mut self,
        program: u32,
        names: Vec<String>,
        mode: Enum,
    ) -> Result {
        let mode = CAPTURE_MODES.parse(self.state.version, mode)?;
        ensure!(
            mode == CaptureMode::Interleaved || names.len() <= FEEDBACK_BINDINGS,
            INVALID_VALUE,
            "at most {FEEDBACK_BINDINGS} varyings can go to separate buffers"
        );
        let options = &mut self.shared.program(program)?.options;
        (options.captured, options.capture_mode) = (names, mode);
        Ok(())
    }

    pub fn get_transform_feedback_varying(&mut self, program: u32, index: u32) -> Result<Active> {
        let varyings = self.shared.program(program)?.captured_varyings();
        let varying = &varyings[index_below("varying's index", index, varyings.len())?];
        Ok(Active {
            name: varying.name.clone(),
            ..Active::new("", varying.data_type, varying.array_len)
        })
    }
}
