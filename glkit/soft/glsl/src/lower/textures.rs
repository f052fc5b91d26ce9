//! Lowers texture lookups and derivatives: the reads that must stay where the source put them.

use super::Lowerer;
use crate::Stage;
use crate::builtins::{Level, Lookup};
use crate::error::Result;
use crate::graph::Action;
use crate::ir::{self, Axis, BinaryOp, ReadMode, TextureRead, UnaryOp, Value};
use crate::operators::{Operand, divide};
use crate::tree::Expr;

impl Lowerer<'_> {
    /// With no axis, this is `fwidth`.
    pub(super) fn derivative(&mut self, axis: Option<Axis>, operand: &Expr) -> Result<Vec<Value>> {
        let values = self.expr(operand)?;
        let derive = |value| match axis {
            Some(axis) => self.difference(axis, value),
            None => {
                let [x, y] = [Axis::X, Axis::Y].map(|axis| {
                    let difference = self.difference(axis, value);
                    self.flow.graph.unary(UnaryOp::FAbs, difference)
                });
                self.flow.graph.add(x, y)
            }
        };
        Ok(values.into_iter().map(derive).collect())
    }

    fn difference(&mut self, axis: Axis, value: Value) -> Value {
        if self.flow.graph.is_uniform(value) {
            return self.flow.graph.float(0.0);
        }
        let step = |results: &[Value]| Action::Let(results[0], ir::Expr::Derivative(axis, value));
        self.flow
            .read_once(vec![axis as u32, value.0], &[ir::Type::Float], step)[0]
    }

    pub(super) fn texture(&mut self, lookup: &Lookup, arguments: &[Expr]) -> Result<Vec<Value>> {
        let arguments = self.operands(arguments)?;
        let read = self.describe_read(lookup, &arguments);
        let (unit, types) = (arguments[0].at(0), lookup.result().word_types());
        let words = match self.flow.graph.expr(unit) {
            Some(ir::Expr::Uniform(word)) => return Ok(self.read_texture(&read, word, &types)),
            Some(ir::Expr::UniformAt { base, len, .. }) => base..base + len,
            _ => 0..u32::MAX,
        };
        // The sampler is chosen at run time, but any with the same type and unit reads the same.
        let result = self.blank(&lookup.result());
        self.scope(|this, end| {
            this.flow.charge(this.environment.samplers.len())?;
            for &(word, _) in this
                .environment
                .samplers
                .iter()
                .filter(|(word, ty)| words.contains(word) && *ty == lookup.sampler)
            {
                let candidate = this.flow.graph.pure(ir::Expr::Uniform(word), ir::Type::Int);
                let is_same = this.flow.graph.binary(BinaryOp::IEq, unit, candidate);
                this.when(is_same, |this| {
                    let values = this.read_texture(&read, word, &types);
                    this.store(&result, &values)
                        .map(|()| this.flow.break_to(end))
                })?;
            }
            Ok(())
        })?;
        self.load(&result, &lookup.result())
    }

    /// Everything about a read but its sampler and results.
    fn describe_read(&mut self, lookup: &Lookup, arguments: &[Operand<'_>]) -> TextureRead {
        let graph = &mut self.flow.graph;
        let mut coordinates = if lookup.level == Level::Size {
            Vec::new()
        } else {
            arguments[1].values.clone()
        };
        if let Some(divisor) = coordinates.pop_if(|_| lookup.is_projective) {
            coordinates
                .iter_mut()
                .for_each(|value| *value = divide(graph, *value, divisor, true));
        }
        let reference = coordinates.pop_if(|_| lookup.sampler.shadow);
        coordinates.truncate(lookup.coordinates().into());
        let mode = match lookup.level {
            Level::Implicit if self.unit.stage == Stage::Vertex => ReadMode::Lod(graph.float(0.0)),
            Level::Implicit => ReadMode::Implicit(
                lookup
                    .has_bias
                    .then(|| arguments[arguments.len() - 1].at(0)),
            ),
            Level::Lod => ReadMode::Lod(arguments[2].at(0)),
            Level::Gradient => {
                ReadMode::Gradient(arguments[2].values.clone(), arguments[3].values.clone())
            }
            Level::Fetch => ReadMode::Fetch(arguments[2].at(0)),
            Level::Size => ReadMode::Size(arguments[1].at(0)),
        };
        let mut offset = [0; 3];
        for (axis, &value) in lookup
            .offset_argument
            .iter()
            .flat_map(|&index| &arguments[index].values)
            .enumerate()
        {
            offset[axis] = graph.bits(value).unwrap_or(0) as i8;
        }
        TextureRead {
            sampler: 0,
            shape: lookup.sampler.shape,
            mode,
            coordinates,
            reference,
            offset,
            results: [None; 4],
        }
    }

    fn read_texture(&mut self, read: &TextureRead, sampler: u32, types: &[ir::Type]) -> Vec<Value> {
        let mut key = vec![
            sampler,
            u32::from(matches!(read.mode, ReadMode::Implicit(_))),
        ];
        key.extend(read.offset.map(|offset| offset as u32));
        read.for_each_operand(|operand| key.push(operand.0));
        self.flow.read_once(key, types, |results| {
            let results = std::array::from_fn(|index| results.get(index).copied());
            Action::Texture(Box::new(TextureRead {
                sampler,
                results,
                ..read.clone()
            }))
        })
    }
}
