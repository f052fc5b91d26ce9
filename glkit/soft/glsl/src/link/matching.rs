//! Whether two stages mean the same type. Structures match by name and by members.

use crate::types::{Struct, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Precisions {
    MustMatch,
    MayDiffer,
}

pub fn same_type(a: &Type, b: &Type, precisions: Precisions) -> bool {
    match (a, b) {
        (Type::Array(a, a_len), Type::Array(b, b_len)) => {
            a_len == b_len && same_type(a, b, precisions)
        }
        (Type::Struct(a), Type::Struct(b)) => same_members(a, b, precisions),
        _ => a == b,
    }
}

pub fn same_members(a: &Struct, b: &Struct, precisions: Precisions) -> bool {
    a.name == b.name
        && a.fields.len() == b.fields.len()
        && a.fields.iter().zip(&b.fields).all(|(a, b)| {
            a.name == b.name
                && a.row_major == b.row_major
                && (a.precision == b.precision || precisions == Precisions::MayDiffer)
                && same_type(&a.ty, &b.ty, precisions)
        })
}
