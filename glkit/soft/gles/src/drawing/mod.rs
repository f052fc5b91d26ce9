//! What draws depend on besides objects: settings, queries, and the pass that records them.

pub mod inputs;
pub mod pipeline;
pub mod query;
pub mod recorder;
