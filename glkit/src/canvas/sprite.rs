//! Pictures, and parts of them.

use glkit_math::{Vec2, Vec4, vec2};

use super::batch::{Source, textured_quad};
use super::{Affine2, Pen};
use crate::{Error, Result, Texture, TextureTarget};

/// A texture or a region of one, and how to show it. A bare `&Texture` converts to one.
///
/// It is upright whichever [origin](crate::TextureOrigin) the texture has.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sprite<'a> {
    texture: &'a Texture,
    region: [u32; 4],
    size: Option<Vec2>,
    scale: f32,
    origin: Vec2,
    rotation: f32,
    flip: [bool; 2],
    tint: Vec4,
}

impl<'a> From<&'a Texture> for Sprite<'a> {
    fn from(texture: &'a Texture) -> Self {
        Self::new(texture)
    }
}

impl<'a> Sprite<'a> {
    /// All of a texture, with a point for each texel, placed by its top left.
    pub fn new(texture: &'a Texture) -> Self {
        let size = texture.info().size;
        Self {
            texture,
            region: [0, 0, size.width, size.height],
            size: None,
            scale: 1.0,
            origin: Vec2::ZERO,
            rotation: 0.0,
            flip: [false; 2],
            tint: Vec4::ONE,
        }
    }

    /// Shows only these texels, counted from the picture's top left. They must be inside it.
    ///
    /// Linear filtering reads half a texel beyond them, so leave a gap between an atlas's pictures.
    pub fn region(self, x: u32, y: u32, width: u32, height: u32) -> Self {
        Self {
            region: [x, y, width, height],
            ..self
        }
    }

    /// Stretches it to this size in points.
    pub fn size(self, width: f32, height: f32) -> Self {
        Self {
            size: Some(vec2(width, height)),
            ..self
        }
    }

    /// Multiplies its size.
    pub fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Chooses the point that is at its position and that it turns about: from (0, 0), its top left, to (1, 1).
    pub fn origin(self, origin: impl Into<Vec2>) -> Self {
        Self {
            origin: origin.into(),
            ..self
        }
    }

    /// Makes its middle the origin.
    pub fn centered(self) -> Self {
        self.origin([0.5, 0.5])
    }

    /// Turns it clockwise.
    pub fn rotation(self, radians: f32) -> Self {
        Self {
            rotation: radians,
            ..self
        }
    }

    /// Swaps the picture's left and right, in place.
    pub fn flip_x(self, flip: bool) -> Self {
        Self {
            flip: [flip, self.flip[1]],
            ..self
        }
    }

    /// Swaps the picture's top and bottom, in place.
    pub fn flip_y(self, flip: bool) -> Self {
        Self {
            flip: [self.flip[0], flip],
            ..self
        }
    }

    /// Multiplies its colours. A texture of alpha alone takes this colour.
    pub fn tint(self, tint: impl Into<Vec4>) -> Self {
        Self {
            tint: tint.into(),
            ..self
        }
    }

    fn check(&self) -> Result {
        let (info, [x, y, width, height]) = (self.texture.info(), self.region);
        if info.target != TextureTarget::Texture2D {
            return Err(Error::invalid("a sprite cannot show a cube map"));
        }
        if x.saturating_add(width) > info.size.width || y.saturating_add(height) > info.size.height
        {
            return Err(Error::invalid(format_args!(
                "a sprite's region of {width}x{height} texels at ({x}, {y}) is not inside its texture of {}",
                info.size
            )));
        }
        Ok(())
    }
}

impl Pen<'_> {
    /// Draws a sprite with its origin at `position`. Sprites of one texture in a row take one draw call.
    pub fn sprite<'t>(&mut self, sprite: impl Into<Sprite<'t>>, position: impl Into<Vec2>) {
        let sprite = sprite.into();
        if let Err(error) = sprite.check() {
            return self.fail(error);
        }
        let [x, y, width, height] = sprite.region.map(|texels| texels as f32);
        let (corner, texels) = (vec2(x, y), vec2(width, height));
        if texels.min_element() == 0.0 {
            return;
        }
        let flip = Vec2::from(sprite.flip.map(f32::from));
        let size = sprite.size.unwrap_or(texels) * sprite.scale;
        let to_pixels = self.to_pixels()
            * Affine2::from_scale_angle_translation(size, sprite.rotation, position.into());
        let quad = textured_quad(
            |unit| to_pixels.transform_point2(unit - sprite.origin),
            [corner + texels * flip, corner + texels * (1.0 - flip)],
            sprite.tint,
        );
        self.push(Source::Texture(sprite.texture), quad);
    }
}
