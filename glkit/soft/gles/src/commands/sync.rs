//! Fences. Making one executes the pending pass, so every fence is signalled from the start.

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::value::Value;
use crate::state::Gl;

impl Gl<'_> {
    pub fn fence_sync(&mut self, condition: Enum, flags: u32) -> Result<usize> {
        if condition != gl::SYNC_GPU_COMMANDS_COMPLETE {
            return Err(bad_enum("GL_SYNC_GPU_COMMANDS_COMPLETE", condition));
        }
        ensure!(flags == 0, INVALID_VALUE, "the flags must be 0");
        self.flush();
        let shared = &mut *self.shared;
        shared.last_fence += 1;
        shared.fences.insert(shared.last_fence, Vec::new());
        Ok(shared.last_fence)
    }

    pub fn fence_label(&mut self, fence: usize) -> Result<&mut Vec<u8>> {
        self.shared.fences.get_mut(&fence).ok_or_else(|| {
            error!(
                INVALID_VALUE,
                "this is not a fence from glFenceSync, or it was deleted"
            )
        })
    }

    fn check_fence(&mut self, fence: usize) -> Result {
        self.fence_label(fence).map(drop)
    }

    pub fn delete_sync(&mut self, fence: usize) -> Result {
        if fence != 0 {
            self.check_fence(fence)?;
            self.shared.fences.remove(&fence);
        }
        Ok(())
    }

    pub fn client_wait_sync(&mut self, fence: usize, flags: u32) -> Result {
        self.check_fence(fence)?;
        ensure!(
            flags & !gl::SYNC_FLUSH_COMMANDS_BIT == 0,
            INVALID_VALUE,
            "the only flag is GL_SYNC_FLUSH_COMMANDS_BIT"
        );
        Ok(())
    }

    pub fn wait_sync(&mut self, fence: usize, flags: u32, timeout: u64) -> Result {
        self.check_fence(fence)?;
        ensure!(
            flags == 0 && timeout == u64::MAX,
            INVALID_VALUE,
            "the flags must be 0 and the timeout GL_TIMEOUT_IGNORED"
        );
        Ok(())
    }

    pub fn get_sync(&mut self, fence: usize, name: Enum) -> Result<Value> {
        self.check_fence(fence)?;
        Ok(Value::one(match name {
            gl::OBJECT_TYPE => gl::SYNC_FENCE,
            gl::SYNC_STATUS => gl::SIGNALED,
            gl::SYNC_CONDITION => gl::SYNC_GPU_COMMANDS_COMPLETE,
            gl::SYNC_FLAGS => 0,
            _ => return Err(bad_enum("a fence parameter", name)),
        }))
    }
}
