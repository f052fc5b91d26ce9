//! What each thread has current, and its last error (sections 3.1 and 3.7.3).

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::context::Context;
use crate::display::{self, Display, Objects};
use crate::error::Result;
use crate::surface::Surface;
use crate::{egl, es1};

thread_local! {
    pub static ERROR: Cell<i32> = const { Cell::new(egl::SUCCESS) };
    static CURRENT: RefCell<Option<Claim>> = const { RefCell::new(None) };
}

/// A context with its surfaces.
#[derive(Clone)]
pub struct Binding {
    pub display: usize,
    pub context: Arc<Context>,
    /// The draw and the read surface.
    pub surfaces: Option<[Arc<Surface>; 2]>,
}

/// A thread's hold on a binding, given up when the thread ends if not before.
struct Claim(Binding);

impl Claim {
    fn new(binding: Binding) -> Self {
        binding
            .flags()
            .for_each(|flag| flag.store(true, Ordering::Release));
        let buffer = if binding.surfaces.is_some() {
            egl::BACK_BUFFER
        } else {
            egl::NONE
        };
        binding
            .context
            .render_buffer
            .store(buffer, Ordering::Relaxed);
        binding.attach();
        Self(binding)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        es1::leave();
        self.0.context.gl.set_surfaces(None);
        glkit_gles::Context::release_current();
        self.0
            .context
            .render_buffer
            .store(egl::NONE, Ordering::Relaxed);
        self.0
            .flags()
            .for_each(|flag| flag.store(false, Ordering::Release));
    }
}

impl Binding {
    fn surfaces(&self) -> impl Iterator<Item = &Arc<Surface>> {
        self.surfaces.iter().flatten()
    }

    /// The flags that mark each of its objects as current on some thread.
    fn flags(&self) -> impl Iterator<Item = &AtomicBool> {
        self.surfaces()
            .map(|surface| &surface.bound)
            .chain([&self.context.bound])
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.flags()
            .map(std::ptr::from_ref)
            .eq(other.flags().map(std::ptr::from_ref))
    }

    fn attach(&self) {
        if let Some([draw, read]) = &self.surfaces {
            self.context
                .gl
                .set_surfaces(Some((&draw.buffers(), &read.buffers())));
        }
    }

    fn draw(&self) -> Option<&Arc<Surface>> {
        self.surfaces().next()
    }
}

pub fn get() -> Option<Binding> {
    CURRENT
        .try_with(|current| Some(current.borrow().as_ref()?.0.clone()))
        .ok()?
}

pub fn release() {
    drop(CURRENT.try_with(RefCell::take));
}

/// Finishes the drawing of this thread's context, if it has one.
pub fn finish() {
    if let Some(binding) = get() {
        binding.context.gl.finish();
    }
}

pub fn make(display: usize, draw: usize, read: usize, context: usize) -> Result {
    if [draw, read, context] == [0; 3] {
        // This is allowed after eglTerminate, and is how its objects are finally freed.
        Display::find(display)?;
        release();
        return Ok(());
    }
    display::with(display, |objects| {
        let binding = check(objects, draw, read, context)?;
        if get().is_some_and(|old| old.is_same_as(&binding)) {
            return Ok(());
        }
        for surface in binding.surfaces() {
            surface.follow_window()?;
        }
        release();
        binding
            .context
            .gl
            .make_current()
            .map_err(|error| error!(BAD_ACCESS, "{error}"))?;
        let claim = Claim::new(binding);
        let context = &claim.0.context;
        if let Some(es1) = &context.es1 {
            es1.enter(&context.gl)?;
        }
        CURRENT
            .try_with(|current| *current.borrow_mut() = Some(claim))
            .map_err(|_| error!(BAD_ACCESS, "a thread that is ending cannot take a context"))
    })
}

fn check(objects: &Objects, draw: usize, read: usize, context: usize) -> Result<Binding> {
    let context = (context != 0)
        .then(|| objects.context(context))
        .transpose()?;
    let [draw, read] =
        [draw, read].map(|handle| (handle != 0).then(|| objects.surface(handle)).transpose());
    let (context, surfaces) = match (context, draw?, read?) {
        (Some(context), Some(draw), Some(read)) => (context, Some([draw, read])),
        (Some(context), None, None) => (context, None),
        _ => {
            return Err(error!(
                BAD_MATCH,
                "give a context with both surfaces or with neither"
            ));
        }
    };
    let binding = Binding {
        display: objects.display,
        context,
        surfaces,
    };
    let old = get();
    let is_ours = |flag| {
        old.iter()
            .flat_map(Binding::flags)
            .any(|ours| std::ptr::eq(ours, flag))
    };
    ensure!(
        binding
            .flags()
            .all(|flag| !flag.load(Ordering::Acquire) || is_ours(flag)),
        BAD_ACCESS,
        "the context or a surface is current on another thread"
    );
    if let Some(config) = binding.context.config {
        ensure!(
            binding
                .surfaces()
                .all(|surface| surface.config.id == config.id),
            BAD_MATCH,
            "the context and its surfaces have different configs"
        );
    }
    Ok(binding)
}

pub fn swap_buffers(display: usize, surface: usize) -> Result {
    let surface = display::with(display, |objects| objects.surface(surface))?;
    let binding = get()
        .filter(|binding| {
            binding
                .draw()
                .is_some_and(|draw| Arc::ptr_eq(draw, &surface))
        })
        .ok_or_else(|| error!(BAD_SURFACE, "the surface is not this thread's draw surface"))?;
    if surface.swap(&binding.context.gl)? {
        binding.attach();
    }
    Ok(())
}

/// Swaps never wait, so there is no interval to keep.
pub fn check_swap_interval(display: usize) -> Result {
    display::with(display, |_| Ok(()))?;
    let binding = get()
        .filter(|binding| binding.display == display)
        .ok_or_else(|| error!(BAD_CONTEXT, "this thread has no context of this display"))?;
    ensure!(
        binding.surfaces.is_some(),
        BAD_SURFACE,
        "the context has no surface"
    );
    Ok(())
}

/// A program that asks for the size of the window that it draws to gets the present one.
pub fn query_surface(display: usize, surface: usize, name: i32) -> Result<Option<i32>> {
    let surface = display::with(display, |objects| objects.surface(surface))?;
    if matches!(name, egl::WIDTH | egl::HEIGHT)
        && let Some(binding) = get()
        && binding.surfaces().any(|ours| Arc::ptr_eq(ours, &surface))
        && surface.follow_window().unwrap_or(false)
    {
        binding.attach();
    }
    surface.attribute(name)
}

/// Called before `glViewport`. A window that has gone is reported by the next swap.
pub fn follow_viewport(size: [u32; 2]) {
    if let Some(binding) = get()
        && binding
            .draw()
            .is_some_and(|draw| draw.follow_viewport(size).unwrap_or(false))
    {
        binding.attach();
    }
}
