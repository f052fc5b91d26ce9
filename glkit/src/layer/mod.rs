//! The layer under a view: a place on the screen, and the tree of layers over it.

mod present;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::RangeInclusive;
use std::rc::{Rc, Weak};

use present::Contents;

use crate::{Error, GlkContext, HostWindow, PixelSize, PointRect, PointSize, Result};

/// Layers nest no deeper than this, which bounds every walk up the tree.
const MAX_DEPTH: usize = 64;
/// Above 2, stretching would skip pixels.
pub(crate) const RENDER_SCALES: RangeInclusive<f32> = 0.1..=2.0;

#[derive(Clone, Copy, Debug)]
struct Properties {
    frame: PointRect,
    /// A sublayer goes by its parent's instead.
    scale: f32,
    render_scale: f32,
    /// A window's exact size, which points would round.
    window_size: Option<PixelSize>,
    /// The real window's size, when that one is a recorded window's.
    surface_size: Option<PixelSize>,
    z_position: i32,
    opacity: f32,
    opaque: bool,
    hidden: bool,
    retained_backing: bool,
    vsync: bool,
}

/// Where finished frames go: a window, a part of another layer, or just memory.
///
/// Every [`GlkView`](crate::GlkView) has one. Code that manages its own framebuffers can use one
/// directly, with [`renderbuffer_storage`](Self::renderbuffer_storage) and
/// [`present_renderbuffer`](Self::present_renderbuffer).
///
/// When a layer is presented, what its sublayers last presented is composited over it, so display
/// the sublayers first. This is a handle: clones are the same layer.
///
/// ```
/// use glkit::prelude::*;
///
/// let context = GlkContext::best_available()?;
/// let main = GlkView::new(&context, PointSize::new(320.0, 180.0))?;
/// let map = GlkView::new(&context, PointSize::new(60.0, 60.0))?;
/// map.layer().set_frame(PointRect::new(250.0, 10.0, 60.0, 60.0))?;
/// main.layer().add_sublayer(map.layer())?;
/// assert_eq!(map.layer().superlayer().as_ref(), Some(main.layer()));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone)]
#[doc(alias = "CAEAGLLayer", alias = "EAGLDrawable")]
pub struct GlkLayer(Rc<Inner>);

struct Inner {
    contents: RefCell<Contents>,
    properties: Cell<Properties>,
    parent: RefCell<Weak<Inner>>,
    /// In the order that they were added. A layer that is dropped leaves its parent.
    sublayers: RefCell<Vec<Weak<Inner>>>,
    /// Its size or a sublayer has changed since it was last presented.
    stale: Cell<bool>,
    context: GlkContext,
    window: Option<HostWindow>,
}

impl GlkLayer {
    /// A layer in memory, with one pixel to a point. It can become a sublayer.
    pub fn new(context: &GlkContext, size: PointSize) -> Result<Self> {
        context.check_drawable_size(size.to_pixels(1.0))?;
        let properties = Properties {
            frame: PointRect::new(0.0, 0.0, size.width, size.height),
            scale: 1.0,
            render_scale: 1.0,
            window_size: None,
            surface_size: None,
            z_position: 0,
            opacity: 1.0,
            opaque: true,
            hidden: false,
            retained_backing: false,
            vsync: true,
        };
        Self::with(context, None, properties)
    }

    /// A layer that fills a window, which is `size` pixels, with `scale` of them to a point.
    ///
    /// A native context must have been made for this window, or for another on the same display: see
    /// [`ContextBuilder::window`](crate::ContextBuilder::window).
    pub fn in_window(
        context: &GlkContext,
        window: &HostWindow,
        size: PixelSize,
        scale: f32,
    ) -> Result<Self> {
        context.check_drawable_size(size)?;
        let layer = Self::with(
            context,
            Some(window),
            Self::new(context, PointSize::new(1.0, 1.0))?.properties(),
        )?;
        layer.set_window_size(size, scale)?;
        Ok(layer)
    }

