//! Vertex array objects, and the current values of the attributes that they do not feed.

use std::ops::{Range, RangeInclusive};

use glkit_glsl::Scalar;
use glkit_raster::{Attribute, AttributeArray, ComponentType, Conversion};

use crate::base::error::Result;
use crate::base::limits::ATTRIBUTES;
use crate::base::store::{Handle, Store, unbind};
use crate::buffers::buffer::Buffer;

/// One attribute's array.
#[derive(Clone)]
pub(crate) struct Pointer {
    pub enabled: bool,
    pub buffer: Option<Handle<Buffer>>,
    /// An offset in the buffer, or an address.
    pub offset: usize,
    /// Whether `offset` was given as an address. The offset into a deleted buffer must not become
    /// one.
    pub is_address: bool,
    /// As given: 0 for tightly packed.
    pub stride: u32,
    pub components: u8,
    pub component_type: ComponentType,
    pub conversion: Conversion,
    pub divisor: u32,
}

impl Default for Pointer {
    fn default() -> Self {
        Self {
            enabled: false,
            buffer: None,
            offset: 0,
            is_address: false,
            stride: 0,
            components: 4,
            component_type: ComponentType::F32,
            conversion: Conversion::Float,
            divisor: 0,
        }
    }
}

impl Pointer {
    pub fn element_bytes(&self) -> usize {
        use ComponentType::*;
        let component = match self.component_type {
            // The packed types always have four components in four bytes.
            I8 | U8 | PackedI10 | PackedU10 => 1,
            I16 | U16 | F16 => 2,
            I32 | U32 | F32 | Fixed => 4,
        };
        component * usize::from(self.components)
    }

    pub fn stride_bytes(&self) -> usize {
        if self.stride == 0 {
            self.element_bytes()
        } else {
            self.stride as usize
        }
    }

    /// The offsets, or the addresses, of some elements. Saturated figures are beyond any allocation.
    pub fn span(&self, elements: RangeInclusive<u32>) -> Range<usize> {
        let start_of = |element: &u32| {
            let distance = (*element as usize).saturating_mul(self.stride_bytes());
            self.offset.saturating_add(distance)
        };
        start_of(elements.start())..start_of(elements.end()).saturating_add(self.element_bytes())
    }

    /// `origin` is the offset, or the address, at which `buffer` begins.
    pub fn array(&self, buffer: glkit_raster::Buffer, origin: usize) -> Attribute {
        Attribute::Array(AttributeArray {
            buffer,
            offset: self.offset.wrapping_sub(origin),
            stride: self.stride_bytes(),
            components: self.components,
            component_type: self.component_type,
            conversion: self.conversion,
            divisor: self.divisor,
        })
    }
}

#[derive(Default)]
pub(crate) struct VertexArray {
    pub pointers: [Pointer; ATTRIBUTES],
    pub elements: Option<Handle<Buffer>>,
}

impl VertexArray {
    pub fn detach(&mut self, buffer: &Handle<Buffer>) {
        unbind(&mut self.elements, buffer);
        for pointer in &mut self.pointers {
            unbind(&mut pointer.buffer, buffer);
        }
    }
}

/// A context's vertex arrays and current attribute values.
pub(crate) struct VertexArrays {
    pub store: Store<VertexArray>,
    default: Handle<VertexArray>,
    pub binding: Handle<VertexArray>,
    pub current: [(Scalar, [u32; 4]); ATTRIBUTES],
}

impl Default for VertexArrays {
    fn default() -> Self {
        let mut store = Store::default();
        let default = store.insert(0, VertexArray::default());
        let current = [(Scalar::Float, [0.0, 0.0, 0.0, 1.0].map(f32::to_bits)); ATTRIBUTES];
        Self {
            store,
            binding: default.clone(),
            default,
            current,
        }
    }
}

impl VertexArrays {
    pub fn bound(&self) -> &VertexArray {
        &self.store[&self.binding]
    }

    pub fn bound_mut(&mut self) -> &mut VertexArray {
        &mut self.store[&self.binding]
    }

    pub fn bind(&mut self, name: u32) -> Result {
        if self.binding.is_called(name) {
            return Ok(());
        }
        ensure!(
            name == 0 || self.store.is_in_use(name),
            INVALID_OPERATION,
            "the name did not come from glGenVertexArrays, or was deleted"
        );
        self.binding = self
            .store
            .find_or_create(name, VertexArray::default)
            .unwrap_or_else(|| self.default.clone());
        Ok(())
    }

    pub fn delete(&mut self, names: &[u32]) {
        for &name in names {
            if self
                .store
                .delete(name)
                .is_some_and(|deleted| deleted == self.binding)
            {
                self.binding = self.default.clone();
            }
        }
        self.store.sweep();
    }
}
