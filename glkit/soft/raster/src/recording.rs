//! The clears and draws of a pass, kept until it executes.
//!
//! What varies in length goes into shared lists that keep their memory, so recording allocates nothing
//! once they have grown. Shader prologues run here, so a draw keeps only the words that its bodies use.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::geometry::Shape;
use crate::shader::{Bindings, BoundTexture};
use crate::window::{PIXEL, PixelBox};
use crate::{
    Attribute, Buffer, Clear, Draw, MAX_IMAGE_SIZE, MAX_LINE_WIDTH, PipelineState, Program,
    Topology, Vertices,
};

/// The size of the lists at which a pass counts as full: some twenty thousand ordinary draws.
const MAX_RECORDED_BYTES: usize = 16 << 20;
/// Likewise for the buffers and textures that it keeps alive, which their owner may have replaced.
const MAX_HELD_BYTES: usize = 256 << 20;

pub(crate) enum Command {
    Clear(Clear),
    Draw(RecordedDraw),
}

/// A [`Draw`] with at least one vertex and one instance.
pub(crate) struct RecordedDraw {
    /// Counts from 0, and stays the same from one draw to the next only if they have the same program,
    /// state and topology, and both or neither ask about visibility.
    pub style: usize,
    pub program: Arc<Program>,
    pub state: PipelineState,
    pub topology: Topology,
    pub vertices: Vertices,
    /// The vertices or indices that exist.
    pub count: u32,
    pub instances: u32,
    pub visibility: Option<Arc<AtomicBool>>,
    uniforms: Range<usize>,
    vertex_constants: Range<usize>,
    fragment_constants: Range<usize>,
    blocks: Range<usize>,
    textures: Range<usize>,
    /// One for each of the program's attributes.
    attributes: Range<usize>,
}

impl RecordedDraw {
    /// The pixels of `area` that it may touch.
    pub fn bounds(&self, area: PixelBox) -> PixelBox {
        area.within(Some(self.state.viewport))
            .within(self.state.scissor)
    }

    /// Tells whoever asked that a sample has passed every test.
    #[inline]
    pub fn report_visible(&self) {
        // Reading first keeps the threads from fighting over the flag.
        if let Some(flag) = &self.visibility
            && !flag.load(Ordering::Relaxed)
        {
            flag.store(true, Ordering::Relaxed);
        }
    }

    #[inline]
    pub fn shape(&self, multisampled: bool) -> Shape {
        match self.topology {
            Topology::Points => Shape::Point,
            Topology::Triangles | Topology::TriangleStrip | Topology::TriangleFan => {
                Shape::Triangle
            }
            _ if !multisampled && self.state.line_width >= 1.5 => Shape::WideLine,
            _ => Shape::Line,
        }
    }

    /// In subpixels. It is whole pixels without multisampling.
    #[inline]
    pub fn line_width(&self, multisampled: bool) -> i32 {
        match multisampled {
            true => (self.state.line_width * PIXEL as f32 + 0.5) as i32,
            false => (self.state.line_width + 0.5) as i32 * PIXEL,
        }
    }
}

#[derive(Default)]
pub(crate) struct Recording {
    pub commands: Vec<Command>,
    /// The vertices of all draws and all their instances.
    pub vertex_count: u64,
    styles: usize,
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

impl Recording {
    pub fn draw(&mut self, draw: &Draw<'_>) {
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
            return;
        }
        self.vertex_count = self
            .vertex_count
            .saturating_add(u64::from(count) * u64::from(draw.instances));

