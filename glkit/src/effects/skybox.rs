//! The effect that draws a cube map as the surroundings.

use std::rc::Rc;

use glkit_generator::{Coordinates, Parameter, ShaderKey, Value};
use glkit_math::{Mat4Ext, Vec3, Vec4};

use super::checks::{self, Fields};
use super::programs::{Programs, Variant};
use super::{EffectTransform, TextureEnvMode, pass};
use crate::{Frame, GlkContext, Primitive, Result, Texture, VertexAttribBuffer, attribute};

/// One triangle strip over a cube, counter-clockwise from inside. Bits 0 to 2 negate x, y and z.
const STRIP: [u8; 14] = [7, 6, 5, 4, 0, 6, 2, 7, 3, 5, 1, 0, 3, 2];

/// A box with a cube map on its inside. It has no lights and no fog.
///
/// The box is ordinary geometry: it is clipped by the far plane, and tested for depth. For a sky
/// that never comes nearer, keep `center` at the camera and make it as large as the far plane
/// allows, which is 1.15 times its distance.
#[derive(Debug)]
#[doc(alias = "GLKSkyboxEffect")]
pub struct GlkSkyboxEffect {
    /// The modelview, which is usually the camera's view matrix, and the projection.
    pub transform: EffectTransform,
    /// The middle of the box. The default is the origin.
    pub center: Vec3,
    /// The lengths of its edges, each above 0. The default is (1, 1, 1).
    #[doc(alias = "xSize", alias = "ySize", alias = "zSize")]
    pub size: Vec3,
    /// What it shows.
    #[doc(alias = "textureCubeMap")]
    pub texture_cube_map: Texture,
    /// What its errors call it. The default is the name of its type.
    pub label: String,
    corners: VertexAttribBuffer<Vec3>,
    programs: Rc<Programs>,
}

impl GlkSkyboxEffect {
    /// A unit box that shows a cube map. A 2D texture is an error.
    pub fn new(context: &GlkContext, cube_map: &Texture) -> Result<Self> {
        let label = "GlkSkyboxEffect".to_owned();
        checks::cube_map(cube_map).map_err(|error| error.during(&label))?;
        let corner = |bits: u8| Vec3::from([0, 1, 2].map(|axis| 0.5 - f32::from(bits >> axis & 1)));
        let mut corners = VertexAttribBuffer::new(context, &STRIP.map(corner))?;
        corners.prepare(attribute::POSITION, 3, 0)?;
        Ok(Self {
            transform: EffectTransform::default(),
            center: Vec3::ZERO,
            size: Vec3::ONE,
            texture_cube_map: cube_map.clone(),
            label,
            corners,
            programs: Programs::of(context)?,
        })
    }

    /// Draws the box. Its faces point inwards, so it survives [`Cull::Back`](crate::Cull::Back).
    #[doc(alias = "prepareToDraw")]
    pub fn draw(&mut self, frame: &mut Frame<'_>) -> Result {
        let variant = self.variant().map_err(|error| error.during(&self.label))?;
        self.corners
            .draw(frame, &variant.program, Primitive::TriangleStrip, ..)
    }

    fn variant(&self) -> Result<Rc<Variant>> {
        let (center, size, texture) = (self.center, self.size, &self.texture_cube_map);
        checks::transform(&self.transform)?;
        checks::cube_map(texture)?;
        Fields("").require(center.is_finite(), "center", center, "be finite")?;
        let has_volume = size.is_finite() && size.min_element() > 0.0;
        Fields("").require(has_volume, "size", size, "be finite and above 0")?;

        let stage = pass::stage(texture, Coordinates::Position, TextureEnvMode::Replace);
        let variant = self.programs.get(&ShaderKey {
            stages: [Some(stage), None, None],
            ..ShaderKey::default()
        })?;
        let placed = self.transform.modelview_matrix.translated(center);
        let matrix = self.transform.projection_matrix * placed.scaled(size);
        variant.update([Some(texture), None, None], |parameter| match parameter {
            Parameter::ModelviewProjection => Some(Value::Mat4(matrix)),
            Parameter::Color => Some(Value::Vec4(Vec4::ONE)),
            _ => None,
        })?;
        Ok(variant)
    }
}
