//! Framebuffer objects: attachments, completeness, and the choice of buffers to draw to and read
//! from.
//!
//! Completeness is worked out afresh for each use. That is a few comparisons, and it depends on
//! objects that another context may change, so a cache would cost as much to keep true.

use std::ops::RangeInclusive;

use glkit_glsl::ir::Shape;

use crate::Version;
use crate::base::error::{Result, bad_enum, index_below, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::{self, COLOR_ATTACHMENTS};
use crate::base::store::{Handle, Store};
use crate::base::value::Value;
use crate::context::state::Gl;
use crate::images::format::Format;
use crate::images::renderbuffer;
use crate::images::storage::{ImageRef, Owner, Plane, Storage};
use crate::images::texture::{Target, level_index};

/// The index of the depth attachment point, which follows those for colour.
pub(crate) const DEPTH: usize = COLOR_ATTACHMENTS;
pub(crate) const STENCIL: usize = DEPTH + 1;
pub(crate) const POINTS: usize = STENCIL + 1;

/// What is at each attachment point.
pub(crate) type Attachments = [Option<ImageRef>; POINTS];

/// The images that an attachment point uses.
pub(crate) fn plane_of(point: usize) -> Plane {
    if point == STENCIL {
        Plane::Stencil
    } else {
        Plane::Main
    }
}

/// Whether a format holds what an attachment point needs.
pub(crate) fn suits(format: &Format, point: usize) -> bool {
    match point {
        DEPTH => format.has_depth(),
        STENCIL => format.has_stencil(),
        _ => format.is_color(),
    }
}

pub(crate) struct Framebuffer {
    pub attachments: Attachments,
    /// Draw buffer `i` is either nothing or colour attachment `i`.
    pub draw_buffers: [bool; COLOR_ATTACHMENTS],
    pub read_buffer: Option<usize>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self {
            attachments: Default::default(),
            draw_buffers: std::array::from_fn(|index| index == 0),
            read_buffer: Some(0),
        }
    }
}

impl Framebuffer {
    /// The colour points that yield to another with the same image. A pass holds an image once, at
    /// the first point that is drawn to.
    pub fn shadowed(&self) -> [bool; COLOR_ATTACHMENTS] {
        if self.attachments[1..COLOR_ATTACHMENTS]
            .iter()
            .all(Option::is_none)
        {
            return [false; COLOR_ATTACHMENTS];
        }
        let rank = |point: usize| (!self.draw_buffers[point], point);
        std::array::from_fn(|point| {
            let image = &self.attachments[point];
            image.is_some()
                && (0..COLOR_ATTACHMENTS)
                    .any(|other| rank(other) < rank(point) && self.attachments[other] == *image)
        })
    }

    /// The read buffer's attachment point and image.
    pub fn read_image(&self) -> Option<(usize, &ImageRef)> {
        let point = self.read_buffer?;
        Some((point, self.attachments[point].as_ref()?))
    }
}

/// A context's framebuffers.
pub(crate) struct Framebuffers {
    pub store: Store<Framebuffer>,
    /// Framebuffer 0, for drawing and for reading. Without surfaces, they have no attachments.
    defaults: [Handle<Framebuffer>; 2],
    pub draw: Handle<Framebuffer>,
    pub read: Handle<Framebuffer>,
}

impl Default for Framebuffers {
    fn default() -> Self {
        let mut store = Store::default();
        let defaults = [(); 2].map(|()| store.insert(0, Framebuffer::default()));
        let [draw, read] = defaults.clone();
        Self {
            store,
            defaults,
            draw,
            read,
        }
    }
}

impl Framebuffers {
    /// Gives framebuffer 0 what it draws to and what it reads from.
    pub fn attach_surfaces(&mut self, attachments: Option<[Attachments; 2]>) {
        for (default, attachments) in self.defaults.iter().zip(attachments.unwrap_or_default()) {
            self.store[default].attachments = attachments;
        }
    }

    /// What a query calls a framebuffer's draw or read buffer.
    pub fn buffer_name(&self, framebuffer: &Handle<Framebuffer>, index: Option<usize>) -> Enum {
        match index {
            Some(index) if framebuffer.name() != 0 => gl::COLOR_ATTACHMENT0 + index as u32,
            Some(_) if self.store[framebuffer].attachments[0].is_some() => gl::BACK,
            _ => gl::NONE,
        }
    }

