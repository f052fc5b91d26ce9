//! The buffers that quads are uploaded to.
//!
//! A driver must copy or wait if a buffer changes while a draw has still to read it, and a GPU may be two
//! frames behind. So each flush of a frame has a ring of its own, and a ring's buffers take turns.

use super::last_use::LastUse;
use super::quad::Attributes;
use crate::{Frame, GlkContext, IndexBuffer, Result, VertexArray, VertexAttribBuffer};

/// As many as 16-bit indices reach, less the one with the index that restarts a primitive.
pub(super) const MAX_QUADS: usize = (1 << 14) - 1;
const MIN_QUADS: usize = 64;
const FRAMES_IN_FLIGHT: usize = 3;

struct QuadBuffer<V> {
    vertices: VertexAttribBuffer<V>,
    array: VertexArray,
}

struct Ring<V> {
    /// The first was filled last.
    buffers: Vec<QuadBuffer<V>>,
    last_use: LastUse,
}

impl<V: Attributes> Ring<V> {
    fn new(context: &GlkContext, least_quads: usize) -> Result<Self> {
        let quads = least_quads.next_power_of_two().clamp(MIN_QUADS, MAX_QUADS);
        let indices: Vec<u16> = (0..quads as u16)
            .flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| quad * 4 + corner))
            .collect();
        let indices = IndexBuffer::new(context, &indices)?;
        let blank = vec![V::zeroed(); quads * 4];
        let buffer = |_| {
            // Contents that replace others are declared dynamic, and the first static.
            let mut vertices = VertexAttribBuffer::new(context, &blank[..1])?;
            vertices.set_vertices(&blank)?;
            V::prepare(&mut vertices)?;
            let array = VertexArray::new(context)?
                .with_buffer(&vertices)?
                .with_indices(&indices)?;
            Ok(QuadBuffer { vertices, array })
        };
        Ok(Self {
            buffers: (0..FRAMES_IN_FLIGHT).map(buffer).collect::<Result<_>>()?,
            last_use: LastUse::default(),
        })
    }
}

/// The rings for one kind of vertex.
pub(super) struct Pool<V> {
    context: GlkContext,
    rings: Vec<Ring<V>>,
}

impl<V: Attributes> Pool<V> {
    pub(super) fn new(context: &GlkContext) -> Self {
        Self {
            context: context.clone(),
            rings: Vec::new(),
        }
    }

    /// Puts at most [`MAX_QUADS`] in a buffer that no frame is using. Its array has six indices for each.
    pub(super) fn upload(&mut self, frame: &Frame<'_>, vertices: &[V]) -> Result<&VertexArray> {
        let new = || Ring::new(&self.context, vertices.len() / 4);
        let free = self.rings.iter().position(|ring| ring.last_use.is_past());
        let index = free.unwrap_or(self.rings.len());
        match self.rings.get_mut(index) {
            Some(ring) if ring.buffers[0].vertices.len() >= vertices.len() => {}
            Some(ring) => *ring = new()?,
            None => self.rings.push(new()?),
        }
        let ring = &mut self.rings[index];
        ring.last_use = LastUse::in_frame(frame);
        ring.buffers.rotate_left(1);
        ring.buffers[0].vertices.update(0, vertices)?;
        Ok(&ring.buffers[0].array)
    }
}

#[cfg(all(test, feature = "software"))]
mod tests {
    use std::collections::HashSet;

    use bytemuck::Zeroable;

    use super::*;
    use crate::canvas::quad::Corner;
    use crate::{Backend, GlkView, PointSize};

    #[test]
    fn each_flush_has_its_own_buffer_which_is_reused_three_frames_later() {
        let context = GlkContext::builder()
            .backend(Backend::Software)
            .build()
            .unwrap();
        let mut view = GlkView::new(&context, PointSize::new(8.0, 8.0)).unwrap();
        let mut pool = Pool::new(&context);
        let mut filled = Vec::new();
        for _ in 0..6 {
            view.display(&mut |frame: &mut Frame| {
                for flush in 0..2 {
                    pool.upload(frame, &[Corner::zeroed(); 4])?;
                    filled.push(pool.rings[flush].buffers[0].vertices.raw());
                }
                Ok(())
            })
            .unwrap();
        }
        assert_eq!(filled[..6].iter().collect::<HashSet<_>>().len(), 6);
        assert_eq!(filled[..6], filled[6..]);
    }
}
