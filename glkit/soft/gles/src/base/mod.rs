//! What every other module uses: GL's enums, errors, limits, and the names and lifetimes of objects.

#[macro_use]
pub mod error;

pub mod enums;
pub mod gl;
pub mod limits;
pub mod lock;
pub mod rect;
pub mod statistics;
pub mod store;
pub mod value;
