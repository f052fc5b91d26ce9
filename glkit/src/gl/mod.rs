//! Every raw GL call that the framework makes, behind functions that are safe to call.
//!
//! Each takes a [`Current`], the proof that a context is current. Other code may share the context, so
//! nothing here trusts a binding that it did not just make, unless the [`Shadow`] vouches for it.
#![allow(unsafe_code)]

mod attachment_formats;
mod attributes;
mod buffer;
mod compositor;
mod drawable;
mod feedback;
mod glsl_type;
mod handle;
pub(crate) mod inspect;
mod isolation;
mod pixels;
mod program;
mod shadow;
mod state;
mod texture;
mod uniforms;
mod unmanaged;
mod upload;
mod vertices;
mod wiring;

use glow::HasContext;

pub(crate) use attachment_formats::bound_renderbuffer;
pub(crate) use attributes::{AttributeFormat, AttributeLayout};
pub(crate) use buffer::{IndexStorage, UniformStorage, VertexStorage};
pub(crate) use compositor::{Compositor, Picture, Placed, copy_to_window};
pub(crate) use drawable::{Destination, Drawable, Keep};
pub(crate) use glsl_type::{GlslType, Scalar};
pub(crate) use isolation::Bindings;
#[cfg(feature = "canvas")]
pub(crate) use isolation::isolated;
pub(crate) use program::{ActiveUniform, ProgramObject};
pub(crate) use shadow::{Shadow, Shadowed};
#[cfg(feature = "es1")]
pub(crate) use state::with_draw_state;
pub(crate) use state::{clear, flush};
pub(crate) use texture::TextureObject;
pub(crate) use uniforms::{UniformData, UniformValues};
pub(crate) use unmanaged::{Unmanaged, is_sampler};
pub(crate) use vertices::{DrawCall, Geometry};
#[cfg(feature = "es1")]
pub(crate) use {buffer::require_index_bytes, vertices::check_range};

use crate::context::{Current, Seal, warn_later_of_error};
use crate::{Api, Error, ErrorKind, GlkContext, Result};

/// More than the error flags that GL has. A lost context reports an error for ever.
const MAX_PENDING_ERRORS: usize = 16;

/// Goes by the version that was asked for, so that a driver which has more does not hide the fault.
pub(crate) fn require_es3(context: &GlkContext, what: &str) -> Result {
    if context.api() >= Api::Es3 {
        return Ok(());
    }
    Err(Error::unsupported(format_args!(
        "{what} needs an OpenGL ES 3.0 context"
    )))
}

/// Clears the error flags.
pub(crate) fn take_first_error(gl: &Current<'_>) -> Option<u32> {
    // SAFETY: the context is current.
    first_of(|| unsafe { gl.get_error() })
}

fn first_of(get_error: impl Fn() -> u32) -> Option<u32> {
    std::iter::repeat_with(get_error)
        .take(MAX_PENDING_ERRORS)
        .take_while(|&code| code != glow::NO_ERROR)
        .reduce(|first, _| first)
}

/// Runs GL calls and reports their error, neither blamed for an older one nor leaving one behind.
/// They are sealed, so they cannot enter a context.
fn checked<T>(gl: &Current<'_>, calls: impl FnOnce() -> T) -> Result<T> {
    // SAFETY: the context is current.
    checked_by(gl, || unsafe { gl.get_error() }, calls)
}

/// Like [`checked`], with another `glGetError`.
pub(crate) fn checked_by<T>(
    gl: &Current<'_>,
    get_error: impl Fn() -> u32,
    calls: impl FnOnce() -> T,
) -> Result<T> {
    let _seal = Seal::new();
    if let Some(code) = first_of(&get_error) {
        warn_later_of_error(code);
    }
    let result = calls();
    let Some(code) = first_of(&get_error) else {
        return Ok(result);
    };
    gl.check_driver()?;
    Err(match code {
        glow::OUT_OF_MEMORY => Error::new(ErrorKind::OutOfMemory, "the driver is out of memory"),
        _ => Error::new(
            ErrorKind::Platform,
            format_args!("the driver raised GL error {code:#06x}"),
        ),
    })
}

/// Runs `calls` with these capabilities off, then turns on again those that were.
fn with_disabled<const N: usize, T>(
    gl: &Current<'_>,
    capabilities: [Option<u32>; N],
    calls: impl FnOnce() -> T,
) -> T {
    // SAFETY: the context is current, and switching a capability touches no memory.
    unsafe {
        let enabled = capabilities.map(|capability| capability.filter(|&name| gl.is_enabled(name)));
        enabled
            .into_iter()
            .flatten()
            .for_each(|name| gl.disable(name));
        let result = calls();
        enabled
            .into_iter()
            .flatten()
            .for_each(|name| gl.enable(name));
        result
    }
}

/// The capabilities that would cut a clear or a blit short.
fn clipping_capabilities(gl: &Current<'_>) -> [Option<u32>; 2] {
    [
        Some(glow::SCISSOR_TEST),
        gl.features().es3.then_some(glow::RASTERIZER_DISCARD),
    ]
}
