//! Collects the text of a shader, declaring each input when it is first used.

use super::{Parameter, ShaderKey};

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

/// `normalize` and `pow` for every input: the zero vector stays zero, and 0 to the power 0 is 1.
const SAFE_MATHS: &str = "\
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), TINY));
}
float power(float cosine, float exponent) {
    return cosine > 0.0 ? pow(clamp(cosine, TINY, 1.0), exponent) : float(exponent == 0.0);
}
";

pub(super) struct Writer<'a> {
    key: &'a ShaderKey,
    header: &'static str,
    declarations: Vec<String>,
    functions: String,
    main: String,
    pub(super) parameters: Vec<Parameter>,
}

impl<'a> Writer<'a> {
    /// A vertex shader and a fragment shader.
    pub(super) fn pair(key: &'a ShaderKey) -> [Self; 2] {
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
    pub(super) fn declare(&mut self, qualifier: &str, glsl_type: &str, name: &str) {
        let declaration = format!("{qualifier} {glsl_type} {name};\n");
        if !self.declarations.contains(&declaration) {
            self.declarations.push(declaration);
        }
    }

    /// Declares a uniform, and gives its name.
    pub(super) fn uniform(&mut self, parameter: Parameter) -> String {
        let name = parameter.to_string();
        self.declare("uniform", parameter.glsl_type(self.key), &name);
        if !self.parameters.contains(&parameter) {
            self.parameters.push(parameter);
        }
        name
    }

    pub(super) fn function(&mut self, signature: &str, statements: &[String]) {
        self.functions += &format!("{signature} {{\n    {}\n}}\n", statements.join("\n    "));
    }

    /// Adds a statement to `main`.
    pub(super) fn line(&mut self, statement: impl AsRef<str>) {
        self.main += &format!("    {}\n", statement.as_ref());
    }

    pub(super) fn source(&self) -> String {
        format!(
            "{}{}{SAFE_MATHS}{}void main() {{\n{}}}\n",
            self.header,
            self.declarations.concat(),
            self.functions,
            self.main
        )
    }
}