    fn with(
        context: &GlkContext,
        window: Option<&HostWindow>,
        properties: Properties,
    ) -> Result<Self> {
        window
            .map(|window| context.check_window(window))
            .transpose()?;
        Ok(Self(Rc::new(Inner {
            contents: RefCell::default(),
            properties: Cell::new(properties),
            parent: RefCell::default(),
            sublayers: RefCell::default(),
            stale: Cell::new(true),
            context: context.clone(),
            window: window.cloned(),
        })))
    }

    /// The same layer, without its tree, for another context.
    pub(crate) fn copy_for(&self, context: &GlkContext) -> Result<Self> {
        Self::with(
            context,
            self.window(),
            Properties {
                scale: self.display_scale(),
                ..self.properties()
            },
        )
    }

    /// The context that draws it.
    pub fn context(&self) -> &GlkContext {
        &self.0.context
    }

    /// Its place in its parent, and its size.
    pub fn frame(&self) -> PointRect {
        self.properties().frame
    }

    /// Moves and resizes it. A layer in a window has the window's size, and refuses.
    pub fn set_frame(&self, frame: PointRect) -> Result {
        if !(frame.x.is_finite() && frame.y.is_finite()) {
            return Err(Error::invalid(format_args!(
                "a layer cannot be at ({}, {})",
                frame.x, frame.y
            )));
        }
        self.set_geometry(frame, self.display_scale())
    }

    /// The drawable's pixels in a point: the window's or the parent's scale, times the render scale.
    pub fn content_scale_factor(&self) -> f32 {
        self.display_scale() * self.render_scale()
    }

    /// The pixels that are drawn along a side, for each that is shown.
    pub fn render_scale(&self) -> f32 {
        self.properties().render_scale
    }

    /// Draws fewer pixels, or more, and stretches them smoothly to the layer. Points, snapshots and
    /// sublayers keep their size. From 0.1 to 2; anything else is brought into that range.
    pub fn set_render_scale(&self, scale: f32) {
        let (least, most) = RENDER_SCALES.into_inner();
        self.resize(Properties {
            render_scale: if scale.is_nan() {
                1.0
            } else {
                scale.clamp(least, most)
            },
            ..self.properties()
        });
    }

    /// Rescales a layer in memory. One in a window has the window's scale, and refuses.
    pub fn set_content_scale_factor(&self, scale: f32) -> Result {
        self.set_geometry(self.frame(), scale)
    }

    /// The size that it is drawn at, in pixels. Neither side is ever 0.
    pub fn drawable_size(&self) -> PixelSize {
        let shown = self.display_size();
        let side = |pixels: u32| ((pixels as f32 * self.render_scale()).round() as u32).max(1);
        PixelSize::new(side(shown.width), side(shown.height))
    }

    /// Tells a layer in a window the window's new size and scale. An app does this itself.
    ///
    /// A size with a side of 0, as a minimised window has, is ignored.
    pub fn set_window_size(&self, size: PixelSize, scale: f32) -> Result {
        if self.window().is_none() {
            return Err(Error::invalid("the layer is not in a window"));
        }
        self.set_display_size(size, scale)
    }

    /// Gives it the size and scale of a window, which may be only a recorded one.
    pub(crate) fn set_display_size(&self, size: PixelSize, scale: f32) -> Result {
        check_scale(scale)?;
        if !size.is_empty() {
            let frame = PointRect::new(
                0.0,
                0.0,
                size.width as f32 / scale,
                size.height as f32 / scale,
            );
            self.resize(Properties {
                frame,
                scale,
                window_size: Some(size),
                ..self.properties()
            });
        }
        Ok(())
    }

