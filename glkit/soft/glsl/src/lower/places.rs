//! Variables and their parts: finding them, reading them and writing them.
//!
//! An index that is out of range at run time reaches some scalar of the same type in the same variable,
//! or none. In a uniform block it may reach any word of the block's buffer.

use std::rc::Rc;
use std::sync::Arc;

use super::Lowerer;
use crate::error::Result;
use crate::graph::Action;
use crate::ir::{self, Array, BinaryOp, Expr, Value};
use crate::tree::{self, ExprKind, VariableId};
use crate::types::Type;

/// The most elements that a run-time index picks among with selects, rather than through memory.
const MAX_SELECTED_ELEMENTS: usize = 8;

/// What holds a whole value.
#[derive(Clone)]
pub enum Root {
    /// The first slot, and the variable unless it is a temporary.
    Slots(usize, Option<VariableId>),
    Memory(Array),
    Uniform(u32),
    Block(Rc<[(u32, u32)]>),
    Const(Arc<[u32]>),
}

#[derive(Clone, Copy)]
struct Subscript {
    index: Value,
    len: u32,
    /// In scalars.
    stride: u32,
}

/// A part of a root.
#[derive(Clone)]
pub struct Place {
    root: Root,
    /// The first scalar, taking every run-time subscript as 0.
    offset: u32,
    subscripts: Vec<Subscript>,
    swizzle: Option<Vec<u8>>,
    /// Whether it is in a structure that may have scalars of several types.
    is_mixed: bool,
}

impl Place {
    fn new(root: Root) -> Self {
        Self {
            root,
            offset: 0,
            subscripts: Vec::new(),
            swizzle: None,
            is_mixed: false,
        }
    }

    fn advance(&mut self, scalars: u32) {
        self.offset += self
            .swizzle
            .take()
            .map_or(scalars, |swizzle| swizzle[scalars as usize].into());
    }

    /// Where one of its scalars is in the root.
    fn scalar(&self, index: usize) -> u32 {
        self.offset
            + self
                .swizzle
                .as_ref()
                .map_or(index as u32, |swizzle| swizzle[index].into())
    }

    /// How far each combination of subscripts moves it, in the order of `Lowerer::ordinal`.
    fn displacements(&self) -> Vec<u32> {
        self.subscripts.iter().fold(vec![0], |outer, subscript| {
            outer
                .iter()
                .flat_map(|base| {
                    (0..subscript.len).map(move |index| base + index * subscript.stride)
                })
                .collect()
        })
    }

    fn span(&self) -> u32 {
        1 + self
            .subscripts
            .iter()
            .map(|subscript| (subscript.len - 1) * subscript.stride)
            .sum::<u32>()
    }
}

