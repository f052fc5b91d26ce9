//! Runs an app's scenes in winit windows.
//!
//! The loop sleeps until the earliest deadline, or for ever if there is none. At a deadline it asks
//! for a redraw instead of drawing, so that Wayland can hold back the frames of a hidden window. Everything
//! else happens outside the redraw, and so goes on while there is none.

mod commands;
mod connect;
#[cfg(feature = "gamepad")]
mod gamepads;
mod guard;
mod input;
mod monitor;
mod open;
mod pacer;
mod pointer;
#[cfg(target_os = "macos")]
mod quit;
mod shortcut;
#[cfg(not(any(windows, target_vendor = "apple")))]
mod x11;

use glkit_math::{Vec2, vec2};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::WindowId;

pub(super) use connect::connect;
use open::OpenWindow;
use pointer::Pointer;

use super::launch::{Launch, WindowPlan};
use super::outcome::Outcome;
use crate::{Error, ErrorKind, Event, GlkContext, HostWindow, Result, SystemClock};

/// What other threads tell the loop.
pub(super) enum Wake {
    /// A load has ended.
    Loaded,
    #[cfg(feature = "gamepad")]
    Gamepad(Event),
    /// The user has chosen Quit.
    #[cfg(target_os = "macos")]
    Quit,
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
    #[cfg(target_os = "macos")]
    quit::intercept(event_loop.create_proxy());
    let mut runner = Runner {
        launch,
        plans,
        windows: Vec::new(),
        departing: Vec::new(),
        pointer: pointer::for_loop(&event_loop),
        clock: SystemClock::new(),
        proxy: event_loop.create_proxy(),
        outcome: Outcome::default(),
    };
    let ended = guard::run_loop(event_loop, &mut runner);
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
    /// The windows that were found destroyed, until winit says so too.
    departing: Vec<WindowId>,
    pointer: Box<dyn Pointer>,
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
        self.outcome = Outcome::of(|| {
            match step(self) {
                // Nothing can be shown in a window that has gone, and that is no failure of the app.
                Err(error) if is_the_systems(&error) && self.close_destroyed_windows() => {}
                result => result?,
            }
            self.close_other_windows();
            Ok(())
        });
        if self.is_over() {
            event_loop.exit();
        }
    }

    fn is_over(&mut self) -> bool {
        !self.outcome.is_good() || self.main_is_over()
    }

    fn finish(&mut self) {
        let scenes = self.windows.drain(..).map(OpenWindow::close).collect();
        self.launch.finish(scenes, &mut self.outcome);
    }

    /// Marks those that another program has destroyed as closing, and says whether there are any.
    fn close_destroyed_windows(&mut self) -> bool {
        let before = self.departing.len();
        for window in &mut self.windows {
            if window.is_destroyed() {
                window.scene.view().close();
                self.departing.push(window.id());
            }
        }
        self.departing.len() > before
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

    fn send_motion(&mut self, motion: Vec2) -> Result {
        if motion == Vec2::ZERO {
            return Ok(());
        }
        self.send_from_device(&Event::MouseMotion(motion))
    }

    fn send_held_back_motion(&mut self) -> Result {
        while let Some(motion) = self.pointer.next_held_back() {
            self.send_motion(motion)?;
        }
        Ok(())
    }

    fn set_hidden(&mut self, hidden: bool) -> Result {
        self.windows
            .iter_mut()
            .try_for_each(|window| window.set_hidden(hidden))
    }
}

fn is_the_systems(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Platform | ErrorKind::ContextLost | ErrorKind::ContextUnavailable
    )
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
            #[cfg(target_os = "macos")]
            Wake::Quit => runner
                .windows
                .first_mut()
                .map_or(Ok(()), |main| main.scene.event(&Event::CloseRequested)),
        });
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta: (x, y) } = event {
            self.step(event_loop, |runner| {
                let motion = runner.pointer.moved(vec2(x as f32, y as f32));
                runner.send_motion(motion)
            });
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        self.step(event_loop, |runner| {
            match event {
                WindowEvent::Destroyed => runner.departing.retain(|&other| other != id),
                // These come with each move, and a run of moves is fetched at once.
                WindowEvent::CursorMoved { .. } | WindowEvent::AxisMotion { .. } => {}
                _ => runner.send_held_back_motion()?,
            }
            if !runner.pointer.admits(&event) {
                return Ok(());
            }
            runner
                .windows
                .iter_mut()
                .find(|window| window.id() == id)
                .map_or(Ok(()), |window| window.handle(&event))
        });
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.step(event_loop, |runner| {
            runner.send_held_back_motion()?;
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
        self.finish();
    }
}
