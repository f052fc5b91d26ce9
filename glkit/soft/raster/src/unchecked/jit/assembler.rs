//! Encodes instructions whose registers have been chosen, and the loop over a batch's groups.

use std::mem::offset_of;

use iced_x86::Code::{self, *};
use iced_x86::Register::{self as Named, AL, EAX, ECX, R8, R9, R10, R11, RAX, RCX, RDI, RDX, RSI};
use iced_x86::{Encoder, IcedError, Instruction as Encoded, MemoryOperand};

use super::executable::Arguments;
use super::listing::{Address, Base, Instruction, Isa, Op, VECTOR_BYTES, Word};
use crate::batch::BATCH_VECTORS;

// A function may change all of these, as well as RAX and RCX, which hold temporaries.
const ARGUMENTS: Named = RDI;
const FILE: Named = RSI;
const GROUP: Named = RDX;
const POOL: Named = R8;
/// The group's first lane, in eights.
const EIGHTS: Named = R9;
const BUDGET: Named = R10;
const FIRST_LANE: Named = R11;

/// The opcodes of jumps by 32 bits.
const JUMP: &[u8] = &[0xe9];
const JUMP_IF_BELOW: &[u8] = &[0x0f, 0x82];
const JUMP_IF_ZERO: &[u8] = &[0x0f, 0x84];
const JUMP_IF_NOT_NEGATIVE: &[u8] = &[0x0f, 0x89];
const BREAKPOINT: u8 = 0xcc;

/// A vector register, or from [`MASKS`] on a mask register.
pub(super) type Register = u8;
pub(super) const MASKS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Place {
    Register(Register),
    Memory(Address),
}

/// The destination comes first.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Move(Register, Register),
    Load(Register, Address),
    Store(Address, Register),
}

/// An offset in the code: a loop's head, or the end of a jump.
#[derive(Clone, Copy)]
pub(super) struct Target(usize);

pub(super) struct Assembler {
    isa: Isa,
    encoder: Encoder,
    len: usize,
    has_failed: bool,
    /// The end of each jump, and where it leads.
    jumps: Vec<(Target, Target)>,
    /// The same for those that must first rearrange the registers, which is done out of line.
    detours: Vec<(Target, Target, Vec<Transfer>)>,
    /// The jumps that are taken when the budget runs out.
    overruns: Vec<Target>,
    group_head: Target,
    group_lanes: i32,
}

fn at(base: Named, offset: i32) -> MemoryOperand {
    indexed(base, Named::None, 1, offset)
}

fn indexed(base: Named, index: Named, scale: u32, offset: i32) -> MemoryOperand {
    MemoryOperand::with_base_index_scale_displ_size(base, index, scale, offset.into(), 1)
}

macro_rules! argument {
    ($field:ident) => {
        at(ARGUMENTS, offset_of!(Arguments, $field) as i32)
    };
}

fn memory(address: Address) -> MemoryOperand {
    let base = match address.base {
        Base::File => FILE,
        Base::Group => GROUP,
        Base::FirstLane => FIRST_LANE,
        Base::Pool => POOL,
    };
    at(base, address.offset)
}

fn is_mask(register: Named) -> bool {
    (Named::K0..=Named::K7).contains(&register)
}

impl Assembler {
    pub fn new(isa: Isa) -> Self {
        Self {
            isa,
            encoder: Encoder::new(64),
            len: 0,
            has_failed: false,
            jumps: Vec::new(),
            detours: Vec::new(),
            overruns: Vec::new(),
            group_head: Target(0),
            group_lanes: 0,
        }
    }

    /// The code, unless some instruction could not be encoded.
    pub fn finish(mut self) -> Option<Vec<u8>> {
        let mut bytes = self.encoder.take_buffer();
        for (Target(end), Target(target)) in self.jumps {
            bytes[end - 4..end].copy_from_slice(&(target as i32 - end as i32).to_le_bytes());
        }
        (!self.has_failed).then_some(bytes)
    }

