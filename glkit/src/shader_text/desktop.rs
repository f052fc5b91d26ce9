//! Rewrites GLSL ES as GLSL 3.30 core, for drivers that have no OpenGL ES.
//!
//! Words are replaced in the text because macros cannot do it: names that begin with `GL_` or
//! `gl_` may not be defined. Every line keeps its number, so errors point at the user's source.

use std::fmt::Write;

use super::tokens::{is_blank, tokens};
use super::{Stage, line_ends, version_line};

/// Goes before a name that desktop GLSL would take for something else.
pub(crate) const RENAMED_PREFIX: &str = "glkit_";

/// Free names in GLSL ES 1.00 that are keywords in GLSL 3.30.
const KEYWORDS_SINCE_100: &[&str] = &[
    "active",
    "case",
    "centroid",
    "common",
    "filter",
    "layout",
    "noperspective",
    "partition",
    "row_major",
    "smooth",
    "uint",
    "uvec2",
    "uvec3",
    "uvec4",
];

/// Free names in GLSL ES 1.00 that are built-in functions in GLSL 3.30.
const FUNCTIONS_SINCE_100: &[&str] = &[
    "acosh",
    "asinh",
    "atanh",
    "cosh",
    "determinant",
    "inverse",
    "isinf",
    "isnan",
    "modf",
    "outerProduct",
    "round",
    "roundEven",
    "sinh",
    "tanh",
    "texelFetch",
    "texture",
    "textureGrad",
    "textureLod",
    "textureProj",
    "textureSize",
    "transpose",
    "trunc",
];

/// Built-in functions of GLSL 3.30 that neither version of GLSL ES has.
const DESKTOP_FUNCTIONS: &[&str] = &["noise1", "noise2", "noise3", "noise4"];

/// The lookups of GLSL ES 1.00: the name, the desktop's, the sampler and the coordinates.
const LOOKUPS: &[(&str, &str, &str, &[&str])] = &[
    ("texture2D", "texture", "sampler2D", &["vec2"]),
    ("texture2DLod", "textureLod", "sampler2D", &["vec2"]),
    (
        "texture2DProj",
        "textureProj",
        "sampler2D",
        &["vec3", "vec4"],
    ),
    (
        "texture2DProjLod",
        "textureProjLod",
        "sampler2D",
        &["vec3", "vec4"],
    ),
    ("textureCube", "texture", "samplerCube", &["vec3"]),
    ("textureCubeLod", "textureLod", "samplerCube", &["vec3"]),
];

const DERIVATIVES: &str = "GL_OES_standard_derivatives";

/// The adapted source, or `None` for a shader that is already written for the desktop.
pub(crate) fn adapt_for_desktop(source: &str, stage: Stage) -> Option<String> {
    let source = super::tidy(source);
    let (is_100, body) = match version_line(&source) {
        None => (true, source.to_string()),
        Some(version) => {
            let body = line_ends(&source[..version.span.end]) + &source[version.span.end..];
            match version.words[..] {
                ["100"] => (true, body),
                ["300", "es"] => (false, join_continued_lines(&body)),
                _ => return None,
            }
        }
    };
    let mut adapted = format!("#version 330 core\n#define {RENAMED_PREFIX}true 1\n");
    let body = if is_100 {
        declare_100_built_ins(&mut adapted, &body, stage);
        replace_extension_directives(&body)
    } else {
        body
    };
    adapted.push_str("#line 1\n");
    rewrite_words(&mut adapted, &body, stage, is_100);
    Some(adapted)
}

fn rewrite_words(adapted: &mut String, body: &str, stage: Stage, is_100: bool) {
    let mut rest = body;
    for token in tokens(body) {
        rest = &rest[token.len()..];
        let is_called = || tokens(rest).find(|next| !is_blank(next)) == Some("(");
        let clashes_in_100 = || {
            KEYWORDS_SINCE_100.contains(&token)
                || LOOKUPS.iter().any(|lookup| lookup.0 == token)
                || matches!(token, "gl_FragColor" | "gl_FragData")
                || FUNCTIONS_SINCE_100.contains(&token) && is_called()
        };
        let (prefix, word) = match (token, is_100) {
            ("GL_ES" | "GL_FRAGMENT_PRECISION_HIGH", _) | (DERIVATIVES, true) => {
                (RENAMED_PREFIX, "true")
            }
            ("__VERSION__", true) => ("", "100"),
            ("__VERSION__", false) => ("", "300"),
            ("gl_MaxVertexUniformVectors", _) => ("", "(gl_MaxVertexUniformComponents / 4)"),
            ("gl_MaxFragmentUniformVectors", _) => ("", "(gl_MaxFragmentUniformComponents / 4)"),
            ("gl_MaxVaryingVectors" | "gl_MaxFragmentInputVectors", _) => {
                ("", "(gl_MaxFragmentInputComponents / 4)")
            }
            ("gl_MaxVertexOutputVectors", false) => ("", "(gl_MaxVertexOutputComponents / 4)"),
            ("attribute", true) if stage == Stage::Vertex => ("", "in"),
            ("varying", true) => ("", if stage == Stage::Vertex { "out" } else { "in" }),
            (_, true) if clashes_in_100() => (RENAMED_PREFIX, token),
            _ if DESKTOP_FUNCTIONS.contains(&token) && is_called() => (RENAMED_PREFIX, token),
            _ => ("", token),
        };
        adapted.extend([prefix, word]);
    }
}

