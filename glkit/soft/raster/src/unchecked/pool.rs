//! Sleeping threads that help their caller with one borrowed job at a time.
//!
//! A job pulls work from a queue of its own until none is left, so any number of threads can finish it.
//! The caller therefore starts at once and never waits for a helper that has not yet woken. Scoped
//! threads and rayon's scopes would need no `unsafe`, but both allocate for every job and wait for
//! every helper.
//!
//! Waking a thread takes as long as drawing a few tiles, and the jobs of a frame follow each other
//! closely. So a thread waits awake for a moment before it sleeps.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long a helper looks out for another job. It gives way to any thread that has work.
const HELPER_PATIENCE: Duration = Duration::from_micros(200);
/// How long a caller keeps its core while the helpers finish.
const CALLER_PATIENCE: Duration = Duration::from_micros(100);
/// How long a pool that closes on Windows waits for its helpers.
const CLOSING_PATIENCE: Duration = Duration::from_millis(250);

type Job<'a> = &'a (dyn Fn(usize) + Sync);

/// What the threads share is as good after a panic as before.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Pool {
    shared: Arc<Shared>,
    helpers: Vec<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    posted: Condvar,
    finished: Condvar,
    /// The jobs so far. This and the next change only under the lock, and are hints without it.
    jobs: AtomicUsize,
    /// The helpers that are running the job.
    running: AtomicUsize,
}

#[derive(Default)]
struct State {
    /// Present from when a caller posts it until no helper is running it.
    job: Option<Job<'static>>,
    /// How many more helpers may join.
    openings: usize,
    sleeping_helpers: usize,
    caller_sleeps: bool,
    panicked: bool,
    closing: bool,
}

impl Pool {
    /// `threads` counts the caller's.
    pub fn new(threads: usize) -> std::io::Result<Self> {
        let mut pool = Self {
            shared: Arc::default(),
            helpers: Vec::new(),
        };
        for index in 1..threads {
            let shared = Arc::clone(&pool.shared);
            let builder = std::thread::Builder::new().name(format!("glkit-raster-{index}"));
            pool.helpers
                .push(builder.spawn(move || shared.serve(index))?);
        }
        Ok(pool)
    }

    pub fn threads(&self) -> usize {
        self.helpers.len() + 1
    }

    /// Runs `job` here and on up to `threads - 1` helpers, giving each thread its own index below
    /// [`Self::threads`]. While the helpers serve another caller, this one works alone.
    pub fn run(&self, threads: usize, job: Job<'_>) {
        let openings = threads.saturating_sub(1).min(self.helpers.len());
        let mut state = self.shared.lock();
        if openings == 0 || state.job.is_some() {
            drop(state);
            return job(0);
        }
        // SAFETY: Only the lifetime changes. A helper copies the reference under the lock while there
        // is an opening, and counts as running until it is done with it. `Posting` closes the
        // openings, waits until none is running and removes the reference before this function
        // returns or unwinds.
        state.job = Some(unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) });
        state.openings = openings;
        self.shared.jobs.fetch_add(1, Ordering::Relaxed);
        let any_asleep = state.sleeping_helpers > 0;
        drop(state);
        let _posting = Posting(&self.shared);
        if any_asleep {
            self.shared.posted.notify_all();
        }
        job(0);
    }

    /// Shares out `items`, in order, among up to `threads` threads.
    pub fn for_each<I: Iterator + Send>(
        &self,
        threads: usize,
        items: I,
        work: impl Fn(I::Item) + Sync,
    ) {
        let items = Mutex::new(items);
        let next = || lock(&items).next();
        self.run(threads, &|_| std::iter::from_fn(next).for_each(&work));
    }
}

/// Withdraws the posted job when dropped.
struct Posting<'a>(&'a Shared);

