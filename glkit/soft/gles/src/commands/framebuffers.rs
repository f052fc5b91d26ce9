//! Attaching images, choosing the buffers to draw to and read from, and questions about attachments.

use std::ops::RangeInclusive;

use glkit_glsl::ir::Shape;

use crate::Version;
use crate::base::error::{Result, bad_enum, index_below, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits::{self, COLOR_ATTACHMENTS};
use crate::base::value::Value;
use crate::commands::renderbuffers;
use crate::framebuffers::framebuffer::{DEPTH, STENCIL};
use crate::images::format::Format;
use crate::images::reference::{ImageRef, Owner};
use crate::images::texture::{Target, level_index};
use crate::state::Gl;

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
            renderbuffers::check_target(renderbuffer_target)?;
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
