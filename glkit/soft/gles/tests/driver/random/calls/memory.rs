//! The memory that one step lends to the driver.
//!
//! Each argument is an allocation of its own, so a sanitiser sees a read past its end. A write past
//! the end is seen without one.

use std::cell::RefCell;

const FENCE: u8 = 0xa5;
const FENCE_BYTES: usize = 64;

/// The greatest stride of a client array, and the number of elements that it has.
pub const CLIENT_STRIDE: i32 = 32;
pub const CLIENT_ELEMENTS: usize = 256;

pub struct Memory {
    /// Words for their alignment, each with the bytes that the driver may write.
    blocks: RefCell<Vec<(Vec<u64>, Option<usize>)>>,
    /// What client arrays point to, which has to outlast the step.
    pub vertices: Vec<f32>,
}

impl Default for Memory {
    fn default() -> Self {
        let words = 0..CLIENT_ELEMENTS * CLIENT_STRIDE as usize / 4;
        Self {
            blocks: RefCell::default(),
            vertices: words
                .map(|word| (word * 7 % 11) as f32 / 4.0 - 1.2)
                .collect(),
        }
    }
}

impl Memory {
    fn block(&self, bytes: usize, writable: Option<usize>) -> *mut u8 {
        let mut words = vec![u64::from_ne_bytes([FENCE; 8]); bytes.div_ceil(8)];
        let start = words.as_mut_ptr().cast();
        self.blocks.borrow_mut().push((words, writable));
        start
    }

    pub fn input<T: Copy>(&self, values: &[T]) -> *const T {
        let start = self.block(size_of_val(values), None).cast::<T>();
        unsafe { start.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
        start
    }

    pub fn list<T: Copy>(&self, n: i32, mut item: impl FnMut() -> T) -> *const T {
        self.input(&(0..n).map(|_| item()).collect::<Vec<_>>())
    }

    pub fn terminated(&self, text: &[u8]) -> *const u8 {
        self.input(&[text, &[0]].concat())
    }

    /// `len` bytes of zeros.
    pub fn output(&self, len: usize) -> *mut u8 {
        let start = self.block(len + FENCE_BYTES, Some(len));
        unsafe { start.write_bytes(0, len) };
        start
    }

    pub fn check_and_free(&self) {
        for (words, writable) in self.blocks.take() {
            let Some(len) = writable else { continue };
            let fence = unsafe {
                words
                    .as_ptr()
                    .byte_add(len)
                    .cast::<[u8; FENCE_BYTES]>()
                    .read()
            };
            assert_eq!(fence, [FENCE; FENCE_BYTES], "written past {len} bytes");
        }
    }
}
