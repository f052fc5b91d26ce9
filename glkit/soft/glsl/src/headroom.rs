//! Asks for memory before it is needed, since a collection that is refused any ends the process.
//!
//! A compilation adds up a generous estimate as it goes. Whenever that outgrows the last trial, it
//! allocates the whole of it once more and frees it untouched. What is in use is thus counted twice, so
//! the parts of a compilation may spend in any order. Another thread can still take the memory first.

use std::cell::Cell;
use std::rc::Rc;

use crate::error::{Error, Result};

/// A shader of a few hundred lines stays under this, and makes no trial.
const TAKEN_FOR_GRANTED: usize = 2 << 20;

/// The bytes to allow for each thing. Each is well above the peak of shaders that hold little else, with
/// both copies of a growing vector counted.
pub mod cost {
    /// Of the source: its copies, and the places where lines are joined.
    pub const BYTE: usize = 16;
    /// In the preprocessor.
    pub const TOKEN: usize = 384;
    /// What the parser makes of one, besides its text.
    pub const PARSED_TOKEN: usize = 384;
    /// Of a constant or of the interface, and a step of lowering that makes no value.
    pub const SCALAR: usize = 96;
    /// A value or a block, through to the code that the executor makes of it.
    pub const OPERATION: usize = 384;
    /// An active uniform, besides its name.
    pub const UNIFORM: usize = 256;
}

/// Whether so much memory can be had just now. A little is taken for granted.
pub fn has_room_for(bytes: usize) -> bool {
    if bytes <= TAKEN_FOR_GRANTED {
        return true;
    }
    let mut trial = Vec::<u8>::new();
    let has_room = trial.try_reserve_exact(bytes).is_ok();
    // An allocation that nothing sees may be optimised away.
    std::hint::black_box(trial);
    has_room
}

/// The estimate for one compilation. Clones share it.
#[derive(Clone, Default)]
pub struct Headroom(Rc<Estimate>);

#[derive(Default)]
struct Estimate {
    spent: Cell<usize>,
    tried: Cell<usize>,
}

impl Headroom {
    pub fn spend(&self, count: usize, bytes_each: usize) -> Result<()> {
        let spent = (self.0.spent.get()).saturating_add(count.saturating_mul(bytes_each));
        self.0.spent.set(spent);
        if spent > self.0.tried.get() {
            let wanted = spent.saturating_add(spent / 4);
            if !has_room_for(wanted) {
                return Err(Error::out_of_memory(wanted));
            }
            self.0.tried.set(wanted);
        }
        Ok(())
    }
}
