//! A game whose window is destroyed in the middle of an update, so that it goes on to change it and draw.

use std::process::Command;

use glkit::prelude::*;
use glkit::{Cursor, Error};

struct Doomed {
    command: String,
}

impl GlkViewControllerDelegate for Doomed {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        // One command is for a window that has never shown anything.
        if self.command != "first-frame" && !controller.input().pressed(Key::Delete) {
            return Ok(());
        }
        Command::new("xdotool")
            .args(["search", "--name", "^Probe", "windowclose"])
            .status()?;
        println!("destroyed");
        let size = PointSize::new(90.0, 90.0);
        match self.command.as_str() {
            "limits" => controller.window_mut().set_min_size(size),
            "resizable" => controller.window_mut().set_resizable(false),
            "fullscreen" => controller.window_mut().set_fullscreen(true),
            "grab" => controller.window_mut().set_cursor_grab(CursorGrab::Locked),
            "looks" => {
                let window = controller.window_mut();
                window.set_title("Gone");
                window.set_icon(Image::from_rgba(1, 1, vec![255; 4])?);
                window.set_cursor(Cursor::Hand);
                window.set_cursor_visible(false);
                window.set_text_area(PointRect::new(0.0, 0.0, 9.0, 9.0));
                window.request_size(size);
            }
            "lose-context" => controller.context().simulate_loss(),
            "error" => return Err(Error::other("the game's own")),
            "panic" => panic!("the game's own"),
            _ => {}
        }
        Ok(())
    }
}

impl GlkViewDelegate for Doomed {
    fn draw(&mut self, frame: &mut Frame) -> Result {
        frame.clear([0.0, 1.0, 0.0, 1.0]);
        Ok(())
    }

    fn rebuild(&mut self, _: &GlkContext) -> Result {
        Ok(())
    }
}

pub fn run(app: App, command: &str) -> Result {
    let command = command.to_owned();
    app.run_combined(|_| Ok(Doomed { command }))
}
