//! What a program reads of a vertex, what a buffer holds of one, and whether the two fit.

use std::ops::Range;
use std::rc::Rc;

use glow::HasContext;

use super::wiring::Id;
use super::{GlslType, Scalar, VertexStorage, require_es3};
use crate::context::Current;
use crate::{Error, Result};

/// An active attribute of a program.
pub(super) struct Attribute {
    pub(super) name: String,
    gl_type: u32,
    location: u32,
    scalar: Scalar,
    /// Each takes a location.
    columns: usize,
}

impl Attribute {
    pub(super) fn new(name: String, gl_type: u32, location: u32) -> Self {
        let (scalar, columns) = match GlslType::from_gl(gl_type) {
            GlslType::Numbers(scalar, [columns, _]) => (scalar, columns.into()),
            // No layout has no columns, so a draw refuses it.
            _ => (Scalar::Float, 0),
        };
        Self {
            name,
            gl_type,
            location,
            scalar,
            columns,
        }
    }

    pub(super) fn locations(&self) -> Range<u32> {
        self.location..self.location + self.columns as u32
    }

    pub(super) fn is_integer(&self) -> bool {
        self.scalar != Scalar::Float
    }
}

/// How an attribute is stored in a vertex.
#[derive(Clone, Copy)]
pub(crate) struct AttributeFormat {
    pub(crate) gl_type: u32,
    pub(crate) normalized: bool,
    /// 1 unless it is a matrix.
    pub(crate) columns: usize,
    /// In each column.
    pub(crate) components: usize,
    pub(crate) offset: usize,
}

impl AttributeFormat {
    fn component_bytes(self) -> usize {
        match self.gl_type {
            glow::BYTE | glow::UNSIGNED_BYTE => 1,
            glow::SHORT | glow::UNSIGNED_SHORT => 2,
            _ => 4,
        }
    }

    /// Besides floats, what a shader may read it as.
    fn scalar(self) -> Scalar {
        match self.gl_type {
            _ if self.normalized => Scalar::Float,
            glow::BYTE | glow::SHORT | glow::INT => Scalar::Int,
            glow::UNSIGNED_BYTE | glow::UNSIGNED_SHORT | glow::UNSIGNED_INT => Scalar::Uint,
            _ => Scalar::Float,
        }
    }

    fn fault_in(self, stride: usize) -> Option<String> {
        let Self {
            columns,
            components,
            offset,
            ..
        } = self;
        if !(1..=4).contains(&components) {
            return Some(format!("has {components} components, but must have 1 to 4"));
        }
        if !(1..=4).contains(&columns) {
            return Some(format!("has {columns} columns, but must have 1 to 4"));
        }
        let unit = self.component_bytes();
        let bytes = columns * components * unit;
        if offset.saturating_add(bytes) > stride {
            return Some(format!(
                "takes {bytes} bytes from byte {offset}, but a vertex has only {stride}"
            ));
        }
        (!offset.is_multiple_of(unit) || !stride.is_multiple_of(unit)).then(|| {
            format!("needs its offset ({offset}) and the vertex's size ({stride}) to be multiples of {unit} bytes")
        })
    }
}

/// One attribute of each vertex of a buffer. It lies wholly inside the vertex.
#[derive(Clone)]
pub(crate) struct AttributeLayout {
    /// Clones share it.
    id: Id,
    name: String,
    buffer: Rc<VertexStorage>,
    format: AttributeFormat,
}

impl AttributeLayout {
    pub(crate) fn new(
        name: &str,
        buffer: &Rc<VertexStorage>,
        format: AttributeFormat,
    ) -> Result<Self> {
        if matches!(format.gl_type, glow::INT | glow::UNSIGNED_INT) {
            require_es3(buffer.0.context(), "an attribute of 32-bit integers")?;
        }
        match format.fault_in(buffer.0.element_bytes()) {
            Some(fault) => Err(Error::invalid(format_args!("attribute `{name}` {fault}"))),
            None => Ok(Self {
                id: Id::new(),
                name: name.to_owned(),
                buffer: buffer.clone(),
                format,
            }),
        }
    }

    pub(super) fn id(&self) -> Id {
        self.id
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn buffer(&self) -> &VertexStorage {
        &self.buffer
    }

    pub(crate) fn format(&self) -> AttributeFormat {
        self.format
    }

    /// Fails unless it has this many elements, which are vertices or instances.
    #[inline]
    pub(super) fn check_length(&self, needed: u64, elements: &str) -> Result {
        if needed > self.buffer.0.len() as u64 {
            return Err(self.too_short(needed, elements));
        }
        Ok(())
    }

    #[cold]
    fn too_short(&self, needed: u64, elements: &str) -> Error {
        let (name, held) = (&self.name, self.buffer.0.len());
        Error::invalid(format_args!(
            "the draw needs {needed} {elements} of attribute `{name}`, but its buffer holds {held}"
        ))
    }

    /// Fails unless the attribute can read it.
    pub(super) fn check_type(&self, attribute: &Attribute) -> Result {
        let name = &self.name;
        let remedy = match attribute.scalar {
            _ if attribute.columns == 1 && self.format.columns > 1 => "`prepare`",
            _ if attribute.columns != self.format.columns => {
                "`prepare_matrix`, with as many columns"
            }
            scalar if scalar == Scalar::Float || scalar == self.format.scalar() => return Ok(()),
            Scalar::Int => "`prepare_as`, with I8, I16 or I32",
            _ => "`prepare_as`, with U8, U16 or U32",
        };
        Err(Error::invalid(format_args!(
            "attribute `{name}` is {}, so it needs {remedy}",
            GlslType::from_gl(attribute.gl_type)
        )))
    }

    /// Feeds one column of the attribute from it, in the bound vertex array.
    ///
    /// # Safety
    /// Its buffer is the array buffer, and [`Self::check_type`] has passed.
    pub(super) unsafe fn point(&self, gl: &Current<'_>, attribute: &Attribute, column: u32) {
        let AttributeFormat {
            gl_type,
            normalized,
            components,
            offset,
            ..
        } = self.format;
        let (size, stride) = (components as i32, self.buffer.0.element_bytes() as i32);
        let offset = (offset + column as usize * components * self.format.component_bytes()) as i32;
        let location = attribute.location + column;
        // SAFETY: the context is current, and the pointer is an offset into the bound buffer. Only a
        // driver with ES 3.0's features links an integer attribute.
        unsafe {
            if attribute.is_integer() {
                gl.vertex_attrib_pointer_i32(location, size, gl_type, stride, offset);
            } else {
                gl.vertex_attrib_pointer_f32(location, size, gl_type, normalized, stride, offset);
            }
        }
    }
}
