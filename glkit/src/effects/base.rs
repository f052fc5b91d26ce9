//! The effect that lights, textures and fogs.

use std::rc::Rc;

use glkit_math::{Vec4, vec4};

use super::pass::{Pass, Reflection, Surface};
use super::programs::{Programs, Variant};
use super::{
    EffectFog, EffectLight, EffectMaterial, EffectTexture, EffectTransform, LightingType,
    TextureOrder,
};
use crate::{Cull, Frame, GlkContext, GlkMesh, Program, Result};

/// OpenGL ES 1.1's lighting, texturing and fog, with no shaders to write: edit its fields, then draw.
///
/// It compiles a program the first time that it meets a combination of features. The effects of a
/// context share their programs, so keep one alive. `docs/effects.md` has the equations.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let ball = GlkMesh::sphere(context, 1.0, 32)?;
/// let mut effect = glkit::GlkBaseEffect::new(context)?;
/// effect.light0.enabled = true;
/// effect.material.diffuse_color = vec4(1.0, 0.0, 0.0, 1.0);
/// effect.transform.projection_matrix = perspective(1.0, 1.0, 1.0, 10.0);
/// effect.transform.modelview_matrix = Mat4::from_translation(vec3(0.0, 0.0, -3.0));
///
/// let mut view = GlkView::new(context, PointSize::new(64.0, 64.0))?;
/// let image = view.snapshot(&mut |frame: &mut Frame| {
///     frame.clear([0.0, 0.0, 0.0, 1.0]);
///     frame.set_cull(Cull::Back);
///     effect.draw(frame, &ball)
/// })?;
/// assert!(image.pixel(32, 32).is_some_and(|[red, green, ..]| red > 250 && green < 20));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "GLKBaseEffect")]
pub struct GlkBaseEffect {
    /// The modelview and the projection.
    pub transform: EffectTransform,
    /// The first light. With any light enabled, vertices need `a_normal`.
    pub light0: EffectLight,
    /// The second light.
    pub light1: EffectLight,
    /// The third light.
    pub light2: EffectLight,
    /// The default is [`LightingType::PerVertex`].
    #[doc(alias = "lightingType")]
    pub lighting_type: LightingType,
    /// The ambient light of the whole scene. The default is (0.2, 0.2, 0.2, 1).
    #[doc(alias = "lightModelAmbientColor")]
    pub light_model_ambient_color: Vec4,
    /// Whether back faces are lit with their normals reversed. The default is `false`.
    #[doc(alias = "lightModelTwoSided")]
    pub light_model_two_sided: bool,
    /// What lit surfaces are made of.
    pub material: EffectMaterial,
    /// Whether `a_color` takes the place of the material's ambient and diffuse colours, or of the
    /// constant colour when no light is enabled. The default is `false`.
    #[doc(alias = "colorMaterialEnabled")]
    pub color_material_enabled: bool,
    /// With no light enabled, whether the colour is the constant one (the default) or `a_color`.
    #[doc(alias = "useConstantColor")]
    pub use_constant_color: bool,
    /// The colour when no light is enabled. The default is white.
    #[doc(alias = "constantColor")]
    pub constant_color: Vec4,
    /// The texture that is sampled at `a_tex_coord0`.
    pub texture2d0: EffectTexture,
    /// The texture that is sampled at `a_tex_coord1`.
    pub texture2d1: EffectTexture,
    /// The default is [`TextureOrder::ZeroThenOne`].
    #[doc(alias = "textureOrder")]
    pub texture_order: TextureOrder,
    /// The fog.
    pub fog: EffectFog,
    /// What its errors call it. The default is the name of its type.
    pub label: String,
    pub(super) programs: Rc<Programs>,
    /// What `prepare_to_draw` last lent out.
    prepared: Option<Rc<Variant>>,
}

impl GlkBaseEffect {
    /// An effect that draws plain white, with no transform.
    pub fn new(context: &GlkContext) -> Result<Self> {
        Ok(Self {
            transform: EffectTransform::default(),
            light0: EffectLight::default(),
            light1: EffectLight::default(),
            light2: EffectLight::default(),
            lighting_type: LightingType::default(),
            light_model_ambient_color: vec4(0.2, 0.2, 0.2, 1.0),
            light_model_two_sided: false,
            material: EffectMaterial::default(),
            color_material_enabled: false,
            use_constant_color: true,
            constant_color: Vec4::ONE,
            texture2d0: EffectTexture::default(),
            texture2d1: EffectTexture::default(),
            texture_order: TextureOrder::default(),
            fog: EffectFog::default(),
            label: "GlkBaseEffect".to_owned(),
            programs: Programs::of(context)?,
            prepared: None,
        })
    }

    /// Gives the program that draws with the properties as they are now, as in
    /// `buffer.draw(frame, effect.prepare_to_draw()?, ..)`. For raw GL, it also leaves the program
    /// and its textures bound, with the [attributes](crate::attribute) at GLKit's locations.
    ///
    /// Effects share programs, so draw before preparing another effect, and do not set the
    /// program's uniforms. A property in use that is out of range or not finite is an error.
    #[doc(alias = "prepareToDraw", alias = "GLKNamedEffect")]
    pub fn prepare_to_draw(&mut self) -> Result<&Program> {
        self.prepare_with(None)
    }

    /// Draws a mesh with whatever it brings in place of the effect's own, which do not change.
    ///
    /// | The mesh or submesh has | It takes the place of |
    /// | --- | --- |
    /// | A base colour, vertex colours, or their product | The constant, ambient and diffuse colours |
    /// | A texture | The texture of `texture2d0`, enabled or not |
    /// | A double-sided material | `light_model_two_sided`, and the frame's culling |
    ///
    /// Both textures are sampled at the mesh's one set of coordinates or, if they are cube maps, in
    /// the direction of its positions.
    pub fn draw(&mut self, frame: &mut Frame<'_>, mesh: &GlkMesh) -> Result {
        self.draw_with(None, frame, mesh)
    }

    pub(super) fn prepare_with(&mut self, reflection: Option<Reflection<'_>>) -> Result<&Program> {
        let variant = self.variant(reflection, None)?;
        let program = &self.prepared.insert(variant).program;
        program.bind()?;
        Ok(program)
    }

    pub(super) fn draw_with(
        &self,
        reflection: Option<Reflection<'_>>,
        frame: &mut Frame<'_>,
        mesh: &GlkMesh,
    ) -> Result {
        for submesh in mesh.submeshes() {
            let surface = Surface {
                material: submesh.material(),
                vertex_colors: mesh.has_vertex_colors(),
            };
            let program = &self.variant(reflection, Some(surface))?.program;
            if submesh
                .material()
                .is_some_and(|material| material.double_sided)
            {
                frame.scoped(|frame| {
                    frame.set_cull(Cull::None);
                    submesh.draw(frame, program)
                })?;
            } else {
                submesh.draw(frame, program)?;
            }
        }
        Ok(())
    }

    fn variant(
        &self,
        reflection: Option<Reflection<'_>>,
        surface: Option<Surface<'_>>,
    ) -> Result<Rc<Variant>> {
        let pass = Pass {
            effect: self,
            reflection,
            surface,
        };
        pass.prepare().map_err(|error| error.during(&self.label))
    }
}