    /// Puts another layer of the same context over this one, and takes it from any other parent.
    ///
    /// It stays until it is removed or dropped. Adding it again changes nothing.
    #[doc(alias = "addSublayer", alias = "addSubview")]
    pub fn add_sublayer(&self, sublayer: &Self) -> Result {
        if sublayer.superlayer().as_ref() == Some(self) {
            return Ok(());
        }
        let fault = if sublayer.context() != self.context() {
            "belongs to another context"
        } else if sublayer.window().is_some() {
            "fills a window"
        } else if sublayer == self || self.ancestors().any(|ancestor| ancestor == *sublayer) {
            "contains this one"
        } else if self.ancestors().count() + sublayer.height() >= MAX_DEPTH {
            "would be more than 64 deep"
        } else {
            sublayer.remove_from_superlayer();
            sublayer.keep_picture()?;
            sublayer.0.parent.replace(Rc::downgrade(&self.0));
            self.0
                .sublayers
                .borrow_mut()
                .push(Rc::downgrade(&sublayer.0));
            sublayer.invalidate_ancestors();
            return Ok(());
        };
        Err(Error::invalid(format_args!(
            "that layer cannot be a sublayer, because it {fault}"
        )))
    }

    /// Takes it out of its parent, if it has one.
    #[doc(alias = "removeFromSuperlayer")]
    pub fn remove_from_superlayer(&self) {
        self.invalidate_ancestors();
        if let Some(parent) = self.0.parent.take().upgrade() {
            parent
                .sublayers
                .borrow_mut()
                .retain(|sublayer| sublayer.as_ptr() != Rc::as_ptr(&self.0));
        }
    }

    /// Its parent.
    pub fn superlayer(&self) -> Option<Self> {
        self.0.parent.borrow().upgrade().map(Self)
    }

    /// Its order among its siblings.
    #[doc(alias = "zPosition")]
    pub fn z_position(&self) -> i32 {
        self.properties().z_position
    }

    /// A greater one is in front; among equals, the last added is. The default is 0.
    pub fn set_z_position(&self, z_position: i32) {
        self.restyle(Properties {
            z_position,
            ..self.properties()
        });
    }

    /// How much of it shows over its parent.
    #[doc(alias = "alpha")]
    pub fn opacity(&self) -> f32 {
        self.properties().opacity
    }

    /// From 0 to 1, the default. Anything else is brought into that range.
    pub fn set_opacity(&self, opacity: f32) {
        self.restyle(Properties {
            opacity: if opacity > 0.0 { opacity.min(1.0) } else { 0.0 },
            ..self.properties()
        });
    }

    /// Whether the alpha that is drawn is ignored.
    pub fn is_opaque(&self) -> bool {
        self.properties().opaque
    }

    /// With `false`, its pixels go over its parent's with premultiplied alpha, and snapshots keep
    /// their alpha. A window is opaque all the same. The default is `true`.
    pub fn set_opaque(&self, opaque: bool) {
        self.restyle(Properties {
            opaque,
            ..self.properties()
        });
    }

    /// Whether its parent leaves it out.
    pub fn is_hidden(&self) -> bool {
        self.properties().hidden
    }

    /// Hides or shows a sublayer.
    pub fn set_hidden(&self, hidden: bool) {
        self.restyle(Properties {
            hidden,
            ..self.properties()
        });
    }

    /// Whether each frame starts with the colour that the last one left.
    #[doc(alias = "kEAGLDrawablePropertyRetainedBacking")]
    pub fn retained_backing(&self) -> bool {
        self.properties().retained_backing
    }

    /// With `false`, the default, the colour is undefined after presenting. A new size or format
    /// loses it either way.
    pub fn set_retained_backing(&self, retained_backing: bool) {
        self.0.properties.set(Properties {
            retained_backing,
            ..self.properties()
        });
    }

    /// Whether its size or one of its sublayers has changed since it was last presented.
    pub fn needs_display(&self) -> bool {
        self.0.stale.get()
    }

    /// The pixels that are shown in a point. A sublayer has its parent's.
    pub(crate) fn display_scale(&self) -> f32 {
        self.ancestors()
            .last()
            .map_or(self.properties().scale, |root| root.properties().scale)
    }

    /// The size that it is shown at.
    pub(crate) fn display_size(&self) -> PixelSize {
        self.properties().window_size.unwrap_or_else(|| {
            let size = self.frame().size().to_pixels(self.display_scale());
            PixelSize::new(size.width.max(1), size.height.max(1))
        })
    }

