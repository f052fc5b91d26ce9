//! Links two stages (OpenGL ES 3.0 section 2.12.3).
//!
//! The fragment shader is lowered first, so the vertex shader computes only the varyings that are
//! really read. Inputs and samplers have provisional numbers while a stage is lowered; what is active
//! is then read off the optimised code, and the numbers are made final.

mod attributes;
mod blocks;
mod capture;
mod listing;
mod matching;
mod uniforms;
mod varyings;

use crate::error::{Result, fail_link};
use crate::headroom::{Headroom, cost};
use crate::ir::{self, Expr, Input, Output, Statement};
use crate::lower::{self, Environment, External};
use crate::stack::Stack;
use crate::tree::{FunctionId, Unit, VariableId};
use crate::variable::{Special, Storage};
use crate::{Captured, LinkOptions, LinkedProgram, Stage, Variable};

pub fn run(
    vertex: &Unit,
    fragment: &Unit,
    options: &LinkOptions,
    stack: &Stack,
) -> Result<LinkedProgram> {
    if (vertex.stage, fragment.stage) != (Stage::Vertex, Stage::Fragment) {
        fail_link!("a program needs one vertex shader and one fragment shader");
    }
    if vertex.version != fragment.version {
        fail_link!(
            "the vertex shader is {} but the fragment shader is {}",
            vertex.version,
            fragment.version
        );
    }
    let (vertex_main, fragment_main) = (entry_point(vertex)?, entry_point(fragment)?);
    let units = [vertex, fragment];
    let headroom = Headroom::default();
    for unit in units {
        headroom.spend(unit.variables.len(), cost::OPERATION)?;
        headroom.spend(unit.interface_scalars as usize, cost::SCALAR)?;
    }
    let mut environments = units.map(builtin_environment);
    varyings::check(vertex, fragment)?;
    let storage = uniforms::Storage::allocate(units, &mut environments)?;
    let (blocks, mut uniforms) = blocks::link(units, &mut environments, &headroom)?;
    let [mut vertex_environment, mut fragment_environment] = environments;

    let outputs = connect_outputs(fragment, &mut fragment_environment);
    let inputs = Inputs::number(fragment, &mut fragment_environment);
    let mut code = ir::Program {
        fragment: lower::run(
            fragment,
            fragment_main,
            &fragment_environment,
            &headroom,
            stack,
        )?,
        ..Default::default()
    };
    code.varyings = varyings::connect(units, &inputs, &mut code.fragment, &mut vertex_environment)?;

    let inputs = Inputs::number(vertex, &mut vertex_environment);
    code.vertex = lower::run(vertex, vertex_main, &vertex_environment, &headroom, stack)?;
    let mut captured = None;
    if !options.captured.is_empty() {
        vertex_environment.outputs.clear();
        captured = Some(Captured {
            varyings: capture::connect(vertex, options, &mut vertex_environment.outputs)?,
            code: lower::run(vertex, vertex_main, &vertex_environment, &headroom, stack)?,
            mode: options.capture_mode,
        });
    }
    let mut vertex_code = vec![&mut code.vertex];
    vertex_code.extend(captured.as_mut().map(|captured| &mut captured.code));
    let bindings = &options.attribute_bindings;
    let attributes = attributes::connect(vertex, &inputs, &mut vertex_code, bindings)?;

    let active = storage.find_active(&mut vertex_code, &mut code.fragment, &mut uniforms)?;
    Ok(LinkedProgram {
        code,
        attributes,
        outputs,
        uniforms: uniforms.into_uniforms(),
        blocks,
        uniform_words: active.words,
        depth_range_word: active.depth_range_word,
        samplers: active.samplers,
        captured,
    })
}

fn entry_point(unit: &Unit) -> Result<FunctionId> {
    let mut callees = unit
        .calls
        .iter()
        .map(|(callee, _)| &unit.functions[callee.0]);
    if let Some(missing) = callees.find(|callee| callee.body.is_none()) {
        fail_link!(
            "the {} shader calls `{}` but never defines it",
            unit.stage,
            missing.name
        );
    }
    match unit.main {
        Some(main) => Ok(main),
        None => fail_link!("the {} shader has no `main`", unit.stage),
    }
}

