//! Reads vertex attributes (OpenGL ES 3.0 sections 2.1.6 and 2.9).

use crate::shader::{Operand, Registers};
use crate::simd::{Block, Ints, LANES, Simd, Vector};
use crate::unchecked::{gather, gather_blocks};
use crate::{Attribute, AttributeArray, ComponentType, Conversion};

/// Fills one vector of an attribute's registers.
#[cfg_attr(optimized, inline(always))]
pub(super) fn fetch<S: Simd>(
    simd: S,
    attribute: &Attribute,
    [vertices, instances]: [&Vector; 2],
    registers: Registers<'_>,
    components: &[Option<Operand>; 4],
    vector: usize,
) {
    let array = match attribute {
        Attribute::Array(array) => array,
        Attribute::Constant(words) => {
            for (component, &word) in components.iter().zip(words) {
                if let Some(component) = *component {
                    registers
                        .get(component)
                        .write(vector, Vector([word; LANES]));
                }
            }
            return;
        }
    };
    let mut elements = *vertices;
    if array.divisor != 0 {
        elements = Vector(instances.0.map(|instance| instance / array.divisor));
    }
    let bytes = array.buffer.get(array.offset..).unwrap_or_default();
    let starts = Ints::load(simd, &elements) * array.stride as i32;
    let last = elements.0.into_iter().fold(0, u32::max);
    // Gathers read whole blocks, at offsets that an `i32` holds.
    let reach = (last as usize)
        .saturating_mul(array.stride)
        .saturating_add(size_of::<Block>());
    let gathered = match (array.component_type, array.conversion) {
        _ if reach > bytes.len().min(i32::MAX as usize) => None,
        (ComponentType::F32, _) => Some(gather_blocks(bytes, starts)),
        (ComponentType::U8, Conversion::Normalized) => {
            let mut values = [gather(bytes, starts); 4];
            for (byte, value) in (0..).zip(&mut values) {
                *value = (((*value >> (8 * byte)) & 0xff).to_floats() / 255.0).bits();
            }
            Some(values)
        }
        _ => None,
    };
    for (index, component) in components.iter().enumerate() {
        let Some(component) = *component else {
            continue;
        };
        let words = match &gathered {
            Some(values) if index < usize::from(array.components) => values[index].vector(),
            _ => array.decode_each(bytes, &elements, index),
        };
        registers.get(component).write(vector, words);
    }
}

impl AttributeArray {
    fn element_bytes(&self) -> usize {
        use ComponentType::{F16, F32, Fixed, I8, I16, I32, PackedI10, PackedU10, U8, U16, U32};
        let components = usize::from(self.components);
        match self.component_type {
            I8 | U8 => components,
            I16 | U16 | F16 => 2 * components,
            I32 | U32 | F32 | Fixed => 4 * components,
            PackedI10 | PackedU10 => 4,
        }
    }

    /// One component of each element, whatever its type and wherever it lies.
    #[inline(never)]
    fn decode_each(&self, bytes: &[u8], elements: &Vector, component: usize) -> Vector {
        if component >= usize::from(self.components) {
            let one = if self.conversion == Conversion::Integer {
                1
            } else {
                1f32.to_bits()
            };
            return Vector([if component == 3 { one } else { 0 }; LANES]);
        }
        let size = self.element_bytes();
        Vector(elements.0.map(|element| {
            let start = (element as usize).saturating_mul(self.stride);
            let stored = bytes.get(start..).and_then(|rest| rest.get(..size));
            self.decode(stored.unwrap_or(&[0; 16]), component)
        }))
    }

    fn decode(&self, element: &[u8], component: usize) -> u32 {
        let short = || u16::from_ne_bytes(element.as_chunks().0[component]);
        let word = |index: usize| u32::from_ne_bytes(element.as_chunks().0[index]);
        let field = || {
            (
                word(0) >> (10 * component),
                if component == 3 { 2 } else { 10 },
            )
        };
        let ((raw, bits), signed) = match self.component_type {
            ComponentType::F32 => return word(component),
            ComponentType::F16 => return half::f16::from_bits(short()).to_f32().to_bits(),
            ComponentType::Fixed => return (word(component) as i32 as f32 / 65536.0).to_bits(),
            kind @ (ComponentType::I8 | ComponentType::U8) => {
                ((element[component].into(), 8), kind == ComponentType::I8)
            }
            kind @ (ComponentType::I16 | ComponentType::U16) => {
                ((short().into(), 16), kind == ComponentType::I16)
            }
            kind @ (ComponentType::I32 | ComponentType::U32) => {
                ((word(component), 32), kind == ComponentType::I32)
            }
            kind @ (ComponentType::PackedI10 | ComponentType::PackedU10) => {
                (field(), kind == ComponentType::PackedI10)
            }
        };
        let (raised, spare) = (raw << (32 - bits), 32 - bits);
        let value = if signed {
            i64::from(raised as i32 >> spare)
        } else {
            i64::from(raised >> spare)
        };
        let greatest = u32::MAX >> spare >> u32::from(signed);
        match self.conversion {
            Conversion::Integer => value as u32,
            Conversion::Float => (value as f32).to_bits(),
            Conversion::Normalized => (value as f32 / greatest as f32).max(-1.0).to_bits(),
        }
    }
}
