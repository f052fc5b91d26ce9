//! What the loader gives beneath its trampolines: the one place where GL calls are changed on their way.
//!
//! Framebuffer 0 becomes the view's drawable, and desktop GL gets ES shaders adapted and a stand-in
//! for vertex array 0. Every other name gives the driver's own function.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use glow::HasContext;

use super::capabilities::Functions;
use super::driver::Driver;
use super::{Current, GlkContext, NativeApi};
use crate::shader_text::{Stage, adapt_for_desktop};
use crate::{Error, ErrorKind, Result};

type Delete = unsafe extern "system" fn(i32, *const u32);
type Invalidate = unsafe extern "system" fn(u32, i32, *const u32);

/// The driver's own functions behind the intercepted names, and what 0 stands for.
pub(super) struct Hooks {
    drawable: Cell<u32>,
    default_vertex_array: u32,
    bind_framebuffer: Option<unsafe extern "system" fn(u32, u32)>,
    delete_framebuffers: Option<Delete>,
    draw_buffers: Option<unsafe extern "system" fn(i32, *const u32)>,
    read_buffer: Option<unsafe extern "system" fn(u32)>,
    invalidate: Option<Invalidate>,
    discard: Option<Invalidate>,
    bind_vertex_array: Option<unsafe extern "system" fn(u32)>,
    delete_vertex_arrays: Option<Delete>,
    get_shader: Option<unsafe extern "system" fn(u32, u32, *mut i32)>,
    shader_source: Option<unsafe extern "system" fn(u32, i32, *const *const c_char, *const i32)>,
}

/// A loader's result as a function.
///
/// # Safety
/// `F` is a function pointer type, and `address` is null or a function of that type.
pub(super) unsafe fn entry_point<F: Copy>(address: *const c_void) -> Option<F> {
    const { assert!(size_of::<F>() == size_of::<*const c_void>()) };
    // SAFETY: the caller's promise.
    (!address.is_null()).then(|| unsafe { std::mem::transmute_copy(&address) })
}

pub(super) fn load(driver: &dyn Driver, name: &CStr) -> *const c_void {
    let address = driver.proc_address(name);
    let desktop = driver.native_api() == Some(NativeApi::Desktop);
    match name.to_bytes() {
        _ if address.is_null() => address,
        b"glBindFramebuffer" => bind_framebuffer as *const c_void,
        b"glDeleteFramebuffers" => delete_framebuffers as *const c_void,
        b"glDrawBuffers" => draw_buffers as *const c_void,
        b"glReadBuffer" => read_buffer as *const c_void,
        b"glInvalidateFramebuffer" => invalidate::<false> as *const c_void,
        b"glDiscardFramebufferEXT" => invalidate::<true> as *const c_void,
        b"glBindVertexArray" if desktop => bind_vertex_array as *const c_void,
        b"glDeleteVertexArrays" if desktop => delete_vertex_arrays as *const c_void,
        b"glShaderSource" if desktop => shader_source as *const c_void,
        _ => address,
    }
}

impl Hooks {
    /// `driver` is current. On desktop GL this also turns on what ES always has on.
    pub(super) fn new(driver: &dyn Driver, functions: &Functions) -> Result<Self> {
        let gl = &functions.direct;
        // SAFETY: each field has the signature of the function that is looked up for it.
        let mut hooks = unsafe {
            Self {
                drawable: Cell::new(0),
                default_vertex_array: 0,
                bind_framebuffer: entry_point(driver.proc_address(c"glBindFramebuffer")),
                delete_framebuffers: entry_point(driver.proc_address(c"glDeleteFramebuffers")),
                draw_buffers: entry_point(driver.proc_address(c"glDrawBuffers")),
                read_buffer: entry_point(driver.proc_address(c"glReadBuffer")),
                invalidate: entry_point(driver.proc_address(c"glInvalidateFramebuffer")),
                discard: entry_point(driver.proc_address(c"glDiscardFramebufferEXT")),
                bind_vertex_array: entry_point(driver.proc_address(c"glBindVertexArray")),
                delete_vertex_arrays: entry_point(driver.proc_address(c"glDeleteVertexArrays")),
                get_shader: entry_point(driver.proc_address(c"glGetShaderiv")),
                shader_source: entry_point(driver.proc_address(c"glShaderSource")),
            }
        };
        if let (Some(NativeApi::Desktop), Some(bind)) =
            (driver.native_api(), hooks.bind_vertex_array)
        {
            // SAFETY: a GL 3.3 context is current.
            unsafe {
                let array = gl
                    .create_vertex_array()
                    .map_err(|cause| Error::new(ErrorKind::Platform, cause))?;
                hooks.default_vertex_array = array.0.get();
                bind(hooks.default_vertex_array);
                gl.enable(glow::PROGRAM_POINT_SIZE);
                gl.enable(glow::TEXTURE_CUBE_MAP_SEAMLESS);
                gl.enable(glow::FRAMEBUFFER_SRGB);
            }
        }
        Ok(hooks)
    }
}

