//! What the framework does with shader source as text, on any driver.

mod desktop;
mod directives;
mod log;
mod tokens;

use std::borrow::Cow;
use std::collections::HashSet;

pub(crate) use desktop::{RENAMED_PREFIX, adapt_for_desktop};
pub(crate) use directives::Directives;
pub(crate) use log::quote_lines;
use tokens::{is_blank, is_identifier, tokens};

/// A programmable stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Vertex,
    Fragment,
}

/// The `#version` directive that a shader opens with.
struct VersionLine<'a> {
    /// Its bytes in the source, without the line's end.
    span: std::ops::Range<usize>,
    /// What follows `version`, such as `300` and `es`.
    words: Vec<&'a str>,
}

fn version_line(source: &str) -> Option<VersionLine<'_>> {
    let start: usize = tokens(source)
        .take_while(|token| is_blank(token))
        .map(str::len)
        .sum();
    let line: Vec<&str> = tokens(&source[start..])
        .take_while(|&token| token != "\n")
        .collect();
    let end = start + line.iter().map(|token| token.len()).sum::<usize>();
    let mut words = line.into_iter().filter(|token| !is_blank(token));
    (words.next()? == "#" && words.next()? == "version").then(|| VersionLine {
        span: start..end,
        words: words.collect(),
    })
}

/// What stands in for text that is removed, so that later lines keep their numbers.
fn line_ends(text: &str) -> String {
    text.matches('\n').collect()
}

/// Whether the shader is written in GLSL ES 3.00.
pub(crate) fn is_es_300(source: &str) -> bool {
    version_line(source).is_some_and(|version| version.words == ["300", "es"])
}

/// Removes what editors and Rust's string literals add and some drivers refuse: a byte-order mark,
/// other line ends, and lines before `#version`. Every later line keeps its number.
pub(crate) fn tidy(source: &str) -> Cow<'_, str> {
    let mut source = Cow::from(source.trim_start_matches('\u{feff}'));
    if source.contains('\r') {
        source = source.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    match version_line(&source).map(|version| version.span) {
        Some(span) if span.start > 0 => {
            let blank_lines = line_ends(&source[..span.start]);
            [&source[span.clone()], &blank_lines, &source[span.end..]]
                .concat()
                .into()
        }
        _ => source,
    }
}

/// Tells a uniform that the driver optimised away from one that is misspelt.
#[derive(Default)]
pub(crate) struct DeclaredUniforms {
    in_declarations: HashSet<String>,
    anywhere: HashSet<String>,
}

impl DeclaredUniforms {
    pub(crate) fn add(&mut self, source: &str) {
        let (mut in_declaration, mut depth) = (false, 0_usize);
        for token in tokens(source) {
            match token {
                "uniform" => in_declaration = true,
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                ";" if depth == 0 => in_declaration = false,
                name if is_identifier(name) => {
                    self.anywhere.insert(name.to_owned());
                    if in_declaration {
                        self.in_declarations.insert(name.to_owned());
                    }
                }
                _ => {}
            }
        }
    }

    /// `path` is a name as GL takes it, such as `lights[1].color`.
    pub(crate) fn contains(&self, path: &str) -> bool {
        let mut names = tokens(path).filter(|token| is_identifier(token));
        names
            .next()
            .is_some_and(|root| self.in_declarations.contains(root))
            && names.all(|member| self.anywhere.contains(member))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_moves_to_the_first_line_and_the_rest_stay() {
        let tidied = tidy("\u{feff}\r\n  // é\r\n  #version 300 es\r\nvoid main() {}");
        assert_eq!(tidied, "#version 300 es\n\n\nvoid main() {}");
        assert!(is_es_300(&tidied));
        assert!(!is_es_300("// #version 300 es\nvoid main() {}"));
    }

    #[test]
    fn declared_uniforms_leave_out_comments_and_other_variables() {
        let mut declared = DeclaredUniforms::default();
        declared
            .add("struct L { vec3 color; }; uniform L lights[2], sun; /* uniform int a; */ int b;");
        assert!(declared.contains("lights[1].color") && declared.contains("sun.color"));
        for wrong in ["lights[1].colour", "a", "b", "color", ""] {
            assert!(!declared.contains(wrong), "{wrong}");
        }
    }
}
