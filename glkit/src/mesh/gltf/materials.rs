//! The base colour and texture of glTF materials. Only those in use are read.

use std::collections::HashMap;
use std::path::PathBuf;

use glkit_math::Vec4;
use glkit_math::glam::Affine2;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, Sampler, WrappingMode};
use gltf::json::{self, Index, Root};

use super::buffers::{self, Buffers, Resource};
use super::document::{item, known};
use crate::mesh::files::Folder;
use crate::mesh::material::{Material, Picture, Sampling};
use crate::mesh::model::{Model, damaged};
use crate::{ErrorKind, Result, Wrap};

/// What a material means for the vertices that use it.
#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// Its index in the model.
    pub material: Option<usize>,
    pub tex_coord_set: u32,
    pub tex_coord_transform: Affine2,
    pub uses_alpha: bool,
}

impl Look {
    /// From glTF's linear terms to sRGB-encoded ones. An opaque material's alpha means nothing.
    pub(super) fn display_color(&self, linear: Vec4) -> Vec4 {
        let linear = linear.clamp(Vec4::ZERO, Vec4::ONE);
        let encode = |channel: f32| match f64::from(channel) {
            dark @ ..=0.003_130_8 => (12.92 * dark) as f32,
            light => (1.055 * light.powf(1.0 / 2.4) - 0.055) as f32,
        };
        linear
            .map(encode)
            .with_w(if self.uses_alpha { linear.w } else { 1.0 })
    }
}

pub(super) struct Materials<'a> {
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    folder: &'a mut Folder,
    looks: HashMap<usize, Look>,
    pictures: HashMap<usize, Option<usize>>,
    files: HashMap<PathBuf, usize>,
}

impl<'a> Materials<'a> {
    pub(super) fn new(root: &'a Root, buffers: &'a Buffers<'a>, folder: &'a mut Folder) -> Self {
        Self {
            root,
            buffers,
            folder,
            looks: HashMap::new(),
            pictures: HashMap::new(),
            files: HashMap::new(),
        }
    }

    /// Adds a material to the model, if it is not there yet.
    pub(super) fn look(&mut self, index: Index<json::Material>, model: &mut Model) -> Result<Look> {
        if let Some(&look) = self.looks.get(&index.value()) {
            return Ok(look);
        }
        let material = item(&self.root.materials, index, "material")?;
        let look = self
            .add(material, model)
            .map_err(|error| error.during(format_args!("material {index}")))?;
        self.looks.insert(index.value(), look);
        Ok(look)
    }

    fn add(&mut self, material: &json::Material, model: &mut Model) -> Result<Look> {
        let mut look = Look {
            material: Some(model.materials.len()),
            uses_alpha: known(&material.alpha_mode, "alphaMode")? != AlphaMode::Opaque,
            ..Look::default()
        };
        let pbr = &material.pbr_metallic_roughness;
        let mut texture = None;
        if let Some(info) = &pbr.base_color_texture {
            texture = self.texture(info, model)?;
            look.tex_coord_set = info.tex_coord;
            if let Some(transform) = info
                .extensions
                .as_ref()
                .and_then(|all| all.texture_transform.as_ref())
            {
                look.tex_coord_set = transform.tex_coord.unwrap_or(info.tex_coord);
                // The extension's angle is counter-clockwise with t running down.
                look.tex_coord_transform = Affine2::from_scale_angle_translation(
                    transform.scale.0.into(),
                    -transform.rotation.0,
                    transform.offset.0.into(),
                );
            }
        }
        model.materials.push(Material {
            name: material.name.clone().unwrap_or_default(),
            base_color: look.display_color(pbr.base_color_factor.0.into()),
            texture,
            double_sided: material.double_sided,
        });
        Ok(look)
    }

    fn texture(&mut self, info: &Info, model: &mut Model) -> Result<Option<(usize, Sampling)>> {
        let texture = item(&self.root.textures, info.index, "texture")?;
        // This is how the crate marks a texture whose image only an extension gives.
        if texture.source.value() == u32::MAX as usize {
            model.warnings.add(format_args!(
                "a texture is left out: texture {} has no `source`",
                info.index
            ));
            return Ok(None);
        }
        let sampling = match texture.sampler {
            Some(index) => sampling(item(&self.root.samplers, index, "sampler")?)
                .map_err(|error| error.during(format_args!("sampler {index}")))?,
            None => Sampling::default(),
        };
        let source = texture.source.value();
        if !self.pictures.contains_key(&source) {
            let image = item(&self.root.images, texture.source, "image")?;
            let label = format!("image {source}");
            let picture = match self
                .picture(image, &label, model)
                .map_err(|error| error.during(&label))
            {
                Err(error)
                    if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Unsupported) =>
                {
                    model
                        .warnings
                        .add(format_args!("a texture is left out: {error}"));
                    None
                }
                picture => Some(picture?),
            };
            self.pictures.insert(source, picture);
        }
        Ok(self.pictures[&source].map(|picture| (picture, sampling)))
    }

    fn picture(&mut self, image: &json::Image, label: &str, model: &mut Model) -> Result<usize> {
        let resource = match (image.buffer_view, &image.uri) {
            (Some(view), _) => {
                let (bytes, _) = self.buffers.view(view)?;
                self.folder.take(bytes.len())?;
                Resource::Data(bytes.to_vec())
            }
            (None, Some(uri)) => buffers::resolve(uri, self.folder)?,
            (None, None) => return Err(damaged("it has neither a `uri` nor a `bufferView`")),
        };
        let mut add = |picture| {
            model.pictures.push(picture);
            model.pictures.len() - 1
        };
        Ok(match resource {
            Resource::Data(bytes) => add(Picture::Embedded {
                label: label.into(),
                bytes,
            }),
            Resource::File(path) => *self
                .files
                .entry(path)
                .or_insert_with_key(|path| add(Picture::File(path.clone()))),
        })
    }
}

fn sampling(sampler: &Sampler) -> Result<Sampling> {
    let wrap = |mode, field| {
        known(mode, field).map(|mode| match mode {
            WrappingMode::ClampToEdge => Wrap::ClampToEdge,
            WrappingMode::MirroredRepeat => Wrap::MirroredRepeat,
            WrappingMode::Repeat => Wrap::Repeat,
        })
    };
    let mut sampling = Sampling {
        wrap: [
            wrap(&sampler.wrap_s, "wrapS")?,
            wrap(&sampler.wrap_t, "wrapT")?,
        ],
        ..Sampling::default()
    };
    if let Some(filter) = &sampler.mag_filter {
        sampling.mag_filter = known(filter, "magFilter")?.as_gl_enum();
    }
    if let Some(filter) = &sampler.min_filter {
        sampling.min_filter = known(filter, "minFilter")?.as_gl_enum();
    }
    Ok(sampling)
}
