//! Internal formats: how each is stored, what it can do, and which client data it accepts.

use glkit_glsl::Scalar;
use glkit_raster::{Format as Raster, Swizzle};

use crate::Version::{self, Es2, Es3};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};

/// What colour or depth is measured in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbers {
    /// Fractions from 0 to 1.
    Unsigned,
    /// Fractions from -1 to 1.
    Signed,
    Float,
    Int,
    Uint,
}

impl Numbers {
    /// What a shader reads and writes.
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Int => Scalar::Int,
            Self::Uint => Scalar::Uint,
            _ => Scalar::Float,
        }
    }

    pub fn is_integer(self) -> bool {
        self.scalar() != Scalar::Float
    }

    pub fn to_enum(self) -> Enum {
        match self {
            Self::Unsigned => gl::UNSIGNED_NORMALIZED,
            Self::Signed => gl::SIGNED_NORMALIZED,
            Self::Float => gl::FLOAT,
            Self::Int => gl::INT,
            Self::Uint => gl::UNSIGNED_INT,
        }
    }

    /// The format and type that `glReadPixels` takes for every buffer of such numbers.
    pub fn transfer(self) -> (Enum, Enum) {
        match self {
            Self::Int | Self::Uint => (gl::RGBA_INTEGER, self.to_enum()),
            Self::Float => (gl::RGBA, gl::FLOAT),
            Self::Unsigned | Self::Signed => (gl::RGBA, gl::UNSIGNED_BYTE),
        }
    }
}

/// A sized or compressed internal format.
pub(crate) struct Format {
    pub id: Enum,
    /// The client format that transfers it.
    pub base: Enum,
    /// The image that holds colour or depth. Stencil is always an image of its own.
    pub main: Option<Raster>,
    pub numbers: Numbers,
    /// Red, green, blue, alpha, depth and stencil. Luminance counts as red.
    pub bits: [u8; 6],
    /// If it can be drawn to, the version from which a renderbuffer can have it.
    pub renderable: Option<Version>,
    /// The client types that transfer it, the one that needs least conversion first.
    pub types: &'static [Enum],
}

macro_rules! formats {
    ($($id:ident $base:ident $main:expr, $numbers:ident, $bits:expr, $renderable:expr, [$($type:ident)*];)*) => {
        &[$(Format {
            id: gl::$id, base: gl::$base, main: $main, numbers: Numbers::$numbers, bits: $bits,
            renderable: $renderable, types: &[$(gl::$type),*],
        }),*]
    };
}

