//! The clears and draws of a pass, kept until it executes.
//!
//! What varies in length goes into shared lists that keep their memory, so recording allocates nothing
//! once they have grown. Shader prologues run here, so a draw keeps only the words that its bodies use.
//! Whatever a draw has in common with the one before is not kept again. That makes recording cheap,
//! keeps what the tiles read in their caches, and lets draws with one [`Effect`] share batches.

use std::ops::Range;
use std::sync::Arc;

use crate::memory::Grow;
use crate::sampling::BoundTexture;
use crate::shader::Bindings;
use crate::style::{Style, within_limits};
use crate::unchecked::prefetch;
use crate::{Attribute, AttributeArray, Buffer, Clear, Draw, OutOfMemory, Vertices};

/// The size of the lists at which a pass counts as full: tens of thousands of ordinary draws.
const MAX_RECORDED_BYTES: usize = 8 << 20;
/// Likewise for the buffers and textures that it keeps alive, which their owner may have replaced.
const MAX_HELD_BYTES: usize = 256 << 20;

/// What happens to the samples that a command covers.
pub(crate) enum Effect {
    /// One of the recording's clears.
    Clear(usize),
    Shade(Shading),
}

pub(crate) struct Shading {
    pub style: usize,
    /// The fragment shader's.
    constants: Range<usize>,
    /// Empty unless a shader indexes them.
    uniforms: Range<usize>,
}

struct Entry {
    effect: u32,
    geometry: Option<Geometry>,
}

struct Geometry {
    vertices: Vertices,
    count: u32,
    instances: u32,
    constants: Range<usize>,
    attributes: Range<usize>,
}

pub(crate) enum Command<'a> {
    Clear { effect: u32, clear: &'a Clear },
    Draw(RecordedDraw<'a>),
}

/// A [`Draw`] with at least one vertex and one instance.
pub(crate) struct RecordedDraw<'a> {
    pub effect: u32,
    pub style: &'a Style,
    pub vertices: &'a Vertices,
    /// The vertices or indices that exist.
    pub count: u32,
    pub instances: u32,
    pub bindings: Bindings<'a>,
    /// The vertex shader's.
    pub constants: &'a [u32],
    /// One for each of the program's.
    pub attributes: &'a [Attribute],
}

#[derive(Default)]
pub(crate) struct Recording {
    entries: Vec<Entry>,
    pub effects: Vec<Effect>,
    pub clears: Vec<Clear>,
    pub styles: Vec<Style>,
    /// The vertices of all draws and all their instances.
    pub vertex_count: u64,
    vertex_constants: Vec<u32>,
    /// Those of the effects.
    words: Vec<u32>,
    blocks: Vec<(Buffer, Range<usize>)>,
    textures: Vec<BoundTexture>,
    attributes: Vec<Attribute>,
    held: Held,
    prologue_values: Vec<u32>,
}

fn append<T>(list: &mut Vec<T>, add: impl FnOnce(&mut Vec<T>)) -> Range<usize> {
    let start = list.len();
    add(list);
    start..list.len()
}

/// Where `items` are in a list: at its end, if it already ends with their like, or else after it.
fn keep<'a, T: Clone + 'a>(
    list: &mut Vec<T>,
    items: impl ExactSizeIterator<Item = &'a T> + Clone,
    alike: impl Fn(&T, &T) -> bool,
    hold: impl FnMut(&T),
) -> Range<usize> {
    if let Some(start) = list.len().checked_sub(items.len())
        && list[start..]
            .iter()
            .zip(items.clone())
            .all(|(kept, item)| alike(kept, item))
    {
        return start..list.len();
    }
    append(list, |list| list.extend(items.cloned().inspect(hold)))
}

fn same_texture(a: &BoundTexture, b: &BoundTexture) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => Arc::ptr_eq(&a.0, &b.0) && a.1 == b.1,
        _ => a.is_none() && b.is_none(),
    }
}

fn same_attribute(a: &Attribute, b: &Attribute) -> bool {
    let fields = |array: &AttributeArray| {
        let AttributeArray {
            ref buffer,
            offset,
            stride,
            components,
            component_type,
            conversion,
            divisor,
        } = *array;
        (
            Arc::as_ptr(buffer),
            offset,
            stride,
            components,
            component_type,
            conversion,
            divisor,
        )
    };
    match (a, b) {
        (Attribute::Array(a), Attribute::Array(b)) => fields(a) == fields(b),
        (Attribute::Constant(a), Attribute::Constant(b)) => a == b,
        _ => false,
    }
}

