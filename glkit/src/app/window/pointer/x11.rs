//! Reads the mouse over a connection of our own.
//!
//! The server sends a raw event to a client that has grabbed the pointer twice: once for the grab, and once as
//! to every listener. winit gives neither its time nor its device, so the copy cannot be told from a second
//! move, nor a tablet from a mouse. A client without the grab gets each event once. winit's events only say
//! when to look, so this connection needs no thread.

use std::collections::{HashMap, VecDeque};

use glkit_math::{Vec2, vec2};
use winit::event::{MouseScrollDelta, WindowEvent};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xinput::{
    self, ConnectionExt, DeviceId, EventMask, Fp3232, PointerEventFlags, RawMotionEvent,
    ScrollType, ValuatorMode, XIDeviceInfo, XIEventMask,
};
use x11rb::protocol::xproto::{ConnectionExt as _, Window};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::Pointer;
use super::reports::{Device, Report, WheelButtons};

pub(super) struct RawEvents {
    connection: RustConnection,
    root: Window,
    is_listening: bool,
    /// winit has seen motion that has not been read here.
    is_behind: bool,
    devices: HashMap<DeviceId, Device>,
    motions: VecDeque<Vec2>,
    wheel: WheelButtons,
}

impl RawEvents {
    pub(super) fn connect() -> Option<Self> {
        let (connection, screen) = x11rb::connect(None).ok()?;
        let version = connection
            .xinput_xi_query_version(2, 2)
            .ok()?
            .reply()
            .ok()?;
        // Before 2.1, raw events stop during another client's grab.
        ((version.major_version, version.minor_version) >= (2, 1)).then_some(())?;
        Some(Self {
            root: connection.setup().roots.get(screen)?.root,
            connection,
            is_listening: false,
            is_behind: false,
            devices: HashMap::new(),
            motions: VecDeque::new(),
            wheel: WheelButtons::default(),
        })
    }

    /// Events are read only while winit reports motion, which is while a window has the focus.
    fn listen(&self, listens: bool) -> Result<(), ReplyError> {
        let select = |devices: xinput::Device, events: XIEventMask| EventMask {
            deviceid: devices.into(),
            mask: vec![if listens { events } else { 0_u32.into() }],
        };
        let masks = [
            select(xinput::Device::ALL_MASTER, XIEventMask::RAW_MOTION),
            // A window takes the master's motion, and that of the device itself goes on to the root.
            select(
                xinput::Device::ALL,
                XIEventMask::MOTION | XIEventMask::HIERARCHY,
            ),
        ];
        self.connection
            .xinput_xi_select_events(self.root, &masks)?
            .check()
    }

    fn read_events(&mut self) -> Result<(), ReplyError> {
        self.connection.sync()?;
        // A raw event waits for the one after it, which says where the cursor went.
        let mut waiting = None;
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::XinputRawMotion(raw) => {
                    self.count(std::mem::replace(&mut waiting, report(&raw)));
                }
                Event::XinputMotion(motion) => {
                    if let Some((id, report)) = waiting.filter(|(id, _)| *id == motion.sourceid) {
                        // A device's own event comes before its master has moved the cursor, and has the new
                        // place in its axes.
                        let before = vec2(motion.root_x as f32, motion.root_y as f32) / 65536.0;
                        let [x, y] = x_and_y(&motion.valuator_mask, &motion.axisvalues);
                        let after = vec2(x.unwrap_or(before.x), y.unwrap_or(before.y));
                        self.device(id).observe(report, before, after);
                    }
                    self.count(waiting.take());
                }
                // A new device may have an old one's number.
                Event::XinputHierarchy(_) => self.devices.clear(),
                _ => {}
            }
        }
        self.count(waiting);
        Ok(())
    }

    fn count(&mut self, report: Option<(DeviceId, Report)>) {
        let motion = report.map(|(id, report)| self.device(id).motion(report));
        self.motions.extend(motion);
    }

    fn device(&mut self, id: DeviceId) -> &mut Device {
        let (connection, root) = (&self.connection, self.root);
        self.devices.entry(id).or_insert_with(|| {
            absolute_scale(connection, root, id).map_or_else(Device::default, Device::absolute)
        })
    }
}