impl GlkContext {
    /// What framebuffer 0 stands for.
    #[inline]
    pub(crate) fn drawable(&self) -> Option<glow::Framebuffer> {
        self.0
            .hooks
            .drawable
            .get()
            .try_into()
            .ok()
            .map(glow::NativeFramebuffer)
    }

    /// For when that is about to be deleted.
    pub(crate) fn forget_drawable(&self) {
        self.0.hooks.drawable.set(0);
    }
}

impl Current<'_> {
    pub(crate) fn set_drawable(&self, framebuffer: Option<glow::Framebuffer>) {
        self.context()
            .0
            .hooks
            .drawable
            .set(framebuffer.map_or(0, |name| name.0.get()));
    }
}

/// Runs a hook on the thread's context. With none, the call does nothing, as GL calls do.
fn hook(body: impl FnOnce(&GlkContext, &Hooks) -> Option<()>) {
    let run = || GlkContext::current().and_then(|context| body(&context, &context.0.hooks));
    if catch_unwind(AssertUnwindSafe(run)).is_err() {
        log::error!("a GL call was dropped after a fault in glkit's loader");
    }
}

/// Whether `target` has a view's drawable bound.
fn drawable_is_bound(context: &GlkContext, target: u32) -> bool {
    let binding = match target {
        glow::READ_FRAMEBUFFER => glow::READ_FRAMEBUFFER_BINDING,
        _ => glow::FRAMEBUFFER_BINDING,
    };
    // SAFETY: hooks run with their context current.
    context.drawable().is_some()
        && unsafe { context.0.gl.direct.get_parameter_framebuffer(binding) } == context.drawable()
}

unsafe extern "system" fn bind_framebuffer(target: u32, name: u32) {
    hook(|_, hooks| {
        let name = if name == 0 {
            hooks.drawable.get()
        } else {
            name
        };
        // SAFETY: the caller's own call, with another name.
        hooks
            .bind_framebuffer
            .map(|bind| unsafe { bind(target, name) })
    });
}

unsafe extern "system" fn delete_framebuffers(count: i32, names: *const u32) {
    hook(|context, hooks| {
        let both = [
            (glow::DRAW_FRAMEBUFFER, glow::FRAMEBUFFER_BINDING),
            (glow::READ_FRAMEBUFFER, glow::READ_FRAMEBUFFER_BINDING),
        ];
        let one = [(glow::FRAMEBUFFER, glow::FRAMEBUFFER_BINDING)];
        let targets: &[(u32, u32)] = if context.features().has_read_framebuffer() {
            &both
        } else {
            &one
        };
        // SAFETY: the caller's own call. Deleting a bound framebuffer binds the real 0, which is then replaced.
        unsafe {
            hooks.delete_framebuffers?(count, names);
            for &(target, binding) in targets {
                if context.0.gl.direct.get_parameter_i32(binding) == 0 {
                    bind_framebuffer(target, 0);
                }
            }
        }
        Some(())
    });
}

unsafe extern "system" fn draw_buffers(count: i32, buffers: *const u32) {
    hook(|context, hooks| {
        // SAFETY: the caller passes `count` buffers.
        unsafe {
            let back = count == 1
                && buffers.as_ref() == Some(&glow::BACK)
                && drawable_is_bound(context, glow::DRAW_FRAMEBUFFER);
            hooks.draw_buffers?(
                count,
                if back {
                    &glow::COLOR_ATTACHMENT0
                } else {
                    buffers
                },
            );
        }
        Some(())
    });
}

