//! Reads the qualifiers before a type, in the one order that section 4.7 allows.

use super::Parser;
use super::keywords::Class;
use crate::Stage;
use crate::error::{Pos, Result, fail};
use crate::ir::Interpolation;
use crate::preprocess::Kind;
use crate::tree::Packing;
use crate::types::Precision;
use crate::variable::Storage;

#[derive(Clone, Copy, Default)]
pub struct Layout {
    pub location: Option<u32>,
    pub packing: Option<Packing>,
    pub row_major: Option<bool>,
}

#[derive(Clone, Copy)]
pub struct Qualifiers {
    pub pos: Pos,
    pub layout: Option<Layout>,
    pub is_invariant: bool,
    pub interpolation: Option<Interpolation>,
    pub storage: Option<Storage>,
    pub precision: Option<Precision>,
}

impl Qualifiers {
    pub fn is_precision_alone(&self) -> bool {
        self.layout.is_none()
            && !self.is_invariant
            && self.interpolation.is_none()
            && self.storage.is_none()
    }
}

const PRECISIONS: [(&str, Precision); 3] = [
    ("lowp", Precision::Low),
    ("mediump", Precision::Medium),
    ("highp", Precision::High),
];

impl Parser<'_> {
    pub(super) fn at_qualifier(&self) -> bool {
        let word = self.peek().text;
        let is_qualifier = matches!(
            word,
            "layout"
                | "invariant"
                | "smooth"
                | "flat"
                | "centroid"
                | "const"
                | "uniform"
                | "attribute"
                | "varying"
                | "in"
                | "out"
                | "inout"
        );
        (is_qualifier || PRECISIONS.iter().any(|row| row.0 == word))
            && self.class(self.peek()) == Some(Class::Keyword)
    }

    pub(super) fn eat_keyword(&mut self, word: &str) -> bool {
        self.at(word) && self.class(self.peek()) == Some(Class::Keyword) && self.eat(word)
    }

    pub(super) fn precision(&mut self) -> Option<Precision> {
        PRECISIONS
            .iter()
            .find(|row| self.eat(row.0))
            .map(|row| row.1)
    }

    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers> {
        let pos = self.pos();
        let layout = if self.eat_keyword("layout") {
            Some(self.layout()?)
        } else {
            None
        };
        let is_invariant = self.eat("invariant");
        let is_flat = self.eat_keyword("flat");
        let is_smooth = !is_flat && self.eat_keyword("smooth");
        let interpolation = match (is_flat, self.eat_keyword("centroid")) {
            (true, _) => Some(Interpolation::Flat),
            (false, true) => Some(Interpolation::Centroid),
            (false, false) => is_smooth.then_some(Interpolation::Smooth),
        };
        let qualifiers = Qualifiers {
            pos,
            layout,
            is_invariant,
            interpolation,
            storage: self.storage()?,
            precision: self.precision(),
        };
        self.refuse_more_qualifiers()?;
        Ok(qualifiers)
    }

    pub(super) fn refuse_more_qualifiers(&self) -> Result<()> {
        if self.at_qualifier() {
            fail!(
                self.pos(),
                "the qualifier {} is repeated, out of order or not allowed here",
                self.peek()
            );
        }
        Ok(())
    }

    fn storage(&mut self) -> Result<Option<Storage>> {
        let token = self.peek();
        let storage = match (token.text, self.is_es100(), self.unit.stage) {
            ("const", ..) => Storage::Const,
            ("uniform", ..) => Storage::Uniform,
            ("attribute", true, Stage::Fragment) => {
                fail!(token.pos, "only a vertex shader can have an `attribute`")
            }
            ("attribute", true, _) | ("varying", true, Stage::Fragment) | ("in", false, _) => {
                Storage::Input
            }
            ("varying", true, _) | ("out", false, _) => Storage::Output,
            ("in" | "out", true, _) => fail!(
                token.pos,
                "{token} outside a parameter list needs `#version 300 es`"
            ),
            _ => return Ok(None),
        };
        if storage != Storage::Const && !self.scopes.is_global() {
            fail!(
                token.pos,
                "{token} variables must be declared outside functions"
            );
        }
        self.advance();
        Ok(Some(storage))
    }

    fn layout(&mut self) -> Result<Layout> {
        let mut layout = Layout::default();
        self.expect("(")?;
        loop {
            let name = self.identifier()?;
            match name.text {
                "shared" => layout.packing = Some(Packing::Shared),
                "packed" => layout.packing = Some(Packing::Packed),
                "std140" => layout.packing = Some(Packing::Std140),
                "row_major" | "column_major" => layout.row_major = Some(name.text == "row_major"),
                "location" => {
                    self.expect("=")?;
                    let (Kind::Int(location) | Kind::Uint(location)) = self.peek().kind else {
                        return self.unexpected("an integer literal");
                    };
                    self.advance();
                    layout.location = Some(location.try_into().unwrap_or(u32::MAX));
                }
                _ => fail!(name.pos, "{name} is not a layout qualifier"),
            }
            if !self.eat(",") {
                self.expect(")")?;
                return Ok(layout);
            }
        }
    }
}
