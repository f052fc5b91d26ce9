//! What the application lends: its memory and its callback. Only this and `entry` use `unsafe`.

#![allow(unsafe_code)]

pub mod callback;
pub mod memory;
