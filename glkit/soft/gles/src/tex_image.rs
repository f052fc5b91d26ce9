//! The commands that define and fill texture images.

use std::sync::Arc;

use glkit_glsl::ir::Shape;
use glkit_raster::{Image, Rect};

use crate::entry::ClientMemory;
use crate::enums::SHAPES;
use crate::error::{Result, bad_enum, unsigned};
use crate::format::{Format, InternalFormat};
use crate::gl::{self, Enum};
use crate::pixels::{Layout, Pixels, without_srgb};
use crate::read::clip;
use crate::recorder::Statistics;
use crate::state::Gl;
use crate::storage::{Owner, Plane, Storage};
use crate::store::Handle;
use crate::texture::{Texture, chain_len, face_count, level_index, max_side, mip_size};
use crate::{limits, missing};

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
struct Place {
    texture: Handle<Texture>,
    shape: Shape,
    face: usize,
    level: usize,
}

/// Pixels on their way into a texture.
struct Upload<'a> {
    layout: Layout,
    source: Source<'a>,
}

enum Source<'a> {
    Client(&'a [u8]),
    Buffer(Arc<Vec<u8>>, usize),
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
        let bytes = match &self.source {
            Source::Client(bytes) => *bytes,
            Source::Buffer(buffer, start) => &buffer[*start..],
        };
        let [width, height, depth] = size;
        let whole = storage.extent() == [width, height];
        for plane in [Plane::Main, Plane::Stencil] {
            for (layer, image) in
                (0..depth).zip(storage.layers_mut(plane).iter_mut().skip(z as usize))
            {
                let image = statistics.make_own(image, whole)?;
                let mut texels = vec![0; width as usize * image.format().texel_bytes()];
                for row in 0..height {
                    let client = &bytes[self.layout.span([0, row, layer], width)];
                    self.layout
                        .encoding
                        .unpack(client, image.format(), &mut texels);
                    image.write_row(x, y + row, &texels);
                }
            }
        }
        Ok(())
    }
}

