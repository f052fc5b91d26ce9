//! What a vertex array object holds, so that only the locations that differ are set.

use std::sync::atomic::{AtomicU64, Ordering};

use glow::HasContext;

use super::AttributeLayout;
use super::attributes::Attribute;
use super::shadow::{changes, entry};
use crate::context::Current;

/// Tells apart things that come and go. Unlike a GL name or an address, it is never given out again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Id(u64);

impl Id {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Default)]
struct Location {
    /// The layout, its column, and whether that is read as integers.
    pointer: Option<(Id, u32, bool)>,
    per_instance: Option<bool>,
    is_enabled: bool,
    is_wanted: bool,
}

/// The default knows nothing of the array. Each method needs that array bound.
#[derive(Default)]
pub(super) struct Wiring {
    /// What it was last wired for.
    pub(super) plan: Option<Id>,
    /// `None` until it is first wired. From then on, locations that are not listed are off.
    indices: Option<Option<glow::Buffer>>,
    locations: Vec<Location>,
}

impl Wiring {
    /// Points the array at these indices and attributes, and at nothing else. Each attribute comes with
    /// a layout that has passed its check, and with whether it advances once an instance.
    pub(super) fn wire<'a>(
        &mut self,
        gl: &Current<'_>,
        indices: Option<glow::Buffer>,
        attributes: impl Iterator<Item = (&'a Attribute, &'a AttributeLayout, bool)>,
    ) {
        // SAFETY: the context is current and shares the buffers, and has divisors if it has ES 3.0's
        // features. A layout's buffer is bound when it is pointed at.
        unsafe {
            if self.indices.is_none() {
                (0..gl.context().limits().max_vertex_attributes)
                    .for_each(|location| gl.disable_vertex_attrib_array(location));
            }
            if changes(&mut self.indices, indices) {
                gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, indices);
            }
            let mut bound = None;
            for (attribute, layout, per_instance) in attributes {
                for (column, index) in (0..).zip(attribute.locations()) {
                    let location = entry(&mut self.locations, index);
                    location.is_wanted = true;
                    let pointer = (layout.id(), column, attribute.is_integer());
                    if changes(&mut location.pointer, pointer) {
                        let buffer = layout.buffer().0.name();
                        if changes(&mut bound, buffer) {
                            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer));
                        }
                        layout.point(gl, attribute, column);
                    }
                    if gl.features().es3 && changes(&mut location.per_instance, per_instance) {
                        gl.vertex_attrib_divisor(index, per_instance.into());
                    }
                }
            }
            for (index, location) in (0..).zip(&mut self.locations) {
                let is_wanted = std::mem::take(&mut location.is_wanted);
                match (location.is_enabled, is_wanted) {
                    (false, true) => gl.enable_vertex_attrib_array(index),
                    (true, false) => gl.disable_vertex_attrib_array(index),
                    _ => {}
                }
                location.is_enabled = is_wanted;
            }
        }
    }

    /// Leaves the locations that it used as raw GL expects them, and forgets the array.
    pub(super) fn release(&mut self, gl: &Current<'_>) {
        for (index, location) in (0..).zip(&self.locations) {
            // SAFETY: the context is current, and has divisors if one was set.
            unsafe {
                if location.is_enabled {
                    gl.disable_vertex_attrib_array(index);
                }
                if location.per_instance == Some(true) {
                    gl.vertex_attrib_divisor(index, 0);
                }
            }
        }
        self.forget();
    }

    pub(super) fn reserve(&mut self, locations: u32) {
        self.locations.reserve_exact(locations as usize);
    }

    pub(super) fn forget(&mut self) {
        (self.plan, self.indices) = (None, None);
        self.locations.clear();
    }
}
