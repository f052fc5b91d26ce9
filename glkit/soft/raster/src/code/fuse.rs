//! Joins an instruction to the only one that uses its result.
//!
//! An executor's time goes on loads and stores, and each join saves one of each. Every step still
//! rounds, so results do not change.

use glkit_glsl::ir::BinaryOp;

use super::{Code, Instruction, Op};
use crate::batch::Operand;

pub(super) fn fuse(code: &mut Code, names: usize) {
    let mut mentions = vec![0u32; names];
    for position in 0..code.routine.instructions.len() {
        code.routine
            .visit_registers(position, |register| mentions[register.start()] += 1);
    }
    for (_, output) in code
        .outputs
        .iter()
        .filter(|(_, output)| output.is_register())
    {
        mentions[output.start()] += 1;
    }

    let mut definitions = vec![None; names];
    // Moving an instruction past one that changes the active lanes or a loop's parameters is unsound.
    let mut stretch_start = 0;
    for position in 0..code.routine.instructions.len() {
        let user = code.routine.instructions[position];
        if user.op.is_control() || matches!(user.op, Op::Merge | Op::Copy) {
            stretch_start = position + 1;
            continue;
        }
        let sole_definition = |source: Operand| {
            let name = source.is_register().then(|| source.start())?;
            definitions[name].filter(|&at| at >= stretch_start && mentions[name] == 2)
        };
        while let Some((defined, (op, sources))) = (0..3).find_map(|slot| {
            let user = code.routine.instructions[position];
            let defined = sole_definition(user.sources[slot])?;
            Some((
                defined,
                join(code.routine.instructions[defined], user, slot)?,
            ))
        }) {
            code.routine.instructions[position] = Instruction {
                op,
                sources,
                ..user
            };
            code.routine.instructions[defined] = Instruction::NOTHING;
        }
        if user.result.is_register() {
            definitions[user.result.start()] = Some(position);
        }
    }
}

/// The one instruction that does `first` and passes its result to source `slot` of `second`.
fn join(first: Instruction, second: Instruction, slot: usize) -> Option<(Op, [Operand; 4])> {
    let [a, b, c, _] = first.sources;
    let [x, y, ..] = second.sources;
    let other = if slot == 0 { y } else { x };
    let op = match (first.op, second.op, slot) {
        (Op::Mul, Op::Add, _) => Op::MulAdd,
        (Op::Mul, Op::Sub, 0) => Op::MulSub,
        (Op::Mul, Op::Sub, _) => Op::SubProduct,
        (Op::Mul, Op::Mul, _) => Op::MulMul,
        (Op::Sub, Op::Mul, _) => Op::SubMul,
        (Op::Binary(BinaryOp::FMax), Op::Binary(BinaryOp::FMin), 0) => Op::Clamp,
        (Op::SubMul, Op::Add, _) => return Some((Op::SubMulAdd, [a, b, c, other])),
        (Op::Mul, Op::MulAdd, 2) => return Some((Op::Dot2, [a, b, x, y])),
        _ => return None,
    };
    Some((op, [a, b, other, Operand::ZERO]))
}
