//! The controller: a state machine that a display link and events drive. It knows no window system.

mod delegate;
mod pacing;
mod painter;
mod steps;
mod timing;

use std::fmt;
use std::time::Duration;

pub use delegate::{GlkViewControllerDelegate, Renderer};
pub(crate) use painter::Separate;
use painter::{Combined, Painter};
use steps::Steps;
use timing::Timing;

use crate::frame::with_interpolation;
use crate::{
    Backend, Clock, Event, Frame, GlkContext, GlkDisplayLink, GlkLayer, GlkView, GlkViewDelegate,
    Image, Input, Result, Window,
};

/// Why a controller is paused. It runs when there is no reason left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Holds {
    by_hand: bool,
    inactive: bool,
}

/// Runs a view: update, then draw, at a steady rate.
///
/// As in GLKit, it does not own its delegate, the game's `State`: each method that may call the
/// delegate borrows it. From inside the delegate, that is `controller.set_paused(self, true)`.
///
/// An [`App`](crate::App) makes and drives one. A test can do so by hand:
///
/// ```
/// use glkit::prelude::*;
///
/// struct Counter(u32);
///
/// impl GlkViewControllerDelegate for Counter {
///     fn update(&mut self, _: &mut GlkViewController<Self>) -> Result {
///         self.0 += 1;
///         Ok(())
///     }
/// }
///
/// impl GlkViewDelegate for Counter {
///     fn draw(&mut self, frame: &mut Frame) -> Result {
///         frame.clear([0.0, 0.0, 0.0, 1.0]);
///         Ok(())
///     }
/// }
///
/// let view = GlkView::new(&GlkContext::best_available()?, PointSize::new(8.0, 8.0))?;
/// let clock = glkit::ManualClock::new();
/// let mut controller = GlkViewController::combined(view).with_clock(clock.clone());
/// controller.set_preferred_frames_per_second(30);
///
/// let mut counter = Counter(0);
/// for _ in 0..1000 {
///     controller.tick(&mut counter)?;
///     clock.advance(std::time::Duration::from_millis(1));
/// }
/// assert_eq!(counter.0, 30);
/// # glkit::Result::<()>::Ok(())
/// ```
#[doc(alias = "GLKViewController")]
pub struct GlkViewController<State> {
    painter: Box<dyn Painter<State>>,
    view: GlkView,
    link: GlkDisplayLink,
    timing: Timing,
    steps: Steps,
    seed: u64,
    frames_displayed: u64,
    loaded: bool,
    rate_is_fixed: bool,
    holds: Holds,
    visible: bool,
    focused: bool,
    pause_on_will_resign_active: bool,
    resume_on_did_become_active: bool,
    pause_on_focus_loss: bool,
}

impl<State: GlkViewControllerDelegate> GlkViewController<State> {
    /// A controller whose frames are drawn by the renderer that `make_renderer` returns.
    pub fn new<R: Renderer<State> + 'static>(
        mut view: GlkView,
        state: &State,
        make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Result<Self> {
        let painter = Separate::boxed(&mut view, state, make_renderer)?;
        Ok(Self::with_painter(view, painter))
    }

    /// A controller whose delegate also draws.
    pub fn combined(view: GlkView) -> Self
    where
        State: GlkViewDelegate,
    {
        Self::with_painter(view, Box::new(Combined))
    }

    pub(crate) fn with_painter(view: GlkView, painter: Box<dyn Painter<State>>) -> Self {
        let mut link = GlkDisplayLink::new();
        link.set_refresh_rate(view.stated_rate());
        Self {
            painter,
            view,
            link,
            timing: Timing::default(),
            steps: Steps::default(),
            seed: 0,
            frames_displayed: 0,
            loaded: false,
            rate_is_fixed: false,
            holds: Holds::default(),
            visible: true,
            focused: true,
            pause_on_will_resign_active: true,
            resume_on_did_become_active: true,
            pause_on_focus_loss: false,
        }
    }

    /// Runs on another clock than the machine's, from the start.
    #[must_use]
    pub fn with_clock(mut self, clock: impl Clock + 'static) -> Self {
        self.link.set_clock(clock);
        self.timing = Timing {
            max_interval: self.timing.max_interval,
            ..Timing::default()
        };
        self
    }

