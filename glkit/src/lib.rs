//! Apple's GLKit pattern for desktop games, on native GL or on a bundled software OpenGL ES.
//!
//! - [`App`] opens a window, or runs headless, and owns the loop.
//! - [`GlkContext`] is the OpenGL ES context, on either [`Backend`].
//! - [`GlkView`] owns the framebuffer and presents it.
//! - [`GlkViewController`] updates a game's state, its [`GlkViewControllerDelegate`], and has a
//!   [`Renderer`] draw it, in step with the display through a [`GlkDisplayLink`].
//! - A renderer draws a [`Frame`] with a [`GlkBaseEffect`] or a [`Program`] of its own, a [`GlkMesh`]
//!   or a [`VertexAttribBuffer`], and textures from a [`GlkTextureLoader`]; or with raw [`glow`].
//! - An update asks the [`Input`] what the player did, and steers the [`Window`]. [`Screen`]s hand over
//!   between a menu, the game and its pause screen.
//! - [`testing`] plays a game with no display, and [`debug`] looks inside one.
//! - [`GlkLayer`] is what a view presents to, and [`GlkSharegroup`] joins contexts.
//!
//! ```no_run
//! use glkit::prelude::*;
//!
//! struct Sky {
//!     seconds: f32,
//! }
//!
//! impl GlkViewControllerDelegate for Sky {
//!     fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
//!         self.seconds += controller.time_since_last_update().as_secs_f32();
//!         Ok(())
//!     }
//! }
//!
//! struct Wash;
//!
//! impl Renderer<Sky> for Wash {
//!     fn draw(&mut self, frame: &mut Frame, sky: &Sky) -> Result {
//!         frame.clear([0.1, 0.3, 0.6 + 0.4 * sky.seconds.sin(), 1.0]);
//!         Ok(())
//!     }
//! }
//!
//! fn main() -> Result {
//!     App::new("Sky").run(Sky { seconds: 0.0 }, |_context, _sky| Ok(Wash))
//! }
//! ```
//!
//! # Features
//!
//! On by default are `native` (the system's driver), `software` (the bundled one), `window` (without it,
//! every app runs headless), `camera`, `canvas` and `es1` (OpenGL ES 1.1). At least one back end is
//! needed. `gamepad` reads gamepads, and is off because on Linux it needs libudev's headers. `egui`
//! adds the module `gui`.

#[cfg(not(any(feature = "native", feature = "software")))]
compile_error!(
    "glkit needs a back end: turn on its `native` feature, its `software` feature or both"
);

mod app;
#[cfg(feature = "camera")]
pub mod camera;
#[cfg(feature = "canvas")]
pub mod canvas;
mod clock;
mod context;
mod controller;
pub mod debug;
mod display_link;
mod draw_state;
mod drawable_format;
mod effects;
mod error;
#[cfg(feature = "es1")]
pub mod es1;
mod frame;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod gl;
#[cfg(feature = "egui")]
pub mod gui;
mod host_window;
mod image;
mod input;
mod layer;
mod mesh;
mod objects;
mod render_target;
mod scoped;
mod screens;
mod shader_text;
mod size;
#[cfg(all(feature = "window", not(any(windows, target_vendor = "apple"))))]
mod system_library;
pub mod testing;
mod texture_info;
mod texture_load;
mod textures;
mod view;
mod window;

pub use app::{App, Arguments, CommandLine, RunOptions};
pub use bytemuck;
pub use clock::{Clock, ManualClock, SystemClock};
pub use context::{Api, Backend, ContextBuilder, GlkContext, GlkSharegroup, Limits, NativeApi};
pub use controller::{GlkViewController, GlkViewControllerDelegate, Renderer};
pub use display_link::{GlkDisplayLink, RefreshRate, Vblank};
pub use draw_state::{Blend, BlendFactor, Cull, DepthTest, Stencil, StencilOp, StencilTest};
pub use drawable_format::{ColorFormat, DepthFormat, FloatFormat, Multisample, StencilFormat};
pub use effects::{
    EffectFog, EffectLight, EffectMaterial, EffectTexture, EffectTransform, FogMode, GlkBaseEffect,
    GlkReflectionMapEffect, GlkSkyboxEffect, LightingType, TextureEnvMode, TextureOrder,
};
pub use error::{Error, ErrorKind, Result};
pub use frame::Frame;
pub use glkit_math as math;
pub use glow;
pub use host_window::HostWindow;
pub use input::{
    Button, Buttons, Event, Gamepad, GamepadAxis, GamepadButton, Input, Key, Modifiers,
    MouseButton, Touch,
};
pub use layer::GlkLayer;
pub use mesh::{GlkMesh, GlkSubmesh, MeshBounds, MeshMaterial};
pub use objects::{
    AttributeType, Filter, Handover, IndexBuffer, IndexType, Instances, Primitive, Program,
    Shareable, Texture, Uniform, UniformBuffer, VertexArray, VertexAttribBuffer, Wrap, attribute,
};
pub use raw_window_handle;
pub use render_target::{RenderTarget, RenderTargetBuilder};
pub use screens::{Screen, Screens, Stage};
pub use size::{PixelSize, PointRect, PointSize};
pub use texture_info::{AlphaState, GlkTextureInfo, TextureOrigin, TextureTarget};
pub use texture_load::TextureLoad;
pub use textures::{GlkTextureLoader, TextureSource};
pub use view::{GlkView, GlkViewDelegate};
pub use window::{Cursor, CursorGrab, Window};

pub use self::image::Image;

/// What most games use: `use glkit::prelude::*;`.
///
/// Its [`Result`] also takes an error type of your own, as the standard one does.
pub mod prelude {
    pub use glkit_math::prelude::*;

    #[cfg(feature = "camera")]
    pub use crate::camera::{Camera, FlyCamera, OrbitCamera, Ray};
    pub use crate::{
        App, Backend, Blend, ColorFormat, CommandLine, Cull, CursorGrab, DepthFormat, DepthTest,
        Event, Filter, Frame, GamepadButton, GlkBaseEffect, GlkContext, GlkLayer, GlkMesh,
        GlkReflectionMapEffect, GlkSkyboxEffect, GlkTextureLoader, GlkView, GlkViewController,
        GlkViewControllerDelegate, GlkViewDelegate, Image, IndexBuffer, Input, Key, MouseButton,
        Multisample, PixelSize, PointRect, PointSize, Primitive, Program, RenderTarget, Renderer,
        Result, Screen, Stage, StencilFormat, Texture, TextureSource, VertexArray,
        VertexAttribBuffer, Wrap,
    };
}
