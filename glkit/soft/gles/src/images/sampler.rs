//! Sampling state, which every texture has and which a sampler object overrides.

use glkit_raster::{Compare, Filter, SamplingRules, Wrap};

use crate::Version;
use crate::base::enums::{COMPARE_MODES, COMPARES, FILTERS, MIN_FILTERS, WRAPS};
use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::value::Value;

#[derive(Clone, Copy)]
pub(crate) struct Sampler {
    mag_filter: Filter,
    min_filter: Filter,
    mip_filter: Option<Filter>,
    wrap: [Wrap; 3],
    lod_range: [f32; 2],
    pub compares: bool,
    compare: Compare,
    max_anisotropy: f32,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            mag_filter: Filter::Linear,
            min_filter: Filter::Nearest,
            mip_filter: Some(Filter::Linear),
            wrap: [Wrap::Repeat; 3],
            lod_range: [-1000.0, 1000.0],
            compares: false,
            compare: Compare::LessOrEqual,
            max_anisotropy: 1.0,
        }
    }
}

/// A parameter that was given as an integer or a float, as an enum.
pub(crate) fn as_enum(value: f64) -> Enum {
    value.round() as i32 as Enum
}

impl Sampler {
    pub fn uses_mipmaps(&self) -> bool {
        self.mip_filter.is_some()
    }

    /// Whether it ever blends texels.
    pub fn interpolates(&self) -> bool {
        [
            Some(self.mag_filter),
            Some(self.min_filter),
            self.mip_filter,
        ]
        .contains(&Some(Filter::Linear))
    }

    pub fn for_draw(&self, version: Version, shadow: bool) -> glkit_raster::Sampler {
        glkit_raster::Sampler {
            mag_filter: self.mag_filter,
            min_filter: self.min_filter,
            mip_filter: self.mip_filter,
            wrap: self.wrap,
            lod_range: self.lod_range,
            compare: shadow.then_some(self.compare),
            rules: match version >= Version::Es3 {
                true => SamplingRules::Es3,
                false => SamplingRules::Es2,
            },
            max_anisotropy: self.max_anisotropy.min(limits::ANISOTROPY),
        }
    }

    pub fn set(&mut self, version: Version, name: Enum, value: f64) -> Result {
        let es3 = version >= Version::Es3;
        let choice = as_enum(value);
        match name {
            gl::TEXTURE_MAG_FILTER => self.mag_filter = FILTERS.parse(version, choice)?,
            gl::TEXTURE_MIN_FILTER => {
                (self.min_filter, self.mip_filter) = MIN_FILTERS.parse(version, choice)?
            }
            gl::TEXTURE_WRAP_S => self.wrap[0] = WRAPS.parse(version, choice)?,
            gl::TEXTURE_WRAP_T => self.wrap[1] = WRAPS.parse(version, choice)?,
            gl::TEXTURE_WRAP_R if es3 => self.wrap[2] = WRAPS.parse(version, choice)?,
            gl::TEXTURE_MIN_LOD if es3 => self.lod_range[0] = value as f32,
            gl::TEXTURE_MAX_LOD if es3 => self.lod_range[1] = value as f32,
            gl::TEXTURE_COMPARE_MODE if es3 => {
                self.compares = COMPARE_MODES.parse(version, choice)?
            }
            gl::TEXTURE_COMPARE_FUNC if es3 => self.compare = COMPARES.parse(version, choice)?,
            gl::TEXTURE_MAX_ANISOTROPY_EXT => {
                ensure!(
                    value >= 1.0,
                    INVALID_VALUE,
                    "the anisotropy must be 1 or more"
                );
                self.max_anisotropy = value as f32;
            }
            _ => return Err(bad_enum("a parameter that can be set", name)),
        }
        Ok(())
    }

    pub fn get(&self, version: Version, name: Enum) -> Result<Value> {
        let es3 = version >= Version::Es3;
        Ok(Value::one(match name {
            gl::TEXTURE_MAG_FILTER => FILTERS.to_enum(self.mag_filter),
            gl::TEXTURE_MIN_FILTER => MIN_FILTERS.to_enum((self.min_filter, self.mip_filter)),
            gl::TEXTURE_WRAP_S => WRAPS.to_enum(self.wrap[0]),
            gl::TEXTURE_WRAP_T => WRAPS.to_enum(self.wrap[1]),
            gl::TEXTURE_WRAP_R if es3 => WRAPS.to_enum(self.wrap[2]),
            gl::TEXTURE_MIN_LOD if es3 => return Ok(Value::one(self.lod_range[0])),
            gl::TEXTURE_MAX_LOD if es3 => return Ok(Value::one(self.lod_range[1])),
            gl::TEXTURE_COMPARE_MODE if es3 => COMPARE_MODES.to_enum(self.compares),
            gl::TEXTURE_COMPARE_FUNC if es3 => COMPARES.to_enum(self.compare),
            gl::TEXTURE_MAX_ANISOTROPY_EXT => return Ok(Value::one(self.max_anisotropy)),
            _ => return Err(bad_enum("a parameter that can be read", name)),
        }))
    }
}
