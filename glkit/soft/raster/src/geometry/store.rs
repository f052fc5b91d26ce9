//! Shaded vertices, kept for the tiles to read.
//!
//! A vertex is a block for its place in the window and one for each four varyings. Four vertices share
//! a vector for each of their blocks, so the shader's results are stored in whole vectors.

use crate::OutOfMemory;
use crate::memory::Grow;
use crate::simd::{Block, Vector};
use crate::unchecked::prefetch;

/// The first block of a shaded vertex.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct WindowPosition {
    /// In subpixels. For a vertex that needs clipping, [`Self::CLIPPED`] and its outcode.
    pub xy: [i32; 2],
    pub depth: f32,
    pub inverse_w: f32,
}

impl WindowPosition {
    pub(super) const CLIPPED: i32 = i32::MIN;

    #[inline]
    pub(super) fn outcode(self) -> u32 {
        if self.xy[0] == Self::CLIPPED {
            self.xy[1] as u32
        } else {
            0
        }
    }
}

/// Where the vertices of one piece are. A slot numbers a vertex within its piece, and the vertex itself
/// is the index of its first block.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    first_vector: u32,
    blocks: u32,
}

impl Placement {
    #[inline(always)]
    pub fn vertex(self, slot: u32) -> u32 {
        (4 * self.first_vector)
            .wrapping_add((slot & !3).wrapping_mul(self.blocks))
            .wrapping_add(slot & 3)
    }
}

#[derive(Default)]
pub(crate) struct VertexStore {
    /// It never shrinks, so that it need not be filled again.
    vectors: Vec<Vector>,
    len: usize,
}

impl VertexStore {
    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        bytemuck::cast_slice(&self.vectors)
    }

    /// Starts to bring one of [`Self::blocks`] into the cache.
    #[inline(always)]
    pub fn prefetch(&self, block: usize) {
        prefetch(
            bytemuck::cast_slice(&self.vectors),
            block.wrapping_mul(size_of::<Block>()),
        );
    }

    /// The index of one block of a vertex's varyings.
    #[inline(always)]
    pub fn varying(vertex: u32, block: usize) -> usize {
        vertex as usize + 4 * (block + 1)
    }

    #[inline(always)]
    pub(super) fn position(&self, vertex: u32) -> WindowPosition {
        bytemuck::cast(self.blocks()[vertex as usize])
    }

    pub(super) fn blocks_mut(&mut self) -> &mut [Block] {
        bytemuck::cast_slice_mut(&mut self.vectors)
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Begins a piece whose vertices have this many blocks.
    pub(super) fn place(&self, blocks: usize) -> Placement {
        Placement {
            first_vector: self.len as u32,
            blocks: blocks as u32,
        }
    }

    /// Forgets the last piece.
    pub(super) fn take_back(&mut self, placement: Placement) {
        self.len = placement.first_vector as usize;
    }

    /// Makes the last piece `slots` long, and returns its vectors with room for twelve more slots.
    pub(super) fn grow(
        &mut self,
        placement: Placement,
        slots: usize,
    ) -> Result<&mut [Vector], OutOfMemory> {
        let (start, blocks) = (placement.first_vector as usize, placement.blocks as usize);
        self.len = start + slots.div_ceil(4) * blocks;
        let end = self.len + 3 * blocks;
        self.vectors.lengthen(end)?;
        Ok(&mut self.vectors[start..end])
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.len * size_of::<Vector>()
    }

    pub(super) fn reserved_bytes(&self) -> usize {
        size_of_val(self.vectors.as_slice())
    }
}