impl Lowerer<'_> {
    pub(super) fn zeros(&mut self, ty: &Type) -> Vec<Value> {
        ty.word_types()
            .into_iter()
            .map(|ty| self.flow.graph.constant(0, ty))
            .collect()
    }

    /// Makes a new instance of a variable, which starts as zeros if no values are given.
    pub(super) fn instantiate(&mut self, id: VariableId, values: Option<Vec<Value>>) -> Result<()> {
        let ty = &self.unit.variable(id).ty;
        self.flow.charge(ty.size() as usize)?;
        let values = values.unwrap_or_else(|| self.zeros(ty));
        if !self.in_memory.contains(&id) {
            self.roots[id.0] = Some(Root::Slots(self.flow.add_slots(&values), Some(id)));
            return Ok(());
        }
        let array = Array(self.flow.graph.arrays.len() as u32);
        self.flow.graph.arrays.push(ty.size());
        self.roots[id.0] = Some(Root::Memory(array));
        for (index, value) in (0..).zip(values) {
            // An array starts as zeros, but only the first time round a loop.
            if self.open_loops > 0 || self.flow.graph.bits(value) != Some(0) {
                let index = self.flow.graph.int(index);
                self.flow.push(|_| Action::Store {
                    array,
                    index,
                    value,
                });
            }
        }
        Ok(())
    }

    pub(super) fn temporary(&mut self, values: &[Value]) -> Place {
        Place::new(Root::Slots(self.flow.add_slots(values), None))
    }

    pub(super) fn whole(&self, id: VariableId) -> Place {
        Place::new(
            self.roots[id.0]
                .clone()
                .expect("a variable is declared before it is used"),
        )
    }

    /// The slots of those of these variables that have any.
    pub(super) fn slots_of(&self, variables: impl Iterator<Item = VariableId>) -> Vec<usize> {
        let mut variables: Vec<_> = variables.collect();
        variables.sort_unstable();
        variables.dedup();
        let slots = |id: VariableId| match self.roots[id.0] {
            Some(Root::Slots(first, _)) => first..first + self.unit.variable(id).ty.size() as usize,
            _ => 0..0,
        };
        variables.into_iter().flat_map(slots).collect()
    }

    /// Evaluates an expression as far as knowing where its value is.
    pub(super) fn place(&mut self, expr: &tree::Expr) -> Result<Place> {
        match &expr.kind {
            ExprKind::Variable(id) => Ok(self.whole(*id)),
            ExprKind::Const(words) => Ok(Place::new(Root::Const(words.clone()))),
            ExprKind::Part(base, _) | ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => self
                .nested(|this| {
                    let mut place = this.place(base)?;
                    place.is_mixed |= base.ty.element().as_struct().is_some_and(|structure| {
                        structure.contents.integer || structure.contents.boolean
                    });
                    this.narrow(place, expr)
                }),
            _ => self.expr(expr).map(|values| self.temporary(&values)),
        }
    }

    fn narrow(&mut self, mut place: Place, expr: &tree::Expr) -> Result<Place> {
        match &expr.kind {
            ExprKind::Part(_, offset) => place.advance(*offset),
            ExprKind::Swizzle(_, components) => {
                let through = |&index: &u8| {
                    place
                        .swizzle
                        .as_ref()
                        .map_or(index, |inner| inner[usize::from(index)])
                };
                place.swizzle = Some(components.iter().map(through).collect());
            }
            ExprKind::Index(base, index) => {
                let (index, stride) = (self.expr(index)?[0], expr.ty.size());
                self.subscript(
                    &mut place,
                    Subscript {
                        index,
                        len: base.ty.size() / stride,
                        stride,
                    },
                );
            }
            _ => {}
        }
        Ok(place)
    }

    fn subscript(&mut self, place: &mut Place, mut subscript: Subscript) {
        if let Some(index) = self
            .flow
            .graph
            .bits(subscript.index)
            .or((subscript.len == 1).then_some(0))
        {
            return place.advance(index.min(subscript.len - 1) * subscript.stride);
        }
        if let Some(swizzle) = place.swizzle.take() {
            let components: Vec<u32> = swizzle.into_iter().map(u32::from).collect();
            subscript.len = components
                .iter()
                .fold(2, |len, component| len.max(component + 1));
            subscript.index = self
                .flow
                .graph
                .table(components, subscript.index, ir::Type::Int);
        }
        place.subscripts.push(subscript);
    }

    /// `start` plus each subscript times the stride that `stride` gives it.
    fn address(&mut self, place: &Place, start: u32, stride: impl Fn(u32) -> u32) -> Value {
        // Clamping the sum alone could take a float's bits for a boolean, which each executor would read
        // in its own way. Any word of a block is fit to read.
        let clamps_each = place.is_mixed && !matches!(place.root, Root::Block(_));
        let graph = &mut self.flow.graph;
        let sum = place
            .subscripts
            .iter()
            .fold(graph.int(0), |sum, subscript| {
                let index = match clamps_each {
                    true => graph.with_int(BinaryOp::UMin, subscript.index, subscript.len - 1),
                    false => subscript.index,
                };
                let term = graph.with_int(BinaryOp::IMul, index, stride(subscript.stride));
                graph.binary(BinaryOp::IAdd, sum, term)
            });
        graph.with_int(BinaryOp::IAdd, sum, start)
    }

    /// Numbers the combinations of subscripts from 0, without gaps.
    fn ordinal(&mut self, place: &Place) -> Value {
        let graph = &mut self.flow.graph;
        place
            .subscripts
            .iter()
            .fold(graph.int(0), |outer, subscript| {
                let scaled = graph.with_int(BinaryOp::IMul, outer, subscript.len);
                graph.binary(BinaryOp::IAdd, scaled, subscript.index)
            })
    }

    pub(super) fn load(&mut self, place: &Place, ty: &Type) -> Result<Vec<Value>> {
        self.flow.charge(ty.size() as usize)?;
        let scalars = ty.word_types().into_iter().enumerate();
        scalars
            .map(|(index, ty)| self.load_scalar(place, place.scalar(index), ty))
            .collect()
    }

    fn load_scalar(&mut self, place: &Place, scalar: u32, ty: ir::Type) -> Result<Value> {
        let is_static = place.subscripts.is_empty();
        Ok(match place.root {
            Root::Slots(first, _) if is_static => self.flow.get(first + scalar as usize),
            Root::Const(ref words) if is_static => {
                self.flow.graph.constant(words[scalar as usize], ty)
            }
            Root::Uniform(first) if is_static => {
                self.flow.graph.pure(Expr::Uniform(first + scalar), ty)
            }
            Root::Uniform(first) => self.uniform_at(place, first + scalar, ty),
            Root::Slots(first, _) => self.pick(place, first + scalar as usize, ty)?,
            Root::Const(ref words) => {
                let table: Vec<_> = place
                    .displacements()
                    .iter()
                    .map(|step| words[(scalar + step) as usize])
                    .collect();
                self.flow.charge(table.len() / 16)?;
                let index = self.ordinal(place);
                self.flow.graph.table(table, index, ty)
            }
            Root::Memory(array) => {
                let index = self.address(place, scalar, |stride| stride);
                let value = Value(self.flow.graph.time());
                self.flow
                    .push(|flow| Action::Let(flow.unknown(ty), Expr::Load { array, index }));
                value
            }
            Root::Block(ref words) => {
                let (block, word) = words[scalar as usize];
                // Each level of std140 has one stride, so any two neighbours show it.
                let index = self.address(place, word, |stride| {
                    words[(scalar + stride) as usize].1 - word
                });
                let (expr, graph) = (Expr::BlockWord { block, index }, &mut self.flow.graph);
                match ty {
                    ir::Type::Bool => {
                        let word = graph.pure(expr, ir::Type::Int);
                        graph.with_int(BinaryOp::INe, word, 0)
                    }
                    _ => graph.pure(expr, ty),
                }
            }
        })
    }

    fn uniform_at(&mut self, place: &Place, base: u32, ty: ir::Type) -> Value {
        let index = self.address(place, 0, |stride| stride);
        self.flow.graph.pure(
            Expr::UniformAt {
                base,
                len: place.span(),
                index,
            },
            ty,
        )
    }

    /// Reads slots by run-time subscripts. They may hold a copy of constants or of a uniform array.
    fn pick(&mut self, place: &Place, first_slot: usize, ty: ir::Type) -> Result<Value> {
        let displacements = place.displacements();
        self.flow.charge(displacements.len())?;
        let candidates: Vec<_> = displacements
            .iter()
            .map(|&step| self.flow.get(first_slot + step as usize))
            .collect();
        let graph = &self.flow.graph;
        if let Some(Expr::Uniform(base)) = graph.expr(candidates[0])
            && candidates
                .iter()
                .zip(&displacements)
                .all(|(&value, step)| graph.expr(value) == Some(Expr::Uniform(base + step)))
        {
            return Ok(self.uniform_at(place, base, ty));
        }
        let table: Option<Vec<_>> = candidates.iter().map(|&value| graph.bits(value)).collect();
        let ordinal = self.ordinal(place);
        if let Some(table) = table {
            return Ok(self.flow.graph.table(table, ordinal, ty));
        }
        if self.defers_to_memory(place, candidates.len()) {
            return Ok(self.flow.unknown(ty));
        }
        let graph = &mut self.flow.graph;
        Ok((1..)
            .zip(&candidates[1..])
            .fold(candidates[0], |rest, (index, &candidate)| {
                let is_chosen = graph.with_int(BinaryOp::IEq, ordinal, index);
                graph.select(is_chosen, candidate, rest)
            }))
    }

    /// Whether this attempt will be thrown away, and the variable put in memory for the next.
    fn defers_to_memory(&mut self, place: &Place, elements: usize) -> bool {
        match (&place.root, &mut self.wanted_in_memory) {
            (Root::Slots(_, Some(id)), Some(wanted)) if elements > MAX_SELECTED_ELEMENTS => {
                wanted.insert(*id);
                true
            }
            _ => false,
        }
    }

    pub(super) fn store(&mut self, place: &Place, values: &[Value]) -> Result<()> {
        self.flow.charge(values.len())?;
        for (index, &value) in values.iter().enumerate() {
            let scalar = place.scalar(index);
            match place.root {
                Root::Slots(first, _) if place.subscripts.is_empty() => {
                    self.flow.set(first + scalar as usize, value)
                }
                Root::Slots(first, _) => self.scatter(place, first + scalar as usize, value)?,
                Root::Memory(array) => {
                    let index = self.address(place, scalar, |stride| stride);
                    self.flow.push(|_| Action::Store {
                        array,
                        index,
                        value,
                    });
                }
                Root::Uniform(_) | Root::Block(_) | Root::Const(_) => {
                    unreachable!("the checker refuses such writes")
                }
            }
        }
        Ok(())
    }

    fn scatter(&mut self, place: &Place, first_slot: usize, value: Value) -> Result<()> {
        let displacements = place.displacements();
        if self.defers_to_memory(place, displacements.len()) {
            return self.flow.charge(displacements.len() / 16);
        }
        self.flow.charge(displacements.len())?;
        let ordinal = self.ordinal(place);
        for (index, step) in (0..).zip(displacements) {
            let (slot, is_chosen) = (
                first_slot + step as usize,
                self.flow.graph.with_int(BinaryOp::IEq, ordinal, index),
            );
            let old = self.flow.get(slot);
            let new = self.flow.graph.select(is_chosen, value, old);
            self.flow.set(slot, new);
        }
        Ok(())
    }
}
