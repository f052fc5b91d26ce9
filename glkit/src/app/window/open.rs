//! One winit window, and the scene in it.

use std::sync::Arc;
use std::time::Duration;

use raw_window_handle::RawWindowHandle;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowId};

use super::commands::Applied;
use super::guard::Guard;
use super::input::{Keyboard, translate};
use super::pacer::Pacer;
use crate::app::launch::WindowPlan;
use crate::app::scene::Scene;
use crate::{
    Clock, Error, ErrorKind, GlkContext, GlkLayer, GlkView, HostWindow, PixelSize, Result,
    SystemClock,
};

/// No event says that a monitor's rate changed, that an X11 window was minimised, or that a Wayland one
/// moved. So they are asked for, this often, while the loop is awake anyway.
const CHECK_PERIOD: Duration = Duration::from_secs(2);

/// Wayland's only sign that a window is hidden is that its redraw does not come. A slow frame must not
/// be taken for that, since the frame after a pause moves a game on by nothing.
const WAYLAND_PATIENCE: Duration = Duration::from_secs(1);

pub(super) struct OpenWindow {
    pub(super) scene: Box<dyn Scene>,
    pacer: Pacer,
    window: Arc<Window>,
    /// For the calls that would panic if the window had been destroyed.
    guard: Guard,
    clock: SystemClock,
    applied: Applied,
    keyboard: Keyboard,
    focused: bool,
    next_check: Duration,
    hidden: bool,
    minimized: bool,
    /// A side is 0, as when minimised on Windows. The view keeps its last size.
    collapsed: bool,
    on_wayland: bool,
    /// When the redraw that has been asked for will count as withheld.
    redraw_expected_by: Option<Duration>,
    redraw_is_withheld: bool,
}

impl OpenWindow {
    pub(super) fn new(
        event_loop: &ActiveEventLoop,
        plan: WindowPlan<'_>,
        clock: SystemClock,
        context: impl FnOnce(&HostWindow) -> Result<GlkContext>,
    ) -> Result<Self> {
        let (applied, attributes) = Applied::new(&plan.look.window, plan.look.size);
        // Hidden until it is set up, so that a failure does not flash a window.
        let window = event_loop
            .create_window(attributes.with_visible(false))
            .map(Arc::new);
        let window = window.map_err(|cause| {
            Error::new(
                ErrorKind::Platform,
                format_args!("cannot open a window: {cause}"),
            )
        })?;
        let notified = window.clone();
        let host =
            HostWindow::new(window.clone()).before_present(move || notified.pre_present_notify());
        let on_wayland = matches!(host.raw_handles()?.1, RawWindowHandle::Wayland(_));
        let scale = window.scale_factor() as f32;
        let guard = Guard::new(&window);
        let size = pixel_size(&guard).unwrap_or(plan.look.size.to_pixels(scale));
        let mut view =
            GlkView::in_layer(GlkLayer::in_window(&context(&host)?, &host, size, scale)?);
        let mut pacer = Pacer::new(&window, clock);
        view.set_refresh_rate(pacer.refresh_rate(&window));
        let mut scene = plan.start(view, clock)?;
        if let Some(link) = scene.link() {
            link.take_over_time_step();
        }
        guard.call(|window| window.set_visible(true));
        Ok(Self {
            scene,
            pacer,
            window,
            guard,
            clock,
            applied,
            keyboard: Keyboard::default(),
            focused: false,
            next_check: Duration::ZERO,
            hidden: false,
            minimized: false,
            collapsed: false,
            on_wayland,
            redraw_expected_by: None,
            redraw_is_withheld: false,
        })
    }

    pub(super) fn id(&self) -> WindowId {
        self.window.id()
    }

    pub(super) fn has_focus(&self) -> bool {
        self.focused
    }

    pub(super) fn is_destroyed(&self) -> bool {
        self.guard.is_destroyed()
    }