impl Recording {
    pub fn clear(&mut self, clear: &Clear) -> Result<(), OutOfMemory> {
        self.entries.make_room(1)?;
        self.effects.make_room(1)?;
        self.clears.make_room(1)?;
        self.entries.push(Entry {
            effect: self.effects.len() as u32,
            geometry: None,
        });
        self.effects.push(Effect::Clear(self.clears.len()));
        self.clears.push(*clear);
        Ok(())
    }

    /// Makes room for the most that a draw can add, so that it is recorded whole or not at all.
    #[inline]
    fn make_room(&mut self, draw: &Draw<'_>) -> Result<(), OutOfMemory> {
        let (vertex, fragment) = (&draw.program.vertex, &draw.program.fragment.code);
        self.entries.make_room(1)?;
        self.effects.make_room(1)?;
        self.styles.make_room(1)?;
        (self.vertex_constants).make_room(vertex.code.constant_words())?;
        (self.words).make_room(fragment.constant_words() + draw.uniforms.len())?;
        self.blocks.make_room(draw.blocks.len())?;
        self.textures.make_room(draw.textures.len())?;
        self.attributes.make_room(vertex.attributes.len())?;
        let values = vertex.code.value_count().max(fragment.value_count());
        (self.prologue_values).make_room(values.saturating_sub(self.prologue_values.len()))
    }

    pub fn draw(&mut self, draw: &Draw<'_>) -> Result<(), OutOfMemory> {
        self.make_room(draw)?;
        let count = match *draw.vertices {
            Vertices::Range { count, .. } => count,
            Vertices::Indexed {
                ref buffer,
                offset,
                count,
                index_bytes: size @ (1 | 2 | 4),
                ..
            } => {
                self.held.add_buffer(buffer);
                (buffer.len().saturating_sub(offset) / usize::from(size)).min(count as usize) as u32
            }
            Vertices::Indexed { .. } => 0,
        };
        if count == 0 || draw.instances == 0 {
            return Ok(());
        }
        self.vertex_count = self
            .vertex_count
            .saturating_add(u64::from(count) * u64::from(draw.instances));

        let bindings = Bindings {
            uniforms: draw.uniforms,
            blocks: draw.blocks,
            textures: draw.textures,
        };
        let (stage, effect) = (&draw.program.vertex, self.keep_effect(draw, &bindings));
        let constants = append(&mut self.vertex_constants, |words| {
            bindings.append_constants(&stage.code, &mut self.prologue_values, words);
        });
        let attributes = (stage.attributes.iter()).map(|&(location, _)| {
            draw.attributes
                .get(location)
                .unwrap_or(&Attribute::Constant([0; 4]))
        });
        let attributes = keep(
            &mut self.attributes,
            attributes,
            same_attribute,
            |attribute| {
                if let Attribute::Array(array) = attribute {
                    self.held.add_buffer(&array.buffer);
                }
            },
        );
        let geometry = Geometry {
            vertices: draw.vertices.clone(),
            count,
            instances: draw.instances,
            constants,
            attributes,
        };
        self.entries.push(Entry {
            effect,
            geometry: Some(geometry),
        });
        Ok(())
    }

    fn keep_effect(&mut self, draw: &Draw<'_>, bindings: &Bindings<'_>) -> u32 {
        let (style, fragment) = (self.keep_style(draw), &draw.program.fragment.code);
        let constants = append(&mut self.words, |words| {
            bindings.append_constants(fragment, &mut self.prologue_values, words);
        });
        let indexed = fragment.indexes_uniforms() || draw.program.vertex.code.indexes_uniforms();
        let uniforms = if indexed { draw.uniforms } else { &[] };
        if let Some(Effect::Shade(last)) = self.effects.last()
            && last.style == style
            && self.words[last.constants.clone()] == self.words[constants.clone()]
            && self.words[last.uniforms.clone()] == *uniforms
        {
            self.words.truncate(constants.start);
        } else {
            let uniforms = append(&mut self.words, |words| words.extend_from_slice(uniforms));
            self.effects.push(Effect::Shade(Shading {
                style,
                constants,
                uniforms,
            }));
        }
        self.effects.len() as u32 - 1
    }

