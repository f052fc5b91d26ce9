//! Sixty-four bits, numbered as in the specification's figures.

#[derive(Clone, Copy)]
pub(crate) struct Block(u64);

impl Block {
    pub(crate) fn new(bytes: &[u8; 8]) -> Self {
        Self(u64::from_be_bytes(*bytes))
    }

    /// The bits from `high` down to `low`, both included.
    pub(crate) fn bits(self, high: usize, low: usize) -> i32 {
        (self.0 >> low & ((2 << (high - low)) - 1)) as i32
    }

    pub(crate) fn bit(self, at: usize) -> i32 {
        self.bits(at, at)
    }
}
