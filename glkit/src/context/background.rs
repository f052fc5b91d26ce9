//! A context's worker thread, and the way back from it.
//!
//! The worker has a context of the same sharegroup if one is to be had, and works without one otherwise.

use std::cell::{Cell, OnceCell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Weak;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use super::{Backend, ContextBuilder, GlkContext};
use crate::scoped::while_holding;
use crate::{Error, Result};

/// Gets the worker's context, if it has one.
type Job = Box<dyn FnOnce(Option<&GlkContext>) + Send>;

/// Somebody who is waiting, on the context's own thread, for a job.
pub(crate) trait Listener {
    fn call_back_if_done(&self);
}

#[derive(Default)]
pub(super) struct Background {
    worker: OnceCell<Worker>,
    listeners: RefCell<Vec<Weak<dyn Listener>>>,
    /// Tells a sleeping event loop that a job is done.
    pub(super) wake_up: RefCell<Option<Arc<dyn Fn() + Send + Sync>>>,
    /// Callbacks wait while a delegate draws.
    drawing: Cell<bool>,
}

struct Worker {
    jobs: Option<Sender<Job>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// `builder` describes its context, or is why it has none.
    fn start(builder: Result<ContextBuilder>) -> Result<Self> {
        let (jobs, queue) = channel::<Job>();
        let thread = std::thread::Builder::new()
            .name("glkit-loader".to_owned())
            .spawn(move || {
                let context = builder
                    .and_then(|builder| builder.build())
                    .and_then(|context| context.make_current().map(|()| context))
                    .inspect_err(|error| log::info!("the loading thread has no context: {error}"))
                    .ok();
                for job in queue {
                    // The job's owner learns of a panic when its result never comes.
                    let _ = catch_unwind(AssertUnwindSafe(|| job(context.as_ref())));
                }
                GlkContext::clear_current();
            })?;
        Ok(Self {
            jobs: Some(jobs),
            thread: Some(thread),
        })
    }

    fn send(&self, job: Job) {
        // A job that cannot be sent is dropped, which its owner sees too.
        let _ = self.jobs.as_ref().map(|jobs| jobs.send(job));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.jobs = None;
        // The process must not end while the driver is still busy. On Windows this may be a thread's
        // own clean-up, where waiting for another thread would deadlock.
        if let Some(thread) = self.thread.take().filter(|_| !cfg!(windows)) {
            let _ = thread.join();
        }
    }
}

impl GlkContext {
    fn worker_context(&self) -> Result<ContextBuilder> {
        // A CGL context follows its window from one GPU to another, and one with no window would stay behind.
        if cfg!(target_vendor = "apple") && self.backend() == Backend::Native {
            return Err(Error::unsupported("on macOS it might be on another GPU"));
        }
        Ok(Self::builder().sharegroup(&self.sharegroup()?))
    }

    /// Starts the worker with another context than its usual one. It has not started yet.
    #[cfg(all(test, feature = "software"))]
    pub(crate) fn start_worker_with(&self, builder: Result<ContextBuilder>) {
        let worker = Worker::start(builder).unwrap();
        assert!(self.0.background.worker.set(worker).is_ok());
    }

    /// Queues a job for the worker, which takes them in order.
    pub(crate) fn in_background(
        &self,
        job: impl FnOnce(Option<&GlkContext>) + Send + 'static,
    ) -> Result {
        self.check_not_lost()?;
        let background = &self.0.background;
        let worker = match background.worker.get() {
            Some(worker) => worker,
            None => Worker::start(self.worker_context())
                .map(|worker| background.worker.get_or_init(|| worker))?,
        };
        let wake_up = background.wake_up.borrow().clone();
        worker.send(Box::new(move |context| {
            job(context);
            if let Some(wake_up) = wake_up {
                wake_up();
            }
        }));
        Ok(())
    }

    pub(crate) fn wait_for_background(&self) {
        if let Some(worker) = self.0.background.worker.get() {
            let (done, finished) = channel::<()>();
            worker.send(Box::new(move |_| drop(done)));
            let _ = finished.recv();
        }
    }

    /// Has `wake_up` called, from another thread, whenever a load in the background ends.
    ///
    /// It is for an event loop of your own, which should then display its views. An app does this itself.
    pub fn set_wake_up(&self, wake_up: impl Fn() + Send + Sync + 'static) {
        self.0.background.wake_up.replace(Some(Arc::new(wake_up)));
    }

    pub(crate) fn add_listener(&self, listener: Weak<dyn Listener>) {
        self.0.background.listeners.borrow_mut().push(listener);
    }

    /// Does what waits for the gap between two frames.
    pub(crate) fn run_callbacks(&self) {
        let background = &self.0.background;
        if background.drawing.get() {
            return;
        }
        background
            .listeners
            .borrow_mut()
            .retain(|listener| listener.strong_count() > 0);
        // A callback may start another load.
        let listeners = background.listeners.borrow().clone();
        listeners
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|listener| listener.call_back_if_done());
        if let Ok(gl) = self.enter() {
            gl.delete_orphans();
        }
    }

    pub(crate) fn while_drawing<T>(&self, draw: impl FnOnce() -> T) -> T {
        while_holding(&self.0.background.drawing, true, draw)
    }
}
