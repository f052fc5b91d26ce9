//! A linked pair of shaders, with its uniforms checked by name and type.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::handover::sealed::{Pack, Unpack};
use super::uniform::Uniform;
use super::uniform::sealed::Value;
use super::uniform_table::{Slot, SlotIndex, UniformTable};
use crate::context::Current;
use crate::gl::{
    ActiveUniform, GlslType, ProgramObject, Shadowed, UniformData, UniformStorage, Unmanaged,
    require_es3,
};
use crate::shader_text::{self, DeclaredUniforms, Directives};
use crate::{Api, Error, ErrorKind, GlkContext, Result, Texture};

const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The names that glkit's meshes give their vertex attributes.
///
/// Draws match attributes by name. For raw GL, a [`Program`] also binds these to GLKit's locations,
/// 0 to 4 in this order.
#[doc(alias = "GLKVertexAttrib")]
pub mod attribute {
    use glkit_generator::Attribute;

    /// `a_position`: the position, a `vec3`.
    pub const POSITION: &str = Attribute::Position.name();
    /// `a_normal`: the normal, a `vec3`.
    pub const NORMAL: &str = Attribute::Normal.name();
    /// `a_color`: the colour, a `vec4`.
    pub const COLOR: &str = Attribute::Color.name();
    /// `a_tex_coord0`: the first texture coordinates, a `vec2`.
    pub const TEX_COORD0: &str = Attribute::TexCoord0.name();
    /// `a_tex_coord1`: the second texture coordinates, a `vec2`.
    pub const TEX_COORD1: &str = Attribute::TexCoord1.name();
}

const STANDARD_LOCATIONS: [(&str, u32); 5] = [
    (attribute::POSITION, 0),
    (attribute::NORMAL, 1),
    (attribute::COLOR, 2),
    (attribute::TEX_COORD0, 3),
    (attribute::TEX_COORD1, 4),
];

struct SamplerSlot {
    name: String,
    compares: bool,
    /// No [`Texture`] fits it, so its unit is raw GL's to fill.
    is_raw: bool,
    texture: RefCell<Option<Texture>>,
}

struct BlockSlot {
    name: String,
    bytes: usize,
    buffer: RefCell<Option<Rc<UniformStorage>>>,
}

/// A vertex and a fragment shader in GLSL ES, linked.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let program = Program::new(
///     context,
///     "attribute vec4 a_position; void main() { gl_Position = a_position; }",
///     "uniform mediump vec4 u_color; void main() { gl_FragColor = u_color; }",
/// )?;
/// program.set("u_color", vec4(1.0, 0.5, 0.0, 1.0))?;
/// assert!(program.set("u_colour", Vec4::ONE).is_err());
/// # glkit::Result::<()>::Ok(())
/// ```
pub struct Program {
    object: ProgramObject,
    uniforms: UniformTable,
    /// In the order of their texture units.
    samplers: Vec<SamplerSlot>,
    declared: DeclaredUniforms,
    /// In the order of their bindings. Drawing without a large enough buffer for each would be undefined.
    blocks: Vec<BlockSlot>,
    block_members: Vec<String>,
    unmanaged: Unmanaged,
}

impl Program {
    /// Compiles and links two shaders, of at most 16 MiB each. An error quotes the line at fault.
    ///
    /// A native driver may take later versions of GLSL too. Safe draws refuse a program that uses what
    /// glkit does not bind: storage blocks, images, atomic counters, bindless textures, samplers that
    /// no [`Texture`] fits, or uniform blocks in a context before ES 3.0. Raw GL can draw with it,
    /// after [`bind`](Self::bind).
    pub fn new(context: &GlkContext, vertex_source: &str, fragment_source: &str) -> Result<Self> {
        Self::link(context, vertex_source, fragment_source, &[])
    }

