//! Why a texture cannot be sampled (OpenGL ES 3.0 section 3.8.13).

use crate::context::Current;
use crate::debug::call::Enum;
use crate::debug::objects::{TextureImages, chain, faces};
use crate::gl::inspect::Sampled;

impl Sampled {
    pub(super) fn uses_mipmaps(&self) -> bool {
        !matches!(self.filters[0], glow::NEAREST | glow::LINEAR)
    }
}

/// What is wrong, and the cure.
pub(super) fn fault(
    gl: &Current<'_>,
    sampled: &Sampled,
    images: &TextureImages,
) -> Option<(String, &'static str)> {
    let [mut base, last] = sampled.levels;
    let level = |face: u32, index: u32| images.levels.get(&(face, index)).copied();
    let first_face = *faces(sampled.target).start();
    if images.is_immutable {
        base = (0..=base.min(32)).rfind(|&index| level(first_face, index).is_some())?;
    }
    let Some(first) = level(first_face, base).filter(|first| !first.size.contains(&0)) else {
        return Some((
            format!("it has no image at level {base}"),
            "Upload an image before drawing with it.",
        ));
    };
    if faces(sampled.target).any(|face| level(face, base) != Some(first)) {
        return Some((
            "its six faces are not all there and alike".into(),
            "Upload each face with one size and format.",
        ));
    }
    let wanted = (base..=last).zip(chain(sampled.target, first));
    let mut missing = wanted.filter(|&(index, wanted)| {
        faces(sampled.target).any(|face| level(face, index) != Some(wanted))
    });
    if let Some((index, _)) = missing
        .next()
        .filter(|_| sampled.uses_mipmaps() && !images.is_immutable)
    {
        return Some((
            format!(
                "its filter, {}, needs mipmaps, and level {index} is absent or does not fit",
                Enum(sampled.filters[0])
            ),
            "Call glGenerateMipmap, or set GL_TEXTURE_MIN_FILTER to GL_LINEAR.",
        ));
    }
    let is_nearest = matches!(
        sampled.filters,
        [glow::NEAREST | glow::NEAREST_MIPMAP_NEAREST, glow::NEAREST]
    );
    if !is_nearest && !can_filter(gl, first.format, sampled.compares) {
        return Some((
            format!("its format, {}, cannot be filtered", Enum(first.format)),
            "Set both filters to GL_NEAREST.",
        ));
    }
    let is_odd =
        !gl.features().any_size_textures && !first.size.iter().all(|side| side.is_power_of_two());
    (is_odd && (sampled.uses_mipmaps() || sampled.wraps != [glow::CLAMP_TO_EDGE; 2])).then(|| {
        (
            "its sides are not powers of two".into(),
            "Use GL_CLAMP_TO_EDGE and no mipmaps, or resize it.",
        )
    })
}

fn can_filter(gl: &Current<'_>, format: u32, compares: bool) -> bool {
    match format {
        glow::R8I..=glow::RG32UI | glow::RGBA32UI..=glow::RGB8I | glow::RGB10_A2UI => false,
        glow::R32F | glow::RG32F | glow::RGB32F | glow::RGBA32F => {
            gl.features().desktop || gl.context().has_extension("GL_OES_texture_float_linear")
        }
        glow::DEPTH_COMPONENT16
        | glow::DEPTH_COMPONENT24
        | glow::DEPTH_COMPONENT32F
        | glow::DEPTH24_STENCIL8
        | glow::DEPTH32F_STENCIL8 => compares,
        _ => true,
    }
}
