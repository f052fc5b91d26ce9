//! Refuses properties that have no meaning, since drivers would each draw something different.
//!
//! Only what a draw uses is checked. Messages name the field as the user writes it.

use std::fmt::Display;

use glkit_generator::LightKind;
use glkit_math::Vec4;

use super::properties::ALL_ROUND_DEGREES;
use super::{EffectFog, EffectLight, EffectMaterial, EffectTransform, FogMode};
use crate::{Error, Result, Texture, TextureTarget};

/// The fields under one prefix, such as `light0.`.
#[derive(Clone, Copy)]
pub(super) struct Fields(pub(super) &'static str);

impl Fields {
    pub(super) fn require(self, ok: bool, name: &str, value: impl Display, rule: &str) -> Result {
        if ok {
            return Ok(());
        }
        Err(Error::invalid(format_args!(
            "`{}{name}` is {value}, but must {rule}",
            self.0
        )))
    }

    pub(super) fn colors(self, colors: &[(&str, Vec4)]) -> Result {
        colors
            .iter()
            .try_for_each(|(name, color)| self.require(color.is_finite(), name, color, "be finite"))
    }

    fn amounts(self, amounts: &[(&str, f32)]) -> Result {
        amounts.iter().try_for_each(|&(name, amount)| {
            let ok = amount.is_finite() && amount >= 0.0;
            self.require(ok, name, amount, "be finite and at least 0")
        })
    }
}

pub(super) fn transform(transform: &EffectTransform) -> Result {
    [
        ("modelview_matrix", &transform.modelview_matrix),
        ("projection_matrix", &transform.projection_matrix),
    ]
    .into_iter()
    .try_for_each(|(name, matrix)| {
        Fields("transform.").require(matrix.is_finite(), name, matrix, "be finite")
    })
}

pub(super) fn material(material: &EffectMaterial) -> Result {
    let fields = Fields("material.");
    fields.colors(&[
        ("ambient_color", material.ambient_color),
        ("diffuse_color", material.diffuse_color),
        ("specular_color", material.specular_color),
        ("emissive_color", material.emissive_color),
    ])?;
    fields.amounts(&[("shininess", material.shininess)])
}

pub(super) fn light(fields: Fields, light: &EffectLight) -> Result {
    fields.colors(&[
        ("ambient_color", light.ambient_color),
        ("diffuse_color", light.diffuse_color),
        ("specular_color", light.specular_color),
    ])?;
    fields.require(
        light.eye_position.is_finite() && light.place().is_finite(),
        "eye_position",
        light.eye_position,
        "be a finite point, or a direction that is not zero",
    )?;
    if light.kind() == LightKind::Directional {
        return Ok(());
    }
    let attenuation = [
        ("constant_attenuation", light.constant_attenuation),
        ("linear_attenuation", light.linear_attenuation),
        ("quadratic_attenuation", light.quadratic_attenuation),
    ];
    fields.amounts(&attenuation)?;
    fields.require(
        attenuation.iter().any(|&(_, factor)| factor > 0.0),
        "constant_attenuation",
        0,
        "be above 0 when the linear and quadratic attenuation are 0",
    )?;
    let cutoff = light.spot_cutoff_degrees;
    if cutoff == ALL_ROUND_DEGREES {
        return Ok(());
    }
    fields.require(
        (0.0..=90.0).contains(&cutoff),
        "spot_cutoff_degrees",
        cutoff,
        "be 0 to 90, or 180 for a point light",
    )?;
    fields.amounts(&[("spot_exponent", light.spot_exponent)])?;
    fields.require(
        light.eye_spot_direction.try_normalize().is_some(),
        "eye_spot_direction",
        light.eye_spot_direction,
        "be finite and not zero",
    )
}

pub(super) fn fog(fog: &EffectFog) -> Result {
    let fields = Fields("fog.");
    fields.colors(&[("color", fog.color)])?;
    if fog.mode != FogMode::Linear {
        return fields.amounts(&[("density", fog.density)]);
    }
    fields.require(fog.start.is_finite(), "start", fog.start, "be finite")?;
    fields.require(
        (fog.end - fog.start).is_normal(),
        "end",
        fog.end,
        "be finite and differ from `fog.start`",
    )
}

pub(super) fn cube_map(texture: &Texture) -> Result {
    Fields("").require(
        texture.info().target == TextureTarget::CubeMap,
        "texture_cube_map",
        "a 2D texture",
        "be a cube map; load one from `TextureSource::cube_faces` or `cube_strip`",
    )
}
