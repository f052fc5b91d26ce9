//! Turns any bytes into calls of every entry point, from two contexts that share objects.
//!
//! Arguments are mostly plausible and sometimes extreme. A pointer is null, or has exactly the memory
//! that the specification lets the call touch. Sizes and counts are small, or else so large that they
//! must be refused, so every sequence is quick. The tests and the fuzz target both use this module.

#![allow(
    unused_unsafe,
    reason = "calls are made inside the arguments of others"
)]

/// Calls an entry point, whose parameters have the types of the arguments.
macro_rules! gl {
    (@type $argument:expr) => { _ };
    ($name:ident($($argument:expr),*) $(-> $result:ty)?) => {{
        static ADDRESS: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| {
            glkit_gles::proc_address(stringify!($name)).expose_provenance()
        });
        let address = std::ptr::with_exposed_provenance::<()>(*ADDRESS);
        unsafe {
            std::mem::transmute::<
                *const (),
                Option<unsafe extern "system" fn($(gl!(@type $argument)),*) $(-> $result)?>,
            >(address)
            .unwrap()($($argument),*)
        }
    }};
}

/// A [`Step`] for each call. Values that arguments share come first, in brackets, and what is to be
/// done afterwards comes last.
macro_rules! steps {
    ($caller:ident; $(
        $([$($shared:pat = $value:expr),*])?
        $name:ident $arguments:tt $(-> $type:ty)? $(=> |$result:pat_param| $after:expr)?;
    )*) => {
        &[$((stringify!($name), |$caller| {
            let _ = $caller;
            $($(let $shared = $value;)*)?
            let _result = gl!($name $arguments $(-> $type)?);
            $(let $result = _result; $after;)?
        })),*]
    };
}

mod buffers;
mod caller;
mod drawing;
mod framebuffers;
mod memory;
mod programs;
mod scene;
mod state;
mod textures;

use caller::Caller;
use glkit_gles::Context;

/// The name of an entry point or of several calls that belong together, and what makes them.
type Step = (&'static str, fn(&Caller<'_>));

/// Those that have most to go wrong are listed twice.
const GROUPS: &[&[Step]] = &[
    drawing::DRAWS,
    drawing::DRAWS,
    drawing::ATTRIBUTES,
    drawing::FEEDBACK,
    scene::STEPS,
    scene::STEPS,
    buffers::STEPS,
    framebuffers::STEPS,
    framebuffers::STEPS,
    textures::IMAGES,
    textures::IMAGES,
    textures::SAMPLING,
    programs::STEPS,
    programs::UNIFORMS,
    state::STEPS,
    state::DEBUG,
];

/// Tells `watch` of each step and the error that it raised. Returns the number of passes drawn.
pub fn run(choices: &[u8], mut watch: impl FnMut(&'static str, u32)) -> u64 {
    let caller = Caller::new(choices);
    watch("the first scene", gl!(glGetError() -> u32));
    while caller.has_choices() {
        let (name, step) = caller.pick(caller.pick(GROUPS));
        step(&caller);
        caller.memory.check_and_free();
        watch(name, gl!(glGetError() -> u32));
    }
    Context::release_current();
    caller.passes()
}
