//! The meaning of a whole shader: one invocation, a word at a time, through [`eval`].
//!
//! Tests hold both the compiler and the executors to it. An invocation has no quad here, so
//! derivatives are zero.

use super::{Block, End, Expr, Input, Shader, Statement, TextureRead, Value, eval};

/// The passes after which a loop is taken to be endless.
const MAX_PASSES: u32 = 100_000;

/// What an invocation can read.
pub trait World {
    /// The uniform storage.
    fn uniforms(&self) -> &[u32];

    /// The words that are bound to a uniform block.
    fn block(&self, block: u32) -> &[u32];

    /// The word of an input.
    fn input(&self, input: Input) -> u32;

    /// The results of a read, given the words of its coordinates and then of any reference.
    fn texel(&self, read: &TextureRead, operands: &[u32]) -> [u32; 4];
}

struct Machine<'a> {
    shader: &'a Shader,
    world: &'a dyn World,
    values: Vec<u32>,
    arrays: Vec<Vec<u32>>,
}

/// Gives a word for each of [`Shader::outputs`], or `None` for a discarded fragment.
///
/// Panics if the shader is not valid, or a loop does not end.
pub fn run(shader: &Shader, world: &dyn World) -> Option<Vec<u32>> {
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
        world.uniforms(),
        |block, word| block_word(world, block, word),
        &mut machine.values,
    );
    match machine.block(&shader.body) {
        End::Yield(values) => Some(machine.get_all(values)),
        End::Discard => None,
        other => panic!("the body ended with {other:?}"),
    }
}

fn block_word(world: &dyn World, block: u32, word: u32) -> u32 {
    world.block(block).get(word as usize).copied().unwrap_or(0)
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
        for _ in 0..MAX_PASSES {
            match self.block(body) {
                End::Yield(next) => self.copy(parameters, next),
                end => return end,
            }
        }
        panic!("a loop does not end");
    }

    fn texture(&mut self, read: &TextureRead) {
        let mut operands = self.get_all(&read.coordinates);
        operands.extend(read.reference.map(|value| self.get(value)));
        let texel = self.world.texel(read, &operands);
        for (result, word) in read.results.iter().zip(texel) {
            result.inspect(|result| self.values[result.0 as usize] = word);
        }
    }

    fn expr(&self, expr: Expr) -> u32 {
        let element = |words: &[u32], index| words[clamped(words, self.get(index))];
        match expr {
            Expr::Const(_) | Expr::Uniform(_) => panic!("{expr:?} is in the body"),
            Expr::UniformAt { base, len, index } => element(
                &self.world.uniforms()[base as usize..][..len as usize],
                index,
            ),
            Expr::BlockWord { block, index } => block_word(self.world, block, self.get(index)),
            Expr::Table { table, index } => element(&self.shader.tables[table as usize], index),
            Expr::Load { array, index } => element(&self.arrays[array.0 as usize], index),
            Expr::Input(input) => self.world.input(input),
            Expr::Derivative(..) => 0,
            Expr::Unary(op, a) => eval::unary(op, self.get(a)),
            Expr::Binary(op, a, b) => eval::binary(op, self.get(a), self.get(b)),
            Expr::Select(condition, a, b) => self.get(if self.get(condition) != 0 { a } else { b }),
        }
    }
}
