//! Which words each version keeps for itself (section 3.7 of 3.00, 3.6 of 1.00).

use crate::Scalar;
use crate::Version;
use crate::ir::Shape;
use crate::types::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Identifier,
    Keyword,
    /// Kept for the future; any use is an error.
    Reserved,
}

/// The built-in type that a word names in this version.
pub fn basic_type(word: &str, version: Version) -> Option<Type> {
    Type::from_keyword(word).filter(|ty| {
        version == Version::Es300
            || match ty {
                Type::Vector(scalar, _) => *scalar != Scalar::Uint,
                Type::Matrix(..) => !word.contains('x'),
                Type::Sampler(sampler) => {
                    sampler.scalar == Scalar::Float
                        && !sampler.shadow
                        && matches!(sampler.shape, Shape::Flat | Shape::Cube)
                }
                _ => true,
            }
    })
}

#[rustfmt::skip]
pub fn classify(word: &str, version: Version) -> Class {
    use Class::*;
    let (in_100, in_300) = match word {
        _ if basic_type(word, version).is_some() => return Keyword,
        "const" | "uniform" | "break" | "continue" | "do" | "for" | "while" | "if" | "else" | "in"
        | "out" | "inout" | "true" | "false" | "lowp" | "mediump" | "highp" | "precision"
        | "invariant" | "discard" | "return" | "struct" => (Keyword, Keyword),
        "attribute" | "varying" => (Keyword, Reserved),
        "switch" | "default" | "flat" | "sampler3D" | "sampler2DShadow" => (Reserved, Keyword),
        "layout" | "centroid" | "smooth" | "case" => (Identifier, Keyword),
        "packed" => (Reserved, Identifier),
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "goto" | "inline"
        | "noinline" | "volatile" | "public" | "static" | "extern" | "external" | "interface"
        | "long" | "short" | "double" | "half" | "fixed" | "unsigned" | "superp" | "input"
        | "output" | "hvec2" | "hvec3" | "hvec4" | "dvec2" | "dvec3" | "dvec4" | "fvec2" | "fvec3"
        | "fvec4" | "sampler1D" | "sampler1DShadow" | "sampler2DRect" | "sampler3DRect"
        | "sampler2DRectShadow" | "sizeof" | "cast" | "namespace" | "using" => (Reserved, Reserved),
        "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint"
        | "noperspective" | "patch" | "sample" | "subroutine" | "common" | "partition" | "active"
        | "filter" | "sampler1DArrayShadow" => (Identifier, Reserved),
        _ => match word.strip_prefix(['i', 'u']).filter(|_| !word.starts_with("image")).unwrap_or(word) {
            "image1D" | "image2D" | "image3D" | "imageCube" | "image1DArray" | "image2DArray"
            | "imageBuffer" | "sampler1D" | "sampler1DArray" | "sampler2DRect" | "samplerBuffer"
            | "sampler2DMS" | "sampler2DMSArray" => (Identifier, Reserved),
            _ => return Identifier,
        },
    };
    if version == Version::Es100 { in_100 } else { in_300 }
}
