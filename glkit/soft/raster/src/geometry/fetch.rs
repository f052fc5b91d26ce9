//! Reads vertex attributes (OpenGL ES 3.0 sections 2.1.6 and 2.9).
//!
//! No element is longer than a block. So a block is read for each vertex, whatever the type, and the
//! components are then taken out of its words.

use crate::batch::{BATCH_LANES, BATCH_VECTORS, Operand, Registers};
use crate::lanes::to_lanes;
use crate::program::VertexStage;
use crate::simd::{Block, Ints, LANES, Level, Simd, Vector, with_simd};
use crate::unchecked::{gather_blocks, prefetch};
use crate::{Attribute, AttributeArray, ComponentType, Conversion};

/// The bytes of a batch of consecutive vertices of any usual size.
const MAX_PREFETCH: usize = 64 * BATCH_LANES;

/// Fills a vertex shader's inputs.
pub(super) struct Fetcher<'a> {
    pub stage: &'a VertexStage,
    /// One for each of the stage's.
    pub attributes: &'a [Attribute],
    pub registers: Registers<'a>,
}

/// A word for each vertex of a batch. Spare lanes repeat the first, so that they read nothing new.
struct Padded<'a> {
    whole: &'a [[u32; LANES]],
    last: Option<[u32; LANES]>,
}

impl<'a> Padded<'a> {
    #[inline(always)]
    fn new(words: &'a [u32]) -> Self {
        let (whole, rest) = words.as_chunks();
        let last = rest.first().map(|&first| {
            let mut last = [first; LANES];
            last[..rest.len()].copy_from_slice(rest);
            last
        });
        Self { whole, last }
    }

    #[inline(always)]
    fn get(&self, vector: usize) -> Option<&[u32; LANES]> {
        self.whole
            .get(vector)
            .or(self.last.as_ref().filter(|_| vector == self.whole.len()))
    }
}

impl Fetcher<'_> {
    /// For a batch of these vertices and instances.
    pub fn fill(&self, level: Level, ids: &[u32], instances: &[u32]) {
        with_simd!(level, |simd| self.fill_with(simd, ids, instances));
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_with<S: Simd>(&self, simd: S, ids: &[u32], instances: &[u32]) {
        let vectors = ids.len().div_ceil(LANES).min(BATCH_VECTORS);
        let id_range = [
            ids.iter().copied().fold(u32::MAX, u32::min),
            ids.iter().copied().fold(0, u32::max),
        ];
        let instance_range = [instances[0], instances[instances.len() - 1]];
        let (ids, instances) = (Padded::new(ids), Padded::new(instances));
        for (input, words) in [
            (self.stage.vertex_id, &ids),
            (self.stage.instance_id, &instances),
        ] {
            if let Some(input) = input {
                for vector in 0..vectors {
                    self.registers
                        .get(input)
                        .write(vector, Vector(*words.get(vector).unwrap_or(&[0; LANES])));
                }
            }
        }
        for (attribute, (_, inputs)) in self.attributes.iter().zip(&self.stage.attributes) {
            let (stored, constants) = match attribute {
                Attribute::Constant(words) => (0, *words),
                Attribute::Array(array) => {
                    let (counters, range) = match array.divisor {
                        0 => (&ids, id_range),
                        _ => (&instances, instance_range),
                    };
                    let stored = usize::from(array.components).min(4);
                    self.fetch(simd, array, counters, range, &inputs[..stored]);
                    let one = if array.conversion == Conversion::Integer {
                        1
                    } else {
                        1f32.to_bits()
                    };
                    (stored, [0, 0, 0, one])
                }
            };
            for (input, word) in inputs.iter().zip(constants).skip(stored) {
                if let Some(input) = *input {
                    for vector in 0..vectors {
                        self.registers
                            .get(input)
                            .write(vector, Vector([word; LANES]));
                    }
                }
            }
        }
    }

    /// `counters` are the vertices or the instances, which lie from `first` to `last`.
    #[cfg_attr(optimized, inline(always))]
    fn fetch<S: Simd>(
        &self,
        simd: S,
        array: &AttributeArray,
        counters: &Padded<'_>,
        [first, last]: [u32; 2],
        inputs: &[Option<Operand>],
    ) {
        let bytes = array.buffer.as_slice();
        let span = ((last - first) as usize)
            .saturating_mul(array.stride)
            .saturating_add(size_of::<Block>());
        let reach = array.start_of(first).saturating_add(span);
        let direct = reach <= bytes.len() && span <= i32::MAX as usize && array.divisor <= 1;
        if direct && span <= MAX_PREFETCH {
            // The next batch is likely to go on from where this one ends.
            (reach..reach + span)
                .step_by(size_of::<Vector>())
                .for_each(|byte| prefetch(bytes, byte));
        }
        let mut vector = 0;
        while let Some(counters) = counters.get(vector) {
            let words = if direct {
                let offsets =
                    (Ints::from_words(simd, counters) - first as i32) * array.stride as i32;
                gather_blocks(&bytes[reach - span..reach], offsets)
            } else {
                let blocks = array.read_with_care(bytes, counters);
                to_lanes!(simd, |lane| blocks[lane])
            };
            if array.component_type == ComponentType::F32 {
                for (component, words) in words.into_iter().enumerate() {
                    if let Some(&Some(input)) = inputs.get(component) {
                        self.registers.get(input).write(vector, words.vector());
                    }
                }
            } else {
                let words = [
                    words[0].vector(),
                    words[1].vector(),
                    words[2].vector(),
                    words[3].vector(),
                ];
                for (component, input) in (0..).zip(inputs) {
                    if let Some(input) = *input {
                        self.registers
                            .get(input)
                            .write(vector, array.decode(simd, &words, component));
                    }
                }
            }
            vector += 1;
        }
    }
}