fn sizes([width, height, depth]: [i32; 3]) -> Result<[u32; 3]> {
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
fn copy_rect(from: &Image, rect: Rect, format: InternalFormat, to: &mut Image, [x, y]: [u32; 2]) {
    let Some(part) = clip(rect, from) else { return };
    let (source, destination) = (without_srgb(from.format()), without_srgb(to.format()));
    let channels = format.stored_channels();
    let mut read = vec![0; part.width as usize * source.texel_bytes()];
    let mut converted = vec![0; part.width as usize * destination.texel_bytes()];
    for row in 0..part.height {
        from.read_row(part.start[0], part.start[1] + row, &mut read);
        if source != destination {
            let texels = read
                .chunks_exact(source.texel_bytes())
                .map(|bytes| source.decode(bytes));
            for (texel, bytes) in texels.zip(converted.chunks_exact_mut(destination.texel_bytes()))
            {
                destination.encode(channels.map(|channel| texel[channel]), bytes);
            }
        }
        let texels = if source == destination {
            &read
        } else {
            &converted
        };
        to.write_row(x + part.skipped[0], y + part.skipped[1] + row, texels);
    }
}

/// The mean of two slices of a volume.
fn average(first: &Image, second: &Image) -> Result<Image> {
    let format = first.format();
    let size = format.texel_bytes();
    let mut mean = Image::new(format, first.width(), first.height(), 1)?;
    let mut row = vec![0; first.width() as usize * size];
    let mut other = row.clone();
    for y in 0..first.height() {
        first.read_row(0, y, &mut row);
        second.read_row(0, y, &mut other);
        for (bytes, other) in row.chunks_exact_mut(size).zip(other.chunks_exact(size)) {
            let [a, b] =
                [format.decode(bytes), format.decode(other)].map(|texel| texel.map(f32::from_bits));
            format.encode(
                std::array::from_fn(|channel| a[channel].midpoint(b[channel]).to_bits()),
                bytes,
            );
        }
        mean.write_row(0, y, &row);
    }
    Ok(mean)
}

fn next_level(shape: Shape, above: &Storage) -> Result<Storage> {
    let layers = above.layers(Plane::Main);
    let halved: Result<_> = if shape == Shape::Volume && layers.len() > 1 {
        layers
            .chunks_exact(2)
            .map(|pair| Ok(Arc::new(average(&pair[0].halved()?, &pair[1].halved()?)?)))
            .collect()
    } else {
        layers
            .iter()
            .map(|layer| Ok(Arc::new(layer.halved()?)))
            .collect()
    };
    Ok(Storage::from_layers(above.format, halved?))
}

impl Gl<'_> {
    fn place(&self, target: Target, level: i32) -> Result<Place> {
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

    fn check_format_suits(&self, shape: Shape, format: InternalFormat) -> Result {
        let takes_depth = shape == Shape::Flat || (self.es3() && shape != Shape::Volume);
        ensure!(
            format.sized.is_color() || takes_depth,
            INVALID_OPERATION,
            "this kind of texture cannot hold depth"
        );
        Ok(())
    }

    /// The format of the image at a place, and an offset, once a box there is known to be inside
    /// it.
    fn sub_image(
        &self,
        place: &Place,
        offset: [i32; 3],
        size: [u32; 3],
    ) -> Result<(InternalFormat, [u32; 3])> {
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
        Ok((storage.format, offset))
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
        let source = match &self.state.buffers.pixel_unpack {
            Some(buffer) => {
                let bytes = self.shared.buffers[buffer].bytes()?;
                Source::Buffer(
                    bytes.clone(),
                    pixels.range_in_buffer(&layout, bytes.len())?.start,
                )
            }
            None => Source::Client(memory.read(pixels.address, 0, layout.len)?),
        };
        Ok(Upload { layout, source })
    }

    /// Replaces the image at a place.
    fn define(&mut self, place: &Place, storage: Storage) {
        self.settle(&Owner::Texture(place.texture.clone()));
        *self.shared.textures[&place.texture].storage_mut(place.face, place.level) = Some(storage);
    }

    /// The storage at a place that [`Self::sub_image`] has checked, ready to be changed.
    fn edit(&mut self, place: &Place) -> (&mut Storage, &mut Statistics) {
        self.settle(&Owner::Texture(place.texture.clone()));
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
        let size = sizes(size)?;
        check_size(place.shape, place.level, size)?;
        ensure!(border == 0, INVALID_VALUE, "the border must be 0");
        let format = InternalFormat::for_upload(
            self.state.version,
            internal_format,
            pixels.format,
            pixels.data_type,
        )?;
        self.check_format_suits(place.shape, format)?;
        self.check_mutable(&place.texture)?;
        let has_data = pixels.address != 0 || self.state.buffers.pixel_unpack.is_some();
        let upload = has_data
            .then(|| self.upload(target, size, pixels, memory))
            .transpose()?;
        let mut storage = Storage::new(format, size, 0)?;
        if let Some(upload) = upload {
            upload.write(
                &mut storage,
                [0; 3],
                size,
                &mut self.state.recorder.statistics,
            )?;
        }
        self.define(&place, storage);
        Ok(())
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
        let (format, offset) = self.sub_image(&place, offset, size)?;
        format.check_upload(pixels.format, pixels.data_type)?;
        let upload = self.upload(target, size, pixels, memory)?;
        let (storage, statistics) = self.edit(&place);
        upload.write(storage, offset, size, statistics)
    }

    /// Stands for both two-dimensional `glCompressedTex*` commands, since there are no compressed
    /// formats.
    pub fn compressed_tex_image(&self, target: Enum, format: Enum) -> Result {
        Target::D2(target).image()?;
        Err(missing::or_bad_enum(
            self.state.version,
            "a compressed format",
            format,
        ))
    }

    pub fn tex_storage(
        &mut self,
        target: Target,
        levels: i32,
        internal_format: Enum,
        size: [i32; 3],
    ) -> Result {
        let shape = target.whole()?;
        let format = InternalFormat::sized(self.state.version, internal_format)?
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
        self.check_format_suits(shape, format)?;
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
        if let Some(format) = InternalFormat::sized(self.state.version, given)? {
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
            .find(|choice| self.es3() && choice.sized == from)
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
        let size = [rect.width, rect.height, 1];
        check_size(place.shape, place.level, size)?;
        ensure!(border == 0, INVALID_VALUE, "the border must be 0");
        let (source, from) = self.read_source()?;
        let format = self.copy_format(internal_format, from)?;
        check_copy(from, format.sized)?;
        self.check_mutable(&place.texture)?;
        let mut storage = Storage::new(format, size, 0)?;
        let source = self.settled_image(&source, Plane::Main);
        copy_rect(
            &source,
            rect,
            format,
            Arc::make_mut(&mut storage.layers_mut(Plane::Main)[0]),
            [0, 0],
        );
        self.define(&place, storage);
        Ok(())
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
        let (format, [x, y, z]) = self.sub_image(&place, offset, [rect.width, rect.height, 1])?;
        check_copy(from, format.sized)?;
        let source = self.settled_image(&source, Plane::Main);
        let (storage, statistics) = self.edit(&place);
        let image = statistics.make_own(&mut storage.layers_mut(Plane::Main)[z as usize], false)?;
        copy_rect(&source, rect, format, image, [x, y]);
        Ok(())
    }

    pub fn generate_mipmap(&mut self, target: Enum) -> Result {
        let shape = SHAPES.parse(self.state.version, target)?;
        let handle = self.state.units.bound(shape).clone();
        let texture = &self.shared.textures[&handle];
        let base = texture.base_storage().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "the base level is not defined, or a cube map's faces differ in size or format"
            )
        })?;
        let format = base.format.sized;
        ensure!(
            format.is_color() && (!format.is_srgb() || (self.es3() && format.renderable.is_some())),
            INVALID_OPERATION,
            "mipmaps cannot be generated for format {:#06x}; upload each level",
            base.format.given
        );
        // An image of no texels has no levels below it.
        let Some((_, levels)) = texture.base() else {
            return Ok(());
        };
        self.settle(&Owner::Texture(handle.clone()));
        let texture = &mut self.shared.textures[&handle];
        for level in levels.skip(1) {
            for face in 0..face_count(shape) {
                let above = texture
                    .storage(face, level - 1)
                    .expect("it is the base, or was just made");
                *texture.storage_mut(face, level) = Some(next_level(shape, above)?);
            }
        }
        Ok(())
    }
}
