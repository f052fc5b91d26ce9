//! Uniform blocks. Every block that is declared is active, with all its members, and is laid out as
//! `std140` (OpenGL ES 3.0 section 2.12.6.4) whatever its packing.

use std::collections::{HashMap, HashSet};

use super::listing::Listing;
use super::matching::{Precisions, same_members};
use crate::error::{Result, fail_link};
use crate::headroom::Headroom;
use crate::limits::{MAX_STAGE_UNIFORM_BLOCKS, MAX_UNIFORM_BLOCK_BYTES};
use crate::lower::{Environment, External};
use crate::tree::{Block, Unit};
use crate::types::Type;
use crate::variable::Storage;
use crate::{Stage, Uniform, UniformBlock, UniformStorage};

const WORD_BYTES: u32 = 4;
const VECTOR_BYTES: u32 = 16;

/// Lays out one block, member by member.
struct Layout<'o> {
    block: u32,
    /// The first free byte.
    end: u32,
    /// The word of each scalar so far.
    words: Vec<u32>,
    uniforms: &'o mut Listing,
}

impl Layout<'_> {
    fn align(&mut self, alignment: u32) {
        self.end = self.end.next_multiple_of(alignment);
    }

    fn add(&mut self, name: &str, ty: &Type, row_major: bool) -> Result<()> {
        match ty {
            Type::Struct(structure) => {
                self.align(VECTOR_BYTES);
                for field in &structure.fields {
                    self.add(&format!("{name}.{}", field.name), &field.ty, row_major)?;
                }
                self.align(VECTOR_BYTES);
                Ok(())
            }
            Type::Array(element, len) if element.as_struct().is_some() => (0..*len)
                .try_for_each(|index| self.add(&format!("{name}[{index}]"), element, row_major)),
            _ => self.add_leaf(name, ty, row_major),
        }
    }

    fn add_leaf(&mut self, name: &str, ty: &Type, row_major: bool) -> Result<()> {
        let (columns, rows) = match *ty.element() {
            Type::Matrix(columns, rows) => (u32::from(columns), u32::from(rows)),
            ref vector => (1, vector.size()),
        };
        let (is_matrix, array_len) = (columns > 1, ty.array_len());
        let row_major = row_major && is_matrix;
        let (alignment, stride) = match is_matrix || array_len.is_some() {
            true => (
                VECTOR_BYTES,
                VECTOR_BYTES * if row_major { rows } else { columns },
            ),
            false => (WORD_BYTES * rows.next_power_of_two(), WORD_BYTES * rows),
        };
        self.align(alignment);
        let storage = UniformStorage::Block {
            block: self.block,
            offset: self.end,
            array_stride: array_len.map_or(0, |_| stride),
            matrix_stride: if is_matrix { VECTOR_BYTES } else { 0 },
            row_major,
        };
        if let Some(data_type) = ty.element().data_type() {
            self.uniforms.push(Uniform {
                name: name.to_owned(),
                data_type,
                array_len,
                storage,
            })?;
        }
        let (column_bytes, row_bytes) = if row_major {
            (WORD_BYTES, VECTOR_BYTES)
        } else {
            (VECTOR_BYTES, WORD_BYTES)
        };
        for _ in 0..array_len.unwrap_or(1) {
            let cells = (0..columns * rows)
                .map(|cell| cell / rows * column_bytes + cell % rows * row_bytes);
            self.words
                .extend(cells.map(|byte| (self.end + byte) / WORD_BYTES));
            self.end += stride;
        }
        Ok(())
    }
}

/// A block of the program, or an array of them.
struct Linked<'u> {
    declaration: &'u Block,
    first: usize,
    words: Vec<u32>,
}

struct Linker<'u> {
    by_name: HashMap<&'u str, Linked<'u>>,
    blocks: Vec<UniformBlock>,
    uniforms: Listing,
}

