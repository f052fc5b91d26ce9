//! Sees each GL call of a context, and passes it to the tools that are on.
//!
//! The tools make GL calls of their own. They hold the watcher's state while they do, and a call that
//! finds it held goes straight to the driver.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::action::Action;
use super::advisor::{Advisor, Finding, FrameStart, Streaks};
use super::call::{Call, Pointer};
use super::capture::Capture;
use super::functions::Function;
use super::objects::Objects;
use super::stand_ins::stand_in;
use super::{FrameRecord, Tools};
use crate::context::{Current, Observation, Observer};
use crate::gl::{self, inspect};
use crate::scoped::while_holding;
use crate::{Api, ContextBuilder, Error, GlkContext, Result};

pub(super) struct Watcher {
    pub(super) tools: Tools,
    /// By [`Function`].
    addresses: Vec<Pointer>,
    /// The error that the advisor took from the driver, and owes to `glGetError`.
    error: Cell<Option<u32>>,
    in_frame: Cell<bool>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    /// The GL work since it was last taken.
    counts: FrameRecord,
    /// Only the advisor and captures need these.
    objects: Option<Objects>,
    advisor: Option<Advisor>,
    /// Where to write the next frame.
    wanted_capture: Option<PathBuf>,
    capture: Option<Capture>,
    groups: Vec<String>,
    frames: u64,
}

impl ContextBuilder {
    /// Has [debugging tools](crate::debug) watch the context. The default is none.
    pub fn tools(self, tools: Tools) -> Self {
        self.observed_by((tools != Tools::default()).then(|| Arc::new(tools) as _))
    }
}

impl Observation for Tools {
    fn check(&self) -> Result {
        if self.overlay && !cfg!(feature = "canvas") {
            return Err(Error::unsupported(
                "the overlay needs glkit's `canvas` feature",
            ));
        }
        Ok(())
    }

    fn begin(&self, gl: &Current<'_>) -> Box<dyn Observer> {
        if self.advisor {
            inspect::keep_error_reasons(gl);
        }
        let address = |function: &Function| gl.context().unwatched_address(&function.name());
        Box::new(Watcher {
            tools: self.clone(),
            addresses: Function::ALL.iter().map(address).collect(),
            error: Cell::new(None),
            in_frame: Cell::new(false),
            state: RefCell::new(State {
                objects: (self.advisor || self.can_capture).then(Objects::default),
                advisor: self.advisor.then(Advisor::default),
                ..State::default()
            }),
        })
    }
}

impl Observer for Watcher {
    fn stand_in(&self, name: &CStr) -> Option<Pointer> {
        stand_in(name)
    }

    /// Takes over the count of frames, and what has been reported.
    fn continue_from(&self, old: &dyn Observer) {
        let Some(old) = Self::behind(old) else {
            return;
        };
        let (mut new, old) = (self.state.borrow_mut(), old.state.borrow());
        new.frames = old.frames;
        if let (Some(new), Some(old)) = (&mut new.advisor, &old.advisor) {
            new.findings.clone_from(&old.findings);
        }
    }
}

impl Watcher {
    fn behind(observer: &dyn Observer) -> Option<&Self> {
        (observer as &dyn Any).downcast_ref()
    }

    pub(super) fn address(&self, function: Function) -> Pointer {
        self.addresses[function as usize]
    }

    /// For a call of `glGetError`, which is counted here.
    pub(super) fn take_error(&self) -> Option<u32> {
        self.state.try_borrow_mut().ok()?.counts.gl_calls += 1;
        self.error.take()
    }

    #[cfg(feature = "canvas")]
    pub(super) fn unwatched<T>(&self, calls: impl FnOnce() -> T) -> T {
        let _held = self.state.try_borrow_mut();
        calls()
    }

    /// Clears away the error of a call that was not watched, so that the next is not blamed for it.
    pub(super) fn before(&self, context: &GlkContext) {
        if let Ok(mut state) = self.state.try_borrow_mut()
            && let Some(advisor) = &mut state.advisor
        {
            context.observe(|gl| {
                if let Some(code) = self.hold_error(gl) {
                    advisor.error(gl, None, code);
                }
            });
        }
    }

    fn hold_error(&self, gl: &Current<'_>) -> Option<u32> {
        let code = gl::take_first_error(gl)?;
        self.error.set(self.error.get().or(Some(code)));
        Some(code)
    }

    pub(super) fn after(
        &self,
        context: &GlkContext,
        call: &Call<'_>,
        action: impl FnOnce() -> Action,
    ) {
        let Ok(mut state) = self.state.try_borrow_mut() else {
            return;
        };
        state.counts.gl_calls += 1;
        if state.objects.is_none() {
            return state.counts.count(&action());
        }
        // The ES 1.1 layer sets what it needs on purpose, as glkit's objects do.
        let is_raw = !context.is_entered() && context.api() != Api::Es1;
        context.observe(|gl| self.inspect(gl, &mut state, call, action, is_raw));
    }

