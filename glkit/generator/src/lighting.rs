//! The lighting equation of OpenGL ES 1.1 (section 2.12.1), with the viewer at infinity.

use crate::writer::Writer;
use crate::{LightKind, LightParameter, Lighting, Parameter};

/// Defines `shade(position, normal, tint)`. The normal is in eye space, and the tint multiplies
/// the material's ambient and diffuse colours.
pub(crate) fn define_shade(shader: &mut Writer<'_>, lighting: &Lighting) {
    let [scene, emissive, ambient, diffuse] = [
        Parameter::SceneAmbient,
        Parameter::MaterialEmissive,
        Parameter::MaterialAmbient,
        Parameter::MaterialDiffuse,
    ]
    .map(|parameter| shader.uniform(parameter));
    let mut body = vec![
        format!("vec3 ambient = {scene}.rgb, diffuse = vec3(0.0), specular = vec3(0.0);"),
        "vec3 to_light;".to_owned(),
        "float reach, strength, cone, facing;".to_owned(),
    ];
    for (index, kind) in lighting.lights.iter().enumerate() {
        if let Some(kind) = *kind {
            aim_light(shader, &mut body, index, kind);
            add_light(shader, &mut body, index, lighting);
        }
    }
    body.push(format!(
        "vec3 sum = {emissive}.rgb + tint.rgb * ({ambient}.rgb * ambient + {diffuse}.rgb * diffuse);"
    ));
    if lighting.specular {
        let specular = shader.uniform(Parameter::MaterialSpecular);
        body.push(format!("sum += {specular}.rgb * specular;"));
    }
    body.push(format!(
        "return clamp(vec4(sum, tint.a * {diffuse}.a), 0.0, 1.0);"
    ));
    if !lighting.normalize {
        // A long normal takes the base past 1, and the result must stay finite.
        let result = "base > 1.0 ? exp2(min(log2(base) * exponent, 40.0)) : power(base, exponent)";
        shader.function(
            "float long_power(float base, float exponent)",
            &[format!("return {result};")],
        );
    }
    shader.function("vec4 shade(vec3 position, vec3 normal, vec4 tint)", &body);
}

/// Sets `to_light` and `strength`.
fn aim_light(shader: &mut Writer<'_>, body: &mut Vec<String>, index: usize, kind: LightKind) {
    let mut uniform = |part| shader.uniform(Parameter::Light(index, part));
    let place = uniform(LightParameter::Position);
    if matches!(kind, LightKind::Directional | LightKind::DirectionalSpot) {
        body.extend([format!("to_light = {place};"), "strength = 1.0;".to_owned()]);
    } else {
        let attenuation = uniform(LightParameter::Attenuation);
        body.extend([
            format!("to_light = {place} - position;"),
            "reach = length(to_light);".to_owned(),
            "to_light /= max(reach, TINY);".to_owned(),
            format!(
                "strength = 1.0 / max(dot({attenuation}, vec3(1.0, reach, reach * reach)), TINY);"
            ),
        ]);
    }
    if matches!(kind, LightKind::Spot | LightKind::DirectionalSpot) {
        let direction = uniform(LightParameter::SpotDirection);
        let shape = uniform(LightParameter::SpotShape);
        body.extend([
            format!("cone = -dot(to_light, {direction});"),
            format!("strength *= step({shape}.x, cone) * power(cone, {shape}.y);"),
        ]);
    }
}

fn add_light(shader: &mut Writer<'_>, body: &mut Vec<String>, index: usize, lighting: &Lighting) {
    let ambient = shader.uniform(Parameter::Light(index, LightParameter::Ambient));
    let diffuse = shader.uniform(Parameter::Light(index, LightParameter::Diffuse));
    body.extend([
        "facing = max(dot(normal, to_light), 0.0);".to_owned(),
        format!("ambient += strength * {ambient}.rgb;"),
        format!("diffuse += strength * facing * {diffuse}.rgb;"),
    ]);
    if lighting.specular {
        let specular = shader.uniform(Parameter::Light(index, LightParameter::Specular));
        let shininess = shader.uniform(Parameter::Shininess);
        let power = if lighting.normalize {
            "power"
        } else {
            "long_power"
        };
        let highlight =
            format!("{power}(dot(normal, unit(to_light + vec3(0, 0, 1))), {shininess})");
        body.push(format!(
            "specular += strength * float(facing > 0.0) * {highlight} * {specular}.rgb;"
        ));
    }
}
