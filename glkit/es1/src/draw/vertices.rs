//! Feeds arrays to a program's attributes.
//!
//! An array in a buffer is normally read where it is. One in the application's memory is copied to
//! a buffer of the layer's, because a core profile reads nothing else. Only the vertices from the
//! least index to the greatest are copied, so the draw is renumbered from the least.

use std::borrow::Cow;
use std::ops::Range;

use glkit_generator::Attribute;
use glkit_math::Vec4;
use glow::NativeBuffer;

use super::Scene;
use super::topology::{corners, separate};
use crate::beneath::{Beneath, created, handle};
use crate::error::{Refusal, Result, require, require_operation};
use crate::gl;
use crate::objects::{Namespace, Own, OwnObjects};
use crate::state::{Array, State};
use crate::values::from_fixed;

/// The most vertices or indices that one draw may need copied.
const MAX_COPIED: u32 = 1 << 22;
/// The least that a GL may limit strides to.
const MAX_STRIDE: usize = 2048;

#[derive(Clone, Copy)]
pub(crate) struct Indices {
    pub count: u32,
    pub kind: u32,
    pub index_bytes: usize,
    pub buffer: u32,
    /// An offset in the buffer, or with none an address.
    pub pointer: usize,
}

/// The vertices of a draw, of which there is at least one.
#[derive(Clone, Copy)]
pub(crate) enum Selection {
    Range { first: u32, count: u32 },
    Indexed(Indices),
}

impl Selection {
    pub fn count(self) -> u32 {
        match self {
            Self::Range { count, .. } | Self::Indexed(Indices { count, .. }) => count,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrangement {
    AsGiven,
    /// Separate primitives, without indices.
    Listed,
    /// The same, and what colours a vertex comes from the last of its primitive.
    Repeated,
}

/// A draw for the GL beneath.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub mode: u32,
    pub count: i32,
    /// Their type and offset.
    indices: Option<(u32, i32)>,
}

impl Call {
    pub fn run(self, gl: &Beneath) {
        match self.indices {
            Some((kind, offset)) => gl.draw_elements(self.mode, self.count, kind, offset),
            None => gl.draw_arrays(self.mode, 0, self.count),
        }
    }
}

/// Which elements of the arrays a call reads.
struct Elements {
    /// The least and the greatest. The call counts from the least.
    bounds: [u32; 2],
    /// If the call does not read them in place, the one for each of its vertices.
    list: Option<Vec<u32>>,
}

fn offset(pointer: usize) -> Result<i32> {
    pointer.try_into().map_err(|_| Refusal {
        code: gl::INVALID_OPERATION,
        reason: "an offset is past the end of any buffer",
    })
}

fn limit(count: u32) -> Result {
    require(
        count <= MAX_COPIED,
        gl::OUT_OF_MEMORY,
        "the draw has too many vertices to copy; split it",
    )
}

fn bounds(indices: &[u32]) -> [u32; 2] {
    indices
        .iter()
        .fold([u32::MAX, 0], |[least, greatest], &index| {
            [least.min(index), greatest.max(index)]
        })
}

fn current_value(state: &State, attribute: Attribute) -> Vec4 {
    match attribute {
        Attribute::Normal => state.normal.extend(1.0),
        Attribute::TexCoord0 => state.tex_coords[0],
        Attribute::TexCoord1 => state.tex_coords[1],
        Attribute::PointSize => Vec4::splat(state.points.size),
        // A program reads these only if their arrays are enabled.
        Attribute::Position | Attribute::LitPosition | Attribute::Color => Vec4::W,
    }
}

impl<'a> Scene<'a> {
    fn read(&self, buffer: u32, range: Range<usize>) -> Result<Cow<'a, [u8]>> {
        Ok(match buffer {
            0 => (self.memory)(range)?.into(),
            _ => self.group.read_buffer(self.gl, buffer, range)?.into(),
        })
    }

    fn index_bytes(&self, indices: Indices) -> Result<Cow<'a, [u8]>> {
        limit(indices.count)?;
        let length = indices.count as usize * indices.index_bytes;
        self.read(
            indices.buffer,
            indices.pointer..indices.pointer.saturating_add(length),
        )
    }

    fn indices(&self, selection: Selection) -> Result<Vec<u32>> {
        let indices = match selection {
            Selection::Range { first, count } => {
                return limit(count).map(|()| (first..first + count).collect());
            }
            Selection::Indexed(indices) => indices,
        };
        let bytes = self.index_bytes(indices)?;
        Ok(match indices.index_bytes {
            1 => bytes.iter().map(|&index| index.into()).collect(),
            2 => bytes
                .as_chunks()
                .0
                .iter()
                .map(|&index| u16::from_ne_bytes(index).into())
                .collect(),
            _ => bytes
                .as_chunks()
                .0
                .iter()
                .map(|&index| u32::from_ne_bytes(index))
                .collect(),
        })
    }

