//! The texture functions (section 8.8): a table of forms, and the rule that gives their overloads.

use super::Library;
use crate::Version::{Es100, Es300};
use crate::ir::Shape;
use crate::types::Type;
use crate::{SamplerType, Scalar, Stage, Version};

/// How a lookup chooses its level, and so which arguments follow the coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// An optional bias comes last, after any offset.
    Implicit,
    Lod,
    Gradient,
    Fetch,
    Size,
}

/// One overload of a texture function.
#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    pub sampler: SamplerType,
    pub level: Level,
    pub is_projective: bool,
    /// Which argument is the offset.
    pub offset_argument: Option<usize>,
    pub has_bias: bool,
}

/// The name, its version, the only shape it takes, its level, and whether it projects and offsets.
type Form = (&'static str, Version, Option<Shape>, Level, bool, bool);

#[rustfmt::skip]
const FORMS: &[Form] = &[
    ("texture2D",             Es100, Some(Shape::Flat), Level::Implicit, false, false),
    ("texture2DProj",         Es100, Some(Shape::Flat), Level::Implicit, true,  false),
    ("texture2DLod",          Es100, Some(Shape::Flat), Level::Lod,      false, false),
    ("texture2DProjLod",      Es100, Some(Shape::Flat), Level::Lod,      true,  false),
    ("textureCube",           Es100, Some(Shape::Cube), Level::Implicit, false, false),
    ("textureCubeLod",        Es100, Some(Shape::Cube), Level::Lod,      false, false),
    ("textureSize",           Es300, None,              Level::Size,     false, false),
    ("texture",               Es300, None,              Level::Implicit, false, false),
    ("textureProj",           Es300, None,              Level::Implicit, true,  false),
    ("textureOffset",         Es300, None,              Level::Implicit, false, true),
    ("textureProjOffset",     Es300, None,              Level::Implicit, true,  true),
    ("textureLod",            Es300, None,              Level::Lod,      false, false),
    ("textureProjLod",        Es300, None,              Level::Lod,      true,  false),
    ("textureLodOffset",      Es300, None,              Level::Lod,      false, true),
    ("textureProjLodOffset",  Es300, None,              Level::Lod,      true,  true),
    ("textureGrad",           Es300, None,              Level::Gradient, false, false),
    ("textureProjGrad",       Es300, None,              Level::Gradient, true,  false),
    ("textureGradOffset",     Es300, None,              Level::Gradient, false, true),
    ("textureProjGradOffset", Es300, None,              Level::Gradient, true,  true),
    ("texelFetch",            Es300, None,              Level::Fetch,    false, false),
    ("texelFetchOffset",      Es300, None,              Level::Fetch,    false, true),
];

impl Lookup {
    /// The coordinates that pick a texel, with the layer but without a reference or a divisor.
    pub fn coordinates(&self) -> u8 {
        if self.sampler.shape == Shape::Flat {
            2
        } else {
            3
        }
    }

    /// The components of a gradient or an offset.
    fn axes(&self) -> u8 {
        if matches!(self.sampler.shape, Shape::Flat | Shape::Array) {
            2
        } else {
            3
        }
    }

    /// Whether the language has this form for this sampler.
    fn exists(&self, has_offset: bool) -> bool {
        let SamplerType { shape, shadow, .. } = self.sampler;
        let is_layered_shadow = shadow && shape == Shape::Array;
        let level_exists = match self.level {
            Level::Implicit => !(is_layered_shadow && has_offset),
            Level::Lod => !shadow || shape == Shape::Flat,
            Level::Fetch => !shadow && shape != Shape::Cube,
            Level::Gradient | Level::Size => true,
        };
        level_exists
            && !(has_offset && shape == Shape::Cube)
            && (!self.is_projective || matches!(shape, Shape::Flat | Shape::Volume))
    }

    pub fn result(&self) -> Type {
        match self.level {
            Level::Size if self.sampler.shape == Shape::Cube => Type::Vector(Scalar::Int, 2),
            Level::Size => Type::Vector(Scalar::Int, self.coordinates()),
            _ if self.sampler.shadow => Type::FLOAT,
            _ => Type::Vector(self.sampler.scalar, 4),
        }
    }
}

pub fn forms(library: Library, name: &str) -> impl Iterator<Item = &'static Form> {
    FORMS
        .iter()
        .filter(move |&&(known, version, _, level, ..)| {
            let is_vertex_only = version == Es100 && level == Level::Lod;
            known == name
                && version == library.version
                && (!is_vertex_only || library.stage == Stage::Vertex)
        })
}

pub fn find(library: Library, name: &str, arguments: &[&Type]) -> Option<(Lookup, Type)> {
    let &[&Type::Sampler(sampler), position, ..] = arguments else {
        return None;
    };
    let &(_, _, only_shape, level, is_projective, has_offset) = forms(library, name).next()?;
    let mut lookup = Lookup {
        sampler,
        level,
        is_projective,
        offset_argument: None,
        has_bias: false,
    };
    if only_shape.is_some_and(|shape| shape != sampler.shape) || !lookup.exists(has_offset) {
        return None;
    }
    let floats = |len| Type::Vector(Scalar::Float, len);
    let position = match is_projective && *position == floats(4) {
        true => floats(4),
        false => floats(lookup.coordinates() + u8::from(sampler.shadow) + u8::from(is_projective)),
    };
    let mut expected = vec![Type::Sampler(sampler)];
    match level {
        Level::Implicit => expected.push(position),
        Level::Lod => expected.extend([position, Type::FLOAT]),
        Level::Gradient => {
            expected.extend([position, floats(lookup.axes()), floats(lookup.axes())])
        }
        Level::Fetch => {
            expected.extend([Type::Vector(Scalar::Int, lookup.coordinates()), Type::INT])
        }
        Level::Size => expected.push(Type::INT),
    }
    if has_offset {
        lookup.offset_argument = Some(expected.len());
        expected.push(Type::Vector(Scalar::Int, lookup.axes()));
    }
    let takes_bias = level == Level::Implicit
        && library.stage == Stage::Fragment
        && !(sampler.shadow && sampler.shape == Shape::Array);
    if takes_bias && arguments.len() > expected.len() {
        lookup.has_bias = true;
        expected.push(Type::FLOAT);
    }
    expected
        .iter()
        .eq(arguments.iter().copied())
        .then(|| (lookup, lookup.result()))
}
