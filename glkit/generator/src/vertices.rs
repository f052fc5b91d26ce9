//! Transforms vertices, colours them and clips them (sections 2.10 to 2.12).

use crate::generator::Generator;
use crate::{Attribute, Coordinates, Lighting, Parameter, Primitive, Shading, lighting};

impl Generator<'_> {
    pub(crate) fn transform(&mut self) {
        let point = self.attribute(Attribute::Position);
        let matrix = self.vertex.uniform(Parameter::ModelviewProjection);
        self.vertex
            .line(format!("gl_Position = {matrix} * {point};"));

        let mut stages = self.key.stages.iter().flatten();
        let needs_normal = self.key.lighting.is_some()
            || stages.any(|stage| stage.coordinates == Coordinates::Reflection);
        let attenuated = matches!(
            self.key.primitive,
            Primitive::Points {
                attenuated: true,
                ..
            }
        );
        if needs_normal || attenuated || self.key.fog.is_some() || self.key.clip_planes > 0 {
            let matrix = self.vertex.uniform(Parameter::Modelview);
            self.vertex.line(format!("vec4 eye = {matrix} * {point};"));
            self.vertex
                .line("vec3 position = eye.xyz / (eye.w == 0.0 ? 1.0 : eye.w);");
        }
        if needs_normal {
            let normal = self.attribute(Attribute::Normal);
            let matrix = self.vertex.uniform(Parameter::NormalMatrix);
            let normalize = self.key.lighting.is_none_or(|lighting| lighting.normalize);
            let unit = if normalize { "unit" } else { "" };
            self.vertex
                .line(format!("vec3 normal = {unit}({matrix} * {normal});"));
            if self.key.per_pixel {
                self.vary("vec3", "v_position", "position");
                self.vary("vec3", "v_normal", "normal");
                self.fragment
                    .line("vec3 position = v_position, normal = unit(v_normal);");
            }
        }
    }

    pub(crate) fn clip(&mut self) {
        for index in 0..self.key.clip_planes.into() {
            let plane = self.vertex.uniform(Parameter::ClipPlane(index));
            let name = format!("v_clip{index}");
            self.vary("float", &name, &format!("dot({plane}, eye)"));
            self.fragment.line(format!("if ({name} < 0.0) discard;"));
        }
    }

    /// Declares `color`.
    pub(crate) fn primary_color(&mut self) {
        match &self.key.lighting {
            None => self.unlit_color(),
            Some(lighting) if self.key.per_pixel => self.light_fragments(lighting),
            Some(lighting) => self.light_vertices(lighting),
        }
    }

    fn unlit_color(&mut self) {
        if self.key.vertex_color {
            let tint = self.attribute(Attribute::Color);
            let color = self.vertex.uniform(Parameter::Color);
            let value = format!("clamp({tint} * {color}, 0.0, 1.0)");
            self.vary_color("v_color", &value);
            self.fragment.line("vec4 color = v_color;");
        } else {
            let color = self.fragment.uniform(Parameter::Color);
            self.fragment
                .line(format!("vec4 color = clamp({color}, 0.0, 1.0);"));
        }
    }

    fn light_vertices(&mut self, lighting: &Lighting) {
        lighting::define_shade(&mut self.vertex, lighting);
        let tint = if self.key.vertex_color {
            self.attribute(Attribute::Color)
        } else {
            "vec4(1.0)"
        };
        let position = if self.key.shading == Shading::Repeated {
            let point = self.attribute(Attribute::LitPosition);
            let matrix = self.vertex.uniform(Parameter::Modelview);
            self.vertex.line(format!("vec4 lit = {matrix} * {point};"));
            "lit.xyz / (lit.w == 0.0 ? 1.0 : lit.w)"
        } else {
            "position"
        };
        let shade = |normal| format!("shade({position}, {normal}, {tint})");
        self.vary_color("v_color", &shade("normal"));
        if lighting.two_sided {
            self.vary_color("v_back_color", &shade("-normal"));
            self.fragment
                .line("vec4 color = gl_FrontFacing ? v_color : v_back_color;");
        } else {
            self.fragment.line("vec4 color = v_color;");
        }
    }

    fn light_fragments(&mut self, lighting: &Lighting) {
        lighting::define_shade(&mut self.fragment, lighting);
        let tint = if self.key.vertex_color {
            let tint = self.attribute(Attribute::Color);
            self.vary_color("v_color", tint);
            "v_color"
        } else {
            "vec4(1.0)"
        };
        let normal = if lighting.two_sided {
            "gl_FrontFacing ? normal : -normal"
        } else {
            "normal"
        };
        self.fragment
            .line(format!("vec4 color = shade(position, {normal}, {tint});"));
    }
}