    fn emit(&mut self, instruction: Result<Encoded, IcedError>) {
        match instruction.and_then(|instruction| self.encoder.encode(&instruction, 0)) {
            Ok(len) => self.len += len,
            Err(error) => {
                debug_assert!(self.has_failed, "{error}");
                self.has_failed = true;
            }
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.encoder.write_u8(byte));
        self.len += bytes.len();
    }

    fn name(&self, register: Register) -> Named {
        match usize::from(register) >= MASKS {
            true => Named::K0 + (u32::from(register) - MASKS as u32),
            false => self.isa.choose(Named::YMM0, Named::ZMM0) + u32::from(register),
        }
    }

    fn in_register(&self, place: Place) -> Named {
        match place {
            Place::Register(register) => self.name(register),
            Place::Memory(_) => unreachable!("this source cannot be folded"),
        }
    }

    fn operand(&self, address: Address) -> MemoryOperand {
        MemoryOperand {
            is_broadcast: address.is_splat && self.isa == Isa::Avx512,
            ..memory(address)
        }
    }

    pub fn here(&self) -> Target {
        Target(self.len)
    }

    fn jump(&mut self, opcode: &[u8]) -> Target {
        self.write(opcode);
        self.write(&[0; 4]);
        self.here()
    }

    fn jump_to(&mut self, opcode: &[u8], target: Target) {
        let jump = self.jump(opcode);
        self.jumps.push((jump, target));
    }

    /// Jumps if these masks are empty; always if there are none.
    pub fn jump_if_none(&mut self, masks: &[Place]) -> Target {
        let (Some(&first), Some(&last)) = (masks.first(), masks.last()) else {
            return self.jump(JUMP);
        };
        let test = self.isa.choose(VEX_Vtestps_ymm_ymmm256, VEX_Kortestw_kr_kr);
        self.emit(Encoded::with2(
            test,
            self.in_register(first),
            self.in_register(last),
        ));
        self.jump(JUMP_IF_ZERO)
    }

    /// Makes a jump lead here, by way of some transfers.
    pub fn land(&mut self, jump: Target, detour: Vec<Transfer>) {
        match detour.is_empty() {
            true => self.jumps.push((jump, self.here())),
            false => self.detours.push((jump, self.here(), detour)),
        }
    }

    pub fn repeat(&mut self, head: Target, cost: u32) {
        self.emit(Encoded::with2(Sub_rm64_imm32, BUDGET, cost as i32));
        self.jump_to(JUMP_IF_NOT_NEGATIVE, head);
        let overrun = self.jump(JUMP);
        self.overruns.push(overrun);
    }

    /// Returns the kernel's offset.
    pub fn begin_kernel(&mut self, group_lanes: usize) -> usize {
        while !self.len.is_multiple_of(64) {
            self.write(&[BREAKPOINT]);
        }
        let offset = self.len;
        for (register, argument) in [
            (FILE, argument!(file)),
            (POOL, argument!(pool)),
            (FIRST_LANE, argument!(first_lane)),
            (EIGHTS, argument!(start)),
        ] {
            self.emit(Encoded::with2(Mov_r64_rm64, register, argument));
        }
        self.emit(Encoded::with3(Imul_r64_rm64_imm8, GROUP, EIGHTS, 32));
        self.emit(Encoded::with2(Add_r64_rm64, GROUP, FILE));
        (self.group_head, self.group_lanes) = (self.here(), group_lanes as i32);
        self.emit(Encoded::with2(Mov_r64_rm64, BUDGET, argument!(budget)));
        offset
    }

