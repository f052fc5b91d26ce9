//! Vertex arrays and buffer bindings (sections 2.8 and 2.9).

use std::ops::RangeInclusive;

use glkit_generator::Attribute;

use crate::error::{BAD_ENUM, Result, count, one_of, require_value};
use crate::gl;
use crate::values::Answer;

#[derive(Clone, Copy)]
pub(crate) struct Array {
    pub enabled: bool,
    pub size: usize,
    pub kind: u32,
    /// As it was given: 0 means that elements touch.
    pub stride: usize,
    /// An offset in the buffer, or with none an address.
    pub pointer: usize,
    pub buffer: u32,
}

impl Array {
    pub fn floats(size: usize) -> Self {
        Self {
            enabled: false,
            size,
            kind: gl::FLOAT,
            stride: 0,
            pointer: 0,
            buffer: 0,
        }
    }

    pub fn element_bytes(&self) -> usize {
        self.size
            * match self.kind {
                gl::BYTE | gl::UNSIGNED_BYTE => 1,
                gl::SHORT => 2,
                _ => 4,
            }
    }

    pub fn step_bytes(&self) -> usize {
        if self.stride == 0 {
            self.element_bytes()
        } else {
            self.stride
        }
    }

    /// The pointer to an element. A saturated one is beyond any memory.
    pub fn start_of(&self, index: u32) -> usize {
        self.pointer
            .saturating_add(self.step_bytes().saturating_mul(index as usize))
    }
}

/// What one kind of array takes, and the names of its state.
struct Description {
    name: u32,
    /// For texture coordinates, that of the first unit.
    attribute: Attribute,
    sizes: RangeInclusive<i32>,
    kinds: &'static [u32],
    size_query: Option<u32>,
    /// Type, stride, buffer and pointer.
    queries: [u32; 4],
}

const SIGNED: &[u32] = &[gl::BYTE, gl::SHORT, gl::FIXED, gl::FLOAT];

const DESCRIPTIONS: [Description; 5] = [
    Description {
        name: gl::VERTEX_ARRAY,
        attribute: Attribute::Position,
        sizes: 2..=4,
        kinds: SIGNED,
        size_query: Some(gl::VERTEX_ARRAY_SIZE),
        queries: [
            gl::VERTEX_ARRAY_TYPE,
            gl::VERTEX_ARRAY_STRIDE,
            gl::VERTEX_ARRAY_BUFFER_BINDING,
            gl::VERTEX_ARRAY_POINTER,
        ],
    },
    Description {
        name: gl::NORMAL_ARRAY,
        attribute: Attribute::Normal,
        sizes: 3..=3,
        kinds: SIGNED,
        size_query: None,
        queries: [
            gl::NORMAL_ARRAY_TYPE,
            gl::NORMAL_ARRAY_STRIDE,
            gl::NORMAL_ARRAY_BUFFER_BINDING,
            gl::NORMAL_ARRAY_POINTER,
        ],
    },
    Description {
        name: gl::COLOR_ARRAY,
        attribute: Attribute::Color,
        sizes: 4..=4,
        kinds: &[gl::UNSIGNED_BYTE, gl::FIXED, gl::FLOAT],
        size_query: Some(gl::COLOR_ARRAY_SIZE),
        queries: [
            gl::COLOR_ARRAY_TYPE,
            gl::COLOR_ARRAY_STRIDE,
            gl::COLOR_ARRAY_BUFFER_BINDING,
            gl::COLOR_ARRAY_POINTER,
        ],
    },
    Description {
        name: gl::TEXTURE_COORD_ARRAY,
        attribute: Attribute::TexCoord0,
        sizes: 2..=4,
        kinds: SIGNED,
        size_query: Some(gl::TEXTURE_COORD_ARRAY_SIZE),
        queries: [
            gl::TEXTURE_COORD_ARRAY_TYPE,
            gl::TEXTURE_COORD_ARRAY_STRIDE,
            gl::TEXTURE_COORD_ARRAY_BUFFER_BINDING,
            gl::TEXTURE_COORD_ARRAY_POINTER,
        ],
    },
    Description {
        name: gl::POINT_SIZE_ARRAY_OES,
        attribute: Attribute::PointSize,
        sizes: 1..=1,
        kinds: &[gl::FIXED, gl::FLOAT],
        size_query: None,
        queries: [
            gl::POINT_SIZE_ARRAY_TYPE_OES,
            gl::POINT_SIZE_ARRAY_STRIDE_OES,
            gl::POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
            gl::POINT_SIZE_ARRAY_POINTER_OES,
        ],
    },
];