    /// A context may keep the window alive for the sake of its display, so it is hidden as well.
    pub(super) fn close(self) -> Box<dyn Scene> {
        self.guard.call(|window| window.set_visible(false));
        self.scene
    }

    pub(super) fn handle(&mut self, event: &WindowEvent) -> Result {
        match *event {
            WindowEvent::RedrawRequested if !self.collapsed => return self.redraw(),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                return self.follow_size();
            }
            WindowEvent::Focused(focused) => {
                (self.focused, self.next_check) = (focused, Duration::ZERO)
            }
            WindowEvent::Moved(_) => self.next_check = Duration::ZERO,
            WindowEvent::Occluded(occluded) => self.set_hidden(occluded)?,
            WindowEvent::Destroyed => self.scene.view().close(),
            _ => {}
        }
        let scale = self.scene.view().layer().display_scale();
        translate(event, scale, &mut self.keyboard, |event| {
            self.scene.event(&event)
        })
    }

    /// Asks for a redraw if one is owed, and otherwise says when to come back.
    pub(super) fn schedule(&mut self) -> Result<Option<Duration>> {
        if self
            .applied
            .update(&self.guard, self.scene.view().window_mut())
        {
            self.follow_size()?;
        }
        if self.minimized || self.clock.now() >= self.next_check {
            self.next_check = self.clock.now() + CHECK_PERIOD;
            let rate = self.pacer.refresh_rate(&self.window);
            self.scene.set_refresh_rate(rate)?;
            self.minimized = self.window.is_minimized() == Some(true);
            self.report_visibility()?;
        }
        let now = self.clock.now();
        if self.redraw_expected_by.take_if(|by| *by <= now).is_some() {
            self.redraw_is_withheld = true;
            self.report_visibility()?;
        }
        if let Some(time) = self.pacer.present_if_due(&mut *self.scene)? {
            return Ok(Some(time));
        }
        let deadline = self.scene.next_deadline();
        if deadline.is_none() || !self.is_visible() {
            self.pacer.rest();
        }
        let is_due = deadline.is_some_and(|deadline| deadline <= self.clock.now());
        if !self.is_visible() {
            // A game that chose to keep running while unseen gets no redraws from the system.
            if is_due {
                self.scene.draw()?;
            }
        } else if is_due || (deadline.is_none() && self.scene.view().needs_display()) {
            self.window.request_redraw();
            let by = self.on_wayland.then_some(now + WAYLAND_PATIENCE);
            self.redraw_expected_by = self.redraw_expected_by.or(by);
            return Ok(self.redraw_expected_by);
        }
        Ok(self.scene.next_deadline())
    }

    pub(super) fn set_hidden(&mut self, hidden: bool) -> Result {
        self.hidden = hidden;
        self.report_visibility()
    }

    fn redraw(&mut self) -> Result {
        self.redraw_expected_by = None;
        if std::mem::take(&mut self.redraw_is_withheld) {
            self.report_visibility()?;
        }
        self.pacer.before_draw(&mut *self.scene);
        self.scene.draw()
    }

    fn report_visibility(&mut self) -> Result {
        self.scene.set_visible(self.is_visible())
    }

    fn is_visible(&self) -> bool {
        !(self.hidden || self.minimized || self.collapsed || self.redraw_is_withheld)
    }

    fn follow_size(&mut self) -> Result {
        let (size, scale) = (pixel_size(&self.guard), self.window.scale_factor() as f32);
        self.next_check = Duration::ZERO;
        self.collapsed = size.is_none();
        self.report_visibility()?;
        size.map_or(Ok(()), |size| self.scene.resize(size, scale))
    }
}

/// `None` if a side is 0, or the window has been destroyed.
fn pixel_size(window: &Guard) -> Option<PixelSize> {
    let size = window.inner_size()?;
    Some(PixelSize::new(size.width, size.height)).filter(|size| !size.is_empty())
}
