//! Chooses the instructions for what is indexed at run time. Every index is clamped or masked.
//!
//! Gathers are slow, and a shader that reads one word of a uniform array nearly always reads the next
//! ones too. So each lane loads a *row* of four words, and the rows are transposed.

use glkit_glsl::ir::BinaryOp::{IAdd, IEq, IMul, ULe, ULt, UMax, UMin};
use iced_x86::Code::{self, *};

use super::listing::{Address, Base, Class, Folds, Op, Pool, Var, Word};
use super::operations::Builder;
use crate::batch::BATCH_LANES;

impl Builder<'_> {
    /// An element of a table that fits in a register.
    pub fn look_up(&mut self, table: &[u32], index: Var) -> Var {
        let table_var = self.listing.given(self.pool.pattern(table));
        let index = self.with(UMin, index, table.len() as u32 - 1);
        let codes = [
            VEX_Vpermd_ymm_ymm_ymmm256,
            EVEX_Vpermd_zmm_k1z_zmm_zmmm512b32,
        ];
        self.shuffle(codes, None, [index, table_var])
    }

    fn shuffle(&mut self, [avx2, avx512]: [Code; 2], order: Option<u8>, sources: [Var; 2]) -> Var {
        let code = self.isa().choose(avx2, avx512);
        self.compute(Class::Words, (code, order), Folds::Last, &sources)
    }

    /// The word for a uniform index.
    pub fn read_word(&mut self, word: Word, index: Var) -> Var {
        let index = self.words(index);
        self.define(Class::Words, Op::ReadWord(word), &[index])
    }

    /// The word for each lane's index, and the three after it.
    pub fn read_rows(&mut self, word: Word, mut index: Var) -> [Var; 4] {
        for (op, operand, identity) in [
            (IAdd, word.addend, 0),
            (UMin, word.last, u32::MAX),
            (IAdd, word.base, 0),
        ] {
            if operand != identity {
                index = self.with(op, index, operand);
            }
        }
        let index = self.words(index);
        let len = (self.listing).given(Address::of(Base::File, word.memory as usize, true));
        let end = self.with(IAdd, index, 3);
        let end = self.binary(UMax, index, end);
        let is_cut_short = self.binary(ULe, len, end);
        let [whole, done] = [(); 2].map(|()| self.listing.mark());
        let results = [(); 4].map(|()| self.listing.variable(Class::Words, false));

        self.listing
            .push(Op::JumpIfNone(whole), None, &[is_cut_short]);
        for (step, result) in (0..).zip(results) {
            let index = self.with(IAdd, index, step);
            let is_inside = self.binary(ULt, index, len);
            self.listing.push(
                Op::ReadWords(word.memory),
                Some(result),
                &[index, is_inside],
            );
        }
        self.listing.push(Op::Jump(done), None, &[]);

        self.listing.push(Op::Bind(whole), None, &[]);
        let rows = [0, 1, 2, 3]
            .map(|lane| self.define(Class::Words, Op::ReadRows(word.memory, lane), &[index]));
        for (result, column) in results.into_iter().zip(self.transpose(rows)) {
            self.listing.push(Op::Move, Some(result), &[column]);
        }
        self.listing.push(Op::Bind(done), None, &[]);
        results
    }

    /// Within each block of four lanes.
    fn transpose(&mut self, [a, b, c, d]: [Var; 4]) -> [Var; 4] {
        let low = [
            VEX_Vunpcklps_ymm_ymm_ymmm256,
            EVEX_Vunpcklps_zmm_k1z_zmm_zmmm512b32,
        ];
        let high = [
            VEX_Vunpckhps_ymm_ymm_ymmm256,
            EVEX_Vunpckhps_zmm_k1z_zmm_zmmm512b32,
        ];
        let pick = [
            VEX_Vshufps_ymm_ymm_ymmm256_imm8,
            EVEX_Vshufps_zmm_k1z_zmm_zmmm512b32_imm8,
        ];
        let [[x, y], [z, w]] = [low, high].map(|zip| {
            let pairs = [[a, b], [c, d]].map(|rows| self.shuffle(zip, None, rows));
            [0b01_00_01_00, 0b11_10_11_10].map(|order| self.shuffle(pick, Some(order), pairs))
        });
        [x, y, z, w]
    }

    /// An element of the array that starts at this vector of the file. Also returns where it is.
    pub fn load(&mut self, start: u32, len: u32, index: Var) -> (Var, Var) {
        let element = self.with(UMin, index, len.saturating_sub(1));
        if self.about(element).is_uniform {
            let value = self.define_varying(Class::Words, Op::LoadElement(start), &[element]);
            return (value, element);
        }
        let lanes = self.listing.given(Pool::LANE_NUMBERS);
        let row = self.with(IMul, element, BATCH_LANES as u32);
        let words = self.binary(IAdd, row, lanes);
        let all = self.binary(IEq, words, words);
        (
            self.define(Class::Words, Op::Gather(start), &[words, all]),
            words,
        )
    }

    pub fn store(&mut self, start: u32, len: u32, index: Var, value: Var, active: Var) {
        let (old, place) = self.load(start, len, index);
        let new = self.select(active, value, old);
        let op = match self.about(place).is_uniform {
            true => Op::StoreElement(start),
            false => Op::Scatter(start),
        };
        self.listing.push(op, None, &[place, new]);
    }
}
