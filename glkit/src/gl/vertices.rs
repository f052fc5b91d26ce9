//! Draw calls that cannot read outside their buffers.
//!
//! Attributes are matched to a program by name when it draws, so no driver's choice of locations
//! matters. Every check that makes a draw safe is in this file, `attributes` and `buffer`.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use glow::HasContext;

use super::attributes::Attribute;
use super::handle::Handle;
use super::program::ProgramObject;
use super::{AttributeLayout, IndexStorage, require_es3};
use crate::context::Current;
use crate::{Error, GlkContext, Result};

/// What to draw of a [`Geometry`].
pub(crate) struct DrawCall<'a> {
    pub(crate) mode: u32,
    pub(crate) range: Range<usize>,
    /// How many times, and the attributes that advance once each time.
    pub(crate) instances: Option<(usize, &'a [AttributeLayout])>,
}

/// Where an attribute comes from: an index among the vertices' layouts, or the instances'.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Vertex(usize),
    Instance(usize),
}

/// An attribute's location, its GL type and its source.
type Wire = (u32, u32, Source);

/// Attributes and perhaps indices, with the vertex array object that remembers them.
pub(crate) struct Geometry {
    context: GlkContext,
    /// `None` on an ES 2.0 driver without vertex arrays.
    array: Option<Handle<glow::VertexArray>>,
    layouts: Vec<AttributeLayout>,
    indices: Option<Rc<IndexStorage>>,
    /// What the array holds: the attributes of the last program. `None` when stale.
    wiring: RefCell<Option<Vec<Wire>>>,
}

