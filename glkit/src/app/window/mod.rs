//! Runs an app's scenes in winit windows.
//!
//! The loop sleeps until the earliest deadline, or for ever if there is none. At a deadline it asks
//! for a redraw instead of drawing, so that Wayland can hold back the frames of a hidden window. Everything
//! else happens outside the redraw, and so goes on while there is none.

mod commands;
mod connect;
#[cfg(feature = "gamepad")]
mod gamepads;
mod input;
mod open;

use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::WindowId;

pub(super) use connect::connect;
use open::OpenWindow;

use super::launch::{Launch, WindowPlan};
use super::outcome::Outcome;
use crate::{Error, ErrorKind, Event, GlkContext, HostWindow, Result, SystemClock};

/// What other threads tell the loop.
pub(super) enum Wake {
    /// A load has ended.
    Loaded,
    #[cfg(feature = "gamepad")]
    Gamepad(Event),
}

/// The first window is the main one.
pub(super) fn run(
    event_loop: EventLoop<Wake>,
    launch: &Launch,
    plans: Vec<WindowPlan<'_>>,
) -> Result {
    #[cfg(feature = "gamepad")]
    {
        let proxy = event_loop.create_proxy();
        gamepads::watch(move |event| proxy.send_event(Wake::Gamepad(event)).is_ok());
    }
    let mut runner = Runner {
        launch,
        plans,
        windows: Vec::new(),
        clock: SystemClock::new(),
        proxy: event_loop.create_proxy(),
        outcome: Outcome::default(),
    };
    let ended = event_loop.run_app(&mut runner);
    runner.outcome.into_result().and(ended.map_err(|cause| {
        Error::new(
            ErrorKind::Platform,
            format_args!("the window system failed: {cause}"),
        )
    }))
}

struct Runner<'a> {
    launch: &'a Launch,
    /// The windows that are still to open.
    plans: Vec<WindowPlan<'a>>,
    windows: Vec<OpenWindow>,
    clock: SystemClock,
    proxy: EventLoopProxy<Wake>,
    outcome: Outcome,
}

impl Runner<'_> {
    /// Does a step, and ends the loop if it fails or the main window is over.
    fn step(&mut self, event_loop: &ActiveEventLoop, step: impl FnOnce(&mut Self) -> Result) {
        if event_loop.exiting() {
            return;
        }
        self.outcome = Outcome::of(|| step(self).map(|()| self.close_other_windows()));
        if !self.outcome.is_good() || self.main_is_over() {
            event_loop.exit();
        }
    }

    fn main_is_over(&mut self) -> bool {
        let limit = self.launch.frames.unwrap_or(u64::MAX);
        self.windows
            .first_mut()
            .is_some_and(|main| main.scene.view().is_closing() || main.scene.frames() >= limit)
    }

    /// Those that have asked for it.
    fn close_other_windows(&mut self) {
        let first_other = self.windows.len().min(1);
        self.windows
            .extract_if(first_other.., |window| window.scene.view().is_closing())
            .for_each(|window| drop(window.close()));
    }

    fn open_windows(&mut self, event_loop: &ActiveEventLoop) -> Result {
        for plan in std::mem::take(&mut self.plans) {
            let shared = self
                .windows
                .first_mut()
                .map(|main| main.scene.view().context().clone());
            let context =
                |window: &HostWindow| shared.map_or_else(|| self.first_context(window), Ok);
            self.windows
                .push(OpenWindow::new(event_loop, plan, self.clock, context)?);
        }
        Ok(())
    }

    fn first_context(&self, window: &HostWindow) -> Result<GlkContext> {
        let context = self.launch.context.clone().window(window).build()?;
        let proxy = std::sync::Mutex::new(self.proxy.clone());
        // Once the loop has ended there is nobody to wake.
        context.set_wake_up(move || drop(proxy.lock().map(|proxy| proxy.send_event(Wake::Loaded))));
        Ok(context)
    }

    /// A device belongs to no window. What it does goes to the one with the focus, and its coming and
    /// going to all.
    fn send_from_device(&mut self, event: &Event) -> Result {
        let is_for_all = matches!(
            event,
            Event::GamepadConnected(_) | Event::GamepadDisconnected(_)
        );
        self.windows
            .iter_mut()
            .filter(|window| is_for_all || window.has_focus())
            .try_for_each(|window| window.scene.event(event))
    }

    fn set_hidden(&mut self, hidden: bool) -> Result {
        self.windows
            .iter_mut()
            .try_for_each(|window| window.set_hidden(hidden))
    }
}

impl ApplicationHandler<Wake> for Runner<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |runner| runner.set_hidden(false));
        self.step(event_loop, |runner| runner.open_windows(event_loop));
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |runner| runner.set_hidden(true));
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, wake: Wake) {
        self.step(event_loop, |runner| match wake {
            Wake::Loaded => {
                for window in &mut runner.windows {
                    window.scene.view().set_needs_display();
                }
                Ok(())
            }
            #[cfg(feature = "gamepad")]
            Wake::Gamepad(event) => runner.send_from_device(&event),
        });
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta: (x, y) } = event {
            let motion = Event::MouseMotion(glkit_math::vec2(x as f32, y as f32));
            self.step(event_loop, |runner| runner.send_from_device(&motion));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.step(event_loop, |runner| {
            runner
                .windows
                .iter_mut()
                .find(|window| window.id() == id)
                .map_or(Ok(()), |window| window.handle(&event))
        });
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |runner| {
            let mut earliest = None;
            for window in &mut runner.windows {
                earliest = window.schedule()?.into_iter().chain(earliest).min();
            }
            event_loop.set_control_flow(earliest.map_or(ControlFlow::Wait, |deadline| {
                ControlFlow::WaitUntil(runner.clock.instant_at(deadline))
            }));
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // GL has to go while the connection to the display is still whole.
        let scenes = self.windows.drain(..).map(OpenWindow::close).collect();
        self.launch.finish(scenes, &mut self.outcome);
    }
}
