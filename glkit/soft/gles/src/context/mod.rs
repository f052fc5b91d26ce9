//! Contexts: their state, the guard around each command, and what they report about themselves.

pub mod current;
pub mod debug;
pub mod get;
mod guard;
pub mod state;
