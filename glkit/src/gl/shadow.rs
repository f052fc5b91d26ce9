//! What safe draws have made of GL's state, so that the next one sends only what differs.
//!
//! A safe draw promises to leave some things as raw GL expects them: vertex array 0 bound, texture
//! unit 0 active, and the frame's scissor, stencil and colour mask off. The next safe draw would only
//! undo that, so it is put off until the shadow is settled, which happens before any other GL call.
//! Deleting an object is such a call, so a name in the shadow is never another object's.

use std::ops::Deref;

use glow::HasContext;

use super::state::FixedFunction;
use super::wiring::Wiring;
use crate::TextureTarget;
use crate::context::Current;

/// Notes a value, and says whether GL has to be told of it. `None` is a value that is not known.
#[inline]
pub(super) fn changes<T: PartialEq + Copy>(known: &mut Option<T>, value: T) -> bool {
    known.replace(value) != Some(value)
}

/// The entry at `index`, in a list that grows to have it.
#[inline]
pub(super) fn entry<T: Default>(list: &mut Vec<T>, index: u32) -> &mut T {
    if list.len() <= index as usize {
        list.resize_with(index as usize + 1, T::default);
    }
    &mut list[index as usize]
}

/// A binding that raw GL is to find one way, though no draw has needed it so.
struct Deferred<T> {
    actual: Option<T>,
    promised: Option<T>,
}

impl<T> Default for Deferred<T> {
    fn default() -> Self {
        Self {
            actual: None,
            promised: None,
        }
    }
}

impl<T: PartialEq + Copy> Deferred<T> {
    /// Forgets it, and gives what GL has yet to be told.
    fn settle(&mut self) -> Option<T> {
        let Self { actual, promised } = std::mem::take(self);
        promised.filter(|_| promised != actual)
    }
}

#[derive(Default)]
pub(crate) struct Shadow {
    /// Whether there is anything to settle.
    is_live: bool,
    /// How often it has been settled. What an object remembers of GL holds while this stays.
    epoch: u64,
    pub(super) fixed_function: FixedFunction,
    program: Deferred<glow::Program>,
    active_unit: Deferred<u32>,
    /// For each unit, the 2D texture and the cube map.
    textures: Vec<[Option<glow::Texture>; 2]>,
    /// Depth textures, and whether they compare.
    comparisons: Vec<(glow::Texture, bool)>,
    /// By binding.
    blocks: Vec<Option<glow::Buffer>>,
    /// `GL_UNIFORM_BUFFER` itself, which binding a block sets too.
    uniform_buffer: Deferred<glow::Buffer>,
    vertex_array: Option<Option<glow::VertexArray>>,
    /// Of vertex array 0, which serves geometry that has no array in this context.
    pub(super) default_wiring: Wiring,
}

impl Shadow {
    pub(crate) fn is_live(&self) -> bool {
        self.is_live
    }

    /// Makes the calls that were put off, and forgets everything. `gl` calls the driver directly.
    #[inline(never)]
    pub(crate) fn settle(&mut self, gl: &Current<'_>) {
        if !std::mem::take(&mut self.is_live) {
            return;
        }
        self.epoch += 1;
        std::mem::take(&mut self.fixed_function).switch_off(gl);
        // SAFETY: the context is current, and has each function, since a draw has used the like.
        unsafe {
            if let Some(program) = self.program.settle() {
                gl.use_program(Some(program));
            }
            if let Some(unit) = self.active_unit.settle() {
                gl.active_texture(glow::TEXTURE0 + unit);
            }
            if let Some(buffer) = self.uniform_buffer.settle() {
                gl.bind_buffer(glow::UNIFORM_BUFFER, Some(buffer));
            }
            // Raw GL must not edit one of glkit's arrays by accident.
            if self.vertex_array.take().flatten().is_some() {
                gl.bind_vertex_array(None);
            }
        }
        self.default_wiring.release(gl);
        self.textures.clear();
        self.comparisons.clear();
        self.blocks.clear();
    }
}

