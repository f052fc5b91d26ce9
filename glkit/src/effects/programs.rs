//! The generated programs of a context, each with the uniforms that it was last sent.
//!
//! Effects share programs, so what was sent is remembered with the program and not the effect.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use glkit_generator::{MAX_STAGES, Parameter, ShaderKey, Value, generate};

use super::pass::{Finish, Setting};
use crate::objects::SlotIndex;
use crate::{GlkContext, Program, Result, Texture};

struct Slot {
    parameter: Parameter,
    index: SlotIndex,
    sent: Cell<Option<Value>>,
}

/// Uniforms, by how often a run of draws changes them.
#[derive(Clone, Copy)]
pub(super) enum Group {
    /// The matrices of the transform, and the samplers.
    Placing,
    /// Those that a [`Finish`] gives.
    Finish,
    /// Those that a [`Setting`] gives.
    Setting,
}

impl Group {
    fn of(parameter: Parameter) -> Self {
        use Parameter::*;

        match parameter {
            ModelviewProjection | Modelview | NormalMatrix | Sampler(_) => Self::Placing,
            Color | MaterialAmbient | MaterialDiffuse | MaterialSpecular | MaterialEmissive
            | Shininess => Self::Finish,
            _ => Self::Setting,
        }
    }
}

/// The program for one key.
pub(super) struct Variant {
    key: ShaderKey,
    pub(super) program: Program,
    /// By [`Group`].
    slots: [Vec<Slot>; 3],
    /// What those groups were last sent from, if that was a base effect and all of it was sent.
    pub(super) finish: Cell<Option<Finish>>,
    pub(super) setting: RefCell<Option<Setting>>,
}

impl Variant {
    fn new(context: &GlkContext, key: &ShaderKey) -> Result<Self> {
        let shaders = generate(key);
        let program = Program::new(context, &shaders.vertex, &shaders.fragment)?;
        let mut slots: [Vec<Slot>; 3] = Default::default();
        for &parameter in &shaders.parameters {
            // The driver may have left it out as unused.
            if let Some(index) = program.find(&parameter.to_string()) {
                slots[Group::of(parameter) as usize].push(Slot {
                    parameter,
                    index,
                    sent: Cell::new(None),
                });
            }
        }
        Ok(Self {
            key: *key,
            program,
            slots,
            finish: Cell::default(),
            setting: RefCell::default(),
        })
    }

    /// [Sends](Self::send) every group.
    pub(super) fn update(
        &self,
        textures: [Option<&Texture>; MAX_STAGES],
        value_of: impl Fn(Parameter) -> Option<Value>,
    ) -> Result {
        self.finish.set(None);
        *self.setting.borrow_mut() = None;
        [Group::Placing, Group::Finish, Group::Setting]
            .into_iter()
            .try_for_each(|group| self.send(group, &textures, &value_of))
    }

    /// Gives each stage its texture, and sends the values that differ from the last ones sent.
    pub(super) fn send(
        &self,
        group: Group,
        textures: &[Option<&Texture>; MAX_STAGES],
        value_of: impl Fn(Parameter) -> Option<Value>,
    ) -> Result {
        for slot in &self.slots[group as usize] {
            if let Parameter::Sampler(stage) = slot.parameter
                && let Some(texture) = textures[stage]
            {
                // This makes no GL call, so there is nothing to save.
                self.program.set_at(slot.index, texture)?;
            } else if let Some(value) = value_of(slot.parameter)
                && slot.sent.get() != Some(value)
            {
                self.program.set_floats_at(slot.index, floats(&value))?;
                slot.sent.set(Some(value));
            }
        }
        Ok(())
    }
}

fn floats(value: &Value) -> &[f32] {
    match value {
        Value::Float(value) => std::slice::from_ref(value),
        Value::Vec2(value) => value.as_ref(),
        Value::Vec3(value) => value.as_ref(),
        Value::Vec4(value) => value.as_ref(),
        Value::Mat3(value) => value.as_ref(),
        Value::Mat4(value) => value.as_ref(),
    }
}

/// A context's programs. They last as long as any of its effects.
pub(super) struct Programs {
    context: GlkContext,
    variants: RefCell<HashMap<ShaderKey, Rc<Variant>>>,
    /// Most draws want it again, and comparing a key is cheaper than hashing it.
    last: RefCell<Option<Rc<Variant>>>,
}

impl Programs {
    pub(super) fn of(context: &GlkContext) -> Result<Rc<Self>> {
        context.shared(|context| {
            Ok(Self {
                context: context.clone(),
                variants: RefCell::default(),
                last: RefCell::default(),
            })
        })
    }

    /// The program that was used last, if that was in a setting that `fits`.
    pub(super) fn last_if(&self, fits: impl FnOnce(&Setting) -> bool) -> Option<Rc<Variant>> {
        let last = self.last.borrow();
        last.as_ref()
            .filter(|last| last.setting.borrow().as_ref().is_some_and(fits))
            .cloned()
    }

    /// Compiles the program the first time that its key is seen.
    pub(super) fn get(&self, key: &ShaderKey) -> Result<Rc<Variant>> {
        if let Some(last) = self.last.borrow().as_ref().filter(|last| last.key == *key) {
            return Ok(last.clone());
        }
        let variant = self.find_or_compile(key)?;
        self.last.replace(Some(variant.clone()));
        Ok(variant)
    }

    fn find_or_compile(&self, key: &ShaderKey) -> Result<Rc<Variant>> {
        if let Some(variant) = self.variants.borrow().get(key) {
            return Ok(variant.clone());
        }
        let variant = Rc::new(Variant::new(&self.context, key)?);
        self.variants.borrow_mut().insert(*key, variant.clone());
        Ok(variant)
    }
}

impl fmt::Debug for Programs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Programs({})", self.variants.borrow().len())
    }
}

impl fmt::Debug for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.fmt(f)
    }
}
