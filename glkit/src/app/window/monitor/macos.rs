//! macOS: vblanks from Core Video's display link, whose thread runs only while frames are drawn.
#![allow(unsafe_code)]
#![expect(deprecated, reason = "its successor needs macOS 14")]

use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::time::Duration;

use objc2_core_video::{
    CVDisplayLink, CVGetCurrentHostTime, CVGetHostClockFrequency, CVOptionFlags, CVReturn,
    CVTimeStamp, kCVReturnSuccess,
};
use winit::platform::macos::MonitorHandleExtMacOS;
use winit::window::Window;

use super::{Failure, Monitor, on_clock, rate_from_winit};
use crate::clock::SystemClock;
use crate::display_link::{RefreshRate, Vblank};

/// The newest refresh that the link has announced.
type Mailbox = Mutex<Option<CVTimeStamp>>;

/// Neither part is ever freed, since the link's thread may still use them after it is told to stop.
pub(super) struct DisplayLink {
    link: &'static CVDisplayLink,
    mailbox: &'static Mailbox,
}

impl DisplayLink {
    pub(super) fn new() -> Result<Self, Failure> {
        let mut link = std::ptr::null_mut();
        // SAFETY: it fills in the pointer, with a link that is ours to keep, or leaves it null.
        let (status, link) = unsafe {
            let status = CVDisplayLink::create_with_active_cg_displays(NonNull::from(&mut link));
            (status, link.as_ref())
        };
        let link = link.ok_or_else(|| format!("Core Video gave error {status}"))?;
        let mailbox: &Mailbox = Box::leak(Box::default());
        // SAFETY: the callback takes its last argument for a mailbox, and this one lasts for ever.
        unsafe {
            link.set_output_callback(
                Some(announce),
                std::ptr::from_ref(mailbox).cast_mut().cast(),
            )
        };
        Ok(Self { link, mailbox })
    }
}

/// # Safety
/// `output` is valid, and `mailbox` points to a [`Mailbox`].
unsafe extern "C-unwind" fn announce(
    _: NonNull<CVDisplayLink>,
    _: NonNull<CVTimeStamp>,
    output: NonNull<CVTimeStamp>,
    _: CVOptionFlags,
    _: NonNull<CVOptionFlags>,
    mailbox: *mut c_void,
) -> CVReturn {
    // SAFETY: the caller's promise.
    let (output, mailbox) = unsafe { (output.read(), &*mailbox.cast::<Mailbox>()) };
    if let Ok(mut newest) = mailbox.lock() {
        *newest = Some(output);
    }
    kCVReturnSuccess
}

impl Monitor for DisplayLink {
    fn refresh_rate(&mut self, window: &Window) -> RefreshRate {
        let display = window.current_monitor().map(|monitor| monitor.native_id());
        if let Some(display) = display.filter(|&id| id != self.link.current_cg_display()) {
            self.link.set_current_cg_display(display);
        }
        rate_from_winit(window)
    }

    fn request_vblank(&mut self, _: Duration) {
        if !self.link.is_running() {
            self.link.start();
        }
    }

    fn take_vblank(&mut self, clock: &SystemClock) -> Option<Vblank> {
        let output = self.mailbox.lock().ok()?.take()?;
        let seconds = |ticks: f64, rate: f64| Duration::try_from_secs_f64(ticks / rate).ok();
        let host = |ticks: u64| seconds(ticks as f64, CVGetHostClockFrequency());
        let period = seconds(
            output.videoRefreshPeriod as f64,
            output.videoTimeScale.into(),
        )?;
        let time = on_clock(clock, host(output.hostTime)?, host(CVGetCurrentHostTime())?)?;
        Some(Vblank::with_period(time, period))
    }

    fn rest(&mut self) {
        if self.link.is_running() {
            self.link.stop();
        }
    }
}

impl Drop for DisplayLink {
    fn drop(&mut self) {
        self.rest();
    }
}
