//! Reads types: names, array sizes, structures, and the member lists that blocks share with them.

use std::sync::Arc;

use super::qualifiers::Layout;
use super::scopes::{Symbol, precision_kind};
use super::{Parser, keywords};
use crate::error::{Pos, Result, fail};
use crate::limits::{MAX_STRUCT_NESTING, MAX_TYPE_SCALARS};
use crate::preprocess::{Kind, Token};
use crate::types::{Precision, Struct, Type};
use crate::variable::Storage;

/// A type as written, which may be an array that is waiting for an initialiser to give its size.
#[derive(Clone)]
pub enum Written {
    Sized(Type),
    ArrayOf(Type),
}

impl Written {
    pub fn sized(self, pos: Pos) -> Result<Type> {
        match self {
            Self::Sized(ty) => Ok(ty),
            Self::ArrayOf(_) => fail!(pos, "this array needs a size"),
        }
    }
}

pub fn array_of(element: Type, len: u64, pos: Pos) -> Result<Type> {
    if len * u64::from(element.size()) > MAX_TYPE_SCALARS.into() {
        fail!(
            pos,
            "`{element}[{len}]` has more than {MAX_TYPE_SCALARS} scalars"
        );
    }
    Ok(Type::Array(Arc::new(element), len as u32))
}

impl<'a> Parser<'a> {
    pub(super) fn named_type(&self, token: &Token<'_>) -> Option<Type> {
        if token.kind != Kind::Word {
            return None;
        }
        keywords::basic_type(token.text, self.unit.version).or_else(|| {
            match self.scopes.get(token.text) {
                Some(Symbol::Struct(ty)) => Some(ty.clone()),
                _ => None,
            }
        })
    }

    pub(super) fn type_specifier(&mut self) -> Result<Written> {
        let ty = if self.eat("struct") {
            self.structure()?
        } else if let Some(ty) = self.named_type(self.peek()) {
            self.advance();
            ty
        } else {
            return self.unexpected("a type");
        };

        self.array_suffix(Written::Sized(ty))
    }

    /// A type in a place where no structure may be defined.
    pub(super) fn existing_type(&mut self) -> Result<Written> {
        if self.at("struct") {
            fail!(self.pos(), "a structure cannot be defined here");
        }
        self.type_specifier()
    }

    pub(super) fn array_suffix(&mut self, mut written: Written) -> Result<Written> {
        while self.at("[") {
            let pos = self.advance().pos;
            let element = match written {
                Written::Sized(Type::Void) => fail!(pos, "there are no arrays of `void`"),
                Written::Sized(Type::Array(..)) | Written::ArrayOf(_) => {
                    fail!(pos, "there are no arrays of arrays")
                }
                Written::Sized(element) => element,
            };
            written = match self.at("]") {
                true => Written::ArrayOf(element),
                false => Written::Sized(array_of(element, self.array_size()?, pos)?),
            };
            self.expect("]")?;
        }
        Ok(written)
    }

    fn array_size(&mut self) -> Result<u64> {
        let pos = self.pos();
        let size = self.nested(Self::conditional)?;
        match size.constant_integer() {
            Some(len @ 1..) => Ok(len as u64),
            Some(len) => fail!(pos, "an array's size must be positive, not {len}"),
            None => fail!(pos, "an array's size must be a constant integer expression"),
        }
    }

    /// The precision of something declared with this type and perhaps a qualifier.
    pub(super) fn resolve_precision(
        &self,
        ty: &Type,
        given: Option<Precision>,
        pos: Pos,
    ) -> Result<Option<Precision>> {
        match (precision_kind(ty), given) {
            (None, Some(_)) => fail!(pos, "`{ty}` cannot have a precision"),
            (Some(kind), None) => match self.scopes.default_precision(&kind) {
                None => fail!(
                    pos,
                    "`{ty}` needs a precision here; add one, or declare `precision mediump {kind};` first"
                ),
                default => Ok(default),
            },
            _ => Ok(given),
        }
    }

    fn structure(&mut self) -> Result<Type> {
        let name = if self.at("{") {
            None
        } else {
            Some(self.new_name()?)
        };
        let ty = Type::Struct(self.members(name.map_or("", |name| name.text), None)?);
        if let Some(name) = name {
            self.declare(name, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }

    /// Reads `{ ... }`. `block_row_major` is a block's matrix order, and `None` for a structure.
    pub(super) fn members(
        &mut self,
        name: &str,
        block_row_major: Option<bool>,
    ) -> Result<Arc<Struct>> {
        let mut structure = Struct {
            name: name.to_owned(),
            ..Struct::default()
        };
        self.expect("{")?;
        loop {
            let mut qualifiers = self.qualifiers()?;
            let mut row_major = block_row_major;
            if block_row_major.is_some() {
                qualifiers
                    .storage
                    .take_if(|storage| *storage == Storage::Uniform);
                let layout = qualifiers.layout.take_if(|layout| {
                    matches!(
                        layout,
                        Layout {
                            location: None,
                            packing: None,
                            ..
                        }
                    )
                });
                row_major = layout.and_then(|layout| layout.row_major).or(row_major);
            }
            if !qualifiers.is_precision_alone() {
                fail!(qualifiers.pos, "a member cannot have these qualifiers");
            }
            let written = self.existing_type()?;
            loop {
                self.member(
                    &mut structure,
                    &written,
                    qualifiers.precision,
                    row_major == Some(true),
                )?;
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
            if self.eat("}") {
                return Ok(Arc::new(structure));
            }
        }
    }

    fn member(
        &mut self,
        structure: &mut Struct,
        written: &Written,
        precision: Option<Precision>,
        row_major: bool,
    ) -> Result<()> {
        let name = self.new_name()?;
        let ty = self.array_suffix(written.clone())?.sized(name.pos)?;
        if ty == Type::Void {
            fail!(name.pos, "{name} cannot be `void`");
        }
        if structure.field_indices.contains_key(name.text) {
            fail!(name.pos, "there is already a member called {name}");
        }
        let precision = self.resolve_precision(&ty, precision, name.pos)?;
        structure.push(name.text, ty, precision, row_major);
        if structure.size > MAX_TYPE_SCALARS {
            fail!(
                name.pos,
                "with {name}, the members have more than {MAX_TYPE_SCALARS} scalars"
            );
        }
        if structure.depth > MAX_STRUCT_NESTING {
            fail!(
                name.pos,
                "with {name}, structures nest more than {MAX_STRUCT_NESTING} deep"
            );
        }
        Ok(())
    }
}
