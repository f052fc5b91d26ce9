//! Runs one invocation of a shader, a word at a time.

use std::collections::HashMap;

use glkit_glsl::ir::{
    Block, End, Expr, Input, Output, Shader, Statement, TextureRead, Value, eval,
};

/// What an invocation can read.
#[derive(Default)]
pub struct World {
    pub uniforms: Vec<u32>,
    pub blocks: Vec<Vec<u32>>,
    pub inputs: HashMap<Input, u32>,
}

struct Machine<'a> {
    shader: &'a Shader,
    world: &'a World,
    values: Vec<u32>,
    arrays: Vec<Vec<u32>>,
}

/// Gives `None` for a discarded fragment.
pub fn run(shader: &Shader, world: &World) -> Option<HashMap<Output, u32>> {
    let arrays = shader
        .arrays
        .iter()
        .map(|&len| vec![0; len as usize])
        .collect();
    let mut machine = Machine {
        shader,
        world,
        values: Vec::new(),
        arrays,
    };
    eval::prologue(
        shader,
        &world.uniforms,
        |block, word| world.block_word(block, word),
        &mut machine.values,
    );
    match machine.block(&shader.body) {
        End::Yield(values) => Some(
            shader
                .outputs
                .iter()
                .copied()
                .zip(machine.get_all(values))
                .collect(),
        ),
        End::Discard => None,
        other => panic!("the body ended with {other:?}"),
    }
}

impl World {
    fn block_word(&self, block: u32, word: u32) -> u32 {
        self.blocks[block as usize]
            .get(word as usize)
            .copied()
            .unwrap_or(0)
    }
}

fn clamped(words: &[u32], index: u32) -> usize {
    (index as usize).min(words.len() - 1)
}

impl<'a> Machine<'a> {
    fn get(&self, value: Value) -> u32 {
        self.values[value.0 as usize]
    }

    fn get_all(&self, values: &[Value]) -> Vec<u32> {
        values.iter().map(|&value| self.get(value)).collect()
    }

    fn copy(&mut self, to: &[Value], from: &[Value]) {
        for (value, word) in to.iter().zip(self.get_all(from)) {
            self.values[value.0 as usize] = word;
        }
    }

    fn block(&mut self, block: &'a Block) -> &'a End {
        block
            .statements
            .iter()
            .find_map(|statement| self.statement(statement))
            .unwrap_or(&block.end)
    }

    /// Gives the end that leaves the enclosing block, if there is one.
    fn statement(&mut self, statement: &'a Statement) -> Option<&'a End> {
        let (end, own_label, results) = match statement {
            Statement::Let(value, expr) => {
                self.values[value.0 as usize] = self.expr(*expr);
                return None;
            }
            Statement::Store {
                array,
                index,
                value,
            } => {
                let (index, word) = (
                    clamped(&self.arrays[array.0 as usize], self.get(*index)),
                    self.get(*value),
                );
                self.arrays[array.0 as usize][index] = word;
                return None;
            }
            Statement::Texture(read) => {
                self.texture(read);
                return None;
            }
            Statement::If {
                condition,
                then,
                otherwise,
                results,
            } => (
                self.block(if self.get(*condition) != 0 {
                    then
                } else {
                    otherwise
                }),
                None,
                results,
            ),
            Statement::Scope {
                label,
                body,
                results,
            } => (self.block(body), Some(label), results),
            Statement::Loop {
                label,
                parameters,
                initial,
                body,
                results,
            } => (self.repeat(parameters, initial, body), Some(label), results),
        };
        match end {
            End::Break(label, _) if Some(label) != own_label => return Some(end),
            End::Yield(values) | End::Break(_, values) => self.copy(results, values),
            End::Discard => return Some(end),
            End::Unreachable => panic!("reached an unreachable end"),
        }
        None
    }

    fn repeat(&mut self, parameters: &[Value], initial: &[Value], body: &'a Block) -> &'a End {
        self.copy(parameters, initial);
        for _ in 0..100_000 {
            match self.block(body) {
                End::Yield(next) => self.copy(parameters, next),
                end => return end,
            }
        }
        panic!("a loop does not end");
    }

    /// A texel is its coordinates, any reference, and then zeros, except that alpha is the sampler.
    fn texture(&mut self, read: &TextureRead) {
        let mut texel: Vec<_> = read
            .coordinates
            .iter()
            .chain(&read.reference)
            .map(|&value| self.get(value))
            .collect();
        texel.resize(4, 0);
        texel[3] = (read.sampler as f32).to_bits();
        for (result, word) in read.results.iter().zip(texel) {
            result.inspect(|result| self.values[result.0 as usize] = word);
        }
    }

    fn expr(&self, expr: Expr) -> u32 {
        let element = |words: &[u32], index| words[clamped(words, self.get(index))];
        match expr {
            Expr::Const(_) | Expr::Uniform(_) => panic!("{expr:?} is in the body"),
            Expr::UniformAt { base, len, index } => {
                element(&self.world.uniforms[base as usize..][..len as usize], index)
            }
            Expr::BlockWord { block, index } => self.world.block_word(block, self.get(index)),
            Expr::Table { table, index } => element(&self.shader.tables[table as usize], index),
            Expr::Load { array, index } => element(&self.arrays[array.0 as usize], index),
            Expr::Input(input) => self.world.inputs.get(&input).copied().unwrap_or(0),
            Expr::Derivative(..) => 0,
            Expr::Unary(op, a) => eval::unary(op, self.get(a)),
            Expr::Binary(op, a, b) => eval::binary(op, self.get(a), self.get(b)),
            Expr::Select(condition, a, b) => self.get(if self.get(condition) != 0 { a } else { b }),
        }
    }
}
