//! Fences (section 3.8.1). Making one finishes the drawing, so each is signalled from the start.

use crate::display::{Objects, new_handle};
use crate::error::{Result, bad_attribute, unknown_attribute};
use crate::{Attribute, current, egl};

impl Objects {
    pub fn check_current(&self) -> Result {
        ensure!(
            current::get().is_some_and(|binding| binding.display == self.display),
            BAD_MATCH,
            "this thread has no context of this display"
        );
        Ok(())
    }

    pub fn create_fence(&mut self, kind: i32, attributes: &[Attribute]) -> Result<usize> {
        ensure!(
            kind == egl::SYNC_FENCE,
            BAD_PARAMETER,
            "the only type is EGL_SYNC_FENCE"
        );
        if let Some(&attribute) = attributes.first() {
            return Err(bad_attribute(attribute));
        }
        self.check_current()?;
        current::finish();
        let handle = new_handle();
        self.fences.insert(handle);
        Ok(handle)
    }

    pub fn check_fence(&self, handle: usize) -> Result {
        ensure!(
            self.fences.contains(&handle),
            BAD_PARAMETER,
            "{handle:#x} is not a fence of this display, or was destroyed"
        );
        Ok(())
    }

    pub fn destroy_fence(&mut self, handle: usize) -> Result {
        self.check_fence(handle)?;
        self.fences.remove(&handle);
        Ok(())
    }

    pub fn wait_fence(&self, handle: usize, flags: i32) -> Result {
        self.check_fence(handle)?;
        ensure!(flags == 0, BAD_PARAMETER, "the flags must be 0");
        self.check_current()
    }

    pub fn fence_attribute(&self, handle: usize, name: i32) -> Result<i32> {
        self.check_fence(handle)?;
        match name {
            egl::SYNC_TYPE => Ok(egl::SYNC_FENCE),
            egl::SYNC_STATUS => Ok(egl::SIGNALED),
            egl::SYNC_CONDITION => Ok(egl::SYNC_PRIOR_COMMANDS_COMPLETE),
            _ => Err(unknown_attribute(name)),
        }
    }
}
