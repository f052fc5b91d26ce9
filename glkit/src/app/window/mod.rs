//! Runs a scene in a winit window.
//!
//! The loop sleeps until the scene's next deadline, or for ever if it has none. At a deadline it asks
//! for a redraw instead of drawing, so that Wayland can hold back the frames of a hidden window.

mod connect;
mod keyboard;

use std::rc::Rc;
use std::time::Duration;

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::PhysicalKey;
use winit::window::{Window, WindowId};

pub(super) use connect::connect;
use keyboard::Keyboard;

use super::launch::{Launch, MakeScene};
use super::scene::Scene;
use crate::context::SharedWindow;
use crate::{
    Clock, Error, ErrorKind, Event, GlkView, Key, PixelSize, RefreshRate, Result, SystemClock,
};

/// No event says that a monitor's rate changed, and Wayland never says that a window moved.
const MONITOR_CHECK_PERIOD: Duration = Duration::from_secs(2);

impl crate::context::Window for Window {
    fn will_present(&self) {
        self.pre_present_notify();
    }
}

pub(super) fn run(event_loop: EventLoop<()>, launch: &Launch, make_scene: MakeScene<'_>) -> Result {
    let mut runner = Runner {
        launch,
        make_scene: Some(make_scene),
        open: None,
        outcome: Ok(()),
    };
    let ended = event_loop.run_app(&mut runner);
    runner.outcome.and(ended.map_err(|cause| {
        Error::new(
            ErrorKind::Platform,
            format_args!("the window system failed: {cause}"),
        )
    }))
}

struct Runner<'a> {
    launch: &'a Launch,
    make_scene: Option<MakeScene<'a>>,
    open: Option<OpenWindow>,
    outcome: Result,
}

impl Runner<'_> {
    /// Does a step, then ends the loop if it failed or the scene is over.
    fn step(&mut self, event_loop: &ActiveEventLoop, step: impl FnOnce(&mut OpenWindow) -> Result) {
        let Some(open) = self.open.as_mut().filter(|_| !event_loop.exiting()) else {
            return;
        };
        self.outcome = step(open);
        let has_all_frames = self
            .launch
            .frames
            .is_some_and(|frames| open.scene.frames() >= frames);
        if self.outcome.is_err() || has_all_frames || open.scene.view().is_closing() {
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for Runner<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(make_scene) = self.make_scene.take() else {
            return self.step(event_loop, |open| open.set_hidden(false));
        };
        match OpenWindow::new(event_loop, self.launch, make_scene) {
            Ok(open) => self.open = Some(open),
            Err(error) => {
                self.outcome = Err(error);
                event_loop.exit();
            }
        }
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |open| open.set_hidden(true));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.step(event_loop, |open| open.handle(event));
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |open| {
            open.schedule()
                .map(|flow| event_loop.set_control_flow(flow))
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // GL has to go while the connection to the display is still whole.
        if let Some(open) = self.open.take() {
            self.outcome = self
                .launch
                .finish(open.scene, std::mem::replace(&mut self.outcome, Ok(())));
        }
    }
}

struct OpenWindow {
    scene: Box<dyn Scene>,
    window: Rc<Window>,
    clock: SystemClock,
    keyboard: Keyboard,
    next_monitor_check: Duration,
    hidden: bool,
    /// A side is 0, as when minimised on Windows. The view keeps its last size.
    collapsed: bool,
}

impl OpenWindow {
    fn new(
        event_loop: &ActiveEventLoop,
        launch: &Launch,
        make_scene: MakeScene<'_>,
    ) -> Result<Self> {
        // Hidden until it is set up, so that a failure does not flash a window.
        let attributes = Window::default_attributes()
            .with_title(launch.title.replace('\0', ""))
            .with_inner_size(LogicalSize::new(launch.size.width, launch.size.height))
            .with_visible(false);
        let window = event_loop.create_window(attributes).map(Rc::new);
        let window = window.map_err(|cause| {
            Error::new(
                ErrorKind::Platform,
                format_args!("cannot open a window: {cause}"),
            )
        })?;
        let shared: SharedWindow = window.clone();
        let mut view = GlkView::in_window(
            &launch.context.build_for(Some(&shared))?,
            shared,
            launch.size,
        )?;
        view.set_format(launch.format);
        view.set_refresh_rate(refresh_rate(&window));
        if let Some(size) = pixel_size(&window) {
            view.follow_window(size, window.scale_factor() as f32);
        }
        let clock = SystemClock::new();
        let context = view.context().clone();
        let scene = make_scene(view, Box::new(clock)).inspect_err(|_| context.detach_window())?;
        window.set_visible(true);
        Ok(Self {
            scene,
            window,
            clock,
            keyboard: Keyboard::default(),
            next_monitor_check: Duration::ZERO,
            hidden: false,
            collapsed: false,
        })
    }