    fn must_convert(&self, array: &Array) -> bool {
        array.kind == gl::FIXED && !self.gl.features.es2_formats
    }

    fn must_copy(&self, array: &Array) -> bool {
        array.buffer == 0 || array.stride > MAX_STRIDE || self.must_convert(array)
    }

    /// Adds elements to `bytes`, each on a multiple of four, and describes them there.
    fn copy(
        &self,
        array: &Array,
        [least, greatest]: [u32; 2],
        elements: impl Iterator<Item = u32>,
        bytes: &mut Vec<u8>,
    ) -> Result<Array> {
        require_operation(
            array.buffer != 0 || array.pointer != 0,
            "an enabled array has neither a buffer nor a pointer",
        )?;
        let (length, step, start) = (array.element_bytes(), array.step_bytes(), bytes.len());
        let source = self.read(
            array.buffer,
            array.start_of(least)..array.start_of(greatest).saturating_add(length),
        )?;
        let stride = length.next_multiple_of(4);
        bytes.resize(start + stride * elements.size_hint().0, 0);
        for (place, element) in bytes[start..].chunks_exact_mut(stride).zip(elements) {
            place[..length].copy_from_slice(&source[(element - least) as usize * step..][..length]);
        }
        let mut copied = Array {
            stride,
            pointer: start,
            buffer: 0,
            ..*array
        };
        if self.must_convert(array) {
            for number in bytes[start..].as_chunks_mut().0 {
                *number = from_fixed(i32::from_ne_bytes(*number)).to_ne_bytes();
            }
            copied.kind = gl::FLOAT;
        }
        Ok(copied)
    }
}

/// The layer's vertex array and buffers.
#[derive(Default)]
pub(super) struct Streams {
    vertex_array: Option<glow::VertexArray>,
    /// For vertices and for indices.
    buffers: [Own; 2],
    /// Kept between draws for their memory.
    bytes: Vec<u8>,
    arrays: Vec<(Attribute, Array)>,
}

impl Streams {
    /// Sets the attributes, has `draw` make the call, and leaves no array enabled.
    pub fn feed(
        &mut self,
        scene: &Scene<'_>,
        attributes: &[Attribute],
        selection: Selection,
        arrangement: Arrangement,
        draw: impl FnOnce(Call),
    ) -> Result {
        let gl = scene.gl;
        if self.vertex_array.is_none() && gl.features.has("GL_OES_vertex_array_object") {
            self.vertex_array = Some(created(gl.create_vertex_array())?);
        }
        if self.vertex_array.is_some() {
            gl.bind_vertex_array(self.vertex_array);
        }
        self.arrays.clear();
        for &attribute in attributes {
            match scene.state.arrays.feeding(attribute) {
                Some(array) => self.arrays.push((attribute, *array)),
                None => {
                    let [x, y, z, w] = current_value(scene.state, attribute).to_array();
                    gl.disable_vertex_attrib_array(attribute as u32);
                    gl.vertex_attrib_4_f32(attribute as u32, x, y, z, w);
                }
            }
        }
        let outcome = self
            .plan(scene, selection, arrangement)
            .and_then(|(call, elements)| {
                if call.count > 0 {
                    self.gather(scene, &elements, arrangement)?;
                    self.point(scene)?;
                    draw(call);
                }
                Ok(())
            });
        for &(attribute, _) in &self.arrays {
            gl.disable_vertex_attrib_array(attribute as u32);
        }
        if self.vertex_array.is_some() {
            gl.bind_vertex_array(None);
        }
        outcome
    }

