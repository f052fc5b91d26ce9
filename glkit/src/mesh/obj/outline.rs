//! Checks an OBJ file, and rewrites it in the part of the format that tobj reads correctly.
//!
//! tobj gives no line numbers, skips `p` and `s`, takes `l` for a polygon, accepts NaN, and shifts
//! attributes onto the wrong vertices when only some faces have them. So it is given text in which
//! every vertex has a colour, every corner has all three indices, and each object holds one kind of
//! primitive. What it would lose is kept here, beside that text.

use std::collections::HashMap;
use std::fmt::Write;
use std::rc::Rc;

use super::statements::{Statement, statements};
use crate::mesh::model::{INDICES, NAMES, SUBMESHES, VERTICES, Warnings, damaged};
use crate::mesh::normals::Smoothing;
use crate::mesh::text::excerpt;
use crate::{Error, ErrorKind, Primitive, Result};

/// The first texture coordinates and normal are for corners that have none.
const DEFAULTS: &str = "vt 0 1\nvn 0 0 0\n";
/// White, whether colours run to 1 or to 255.
const NO_COLOR: &str = " 255 255 255";
const LIST_NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];
const MAX_LIBRARIES: usize = 1024;

/// What makes a submesh. Elements that agree in all of it are gathered, wherever they stand.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub name: usize,
    pub material: Option<usize>,
    pub primitive: Primitive,
}

pub(super) struct Group {
    pub key: Key,
    /// The line and the smoothing of each polygon.
    pub faces: Vec<(usize, Smoothing)>,
    text: String,
}

/// The `v`, `vt` or `vn` statements.
#[derive(Default)]
struct List {
    len: usize,
    /// The greatest index, and its line. It is checked last, as it may come before its vertex.
    greatest: (usize, usize),
}

#[derive(Default)]
pub(super) struct Outline {
    pub groups: Vec<Group>,
    /// The names of groups and materials, which keys index.
    pub names: Vec<Rc<str>>,
    pub libraries: Vec<String>,
    pub has_colors: bool,
    has_fractional_color: bool,
    greatest_color: f32,
    text: String,
    lists: [List; 3],
    index_count: usize,
    group_indices: HashMap<Key, usize>,
    name_indices: HashMap<Rc<str>, usize>,
    object: usize,
    name: usize,
    material: Option<usize>,
    smoothing: Option<Smoothing>,
    has_curves: bool,
}

impl Outline {
    pub(super) fn read(text: &str, warnings: &mut Warnings) -> Result<Self> {
        let mut outline = Self {
            text: DEFAULTS.into(),
            ..Self::default()
        };
        outline.intern("");
        for statement in statements(text, true) {
            outline.add(&statement, warnings)?;
            // The first is the empty name.
            NAMES.check(outline.names.len() - 1)?;
        }
        for (list, name) in outline.lists.iter().zip(LIST_NAMES) {
            let (len, (index, line)) = (list.len, list.greatest);
            if index > len {
                return Err(damaged(format_args!(
                    "line {line}: there is no {name} {index}; the file has {len}"
                )));
            }
        }
        match (outline.groups.is_empty(), outline.has_curves) {
            (true, true) => Err(Error::unsupported(
                "it has only free-form curves and surfaces; export it as polygons",
            )),
            (true, false) => Err(damaged(
                "it has no faces, lines or points; it may be cut short",
            )),
            (false, _) => Ok(outline),
        }
    }

    /// The text for tobj, which has an object for each group.
    pub(super) fn take_text(&mut self) -> String {
        for group in &mut self.groups {
            self.text.push_str("o group\n");
            self.text.push_str(&std::mem::take(&mut group.text));
        }
        std::mem::take(&mut self.text)
    }

    /// Some scanners write colours as whole numbers up to 255.
    pub(super) fn full_color(&self) -> f32 {
        if self.greatest_color > 1.0 && !self.has_fractional_color {
            255.0
        } else {
            1.0
        }
    }

