//! A stack of screens, such as a menu, the game and its pause screen, under one controller.
//!
//! The screens are the state, and what they all draw with is the renderer. So a hand-over touches no GL
//! object, and a lost context touches no screen.

use std::any::Any;
use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::frame::with_interpolation;
use crate::{
    Backend, Event, Frame, GlkContext, GlkViewController, GlkViewControllerDelegate, Renderer,
    Result,
};

/// One screen of a game, for [`App::run_screens`](crate::App::run_screens).
///
/// It holds no GL objects. Those are in `Assets`, which is made once for all screens, and again after a
/// lost context. Only the top screen gets updates and events.
///
/// ```
/// use glkit::prelude::*;
///
/// struct Title;
/// struct Level;
///
/// impl Screen for Title {
///     fn update(&mut self, stage: &mut Stage) -> Result {
///         if stage.input().pressed(Key::Space) {
///             stage.replace(Level);
///         }
///         Ok(())
///     }
///
///     fn draw(&self, frame: &mut Frame, _: &mut ()) -> Result {
///         frame.clear([0.0, 0.0, 0.3, 1.0]);
///         Ok(())
///     }
/// }
/// # impl Screen for Level {
/// #     fn update(&mut self, _: &mut Stage) -> Result { Ok(()) }
/// #     fn draw(&self, _: &mut Frame, _: &mut ()) -> Result { Ok(()) }
/// # }
/// ```
pub trait Screen<Assets = ()>: Any {
    /// Moves the screen on.
    fn update(&mut self, stage: &mut Stage<'_, Assets>) -> Result;

    /// Draws the screen.
    fn draw(&self, frame: &mut Frame<'_>, assets: &mut Assets) -> Result;

    /// Called whenever it comes to the top, before it is drawn there.
    #[doc(alias = "viewWillAppear")]
    fn will_appear(&mut self, _stage: &mut Stage<'_, Assets>) -> Result {
        Ok(())
    }

    /// Receives events between updates.
    fn event(&mut self, _stage: &mut Stage<'_, Assets>, _event: &Event) -> Result {
        Ok(())
    }
}

struct Entry<Assets> {
    screen: Box<dyn Screen<Assets>>,
    is_overlay: bool,
}

enum Change<Assets> {
    Push(Entry<Assets>),
    Pop,
    Clear,
    Pause(bool),
    Backend(Backend),
}

/// What a [`Screen`] acts through: the controller, which it dereferences to, and the stack of screens.
///
/// Changes are made in order when the screen's method returns. The key that caused a hand-over does not
/// count as pressed on the next screen.
pub struct Stage<'a, Assets = ()> {
    controller: &'a mut GlkViewController<Screens<Assets>>,
    changes: &'a mut Vec<Change<Assets>>,
    data: &'a mut Vec<Box<dyn Any>>,
}

impl<Assets: 'static> Stage<'_, Assets> {
    /// Hands over to another screen, and ends this one.
    pub fn replace(&mut self, screen: impl Screen<Assets>) {
        self.pop();
        self.push(screen);
    }

    /// Hands over to another screen, and ends all that there are.
    pub fn replace_all(&mut self, screen: impl Screen<Assets>) {
        self.changes.push(Change::Clear);
        self.push(screen);
    }

    /// Hands over to another screen until that one [pops](Self::pop).
    #[doc(alias = "pushViewController")]
    pub fn push(&mut self, screen: impl Screen<Assets>) {
        self.changes.push(Change::Push(Entry {
            screen: Box::new(screen),
            is_overlay: false,
        }));
    }

    /// As [`push`](Self::push), but this screen is still drawn, standing still, under the other.
    pub fn overlay(&mut self, screen: impl Screen<Assets>) {
        self.changes.push(Change::Push(Entry {
            screen: Box::new(screen),
            is_overlay: true,
        }));
    }

    /// Ends this screen, and goes back to the one under it. With none left, the app ends.
    #[doc(alias = "popViewController")]
    pub fn pop(&mut self) {
        self.changes.push(Change::Pop);
    }

    /// The one value of type `T` that all screens share, such as the high score. It starts as the default.
    pub fn data<T: Any + Default>(&mut self) -> &mut T {
        data(self.data)
    }

    /// As [`GlkViewController::set_paused`]. Only an event can resume it.
    pub fn set_paused(&mut self, paused: bool) {
        self.changes.push(Change::Pause(paused));
    }

    /// As [`GlkViewController::set_backend`]. If it fails, a warning is logged and nothing changes.
    pub fn set_backend(&mut self, backend: Backend) {
        self.changes.push(Change::Backend(backend));
    }
}

fn data<T: Any + Default>(values: &mut Vec<Box<dyn Any>>) -> &mut T {
    if !values.iter().any(|value| value.is::<T>()) {
        values.push(Box::new(T::default()));
    }
    let value = values.iter_mut().find_map(|value| value.downcast_mut());
    value.expect("it has just been added")
}

impl<Assets> Deref for Stage<'_, Assets> {
    type Target = GlkViewController<Screens<Assets>>;

    fn deref(&self) -> &Self::Target {
        self.controller
    }
}

impl<Assets> DerefMut for Stage<'_, Assets> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.controller
    }
}

