//! Makes Quit on macOS a request that the app can refuse.
//!
//! Command-Q, the menu, the Dock and logging out all end in `-[NSApplication terminate:]`, which calls `exit`
//! unless the application's delegate objects. winit needs that delegate to be its own, and it has no
//! `applicationShouldTerminate:`, so the method is added to its class.
#![allow(unsafe_code)]

use std::cell::OnceCell;

use objc2::rc::Retained;
use objc2::runtime::{AnyObject, Imp, Sel};
use objc2::{class, msg_send, sel};
use winit::event_loop::EventLoopProxy;

use super::Wake;

// The values of `NSApplicationTerminateReply`.
const TERMINATE_CANCEL: usize = 0;
const TERMINATE_NOW: usize = 1;

type ShouldTerminate = extern "C" fn(*mut AnyObject, Sel, *mut AnyObject) -> usize;

thread_local! {
    /// The method has no other way to the loop. Both are on the main thread.
    static PROXY: OnceCell<EventLoopProxy<Wake>> = const { OnceCell::new() };
}

extern "C" fn should_terminate(_: *mut AnyObject, _: Sel, _: *mut AnyObject) -> usize {
    let ask = |proxy: &OnceCell<EventLoopProxy<Wake>>| proxy.get()?.send_event(Wake::Quit).ok();
    match PROXY.try_with(ask) {
        Ok(Some(())) => TERMINATE_CANCEL,
        // The loop has ended, so there is nobody to ask.
        _ => TERMINATE_NOW,
    }
}

/// Sends [`Wake::Quit`] from now on, instead of ending the process. It must be on the loop's thread.
pub(super) fn intercept(proxy: EventLoopProxy<Wake>) {
    PROXY.with(|cell| drop(cell.set(proxy)));
    // SAFETY: an event loop exists, so this is the main thread and AppKit is loaded. The messages have the
    // types that AppKit declares. So has the method, which returns an `NSUInteger` and takes an object,
    // as its encoding says. The event loop keeps the delegate alive.
    unsafe {
        let application: Retained<AnyObject> = msg_send![class!(NSApplication), sharedApplication];
        let delegate: Option<Retained<AnyObject>> = msg_send![&*application, delegate];
        let Some(delegate) = delegate else { return };
        objc2::ffi::class_addMethod(
            std::ptr::from_ref(delegate.class()).cast_mut(),
            sel!(applicationShouldTerminate:),
            std::mem::transmute::<ShouldTerminate, Imp>(should_terminate),
            c"Q@:@".as_ptr(),
        );
        // AppKit may note which methods a delegate has when it is set.
        let _: () = msg_send![&*application, setDelegate: None::<&AnyObject>];
        let _: () = msg_send![&*application, setDelegate: &*delegate];
    }
}
