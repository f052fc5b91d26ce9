//! Lowers a checked shader to IR, inlining every call.
//!
//! Whether an array is indexed at run time is known only after inlining and unrolling. So variables
//! start out as SSA values, and a stage that turns out to index a large one is lowered again with
//! that variable in memory.

mod expressions;
mod flow;
mod places;
mod statements;
mod textures;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use flow::{Flow, Target};
use places::{Place, Root};

use crate::SamplerType;
use crate::error::{Result, fail_link};
use crate::headroom::Headroom;
use crate::ir::{self, Expr, Input, Output};
use crate::limits::{MAX_ARRAY_WORDS, MAX_INLINED_NESTING, MAX_IR_NESTING};
use crate::stack::Stack;
use crate::tree::{FunctionId, Unit, VariableId};
use crate::variable::Storage;

/// Moving one array to memory can make the index of another unknown, so this is more than 2. The
/// last attempt falls back on selects.
const ATTEMPTS: u32 = 3;

/// Where a variable's value comes from.
pub enum External {
    /// From this word of the uniform storage.
    Uniform(u32),
    /// The block and the word of each scalar.
    Block(Rc<[(u32, u32)]>),
    Inputs(Vec<Input>),
}

/// How the linker connects a stage to the world.
#[derive(Default)]
pub struct Environment {
    pub externals: HashMap<VariableId, External>,
    /// The word of each sampler. [`ir::TextureRead::sampler`] is such a word until the linker is done.
    pub samplers: Vec<(u32, SamplerType)>,
    /// Each output, as a variable and a scalar within it.
    pub outputs: Vec<(Output, VariableId, u32)>,
}

/// Where jumps lead from the code being lowered.
#[derive(Clone, Default)]
struct Jumps {
    on_break: Option<Target>,
    on_continue: Option<Target>,
    on_return: Option<(Target, Place)>,
}

struct Lowerer<'a> {
    unit: &'a Unit,
    environment: &'a Environment,
    flow: Flow,
    /// Whether to leave branches and loops as written. Removing them depends on how much other code they
    /// hold, and can make a value constant or uniform, which changes how it is rounded.
    is_invariant: bool,
    /// Nothing is recursive, so each variable has at most one instance at a time.
    roots: Vec<Option<Root>>,
    in_memory: &'a HashSet<VariableId>,
    /// Variables to put in memory next time; `None` if there will be no next time.
    wanted_in_memory: Option<HashSet<VariableId>>,
    jumps: Jumps,
    depth: u32,
    stack: &'a Stack,
    open_loops: u32,
    /// How many copies of the current code unrolling is making.
    copies: usize,
}

pub fn run(
    unit: &Unit,
    main: FunctionId,
    environment: &Environment,
    headroom: &Headroom,
    stack: &Stack,
) -> Result<ir::Shader> {
    let mut in_memory = HashSet::new();
    let is_invariant = unit.has_invariant_outputs();
    let mut attempt = 1;
    loop {
        let mut lowerer = Lowerer {
            unit,
            environment,
            flow: Flow::new(is_invariant, headroom.clone()),
            is_invariant,
            roots: vec![None; unit.variables.len()],
            in_memory: &in_memory,
            wanted_in_memory: (attempt < ATTEMPTS).then(HashSet::new),
            jumps: Jumps::default(),
            depth: 0,
            stack,
            open_loops: 0,
            copies: 1,
        };
        lowerer.flow.open();
        lowerer.bind_globals()?;
        lowerer.call(main, &[])?;
        match lowerer.wanted_in_memory.take() {
            Some(wanted) if !wanted.is_empty() => in_memory.extend(wanted),
            _ => return lowerer.finish(),
        }
        attempt += 1;
    }
}

impl Lowerer<'_> {
    fn bind_globals(&mut self) -> Result<()> {
        for (id, variable) in self.unit.variables() {
            let graph = &mut self.flow.graph;
            match (
                self.environment.externals.get(&id),
                variable.storage,
                &variable.value,
            ) {
                (Some(External::Uniform(word)), ..) => {
                    self.roots[id.0] = Some(Root::Uniform(*word))
                }
                (Some(External::Block(words)), ..) => {
                    self.roots[id.0] = Some(Root::Block(words.clone()))
                }
                (Some(External::Inputs(inputs)), ..) => {
                    let typed = inputs.iter().zip(variable.ty.word_types());
                    let values = typed
                        .map(|(&input, ty)| graph.pure(Expr::Input(input), ty))
                        .collect();
                    self.instantiate(id, Some(values))?;
                }
                (None, Storage::Global, Some(words)) if variable.is_used => {
                    let values = graph.constants(words, &variable.ty.word_types());
                    self.instantiate(id, Some(values))?;
                }
                (None, Storage::Global, None) if variable.is_used => self.instantiate(id, None)?,
                (None, Storage::Output | Storage::Special(_), _) => self.instantiate(id, None)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<ir::Shader> {
        let mut outputs = Vec::new();
        if !self.flow.has_left() {
            let mut loaded = HashMap::new();
            for &(output, id, scalar) in &self.environment.outputs {
                if let Entry::Vacant(entry) = loaded.entry(id) {
                    entry.insert(self.load(&self.whole(id), &self.unit.variable(id).ty)?);
                }
                outputs.push((output, loaded[&id][scalar as usize]));
            }
        }
        let root = self.flow.close_root();
        let shader = self.flow.graph.schedule(root, &outputs);
        let stage = self.unit.stage;
        if shader.body.depth() > MAX_IR_NESTING {
            fail_link!(
                "the {stage} shader's control flow nests more than {MAX_IR_NESTING} deep once its calls are inlined"
            );
        }
        if shader.arrays.iter().sum::<u32>() > MAX_ARRAY_WORDS {
            fail_link!(
                "the arrays that the {stage} shader indexes at run time have more than {MAX_ARRAY_WORDS} scalars"
            );
        }
        Ok(shader)
    }

    /// Every recursion passes through here, which bounds the stack.
    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_INLINED_NESTING {
            fail_link!(
                "the {} shader nests more than {MAX_INLINED_NESTING} deep once its calls are inlined",
                self.unit.stage
            );
        }
        self.stack.check()?;
        self.flow.charge(1)?;
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    fn branch(
        &mut self,
        condition: ir::Value,
        then: impl FnOnce(&mut Self) -> Result<()>,
        otherwise: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        match self.flow.graph.bits(condition) {
            _ if self.flow.has_left() => Ok(()),
            Some(0) => otherwise(self),
            Some(_) => then(self),
            None => {
                self.flow.open();
                then(self)?;
                let first = self.flow.close_arm();
                self.flow.open();
                otherwise(self)?;
                let second = self.flow.close_arm();
                self.flow.join_arms(condition, [first, second])
            }
        }
    }

    fn when(
        &mut self,
        condition: ir::Value,
        then: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.branch(condition, then, |_| Ok(()))
    }

    /// Lowers code that may break to its own end. Changes that it makes to `jumps` end with it.
    fn scope(&mut self, body: impl FnOnce(&mut Self, Target) -> Result<()>) -> Result<()> {
        if self.flow.has_left() {
            return Ok(());
        }
        let (target, outer) = (self.flow.open(), self.jumps.clone());
        body(self, target)?;
        self.jumps = outer;
        self.flow.close_scope()
    }
}