    pub fn for_draw(&self) -> &Framebuffer {
        &self.store[&self.draw]
    }

    pub fn for_read(&self) -> &Framebuffer {
        &self.store[&self.read]
    }

    pub fn binding(&self, target: Enum) -> Result<&Handle<Framebuffer>> {
        match target {
            gl::FRAMEBUFFER | gl::DRAW_FRAMEBUFFER => Ok(&self.draw),
            gl::READ_FRAMEBUFFER => Ok(&self.read),
            _ => Err(bad_enum("a framebuffer target", target)),
        }
    }

    pub fn bind(&mut self, target: Enum, name: u32) -> Result {
        self.binding(target)?;
        if self.draw.is_called(name) && self.read.is_called(name) {
            return Ok(());
        }
        let framebuffer = self.store.find_or_create(name, Framebuffer::default);
        let [draw, read] = &self.defaults;
        if target != gl::DRAW_FRAMEBUFFER {
            self.read = framebuffer.as_ref().unwrap_or(read).clone();
        }
        if target != gl::READ_FRAMEBUFFER {
            self.draw = framebuffer.unwrap_or_else(|| draw.clone());
        }
        Ok(())
    }

    pub fn delete(&mut self, names: &[u32]) {
        for deleted in names.iter().filter_map(|&name| self.store.delete(name)) {
            for (binding, default) in [&mut self.draw, &mut self.read]
                .into_iter()
                .zip(&self.defaults)
            {
                if *binding == deleted {
                    *binding = default.clone();
                }
            }
        }
        self.store.sweep();
    }

    /// Deleting an image detaches it from the bound framebuffers, and from no others.
    pub fn detach_from_bound(&mut self, owner: &Owner) {
        for framebuffer in [&self.draw, &self.read] {
            for attachment in &mut self.store[framebuffer].attachments {
                attachment.take_if(|image| image.owner == *owner);
            }
        }
    }
}

/// What the attachments of a complete framebuffer have in common.
#[derive(Clone, Copy)]
pub(crate) struct Complete {
    /// 0 unless multisampled.
    pub samples: u8,
    /// Whether all are the same size.
    pub uniform_size: bool,
}

