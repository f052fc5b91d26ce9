//! Takes a finished frame to where its layer shows it.
//!
//! A plain layer hands its frame on as it is. One with sublayers or a render scale composites into a
//! drawable of its own, in the display's encoding, so that neither formats nor retained backing are disturbed.

use std::rc::{Rc, Weak};

use super::GlkLayer;
use crate::context::{Current, Presentation};
use crate::drawable_format::DrawableFormat;
use crate::gl::{self, Bindings, Compositor, Destination, Drawable, Picture, Placed};
use crate::{Backend, ColorFormat, Error, HostWindow, Image, PixelSize, Result};

/// Keeps a far-off layer's corner within what a viewport takes.
const MAX_OFFSET: f32 = 32767.0;

#[derive(Default)]
pub(super) struct Contents {
    /// What was last presented, sublayers included, unless its owner has deleted it since.
    shown: Weak<Drawable>,
    /// A copy of that, for the parent or the window to sample.
    picture: Option<Picture>,
    /// A copy of the layer's own frame, where that cannot be blitted.
    backdrop: Option<Picture>,
    composite: Option<Rc<Drawable>>,
    /// What was presented, at the size of a window that is not the layer's own.
    stretched: Option<Rc<Drawable>>,
    compositor: Option<Rc<Compositor>>,
    /// The user's renderbuffer, and the framebuffer that reads it.
    renderbuffer: Option<(glow::Renderbuffer, Rc<Drawable>)>,
}

impl Contents {
    /// Fills `to` with `from`, and leaves it bound.
    fn fill(&mut self, gl: &Current<'_>, to: &Drawable, from: &Drawable, opaque: bool) -> Result {
        if from.can_blit(gl) {
            to.bind(gl);
            from.stretch_to(gl, to);
            return Ok(());
        }
        let compositor = self.compositor(gl)?;
        let picture = Picture::update(&mut self.backdrop, gl, from)?;
        to.bind(gl);
        compositor.paint(
            gl,
            Placed {
                opaque,
                size: to.size(),
                ..picture.placed()
            },
        );
        Ok(())
    }

    fn compositor(&mut self, gl: &Current<'_>) -> Result<Rc<Compositor>> {
        let compositor = self
            .compositor
            .take()
            .map_or_else(|| gl.context().shared(|_| Compositor::new(gl)), Ok)?;
        Ok(self.compositor.insert(compositor).clone())
    }
}

/// A drawable in the display's encoding, from `slot` if what is there fits.
fn scratch_drawable(
    slot: &mut Option<Rc<Drawable>>,
    gl: &Current<'_>,
    size: PixelSize,
) -> Result<Rc<Drawable>> {
    let drawable = match slot.take().filter(|drawable| drawable.size() == size) {
        Some(drawable) => drawable,
        None => Rc::new(Drawable::new(
            gl,
            size,
            DrawableFormat::default(),
            Destination::OwnRenderbuffer,
        )?),
    };
    Ok(slot.insert(drawable).clone())
}

impl GlkLayer {
    /// Gives the bound renderbuffer memory of the layer's size, and returns that size. Call it again
    /// when the size changes. The renderbuffer stays yours, to attach to a framebuffer.
    #[doc(alias = "renderbufferStorage")]
    pub fn renderbuffer_storage(&self, color: ColorFormat) -> Result<PixelSize> {
        let gl = self.context().enter()?;
        let name = gl::bound_renderbuffer(&gl)
            .ok_or_else(|| Error::invalid("no renderbuffer is bound to give storage to"))?;
        let size = self.context().check_drawable_size(self.drawable_size())?;
        let drawable = Bindings::keep(&gl, || {
            Drawable::new(
                &gl,
                size,
                DrawableFormat {
                    color,
                    ..DrawableFormat::default()
                },
                Destination::BoundRenderbuffer,
            )
        });
        self.0.contents.borrow_mut().renderbuffer = Some((name, Rc::new(drawable?)));
        Ok(size)
    }

    /// Presents the bound renderbuffer, which has its storage from this layer. GL's state is left as it is.
    #[doc(alias = "presentRenderbuffer")]
    pub fn present_renderbuffer(&self) -> Result {
        let bound = gl::bound_renderbuffer(&self.context().enter()?);
        let own = self
            .0
            .contents
            .borrow()
            .renderbuffer
            .clone()
            .filter(|(name, _)| Some(*name) == bound);
        let (_, drawable) = own.ok_or_else(|| {
            Error::invalid("the bound renderbuffer does not have its storage from this layer")
        })?;
        self.present(&drawable)?;
        self.context().run_callbacks();
        Ok(())
    }

    /// What it last presented, with its sublayers, top row first.
    pub fn snapshot(&self) -> Result<Image> {
        let shown = self
            .0
            .contents
            .borrow()
            .shown
            .upgrade()
            .ok_or_else(|| Error::invalid("the layer holds no presented frame"))?;
        shown.read(
            &self.context().enter()?,
            0,
            self.is_opaque() || self.window().is_some(),
        )
    }

    pub(crate) fn has_frame(&self) -> bool {
        !self.context().is_lost() && self.0.contents.borrow().shown.strong_count() > 0
    }

    /// Frees what can be made again at the next present.
    pub(crate) fn free_scratch(&self) {
        let mut contents = self.0.contents.borrow_mut();
        (contents.backdrop, contents.composite) = (None, None);
        contents.stretched = None;
    }