    pub fn end_kernel(&mut self) {
        if !self.overruns.is_empty() {
            self.emit(Encoded::with2(Cmp_r64_rm64, BUDGET, argument!(left)));
            self.emit(Encoded::with2(Cmovg_r64_rm64, BUDGET, argument!(left)));
            self.emit(Encoded::with2(Mov_rm64_r64, argument!(left), BUDGET));
        }
        self.emit(Encoded::with2(Add_rm64_imm32, GROUP, 4 * self.group_lanes));
        self.emit(Encoded::with2(Add_rm64_imm8, EIGHTS, self.group_lanes / 8));
        self.emit(Encoded::with2(Cmp_r64_rm64, EIGHTS, argument!(end)));
        self.jump_to(JUMP_IF_BELOW, self.group_head);
        let exit = self.here();
        self.emit(Ok(Encoded::with(VEX_Vzeroupper)));
        self.emit(Ok(Encoded::with(Retnq)));

        for overrun in std::mem::take(&mut self.overruns) {
            self.land(overrun, Vec::new());
        }
        self.emit(Encoded::with2(Mov_rm64_r64, argument!(left), BUDGET));
        self.jump_to(JUMP, exit);
        for (jump, target, transfers) in std::mem::take(&mut self.detours) {
            self.land(jump, Vec::new());
            transfers
                .into_iter()
                .for_each(|transfer| self.transfer(transfer));
            self.jump_to(JUMP, target);
        }
    }

    fn load_code(&self, is_splat: bool) -> Code {
        match is_splat {
            true => (self.isa).choose(VEX_Vbroadcastss_ymm_m32, EVEX_Vbroadcastss_zmm_k1z_xmmm32),
            false => (self.isa).choose(VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_zmm_k1z_zmmm512),
        }
    }

    fn store(&mut self, to: MemoryOperand, from: Named) {
        let code = match is_mask(from) {
            true => VEX_Kmovw_m16_kr,
            false => (self.isa).choose(VEX_Vmovups_ymmm256_ymm, EVEX_Vmovups_zmmm512_k1z_zmm),
        };
        self.emit(Encoded::with2(code, to, from));
    }

    pub fn transfer(&mut self, transfer: Transfer) {
        let load = |to, is_splat| match is_mask(self.name(to)) {
            true => VEX_Kmovw_kr_km16,
            false => self.load_code(is_splat),
        };
        let instruction = match transfer {
            Transfer::Move(to, from) => {
                Encoded::with2(load(to, false), self.name(to), self.name(from))
            }
            Transfer::Load(to, from) => {
                Encoded::with2(load(to, from.is_splat), self.name(to), memory(from))
            }
            Transfer::Store(to, from) => return self.store(memory(to), self.name(from)),
        };
        self.emit(instruction);
    }

    /// `scratch` is the first of two vectors of the file that it may use.
    pub fn operation(
        &mut self,
        instruction: &Instruction,
        result: Register,
        sources: [Place; 3],
        scratch: usize,
    ) {
        let (result, [a, b, c]) = (self.name(result), sources);
        let scratch = scratch as i32 * VECTOR_BYTES;
        let eights = i32::from(instruction.part) * self.isa.choose(1, 2);
        let lane_set = |offset: usize| indexed(ARGUMENTS, EIGHTS, 1, offset as i32 + eights);
        let array = |start: u32| start as i32 * VECTOR_BYTES + 32 * eights;
        match instruction.op {
            Op::Compute {
                code, immediate, ..
            } => {
                let sources = &sources[..instruction.sources.iter().flatten().count()];
                self.emit(self.compute(code, result, sources, immediate));
            }
            Op::Blend => self.blend(result, self.in_register(a), b, self.in_register(c)),
            Op::Zero => self.zero(result),
            Op::LoadActive => {
                let code = self
                    .isa
                    .choose(VEX_Vpbroadcastb_ymm_xmmm8, VEX_Kmovw_kr_km16);
                self.emit(Encoded::with2(
                    code,
                    result,
                    lane_set(offset_of!(Arguments, active)),
                ));
            }
            Op::StoreSurvivors => {
                let (to, mask) = (
                    lane_set(offset_of!(Arguments, survivors)),
                    self.in_register(a),
                );
                if self.isa == Isa::Avx512 {
                    return self.store(to, mask);
                }
                self.emit(Encoded::with2(VEX_Vmovmskps_r32_ymm, EAX, mask));
                self.emit(Encoded::with2(Mov_rm8_r8, to, AL));
            }
            Op::ReadWord(word) => self.read_word(result, word, a),
            Op::ReadRows(memory, lane) => {
                self.store(at(FILE, scratch), self.in_register(a));
                self.read_rows(result, memory, scratch + 4 * i32::from(lane));
            }
            Op::ReadWords(memory) => {
                self.find_memory(memory);
                self.gather(
                    result,
                    indexed(RCX, self.in_register(a), 4, 0),
                    self.in_register(b),
                );
            }
            Op::LoadElement(start) => {
                let element = self.element(a, array(start));
                self.emit(Encoded::with2(self.load_code(false), result, element));
            }
            Op::StoreElement(start) => {
                let element = self.element(a, array(start));
                self.store(element, self.in_register(b));
            }
            Op::Gather(start) => {
                let words = indexed(GROUP, self.in_register(a), 4, array(start));
                self.gather(result, words, self.in_register(b));
            }
            Op::Scatter(start) => self.scatter(array(start), [a, b], scratch),
            op => unreachable!("the allocator sees to {op:?}"),
        }
    }

