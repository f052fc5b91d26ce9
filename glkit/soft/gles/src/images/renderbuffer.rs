//! Renderbuffer objects.

use crate::images::storage::Storage;

#[derive(Default)]
pub(crate) struct Renderbuffer {
    pub storage: Option<Storage>,
}