impl<'u> Linker<'u> {
    fn add(&mut self, declaration: &'u Block) -> Result<()> {
        let name = declaration.members.name.as_str();
        if let Some(Linked {
            declaration: earlier,
            ..
        }) = self.by_name.get(name)
        {
            let describe =
                |block: &Block| (block.array_len, block.packing, block.has_instance_name);
            if describe(earlier) != describe(declaration)
                || !same_members(
                    &earlier.members,
                    &declaration.members,
                    Precisions::MayDiffer,
                )
            {
                fail_link!("block `{name}` is declared differently in each shader");
            }
            return Ok(());
        }
        let (first, first_member) = (self.blocks.len(), self.uniforms.len());
        let mut layout = Layout {
            block: first as u32,
            end: 0,
            words: Vec::new(),
            uniforms: &mut self.uniforms,
        };
        let prefix = if declaration.has_instance_name {
            format!("{name}.")
        } else {
            String::new()
        };
        for field in &declaration.members.fields {
            layout.add(&(prefix.clone() + &field.name), &field.ty, field.row_major)?;
        }
        layout.align(VECTOR_BYTES);
        let Layout {
            end: size_bytes,
            words,
            ..
        } = layout;
        if size_bytes > MAX_UNIFORM_BLOCK_BYTES {
            fail_link!(
                "block `{name}` takes {size_bytes} bytes, but the most is {MAX_UNIFORM_BLOCK_BYTES}"
            );
        }
        self.blocks.extend(
            (0..declaration.array_len.unwrap_or(1)).map(|index| UniformBlock {
                name: if declaration.array_len.is_some() {
                    format!("{name}[{index}]")
                } else {
                    name.to_owned()
                },
                size_bytes,
                members: (first_member..self.uniforms.len()).collect(),
                in_vertex: false,
                in_fragment: false,
            }),
        );
        self.by_name.insert(
            name,
            Linked {
                declaration,
                first,
                words,
            },
        );
        Ok(())
    }

    fn add_stage(&mut self, unit: &'u Unit, environment: &mut Environment) -> Result<()> {
        if unit
            .blocks
            .iter()
            .map(|block| block.array_len.unwrap_or(1))
            .sum::<u32>()
            > MAX_STAGE_UNIFORM_BLOCKS
        {
            fail_link!(
                "the {} shader has more than {MAX_STAGE_UNIFORM_BLOCKS} uniform blocks",
                unit.stage
            );
        }
        for declaration in &unit.blocks {
            self.add(declaration)?;
            let first = self.by_name[declaration.members.name.as_str()].first;
            for block in &mut self.blocks[first..][..declaration.array_len.unwrap_or(1) as usize] {
                block.in_vertex |= unit.stage == Stage::Vertex;
                block.in_fragment |= unit.stage == Stage::Fragment;
            }
        }
        for (id, variable) in unit.variables() {
            let Storage::Block { block, offset } = variable.storage else {
                continue;
            };
            let Linked { first, words, .. } =
                &self.by_name[unit.blocks[block].members.name.as_str()];
            let scalars = (offset..offset + variable.ty.size()).map(|scalar| scalar as usize);
            let addresses = scalars.map(|scalar| {
                (
                    (first + scalar / words.len()) as u32,
                    words[scalar % words.len()],
                )
            });
            environment
                .externals
                .insert(id, External::Block(addresses.collect()));
        }
        Ok(())
    }
}

/// Gives the program's blocks and their members, which must come first in its list of uniforms.
pub fn link(
    units: [&Unit; 2],
    environments: &mut [Environment; 2],
    headroom: &Headroom,
) -> Result<(Vec<UniformBlock>, Listing)> {
    let mut linker = Linker {
        by_name: HashMap::new(),
        blocks: Vec::new(),
        uniforms: Listing::new(headroom.clone()),
    };
    for (unit, environment) in units.into_iter().zip(environments) {
        linker.add_stage(unit, environment)?;
    }
    // A block with no instance name puts its members among the names that the stages share.
    let plain = units
        .iter()
        .flat_map(|unit| unit.stored_as(Storage::Uniform));
    let mut names: HashSet<_> = plain.map(|(_, uniform)| &uniform.name).collect();
    let open_blocks = linker
        .blocks
        .iter()
        .filter_map(|block| linker.by_name.get(block.name.as_str()));
    for linked in open_blocks.filter(|linked| !linked.declaration.has_instance_name) {
        let members = &linked.declaration.members;
        if let Some(field) = members
            .fields
            .iter()
            .find(|field| !names.insert(&field.name))
        {
            fail_link!(
                "uniform `{}` is in block `{}` in only one of the shaders",
                field.name,
                members.name
            );
        }
    }
    Ok((linker.blocks, linker.uniforms))
}