/// A stack of [`Screen`]s, as a controller's delegate.
pub struct Screens<Assets = ()> {
    stack: Vec<Entry<Assets>>,
    changes: Vec<Change<Assets>>,
    data: Vec<Box<dyn Any>>,
    /// Until the top screen has been updated, it has nothing to interpolate.
    top_is_moving: bool,
}

impl<Assets: 'static> Screens<Assets> {
    /// A stack of one screen.
    pub fn new(first: impl Screen<Assets>) -> Self {
        Self {
            stack: vec![Entry {
                screen: Box::new(first),
                is_overlay: false,
            }],
            changes: Vec::new(),
            data: Vec::new(),
            top_is_moving: false,
        }
    }

    /// Turns the function that makes the assets into one that makes a controller's renderer.
    pub fn renderer(
        mut make_assets: impl FnMut(&GlkContext) -> Result<Assets> + 'static,
    ) -> impl FnMut(&GlkContext, &Self) -> Result<Box<dyn Renderer<Self>>> + 'static {
        move |context, _| Ok(Box::new(WithAssets(make_assets(context)?)))
    }

    /// The top screen, if it is a `T`.
    pub fn top<T: Screen<Assets>>(&self) -> Option<&T> {
        self.stack.last()?.downcast()
    }

    /// The highest screen that is a `T`.
    pub fn find<T: Screen<Assets>>(&self) -> Option<&T> {
        self.stack.iter().rev().find_map(Entry::downcast)
    }

    /// As [`Stage::data`].
    pub fn data<T: Any + Default>(&mut self) -> &mut T {
        data(&mut self.data)
    }

    /// Calls the top screen, then makes the changes that it asked for.
    fn call_top(
        &mut self,
        controller: &mut GlkViewController<Self>,
        call: impl FnOnce(&mut dyn Screen<Assets>, &mut Stage<'_, Assets>) -> Result,
    ) -> Result {
        self.call_only(controller, call)?;
        for _ in 0..MAX_HAND_OVERS {
            if !self.make_changes(controller) {
                return Ok(());
            }
            self.top_is_moving = false;
            controller.view_mut().input.forget_changes();
            controller.view_mut().set_needs_display();
            if self.stack.is_empty() {
                controller.close();
            }
            self.call_only(controller, |screen, stage| screen.will_appear(stage))?;
        }
        Err(crate::Error::invalid(format_args!(
            "screens handed over {MAX_HAND_OVERS} times in a row from `will_appear`"
        )))
    }

    fn call_only(
        &mut self,
        controller: &mut GlkViewController<Self>,
        call: impl FnOnce(&mut dyn Screen<Assets>, &mut Stage<'_, Assets>) -> Result,
    ) -> Result {
        let mut stage = Stage {
            controller,
            changes: &mut self.changes,
            data: &mut self.data,
        };
        self.stack
            .last_mut()
            .map_or(Ok(()), |top| call(&mut *top.screen, &mut stage))
    }

    /// Says whether the stack changed.
    fn make_changes(&mut self, controller: &mut GlkViewController<Self>) -> bool {
        let mut handed_over = false;
        while !self.changes.is_empty() {
            let change = self.changes.remove(0);
            handed_over |= matches!(change, Change::Push(_) | Change::Pop);
            match change {
                Change::Push(entry) => self.stack.push(entry),
                Change::Pop => drop(self.stack.pop()),
                Change::Clear => self.stack.clear(),
                Change::Pause(paused) => controller.set_paused(self, paused),
                Change::Backend(backend) => {
                    if let Err(error) = controller.set_backend(self, backend) {
                        log::warn!("the back end stays as it is: {error}");
                    }
                }
            }
        }
        handed_over
    }
}

/// Screens that hand over as they appear may be going round in a circle.
const MAX_HAND_OVERS: u32 = 64;

impl<Assets: 'static> Entry<Assets> {
    fn downcast<T: Any>(&self) -> Option<&T> {
        (&*self.screen as &dyn Any).downcast_ref()
    }
}

impl<Assets: 'static> GlkViewControllerDelegate for Screens<Assets> {
    fn did_load(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.call_top(controller, |screen, stage| screen.will_appear(stage))
    }

    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.top_is_moving = true;
        self.call_top(controller, |screen, stage| screen.update(stage))
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        self.call_top(controller, |screen, stage| screen.event(stage, event))
    }
}

struct WithAssets<Assets>(Assets);

impl<Assets: 'static> Renderer<Screens<Assets>> for WithAssets<Assets> {
    fn draw(&mut self, frame: &mut Frame<'_>, screens: &Screens<Assets>) -> Result {
        let (stack, interpolation) = (&screens.stack, frame.interpolation());
        let lowest = stack.iter().rposition(|entry| !entry.is_overlay);
        for (index, entry) in stack.iter().enumerate().skip(lowest.unwrap_or(0)) {
            let is_moving = screens.top_is_moving && index + 1 == stack.len();
            with_interpolation(if is_moving { interpolation } else { 1.0 }, || {
                entry.screen.draw(frame, &mut self.0)
            })?;
        }
        Ok(())
    }
}

impl<Assets> fmt::Debug for Screens<Assets> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Screens")
            .field("depth", &self.stack.len())
            .finish_non_exhaustive()
    }
}

impl<Assets> fmt::Debug for Stage<'_, Assets> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stage").field(&self.controller).finish()
    }
}
