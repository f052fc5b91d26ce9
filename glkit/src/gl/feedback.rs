//! Transform feedback that cannot write outside its buffer, or to one that is being read.

use std::ops::Range;

use glow::HasContext;

use super::{DrawCall, Geometry, ProgramObject, Shadowed, VertexStorage, require_es3};
use crate::{Error, Result};

impl Geometry {
    pub(crate) fn capture(
        &self,
        gl: &mut Shadowed<'_>,
        program: &ProgramObject,
        range: Range<usize>,
        into: &VertexStorage,
    ) -> Result {
        require_es3(gl.context(), "transform feedback")?;
        gl.context()
            .check_shares(into.0.context().group(), "buffer")?;
        if let Some(fault) = self.capture_fault(program, range.len(), into) {
            return Err(Error::invalid(format_args!("cannot capture: {fault}")));
        }
        let call = DrawCall {
            mode: glow::POINTS,
            range,
            instances: None,
        };
        if !self.prepare(gl, program, &call)? {
            return Ok(());
        }
        // SAFETY: the context is current and has these functions, the draw is prepared, and the buffer
        // has room for each vertex. The shadow holds none of this state.
        unsafe {
            // A buffer must not be bound to anything else while it is written.
            gl.bind_buffer(glow::ARRAY_BUFFER, None);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, Some(into.0.name()));
            gl.enable(glow::RASTERIZER_DISCARD);
            gl.begin_transform_feedback(glow::POINTS);
            self.issue(gl, &call);
            gl.end_transform_feedback();
            gl.disable(glow::RASTERIZER_DISCARD);
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, None);
        }
        Ok(())
    }

    fn capture_fault(
        &self,
        program: &ProgramObject,
        vertices: usize,
        into: &VertexStorage,
    ) -> Option<String> {
        let (written, stride, held) =
            (program.captured_bytes, into.0.element_bytes(), into.0.len());
        Some(if written == 0 {
            "the program has no outputs to capture; make it with `Program::capturing`".to_owned()
        } else if self.indices().is_some() {
            "the vertex array has indices".to_owned()
        } else if self
            .layouts()
            .iter()
            .any(|layout| std::ptr::eq(layout.buffer(), into))
        {
            "the buffer to write is also being read; use two, and swap them".to_owned()
        } else if written != stride {
            format!(
                "the program writes {written} bytes a vertex, but the buffer's vertices have {stride}"
            )
        } else if vertices > held {
            format!("{vertices} vertices do not fit in a buffer of {held}")
        } else {
            return None;
        })
    }
}
