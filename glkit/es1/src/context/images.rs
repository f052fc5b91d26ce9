//! Specifying the levels of textures (sections 3.7.1, 3.7.2 and 3.7.7).

use super::Context;
use crate::beneath::Beneath;
use crate::error::{BAD_ENUM, Refusal, Result, count, require_operation, require_value};
use crate::objects::{Layout, Level, channels, pick};
use crate::values::Memory;
use crate::{extensions, gl};

const NO_LEVEL: Refusal = Refusal {
    code: gl::INVALID_OPERATION,
    reason: "the level has no image",
};

/// How the GL beneath holds a base format.
struct Storage {
    internal: u32,
    format: u32,
    /// Where red, green, blue and alpha come from, if the GL is desktop GL.
    swizzle: Option<[u32; 4]>,
}

impl Beneath {
    /// A core profile has neither luminance nor alpha, so they go in red and green.
    fn storage(&self, base: u32) -> Storage {
        use gl::{GREEN, ONE, RED, ZERO};

        if !self.features.desktop {
            return Storage {
                internal: base,
                format: base,
                swizzle: None,
            };
        }
        let (internal, format, swizzle) = match base {
            gl::ALPHA => (gl::R8, RED, [ZERO, ZERO, ZERO, RED]),
            gl::LUMINANCE => (gl::R8, RED, [RED, RED, RED, ONE]),
            gl::LUMINANCE_ALPHA => (gl::RG8, gl::RG, [RED, RED, RED, GREEN]),
            gl::RGB => (gl::RGB8, base, [RED, GREEN, gl::BLUE, ONE]),
            _ => (gl::RGBA8, base, [RED, GREEN, gl::BLUE, gl::ALPHA]),
        };
        Storage {
            internal,
            format,
            swizzle: Some(swizzle),
        }
    }

    /// Texels of a base format, from the framebuffer.
    fn read_texels(&self, format: u32, corner: [i32; 2], size: [u32; 2]) -> Result<Vec<u8>> {
        let mut rgba = Vec::new();
        self.checked(|| rgba = self.read_pixels(corner, size))?;
        let has_alpha = matches!(format, gl::ALPHA | gl::LUMINANCE_ALPHA | gl::RGBA);
        require_operation(
            !has_alpha || self.bits(gl::ALPHA_BITS) > 0,
            "the framebuffer has no alpha",
        )?;
        Ok(pick(format, &rgba))
    }

    /// Whether a copy from the framebuffer would take the wrong channels.
    fn miscopies(&self, format: u32) -> bool {
        self.features.desktop && matches!(format, gl::ALPHA | gl::LUMINANCE_ALPHA)
    }
}

impl Context {
    fn check_level(&self, level: i32) -> Result {
        let last = self.gl.features.max_texture_size.max(1).ilog2() as i32;
        require_value((0..=last).contains(&level), "no texture has that level")
    }

    /// Checks a level's number, and its width, height and border.
    pub(super) fn level_size(
        &self,
        level: i32,
        [width, height, border]: [i32; 3],
    ) -> Result<[u32; 2]> {
        let features = &self.gl.features;
        self.check_level(level)?;
        require_value(border == 0, "the border must be 0")?;
        let size = [count(width)? as u32, count(height)? as u32];
        for side in size {
            require_value(
                side <= features.max_texture_size >> level,
                "the image is too large",
            )?;
            let fits = side == 0 || side.is_power_of_two() || features.has(extensions::NPOT);
            require_value(fits, "the sides must be powers of two")?;
        }
        Ok(size)
    }

    /// Checks that a rectangle can be replaced. It gives the level's format and the rectangle's size.
    fn part_of_level(
        &mut self,
        level: i32,
        [x, y, width, height]: [i32; 4],
    ) -> Result<(u32, [u32; 2])> {
        self.check_level(level)?;
        let size = [count(width)? as u32, count(height)? as u32];
        let whole = self
            .with_active_texture(|texture| texture.level(level as usize))
            .ok_or(NO_LEVEL)?;
        let inside =
            |start: i32, axis: usize| start >= 0 && start as u32 + size[axis] <= whole.size[axis];
        require_value(
            inside(x, 0) && inside(y, 1),
            "the rectangle is not inside the image",
        )?;
        require_operation(
            !whole.compressed,
            "a compressed texture can only be replaced whole",
        )?;
        Ok((whole.format, size))
    }

    pub(super) fn define_level(
        &mut self,
        number: i32,
        level: Level,
        texels: Option<&[u8]>,
    ) -> Result {
        let gl = &self.gl;
        let Storage {
            internal,
            format,
            swizzle,
        } = gl.storage(level.format);
        gl.checked(|| {
            gl.allocate_level(number, [internal, format, gl::UNSIGNED_BYTE], level.size);
            if let Some(texels) = texels.filter(|texels| !texels.is_empty()) {
                gl.write_texels(number, [0, 0], level.size, format, texels);
            }
        })?;
        if let Some(swizzle) = swizzle.filter(|_| number == 0) {
            for (name, source) in (gl::TEXTURE_SWIZZLE_R..).zip(swizzle) {
                gl.tex_parameter_i32(gl::TEXTURE_2D, name, source as i32);
            }
        }
        self.record_level(number as usize, level);
        Ok(())
    }