/// A framebuffer status, and its reason.
type Incomplete = (Enum, &'static str);

/// The index of a colour attachment's enum, whether or not there are that many.
fn color_index(attachment: Enum) -> Option<usize> {
    (gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31)
        .contains(&attachment)
        .then(|| (attachment - gl::COLOR_ATTACHMENT0) as usize)
}

/// The attachment points that an enum names.
pub(crate) fn points(version: Version, attachment: Enum) -> Result<RangeInclusive<usize>> {
    let es3 = version >= Version::Es3;
    match (attachment, color_index(attachment)) {
        (gl::DEPTH_ATTACHMENT, _) => Ok(DEPTH..=DEPTH),
        (gl::STENCIL_ATTACHMENT, _) => Ok(STENCIL..=STENCIL),
        (gl::DEPTH_STENCIL_ATTACHMENT, _) if es3 => Ok(DEPTH..=STENCIL),
        (_, Some(index)) if es3 || index == 0 => {
            ensure!(
                index < COLOR_ATTACHMENTS,
                INVALID_OPERATION,
                "there are only {COLOR_ATTACHMENTS} colour attachments"
            );
            Ok(index..=index)
        }
        _ => Err(bad_enum("an attachment point", attachment)),
    }
}

impl Gl<'_> {
    fn attachment_storage(&self, point: usize, image: &ImageRef) -> Result<&Storage, &'static str> {
        let storage = self
            .shared
            .storage(image)
            .filter(|storage| !storage.is_empty() && image.layer < storage.size[2] as usize)
            .ok_or("an attachment has no image, or one of no pixels")?;
        let format = storage.format.sized;
        // In OpenGL ES 2.0, EXT_texture_rg allows drawing to one or two floats, but nothing to four.
        let is_renderable = format.renderable.is_some() && (self.es3() || format.id != gl::RGBA32F);
        if !suits(format, point) || !is_renderable {
            return Err("an attachment's format cannot be drawn to at its attachment point");
        }
        match &image.owner {
            Owner::Texture(texture)
                if self.es3() && !self.shared.textures[texture].can_attach(image.level) =>
            {
                Err("an attached texture lacks faces or levels that drawing to that level needs")
            }
            _ => Ok(storage),
        }
    }

    pub fn completeness(&self, handle: &Handle<Framebuffer>) -> Result<Complete, Incomplete> {
        let attachments = &self.state.framebuffers.store[handle].attachments;
        if handle.name() == 0 {
            let color = attachments[0].as_ref();
            let color = color.and_then(|image| self.shared.storage(image)).ok_or((
                gl::FRAMEBUFFER_UNDEFINED,
                "this context has no default framebuffer; bind a framebuffer object",
            ))?;
            return Ok(Complete {
                samples: color.samples,
                uniform_size: true,
            });
        }
        let mut first: Option<&Storage> = None;
        let (mut uniform_size, mut uniform_samples) = (true, true);
        for (point, image) in attachments.iter().enumerate() {
            let Some(image) = image else { continue };
            let storage = self
                .attachment_storage(point, image)
                .map_err(|reason| (gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason))?;
            let first = *first.get_or_insert(storage);
            uniform_size &= first.extent() == storage.extent();
            uniform_samples &= first.samples == storage.samples;
        }
        let first = first.ok_or((
            gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
            "nothing is attached",
        ))?;
        if !uniform_size && !self.es3() {
            return Err((
                gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
                "its attachments differ in size",
            ));
        }
        if !uniform_samples {
            return Err((
                gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
                "its attachments differ in their number of samples",
            ));
        }
        if self.es3()
            && matches!(&attachments[DEPTH..], [Some(depth), Some(stencil)] if depth != stencil)
        {
            return Err((
                gl::FRAMEBUFFER_UNSUPPORTED,
                "depth and stencil must be one image, such as GL_DEPTH24_STENCIL8",
            ));
        }
        Ok(Complete {
            samples: first.samples,
            uniform_size,
        })
    }

    pub fn require_complete(&self, handle: &Handle<Framebuffer>) -> Result<Complete> {
        self.completeness(handle).map_err(|(_, reason)| {
            error!(
                INVALID_FRAMEBUFFER_OPERATION,
                "framebuffer {} is not complete: {reason}",
                handle.name()
            )
        })
    }

    pub fn check_framebuffer_status(&self, target: Enum) -> Result<Enum> {
        let completeness = self.completeness(self.state.framebuffers.binding(target)?);
        Ok(completeness.map_or_else(|(status, _)| status, |_| gl::FRAMEBUFFER_COMPLETE))
    }

    /// The format of an attached image, if it has storage.
    pub fn format_of(&self, image: &ImageRef) -> Option<&'static Format> {
        Some(self.shared.storage(image)?.format.sized)
    }

    fn attach(
        &mut self,
        target: Enum,
        attachment: Enum,
        image: impl FnOnce(&Self) -> Result<Option<ImageRef>>,
    ) -> Result {
        let framebuffer = self.state.framebuffers.binding(target)?.clone();
        let points = points(self.state.version, attachment)?;
        let image = image(self)?;
        ensure!(
            framebuffer.name() != 0,
            INVALID_OPERATION,
            "nothing can be attached to framebuffer 0; bind a framebuffer object"
        );
        self.state.framebuffers.store[&framebuffer].attachments[points].fill(image);
        Ok(())
    }

    pub fn framebuffer_renderbuffer(
        &mut self,
        target: Enum,
        attachment: Enum,
        renderbuffer_target: Enum,
        name: u32,
    ) -> Result {
        self.attach(target, attachment, |gl| {
            if name == 0 && !gl.es3() {
                return Ok(None);
            }
            renderbuffer::check_target(renderbuffer_target)?;
            let found = gl.shared.renderbuffers.find(name);
            ensure!(
                name == 0 || found.is_some(),
                INVALID_OPERATION,
                "{name} is not a renderbuffer; a name becomes one when it is first bound"
            );
            Ok(found.map(ImageRef::renderbuffer))
        })
    }

    fn texture_to_attach(&self, name: u32) -> Result<(Owner, Shape)> {
        let texture = self.shared.textures.find(name).ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "{name} is not a texture; a name becomes one when it is first bound"
            )
        })?;
        let shape = self.shared.textures[&texture].shape;
        Ok((Owner::Texture(texture), shape))
    }

    pub fn framebuffer_texture_2d(
        &mut self,
        target: Enum,
        attachment: Enum,
        image_target: Enum,
        name: u32,
        level: i32,
    ) -> Result {
        self.attach(target, attachment, |gl| {
            if name == 0 {
                return Ok(None);
            }
            let (wanted, face) = Target::D2(image_target).image()?;
            let (owner, shape) = gl.texture_to_attach(name)?;
            ensure!(
                shape == wanted,
                INVALID_OPERATION,
                "the texture is not of the kind that the texture target names"
            );
            Ok(Some(ImageRef {
                owner,
                face,
                level: level_index(shape, level)?,
                layer: 0,
            }))
        })
    }

    pub fn framebuffer_texture_layer(
        &mut self,
        target: Enum,
        attachment: Enum,
        name: u32,
        level: i32,
        layer: i32,
    ) -> Result {
        self.attach(target, attachment, |gl| {
            if name == 0 {
                return Ok(None);
            }
            let (owner, shape) = gl.texture_to_attach(name)?;
            let layers = match shape {
                Shape::Array => limits::ARRAY_LAYERS,
                Shape::Volume => limits::VOLUME_SIZE,
                _ => {
                    return Err(error!(
                        INVALID_OPERATION,
                        "the texture has no layers; use glFramebufferTexture2D"
                    ));
                }
            };
            let layer = index_below("layer", unsigned("layer", layer)?, layers as usize)?;
            Ok(Some(ImageRef {
                owner,
                face: 0,
                level: level_index(shape, level)?,
                layer,
            }))
        })
    }

    pub fn draw_buffers(&mut self, buffers: &[Enum]) -> Result {
        ensure!(
            buffers.len() <= COLOR_ATTACHMENTS,
            INVALID_VALUE,
            "there are only {COLOR_ATTACHMENTS} draw buffers"
        );
        let is_buffer =
            |buffer| matches!(buffer, gl::NONE | gl::BACK) || color_index(buffer).is_some();
        if let Some(&bad) = buffers.iter().find(|&&buffer| !is_buffer(buffer)) {
            return Err(bad_enum("a draw buffer", bad));
        }
        let framebuffers = &mut self.state.framebuffers;
        if framebuffers.draw.name() == 0 {
            ensure!(
                matches!(buffers, [gl::NONE | gl::BACK]),
                INVALID_OPERATION,
                "framebuffer 0 takes one buffer: GL_BACK or GL_NONE"
            );
            framebuffers.store[&framebuffers.draw].draw_buffers[0] = buffers[0] == gl::BACK;
            return Ok(());
        }
        let mut drawn = [false; COLOR_ATTACHMENTS];
        for (index, &buffer) in buffers.iter().enumerate() {
            drawn[index] = buffer != gl::NONE;
            ensure!(
                !drawn[index] || color_index(buffer) == Some(index),
                INVALID_OPERATION,
                "draw buffer {index} must be GL_COLOR_ATTACHMENT{index} or GL_NONE"
            );
        }
        framebuffers.store[&framebuffers.draw].draw_buffers = drawn;
        Ok(())
    }

    pub fn read_buffer(&mut self, buffer: Enum) -> Result {
        let index = color_index(buffer);
        if index.is_none() && !matches!(buffer, gl::NONE | gl::BACK) {
            return Err(bad_enum("a read buffer", buffer));
        }
        let framebuffers = &mut self.state.framebuffers;
        if framebuffers.read.name() == 0 {
            ensure!(
                index.is_none(),
                INVALID_OPERATION,
                "framebuffer 0 reads from GL_BACK or GL_NONE"
            );
            framebuffers.store[&framebuffers.read].read_buffer = (buffer == gl::BACK).then_some(0);
            return Ok(());
        }
        ensure!(
            buffer == gl::NONE || index.is_some_and(|index| index < COLOR_ATTACHMENTS),
            INVALID_OPERATION,
            "a framebuffer object reads from GL_NONE or one of its {COLOR_ATTACHMENTS} colour \
             attachments"
        );
        framebuffers.store[&framebuffers.read].read_buffer = index;
        Ok(())
    }

    /// The image that a query's attachment names, and its attachment point.
    fn queried_attachment(
        &self,
        target: Enum,
        attachment: Enum,
    ) -> Result<Option<(usize, &ImageRef)>> {
        let framebuffer = self.state.framebuffers.binding(target)?;
        let is_window_buffer =
            self.es3() && matches!(attachment, gl::BACK | gl::DEPTH | gl::STENCIL);
        if framebuffer.name() == 0 {
            ensure!(
                is_window_buffer,
                INVALID_OPERATION,
                "framebuffer 0 has no such attachment; bind a framebuffer object"
            );
            let point = match attachment {
                gl::DEPTH => DEPTH,
                gl::STENCIL => STENCIL,
                _ => 0,
            };
            let image = &self.state.framebuffers.store[framebuffer].attachments[point];
            return Ok(image.as_ref().map(|image| (point, image)));
        }
        ensure!(
            !is_window_buffer,
            INVALID_OPERATION,
            "only framebuffer 0 has this buffer; name a GL_*_ATTACHMENT"
        );
        let (first, last) = points(self.state.version, attachment)?.into_inner();
        let attachments = &self.state.framebuffers.store[framebuffer].attachments;
        ensure!(
            attachments[first] == attachments[last],
            INVALID_OPERATION,
            "depth and stencil are different images; ask about each"
        );
        Ok(attachments[first].as_ref().map(|image| (first, image)))
    }

    pub fn get_attachment_parameter(
        &self,
        target: Enum,
        attachment: Enum,
        name: Enum,
    ) -> Result<Value> {
        let es3 = self.es3();
        let Some((point, image)) = self.queried_attachment(target, attachment)? else {
            return match name {
                gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(Value::one(gl::NONE)),
                gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME if es3 => Ok(Value::name(0)),
                _ if es3 => Err(error!(INVALID_OPERATION, "nothing is attached there")),
                _ => Err(error!(
                    INVALID_ENUM,
                    "nothing is attached there, so only its type can be asked for"
                )),
            };
        };
        let (kind, object, shape) = match &image.owner {
            Owner::Texture(texture) => (
                gl::TEXTURE,
                texture.name(),
                Some(self.shared.textures[texture].shape),
            ),
            Owner::Renderbuffer(buffer) if buffer.name() == 0 => (gl::FRAMEBUFFER_DEFAULT, 0, None),
            Owner::Renderbuffer(renderbuffer) => (gl::RENDERBUFFER, renderbuffer.name(), None),
        };
        let format = self.format_of(image);
        Ok(Value::name(match name {
            gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => kind,
            gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME if object != 0 => object,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL if shape.is_some() => image.level as u32,
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER if es3 && shape.is_some() => {
                image.layer as u32
            }
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE if shape == Some(Shape::Cube) => {
                gl::TEXTURE_CUBE_MAP_POSITIVE_X + image.face as u32
            }
            gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE if shape.is_some() => gl::NONE,
            gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if format.is_some_and(Format::is_srgb) => {
                gl::SRGB
            }
            gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => gl::LINEAR,
            gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE..=gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE
                if es3 =>
            {
                let channel = (name - gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize;
                format.map_or(0, |format| format.bits[channel].into())
            }
            gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => {
                ensure!(
                    attachment != gl::DEPTH_STENCIL_ATTACHMENT,
                    INVALID_OPERATION,
                    "depth and stencil differ in type; ask about each"
                );
                match format {
                    None => gl::NONE,
                    Some(_) if point == STENCIL => gl::UNSIGNED_INT,
                    Some(format) => format.numbers.to_enum(),
                }
            }
            _ => return Err(bad_enum("a parameter of this kind of attachment", name)),
        }))
    }
}
