//! A pair of shaders being written. Each stage of the pipeline adds its methods.

use crate::writer::Writer;
use crate::{Attribute, ShaderKey};

/// Whichever shader does the lighting has `position` and `normal` in eye space. The fragment shader
/// builds up `color`.
pub(crate) struct Generator<'a> {
    pub(crate) key: &'a ShaderKey,
    pub(crate) vertex: Writer<'a>,
    pub(crate) fragment: Writer<'a>,
    pub(crate) attributes: Vec<Attribute>,
}

impl<'a> Generator<'a> {
    pub(crate) fn new(key: &'a ShaderKey) -> Self {
        let [vertex, fragment] = Writer::pair(key);
        Self {
            key,
            vertex,
            fragment,
            attributes: Vec::new(),
        }
    }

    /// Hands a value from the vertex shader to the fragment shader.
    pub(crate) fn vary(&mut self, glsl_type: &str, name: &str, value: &str) {
        let qualifiers = if self.key.is_es3() {
            ["out", "in"]
        } else {
            ["varying"; 2]
        };
        self.hand_over(qualifiers, glsl_type, name, value);
    }

    /// The same for a colour, which flat shading does not interpolate.
    pub(crate) fn vary_color(&mut self, name: &str, value: &str) {
        let qualifiers = if self.key.is_es3() {
            ["flat out", "flat in"]
        } else {
            ["varying"; 2]
        };
        self.hand_over(qualifiers, "vec4", name, value);
    }

    fn hand_over(&mut self, [from, to]: [&str; 2], glsl_type: &str, name: &str, value: &str) {
        self.vertex.declare(from, glsl_type, name);
        self.fragment.declare(to, glsl_type, name);
        self.vertex.line(format!("{name} = {value};"));
    }

    /// Declares an attribute, and gives its name.
    pub(crate) fn attribute(&mut self, attribute: Attribute) -> &'static str {
        let qualifier = if self.key.is_es3() { "in" } else { "attribute" };
        self.vertex
            .declare(qualifier, attribute.glsl_type(), attribute.name());
        if !self.attributes.contains(&attribute) {
            self.attributes.push(attribute);
        }
        attribute.name()
    }
}
