//! Draw calls that cannot read outside their buffers.
//!
//! Attributes are matched to a program by name when it draws, so no driver's choice of locations
//! matters. Every check that makes a draw safe is in this file and in `buffer`.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use glow::HasContext;

use super::handle::Handle;
use super::program::{Attribute, ProgramObject};
use super::{IndexStorage, VertexStorage};
use crate::context::Current;
use crate::{Error, GlkContext, Result};

/// One attribute of each vertex of a buffer. It lies wholly inside the vertex.
#[derive(Clone)]
pub(crate) struct AttributeLayout {
    name: String,
    buffer: Rc<VertexStorage>,
    components: i32,
    gl_type: u32,
    normalized: bool,
    offset: i32,
}

impl AttributeLayout {
    pub(crate) fn new(
        name: &str,
        buffer: &Rc<VertexStorage>,
        (gl_type, normalized): (u32, bool),
        components: usize,
        offset: usize,
    ) -> Result<Self> {
        let component_bytes = match gl_type {
            glow::BYTE | glow::UNSIGNED_BYTE => 1,
            glow::SHORT | glow::UNSIGNED_SHORT => 2,
            _ => 4,
        };
        let stride = buffer.0.element_bytes();
        let fault = if !(1..=4).contains(&components) {
            format!("has {components} components, but must have 1 to 4")
        } else if offset.saturating_add(components * component_bytes) > stride {
            format!(
                "takes {} bytes from byte {offset}, but a vertex has only {stride}",
                components * component_bytes
            )
        } else if !offset.is_multiple_of(component_bytes) || !stride.is_multiple_of(component_bytes)
        {
            format!(
                "needs its offset ({offset}) and the vertex's size ({stride}) to be multiples of {component_bytes} bytes"
            )
        } else {
            let (components, offset) = (components as i32, offset as i32);
            return Ok(Self {
                name: name.to_owned(),
                buffer: buffer.clone(),
                components,
                gl_type,
                normalized,
                offset,
            });
        };
        Err(Error::invalid(format_args!("attribute `{name}` {fault}")))
    }

    /// Everything but the buffer, for [`Self::new`] to take again.
    pub(crate) fn description(&self) -> (String, (u32, bool), usize, usize) {
        (
            self.name.clone(),
            (self.gl_type, self.normalized),
            self.components as usize,
            self.offset as usize,
        )
    }
}

/// Attributes and perhaps indices, with the vertex array object that remembers them.
pub(crate) struct Geometry {
    context: GlkContext,
    /// `None` on an ES 2.0 driver without vertex arrays.
    array: Option<Handle<glow::VertexArray>>,
    layouts: Vec<AttributeLayout>,
    indices: Option<Rc<IndexStorage>>,
    /// What the array holds: each enabled location with its index in `layouts`. `None` when stale.
    wiring: RefCell<Option<Vec<(u32, usize)>>>,
}

impl Geometry {
    pub(crate) fn new(context: &GlkContext) -> Result<Self> {
        let gl = context.enter()?;
        // SAFETY: the context is current and has vertex arrays.
        let array = gl
            .features()
            .vertex_arrays
            .then(|| Handle::new(&gl, unsafe { gl.create_vertex_array() }))
            .transpose()?;
        Ok(Self {
            context: context.clone(),
            array,
            layouts: Vec::new(),
            indices: None,
            wiring: RefCell::default(),
        })
    }

    pub(crate) fn context(&self) -> &GlkContext {
        &self.context
    }

    pub(crate) fn layouts(&self) -> &[AttributeLayout] {
        &self.layouts
    }

    /// Adds an attribute, or replaces the one of its name.
    pub(crate) fn set_layout(&mut self, layout: AttributeLayout) -> Result {
        self.context
            .check_shares(layout.buffer.0.context().group(), "vertex buffer")?;
        self.layouts.retain(|other| other.name != layout.name);
        self.layouts.push(layout);
        self.wiring.take();
        Ok(())
    }

    pub(crate) fn set_indices(&mut self, indices: Rc<IndexStorage>) -> Result {
        self.context
            .check_shares(indices.storage.context().group(), "index buffer")?;
        self.indices = Some(indices);
        self.wiring.take();
        Ok(())
    }

    /// The indices, or else the vertices of the shortest buffer.
    pub(crate) fn len(&self) -> usize {
        match &self.indices {
            Some(indices) => indices.storage.len(),
            None => self
                .layouts
                .iter()
                .map(|layout| layout.buffer.0.len())
                .min()
                .unwrap_or(0),
        }
    }