    /// A GLSL ES 3.00 vertex shader alone, for [transform feedback](crate::VertexArray::capture).
    ///
    /// Each vertex that it writes holds the named outputs in this order, with no padding.
    pub fn capturing(context: &GlkContext, vertex_source: &str, outputs: &[&str]) -> Result<Self> {
        require_es3(context, "transform feedback")?;
        if !shader_text::is_es_300(&shader_text::tidy(vertex_source)) {
            return Err(Error::new(
                ErrorKind::Shader,
                "a shader that captures must begin with `#version 300 es`",
            ));
        }
        if outputs.is_empty() || outputs.iter().any(|name| name.contains('\0')) {
            return Err(Error::invalid(format_args!(
                "{outputs:?} does not name outputs to capture"
            )));
        }
        Self::link(
            context,
            vertex_source,
            "#version 300 es\nvoid main() {}",
            outputs,
        )
    }

    fn link(
        context: &GlkContext,
        vertex_source: &str,
        fragment_source: &str,
        captured: &[&str],
    ) -> Result<Self> {
        let [vertex, fragment] = [vertex_source, fragment_source].map(shader_text::tidy);
        let mut declared = DeclaredUniforms::default();
        let mut directives = Directives::default();
        for (stage, source) in [("vertex", &vertex), ("fragment", &fragment)] {
            check_source(context, source).map_err(|cause| {
                Error::new(
                    ErrorKind::Shader,
                    format_args!("the {stage} shader {cause}"),
                )
            })?;
            declared.add(source);
            directives.add(source);
        }
        let object = ProgramObject::link_capturing(
            &context.enter()?,
            &vertex,
            &fragment,
            &STANDARD_LOCATIONS,
            captured,
        )?;
        Self::around(object, declared, |gl, object, uniforms| {
            Unmanaged::find(gl, object, uniforms, &directives)
        })
    }

