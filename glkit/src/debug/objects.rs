//! What GL cannot be asked about its objects later: the sizes of textures, and programs' sources.
//!
//! Only what was made through this context is known.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::action::{Action, Kind, Level, TextureChange};
use super::call::Call;
use crate::context::Current;
use crate::gl::inspect::{self, ActiveUniform, Sampled};

#[derive(Default)]
pub(super) struct TextureImages {
    /// By the face's target, then the level.
    pub levels: BTreeMap<(u32, u32), Level>,
    pub is_immutable: bool,
}

struct Shader {
    is_vertex: bool,
    source: Rc<str>,
}

#[derive(Default)]
struct Program {
    /// The vertex shader's name, then the fragment shader's.
    attached: [u32; 2],
    linked: [Rc<str>; 2],
}

#[derive(Default)]
pub(super) struct Objects {
    /// Those that have not been deleted, each with the call that made it.
    pub alive: BTreeMap<(Kind, u32), Rc<str>>,
    pub textures: HashMap<u32, TextureImages>,
    shaders: HashMap<u32, Shader>,
    programs: HashMap<u32, Program>,
    uniforms: HashMap<u32, Rc<[ActiveUniform]>>,
}

/// The targets of a texture's faces.
pub(super) fn faces(target: u32) -> std::ops::RangeInclusive<u32> {
    match target {
        glow::TEXTURE_CUBE_MAP => {
            glow::TEXTURE_CUBE_MAP_POSITIVE_X..=glow::TEXTURE_CUBE_MAP_NEGATIVE_Z
        }
        _ => target..=target,
    }
}

/// A level, and those that follow it down to one texel.
pub(super) fn chain(target: u32, first: Level) -> impl Iterator<Item = Level> {
    let halved = if target == glow::TEXTURE_3D { 3 } else { 2 };
    std::iter::successors(Some(first), move |&level| {
        let mut next = level;
        next.size[..halved]
            .iter_mut()
            .for_each(|side| *side = (*side / 2).max(1));
        (next != level).then_some(next)
    })
}

impl Objects {
    pub fn note(&mut self, gl: &Current<'_>, call: &Call<'_>, action: &Action) {
        match action {
            Action::Create(kind, names) => {
                let origin: Rc<str> = call.to_string().into();
                for &name in names {
                    self.alive.insert((*kind, name), origin.clone());
                    match kind {
                        Kind::Texture => _ = self.textures.insert(name, TextureImages::default()),
                        Kind::Program => _ = self.programs.insert(name, Program::default()),
                        Kind::Shader => {
                            let is_vertex = call.word(0) == glow::VERTEX_SHADER;
                            self.shaders.insert(
                                name,
                                Shader {
                                    is_vertex,
                                    source: Rc::default(),
                                },
                            );
                        }
                        _ => {}
                    }
                }
            }
            Action::Delete(kind, names) => names.iter().for_each(|&name| self.forget(*kind, name)),
            Action::WriteTexture { target, change, .. } => {
                if let Some(images) = self.textures.get_mut(&inspect::bound_to(gl, *target)) {
                    images.change(*target, change);
                }
            }
            Action::SetSource(name, source) => {
                if let Some(shader) = self.shaders.get_mut(name) {
                    shader.source = source.as_str().into();
                }
            }
            Action::Attach { program, shader } => {
                if let (Some(program), Some(known)) =
                    (self.programs.get_mut(program), self.shaders.get(shader))
                {
                    let stage = usize::from(!known.is_vertex);
                    // A shader may be deleted between attaching and linking.
                    (program.attached[stage], program.linked[stage]) =
                        (*shader, known.source.clone());
                }
            }
            Action::Link(name) => {
                self.uniforms.remove(name);
                if let Some(program) = self.programs.get_mut(name) {
                    for (linked, shader) in program.linked.iter_mut().zip(program.attached) {
                        if let Some(shader) = self.shaders.get(&shader) {
                            *linked = shader.source.clone();
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn forget(&mut self, kind: Kind, name: u32) {
        self.alive.remove(&(kind, name));
        match kind {
            Kind::Texture => _ = self.textures.remove(&name),
            Kind::Shader => _ = self.shaders.remove(&name),
            Kind::Program => _ = (self.programs.remove(&name), self.uniforms.remove(&name)),
            _ => {}
        }
    }

    /// The vertex shader's, then the fragment shader's.
    pub fn sources(&self, program: u32) -> Option<[Rc<str>; 2]> {
        Some(self.programs.get(&program)?.linked.clone())
    }

    pub fn current_uniforms(&mut self, gl: &Current<'_>) -> Rc<[ActiveUniform]> {
        let program = inspect::integer(gl, glow::CURRENT_PROGRAM);
        let read = || inspect::current_uniforms(gl).into();
        // Another context may relink or delete its own program unseen.
        if !self.programs.contains_key(&program) {
            return read();
        }
        self.uniforms.entry(program).or_insert_with(read).clone()
    }

    pub fn sampled(&mut self, gl: &Current<'_>) -> Vec<Sampled> {
        self.current_uniforms(gl)
            .iter()
            .filter_map(|uniform| inspect::sampled(gl, uniform))
            .collect()
    }

    /// A level of a texture's first face.
    pub fn level(&self, texture: u32, wanted: u32) -> Option<Level> {
        let mut levels = self.textures.get(&texture)?.levels.iter();
        levels
            .find(|((_, level), _)| *level == wanted)
            .map(|(_, level)| *level)
    }
}

impl TextureImages {
    fn change(&mut self, target: u32, change: &TextureChange) {
        for face in faces(target) {
            let (first, start, count) = match *change {
                TextureChange::Define(index, level) => (level, index, 1),
                TextureChange::Store(count, level) => (level, 0, count as usize),
                TextureChange::GenerateMipmaps => {
                    match self.levels.range((face, 0)..(face + 1, 0)).next() {
                        Some((&(_, index), &level)) => (level, index, usize::MAX),
                        None => continue,
                    }
                }
                TextureChange::Update => return,
            };
            self.is_immutable |= matches!(change, TextureChange::Store(..));
            let levels = (start..).zip(chain(target, first).take(count));
            self.levels
                .extend(levels.map(|(index, level)| ((face, index), level)));
        }
    }
}
