//! The debugging tools, on every driver and version.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "the tests make raw GL calls on current contexts"
)]

/// Runs each function with a context of each kind that has these tools.
macro_rules! on_each_context {
    ($tools:expr; $($test:ident),* $(,)?) => {
        fn context(api: glkit::Api, native_api: Option<glkit::NativeApi>) -> GlkContext {
            let builder = GlkContext::builder().api(api).tools($tools);
            match native_api {
                Some(native_api) => builder.backend(Backend::Native).native_api(native_api),
                None => builder.backend(Backend::Software),
            }
            .build()
            .unwrap()
        }
        $(mod $test {
            use glkit::{Api, NativeApi};

            #[test]
            fn software() {
                super::$test(&super::context(Api::Es3, None));
                super::$test(&super::context(Api::Es2, None));
            }

            #[test]
            #[ignore = "needs Mesa"]
            fn native() {
                super::$test(&super::context(Api::Es3, Some(NativeApi::Es)));
                super::$test(&super::context(Api::Es3, Some(NativeApi::Desktop)));
            }
        })*
    };
}

mod advisor;
mod capture;
mod reload;
mod rig;
mod statistics;
