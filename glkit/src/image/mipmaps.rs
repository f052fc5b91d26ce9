//! Builds the mipmaps that `glGenerateMipmap` cannot: for sRGB and half floats, which OpenGL ES does
//! not always draw to, and below the last level that a file supplies.

use super::format::Format;
use super::texel::{self, Texel};
use super::{Meter, Picture, full_chain, level_size};
use crate::{PixelSize, Result};

impl Picture {
    /// Adds the levels that are missing, each the mean of the light in the one above.
    pub(crate) fn complete_mipmaps(&mut self, meter: Meter) -> Result {
        self.unpack(meter.part(0.0, 0.3))?;
        let count = self.faces.len();
        for (face, levels) in self.faces.iter_mut().enumerate() {
            let mut rest = meter.part(0.3, 1.0).share(face, count);
            for above in levels.len() - 1..full_chain(self.size) - 1 {
                let size = level_size(self.size, above);
                levels.push(halve(
                    self.format,
                    size,
                    &levels[above],
                    rest.part(0.0, 0.75),
                )?);
                rest = rest.part(0.75, 1.0);
            }
        }
        Ok(())
    }
}

fn halve(format: Format, size: PixelSize, data: &[u8], meter: Meter) -> Result<Vec<u8>> {
    let half = level_size(size, 1);
    let row_bytes = format.row_bytes(size.width);
    let columns = footprints(size.width, half.width);
    let mut out = Vec::with_capacity(format.image_bytes(half));
    for (y, rows) in footprints(size.height, half.height).iter().enumerate() {
        meter.reach(y, half.height as usize)?;
        let mut blended = vec![[0.0; 4]; size.width as usize];
        for &(row, weight) in rows {
            let row = &data[row * row_bytes..][..row_bytes];
            let texels = texel::read(format, PixelSize::new(size.width, 1), row);
            for (sum, texel) in blended.iter_mut().zip(texels) {
                add(sum, texel::to_light(format, texel), weight);
            }
        }
        for footprint in &columns {
            let mut sum = [0.0; 4];
            for &(column, weight) in footprint {
                add(&mut sum, blended[column], weight);
            }
            texel::write(format, texel::from_light(format, sum), &mut out);
        }
    }
    Ok(out)
}

/// For each new texel along an axis, the old ones under it and their weights. An odd side shares some.
fn footprints(from: u32, to: u32) -> Vec<Vec<(usize, f32)>> {
    // Distances are in units of 1 / (from * to) of the side, so that they are whole.
    let footprint = |new: u32| {
        let (start, end) = (new * from, (new + 1) * from);
        let weighted = |old: u32| {
            let overlap = end.min((old + 1) * to) - start.max(old * to);
            (old as usize, overlap as f32 / from as f32)
        };
        (start / to..end.div_ceil(to)).map(weighted).collect()
    };
    (0..to).map(footprint).collect()
}

fn add(sum: &mut Texel, texel: Texel, weight: f32) {
    for (sum, value) in sum.iter_mut().zip(texel) {
        *sum += value * weight;
    }
}