    /// Works out the call, and binds its indices.
    fn plan(
        &mut self,
        scene: &Scene<'_>,
        selection: Selection,
        arrangement: Arrangement,
    ) -> Result<(Call, Elements)> {
        let mut call = Call {
            mode: scene.mode,
            count: selection.count() as i32,
            indices: None,
        };
        let mut elements = Elements {
            bounds: [0, 0],
            list: None,
        };
        match selection {
            _ if arrangement != Arrangement::AsGiven => {
                let (mode, list) = separate(scene.mode, &scene.indices(selection)?);
                (call.mode, call.count) = (mode, list.len() as i32);
                elements = Elements {
                    bounds: bounds(&list),
                    list: Some(list),
                };
            }
            Selection::Range { first, count } => elements.bounds = [first, first + (count - 1)],
            Selection::Indexed(given)
                if self.arrays.iter().any(|(_, array)| scene.must_copy(array)) =>
            {
                let indices = scene.indices(selection)?;
                elements.bounds = bounds(&indices);
                let renumbered = indices.iter().map(|index| index - elements.bounds[0]);
                self.bytes.clear();
                let kind = if given.kind == gl::UNSIGNED_INT {
                    self.bytes.extend(renumbered.flat_map(u32::to_ne_bytes));
                    gl::UNSIGNED_INT
                } else {
                    self.bytes
                        .extend(renumbered.flat_map(|index| (index as u16).to_ne_bytes()));
                    gl::UNSIGNED_SHORT
                };
                upload(
                    scene,
                    gl::ELEMENT_ARRAY_BUFFER,
                    &mut self.buffers[1],
                    &self.bytes,
                )?;
                call.indices = Some((kind, 0));
            }
            Selection::Indexed(given) if given.buffer == 0 => {
                upload(
                    scene,
                    gl::ELEMENT_ARRAY_BUFFER,
                    &mut self.buffers[1],
                    &scene.index_bytes(given)?,
                )?;
                call.indices = Some((given.kind, 0));
            }
            Selection::Indexed(given) => {
                scene
                    .gl
                    .bind_buffer(gl::ELEMENT_ARRAY_BUFFER, handle(NativeBuffer, given.buffer));
                call.indices = Some((given.kind, offset(given.pointer)?));
            }
        }
        Ok((call, elements))
    }

    /// Makes each array start at the call's first vertex. Those with no buffer are then in `bytes`.
    fn gather(
        &mut self,
        scene: &Scene<'_>,
        elements: &Elements,
        arrangement: Arrangement,
    ) -> Result {
        let (bounds @ [least, greatest], bytes) = (elements.bounds, &mut self.bytes);
        bytes.clear();
        for (attribute, array) in &mut self.arrays {
            let colors = matches!(
                attribute,
                Attribute::Color | Attribute::Normal | Attribute::LitPosition
            );
            *array = match &elements.list {
                Some(list) if colors && arrangement == Arrangement::Repeated => {
                    let corners = corners(scene.mode);
                    let lasts =
                        (0..list.len()).map(|index| list[index - index % corners + corners - 1]);
                    scene.copy(array, bounds, lasts, bytes)?
                }
                Some(list) => scene.copy(array, bounds, list.iter().copied(), bytes)?,
                None if scene.must_copy(array) => {
                    limit((greatest - least).saturating_add(1))?;
                    scene.copy(array, bounds, least..=greatest, bytes)?
                }
                None => Array {
                    pointer: array.start_of(least),
                    ..*array
                },
            };
        }
        Ok(())
    }

    fn point(&mut self, scene: &Scene<'_>) -> Result {
        let gl = scene.gl;
        if !self.bytes.is_empty() {
            upload(scene, gl::ARRAY_BUFFER, &mut self.buffers[0], &self.bytes)?;
        }
        let copies = self.buffers[0].name().map(NativeBuffer);
        for &(attribute, array) in &self.arrays {
            let normalized = matches!(attribute, Attribute::Normal | Attribute::Color)
                && array.kind != gl::FIXED;
            let location = attribute as u32;
            gl.bind_buffer(
                gl::ARRAY_BUFFER,
                handle(NativeBuffer, array.buffer).or(copies),
            );
            gl.vertex_attrib_pointer_f32(
                location,
                array.size as i32,
                array.kind,
                normalized,
                array.stride as i32,
                offset(array.pointer)?,
            );
            gl.enable_vertex_attrib_array(location);
        }
        Ok(())
    }

    pub fn release(self, gl: &Beneath, own: &OwnObjects) {
        if let Some(array) = self.vertex_array {
            gl.delete_vertex_array(array);
        }
        for buffer in &self.buffers {
            own.delete(gl, buffer);
        }
    }
}

/// Replaces all of a buffer, so that the GL need not wait for the draws that read it.
fn upload(scene: &Scene<'_>, target: u32, buffer: &mut Own, bytes: &[u8]) -> Result {
    let gl = scene.gl;
    let name = scene.group.own.provide(gl, Namespace::Buffers, buffer)?;
    gl.bind_buffer(target, Some(NativeBuffer(name)));
    gl.buffer_data_u8_slice(target, bytes, gl::STREAM_DRAW);
    Ok(())
}
