//! A unit's texture environment (section 3.7.12).

use glkit_generator::{Argument, Combiner, Operation, Source, TextureFunction};
use glkit_math::Vec4;

use crate::error::{BAD_ENUM, Result, index_from, one_of, require_value};
use crate::gl;
use crate::values::{Answer, Given};

const MODES: &[u32] = &[
    gl::REPLACE,
    gl::MODULATE,
    gl::DECAL,
    gl::BLEND,
    gl::ADD,
    gl::COMBINE,
];

/// The first six are for alpha too.
const OPERATIONS: &[(u32, Operation)] = &[
    (gl::REPLACE, Operation::Replace),
    (gl::MODULATE, Operation::Modulate),
    (gl::ADD, Operation::Add),
    (gl::ADD_SIGNED, Operation::AddSigned),
    (gl::INTERPOLATE, Operation::Interpolate),
    (gl::SUBTRACT, Operation::Subtract),
    (gl::DOT3_RGB, Operation::Dot3),
    (gl::DOT3_RGBA, Operation::Dot3WithAlpha),
];

const SOURCES: &[(u32, Source)] = &[
    (gl::TEXTURE, Source::Texture),
    (gl::CONSTANT, Source::Constant),
    (gl::PRIMARY_COLOR, Source::Primary),
    (gl::PREVIOUS, Source::Previous),
];

/// Whether each reads alpha, and whether it is inverted. The first two are for alpha too.
const OPERANDS: &[(u32, (bool, bool))] = &[
    (gl::SRC_ALPHA, (true, false)),
    (gl::ONE_MINUS_SRC_ALPHA, (true, true)),
    (gl::SRC_COLOR, (false, false)),
    (gl::ONE_MINUS_SRC_COLOR, (false, true)),
];

fn meaning<T: Copy>(table: &[(u32, T)], name: u32) -> Result<T> {
    table
        .iter()
        .find(|row| row.0 == name)
        .map(|row| row.1)
        .ok_or(BAD_ENUM)
}

fn name_of<T: PartialEq>(table: &[(u32, T)], value: T) -> Answer {
    Answer::name(
        table
            .iter()
            .find(|row| row.1 == value)
            .map_or(0, |row| row.0),
    )
}

/// A parameter of one of the two combiners.
enum Part {
    Operation,
    Scale,
    Source(usize),
    Operand(usize),
}

const COLOR: usize = 0;
const ALPHA: usize = 1;

fn part(name: u32) -> Result<(usize, Part)> {
    let argument = |first| index_from(name, first, 3);
    Ok(match name {
        gl::COMBINE_RGB => (COLOR, Part::Operation),
        gl::COMBINE_ALPHA => (ALPHA, Part::Operation),
        gl::RGB_SCALE => (COLOR, Part::Scale),
        gl::ALPHA_SCALE => (ALPHA, Part::Scale),
        gl::SRC0_RGB..=gl::SRC2_RGB => (COLOR, Part::Source(argument(gl::SRC0_RGB)?)),
        gl::SRC0_ALPHA..=gl::SRC2_ALPHA => (ALPHA, Part::Source(argument(gl::SRC0_ALPHA)?)),
        gl::OPERAND0_RGB..=gl::OPERAND2_RGB => (COLOR, Part::Operand(argument(gl::OPERAND0_RGB)?)),
        _ => (ALPHA, Part::Operand(argument(gl::OPERAND0_ALPHA)?)),
    })
}

#[derive(Clone, Copy)]
pub(crate) struct Environment {
    mode: u32,
    pub color: Vec4,
    /// Whether a point sprite gives the unit its coordinates.
    pub coord_replace: bool,
    combiners: [Combiner; 2],
}

impl Default for Environment {
    fn default() -> Self {
        let combiner = |alpha| Combiner {
            operation: Operation::Modulate,
            arguments: [
                (Source::Texture, alpha),
                (Source::Previous, alpha),
                (Source::Constant, true),
            ]
            .map(|(source, alpha)| Argument {
                source,
                alpha,
                inverted: false,
            }),
            scale: 1,
        };
        Self {
            mode: gl::MODULATE,
            color: Vec4::ZERO,
            coord_replace: false,
            combiners: [false, true].map(combiner),
        }
    }
}

impl Environment {
    pub fn set(&mut self, target: u32, name: u32, given: Given<'_>) -> Result {
        match (target, name) {
            (gl::POINT_SPRITE_OES, gl::COORD_REPLACE_OES) => self.coord_replace = given.flag(),
            (gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE) => self.mode = one_of(given.name(), MODES)?,
            (gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR) => self.color = given.clamped_color()?,
            (gl::TEXTURE_ENV, _) => self.set_combiner(name, given)?,
            _ => return Err(BAD_ENUM),
        }
        Ok(())
    }

    fn set_combiner(&mut self, name: u32, given: Given<'_>) -> Result {
        let (half, part) = part(name)?;
        let (operations, operands) = match half {
            ALPHA => (&OPERATIONS[..6], &OPERANDS[..2]),
            _ => (OPERATIONS, OPERANDS),
        };
        let combiner = &mut self.combiners[half];
        match part {
            Part::Operation => combiner.operation = meaning(operations, given.name())?,
            Part::Scale => {
                require_value(
                    [1.0, 2.0, 4.0].contains(&given.float()),
                    "a scale must be 1, 2 or 4",
                )?;
                combiner.scale = given.float() as u8;
            }
            Part::Source(index) => {
                combiner.arguments[index].source = meaning(SOURCES, given.name())?
            }
            Part::Operand(index) => {
                let argument = &mut combiner.arguments[index];
                (argument.alpha, argument.inverted) = meaning(operands, given.name())?;
            }
        }
        Ok(())
    }

    pub fn get(&self, target: u32, name: u32) -> Result<Answer> {
        Ok(match (target, name) {
            (gl::POINT_SPRITE_OES, gl::COORD_REPLACE_OES) => {
                Answer::name(self.coord_replace.into())
            }
            (gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE) => Answer::name(self.mode),
            (gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR) => Answer::color(self.color),
            (gl::TEXTURE_ENV, _) => {
                let (half, part) = part(name)?;
                let Combiner {
                    operation,
                    arguments,
                    scale,
                } = self.combiners[half];
                match part {
                    Part::Operation => name_of(OPERATIONS, operation),
                    Part::Scale => Answer::number(scale),
                    Part::Source(index) => name_of(SOURCES, arguments[index].source),
                    Part::Operand(index) => name_of(
                        OPERANDS,
                        (arguments[index].alpha, arguments[index].inverted),
                    ),
                }
            }
            _ => return Err(BAD_ENUM),
        })
    }

    pub fn function(&self) -> TextureFunction {
        match self.mode {
            gl::REPLACE => TextureFunction::Replace,
            gl::MODULATE => TextureFunction::Modulate,
            gl::DECAL => TextureFunction::Decal,
            gl::BLEND => TextureFunction::Blend,
            gl::ADD => TextureFunction::Add,
            _ => {
                // What is not used must not call for another program.
                let [color, alpha] = self.combiners.map(|mut combiner| {
                    combiner.arguments[combiner.operation.arity()..].fill(Argument::default());
                    combiner
                });
                TextureFunction::Combine { color, alpha }
            }
        }
    }
}