impl Drop for Posting<'_> {
    fn drop(&mut self) {
        let finished = || self.0.running.load(Ordering::Relaxed) == 0;
        self.0.lock().openings = 0;
        wait_awake(CALLER_PATIENCE, finished, || {});
        let mut state = self.0.lock();
        state.caller_sleeps = true;
        while !finished() {
            state = self
                .0
                .finished
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
        state.caller_sleeps = false;
        state.job = None;
        let panicked = std::mem::take(&mut state.panicked);
        drop(state);
        assert!(
            !panicked || std::thread::panicking(),
            "a drawing thread panicked"
        );
    }
}

/// Returns once `done`, or when `patience` has run out.
fn wait_awake(patience: Duration, done: impl Fn() -> bool, now_and_then: impl Fn()) {
    let mut start = None;
    loop {
        for _ in 0..64 {
            if done() {
                return;
            }
            std::hint::spin_loop();
        }
        if start.get_or_insert_with(Instant::now).elapsed() > patience {
            return;
        }
        now_and_then();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn serve(&self, index: usize) {
        let mut state = self.lock();
        while !state.closing {
            let Some(job) = state.job.filter(|_| state.openings > 0) else {
                state.sleeping_helpers += 1;
                state = self
                    .posted
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner);
                state.sleeping_helpers -= 1;
                continue;
            };
            state.openings -= 1;
            self.running.fetch_add(1, Ordering::Relaxed);
            let jobs = self.jobs.load(Ordering::Relaxed);
            drop(state);
            let panicked = catch_unwind(AssertUnwindSafe(|| job(index))).is_err();
            state = self.lock();
            // A job returns only when its work has run out, so joining it now would be pointless.
            state.openings = 0;
            state.panicked |= panicked;
            if self.running.fetch_sub(1, Ordering::Relaxed) == 1 && state.caller_sleeps {
                self.finished.notify_one();
            }
            drop(state);
            wait_awake(
                HELPER_PATIENCE,
                || self.jobs.load(Ordering::Relaxed) != jobs,
                std::thread::yield_now,
            );
            state = self.lock();
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.lock().closing = true;
        // A helper that is looking out for a job need not wait for the clock, which a test tool may have stopped.
        self.shared.jobs.fetch_add(1, Ordering::Relaxed);
        self.shared.posted.notify_all();
        // There a thread's own clean-up, which drops its current context, holds the loader lock, and no
        // other thread can start or end meanwhile. In the process's clean-up the helpers are dead already.
        if cfg!(windows) {
            let finished = || self.helpers.iter().all(JoinHandle::is_finished);
            return wait_awake(CLOSING_PATIENCE, finished, std::thread::yield_now);
        }
        for helper in self.helpers.drain(..) {
            // A helper catches its jobs' panics, and their callers have reported them.
            let _ = helper.join();
        }
    }
}

impl std::fmt::Debug for Pool {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pool")
            .field("threads", &self.threads())
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn callers_that_share_a_pool_each_get_all_their_work_done() {
        let pool = Pool::new(3).unwrap();
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| {
                    let mut counts = [0; 64];
                    for _ in 0..200 {
                        pool.for_each(3, counts.iter_mut(), |count| *count += 1);
                    }
                    assert_eq!(counts, [200; 64]);
                });
            }
        });
    }

    #[test]
    fn a_helper_s_panic_reaches_the_caller_and_the_pool_survives() {
        let pool = Pool::new(2).unwrap();
        let both = Barrier::new(2);
        let job = |index| {
            both.wait();
            assert_eq!(index, 0);
        };
        assert!(catch_unwind(AssertUnwindSafe(|| pool.run(2, &job))).is_err());
        pool.run(2, &|_| _ = both.wait());
    }

    #[test]
    fn dropping_a_pool_ends_its_threads() {
        let pool = Pool::new(4).unwrap();
        let shared = Arc::downgrade(&pool.shared);
        drop(pool);
        assert_eq!(shared.strong_count(), 0);
    }
}
