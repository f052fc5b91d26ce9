//! An interpreter of one invocation, built on `eval`.

use glkit_glsl::ir::{Block, End, Expr, Input, Label, Shader, Statement, Value, eval};

use super::UNIFORMS;

/// One invocation, straight from the IR's definition.
pub struct Invocation<'a> {
    shader: &'a Shader,
    inputs: Vec<u32>,
    values: Vec<u32>,
    arrays: Vec<Vec<u32>>,
}

enum Exit {
    Yield(Vec<u32>),
    Break(Label, Vec<u32>),
    Discard,
}

fn block_word(index: u32) -> u32 {
    UNIFORMS[1..12].get(index as usize).copied().unwrap_or(0)
}

impl Invocation<'_> {
    pub fn run(shader: &Shader, inputs: Vec<u32>) -> Option<Vec<u32>> {
        let mut values = Vec::new();
        eval::prologue(shader, &UNIFORMS, |_, index| block_word(index), &mut values);
        let arrays = shader
            .arrays
            .iter()
            .map(|&len| vec![0; len as usize])
            .collect();
        match (Invocation {
            shader,
            inputs,
            values,
            arrays,
        })
        .block(&shader.body)
        {
            Exit::Yield(outputs) => Some(outputs),
            _ => None,
        }
    }

    fn get(&self, value: Value) -> u32 {
        self.values[value.0 as usize]
    }

    fn all(&self, values: &[Value]) -> Vec<u32> {
        values.iter().map(|&value| self.get(value)).collect()
    }

    fn assign(&mut self, values: &[Value], words: Vec<u32>) {
        values
            .iter()
            .zip(words)
            .for_each(|(value, word)| self.values[value.0 as usize] = word);
    }

    fn expression(&self, expr: Expr) -> u32 {
        let clamped = |words: &[u32], index| words[(self.get(index) as usize).min(words.len() - 1)];
        match expr {
            Expr::Input(Input::Varying(index)) => self.inputs[index as usize],
            Expr::UniformAt { base, len, index } => {
                clamped(&UNIFORMS[base as usize..][..len as usize], index)
            }
            Expr::BlockWord { index, .. } => block_word(self.get(index)),
            Expr::Table { table, index } => clamped(&self.shader.tables[table as usize], index),
            Expr::Load { array, index } => clamped(&self.arrays[array.0 as usize], index),
            Expr::Unary(op, a) => eval::unary(op, self.get(a)),
            Expr::Binary(op, a, b) => eval::binary(op, self.get(a), self.get(b)),
            Expr::Select(condition, a, b) => self.get(if self.get(condition) != 0 { a } else { b }),
            _ => unreachable!("{expr:?} is not generated"),
        }
    }

    fn block(&mut self, block: &Block) -> Exit {
        for statement in &block.statements {
            let (exit, label, results) = match statement {
                Statement::Let(value, expr) => (
                    Exit::Yield(vec![self.expression(*expr)]),
                    None,
                    std::slice::from_ref(value),
                ),
                Statement::Store {
                    array,
                    index,
                    value,
                } => {
                    let (index, word) = (self.get(*index) as usize, self.get(*value));
                    let array = &mut self.arrays[array.0 as usize];
                    let last = array.len() - 1;
                    array[index.min(last)] = word;
                    continue;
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
                    &results[..],
                ),
                Statement::Scope {
                    label,
                    body,
                    results,
                } => (self.block(body), Some(*label), &results[..]),
                Statement::Loop {
                    label,
                    parameters,
                    initial,
                    body,
                    results,
                } => {
                    let mut exit = Exit::Yield(self.all(initial));
                    while let Exit::Yield(words) = exit {
                        self.assign(parameters, words);
                        exit = self.block(body);
                    }
                    (exit, Some(*label), &results[..])
                }
                Statement::Texture(read) => (
                    Exit::Yield(vec![1f32.to_bits()]),
                    None,
                    read.results[3].as_slice(),
                ),
            };
            match exit {
                Exit::Yield(words) => self.assign(results, words),
                Exit::Break(target, words) if Some(target) == label => self.assign(results, words),
                onward => return onward,
            }
        }
        match &block.end {
            End::Yield(values) => Exit::Yield(self.all(values)),
            End::Break(label, values) => Exit::Break(*label, self.all(values)),
            End::Discard | End::Unreachable => Exit::Discard,
        }
    }
}
