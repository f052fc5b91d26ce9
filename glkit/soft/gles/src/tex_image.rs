//! The commands that define and fill texture images.

use std::ops::Range;
use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_raster::{Blit, Device, Image, Rect};

use crate::entry::ClientMemory;
use crate::error::{Result, bad_enum, unsigned};
use crate::format::{Format, InternalFormat, Numbers};
use crate::gl::{self, Enum};
use crate::limits;
use crate::pixels::{Layout, Pixels, range_in_buffer};
use crate::read::clip;
use crate::recorder::Statistics;
use crate::state::Gl;
use crate::storage::{Owner, Plane, Storage};
use crate::store::Handle;
use crate::texture::{Texture, chain_len, face_count, level_index, max_side, mip_size};

/// The size from which drawing what has been recorded costs less than keeping a copy of an image for
/// it, as when glyphs are added to an atlas between draws.
const COSTLY_TEXELS: u32 = 512 * 512;

/// A target as a command's `2D` or `3D` form was given it.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    D2(Enum),
    D3(Enum),
}

impl Target {
    /// The shape and the face of a single image.
    pub fn image(self) -> Result<(Shape, usize)> {
        match self {
            Self::D2(gl::TEXTURE_2D) => Ok((Shape::Flat, 0)),
            Self::D2(face @ gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z) => {
                Ok((
                    Shape::Cube,
                    (face - gl::TEXTURE_CUBE_MAP_POSITIVE_X) as usize,
                ))
            }
            Self::D3(gl::TEXTURE_2D_ARRAY) => Ok((Shape::Array, 0)),
            Self::D3(gl::TEXTURE_3D) => Ok((Shape::Volume, 0)),
            Self::D2(other) => Err(bad_enum("GL_TEXTURE_2D or a cube map's face", other)),
            Self::D3(other) => Err(bad_enum("GL_TEXTURE_3D or GL_TEXTURE_2D_ARRAY", other)),
        }
    }

    /// The shape of a whole texture.
    fn whole(self) -> Result<Shape> {
        match self {
            Self::D2(gl::TEXTURE_2D) => Ok(Shape::Flat),
            Self::D2(gl::TEXTURE_CUBE_MAP) => Ok(Shape::Cube),
            Self::D2(other) => Err(bad_enum("GL_TEXTURE_2D or GL_TEXTURE_CUBE_MAP", other)),
            Self::D3(_) => Ok(self.image()?.0),
        }
    }
}

