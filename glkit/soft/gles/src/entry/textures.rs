//! Entry points for textures and samplers.

use std::ffi::c_void;

use crate::base::gl::Enum;
use crate::base::rect::rect;
use crate::client::memory::{ClientMemory, count, input, output, put};
use crate::commands::compressed::Blocks;
use crate::images::pixels::Pixels;
use crate::images::texture::Target::{D2, D3};

entry_points! { gl;
    Es2 glGenTextures(n: i32, names: *mut u32) {
        gl.shared.textures.generate(output(names, count(n)?)?)?
    }
    Es2 glDeleteTextures(n: i32, names: *const u32) { gl.delete_textures(input(names, count(n)?)?) }
    Es2 glIsTexture(name: u32) -> u8 { gl.shared.textures.contains(name).into() }
    Es2 glActiveTexture(unit: Enum) { gl.active_texture(unit)? }
    Es2 glBindTexture(target: Enum, name: u32) { gl.bind_texture(target, name)? }
    Es2 glTexParameterf(target: Enum, name: Enum, value: f32) {
        gl.tex_parameter(target, name, value.into())?
    }
    Es2 glTexParameterfv(target: Enum, name: Enum, value: *const f32) {
        gl.tex_parameter(target, name, input(value, 1)?[0].into())?
    }
    Es2 glGetTexParameterfv(target: Enum, name: Enum, out: *mut f32) {
        put(out, &gl.get_tex_parameter(target, name)?.floats())?
    }
    Es2 glTexParameteri(target: Enum, name: Enum, value: i32) {
        gl.tex_parameter(target, name, value.into())?
    }
    Es2 glTexParameteriv(target: Enum, name: Enum, value: *const i32) {
        gl.tex_parameter(target, name, input(value, 1)?[0].into())?
    }
    Es2 glGetTexParameteriv(target: Enum, name: Enum, out: *mut i32) {
        put(out, &gl.get_tex_parameter(target, name)?.ints())?
    }

    Es2 glTexImage2D(
        target: Enum, level: i32, internal: Enum, width: i32, height: i32, border: i32,
        format: Enum, data_type: Enum, data: *const c_void
    ) {
        let pixels = Pixels { format, data_type, address: data.expose_provenance() };
        let size = [width, height, 1];
        gl.tex_image((D2(target), level), internal, size, border, pixels, &ClientMemory::new())?
    }
    Es3 glTexImage3D(
        target: Enum, level: i32, internal: Enum, width: i32, height: i32, depth: i32,
        border: i32, format: Enum, data_type: Enum, data: *const c_void
    ) {
        let pixels = Pixels { format, data_type, address: data.expose_provenance() };
        let size = [width, height, depth];
        gl.tex_image((D3(target), level), internal, size, border, pixels, &ClientMemory::new())?
    }
    Es2 glTexSubImage2D(
        target: Enum, level: i32, x: i32, y: i32, width: i32, height: i32, format: Enum,
        data_type: Enum, data: *const c_void
    ) {
        let pixels = Pixels { format, data_type, address: data.expose_provenance() };
        let size = [width, height, 1];
        gl.tex_sub_image((D2(target), level), [x, y, 0], size, pixels, &ClientMemory::new())?
    }
    Es3 glTexSubImage3D(
        target: Enum, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: Enum, data_type: Enum, data: *const c_void
    ) {
        let pixels = Pixels { format, data_type, address: data.expose_provenance() };
        let size = [width, height, depth];
        gl.tex_sub_image((D3(target), level), [x, y, z], size, pixels, &ClientMemory::new())?
    }
    Es3 glTexStorage2D(target: Enum, levels: i32, internal: Enum, width: i32, height: i32) {
        gl.tex_storage(D2(target), levels, internal, [width, height, 1])?
    }
    Es3 glTexStorage3D(
        target: Enum, levels: i32, internal: Enum, width: i32, height: i32, depth: i32
    ) {
        gl.tex_storage(D3(target), levels, internal, [width, height, depth])?
    }
    Es2 glCopyTexImage2D(
        target: Enum, level: i32, internal: Enum, x: i32, y: i32, width: i32, height: i32,
        border: i32
    ) {
        gl.copy_tex_image(target, level, internal, rect(x, y, width, height)?, border)?
    }
    Es2 glCopyTexSubImage2D(
        target: Enum, level: i32, to_x: i32, to_y: i32, x: i32, y: i32, width: i32, height: i32
    ) {
        gl.copy_tex_sub_image(D2(target), level, [to_x, to_y, 0], rect(x, y, width, height)?)?
    }
    Es3 glCopyTexSubImage3D(
        target: Enum, level: i32, to_x: i32, to_y: i32, to_z: i32, x: i32, y: i32, width: i32,
        height: i32
    ) {
        gl.copy_tex_sub_image(D3(target), level, [to_x, to_y, to_z], rect(x, y, width, height)?)?
    }
    Es2 glCompressedTexImage2D(
        target: Enum, level: i32, format: Enum, width: i32, height: i32, border: i32, len: i32,
        data: *const c_void
    ) {
        let blocks = Blocks { format, len, address: data.expose_provenance() };
        let size = [width, height, 1];
        gl.compressed_tex_image((D2(target), level), size, border, blocks, &ClientMemory::new())?
    }
    Es3 glCompressedTexImage3D(
        target: Enum, level: i32, format: Enum, width: i32, height: i32, depth: i32, border: i32,
        len: i32, data: *const c_void
    ) {
        let blocks = Blocks { format, len, address: data.expose_provenance() };
        let size = [width, height, depth];
        gl.compressed_tex_image((D3(target), level), size, border, blocks, &ClientMemory::new())?
    }
    Es2 glCompressedTexSubImage2D(
        target: Enum, level: i32, x: i32, y: i32, width: i32, height: i32, format: Enum,
        len: i32, data: *const c_void
    ) {
        let blocks = Blocks { format, len, address: data.expose_provenance() };
        let (at, size) = ([x, y, 0], [width, height, 1]);
        gl.compressed_tex_sub_image((D2(target), level), at, size, blocks, &ClientMemory::new())?
    }
    Es3 glCompressedTexSubImage3D(
        target: Enum, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
        format: Enum, len: i32, data: *const c_void
    ) {
        let blocks = Blocks { format, len, address: data.expose_provenance() };
        let (at, size) = ([x, y, z], [width, height, depth]);
        gl.compressed_tex_sub_image((D3(target), level), at, size, blocks, &ClientMemory::new())?
    }
    Es2 glGenerateMipmap(target: Enum) { gl.generate_mipmap(target)? }

    // Unlike other objects, a sampler exists as soon as it has a name.
    Es3 glGenSamplers(n: i32, names: *mut u32) {
        gl.shared.samplers.generate_objects(output(names, count(n)?)?)?
    }
    Es3 glDeleteSamplers(n: i32, names: *const u32) { gl.delete_samplers(input(names, count(n)?)?) }
    Es3 glIsSampler(name: u32) -> u8 { gl.shared.samplers.contains(name).into() }
    Es3 glBindSampler(unit: u32, sampler: u32) { gl.bind_sampler(unit, sampler)? }
    Es3 glSamplerParameterf(sampler: u32, name: Enum, value: f32) {
        gl.sampler_parameter(sampler, name, value.into())?
    }
    Es3 glSamplerParameterfv(sampler: u32, name: Enum, value: *const f32) {
        gl.sampler_parameter(sampler, name, input(value, 1)?[0].into())?
    }
    Es3 glGetSamplerParameterfv(sampler: u32, name: Enum, out: *mut f32) {
        put(out, &gl.get_sampler_parameter(sampler, name)?.floats())?
    }
    Es3 glSamplerParameteri(sampler: u32, name: Enum, value: i32) {
        gl.sampler_parameter(sampler, name, value.into())?
    }
    Es3 glSamplerParameteriv(sampler: u32, name: Enum, value: *const i32) {
        gl.sampler_parameter(sampler, name, input(value, 1)?[0].into())?
    }
    Es3 glGetSamplerParameteriv(sampler: u32, name: Enum, out: *mut i32) {
        put(out, &gl.get_sampler_parameter(sampler, name)?.ints())?
    }
}
