//! Displays, and the objects that each one owns between `eglInitialize` and `eglTerminate`.

use std::collections::{HashMap, HashSet};
use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::config::Config;
use crate::context::Context;
use crate::error::{Result, unknown_attribute};
use crate::platform::{Native, Platform};
use crate::surface::Surface;
use crate::x11::Window;
use crate::{Attribute, egl, lock};

const EXTENSIONS: &CStr = c"EGL_KHR_create_context EGL_KHR_fence_sync \
    EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_no_config_context \
    EGL_KHR_surfaceless_context EGL_KHR_wait_sync";

/// A display's handle stays valid for as long as the process lives (section 3.2).
static DISPLAYS: Mutex<Vec<Arc<Display>>> = Mutex::new(Vec::new());

/// A handle that no other object has had, above those of the configs.
pub fn new_handle() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0x1000);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub struct Display {
    pub handle: usize,
    native: Native,
    objects: Mutex<Option<Objects>>,
}

/// An initialised display.
pub struct Objects {
    pub display: usize,
    pub platform: Platform,
    pub contexts: HashMap<usize, Arc<Context>>,
    pub surfaces: HashMap<usize, Arc<Surface>>,
    pub fences: HashSet<usize>,
}

impl Display {
    pub fn handle_for(native: Native) -> usize {
        let mut displays = lock(&DISPLAYS);
        if let Some(display) = displays.iter().find(|display| display.native == native) {
            return display.handle;
        }
        let handle = new_handle();
        displays.push(Arc::new(Self {
            handle,
            native,
            objects: Mutex::new(None),
        }));
        handle
    }

    pub fn find(handle: usize) -> Result<Arc<Self>> {
        let found = lock(&DISPLAYS)
            .iter()
            .find(|display| display.handle == handle)
            .cloned();
        found.ok_or_else(|| error!(BAD_DISPLAY, "{handle:#x} is not a display"))
    }

    pub fn initialize(&self) -> Result {
        let mut objects = lock(&self.objects);
        if objects.is_none() {
            *objects = Some(Objects {
                display: self.handle,
                platform: Platform::open(self.native)?,
                contexts: HashMap::new(),
                surfaces: HashMap::new(),
                fences: HashSet::new(),
            });
        }
        Ok(())
    }

    pub fn terminate(&self) {
        let objects = lock(&self.objects).take();
        // The program may now close its X connection, even though a surface is still current.
        if let Some(objects) = objects {
            objects
                .surfaces
                .values()
                .for_each(|surface| surface.leave_window());
        }
    }
}

/// Runs `action` on an initialised display, which is locked meanwhile.
pub fn with<R>(handle: usize, action: impl FnOnce(&mut Objects) -> Result<R>) -> Result<R> {
    let display = Display::find(handle)?;
    let mut objects = lock(&display.objects);
    action(
        objects
            .as_mut()
            .ok_or_else(|| error!(NOT_INITIALIZED, "call eglInitialize first"))?,
    )
}

pub fn string(handle: usize, name: i32) -> Result<&'static CStr> {
    match (handle, name) {
        (0, egl::EXTENSIONS) => return Ok(crate::platform::CLIENT_EXTENSIONS),
        (0, egl::VERSION) => {}
        _ => with(handle, |_| Ok(()))?,
    }
    match name {
        egl::CLIENT_APIS => Ok(c"OpenGL_ES"),
        egl::EXTENSIONS => Ok(EXTENSIONS),
        egl::VENDOR => Ok(c"glkit"),
        egl::VERSION => Ok(c"1.5 glkit"),
        _ => Err(error!(BAD_PARAMETER, "a display has no string {name:#06x}")),
    }
}

impl Objects {
    pub fn config(&self, handle: usize) -> Result<Config> {
        let found = Config::all(self.platform.windows).find(|config| config.id == handle);
        found.ok_or_else(|| error!(BAD_CONFIG, "{handle:#x} is not a config"))
    }

    pub fn config_attribute(&self, handle: usize, name: i32) -> Result<i32> {
        let config = self.config(handle)?;
        if name == egl::NATIVE_VISUAL_ID {
            return Ok(self
                .platform
                .connection()
                .map_or(0, |connection| connection.visual as i32));
        }
        config
            .attribute(name)
            .ok_or_else(|| unknown_attribute(name))
    }

    pub fn context(&self, handle: usize) -> Result<Arc<Context>> {
        let found = self.contexts.get(&handle).cloned();
        found.ok_or_else(|| {
            error!(
                BAD_CONTEXT,
                "{handle:#x} is not a context of this display, or was destroyed"
            )
        })
    }

    pub fn create_context(
        &mut self,
        config: usize,
        share: usize,
        attributes: &[Attribute],
    ) -> Result<usize> {
        let config = (config != 0).then(|| self.config(config)).transpose()?;
        let share = (share != 0).then(|| self.context(share)).transpose()?;
        let handle = new_handle();
        let context = Context::new(handle, config, share.as_deref(), attributes)?;
        self.contexts.insert(handle, Arc::new(context));
        Ok(handle)
    }

    pub fn destroy_context(&mut self, handle: usize) -> Result {
        self.context(handle)?;
        self.contexts.remove(&handle);
        Ok(())
    }

    pub fn surface(&self, handle: usize) -> Result<Arc<Surface>> {
        let found = self.surfaces.get(&handle).cloned();
        found.ok_or_else(|| {
            error!(
                BAD_SURFACE,
                "{handle:#x} is not a surface of this display, or was destroyed"
            )
        })
    }

    pub fn create_pbuffer(&mut self, config: usize, attributes: &[Attribute]) -> Result<usize> {
        let surface = Surface::pbuffer(new_handle(), self.config(config)?, attributes)?;
        Ok(self.add_surface(surface))
    }

    pub fn create_window_surface(
        &mut self,
        config: usize,
        id: usize,
        attributes: &[Attribute],
    ) -> Result<usize> {
        let config = self.config(config)?;
        let connection = self.platform.connection()?;
        let id = u32::try_from(id)
            .map_err(|_| error!(BAD_NATIVE_WINDOW, "{id:#x} is not an X window"))?;
        ensure!(
            self.surfaces
                .values()
                .all(|surface| surface.window_id != Some(id)),
            BAD_ALLOC,
            "window {id:#x} already has a surface"
        );
        let window = Window::new(connection.clone(), id)?;
        let surface = Surface::of_window(new_handle(), config, attributes, window)?;
        Ok(self.add_surface(surface))
    }

    fn add_surface(&mut self, surface: Surface) -> usize {
        let handle = surface.handle;
        self.surfaces.insert(handle, Arc::new(surface));
        handle
    }

    pub fn destroy_surface(&mut self, handle: usize) -> Result {
        // With its handle gone it can never be swapped again, even if it stays current.
        self.surface(handle)?.leave_window();
        self.surfaces.remove(&handle);
        Ok(())
    }
}
