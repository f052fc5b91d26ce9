//! What deferred drawing has cost, by which tests see that it was deferred.

/// Counts of the costly things that a context has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Passes executed.
    pub passes: u64,
    /// Multisample resolves that were done inside a pass.
    pub tile_resolves: u64,
    /// Attachments that a pass did not write to memory, because they had been invalidated.
    pub discarded_attachments: u64,
    /// Blits and resolves that went from one image in memory to another.
    pub blits: u64,
    /// Images copied because they were changed while something else still needed them.
    pub image_copies: u64,
}
