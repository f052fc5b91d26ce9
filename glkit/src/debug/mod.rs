//! Tools for looking inside a game: statistics, an advisor, frame capture and hot reload.
//!
//! The first three watch a context's GL calls, raw ones too, on either back end. They are chosen
//! when the context is made, and a context without them pays nothing for them. An
//! [`App`](crate::App) also takes them from its [run options](crate::RunOptions).
//!
//! ```
//! use glkit::{debug::Tools, prelude::*};
//!
//! let context = GlkContext::builder().tools(Tools::new().advisor(true)).build()?;
//! let mut view = GlkView::new(&context, PointSize::new(64.0, 64.0))?;
//! view.display(&mut |frame: &mut Frame| {
//!     frame.clear([0.0, 0.0, 0.0, 1.0]);
//!     Ok(())
//! })?;
//! assert_eq!(context.findings(), []);
//! assert_eq!(view.statistics().unwrap().last().unwrap().draw_calls, 0);
//! # glkit::Result::<()>::Ok(())
//! ```

mod action;
mod advisor;
mod call;
mod capture;
mod functions;
mod objects;
#[cfg(feature = "canvas")]
mod overlay;
mod reload;
mod stand_ins;
mod statistics;
mod tools;
mod view_tools;
mod watcher;

pub use advisor::{Finding, Rule};
pub use reload::HotReload;
pub use statistics::{FrameRecord, FrameStatistics};
pub use tools::Tools;
pub(crate) use view_tools::ViewTools;
