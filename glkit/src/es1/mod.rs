//! OpenGL ES 1.1's fixed-function pipeline, typed and checked.
//!
//! Make a context with [`Api::Es1`], and an [`Es1`] for it. `docs/es1.md` lists each GL function beside
//! ours, and searching this reference for a GL name finds it too.
//!
//! - A GL setter and its query are one [`Parameter`], for [`Es1::set`] and [`Es1::get`]. They are in
//!   [`light`], [`material`], [`fog`], [`texture_env`], [`point`], [`current`], [`transform`] and [`raster`].
//! - A call names its texture unit, so there is no active texture.
//! - A draw is given its [`Arrays`], so there is no client state, and nothing to outlive its data.
//! - The [`Frame`](crate::Frame) clears, and sets the depth test, blending, culling, the scissor and the
//!   stencil, as it does for glkit's other draws.
//!
//! ```
//! use glkit::es1::{Arrays, Capability, Es1, light, material};
//! use glkit::{Api, prelude::*};
//!
//! let context = GlkContext::new(Api::Es1)?;
//! let gl = Es1::new(&context)?;
//! gl.enable(Capability::Lighting)?;
//! gl.enable(Capability::Light(0))?;
//! gl.set(light::MODEL_AMBIENT, Vec4::ZERO)?;
//! gl.set(material::DIFFUSE, vec4(0.0, 1.0, 0.0, 1.0))?;
//!
//! let corners = [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(0.0, 1.0)];
//! let mut view = GlkView::new(&context, PointSize::new(64.0, 64.0))?;
//! let image = view.snapshot(&mut |frame: &mut Frame| {
//!     frame.clear([0.0, 0.0, 0.0, 1.0]);
//!     gl.draw_arrays(frame, Primitive::Triangles, &Arrays::new(&corners), ..)
//! })?;
//! assert_eq!(image.pixel(32, 32), Some([0, 255, 0, 255]));
//! # glkit::Result::<()>::Ok(())
//! ```

mod arrays;
mod calls;
mod draw;
mod enums;
mod matrices;
mod parameter;
mod parameters;
mod textures;

/// Every enum.
mod gl {
    pub(super) use glkit_es1::consts::*;
    pub(super) use glow::*;
}

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

pub use arrays::{Array, Arrays, Element, Fixed, Indices};
pub use enums::*;
pub use parameter::{Parameter, Value};
pub use parameters::*;
pub use textures::{Mipmaps, Palette, TexelFormat};

use self::calls::Calls;
use crate::{Api, Error, GlkContext, Result, Texture};

/// The number of lights: 8.
#[doc(alias = "GL_MAX_LIGHTS")]
pub const LIGHTS: usize = glkit_es1::LIGHTS;
/// The number of texture units: 2.
#[doc(alias = "GL_MAX_TEXTURE_UNITS")]
pub const TEXTURE_UNITS: usize = glkit_es1::UNITS;
/// The number of clip planes: 6.
#[doc(alias = "GL_MAX_CLIP_PLANES")]
pub const CLIP_PLANES: usize = glkit_es1::CLIP_PLANES;
/// The matrices that each stack has room for: 32.
#[doc(alias = "GL_MAX_MODELVIEW_STACK_DEPTH")]
pub const MAX_STACK_DEPTH: usize = glkit_es1::STACK_DEPTH;

/// The OpenGL ES 1.1 calls of a context. See the [module](self) for an example.
///
/// The state is the context's: it lasts from frame to frame, and every `Es1` of the context sees it.
/// A call that fails changes nothing.
#[derive(Clone)]
pub struct Es1(Rc<Bindings>);

/// Keeps the bound textures alive. The context cannot, since they keep it alive.
struct Bindings {
    context: GlkContext,
    textures: RefCell<[Option<Texture>; TEXTURE_UNITS]>,
}

impl Es1 {
    /// Fails unless the context was made with [`Api::Es1`].
    pub fn new(context: &GlkContext) -> Result<Self> {
        if context.api() != Api::Es1 {
            return Err(Error::unsupported(format_args!(
                "the fixed-function calls need a context made with `Api::Es1`, and this one is {}",
                context.api()
            )));
        }
        let bindings = context.shared(|context| {
            Ok(Bindings {
                context: context.clone(),
                textures: RefCell::default(),
            })
        });
        bindings.map(Self)
    }

    /// The context that it calls.
    pub fn context(&self) -> &GlkContext {
        &self.0.context
    }

    /// Turns something on.
    #[doc(alias = "glEnable")]
    pub fn enable(&self, capability: Capability) -> Result {
        self.switch(capability, true)
    }

    /// Turns something off.
    #[doc(alias = "glDisable")]
    pub fn disable(&self, capability: Capability) -> Result {
        self.switch(capability, false)
    }

    /// Whether something is on.
    #[doc(alias = "glIsEnabled")]
    pub fn is_enabled(&self, capability: Capability) -> Result<bool> {
        let (name, unit) = capability.to_gl()?;
        Ok(self.enter()?.on_unit(unit, |gl| gl.is_enabled(name)))
    }

    /// Changes a parameter. A value outside its range is an error.
    pub fn set<T: Value>(&self, parameter: Parameter<T>, value: T) -> Result {
        let numbers = parameter.encode(value)?;
        self.enter()?
            .set(parameter.place()?, parameter.names, numbers);
        Ok(())
    }

    /// Reads a parameter. Positions, directions and planes come back in eye space.
    #[doc(alias = "glGet", alias = "glGetBooleanv", alias = "glGetFixedv")]
    #[doc(alias = "glGetFloatv", alias = "glGetIntegerv")]
    pub fn get<T: Value>(&self, parameter: Parameter<T>) -> Result<T> {
        parameter.decode(self.enter()?.get(parameter.place()?, parameter.names))
    }

    fn switch(&self, capability: Capability, on: bool) -> Result {
        let (name, unit) = capability.to_gl()?;
        self.enter()?.on_unit(unit, |gl| gl.switch(name, on));
        Ok(())
    }

    fn enter(&self) -> Result<Calls<'_>> {
        Calls::enter(self.context())
    }
}

impl fmt::Debug for Es1 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Es1").field(self.context()).finish()
    }
}

/// The index of one of `count` lights, units or planes, as GL takes it.
fn index_of(what: &str, index: usize, count: usize) -> Result<u32> {
    if index >= count {
        return Err(Error::invalid(format_args!(
            "there is no {what} {index}: the last is {}",
            count - 1
        )));
    }
    Ok(index as u32)
}

fn light_name(light: usize) -> Result<u32> {
    Ok(gl::LIGHT0 + index_of("light", light, LIGHTS)?)
}

fn plane_name(plane: usize) -> Result<u32> {
    Ok(gl::CLIP_PLANE0 + index_of("clip plane", plane, CLIP_PLANES)?)
}

fn unit_name(unit: usize) -> Result<u32> {
    Ok(gl::TEXTURE0 + index_of("texture unit", unit, TEXTURE_UNITS)?)
}
