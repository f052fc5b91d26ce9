//! The language's types.
//!
//! Every value is a flat run of scalars: fields and elements in order, matrices column by column,
//! and one scalar for a sampler. Uniform storage has this same layout.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use crate::ir::{self, Shape};
use crate::{DataType, SamplerType, Scalar};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    /// A scalar is a vector of one.
    Vector(Scalar, u8),
    /// Columns, then rows.
    Matrix(u8, u8),
    Sampler(SamplerType),
    Struct(Arc<Struct>),
    Array(Arc<Type>, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Low,
    Medium,
    High,
}

/// A structure, or the members of a uniform block.
#[derive(Debug, Default)]
pub struct Struct {
    /// Empty if it has none.
    pub name: String,
    pub fields: Vec<Field>,
    pub field_indices: HashMap<String, usize>,
    pub size: u32,
    pub depth: u32,
    pub contents: Contents,
}

/// Each declaration of a structure is a type of its own.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub precision: Option<Precision>,
    /// In scalars, from the start of the structure.
    pub offset: u32,
    /// Only ever set on a block's member.
    pub row_major: bool,
}

/// What a type is or holds, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contents {
    pub array: bool,
    pub sampler: bool,
    pub integer: bool,
    pub boolean: bool,
}

impl Struct {
    pub fn push(&mut self, name: &str, ty: Type, precision: Option<Precision>, row_major: bool) {
        let contents = ty.contents();
        self.contents.array |= contents.array;
        self.contents.sampler |= contents.sampler;
        self.contents.integer |= contents.integer;
        self.contents.boolean |= contents.boolean;
        let inner_depth = ty.element().as_struct().map_or(0, |inner| inner.depth);
        self.depth = self.depth.max(inner_depth + 1);
        let offset = self.size;
        self.size += ty.size();
        self.field_indices
            .insert(name.to_owned(), self.fields.len());
        self.fields.push(Field {
            name: name.to_owned(),
            ty,
            precision,
            offset,
            row_major,
        });
    }
}

const SCALAR_NAMES: [(Scalar, &str, &str); 4] = [
    (Scalar::Float, "float", ""),
    (Scalar::Int, "int", "i"),
    (Scalar::Uint, "uint", "u"),
    (Scalar::Bool, "bool", "b"),
];
const SHAPE_NAMES: [(Shape, &str); 4] = [
    (Shape::Flat, "2D"),
    (Shape::Cube, "Cube"),
    (Shape::Array, "2DArray"),
    (Shape::Volume, "3D"),
];

impl Type {
    pub const FLOAT: Self = Self::Vector(Scalar::Float, 1);
    pub const INT: Self = Self::Vector(Scalar::Int, 1);
    pub const UINT: Self = Self::Vector(Scalar::Uint, 1);
    pub const BOOL: Self = Self::Vector(Scalar::Bool, 1);

    /// The type that a keyword of GLSL ES 3.00 names.
    pub fn from_keyword(word: &str) -> Option<Self> {
        match word.as_bytes() {
            b"void" => return Some(Self::Void),
            [b'm', b'a', b't', n @ b'2'..=b'4'] => return Some(Self::Matrix(n - b'0', n - b'0')),
            [b'm', b'a', b't', c @ b'2'..=b'4', b'x', r @ b'2'..=b'4'] => {
                return Some(Self::Matrix(c - b'0', r - b'0'));
            }
            _ => {}
        }
        SCALAR_NAMES.iter().find_map(|&(scalar, name, prefix)| {
            if word == name {
                return Some(Self::Vector(scalar, 1));
            }
            let rest = word.strip_prefix(prefix)?;
            if let [b'v', b'e', b'c', n @ b'2'..=b'4'] = rest.as_bytes() {
                return Some(Self::Vector(scalar, n - b'0'));
            }
            let rest = rest.strip_prefix("sampler")?;
            let (rest, shadow) = rest
                .strip_suffix("Shadow")
                .map_or((rest, false), |rest| (rest, true));
            let &(shape, _) = SHAPE_NAMES.iter().find(|(_, name)| *name == rest)?;
            let exists = if shadow {
                scalar == Scalar::Float && shape != Shape::Volume
            } else {
                scalar != Scalar::Bool
            };
            exists.then_some(Self::Sampler(SamplerType {
                shape,
                scalar,
                shadow,
            }))
        })
    }

