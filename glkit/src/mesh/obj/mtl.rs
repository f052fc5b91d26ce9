//! Reads the colour, opacity and texture of each material in MTL files.
//!
//! tobj is not used here: it panics on a grey `Kd`, and leaves a texture's options in its file name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glkit_math::{Vec2, Vec3};

use super::statements::{Statement, split_word, statements};
use crate::mesh::files::Folder;
use crate::mesh::material::{Material, Picture, Sampling};
use crate::mesh::model::{Model, NAMES, Warnings};
use crate::mesh::text::{self, excerpt};
use crate::{ErrorKind, Result, Wrap};

#[derive(Default)]
struct Definition {
    name: String,
    /// The MTL file, which its textures' paths start from.
    file: PathBuf,
    diffuse: Option<Vec3>,
    opacity: Option<f32>,
    transparency: Option<f32>,
    map: Option<Map>,
    /// Its place in the model, once a face has used it.
    index: Option<usize>,
}

struct Map {
    file: String,
    placement: Placement,
    wrap: Wrap,
}

/// The `-s` and `-o` options of a texture.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub scale: Vec2,
    pub offset: Vec2,
}

impl Default for Placement {
    fn default() -> Self {
        Self {
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
        }
    }
}

/// The materials of all of a model's MTL files.
#[derive(Default)]
pub(super) struct Library {
    definitions: Vec<Definition>,
    by_name: HashMap<String, usize>,
    by_folded_name: HashMap<String, usize>,
    pictures: HashMap<PathBuf, usize>,
    folders: HashMap<PathBuf, Folder>,
    is_incomplete: bool,
}

impl Library {
    /// Adds what follows `mtllib`: one name with spaces in it, or several names.
    pub(super) fn load(
        &mut self,
        names: &str,
        folder: &mut Folder,
        warnings: &mut Warnings,
    ) -> Result {
        let mut found = vec![folder.find(names)];
        let is_mtl = |word: &&str| {
            word.to_ascii_lowercase()
                .trim_end_matches('"')
                .ends_with(".mtl")
        };
        if found[0].is_err() && names.split_whitespace().filter(is_mtl).count() > 1 {
            let words: Vec<_> = names.split_whitespace().collect();
            found = words
                .split_inclusive(is_mtl)
                .map(|words| folder.find(&words.join(" ")))
                .collect();
        }
        for path in found {
            match path.and_then(|path| Ok((folder.read(&path)?, path))) {
                Ok((bytes, path)) => {
                    if let Some(warning) = text::guess_warning(&bytes) {
                        warnings.add(format_args!("{}: {warning}", path.display()));
                    }
                    self.parse(&text::decode(&bytes), &path, warnings)
                        .map_err(|error| error.during(path.display()))?;
                }
                Err(error) if error.kind() == ErrorKind::TooLarge => return Err(error),
                Err(error) => {
                    self.is_incomplete = true;
                    warnings.add(format_args!("a material file is left out: {error}"));
                }
            }
        }
        Ok(())
    }

    /// The index of a material in the model, to which it is added when it is first used.
    pub(super) fn resolve(
        &mut self,
        name: &str,
        folder: &mut Folder,
        model: &mut Model,
    ) -> Option<(usize, Placement)> {
        let found = (self.by_name.get(name)).or_else(|| self.by_folded_name.get(&text::fold(name)));
        let Some(&found) = found else {
            if !self.is_incomplete {
                model
                    .warnings
                    .add(format_args!("no material file defines `{}`", excerpt(name)));
            }
            return None;
        };
        if self.definitions[found].index.is_none() {
            let texture = self.texture(found, folder, model);
            let definition = &mut self.definitions[found];
            let opacity = definition
                .opacity
                .or(definition.transparency.map(|clear| 1.0 - clear));
            let color = definition
                .diffuse
                .unwrap_or(Vec3::ONE)
                .extend(opacity.unwrap_or(1.0));
            definition.index = Some(model.materials.len());
            model.materials.push(Material {
                name: definition.name.clone(),
                base_color: color.map(|channel| channel.clamp(0.0, 1.0)),
                texture,
                double_sided: true,
            });
        }
        let Definition { index, map, .. } = &self.definitions[found];
        Some((
            (*index)?,
            map.as_ref().map(|map| map.placement).unwrap_or_default(),
        ))
    }

