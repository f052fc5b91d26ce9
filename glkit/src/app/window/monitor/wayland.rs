//! Wayland: the presentation-time protocol says when each frame was shown.
//!
//! It shares winit's connection, with a queue of its own that winit's reading fills.
#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use rustix::time::ClockId;
use wayland_client::backend::{Backend, ObjectId};
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle};
use wayland_protocols::wp::presentation_time::client::wp_presentation::{self, WpPresentation};
use wayland_protocols::wp::presentation_time::client::wp_presentation_feedback::{
    self, WpPresentationFeedback,
};
use winit::window::Window;

use super::{Failure, Monitor, on_clock, read_clock};
use crate::clock::SystemClock;
use crate::display_link::Vblank;

pub(super) struct Presentation {
    presentation: WpPresentation,
    surface: WlSurface,
    queue: EventQueue<Inbox>,
    inbox: Inbox,
    /// Last, since it keeps the surface and the connection alive.
    _window: Arc<Window>,
}

#[derive(Default)]
struct Inbox {
    clock: Option<ClockId>,
    presented: VecDeque<Presented>,
}

struct Presented {
    /// On the compositor's clock.
    time: Duration,
    period: Duration,
    frame_timestamp: Duration,
}

impl Presentation {
    pub(super) fn new(window: &Arc<Window>) -> Result<Self, Failure> {
        let handles = (
            window.display_handle().map(|handle| handle.as_raw()),
            window.window_handle().map(|handle| handle.as_raw()),
        );
        let (Ok(RawDisplayHandle::Wayland(display)), Ok(RawWindowHandle::Wayland(surface))) =
            handles
        else {
            return Err("the window is not Wayland's".into());
        };
        // SAFETY: these are the window's own display and surface, and it outlives all that uses them.
        let (backend, surface) = unsafe {
            (
                Backend::from_foreign_display(display.display.as_ptr().cast()),
                ObjectId::from_ptr(WlSurface::interface(), surface.surface.as_ptr().cast())?,
            )
        };
        let connection = Connection::from_backend(backend);
        let (globals, queue) = registry_queue_init(&connection)?;
        Ok(Self {
            // Only version 1 must report a variable rate as a period of zero.
            presentation: globals.bind(&queue.handle(), 1..=1, ())?,
            surface: WlSurface::from_id(&connection, surface)?,
            queue,
            inbox: Inbox::default(),
            _window: window.clone(),
        })
    }
}

impl Monitor for Presentation {
    fn request_vblank(&mut self, timestamp: Duration) {
        self.presentation
            .feedback(&self.surface, &self.queue.handle(), timestamp);
    }

    fn take_vblank(&mut self, clock: &SystemClock) -> Option<Vblank> {
        self.queue.dispatch_pending(&mut self.inbox).ok()?;
        let presented = self.inbox.presented.pop_front()?;
        let time = on_clock(clock, presented.time, read_clock(self.inbox.clock?))?;
        Some(Vblank::with_period(time, presented.period).showing(presented.frame_timestamp))
    }
}

impl Drop for Presentation {
    fn drop(&mut self) {
        self.presentation.destroy();
    }
}

impl Dispatch<WpPresentation, ()> for Inbox {
    fn event(
        inbox: &mut Self,
        _: &WpPresentation,
        event: wp_presentation::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let known = [
            ClockId::Monotonic,
            ClockId::Realtime,
            #[cfg(target_os = "linux")]
            ClockId::MonotonicRaw,
        ];
        if let wp_presentation::Event::ClockId { clk_id } = event {
            inbox.clock = known.into_iter().find(|&clock| clock as u32 == clk_id);
        }
    }
}

impl Dispatch<WpPresentationFeedback, Duration> for Inbox {
    fn event(
        inbox: &mut Self,
        _: &WpPresentationFeedback,
        event: wp_presentation_feedback::Event,
        &frame_timestamp: &Duration,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let wp_presentation_feedback::Event::Presented {
            tv_sec_hi,
            tv_sec_lo,
            tv_nsec,
            refresh,
            ..
        } = event
        {
            let seconds = Duration::from_secs(u64::from(tv_sec_hi) << 32 | u64::from(tv_sec_lo));
            inbox.presented.push_back(Presented {
                time: seconds.saturating_add(Duration::from_nanos(tv_nsec.into())),
                period: Duration::from_nanos(refresh.into()),
                frame_timestamp,
            });
        }
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Inbox {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}