/// Lookups become functions, declared before the user's code can hide `texture` with a variable.
fn declare_100_built_ins(header: &mut String, body: &str, stage: Stage) {
    let uses = |name: &str| tokens(body).any(|token| token == name);
    for (name, size) in [("gl_FragColor", ""), ("gl_FragData", "[1]")] {
        if stage == Stage::Fragment && uses(name) {
            let _ = writeln!(header, "out vec4 {RENAMED_PREFIX}{name}{size};");
        }
    }
    for &(name, desktop, sampler, coordinates) in LOOKUPS.iter().filter(|lookup| uses(lookup.0)) {
        let takes_lod = name.ends_with("Lod");
        for coordinate in coordinates {
            let signature = format!("vec4 {RENAMED_PREFIX}{name}({sampler} s, {coordinate} p");
            if !takes_lod {
                let _ = writeln!(header, "{signature}) {{ return {desktop}(s, p); }}");
            }
            if takes_lod || stage == Stage::Fragment {
                let _ = writeln!(
                    header,
                    "{signature}, float l) {{ return {desktop}(s, p, l); }}"
                );
            }
        }
    }
}

/// `#extension` may not follow the declarations above, and the desktop knows no ES extension.
fn replace_extension_directives(body: &str) -> String {
    let tokens: Vec<&str> = tokens(body).collect();
    let lines = tokens.split_inclusive(|&token| token == "\n").map(|line| {
        let words = line.iter().copied().filter(|token| !is_blank(token));
        let text = line.concat();
        match words.take(5).collect::<Vec<_>>()[..] {
            ["#", "extension", name, ":", "require"] if name != DERIVATIVES => {
                format!("#error {name} is not available on desktop GL") + &line_ends(&text)
            }
            ["#", "extension", _, ":", _] => line_ends(&text),
            _ => text,
        }
    });
    lines.collect()
}

/// GLSL 3.30 has no line continuation. The removed line ends go after the joined line.
fn join_continued_lines(body: &str) -> String {
    let (mut joined, mut owed) = (String::new(), 0);
    for line in body.split('\n') {
        owed += 1;
        match line.strip_suffix('\\') {
            Some(start) => joined.push_str(start),
            None => {
                joined.push_str(line);
                joined.extend(std::iter::repeat_n('\n', std::mem::take(&mut owed)));
            }
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn body(source: &str, stage: Stage) -> String {
        adapt_for_desktop(source, stage)
            .unwrap()
            .split_once("#line 1\n")
            .unwrap()
            .1
            .to_owned()
    }

    #[test]
    fn es_100_words_change_and_comments_do_not() {
        let source = "varying vec2 smooth; // varying\nuniform sampler2D texture;\ngl_FragColor = texture2D(texture, round (smooth));";
        assert_eq!(
            body(source, Stage::Fragment),
            "in vec2 glkit_smooth; // varying\nuniform sampler2D texture;\nglkit_gl_FragColor = glkit_texture2D(texture, glkit_round (glkit_smooth));"
        );
    }

    #[test]
    fn es_300_lines_keep_their_numbers() {
        assert_eq!(
            body("#version 300 es\n#define A \\\n1\nround(x)", Stage::Vertex),
            "\n#define A 1\n\nround(x)\n"
        );
    }

    #[test]
    fn desktop_shaders_are_left_alone() {
        assert_eq!(
            adapt_for_desktop("#version 140\nin vec2 p;", Stage::Vertex),
            None
        );
    }

    #[test]
    fn comments_in_and_around_directives_stay_closed() {
        for (source, expected) in [
            (
                "/*\n#extension a : enable */ x",
                "/*\n#extension a : enable */ x",
            ),
            ("#extension a : enable // /*\nx", "\nx"),
            ("#extension /**/ a : enable\nx", "\nx"),
            ("/*\n*/ #extension a : warn /*\n*/\nx", "\n\n\nx"),
            ("#version 100 /*\n*/\nx", "\n\nx"),
        ] {
            assert_eq!(body(source, Stage::Fragment), expected);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn any_text_keeps_its_line_numbers(
            source in r"(\u{feff}|/\*\n\*/|\r\n){0,2}(#version 100|#version 300 es)?(/\*\n\*/)?\n(varying|texture2D|round|#extension a : (require|warn)|/\*|\*/|//|\(|é|\\| |\r|\n){0,30}",
        ) {
            let source = source + " */\nlast";
            let line_of_last = |text: &str| text.lines().position(|line| line == "last");
            let expected = line_of_last(&source.replace("\r\n", "\n").replace('\r', "\n"));
            prop_assert_eq!(line_of_last(&body(&source, Stage::Fragment)), expected);
        }
    }
}
