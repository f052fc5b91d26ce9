//! Entry points for framebuffers and renderbuffers, and for clearing, copying and reading them.

use std::ffi::c_void;

use crate::Version;
use crate::base::gl::{self, Enum};
use crate::base::rect::rect;
use crate::client::memory::{ClientMemory, count, input, output, put, put_some};
use crate::images::pixels::Pixels;

entry_points! { gl;
    Es2 glGenFramebuffers(n: i32, names: *mut u32) {
        gl.state.framebuffers.store.generate(output(names, count(n)?)?)?
    }
    Es2 glDeleteFramebuffers(n: i32, names: *const u32) {
        gl.state.framebuffers.delete(input(names, count(n)?)?)
    }
    Es2 glIsFramebuffer(name: u32) -> u8 { gl.state.framebuffers.store.contains(name).into() }
    Es2 glBindFramebuffer(target: Enum, name: u32) { gl.state.framebuffers.bind(target, name)? }
    Es2 glCheckFramebufferStatus(target: Enum) -> Enum { gl.check_framebuffer_status(target)? }
    Es2 glFramebufferRenderbuffer(target: Enum, attachment: Enum, kind: Enum, name: u32) {
        gl.framebuffer_renderbuffer(target, attachment, kind, name)?
    }
    Es2 glFramebufferTexture2D(target: Enum, attachment: Enum, kind: Enum, name: u32, level: i32) {
        gl.framebuffer_texture_2d(target, attachment, kind, name, level)?
    }
    Es3 glFramebufferTextureLayer(
        target: Enum, attachment: Enum, name: u32, level: i32, layer: i32
    ) {
        gl.framebuffer_texture_layer(target, attachment, name, level, layer)?
    }
    Es2 glGetFramebufferAttachmentParameteriv(
        target: Enum, attachment: Enum, name: Enum, out: *mut i32
    ) {
        put(out, &gl.get_attachment_parameter(target, attachment, name)?.ints())?
    }
    Es3 glDrawBuffers(n: i32, buffers: *const Enum) { gl.draw_buffers(input(buffers, count(n)?)?)? }
    Es3 glReadBuffer(buffer: Enum) { gl.read_buffer(buffer)? }

    Es2 glGenRenderbuffers(n: i32, names: *mut u32) {
        gl.shared.renderbuffers.generate(output(names, count(n)?)?)?
    }
    Es2 glDeleteRenderbuffers(n: i32, names: *const u32) {
        gl.delete_renderbuffers(input(names, count(n)?)?)
    }
    Es2 glIsRenderbuffer(name: u32) -> u8 { gl.shared.renderbuffers.contains(name).into() }
    Es2 glBindRenderbuffer(target: Enum, name: u32) { gl.bind_renderbuffer(target, name)? }
    Es2 glRenderbufferStorage(target: Enum, format: Enum, width: i32, height: i32) {
        gl.renderbuffer_storage(target, 0, format, width, height)?
    }
    Es3 glRenderbufferStorageMultisample(
        target: Enum, samples: i32, format: Enum, width: i32, height: i32
    ) {
        gl.renderbuffer_storage(target, samples, format, width, height)?
    }
    Es2 glRenderbufferStorageMultisampleAPPLE(
        target: Enum, samples: i32, format: Enum, width: i32, height: i32
    ) {
        gl.renderbuffer_storage_apple(target, samples, format, width, height)?
    }
    Es2 glGetRenderbufferParameteriv(target: Enum, name: Enum, out: *mut i32) {
        put(out, &gl.get_renderbuffer_parameter(target, name)?.ints())?
    }
    Es3 glGetInternalformativ(target: Enum, format: Enum, name: Enum, room: i32, out: *mut i32) {
        let value = gl.get_internal_format(target, format, name)?;
        put_some(&value.ints(), room, std::ptr::null_mut(), out)?
    }

    Es2 glClear(mask: Enum) { gl.clear(mask)? }
    Es3 glClearBufferfv(buffer: Enum, index: i32, value: *const f32) {
        gl.clear_buffer(buffer, index, Some(gl::DEPTH), |len| input(value.cast(), len))?
    }
    Es3 glClearBufferiv(buffer: Enum, index: i32, value: *const i32) {
        gl.clear_buffer(buffer, index, Some(gl::STENCIL), |len| input(value.cast(), len))?
    }
    Es3 glClearBufferuiv(buffer: Enum, index: i32, value: *const u32) {
        gl.clear_buffer(buffer, index, None, |len| input(value, len))?
    }
    Es3 glClearBufferfi(buffer: Enum, index: i32, depth: f32, stencil: i32) {
        gl.clear_depth_stencil(buffer, index, depth, stencil)?
    }
    Es3 glInvalidateFramebuffer(target: Enum, n: i32, attachments: *const Enum) {
        gl.invalidate(Version::Es3, target, input(attachments, count(n)?)?, None)?
    }
    Es3 glInvalidateSubFramebuffer(
        target: Enum, n: i32, attachments: *const Enum, x: i32, y: i32, width: i32, height: i32
    ) {
        let area = rect(x, y, width, height)?;
        gl.invalidate(Version::Es3, target, input(attachments, count(n)?)?, Some(area))?
    }
    Es2 glDiscardFramebufferEXT(target: Enum, n: i32, attachments: *const Enum) {
        gl.invalidate(Version::Es2, target, input(attachments, count(n)?)?, None)?
    }
    Es3 glBlitFramebuffer(
        from_x0: i32, from_y0: i32, from_x1: i32, from_y1: i32, to_x0: i32, to_y0: i32,
        to_x1: i32, to_y1: i32, mask: Enum, filter: Enum
    ) {
        let source = [from_x0, from_y0, from_x1, from_y1];
        gl.blit_framebuffer(source, [to_x0, to_y0, to_x1, to_y1], mask, filter)?
    }
    Es2 glResolveMultisampleFramebufferAPPLE() { gl.resolve_multisample_framebuffer()? }
    Es2 glReadPixels(
        x: i32, y: i32, width: i32, height: i32, format: Enum, data_type: Enum, data: *mut c_void
    ) {
        let pixels = Pixels { format, data_type, address: data.expose_provenance() };
        gl.read_pixels(rect(x, y, width, height)?, pixels, &mut ClientMemory::new())?
    }
}