/// Fails unless GL can take the range, and it is inside the indices if there are this many.
pub(crate) fn check_range(range: &Range<usize>, indices: Option<usize>) -> Result {
    if range.start > range.end || range.end > i32::MAX as usize {
        return Err(Error::invalid(format_args!(
            "{range:?} is not a range that can be drawn"
        )));
    }
    match indices {
        Some(len) if range.end > len => Err(Error::invalid(format_args!(
            "cannot draw indices {range:?} of a buffer of {len}"
        ))),
        _ => Ok(()),
    }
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
            .check_shares(layout.buffer().0.context().group(), "vertex buffer")?;
        self.layouts.retain(|other| other.name() != layout.name());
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

    pub(crate) fn indices(&self) -> Option<&IndexStorage> {
        self.indices.as_deref()
    }

    /// The indices, or else the vertices of the shortest buffer.
    pub(crate) fn len(&self) -> usize {
        match &self.indices {
            Some(indices) => indices.storage.len(),
            None => self
                .layouts
                .iter()
                .map(|layout| layout.buffer().0.len())
                .min()
                .unwrap_or(0),
        }
    }

    pub(crate) fn draw(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
    ) -> Result {
        self.draw_within(gl, program, call, |draw| draw())
    }

    /// Checks and binds everything, then has `surround` make the draw call, unless it would be empty.
    pub(super) fn draw_within(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
        surround: impl FnOnce(&dyn Fn()),
    ) -> Result {
        let is_wired = self.check(gl, program, call)?;
        let (instances, instance_layouts) = call.instances.unwrap_or((1, &[]));
        if call.range.is_empty() || instances == 0 {
            return Ok(());
        }
        // A vertex array serves only its own context.
        let array = self
            .array
            .as_ref()
            .filter(|array| array.context == *gl.context());
        program.bind(gl);
        if gl.features().vertex_arrays {
            // SAFETY: the context is current, and the array is its own.
            unsafe { gl.bind_vertex_array(array.map(|array| array.name)) }
        }
        if array.is_none() || !is_wired {
            self.wire(gl, program, instance_layouts, array.is_some())?;
        }
        // An instance buffer is lent for one draw, so the array does not keep it.
        let per_instance = || {
            program.attributes.iter().filter_map(|attribute| {
                Some((
                    attribute,
                    instance_layouts
                        .iter()
                        .find(|layout| layout.name() == attribute.name)?,
                ))
            })
        };
        per_instance().for_each(|(attribute, layout)| layout.point(gl, attribute, true));
        // SAFETY: `check` passed, and all that it checked is bound.
        surround(&|| unsafe { self.issue(gl, call) });
        per_instance().for_each(|(attribute, _)| attribute.release(gl));
        // Raw GL that follows must not edit this array by accident.
        match array {
            // SAFETY: the context is current and has vertex arrays.
            Some(_) => unsafe { gl.bind_vertex_array(None) },
            None => program
                .attributes
                .iter()
                .for_each(|attribute| attribute.release(gl)),
        }
        Ok(())
    }

    /// # Safety
    /// Each attribute that the bound program reads points at a buffer with all that `call` needs, and
    /// the indices are bound and reach to the end of its range.
    unsafe fn issue(&self, gl: &Current<'_>, call: &DrawCall<'_>) {
        let (mode, first, count) = (call.mode, call.range.start as i32, call.range.len() as i32);
        let indices = self
            .indices
            .as_ref()
            .map(|indices| match indices.storage.element_bytes() {
                1 => (glow::UNSIGNED_BYTE, first),
                2 => (glow::UNSIGNED_SHORT, first * 2),
                _ => (glow::UNSIGNED_INT, first * 4),
            });
        // SAFETY: the context is current, and the rest is the caller's promise.
        unsafe {
            match (
                indices,
                call.instances.map(|(instances, _)| instances as i32),
            ) {
                (None, None) => gl.draw_arrays(mode, first, count),
                (None, Some(instances)) => gl.draw_arrays_instanced(mode, first, count, instances),
                (Some((index_type, offset)), None) => {
                    gl.draw_elements(mode, count, index_type, offset)
                }
                (Some((index_type, offset)), Some(instances)) => {
                    gl.draw_elements_instanced(mode, count, index_type, offset, instances)
                }
            }
        }
    }

    /// Fails unless the draw is safe. Gives whether the vertex array is as it needs.
    fn check(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
    ) -> Result<bool> {
        let context = gl.context();
        context.check_shares(self.context.group(), "geometry")?;
        context.check_shares(program.context().group(), "program")?;
        let (instances, instance_layouts) = call.instances.unwrap_or((1, &[]));
        if call.instances.is_some() {
            require_es3(context, "instancing")?;
        }
        if instances > i32::MAX as usize {
            return Err(Error::invalid(format_args!(
                "{instances} instances are more than can be drawn"
            )));
        }
        for layout in instance_layouts {
            context.check_shares(layout.buffer().0.context().group(), "instance buffer")?;
        }
        let vertices = self.vertices_needed(&call.range)?;
        let wiring = self.wiring.borrow();
        let wiring = wiring
            .as_ref()
            .filter(|wiring| wiring.len() == program.attributes.len());
        let mut is_wired = wiring.is_some();
        for (slot, attribute) in program.attributes.iter().enumerate() {
            let source = self.source_of(attribute, instance_layouts)?;
            match source {
                Source::Vertex(index) => {
                    self.layouts[index].check(attribute, vertices, "vertices")?
                }
                Source::Instance(index) => {
                    instance_layouts[index].check(attribute, instances as u64, "instances")?
                }
            }
            is_wired &= wiring.is_some_and(|wiring| {
                wiring[slot] == (attribute.location, attribute.gl_type, source)
            });
        }
        // An array sees another context's change to a buffer only once that is bound again.
        let mut owners = self
            .layouts
            .iter()
            .map(|layout| layout.buffer().0.context())
            .chain(self.indices.iter().map(|indices| indices.storage.context()));
        Ok(is_wired && owners.all(|owner| owner == context))
    }

    fn vertices_needed(&self, range: &Range<usize>) -> Result<u64> {
        check_range(range, self.indices().map(|indices| indices.storage.len()))?;
        match &self.indices {
            Some(_) if range.is_empty() => Ok(0),
            Some(indices) => Ok(u64::from(indices.greatest()) + 1),
            None => Ok(range.end as u64),
        }
    }

    fn source_of(
        &self,
        attribute: &Attribute,
        instance_layouts: &[AttributeLayout],
    ) -> Result<Source> {
        let name = &attribute.name;
        let find =
            |layouts: &[AttributeLayout]| layouts.iter().position(|layout| layout.name() == *name);
        let source = find(instance_layouts)
            .map(Source::Instance)
            .or_else(|| find(&self.layouts).map(Source::Vertex));
        source.ok_or_else(|| {
            let names: Vec<String> = self
                .layouts
                .iter()
                .chain(instance_layouts)
                .map(|layout| format!("`{}`", layout.name()))
                .collect();
            let supplied = if names.is_empty() {
                "none; call `prepare` on the buffer".to_owned()
            } else {
                names.join(", ")
            };
            Error::invalid(format_args!(
                "the program reads attribute `{name}`, but the vertices have {supplied}"
            ))
        })
    }

    /// Points the bound vertex array at what the program reads for each vertex, and at nothing else.
    fn wire(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        instance_layouts: &[AttributeLayout],
        is_own_array: bool,
    ) -> Result {
        // SAFETY: the context is current, and shares the indices.
        unsafe {
            (0..gl.context().limits().max_vertex_attributes)
                .for_each(|location| gl.disable_vertex_attrib_array(location));
            gl.bind_buffer(
                glow::ELEMENT_ARRAY_BUFFER,
                self.indices.as_ref().map(|indices| indices.storage.name()),
            );
        }
        let mut wiring = self.wiring.take().unwrap_or_default();
        wiring.clear();
        for attribute in &program.attributes {
            let source = self.source_of(attribute, instance_layouts)?;
            if let Source::Vertex(index) = source {
                self.layouts[index].point(gl, attribute, false);
            }
            if is_own_array {
                wiring.push((attribute.location, attribute.gl_type, source));
            }
        }
        self.wiring.replace(is_own_array.then_some(wiring));
        Ok(())
    }
}
