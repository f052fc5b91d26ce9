//! The buffers, textures and samplers that a draw reads.

use std::sync::Arc;

use crate::{Compare, Image};

/// The bytes of a buffer.
pub type Buffer = Arc<Vec<u8>>;

/// A complete texture.
#[derive(Clone, Debug)]
pub struct Texture {
    /// From the base level down, at least one. Each is its layers, its slices or its six faces
    /// (+X, -X, +Y, -Y, +Z, -Z). All have one format and one sample.
    pub levels: Vec<Vec<Arc<Image>>>,
    /// Where red, green, blue and alpha come from.
    pub swizzle: [Swizzle; 4],
}

/// The source of one channel of a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Swizzle {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

/// How a texture is filtered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    /// Within a level, when magnifying.
    pub mag_filter: Filter,
    /// Within a level, when minifying.
    pub min_filter: Filter,
    /// Between levels; `None` uses the base level alone.
    pub mip_filter: Option<Filter>,
    /// For s, t and r.
    pub wrap: [Wrap; 3],
    /// The least and the greatest level of detail.
    pub lod_range: [f32; 2],
    /// The comparison of a shadow lookup.
    pub compare: Option<Compare>,
    /// Whose rules apply where the specifications differ.
    pub rules: SamplingRules,
    /// The most samples that a stretched footprint gets: from 1 to 16.
    pub max_anisotropy: f32,
}

/// The version of OpenGL ES whose lookups a sampler makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SamplingRules {
    /// Each face of a cube map is filtered alone, and linear magnification may last for half a level.
    Es2,
    /// Cube maps are filtered across the edges of their faces, and minification begins at level 0.
    Es3,
}

/// How neighbouring texels or levels combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Filter {
    Nearest,
    Linear,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "named as in the specification")]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    ClampToEdge,
}
