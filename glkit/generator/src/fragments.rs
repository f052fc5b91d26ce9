//! What happens to a textured fragment: fog, the alpha test and logic operations.

use crate::generator::Generator;
use crate::{Comparison, FogEquation, Output, Parameter};

/// GLSL ES 1.00 has no bitwise operators, so this peels bits off whole numbers.
const LOGIC: [&str; 9] = [
    "vec4 s = floor(source * levels + 0.5), d = floor(destination * levels + 0.5);",
    "vec4 result = vec4(0.0);",
    "for (int bit = 0; bit < 8; bit++) {",
    "    vec4 s1 = step(128.0, s), d1 = step(128.0, d);",
    "    s = 2.0 * s - 256.0 * s1;",
    "    d = 2.0 * d - 256.0 * d1;",
    "    result += result + mix(mix(table.wwww, table.zzzz, d1), mix(table.yyyy, table.xxxx, d1), s1);",
    "}",
    "return mod(result, levels + 1.0) / levels;",
];

impl Generator<'_> {
    /// Section 3.8, with the depth in eye space for the distance, as it allows.
    pub(crate) fn fog(&mut self, equation: FogEquation) {
        self.vary("float", "v_eye_z", "position.z");
        let shader = &mut self.fragment;
        let clearness = if equation == FogEquation::Linear {
            let range = shader.uniform(Parameter::FogRange);
            format!("clamp(({range}.y - abs(v_eye_z)) / ({range}.y - {range}.x), 0.0, 1.0)")
        } else {
            let density = shader.uniform(Parameter::FogDensity);
            shader.line(format!("float thickness = {density} * abs(v_eye_z);"));
            if equation == FogEquation::Exp2 {
                shader.line("thickness *= thickness;");
            }
            "exp(-thickness)".to_owned()
        };
        let fog = shader.uniform(Parameter::FogColor);
        shader.line(format!(
            "color.rgb = mix(clamp({fog}.rgb, 0.0, 1.0), color.rgb, {clearness});"
        ));
    }

    /// Section 4.1.4, which compares in fixed point.
    pub(crate) fn test_alpha(&mut self) {
        if self.key.alpha_to_one {
            self.fragment.line("color.a = 1.0;");
        }
        let fails = match self.key.alpha_test {
            None => return,
            Some(Comparison::Never) => return self.fragment.line("discard;"),
            Some(Comparison::Less) => ">=",
            Some(Comparison::Equal) => "!=",
            Some(Comparison::LessOrEqual) => ">",
            Some(Comparison::Greater) => "<=",
            Some(Comparison::NotEqual) => "==",
            Some(Comparison::GreaterOrEqual) => "<",
        };
        let reference = self.fragment.uniform(Parameter::AlphaReference);
        self.fragment.line(format!(
            "if (floor(color.a * 255.0 + 0.5) {fails} {reference}) discard;"
        ));
    }

    pub(crate) fn output(&mut self) {
        let (target, fetched) = if self.key.is_es3() {
            let fetches = self.key.output == Output::LogicWithFetch;
            self.fragment
                .declare(if fetches { "inout" } else { "out" }, "vec4", "o_color");
            ("o_color", "o_color")
        } else {
            ("gl_FragColor", "gl_LastFragData[0]")
        };
        let value = match self.key.output {
            Output::Color => "color".to_owned(),
            Output::Inverted => "1.0 - color".to_owned(),
            Output::Zero => "vec4(0.0)".to_owned(),
            Output::One => "vec4(1.0)".to_owned(),
            Output::LogicWithFetch => self.logic(fetched),
            Output::LogicWithCopy => {
                let copy = self.fragment.uniform(Parameter::Destination);
                let size = self.fragment.uniform(Parameter::DestinationSize);
                let lookup = self.key.lookup("texture2D");
                self.logic(&format!("{lookup}({copy}, gl_FragCoord.xy / {size})"))
            }
        };
        self.fragment.line(format!("{target} = {value};"));
    }

    fn logic(&mut self, destination: &str) -> String {
        let table = self.fragment.uniform(Parameter::TruthTable);
        let levels = self.fragment.uniform(Parameter::ChannelLevels);
        self.fragment.function(
            "vec4 logic(vec4 source, vec4 destination, vec4 table, vec4 levels)",
            &LOGIC.map(str::to_owned),
        );
        format!("logic(color, {destination}, {table}, {levels})")
    }
}