    /// Updates and draws if a frame is due, and says whether one was. Never sleeps: the
    /// [display link](Self::display_link) has the next deadline.
    ///
    /// A controller that [follows the display](Self::report_vblank) may hold the frame back for its
    /// vblank. The next deadline is then the time for the tick that presents it.
    pub fn tick(&mut self, state: &mut State) -> Result<bool> {
        self.load(state)?;
        self.pace();
        self.present_if_due()?;
        if !self.link.poll() {
            return Ok(false);
        }
        self.view.set_measured_rate(self.link.measured_rate());
        let (now, cap) = (self.now(), self.max_interval());
        let is_first = self.timing.first_resume.is_none();
        self.timing.start_frame(now);
        self.timing.update.sample(now, cap);
        let elapsed = self.link.elapsed(cap);
        if self.link.sets_time_step() {
            self.timing.update.length = elapsed;
        }
        let start = self.view.tools.now();
        for _ in 0..self.steps.take(elapsed, is_first) {
            self.view.input.begin_update();
            let updated = self.call_delegate(state, State::update);
            self.view.input.forget_changes();
            updated?;
            if self.is_paused() || self.view.is_closing() {
                break;
            }
        }
        self.view.tools.updated(start, self.link.missed_frames());
        // Presenting to a window that cannot be seen is wasted, and may block.
        if self.visible {
            self.timing.draw.sample(self.now(), cap);
            if self.link.hold_frame() {
                self.paint(state, |view, delegate| {
                    view.display_by(delegate, GlkLayer::hold)
                })?;
                self.present_if_due()?;
            } else {
                self.repaint(state)?;
            }
            self.frames_displayed += 1;
        }
        Ok(true)
    }

    /// Draws and presents the state as it is, with no update, even while paused.
    pub fn repaint(&mut self, state: &mut State) -> Result {
        self.link.will_present();
        self.paint(state, |view, delegate| view.display(delegate))
    }

    /// Draws the state as it is, and returns the picture.
    pub fn snapshot(&mut self, state: &mut State) -> Result<Image> {
        self.paint(state, |view, delegate| view.snapshot(delegate))
    }

    /// Passes an event to the [input](Self::input) and the delegate. This is how a test presses keys.
    ///
    /// Presses and releases are kept in pairs: a second press is a repeat, a release with no press is
    /// dropped, and [`Event::FocusLost`] releases everything first.
    pub fn send_event(&mut self, state: &mut State, event: &Event) -> Result {
        self.load(state)?;
        while let Some(first) = self.view.input.implied_by(event) {
            self.send_event(state, &first)?;
        }
        let Some(event) = self.view.accept(event) else {
            return Ok(());
        };
        if let Event::FocusGained | Event::FocusLost = event {
            self.set_activity(state, self.visible, event == Event::FocusGained);
        }
        let result = self.call_delegate(state, |state, controller| state.event(controller, &event));
        if self.is_paused() {
            self.view.input.forget_changes();
        }
        result
    }

    /// Replaces the renderer, and frees the old one. If `make_renderer` fails, the old one stays.
    pub fn set_renderer<R: Renderer<State> + 'static>(
        &mut self,
        state: &State,
        make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Result {
        self.painter = Separate::boxed(&mut self.view, state, make_renderer)?;
        self.view.set_needs_display();
        Ok(())
    }

    /// Moves to a new context on another back end, and sets the renderer up there.
    /// If that fails, everything stays as it was. [`Backend::Auto`] accepts the present one.
    pub fn set_backend(&mut self, state: &mut State, backend: Backend) -> Result {
        if backend == Backend::Auto || backend == self.context().backend() {
            return Ok(());
        }
        self.move_to(state, Some(backend))
    }

    /// Stops or restarts updating and drawing, and tells the delegate first if that is a change.
    pub fn set_paused(&mut self, state: &mut State, paused: bool) {
        let holds = if paused {
            Holds {
                by_hand: true,
                ..self.holds
            }
        } else {
            Holds::default()
        };
        self.set_holds(state, holds);
    }

    /// Says whether the view can be seen. One that is minimised or hidden has resigned active.
    pub fn set_visible(&mut self, state: &mut State, visible: bool) {
        self.set_activity(state, visible, self.focused);
    }

