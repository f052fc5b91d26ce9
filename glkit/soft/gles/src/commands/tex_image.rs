//! The commands that define and fill texture images.

use std::ops::Range;
use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_raster::Image;

use crate::base::error::{Result, bad_enum, unsigned};
use crate::base::gl::{self, Enum};
use crate::base::limits;
use crate::base::statistics::Statistics;
use crate::base::store::Handle;
use crate::client::memory::ClientMemory;
use crate::images::format::InternalFormat;
use crate::images::pixels::{Layout, Pixels, range_in_buffer};
use crate::images::reference::Owner;
use crate::images::storage::{Plane, Storage};
use crate::images::texture::{
    Target, Texture, chain_len, face_count, level_index, max_side, mip_size,
};
use crate::state::Gl;

/// The size from which drawing what has been recorded costs less than keeping a copy of an image for
/// it, as when glyphs are added to an atlas between draws.
const COSTLY_TEXELS: u32 = 512 * 512;

/// One level of one face of a bound texture.
pub(crate) struct Place {
    pub texture: Handle<Texture>,
    pub shape: Shape,
    face: usize,
    level: usize,
}

impl Place {
    /// The size of an image that is to be defined here.
    pub fn checked_size(&self, size: [i32; 3], border: i32) -> Result<[u32; 3]> {
        let size = sizes(size)?;
        check_size(self.shape, self.level, size)?;
        ensure!(border == 0, INVALID_VALUE, "the border must be 0");
        Ok(size)
    }
}

/// Pixels on their way into a texture.
struct Upload<'a> {
    layout: Layout,
    source: Source<'a>,
}

/// The application's memory, or a part of a pixel buffer as it was when the command began.
pub(crate) enum Source<'a> {
    Client(&'a [u8]),
    Buffer(Arc<Vec<u8>>, Range<usize>),
}

impl Source<'_> {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Client(bytes) => bytes,
            Self::Buffer(buffer, range) => &buffer[range.clone()],
        }
    }
}

impl Upload<'_> {
    fn write(
        &self,
        storage: &mut Storage,
        [x, y, z]: [u32; 3],
        size: [u32; 3],
        statistics: &mut Statistics,
    ) -> Result {
        if size.contains(&0) {
            return Ok(());
        }
        let bytes = self.source.bytes();
        let ([width, height, _], encoding) = (size, self.layout.encoding);
        let mut texels = Vec::new();
        for (layer, image) in storage.images_to_write(z, size, statistics)? {
            let format = image.format();
            for row in 0..height {
                let client = &bytes[self.layout.span([0, row, layer], width)];
                if encoding.is_stored_as(format) {
                    image.write_row(x, y + row, client);
                    continue;
                }
                texels.resize(width as usize * format.texel_bytes(), 0);
                encoding.unpack(client, format, &mut texels);
                image.write_row(x, y + row, &texels);
            }
        }
        Ok(())
    }
}

pub(crate) fn sizes([width, height, depth]: [i32; 3]) -> Result<[u32; 3]> {
    Ok([
        unsigned("width", width)?,
        unsigned("height", height)?,
        unsigned("depth", depth)?,
    ])
}

fn check_size(shape: Shape, level: usize, [width, height, depth]: [u32; 3]) -> Result {
    let side = max_side(shape) >> level;
    let layers = if shape == Shape::Array {
        limits::ARRAY_LAYERS
    } else {
        side
    };
    ensure!(
        width <= side && height <= side,
        INVALID_VALUE,
        "level {level} can be at most {side} texels wide and high"
    );
    ensure!(
        depth <= layers,
        INVALID_VALUE,
        "level {level} can be at most {layers} deep"
    );
    ensure!(
        shape != Shape::Cube || width == height,
        INVALID_VALUE,
        "a cube map's faces must be square"
    );
    Ok(())
}

