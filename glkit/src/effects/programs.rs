//! The generated programs of a context, each with the uniforms that it was last sent.
//!
//! Effects share programs, so what was sent is remembered with the program and not the effect.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use glkit_generator::{MAX_STAGES, Parameter, ShaderKey, Value, generate};

use crate::objects::SlotIndex;
use crate::{GlkContext, Program, Result, Texture};

struct Slot {
    parameter: Parameter,
    index: SlotIndex,
    sent: Cell<Option<Value>>,
}

/// The program for one key.
pub(super) struct Variant {
    key: ShaderKey,
    pub(super) program: Program,
    slots: Vec<Slot>,
}

impl Variant {
    fn new(context: &GlkContext, key: &ShaderKey) -> Result<Self> {
        let shaders = generate(key);
        let program = Program::new(context, &shaders.vertex, &shaders.fragment)?;
        // The driver may have left some out as unused.
        let slots = shaders.parameters.iter().filter_map(|&parameter| {
            Some(Slot {
                parameter,
                index: program.find(&parameter.to_string())?,
                sent: Cell::new(None),
            })
        });
        Ok(Self {
            key: *key,
            slots: slots.collect(),
            program,
        })
    }

    /// Gives each stage its texture, and sends the values that differ from the last ones sent.
    pub(super) fn update(
        &self,
        textures: [Option<&Texture>; MAX_STAGES],
        value_of: impl Fn(Parameter) -> Option<Value>,
    ) -> Result {
        for slot in &self.slots {
            let index = slot.index;
            if let Parameter::Sampler(stage) = slot.parameter
                && let Some(texture) = textures[stage]
            {
                // This makes no GL call, so there is nothing to save.
                self.program.set_at(index, texture)?;
            } else if let Some(value) = value_of(slot.parameter)
                && slot.sent.get() != Some(value)
            {
                match value {
                    Value::Float(value) => self.program.set_at(index, value),
                    Value::Vec2(value) => self.program.set_at(index, value),
                    Value::Vec3(value) => self.program.set_at(index, value),
                    Value::Vec4(value) => self.program.set_at(index, value),
                    Value::Mat3(value) => self.program.set_at(index, value),
                    Value::Mat4(value) => self.program.set_at(index, value),
                }?;
                slot.sent.set(Some(value));
            }
        }
        Ok(())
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
