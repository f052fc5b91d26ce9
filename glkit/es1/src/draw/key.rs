//! Chooses the program for a draw. State that the draw does not use is left out of the key.

use glkit_generator::{
    Attribute, Channels, Comparison, Coordinates, FogEquation, Lighting, Output, PointEdge,
    Primitive, ShaderKey, Shading, Stage,
};
use glkit_math::{Mat4, Vec3};

use super::Scene;
use super::topology::corners;
use crate::gl;
use crate::state::Light;

impl Scene<'_> {
    pub(super) fn key(&self, output: Output) -> ShaderKey {
        let state = self.state;
        let lit = state.lighting.enabled;
        let vertex_color = state.arrays.feeding(Attribute::Color).is_some()
            && (!lit || state.lighting.color_material);
        let flat =
            state.shade_model == gl::FLAT && (lit || vertex_color) && self.mode != gl::POINTS;
        ShaderKey {
            vertex_color,
            per_pixel: false,
            lighting: lit.then(|| self.lighting()),
            stages: std::array::from_fn(|unit| self.stage(unit)),
            fog: state.fog.enabled.then_some(match state.fog.mode {
                gl::EXP => FogEquation::Exp,
                gl::EXP2 => FogEquation::Exp2,
                _ => FogEquation::Linear,
            }),
            shading: match (flat, self.gl.features.es3) {
                (false, _) => Shading::Smooth,
                (true, true) => Shading::Flat,
                (true, false) => Shading::Repeated,
            },
            clip_planes: state.transform.enabled_planes().count() as u8,
            primitive: self.primitive(),
            alpha_to_one: self.writes_alpha_of_one(),
            alpha_test: self.alpha_test(),
            output,
        }
    }

    fn lighting(&self) -> Lighting {
        let lighting = &self.state.lighting;
        let mut kinds = lighting.enabled_lights().map(Light::kind);
        Lighting {
            lights: std::array::from_fn(|_| kinds.next()),
            two_sided: lighting.two_sided && corners(self.mode) == 3,
            specular: lighting.material.specular.truncate() != Vec3::ZERO,
            normalize: self.state.transform.normalize,
        }
    }

    fn stage(&self, unit: usize) -> Option<Stage> {
        let (state, level) = (self.state, (*self.textures.get(unit)?)?);
        let environment = &state.units[unit].environment;
        let has_q = match state.arrays.feeding(Attribute::TEX_COORDS[unit]) {
            Some(array) => array.size == 4,
            None => state.tex_coords[unit].w != 1.0,
        };
        let coordinates =
            if self.mode == gl::POINTS && state.points.sprite && environment.coord_replace {
                Coordinates::Sprite
            } else if has_q || state.transform.texture[unit].top() != Mat4::IDENTITY {
                Coordinates::Projected(unit as u8)
            } else {
                [Coordinates::TexCoord0, Coordinates::TexCoord1][unit]
            };
        Some(Stage {
            cube_map: false,
            coordinates,
            channels: match level.format {
                gl::ALPHA => Channels::Alpha,
                gl::LUMINANCE | gl::RGB => Channels::Color,
                _ => Channels::ColorAndAlpha,
            },
            function: environment.function(),
        })
    }

    fn is_multisampled(&self) -> bool {
        self.state.fragments.multisample && self.gl.integer(gl::SAMPLE_BUFFERS) > 0
    }

    fn primitive(&self) -> Primitive {
        let points = &self.state.points;
        match corners(self.mode) {
            1 => Primitive::Points {
                attenuated: points.attenuation != Vec3::X,
                edge: match (points.sprite, points.smooth) {
                    _ if self.is_multisampled() => PointEdge::Multisampled {
                        round: !points.sprite,
                    },
                    (true, _) => PointEdge::Sprite,
                    (false, true) => PointEdge::Smooth,
                    (false, false) => PointEdge::Aliased,
                },
            },
            2 if self.state.line_smooth && !self.gl.features.desktop && !self.is_multisampled() => {
                Primitive::SmoothLines
            }
            _ => Primitive::Plain,
        }
    }

    /// ES makes coverage from the alpha that the shader writes, so it cannot do both.
    fn writes_alpha_of_one(&self) -> bool {
        self.state.fragments.alpha_to_one
            && self.is_multisampled()
            && !self.gl.is_enabled(gl::SAMPLE_ALPHA_TO_COVERAGE)
    }

    fn alpha_test(&self) -> Option<Comparison> {
        let fragments = &self.state.fragments;
        Some(match fragments.alpha_function {
            _ if !fragments.alpha_test => return None,
            gl::NEVER => Comparison::Never,
            gl::LESS => Comparison::Less,
            gl::EQUAL => Comparison::Equal,
            gl::LEQUAL => Comparison::LessOrEqual,
            gl::GREATER => Comparison::Greater,
            gl::NOTEQUAL => Comparison::NotEqual,
            gl::GEQUAL => Comparison::GreaterOrEqual,
            _ => return None,
        })
    }
}
