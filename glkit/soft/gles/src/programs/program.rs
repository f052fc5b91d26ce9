//! Program objects, and what linking makes of them.

use std::sync::Arc;

use glkit_glsl::{
    CapturedVarying, CompiledShader, DataType, LinkOptions, LinkedProgram, SamplerType, Stage,
    Uniform, UniformStorage, Variable,
};

use crate::base::enums::DATA_TYPES;
use crate::base::error::Result;
use crate::base::gl::Enum;
use crate::base::limits::{self, COLOR_ATTACHMENTS};
use crate::base::store::{Handle, Store};
use crate::programs::capture::Capture;
use crate::programs::shader::Shader;

#[derive(Default)]
pub(crate) struct Program {
    /// The vertex shader and the fragment shader.
    shaders: [Option<Handle<Shader>>; 2],
    /// For the next link.
    pub options: LinkOptions,
    /// Only reported, since there are no binary formats.
    pub wants_binary: bool,
    /// From the last link that succeeded. A current program goes on running it after one that
    /// fails.
    executable: Option<Executable>,
    /// Whether the last link succeeded.
    linked: bool,
    pub validated: bool,
    pub log: String,
}

/// A linked program, and the values that belong to it.
pub(crate) struct Executable {
    pub linked: LinkedProgram,
    pub code: Arc<glkit_raster::Program>,
    pub capture: Option<Arc<Capture>>,
    pub uniforms: Vec<u32>,
    /// By location: the index of a uniform, and of an element of it.
    pub locations: Vec<(usize, u32)>,
    pub block_bindings: Vec<usize>,
    /// A bit for each attribute location that it reads.
    pub attribute_mask: u32,
    /// The draw buffers that it has outputs for. It leaves the others alone.
    pub writes: [bool; COLOR_ATTACHMENTS],
    /// Whether a draw has reported that a uniform block lacks data, which is said only once.
    pub has_warned: bool,
}

impl Executable {
    fn new(linked: LinkedProgram) -> Self {
        let locations = (linked.uniforms.iter().enumerate())
            .filter(|(_, uniform)| matches!(uniform.storage, UniformStorage::Words(_)))
            .flat_map(|(index, uniform)| {
                (0..uniform.array_len.unwrap_or(1)).map(move |element| (index, element))
            })
            .collect();
        let locations_of = |attribute: &Variable| {
            let columns = match attribute.data_type {
                DataType::Matrix { columns, .. } => columns,
                _ => 1,
            };
            // Built-in inputs are listed, but have no location.
            if is_built_in(&attribute.name) {
                0
            } else {
                ((1 << columns) - 1) << attribute.location
            }
        };
        let mut writes = [false; COLOR_ATTACHMENTS];
        for output in &linked.outputs {
            writes[output.location as usize..][..output.array_len.unwrap_or(1) as usize].fill(true);
        }
        Self {
            writes,
            has_warned: false,
            capture: linked.captured.as_ref().map(Capture::new).map(Arc::new),
            code: Arc::new(glkit_raster::Program::new(&linked.code)),
            uniforms: vec![0; linked.uniform_words as usize],
            locations,
            block_bindings: vec![0; linked.blocks.len()],
            attribute_mask: linked
                .attributes
                .iter()
                .map(locations_of)
                .fold(0, |mask, bits: u32| mask | bits),
            linked,
        }
    }

    /// The texture unit and the type of each sampler.
    pub fn samplers(&self) -> impl Iterator<Item = (usize, SamplerType)> {
        self.linked.samplers.iter().map(|slot| {
            (
                self.uniforms[slot.unit_word as usize] as usize,
                slot.sampler_type,
            )
        })
    }

    pub fn check_samplers(&self) -> Result {
        if self.linked.samplers.len() < 2 {
            return Ok(());
        }
        let mut types = [None; limits::TEXTURE_UNITS];
        for (unit, sampler_type) in self.samplers() {
            ensure!(
                *types[unit].get_or_insert(sampler_type) == sampler_type,
                INVALID_OPERATION,
                "samplers of different types both use texture unit {unit}; give each its own \
                 with glUniform1i"
            );
        }
        Ok(())
    }

    /// The uniform at a location, and its words from that element to the end of its array.
    pub fn locate(&mut self, location: i32) -> Result<(&Uniform, &mut [u32])> {
        let found = usize::try_from(location)
            .ok()
            .and_then(|location| self.locations.get(location));
        let &(index, element) = found.ok_or_else(|| {
            error!(
                INVALID_OPERATION,
                "the program has no uniform at location {location}; check which program is in use"
            )
        })?;
        let uniform = &self.linked.uniforms[index];
        let UniformStorage::Words(first) = uniform.storage else {
            unreachable!("a block's members have no locations")
        };
        let size = word_count(uniform.data_type);
        let words =
            &mut self.uniforms[first as usize..][..size * uniform.array_len.unwrap_or(1) as usize];
        Ok((uniform, &mut words[size * element as usize..]))
    }
}

