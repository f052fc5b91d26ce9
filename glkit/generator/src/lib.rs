//! Writes GLSL ES for one combination of OpenGL ES 1.1's fixed functions.
//!
//! This crate is a part of glkit and has no stable interface of its own.
//!
//! It knows nothing of effects or of GL objects, so anything that can fill in a [`ShaderKey`] and
//! give a value for each [`Parameter`] can use it. The shaders declare only what they read. No
//! uniform is in both, so their precisions need not match. Sections are those of ES 1.1.

#![allow(
    missing_docs,
    reason = "what has no comment is named as in the specification"
)]

mod fragments;
mod generator;
mod inputs;
mod key;
mod lighting;
mod primitives;
mod texturing;
mod vertices;
mod writer;

use generator::Generator;
pub use inputs::{Attribute, LightParameter, Parameter, Value};
pub use key::{
    Argument, Channels, Combiner, Comparison, Coordinates, FogEquation, LightKind, Lighting,
    MAX_LIGHTS, MAX_STAGES, Operation, Output, PointEdge, Primitive, ShaderKey, Shading, Source,
    Stage, TextureFunction,
};

pub struct Shaders {
    pub vertex: String,
    pub fragment: String,
    /// The uniforms that they declare.
    pub parameters: Vec<Parameter>,
    /// The attributes that they declare.
    pub attributes: Vec<Attribute>,
}

pub fn generate(key: &ShaderKey) -> Shaders {
    let mut generator = Generator::new(key);
    generator.transform();
    generator.primary_color();
    generator.textures();
    if let Some(equation) = key.fog {
        generator.fog(equation);
    }
    generator.primitive();
    // Discarding comes after the texture lookups, whose derivatives it would spoil.
    generator.clip();
    generator.test_alpha();
    generator.output();
    Shaders {
        vertex: generator.vertex.source(),
        fragment: generator.fragment.source(),
        parameters: [generator.vertex.parameters, generator.fragment.parameters].concat(),
        attributes: generator.attributes,
    }
}
