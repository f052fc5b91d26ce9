//! A program's uniforms outside blocks, by name.

use std::ops::Index;
use std::rc::Rc;

use super::uniform::sealed::Value;
use crate::gl::{
    ActiveUniform, GlslType, ProgramObject, Shadowed, UniformData, UniformValues, is_sampler,
};
use crate::{Error, Result};

/// A uniform, or one element of an array.
pub(super) struct Slot {
    pub(super) name: String,
    pub(super) glsl_type: GlslType,
    /// A sampler's texture unit.
    pub(super) unit: Option<usize>,
    location: glow::UniformLocation,
    in_array: bool,
    element: usize,
    /// The elements of an array share it, since setting one can set those after it.
    values: Rc<UniformValues>,
}

impl Slot {
    /// How many of its elements the value makes, unless that has the wrong type.
    #[inline(always)]
    pub(super) fn elements_of(&self, value: &Value<'_>) -> Result<usize> {
        let (given, count) = value.elements();
        self.glsl_type
            .elements_from(given, count)
            .filter(|&elements| elements == 1 || self.in_array)
            .ok_or_else(|| self.mismatch(given, count))
    }

    #[cold]
    fn mismatch(&self, given: GlslType, count: usize) -> Error {
        let brackets = if count == 1 {
            String::new()
        } else {
            format!("[{count}]")
        };
        Error::invalid(format_args!(
            "uniform `{}` is {}, but the value is {given}{brackets}",
            self.name, self.glsl_type
        ))
    }

    #[inline]
    pub(super) fn send(&self, gl: &mut Shadowed<'_>, program: &ProgramObject, data: UniformData) {
        self.values
            .send(gl, program, (self.element, &self.location), data);
    }
}

/// A slot's place in its own table.
#[derive(Clone, Copy)]
pub(crate) struct SlotIndex(usize);

/// Sorted by the length of the name first, which spares most steps of a search from reading any text.
pub(super) struct UniformTable(Vec<Slot>);

fn order(name: &str) -> (usize, &str) {
    (name.len(), name)
}

impl UniformTable {
    /// Samplers get texture units in the order of the list.
    pub(super) fn new(uniforms: Vec<ActiveUniform>) -> Self {
        let (mut slots, mut units, mut shared) = (Vec::new(), 0.., None);
        for active in uniforms {
            let (glsl_type, (element, elements)) =
                (GlslType::from_gl(active.gl_type), active.element);
            if element == 0 {
                shared = None;
            }
            let Some(location) = active.location else {
                continue;
            };
            let shape = match glsl_type {
                GlslType::Numbers(_, shape) => shape,
                _ => [1, 1],
            };
            let values = shared.get_or_insert_with(|| Rc::new(UniformValues::new(shape, elements)));
            slots.push(Slot {
                name: active.name,
                glsl_type,
                unit: is_sampler(active.gl_type).then(|| units.next()).flatten(),
                location,
                in_array: active.in_array,
                element,
                values: values.clone(),
            });
        }
        slots.sort_by(|a, b| order(&a.name).cmp(&order(&b.name)));
        Self(slots)
    }

    #[inline]
    pub(super) fn find(&self, name: &str) -> Option<SlotIndex> {
        let (mut low, mut high) = (0, self.0.len());
        // Unlike the standard library's search, it stops at the match, which it so reads only once.
        while low < high {
            let middle = low.midpoint(high);
            match order(&self.0[middle].name).cmp(&order(name)) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(SlotIndex(middle)),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    /// In the order of their units.
    pub(super) fn samplers(&self) -> Vec<&Slot> {
        let mut samplers: Vec<_> = self.0.iter().filter(|slot| slot.unit.is_some()).collect();
        samplers.sort_by_key(|slot| slot.unit);
        samplers
    }

    /// In alphabetical order.
    pub(super) fn names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.0.iter().map(|slot| slot.name.as_str()).collect();
        names.sort_unstable();
        names
    }
}

impl Index<SlotIndex> for UniformTable {
    type Output = Slot;

    #[inline]
    fn index(&self, index: SlotIndex) -> &Slot {
        &self.0[index.0]
    }
}
