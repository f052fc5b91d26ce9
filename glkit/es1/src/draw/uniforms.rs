//! The values of a program's uniforms.

use glkit_generator::{LightParameter, Parameter, ShaderKey, Value};
use glkit_math::{Vec4, vec2, vec3};

use super::Scene;
use crate::gl;
use crate::state::Light;

/// `None` for the parameters of logic operations.
pub(super) fn value(
    scene: &Scene<'_>,
    key: &ShaderKey,
    line_width: Option<f32>,
    parameter: Parameter,
) -> Option<Value> {
    let state = scene.state;
    let (transform, material) = (&state.transform, &state.lighting.material);
    let (points, fog) = (&state.points, &state.fog);
    // The shaders multiply these colours by the array's.
    let unless_tinted = |color| Value::Vec4(if key.vertex_color { Vec4::ONE } else { color });
    Some(match parameter {
        Parameter::ModelviewProjection => {
            Value::Mat4(transform.projection.top() * transform.modelview.top())
        }
        Parameter::Modelview => Value::Mat4(transform.modelview.top()),
        Parameter::NormalMatrix => Value::Mat3(transform.normal_matrix()),
        Parameter::TextureMatrix(unit) => Value::Mat4(transform.texture[unit].top()),
        Parameter::ClipPlane(index) => Value::Vec4(transform.enabled_planes().nth(index)?),
        Parameter::Color => unless_tinted(state.color),
        Parameter::SceneAmbient => Value::Vec4(state.lighting.ambient),
        Parameter::MaterialAmbient => unless_tinted(material.ambient),
        Parameter::MaterialDiffuse => unless_tinted(material.diffuse),
        Parameter::MaterialSpecular => Value::Vec4(material.specular),
        Parameter::MaterialEmissive => Value::Vec4(material.emission),
        Parameter::Shininess => Value::Float(material.shininess),
        Parameter::Light(index, part) => {
            light_value(state.lighting.enabled_lights().nth(index)?, part)
        }
        Parameter::EnvironmentColor(unit) => Value::Vec4(state.units[unit].environment.color),
        Parameter::FogColor => Value::Vec4(fog.color),
        Parameter::FogDensity => Value::Float(fog.density),
        // The equation would divide by zero. Fog then thickens over the last unit.
        Parameter::FogRange if fog.start == fog.end => Value::Vec2(vec2(fog.end - 1.0, fog.end)),
        Parameter::FogRange => Value::Vec2(vec2(fog.start, fog.end)),
        Parameter::PointAttenuation => Value::Vec3(points.attenuation),
        Parameter::PointLimits => {
            let most = points.max_size.min(scene.gl.features.max_point_size);
            Value::Vec3(vec3(points.min_size, most, points.fade_threshold))
        }
        Parameter::LineWidth => Value::Float(line_width?),
        Parameter::Viewport => Value::Vec4(scene.gl.floats(gl::VIEWPORT).into()),
        Parameter::AlphaReference => {
            Value::Float((state.fragments.alpha_reference * 255.0).round())
        }
        _ => return None,
    })
}

fn light_value(light: &Light, part: LightParameter) -> Value {
    let place = light.position.truncate();
    match part {
        LightParameter::Position if light.position.w == 0.0 => {
            Value::Vec3(place.normalize_or_zero())
        }
        LightParameter::Position => Value::Vec3(place / light.position.w),
        LightParameter::Ambient => Value::Vec4(light.ambient),
        LightParameter::Diffuse => Value::Vec4(light.diffuse),
        LightParameter::Specular => Value::Vec4(light.specular),
        LightParameter::Attenuation => Value::Vec3(light.attenuation),
        LightParameter::SpotDirection => Value::Vec3(light.spot_direction.normalize_or_zero()),
        LightParameter::SpotShape => Value::Vec2(vec2(
            light.spot_cutoff_degrees.to_radians().cos(),
            light.spot_exponent,
        )),
    }
}
