//! State beneath that is changed for one draw.

use crate::beneath::Beneath;
use crate::gl;
use crate::state::State;

enum Saved {
    Capability(u32, bool),
    Blending([u32; 6]),
    LineWidth(f32),
    Viewport([i32; 4]),
}

/// Dropping it puts everything back.
pub(crate) struct Overrides<'a> {
    gl: &'a Beneath,
    saved: Vec<Saved>,
}

impl<'a> Overrides<'a> {
    pub fn new(gl: &'a Beneath) -> Self {
        Self {
            gl,
            saved: Vec::new(),
        }
    }

    pub fn set_enabled(&mut self, capability: u32, on: bool) {
        if self.gl.is_enabled(capability) != on {
            self.saved.push(Saved::Capability(capability, !on));
            self.gl.set_enabled(capability, on);
        }
    }

    pub fn blend(&mut self, source: u32, target: u32) {
        let names = [
            gl::BLEND_SRC_RGB,
            gl::BLEND_DST_RGB,
            gl::BLEND_SRC_ALPHA,
            gl::BLEND_DST_ALPHA,
            gl::BLEND_EQUATION_RGB,
            gl::BLEND_EQUATION_ALPHA,
        ];
        self.saved.push(Saved::Blending(
            names.map(|name| self.gl.integer(name) as u32),
        ));
        self.gl.blend_func_separate(source, target, source, target);
        self.gl.blend_equation_separate(gl::FUNC_ADD, gl::FUNC_ADD);
        self.set_enabled(gl::BLEND, true);
    }

    pub fn viewport(&mut self, [width, height]: [i32; 2]) {
        self.saved
            .push(Saved::Viewport(self.gl.integers(gl::VIEWPORT)));
        self.gl.viewport(0, 0, width, height);
    }

    /// Makes room for the soft sides of smooth lines, and gives the width that was asked for.
    pub fn widen_lines(&mut self) -> f32 {
        let width = self.gl.floats(gl::LINE_WIDTH)[0];
        self.saved.push(Saved::LineWidth(width));
        // An aliased line's width is measured along an axis, so a diagonal one is thinner.
        self.gl
            .line_width(((width + 1.0) * std::f32::consts::SQRT_2).ceil());
        width
    }

    /// Turns on what desktop GL has kept of the fixed functions.
    pub fn use_desktop_features(&mut self, state: &State) {
        let fragments = &state.fragments;
        for (capability, on, default) in [
            (gl::LINE_SMOOTH, state.line_smooth, false),
            (gl::MULTISAMPLE, fragments.multisample, true),
            (gl::SAMPLE_ALPHA_TO_ONE, fragments.alpha_to_one, false),
            (gl::COLOR_LOGIC_OP, fragments.logic, false),
        ] {
            if on != default {
                self.set_enabled(capability, on);
            }
        }
        if fragments.logic {
            self.gl.logic_op(fragments.logic_op);
        }
    }
}

impl Drop for Overrides<'_> {
    fn drop(&mut self) {
        for saved in self.saved.drain(..).rev() {
            match saved {
                Saved::Capability(capability, on) => self.gl.set_enabled(capability, on),
                Saved::Blending([source, target, source_alpha, target_alpha, color, alpha]) => {
                    self.gl
                        .blend_func_separate(source, target, source_alpha, target_alpha);
                    self.gl.blend_equation_separate(color, alpha);
                }
                Saved::LineWidth(width) => self.gl.line_width(width),
                Saved::Viewport([x, y, width, height]) => self.gl.viewport(x, y, width, height),
            }
        }
    }
}
