//! Contexts: which one is current, and the guard around each command.

pub mod current;
mod guard;