/// One level of one face of a bound texture.
pub(crate) struct Place {
    texture: Handle<Texture>,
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
        let [width, height, depth] = size;
        let whole = storage.extent() == [width, height];
        for plane in [Plane::Main, Plane::Stencil] {
            for (layer, image) in
                (0..depth).zip(storage.layers_mut(plane).iter_mut().skip(z as usize))
            {
                let image = statistics.make_own(image, whole)?;
                let (format, encoding) = (image.format(), self.layout.encoding);
                let mut texels = Vec::new();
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

/// Checks that a colour buffer has what a copy into this format needs.
fn check_copy(from: &Format, to: &Format) -> Result {
    ensure!(
        to.is_color(),
        INVALID_OPERATION,
        "only colour can be copied to a texture; use glBlitFramebuffer"
    );
    ensure!(
        to.codec().is_none() && to.numbers != Numbers::Signed && to.id != gl::RGB9_E5,
        INVALID_OPERATION,
        "a signed, shared-exponent or compressed texture cannot be copied to"
    );
    ensure!(
        to.numbers == from.numbers,
        INVALID_OPERATION,
        "the texture must hold the same kind of number as the read buffer ({:#06x})",
        from.id
    );
    ensure!(
        (0..4).all(|channel| to.bits[channel] == 0 || from.bits[channel] > 0),
        INVALID_OPERATION,
        "the texture's format has a channel that the read buffer's ({:#06x}) lacks",
        from.id
    );
    ensure!(
        from.is_srgb() == to.is_srgb(),
        INVALID_OPERATION,
        "the read buffer and the texture must both be sRGB, or neither"
    );
    Ok(())
}

/// Copies what a rectangle holds of `from`. Texels that lie outside it are left alone.
fn copy_rect(
    device: &Device,
    from: &Image,
    rect: Rect,
    format: InternalFormat,
    to: &mut Image,
    [x, y]: [u32; 2],
) {
    let Some(part) = clip(rect, from) else { return };
    let [x, y] = [x + part.skipped[0], y + part.skipped[1]];
    let channels = format.stored_channels();
    if channels == [0, 1, 2, 3] {
        let corners =
            |[x, y]: [u32; 2]| [x, y, x + part.width, y + part.height].map(u32::cast_signed);
        let blit = Blit {
            source: corners(part.start),
            destination: corners([x, y]),
            ..Blit::whole(from)
        };
        return device.blit(from, to, &blit);
    }
    let (source, destination) = (from.format(), to.format());
    let mut read = vec![0; part.width as usize * source.texel_bytes()];
    let mut converted = vec![0; part.width as usize * destination.texel_bytes()];
    for row in 0..part.height {
        from.read_row(part.start[0], part.start[1] + row, &mut read);
        let texels = read
            .chunks_exact(source.texel_bytes())
            .map(|bytes| source.decode(bytes));
        for (texel, bytes) in texels.zip(converted.chunks_exact_mut(destination.texel_bytes())) {
            destination.encode(channels.map(|channel| texel[channel]), bytes);
        }
        to.write_row(x, y + row, &converted);
    }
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

    fn check_mutable(&self, texture: &Handle<Texture>) -> Result {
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
    fn has_image(&self, place: &Place, format: InternalFormat, size: [u32; 3]) -> bool {
        let old = self.shared.textures[&place.texture].storage(place.face, place.level);
        old.is_some_and(|old| old.format == format && old.size == size)
    }

    /// Replaces the image at a place.
    fn define(&mut self, place: &Place, storage: Storage) {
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

    /// The format that `glCopyTexImage2D` gives a texture.
    fn copy_format(&self, given: Enum, from: &'static Format) -> Result<InternalFormat> {
        let sized = InternalFormat::sized(self.state.version, given);
        if let Some(format) = sized.filter(|format| format.sized.codec().is_none()) {
            let fits =
                |channel: usize| [0, from.bits[channel]].contains(&format.sized.bits[channel]);
            ensure!(
                (0..4).all(fits),
                INVALID_OPERATION,
                "the format's channel sizes differ from the read buffer's ({:#06x})",
                from.id
            );
            return Ok(format);
        }
        let mut choices = InternalFormat::choices(given).map(|choice| choice.1);
        let bytes = choices
            .next()
            .ok_or_else(|| bad_enum("a texture format", given))?;
        ensure!(
            from.id != gl::RGB10_A2,
            INVALID_OPERATION,
            "a copy from GL_RGB10_A2 needs a sized format"
        );
        // OpenGL ES 2.0 shows no effective format, so its mipmaps must match whatever they were
        // copied from.
        Ok(choices
            .find(|choice| self.es3() && choice.sized == from && from.numbers == Numbers::Unsigned)
            .unwrap_or(bytes))
    }

    pub fn copy_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        internal_format: Enum,
        rect: Rect,
        border: i32,
    ) -> Result {
        let place = self.place(Target::D2(target), level)?;
        let size = place.checked_size([rect.width as i32, rect.height as i32, 1], border)?;
        let (source, from) = self.read_source()?;
        let format = self.copy_format(internal_format, from)?;
        check_copy(from, format.sized)?;
        self.check_mutable(&place.texture)?;
        let source = self.readable_image(&source)?;
        if !self.has_image(&place, format, size) {
            self.define(&place, Storage::new(format, size, 0)?);
        }
        self.copy_into(&place, [0; 3], &source, rect)
    }

    pub fn copy_tex_sub_image(
        &mut self,
        target: Target,
        level: i32,
        offset: [i32; 3],
        rect: Rect,
    ) -> Result {
        let place = self.place(target, level)?;
        let (source, from) = self.read_source()?;
        let (storage, offset) = self.sub_image(&place, offset, [rect.width, rect.height, 1])?;
        check_copy(from, storage.format.sized)?;
        let source = self.readable_image(&source)?;
        self.copy_into(&place, offset, &source, rect)
    }

    fn copy_into(
        &mut self,
        place: &Place,
        [x, y, z]: [u32; 3],
        source: &Image,
        rect: Rect,
    ) -> Result {
        let device = self.state.recorder.device.clone();
        let (storage, statistics) = self.edit(place, [rect.width, rect.height, 1]);
        let (format, whole) = (
            storage.format,
            storage.extent() == [rect.width, rect.height],
        );
        let image = statistics.make_own(&mut storage.layers_mut(Plane::Main)[z as usize], whole)?;
        copy_rect(&device, source, rect, format, image, [x, y]);
        Ok(())
    }
}
