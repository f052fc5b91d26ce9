//! Texture lookups and the texture functions (section 3.7.12).

use crate::generator::Generator;
use crate::writer::Writer;
use crate::{
    Argument, Attribute, Channels, Combiner, Coordinates, Operation, Parameter, Source, Stage,
    TextureFunction,
};

impl Generator<'_> {
    pub(crate) fn textures(&mut self) {
        self.fragment.line("vec4 primary = color;");
        for (index, stage) in self.key.stages.iter().enumerate() {
            if let Some(stage) = stage {
                self.look_up(index, stage);
                self.apply(index, stage);
            }
        }
    }

    fn look_up(&mut self, index: usize, stage: &Stage) {
        let place = self.coordinates(index, stage);
        let sampler = self.fragment.uniform(Parameter::Sampler(index));
        let lookup = self.key.lookup(match stage.coordinates {
            Coordinates::Projected(_) => "texture2DProj",
            _ if stage.cube_map => "textureCube",
            _ => "texture2D",
        });
        self.fragment
            .line(format!("vec4 texel{index} = {lookup}({sampler}, {place});"));
    }

    fn apply(&mut self, index: usize, stage: &Stage) {
        use TextureFunction::{Add, Blend, Combine, Decal, Modulate, Replace};

        let shader = &mut self.fragment;
        let texel = format!("texel{index}");
        let held = match stage.channels {
            Channels::Alpha => "a",
            Channels::Color => "rgb",
            Channels::ColorAndAlpha => "rgba",
        };
        let statement = match (stage.function, stage.channels) {
            // Undefined in the specification: there is no colour to lay on.
            (Decal, Channels::Alpha) => return,
            (Decal, Channels::ColorAndAlpha) => {
                format!("color.rgb = mix(color.rgb, {texel}.rgb, {texel}.a);")
            }
            (Replace | Decal, _) => format!("color.{held} = {texel}.{held};"),
            (Modulate, _) | (Blend | Add, Channels::Alpha) => {
                format!("color.{held} *= {texel}.{held};")
            }
            (Blend, _) => {
                let constant = shader.uniform(Parameter::EnvironmentColor(index));
                let mixed = format!("mix(color.rgb, {constant}.rgb, {texel}.rgb)");
                format!("color.{held} = vec4({mixed}, color.a * {texel}.a).{held};")
            }
            (Add, _) => {
                format!("color.{held} = vec4(color.rgb + {texel}.rgb, color.a * {texel}.a).{held};")
            }

            (Combine { color, alpha }, _) => {
                let alpha = match color.operation {
                    Operation::Dot3WithAlpha => Combiner {
                        scale: alpha.scale,
                        ..color
                    },
                    _ => alpha,
                };
                let [color, alpha] = [color, alpha].map(|half| combine(shader, index, &half));
                format!("color = vec4(vec3({color}), vec3({alpha}).x);")
            }
        };
        shader.line(statement);
        // Sums leave the range, and so can a floating-point texture.
        shader.line("color = clamp(color, 0.0, 1.0);");
    }

    /// An expression for the fragment shader.
    fn coordinates(&mut self, index: usize, stage: &Stage) -> String {
        let (glsl_type, used) = match stage.coordinates {
            Coordinates::Projected(_) => ("vec3", "xyw"),
            _ if stage.cube_map => ("vec3", "xyz"),
            _ => ("vec2", "xy"),
        };
        let reflection = |shader: &mut Writer<'_>| {
            let matrix = shader.uniform(Parameter::ReflectionMatrix);
            format!("({matrix} * reflect(unit(position), normal)).{used}")
        };
        let value = match stage.coordinates {
            Coordinates::TexCoord0 => format!("{}.{used}", self.attribute(Attribute::TexCoord0)),
            Coordinates::TexCoord1 => format!("{}.{used}", self.attribute(Attribute::TexCoord1)),
            Coordinates::Position => format!("{}.{used}", self.attribute(Attribute::Position)),
            Coordinates::Sprite => return "gl_PointCoord".to_owned(),
            Coordinates::Projected(unit) => {
                let place = self.attribute(Attribute::TEX_COORDS[usize::from(unit)]);
                let matrix = self.vertex.uniform(Parameter::TextureMatrix(unit.into()));
                format!("({matrix} * {place}).{used}")
            }
            Coordinates::Reflection if self.key.per_pixel => return reflection(&mut self.fragment),
            Coordinates::Reflection => reflection(&mut self.vertex),
        };
        let name = format!("v_place{index}");
        self.vary(glsl_type, &name, &value);
        name
    }
}

/// A `float` for a dot product, and otherwise a `vec3`.
fn combine(shader: &mut Writer<'_>, index: usize, combiner: &Combiner) -> String {
    let [a, b, c] = combiner.arguments.map(|each| argument(shader, index, each));
    let result = match combiner.operation {
        Operation::Replace => a,
        Operation::Modulate => format!("{a} * {b}"),
        Operation::Add => format!("{a} + {b}"),
        Operation::AddSigned => format!("{a} + {b} - 0.5"),
        Operation::Interpolate => format!("mix({b}, {a}, {c})"),
        Operation::Subtract => format!("{a} - {b}"),
        Operation::Dot3 | Operation::Dot3WithAlpha => format!("4.0 * dot({a} - 0.5, {b} - 0.5)"),
    };
    format!("({result}) * {}.0", combiner.scale)
}

fn argument(shader: &mut Writer<'_>, index: usize, argument: Argument) -> String {
    let source = match argument.source {
        Source::Texture => format!("texel{index}"),
        Source::Constant => shader.uniform(Parameter::EnvironmentColor(index)),
        Source::Primary => "primary".to_owned(),
        Source::Previous => "color".to_owned(),
    };
    let channels = if argument.alpha { "aaa" } else { "rgb" };
    if argument.inverted {
        format!("(1.0 - {source}.{channels})")
    } else {
        format!("{source}.{channels}")
    }
}