    fn around(
        object: ProgramObject,
        declared: DeclaredUniforms,
        unmanaged: impl FnOnce(&Current<'_>, &ProgramObject, &[ActiveUniform]) -> Unmanaged,
    ) -> Result<Self> {
        let context = object.context().clone();
        let gl = context.enter()?;
        let uniforms = object.uniforms(&gl);
        let blocks = if context.api() >= Api::Es3 {
            object.number_blocks(&gl)
        } else {
            Vec::new()
        };
        let blocks = blocks.into_iter().map(|(name, bytes)| BlockSlot {
            name: name.strip_suffix("[0]").unwrap_or(&name).to_owned(),
            bytes,
            buffer: RefCell::default(),
        });
        let block_members = uniforms
            .iter()
            .filter(|active| active.location.is_none())
            .map(|active| active.name.clone());
        let mut program = Self {
            unmanaged: unmanaged(&gl, &object, &uniforms),
            object,
            block_members: block_members.collect(),
            uniforms: UniformTable::new(uniforms),
            samplers: Vec::new(),
            declared,
            blocks: blocks.collect(),
        };
        for (unit, slot) in (0..).zip(program.uniforms.samplers()) {
            program.send(slot, UniformData::Ints(&[unit]))?;
            program.samplers.push(SamplerSlot {
                name: slot.name.clone(),
                compares: slot.glsl_type == GlslType::ShadowSampler,
                is_raw: slot.glsl_type == GlslType::OtherSampler,
                texture: RefCell::default(),
            });
        }
        Ok(program)
    }

    /// Sets a uniform, which keeps its value until it is set again. A texture or buffer is kept alive.
    ///
    /// A name that the shaders do not declare and a value of the wrong [type](Uniform) are errors.
    /// Uniforms and array elements that the driver left out as unused are skipped, since drivers
    /// differ in that.
    pub fn set(&self, name: &str, value: impl Uniform) -> Result {
        let name = name.strip_suffix("[0]").unwrap_or(name);
        match self.find(name) {
            Some(index) => self.set_at(index, value),
            None => match self.blocks.iter().find(|block| block.name == name) {
                Some(block) => self.set_block(block, &value.as_value()),
                None => self.check_declared(name),
            },
        }
    }

    /// `None` unless the driver kept the uniform, outside any block.
    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<SlotIndex> {
        self.uniforms.find(name)
    }

    /// Like [`set`](Self::set), for a uniform that has been [found](Self::find) and is known to be
    /// of this many floats.
    pub(crate) fn set_floats_at(&self, index: SlotIndex, floats: &[f32]) -> Result {
        self.send(&self.uniforms[index], UniformData::Floats(floats))
    }

    /// Like [`set`](Self::set), for a uniform that has been [found](Self::find).
    #[inline]
    pub(crate) fn set_at(&self, index: SlotIndex, value: impl Uniform) -> Result {
        let (slot, value) = (&self.uniforms[index], value.as_value());
        let elements = slot.elements_of(&value)?;
        match value {
            Value::Numbers(_, data) if elements > 0 => self.send(slot, data),
            Value::Numbers(..) | Value::Block(_) => Ok(()),
            Value::Bool(value) => self.send(slot, UniformData::Ints(&[value.into()])),
            Value::Texture(texture) => self.set_texture(slot, texture),
        }
    }

    #[inline(always)]
    fn send(&self, slot: &Slot, data: UniformData<'_>) -> Result {
        self.context().enter_direct()?.shadowed(|gl| {
            slot.send(gl, &self.object, data);
            Ok(())
        })
    }

    fn set_texture(&self, slot: &Slot, texture: &Texture) -> Result {
        if slot.glsl_type == GlslType::ShadowSampler && !texture.is_depth() {
            return Err(Error::invalid(format_args!(
                "uniform `{}` is sampler2DShadow, which needs a depth texture",
                slot.name
            )));
        }
        self.context()
            .check_shares(texture.context().group(), "texture")?;
        if let Some(unit) = slot.unit {
            let held = self.samplers[unit].texture.try_borrow_mut();
            let old = held
                .map_err(|_| in_use(&slot.name))?
                .replace(texture.clone());
            // Deleting it can run a logger, so it goes once nothing is borrowed.
            drop(old);
        }
        Ok(())
    }

    fn set_block(&self, block: &BlockSlot, value: &Value<'_>) -> Result {
        let BlockSlot { name, bytes, .. } = block;
        let Value::Block(buffer) = *value else {
            return Err(Error::invalid(format_args!(
                "`{name}` is a uniform block, which takes a `UniformBuffer`"
            )));
        };
        self.context()
            .check_shares(buffer.0.context().group(), "uniform buffer")?;
        if buffer.bytes() < *bytes {
            return Err(Error::invalid(format_args!(
                "uniform block `{name}` takes {bytes} bytes, but the buffer holds {}; check std140's padding",
                buffer.bytes()
            )));
        }
        let held = block.buffer.try_borrow_mut();
        let old = held.map_err(|_| in_use(name))?.replace(buffer.clone());
        drop(old);
        Ok(())
    }

    /// Binds the program, its textures and its blocks, for draws through raw GL. glkit's own draws do this themselves.
    ///
    /// What glkit has no object for, such as a storage block or a `sampler3D`, is left for the caller to bind.
    pub fn bind(&self) -> Result {
        self.context().enter_direct()?.shadowed(|gl| {
            self.bind_blocks(gl)?;
            self.bind_textures(gl)?;
            self.object.bind(gl);
            Ok(())
        })
    }

    /// The context that it belongs to.
    pub fn context(&self) -> &GlkContext {
        self.object.context()
    }

    /// Its name, for raw GL. The program still owns it.
    pub fn raw(&self) -> glow::Program {
        self.object.name()
    }

    /// Binds its textures and blocks, and gives what a draw call needs.
    #[inline]
    pub(super) fn prepare_to_draw(
        &self,
        gl: &mut Shadowed<'_>,
        written: &[glow::Texture],
    ) -> Result<&ProgramObject> {
        gl.context()
            .check_shares(self.context().group(), "program")?;
        self.unmanaged.check()?;
        self.bind_blocks(gl)?;
        let is_written = |sampler: &&SamplerSlot| {
            sampler
                .texture
                .borrow()
                .as_ref()
                .is_some_and(|texture| written.contains(&texture.raw()))
        };
        if let Some(sampler) = self.samplers.iter().find(is_written) {
            return Err(Error::invalid(format_args!(
                "sampler `{}` reads a texture that is being drawn to",
                sampler.name
            )));
        }
        self.bind_textures(gl)?;
        Ok(&self.object)
    }

    #[inline(always)]
    fn bind_blocks(&self, gl: &mut Shadowed<'_>) -> Result {
        for (binding, block) in (0..).zip(&self.blocks) {
            require_es3(gl.context(), "a uniform block")?;
            let buffer = block.buffer.borrow();
            let buffer = buffer.as_ref().ok_or_else(|| {
                Error::invalid(format_args!(
                    "uniform block `{}` has no buffer; give it one with `Program::set`",
                    block.name
                ))
            })?;
            buffer.bind(gl, binding);
        }
        Ok(())
    }

    /// Whether a depth texture compares is its own state, so it can serve only one way in a draw.
    fn check_depth(&self, sampler: &SamplerSlot, texture: &Texture) -> Result {
        let clashes = |other: &&SamplerSlot| {
            other.compares != sampler.compares
                && other.texture.borrow().as_ref().map(Texture::raw) == Some(texture.raw())
        };
        if let Some(other) = self.samplers.iter().find(clashes) {
            return Err(Error::invalid(format_args!(
                "samplers `{}` and `{}` have the same depth texture, but only one is a shadow sampler",
                other.name, sampler.name
            )));
        }
        Ok(())
    }

    #[inline(always)]
    fn bind_textures(&self, gl: &mut Shadowed<'_>) -> Result {
        // Last to first, which leaves unit 0 active as raw GL expects.
        for (unit, sampler) in self.samplers.iter().enumerate().rev() {
            match &*sampler.texture.borrow() {
                Some(texture) => {
                    texture.object().bind_to_unit(gl, unit as u32);
                    if texture.is_depth() && gl.features().es3 {
                        self.check_depth(sampler, texture)?;
                        (texture.object()).compare_depth(gl, unit as u32, sampler.compares);
                    }
                }
                None if sampler.is_raw => {}
                None => {
                    return Err(Error::invalid(format_args!(
                        "sampler `{}` has no texture; give it one with `Program::set`",
                        sampler.name
                    )));
                }
            }
        }
        Ok(())
    }

    fn check_declared(&self, name: &str) -> Result {
        if self.block_members.iter().any(|member| member == name) {
            return Err(Error::invalid(format_args!(
                "`{name}` is in a uniform block; set the block to a `UniformBuffer`"
            )));
        }
        if self.declared.contains(name) {
            return Ok(());
        }
        let names: Vec<String> = self
            .uniforms
            .names()
            .into_iter()
            .filter(|name| !name.ends_with(']'))
            .map(|name| format!("`{name}`"))
            .collect();
        let used = if names.is_empty() {
            "none".to_owned()
        } else {
            names.join(", ")
        };
        Err(Error::invalid(format_args!(
            "the shaders declare no uniform `{name}`; they use {used}"
        )))
    }
}

/// Only a logger that the driver has called in the middle of a draw can meet this.
#[cold]
fn in_use(name: &str) -> Error {
    Error::invalid(format_args!(
        "cannot set `{name}` while a draw is binding it"
    ))
}

impl Pack for Program {
    fn pack(self) -> Result<Unpack<Self>> {
        let (arrive, declared) = (self.object.depart()?, self.declared);
        let unmanaged = self.unmanaged;
        Ok(Box::new(move |context| {
            Self::around(arrive(context)?, declared, |_, _, _| unmanaged)
        }))
    }
}

/// What only some drivers would refuse, so that all back ends agree.
fn check_source(context: &GlkContext, source: &str) -> Result<(), &'static str> {
    if source.len() > MAX_SOURCE_BYTES {
        Err("is longer than the limit of 16 MiB")
    } else if source.contains('\0') {
        Err("holds a zero byte; is it UTF-16?")
    } else if context.api() < Api::Es3 && shader_text::is_es_300(source) {
        Err("is GLSL ES 3.00, which needs an OpenGL ES 3.0 context")
    } else {
        Ok(())
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("uniforms", &self.uniforms.names())
            .finish_non_exhaustive()
    }
}
