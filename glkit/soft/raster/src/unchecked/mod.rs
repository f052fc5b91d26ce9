//! All of the crate's `unsafe` code, behind interfaces that safe callers cannot misuse.

#![allow(unsafe_code)]

mod pool;

pub(crate) use pool::Pool;