impl Pointer for RawEvents {
    fn moved(&mut self, reported: Vec2) -> Vec2 {
        self.is_behind = true;
        if self.is_listening {
            Vec2::ZERO
        } else {
            reported
        }
    }

    fn next_held_back(&mut self) -> Option<Vec2> {
        if std::mem::take(&mut self.is_behind) && self.is_listening {
            self.is_listening = self.read_events().is_ok();
        }
        self.motions.pop_front()
    }

    fn admits(&mut self, event: &WindowEvent) -> bool {
        match *event {
            WindowEvent::MouseWheel {
                delta: MouseScrollDelta::LineDelta(x, y),
                ..
            } => {
                let has_axis = || has_scroll_axis(&self.connection, x != 0.0);
                !self.wheel.is_release(vec2(x, y), has_axis)
            }
            WindowEvent::Focused(focused) if focused != self.is_listening => {
                self.is_listening = self.listen(focused).is_ok() && focused;
                if !focused {
                    while let Ok(Some(_)) = self.connection.poll_for_event() {}
                    self.devices.clear();
                }
                true
            }
            _ => true,
        }
    }
}

fn number(fixed: Fp3232) -> f32 {
    (f64::from(fixed.integral) + f64::from(fixed.frac) / 2_f64.powi(32)) as f32
}

/// The first two axes. There is a value for each bit of the mask that is set.
fn x_and_y(mask: &[u32], values: &[Fp3232]) -> [Option<f32>; 2] {
    let mask = mask.first().copied().unwrap_or(0);
    let mut values = values.iter().copied().map(number);
    [1, 2].map(|bit| (mask & bit != 0).then(|| values.next()).flatten())
}

/// `None` for scrolling, and for a finger, which has events of its own.
fn report(event: &RawMotionEvent) -> Option<(DeviceId, Report)> {
    let applied = x_and_y(&event.valuator_mask, &event.axisvalues);
    let report = Report {
        raw: x_and_y(&event.valuator_mask, &event.axisvalues_raw),
        applied: Vec2::from_array(applied.map(Option::unwrap_or_default)),
    };
    (report.raw != [None; 2] && !event.flags.contains(PointerEventFlags::POINTER_EMULATED))
        .then_some((event.sourceid, report))
}

fn describe(connection: &RustConnection, devices: DeviceId) -> Vec<XIDeviceInfo> {
    let reply = connection.xinput_xi_query_device(devices).ok();
    reply
        .and_then(|reply| reply.reply().ok())
        .map_or_else(Vec::new, |reply| reply.infos)
}

/// The pixels to a unit, if the device has absolute axes. They span the screen.
fn absolute_scale(connection: &RustConnection, root: Window, id: DeviceId) -> Option<Vec2> {
    let device = describe(connection, id).pop()?;
    let units = |index| {
        let mut axes = (device.classes.iter()).filter_map(|class| class.data.as_valuator());
        let axis = axes.find(|axis| axis.number == index && axis.mode == ValuatorMode::ABSOLUTE)?;
        Some(number(axis.max) - number(axis.min))
    };
    let units = vec2(units(0)?, units(1)?);
    let screen = connection.get_geometry(root).ok()?.reply().ok()?;
    // An axis with no range is in pixels.
    let pixels = vec2(screen.width.into(), screen.height.into());
    Some(Vec2::select(
        units.cmpgt(Vec2::ZERO),
        pixels / units,
        Vec2::ONE,
    ))
}

/// Whether the device that was used last has one. A master takes on that device's axes.
fn has_scroll_axis(connection: &RustConnection, is_horizontal: bool) -> bool {
    let masters = describe(connection, xinput::Device::ALL_MASTER.into());
    let classes = masters.iter().flat_map(|master| &master.classes);
    // With no answer, every event counts.
    masters.is_empty()
        || classes
            .filter_map(|class| class.data.as_scroll())
            .any(|axis| (axis.scroll_type == ScrollType::HORIZONTAL) == is_horizontal)
}
