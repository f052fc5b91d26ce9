//! Refuses recursion and sizes each function as it will be once inlined.

use crate::error::{Result, fail};
use crate::tree::{Extent, Unit};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

/// A depth-first search with a stack of its own, since call chains may be as long as the source.
pub fn analyse(unit: &mut Unit) -> Result<()> {
    let calls_of = |unit: &Unit, function: usize| {
        unit.functions[function]
            .body
            .as_ref()
            .map_or(0..0, |body| body.extent.calls.clone())
    };
    let mut visits = vec![Visit::NotYet; unit.functions.len()];
    for root in 0..unit.functions.len() {
        let mut stack = vec![(root, calls_of(unit, root))];
        while let Some((caller, calls)) = stack.last_mut() {
            visits[*caller] = Visit::Open;
            let Some((callee, pos)) = calls.next().map(|call| unit.calls[call]) else {
                let body = unit.functions[*caller].body.as_ref();
                unit.functions[*caller].inlined_tokens =
                    body.map_or(0, |body| unit.inlined_tokens(&body.extent));
                visits[*caller] = Visit::Done;
                stack.pop();
                continue;
            };
            match visits[callee.0] {
                Visit::NotYet => stack.push((callee.0, calls_of(unit, callee.0))),
                Visit::Open => fail!(
                    pos,
                    "this call makes `{}` recursive, which is not allowed",
                    unit.functions[callee.0].name
                ),
                Visit::Done => {}
            }
        }
    }
    Ok(())
}

impl Unit {
    pub fn inlined_tokens(&self, extent: &Extent) -> usize {
        let callees = self.calls[extent.calls.clone()]
            .iter()
            .map(|(callee, _)| &self.functions[callee.0]);
        callees.fold(extent.tokens, |total, callee| {
            total.saturating_add(callee.inlined_tokens)
        })
    }
}
