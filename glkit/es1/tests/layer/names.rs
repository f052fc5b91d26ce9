//! Names that the application uses without generating them, which the layer may have taken for itself.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::sync::mpsc::channel;
use std::time::Duration;

use glow::HasContext;

use crate::rig::{beneath, driver_function, fill, gl, on_both, pixel, texel};

/// More than the layers of these tests take.
const NAMES: std::ops::Range<u32> = 1..6;

/// Draws with both of the layer's buffers.
fn fill_by_indices() -> [u8; 4] {
    fill();
    gl! {
        glClear(gl::COLOR_BUFFER_BIT);
        glDrawElements(gl::TRIANGLE_STRIP, 4, gl::UNSIGNED_BYTE, [0u8, 1, 2, 3].as_ptr().cast());
    }
    pixel(0, 0)
}

fn buffer_size(name: u32) -> i32 {
    let mut size = -1;
    gl! {
        glBindBuffer(gl::ARRAY_BUFFER, name);
        glGetBufferParameteriv(gl::ARRAY_BUFFER, gl::BUFFER_SIZE, &raw mut size);
    }
    size
}

#[test]
fn a_buffer_that_was_never_generated_is_the_applications() {
    on_both(|drawing| {
        let other = drawing.sharing(driver_function);
        for (name, naming) in NAMES.zip([&other, drawing].into_iter().cycle()) {
            drawing.make_current();
            fill_by_indices();
            naming.make_current();
            assert_eq!(buffer_size(name), 0, "buffer {name} is the layer's");
            drawing.make_current();
            assert_eq!(fill_by_indices(), [255; 4]);
            assert_eq!(buffer_size(name), 0, "the layer wrote to buffer {name}");
        }
        // SAFETY: the context is current.
        unsafe { drawing.layer.release() };
        assert!(NAMES.into_iter().all(|name| gl!(glIsBuffer(name)) == 1));
    });
}

#[test]
fn another_contexts_own_buffers_cannot_be_seen_or_deleted() {
    on_both(|drawing| {
        fill_by_indices();
        let other = drawing.sharing(driver_function);
        assert_eq!(gl!(glIsBuffer(1)), 0);
        gl!(glDeleteBuffers(1, [2].as_ptr()));
        drawing.make_current();
        assert_eq!(fill_by_indices(), [255; 4]);
        other.make_current();
        assert_eq!([1, 2].map(buffer_size), [0; 2]);
    });
}

#[test]
fn a_layer_does_not_release_a_name_that_it_has_lost() {
    on_both(|drawing| {
        fill();
        let _other = drawing.sharing(driver_function);
        gl!(glBindBuffer(gl::ARRAY_BUFFER, 1));
        drawing.make_current();
        // SAFETY: the context is current.
        unsafe { drawing.layer.release() };
        assert_eq!(gl!(glIsBuffer(1)), 1);
    });
}

thread_local! {
    static INTERRUPTION: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) };
}

/// The driver's functions, with [`INTERRUPTION`] run as the next draw copies its vertices.
fn interrupting_function(name: &CStr) -> *const c_void {
    extern "system" fn buffer_data(target: u32, size: isize, data: *const u8, usage: u32) {
        if let Some(interrupt) = INTERRUPTION.take() {
            interrupt();
        }
        // SAFETY: the context is current, and the layer passes a slice.
        unsafe {
            let data = std::slice::from_raw_parts(data, size as usize);
            beneath().buffer_data_u8_slice(target, data, usage);
        }
    }
    if name == c"glBufferData" {
        buffer_data as *const _
    } else {
        driver_function(name)
    }
}

#[test]
fn another_thread_may_take_the_names_that_a_draw_is_using() {
    on_both(|first| {
        let naming = first.sharing(driver_function);
        let _drawing = first.sharing(interrupting_function);
        let ((tell_names, names), (tell_done, done)) = (channel(), channel());
        let other = std::thread::spawn(move || {
            naming.make_current();
            let [texture, buffer]: [u32; 2] = names.recv().unwrap();
            gl!(glBindTexture(gl::TEXTURE_2D, texture));
            texel(gl::RGB, &[1, 2, 3]);
            assert_eq!(buffer_size(buffer), 0);
            let _ = tell_done.send(());
            texture
        });
        INTERRUPTION.set(Some(Box::new(move || {
            let bindings = [gl::TEXTURE_BINDING_2D, gl::ARRAY_BUFFER_BINDING];
            // SAFETY: the context is current, and each is one number.
            let bound = bindings.map(|name| unsafe { beneath().get_parameter_i32(name) } as u32);
            let _ = tell_names.send(bound);
            // The other thread should be waiting for the draw. This gives it time to do otherwise.
            let _ = done.recv_timeout(Duration::from_millis(50));
        })));
        // This reads a copy of the framebuffer, in a texture of the layer's.
        gl!(glEnable(gl::COLOR_LOGIC_OP); glLogicOp(gl::XOR));
        let drawn = fill();
        assert!(INTERRUPTION.take().is_none(), "nothing was drawn");
        let texture = other.join().unwrap();
        assert_eq!(drawn, [255; 4]);
        gl!(glDisable(gl::COLOR_LOGIC_OP); glBindTexture(gl::TEXTURE_2D, texture); glEnable(gl::TEXTURE_2D));
        assert_eq!(fill(), [1, 2, 3, 255]);
    });
}