    fn compute(
        &self,
        code: Code,
        result: Named,
        sources: &[Place],
        immediate: Option<u8>,
    ) -> Result<Encoded, IcedError> {
        macro_rules! with {
            ($plain:ident, $with_immediate:ident, $($operand:expr),*) => {
                match immediate {
                    None => Encoded::$plain(code, result, $($operand),*),
                    Some(byte) => Encoded::$with_immediate(code, result, $($operand),*, u32::from(byte)),
                }
            };
        }
        match *sources {
            [Place::Memory(a)] => with!(with2, with3, self.operand(a)),
            [a] => with!(with2, with3, self.in_register(a)),
            [a, Place::Memory(b)] => with!(with3, with4, self.in_register(a), self.operand(b)),
            [a, b] => with!(with3, with4, self.in_register(a), self.in_register(b)),
            _ => unreachable!("a computation has one source or two"),
        }
    }

    /// Emits an AVX-512 instruction under a mask.
    fn emit_masked(&mut self, instruction: Result<Encoded, IcedError>, mask: Named) {
        self.emit(instruction.map(|mut instruction| {
            instruction.set_op_mask(mask);
            instruction
        }));
    }

    fn blend(&mut self, result: Named, no: Named, yes: Place, mask: Named) {
        let code = (self.isa).choose(
            VEX_Vblendvps_ymm_ymm_ymmm256_ymm,
            EVEX_Vblendmps_zmm_k1z_zmm_zmmm512b32,
        );
        match (self.isa, yes) {
            (Isa::Avx2, Place::Register(yes)) => {
                self.emit(Encoded::with4(code, result, no, self.name(yes), mask))
            }
            (Isa::Avx2, Place::Memory(yes)) => {
                self.emit(Encoded::with4(code, result, no, memory(yes), mask))
            }
            (Isa::Avx512, Place::Register(yes)) => {
                self.emit_masked(Encoded::with3(code, result, no, self.name(yes)), mask)
            }
            (Isa::Avx512, Place::Memory(yes)) => {
                self.emit_masked(Encoded::with3(code, result, no, self.operand(yes)), mask)
            }
        }
    }

    fn zero(&mut self, register: Named) {
        let code = match is_mask(register) {
            true => VEX_Kxorw_kr_kr_kr,
            false => (self.isa).choose(
                VEX_Vpxor_ymm_ymm_ymmm256,
                EVEX_Vpxord_zmm_k1z_zmm_zmmm512b32,
            ),
        };
        self.emit(Encoded::with3(code, register, register, register));
    }

    /// The first four lanes of a vector register.
    fn quarter(&self, vector: Named) -> Named {
        Named::XMM0 + (vector as u32 - self.name(0) as u32)
    }

    /// Copies lane 0 to EAX.
    fn first_word(&mut self, vector: Place) {
        let code = self.isa.choose(VEX_Vmovd_rm32_xmm, EVEX_Vmovd_rm32_xmm);
        self.emit(Encoded::with2(
            code,
            EAX,
            self.quarter(self.in_register(vector)),
        ));
    }

