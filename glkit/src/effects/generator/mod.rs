//! Writes GLSL ES 1.00 for one combination of OpenGL ES 1.1's fixed functions.
//!
//! It knows nothing of effects or of GL objects, so anything that can fill in a [`ShaderKey`] and
//! give a value for each [`Parameter`] can use it. The shaders have no loops and declare only what
//! they read. No uniform is in both, so their precisions need not match.

mod key;
mod lighting;
mod writer;

pub(crate) use key::{
    Channels, Coordinates, FogEquation, LightKind, LightParameter, Lighting, MAX_STAGES, Parameter,
    ShaderKey, Stage, TextureFunction,
};
use writer::Writer;

use crate::attribute::{COLOR, NORMAL, POSITION, TEX_COORD0, TEX_COORD1};

pub(crate) struct Shaders {
    pub(crate) vertex: String,
    pub(crate) fragment: String,
    /// The uniforms that they declare.
    pub(crate) parameters: Vec<Parameter>,
}

pub(crate) fn generate(key: &ShaderKey) -> Shaders {
    let [vertex, fragment] = Writer::pair(key);
    let mut generator = Generator {
        key,
        vertex,
        fragment,
    };
    generator.transform();
    match &key.lighting {
        None => generator.unlit_color(),
        Some(lighting) if key.per_pixel => generator.light_fragments(lighting),
        Some(lighting) => generator.light_vertices(lighting),
    }
    for (index, stage) in key.stages.iter().enumerate() {
        if let Some(stage) = stage {
            generator.texture(index, stage);
        }
    }
    if let Some(equation) = key.fog {
        generator.fog(equation);
    }
    generator.fragment.line("gl_FragColor = color;");
    Shaders {
        vertex: generator.vertex.source(),
        fragment: generator.fragment.source(),
        parameters: [generator.vertex.parameters, generator.fragment.parameters].concat(),
    }
}

/// Whichever shader does the lighting has `position` and `normal` in eye space. The fragment shader
/// builds up `color`.
struct Generator<'a> {
    key: &'a ShaderKey,
    vertex: Writer<'a>,
    fragment: Writer<'a>,
}

