//! GL names that delete themselves, in their own context whichever one is current.

use glow::HasContext;

use crate::context::Current;
use crate::{Error, ErrorKind, GlkContext, GlkSharegroup, Result};

pub(super) trait Name: Copy + Send + 'static {
    /// # Safety
    /// The context that the name belongs to is current.
    unsafe fn delete(self, gl: &Current<'_>);
}

macro_rules! names {
    ($($name:ident => $delete:ident),* $(,)?) => {$(
        impl Name for glow::$name {
            unsafe fn delete(self, gl: &Current<'_>) {
                // SAFETY: the caller's promise.
                unsafe { gl.$delete(self) }
            }
        }
    )*};
}

names! {
    NativeFramebuffer => delete_framebuffer,
    NativeRenderbuffer => delete_renderbuffer,
    NativeShader => delete_shader,
    NativeVertexArray => delete_vertex_array,
}

impl Name for glow::NativeBuffer {
    unsafe fn delete(self, gl: &Current<'_>) {
        #[cfg(feature = "es1")]
        if let Some(copies) = gl.context().es1_buffer_copies() {
            copies.forget_buffer(self.0.get());
        }
        // SAFETY: the caller's promise.
        unsafe { gl.delete_buffer(self) }
    }
}

impl Name for glow::NativeTexture {
    unsafe fn delete(self, gl: &Current<'_>) {
        // First, since another thread may get the name as soon as it is free.
        #[cfg(feature = "es1")]
        if let Some(group) = gl.context().group().es1() {
            group.forget_texture(self.0.get());
        }
        // SAFETY: the caller's promise.
        unsafe { gl.delete_texture(self) }
    }
}

impl Name for glow::NativeProgram {
    unsafe fn delete(self, gl: &Current<'_>) {
        // SAFETY: the caller's promise.
        unsafe {
            // GL would keep a program that is in use until another one is.
            if gl.get_parameter_program(glow::CURRENT_PROGRAM) == Some(self) {
                gl.use_program(None);
            }
            gl.delete_program(self);
        }
    }
}

pub(super) struct Handle<N: Name> {
    pub(super) name: N,
    pub(super) context: GlkContext,
    owned: bool,
}

impl<N: Name> Handle<N> {
    /// Takes over what one of glow's `create_` functions returned.
    pub(super) fn new(gl: &Current<'_>, created: Result<N, String>) -> Result<Self> {
        match created {
            Ok(name) => Ok(Self {
                name,
                context: gl.context().clone(),
                owned: true,
            }),
            Err(cause) => gl
                .check_driver()
                .and(Err(Error::new(ErrorKind::Platform, cause))),
        }
    }

    /// Waits for the driver to finish with the object, and lets it leave the thread.
    pub(super) fn depart(mut self) -> Result<InTransit<N>> {
        // SAFETY: the context is current.
        self.context.enter().map(|gl| unsafe { gl.finish() })?;
        self.owned = false;
        Ok(InTransit {
            name: self.name,
            group: self.context.group().clone(),
            owned: true,
        })
    }
}

/// A name that belongs to its sharegroup, but to no context.
pub(super) struct InTransit<N: Name> {
    name: N,
    group: GlkSharegroup,
    owned: bool,
}

impl<N: Name> InTransit<N> {
    pub(super) fn arrive(mut self, context: &GlkContext) -> Result<Handle<N>> {
        context.check_shares(&self.group, "object")?;
        self.owned = false;
        Ok(Handle {
            name: self.name,
            context: context.clone(),
            owned: true,
        })
    }
}

impl<N: Name> Drop for InTransit<N> {
    fn drop(&mut self) {
        let name = self.name;
        if self.owned {
            // SAFETY: the group runs this with one of its own contexts current.
            self.group
                .delete_later(move |gl| unsafe { name.delete(gl) });
        }
    }
}

impl<N: Name> Drop for Handle<N> {
    fn drop(&mut self) {
        if !self.owned {
            return;
        }
        let name = self.name;
        // SAFETY: it is run with the name's own context current.
        let delete = move |gl: &Current<'_>| unsafe { name.delete(gl) };
        match self.context.enter() {
            Ok(gl) => delete(&gl),
            // A lost context takes its objects with it.
            Err(_) if self.context.is_lost() => {}
            Err(_) => self.context.delete_later(delete),
        }
    }
}