    pub(crate) fn load(&mut self, state: &mut State) -> Result {
        if std::mem::replace(&mut self.loaded, true) {
            return Ok(());
        }
        self.call_delegate(state, State::did_load)
    }

    fn set_activity(&mut self, state: &mut State, visible: bool, focused: bool) {
        let was_active = self.is_active();
        (self.visible, self.focused) = (visible, focused);
        let inactive = match (was_active, self.is_active()) {
            (true, false) if self.pause_on_will_resign_active => true,
            (_, true) if self.resume_on_did_become_active => false,
            _ => return,
        };
        self.set_holds(
            state,
            Holds {
                inactive,
                ..self.holds
            },
        );
    }

    fn is_active(&self) -> bool {
        self.visible && (self.focused || !self.pause_on_focus_loss)
    }

    fn set_holds(&mut self, state: &mut State, holds: Holds) {
        let paused = holds != Holds::default();
        if paused != self.is_paused() {
            state.will_pause(self, paused);
            self.link.set_paused(paused);
            self.timing.pause();
            if !paused {
                // The key that ends a pause is not meant for the game.
                self.view.input.forget_changes();
            }
        }
        self.holds = holds;
    }

    /// Calls the delegate with a working context current.
    fn call_delegate(
        &mut self,
        state: &mut State,
        call: impl FnOnce(&mut State, &mut Self) -> Result,
    ) -> Result {
        if self.context().make_current().is_err() {
            self.restore_context(state)?;
        }
        self.context().run_callbacks();
        match call(state, self) {
            // The loss is the cause of the failure, and is mended before the next call or draw.
            Err(error)
                if error.kind() == crate::ErrorKind::ContextLost && self.context().is_lost() =>
            {
                Ok(())
            }
            result => result,
        }
    }

    /// Draws, and once more on a new context if this one turns out to be lost.
    fn paint<T>(
        &mut self,
        state: &mut State,
        show: impl Fn(&mut GlkView, &mut dyn GlkViewDelegate) -> Result<T>,
    ) -> Result<T> {
        self.load(state)?;
        let attempt = |this: &mut Self, state: &mut State| {
            show(&mut this.view, &mut |frame: &mut Frame<'_>| {
                with_interpolation(this.steps.interpolation(), || {
                    this.painter.draw(frame, state)
                })
            })
        };
        attempt(self, state).or_else(|error| {
            if !self.context().is_lost() {
                return Err(error);
            }
            self.restore_context(state)?;
            attempt(self, state)
        })
    }

    fn restore_context(&mut self, state: &mut State) -> Result {
        self.move_to(state, None)?;
        self.view.accept(&Event::ContextRestored);
        state.event(self, &Event::ContextRestored)
    }

    fn move_to(&mut self, state: &mut State, backend: Option<Backend>) -> Result {
        self.view
            .move_to(backend, |new| self.painter.rebuild(new, state))
    }
}

/// The properties, which need no delegate.
impl<State> GlkViewController<State> {
    /// The view.
    pub fn view(&self) -> &GlkView {
        &self.view
    }

    /// The view, to change its formats or to close it.
    pub fn view_mut(&mut self) -> &mut GlkView {
        &mut self.view
    }

    /// What the player is doing, and has done since the last update.
    pub fn input(&self) -> Input {
        self.view.input()
    }

    /// What the game asks of its window.
    pub fn window(&self) -> &Window {
        self.view.window()
    }

    /// The same, to change: the title, full screen, the cursor and so on.
    pub fn window_mut(&mut self) -> &mut Window {
        self.view.window_mut()
    }

    /// Closes the window after this frame. Closing the first window ends the app.
    #[doc(alias = "quit", alias = "exit")]
    pub fn close(&mut self) {
        self.view.close();
    }

    /// Takes that back, or refuses an [`Event::CloseRequested`].
    pub fn cancel_close(&mut self) {
        self.view.cancel_close();
    }

    /// What to seed the game's random numbers with, so that a recording replays. It is 0 unless the
    /// [app](crate::App::seed) or the run options give another.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    /// The rate of the fixed time step, or 0 if there is none.
    pub fn updates_per_second(&self) -> u32 {
        self.steps.rate()
    }