        let program = draw.program;
        let stages = [&program.vertex.code, &program.fragment.code];
        let bindings = Bindings {
            uniforms: draw.uniforms,
            blocks: draw.blocks,
            textures: draw.textures,
        };
        let [vertex_constants, fragment_constants] = stages.map(|code| {
            append(&mut self.words, |words| {
                code.append_constants(&bindings, &mut self.prologue_values, words)
            })
        });
        let indexed = if stages.iter().any(|code| code.indexes_uniforms()) {
            draw.uniforms
        } else {
            &[]
        };
        let attributes = program.vertex.attributes.iter().map(|&(location, _)| {
            draw.attributes
                .get(location)
                .cloned()
                .unwrap_or(Attribute::Constant([0; 4]))
        });
        let mut state = *draw.state;
        state.viewport.width = state.viewport.width.min(MAX_IMAGE_SIZE);
        state.viewport.height = state.viewport.height.min(MAX_IMAGE_SIZE);
        state.line_width = if state.line_width > 1.0 {
            state.line_width.min(MAX_LINE_WIDTH)
        } else {
            1.0
        };
        let recorded = RecordedDraw {
            style: self.style_for(draw, &state),
            program: Arc::clone(program),
            state,
            topology: draw.topology,
            vertices: draw.vertices.clone(),
            count,
            instances: draw.instances,
            visibility: draw.visibility.cloned(),
            uniforms: append(&mut self.words, |words| words.extend_from_slice(indexed)),
            vertex_constants,
            fragment_constants,
            blocks: append(&mut self.blocks, |blocks| {
                blocks.extend_from_slice(draw.blocks)
            }),
            textures: append(&mut self.textures, |textures| {
                textures.extend_from_slice(draw.textures)
            }),
            attributes: append(&mut self.attributes, |list| list.extend(attributes)),
        };
        self.held
            .add_draw(draw, &self.attributes[recorded.attributes.clone()]);
        self.commands.push(Command::Draw(recorded));
    }

    fn style_for(&mut self, draw: &Draw<'_>, state: &PipelineState) -> usize {
        let same = matches!(self.commands.last(), Some(Command::Draw(last))
            if Arc::ptr_eq(&last.program, draw.program)
                && last.topology == draw.topology
                && last.visibility.is_some() == draw.visibility.is_some()
                && last.state == *state);
        self.styles += usize::from(!same);
        self.styles - 1
    }

    pub fn bindings(&self, draw: &RecordedDraw) -> Bindings<'_> {
        Bindings {
            uniforms: &self.words[draw.uniforms.clone()],
            blocks: &self.blocks[draw.blocks.clone()],
            textures: &self.textures[draw.textures.clone()],
        }
    }

    pub fn vertex_constants(&self, draw: &RecordedDraw) -> &[u32] {
        &self.words[draw.vertex_constants.clone()]
    }

    pub fn fragment_constants(&self, draw: &RecordedDraw) -> &[u32] {
        &self.words[draw.fragment_constants.clone()]
    }

    pub fn attributes(&self, draw: &RecordedDraw) -> &[Attribute] {
        &self.attributes[draw.attributes.clone()]
    }

    pub fn is_full(&self) -> bool {
        let recorded = size_of_val(self.commands.as_slice())
            + size_of_val(self.words.as_slice())
            + size_of_val(self.blocks.as_slice())
            + size_of_val(self.textures.as_slice())
            + size_of_val(self.attributes.as_slice());
        recorded > MAX_RECORDED_BYTES || self.held.bytes > MAX_HELD_BYTES
    }

    /// Lets go of every buffer, image and program.
    pub fn reset(&mut self) {
        self.commands.clear();
        self.words.clear();
        self.blocks.clear();
        self.textures.clear();
        self.attributes.clear();
        self.held.addresses.clear();
        (self.vertex_count, self.styles, self.held.bytes) = (0, 0, 0);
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

    fn add_draw(&mut self, draw: &Draw<'_>, attributes: &[Attribute]) {
        for (buffer, _) in draw.blocks {
            self.add_buffer(buffer);
        }
        for attribute in attributes {
            if let Attribute::Array(array) = attribute {
                self.add_buffer(&array.buffer);
            }
        }
        for (texture, _) in draw.textures.iter().flatten() {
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
