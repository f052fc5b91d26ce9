//! Growing a list without ending the process when memory has run out.
//!
//! Whatever of a pass can reach a megabyte grows this way. A thread's smaller scratch memory does not,
//! nor does the code of a shader.

use crate::OutOfMemory;

pub(crate) trait Grow<T> {
    /// Makes sure that `more` items can be added without allocating.
    fn make_room(&mut self, more: usize) -> Result<(), OutOfMemory>;

    /// Adds default items until there are at least `len`.
    fn lengthen(&mut self, len: usize) -> Result<(), OutOfMemory>
    where
        T: Clone + Default;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn make_room(&mut self, more: usize) -> Result<(), OutOfMemory> {
        #[cold]
        fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
            list.try_reserve(more).map_err(|_| OutOfMemory)
        }
        match self.capacity() - self.len() >= more {
            true => Ok(()),
            false => reserve(self, more),
        }
    }

    #[inline]
    fn lengthen(&mut self, len: usize) -> Result<(), OutOfMemory>
    where
        T: Clone + Default,
    {
        if self.len() < len {
            self.make_room(len - self.len())?;
            self.resize(len, T::default());
        }
        Ok(())
    }
}