    /// Puts the address of a memory in RCX.
    fn find_memory(&mut self, memory: u32) {
        let address = at(FILE, (memory as i32 + 1) * VECTOR_BYTES);
        self.emit(Encoded::with2(Mov_r64_rm64, RCX, address));
    }

    fn read_word(&mut self, result: Named, word: Word, index: Place) {
        self.first_word(index);
        if word.addend != 0 {
            self.emit(Encoded::with2(Add_rm32_imm32, EAX, word.addend));
        }
        if word.last != u32::MAX {
            self.emit(Encoded::with2(Mov_r32_imm32, ECX, word.last));
            self.emit(Encoded::with2(Cmp_r32_rm32, EAX, ECX));
            self.emit(Encoded::with2(Cmova_r32_rm32, EAX, ECX));
        }
        self.emit(Encoded::with2(Add_rm32_imm32, EAX, word.base));
        self.find_memory(word.memory);
        self.emit(Encoded::with2(Lea_r64_m, RCX, indexed(RCX, RAX, 4, 0)));
        // The file begins with zeros.
        let len = at(FILE, word.memory as i32 * VECTOR_BYTES);
        self.emit(Encoded::with2(Cmp_r32_rm32, EAX, len));
        self.emit(Encoded::with2(Cmovae_r64_rm64, RCX, FILE));
        self.emit(Encoded::with2(self.load_code(true), result, at(RCX, 0)));
    }

    /// The first block's index is at this offset in the file.
    fn read_rows(&mut self, result: Named, memory: u32, indices: i32) {
        let (load, insert) = self.isa.choose(
            (
                VEX_Vmovups_xmm_xmmm128,
                VEX_Vinsertf128_ymm_ymm_xmmm128_imm8,
            ),
            (
                EVEX_Vmovups_xmm_k1z_xmmm128,
                EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8,
            ),
        );
        self.find_memory(memory);
        for block in 0..self.isa.lanes() as i32 / 4 {
            self.emit(Encoded::with2(
                Mov_r32_rm32,
                EAX,
                at(FILE, indices + 16 * block),
            ));
            let row = indexed(RCX, RAX, 4, 0);
            self.emit(match block {
                0 => Encoded::with2(load, self.quarter(result), row),
                _ => Encoded::with4(insert, result, result, row, block),
            });
        }
    }

    fn element(&mut self, index: Place, array: i32) -> MemoryOperand {
        self.first_word(index);
        let element_bytes = BATCH_VECTORS as i32 * VECTOR_BYTES;
        self.emit(Encoded::with3(Imul_r32_rm32_imm32, EAX, EAX, element_bytes));
        indexed(GROUP, RAX, 1, array)
    }

    fn gather(&mut self, result: Named, words: MemoryOperand, mask: Named) {
        self.zero(result);
        match self.isa {
            Isa::Avx2 => self.emit(Encoded::with3(
                VEX_Vpgatherdd_ymm_vm32y_ymm,
                result,
                words,
                mask,
            )),
            Isa::Avx512 => self.emit_masked(
                Encoded::with2(EVEX_Vpgatherdd_zmm_k1_vm32z, result, words),
                mask,
            ),
        }
    }

    /// A word at a time, since AVX2 has no scatter.
    fn scatter(&mut self, array: i32, [indices, values]: [Place; 2], scratch: i32) {
        self.store(at(FILE, scratch), self.in_register(indices));
        self.store(at(FILE, scratch + VECTOR_BYTES), self.in_register(values));
        for word in (scratch..).step_by(4).take(self.isa.lanes()) {
            self.emit(Encoded::with2(Mov_r32_rm32, EAX, at(FILE, word)));
            self.emit(Encoded::with2(
                Mov_r32_rm32,
                ECX,
                at(FILE, word + VECTOR_BYTES),
            ));
            self.emit(Encoded::with2(
                Mov_rm32_r32,
                indexed(GROUP, RAX, 4, array),
                ECX,
            ));
        }
    }
}
