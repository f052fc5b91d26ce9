//! X11: vblanks from the Present extension, and rates from RandR.
//!
//! It has a connection of its own, which the loop does not wait on. winit's would wake the loop with
//! each report, and its list of monitors is a cache that misses a change of rate.

use std::time::Duration;

use rustix::time::ClockId;
use winit::window::Window;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ConnectionError;
use x11rb::protocol::Event;
use x11rb::protocol::present::{self, CompleteKind, ConnectionExt as _};
use x11rb::protocol::randr::{ConnectionExt as _, ModeFlag};
use x11rb::protocol::xproto::{self, ConnectionExt as _};
use x11rb::rust_connection::RustConnection;

use super::{Failure, Monitor, on_clock, rates, read_clock};
use crate::clock::SystemClock;
use crate::display_link::{MIN_SAMPLES, RefreshRate, Vblank};

pub(super) struct Present {
    connection: RustConnection,
    window: xproto::Window,
    /// The selection that a compositor owns.
    compositor: xproto::Atom,
    is_composited: bool,
    has_vblanks: bool,
    /// `None` on a virtual screen.
    rate: Option<RefreshRate>,
}

impl Present {
    pub(super) fn new(window: xproto::Window) -> Result<Self, Failure> {
        let (connection, screen) = RustConnection::connect(None)?;
        let has = |name| {
            connection
                .extension_information(name)
                .map(|it| it.is_some())
        };
        // Xwayland has no vblanks, and makes some up from a timer that fits no monitor.
        let has_vblanks = has(present::X11_EXTENSION_NAME)? && !has("XWAYLAND")?;
        if has_vblanks {
            connection.present_query_version(1, 0)?.reply()?;
            let (id, mask) = (
                connection.generate_id()?,
                present::EventMask::COMPLETE_NOTIFY,
            );
            connection.present_select_input(id, window, mask)?.check()?;
        }
        let name = format!("_NET_WM_CM_S{screen}");
        let compositor = connection
            .intern_atom(false, name.as_bytes())?
            .reply()?
            .atom;
        let present = Self {
            connection,
            window,
            compositor,
            is_composited: false,
            has_vblanks,
            rate: None,
        };
        // A rate that has to be measured can be while the game sets up.
        if has_vblanks && !matches!(present.query_rate(), Ok(Some(_))) {
            present.request(MIN_SAMPLES as u64)?;
        }
        Ok(present)
    }

    /// Asks to hear of the next few vblanks: one for each remainder that a count can leave.
    fn request(&self, vblanks: u64) -> Result<(), ConnectionError> {
        for remainder in 0..vblanks {
            self.connection
                .present_notify_msc(self.window, 0, 0, vblanks, remainder)?;
        }
        self.connection.flush()
    }

    fn query_compositor(&self) -> Result<bool, Failure> {
        let owner = self.connection.get_selection_owner(self.compositor)?;
        Ok(owner.reply()?.owner != x11rb::NONE)
    }

    /// That of the monitor with the most of the window, which is the one that Present counts.
    fn query_rate(&self) -> Result<Option<RefreshRate>, Failure> {
        let server = &self.connection;
        let size = server.get_geometry(self.window)?.reply()?;
        let corner = server.translate_coordinates(self.window, size.root, 0, 0)?;
        let screen = server.randr_get_screen_resources_current(size.root)?;
        let (corner, screen) = (corner.reply()?, screen.reply()?);
        let rectangle = |x: i16, y: i16, width: u16, height: u16| {
            [x.into(), y.into(), width.into(), height.into()]
        };
        let window = rectangle(corner.dst_x, corner.dst_y, size.width, size.height);
        let mut best = None;
        for &crtc in &screen.crtcs {
            let info = server.randr_get_crtc_info(crtc, screen.config_timestamp)?;
            let info = info.reply()?;
            let area = rates::overlap(window, rectangle(info.x, info.y, info.width, info.height));
            if let Some(mode) = screen.modes.iter().find(|mode| mode.id == info.mode)
                && best.is_none_or(|(most, _)| area > most)
            {
                best = Some((area, mode));
            }
        }
        Ok(best.and_then(|(_, mode)| {
            rates::from_mode(
                mode.dot_clock,
                [mode.htotal, mode.vtotal],
                mode.mode_flags.contains(ModeFlag::INTERLACE),
                mode.mode_flags.contains(ModeFlag::DOUBLE_SCAN),
            )
        }))
    }
}

/// A window or a server that has gone gives errors, and then no reports. winit ends the app.
impl Monitor for Present {
    fn refresh_rate(&mut self, _: &Window) -> RefreshRate {
        self.is_composited = self.query_compositor().unwrap_or(self.is_composited);
        self.rate = self.query_rate().unwrap_or(self.rate);
        self.rate.unwrap_or_default()
    }

    fn shows_copies_at_once(&self) -> bool {
        !self.is_composited
    }

    fn request_vblank(&mut self, _: Duration) {
        self.has_vblanks = self.has_vblanks && self.request(1).is_ok();
    }

    fn take_vblank(&mut self, clock: &SystemClock) -> Option<Vblank> {
        loop {
            let report = match self.connection.poll_for_event().ok()?? {
                Event::PresentCompleteNotify(it) if it.kind == CompleteKind::NOTIFY_MSC => it,
                _ => continue,
            };
            let time = Duration::from_micros(report.ust);
            match (
                on_clock(clock, time, read_clock(ClockId::Monotonic)),
                self.rate,
            ) {
                (Some(time), None) => return Some(Vblank::with_count(time, report.msc)),
                // A real monitor's rate may be variable, and its count would then only echo our frames.
                (Some(time), Some(rate)) if !rates::is_made_up(report.ust, report.msc, rate) => {
                    return Some(Vblank::with_period(
                        time,
                        Duration::from_secs_f64(rate.period()),
                    ));
                }
                _ => {}
            }
        }
    }
}