impl Gl<'_> {
    pub fn place(&self, target: Target, level: i32) -> Result<Place> {
        let (shape, face) = target.image()?;
        Ok(Place {
            texture: self.state.units.bound(shape).clone(),
            shape,
            face,
            level: level_index(shape, level)?,
        })
    }

    pub fn check_mutable(&self, texture: &Handle<Texture>) -> Result {
        ensure!(
            self.shared.textures[texture].immutable_levels.is_none(),
            INVALID_OPERATION,
            "glTexStorage has fixed this texture's format and size; use glTexSubImage, or a new \
             texture"
        );
        Ok(())
    }

    pub fn check_format_suits(shape: Shape, format: InternalFormat) -> Result {
        ensure!(
            format.given != gl::ETC1_RGB8_OES || matches!(shape, Shape::Flat | Shape::Cube),
            INVALID_OPERATION,
            "ETC1 is only for 2D textures and cube maps; GL_COMPRESSED_RGB8_ETC2 takes the same data"
        );
        ensure!(
            format.sized.is_color() || shape != Shape::Volume,
            INVALID_OPERATION,
            "a 3D texture cannot hold depth"
        );
        ensure!(
            shape != Shape::Volume || format.sized.codec().is_none(),
            INVALID_OPERATION,
            "a 3D texture cannot be compressed; an array texture can"
        );
        Ok(())
    }

    pub fn check_definable(&self, place: &Place, format: InternalFormat) -> Result {
        Self::check_format_suits(place.shape, format)?;
        self.check_mutable(&place.texture)
    }

    /// The image at a place, and an offset, once a box there is known to be inside it.
    pub fn sub_image(
        &self,
        place: &Place,
        offset: [i32; 3],
        size: [u32; 3],
    ) -> Result<(&Storage, [u32; 3])> {
        let [x, y, z] = offset.map(|offset| unsigned::<_, u32>("offset", offset));
        let offset = [x?, y?, z?];
        let storage = self.shared.textures[&place.texture]
            .storage(place.face, place.level)
            .ok_or_else(|| {
                error!(
                    INVALID_OPERATION,
                    "this level has no image yet; define it with glTexImage or glTexStorage"
                )
            })?;
        let [width, height, depth] = storage.size;
        ensure!(
            (0..3).all(|axis| offset[axis] + size[axis] <= storage.size[axis]),
            INVALID_VALUE,
            "the region reaches outside the level, which is {width}x{height}x{depth}"
        );
        Ok((storage, offset))
    }

    /// Whether a command that defines an image was given data for it.
    pub fn has_source(&self, address: usize) -> bool {
        address != 0 || self.state.buffers.pixel_unpack.is_some()
    }

    /// An offset in a pixel buffer must be a multiple of `unit`.
    pub fn source<'m>(
        &self,
        address: usize,
        len: usize,
        unit: usize,
        memory: &'m ClientMemory,
    ) -> Result<Source<'m>> {
        let Some(buffer) = &self.state.buffers.pixel_unpack else {
            return Ok(Source::Client(memory.read(address, 0, len)?));
        };
        let bytes = self.shared.buffers[buffer].bytes()?;
        let range = range_in_buffer(address, len, unit, bytes.len())?;
        Ok(Source::Buffer(bytes.clone(), range))
    }

    fn upload<'m>(
        &self,
        target: Target,
        size: [u32; 3],
        pixels: Pixels,
        memory: &'m ClientMemory,
    ) -> Result<Upload<'m>> {
        let store = if matches!(target, Target::D2(_)) {
            self.state.unpack.flat()
        } else {
            self.state.unpack
        };
        let layout = store.layout(pixels.encoding()?, size)?;
        let source = self.source(pixels.address, layout.len, pixels.unit(), memory)?;
        Ok(Upload { layout, source })
    }

    /// Whether a command that defines an image can write over the one that is there. Fresh memory is
    /// slow to touch, and video or a screen's copy is one image after another of the same size.
    pub fn has_image(&self, place: &Place, format: InternalFormat, size: [u32; 3]) -> bool {
        let old = self.shared.textures[&place.texture].storage(place.face, place.level);
        old.is_some_and(|old| old.format == format && old.size == size)
    }

    /// Replaces the image at a place.
    pub fn define(&mut self, place: &Place, storage: Storage) {
        self.settle(&Owner::Texture(place.texture.clone()));
        *self.shared.textures[&place.texture].storage_mut(place.face, place.level) = Some(storage);
    }

    /// Replaces it with a new image, which is filled while the sharegroup's other contexts go on.
    pub fn define_with(
        &mut self,
        place: &Place,
        format: InternalFormat,
        size: [u32; 3],
        fill: impl FnOnce(&mut Storage, &mut Statistics) -> Result,
    ) -> Result {
        let statistics = &mut self.state.recorder.statistics;
        let storage = self.shared.unlocked(|| {
            let mut storage = Storage::new(format, size, 0)?;
            fill(&mut storage, statistics).map(|()| storage)
        })?;
        // Another context may have called `glTexStorage` meanwhile.
        self.check_mutable(&place.texture)?;
        self.define(place, storage);
        Ok(())
    }

    /// The storage at a place that [`Self::sub_image`] has checked, ready for a box of this size to
    /// be changed.
    pub fn edit(&mut self, place: &Place, size: [u32; 3]) -> (&mut Storage, &mut Statistics) {
        self.settle(&Owner::Texture(place.texture.clone()));
        let storage = self.shared.textures[&place.texture].storage_mut(place.face, place.level);
        let is_costly_to_copy = |image: &Arc<Image>| {
            let extent = [image.width(), image.height()];
            Arc::strong_count(image) > 1
                && extent != size[..2]
                && extent[0] * extent[1] >= COSTLY_TEXELS
        };
        let first = storage
            .as_ref()
            .and_then(|storage| storage.layers(Plane::Main).first());
        if first.is_some_and(is_costly_to_copy) {
            self.flush();
        }
        let storage = self.shared.textures[&place.texture].storage_mut(place.face, place.level);
        (
            storage.as_mut().expect("the level was checked"),
            &mut self.state.recorder.statistics,
        )
    }

    pub fn tex_image(
        &mut self,
        (target, level): (Target, i32),
        internal_format: Enum,
        size: [i32; 3],
        border: i32,
        pixels: Pixels,
        memory: &ClientMemory,
    ) -> Result {
        let place = self.place(target, level)?;
        pixels.check_enums(self.state.version)?;
        let size = place.checked_size(size, border)?;
        let format = InternalFormat::for_upload(
            self.state.version,
            internal_format,
            pixels.format,
            pixels.data_type,
        )?;
        self.check_definable(&place, format)?;
        let upload = self
            .has_source(pixels.address)
            .then(|| self.upload(target, size, pixels, memory))
            .transpose()?;
        if let Some(upload) = &upload
            && self.has_image(&place, format, size)
        {
            let (storage, statistics) = self.edit(&place, size);
            return upload.write(storage, [0; 3], size, statistics);
        }
        self.define_with(&place, format, size, |storage, statistics| {
            upload.map_or(Ok(()), |upload| {
                upload.write(storage, [0; 3], size, statistics)
            })
        })
    }

    pub fn tex_sub_image(
        &mut self,
        (target, level): (Target, i32),
        offset: [i32; 3],
        size: [i32; 3],
        pixels: Pixels,
        memory: &ClientMemory,
    ) -> Result {
        let place = self.place(target, level)?;
        pixels.check_enums(self.state.version)?;
        let size = sizes(size)?;
        let (storage, offset) = self.sub_image(&place, offset, size)?;
        storage
            .format
            .check_upload(pixels.format, pixels.data_type)?;
        let upload = self.upload(target, size, pixels, memory)?;
        let (storage, statistics) = self.edit(&place, size);
        upload.write(storage, offset, size, statistics)
    }

    pub fn tex_storage(
        &mut self,
        target: Target,
        levels: i32,
        internal_format: Enum,
        size: [i32; 3],
    ) -> Result {
        let shape = target.whole()?;
        let format = InternalFormat::sized(self.state.version, internal_format)
            .ok_or_else(|| bad_enum("a sized texture format", internal_format))?;
        let (size, levels) = (
            sizes(size)?,
            unsigned::<_, usize>("number of levels", levels)?,
        );
        ensure!(
            levels > 0 && !size.contains(&0),
            INVALID_VALUE,
            "the size and the number of levels must be at least 1"
        );
        check_size(shape, 0, size)?;
        let most = chain_len(shape, size);
        ensure!(
            levels <= most,
            INVALID_OPERATION,
            "a texture of this size has at most {most} levels"
        );
        Self::check_format_suits(shape, format)?;
        let texture = self.state.units.bound(shape).clone();
        ensure!(
            texture.name() != 0,
            INVALID_OPERATION,
            "the default texture cannot be made immutable; bind another"
        );
        self.check_mutable(&texture)?;
        let faces = face_count(shape);
        let storages = (0..levels * faces)
            .map(|index| Storage::new(format, mip_size(shape, size, index / faces), 0).map(Some))
            .collect::<Result<_>>()?;
        self.settle(&Owner::Texture(texture.clone()));
        self.shared.textures[&texture].make_immutable(storages);
        Ok(())
    }
}
