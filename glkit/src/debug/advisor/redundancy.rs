//! Notices calls that set state to the value that it has.

use std::collections::HashMap;

use crate::debug::call::{Argument, Call};
use crate::debug::functions::Function;

/// The last call that set each piece of state in this frame.
#[derive(Default)]
pub(super) struct Settings {
    last: HashMap<(Function, [u32; 2]), (Function, Vec<Argument>)>,
    /// `None` until the frame chooses one.
    texture_unit: Option<u32>,
}

impl Settings {
    pub fn forget(&mut self) {
        self.last.clear();
    }

    /// Notes a call, and says whether it changed nothing.
    pub fn repeats(&mut self, call: &Call<'_>) -> bool {
        use Function as F;

        // Calls that set the same state share a key.
        let key = match call.function {
            F::Enable | F::Disable => (F::Enable, [call.word(0), 0]),
            F::BindTexture => (
                F::BindTexture,
                [call.word(0), self.texture_unit.unwrap_or(0)],
            ),
            F::BindBuffer if call.word(0) == glow::ARRAY_BUFFER => (F::BindBuffer, [0; 2]),
            F::BindVertexArray | F::BindVertexArrayOES => (F::BindVertexArray, [0; 2]),
            F::BlendFunc | F::BlendFuncSeparate => (F::BlendFunc, [0; 2]),
            F::BlendEquation | F::BlendEquationSeparate => (F::BlendEquation, [0; 2]),
            F::ActiveTexture => {
                self.texture_unit = Some(call.word(0));
                (F::ActiveTexture, [0; 2])
            }
            F::BindFramebuffer
            | F::ClearColor
            | F::ColorMask
            | F::CullFace
            | F::DepthFunc
            | F::DepthMask
            | F::FrontFace
            | F::Scissor
            | F::UseProgram
            | F::Viewport => (call.function, [0; 2]),
            _ => return false,
        };
        let value = (call.function, call.arguments.to_vec());
        self.last.insert(key, value.clone()) == Some(value)
    }
}
