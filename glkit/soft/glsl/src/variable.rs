//! A shader's variables, and where each is kept.

use std::sync::Arc;

use crate::ir::Interpolation;
use crate::types::{Precision, Type};

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub precision: Option<Precision>,
    pub interpolation: Interpolation,
    pub location: Option<u32>,
    pub is_invariant: bool,
    /// Whether any code names it: the specification's "static use".
    pub is_used: bool,
    /// The value of a constant, or the initial value of a global.
    pub value: Option<Arc<[u32]>>,
}

impl Variable {
    pub fn new(name: &str, ty: Type, storage: Storage) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            storage,
            precision: None,
            interpolation: Interpolation::Smooth,
            location: None,
            is_invariant: false,
            is_used: false,
            value: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Local,
    ConstParameter,
    Global,
    Const,
    Uniform,
    Input,
    Output,
    /// The instance or one member of a uniform block, from a scalar offset within the block.
    Block {
        block: usize,
        offset: u32,
    },
    Special(Special),
}

impl Storage {
    pub fn is_output(self) -> bool {
        match self {
            Self::Special(special) => special.is_output(),
            _ => self == Self::Output,
        }
    }
}

/// A built-in variable that is not a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    VertexId,
    InstanceId,
    Position,
    PointSize,
    FragCoord,
    FrontFacing,
    PointCoord,
    FragColor,
    FragData,
    FragDepth,
    DepthRange,
}

impl Special {
    pub fn is_output(self) -> bool {
        matches!(
            self,
            Self::Position | Self::PointSize | Self::FragColor | Self::FragData | Self::FragDepth
        )
    }
}