impl Generator<'_> {
    /// Hands a value from the vertex shader to the fragment shader.
    fn vary(&mut self, glsl_type: &str, name: &str, value: &str) {
        self.vertex.declare("varying", glsl_type, name);
        self.fragment.declare("varying", glsl_type, name);
        self.vertex.line(format!("{name} = {value};"));
    }

    fn attribute(&mut self, glsl_type: &str, name: &'static str) -> &'static str {
        self.vertex.declare("attribute", glsl_type, name);
        name
    }

    fn transform(&mut self) {
        let point = self.attribute("vec4", POSITION);
        let matrix = self.vertex.uniform(Parameter::ModelviewProjection);
        self.vertex
            .line(format!("gl_Position = {matrix} * {point};"));
        self.vertex.line("gl_PointSize = 1.0;");

        let mut stages = self.key.stages.iter().flatten();
        let needs_normal = self.key.lighting.is_some()
            || stages.any(|stage| stage.coordinates == Coordinates::Reflection);
        if needs_normal || self.key.fog.is_some() {
            let matrix = self.vertex.uniform(Parameter::Modelview);
            self.vertex.line(format!("vec4 eye = {matrix} * {point};"));
            self.vertex
                .line("vec3 position = eye.xyz / (eye.w == 0.0 ? 1.0 : eye.w);");
        }
        if needs_normal {
            let normal = self.attribute("vec3", NORMAL);
            let matrix = self.vertex.uniform(Parameter::NormalMatrix);
            self.vertex
                .line(format!("vec3 normal = unit({matrix} * {normal});"));
            if self.key.per_pixel {
                self.vary("vec3", "v_position", "position");
                self.vary("vec3", "v_normal", "normal");
                self.fragment
                    .line("vec3 position = v_position, normal = unit(v_normal);");
            }
        }
    }

    fn unlit_color(&mut self) {
        if self.key.vertex_color {
            let tint = self.attribute("vec4", COLOR);
            let color = self.vertex.uniform(Parameter::Color);
            let value = format!("clamp({tint} * {color}, 0.0, 1.0)");
            self.vary("vec4", "v_color", &value);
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
            self.attribute("vec4", COLOR)
        } else {
            "vec4(1.0)"
        };
        let shade = |normal| format!("shade(position, {normal}, {tint})");
        self.vary("vec4", "v_color", &shade("normal"));
        if lighting.two_sided {
            self.vary("vec4", "v_back_color", &shade("-normal"));
            self.fragment
                .line("vec4 color = gl_FrontFacing ? v_color : v_back_color;");
        } else {
            self.fragment.line("vec4 color = v_color;");
        }
    }

    fn light_fragments(&mut self, lighting: &Lighting) {
        lighting::define_shade(&mut self.fragment, lighting);
        let tint = if self.key.vertex_color {
            let tint = self.attribute("vec4", COLOR);
            self.vary("vec4", "v_color", tint);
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

    /// The texture functions of OpenGL ES 1.1 (section 3.7.12).
    fn texture(&mut self, index: usize, stage: &Stage) {
        let place = self.coordinates(index, stage);
        let sampler = self.fragment.uniform(Parameter::Sampler(index));
        let lookup = if stage.cube_map {
            "textureCube"
        } else {
            "texture2D"
        };
        let texel = format!("texel{index}");
        self.fragment
            .line(format!("vec4 {texel} = {lookup}({sampler}, {place});"));
        let held = match stage.channels {
            Channels::Alpha => "a",
            Channels::Color => "rgb",
            Channels::ColorAndAlpha => "rgba",
        };
        self.fragment.line(match (stage.function, stage.channels) {
            // Undefined in the specification: there is no colour to lay on.
            (TextureFunction::Decal, Channels::Alpha) => return,
            (TextureFunction::Decal, Channels::ColorAndAlpha) => {
                format!("color.rgb = mix(color.rgb, {texel}.rgb, {texel}.a);")
            }
            (TextureFunction::Replace | TextureFunction::Decal, _) => {
                format!("color.{held} = {texel}.{held};")
            }
            (TextureFunction::Modulate, _) => format!("color.{held} *= {texel}.{held};"),
        });
        // A floating-point texture can leave the range.
        self.fragment.line("color = clamp(color, 0.0, 1.0);");
    }

    /// An expression for the fragment shader.
    fn coordinates(&mut self, index: usize, stage: &Stage) -> String {
        let (glsl_type, used) = if stage.cube_map {
            ("vec3", "xyz")
        } else {
            ("vec2", "xy")
        };
        let reflection = |shader: &mut Writer<'_>| {
            let matrix = shader.uniform(Parameter::ReflectionMatrix);
            format!("({matrix} * reflect(unit(position), normal)).{used}")
        };
        let value = match stage.coordinates {
            Coordinates::TexCoord0 => format!("{}.{used}", self.attribute("vec4", TEX_COORD0)),
            Coordinates::TexCoord1 => format!("{}.{used}", self.attribute("vec4", TEX_COORD1)),
            Coordinates::Position => format!("{POSITION}.{used}"),
            Coordinates::Reflection if self.key.per_pixel => return reflection(&mut self.fragment),
            Coordinates::Reflection => reflection(&mut self.vertex),
        };
        let name = format!("v_place{index}");
        self.vary(glsl_type, &name, &value);
        name
    }

    /// Section 3.8, with the depth in eye space for the distance, as it allows.
    fn fog(&mut self, equation: FogEquation) {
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
}

#[cfg(all(test, feature = "software"))]
mod tests {
    use super::*;
    use crate::{Api, GlkContext, Program};

    /// Effects stop at three lights, so their tests do not reach this.
    #[test]
    fn eight_spot_lights_compile_in_either_shader() {
        let builder = GlkContext::builder().backend(crate::Backend::Software);
        let context = builder.api(Api::Es2).build().unwrap();
        for per_pixel in [false, true] {
            let shaders = generate(&ShaderKey {
                per_pixel,
                lighting: Some(Lighting {
                    lights: [Some(LightKind::Spot); key::MAX_LIGHTS],
                    two_sided: true,
                    specular: true,
                }),
                ..ShaderKey::default()
            });
            let last = Parameter::Light(7, LightParameter::SpotShape);
            assert!(shaders.parameters.contains(&last));
            Program::new(&context, &shaders.vertex, &shaders.fragment).unwrap();
        }
    }
}
