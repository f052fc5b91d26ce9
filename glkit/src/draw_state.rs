//! The fixed-function choices that a [`Frame`](crate::Frame) draws with.

/// When a fragment is drawn, given its depth and the one already there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DepthTest {
    /// Depth is neither tested nor written.
    Off,
    /// When it is nearer.
    #[default]
    Less,
    /// When it is no farther.
    LessOrEqual,
    /// When it is at the same depth.
    Equal,
    /// When it is no nearer.
    GreaterOrEqual,
    /// When it is farther.
    Greater,
    /// Always, and its depth is still written.
    Always,
}

/// How a fragment's colour combines with the one already there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// It replaces it.
    #[default]
    Off,
    /// It covers it as much as its alpha says.
    Alpha,
    /// The same, for a colour that is already multiplied by its alpha.
    Premultiplied,
    /// It is multiplied by its alpha and added, as light is.
    Additive,
    /// It darkens it, as coloured glass does. The colour is already multiplied by its alpha.
    Multiply,
}

/// Which triangles are left out. A triangle's front is the side where it runs counter-clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cull {
    /// None.
    #[default]
    None,
    /// Those that face away.
    Back,
    /// Those that face the viewer.
    Front,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawState {
    pub(crate) depth_test: DepthTest,
    pub(crate) depth_write: bool,
    pub(crate) blend: Blend,
    pub(crate) cull: Cull,
}

impl Default for DrawState {
    fn default() -> Self {
        Self {
            depth_test: DepthTest::default(),
            depth_write: true,
            blend: Blend::default(),
            cull: Cull::default(),
        }
    }
}