    fn handle(&mut self, event: WindowEvent) -> Result {
        match event {
            WindowEvent::RedrawRequested if !self.collapsed => self.scene.draw(),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.next_monitor_check = Duration::ZERO;
                self.follow_size()
            }
            WindowEvent::Moved(_) => {
                self.next_monitor_check = Duration::ZERO;
                Ok(())
            }
            WindowEvent::Occluded(occluded) => self.set_hidden(occluded),
            WindowEvent::Focused(true) => self.scene.event(&Event::FocusGained),
            WindowEvent::Focused(false) => self
                .keyboard
                .release_all()
                .chain([Event::FocusLost])
                .try_for_each(|event| self.scene.event(&event)),
            WindowEvent::KeyboardInput {
                event:
                    KeyEvent {
                        physical_key: PhysicalKey::Code(code),
                        state,
                        repeat,
                        ..
                    },
                is_synthetic: false,
                ..
            } => {
                let event = Key::from_winit(code)
                    .and_then(|key| self.keyboard.change(key, state.is_pressed(), repeat));
                event.map_or(Ok(()), |event| self.scene.event(&event))
            }
            WindowEvent::CloseRequested | WindowEvent::Destroyed => {
                self.scene.view().close();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Asks for a redraw if one is owed, and says how long to sleep.
    fn schedule(&mut self) -> Result<ControlFlow> {
        let now = self.clock.now();
        if now >= self.next_monitor_check {
            self.next_monitor_check = now + MONITOR_CHECK_PERIOD;
            self.scene.set_refresh_rate(refresh_rate(&self.window));
        }
        let is_due = |scene: &dyn Scene| {
            scene
                .next_deadline()
                .is_some_and(|deadline| deadline <= self.clock.now())
        };
        if self.hidden || self.collapsed {
            // A game that chose to keep running while unseen gets no redraws from the system.
            if is_due(&*self.scene) {
                self.scene.draw()?;
            }
        } else if is_due(&*self.scene)
            || (self.scene.next_deadline().is_none() && self.scene.view().needs_display())
        {
            self.window.request_redraw();
            return Ok(ControlFlow::Wait);
        }
        Ok(self
            .scene
            .next_deadline()
            .map_or(ControlFlow::Wait, |deadline| {
                ControlFlow::WaitUntil(self.clock.instant_at(deadline))
            }))
    }

    fn follow_size(&mut self) -> Result {
        let size = pixel_size(&self.window);
        self.collapsed = size.is_none();
        self.set_hidden(self.hidden)?;
        match size {
            Some(size)
                if self
                    .scene
                    .view()
                    .follow_window(size, self.window.scale_factor() as f32) =>
            {
                self.scene.event(&Event::Resized(size))
            }
            _ => Ok(()),
        }
    }

    fn set_hidden(&mut self, hidden: bool) -> Result {
        self.hidden = hidden;
        self.scene.set_visible(!self.hidden && !self.collapsed);
        Ok(())
    }
}

/// `None` if a side is 0.
fn pixel_size(window: &Window) -> Option<PixelSize> {
    let size = window.inner_size();
    Some(PixelSize::new(size.width, size.height)).filter(|size| !size.is_empty())
}

fn refresh_rate(window: &Window) -> RefreshRate {
    let millihertz = window
        .current_monitor()
        .and_then(|monitor| monitor.refresh_rate_millihertz());
    millihertz
        .map(RefreshRate::from_millihertz)
        .unwrap_or_default()
}
