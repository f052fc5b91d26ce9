//! The probe's view in a window and a loop that are not glkit's. Any key, or the frame count, ends it.
#![allow(unsafe_code)]

use glkit::prelude::*;
use glkit::raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WindowHandle,
};
use glkit::{Error, HostWindow, RunOptions};
use glkit_examples::Painter;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

use super::faulty::witness;
use super::{Probe, Quarter};

const SIZE: PixelSize = PixelSize::new(200, 100);

/// Says when it is dropped.
struct Announced(Window);

impl HasWindowHandle for Announced {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        self.0.window_handle()
    }
}

impl HasDisplayHandle for Announced {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        self.0.display_handle()
    }
}

impl Drop for Announced {
    fn drop(&mut self) {
        eprintln!("> window dropped");
    }
}

struct Host {
    options: RunOptions,
    lends_raw_handles: bool,
    controller: Option<GlkViewController<Probe>>,
    /// `None` if glkit owns it.
    window: Option<Announced>,
}

impl Host {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result {
        let size = PhysicalSize::new(SIZE.width, SIZE.height);
        let window = event_loop.create_window(Window::default_attributes().with_inner_size(size));
        let window = Announced(window.map_err(Error::other)?);
        let host = if self.lends_raw_handles {
            let window = self.window.insert(window);
            let display = window.display_handle().map_err(Error::other)?.as_raw();
            let handle = window.window_handle().map_err(Error::other)?.as_raw();
            // SAFETY: `exiting` drops the view and the context before the window, and winit's Xlib
            // display allows threads.
            unsafe { HostWindow::from_raw(display, handle) }
        } else {
            HostWindow::new(window)
        };
        let context = self.options.context_builder().window(&host).build()?;
        witness(&context);
        let view = GlkView::in_layer(GlkLayer::in_window(&context, &host, SIZE, 1.0)?);
        let make_renderer = |context: &GlkContext, _: &Probe| Painter::new(context).map(Quarter);
        self.controller = Some(GlkViewController::new(
            view,
            &Probe::default(),
            make_renderer,
        )?);
        Ok(())
    }
}

impl ApplicationHandler for Host {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.open(event_loop).expect("a view in the window");
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.controller) {
            (WindowEvent::RedrawRequested, Some(controller)) => {
                controller.repaint(&mut Probe::default()).expect("a frame");
                if self.options.get_frames().is_some() {
                    event_loop.exit();
                }
            }
            (WindowEvent::KeyboardInput { .. }, _) => event_loop.exit(),
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.controller = None;
        GlkContext::clear_current();
        self.window = None;
    }
}

/// `how` is `raw` or `owned`.
pub fn run(options: RunOptions, how: &str) -> Result {
    let mut host = Host {
        options,
        lends_raw_handles: how == "raw",
        controller: None,
        window: None,
    };
    EventLoop::new()
        .and_then(|event_loop| event_loop.run_app(&mut host))
        .map_err(Error::other)
}
