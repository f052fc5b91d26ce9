//! Everything that changes the text of a fixed-function program.

/// As many as OpenGL ES 1.1 has.
pub const MAX_LIGHTS: usize = 8;
/// Two texture units and a reflection.
pub const MAX_STAGES: usize = 3;

/// Everything that changes the text of the shaders. The default draws one flat colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShaderKey {
    /// The colour attribute multiplies the flat colour, or the ambient and diffuse material.
    pub vertex_color: bool,
    /// Lighting and reflection are worked out for each fragment, not for each vertex.
    pub per_pixel: bool,
    pub lighting: Option<Lighting>,
    /// In the order that they apply.
    pub stages: [Option<Stage>; MAX_STAGES],
    pub fog: Option<FogEquation>,
    pub shading: Shading,
    /// How many planes clip. They discard fragments, since ES has no clip distances.
    pub clip_planes: u8,
    pub primitive: Primitive,
    /// Alpha becomes 1 before it is tested.
    pub alpha_to_one: bool,
    pub alpha_test: Option<Comparison>,
    pub output: Output,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lighting {
    pub lights: [Option<LightKind>; MAX_LIGHTS],
    pub two_sided: bool,
    /// Off for a matt material, which saves a power for each light.
    pub specular: bool,
    /// Off to use normals at whatever length `Parameter::NormalMatrix` leaves them.
    pub normalize: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightKind {
    Directional,
    /// The cone of a light at infinity takes in everything or nothing.
    DirectionalSpot,
    Point,
    Spot,
}

/// One texture, and how it changes the colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    pub cube_map: bool,
    pub coordinates: Coordinates,
    pub channels: Channels,
    pub function: TextureFunction,
}

/// Where a stage samples its texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coordinates {
    TexCoord0,
    TexCoord1,
    /// This unit's attribute through its `Parameter::TextureMatrix`, divided by q. For 2D only.
    Projected(u8),
    /// The place within a point sprite. For 2D only.
    Sprite,
    /// The position in object space.
    Position,
    /// The line of sight, mirrored in the surface and turned by `Parameter::ReflectionMatrix`.
    Reflection,
}

/// What a texture's base format holds. Luminance counts as colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channels {
    Alpha,
    Color,
    ColorAndAlpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureFunction {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
    Combine { color: Combiner, alpha: Combiner },
}

/// Half of [`TextureFunction::Combine`]. Arguments that it does not use should be the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub operation: Operation,
    pub arguments: [Argument; 3],
    /// 1, 2 or 4.
    pub scale: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    /// For colour only.
    Dot3,
    /// For colour only. Alpha gets the same result, with its own scale.
    Dot3WithAlpha,
}

impl Operation {
    /// How many arguments it uses.
    pub fn arity(self) -> usize {
        match self {
            Self::Replace => 1,
            Self::Interpolate => 3,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Argument {
    pub source: Source,
    /// It reads alpha and not colour, as every argument of the alpha's combiner must.
    pub alpha: bool,
    /// It is taken from 1.
    pub inverted: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Source {
    Texture,
    Constant,
    Primary,
    #[default]
    Previous,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogEquation {
    Exp,
    Exp2,
    Linear,
}

/// How the colours of vertices spread over a primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shading {
    #[default]
    Smooth,
    /// The last vertex colours it all. The shaders are then GLSL ES 3.00.
    Flat,
    /// Flat shading for ES 2.0: each vertex brings the colour and normal of its primitive's last,
    /// and is lit at `Attribute::LitPosition`.
    Repeated,
}

/// What is drawn, where that needs code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Triangles, aliased lines, or points of one pixel.
    #[default]
    Plain,
    Points {
        attenuated: bool,
        edge: PointEdge,
    },
    /// Lines whose alpha falls off at the sides. Draw them wider than they are to look.
    SmoothLines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PointEdge {
    /// A square of a whole number of pixels.
    Aliased,
    /// A square of any size.
    Sprite,
    /// A disc whose alpha is its coverage.
    Smooth,
    /// It fades below a threshold instead of shrinking.
    Multisampled { round: bool },
}

/// How alpha must compare with `Parameter::AlphaReference`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
}

/// What is written, for the logic operations of section 4.1.9.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Output {
    #[default]
    Color,
    Inverted,
    Zero,
    One,
    /// `Parameter::TruthTable` of the colour and `Parameter::Destination`, bit by bit.
    LogicWithCopy,
    /// The same, reading the framebuffer through `GL_EXT_shader_framebuffer_fetch`.
    LogicWithFetch,
}
