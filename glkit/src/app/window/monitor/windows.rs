//! Windows: vblanks from the desktop compositor, and exact rates from the display configuration.
#![allow(unsafe_code)]

use std::time::Duration;

use windows_sys::Win32::Devices::Display::{
    DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME, DISPLAYCONFIG_MODE_INFO, DISPLAYCONFIG_PATH_INFO,
    DISPLAYCONFIG_SOURCE_DEVICE_NAME, DisplayConfigGetDeviceInfo, GetDisplayConfigBufferSizes,
    QDC_ONLY_ACTIVE_PATHS, QueryDisplayConfig,
};
use windows_sys::Win32::Graphics::Dwm::{DWM_TIMING_INFO, DwmGetCompositionTimingInfo};
use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
use winit::window::Window;

use super::{Monitor, on_clock, rates};
use crate::clock::SystemClock;
use crate::display_link::{RefreshRate, Vblank};

#[derive(Default)]
pub(super) struct Dwm {
    rate: RefreshRate,
    is_primary: bool,
    /// The compositor is asked, and does not tell, so one answer serves each frame.
    is_wanted: bool,
}

impl Monitor for Dwm {
    fn refresh_rate(&mut self, window: &Window) -> RefreshRate {
        let monitor = window.current_monitor();
        self.is_primary = monitor == window.primary_monitor();
        let rate = monitor.and_then(|monitor| {
            let exact = monitor.name().and_then(|name| exact_rate(&name));
            exact.or_else(|| rates::from_truncated_hertz(monitor.refresh_rate_millihertz()? / 1000))
        });
        self.rate = rate.unwrap_or_default();
        self.rate
    }

    fn request_vblank(&mut self, _: Duration) {
        self.is_wanted = true;
    }

    fn take_vblank(&mut self, clock: &SystemClock) -> Option<Vblank> {
        if !std::mem::take(&mut self.is_wanted) {
            return None;
        }
        let mut info = DWM_TIMING_INFO {
            cbSize: size_of::<DWM_TIMING_INFO>() as u32,
            ..Default::default()
        };
        let (mut frequency, mut now) = (0, 0);
        // SAFETY: each call fills in the value that it is given. Since Windows 8.1 the window must be null.
        let has_answered = unsafe {
            DwmGetCompositionTimingInfo(std::ptr::null_mut(), &mut info) >= 0
                && QueryPerformanceFrequency(&mut frequency) != 0
                && QueryPerformanceCounter(&mut now) != 0
        };
        let time = |ticks: u64| Duration::try_from_secs_f64(ticks as f64 / frequency as f64).ok();
        let period = time(info.qpcRefreshPeriod).filter(|period| {
            has_answered
                && rates::is_composited_at(period.as_secs_f64(), self.rate, self.is_primary)
        })?;
        let vblank = on_clock(clock, time(info.qpcVBlank)?, time(now as u64)?)?;
        Some(Vblank::with_period(vblank, period))
    }
}

/// The rate of the monitor that GDI knows by this name.
fn exact_rate(name: &str) -> Option<RefreshRate> {
    let path = active_paths()?
        .into_iter()
        .find(|path| source_name(path).as_deref() == Some(name))?;
    let ratio = path.targetInfo.refreshRate;
    rates::from_ratio(ratio.Numerator.into(), ratio.Denominator.into())
}

fn active_paths() -> Option<Vec<DISPLAYCONFIG_PATH_INFO>> {
    let (mut path_count, mut mode_count) = (0, 0);
    // SAFETY: it fills in the two counts.
    if unsafe {
        GetDisplayConfigBufferSizes(QDC_ONLY_ACTIVE_PATHS, &mut path_count, &mut mode_count)
    } != 0
    {
        return None;
    }
    let mut paths = vec![DISPLAYCONFIG_PATH_INFO::default(); path_count as usize];
    let mut modes = vec![DISPLAYCONFIG_MODE_INFO::default(); mode_count as usize];
    // SAFETY: each list has as many elements as its count says. If more are needed by now, it fails.
    let failure = unsafe {
        QueryDisplayConfig(
            QDC_ONLY_ACTIVE_PATHS,
            &mut path_count,
            paths.as_mut_ptr(),
            &mut mode_count,
            modes.as_mut_ptr(),
            std::ptr::null_mut(),
        )
    };
    paths.truncate(path_count as usize);
    (failure == 0).then_some(paths)
}

fn source_name(path: &DISPLAYCONFIG_PATH_INFO) -> Option<String> {
    let mut request = DISPLAYCONFIG_SOURCE_DEVICE_NAME::default();
    request.header.r#type = DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME;
    request.header.size = size_of_val(&request) as u32;
    request.header.adapterId = path.sourceInfo.adapterId;
    request.header.id = path.sourceInfo.id;
    // SAFETY: the pointer is to the whole request, which begins with a header that gives its type and size.
    if unsafe { DisplayConfigGetDeviceInfo((&raw mut request).cast()) } != 0 {
        return None;
    }
    let name = request.viewGdiDeviceName.split(|&unit| unit == 0).next()?;
    String::from_utf16(name).ok()
}
