//! GL's enums and the rasteriser's, paired once for both commands and queries.

use glkit_glsl::ir::Shape;
use glkit_glsl::{CaptureMode, DataType, SamplerType, Scalar, Stage};
use glkit_raster::{
    BlendEquation, BlendFactor, Compare, ComponentType, Filter, StencilOp, Swizzle, Topology, Wrap,
};

use crate::Version::{self, Es2, Es3};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};

/// The values that one kind of parameter takes, each with the version that brought it.
pub(crate) struct Table<T: 'static> {
    what: &'static str,
    rows: &'static [(Enum, Version, T)],
}

impl<T: Copy + PartialEq> Table<T> {
    #[inline]
    pub fn parse(&self, version: Version, value: Enum) -> Result<T> {
        let row = self
            .rows
            .iter()
            .find(|row| row.0 == value && row.1 <= version);
        row.map(|row| row.2)
            .ok_or_else(|| bad_enum(self.what, value))
    }

    pub fn to_enum(&self, value: T) -> Enum {
        self.rows
            .iter()
            .find(|row| row.2 == value)
            .expect("every value has a row")
            .0
    }
}

macro_rules! tables {
    ($($table:ident: $type:ty, $what:literal {
        $($since:ident $name:ident => $value:expr,)*
    })*) => {$(
        pub(crate) const $table: Table<$type> =
            Table { what: $what, rows: &[$((gl::$name, $since, $value)),*] };
    )*};
}

