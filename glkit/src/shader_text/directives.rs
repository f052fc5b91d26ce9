//! What a shader may switch on with `#version` and `#extension`, for what a linked program cannot be asked.
//!
//! Preprocessors differ, so this errs towards yes. It reads the text in each way that one may, looks
//! inside `#if 0`, and takes a directive that a macro could change as asking for everything.

use std::collections::BTreeSet;

use super::tokens::{is_blank, tokens};

/// The versions of GLSL and GLSL ES that have no shader storage blocks.
const WITHOUT_STORAGE: &[&str] = &[
    "100", "110", "120", "130", "140", "150", "300", "330", "400", "410", "420",
];

/// The directives of a program's shaders.
#[derive(Default)]
pub(crate) struct Directives {
    extensions: BTreeSet<String>,
    any_extension: bool,
    version_with_storage: bool,
    /// The word `buffer` is there, or could be pasted together.
    may_say_buffer: bool,
}

impl Directives {
    /// `source` is [tidy](super::tidy).
    pub(crate) fn add(&mut self, source: &str) {
        self.read(source);
        // A driver may join lines before it removes comments, or after, or not at all.
        if source.contains("\\\n") {
            self.read(&source.replace("\\\n", ""));
            self.read(&without_comments(source).replace("\\\n", ""));
        }
    }

    fn read(&mut self, source: &str) {
        for line in without_comments(source).lines() {
            self.may_say_buffer |= line.contains("##") || tokens(line).any(|word| word == "buffer");
            let mut words = tokens(line).filter(|token| !is_blank(token));
            match [(); 5].map(|()| words.next().unwrap_or_default()) {
                ["#", "version", number, ..] => {
                    self.version_with_storage |= !WITHOUT_STORAGE.contains(&number);
                }
                ["#", "extension", _, ":", "disable"] | ["#", "error" | "pragma", ..] => {}
                // No macro's name begins so.
                ["#", "extension", name, ..] if name.starts_with("GL_") => {
                    self.extensions.insert(name.to_owned());
                }
                // `all : warn` enables every one.
                ["#", "extension", ..] => self.any_extension = true,
                // A driver may obey a directive that comes out of a macro.
                _ => {
                    let line = line.trim_start();
                    let rest = line.strip_prefix('#').unwrap_or(line);
                    self.any_extension |= rest.split("##").any(|piece| piece.contains('#'));
                }
            }
        }
    }

    pub(crate) fn may_enable(&self, extension: &str) -> bool {
        self.any_extension || self.extensions.contains(extension)
    }

    pub(crate) fn may_declare_storage(&self) -> bool {
        self.may_say_buffer
            && (self.version_with_storage || self.may_enable("GL_ARB_shader_storage_buffer_object"))
    }
}

fn without_comments(source: &str) -> String {
    let is_comment = |token: &str| token.starts_with("//") || token.starts_with("/*");
    tokens(source)
        .map(|token| if is_comment(token) { " " } else { token })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader_text::tidy;

    fn read(source: &str) -> Directives {
        let mut directives = Directives::default();
        directives.add(&tidy(source));
        directives
    }

    #[test]
    fn an_extension_is_found_however_it_is_written() {
        for source in [
            "#extension GL_X_y : enable",
            " \t# /* a\nb */ extension/**/GL_X_y:require // c",
            "/* a */ #extension GL_X_y : warn",
            "// a\r#extension GL_X_y : enable",
            "#exten\\\nsion GL_X\\\r\n_y : enable",
            "// a \\\n#extension GL_X_y : enable",
            "// a \\\n#exten\\\nsion GL_X_y : enable",
            "// a \\\n/*\n#extension GL_X_y : enable\n// */",
            "#extension all : warn",
            "#define NAME GL_X_y\n#extension NAME : enable",
            "#define HASH #\nHASH extension GL_X_y : enable",
            "#define NOTHING\nNOTHING #extension GL_X_y : enable",
        ] {
            assert!(read(source).may_enable("GL_X_y"), "{source}");
        }
    }

    #[test]
    fn an_extension_that_is_only_named_is_not_enabled() {
        for source in [
            "// #extension GL_X_y : enable",
            "/*\n#extension GL_X_y : enable\n*/",
            "#extension GL_X_y : disable\n#extension all : disable",
            "#extension GL_X_z : enable\n#ifndef GL_X_y\n#error #1\n#endif",
            "#define JOIN(a, b) a ## b\nfloat extension;",
        ] {
            assert!(!read(source).may_enable("GL_X_y"), "{source}");
        }
    }

    #[test]
    fn storage_needs_the_word_and_a_language_that_has_it() {
        for (source, expected) in [
            ("#version 310 es\nbuffer B { int b; };", true),
            ("/**/ # version /**/ 430\nbuf\\\nfer B { int b; };", true),
            ("\\\n#ver\\\nsion 3\\\n10 es\nbuffer B { int b; };", true),
            ("#version 0466 es\n#define B buf##fer", true),
            (
                "#version 330\n#extension GL_ARB_shader_storage_buffer_object : enable\nbuffer",
                true,
            ),
            ("#version 310 es\nuniform vec4 u_buffer; // buffer", false),
            ("#version 410\nuniform vec4 buffer;", false),
            ("uniform vec4 buffer;", false),
        ] {
            assert_eq!(read(source).may_declare_storage(), expected, "{source}");
        }
    }
}