    fn inspect(
        &self,
        gl: &Current<'_>,
        state: &mut State,
        call: &Call<'_>,
        action: impl FnOnce() -> Action,
        is_raw: bool,
    ) {
        let Some(objects) = &mut state.objects else {
            return;
        };
        if let Some(code) = self.hold_error(gl) {
            return state
                .advisor
                .iter_mut()
                .for_each(|advisor| advisor.error(gl, Some(call), code));
        }
        let action = action();
        state.counts.count(&action);
        objects.note(gl, call, &action);
        match &action {
            Action::PushGroup(name) => state.groups.push(name.clone()),
            Action::PopGroup => _ = state.groups.pop(),
            _ => {}
        }
        if let Some(advisor) = &mut state.advisor {
            advisor.note(gl, objects, call, &action, is_raw);
        }
        if let Some(capture) = &mut state.capture {
            capture.note(gl, objects, call, &action, &state.groups);
        }
        // A question that this driver does not take is no error of the app's.
        if gl::take_first_error(gl).is_some() {
            inspect::error_reason(gl);
        }
    }

    /// Runs `draw` as a frame. A view that is drawn inside another's frame is a part of that one.
    pub(super) fn frame(
        &self,
        context: &GlkContext,
        start: &FrameStart,
        streaks: &mut Streaks,
        draw: impl FnOnce() -> Result,
    ) -> Result {
        if self.in_frame.get() {
            return draw();
        }
        self.begin_frame(context, start);
        let drawn = while_holding(&self.in_frame, true, draw);
        let mut state = self.state.borrow_mut();
        if let Some(advisor) = &mut state.advisor {
            advisor.end_frame(streaks);
        }
        // The capture of a frame that failed shows how far it came.
        drawn.and(state.capture.take().map_or(Ok(()), Capture::write))
    }

    fn begin_frame(&self, context: &GlkContext, start: &FrameStart) {
        let mut state = self.state.borrow_mut();
        state.frames += 1;
        if let Some(advisor) = &mut state.advisor {
            advisor.begin_frame(start);
        }
        let planned = self
            .tools
            .capture
            .as_ref()
            .filter(|_| state.frames == self.tools.capture_frame.max(1));
        let path = state.wanted_capture.take().or(planned.cloned());
        state.capture = path.map(|path| {
            Capture::new(
                path,
                state.frames,
                context.renderer_name(),
                start.framebuffer,
            )
        });
    }

    pub(super) fn uncounted<T>(&self, calls: impl FnOnce() -> T) -> T {
        let counts = self.take_counts();
        let result = calls();
        self.state.borrow_mut().counts = counts;
        result
    }

    pub(super) fn take_counts(&self) -> FrameRecord {
        std::mem::take(&mut self.state.borrow_mut().counts)
    }
}

/// The debugging tools, which [`ContextBuilder::tools`] turns on.
impl GlkContext {
    pub(super) fn watcher(&self) -> Option<&Watcher> {
        Watcher::behind(self.observer()?)
    }

    /// What the advisor has found so far; nothing if it is off.
    pub fn findings(&self) -> Vec<Finding> {
        let found = |watcher: &Watcher| {
            Some(
                watcher
                    .state
                    .try_borrow()
                    .ok()?
                    .advisor
                    .as_ref()?
                    .findings
                    .all
                    .clone(),
            )
        };
        self.watcher().and_then(found).unwrap_or_default()
    }

    /// Has the advisor report the objects that still exist. An [`App`](crate::App) does this as it ends.
    pub fn report_leaks(&self) {
        #[cfg(feature = "es1")]
        if self.watcher().is_some_and(|watcher| watcher.tools.advisor) {
            self.release_es1_layer();
        }
        if let Some(Ok(mut state)) = self.watcher().map(|watcher| watcher.state.try_borrow_mut())
            && let State {
                advisor: Some(advisor),
                objects: Some(objects),
                ..
            } = &mut *state
            && let Ok(gl) = self.enter()
        {
            advisor.report_leaks(&gl, objects);
        }
    }

    /// Writes the next frame of any of its views as an HTML page. It needs [`Tools::allow_capture`].
    pub fn capture_next_frame(&self, path: impl AsRef<Path>) -> Result {
        let watcher = self.watcher().filter(|watcher| watcher.tools.can_capture);
        let watcher = watcher.ok_or_else(|| {
            Error::unsupported(
                "a capture needs a context that was made with `Tools::allow_capture`",
            )
        })?;
        watcher.state.borrow_mut().wanted_capture = Some(path.as_ref().into());
        Ok(())
    }

    /// Fails if the tools were to capture a frame that never came.
    pub(crate) fn check_captured(&self) -> Result {
        let Some(Watcher { tools, state, .. }) = self.watcher() else {
            return Ok(());
        };
        let (wanted, frames) = (tools.capture_frame.max(1), state.borrow().frames);
        if tools.capture.is_some() && frames < wanted {
            return Err(Error::invalid(format_args!(
                "frame {wanted} was to be captured, but the run ended after {frames}"
            )));
        }
        Ok(())
    }
}
