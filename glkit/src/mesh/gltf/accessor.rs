//! Reads accessors (section 3.6.2). All checks are made on opening one, so reading cannot fail.
//!
//! Elements are read one at a time, because many primitives may each use a little of one accessor.

use std::cell::Cell;
use std::ops::RangeInclusive;

use glkit_math::Vec4;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::accessor::{ComponentType, Type};
use gltf::json::{self, Index, Root};

use super::buffers::Buffers;
use super::document::{item, known};
use crate::Result;
use crate::mesh::model::{INDICES, damaged};

/// Elements at even steps, all of which are within `bytes`.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
    size: usize,
    count: usize,
}

impl<'a> Elements<'a> {
    fn new(
        (view, stride): (&'a [u8], Option<usize>),
        offset: u64,
        size: usize,
        count: u64,
    ) -> Result<Self> {
        // A stride of 0 meant tightly packed in glTF 1, and some converters still write it.
        let stride = stride.filter(|&stride| stride != 0).unwrap_or(size);
        if stride < size {
            return Err(damaged(format_args!(
                "its elements have {size} bytes, but its stride is {stride}"
            )));
        }
        let span = count
            .checked_sub(1)
            .map_or(0, |last| u128::from(last) * stride as u128 + size as u128);
        let end = u128::from(offset) + span;
        if end > view.len() as u128 {
            return Err(damaged(format_args!(
                "its {count} elements end at byte {end}, but its buffer view has {}",
                view.len()
            )));
        }
        Ok(Self {
            bytes: &view[offset as usize..],
            stride,
            size,
            count: count as usize,
        })
    }

    fn get(&self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..][..self.size]
    }

    /// The place of a number among elements that increase.
    fn search(&self, wanted: usize) -> Option<usize> {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match (unsigned(self.get(middle)) as usize).cmp(&wanted) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}

fn unsigned(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .rfold(0, |number, &byte| number << 8 | u32::from(byte))
}

pub(super) struct Accessors<'a> {
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    /// Whose sparse indices have been checked, which is too slow to repeat for every use.
    is_ordered: Vec<Cell<bool>>,
}

impl<'a> Accessors<'a> {
    pub(super) fn new(root: &'a Root, buffers: &'a Buffers<'a>) -> Self {
        Self {
            root,
            buffers,
            is_ordered: vec![Cell::new(false); root.accessors.len()],
        }
    }

    /// Opens an accessor whose elements must have one of these numbers of components.
    pub(super) fn open(
        &self,
        index: Index<json::Accessor>,
        widths: RangeInclusive<usize>,
    ) -> Result<Accessor<'a>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        self.check(accessor, &self.is_ordered[index.value()], widths)
            .map_err(|error| error.during(format_args!("accessor {index}")))
    }

    fn check(
        &self,
        accessor: &json::Accessor,
        is_ordered: &Cell<bool>,
        widths: RangeInclusive<usize>,
    ) -> Result<Accessor<'a>> {
        let component = known(&accessor.component_type, "componentType")?.0;
        let shape = known(&accessor.type_, "type")?;
        let width = shape.multiplicity();
        if shape == Type::Mat2 || !widths.contains(&width) {
            return Err(damaged(format_args!(
                "its `type` is wrong for its use, which needs {} components",
                widths.end()
            )));
        }
        let (size, count) = (width * component.size(), accessor.count.0);
        let offset = accessor.byte_offset.unwrap_or_default().0;
        let dense = accessor
            .buffer_view
            .map(|view| Elements::new(self.buffers.view(view)?, offset, size, count));
        let sparse = accessor
            .sparse
            .as_ref()
            .map(|sparse| self.sparse(sparse, size));
        let (dense, sparse) = (dense.transpose()?, sparse.transpose()?);
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        if let Some((indices, _)) = sparse.filter(|_| !is_ordered.replace(true)) {
            let numbers = (0..indices.count).map(|at| unsigned(indices.get(at)) as usize);
            if !numbers.chain([count]).is_sorted_by(|a, b| a < b) {
                return Err(damaged(format_args!(
                    "its sparse indices must increase, and be less than its count of {count}"
                )));
            }
        }
        Ok(Accessor {
            count,
            component,
            normalized: accessor.normalized,
            dense,
            sparse,
        })
    }

    fn sparse(&self, sparse: &Sparse, size: usize) -> Result<(Elements<'a>, Elements<'a>)> {
        let Sparse {
            indices,
            values,
            count,
            ..
        } = sparse;
        let index_size = known(&indices.component_type, "componentType")?.0.size();
        let packed = |view, offset, size| {
            Elements::new((self.buffers.view(view)?.0, None), offset, size, count.0)
        };
        Ok((
            packed(indices.buffer_view, indices.byte_offset.0, index_size)?,
            packed(values.buffer_view, values.byte_offset.0, size)?,
        ))
    }
}

pub(super) struct Accessor<'a> {
    pub count: usize,
    component: ComponentType,
    normalized: bool,
    dense: Option<Elements<'a>>,
    /// The indices of the elements that are replaced, and their values.
    sparse: Option<(Elements<'a>, Elements<'a>)>,
}

impl Accessor<'_> {
    /// One with no data is all zeros.
    pub(super) fn has_data(&self) -> bool {
        self.dense.is_some() || self.sparse.is_some()
    }

    /// For colours, whose integers are fractions whether or not the exporter said so.
    pub(super) fn normalized(self) -> Self {
        Self {
            normalized: true,
            ..self
        }
    }

    /// An element below `count`. Components that it lacks are those of (0, 0, 0, 1).
    pub(super) fn vector(&self, index: usize) -> Vec4 {
        let mut vector = Vec4::W;
        for (at, bytes) in self
            .element(index)
            .chunks(self.component.size())
            .enumerate()
        {
            let bits = unsigned(bytes);
            let (value, full) = match self.component {
                ComponentType::I8 => (f32::from(bits as i8), 127.0),
                ComponentType::U8 => (bits as f32, 255.0),
                ComponentType::I16 => (f32::from(bits as i16), 32767.0),
                ComponentType::U16 => (bits as f32, 65535.0),
                ComponentType::U32 => (bits as f32, u32::MAX as f32),
                ComponentType::F32 => (f32::from_bits(bits), 1.0),
            };
            let is_fraction = self.normalized && self.component != ComponentType::F32;
            vector[at] = if is_fraction {
                (value / full).max(-1.0)
            } else {
                value
            };
        }
        vector
    }

    pub(super) fn indices(&self) -> Result<Vec<u32>> {
        if !matches!(
            self.component,
            ComponentType::U8 | ComponentType::U16 | ComponentType::U32
        ) {
            return Err(damaged("its indices are not unsigned integers"));
        }
        if !self.has_data() {
            return Err(damaged("its indices have no buffer view"));
        }
        INDICES.check(self.count)?;
        Ok((0..self.count)
            .map(|index| unsigned(self.element(index)))
            .collect())
    }

    fn element(&self, index: usize) -> &[u8] {
        let replaced = self
            .sparse
            .and_then(|(indices, values)| Some(values.get(indices.search(index)?)));
        replaced
            .or_else(|| Some(self.dense?.get(index)))
            .unwrap_or_default()
    }
}
