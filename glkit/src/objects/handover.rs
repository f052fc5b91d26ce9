//! Takes an object from one thread to another.
//!
//! Objects move and are never used from two threads at once, because a driver does not guard a
//! program's uniforms or a buffer's size against that.

use std::fmt;

use crate::{Error, GlkContext, Result};

/// An object on its way to a context of the same [sharegroup](crate::GlkSharegroup) on another thread.
///
/// ```
/// use glkit::prelude::*;
/// use glkit::Handover;
///
/// let context = GlkContext::best_available()?;
/// let group = context.sharegroup()?;
/// let worker = std::thread::spawn(move || {
///     let context = GlkContext::builder().sharegroup(&group).build()?;
///     Handover::new(VertexAttribBuffer::new(&context, &[Vec2::X, Vec2::Y])?)
/// });
/// let buffer = worker.join().unwrap()?.receive(&context)?;
/// assert_eq!(buffer.len(), 2);
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct Handover<T>(sealed::Unpack<T>);

/// What a [`Handover`] can carry: a texture, a program, or a buffer of vertices or indices.
pub trait Shareable: sealed::Pack {}

impl<T: sealed::Pack> Shareable for T {}

pub(super) mod sealed {
    use super::{GlkContext, Result};

    pub type Unpack<T> = Box<dyn FnOnce(&GlkContext) -> Result<T> + Send>;

    pub trait Pack: Sized {
        fn pack(self) -> Result<Unpack<Self>>;
    }
}

impl<T: Shareable> Handover<T> {
    /// Waits for the driver to finish with the object, and packs it.
    ///
    /// It is an error if a clone, a program or a vertex array still holds it. A program keeps its
    /// uniforms, but not its textures or uniform buffers.
    pub fn new(object: T) -> Result<Self> {
        object.pack().map(Self)
    }

    /// Unpacks the object, which then belongs to `context`.
    pub fn receive(self, context: &GlkContext) -> Result<T> {
        (self.0)(context)
    }
}

/// The object itself, if nothing else holds it.
pub(super) fn sole<T>(object: std::rc::Rc<T>, what: &str) -> Result<T> {
    std::rc::Rc::into_inner(object).ok_or_else(|| {
        Error::invalid(format_args!(
            "the {what} cannot be handed over while something else holds it"
        ))
    })
}

impl<T> fmt::Debug for Handover<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handover<{}>", std::any::type_name::<T>())
    }
}
