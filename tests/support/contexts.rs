//! Every kind of context that there is.

use glkit::glow::HasContext;
use glkit::{Api, Backend, ContextBuilder, GlkContext, NativeApi};

/// What `builder` describes, on a driver of this version. With no native API it is the software one.
pub fn context_on(builder: ContextBuilder, api: Api, native_api: Option<NativeApi>) -> GlkContext {
    let builder = builder.driver_api(api);
    match native_api {
        Some(native_api) => builder.backend(Backend::Native).native_api(native_api),
        None => builder.backend(Backend::Software),
    }
    .build()
    .unwrap()
}

/// Whether the driver is ours or Mesa. A test may then pin what the specifications leave open: the
/// words of a log, which uniforms are active, the names of objects and the places of samples.
pub fn has_known_driver(context: &GlkContext) -> bool {
    context.backend() == Backend::Software || context.gl().version().vendor_info.contains("Mesa")
}

/// Makes a test of each function for each kind of context. A builder and a `;` may come first.
#[macro_export]
macro_rules! on_each_context {
    ($($test:ident),* $(,)?) => {
        $crate::on_each_context!(GlkContext::builder(); $($test),*);
    };
    ($builder:expr; $($test:ident),* $(,)?) => {$(
        mod $test {
            #[allow(unused_imports, reason = "for the builder")]
            use {super::*, glkit::GlkContext};

            fn run(api: glkit::Api, native_api: Option<glkit::NativeApi>) {
                super::$test(&$crate::context_on($builder, api, native_api));
            }

            #[test]
            fn software_es3() {
                run(glkit::Api::Es3, None);
            }

            #[test]
            fn software_es2() {
                run(glkit::Api::Es2, None);
            }

            #[test]
            #[ignore = "needs a native driver"]
            fn native_es3() {
                run(glkit::Api::Es3, Some(glkit::NativeApi::Es));
            }

            #[test]
            #[ignore = "needs a native driver"]
            fn native_es2() {
                run(glkit::Api::Es2, Some(glkit::NativeApi::Es));
            }

            #[test]
            #[ignore = "needs a native driver"]
            fn desktop_gl() {
                run(glkit::Api::Es3, Some(glkit::NativeApi::Desktop));
            }
        }
    )*};
}