    fn record_level(&mut self, index: usize, level: Level) {
        self.with_active_texture(|texture| {
            texture
                .levels
                .resize(texture.levels.len().max(index + 1), None);
            texture.levels[index] = Some(level);
        });
    }

    /// What `GL_GENERATE_MIPMAP` does after a level has changed.
    pub(super) fn follow_first_level(&mut self, changed: i32) -> Result {
        if changed == 0 && self.with_active_texture(|texture| texture.generate_mipmap) {
            self.derive_levels()?;
        }
        Ok(())
    }

    fn derive_levels(&mut self) -> Result {
        let base = self
            .with_active_texture(|texture| texture.level(0))
            .ok_or(NO_LEVEL)?;
        if !base.size.contains(&0) {
            self.gl
                .checked(|| self.gl.generate_mipmap(gl::TEXTURE_2D))?;
            for (index, level) in base.chain().enumerate() {
                self.record_level(index, level);
            }
        }
        Ok(())
    }

    pub fn generate_mipmap(&mut self, target: u32) -> Result {
        self.select_texture(target)?;
        self.derive_levels()
    }

    fn unpack_alignment(&self) -> usize {
        self.gl.integer(gl::UNPACK_ALIGNMENT).max(1) as usize
    }

    /// `formats` are the internal format, the format and the type, and `shape` is the width, the
    /// height and the border.
    pub fn tex_image(
        &mut self,
        target: u32,
        level: i32,
        [internal, format, kind]: [u32; 3],
        shape: [i32; 3],
        address: usize,
        memory: Memory<'_>,
    ) -> Result {
        self.select_texture(target)?;
        require_value(
            channels(internal).is_some(),
            "the internal format is not a base format",
        )?;
        let layout = Layout::new(format, kind)?;
        let size = self.level_size(level, shape)?;
        require_operation(internal == format, "the format must be the internal format")?;
        let read = || layout.read(address, size, self.unpack_alignment(), memory);
        let texels = (address != 0).then(read).transpose()?;
        self.define_level(
            level,
            Level {
                format,
                size,
                compressed: false,
            },
            texels.as_deref(),
        )?;
        self.follow_first_level(level)
    }

    pub fn tex_sub_image(
        &mut self,
        target: u32,
        level: i32,
        rectangle: [i32; 4],
        [format, kind]: [u32; 2],
        address: usize,
        memory: Memory<'_>,
    ) -> Result {
        self.select_texture(target)?;
        let layout = Layout::new(format, kind)?;
        let (held, size) = self.part_of_level(level, rectangle)?;
        require_operation(held == format, "the format must be the image's")?;
        let texels = layout.read(address, size, self.unpack_alignment(), memory)?;
        let [x, y, ..] = rectangle;
        self.gl
            .write_texels(level, [x, y], size, self.gl.storage(format).format, &texels);
        self.follow_first_level(level)
    }

    pub fn copy_tex_image(
        &mut self,
        target: u32,
        level: i32,
        format: u32,
        [x, y]: [i32; 2],
        shape: [i32; 3],
    ) -> Result {
        self.select_texture(target)?;
        channels(format).ok_or(BAD_ENUM)?;
        let size = self.level_size(level, shape)?;
        let (gl, defined) = (
            &self.gl,
            Level {
                format,
                size,
                compressed: false,
            },
        );
        if gl.miscopies(format) {
            let texels = gl.read_texels(format, [x, y], size)?;
            self.define_level(level, defined, Some(&texels))?;
        } else if gl.features.desktop {
            // Reading nothing finds the errors before the level is replaced.
            gl.read_texels(format, [0, 0], [0, 0])?;
            self.define_level(level, defined, None)?;
            self.gl
                .copy_tex_sub_image_2d(target, level, 0, 0, x, y, shape[0], shape[1]);
        } else {
            gl.checked(|| {
                gl.copy_tex_image_2d(target, level, format, x, y, shape[0], shape[1], 0)
            })?;
            self.record_level(level as usize, defined);
        }
        self.follow_first_level(level)
    }

    /// `rectangle` is in the texture, and `[x, y]` in the framebuffer.
    pub fn copy_tex_sub_image(
        &mut self,
        target: u32,
        level: i32,
        rectangle: [i32; 4],
        [x, y]: [i32; 2],
    ) -> Result {
        self.select_texture(target)?;
        let (format, size) = self.part_of_level(level, rectangle)?;
        let (gl, [left, bottom, width, height]) = (&self.gl, rectangle);
        if gl.miscopies(format) {
            let texels = gl.read_texels(format, [x, y], size)?;
            gl.write_texels(
                level,
                [left, bottom],
                size,
                gl.storage(format).format,
                &texels,
            );
        } else {
            gl.checked(|| {
                gl.copy_tex_sub_image_2d(target, level, left, bottom, x, y, width, height)
            })?;
        }
        self.follow_first_level(level)
    }
}
