//! What the layer remembers of a texture.

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Level {
    /// The base format.
    pub format: u32,
    pub size: [u32; 2],
    pub compressed: bool,
}

impl Level {
    /// This level and each smaller one.
    pub fn chain(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |level| {
            let size = level.size.map(|side| (side / 2).max(1));
            level
                .size
                .iter()
                .any(|&side| side > 1)
                .then_some(Self { size, ..*level })
        })
    }
}

/// An incomplete texture turns its unit off in ES 1.1 but samples as black beneath, so the layer
/// follows each level.
#[derive(Default)]
pub(crate) struct Texture {
    pub levels: Vec<Option<Level>>,
    pub generate_mipmap: bool,
    /// `GL_TEXTURE_CROP_RECT_OES`.
    pub crop: [i32; 4],
}

impl Texture {
    pub fn describe(&mut self, format: u32, size: [u32; 2]) {
        let level = Level {
            format,
            size,
            compressed: false,
        };
        self.levels.clear();
        self.levels.extend(level.chain().map(Some));
    }

    pub fn level(&self, index: usize) -> Option<Level> {
        *self.levels.get(index)?
    }

    /// The first level, if the texture is complete (section 3.7.10).
    pub fn complete(&self, reads_mipmaps: bool) -> Option<Level> {
        let base = self.level(0).filter(|base| !base.size.contains(&0))?;
        let mut chain = base.chain().enumerate();
        (!reads_mipmaps || chain.all(|(index, level)| self.level(index) == Some(level)))
            .then_some(base)
    }
}
