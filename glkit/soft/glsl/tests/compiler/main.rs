//! Tests of the compiler through its public interface. Every program that links is also validated.

mod builtins;
mod diagnostics;
mod generated;
mod language;
mod limits;
mod linking;
mod optimisation;
mod preprocessor;
mod support;
