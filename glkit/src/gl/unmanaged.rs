//! Finds what a program uses that glkit does not bind, and so cannot draw with safely.
//!
//! A native driver compiles any language that it has, whatever version the context was asked for.
//! So the linked program is asked what it uses, and its text counts only where there is no query.
//! `layout(binding)` needs no check: glkit gives every sampler and uniform block a binding of its own.

use std::ffi::c_void;
use std::ops::RangeInclusive;

use glow::HasContext;

use super::GlslType;
use super::program::{ActiveUniform, ProgramObject};
use crate::context::Current;
use crate::shader_text::Directives;
use crate::{Api, Error, Result};

/// With these a shader turns any number into an address, and no query shows that it does.
const ADDRESSING_EXTENSIONS: [&str; 6] = [
    "GL_ARB_bindless_texture",
    "GL_IMG_bindless_texture",
    "GL_NV_bindless_texture",
    "GL_NV_gpu_shader5",
    "GL_NV_shader_buffer_load",
    "GL_NV_shader_buffer_store",
];

const IMAGES: RangeInclusive<u32> = glow::IMAGE_1D..=glow::UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY;

/// Whether a uniform of this type is set to the number of a texture unit.
pub(crate) fn is_sampler(gl_type: u32) -> bool {
    // Numbers of 8, 16 and 64 bits, and NVIDIA's addresses, lie in these ranges.
    let is_number = matches!(gl_type, 0x1400..=0x140F | 0x8F00..=0x8FFF)
        || matches!(GlslType::from_gl(gl_type), GlslType::Numbers(..));
    !is_number && !IMAGES.contains(&gl_type) && gl_type != glow::UNSIGNED_INT_ATOMIC_COUNTER
}

/// Why safe draws must refuse a program, if they must. It is settled once, at link time.
pub(crate) struct Unmanaged(Option<String>);

impl Unmanaged {
    /// `gl` is a context of the program's sharegroup.
    pub(crate) fn find(
        gl: &Current<'_>,
        program: &ProgramObject,
        uniforms: &[ActiveUniform],
        directives: &Directives,
    ) -> Self {
        let program = program.name();
        Self(
            storage_block(gl, program, directives)
                .or_else(|| uniforms.iter().find_map(unknown_uniform))
                .or_else(|| block_before_es3(gl, program, uniforms))
                .or_else(|| addressing(directives, |name| gl.context().has_extension(name))),
        )
    }

    /// Fails if a safe draw could touch what nobody bound.
    #[inline]
    pub(crate) fn check(&self) -> Result {
        match &self.0 {
            None => Ok(()),
            Some(cause) => Err(Error::unsupported(format_args!(
                "only raw GL can draw with this program, because {cause}"
            ))),
        }
    }
}

fn unknown_uniform(uniform: &ActiveUniform) -> Option<String> {
    let kind = match uniform.gl_type {
        glow::UNSIGNED_INT_ATOMIC_COUNTER => "an atomic counter",
        image if IMAGES.contains(&image) => "an image",
        known if GlslType::from_gl(known) != GlslType::OtherSampler => return None,
        sampler if is_sampler(sampler) => "a kind of sampler that no `Texture` fits",
        // A block's bytes may stand for numbers of any type.
        _ if uniform.location.is_none() => return None,
        _ => "of a type that glkit cannot set",
    };
    Some(format!("uniform `{}` is {kind}", uniform.name))
}

/// There is no `UniformBuffer` to give it in such a context.
fn block_before_es3(
    gl: &Current<'_>,
    program: glow::Program,
    uniforms: &[ActiveUniform],
) -> Option<String> {
    let block = if gl.context().api() >= Api::Es3 {
        return None;
    } else if gl.features().es3 {
        // SAFETY: the context is current and has these functions, and the query gives one integer.
        let name = unsafe {
            (gl.get_program_parameter_i32(program, glow::ACTIVE_UNIFORM_BLOCKS) > 0)
                .then(|| gl.get_active_uniform_block_name(program, 0))?
        };
        format!("uniform block `{name}`")
    } else {
        // An array's later elements may have no location just for being unused.
        let is_member =
            |uniform: &&ActiveUniform| uniform.location.is_none() && !uniform.name.ends_with(']');
        let member = uniforms.iter().find(is_member)?;
        format!("the uniform block that holds `{}`", member.name)
    };
    Some(format!("{block} needs an OpenGL ES 3.0 context"))
}

fn storage_block(
    gl: &Current<'_>,
    program: glow::Program,
    directives: &Directives,
) -> Option<String> {
    match storage_blocks(gl, program) {
        Some(0) => None,
        Some(_) => Some("it has a shader storage block".to_owned()),
        None => directives.may_declare_storage().then(|| {
            "it may have a shader storage block, and the driver cannot be asked".to_owned()
        }),
    }
}

/// How many are active. `None` if the context has no query, though its compiler may have the blocks.
fn storage_blocks(gl: &Current<'_>, program: glow::Program) -> Option<i32> {
    type GetProgramInterface = unsafe extern "system" fn(u32, u32, u32, *mut i32);

    let (context, version) = (gl.context(), gl.version());
    let first_with_storage = if gl.features().desktop {
        (4, 3)
    } else {
        (3, 1)
    };
    let has_query = (version.major, version.minor) >= first_with_storage
        || context.has_extension("GL_ARB_program_interface_query")
            && context.has_extension("GL_ARB_shader_storage_buffer_object");
    let address = has_query
        .then(|| context.unwatched_address(c"glGetProgramInterfaceiv"))
        .filter(|address| !address.is_null())?;
    let mut count = -1;
    // SAFETY: the context is current and has this function, which has this signature and gives one integer.
    unsafe {
        std::mem::transmute::<*const c_void, GetProgramInterface>(address)(
            program.0.get(),
            glow::SHADER_STORAGE_BLOCK,
            glow::ACTIVE_RESOURCES,
            &mut count,
        );
    }
    (count >= 0).then_some(count)
}

fn addressing(directives: &Directives, driver_has: impl Fn(&str) -> bool) -> Option<String> {
    let name = ADDRESSING_EXTENSIONS
        .into_iter()
        .find(|name| directives.may_enable(name) && driver_has(name))?;
    Some(format!(
        "it may enable `{name}`, which lets a shader reach any memory"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addressing_counts_only_where_the_driver_has_it() {
        let mut directives = Directives::default();
        directives.add("#extension GL_ARB_bindless_texture : enable");
        assert_eq!(
            addressing(&directives, |_| true).unwrap(),
            "it may enable `GL_ARB_bindless_texture`, which lets a shader reach any memory"
        );
        assert_eq!(addressing(&directives, |_| false), None);
        assert_eq!(addressing(&Directives::default(), |_| true), None);
    }

    #[test]
    fn only_samplers_take_a_texture_unit() {
        use glow::*;

        for sampler in [
            SAMPLER_2D,
            SAMPLER_3D,
            INT_SAMPLER_BUFFER,
            SAMPLER_CUBE_MAP_ARRAY,
        ] {
            assert!(is_sampler(sampler), "{sampler:#x}");
        }
        for other in [
            FLOAT_MAT2x3,
            DOUBLE,
            DOUBLE_VEC3,
            DOUBLE_MAT4x3,
            INT_IMAGE_3D,
        ] {
            assert!(!is_sampler(other), "{other:#x}");
        }
    }
}