    /// Fixes the time step: each frame then has as many updates as have come due, which may be none,
    /// and a [`Frame::interpolation`]. At most 10,000. 0, the default, is one update a frame.
    #[doc(alias = "fixed_time_step")]
    pub fn set_updates_per_second(&mut self, rate: u32) {
        self.steps.set_rate(rate);
    }

    /// Bounds the catching up of a fixed time step, as [`max_interval`](Self::max_interval) does too.
    /// Beyond it the game slows down. The default is 64, and 0 counts as 1.
    pub fn set_max_updates_per_frame(&mut self, updates: u32) {
        self.steps.max_per_frame = updates.max(1);
    }

    /// The view's context. It is another one after a loss or a change of back end.
    pub fn context(&self) -> &GlkContext {
        self.view.context()
    }

    /// The frames that have been updated and drawn. Repaints and snapshots do not count.
    #[doc(alias = "framesDisplayed")]
    pub fn frames_displayed(&self) -> u64 {
        self.frames_displayed
    }

    /// The time since the first frame, pauses included.
    #[doc(alias = "timeSinceFirstResume")]
    pub fn time_since_first_resume(&self) -> Duration {
        self.time_since(self.timing.first_resume)
    }

    /// The time since the first frame after the last pause.
    #[doc(alias = "timeSinceLastResume")]
    pub fn time_since_last_resume(&self) -> Duration {
        self.time_since(self.timing.last_resume)
    }

    /// The time from the last update to this one: what to move a game on by. It is 0 in the first
    /// frame after starting or resuming, and at most [`max_interval`](Self::max_interval). With a fixed
    /// time step it is always that step.
    ///
    /// It is a whole number of the display's refreshes, however late the frame woke. Only on a
    /// [clock of your own](Self::with_clock) with no vblanks reported is it that clock's reading.
    #[doc(alias = "timeSinceLastUpdate")]
    pub fn time_since_last_update(&self) -> Duration {
        self.steps.length().unwrap_or(self.timing.update.length)
    }

    /// The same in seconds.
    #[doc(alias = "dt", alias = "delta_time")]
    pub fn delta_seconds(&self) -> f32 {
        self.time_since_last_update().as_secs_f32()
    }

    /// The time between the last two draws, sampled just before each.
    #[doc(alias = "timeSinceLastDraw")]
    pub fn time_since_last_draw(&self) -> Duration {
        self.timing.draw.length
    }

    /// The cap on those two after a stall. The default is 250 ms, or two frames if that is longer.
    pub fn max_interval(&self) -> Duration {
        self.timing.cap(self.link.frame_period())
    }

    /// Changes the cap. `Duration::MAX` removes it.
    pub fn set_max_interval(&mut self, cap: Duration) {
        self.timing.max_interval = Some(cap);
    }

    /// Whether updating and drawing are stopped.
    pub fn is_paused(&self) -> bool {
        self.link.is_paused()
    }

    /// Whether it pauses when the window is minimised or hidden. The default is `true`;
    /// with `false` it goes on updating, and draws nothing.
    #[doc(alias = "pauseOnWillResignActive")]
    pub fn set_pause_on_will_resign_active(&mut self, pause: bool) {
        self.pause_on_will_resign_active = pause;
    }

    /// Whether it resumes when the window is back, unless it was paused by hand. The default is `true`.
    #[doc(alias = "resumeOnDidBecomeActive")]
    pub fn set_resume_on_did_become_active(&mut self, resume: bool) {
        self.resume_on_did_become_active = resume;
    }

    /// Whether losing the keyboard focus counts as resigning active too. The default is `false`.
    pub fn set_pause_on_focus_loss(&mut self, pause: bool) {
        self.pause_on_focus_loss = pause;
    }

    fn now(&self) -> Duration {
        self.link.clock().now()
    }

    fn time_since(&self, moment: Option<Duration>) -> Duration {
        moment.map_or(Duration::ZERO, |moment| self.now().saturating_sub(moment))
    }
}

impl<State> fmt::Debug for GlkViewController<State> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlkViewController")
            .field("view", &self.view)
            .field("link", &self.link)
            .field("frames_displayed", &self.frames_displayed)
            .finish_non_exhaustive()
    }
}
