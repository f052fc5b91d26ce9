//! Runs an app a step at a time, for a test.

use std::fmt;

use glkit_math::Vec2;

use super::recording::Playback;
use super::scene::{Controlled, Scene};
use super::{App, animation};
use crate::{
    Backend, Button, Clock, Error, Event, Frame, GlkContext, GlkView, GlkViewController,
    GlkViewControllerDelegate, GlkViewDelegate, Image, Key, ManualClock, Modifiers, MouseButton,
    PointSize, Renderer, Result, Screen, Screens,
};

/// For tests, each of these takes the place of the method that runs such an app.
impl App {
    /// As [`run`](Self::run), but returns a [`Harness`] for a test to drive.
    pub fn test<State, R>(
        self,
        state: State,
        make_renderer: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Result<Harness<State>>
    where
        State: GlkViewControllerDelegate,
        R: Renderer<State> + 'static,
    {
        self.harness(|view| super::separate(view, state, make_renderer))
    }

    /// As [`run_screens`](Self::run_screens), for a test.
    pub fn test_screens<Assets: 'static>(
        self,
        first: impl Screen<Assets>,
        make_assets: impl FnMut(&GlkContext) -> Result<Assets> + 'static,
    ) -> Result<Harness<Screens<Assets>>> {
        self.test(Screens::new(first), Screens::renderer(make_assets))
    }

    /// As [`run_combined`](Self::run_combined), for a test.
    pub fn test_combined<Game>(
        self,
        make_game: impl FnOnce(&GlkContext) -> Result<Game>,
    ) -> Result<Harness<Game>>
    where
        Game: GlkViewControllerDelegate + GlkViewDelegate,
    {
        self.harness(|view| super::combined(view, make_game))
    }

    /// As [`animate`](Self::animate), for a test.
    pub fn test_animation<Draw>(
        self,
        mut set_up: impl FnMut(&GlkContext) -> Result<Draw> + 'static,
    ) -> Result<Harness<impl GlkViewControllerDelegate>>
    where
        Draw: FnMut(&mut Frame<'_>, f32) -> Result + 'static,
    {
        self.test(animation::Elapsed::default(), move |context, _| {
            set_up(context).map(animation::Closure)
        })
    }

    fn harness<State: GlkViewControllerDelegate>(
        mut self,
        make: impl FnOnce(GlkView) -> Result<(GlkViewController<State>, State)>,
    ) -> Result<Harness<State>> {
        if !self.other_windows.is_empty() {
            return Err(Error::unsupported(
                "a harness runs one window; test each on its own",
            ));
        }
        self.reads_environment = false;
        let (mut options, playback) = self.settle()?;
        if options.record.is_some() {
            return Err(Error::unsupported(
                "a harness cannot record; run the app headless",
            ));
        }
        if cfg!(feature = "software") {
            options.backend.get_or_insert(Backend::Software);
        }
        let (look, clock) = (self.look(&options), ManualClock::new());
        look.check_size()?;
        let release = ReleaseContext;
        let view = GlkView::new(&self.context_builder(&options).build()?, look.size)?;
        let mut view = look.apply(view);
        if let Some(playback) = &playback {
            playback.prepare(&mut view)?;
        }
        let (controller, state) = make(view)?;
        let scene = self
            .setup(&options)
            .start(controller.with_clock(clock.clone()), state)?;
        Ok(Harness {
            scene,
            clock,
            playback,
            _release: release,
        })
    }
}

/// An app that runs headless, a step at a time, from [`App::test`] or one of its like.
///
/// It reads no run options from the environment, and draws with the software driver unless the app asks
/// for another, so its pictures are the same on every machine. Any number can run at once. Input takes
/// no time: the next frame's update sees it. [The module](crate::testing) has an example.
pub struct Harness<State> {
    scene: Controlled<State>,
    clock: ManualClock,
    playback: Option<Playback>,
    _release: ReleaseContext,
}

/// A thread would keep its current context alive after the scene has gone.
struct ReleaseContext;

impl Drop for ReleaseContext {
    fn drop(&mut self) {
        GlkContext::clear_current();
    }
}

impl<State: GlkViewControllerDelegate> Harness<State> {
    /// Lets the time of this many frames pass: 1/60 s each, unless the app prefers another rate.
    /// A game that is paused or has closed gets none of them.
    ///
    /// While a [recording](App::replay) lasts, these are its frames and repaints, with its input.
    pub fn run_frames(&mut self, frames: u64) -> Result<&mut Self> {
        for _ in 0..frames {
            if self.is_closed() {
                break;
            }
            if let Some(playback) = self
                .playback
                .as_mut()
                .filter(|playback| !playback.is_over())
            {
                playback.play_frame(&mut self.scene, &self.clock)?;
                continue;
            }
            self.scene.view().context().wait_for_background();
            match self.scene.next_headless_frame()? {
                Some(time) => {
                    self.clock.sleep_until(time);
                    self.scene.draw()?;
                }
                None => self
                    .clock
                    .advance(self.controller().display_link().frame_period()),
            }
        }
        Ok(self)
    }