/// Connects the built-in inputs and outputs that a stage uses.
fn builtin_environment(unit: &Unit) -> Environment {
    let mut environment = Environment::default();
    for (id, variable) in unit.variables().filter(|(_, variable)| variable.is_used) {
        let Storage::Special(special) = variable.storage else {
            continue;
        };
        let mut inputs = Vec::new();
        for component in 0..variable.ty.size() as u8 {
            let mut output = |output| environment.outputs.push((output, id, component.into()));
            match special {
                Special::VertexId => inputs.push(Input::VertexId),
                Special::InstanceId => inputs.push(Input::InstanceId),
                Special::FragCoord => inputs.push(Input::FragCoord(component)),
                Special::PointCoord => inputs.push(Input::PointCoord(component)),
                Special::FrontFacing => inputs.push(Input::FrontFacing),
                Special::Position => output(Output::Position(component)),
                Special::PointSize => output(Output::PointSize),
                Special::FragColor | Special::FragData => output(Output::Color {
                    location: 0,
                    component,
                }),
                Special::FragDepth => output(Output::Depth),
                Special::DepthRange => {}
            }
        }
        if !inputs.is_empty() {
            environment.externals.insert(id, External::Inputs(inputs));
        }
    }
    environment
}

fn connect_outputs(fragment: &Unit, environment: &mut Environment) -> Vec<Variable> {
    let mut outputs = Vec::new();
    for (id, variable) in fragment.variables() {
        let location = variable.location.unwrap_or(0);
        match variable.storage {
            Storage::Special(Special::FragColor | Special::FragData) if variable.is_used => {}
            Storage::Output => {
                let components = variable.ty.element().size();
                environment
                    .outputs
                    .extend((0..variable.ty.size()).map(|scalar| {
                        let (location, component) = (
                            (location + scalar / components) as u8,
                            (scalar % components) as u8,
                        );
                        (
                            Output::Color {
                                location,
                                component,
                            },
                            id,
                            scalar,
                        )
                    }));
            }
            _ => continue,
        }
        outputs.extend(reflect(variable, location));
    }
    outputs
}

fn reflect(variable: &crate::variable::Variable, location: u32) -> Option<Variable> {
    let data_type = variable.ty.element().data_type()?;
    Some(Variable {
        name: variable.name.clone(),
        data_type,
        array_len: variable.ty.array_len(),
        location,
    })
}

/// The scalars of a stage's declared inputs. Until renumbered, [`Input::Varying`] indexes these.
struct Inputs(Vec<(VariableId, u32)>);

impl Inputs {
    fn number(unit: &Unit, environment: &mut Environment) -> Self {
        let mut scalars = Vec::new();
        for (id, variable) in unit
            .stored_as(Storage::Input)
            .filter(|(_, variable)| variable.is_used)
        {
            let first = scalars.len() as u32;
            scalars.extend((0..variable.ty.size()).map(|scalar| (id, scalar)));
            environment.externals.insert(
                id,
                External::Inputs((first..scalars.len() as u32).map(Input::Varying).collect()),
            );
        }
        Self(scalars)
    }

    /// Those that the code reads, in order.
    fn read_by(&self, shader: &ir::Shader) -> Vec<(VariableId, u32)> {
        let mut read = Vec::new();
        shader.body.for_each_statement(&mut |statement| {
            if let Statement::Let(_, Expr::Input(Input::Varying(index))) = statement {
                read.push(self.0[*index as usize]);
            }
        });
        read.sort_unstable();
        read
    }

    fn renumber(&self, shader: &mut ir::Shader, number: impl Fn(VariableId, u32) -> Input) {
        shader.body.for_each_statement_mut(&mut |statement| {
            if let Statement::Let(_, Expr::Input(input)) = statement
                && let Input::Varying(index) = *input
            {
                let (id, scalar) = self.0[index as usize];
                *input = number(id, scalar);
            }
        });
    }
}
