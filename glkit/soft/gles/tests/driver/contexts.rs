//! Finding entry points, and which context they act on.

use std::ptr::null;

use glkit_gles::{Context, Settings, proc_address};

use crate::names;
use crate::rig::*;

#[test]
fn every_command_of_both_versions_resolves() {
    let names: Vec<_> = names::ES2
        .split_whitespace()
        .chain(names::ADDED_IN_ES3.split_whitespace())
        .collect();
    assert_eq!(names.len(), 246);
    for name in names {
        assert!(!proc_address(&format!("gl{name}")).is_null(), "{name}");
    }
}

#[test]
fn other_names_do_not() {
    for name in [
        "",
        "glBegin",
        "glDispatchCompute",
        "glClearDepth",
        "glMapBuffer",
        "glBindVertexArrayAPPLE",
        "glDebugMessageCallbackARB",
    ] {
        assert!(proc_address(name).is_null(), "{name}");
    }
}

#[test]
fn every_listed_name_resolves() {
    for name in glkit_gles::entry_point_names() {
        assert!(!proc_address(name).is_null(), "{name}");
    }
}

#[test]
fn calls_without_a_context_are_ignored() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    Context::release_current();
    assert!(!gl.context.is_current());
    assert_eq!(
        gl.context.statistics().unwrap().passes,
        1,
        "releasing flushes"
    );
    gl.fill(GREEN);
    assert_eq!(
        unsafe { entry!(glGetString(u32) -> *const u8)(glow::VERSION) },
        null()
    );
    let log = take_log();
    let ignored = log
        .iter()
        .filter(|(_, line)| line.contains("no current context"));
    assert_eq!([ignored.count(), log.len()], [3, 3], "{log:?}");
    gl.context.make_current().unwrap();
    assert_eq!(gl.color(), RED);
}

#[test]
fn contexts_keep_their_own_state() {
    let first = Rig::new(Es3);
    first.fill(RED);
    let second = Rig::new(Es2);
    second.fill(GREEN);
    first.context.make_current().unwrap();
    assert_eq!(first.color(), RED);
    second.context.make_current().unwrap();
    assert_eq!(second.color(), GREEN);
}

#[test]
fn a_context_is_current_on_one_thread_until_that_thread_ends() {
    let context = Context::new(Es3, Settings::default()).unwrap();
    let take_elsewhere = || {
        let context = context.clone();
        std::thread::spawn(move || context.make_current())
            .join()
            .unwrap()
    };
    take_elsewhere().unwrap();
    context.make_current().unwrap();
    assert!(
        take_elsewhere()
            .unwrap_err()
            .to_string()
            .contains("another thread")
    );
}

#[test]
fn another_thread_may_share_with_a_current_context_but_not_use_it() {
    let gl = Rig::new(Es3);
    gl.fill(RED);
    let (context, framebuffer) = (gl.context.clone(), gl.framebuffer.0.get());
    let elsewhere = std::thread::spawn(move || {
        context.new_sharing().unwrap().make_current().unwrap();
        context.present(framebuffer, &mut [0; 16]).unwrap_err()
    });
    assert!(
        elsewhere
            .join()
            .unwrap()
            .to_string()
            .contains("another thread")
    );
    assert_eq!(gl.color(), RED);
}

#[test]
fn calls_from_a_thread_local_destructor_are_survived() {
    struct Late(std::sync::mpsc::Sender<u32>);
    impl Drop for Late {
        fn drop(&mut self) {
            self.0
                .send(unsafe { entry!(glGetError() -> u32)() })
                .unwrap();
        }
    }
    thread_local!(static LATE: std::cell::Cell<Option<Late>> = const { std::cell::Cell::new(None) });
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        LATE.set(Some(Late(sender)));
        Rig::new(Es3).fill(RED);
    })
    .join()
    .unwrap();
    assert_eq!(receiver.recv(), Ok(glow::NO_ERROR));
}

#[test]
fn presenting_gives_the_top_row_first() {
    let gl = Rig::new(Es3);
    gl.paint("", "uv.y > 0.5 ? vec4(1, 0.2, 0, 1) : vec4(0, 0, 1, 0)");
    gl.draw();
    let (name, mut pixels) = (gl.framebuffer.0.get(), [0; 16]);
    gl.context.present(name, &mut pixels).unwrap();
    assert_eq!(pixels, *[[0xff3300; 8], [0x0000ff; 8]].as_flattened());
    let error = gl.context.present(name, &mut [0; 3]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "cannot present framebuffer 1: it is 4x4, but there is room for 3 pixels"
    );
    assert!(gl.context.present(99, &mut pixels).is_err());
}