    /// Plays the rest of the app's [recording](App::replay).
    pub fn run_replay(&mut self) -> Result<&mut Self> {
        let playback = self
            .playback
            .as_mut()
            .ok_or_else(|| Error::invalid("the app was given no recording"))?;
        while !playback.is_over() {
            playback.play_frame(&mut self.scene, &self.clock)?;
        }
        Ok(self)
    }

    /// Runs until the state is as `is_done` wants it, and fails if that takes more than `max_frames`.
    pub fn run_until(
        &mut self,
        max_frames: u64,
        mut is_done: impl FnMut(&State) -> bool,
    ) -> Result<&mut Self> {
        let mut frames = 0;
        while !is_done(self.state()) {
            if frames == max_frames {
                return Err(Error::other(format_args!(
                    "the condition was not met in {max_frames} frames"
                )));
            }
            self.run_frames(1)?;
            frames += 1;
        }
        Ok(self)
    }

    /// Sends any event.
    pub fn send(&mut self, event: Event) -> Result<&mut Self> {
        self.scene.event(&event)?;
        Ok(self)
    }

    /// Presses a key or a button, and keeps it down. A gamepad's is on gamepad 0.
    pub fn press(&mut self, button: impl Into<Button>) -> Result<&mut Self> {
        self.send(match button.into() {
            Button::Key(key) => Event::KeyDown(key),
            Button::Mouse(button) => Event::MouseDown(button),
            Button::Gamepad(button) => Event::GamepadDown(0, button),
        })?
        .follow_modifiers()
    }

    /// Lets it go.
    pub fn release(&mut self, button: impl Into<Button>) -> Result<&mut Self> {
        self.send(match button.into() {
            Button::Key(key) => Event::KeyUp(key),
            Button::Mouse(button) => Event::MouseUp(button),
            Button::Gamepad(button) => Event::GamepadUp(0, button),
        })?
        .follow_modifiers()
    }

    /// Presses and releases it at once.
    pub fn tap(&mut self, button: impl Into<Button>) -> Result<&mut Self> {
        self.hold(button, 0)
    }

    /// Presses it, runs this many frames, and releases it.
    pub fn hold(&mut self, button: impl Into<Button>, frames: u64) -> Result<&mut Self> {
        let button = button.into();
        self.press(button)?.run_frames(frames)?.release(button)
    }

    /// Types text, without pressing any keys.
    pub fn type_text(&mut self, text: &str) -> Result<&mut Self> {
        text.chars()
            .try_fold(self, |this, character| this.send(Event::Text(character)))
    }

    /// Moves the cursor, in points from the top left.
    pub fn move_mouse(&mut self, position: impl Into<Vec2>) -> Result<&mut Self> {
        self.send(Event::MouseMoved(position.into()))
    }

    /// Moves the cursor and taps the left button.
    pub fn click(&mut self, position: impl Into<Vec2>) -> Result<&mut Self> {
        self.move_mouse(position)?.tap(MouseButton::Left)
    }

    /// Gives the window a new size in points, with `scale` pixels to a point.
    pub fn resize(&mut self, width: u32, height: u32, scale: f32) -> Result<&mut Self> {
        let size = PointSize::new(width as f32, height as f32).to_pixels(scale);
        self.controller().context().check_drawable_size(size)?;
        self.scene.resize(size, scale)?;
        Ok(self)
    }

    /// Shows the window, or minimises it.
    pub fn set_visible(&mut self, visible: bool) -> Result<&mut Self> {
        self.scene.set_visible(visible)?;
        Ok(self)
    }

    /// What the window would show: the last frame, or a repaint if one is owed.
    pub fn image(&mut self) -> Result<Image> {
        let view = self.scene.view();
        if view.needs_display() || !view.layer().has_frame() {
            self.scene.repaint()?;
        }
        self.scene.view().layer().snapshot()
    }

    /// The game's state.
    pub fn state(&self) -> &State {
        &self.scene.state
    }

    /// The same, to set a situation up.
    pub fn state_mut(&mut self) -> &mut State {
        &mut self.scene.state
    }

    /// The controller, with what the game has asked of its [window](GlkViewController::window).
    pub fn controller(&self) -> &GlkViewController<State> {
        &self.scene.controller
    }

    /// The same, to change.
    pub fn controller_mut(&mut self) -> &mut GlkViewController<State> {
        &mut self.scene.controller
    }

    /// Whether the game has ended.
    pub fn is_closed(&self) -> bool {
        self.controller().view().is_closing()
    }

    /// Reports the modifiers of the keys that are held, as a window system does.
    fn follow_modifiers(&mut self) -> Result<&mut Self> {
        let input = self.controller().input();
        let modifiers = Modifiers {
            shift: input.held([Key::ShiftLeft, Key::ShiftRight]),
            control: input.held([Key::ControlLeft, Key::ControlRight]),
            alt: input.held([Key::AltLeft, Key::AltRight]),
            logo: input.held([Key::SuperLeft, Key::SuperRight]),
        };
        drop(input);
        self.send(Event::ModifiersChanged(modifiers))
    }
}

impl<State> fmt::Debug for Harness<State> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Harness")
            .field(&self.scene.controller)
            .finish()
    }
}
