//! Every call of the layer's C entry points, behind functions that are safe to call.
//!
//! Every check that makes a draw safe is in [`Calls::draw`] and `arrays`.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::ops::Range;

use glkit_es1::functions::*;

use super::arrays::{Memory, Role};
use super::gl;
use super::parameter::sealed::Numbers;
use super::parameter::{Names, Place};
use super::{Array, Arrays, Indices};
use crate::context::Current;
use crate::gl::{TextureObject, check_range, checked_by, require_index_bytes};
use crate::{Error, GlkContext, PixelSize, Result, TextureTarget};

/// Proof that an ES 1.1 context, and so its layer, is current.
pub(super) struct Calls<'a>(Current<'a>);

impl<'a> Calls<'a> {
    pub(super) fn enter(context: &'a GlkContext) -> Result<Self> {
        context.enter().map(Self)
    }

    /// Runs `calls` with this unit active, if there is one. The texture matrix goes by the active unit,
    /// so that is put back.
    pub(super) fn on_unit<T>(&self, unit: Option<u32>, calls: impl FnOnce(&Self) -> T) -> T {
        let Some(unit) = unit else {
            return calls(self);
        };
        let before = self.integer(gl::ACTIVE_TEXTURE);
        // SAFETY: the layer is current.
        unsafe {
            glActiveTexture(unit);
            let result = calls(self);
            glActiveTexture(before);
            result
        }
    }

    pub(super) fn switch(&self, capability: u32, on: bool) {
        // SAFETY: the layer is current.
        unsafe {
            if on {
                glEnable(capability)
            } else {
                glDisable(capability)
            }
        }
    }

    pub(super) fn is_enabled(&self, capability: u32) -> bool {
        // SAFETY: the layer is current.
        unsafe { glIsEnabled(capability) != 0 }
    }

    /// `name` is no list of formats.
    pub(super) fn floats(&self, name: u32) -> [f32; 16] {
        let mut values = [0.0; 16];
        // SAFETY: the layer is current, and there is room for any such parameter.
        unsafe { glGetFloatv(name, values.as_mut_ptr()) };
        values
    }

    /// An enum or a small count.
    pub(super) fn integer(&self, name: u32) -> u32 {
        self.floats(name)[0] as u32
    }

    pub(super) fn set(&self, place: Place, (name, _): Names, numbers: Numbers) {
        let ([x, y, z, w], values) = (numbers, numbers.as_ptr());
        // SAFETY: the layer is current, and none of these reads more than four numbers.
        self.on_unit(place.unit(), |_| unsafe {
            match (place, name) {
                (Place::Light(light), _) => glLightfv(light, name, values),
                (Place::LightModel, _) => glLightModelfv(name, values),
                (Place::Material, _) => glMaterialfv(gl::FRONT_AND_BACK, name, values),
                (Place::Fog, _) => glFogfv(name, values),
                (Place::Point, _) => glPointParameterfv(name, values),
                (Place::ClipPlane(plane), _) => glClipPlanef(plane, values),
                (Place::Environment(_), _) => glTexEnvfv(gl::TEXTURE_ENV, name, values),
                (Place::Sprite(_), _) => glTexEnvfv(gl::POINT_SPRITE_OES, name, values),
                (Place::TexCoord(unit), _) => glMultiTexCoord4f(unit, x, y, z, w),
                (Place::Alone, gl::ALPHA_TEST_FUNC) => glAlphaFunc(x as u32, y),
                (Place::Alone, gl::CURRENT_COLOR) => glColor4f(x, y, z, w),
                (Place::Alone, gl::CURRENT_NORMAL) => glNormal3f(x, y, z),
                (Place::Alone, gl::DEPTH_RANGE) => glDepthRangef(x, y),
                (Place::Alone, gl::FRONT_FACE) => glFrontFace(x as u32),
                (Place::Alone, gl::LINE_WIDTH) => glLineWidth(x),
                (Place::Alone, gl::LOGIC_OP_MODE) => glLogicOp(x as u32),
                (Place::Alone, gl::POINT_SIZE) => glPointSize(x),
                (Place::Alone, gl::POLYGON_OFFSET_FACTOR) => glPolygonOffset(x, y),
                (Place::Alone, gl::SHADE_MODEL) => glShadeModel(x as u32),
                (Place::Alone, gl::VIEWPORT) => glViewport(x as i32, y as i32, z as i32, w as i32),
                (Place::Alone, _) => unreachable!("parameter {name:#x} has no setter"),
            }
        });
    }

