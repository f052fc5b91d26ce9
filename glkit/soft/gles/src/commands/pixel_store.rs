//! `glPixelStorei`.

use crate::base::error::{Result, bad_enum, unsigned};
use crate::base::gl::{self, Enum};
use crate::state::Gl;

impl Gl<'_> {
    pub fn pixel_store(&mut self, name: Enum, value: i32) -> Result {
        let es3 = self.es3();
        let (pack, unpack) = (&mut self.state.pack, &mut self.state.unpack);
        let setting = match name {
            gl::PACK_ALIGNMENT => &mut pack.alignment,
            gl::UNPACK_ALIGNMENT => &mut unpack.alignment,
            gl::PACK_ROW_LENGTH if es3 => &mut pack.row_length,
            gl::PACK_SKIP_PIXELS if es3 => &mut pack.skip_pixels,
            gl::PACK_SKIP_ROWS if es3 => &mut pack.skip_rows,
            gl::UNPACK_ROW_LENGTH => &mut unpack.row_length,
            gl::UNPACK_IMAGE_HEIGHT if es3 => &mut unpack.image_height,
            gl::UNPACK_SKIP_PIXELS => &mut unpack.skip_pixels,
            gl::UNPACK_SKIP_ROWS => &mut unpack.skip_rows,
            gl::UNPACK_SKIP_IMAGES if es3 => &mut unpack.skip_images,
            _ => return Err(bad_enum("a pixel storage setting", name)),
        };
        if matches!(name, gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT) {
            ensure!(
                matches!(value, 1 | 2 | 4 | 8),
                INVALID_VALUE,
                "the alignment must be 1, 2, 4 or 8"
            );
        }
        *setting = unsigned("value", value)?;
        Ok(())
    }
}
