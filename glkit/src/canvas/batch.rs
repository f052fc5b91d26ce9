//! Gathers quads, and draws each run that shares a texture and a blend function with one call.
//!
//! Everything is a quad, so the indices never change. Colours are multiplied by alpha, which lets
//! ordinary and additive quads share a run. A shape ignores the texture, so it can join any run.

use glkit_math::{Vec4, vec2, vec4};

use super::atlas::Atlas;
use super::buffers::{MAX_QUADS, Pool};
use super::quad::{Corner, Quad, Quads, Vertex, Vertices, premultiply};
use crate::{
    AlphaState, Blend, Cull, DepthTest, Frame, GlkContext, Primitive, Program, Result, Texture,
    TextureOrigin,
};

/// It follows a definition of `COLOR`. The texture counts for nothing at a texel of 0.
const VERTEX: &str = "
    attribute vec2 a_position;
    attribute vec2 a_tex_coord0;
    uniform vec2 u_pixel;
    uniform vec4 u_texel;
    varying vec3 v_tex_coord;
    varying vec4 v_color;
    void main() {
        vec2 texel = floor(a_tex_coord0 * 65535.0 + 0.5);
        v_tex_coord = vec3(max(texel - 1.0, 0.0) * u_texel.xy + u_texel.zw, min(texel.x, 1.0));
        v_color = COLOR;
        gl_Position = vec4(a_position * u_pixel + vec2(-1.0, 1.0), 0.0, 1.0);
    }";

const OWN_COLOR: &str = "attribute vec4 a_color;\n#define COLOR a_color\n";
const ONE_COLOR: &str = "uniform vec4 u_color;\n#define COLOR u_color\n";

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

/// What a quad samples.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Nothing,
    Glyphs,
    Texture(&'a Texture),
}

impl Source<'_> {
    /// Tells it from the others, for as long as its texture lives. No object is at address 0 or 1.
    #[inline]
    fn identity(self) -> usize {
        match self {
            Self::Nothing => 0,
            Self::Glyphs => 1,
            Self::Texture(texture) => std::ptr::from_ref(texture.object()).addr(),
        }
    }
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
    /// Its first quad.
    start: usize,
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

pub(super) struct Batcher {
    plain: Program,
    textured: Program,
    textured_in_one_color: Program,
    corners: Pool<Corner>,
    vertices: Pool<Vertex>,
    quads: Quads,
    runs: Vec<Run>,
    /// The source and the blend of the last quad. Another with the same joins its run.
    latest: Option<(usize, Blend)>,
    pub(super) draw_calls: usize,
}

impl Batcher {
    pub(super) fn new(context: &GlkContext) -> Result<Self> {
        let program = |color, fragment| Program::new(context, &[color, VERTEX].concat(), fragment);
        Ok(Self {
            plain: program(OWN_COLOR, PLAIN)?,
            textured: program(OWN_COLOR, TEXTURED)?,
            textured_in_one_color: program(ONE_COLOR, TEXTURED)?,
            corners: Pool::new(context),
            vertices: Pool::new(context),
            quads: Quads::default(),
            runs: Vec::new(),
            latest: None,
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
        self.latest = None;
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.quads.len() == MAX_QUADS
    }

    /// It is not full.
    pub(super) fn push_plain(&mut self, blend: Blend, mut quad: Quad) {
        if !quad.iter().all(Vertex::is_finite) {
            return;
        }
        if blend == Blend::Additive {
            quad.iter_mut().for_each(Vertex::make_additive);
        }
        self.enter_run(Source::Nothing, blend);
        self.quads.push(quad);
    }

    /// It is not full.
    #[inline]
    pub(super) fn push_textured(
        &mut self,
        source: Source<'_>,
        blend: Blend,
        corners: [Corner; 4],
        color: Vec4,
    ) {
        let color = match blend {
            Blend::Additive => premultiply(color).with_w(0.0),
            _ => premultiply(color),
        };
        self.enter_run(source, blend);
        self.quads.push_textured(corners, color);
    }

    /// Makes the last run one that the next quad can join.
    #[inline]
    fn enter_run(&mut self, source: Source<'_>, blend: Blend) {
        let key = Some((source.identity(), blend));
        if self.latest != key {
            self.latest = key;
            self.extend_or_start_run(source, blend);
        }
    }

    fn extend_or_start_run(&mut self, source: Source<'_>, blend: Blend) {
        let premultiplied = matches!(source, Source::Texture(texture)
            if blend == Blend::Premultiplied || texture.info().alpha_state != AlphaState::NonPremultiplied);
        let blend = match blend {
            Blend::Alpha | Blend::Additive => Blend::Premultiplied,
            other => other,
        };
        let sampled = || match source {
            Source::Nothing => Sampled::Nothing,
            Source::Glyphs => Sampled::Glyphs,
            Source::Texture(texture) => Sampled::Texture(texture.clone(), premultiplied),
        };
        match self.runs.last_mut() {
            Some(run) if run.blend == blend && run.takes(source, premultiplied) => {
                if matches!(run.sampled, Sampled::Nothing) {
                    run.sampled = sampled();
                }
            }
            _ => self.runs.push(Run {
                sampled: sampled(),
                blend,
                start: self.quads.len(),
            }),
        }
    }

    pub(super) fn flush(&mut self, frame: &mut Frame<'_>, atlas: &mut Atlas) -> Result {
        if self.runs.is_empty() {
            return Ok(());
        }
        let (quads, textured) = match self.quads.vertices() {
            Vertices::OfOneColor(corners, color) => {
                self.textured_in_one_color.set("u_color", color)?;
                (
                    self.corners.upload(frame, corners)?,
                    &self.textured_in_one_color,
                )
            }
            Vertices::Colored(vertices) => (self.vertices.upload(frame, vertices)?, &self.textured),
        };
        let size = frame.size();
        let pixel = vec2(2.0 / size.width as f32, -2.0 / size.height as f32);
        let ends = self.runs[1..].iter().map(|next| next.start);
        frame.scoped(|frame| {
            frame.set_depth_test(DepthTest::Off);
            frame.set_cull(Cull::None);
            for (run, end) in self.runs.iter().zip(ends.chain([self.quads.len()])) {
                let program = match &run.sampled {
                    Sampled::Nothing => &self.plain,
                    Sampled::Glyphs => {
                        sample(textured, atlas.texture_for(frame)?, false)?;
                        textured
                    }
                    Sampled::Texture(texture, premultiplied) => {
                        sample(textured, texture, *premultiplied)?;
                        textured
                    }
                };
                program.set("u_pixel", pixel)?;
                frame.set_blend(run.blend);
                quads.draw(frame, program, Primitive::Triangles, run.start * 6..end * 6)?;
                self.draw_calls += 1;
            }
            Ok(())
        })
    }
}

fn sample(program: &Program, texture: &Texture, premultiplied: bool) -> Result {
    let info = texture.info();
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
    program.set("u_premultiplied", f32::from(premultiplied && !is_mask))
}
