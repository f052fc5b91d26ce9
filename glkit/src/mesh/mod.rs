//! Meshes: ready-made shapes, and models from OBJ and glTF files.
//!
//! Every source becomes a `Model`, which is plain data, before anything touches GL. A mesh is one
//! vertex buffer and one index buffer, and each submesh is a range of the indices.

mod bounds;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod files;
mod gltf;
mod material;
mod model;
mod normals;
mod obj;
mod shapes;
#[cfg(test)]
mod tests;
mod text;

use std::fmt::Display;
use std::mem::offset_of;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use glkit_math::{Vec2, Vec3};

pub use self::bounds::MeshBounds;
use self::files::Folder;
pub use self::material::MeshMaterial;
use self::model::{Model, Vertex, damaged};
use crate::{AttributeType, Error, ErrorKind, Frame, GlkContext, Result};
use crate::{
    IndexBuffer, Instances, Primitive, Program, VertexArray, VertexAttribBuffer, attribute,
};

/// A shape or a model, in GL buffers.
///
/// It always has `a_position`, `a_normal`, `a_tex_coord0` and `a_color`. Triangles are
/// counter-clockwise from outside, and t = 0 is a picture's top row.
///
/// ```
/// # let context = &glkit::GlkContext::best_available()?;
/// let sail = glkit::GlkMesh::from_bytes(context, b"v 0 0 0\nv 3 0 0\nv 0 4 0\nf 1 2 3")?;
/// assert_eq!((sail.vertex_count(), sail.bounds().radius()), (3, 2.5));
/// # glkit::Result::<()>::Ok(())
/// ```
#[derive(Debug)]
#[doc(alias = "GLKMesh", alias = "MDLMesh")]
pub struct GlkMesh {
    submeshes: Vec<GlkSubmesh>,
    vertex_count: usize,
    bounds: MeshBounds,
    has_vertex_colors: bool,
    warnings: Vec<String>,
}

impl GlkMesh {
    /// Loads an OBJ, glTF or GLB file, whichever its content is, and the files that it names.
    ///
    /// A material file or a texture that cannot be had is left out, with one of the
    /// [`warnings`](Self::warnings).
    ///
    /// ```no_run
    /// # let context = &glkit::GlkContext::best_available()?;
    /// let ship = glkit::GlkMesh::open(context, "ship.glb")?;
    /// let distance = 3.0 * ship.bounds().radius();
    /// # glkit::Result::<()>::Ok(())
    /// ```
    #[doc(alias = "MDLAsset", alias = "newMeshesFromAsset")]
    pub fn open(context: &GlkContext, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let model = files::read(path).and_then(|bytes| parse(&bytes, &mut Folder::beside(path)));
        Self::finish_loading(context, model, path.display())
    }

    /// Loads the contents of an OBJ, glTF or GLB file, as from `include_bytes!`.
    ///
    /// No other file is read, so a model that needs its materials should be a GLB.
    pub fn from_bytes(context: &GlkContext, bytes: &[u8]) -> Result<Self> {
        let model = files::check_size(bytes.len() as u64)
            .and_then(|()| parse(bytes, &mut Folder::default()));
        Self::finish_loading(context, model, "a model from memory")
    }

    /// A sphere about the origin, with 4 to 2,048 `segments` round its equator and half as many
    /// from pole to pole.
    ///
    /// An equirectangular map wraps it as a globe: the top row at +Y, and the middle facing +Z.
    pub fn sphere(context: &GlkContext, radius: f32, segments: u32) -> Result<Self> {
        Self::upload(context, shapes::sphere(radius, segments)?)
    }

    /// A box about the origin, with a whole picture on each face.
    #[doc(alias = "box", alias = "cube")]
    pub fn cuboid(context: &GlkContext, size: Vec3) -> Result<Self> {
        Self::upload(context, shapes::cuboid(size)?)
    }

    /// A rectangle about the origin that faces +Y. `size` is along X and Z, and a picture's top
    /// row is at -Z.
    pub fn plane(context: &GlkContext, size: Vec2) -> Result<Self> {
        Self::upload(context, shapes::plane(size)?)
    }

    /// A closed cylinder about the origin and along Y, with 3 to 2,048 `segments` round it.
    ///
    /// A picture wraps it once with its middle facing +Z, and each end shows a disc cut from it.
    pub fn cylinder(context: &GlkContext, radius: f32, height: f32, segments: u32) -> Result<Self> {
        Self::upload(context, shapes::cylinder(radius, height, segments)?)
    }

    /// A ring round the Y axis. `radius` reaches the middle of the tube, and must be more than
    /// `tube_radius`. It has 3 to 2,048 `segments`, and half as many (at least 3) round the tube.
    ///
    /// A picture wraps it once each way, with its middle on the outside, facing +Z.
    pub fn torus(
        context: &GlkContext,
        radius: f32,
        tube_radius: f32,
        segments: u32,
    ) -> Result<Self> {
        Self::upload(context, shapes::torus(radius, tube_radius, segments)?)
    }

    /// Draws every submesh with the program as it stands. To use their materials, draw them one
    /// by one.
    pub fn draw(&self, frame: &mut Frame<'_>, program: &Program) -> Result {
        self.submeshes
            .iter()
            .try_for_each(|submesh| submesh.draw(frame, program))
    }

