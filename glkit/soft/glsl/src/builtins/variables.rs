//! The built-in variables and constants (chapter 7).

use std::sync::Arc;

use crate::Stage::{Fragment, Vertex};
use crate::Version::{Es100, Es300};
use crate::limits::*;
use crate::types::{Precision, Struct, Type};
use crate::variable::{Special, Storage, Variable};
use crate::{Scalar, Stage, Version};

/// The name, the meaning, the stage, the only version that has it, and the type.
type Row = (&'static str, Special, Stage, Option<Version>, Scalar, u8);

#[rustfmt::skip]
const STAGE_VARIABLES: &[Row] = &[
    ("gl_VertexID",    Special::VertexId,    Vertex,   Some(Es300), Scalar::Int,   1),
    ("gl_InstanceID",  Special::InstanceId,  Vertex,   Some(Es300), Scalar::Int,   1),
    ("gl_Position",    Special::Position,    Vertex,   None,        Scalar::Float, 4),
    ("gl_PointSize",   Special::PointSize,   Vertex,   None,        Scalar::Float, 1),
    ("gl_FragCoord",   Special::FragCoord,   Fragment, None,        Scalar::Float, 4),
    ("gl_FrontFacing", Special::FrontFacing, Fragment, None,        Scalar::Bool,  1),
    ("gl_PointCoord",  Special::PointCoord,  Fragment, None,        Scalar::Float, 2),
    ("gl_FragColor",   Special::FragColor,   Fragment, Some(Es100), Scalar::Float, 4),
    ("gl_FragData",    Special::FragData,    Fragment, Some(Es100), Scalar::Float, 4),
    ("gl_FragDepth",   Special::FragDepth,   Fragment, Some(Es300), Scalar::Float, 1),
];

#[rustfmt::skip]
const CONSTANTS: &[(&str, Option<Version>, u32)] = &[
    ("gl_MaxVertexAttribs",             None,        MAX_VERTEX_ATTRIBS),
    ("gl_MaxVertexUniformVectors",      None,        MAX_UNIFORM_VECTORS),
    ("gl_MaxFragmentUniformVectors",    None,        MAX_UNIFORM_VECTORS),
    ("gl_MaxVaryingVectors",            Some(Es100), MAX_VARYING_VECTORS),
    ("gl_MaxVertexOutputVectors",       Some(Es300), MAX_VARYING_VECTORS),
    ("gl_MaxFragmentInputVectors",      Some(Es300), MAX_VARYING_VECTORS),
    ("gl_MaxVertexTextureImageUnits",   None,        MAX_STAGE_TEXTURE_UNITS),
    ("gl_MaxTextureImageUnits",         None,        MAX_STAGE_TEXTURE_UNITS),
    ("gl_MaxCombinedTextureImageUnits", None,        MAX_COMBINED_TEXTURE_UNITS),
    ("gl_MaxDrawBuffers",               Some(Es100), 1),
    ("gl_MaxDrawBuffers",               Some(Es300), MAX_DRAW_BUFFERS),
    ("gl_MinProgramTexelOffset",        Some(Es300), MIN_TEXEL_OFFSET as u32),
    ("gl_MaxProgramTexelOffset",        Some(Es300), MAX_TEXEL_OFFSET as u32),
];

/// What a shader starts with, by name.
pub fn variables(stage: Stage, version: Version) -> Vec<(&'static str, Variable)> {
    let exists = |only: Option<Version>| only.is_none_or(|only| only == version);
    let mut variables = Vec::new();
    for &(name, special, _, _, scalar, len) in STAGE_VARIABLES
        .iter()
        .filter(|row| row.2 == stage && exists(row.3))
    {
        let ty = match special {
            Special::FragData => Type::Array(Arc::new(Type::Vector(scalar, len)), 1),
            _ => Type::Vector(scalar, len),
        };
        variables.push((name, Variable::new(name, ty, Storage::Special(special))));
    }
    for &(name, _, value) in CONSTANTS.iter().filter(|row| exists(row.1)) {
        variables.push((
            name,
            Variable {
                value: Some(Arc::new([value])),
                ..Variable::new(name, Type::INT, Storage::Const)
            },
        ));
    }
    let mut range = Struct {
        name: "gl_DepthRangeParameters".to_owned(),
        ..Struct::default()
    };
    for field in ["near", "far", "diff"] {
        range.push(field, Type::FLOAT, Some(Precision::High), false);
    }
    let name = "gl_DepthRange";
    variables.push((
        name,
        Variable::new(
            name,
            Type::Struct(Arc::new(range)),
            Storage::Special(Special::DepthRange),
        ),
    ));
    variables
}