impl Program {
    /// What a current program runs.
    pub fn executable(&self) -> &Executable {
        self.executable
            .as_ref()
            .expect("only a linked program is made current")
    }

    pub fn executable_mut(&mut self) -> &mut Executable {
        self.executable
            .as_mut()
            .expect("only a linked program is made current")
    }

    /// What commands may change: nothing, unless the last link succeeded.
    pub fn interface(&mut self) -> Option<&mut Executable> {
        self.executable.as_mut().filter(|_| self.linked)
    }

    /// What queries describe: likewise.
    pub fn linked(&self) -> Option<&LinkedProgram> {
        Some(&self.executable.as_ref().filter(|_| self.linked)?.linked)
    }

    pub fn captured_varyings(&self) -> &[CapturedVarying] {
        let captured = self.linked().and_then(|linked| linked.captured.as_ref());
        captured.map_or(&[], |captured| &captured.varyings)
    }

    /// Makes it count as not linked, unless transform feedback is using it.
    pub fn unlink(&mut self) -> Result {
        let capture = self
            .executable
            .as_ref()
            .and_then(|executable| executable.capture.as_ref());
        ensure!(
            capture.is_none_or(|capture| Arc::strong_count(capture) == 1),
            INVALID_OPERATION,
            "transform feedback is using the program; end it first"
        );
        self.linked = false;
        Ok(())
    }

    /// A link that fails leaves the reason in the log. It is a GL error only if memory was lacking.
    pub fn link(&mut self, shaders: &Store<Shader>) -> Result {
        self.unlink()?;
        self.validated = false;
        self.log.clear();
        match self.compiled_shaders(shaders) {
            Ok([vertex, fragment]) => {
                match glkit_glsl::link_with(vertex, fragment, &self.options) {
                    Ok(linked) => {
                        (self.executable, self.linked) = (Some(Executable::new(linked)), true)
                    }
                    Err(diagnostics) => {
                        self.log = diagnostics.to_string();
                        ensure!(
                            !diagnostics.is_out_of_memory(),
                            OUT_OF_MEMORY,
                            "{diagnostics}"
                        );
                    }
                }
            }
            Err(log) => self.log = log,
        }
        Ok(())
    }

    fn compiled_shaders<'s>(
        &self,
        shaders: &'s Store<Shader>,
    ) -> Result<[&'s CompiledShader; 2], String> {
        let compiled = |slot: &Option<Handle<Shader>>, stage| {
            let shader = slot
                .as_ref()
                .ok_or_else(|| format!("error: no {stage} shader is attached\n"))?;
            shaders[shader].compiled.as_ref().ok_or_else(|| {
                format!("error: the {stage} shader has not been compiled successfully\n")
            })
        };
        let [vertex, fragment] = &self.shaders;
        Ok([compiled(vertex, "vertex")?, compiled(fragment, "fragment")?])
    }

    /// Where a shader of this stage is attached.
    pub fn slot(&mut self, stage: Stage) -> &mut Option<Handle<Shader>> {
        &mut self.shaders[usize::from(stage == Stage::Fragment)]
    }

    pub fn attached_names(&self) -> Vec<u32> {
        self.shaders.iter().flatten().map(Handle::name).collect()
    }
}

/// What `glGetActiveAttrib` and `glGetActiveUniform` return.
pub(crate) struct Active {
    pub name: String,
    pub size: i32,
    pub data_type: Enum,
}

impl Active {
    pub fn new(name: &str, data_type: DataType, array_len: Option<u32>) -> Self {
        let subscript = if array_len.is_some() { "[0]" } else { "" };
        Self {
            name: format!("{name}{subscript}"),
            size: array_len.unwrap_or(1) as i32,
            data_type: DATA_TYPES.to_enum(data_type),
        }
    }
}

impl From<&Uniform> for Active {
    fn from(uniform: &Uniform) -> Self {
        Self::new(&uniform.name, uniform.data_type, uniform.array_len)
    }
}

pub(crate) fn word_count(data_type: DataType) -> usize {
    match data_type {
        DataType::Vector(_, components) => components.into(),
        DataType::Matrix { columns, rows } => usize::from(columns * rows),
        DataType::Sampler(_) => 1,
    }
}

pub(crate) fn is_built_in(name: &str) -> bool {
    name.starts_with("gl_")
}

/// The element of a variable that `wanted` names: its bare name, or an array's with a subscript.
pub(crate) fn element_named(wanted: &str, name: &str, array_len: Option<u32>) -> Option<u32> {
    let rest = wanted.strip_prefix(name)?;
    if rest.is_empty() {
        return Some(0);
    }
    let digits = rest.strip_prefix('[')?.strip_suffix(']')?;
    let element: u32 = digits.parse().ok()?;
    (element < array_len? && digits == element.to_string()).then_some(element)
}
