//! A value that lasts for one call of a delegate.

use std::cell::Cell;

/// Runs `action` with `value` in `cell`, and puts the old value back even after a panic.
pub(crate) fn while_holding<V: Copy, T>(cell: &Cell<V>, value: V, action: impl FnOnce() -> T) -> T {
    struct Restore<'a, V: Copy>(&'a Cell<V>, V);

    impl<V: Copy> Drop for Restore<'_, V> {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }

    let _restore = Restore(cell, cell.replace(value));
    action()
}