    fn keep_style(&mut self, draw: &Draw<'_>) -> usize {
        let same_block =
            |a: &(Buffer, Range<usize>), b: &(_, _)| Arc::ptr_eq(&a.0, &b.0) && a.1 == b.1;
        let blocks = keep(
            &mut self.blocks,
            draw.blocks.iter(),
            same_block,
            |(buffer, _)| self.held.add_buffer(buffer),
        );
        let textures = keep(
            &mut self.textures,
            draw.textures.iter(),
            same_texture,
            |texture| self.held.add_texture(texture),
        );
        let state = within_limits(*draw.state);
        let same = self.styles.last().is_some_and(|last| {
            Arc::ptr_eq(&last.program, draw.program)
                && (&last.blocks, &last.textures, last.topology)
                    == (&blocks, &textures, draw.topology)
                && last.visibility.as_ref().map(Arc::as_ptr) == draw.visibility.map(Arc::as_ptr)
                && last.state == state
        });
        if !same {
            let (program, visibility) = (Arc::clone(draw.program), draw.visibility.cloned());
            self.styles.push(Style {
                program,
                state,
                topology: draw.topology,
                visibility,
                blocks,
                textures,
            });
        }
        self.styles.len() - 1
    }

    /// The commands.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn command(&self, index: u32) -> Command<'_> {
        let Entry {
            effect,
            ref geometry,
        } = self.entries[index as usize];
        match (&self.effects[effect as usize], geometry) {
            (&Effect::Clear(clear), _) => Command::Clear {
                effect,
                clear: &self.clears[clear],
            },
            (Effect::Shade(shading), Some(geometry)) => Command::Draw(RecordedDraw {
                effect,
                style: &self.styles[shading.style],
                vertices: &geometry.vertices,
                count: geometry.count,
                instances: geometry.instances,
                bindings: self.bindings(shading),
                constants: &self.vertex_constants[geometry.constants.clone()],
                attributes: &self.attributes[geometry.attributes.clone()],
            }),
            (Effect::Shade(_), None) => unreachable!("only a clear has no geometry"),
        }
    }

    #[inline]
    pub fn bindings(&self, shading: &Shading) -> Bindings<'_> {
        let style = &self.styles[shading.style];
        Bindings {
            uniforms: &self.words[shading.uniforms.clone()],
            blocks: &self.blocks[style.blocks.clone()],
            textures: &self.textures[style.textures.clone()],
        }
    }

    #[inline]
    pub fn fragment_constants(&self, shading: &Shading) -> &[u32] {
        &self.words[shading.constants.clone()]
    }

    #[inline]
    pub fn prefetch_constants(&self, shading: &Shading) {
        for word in [shading.constants.start, shading.constants.end] {
            prefetch(bytemuck::cast_slice(&self.words), word * size_of::<u32>());
        }
    }

    pub fn is_full(&self) -> bool {
        let recorded = size_of_val(self.entries.as_slice())
            + size_of_val(self.effects.as_slice())
            + size_of_val(self.clears.as_slice())
            + size_of_val(self.styles.as_slice())
            + size_of_val(self.vertex_constants.as_slice())
            + size_of_val(self.words.as_slice())
            + size_of_val(self.blocks.as_slice())
            + size_of_val(self.textures.as_slice())
            + size_of_val(self.attributes.as_slice());
        recorded > MAX_RECORDED_BYTES || self.held.bytes > MAX_HELD_BYTES
    }

    /// Lets go of every buffer, image and program.
    pub fn reset(&mut self) {
        self.entries.clear();
        self.effects.clear();
        self.clears.clear();
        self.styles.clear();
        self.vertex_constants.clear();
        self.words.clear();
        self.blocks.clear();
        self.textures.clear();
        self.attributes.clear();
        self.held.addresses.clear();
        (self.vertex_count, self.held.bytes) = (0, 0);
    }
}

/// The size of the distinct buffers and textures of a recording.
#[derive(Default)]
struct Held {
    /// Sorted.
    addresses: Vec<usize>,
    bytes: usize,
}

impl Held {
    fn add<T>(&mut self, object: &Arc<T>, bytes: impl FnOnce() -> usize) {
        let address = Arc::as_ptr(object).addr();
        if let Err(place) = self.addresses.binary_search(&address) {
            self.addresses.insert(place, address);
            self.bytes = self.bytes.saturating_add(bytes());
        }
    }

    fn add_buffer(&mut self, buffer: &Buffer) {
        self.add(buffer, || buffer.len());
    }

    fn add_texture(&mut self, texture: &BoundTexture) {
        if let Some((texture, _)) = texture {
            self.add(texture, || {
                texture
                    .levels
                    .iter()
                    .flatten()
                    .map(|image| image.byte_len())
                    .sum()
            });
        }
    }
}