tables! {
    TOPOLOGIES: Topology, "a primitive mode" {
        Es2 TRIANGLES => Topology::Triangles,
        Es2 TRIANGLE_STRIP => Topology::TriangleStrip,
        Es2 TRIANGLE_FAN => Topology::TriangleFan,
        Es2 POINTS => Topology::Points,
        Es2 LINES => Topology::Lines,
        Es2 LINE_LOOP => Topology::LineLoop,
        Es2 LINE_STRIP => Topology::LineStrip,
    }
    INDEX_BYTES: u8, "an index type" {
        Es2 UNSIGNED_BYTE => 1,
        Es2 UNSIGNED_SHORT => 2,
        Es2 UNSIGNED_INT => 4,
    }
    COMPONENT_TYPES: ComponentType, "a vertex attribute type" {
        Es2 FLOAT => ComponentType::F32,
        Es2 BYTE => ComponentType::I8,
        Es2 UNSIGNED_BYTE => ComponentType::U8,
        Es2 SHORT => ComponentType::I16,
        Es2 UNSIGNED_SHORT => ComponentType::U16,
        Es2 FIXED => ComponentType::Fixed,
        Es3 INT => ComponentType::I32,
        Es3 UNSIGNED_INT => ComponentType::U32,
        Es3 HALF_FLOAT => ComponentType::F16,
        Es3 INT_2_10_10_10_REV => ComponentType::PackedI10,
        Es3 UNSIGNED_INT_2_10_10_10_REV => ComponentType::PackedU10,
    }
    COMPARES: Compare, "a comparison" {
        Es2 NEVER => Compare::Never,
        Es2 LESS => Compare::Less,
        Es2 EQUAL => Compare::Equal,
        Es2 GREATER => Compare::Greater,
        Es2 ALWAYS => Compare::Always,
        Es2 LEQUAL => Compare::LessOrEqual,
        Es2 NOTEQUAL => Compare::NotEqual,
        Es2 GEQUAL => Compare::GreaterOrEqual,
    }
    FACES: [bool; 2], "a face" {
        Es2 FRONT => [true, false],
        Es2 BACK => [false, true],
        Es2 FRONT_AND_BACK => [true, true],
    }
    FRONT_IS_CCW: bool, "a winding" {
        Es2 CW => false,
        Es2 CCW => true,
    }
    STENCIL_OPS: StencilOp, "a stencil operation" {
        Es2 KEEP => StencilOp::Keep,
        Es2 ZERO => StencilOp::Zero,
        Es2 REPLACE => StencilOp::Replace,
        Es2 INCR => StencilOp::Increment,
        Es2 DECR => StencilOp::Decrement,
        Es2 INVERT => StencilOp::Invert,
        Es2 INCR_WRAP => StencilOp::IncrementWrap,
        Es2 DECR_WRAP => StencilOp::DecrementWrap,
    }
    BLEND_EQUATIONS: BlendEquation, "a blend equation" {
        Es2 FUNC_ADD => BlendEquation::Add,
        Es2 FUNC_SUBTRACT => BlendEquation::Subtract,
        Es2 FUNC_REVERSE_SUBTRACT => BlendEquation::ReverseSubtract,
        Es2 MIN => BlendEquation::Min,
        Es2 MAX => BlendEquation::Max,
    }
    BLEND_FACTORS: BlendFactor, "a blend factor" {
        Es2 ZERO => BlendFactor::Zero,
        Es2 ONE => BlendFactor::One,
        Es2 SRC_COLOR => BlendFactor::SourceColor,
        Es2 ONE_MINUS_SRC_COLOR => BlendFactor::OneMinusSourceColor,
        Es2 SRC_ALPHA => BlendFactor::SourceAlpha,
        Es2 ONE_MINUS_SRC_ALPHA => BlendFactor::OneMinusSourceAlpha,
        Es2 DST_COLOR => BlendFactor::DestinationColor,
        Es2 ONE_MINUS_DST_COLOR => BlendFactor::OneMinusDestinationColor,
        Es2 DST_ALPHA => BlendFactor::DestinationAlpha,
        Es2 ONE_MINUS_DST_ALPHA => BlendFactor::OneMinusDestinationAlpha,
        Es2 CONSTANT_COLOR => BlendFactor::ConstantColor,
        Es2 ONE_MINUS_CONSTANT_COLOR => BlendFactor::OneMinusConstantColor,
        Es2 CONSTANT_ALPHA => BlendFactor::ConstantAlpha,
        Es2 ONE_MINUS_CONSTANT_ALPHA => BlendFactor::OneMinusConstantAlpha,
        Es2 SRC_ALPHA_SATURATE => BlendFactor::SourceAlphaSaturate,
    }
    SHAPES: Shape, "a texture target" {
        Es2 TEXTURE_2D => Shape::Flat,
        Es2 TEXTURE_CUBE_MAP => Shape::Cube,
        Es3 TEXTURE_2D_ARRAY => Shape::Array,
        Es3 TEXTURE_3D => Shape::Volume,
    }
    FILTERS: Filter, "GL_NEAREST or GL_LINEAR" {
        Es2 NEAREST => Filter::Nearest,
        Es2 LINEAR => Filter::Linear,
    }
    MIN_FILTERS: (Filter, Option<Filter>), "a minification filter" {
        Es2 NEAREST => (Filter::Nearest, None),
        Es2 LINEAR => (Filter::Linear, None),
        Es2 NEAREST_MIPMAP_NEAREST => (Filter::Nearest, Some(Filter::Nearest)),
        Es2 LINEAR_MIPMAP_NEAREST => (Filter::Linear, Some(Filter::Nearest)),
        Es2 NEAREST_MIPMAP_LINEAR => (Filter::Nearest, Some(Filter::Linear)),
        Es2 LINEAR_MIPMAP_LINEAR => (Filter::Linear, Some(Filter::Linear)),
    }
    WRAPS: Wrap, "a wrap mode" {
        Es2 REPEAT => Wrap::Repeat,
        Es2 MIRRORED_REPEAT => Wrap::MirroredRepeat,
        Es2 CLAMP_TO_EDGE => Wrap::ClampToEdge,
    }
    COMPARE_MODES: bool, "a texture comparison mode" {
        Es3 NONE => false,
        Es3 COMPARE_REF_TO_TEXTURE => true,
    }
    SWIZZLES: Swizzle, "a swizzle" {
        Es3 RED => Swizzle::Red,
        Es3 GREEN => Swizzle::Green,
        Es3 BLUE => Swizzle::Blue,
        Es3 ALPHA => Swizzle::Alpha,
        Es3 ZERO => Swizzle::Zero,
        Es3 ONE => Swizzle::One,
    }
    CAPTURE_MODES: CaptureMode, "a transform feedback buffer mode" {
        Es3 INTERLEAVED_ATTRIBS => CaptureMode::Interleaved,
        Es3 SEPARATE_ATTRIBS => CaptureMode::Separate,
    }
    STAGES: Stage, "a shader type" {
        Es2 VERTEX_SHADER => Stage::Vertex,
        Es2 FRAGMENT_SHADER => Stage::Fragment,
    }
    DATA_TYPES: DataType, "a shader's data type" {
        Es2 FLOAT => DataType::Vector(Scalar::Float, 1),
        Es2 FLOAT_VEC2 => DataType::Vector(Scalar::Float, 2),
        Es2 FLOAT_VEC3 => DataType::Vector(Scalar::Float, 3),
        Es2 FLOAT_VEC4 => DataType::Vector(Scalar::Float, 4),
        Es2 INT => DataType::Vector(Scalar::Int, 1),
        Es2 INT_VEC2 => DataType::Vector(Scalar::Int, 2),
        Es2 INT_VEC3 => DataType::Vector(Scalar::Int, 3),
        Es2 INT_VEC4 => DataType::Vector(Scalar::Int, 4),
        Es3 UNSIGNED_INT => DataType::Vector(Scalar::Uint, 1),
        Es3 UNSIGNED_INT_VEC2 => DataType::Vector(Scalar::Uint, 2),
        Es3 UNSIGNED_INT_VEC3 => DataType::Vector(Scalar::Uint, 3),
        Es3 UNSIGNED_INT_VEC4 => DataType::Vector(Scalar::Uint, 4),
        Es2 BOOL => DataType::Vector(Scalar::Bool, 1),
        Es2 BOOL_VEC2 => DataType::Vector(Scalar::Bool, 2),
        Es2 BOOL_VEC3 => DataType::Vector(Scalar::Bool, 3),
        Es2 BOOL_VEC4 => DataType::Vector(Scalar::Bool, 4),
        Es2 FLOAT_MAT2 => DataType::Matrix { columns: 2, rows: 2 },
        Es3 FLOAT_MAT2x3 => DataType::Matrix { columns: 2, rows: 3 },
        Es3 FLOAT_MAT2x4 => DataType::Matrix { columns: 2, rows: 4 },
        Es3 FLOAT_MAT3x2 => DataType::Matrix { columns: 3, rows: 2 },
        Es2 FLOAT_MAT3 => DataType::Matrix { columns: 3, rows: 3 },
        Es3 FLOAT_MAT3x4 => DataType::Matrix { columns: 3, rows: 4 },
        Es3 FLOAT_MAT4x2 => DataType::Matrix { columns: 4, rows: 2 },
        Es3 FLOAT_MAT4x3 => DataType::Matrix { columns: 4, rows: 3 },
        Es2 FLOAT_MAT4 => DataType::Matrix { columns: 4, rows: 4 },
        Es2 SAMPLER_2D => sampler(Shape::Flat, Scalar::Float, false),
        Es3 SAMPLER_2D_SHADOW => sampler(Shape::Flat, Scalar::Float, true),
        Es2 SAMPLER_CUBE => sampler(Shape::Cube, Scalar::Float, false),
        Es3 SAMPLER_CUBE_SHADOW => sampler(Shape::Cube, Scalar::Float, true),
        Es3 SAMPLER_2D_ARRAY => sampler(Shape::Array, Scalar::Float, false),
        Es3 SAMPLER_2D_ARRAY_SHADOW => sampler(Shape::Array, Scalar::Float, true),
        Es3 SAMPLER_3D => sampler(Shape::Volume, Scalar::Float, false),
        Es3 INT_SAMPLER_2D => sampler(Shape::Flat, Scalar::Int, false),
        Es3 INT_SAMPLER_CUBE => sampler(Shape::Cube, Scalar::Int, false),
        Es3 INT_SAMPLER_2D_ARRAY => sampler(Shape::Array, Scalar::Int, false),
        Es3 INT_SAMPLER_3D => sampler(Shape::Volume, Scalar::Int, false),
        Es3 UNSIGNED_INT_SAMPLER_2D => sampler(Shape::Flat, Scalar::Uint, false),
        Es3 UNSIGNED_INT_SAMPLER_CUBE => sampler(Shape::Cube, Scalar::Uint, false),
        Es3 UNSIGNED_INT_SAMPLER_2D_ARRAY => sampler(Shape::Array, Scalar::Uint, false),
        Es3 UNSIGNED_INT_SAMPLER_3D => sampler(Shape::Volume, Scalar::Uint, false),
    }
}

const fn sampler(shape: Shape, scalar: Scalar, shadow: bool) -> DataType {
    DataType::Sampler(SamplerType {
        shape,
        scalar,
        shadow,
    })
}