    pub(super) fn get(&self, place: Place, (name, second_name): Names) -> Numbers {
        let mut numbers = [0.0; 4];
        let values = numbers.as_mut_ptr();
        // SAFETY: the layer is current, and no parameter has more than four numbers.
        self.on_unit(place.unit(), |_| unsafe {
            match place {
                Place::Light(light) => glGetLightfv(light, name, values),
                Place::Material if name == gl::AMBIENT_AND_DIFFUSE => {
                    glGetMaterialfv(gl::FRONT, gl::DIFFUSE, values)
                }
                Place::Material => glGetMaterialfv(gl::FRONT, name, values),
                Place::ClipPlane(plane) => glGetClipPlanef(plane, values),
                Place::Environment(_) => glGetTexEnvfv(gl::TEXTURE_ENV, name, values),
                Place::Sprite(_) => glGetTexEnvfv(gl::POINT_SPRITE_OES, name, values),
                _ => glGetFloatv(name, values),
            }
        });
        if let Some(name) = second_name {
            numbers[1] = self.floats(name)[0];
        }
        numbers
    }

    pub(super) fn choose_stack(&self, mode: u32, unit: Option<u32>) {
        // SAFETY: the layer is current.
        unsafe {
            glActiveTexture(unit.unwrap_or(gl::TEXTURE0));
            glMatrixMode(mode);
        }
    }

    pub(super) fn push_matrix(&self) {
        // SAFETY: the layer is current.
        unsafe { glPushMatrix() }
    }

    pub(super) fn pop_matrix(&self) {
        // SAFETY: the layer is current.
        unsafe { glPopMatrix() }
    }

    pub(super) fn load_matrix(&self, columns: &[f32; 16]) {
        // SAFETY: the layer is current, and this is a whole matrix.
        unsafe { glLoadMatrixf(columns.as_ptr()) }
    }

    pub(super) fn multiply_matrix(&self, columns: &[f32; 16]) {
        // SAFETY: the layer is current, and this is a whole matrix.
        unsafe { glMultMatrixf(columns.as_ptr()) }
    }

    pub(super) fn bind_texture(&self, texture: Option<glow::Texture>) {
        // SAFETY: the layer is current.
        unsafe { glBindTexture(gl::TEXTURE_2D, texture.map_or(0, |name| name.0.get())) }
    }

    /// `data` is no longer than a texture within the limits needs.
    pub(super) fn paletted_texture(
        &self,
        format: u32,
        size: PixelSize,
        levels: usize,
        data: &[u8],
    ) -> Result<TextureObject> {
        let texture = TextureObject::new(&self.0, TextureTarget::Texture2D)?;
        let ((width, height), before) = (size.signed(), self.integer(gl::TEXTURE_BINDING_2D));
        let (level, length) = (1 - levels as i32, i32::try_from(data.len()).unwrap_or(0));
        // SAFETY: the layer is current, and reads no more than the length that it is given.
        self.checked("make the texture", || unsafe {
            self.bind_texture(Some(texture.name()));
            glCompressedTexImage2D(
                gl::TEXTURE_2D,
                level,
                format,
                width,
                height,
                0,
                length,
                data.as_ptr().cast(),
            );
            glBindTexture(gl::TEXTURE_2D, before);
        })?;
        Ok(texture)
    }

