//! A pair of shaders, and how the pipeline's data gets in and out of their registers.

use glkit_glsl::ir::{self, Input, Interpolation, Output};

use crate::MAX_COLOR_TARGETS;
use crate::batch::Operand;
use crate::shader::TieredCode;

/// A program made ready to run. `Send` and `Sync`.
#[derive(Debug)]
pub struct Program {
    pub(crate) vertex: VertexStage,
    pub(crate) fragment: FragmentStage,
    /// The blocks that follow the first in each shaded vertex.
    pub(crate) varyings: Vec<VaryingBlock>,
}

#[derive(Debug)]
pub(crate) struct VertexStage {
    pub code: TieredCode,
    /// The locations that are read, each with the registers of the components that are.
    pub attributes: Vec<(usize, [Option<Operand>; 4])>,
    pub vertex_id: Option<Operand>,
    pub instance_id: Option<Operand>,
    pub position: [Operand; 4],
    pub point_size: Option<Operand>,
}

#[derive(Debug)]
pub(crate) struct FragmentStage {
    pub code: TieredCode,
    pub frag_coord: [Option<Operand>; 4],
    pub point_coord: [Option<Operand>; 2],
    pub front_facing: Option<Operand>,
    /// Whether it reads any of those three.
    pub reads_built_ins: bool,
    pub colors: [[Operand; 4]; MAX_COLOR_TARGETS],
    pub depth: Option<Operand>,
}

/// Up to four varyings that are stored together and interpolated alike.
#[derive(Debug)]
pub(crate) struct VaryingBlock {
    pub interpolation: Interpolation,
    /// In the vertex shader.
    pub outputs: [Operand; 4],
    /// In the fragment shader. Spare ones come last.
    pub inputs: [Option<Operand>; 4],
}

impl Program {
    /// Prepares linked code. A pass that runs a stage which fails [`ir::Shader::check`] gives an error.
    pub fn new(code: &ir::Program) -> Self {
        let vertex = VertexStage::new(TieredCode::new(&code.vertex));
        let fragment = FragmentStage::new(TieredCode::new(&code.fragment));
        let mut varyings = Vec::new();
        for interpolation in [
            Interpolation::Smooth,
            Interpolation::Centroid,
            Interpolation::Flat,
        ] {
            let alike = (0..)
                .zip(&code.varyings)
                .filter(|&(_, &kind)| kind == interpolation);
            let links: Vec<_> = alike
                .filter_map(|(index, _)| {
                    let output = vertex
                        .code
                        .output(Output::Varying(index))
                        .unwrap_or(Operand::ZERO);
                    Some((output, fragment.code.input(Input::Varying(index))?))
                })
                .collect();
            varyings.extend(links.chunks(4).map(|links| VaryingBlock {
                interpolation,
                outputs: four(|k| {
                    links
                        .get(usize::from(k))
                        .map_or(Operand::ZERO, |link| link.0)
                }),
                inputs: four(|k| links.get(usize::from(k)).map(|link| link.1)),
            }));
        }
        Self {
            vertex,
            fragment,
            varyings,
        }
    }

    /// The blocks of one shaded vertex: its place in the window, then its varyings.
    pub(crate) fn vertex_blocks(&self) -> usize {
        1 + self.varyings.len()
    }
}

fn four<T>(item: impl Fn(u8) -> T) -> [T; 4] {
    [0, 1, 2, 3].map(item)
}

impl VertexStage {
    fn new(code: TieredCode) -> Self {
        let attributes = (0..glkit_glsl::limits::MAX_VERTEX_ATTRIBS as u8)
            .map(|location| {
                (
                    location.into(),
                    four(|component| {
                        code.input(Input::Attribute {
                            location,
                            component,
                        })
                    }),
                )
            })
            .filter(|(_, registers)| registers.iter().any(Option::is_some))
            .collect();
        Self {
            attributes,
            vertex_id: code.input(Input::VertexId),
            instance_id: code.input(Input::InstanceId),
            position: four(|k| code.output(Output::Position(k)).unwrap_or(Operand::ZERO)),
            point_size: code.output(Output::PointSize),
            code,
        }
    }
}

impl FragmentStage {
    fn new(code: TieredCode) -> Self {
        let color = |location: usize| {
            let location = location as u8;
            four(|component| {
                code.output(Output::Color {
                    location,
                    component,
                })
                .unwrap_or(Operand::ZERO)
            })
        };
        Self {
            frag_coord: four(|k| code.input(Input::FragCoord(k))),
            point_coord: [0, 1].map(|k| code.input(Input::PointCoord(k))),
            front_facing: code.input(Input::FrontFacing),
            reads_built_ins: code
                .inputs
                .iter()
                .any(|(input, _)| !matches!(input, Input::Varying(_))),
            colors: std::array::from_fn(color),
            depth: code.output(Output::Depth),
            code,
        }
    }
}