    /// The number of scalars.
    pub fn size(&self) -> u32 {
        match self {
            Self::Void => 0,
            Self::Vector(_, len) => (*len).into(),
            Self::Matrix(columns, rows) => (columns * rows).into(),
            Self::Sampler(_) => 1,
            Self::Struct(structure) => structure.size,
            Self::Array(element, len) => element.size() * len,
        }
    }

    /// The component type of a scalar, vector or matrix.
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::Vector(scalar, _) => Some(*scalar),
            Self::Matrix(..) => Some(Scalar::Float),
            _ => None,
        }
    }

    /// An array's element type, or else this type.
    pub fn element(&self) -> &Self {
        match self {
            Self::Array(element, _) => element,
            _ => self,
        }
    }

    pub fn array_len(&self) -> Option<u32> {
        match self {
            Self::Array(_, len) => Some(*len),
            _ => None,
        }
    }

    /// The locations that an attribute or a fragment output of this type takes.
    pub fn locations(&self) -> u32 {
        match self {
            Self::Matrix(columns, _) => (*columns).into(),
            _ => self.array_len().unwrap_or(1),
        }
    }

    pub fn as_struct(&self) -> Option<&Struct> {
        match self {
            Self::Struct(structure) => Some(structure),
            _ => None,
        }
    }

    /// What a subscript gives, and how many of them there are.
    pub fn subscripted(&self) -> Option<(Self, u32)> {
        match self {
            Self::Vector(scalar, len @ 2..) => Some((Self::Vector(*scalar, 1), (*len).into())),
            Self::Matrix(columns, rows) => {
                Some((Self::Vector(Scalar::Float, *rows), (*columns).into()))
            }
            Self::Array(element, len) => Some(((**element).clone(), *len)),
            _ => None,
        }
    }

    pub fn data_type(&self) -> Option<DataType> {
        match *self {
            Self::Vector(scalar, len) => Some(DataType::Vector(scalar, len)),
            Self::Matrix(columns, rows) => Some(DataType::Matrix { columns, rows }),
            Self::Sampler(sampler) => Some(DataType::Sampler(sampler)),
            _ => None,
        }
    }

    pub fn contents(&self) -> Contents {
        match self {
            Self::Struct(structure) => structure.contents,
            Self::Array(element, _) => Contents {
                array: true,
                ..element.contents()
            },
            _ => Contents {
                array: false,
                sampler: matches!(self, Self::Sampler(_)),
                integer: matches!(self.scalar(), Some(Scalar::Int | Scalar::Uint)),
                boolean: self.scalar() == Some(Scalar::Bool),
            },
        }
    }

    /// The IR type of each scalar.
    pub fn word_types(&self) -> Vec<ir::Type> {
        match self {
            Self::Struct(structure) => structure
                .fields
                .iter()
                .flat_map(|field| field.ty.word_types())
                .collect(),
            Self::Array(element, len) => element.word_types().repeat(*len as usize),
            _ => vec![self.scalar().map_or(ir::Type::Int, word_type); self.size() as usize],
        }
    }
}

pub fn word_type(scalar: Scalar) -> ir::Type {
    match scalar {
        Scalar::Float => ir::Type::Float,
        Scalar::Int | Scalar::Uint => ir::Type::Int,
        Scalar::Bool => ir::Type::Bool,
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |scalar: Scalar| {
            SCALAR_NAMES
                .iter()
                .find(|row| row.0 == scalar)
                .ok_or(fmt::Error)
        };
        match self {
            Self::Void => f.write_str("void"),
            Self::Vector(scalar, 1) => f.write_str(names(*scalar)?.1),
            Self::Vector(scalar, len) => write!(f, "{}vec{len}", names(*scalar)?.2),
            Self::Matrix(columns, rows) if columns == rows => write!(f, "mat{columns}"),
            Self::Matrix(columns, rows) => write!(f, "mat{columns}x{rows}"),
            Self::Sampler(sampler) => {
                let shape = SHAPE_NAMES
                    .iter()
                    .find(|row| row.0 == sampler.shape)
                    .ok_or(fmt::Error)?
                    .1;
                let shadow = if sampler.shadow { "Shadow" } else { "" };
                write!(f, "{}sampler{shape}{shadow}", names(sampler.scalar)?.2)
            }
            Self::Struct(structure) if structure.name.is_empty() => f.write_str("struct"),
            Self::Struct(structure) => f.write_str(&structure.name),
            Self::Array(element, len) => write!(f, "{element}[{len}]"),
        }
    }
}
