//! Builds and runs small programs.

use std::collections::HashMap;

use glkit_glsl::ir::{self, Input, Output, Statement, TextureRead, interpreter};
use glkit_glsl::{LinkedProgram, Stage, UniformStorage, Version, compile, link, validate};

pub const ES300: &str = "#version 300 es\nprecision highp float; precision highp int;\n";

pub fn try_link(
    vertex: &str,
    fragment: &str,
    bindings: &[(&str, u32)],
) -> Result<LinkedProgram, String> {
    let compiled =
        |source, stage| compile(source, stage, Version::Es300).map_err(|log| log.to_string());
    let bindings: Vec<_> = bindings
        .iter()
        .map(|&(name, location)| (name.to_owned(), location))
        .collect();
    let program = link(
        &compiled(vertex, Stage::Vertex)?,
        &compiled(fragment, Stage::Fragment)?,
        &bindings,
    )
    .map_err(|log| log.to_string())?;
    assert_eq!(validate(&program), Ok(()), "{vertex}\n{fragment}");
    Ok(program)
}

/// Links two GLSL ES 3.00 shaders given without their headers.
pub fn try_pair(vertex: &str, fragment: &str) -> Result<LinkedProgram, String> {
    try_link(
        &format!("{ES300}{vertex}"),
        &format!("{ES300}{fragment}"),
        &[],
    )
}

/// Links a fragment shader that reads `vec4 v` and writes `vec4 color`. Its text starts on line 3.
pub fn try_fragment(source: &str) -> Result<LinkedProgram, String> {
    try_link(
        &format!("{ES300}in vec4 a; out vec4 v; void main() {{ v = a; }}"),
        &format!("{} in vec4 v; out vec4 color;\n{source}", ES300.trim_end()),
        &[],
    )
}

#[track_caller]
pub fn fragment(source: &str) -> LinkedProgram {
    try_fragment(source).unwrap_or_else(|log| panic!("{log}\n{source}"))
}

/// What an invocation can read. Inputs that are not listed are zero.
pub struct World {
    uniforms: Vec<u32>,
    pub blocks: Vec<Vec<u32>>,
    inputs: HashMap<Input, u32>,
}

impl interpreter::World for World {
    fn uniforms(&self) -> &[u32] {
        &self.uniforms
    }

    fn block(&self, block: u32) -> &[u32] {
        &self.blocks[block as usize]
    }

    fn input(&self, input: Input) -> u32 {
        self.inputs.get(&input).copied().unwrap_or(0)
    }

    /// A texel is its operands and then zeros, except that alpha is the sampler.
    fn texel(&self, read: &TextureRead, operands: &[u32]) -> [u32; 4] {
        let [red, green, blue] = [0, 1, 2].map(|at| operands.get(at).copied().unwrap_or(0));
        [red, green, blue, (read.sampler as f32).to_bits()]
    }
}

/// Runs one invocation. Gives `None` for a discarded fragment.
pub fn run(shader: &ir::Shader, world: &World) -> Option<HashMap<Output, u32>> {
    let words = interpreter::run(shader, world)?;
    Some(shader.outputs.iter().copied().zip(words).collect())
}

/// A world in which attribute 0 has this value, and all else is zero.
pub fn world(program: &LinkedProgram, attribute: [f32; 4]) -> World {
    let inputs = (0..).zip(attribute).map(|(component, value)| {
        (
            Input::Attribute {
                location: 0,
                component,
            },
            value.to_bits(),
        )
    });
    World {
        uniforms: vec![0; program.uniform_words as usize],
        blocks: Vec::new(),
        inputs: inputs.collect(),
    }
}

pub fn set_uniform(program: &LinkedProgram, world: &mut World, name: &str, words: &[u32]) {
    let storage = program
        .uniforms
        .iter()
        .find(|uniform| uniform.name == name)
        .map(|uniform| uniform.storage);
    let Some(UniformStorage::Words(first)) = storage else {
        panic!("`{name}` is not active")
    };
    world.uniforms[first as usize..][..words.len()].copy_from_slice(words);
}

/// Runs one vertex and then one fragment. Gives the first colour, unless it is discarded.
pub fn shade(program: &LinkedProgram, mut world: World) -> Option<[f32; 4]> {
    for (output, word) in run(&program.code.vertex, &world)? {
        if let Output::Varying(index) = output {
            world.inputs.insert(Input::Varying(index), word);
        }
    }
    let outputs = run(&program.code.fragment, &world)?;
    Some([0, 1, 2, 3].map(|component| {
        f32::from_bits(
            outputs[&Output::Color {
                location: 0,
                component,
            }],
        )
    }))
}

/// The colour that a [`fragment`] gives for this `v`.
#[track_caller]
pub fn color(source: &str, v: [f32; 4]) -> [f32; 4] {
    let program = fragment(source);
    shade(&program, world(&program, v)).expect("the fragment is kept")
}

/// How many statements of a body, at any depth, pass a test.
pub fn count(shader: &ir::Shader, test: impl Fn(&Statement) -> bool) -> usize {
    let mut count = 0;
    shader
        .body
        .for_each_statement(&mut |statement| count += usize::from(test(statement)));
    count
}
