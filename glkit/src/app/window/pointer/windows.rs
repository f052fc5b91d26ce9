//! Reads the flags of raw input, which winit ignores: it tests for `MOUSE_MOVE_RELATIVE`, and that is 0.
#![allow(unsafe_code)]

use std::cell::Cell;

use glkit_math::{Vec2, vec2};
use windows_sys::Win32::UI::Input::{
    GetRawInputData, MOUSE_MOVE_ABSOLUTE, MOUSE_VIRTUAL_DESKTOP, RAWINPUT, RAWINPUTHEADER,
    RID_INPUT, RIM_TYPEMOUSE,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GetSystemMetrics, MSG, SM_CXSCREEN, SM_CXVIRTUALSCREEN, SM_CYSCREEN, SM_CYVIRTUALSCREEN,
    WM_INPUT,
};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopBuilder;
use winit::platform::windows::EventLoopBuilderExtWindows;

use super::absolute::Trail;
use super::{Pointer, Wake};

/// An absolute position goes from 0 to this, across the main monitor or all of them.
const FULL_RANGE: f32 = 65535.0;

thread_local! {
    /// Those of the mouse's latest message. The hook is older than the loop, and so than its [`RawInput`].
    static FLAGS: Cell<u16> = const { Cell::new(0) };
}

/// Looks at each message just before winit does.
pub(in crate::app::window) fn watch_messages(builder: &mut EventLoopBuilder<Wake>) {
    builder.with_msg_hook(|message| {
        // SAFETY: winit passes the `MSG` that it is about to dispatch.
        if let Some(flags) = mouse_flags(unsafe { &*message.cast::<MSG>() }) {
            FLAGS.set(flags);
        }
        false
    });
}

fn mouse_flags(message: &MSG) -> Option<u16> {
    if message.message != WM_INPUT {
        return None;
    }
    let (mut input, mut size) = (RAWINPUT::default(), size_of::<RAWINPUT>() as u32);
    // SAFETY: the handle is valid until the message is dispatched, and `size` is the room in `input`.
    let copied = unsafe {
        GetRawInputData(
            message.lParam as _,
            RID_INPUT,
            (&raw mut input).cast(),
            &mut size,
            size_of::<RAWINPUTHEADER>() as u32,
        )
    };
    if matches!(copied, 0 | u32::MAX) || input.header.dwType != RIM_TYPEMOUSE {
        return None;
    }
    // SAFETY: the header says that the union holds a mouse's data.
    Some(unsafe { input.data.mouse.usFlags })
}

#[derive(Default)]
pub(super) struct RawInput {
    trail: Trail,
}

impl Pointer for RawInput {
    fn moved(&mut self, reported: Vec2) -> Vec2 {
        let flags = FLAGS.get();
        if flags & MOUSE_MOVE_ABSOLUTE == 0 {
            return reported;
        }
        let sides = match flags & MOUSE_VIRTUAL_DESKTOP {
            0 => [SM_CXSCREEN, SM_CYSCREEN],
            _ => [SM_CXVIRTUALSCREEN, SM_CYVIRTUALSCREEN],
        };
        // SAFETY: any index may be asked for.
        let [width, height] = sides.map(|side| unsafe { GetSystemMetrics(side) } as f32);
        let position_px = reported / FULL_RANGE * vec2(width, height);
        self.trail.step_to(position_px.to_array().map(Some))
    }

    fn admits(&mut self, event: &WindowEvent) -> bool {
        if matches!(event, WindowEvent::Focused(_)) {
            self.trail = Trail::default();
        }
        true
    }
}
