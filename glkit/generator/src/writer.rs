//! Collects the text of a shader, declaring each input when it is first used.

use crate::{Output, Parameter, ShaderKey, Shading};

/// `TINY` stands in for 0 where GLSL would be undefined, so it must survive the precision.
const VERTEX_HEADER: &str = "const float TINY = 1e-24;\n";
const FRAGMENT_HEADER: &str = "\
#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
const float TINY = 1e-24;
#else
precision mediump float;
const float TINY = 1e-4;
#endif
";

const FETCH: &str = "#extension GL_EXT_shader_framebuffer_fetch : require\n";

/// `normalize` and `pow` for every input: the zero vector stays zero, and 0 to the power 0 is 1.
const SAFE_MATHS: &str = "\
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), TINY));
}
float power(float cosine, float exponent) {
    return cosine > 0.0 ? pow(clamp(cosine, TINY, 1.0), exponent) : float(exponent == 0.0);
}
";

impl ShaderKey {
    /// Whether the shaders are GLSL ES 3.00, which only `flat` calls for.
    pub(crate) fn is_es3(&self) -> bool {
        self.shading == Shading::Flat
    }

    /// The name of a texture function of GLSL ES 1.00, in the shaders' version.
    pub(crate) fn lookup(&self, name: &'static str) -> &'static str {
        match name {
            _ if !self.is_es3() => name,
            "texture2DProj" => "textureProj",
            _ => "texture",
        }
    }
}

pub(crate) struct Writer<'a> {
    key: &'a ShaderKey,
    header: &'static str,
    declarations: Vec<String>,
    functions: String,
    main: String,
    pub(crate) parameters: Vec<Parameter>,
}

impl<'a> Writer<'a> {
    /// A vertex shader and a fragment shader.
    pub(crate) fn pair(key: &'a ShaderKey) -> [Self; 2] {
        [VERTEX_HEADER, FRAGMENT_HEADER].map(|header| Self {
            key,
            header,
            declarations: Vec::new(),
            functions: String::new(),
            main: String::new(),
            parameters: Vec::new(),
        })
    }

    /// Declares a global variable, unless that has been done.
    pub(crate) fn declare(&mut self, qualifier: &str, glsl_type: &str, name: &str) {
        let declaration = format!("{qualifier} {glsl_type} {name};\n");
        if !self.declarations.contains(&declaration) {
            self.declarations.push(declaration);
        }
    }

    /// Declares a uniform, and gives its name.
    pub(crate) fn uniform(&mut self, parameter: Parameter) -> String {
        let name = parameter.to_string();
        self.declare("uniform", parameter.glsl_type(self.key), &name);
        if !self.parameters.contains(&parameter) {
            self.parameters.push(parameter);
        }
        name
    }

    pub(crate) fn function(&mut self, signature: &str, statements: &[String]) {
        self.functions += &format!("{signature} {{\n    {}\n}}\n", statements.join("\n    "));
    }

    /// Adds a statement to `main`.
    pub(crate) fn line(&mut self, statement: impl AsRef<str>) {
        self.main += &format!("    {}\n", statement.as_ref());
    }

    pub(crate) fn source(&self) -> String {
        let version = if self.key.is_es3() { "300 es" } else { "100" };
        let fetches = self.header == FRAGMENT_HEADER && self.key.output == Output::LogicWithFetch;
        let extension = if fetches { FETCH } else { "" };
        format!(
            "#version {version}\n{extension}{}{}{SAFE_MATHS}{}void main() {{\n{}}}\n",
            self.header,
            self.declarations.concat(),
            self.functions,
            self.main
        )
    }
}
