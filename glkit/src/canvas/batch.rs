//! Gathers quads, and draws each run that shares a texture and a blend function with one call.
//!
//! Everything is a quad, so the indices never change. Colours are multiplied by alpha, which lets
//! ordinary and additive quads share a run. A shape ignores the texture, so it can join any run.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glkit_math::{Vec2, Vec4, vec2, vec4};

use super::atlas::Atlas;
use super::last_use::LastUse;
use crate::{
    AlphaState, Blend, Cull, DepthTest, Frame, GlkContext, IndexBuffer, Primitive, Program, Result,
    Texture, TextureOrigin, VertexArray, VertexAttribBuffer, attribute,
};

/// As many as 16-bit indices reach, less the one with the index that restarts a primitive.
const MAX_QUADS: usize = (1 << 14) - 1;
const MIN_QUADS: usize = 64;

const VERTEX: &str = "
    attribute vec2 a_position;
    attribute vec3 a_tex_coord0;
    attribute vec4 a_color;
    uniform vec2 u_pixel;
    uniform vec4 u_texel;
    varying vec3 v_tex_coord;
    varying vec4 v_color;
    void main() {
        v_tex_coord = vec3(a_tex_coord0.xy * u_texel.xy + u_texel.zw, a_tex_coord0.z);
        v_color = a_color;
        gl_Position = vec4(a_position * u_pixel + vec2(-1.0, 1.0), 0.0, 1.0);
    }";

const TEXTURED: &str = "
    #ifdef GL_FRAGMENT_PRECISION_HIGH
    precision highp float;
    #else
    precision mediump float;
    #endif
    uniform sampler2D u_texture;
    uniform float u_mask, u_premultiplied;
    varying vec3 v_tex_coord;
    varying vec4 v_color;
    void main() {
        vec4 texel = texture2D(u_texture, v_tex_coord.xy);
        texel.rgb = (texel.rgb + u_mask) * max(texel.a, u_premultiplied);
        gl_FragColor = v_color * mix(vec4(1.0), texel, v_tex_coord.z);
    }";

const PLAIN: &str = "varying mediump vec4 v_color; void main() { gl_FragColor = v_color; }";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    position_px: Vec2,
    /// Texels from the top left, and how much the texture counts.
    texel: [f32; 3],
    color: [f32; 4],
}

/// Corners in order around the edge.
pub(super) type Quad = [Vertex; 4];

impl Vertex {
    pub(super) fn plain(position_px: Vec2, color: Vec4) -> Self {
        let alpha = color.w.clamp(0.0, 1.0);
        Self {
            position_px,
            texel: [0.0; 3],
            color: (color.truncate() * alpha).extend(alpha).into(),
        }
    }
}

/// Shows the texels from `from` to `to`. `place` takes the unit square to pixels.
pub(super) fn textured_quad(
    place: impl Fn(Vec2) -> Vec2,
    [from, to]: [Vec2; 2],
    color: Vec4,
) -> Quad {
    [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| Vertex {
        texel: (from + (to - from) * corner).extend(1.0).into(),
        ..Vertex::plain(place(corner), color)
    })
}

/// What a quad samples.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Nothing,
    Glyphs,
    Texture(&'a Texture),
}

enum Sampled {
    Nothing,
    Glyphs,
    /// With whether its colours are multiplied by alpha.
    Texture(Texture, bool),
}

struct Run {
    sampled: Sampled,
    blend: Blend,
    /// The quad after its last.
    end: usize,
}

impl Run {
    fn takes(&self, source: Source<'_>, premultiplied: bool) -> bool {
        match (&self.sampled, source) {
            (Sampled::Nothing, _) | (_, Source::Nothing) | (Sampled::Glyphs, Source::Glyphs) => {
                true
            }
            (Sampled::Texture(own, own_premultiplied), Source::Texture(texture)) => {
                std::ptr::eq(own.object(), texture.object()) && *own_premultiplied == premultiplied
            }
            _ => false,
        }
    }
}

struct QuadBuffer {
    vertices: VertexAttribBuffer<Vertex>,
    array: VertexArray,
    last_use: LastUse,
}

impl QuadBuffer {
    fn new(context: &GlkContext, least_quads: usize) -> Result<Self> {
        let quads = least_quads.next_power_of_two().clamp(MIN_QUADS, MAX_QUADS);
        let mut vertices = VertexAttribBuffer::new(context, &vec![Vertex::zeroed(); quads * 4])?;
        vertices.prepare(attribute::POSITION, 2, offset_of!(Vertex, position_px))?;
        vertices.prepare(attribute::TEX_COORD0, 3, offset_of!(Vertex, texel))?;
        vertices.prepare(attribute::COLOR, 4, offset_of!(Vertex, color))?;
        let indices: Vec<u16> = (0..quads as u16)
            .flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| quad * 4 + corner))
            .collect();
        let array = VertexArray::new(context)?
            .with_buffer(&vertices)?
            .with_indices(&IndexBuffer::new(context, &indices)?)?;
        Ok(Self {
            vertices,
            array,
            last_use: LastUse::default(),
        })
    }
}

pub(super) struct Batcher {
    plain: Program,
    textured: Program,
    buffers: Vec<QuadBuffer>,
    quads: Vec<Quad>,
    runs: Vec<Run>,
    pub(super) draw_calls: usize,
}

impl Batcher {
    pub(super) fn new(context: &GlkContext) -> Result<Self> {
        Ok(Self {
            plain: Program::new(context, VERTEX, PLAIN)?,
            textured: Program::new(context, VERTEX, TEXTURED)?,
            buffers: Vec::new(),
            quads: Vec::new(),
            runs: Vec::new(),
            draw_calls: 0,
        })
    }