fn description(matches: impl Fn(&Description) -> bool) -> Result<&'static Description> {
    DESCRIPTIONS
        .iter()
        .find(|&each| matches(each))
        .ok_or(BAD_ENUM)
}

#[derive(Clone, Copy)]
pub(crate) struct Arrays {
    /// In the order of [`Attribute`].
    pub all: [Array; 6],
    pub client_unit: usize,
    pub array_buffer: u32,
    pub element_buffer: u32,
}

impl Default for Arrays {
    fn default() -> Self {
        Self {
            all: [4, 3, 4, 4, 4, 1].map(Array::floats),
            client_unit: 0,
            array_buffer: 0,
            element_buffer: 0,
        }
    }
}

impl Arrays {
    /// The array that an attribute reads, if that is enabled.
    pub fn feeding(&self, attribute: Attribute) -> Option<&Array> {
        let source = match attribute {
            Attribute::LitPosition => Attribute::Position,
            other => other,
        };
        Some(&self.all[source as usize]).filter(|array| array.enabled)
    }

    fn described(&mut self, description: &Description) -> &mut Array {
        let attribute = match description.attribute {
            Attribute::TexCoord0 => Attribute::TEX_COORDS[self.client_unit],
            other => other,
        };
        &mut self.all[attribute as usize]
    }

    pub fn named(&mut self, name: u32) -> Result<&mut Array> {
        Ok(self.described(description(|each| each.name == name)?))
    }

    pub fn point(
        &mut self,
        name: u32,
        size: i32,
        kind: u32,
        stride: i32,
        pointer: usize,
    ) -> Result {
        let description = description(|each| each.name == name)?;
        require_value(
            description.sizes.contains(&size),
            "this array cannot have that many components",
        )?;
        let (kind, stride) = (one_of(kind, description.kinds)?, count(stride)?);
        let buffer = self.array_buffer;
        let array = self.described(description);
        *array = Array {
            enabled: array.enabled,
            size: size as usize,
            kind,
            stride,
            pointer,
            buffer,
        };
        Ok(())
    }

    pub fn binding(&mut self, target: u32) -> Result<&mut u32> {
        match target {
            gl::ARRAY_BUFFER => Ok(&mut self.array_buffer),
            gl::ELEMENT_ARRAY_BUFFER => Ok(&mut self.element_buffer),
            _ => Err(BAD_ENUM),
        }
    }

    /// An array's offset goes with its buffer, or it would be taken for an address.
    pub fn unbind(&mut self, buffer: u32) {
        for array in self.all.iter_mut().filter(|array| array.buffer == buffer) {
            (array.buffer, array.pointer) = (0, 0);
        }
        for binding in [&mut self.array_buffer, &mut self.element_buffer] {
            if *binding == buffer {
                *binding = 0;
            }
        }
    }

    pub fn pointer(&mut self, name: u32) -> Result<usize> {
        Ok(self
            .described(description(|each| each.queries[3] == name)?)
            .pointer)
    }

    pub fn get(&mut self, name: u32) -> Option<Answer> {
        DESCRIPTIONS.iter().find_map(|description| {
            let array = *self.described(description);
            let [kind, stride, buffer, _] = description.queries;
            Some(match name {
                _ if Some(name) == description.size_query => Answer::number(array.size as u32),
                _ if name == kind => Answer::name(array.kind),
                _ if name == stride => Answer::number(array.stride as u32),
                _ if name == buffer => Answer::number(array.buffer),
                _ => return None,
            })
        })
    }
}
