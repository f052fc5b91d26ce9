//! Uniforms outside blocks. Each element of an array has a location of its own, in order.

use glkit_glsl::{DataType, Scalar, Uniform};

use crate::base::error::{Result, index_below, unsigned};
use crate::base::limits::TEXTURE_UNITS;
use crate::base::value::Value;
use crate::programs::program::{Active, element_named, is_built_in, word_count};
use crate::state::Gl;

/// The type as a shader spells it.
fn spelling(data_type: DataType) -> String {
    let (scalar, components) = match data_type {
        DataType::Vector(scalar, components) => (scalar, components),
        DataType::Matrix { columns, rows } => return format!("mat{columns}x{rows}"),
        DataType::Sampler(_) => return "sampler".into(),
    };
    let (single, prefix) = match scalar {
        Scalar::Float => ("float", ""),
        Scalar::Int => ("int", "i"),
        Scalar::Uint => ("uint", "u"),
        Scalar::Bool => ("bool", "b"),
    };
    if components == 1 {
        single.into()
    } else {
        format!("{prefix}vec{components}")
    }
}

/// Converts values of type `given`, which suits the uniform, to the words that a shader holds.
#[inline]
fn store(
    uniform: &Uniform,
    given: DataType,
    transpose: bool,
    words: &[u32],
    storage: &mut [u32],
) -> Result {
    let (name, declared) = (&uniform.name, uniform.data_type);
    match declared {
        DataType::Vector(Scalar::Bool, _) => {
            // A float's zero may have either sign.
            let significant = if matches!(given, DataType::Vector(Scalar::Float, _)) {
                u32::MAX >> 1
            } else {
                u32::MAX
            };
            for (stored, word) in storage.iter_mut().zip(words) {
                *stored = if word & significant == 0 { 0 } else { u32::MAX };
            }
        }
        DataType::Matrix { columns, rows } if transpose => {
            let (columns, rows) = (usize::from(columns), usize::from(rows));
            let size = columns * rows;
            for (stored, matrix) in storage.chunks_exact_mut(size).zip(words.chunks_exact(size)) {
                for (index, stored) in stored.iter_mut().enumerate() {
                    *stored = matrix[index % rows * columns + index / rows];
                }
            }
        }
        DataType::Sampler(_) => {
            ensure!(
                words.iter().all(|&unit| (unit as usize) < TEXTURE_UNITS),
                INVALID_VALUE,
                "sampler `{name}` takes a unit's number, from 0 to {}",
                TEXTURE_UNITS - 1
            );
            storage.copy_from_slice(words);
        }
        _ => storage.copy_from_slice(words),
    }
    Ok(())
}

impl Gl<'_> {
    /// Sets `count` elements from values of type `given`, which `words` lends once their number is
    /// known.
    pub fn set_uniform<'d>(
        &mut self,
        location: i32,
        count: i32,
        given: DataType,
        transpose: bool,
        words: impl FnOnce(usize) -> Result<&'d [u32]>,
    ) -> Result {
        let count: usize = unsigned("count", count)?;
        ensure!(
            !transpose || self.es3(),
            INVALID_VALUE,
            "OpenGL ES 2.0 cannot transpose a matrix"
        );
        let program = self.state.program.as_ref().ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "no program is in use; call glUseProgram first"
            )
        })?;
        if location == -1 {
            return Ok(());
        }
        let (uniform, storage) = self.shared.programs[program]
            .executable_mut()
            .locate(location)?;
        let (name, declared) = (&uniform.name, uniform.data_type);
        let fits = match (declared, given) {
            (DataType::Vector(Scalar::Bool, wanted), DataType::Vector(_, components)) => {
                wanted == components
            }
            (DataType::Sampler(_), _) => given == DataType::Vector(Scalar::Int, 1),
            _ => declared == given,
        };
        ensure!(
            fits,
            INVALID_OPERATION,
            "`{name}` is a {}, but this call sets a {}",
            spelling(declared),
            spelling(given)
        );
        ensure!(
            count <= 1 || uniform.array_len.is_some(),
            INVALID_OPERATION,
            "`{name}` is not an array, so the count must be 1"
        );
        let size = word_count(declared);
        let words = words(count.saturating_mul(size).min(storage.len()))?;
        store(
            uniform,
            given,
            transpose,
            words,
            &mut storage[..words.len()],
        )
    }

    /// Sets one scalar or vector, whose components are 32 bits each.
    pub fn set_uniform_vector<T: bytemuck::Pod>(
        &mut self,
        location: i32,
        scalar: Scalar,
        value: &[T],
    ) -> Result {
        let given = DataType::Vector(scalar, value.len() as u8);
        self.set_uniform(location, 1, given, false, |_| {
            Ok(bytemuck::cast_slice(value))
        })
    }

    pub fn get_uniform(&mut self, program: u32, location: i32) -> Result<Value> {
        let (uniform, words) = self.shared.linked_program(program)?.locate(location)?;
        let scalar = match uniform.data_type {
            DataType::Vector(scalar, _) => scalar,
            DataType::Matrix { .. } => Scalar::Float,
            DataType::Sampler(_) => Scalar::Int,
        };
        Ok(Value::words(
            scalar,
            &words[..word_count(uniform.data_type)],
        ))
    }

    pub fn get_uniform_location(&mut self, program: u32, name: &str) -> Result<i32> {
        let executable = self.shared.linked_program(program)?;
        let location = (executable.linked.uniforms.iter().enumerate())
            .find_map(|(index, uniform)| {
                Some((
                    index,
                    element_named(name, &uniform.name, uniform.array_len)?,
                ))
            })
            .and_then(|found| executable.locations.binary_search(&found).ok());
        Ok(location
            .filter(|_| !is_built_in(name))
            .map_or(-1, |location| location as i32))
    }

    /// A program's active uniforms, of which it has none unless it is linked.
    pub fn active_uniforms(&mut self, program: u32) -> Result<&[Uniform]> {
        Ok(self
            .shared
            .program(program)?
            .linked()
            .map_or(&[], |linked| &linked.uniforms))
    }

    pub fn get_active_uniform(&mut self, program: u32, index: u32) -> Result<Active> {
        let uniforms = self.active_uniforms(program)?;
        Ok(Active::from(
            &uniforms[index_below("uniform's index", index, uniforms.len())?],
        ))
    }
}
