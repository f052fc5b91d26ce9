//! Asking for a query's result.

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::state::Gl;

impl Gl<'_> {
    pub fn get_query_object(&mut self, query: u32, name: Enum) -> Result<u32> {
        if !matches!(name, gl::QUERY_RESULT | gl::QUERY_RESULT_AVAILABLE) {
            return Err(bad_enum("a query parameter", name));
        }
        let handle = self.state.queries.ended(query)?;
        if self.state.queries.store[&handle].is_pending() {
            self.flush();
        }
        Ok(match name {
            gl::QUERY_RESULT_AVAILABLE => 1,
            _ => self.state.queries.store[&handle].result(),
        })
    }
}
