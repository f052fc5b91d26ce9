//! Steps over the Huffman codes of a scan's blocks.

use super::Scan;

/// Codes up to this long are looked up. The usual tables give longer ones to rare symbols.
const SHORT_CODE_BITS: u32 = 10;

/// A symbol that was found, in the forms that the walk needs.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Symbol {
    /// Of its code and the value that follows. 0 stands for no symbol.
    bits: u8,
    /// The coefficients that it passes in a sequential scan.
    advance: u8,
    /// The run of zeros before the value.
    zeros: u8,
    value_bits: u8,
}

pub(super) struct Huffman {
    /// For each length, the first 16-bit pattern past its codes, and the number of symbols up to there.
    ends: [(u32, u32); 16],
    symbols: Vec<u8>,
    /// For each pattern that begins with a short code.
    short: [Symbol; 1 << SHORT_CODE_BITS],
}

impl Default for Huffman {
    fn default() -> Self {
        Self {
            ends: Default::default(),
            symbols: Vec::new(),
            short: [Symbol::default(); _],
        }
    }
}

impl Huffman {
    pub(super) fn new(counts: &[u8], symbols: &[u8]) -> Self {
        let (mut pattern, mut total) = (0, 0);
        let ends = std::array::from_fn(|index| {
            pattern += u32::from(counts[index]) << (15 - index);
            total += u32::from(counts[index]);
            (pattern, total)
        });
        let mut table = Self {
            ends,
            symbols: symbols.to_vec(),
            ..Self::default()
        };
        let short_end = ends[SHORT_CODE_BITS as usize - 1].0 >> (16 - SHORT_CODE_BITS);
        for prefix in 0..short_end.min(1 << SHORT_CODE_BITS) {
            table.short[prefix as usize] = table
                .search(prefix << (16 - SHORT_CODE_BITS))
                .unwrap_or_default();
        }
        table
    }

    pub(super) fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The symbol whose code is at the top of `bits`.
    #[inline(always)]
    fn find(&self, bits: u64) -> Option<Symbol> {
        match self.short[(bits >> (64 - SHORT_CODE_BITS)) as usize] {
            Symbol { bits: 0, .. } => self.search((bits >> 48) as u32),
            symbol => Some(symbol),
        }
    }

    #[cold]
    fn search(&self, pattern: u32) -> Option<Symbol> {
        let index = self.ends.iter().position(|&(end, _)| pattern < end)?;
        let (end, total) = self.ends[index];
        let from_last = (end - 1 - pattern) >> (15 - index);
        let symbol = self.symbols[(total - 1 - from_last) as usize];
        let (zeros, value_bits) = (symbol >> 4, symbol & 15);
        let ends_block = value_bits == 0 && zeros < 15;
        Some(Symbol {
            bits: index as u8 + 1 + value_bits,
            advance: if ends_block { 64 } else { zeros + 1 },
            zeros,
            value_bits,
        })
    }
}

/// One restart interval. Each method gives `None` if the data has run out or holds no such code.
#[derive(Clone, Copy, Default)]
pub(super) struct Codes<'a> {
    data: &'a [u8],
    at: usize,
    /// The next `held` bits, from the top. Below them are zeros, or the bits that follow.
    bits: u64,
    held: u32,
    /// Blocks still to come that have no new coefficients.
    empty_run: u32,
}

impl<'a> Codes<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        Self {
            data,
            ..Self::default()
        }
    }

    /// Leaves at least 56 bits held, or all that remain.
    #[inline(always)]
    fn refill(&mut self) {
        const ONES: u64 = u64::MAX / 255;
        if let Some(&word) = self.data.get(self.at..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_be_bytes(word);
            let has_ff = (!word).wrapping_sub(ONES) & word & (ONES << 7) != 0;
            if !has_ff {
                self.bits |= word >> self.held;
                self.at += (63 - self.held as usize) / 8;
                self.held |= 56;
                return;
            }
        }
        while self.held < 56 && self.at < self.data.len() {
            let byte = self.data[self.at];
            // A stuffed zero follows each 0xff.
            self.at += if byte == 0xff { 2 } else { 1 };
            self.bits |= u64::from(byte) << (56 - self.held);
            self.held += 8;
        }
    }

    /// At most 32 bits.
    #[inline(always)]
    fn take(&mut self, count: u32) -> Option<u32> {
        if self.held < count {
            self.refill();
        }
        self.held = self.held.checked_sub(count)?;
        let value = self.bits >> 32 >> (32 - count);
        self.bits <<= count;
        Some(value as u32)
    }

    /// Passes a code and its value. At least 16 bits are held, or all that remain.
    #[inline(always)]
    fn held_symbol(&mut self, table: &Huffman) -> Option<Symbol> {
        let symbol = table.find(self.bits)?;
        self.take(symbol.bits.into())?;
        Some(symbol)
    }

    #[inline(always)]
    fn symbol(&mut self, table: &Huffman) -> Option<Symbol> {
        self.refill();
        self.held_symbol(table)
    }

    /// A block of a sequential scan. Nearly all the time goes here.
    pub(super) fn whole_block(&mut self, [dc, ac]: [&Huffman; 2]) -> Option<()> {
        // A copy stays in registers.
        let mut codes = *self;
        codes.symbol(dc)?;
        let mut next = 1;
        while next < 64 {
            // A symbol has at most 31 bits, so one refill serves two.
            next += codes.held_symbol(ac)?.advance;
            if next < 64 {
                next += codes.symbol(ac)?.advance;
            }
        }
        *self = codes;
        Some(())
    }

    /// A block of a progressive scan of the DC coefficients.
    pub(super) fn first_coefficient(&mut self, refines: bool, dc: &Huffman) -> Option<()> {
        match refines {
            true => self.take(1).map(drop),
            false => self.symbol(dc).map(drop),
        }
    }

    /// A block of a progressive scan of AC coefficients.
    pub(super) fn band(&mut self, scan: &Scan, ac: &Huffman, nonzero: &mut u64) -> Option<()> {
        let [mut next, last] = scan.band;
        while self.empty_run == 0 && next <= last {
            let symbol = self.symbol(ac)?;
            let zeros = u32::from(symbol.zeros);
            if symbol.value_bits == 0 && zeros < 15 {
                self.empty_run = (1 << zeros) + self.take(zeros)?;
                break;
            }
            next = if scan.refines {
                self.refine(*nonzero, next, last, zeros)?
            } else {
                next + zeros
            };
            if symbol.value_bits != 0 && next < 64 {
                *nonzero |= 1 << next;
            }
            next += 1;
        }
        if self.empty_run > 0 {
            self.empty_run -= 1;
            if scan.refines {
                self.refine(*nonzero, next, last, u32::MAX)?;
            }
        }
        Some(())
    }

    /// Passes `zeros` zero coefficients, and a correction bit for each other one. Gives the next zero's place.
    fn refine(&mut self, nonzero: u64, mut next: u32, last: u32, mut zeros: u32) -> Option<u32> {
        while next <= last {
            if nonzero >> next & 1 == 1 {
                self.take(1)?;
            } else if zeros == 0 {
                break;
            } else {
                zeros -= 1;
            }
            next += 1;
        }
        Some(next)
    }
}
