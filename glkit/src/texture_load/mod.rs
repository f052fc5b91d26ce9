//! Loads textures on another thread.
//!
//! The worker decodes, and uploads too if it has a context, which keeps that out of the frames. Otherwise
//! the upload is left to whoever takes the result, on the context's own thread.

#[cfg(all(test, feature = "software"))]
mod tests;

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use crate::context::Listener;
use crate::image::Meter;
use crate::textures::{Decoded, GlkTextureLoader, Progress, TextureSource, TextureSupport};
use crate::{Error, ErrorKind, GlkContext, Handover, Result, Texture};

type Callback = Box<dyn FnOnce(Result<Texture>)>;

/// As far as the worker could take a load.
enum Loaded {
    Uploaded(Handover<Texture>),
    Decoded(Decoded),
}

impl GlkTextureLoader {
    /// Starts loading on another thread, and returns at once.
    ///
    /// That thread uploads the texture too, in a context of the same sharegroup. Where it has none, as on
    /// macOS's native back end, this thread uploads it when the result is taken.
    ///
    /// A context's loads run one at a time, in order. When one ends, an app draws its views again.
    /// A headless app waits for all of them before each frame, so that its run repeats exactly.
    pub fn load_async(&self, context: &GlkContext, source: TextureSource) -> Result<TextureLoad> {
        let (sender, result) = channel();
        let progress = Arc::new(Progress::default());
        let (loader, reported) = (self.clone(), progress.clone());
        let support = TextureSupport::of(context)?;
        context.in_background(move |context| {
            let report = |fraction| reported.reach(fraction);
            let meter = Meter::new(&report);
            let load = || {
                let decoded = loader.decode(&support, source, meter)?;
                let loaded = match context {
                    Some(context) => {
                        Loaded::Uploaded(Handover::new(decoded.upload(context, meter)?)?)
                    }
                    None => Loaded::Decoded(decoded),
                };
                report(1.0).map(|()| loaded)
            };
            // If nobody is listening, the texture is freed with the message.
            let _ = sender.send(load());
        })?;
        let state = State {
            result: RefCell::new(Some(result)),
            callback: RefCell::default(),
            progress,
            context: context.clone(),
        };
        Ok(TextureLoad(Rc::new(state)))
    }
}

/// A texture that is being loaded. Dropping it cancels the load.
///
/// Its result comes once: from [`take`](Self::take), from [`wait`](Self::wait), or to the callback.
///
/// ```
/// use glkit::prelude::*;
///
/// # let context = &GlkContext::best_available()?;
/// let source = TextureSource::image(Image::from_rgba(2, 1, vec![255; 8])?);
/// let load = GlkTextureLoader::new().load_async(context, source)?;
/// assert_eq!(load.wait()?.info().size, PixelSize::new(2, 1));
/// # Result::<()>::Ok(())
/// ```
#[must_use = "dropping a load cancels it"]
pub struct TextureLoad(Rc<State>);

struct State {
    /// `None` once the result has been given.
    result: RefCell<Option<Receiver<Result<Loaded>>>>,
    callback: RefCell<Option<Callback>>,
    progress: Arc<Progress>,
    context: GlkContext,
}

impl TextureLoad {
    /// How far it has come, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.0.progress.fraction()
    }

    /// Stops it. Unless its result has already been given, that will be [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.progress.cancel();
    }

    /// The result, if it has just become ready. Never waits for the other thread.
    pub fn take(&mut self) -> Option<Result<Texture>> {
        self.0.take()
    }

    /// Waits for the result.
    pub fn wait(self) -> Result<Texture> {
        let result = self
            .0
            .result
            .take()
            .ok_or_else(|| Error::invalid("the load's result has already been given"))?;
        self.0.receive(result.recv().ok())
    }

    /// Has `callback` called with the result, on this thread, before the first frame that the context
    /// updates, draws or presents after the load ends.
    pub fn on_done(self, callback: impl FnOnce(Result<Texture>) + 'static) -> Self {
        self.0.callback.replace(Some(Box::new(callback)));
        self.0.context.add_listener(Rc::<State>::downgrade(&self.0));
        self
    }
}

impl State {
    fn take(&self) -> Option<Result<Texture>> {
        let message = self.result.borrow().as_ref()?.try_recv();
        if matches!(message, Err(TryRecvError::Empty)) {
            return None;
        }
        self.result.take();
        Some(self.receive(message.ok()))
    }

    fn receive(&self, message: Option<Result<Loaded>>) -> Result<Texture> {
        let loaded = message
            .ok_or_else(|| Error::new(ErrorKind::Platform, "the loading thread failed"))??;
        self.progress.reach(1.0)?;
        match loaded {
            Loaded::Uploaded(texture) => texture.receive(&self.context),
            Loaded::Decoded(decoded) => decoded.upload(&self.context, Meter::UNWATCHED),
        }
    }
}

impl Listener for State {
    fn call_back_if_done(&self) {
        if let Some(result) = self.take()
            && let Some(callback) = self.callback.take()
        {
            callback(result);
        }
    }
}

impl Drop for TextureLoad {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl fmt::Debug for TextureLoad {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextureLoad")
            .field("progress", &self.progress())
            .finish_non_exhaustive()
    }
}
