//! The default uniform block: one storage for both stages, and which parts of it are active.
//!
//! Every uniform that code names gets words before lowering. One whose words the optimised code
//! never reads is inactive, and its words are simply left unused.

use std::collections::HashMap;
use std::fmt::Write;

use super::listing::Listing;
use super::matching::{Precisions, same_type};
use crate::error::{Result, fail_link};
use crate::ir::{self, Expr, Statement};
use crate::limits::{MAX_STAGE_TEXTURE_UNITS, MAX_UNIFORM_VECTORS};
use crate::lower::{Environment, External};
use crate::tree::Unit;
use crate::types::Type;
use crate::variable::{self, Special, Variable};
use crate::{SamplerSlot, Stage, Uniform, UniformStorage, Version};

pub struct Storage<'u> {
    /// Each uniform that some stage names, and its first word.
    allocated: Vec<(&'u Variable, u32)>,
    words: u32,
}

#[derive(Default)]
pub struct Active {
    pub samplers: Vec<SamplerSlot>,
    pub depth_range_word: Option<u32>,
    pub words: u32,
}

const DEPTH_RANGE: variable::Storage = variable::Storage::Special(Special::DepthRange);

/// Visits each part of a uniform that is a basic type or an array of one, with its first scalar.
fn for_each_leaf(
    ty: &Type,
    name: &mut String,
    first: u32,
    visit: &mut impl FnMut(&str, &Type, u32) -> Result<()>,
) -> Result<()> {
    let len = name.len();
    match ty {
        Type::Struct(structure) => structure.fields.iter().try_for_each(|field| {
            name.truncate(len);
            name.extend([".", &field.name]);
            for_each_leaf(&field.ty, name, first + field.offset, visit)
        }),
        Type::Array(element, count) if element.as_struct().is_some() => {
            (0..*count).try_for_each(|index| {
                name.truncate(len);
                let _ = write!(name, "[{index}]");
                for_each_leaf(element, name, first + index * element.size(), visit)
            })
        }
        _ => visit(name, ty, first),
    }
}

fn check_match(a: &Variable, b: &Variable, version: Version) -> Result<()> {
    let name = &a.name;
    // Many GLSL ES 1.00 shaders declare, at another precision, uniforms that they do not use.
    let precisions = if version == Version::Es300 || (a.is_used && b.is_used) {
        Precisions::MustMatch
    } else {
        Precisions::MayDiffer
    };
    if !same_type(&a.ty, &b.ty, Precisions::MayDiffer) {
        fail_link!(
            "uniform `{name}` is `{}` in the vertex shader but a different `{}` in the fragment shader",
            a.ty,
            b.ty
        );
    }
    if precisions == Precisions::MustMatch
        && !(a.precision == b.precision && same_type(&a.ty, &b.ty, precisions))
    {
        fail_link!("uniform `{name}` has a different precision in each shader");
    }
    Ok(())
}