    /// Draws every submesh once for each instance. See [`Instances`].
    pub fn draw_instanced<'i>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        instances: impl Into<Instances<'i>>,
    ) -> Result {
        let instances = instances.into();
        self.submeshes
            .iter()
            .try_for_each(|submesh| submesh.draw_instanced(frame, program, instances))
    }

    /// Its parts, in the file's order. There is at least one.
    pub fn submeshes(&self) -> &[GlkSubmesh] {
        &self.submeshes
    }

    /// The number of vertices, over all submeshes.
    #[doc(alias = "vertexCount")]
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The box that just holds all that it draws.
    #[doc(alias = "boundingBox")]
    pub fn bounds(&self) -> MeshBounds {
        self.bounds
    }

    /// Whether its file gave colours to any vertices. The others have a white `a_color`.
    pub fn has_vertex_colors(&self) -> bool {
        self.has_vertex_colors
    }

    /// What was left out when it was loaded, such as a missing texture. Each is also logged.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn finish_loading(
        context: &GlkContext,
        model: Result<Model>,
        name: impl Display,
    ) -> Result<Self> {
        let mesh = model
            .and_then(|model| Self::upload(context, model))
            .map_err(|error| error.during(format_args!("cannot load {name}")))?;
        for warning in &mesh.warnings {
            log::warn!("{name}: {warning}");
        }
        Ok(mesh)
    }

    fn upload(context: &GlkContext, mut model: Model) -> Result<Self> {
        let array = Rc::new(vertex_array(context, &model)?);
        let materials = material::upload(context, &mut model)?;
        let bounds = model.bounds();
        let submeshes = model.parts.into_iter().map(|part| GlkSubmesh {
            array: Rc::clone(&array),
            name: part.name,
            primitive: part.primitive,
            elements: part.elements,
            material: part.material.map(|index| Rc::clone(&materials[index])),
            #[cfg(feature = "es1")]
            has_vertex_colors: model.has_vertex_colors,
        });
        Ok(Self {
            submeshes: submeshes.collect(),
            vertex_count: model.vertices.len(),
            bounds,
            has_vertex_colors: model.has_vertex_colors,
            warnings: model.warnings.into_vec(),
        })
    }
}

fn parse(bytes: &[u8], folder: &mut Folder) -> Result<Model> {
    let unknown = || Error::new(ErrorKind::UnknownFormat, "the data is not OBJ, glTF or GLB");
    let is_glb = bytes.starts_with(gltf::GLB_MAGIC);
    let (encoded, chunk) = match is_glb {
        true => gltf::split_glb(bytes)?,
        false if text::is_binary(bytes) => return Err(unknown()),
        false => (bytes, None),
    };
    let text = text::decode(encoded);
    let mut model = match text.trim_start() {
        start if is_glb || start.starts_with('{') => gltf::parse(&text, chunk, folder)?,
        "" => return Err(damaged("the file is empty")),
        _ if obj::is_obj(&text) => obj::parse(&text, folder)?,
        _ => return Err(unknown()),
    };
    if let Some(warning) = text::guess_warning(encoded) {
        model.warnings.add(warning);
    }
    Ok(model)
}

fn vertex_array(context: &GlkContext, model: &Model) -> Result<VertexArray> {
    let mut buffer = VertexAttribBuffer::new(context, &model.vertices)?;
    buffer.prepare(attribute::POSITION, 3, offset_of!(Vertex, position))?;
    buffer.prepare(attribute::NORMAL, 3, offset_of!(Vertex, normal))?;
    buffer.prepare(attribute::TEX_COORD0, 2, offset_of!(Vertex, tex_coord))?;
    buffer.prepare_as(
        attribute::COLOR,
        AttributeType::U8Normalized,
        4,
        offset_of!(Vertex, color),
    )?;
    let array = VertexArray::new(context)?.with_buffer(&buffer)?;
    // Not every ES 2.0 driver has 32-bit indices.
    if model.vertices.len() <= usize::from(u16::MAX) {
        let short: Vec<u16> = model.indices.iter().map(|&index| index as u16).collect();
        array.with_indices(&IndexBuffer::new(context, &short)?)
    } else {
        array.with_indices(&IndexBuffer::new(context, &model.indices)?)
    }
}

/// The part of a [`GlkMesh`] that has one material and one kind of primitive.
#[derive(Debug)]
#[doc(alias = "GLKSubmesh", alias = "MDLSubmesh")]
pub struct GlkSubmesh {
    array: Rc<VertexArray>,
    name: Rc<str>,
    primitive: Primitive,
    elements: Range<usize>,
    material: Option<Rc<MeshMaterial>>,
    #[cfg(feature = "es1")]
    has_vertex_colors: bool,
}

impl GlkSubmesh {
    /// The name of its OBJ group or object, or of its glTF node or mesh. It may be empty, and
    /// several submeshes may share it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it draws: triangles, lines or points. Strips, fans and loops are unrolled into these.
    #[doc(alias = "mode")]
    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    /// The number of its indices: three for each triangle.
    #[doc(alias = "elementCount")]
    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    /// Its material, if its file gave it one.
    pub fn material(&self) -> Option<&MeshMaterial> {
        self.material.as_deref()
    }

    /// What it draws from, which indices, and whether its file gave it colours.
    #[cfg(feature = "es1")]
    pub(crate) fn parts(&self) -> (&VertexArray, Range<usize>, bool) {
        (&self.array, self.elements.clone(), self.has_vertex_colors)
    }

    /// Draws it with the program as it stands: the material is the caller's to apply.
    pub fn draw(&self, frame: &mut Frame<'_>, program: &Program) -> Result {
        self.array
            .draw(frame, program, self.primitive, self.elements.clone())
    }

    /// Draws it once for each instance. See [`Instances`].
    pub fn draw_instanced<'i>(
        &self,
        frame: &mut Frame<'_>,
        program: &Program,
        instances: impl Into<Instances<'i>>,
    ) -> Result {
        self.array.draw_instanced(
            frame,
            program,
            self.primitive,
            self.elements.clone(),
            instances,
        )
    }
}