    fn texture(
        &mut self,
        definition: usize,
        folder: &mut Folder,
        model: &mut Model,
    ) -> Option<(usize, Sampling)> {
        let Definition { file, map, .. } = &self.definitions[definition];
        let map = map.as_ref()?;
        let own_folder = self
            .folders
            .entry(file.clone())
            .or_insert_with(|| Folder::beside(file));
        // Exporters disagree on whether the path starts from the MTL file or from the OBJ file.
        let path = (own_folder
            .find(&map.file)
            .or_else(|_| folder.find(&map.file)))
        .inspect_err(|error| {
            model
                .warnings
                .add(format_args!("a texture is left out: {error}"))
        })
        .ok()?;
        let picture = *self.pictures.entry(path).or_insert_with_key(|path| {
            model.pictures.push(Picture::File(path.clone()));
            model.pictures.len() - 1
        });
        Some((
            picture,
            Sampling {
                wrap: [map.wrap; 2],
                ..Sampling::default()
            },
        ))
    }

    fn parse(&mut self, text: &str, file: &Path, warnings: &mut Warnings) -> Result {
        let first = self.definitions.len();
        for statement in statements(text, false) {
            match (&*statement.keyword(), self.definitions[first..].last_mut()) {
                ("newmtl", _) => self.define(statement.rest(), file, warnings)?,
                ("kd" | "d" | "tr" | "map_kd", None) => {
                    return Err(statement.error(format_args!(
                        "`{}` comes before any `newmtl`",
                        statement.keyword()
                    )));
                }
                ("kd", _) if matches!(statement.words().next(), Some("spectral" | "xyz")) => {
                    warnings.add("spectral and XYZ colours are ignored");
                }
                ("kd", Some(material)) => {
                    let numbers = statement.numbers(&[1, 3, 4])?;
                    material.diffuse = Some(
                        numbers
                            .get(..3)
                            .map_or(Vec3::splat(numbers[0]), Vec3::from_slice),
                    );
                }
                ("d", Some(material)) => {
                    let word = statement.words().find(|&word| word != "-halo");
                    material.opacity = Some(statement.number(word.unwrap_or_default())?);
                }
                ("tr", Some(material)) => {
                    material.transparency = Some(statement.numbers(&[1, 3])?[0])
                }
                ("map_kd", Some(material)) => material.map = map(&statement)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn define(&mut self, name: &str, file: &Path, warnings: &mut Warnings) -> Result {
        let index = self.definitions.len();
        NAMES.check(index + 1)?;
        if *self.by_name.entry(name.into()).or_insert(index) != index {
            warnings.add(format_args!(
                "the material `{}` is defined again; the first is used",
                excerpt(name)
            ));
        }
        self.by_folded_name.entry(text::fold(name)).or_insert(index);
        self.definitions.push(Definition {
            name: name.into(),
            file: file.into(),
            ..Definition::default()
        });
        Ok(())
    }
}

/// `map_Kd [options] file`, where the file's name may have spaces.
fn map(statement: &Statement) -> Result<Option<Map>> {
    let (mut placement, mut wrap) = (Placement::default(), Wrap::Repeat);
    let mut rest = statement.rest();
    loop {
        let (option, after) = split_word(rest);
        match option {
            "-s" | "-o" | "-t" | "-mm" => {
                rest = after;
                let mut values = Vec3::splat(if option == "-s" { 1.0 } else { 0.0 });
                for at in 0..if option == "-mm" { 2 } else { 3 } {
                    let (word, after) = split_word(rest);
                    // Only the first number is required, and the last word is always the file.
                    if at > 0
                        && (after.is_empty() || word.replace(',', ".").parse::<f32>().is_err())
                    {
                        break;
                    }
                    values[at] = statement.number(word)?;
                    rest = after;
                }
                match option {
                    "-s" => placement.scale = values.truncate(),
                    "-o" => placement.offset = values.truncate(),
                    _ => {}
                }
            }
            "-clamp" | "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-colorspace"
            | "-imfchan" | "-texres" | "-type" => {
                let value;
                (value, rest) = split_word(after);
                if option == "-clamp" && value.eq_ignore_ascii_case("on") {
                    wrap = Wrap::ClampToEdge;
                }
            }
            _ => {
                return Ok((!rest.is_empty()).then(|| Map {
                    file: rest.into(),
                    placement,
                    wrap,
                }));
            }
        }
    }
}