impl<'u> Storage<'u> {
    pub fn allocate(units: [&'u Unit; 2], environments: &mut [Environment; 2]) -> Result<Self> {
        let mut storage = Self {
            allocated: Vec::new(),
            words: 0,
        };
        let mut known: HashMap<&str, (&Variable, Option<u32>)> = HashMap::new();
        for (unit, environment) in units.into_iter().zip(environments) {
            for (id, variable) in unit
                .stored_as(variable::Storage::Uniform)
                .chain(unit.stored_as(DEPTH_RANGE))
            {
                let (earlier, word) = known.entry(&variable.name).or_insert((variable, None));
                check_match(earlier, variable, unit.version)?;
                if !variable.is_used {
                    continue;
                }
                let word = *word.get_or_insert_with(|| {
                    storage.allocated.push((variable, storage.words));
                    storage.words += variable.ty.size();
                    storage.words - variable.ty.size()
                });
                environment.externals.insert(id, External::Uniform(word));
                for_each_leaf(
                    &variable.ty,
                    &mut String::new(),
                    word,
                    &mut |_, ty, first| {
                        if let Type::Sampler(sampler) = ty.element() {
                            environment
                                .samplers
                                .extend((first..first + ty.size()).map(|word| (word, *sampler)));
                        }
                        Ok(())
                    },
                )?;
            }
        }
        Ok(storage)
    }

    /// Lists what the code uses, and turns its samplers from words into indices.
    pub fn find_active(
        &self,
        vertex: &mut [&mut ir::Shader],
        fragment: &mut ir::Shader,
        uniforms: &mut Listing,
    ) -> Result<Active> {
        let mut usage = [
            Usage::new(Stage::Vertex, vertex, self.words),
            Usage::new(Stage::Fragment, &[&mut *fragment], self.words),
        ];
        let mut active = Active::default();
        for &(variable, word) in &self.allocated {
            for_each_leaf(
                &variable.ty,
                &mut variable.name.clone(),
                word,
                &mut |name, ty, first| {
                    let is_active = usage[0].count(ty, first)? | usage[1].count(ty, first)?;
                    let (true, Some(data_type)) = (is_active, ty.element().data_type()) else {
                        return Ok(());
                    };
                    if variable.storage == DEPTH_RANGE {
                        active.depth_range_word = Some(word);
                        active.words = word + variable.ty.size();
                        return Ok(());
                    }
                    active.words = first + ty.size();
                    uniforms.push(Uniform {
                        name: name.to_owned(),
                        data_type,
                        array_len: ty.array_len(),
                        storage: UniformStorage::Words(first),
                    })?;
                    if let Type::Sampler(sampler_type) = *ty.element() {
                        let read = (first..active.words).filter(|&word| {
                            usage.iter().any(|usage| usage.is_sampled[word as usize])
                        });
                        active.samplers.extend(read.map(|unit_word| SamplerSlot {
                            unit_word,
                            sampler_type,
                        }));
                    }
                    Ok(())
                },
            )?;
        }
        for shader in vertex
            .iter_mut()
            .map(|shader| &mut **shader)
            .chain([fragment])
        {
            shader.body.for_each_statement_mut(&mut |statement| {
                if let Statement::Texture(read) = statement {
                    read.sampler = active
                        .samplers
                        .partition_point(|slot| slot.unit_word < read.sampler)
                        as u32;
                }
            });
        }
        Ok(active)
    }
}

/// The words that one stage reads, and its running totals against the limits.
struct Usage {
    stage: Stage,
    /// Includes every word between the elements that a run-time index picks among.
    is_read: Vec<bool>,
    is_sampled: Vec<bool>,
    components: u32,
    samplers: u32,
}

impl Usage {
    fn new(stage: Stage, shaders: &[&mut ir::Shader], words: u32) -> Self {
        // The furthest end of any range that starts at each word.
        let mut ends = vec![0; words as usize];
        let mut is_sampled = vec![false; words as usize];
        let mut mark =
            |first: u32, len: u32| ends[first as usize] = (first + len).max(ends[first as usize]);
        let range = |expr: &Expr| match *expr {
            Expr::Uniform(word) => Some((word, 1)),
            Expr::UniformAt { base, len, .. } => Some((base, len)),
            _ => None,
        };
        for shader in shaders {
            shader
                .prologue
                .iter()
                .filter_map(|(_, expr)| range(expr))
                .for_each(|(first, len)| mark(first, len));
            shader
                .body
                .for_each_statement(&mut |statement| match statement {
                    Statement::Let(_, expr) => range(expr)
                        .into_iter()
                        .for_each(|(first, len)| mark(first, len)),
                    Statement::Texture(read) => is_sampled[read.sampler as usize] = true,
                    _ => {}
                });
        }
        let mut reach = 0;
        let is_read = (0..).zip(ends).map(|(word, end)| {
            reach = end.max(reach);
            word < reach
        });
        Self {
            stage,
            is_read: is_read.collect(),
            is_sampled,
            components: 0,
            samplers: 0,
        }
    }

    /// Whether the stage reads this uniform, which then counts against its limits.
    fn count(&mut self, ty: &Type, first: u32) -> Result<bool> {
        let is_sampler = matches!(ty.element(), Type::Sampler(_));
        let marks = if is_sampler {
            &self.is_sampled
        } else {
            &self.is_read
        };
        let read = marks[first as usize..][..ty.size() as usize]
            .iter()
            .filter(|is_read| **is_read)
            .count() as u32;
        if is_sampler {
            self.samplers += read;
        } else if read > 0 {
            self.components += ty.size();
        }
        if self.samplers > MAX_STAGE_TEXTURE_UNITS {
            fail_link!(
                "the {} shader uses more than {MAX_STAGE_TEXTURE_UNITS} samplers",
                self.stage
            );
        }
        if self.components > 4 * MAX_UNIFORM_VECTORS {
            fail_link!(
                "the {} shader's uniforms need more than {MAX_UNIFORM_VECTORS} vectors",
                self.stage
            );
        }
        Ok(read > 0)
    }
}