    fn add(&mut self, statement: &Statement, warnings: &mut Warnings) -> Result {
        let rest = statement.rest();
        match &*statement.keyword() {
            "v" => self.add_position(statement)?,
            "vt" => {
                let count = statement.numbers(&[1, 2, 3])?.len();
                self.add_to_list(
                    1,
                    "vt",
                    statement.words().take(2),
                    if count == 1 { " 0" } else { "" },
                )?;
            }
            "vn" => {
                statement.numbers(&[3])?;
                self.add_to_list(2, "vn", statement.words(), "")?;
            }
            "f" | "fo" => self.add_elements(statement, Primitive::Triangles)?,
            "l" => self.add_elements(statement, Primitive::Lines)?,
            "p" => self.add_elements(statement, Primitive::Points)?,
            "o" => {
                self.object = self.intern(rest);
                self.name = self.object;
            }
            "g" if matches!(rest, "" | "default") => self.name = self.object,
            "g" => self.name = self.intern(rest),
            "s" => self.smoothing = Some(smoothing(statement)?),
            "usemtl" if matches!(rest, "" | "(null)") => self.material = None,
            "usemtl" => self.material = Some(self.intern(rest)),
            "mtllib" if rest.is_empty() || self.libraries.iter().any(|name| name == rest) => {}
            "mtllib" if self.libraries.len() == MAX_LIBRARIES => {
                return Err(Error::new(
                    ErrorKind::TooLarge,
                    format_args!("it names more than the limit of {MAX_LIBRARIES} material files"),
                ));
            }
            "mtllib" => self.libraries.push(rest.into()),
            "vp" | "cstype" | "deg" | "bmat" | "step" | "curv" | "curv2" | "surf" | "parm"
            | "trim" | "hole" | "scrv" | "sp" | "end" | "con" => {
                self.has_curves = true;
                warnings.add("free-form curves and surfaces are left out");
            }
            word if word
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || byte == b'_') =>
            {
                warnings.add(format_args!("`{}` statements are ignored", excerpt(word)));
            }
            // This may be a mangled vertex, and skipping it would shift every index after it.
            word => {
                return Err(
                    statement.error(format_args!("`{}` is not an OBJ statement", excerpt(word)))
                );
            }
        }
        Ok(())
    }

    fn intern(&mut self, name: &str) -> usize {
        *self
            .name_indices
            .entry(name.into())
            .or_insert_with_key(|name| {
                self.names.push(Rc::clone(name));
                self.names.len() - 1
            })
    }

    /// A fourth number is a weight for curves, and a seventh is an alpha. Neither is used.
    fn add_position(&mut self, statement: &Statement) -> Result {
        let numbers = statement.numbers(&[3, 4, 6, 7])?;
        let Some(color) = numbers.get(3..6) else {
            return self.add_to_list(0, "v", statement.words().take(3), NO_COLOR);
        };
        self.has_colors = true;
        for &channel in color {
            self.has_fractional_color |= channel.fract() != 0.0;
            self.greatest_color = self.greatest_color.max(channel);
        }
        self.add_to_list(0, "v", statement.words().take(6), "")
    }

    fn add_to_list<'a>(
        &mut self,
        list: usize,
        keyword: &str,
        words: impl Iterator<Item = &'a str>,
        padding: &str,
    ) -> Result {
        self.lists[list].len += 1;
        self.text.push_str(keyword);
        self.text.extend(words.flat_map(|word| [" ", word]));
        self.text.extend([padding, "\n"]);
        VERTICES.check(self.lists[list].len)
    }

    fn add_elements(&mut self, statement: &Statement, primitive: Primitive) -> Result {
        let count = statement.words().count();
        let (name, least, window) = match primitive {
            Primitive::Points => ("point", 1, 1),
            Primitive::Lines => ("line", 2, 2),
            _ => ("face", 3, count),
        };
        if count < least {
            return Err(statement.error(format_args!(
                "a {name} has {count} vertices, but needs at least {least}"
            )));
        }
        self.index_count += (count - least + 1) * least;
        INDICES.check(self.index_count)?;
        let corners = statement.words().map(|word| self.corner(statement, word));
        let corners: Vec<[usize; 3]> = corners.collect::<Result<_>>()?;
        let form = |corner: &[usize; 3]| corner.map(|index| index != 0);
        if corners
            .iter()
            .any(|corner| form(corner) != form(&corners[0]))
        {
            return Err(statement.error(format_args!(
                "only some vertices of this {name} have a normal or texture coordinates"
            )));
        }

        let key = Key {
            name: self.name,
            material: self.material,
            primitive,
        };
        let group = *self.group_indices.entry(key).or_insert_with_key(|key| {
            self.groups.push(Group {
                key: key.clone(),
                faces: Vec::new(),
                text: String::new(),
            });
            self.groups.len() - 1
        });
        let group = &mut self.groups[group];
        if primitive == Primitive::Triangles {
            group
                .faces
                .push((statement.line, self.smoothing.unwrap_or(Smoothing::ByAngle)));
        }
        for element in corners.windows(window) {
            group.text.push('f');
            for [position, tex_coord, normal] in element {
                let _ = write!(group.text, " {position}/{}/{}", tex_coord + 1, normal + 1);
            }
            group.text.push('\n');
        }
        SUBMESHES.check(self.groups.len())
    }

    /// The indices of `v/vt/vn`, counted from 1, with 0 for one that is absent.
    fn corner(&mut self, statement: &Statement, word: &str) -> Result<[usize; 3]> {
        let malformed = || {
            statement.error(format_args!(
                "`{}` is not an index, or v/vt/vn",
                excerpt(word)
            ))
        };
        let mut corner = [0; 3];
        for (at, part) in word.split('/').enumerate() {
            if at > 0 && part.is_empty() {
                continue;
            }
            let list = self.lists.get_mut(at).ok_or_else(malformed)?;
            let written: isize = part.parse().map_err(|_| malformed())?;
            let index = if written < 0 {
                (list.len + 1).saturating_add_signed(written)
            } else {
                written as usize
            };
            if index == 0 {
                return Err(statement.error(format_args!(
                    "there is no {} {written}; indices count up from 1 or back from -1, and there are {} so far",
                    LIST_NAMES[at], list.len
                )));
            }
            if index > list.greatest.0 {
                list.greatest = (index, statement.line);
            }
            corner[at] = index;
        }
        Ok(corner)
    }
}

fn smoothing(statement: &Statement) -> Result<Smoothing> {
    let word = statement
        .words()
        .next()
        .unwrap_or("off")
        .to_ascii_lowercase();
    match (&*word, word.parse::<i64>()) {
        ("off" | "null", _) | (_, Ok(0)) => Ok(Smoothing::Flat),
        ("on", _) => Ok(Smoothing::Group(1)),
        // 3ds Max writes a 32-bit mask, at times as a signed number.
        (_, Ok(group)) => Ok(Smoothing::Group(group as u32)),
        _ => Err(statement.error(format_args!(
            "`{}` is not a smoothing group's number, or `off`",
            excerpt(&word)
        ))),
    }
}
