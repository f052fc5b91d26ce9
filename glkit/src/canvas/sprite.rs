//! Pictures, and parts of them.

use glkit_math::{Mat2, Vec2, Vec4, vec2};

use super::batch::Source;
use super::quad::textured_corners;
use super::{Affine2, Pen};
use crate::{Error, Texture, TextureTarget};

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
    #[inline]
    fn from(texture: &'a Texture) -> Self {
        Self::new(texture)
    }
}

impl<'a> Sprite<'a> {
    /// All of a texture, with a point for each texel, placed by its top left.
    #[inline]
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
    #[inline]
    pub fn region(self, x: u32, y: u32, width: u32, height: u32) -> Self {
        Self {
            region: [x, y, width, height],
            ..self
        }
    }

    /// Stretches it to this size in points.
    #[inline]
    pub fn size(self, width: f32, height: f32) -> Self {
        Self {
            size: Some(vec2(width, height)),
            ..self
        }
    }

    /// Multiplies its size.
    #[inline]
    pub fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Chooses the point that is at its position and that it turns about: from (0, 0), its top left, to (1, 1).
    #[inline]
    pub fn origin(self, origin: impl Into<Vec2>) -> Self {
        Self {
            origin: origin.into(),
            ..self
        }
    }

    /// Makes its middle the origin.
    #[inline]
    pub fn centered(self) -> Self {
        self.origin([0.5, 0.5])
    }

    /// Turns it clockwise.
    #[inline]
    pub fn rotation(self, radians: f32) -> Self {
        Self {
            rotation: radians,
            ..self
        }
    }

    /// Swaps the picture's left and right, in place.
    #[inline]
    pub fn flip_x(self, flip: bool) -> Self {
        Self {
            flip: [flip, self.flip[1]],
            ..self
        }
    }

    /// Swaps the picture's top and bottom, in place.
    #[inline]
    pub fn flip_y(self, flip: bool) -> Self {
        Self {
            flip: [self.flip[0], flip],
            ..self
        }
    }

    /// Multiplies its colours. A texture of alpha alone takes this colour.
    #[inline]
    pub fn tint(self, tint: impl Into<Vec4>) -> Self {
        Self {
            tint: tint.into(),
            ..self
        }
    }

    #[inline]
    fn is_valid(&self) -> bool {
        let (info, [x, y, width, height]) = (self.texture.info(), self.region);
        info.target == TextureTarget::Texture2D
            && x.saturating_add(width) <= info.size.width
            && y.saturating_add(height) <= info.size.height
    }

    /// From the unit square, with the origin at 0, to the pen's coordinates.
    #[inline]
    fn placement(&self, position: Vec2) -> Affine2 {
        let texels = vec2(self.region[2] as f32, self.region[3] as f32);
        let size = self.size.unwrap_or(texels) * self.scale;
        // A sine and a cosine take longer than all the rest of a sprite.
        let rotation = if self.rotation == 0.0 {
            Mat2::IDENTITY
        } else {
            Mat2::from_angle(self.rotation)
        };
        Affine2::from_cols(rotation.x_axis * size.x, rotation.y_axis * size.y, position)
    }
}

#[cold]
fn refusal(texture: &Texture, [x, y, width, height]: [u32; 4]) -> Error {
    let info = texture.info();
    if info.target != TextureTarget::Texture2D {
        return Error::invalid("a sprite cannot show a cube map");
    }
    Error::invalid(format_args!(
        "a sprite's region of {width}x{height} texels at ({x}, {y}) is not inside its texture of {}",
        info.size
    ))
}

impl Pen<'_> {
    /// Draws a sprite with its origin at `position`. Sprites of one texture in a row take one draw call.
    #[inline]
    pub fn sprite<'t>(&mut self, sprite: impl Into<Sprite<'t>>, position: impl Into<Vec2>) {
        let sprite = sprite.into();
        if !sprite.is_valid() {
            return self.fail(refusal(sprite.texture, sprite.region));
        }
        let [x, y, width, height] = sprite.region;
        if width == 0 || height == 0 {
            return;
        }
        let ends = |start, length, flip| match flip {
            false => (start, start + length),
            true => (start + length, start),
        };
        let (left, right) = ends(x, width, sprite.flip[0]);
        let (top, bottom) = ends(y, height, sprite.flip[1]);
        let to_pixels = self.to_pixels * sprite.placement(position.into());
        let square = [-sprite.origin, 1.0 - sprite.origin];
        if let Some(corners) = textured_corners(&to_pixels, square, [[left, top], [right, bottom]])
        {
            self.push_textured(Source::Texture(sprite.texture), corners, sprite.tint);
        }
    }
}