    pub(super) fn begin(&mut self) {
        self.clear();
        self.draw_calls = 0;
    }

    pub(super) fn clear(&mut self) {
        self.quads.clear();
        self.runs.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.quads.len() == MAX_QUADS
    }

    /// It is not full.
    pub(super) fn push(&mut self, source: Source<'_>, blend: Blend, mut quad: Quad) {
        if !quad.iter().all(|vertex| vertex.position_px.is_finite()) {
            return;
        }
        let premultiplied = matches!(source, Source::Texture(texture)
            if blend == Blend::Premultiplied || texture.info().alpha_state != AlphaState::NonPremultiplied);
        if blend == Blend::Additive {
            quad.iter_mut().for_each(|vertex| vertex.color[3] = 0.0);
        }
        let blend = match blend {
            Blend::Alpha | Blend::Additive => Blend::Premultiplied,
            other => other,
        };
        self.quads.push(quad);
        let end = self.quads.len();
        let sampled = || match source {
            Source::Nothing => Sampled::Nothing,
            Source::Glyphs => Sampled::Glyphs,
            Source::Texture(texture) => Sampled::Texture(texture.clone(), premultiplied),
        };
        match self.runs.last_mut() {
            Some(run) if run.blend == blend && run.takes(source, premultiplied) => {
                run.end = end;
                if matches!(run.sampled, Sampled::Nothing) {
                    run.sampled = sampled();
                }
            }
            _ => self.runs.push(Run {
                sampled: sampled(),
                blend,
                end,
            }),
        }
    }

    pub(super) fn flush(&mut self, frame: &mut Frame<'_>, atlas: &mut Atlas) -> Result {
        if self.quads.is_empty() {
            return Ok(());
        }
        let buffer = self.fill_free_buffer(frame)?;
        let size = frame.size();
        let pixel = vec2(2.0 / size.width as f32, -2.0 / size.height as f32);
        frame.scoped(|frame| {
            frame.set_depth_test(DepthTest::Off);
            frame.set_cull(Cull::None);
            let mut start = 0;
            for run in &self.runs {
                let program = match &run.sampled {
                    Sampled::Nothing => &self.plain,
                    Sampled::Glyphs => self.sampling(atlas.texture_for(frame)?, false)?,
                    Sampled::Texture(texture, premultiplied) => {
                        self.sampling(texture, *premultiplied)?
                    }
                };
                program.set("u_pixel", pixel)?;
                frame.set_blend(run.blend);
                let indices = start * 6..run.end * 6;
                self.buffers[buffer]
                    .array
                    .draw(frame, program, Primitive::Triangles, indices)?;
                self.draw_calls += 1;
                start = run.end;
            }
            Ok(())
        })
    }

    /// Puts the quads in a buffer that no frame is using, and gives its index.
    fn fill_free_buffer(&mut self, frame: &Frame<'_>) -> Result<usize> {
        let vertices = self.quads.as_flattened();
        let new = || QuadBuffer::new(self.plain.context(), self.quads.len());
        let free = self
            .buffers
            .iter()
            .position(|buffer| buffer.last_use.is_past());
        let index = free.unwrap_or(self.buffers.len());
        match self.buffers.get_mut(index) {
            Some(buffer) if buffer.vertices.len() >= vertices.len() => {}
            Some(buffer) => *buffer = new()?,
            None => self.buffers.push(new()?),
        }
        let buffer = &mut self.buffers[index];
        buffer.vertices.update(0, vertices)?;
        buffer.last_use = LastUse::in_frame(frame);
        Ok(index)
    }

    fn sampling(&self, texture: &Texture, premultiplied: bool) -> Result<&Program> {
        let (program, info) = (&self.textured, texture.info());
        let texel = vec2(info.size.width as f32, info.size.height as f32).recip();
        let texel = match info.origin {
            TextureOrigin::TopLeft => vec4(texel.x, texel.y, 0.0, 0.0),
            TextureOrigin::BottomLeft => vec4(texel.x, -texel.y, 0.0, 1.0),
        };
        // A texture of alpha alone samples as black, and is to take the tint.
        let is_mask = info.format == Atlas::FORMAT.id();
        program.set("u_texture", texture)?;
        program.set("u_texel", texel)?;
        program.set("u_mask", f32::from(is_mask))?;
        program.set("u_premultiplied", f32::from(premultiplied && !is_mask))?;
        Ok(program)
    }
}

#[cfg(all(test, feature = "software"))]
mod tests {
    use crate::canvas::Canvas;
    use crate::{Backend, Frame, GlkContext, GlkView, PointSize};

    #[test]
    fn each_flush_of_a_frame_has_its_own_buffer_and_the_next_frame_reuses_them() {
        let context = GlkContext::builder()
            .backend(Backend::Software)
            .build()
            .unwrap();
        let mut view = GlkView::new(&context, PointSize::new(8.0, 8.0)).unwrap();
        let mut canvas = Canvas::new(&context).unwrap();
        let mut buffers_after_a_frame = || {
            view.display(&mut |frame: &mut Frame| {
                (0..3).try_for_each(|_| {
                    canvas.draw(frame, |pen| pen.fill_circle([4.0, 4.0], 2.0, [1.0; 4]))
                })
            })
            .unwrap();
            canvas
                .batcher
                .buffers
                .iter()
                .map(|buffer| buffer.vertices.raw())
                .collect::<Vec<_>>()
        };
        let first = buffers_after_a_frame();
        assert_eq!(first.len(), 3);
        assert_eq!(buffers_after_a_frame(), first);
    }
}