    pub(crate) fn draw(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        mode: u32,
        range: Range<usize>,
    ) -> Result {
        gl.context()
            .check_shares(self.context.group(), "geometry")?;
        gl.context()
            .check_shares(program.context().group(), "program")?;
        let vertices = self.vertices_needed(&range)?;
        let mut wiring = self.wiring.borrow_mut();
        let mut is_wired = wiring
            .as_ref()
            .is_some_and(|wiring| wiring.len() == program.attributes.len());
        for (slot, attribute) in program.attributes.iter().enumerate() {
            let source = self.source_of(attribute, vertices)?;
            is_wired &= wiring.as_ref().and_then(|wiring| wiring.get(slot))
                == Some(&(attribute.location, source));
        }
        let (first, count) = (range.start as i32, range.len() as i32);
        if count == 0 {
            return Ok(());
        }

        // A vertex array serves only its own context, and sees another's change to a buffer only once
        // that is bound again.
        let array = self
            .array
            .as_ref()
            .filter(|array| array.context == *gl.context());
        let mut owners = self
            .layouts
            .iter()
            .map(|layout| layout.buffer.0.context())
            .chain(self.indices.iter().map(|indices| indices.storage.context()));
        is_wired &= owners.all(|owner| owner == gl.context());
        program.bind(gl);
        // SAFETY: the context is current and shares everything used. Each attribute that the program
        // reads comes from a buffer with all the vertices needed, and the indices are inside theirs.
        unsafe {
            if gl.features().vertex_arrays {
                gl.bind_vertex_array(array.map(|array| array.name));
            }
            match array {
                Some(_) if is_wired => {}
                Some(_) => {
                    let wiring = wiring.get_or_insert_default();
                    wiring.clear();
                    self.wire(gl, program, |location, source| {
                        wiring.push((location, source))
                    })?;
                }
                None => self.wire(gl, program, |_, _| {})?,
            }
            match self
                .indices
                .as_ref()
                .map(|indices| indices.storage.element_bytes() as i32)
            {
                Some(1) => gl.draw_elements(mode, count, glow::UNSIGNED_BYTE, first),
                Some(2) => gl.draw_elements(mode, count, glow::UNSIGNED_SHORT, first * 2),
                Some(_) => gl.draw_elements(mode, count, glow::UNSIGNED_INT, first * 4),
                None => gl.draw_arrays(mode, first, count),
            }
            // Raw GL that follows must not edit this array by accident.
            match array {
                Some(_) => gl.bind_vertex_array(None),
                None => program
                    .attributes
                    .iter()
                    .for_each(|attribute| gl.disable_vertex_attrib_array(attribute.location)),
            }
        }
        Ok(())
    }

    fn vertices_needed(&self, range: &Range<usize>) -> Result<u64> {
        if range.start > range.end || range.end > i32::MAX as usize {
            return Err(Error::invalid(format_args!(
                "{range:?} is not a range that can be drawn"
            )));
        }
        match &self.indices {
            Some(indices) if range.end > indices.storage.len() => {
                Err(Error::invalid(format_args!(
                    "cannot draw indices {range:?} of a buffer of {}",
                    indices.storage.len()
                )))
            }
            Some(_) if range.is_empty() => Ok(0),
            Some(indices) => Ok(u64::from(indices.greatest.get()) + 1),
            None => Ok(range.end as u64),
        }
    }

    /// The index of the layout that can give this many vertices to an attribute.
    fn source_of(&self, attribute: &Attribute, vertices: u64) -> Result<usize> {
        let name = &attribute.name;
        if !matches!(
            attribute.gl_type,
            glow::FLOAT | glow::FLOAT_VEC2 | glow::FLOAT_VEC3 | glow::FLOAT_VEC4
        ) {
            return Err(Error::unsupported(format_args!(
                "attribute `{name}` is not a float or a vector of floats, so it needs raw GL"
            )));
        }
        let Some(source) = self.layouts.iter().position(|layout| layout.name == *name) else {
            let names: Vec<String> = self
                .layouts
                .iter()
                .map(|layout| format!("`{}`", layout.name))
                .collect();
            let supplied = if names.is_empty() {
                "none; call `prepare` on the buffer".to_owned()
            } else {
                names.join(", ")
            };
            return Err(Error::invalid(format_args!(
                "the program reads attribute `{name}`, but the vertices have {supplied}"
            )));
        };
        let held = self.layouts[source].buffer.0.len();
        if vertices > held as u64 {
            return Err(Error::invalid(format_args!(
                "the draw needs {vertices} vertices of attribute `{name}`, but its buffer holds {held}"
            )));
        }
        Ok(source)
    }

    /// Points the bound vertex array at what the program reads, and at nothing else.
    fn wire(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        mut note: impl FnMut(u32, usize),
    ) -> Result {
        // SAFETY: the context is current, and each pointer is an offset into the buffer just bound.
        unsafe {
            (0..gl.context().limits().max_vertex_attributes)
                .for_each(|location| gl.disable_vertex_attrib_array(location));
            for attribute in &program.attributes {
                let (location, source) = (attribute.location, self.source_of(attribute, 0)?);
                let AttributeLayout {
                    buffer,
                    components,
                    gl_type,
                    normalized,
                    offset,
                    ..
                } = &self.layouts[source];
                let stride = buffer.0.element_bytes() as i32;
                gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer.0.name()));
                gl.vertex_attrib_pointer_f32(
                    location,
                    *components,
                    *gl_type,
                    *normalized,
                    stride,
                    *offset,
                );
                gl.enable_vertex_attrib_array(location);
                note(location, source);
            }
            gl.bind_buffer(
                glow::ELEMENT_ARRAY_BUFFER,
                self.indices.as_ref().map(|indices| indices.storage.name()),
            );
        }
        Ok(())
    }
}