    /// Has its frames stretched to this size on their way to the window.
    pub(crate) fn set_surface_size(&self, size: PixelSize) {
        self.0.properties.set(Properties {
            surface_size: Some(size),
            ..self.properties()
        });
    }

    pub(crate) fn set_vsync(&self, vsync: bool) {
        self.0.properties.set(Properties {
            vsync,
            ..self.properties()
        });
    }

    pub(crate) fn window(&self) -> Option<&HostWindow> {
        self.0.window.as_ref()
    }

    fn properties(&self) -> Properties {
        self.0.properties.get()
    }

    fn ancestors(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(self.superlayer(), Self::superlayer)
    }

    /// The levels of the tree from this layer down.
    fn height(&self) -> usize {
        let held = self.0.sublayers.borrow();
        let sublayers = held.iter().filter_map(Weak::upgrade).map(Self);
        1 + sublayers
            .map(|sublayer| sublayer.height())
            .max()
            .unwrap_or(0)
    }

    /// Those that are not hidden, from the back to the front. It searches for each in turn, as sorting
    /// would allocate in every frame.
    fn shown_sublayers(&self) -> impl Iterator<Item = Self> {
        self.0
            .sublayers
            .borrow_mut()
            .retain(|sublayer| sublayer.strong_count() > 0);
        let after = |last: Option<(i32, usize)>| {
            let held = self.0.sublayers.borrow();
            let ranked = held.iter().enumerate().filter_map(|(index, sublayer)| {
                let sublayer = Self(sublayer.upgrade()?);
                Some(((sublayer.z_position(), index), sublayer))
            });
            ranked
                .filter(|(rank, sublayer)| Some(*rank) > last && !sublayer.is_hidden())
                .min_by_key(|(rank, _)| *rank)
        };
        std::iter::successors(after(None), move |(rank, _)| after(Some(*rank)))
            .map(|(_, sublayer)| sublayer)
    }

    fn invalidate_ancestors(&self) {
        self.0.invalidate_ancestors();
    }

    fn restyle(&self, properties: Properties) {
        let look = |of: Properties| (of.frame, of.z_position, of.opacity, of.opaque, of.hidden);
        if look(self.0.properties.replace(properties)) != look(properties) {
            self.invalidate_ancestors();
        }
    }

    fn resize(&self, properties: Properties) {
        let before = (self.drawable_size(), self.content_scale_factor());
        self.restyle(properties);
        if before != (self.drawable_size(), self.content_scale_factor()) {
            self.0.stale.set(true);
        }
    }

    fn set_geometry(&self, frame: PointRect, scale: f32) -> Result {
        if self.window().is_some() {
            return Err(Error::invalid(
                "a view or layer in a window has the window's size and scale",
            ));
        }
        check_scale(scale)?;
        self.context()
            .check_drawable_size(frame.size().to_pixels(scale))?;
        self.resize(Properties {
            frame,
            scale,
            window_size: None,
            ..self.properties()
        });
        Ok(())
    }
}

fn check_scale(scale: f32) -> Result {
    if !(scale.is_finite() && scale > 0.0) {
        return Err(Error::invalid(format_args!(
            "the scale factor must be above 0, not {scale}"
        )));
    }
    Ok(())
}

impl Inner {
    fn invalidate_ancestors(&self) {
        let parent_of = |layer: &Self| layer.parent.borrow().upgrade();
        std::iter::successors(parent_of(self), |layer| parent_of(layer))
            .for_each(|ancestor| ancestor.stale.set(true));
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        self.invalidate_ancestors();
        self.contents.take();
        if let Some(window) = &self.window {
            self.context.detach_window(window);
        }
    }
}

impl PartialEq for GlkLayer {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for GlkLayer {}

impl fmt::Debug for GlkLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkLayer")
            .field("properties", &self.properties())
            .field("window", &self.0.window)
            .finish_non_exhaustive()
    }
}
