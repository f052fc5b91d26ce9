//! [egui](https://docs.rs/egui/0.38) in a view, on either back end.
//!
//! ```
//! use glkit::gui::{Gui, egui};
//! use glkit::prelude::*;
//!
//! #[derive(Default)]
//! struct Settings {
//!     gui: Gui,
//!     volume: f32,
//! }
//!
//! impl Screen for Settings {
//!     fn update(&mut self, stage: &mut Stage) -> Result {
//!         self.gui.run(stage, |ui| ui.add(egui::Slider::new(&mut self.volume, 0.0..=1.0)));
//!         Ok(())
//!     }
//!
//!     fn draw(&self, frame: &mut Frame, _: &mut ()) -> Result {
//!         frame.clear([0.1, 0.1, 0.1, 1.0]);
//!         self.gui.draw(frame)
//!     }
//! }
//! ```
//!
//! Copying and pasting work within one [`Gui`], not with other programs. Links, egui's extra windows and
//! paint callbacks are ignored.

mod input;
mod painter;
mod pictures;

use std::cell::RefCell;
use std::fmt;

pub use egui;

use self::painter::Painter;
use self::pictures::Pictures;
use crate::{Frame, GlkViewController, PointRect, Result, Window};

/// An egui context, with its input and its drawing.
///
/// It belongs in a game's state. It makes its GL objects again by itself when it is drawn with another
/// context, so it outlives a loss or a change of back end.
#[derive(Default)]
pub struct Gui {
    context: egui::Context,
    translator: input::Translator,
    seconds: f64,
    pictures: Pictures,
    shapes: Vec<egui::ClippedPrimitive>,
    cursor: egui::CursorIcon,
    painter: RefCell<Option<Painter>>,
}

impl Gui {
    /// One with egui's default style and fonts.
    pub fn new() -> Self {
        Self::default()
    }

    /// egui's own context, for styles, fonts and pictures.
    pub fn context(&self) -> &egui::Context {
        &self.context
    }

    /// Gives egui this update's input, and has `build` lay out the whole view. egui may call it twice;
    /// the result is the last call's.
    pub fn run<State, T>(
        &mut self,
        controller: &mut GlkViewController<State>,
        mut build: impl FnMut(&mut egui::Ui) -> T,
    ) -> T {
        self.seconds += f64::from(controller.delta_seconds());
        let input = egui::RawInput {
            time: Some(self.seconds),
            ..self
                .translator
                .translate(controller.view(), self.context.zoom_factor())
        };
        let mut result = None;
        let mut output = self.context.run_ui(input, |ui| result = Some(build(ui)));
        self.pictures.apply(&mut output.textures_delta);
        self.shapes = self
            .context
            .tessellate(output.shapes, output.pixels_per_point);
        self.obey(output.platform_output, controller.window_mut());
        result.expect("egui runs at least one pass")
    }

    fn obey(&mut self, output: egui::PlatformOutput, window: &mut Window) {
        // The game's own cursor stands while egui has no wish.
        if std::mem::replace(&mut self.cursor, output.cursor_icon) != output.cursor_icon {
            window.set_cursor(input::cursor(output.cursor_icon));
        }
        window.set_text_area(
            output
                .ime
                .map(|ime| in_points(ime.cursor_rect, self.context.zoom_factor())),
        );
        for command in output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                self.translator.clipboard = text;
            }
        }
    }

    /// Draws what the last [`run`](Self::run) laid out, over what the frame holds.
    pub fn draw(&self, frame: &mut Frame<'_>) -> Result {
        let mut slot = self.painter.borrow_mut();
        let painter = match slot
            .take()
            .filter(|painter| painter.context() == frame.context())
        {
            Some(painter) => painter,
            None => Painter::new(frame.context())?,
        };
        let painter = slot.insert(painter);
        frame.scoped(|frame| {
            painter.paint(
                frame,
                &self.shapes,
                &self.pictures,
                self.context.zoom_factor(),
            )
        })
    }

    /// Whether egui is using the mouse, which the game should then leave alone.
    pub fn wants_mouse(&self) -> bool {
        self.context.egui_wants_pointer_input() || self.context.is_pointer_over_egui()
    }

    /// Whether a control has the keyboard.
    pub fn wants_keyboard(&self) -> bool {
        self.context.egui_wants_keyboard_input()
    }
}

/// egui's units are the view's points, divided by its zoom.
fn in_points(rect: egui::Rect, zoom: f32) -> PointRect {
    let rect = rect * zoom;
    PointRect::new(rect.min.x, rect.min.y, rect.width(), rect.height())
}

impl fmt::Debug for Gui {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gui").finish_non_exhaustive()
    }
}