    /// Checks a draw and makes it. It leaves every array off, and no buffer bound.
    pub(super) fn draw(
        &self,
        mode: u32,
        arrays: &Arrays<'_>,
        indices: Option<Indices<'_>>,
        range: Range<usize>,
    ) -> Result {
        self.check(arrays, indices, &range)?;
        if range.is_empty() {
            return Ok(());
        }
        let count = range.len() as i32;
        // SAFETY: the layer is current. Only these arrays are on, they have every vertex that the range
        // names, and they are borrowed until all are off again.
        self.checked("draw", || unsafe {
            arrays
                .each()
                .for_each(|(role, array)| self.point(role, array));
            match indices {
                None => glDrawArrays(mode, range.start as i32, count),
                Some(Indices {
                    memory,
                    index_bytes,
                    ..
                }) => {
                    let index_type = match index_bytes {
                        1 => gl::UNSIGNED_BYTE,
                        2 => gl::UNSIGNED_SHORT,
                        _ => gl::UNSIGNED_INT,
                    };
                    let first =
                        self.address(gl::ELEMENT_ARRAY_BUFFER, memory, range.start * index_bytes);
                    glDrawElements(mode, count, index_type, first);
                    glBindBuffer(gl::ELEMENT_ARRAY_BUFFER, 0);
                }
            }
            arrays
                .each()
                .filter(|(_, array)| array.is_some())
                .for_each(|(role, _)| self.point(role, None));
            glBindBuffer(gl::ARRAY_BUFFER, 0);
            glClientActiveTexture(gl::TEXTURE0);
        })
    }

    fn check(
        &self,
        arrays: &Arrays<'_>,
        indices: Option<Indices<'_>>,
        range: &Range<usize>,
    ) -> Result {
        let context = self.0.context();
        let check_owner = |memory: Memory<'_>, what| match memory {
            Memory::Client(_) => Ok(()),
            Memory::Buffer(_, group) => context.check_shares(group, what),
        };
        check_range(range, indices.map(|indices| indices.len))?;
        let mut vertices = range.end as u64;
        if let Some(indices) = indices {
            check_owner(indices.memory, "index buffer")?;
            require_index_bytes(context, indices.index_bytes)?;
            vertices = if range.is_empty() {
                0
            } else {
                u64::from(indices.greatest_in(range)) + 1
            };
        }
        for (role, array) in arrays.each() {
            if let Some(array) = array {
                check_owner(array.memory, "vertex buffer")?;
                array.check(role, vertices)?;
            }
        }
        Ok(())
    }

    /// Binds the buffer, or none, and gives the pointer that goes with that.
    fn address(&self, target: u32, memory: Memory<'_>, offset: usize) -> *const c_void {
        let (buffer, start) = match memory {
            Memory::Client(bytes) => (0, bytes.as_ptr()),
            Memory::Buffer(name, _) => (name.0.get(), std::ptr::null()),
        };
        // SAFETY: the layer is current.
        unsafe { glBindBuffer(target, buffer) };
        start.wrapping_add(offset).cast()
    }

    /// Gives a role its array and turns it on, or turns it off.
    ///
    /// # Safety
    /// The array has passed its check, and is turned off before its borrow ends.
    unsafe fn point(&self, role: &Role, array: Option<Array<'_>>) {
        // SAFETY: the layer is current, and the rest is the caller's promise.
        unsafe {
            if let Some(unit) = role.unit {
                glClientActiveTexture(unit);
            }
            let Some(array) = array else {
                return glDisableClientState(role.capability);
            };
            let (size, gl_type, stride) =
                (array.components as i32, array.gl_type, array.stride as i32);
            let pointer = self.address(gl::ARRAY_BUFFER, array.memory, array.offset.unwrap_or(0));
            match role.capability {
                gl::VERTEX_ARRAY => glVertexPointer(size, gl_type, stride, pointer),
                gl::NORMAL_ARRAY => glNormalPointer(gl_type, stride, pointer),
                gl::COLOR_ARRAY => glColorPointer(size, gl_type, stride, pointer),
                gl::TEXTURE_COORD_ARRAY => glTexCoordPointer(size, gl_type, stride, pointer),
                _ => glPointSizePointerOES(gl_type, stride, pointer),
            }
            glEnableClientState(role.capability);
        }
    }

    fn checked(&self, attempt: &str, calls: impl FnOnce()) -> Result {
        let take_reason = || self.0.context().es1_layer()?.take_reason();
        take_reason();
        // SAFETY: the layer is current.
        checked_by(&self.0, || unsafe { glGetError() }, calls).map_err(|error| {
            let error = match take_reason() {
                Some(reason) => Error::new(error.kind(), reason),
                None => error,
            };
            error.during(format_args!("cannot {attempt}"))
        })
    }
}

impl Place {
    fn unit(self) -> Option<u32> {
        match self {
            Self::Environment(unit) | Self::Sprite(unit) | Self::TexCoord(unit) => Some(unit),
            _ => None,
        }
    }
}
