//! KHR_debug.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};

use glow::*;

use crate::rig::*;

/// The type and the text of each logged message.
fn messages() -> Vec<(u32, String)> {
    let (mut kinds, mut text) = ([0; 200], vec![0u8; 1 << 16]);
    let count = unsafe {
        let fetch = entry!(
            glGetDebugMessageLogKHR(u32, i32, usize, *mut u32, usize, usize, usize, *mut u8) -> u32
        );
        fetch(
            200,
            1 << 16,
            0,
            kinds.as_mut_ptr(),
            0,
            0,
            0,
            text.as_mut_ptr(),
        )
    };
    let texts = text
        .split(|&byte| byte == 0)
        .map(|text| String::from_utf8_lossy(text).into());
    kinds.into_iter().zip(texts).take(count as usize).collect()
}

fn say(gl: &Rig, id: u32, severity: u32, text: &str) {
    unsafe {
        gl.debug_message_insert(
            DEBUG_SOURCE_APPLICATION,
            DEBUG_TYPE_OTHER,
            id,
            severity,
            text,
        )
    };
}

#[test]
fn errors_and_failed_compilations_are_logged_once_output_is_on() {
    let gl = Rig::new(Es2);
    unsafe {
        refused!(gl, INVALID_VALUE, "width", gl.viewport(0, 0, -1, 0));
        assert_eq!(messages(), []);
        gl.context.set_debug(true);
        refused!(gl, INVALID_VALUE, "width", gl.viewport(1, 2, -3, 4));
    }
    gl.shader(VERTEX_SHADER, "void main() { oops; }");
    let logged = messages();
    let line = "glViewport(1, 2, -3, 4): GL_INVALID_VALUE: the width is -3; it must be 0 or more";
    assert_eq!(logged[0], (DEBUG_TYPE_ERROR, line.into()));
    assert!(logged[1].1.contains("oops"), "{logged:?}");
    for _ in 0..150 {
        say(&gl, 0, DEBUG_SEVERITY_HIGH, "again");
    }
    assert_eq!(messages().len(), 128);
}

#[test]
fn the_callback_may_call_gl() {
    type Heard = RefCell<Vec<(String, u32)>>;
    type Callback = extern "system" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);
    extern "system" fn hear(
        _: u32,
        _: u32,
        _: u32,
        _: u32,
        _: i32,
        text: *const c_char,
        heard: *const c_void,
    ) {
        unsafe {
            let text = CStr::from_ptr(text).to_string_lossy().into();
            let error = entry!(glGetError() -> u32)();
            (*heard.cast::<Heard>()).borrow_mut().push((text, error));
        }
    }
    let (heard, gl) = (Heard::default(), Rig::new(Es3));
    unsafe {
        gl.enable(DEBUG_OUTPUT);
        entry!(glDebugMessageCallbackKHR(Callback, *const Heard))(hear, &heard);
        gl.pop_debug_group();
    }
    let line = "glPopDebugGroup(): GL_STACK_UNDERFLOW: no debug group has been pushed";
    assert_eq!(heard.take(), [(line.into(), STACK_UNDERFLOW)]);
    assert_eq!((take_log().len(), messages()), (1, vec![]));
}

#[test]
fn filters_last_until_their_group_is_popped() {
    let gl = Rig::new(Es3);
    unsafe {
        gl.enable(DEBUG_OUTPUT);
        say(&gl, 1, DEBUG_SEVERITY_LOW, "too slight");
        gl.push_debug_group(DEBUG_SOURCE_APPLICATION, 0, "group");
        gl.debug_message_control(DONT_CARE, DONT_CARE, DONT_CARE, &[], false);
        gl.debug_message_control(
            DEBUG_SOURCE_APPLICATION,
            DEBUG_TYPE_OTHER,
            DONT_CARE,
            &[2],
            true,
        );
        say(&gl, 1, DEBUG_SEVERITY_HIGH, "filtered");
        say(&gl, 2, DEBUG_SEVERITY_LOW, "chosen");
        gl.pop_debug_group();
        say(&gl, 1, DEBUG_SEVERITY_HIGH, "after");
    }
    let wanted = [
        (DEBUG_TYPE_PUSH_GROUP, "group"),
        (DEBUG_TYPE_OTHER, "chosen"),
        (DEBUG_TYPE_POP_GROUP, "group"),
        (DEBUG_TYPE_OTHER, "after"),
    ];
    assert_eq!(messages(), wanted.map(|(kind, text)| (kind, text.into())));
}

#[test]
fn a_long_list_of_ids_is_filtered_and_a_later_one_overrides_it() {
    let gl = Rig::new(Es3);
    let (source, kind) = (glow::DEBUG_SOURCE_APPLICATION, glow::DEBUG_TYPE_OTHER);
    let ids: Vec<_> = (0..200_000).collect();
    unsafe {
        gl.enable(glow::DEBUG_OUTPUT);
        gl.debug_message_control(source, kind, glow::DONT_CARE, &ids, false);
        gl.debug_message_control(source, kind, glow::DONT_CARE, &[9, 7], true);
        for (id, logged) in [(8, 0), (7, 1), (199_999, 1), (200_000, 2)] {
            gl.debug_message_insert(source, kind, id, glow::DEBUG_SEVERITY_HIGH, "text");
            assert_eq!(gl.get_parameter_i32(glow::DEBUG_LOGGED_MESSAGES), logged);
        }
    }
}

#[test]
fn a_label_lives_as_long_as_its_object() {
    let gl = Rig::new(Es3);
    let label = |name: u32| unsafe {
        let (mut len, mut text) = (0, [0; 99]);
        entry!(glGetObjectLabelKHR(u32, u32, i32, *mut i32, *mut u8))(
            TEXTURE,
            name,
            99,
            &mut len,
            text.as_mut_ptr(),
        );
        String::from_utf8_lossy(&text[..len as usize]).into_owned()
    };
    let texture = gl.new_texture(TEXTURE_2D);
    let name = texture.0.get();
    unsafe {
        gl.object_label(TEXTURE, name, Some("bricks"));
        refused!(
            gl,
            INVALID_VALUE,
            "shorter than 256",
            gl.object_label(TEXTURE, name, Some("x".repeat(256)))
        );
        assert_eq!(label(name), "bricks");
        gl.delete_texture(texture);
        refused!(gl, INVALID_VALUE, "not an object", label(name));
        gl.bind_texture(TEXTURE_2D, Some(texture));
    }
    assert_eq!(label(name), "");
}