impl ComponentType {
    /// The bits from one component to the next, and whether they have a sign.
    #[inline]
    fn field(self) -> (u32, bool) {
        match self {
            Self::I8 | Self::U8 => (8, self == Self::I8),
            Self::PackedI10 | Self::PackedU10 => (10, self == Self::PackedI10),
            Self::I16 | Self::U16 | Self::F16 => (16, self == Self::I16),
            Self::I32 | Self::U32 | Self::F32 | Self::Fixed => (32, self != Self::U32),
        }
    }
}

impl AttributeArray {
    /// It wraps, so that a buffer need not begin with the first element.
    #[inline(always)]
    fn start_of(&self, element: u32) -> usize {
        self.offset
            .wrapping_add((element as usize).wrapping_mul(self.stride))
    }

    /// For elements that may lie near or beyond the end of the buffer.
    #[inline(never)]
    fn read_with_care(&self, bytes: &[u8], counters: &[u32; LANES]) -> [Block; LANES] {
        let size = match self.component_type.field() {
            (10, _) => 4,
            (bits, _) => bits as usize / 8 * usize::from(self.components.min(4)),
        };
        counters.map(|counter| {
            let element = if self.divisor > 1 {
                counter / self.divisor
            } else {
                counter
            };
            let rest = bytes.get(self.start_of(element)..).unwrap_or_default();
            if let Some(whole) = rest.get(..size_of::<Block>()) {
                return bytemuck::pod_read_unaligned(whole);
            }
            let mut block = Block::default();
            if let Some(stored) = rest.get(..size) {
                bytemuck::bytes_of_mut(&mut block)[..size].copy_from_slice(stored);
            }
            block
        })
    }

    /// One component of elements that begin with these words, of any type but `F32`.
    #[cfg_attr(optimized, inline(always))]
    fn decode<S: Simd>(&self, simd: S, words: &[Vector; 4], component: u32) -> Vector {
        let (step, signed) = self.component_type.field();
        let start = step * component % 32;
        let spare = 32 - step.min(32 - start);
        let raised =
            Ints::load(simd, &words[(step * component / 32 % 4) as usize]) << (spare - start);
        let value = if signed {
            raised.shift_signed(spare)
        } else {
            raised >> spare
        };
        let float = if self.component_type == ComponentType::U32 {
            value.unsigned_to_floats()
        } else {
            value.to_floats()
        };
        match (self.component_type, self.conversion) {
            (ComponentType::F16, _) => widen_halves(value.vector()),
            (ComponentType::Fixed, _) => (float * (1.0 / 65536.0)).vector(),
            (_, Conversion::Integer) => value.vector(),
            (_, Conversion::Float) => float.vector(),
            (_, Conversion::Normalized) => {
                let greatest = u32::MAX >> spare >> u32::from(signed);
                (float / greatest as f32).max(float.constant(-1.0)).vector()
            }
        }
    }
}

#[inline(never)]
fn widen_halves(halves: Vector) -> Vector {
    Vector(
        halves
            .0
            .map(|bits| half::f16::from_bits(bits as u16).to_f32().to_bits()),
    )
}
