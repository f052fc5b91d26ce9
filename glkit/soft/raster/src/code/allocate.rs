//! Gives each value a place in the register file, by linear scan.
//!
//! The most recently freed register is reused first, since it is the likeliest to be in the cache. A
//! result never shares a register with a source of its own instruction.
//!
//! The inputs and outputs are placed first, so that they are the same in each routine of a shader.

use super::cost::standing_cost;
use super::{Code, Instruction, Op, Routine};
use crate::batch::{BATCH_VECTORS, Operand};

pub(super) fn allocate(code: &mut Code, names: usize, arrays: &[u32]) {
    let last_uses = last_uses(code, names);
    let mut dying = vec![Vec::new(); code.routine.instructions.len() + 1];
    let mut places = vec![None; names];
    let mut free = Vec::new();
    let mut file_len = code.constants.len() + 1;
    let mut place = |operand: &mut Operand, free: &mut Vec<Operand>, dying: &mut [Vec<Operand>]| {
        let name = operand.start();
        *operand = *places[name].get_or_insert_with(|| {
            let register = free.pop().unwrap_or_else(|| {
                file_len += BATCH_VECTORS;
                Operand::register(file_len - BATCH_VECTORS)
            });
            dying[last_uses[name]].push(register);
            register
        });
    };
    let inputs = code.inputs.iter_mut().map(|(_, input)| input);
    let outputs = code.outputs.iter_mut().map(|(_, output)| output);
    for operand in inputs
        .chain(outputs)
        .filter(|operand| operand.is_register())
    {
        place(operand, &mut free, &mut dying);
    }
    for position in 0..code.routine.instructions.len() {
        code.routine
            .visit_registers(position, |operand| place(operand, &mut free, &mut dying));
        free.append(&mut dying[position]);
    }

    // Even the last uniform must be followed by a register's worth of vectors.
    file_len = file_len.max(code.constants.len() + BATCH_VECTORS);
    for &len in arrays {
        code.routine.array_starts.push(file_len);
        file_len = file_len.saturating_add((len.max(1) as usize).saturating_mul(BATCH_VECTORS));
    }
    code.routine.file_len = file_len;
    drop_reservations(&mut code.routine.instructions);
    price_loops(&mut code.routine);
}

/// For each name, the position after which its register is free.
fn last_uses(code: &mut Code, names: usize) -> Vec<usize> {
    let mut first = vec![None; names];
    let mut last = vec![0; names];
    for (_, input) in &code.inputs {
        first[input.start()] = Some(-1);
    }
    for position in 0..code.routine.instructions.len() {
        code.routine.visit_registers(position, |register| {
            first[register.start()].get_or_insert(position as isize);
            last[register.start()] = position;
        });
        // What a loop takes from outside must last for all of its passes.
        if let Op::Repeat { head, .. } = code.routine.instructions[position].op {
            for inside in head as usize..position {
                code.routine.visit_registers(inside, |register| {
                    if first[register.start()] < Some(head as isize) {
                        last[register.start()] = position;
                    }
                });
            }
        }
    }
    for (_, output) in code
        .outputs
        .iter()
        .filter(|(_, output)| output.is_register())
    {
        last[output.start()] = code.routine.instructions.len();
    }
    last
}

/// Tells each loop what a pass costs.
fn price_loops(routine: &mut Routine) {
    // By position: the cost of all that comes before it.
    let mut totals = vec![0u64];
    for (position, instruction) in routine.instructions.iter_mut().enumerate() {
        let own = match instruction.op {
            Op::Kernel { kernel, .. } => routine.kernels[kernel as usize].cost,
            op => standing_cost(op),
        };
        let total = totals[position] + u64::from(own);
        totals.push(total);
        if let Op::Repeat { head, cost } = &mut instruction.op {
            *cost = (total - totals[*head as usize]).min(i32::MAX as u64) as u32;
        }
    }
}

fn drop_reservations(instructions: &mut Vec<Instruction>) {
    let mut moved_to = vec![0];
    for (position, instruction) in instructions.iter().enumerate() {
        moved_to.push(moved_to[position] + u32::from(instruction.op != Op::Reserve));
    }
    instructions.retain(|instruction| instruction.op != Op::Reserve);
    for instruction in instructions {
        if let Some(target) = instruction.op.target_mut() {
            *target = moved_to[*target as usize];
        }
    }
}
