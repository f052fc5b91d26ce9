//! Nested scopes of names and of default precisions.
//!
//! Each name has its own stack of meanings, so a lookup costs the same at any depth.

use std::collections::HashMap;

use crate::Scalar;
use crate::tree::{FunctionId, VariableId};
use crate::types::{Precision, Type};

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
    Functions(Vec<FunctionId>),
    Block,
}

#[derive(Default)]
struct Scope<'a> {
    names: Vec<&'a str>,
    precisions: Vec<(Type, Precision)>,
}

#[derive(Default)]
pub struct Scopes<'a> {
    meanings: HashMap<&'a str, Vec<(usize, Symbol)>>,
    innermost: Scope<'a>,
    outer: Vec<Scope<'a>>,
}

impl<'a> Scopes<'a> {
    pub fn is_global(&self) -> bool {
        self.outer.is_empty()
    }

    pub fn push(&mut self) {
        self.outer.push(std::mem::take(&mut self.innermost));
    }

    pub fn pop(&mut self) {
        let closed = std::mem::replace(&mut self.innermost, self.outer.pop().unwrap_or_default());
        for name in closed.names {
            self.meanings.get_mut(name).and_then(Vec::pop);
        }
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.meanings.get(name)?.last().map(|(_, symbol)| symbol)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Symbol> {
        self.meanings
            .get_mut(name)?
            .last_mut()
            .map(|(_, symbol)| symbol)
    }

    /// Returns false if the innermost scope already has this name.
    pub fn declare(&mut self, name: &'a str, symbol: Symbol) -> bool {
        let meanings = self.meanings.entry(name).or_default();
        if meanings
            .last()
            .is_some_and(|(depth, _)| *depth == self.outer.len())
        {
            return false;
        }
        meanings.push((self.outer.len(), symbol));
        self.innermost.names.push(name);
        true
    }

    pub fn set_default_precision(&mut self, ty: Type, precision: Precision) {
        self.innermost.precisions.retain(|(other, _)| *other != ty);
        self.innermost.precisions.push((ty, precision));
    }

    /// `kind` comes from [`precision_kind`].
    pub fn default_precision(&self, kind: &Type) -> Option<Precision> {
        let scopes = self.outer.iter().chain([&self.innermost]).rev();
        scopes
            .flat_map(|scope| &scope.precisions)
            .find(|(ty, _)| ty == kind)
            .map(|(_, precision)| *precision)
    }
}

/// The type whose default precision applies to this one, if it has a precision at all.
pub fn precision_kind(ty: &Type) -> Option<Type> {
    match (ty.element(), ty.element().scalar()) {
        (_, Some(Scalar::Float)) => Some(Type::FLOAT),
        (_, Some(Scalar::Int | Scalar::Uint)) => Some(Type::INT),
        (sampler @ Type::Sampler(_), _) => Some(sampler.clone()),
        _ => None,
    }
}
