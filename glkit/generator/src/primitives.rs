//! The sizes of points, and the antialiasing of points and lines (sections 3.3 and 3.4).

use crate::generator::Generator;
use crate::{Attribute, Parameter, PointEdge, Primitive};

impl Generator<'_> {
    pub(crate) fn primitive(&mut self) {
        match self.key.primitive {
            Primitive::Plain => self.vertex.line("gl_PointSize = 1.0;"),
            Primitive::Points { attenuated, edge } => {
                self.point_size(attenuated);
                self.point_edge(edge);
                self.clip_point();
            }
            Primitive::SmoothLines => self.smooth_line(),
        }
    }

    /// Declares `size`.
    fn point_size(&mut self, attenuated: bool) {
        let given = self.attribute(Attribute::PointSize);
        let shader = &mut self.vertex;
        shader.line(format!("float size = {given};"));
        if attenuated {
            let factors = shader.uniform(Parameter::PointAttenuation);
            shader.line("float away = length(position);");
            shader.line(format!(
                "size *= inversesqrt(max(dot({factors}, vec3(1.0, away, away * away)), TINY));"
            ));
        }
        let limits = shader.uniform(Parameter::PointLimits);
        shader.line(format!("size = min(max(size, {limits}.x), {limits}.y);"));
    }

    fn point_edge(&mut self, edge: PointEdge) {
        let width = match edge {
            PointEdge::Aliased => "max(floor(size + 0.5), 1.0)".to_owned(),
            PointEdge::Sprite => "max(size, 1.0)".to_owned(),
            PointEdge::Smooth => {
                self.vary("float", "v_size", "size");
                self.cover("0.5 * v_size - length(gl_PointCoord - 0.5) * (v_size + 1.0)");
                "size + 1.0".to_owned()
            }
            PointEdge::Multisampled { round } => {
                let limits = self.vertex.uniform(Parameter::PointLimits);
                self.vary(
                    "float",
                    "v_fade",
                    &format!("size < {limits}.z ? size / {limits}.z : 1.0"),
                );
                self.fragment.line("color.a *= v_fade * v_fade;");
                if round {
                    self.fragment
                        .line("if (length(gl_PointCoord - 0.5) > 0.5) discard;");
                }
                format!("max(size, {limits}.z)")
            }
        };
        self.vertex.line(format!("gl_PointSize = {width};"));
    }

    /// A point goes with its centre (section 2.11), but many drivers keep the part that shows.
    fn clip_point(&mut self) {
        let outside = "any(greaterThan(abs(gl_Position.xyz), gl_Position.www))";
        self.vertex.line(format!(
            "if ({outside}) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);"
        ));
    }

    /// A varying is constant across a line, so the position interpolates to a place on its middle.
    fn smooth_line(&mut self) {
        self.vary("vec3", "v_middle", "gl_Position.xyw");
        let viewport = self.fragment.uniform(Parameter::Viewport);
        let width = self.fragment.uniform(Parameter::LineWidth);
        self.fragment.line(format!(
            "vec2 middle = {viewport}.xy + {viewport}.zw * (0.5 + 0.5 * v_middle.xy / v_middle.z);"
        ));
        self.cover(&format!(
            "0.5 * {width} - distance(gl_FragCoord.xy, middle)"
        ));
    }

    /// Multiplies alpha by the coverage of a pixel whose centre is this far inside an edge.
    fn cover(&mut self, inside: &str) {
        self.fragment
            .line(format!("float coverage = min({inside} + 0.5, 1.0);"));
        self.fragment.line("if (coverage <= 0.0) discard;");
        self.fragment.line("color.a *= coverage;");
    }
}
