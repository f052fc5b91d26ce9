//! A GL call, as the tools see and print it.

use std::ffi::c_void;
use std::fmt;

use super::functions::Function;

pub(super) type Pointer = *const c_void;

/// A GL enum or bit field, which prints as its name if that is a common one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub(super) struct Enum(pub u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Argument {
    Number(i64),
    Float(f32),
    Enum(Enum),
    Pointer(Pointer),
}

pub(super) struct Call<'a> {
    pub function: Function,
    pub arguments: &'a [Argument],
}

macro_rules! arguments {
    ($($type:ty => |$value:pat_param| $argument:expr;)*) => {$(
        impl From<$type> for Argument {
            fn from($value: $type) -> Self {
                $argument
            }
        }
    )*};
}

arguments! {
    () => |()| Self::Number(0);
    u8 => |value| Self::Number(value.into());
    i32 => |value| Self::Number(value.into());
    u32 => |value| Self::Number(value.into());
    u64 => |value| Self::Number(value as i64);
    isize => |value| Self::Number(value as i64);
    f32 => |value| Self::Float(value);
    Enum => |value| Self::Enum(value);
    Pointer => |value| Self::Pointer(value);
}

impl Argument {
    /// A count, a size, a name or an enum. Anything else, and a negative number, is 0.
    pub fn natural(self) -> u64 {
        match self {
            Self::Number(number) => number.max(0) as u64,
            Self::Enum(Enum(value)) => value.into(),
            Self::Float(_) | Self::Pointer(_) => 0,
        }
    }

    pub fn pointer(self) -> Pointer {
        match self {
            Self::Pointer(pointer) => pointer,
            _ => std::ptr::null(),
        }
    }
}

impl Call<'_> {
    pub fn word(&self, index: usize) -> u32 {
        self.arguments[index].natural() as u32
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "gl{:?}(", self.function)?;
        let draws = format!("{:?}", self.function).starts_with("Draw");
        for (index, argument) in self.arguments.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            match *argument {
                Argument::Enum(Enum(mode @ ..7)) if draws => f.write_str(MODES[mode as usize]),
                Argument::Enum(Enum(mask)) if self.function == Function::Clear => {
                    write!(f, "{mask:#x}")
                }
                Argument::Enum(value) => write!(f, "{value}"),
                Argument::Number(number) => write!(f, "{number}"),
                Argument::Float(number) => write!(f, "{number:?}"),
                // An address would differ from run to run; an offset into a buffer is small.
                Argument::Pointer(offset) if offset.addr() < 1 << 24 => {
                    write!(f, "{}", offset.addr())
                }
                Argument::Pointer(_) => f.write_str("pointer"),
            }?;
        }
        f.write_str(")")
    }
}

/// These share their values with other enums.
const MODES: [&str; 7] = [
    "GL_POINTS",
    "GL_LINES",
    "GL_LINE_LOOP",
    "GL_LINE_STRIP",
    "GL_TRIANGLES",
    "GL_TRIANGLE_STRIP",
    "GL_TRIANGLE_FAN",
];

macro_rules! named_enums {
    ($($name:ident)*) => {
        impl fmt::Display for Enum {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.0 {
                    $(glow::$name => f.write_str(concat!("GL_", stringify!($name))),)*
                    other => write!(f, "{other:#06x}"),
                }
            }
        }
    };
}

named_enums! {
    ZERO ONE INVALID_ENUM INVALID_VALUE INVALID_OPERATION OUT_OF_MEMORY INVALID_FRAMEBUFFER_OPERATION
    NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS FRONT BACK FRONT_AND_BACK CW CCW
    SRC_COLOR ONE_MINUS_SRC_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA DST_ALPHA ONE_MINUS_DST_ALPHA DST_COLOR
    ONE_MINUS_DST_COLOR SRC_ALPHA_SATURATE CONSTANT_COLOR ONE_MINUS_CONSTANT_COLOR CONSTANT_ALPHA
    ONE_MINUS_CONSTANT_ALPHA FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT MIN MAX
    KEEP REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP
    BLEND CULL_FACE DEPTH_TEST STENCIL_TEST SCISSOR_TEST DITHER POLYGON_OFFSET_FILL RASTERIZER_DISCARD
    BYTE UNSIGNED_BYTE SHORT UNSIGNED_SHORT INT UNSIGNED_INT FLOAT HALF_FLOAT FIXED
    ARRAY_BUFFER ELEMENT_ARRAY_BUFFER UNIFORM_BUFFER PIXEL_PACK_BUFFER PIXEL_UNPACK_BUFFER
    TRANSFORM_FEEDBACK_BUFFER COPY_READ_BUFFER COPY_WRITE_BUFFER STATIC_DRAW DYNAMIC_DRAW STREAM_DRAW
    TEXTURE_2D TEXTURE_3D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP TEXTURE0
    TEXTURE_MIN_FILTER TEXTURE_MAG_FILTER TEXTURE_WRAP_S TEXTURE_WRAP_T REPEAT CLAMP_TO_EDGE MIRRORED_REPEAT
    NEAREST LINEAR NEAREST_MIPMAP_NEAREST LINEAR_MIPMAP_NEAREST NEAREST_MIPMAP_LINEAR LINEAR_MIPMAP_LINEAR
    RED RG RGB RGBA ALPHA LUMINANCE LUMINANCE_ALPHA R8 RG8 RGB8 RGBA8 SRGB8 SRGB8_ALPHA8 RGB565 RGBA4 RGB5_A1
    RGB10_A2 R16F RG16F RGBA16F R32F RG32F RGBA32F R11F_G11F_B10F DEPTH_COMPONENT DEPTH_COMPONENT16
    DEPTH_COMPONENT24 DEPTH_COMPONENT32F DEPTH24_STENCIL8 STENCIL_INDEX8
    FRAMEBUFFER READ_FRAMEBUFFER DRAW_FRAMEBUFFER RENDERBUFFER COLOR DEPTH STENCIL COLOR_ATTACHMENT0
    COLOR_ATTACHMENT1 COLOR_ATTACHMENT2 COLOR_ATTACHMENT3 DEPTH_ATTACHMENT STENCIL_ATTACHMENT
}
