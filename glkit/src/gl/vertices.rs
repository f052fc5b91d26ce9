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
use super::wiring::{Id, Wiring};
use super::{AttributeLayout, IndexStorage, Shadowed, require_es3};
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
#[derive(Clone, Copy)]
enum Source {
    Vertex(usize),
    Instance(usize),
}

/// How a program's attributes were matched to layouts, whose types were found to fit.
#[derive(Default)]
struct Plan {
    /// Its own identity and the program's. `None` until it is complete.
    ids: Option<(Id, Id)>,
    instance_layouts: Vec<Id>,
    /// For each attribute.
    sources: Vec<Source>,
    /// Whether a buffer belongs to another context than the geometry does.
    has_foreign_buffer: bool,
}

/// What the last draw left, for the next to use again.
#[derive(Default)]
struct LastDraw {
    plan: Plan,
    /// Of the geometry's own array.
    wiring: Wiring,
    /// The shadow's, when that array was used.
    epoch: u64,
}

/// Attributes and perhaps indices, with the vertex array object that remembers them.
pub(crate) struct Geometry {
    context: GlkContext,
    /// `None` on an ES 2.0 driver without vertex arrays.
    array: Option<Handle<glow::VertexArray>>,
    layouts: Vec<AttributeLayout>,
    indices: Option<Rc<IndexStorage>>,
    last_draw: RefCell<LastDraw>,
}

/// Fails unless GL can take the range, and it is inside the indices if there are this many.
#[inline]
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
            last_draw: RefCell::default(),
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
        self.forget_last_draw();
        Ok(())
    }

    pub(crate) fn set_indices(&mut self, indices: Rc<IndexStorage>) -> Result {
        self.context
            .check_shares(indices.storage.context().group(), "index buffer")?;
        self.indices = Some(indices);
        self.forget_last_draw();
        Ok(())
    }

    /// Makes room for the next, so that even an array's first draw seldom allocates.
    fn forget_last_draw(&mut self) {
        let LastDraw { plan, wiring, .. } = self.last_draw.get_mut();
        plan.ids = None;
        plan.sources.clear();
        plan.sources.reserve(self.layouts.len());
        wiring.forget();
        wiring.reserve(self.context.limits().max_vertex_attributes);
    }

    pub(crate) fn indices(&self) -> Option<&IndexStorage> {
        self.indices.as_deref()
    }

    /// The indices, or else the vertices of the shortest buffer.
    #[inline]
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

    #[inline]
    pub(crate) fn draw(
        &self,
        gl: &mut Shadowed<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
    ) -> Result {
        if self.prepare(gl, program, call)? {
            // SAFETY: it has just been prepared.
            unsafe { self.issue(gl, call) }
        }
        Ok(())
    }

    /// Checks and binds everything, unless the draw would be empty, and says whether it did.
    #[inline]
    pub(super) fn prepare(
        &self,
        gl: &mut Shadowed<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
    ) -> Result<bool> {
        let LastDraw {
            plan,
            wiring,
            epoch,
        } = &mut *self.last_draw.borrow_mut();
        let plan_id = self.check(gl, program, call, plan)?;
        let (instances, instance_layouts) = call.instances.unwrap_or((1, &[]));
        if call.range.is_empty() || instances == 0 {
            return Ok(false);
        }
        // A vertex array serves only its own context.
        let array = self
            .array
            .as_ref()
            .filter(|array| array.context == *gl.context());
        gl.use_program(program.name());
        gl.bind_vertex_array(array.map(|array| array.name));
        let current = gl.gl;
        let wiring = if array.is_some() {
            // An array sees another context's change to a buffer only once that is bound again.
            if std::mem::replace(epoch, gl.epoch()) != gl.epoch() && plan.has_foreign_buffer {
                wiring.forget();
            }
            wiring
        } else {
            &mut gl.shadow.default_wiring
        };
        if wiring.plan != Some(plan_id) {
            let sources = program.attributes.iter().zip(&plan.sources);
            let attributes = sources.map(|(attribute, &source)| match source {
                Source::Vertex(index) => (attribute, &self.layouts[index], false),
                Source::Instance(index) => (attribute, &instance_layouts[index], true),
            });
            let indices = self.indices().map(|indices| indices.storage.name());
            wiring.wire(current, indices, attributes);
            wiring.plan = Some(plan_id);
        }
        Ok(true)
    }

    /// # Safety
    /// [`Self::prepare`] has just bound everything for this call. So each attribute that the program
    /// reads points at a buffer with all that it needs, and the indices reach to the end of its range.
    #[inline]
    pub(super) unsafe fn issue(&self, gl: &Current<'_>, call: &DrawCall<'_>) {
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

    /// Fails unless the draw is safe. Makes `plan` the one for it, and gives its identity.
    #[inline]
    fn check(
        &self,
        gl: &Current<'_>,
        program: &ProgramObject,
        call: &DrawCall<'_>,
        plan: &mut Plan,
    ) -> Result<Id> {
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
        let check_length = |source| match source {
            Source::Vertex(index) => self.layouts[index].check_length(vertices, "vertices"),
            Source::Instance(index) => {
                instance_layouts[index].check_length(instances as u64, "instances")
            }
        };
        let layout_ids = instance_layouts.iter().map(AttributeLayout::id);
        match plan.ids {
            Some((id, planned))
                if planned == program.id
                    && layout_ids.eq(plan.instance_layouts.iter().copied()) =>
            {
                plan.sources.iter().copied().try_for_each(check_length)?;
                Ok(id)
            }
            _ => self.make_plan(plan, program, instance_layouts, &check_length),
        }
    }

    #[inline(never)]
    fn make_plan(
        &self,
        plan: &mut Plan,
        program: &ProgramObject,
        instance_layouts: &[AttributeLayout],
        check_length: &dyn Fn(Source) -> Result,
    ) -> Result<Id> {
        plan.ids = None;
        plan.sources.clear();
        for attribute in &program.attributes {
            let source = self.source_of(attribute, instance_layouts)?;
            check_length(source)?;
            match source {
                Source::Vertex(index) => self.layouts[index].check_type(attribute)?,
                Source::Instance(index) => instance_layouts[index].check_type(attribute)?,
            }
            plan.sources.push(source);
        }
        plan.instance_layouts.clear();
        plan.instance_layouts
            .extend(instance_layouts.iter().map(AttributeLayout::id));
        plan.has_foreign_buffer = (self.layouts.iter().chain(instance_layouts))
            .map(|layout| layout.buffer().0.context())
            .chain(self.indices.iter().map(|indices| indices.storage.context()))
            .any(|owner| *owner != self.context);
        Ok(plan.ids.insert((Id::new(), program.id)).0)
    }

    #[inline]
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
}