unsafe extern "system" fn read_buffer(buffer: u32) {
    hook(|context, hooks| {
        let back = buffer == glow::BACK && drawable_is_bound(context, glow::READ_FRAMEBUFFER);
        // SAFETY: the caller's own call, with another name for the same buffer.
        hooks.read_buffer.map(|read| unsafe {
            read(if back {
                glow::COLOR_ATTACHMENT0
            } else {
                buffer
            })
        })
    });
}

unsafe extern "system" fn invalidate<const EXTENSION: bool>(
    target: u32,
    count: i32,
    attachments: *const u32,
) {
    hook(|context, hooks| {
        let invalidate = if EXTENSION {
            hooks.discard?
        } else {
            hooks.invalidate?
        };
        let as_attachment = |&name: &u32| match name {
            glow::COLOR => glow::COLOR_ATTACHMENT0,
            glow::DEPTH => glow::DEPTH_ATTACHMENT,
            glow::STENCIL => glow::STENCIL_ATTACHMENT,
            other => other,
        };
        // SAFETY: the caller passes `count` attachments.
        unsafe {
            if count > 0 && !attachments.is_null() && drawable_is_bound(context, target) {
                for attachment in std::slice::from_raw_parts(attachments, count as usize) {
                    invalidate(target, 1, &as_attachment(attachment));
                }
            } else {
                invalidate(target, count, attachments);
            }
        }
        Some(())
    });
}

unsafe extern "system" fn bind_vertex_array(name: u32) {
    hook(|_, hooks| {
        let name = if name == 0 {
            hooks.default_vertex_array
        } else {
            name
        };
        // SAFETY: the caller's own call, with another name.
        hooks.bind_vertex_array.map(|bind| unsafe { bind(name) })
    });
}

unsafe extern "system" fn delete_vertex_arrays(count: i32, names: *const u32) {
    hook(|context, hooks| {
        // SAFETY: the caller's own call. Deleting the bound array binds the real 0, which is then replaced.
        unsafe {
            hooks.delete_vertex_arrays?(count, names);
            if context
                .0
                .gl
                .direct
                .get_parameter_i32(glow::VERTEX_ARRAY_BINDING)
                == 0
            {
                bind_vertex_array(0);
            }
        }
        Some(())
    });
}

unsafe extern "system" fn shader_source(
    shader: u32,
    count: i32,
    strings: *const *const c_char,
    lengths: *const i32,
) {
    hook(|_, hooks| {
        let mut kind = 0;
        // SAFETY: the query gives one integer, and the strings are as `glShaderSource` takes them.
        let source = unsafe {
            hooks.get_shader?(shader, glow::SHADER_TYPE, &mut kind);
            joined_source(count, strings, lengths)
        };
        let stage = if kind as u32 == glow::VERTEX_SHADER {
            Stage::Vertex
        } else {
            Stage::Fragment
        };
        let adapted = source.and_then(|source| adapt_for_desktop(&source, stage));
        // SAFETY: either one string with its length, or the caller's own arguments.
        unsafe {
            match adapted
                .as_ref()
                .and_then(|text| Some((text, i32::try_from(text.len()).ok()?)))
            {
                Some((text, length)) => {
                    hooks.shader_source?(shader, 1, &text.as_ptr().cast(), &length)
                }
                None => hooks.shader_source?(shader, count, strings, lengths),
            }
        }
        Some(())
    });
}

/// `None` for arguments that the driver should refuse itself.
///
/// # Safety
/// The arguments are those of `glShaderSource`.
pub(crate) unsafe fn joined_source(
    count: i32,
    strings: *const *const c_char,
    lengths: *const i32,
) -> Option<String> {
    let mut bytes = Vec::new();
    for index in 0..usize::try_from(count).ok().filter(|_| !strings.is_null())? {
        // SAFETY: there are `count` strings, each as long as its length says or else ended by a zero.
        bytes.extend_from_slice(unsafe {
            let string = Some(*strings.add(index)).filter(|string| !string.is_null())?;
            match usize::try_from(if lengths.is_null() {
                -1
            } else {
                *lengths.add(index)
            }) {
                Ok(length) => std::slice::from_raw_parts(string.cast(), length),
                Err(_) => CStr::from_ptr(string).to_bytes(),
            }
        });
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