/// A current context with its shadow. The objects that it is given are of the context's sharegroup.
pub(crate) struct Shadowed<'a> {
    pub(super) gl: &'a Current<'a>,
    pub(super) shadow: &'a mut Shadow,
}

impl<'a> Shadowed<'a> {
    #[inline]
    pub(crate) fn new(gl: &'a Current<'a>, shadow: &'a mut Shadow) -> Self {
        shadow.is_live = true;
        Self { gl, shadow }
    }

    #[inline]
    pub(super) fn epoch(&self) -> u64 {
        self.shadow.epoch
    }

    /// Has raw GL find this program in use.
    #[inline]
    pub(super) fn promise_program(&mut self, program: glow::Program) {
        self.shadow.program.promised = Some(program);
    }

    #[inline]
    pub(super) fn use_program(&mut self, program: glow::Program) {
        self.promise_program(program);
        if changes(&mut self.shadow.program.actual, program) {
            // SAFETY: the context is current.
            unsafe { self.gl.use_program(Some(program)) }
        }
    }

    fn activate(&mut self, unit: u32) {
        if changes(&mut self.shadow.active_unit.actual, unit) {
            // SAFETY: the context is current.
            unsafe { self.gl.active_texture(glow::TEXTURE0 + unit) }
        }
    }

    /// Raw GL finds the unit active that was given last.
    #[inline]
    pub(super) fn bind_texture(&mut self, unit: u32, target: TextureTarget, name: glow::Texture) {
        self.shadow.active_unit.promised = Some(unit);
        let bound = entry(&mut self.shadow.textures, unit);
        if changes(
            &mut bound[usize::from(target == TextureTarget::CubeMap)],
            name,
        ) {
            self.activate(unit);
            // SAFETY: the context is current.
            unsafe { self.gl.bind_texture(target.to_gl(), Some(name)) }
        }
    }

    /// Makes the depth texture that is bound to `unit` give comparisons, filtered, or else its depths.
    pub(super) fn compare_depth(&mut self, unit: u32, name: glow::Texture, compare: bool) {
        let comparisons = &mut self.shadow.comparisons;
        if comparisons.contains(&(name, compare)) {
            return;
        }
        comparisons.retain(|&(other, _)| other != name);
        comparisons.push((name, compare));
        self.activate(unit);
        let (mode, filter) = if compare {
            (glow::COMPARE_REF_TO_TEXTURE, glow::LINEAR)
        } else {
            (glow::NONE, glow::NEAREST)
        };
        for (parameter, value) in [
            (glow::TEXTURE_COMPARE_MODE, mode),
            (glow::TEXTURE_COMPARE_FUNC, glow::LEQUAL),
            (glow::TEXTURE_MIN_FILTER, filter),
            (glow::TEXTURE_MAG_FILTER, filter),
        ] {
            // SAFETY: the context is current.
            unsafe { self.tex_parameter_i32(glow::TEXTURE_2D, parameter, value as i32) }
        }
    }

    /// The context has uniform buffers.
    pub(super) fn bind_block(&mut self, binding: u32, buffer: glow::Buffer) {
        self.shadow.uniform_buffer.promised = Some(buffer);
        if changes(entry(&mut self.shadow.blocks, binding), buffer) {
            self.shadow.uniform_buffer.actual = Some(buffer);
            // SAFETY: the context is current, and has this function.
            unsafe { self.bind_buffer_base(glow::UNIFORM_BUFFER, binding, Some(buffer)) }
        }
    }

    /// The array is the context's own.
    #[inline]
    pub(super) fn bind_vertex_array(&mut self, array: Option<glow::VertexArray>) {
        if changes(&mut self.shadow.vertex_array, array) && self.features().vertex_arrays {
            // SAFETY: the context is current, and has this function.
            unsafe { self.gl.bind_vertex_array(array) }
        }
    }
}

impl<'a> Deref for Shadowed<'a> {
    type Target = Current<'a>;

    #[inline]
    fn deref(&self) -> &Current<'a> {
        self.gl
    }
}
