//! egui's textures in memory. It sends only what changed, and a new context needs all of it.

use std::collections::HashMap;

use egui::epaint::ImageDelta;
use egui::{ImageData, TextureId, TextureOptions, TexturesDelta};

pub(super) struct Picture {
    pub size: [usize; 2],
    /// Multiplied by alpha, and in the display's encoding.
    pub rgba: Vec<u8>,
    pub options: TextureOptions,
    /// It differs after each change.
    pub version: u64,
}

#[derive(Default)]
pub(super) struct Pictures {
    pub by_id: HashMap<TextureId, Picture>,
    /// egui frees a texture in the pass that last draws it.
    freed: Vec<TextureId>,
    changes: u64,
}

impl Pictures {
    pub fn apply(&mut self, delta: &mut TexturesDelta) {
        self.freed
            .drain(..)
            .for_each(|id| _ = self.by_id.remove(&id));
        self.freed.extend(delta.free.drain());
        for (id, changes) in delta.set.drain() {
            changes.iter().for_each(|change| self.change(id, change));
        }
    }

    fn change(&mut self, id: TextureId, change: &ImageDelta) {
        let ImageData::Color(image) = &change.image;
        let (size, rgba) = (change.image.resolution(), image.as_raw());
        self.changes += 1;
        let Some([left, top]) = change.pos else {
            self.by_id.insert(
                id,
                Picture {
                    size,
                    rgba: rgba.to_vec(),
                    options: change.options,
                    version: self.changes,
                },
            );
            return;
        };
        let fits = |picture: &&mut Picture| size[0] > 0 && left + size[0] <= picture.size[0];
        if let Some(picture) = self.by_id.get_mut(&id).filter(fits) {
            let rows = picture.rgba.chunks_exact_mut(4 * picture.size[0]).skip(top);
            for (row, patch) in rows.zip(rgba.chunks_exact(4 * size[0])) {
                row[4 * left..][..patch.len()].copy_from_slice(patch);
            }
            picture.version = self.changes;
        }
    }
}
