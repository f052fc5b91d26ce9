//! Finds a pixel format and makes glutin contexts with it, alone or in a sharegroup.

use std::sync::{Mutex, PoisonError};

use glutin::config::{self, Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, Robustness, Version,
};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use raw_window_handle::RawWindowHandle;

use super::platform::{self, Anchor};
use super::{NativeDriver, failed};
use crate::context::driver::{Driver, GroupRoot};
use crate::{Api, Error, HostWindow, NativeApi, Result};

/// All that contexts must have in common to share objects.
#[derive(Clone)]
pub(super) struct Recipe {
    pub(super) config: Config,
    pub(super) native_api: NativeApi,
    context_api: ContextApi,
    robustness: Robustness,
    /// Last, since the format needs it.
    pub(super) anchor: Anchor,
}

impl Recipe {
    /// A recipe that works on this display, and its first context.
    pub(super) fn find(
        display: &Display,
        anchor: Anchor,
        api: Api,
        native_api: NativeApi,
    ) -> Result<(Self, NotCurrentContext)> {
        let (config_api, context_api) = match (native_api, api) {
            (NativeApi::Es, Api::Es1 | Api::Es2) => (
                config::Api::GLES2,
                ContextApi::Gles(Some(Version::new(2, 0))),
            ),
            (NativeApi::Es, Api::Es3) => (
                config::Api::GLES3,
                ContextApi::Gles(Some(Version::new(3, 0))),
            ),
            (NativeApi::Desktop, _) => (
                config::Api::OPENGL,
                ContextApi::OpenGl(Some(Version::new(3, 3))),
            ),
        };
        let handle = anchor.window()?;
        let config = choose_config(display, config_api, handle)?;
        let attempt = |robustness: Robustness| {
            let recipe = Self {
                config: config.clone(),
                native_api,
                context_api,
                robustness,
                anchor: anchor.clone(),
            };
            let context = recipe.create(ContextAttributesBuilder::new(), handle)?;
            Ok((recipe, context))
        };
        // Only a robust context is told of a GPU reset.
        attempt(Robustness::RobustLoseContextOnReset)
            .or_else(|_: Error| attempt(Robustness::NotRobust))
    }

    /// `window` is alive.
    pub(super) fn create(
        &self,
        attributes: ContextAttributesBuilder,
        window: Option<RawWindowHandle>,
    ) -> Result<NotCurrentContext> {
        let mut attributes = attributes
            .with_context_api(self.context_api)
            .with_robustness(self.robustness);
        if self.native_api == NativeApi::Desktop {
            attributes = attributes.with_profile(GlProfile::Core);
        }
        // SAFETY: the window is alive, and whoever holds the context holds the recipe, and so the display.
        unsafe {
            self.config
                .display()
                .create_context(&self.config, &attributes.build(window))
        }
        .map_err(failed)
    }
}

/// The context drops before the recipe.
pub(super) struct Root {
    pub(super) context: Mutex<NotCurrentContext>,
    pub(super) recipe: Recipe,
}

impl GroupRoot for Root {
    fn new_member(&self, window: Option<&HostWindow>) -> Result<Box<dyn Driver>> {
        let root = self.context.lock().unwrap_or_else(PoisonError::into_inner);
        let context = self
            .recipe
            .create(ContextAttributesBuilder::new().with_sharing(&*root), None)?;
        Ok(Box::new(NativeDriver::around(
            self.recipe.clone(),
            context,
            window,
        )?))
    }
}

/// The plainest 8-bit format: depth, stencil, samples and sRGB are all the view's business.
fn choose_config(
    display: &Display,
    api: config::Api,
    window: Option<RawWindowHandle>,
) -> Result<Config> {
    let template = ConfigTemplateBuilder::new()
        .with_api(api)
        .with_alpha_size(0)
        .with_depth_size(0)
        .with_stencil_size(0);
    let template = match window {
        Some(window) => template.compatible_with_native_window(window),
        None => template.with_surface_type(ConfigSurfaceTypes::empty()),
    };
    let eight_bits = Some(config::ColorBufferType::Rgb {
        r_size: 8,
        g_size: 8,
        b_size: 8,
    });
    // SAFETY: the window, if any, is alive.
    unsafe { display.find_configs(template.build()) }
        .map_err(failed)?
        .filter(|config| config.num_samples() == 0)
        .min_by_key(|config| {
            (
                !window.is_none_or(|window| platform::has_visual_of(config, window)),
                !config.hardware_accelerated(),
                config.color_buffer_type() != eight_bits,
                config.srgb_capable(),
                config.alpha_size(),
                config.depth_size(),
                config.stencil_size(),
            )
        })
        .ok_or_else(|| Error::unsupported("the driver has no pixel format for it"))
}