const FORMATS: &[Format] = formats! {
    RGBA8                 RGBA            Some(Raster::Rgba8),    Unsigned, [8, 8, 8, 8, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    BGRA8_EXT             BGRA_EXT        Some(Raster::Rgba8),    Unsigned, [8, 8, 8, 8, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    BGRA_EXT              BGRA_EXT        Some(Raster::Rgba8),    Unsigned, [8, 8, 8, 8, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    RGB8                  RGB             Some(Raster::Rgbx8),    Unsigned, [8, 8, 8, 0, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    RG8                   RG              Some(Raster::Rg8),      Unsigned, [8, 8, 0, 0, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    R8                    RED             Some(Raster::R8),       Unsigned, [8, 0, 0, 0, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    SRGB8_ALPHA8          RGBA            Some(Raster::Srgba8),   Unsigned, [8, 8, 8, 8, 0, 0],    Some(Es2), [UNSIGNED_BYTE];
    SRGB8                 RGB             Some(Raster::Srgbx8),   Unsigned, [8, 8, 8, 0, 0, 0],    None,      [UNSIGNED_BYTE];
    RGB565                RGB             Some(Raster::Rgb565),   Unsigned, [5, 6, 5, 0, 0, 0],    Some(Es2), [UNSIGNED_SHORT_5_6_5 UNSIGNED_BYTE];
    RGBA4                 RGBA            Some(Raster::Rgba4),    Unsigned, [4, 4, 4, 4, 0, 0],    Some(Es2), [UNSIGNED_SHORT_4_4_4_4 UNSIGNED_BYTE];
    RGB5_A1               RGBA            Some(Raster::Rgb5A1),   Unsigned, [5, 5, 5, 1, 0, 0],    Some(Es2), [UNSIGNED_SHORT_5_5_5_1 UNSIGNED_BYTE UNSIGNED_INT_2_10_10_10_REV];
    RGB10_A2              RGBA            Some(Raster::Rgb10A2),  Unsigned, [10, 10, 10, 2, 0, 0], Some(Es3), [UNSIGNED_INT_2_10_10_10_REV];
    LUMINANCE8_ALPHA8_EXT LUMINANCE_ALPHA Some(Raster::Rg8),      Unsigned, [8, 0, 0, 8, 0, 0],    None,      [];
    LUMINANCE8_EXT        LUMINANCE       Some(Raster::R8),       Unsigned, [8, 0, 0, 0, 0, 0],    None,      [];
    ALPHA8_EXT            ALPHA           Some(Raster::R8),       Unsigned, [0, 0, 0, 8, 0, 0],    None,      [];
    DEPTH_COMPONENT16     DEPTH_COMPONENT Some(Raster::Depth16),  Unsigned, [0, 0, 0, 0, 16, 0],   Some(Es2), [UNSIGNED_SHORT UNSIGNED_INT];
    DEPTH_COMPONENT24     DEPTH_COMPONENT Some(Raster::Depth24),  Unsigned, [0, 0, 0, 0, 24, 0],   Some(Es2), [UNSIGNED_INT];
    DEPTH_COMPONENT32F    DEPTH_COMPONENT Some(Raster::Depth32F), Float,    [0, 0, 0, 0, 32, 0],   Some(Es3), [FLOAT];
    DEPTH24_STENCIL8      DEPTH_STENCIL   Some(Raster::Depth24),  Unsigned, [0, 0, 0, 0, 24, 8],   Some(Es2), [UNSIGNED_INT_24_8];
    DEPTH32F_STENCIL8     DEPTH_STENCIL   Some(Raster::Depth32F), Float,    [0, 0, 0, 0, 32, 8],   Some(Es3), [FLOAT_32_UNSIGNED_INT_24_8_REV];
    STENCIL_INDEX8        NONE            None,                   Unsigned, [0, 0, 0, 0, 0, 8],    Some(Es2), [];

    R8_SNORM       RED  Some(Raster::R8Snorm),    Signed, [8, 0, 0, 0, 0, 0],     None,      [BYTE];
    RG8_SNORM      RG   Some(Raster::Rg8Snorm),   Signed, [8, 8, 0, 0, 0, 0],     None,      [BYTE];
    RGB8_SNORM     RGB  Some(Raster::Rgbx8Snorm), Signed, [8, 8, 8, 0, 0, 0],     None,      [BYTE];
    RGBA8_SNORM    RGBA Some(Raster::Rgba8Snorm), Signed, [8, 8, 8, 8, 0, 0],     None,      [BYTE];
    R16F           RED  Some(Raster::R16F),       Float,  [16, 0, 0, 0, 0, 0],    Some(Es2), [HALF_FLOAT FLOAT];
    RG16F          RG   Some(Raster::Rg16F),      Float,  [16, 16, 0, 0, 0, 0],   Some(Es2), [HALF_FLOAT FLOAT];
    RGB16F         RGB  Some(Raster::Rgbx16F),    Float,  [16, 16, 16, 0, 0, 0],  Some(Es2), [HALF_FLOAT FLOAT];
    RGBA16F        RGBA Some(Raster::Rgba16F),    Float,  [16, 16, 16, 16, 0, 0], Some(Es2), [HALF_FLOAT FLOAT];
    R32F           RED  Some(Raster::R32F),       Float,  [32, 0, 0, 0, 0, 0],    Some(Es3), [FLOAT];
    RG32F          RG   Some(Raster::Rg32F),      Float,  [32, 32, 0, 0, 0, 0],   Some(Es3), [FLOAT];
    RGB32F         RGB  Some(Raster::Rgbx32F),    Float,  [32, 32, 32, 0, 0, 0],  None,      [FLOAT];
    RGBA32F        RGBA Some(Raster::Rgba32F),    Float,  [32, 32, 32, 32, 0, 0], Some(Es3), [FLOAT];
    R11F_G11F_B10F RGB  Some(Raster::Rg11B10F),   Float,  [11, 11, 10, 0, 0, 0],  Some(Es3), [UNSIGNED_INT_10F_11F_11F_REV HALF_FLOAT FLOAT];
    RGB9_E5        RGB  Some(Raster::Rgb9E5),     Float,  [9, 9, 9, 0, 0, 0],     None,      [UNSIGNED_INT_5_9_9_9_REV HALF_FLOAT FLOAT];

    LUMINANCE_ALPHA16F_EXT LUMINANCE_ALPHA Some(Raster::Rg16F), Float, [16, 0, 0, 16, 0, 0], None, [];
    LUMINANCE16F_EXT       LUMINANCE       Some(Raster::R16F),  Float, [16, 0, 0, 0, 0, 0],  None, [];
    ALPHA16F_EXT           ALPHA           Some(Raster::R16F),  Float, [0, 0, 0, 16, 0, 0],  None, [];
    LUMINANCE_ALPHA32F_EXT LUMINANCE_ALPHA Some(Raster::Rg32F), Float, [32, 0, 0, 32, 0, 0], None, [];
    LUMINANCE32F_EXT       LUMINANCE       Some(Raster::R32F),  Float, [32, 0, 0, 0, 0, 0],  None, [];
    ALPHA32F_EXT           ALPHA           Some(Raster::R32F),  Float, [0, 0, 0, 32, 0, 0],  None, [];

    R8I        RED_INTEGER  Some(Raster::R8I),       Int,  [8, 0, 0, 0, 0, 0],     Some(Es3), [BYTE];
    RG8I       RG_INTEGER   Some(Raster::Rg8I),      Int,  [8, 8, 0, 0, 0, 0],     Some(Es3), [BYTE];
    RGB8I      RGB_INTEGER  Some(Raster::Rgbx8I),    Int,  [8, 8, 8, 0, 0, 0],     None,      [BYTE];
    RGBA8I     RGBA_INTEGER Some(Raster::Rgba8I),    Int,  [8, 8, 8, 8, 0, 0],     Some(Es3), [BYTE];
    R16I       RED_INTEGER  Some(Raster::R16I),      Int,  [16, 0, 0, 0, 0, 0],    Some(Es3), [SHORT];
    RG16I      RG_INTEGER   Some(Raster::Rg16I),     Int,  [16, 16, 0, 0, 0, 0],   Some(Es3), [SHORT];
    RGB16I     RGB_INTEGER  Some(Raster::Rgbx16I),   Int,  [16, 16, 16, 0, 0, 0],  None,      [SHORT];
    RGBA16I    RGBA_INTEGER Some(Raster::Rgba16I),   Int,  [16, 16, 16, 16, 0, 0], Some(Es3), [SHORT];
    R32I       RED_INTEGER  Some(Raster::R32I),      Int,  [32, 0, 0, 0, 0, 0],    Some(Es3), [INT];
    RG32I      RG_INTEGER   Some(Raster::Rg32I),     Int,  [32, 32, 0, 0, 0, 0],   Some(Es3), [INT];
    RGB32I     RGB_INTEGER  Some(Raster::Rgbx32I),   Int,  [32, 32, 32, 0, 0, 0],  None,      [INT];
    RGBA32I    RGBA_INTEGER Some(Raster::Rgba32I),   Int,  [32, 32, 32, 32, 0, 0], Some(Es3), [INT];
    R8UI       RED_INTEGER  Some(Raster::R8Ui),      Uint, [8, 0, 0, 0, 0, 0],     Some(Es3), [UNSIGNED_BYTE];
    RG8UI      RG_INTEGER   Some(Raster::Rg8Ui),     Uint, [8, 8, 0, 0, 0, 0],     Some(Es3), [UNSIGNED_BYTE];
    RGB8UI     RGB_INTEGER  Some(Raster::Rgbx8Ui),   Uint, [8, 8, 8, 0, 0, 0],     None,      [UNSIGNED_BYTE];
    RGBA8UI    RGBA_INTEGER Some(Raster::Rgba8Ui),   Uint, [8, 8, 8, 8, 0, 0],     Some(Es3), [UNSIGNED_BYTE];
    R16UI      RED_INTEGER  Some(Raster::R16Ui),     Uint, [16, 0, 0, 0, 0, 0],    Some(Es3), [UNSIGNED_SHORT];
    RG16UI     RG_INTEGER   Some(Raster::Rg16Ui),    Uint, [16, 16, 0, 0, 0, 0],   Some(Es3), [UNSIGNED_SHORT];
    RGB16UI    RGB_INTEGER  Some(Raster::Rgbx16Ui),  Uint, [16, 16, 16, 0, 0, 0],  None,      [UNSIGNED_SHORT];
    RGBA16UI   RGBA_INTEGER Some(Raster::Rgba16Ui),  Uint, [16, 16, 16, 16, 0, 0], Some(Es3), [UNSIGNED_SHORT];
    R32UI      RED_INTEGER  Some(Raster::R32Ui),     Uint, [32, 0, 0, 0, 0, 0],    Some(Es3), [UNSIGNED_INT];
    RG32UI     RG_INTEGER   Some(Raster::Rg32Ui),    Uint, [32, 32, 0, 0, 0, 0],   Some(Es3), [UNSIGNED_INT];
    RGB32UI    RGB_INTEGER  Some(Raster::Rgbx32Ui),  Uint, [32, 32, 32, 0, 0, 0],  None,      [UNSIGNED_INT];
    RGBA32UI   RGBA_INTEGER Some(Raster::Rgba32Ui),  Uint, [32, 32, 32, 32, 0, 0], Some(Es3), [UNSIGNED_INT];
    RGB10_A2UI RGBA_INTEGER Some(Raster::Rgb10A2Ui), Uint, [10, 10, 10, 2, 0, 0],  Some(Es3), [UNSIGNED_INT_2_10_10_10_REV];

    ETC1_RGB8_OES                             RGB  Some(Raster::Rgbx8),     Unsigned, [8, 8, 8, 0, 0, 0],   None, [];
    COMPRESSED_R11_EAC                        RED  Some(Raster::R11),       Unsigned, [11, 0, 0, 0, 0, 0],  None, [];
    COMPRESSED_SIGNED_R11_EAC                 RED  Some(Raster::R11Snorm),  Signed,   [11, 0, 0, 0, 0, 0],  None, [];
    COMPRESSED_RG11_EAC                       RG   Some(Raster::Rg11),      Unsigned, [11, 11, 0, 0, 0, 0], None, [];
    COMPRESSED_SIGNED_RG11_EAC                RG   Some(Raster::Rg11Snorm), Signed,   [11, 11, 0, 0, 0, 0], None, [];
    COMPRESSED_RGB8_ETC2                      RGB  Some(Raster::Rgbx8),     Unsigned, [8, 8, 8, 0, 0, 0],   None, [];
    COMPRESSED_SRGB8_ETC2                     RGB  Some(Raster::Srgbx8),    Unsigned, [8, 8, 8, 0, 0, 0],   None, [];
    COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2  RGBA Some(Raster::Rgba8),     Unsigned, [8, 8, 8, 1, 0, 0],   None, [];
    COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2 RGBA Some(Raster::Srgba8),    Unsigned, [8, 8, 8, 1, 0, 0],   None, [];
    COMPRESSED_RGBA8_ETC2_EAC                 RGBA Some(Raster::Rgba8),     Unsigned, [8, 8, 8, 8, 0, 0],   None, [];
    COMPRESSED_SRGB8_ALPHA8_ETC2_EAC          RGBA Some(Raster::Srgba8),    Unsigned, [8, 8, 8, 8, 0, 0],   None, [];
};

/// An unsized internal format, a client type, and the sized format that the two stand for.
#[rustfmt::skip]
const UNSIZED: &[(Enum, Enum, Enum)] = &[
    (gl::RGBA,            gl::UNSIGNED_BYTE,          gl::RGBA8),
    (gl::RGBA,            gl::UNSIGNED_SHORT_4_4_4_4, gl::RGBA4),
    (gl::RGBA,            gl::UNSIGNED_SHORT_5_5_5_1, gl::RGB5_A1),
    (gl::RGBA,            gl::HALF_FLOAT_OES,         gl::RGBA16F),
    (gl::RGBA,            gl::FLOAT,                  gl::RGBA32F),
    (gl::RGB,             gl::UNSIGNED_BYTE,          gl::RGB8),
    (gl::RGB,             gl::UNSIGNED_SHORT_5_6_5,   gl::RGB565),
    (gl::RGB,             gl::HALF_FLOAT_OES,         gl::RGB16F),
    (gl::RGB,             gl::FLOAT,                  gl::RGB32F),
    (gl::RG,              gl::UNSIGNED_BYTE,          gl::RG8),
    (gl::RG,              gl::HALF_FLOAT_OES,         gl::RG16F),
    (gl::RG,              gl::FLOAT,                  gl::RG32F),
    (gl::RED,             gl::UNSIGNED_BYTE,          gl::R8),
    (gl::RED,             gl::HALF_FLOAT_OES,         gl::R16F),
    (gl::RED,             gl::FLOAT,                  gl::R32F),
    (gl::LUMINANCE_ALPHA, gl::UNSIGNED_BYTE,          gl::LUMINANCE8_ALPHA8_EXT),
    (gl::LUMINANCE_ALPHA, gl::HALF_FLOAT_OES,         gl::LUMINANCE_ALPHA16F_EXT),
    (gl::LUMINANCE_ALPHA, gl::FLOAT,                  gl::LUMINANCE_ALPHA32F_EXT),
    (gl::LUMINANCE,       gl::UNSIGNED_BYTE,          gl::LUMINANCE8_EXT),
    (gl::LUMINANCE,       gl::HALF_FLOAT_OES,         gl::LUMINANCE16F_EXT),
    (gl::LUMINANCE,       gl::FLOAT,                  gl::LUMINANCE32F_EXT),
    (gl::ALPHA,           gl::UNSIGNED_BYTE,          gl::ALPHA8_EXT),
    (gl::ALPHA,           gl::HALF_FLOAT_OES,         gl::ALPHA16F_EXT),
    (gl::ALPHA,           gl::FLOAT,                  gl::ALPHA32F_EXT),
    (gl::SRGB,            gl::UNSIGNED_BYTE,          gl::SRGB8),
    (gl::SRGB_ALPHA_EXT,  gl::UNSIGNED_BYTE,          gl::SRGB8_ALPHA8),
    (gl::DEPTH_COMPONENT, gl::UNSIGNED_SHORT,         gl::DEPTH_COMPONENT16),
    (gl::DEPTH_COMPONENT, gl::UNSIGNED_INT,           gl::DEPTH_COMPONENT24),
    (gl::DEPTH_STENCIL,   gl::UNSIGNED_INT_24_8,      gl::DEPTH24_STENCIL8),
];

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Format {
    pub fn find(id: Enum) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.id == id)
    }

    pub fn for_renderbuffer(version: Version, id: Enum) -> Result<&'static Self> {
        Self::find(id)
            .filter(|format| format.renderable.is_some_and(|since| since <= version))
            .ok_or_else(|| bad_enum("a renderable sized format", id))
    }

    /// The format and type that read it back with least conversion.
    pub fn own_transfer(&self, version: Version) -> (Enum, Enum) {
        match self.types[0] {
            gl::HALF_FLOAT if version == Es2 => (self.base, gl::HALF_FLOAT_OES),
            data_type => (self.base, data_type),
        }
    }

    /// The decoder of a compressed format.
    pub fn codec(&self) -> Option<glkit_etc2::Format> {
        glkit_etc2::Format::from_gl(self.id)
    }

    /// The compressed formats of a version.
    pub fn compressed(version: Version) -> impl Iterator<Item = Enum> {
        let listed = move |format: &&Self| {
            format.codec().is_some() && (version >= Es3 || format.id == gl::ETC1_RGB8_OES)
        };
        FORMATS.iter().filter(listed).map(|format| format.id)
    }

    pub fn is_color(&self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    pub fn has_depth(&self) -> bool {
        self.bits[4] > 0
    }

    pub fn has_stencil(&self) -> bool {
        self.bits[5] > 0
    }

    pub fn is_srgb(&self) -> bool {
        matches!(self.main, Some(Raster::Srgba8 | Raster::Srgbx8))
    }
}

/// The format of an image as the application gave it: sized, or unsized and resolved by a type.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct InternalFormat {
    pub given: Enum,
    pub sized: &'static Format,
}

impl From<&'static Format> for InternalFormat {
    fn from(sized: &'static Format) -> Self {
        Self {
            given: sized.id,
            sized,
        }
    }
}

impl InternalFormat {
    /// A sized or compressed format that textures can have, other than ETC1.
    pub fn sized(version: Version, id: Enum) -> Option<Self> {
        // EXT_texture_rg and EXT_texture_format_BGRA8888 bring these to OpenGL ES 2.0.
        let is_known =
            version >= Es3 || matches!(id, gl::R8 | gl::RG8 | gl::BGRA_EXT | gl::BGRA8_EXT);
        Format::find(id)
            .filter(|format| is_known && (!format.types.is_empty() || format.codec().is_some()))
            .filter(|format| format.id != gl::ETC1_RGB8_OES)
            .map(Self::from)
    }

    /// What an unsized format stands for, for each client type.
    pub fn choices(given: Enum) -> impl Iterator<Item = (Enum, Self)> {
        (UNSIZED.iter().filter(move |row| row.0 == given)).filter_map(move |row| {
            Some((
                row.1,
                Self {
                    given,
                    sized: Format::find(row.2)?,
                },
            ))
        })
    }

    /// The format of a texture image that is specified with client data of this format and type.
    pub fn for_upload(
        version: Version,
        given: Enum,
        format: Enum,
        data_type: Enum,
    ) -> Result<Self> {
        let internal = Self::sized(version, given)
            .filter(|format| format.sized.codec().is_none())
            .or_else(|| Some(Self::choices(given).find(|choice| choice.0 == data_type)?.1))
            .or_else(|| Some(Self::choices(given).next()?.1))
            .ok_or_else(|| {
                error!(
                    INVALID_VALUE,
                    "{given:#06x} is not an uncompressed texture format in this version of OpenGL ES"
                )
            })?;
        internal.check_upload(format, data_type)?;
        Ok(internal)
    }

    pub fn is_sized(self) -> bool {
        self.given == self.sized.id
    }

    /// Checks that client data of this format and type may be written to the image.
    pub fn check_upload(self, format: Enum, data_type: Enum) -> Result {
        let given = self.given;
        ensure!(
            self.sized.codec().is_none(),
            INVALID_OPERATION,
            "the level is compressed; use glCompressedTexSubImage"
        );
        let (wanted, type_fits) = if self.is_sized() {
            (self.sized.base, self.sized.types.contains(&data_type))
        } else {
            (
                given,
                Self::choices(given).any(|choice| choice.0 == data_type),
            )
        };
        ensure!(
            format == wanted,
            INVALID_OPERATION,
            "internal format {given:#06x} takes data of format {wanted:#06x}"
        );
        ensure!(
            type_fits,
            INVALID_OPERATION,
            "internal format {given:#06x} does not take data of type {data_type:#06x}"
        );
        Ok(())
    }

    /// Where a lookup finds red, green, blue and alpha among the stored channels.
    pub fn swizzle(self) -> [Swizzle; 4] {
        use Swizzle::{Alpha, Blue, Green, One, Red, Zero};
        match self.given {
            gl::ALPHA => [Zero, Zero, Zero, Red],
            gl::LUMINANCE_ALPHA => [Red, Red, Red, Green],
            // The unsized depth formats are OES_depth_texture's, which reads them as luminance.
            gl::LUMINANCE | gl::DEPTH_COMPONENT | gl::DEPTH_STENCIL => [Red, Red, Red, One],
            _ if self.sized.has_depth() => [Red, Zero, Zero, One],
            _ => [Red, Green, Blue, Alpha],
        }
    }

    /// Which of red, green, blue and alpha each stored channel holds.
    pub fn stored_channels(self) -> [usize; 4] {
        match self.given {
            gl::ALPHA => [3, 1, 2, 3],
            gl::LUMINANCE_ALPHA => [0, 3, 2, 3],
            _ => [0, 1, 2, 3],
        }
    }
}
