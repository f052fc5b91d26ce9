//! Draws egui's triangles with glkit's safe objects.

use std::collections::HashMap;
use std::mem::offset_of;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use egui::{ClippedPrimitive, TextureId};
use egui::{TextureFilter, TextureWrapMode, epaint};
use glkit_math::{Vec2, vec2};

use super::in_points;
use super::pictures::{Picture, Pictures};
use crate::{
    AttributeType, Blend, ColorFormat, Cull, DepthTest, Filter, Frame, GlkContext,
    GlkTextureLoader, Image, IndexBuffer, Primitive, Program, Result, Texture, VertexArray,
    VertexAttribBuffer, Wrap,
};

const VERTEX: &str = "
    attribute vec2 a_position, a_tex_coord0;
    attribute vec4 a_color;
    uniform vec2 u_size;
    varying vec2 v_tex_coord;
    varying vec4 v_color;
    void main() {
        v_tex_coord = a_tex_coord0;
        v_color = a_color;
        gl_Position = vec4((a_position / u_size - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
    }";

const FRAGMENT: &str = "
    #ifdef GL_FRAGMENT_PRECISION_HIGH
    precision highp float;
    #else
    precision mediump float;
    #endif
    uniform sampler2D u_texture;
    uniform bool u_is_srgb;
    varying vec2 v_tex_coord;
    varying vec4 v_color;
    void main() {
        vec4 color = v_color * texture2D(u_texture, v_tex_coord);
        // egui's colours are encoded already, and an sRGB view would encode them again.
        if (u_is_srgb) {
            vec3 curve = pow((color.rgb + 0.055) / 1.055, vec3(2.4));
            color.rgb = mix(color.rgb / 12.92, curve, step(0.04045, color.rgb));
        }
        gl_FragColor = color;
    }";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: Vec2,
    tex_coord: Vec2,
    color: [u8; 4],
}

pub(super) struct Painter {
    program: Program,
    vertices: VertexAttribBuffer<Vertex>,
    indices: IndexBuffer<u32>,
    array: VertexArray,
    /// Each with its picture's version.
    textures: HashMap<TextureId, (u64, Texture)>,
}

impl Painter {
    pub fn new(context: &GlkContext) -> Result<Self> {
        let (mut vertices, indices) = (
            VertexAttribBuffer::new(context, &[])?,
            IndexBuffer::new(context, &[])?,
        );
        vertices.prepare("a_position", 2, offset_of!(Vertex, position))?;
        vertices.prepare("a_tex_coord0", 2, offset_of!(Vertex, tex_coord))?;
        vertices.prepare_as(
            "a_color",
            AttributeType::U8Normalized,
            4,
            offset_of!(Vertex, color),
        )?;
        Ok(Self {
            program: Program::new(context, VERTEX, FRAGMENT)?,
            array: VertexArray::new(context)?
                .with_buffer(&vertices)?
                .with_indices(&indices)?,
            vertices,
            indices,
            textures: HashMap::new(),
        })
    }

    pub fn context(&self) -> &GlkContext {
        self.program.context()
    }

    pub fn paint(
        &mut self,
        frame: &mut Frame<'_>,
        shapes: &[ClippedPrimitive],
        pictures: &Pictures,
        zoom: f32,
    ) -> Result {
        self.textures.retain(|id, (version, _)| {
            pictures
                .by_id
                .get(id)
                .is_some_and(|picture| picture.version == *version)
        });
        for (id, picture) in &pictures.by_id {
            if !self.textures.contains_key(id) {
                self.textures
                    .insert(*id, (picture.version, upload(frame.context(), picture)?));
            }
        }
        let meshes = || {
            shapes.iter().filter_map(|shape| match &shape.primitive {
                epaint::Primitive::Mesh(mesh) => Some((shape.clip_rect, mesh)),
                _ => None,
            })
        };
        let ranges = self.load(meshes().map(|(_, mesh)| mesh))?;

        frame.set_depth_test(DepthTest::Off);
        frame.set_cull(Cull::None);
        frame.set_blend(Blend::Premultiplied);
        let size = frame.point_size();
        self.program
            .set("u_size", vec2(size.width, size.height) / zoom)?;
        self.program
            .set("u_is_srgb", frame.color_format() == ColorFormat::Srgba8888)?;
        for ((clip, mesh), range) in meshes().zip(ranges) {
            if let Some((_, texture)) = self.textures.get(&mesh.texture_id) {
                frame.set_scissor(in_points(clip, zoom));
                self.program.set("u_texture", texture)?;
                self.array
                    .draw(frame, &self.program, Primitive::Triangles, range)?;
            }
        }
        Ok(())
    }

    /// Fills the buffers, and gives each mesh's range of indices.
    fn load<'a>(
        &mut self,
        meshes: impl Iterator<Item = &'a egui::Mesh>,
    ) -> Result<Vec<Range<usize>>> {
        let (mut vertices, mut indices, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for mesh in meshes {
            ranges.push(indices.len()..indices.len() + mesh.indices.len());
            indices.extend(
                mesh.indices
                    .iter()
                    .map(|index| index.saturating_add(vertices.len() as u32)),
            );
            vertices.extend(mesh.vertices.iter().map(|vertex| Vertex {
                position: vec2(vertex.pos.x, vertex.pos.y),
                tex_coord: vec2(vertex.uv.x, vertex.uv.y),
                color: vertex.color.to_array(),
            }));
        }
        self.vertices.set_vertices(&vertices)?;
        self.indices.set_indices(&indices)?;
        Ok(ranges)
    }
}

fn upload(context: &GlkContext, picture: &Picture) -> Result<Texture> {
    let ([width, height], options) = (picture.size.map(|side| side as u32), picture.options);
    let image = Image::from_rgba(width, height, picture.rgba.clone())?;
    let texture = GlkTextureLoader::new()
        .generate_mipmaps(options.mipmap_mode.is_some())
        .load_image(context, &image)?;
    if options.magnification == TextureFilter::Nearest {
        texture.set_filter(Filter::Nearest)?;
    }
    let wrap = match options.wrap_mode {
        TextureWrapMode::ClampToEdge => Wrap::ClampToEdge,
        TextureWrapMode::Repeat => Wrap::Repeat,
        TextureWrapMode::MirroredRepeat => Wrap::MirroredRepeat,
    };
    texture.set_wrap(wrap, wrap)?;
    Ok(texture)
}