    pub(crate) fn present(&self, drawable: &Rc<Drawable>) -> Result {
        self.present_to(self.window(), drawable)
    }

    /// Finishes a frame as presenting does, but leaves it to [`Self::present_again`] to show it.
    pub(crate) fn hold(&self, drawable: &Rc<Drawable>) -> Result {
        self.present_to(None, drawable)
    }

    fn present_to(&self, window: Option<&HostWindow>, drawable: &Rc<Drawable>) -> Result {
        self.0.stale.set(false);
        let presented = self.keeping_bindings(|gl| {
            let shown = self.composite(gl, drawable)?;
            self.0.contents.borrow_mut().shown = Rc::downgrade(&shown);
            match window {
                Some(window) => self.present_in_window(gl, window, &shown)?,
                None if self.superlayer().is_some() => self.keep_picture()?,
                None => gl::flush(gl),
            }
            gl.check_driver()
        });
        self.invalidate_ancestors();
        presented
    }

    /// Hands what was last presented to the window once more.
    pub(crate) fn present_again(&self) -> Result {
        let shown = self.0.contents.borrow().shown.upgrade();
        match self.window().zip(shown).filter(|_| self.has_frame()) {
            Some((window, shown)) => {
                self.keeping_bindings(|gl| self.present_in_window(gl, window, &shown))
            }
            None => Ok(()),
        }
    }

    /// `drawable` with the sublayers over it.
    pub(crate) fn snapshot_of(&self, drawable: &Rc<Drawable>) -> Result<Image> {
        self.keeping_bindings(|gl| self.composite(gl, drawable)?.read(gl, 0, self.is_opaque()))
    }

    /// Copies what was last presented, if anything was, for a parent to draw.
    pub(super) fn keep_picture(&self) -> Result {
        let contents = &mut *self.0.contents.borrow_mut();
        match contents.shown.upgrade() {
            Some(shown) => self.keeping_bindings(|gl| {
                Picture::update(&mut contents.picture, gl, &shown).map(drop)
            }),
            None => Ok(()),
        }
    }

    fn keeping_bindings<T>(&self, calls: impl FnOnce(&Current<'_>) -> Result<T>) -> Result<T> {
        let gl = self.context().enter()?;
        Bindings::keep(&gl, || calls(&gl))
    }

    fn composite(&self, gl: &Current<'_>, own: &Rc<Drawable>) -> Result<Rc<Drawable>> {
        let mut sublayers = self.shown_sublayers().peekable();
        let size = if self.render_scale() == 1.0 {
            own.size()
        } else {
            self.display_size()
        };
        if sublayers.peek().is_none() && size == own.size() {
            return Ok(own.clone());
        }
        let contents = &mut *self.0.contents.borrow_mut();
        let composite = scratch_drawable(&mut contents.composite, gl, size)?;
        contents.fill(gl, &composite, own, self.is_opaque())?;
        for sublayer in sublayers {
            if let Some(picture) = &sublayer.0.contents.borrow().picture {
                contents
                    .compositor(gl)?
                    .paint(gl, sublayer.place(picture, size));
            }
        }
        Ok(composite)
    }

    /// A picture of an older size is stretched to the frame.
    fn place<'a>(&self, picture: &'a Picture, parent: PixelSize) -> Placed<'a> {
        let (frame, size, scale) = (self.frame(), self.display_size(), self.display_scale());
        let from_bottom = parent.height as f32 - (frame.y * scale).round() - size.height as f32;
        let corner = [(frame.x * scale).round(), from_bottom]
            .map(|offset| offset.clamp(-MAX_OFFSET, MAX_OFFSET) as i32);
        let size = PixelSize::new(
            size.width.min(MAX_OFFSET as u32),
            size.height.min(MAX_OFFSET as u32),
        );
        let (opaque, opacity) = (self.is_opaque(), self.opacity());
        Placed {
            picture,
            corner,
            size,
            opaque,
            opacity,
            blends: !opaque || opacity < 1.0,
        }
    }

    fn present_in_window(&self, gl: &Current<'_>, window: &HostWindow, shown: &Drawable) -> Result {
        let contents = &mut *self.0.contents.borrow_mut();
        let stretched = self
            .properties()
            .surface_size
            .filter(|&size| size != shown.size());
        let stretched = stretched
            .map(|size| scratch_drawable(&mut contents.stretched, gl, size))
            .transpose()?;
        if let Some(stretched) = &stretched {
            contents.fill(gl, stretched, shown, true)?;
        }
        let shown = stretched.as_deref().unwrap_or(shown);
        let compositor = (self.context().backend() == Backend::Native && !shown.can_blit(gl))
            .then(|| contents.compositor(gl))
            .transpose()?;
        let picture = compositor
            .as_ref()
            .map(|_| Picture::update(&mut contents.picture, gl, shown))
            .transpose()?;
        let copy_to_window = || gl::copy_to_window(gl, shown, compositor.as_deref().zip(picture));
        window.will_present();
        gl.present(
            window,
            &Presentation {
                size: shown.size(),
                vsync: self.properties().vsync,
                framebuffer: shown.resolved(),
                copy_to_window: &copy_to_window,
            },
        )
    }
}
