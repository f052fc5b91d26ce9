//! Input, the loop, screens, cameras, golden pictures and recordings, through the public interface.

mod allocation;
mod cameras;
mod desktop;
mod destroyed;
mod devices;
mod golden;
mod input;
mod recordings;
mod screens;
mod steps;
mod window;

use glkit::prelude::*;
use glkit::testing::Harness;
use glkit_examples::message;

/// Writes down its events, and what `look` sees in each update.
struct Watcher<T> {
    look: fn(&mut GlkViewController<Self>) -> T,
    seen: Vec<T>,
    events: Vec<Event>,
    interpolations: Vec<f32>,
}

impl<T: 'static> GlkViewControllerDelegate for Watcher<T> {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.seen.push((self.look)(controller));
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        self.events.push(event.clone());
        if *event == Event::KeyDown(Key::Pause) {
            controller.set_paused(self, !controller.is_paused());
        }
        Ok(())
    }
}

impl<T> GlkViewDelegate for Watcher<T> {
    fn draw(&mut self, frame: &mut Frame) -> Result {
        self.interpolations.push(frame.interpolation());
        Ok(())
    }

    fn rebuild(&mut self, _: &GlkContext) -> Result {
        Ok(())
    }
}

impl<T> Watcher<T> {
    fn new(look: fn(&mut GlkViewController<Self>) -> T) -> Self {
        Self {
            look,
            seen: Vec::new(),
            events: Vec::new(),
            interpolations: Vec::new(),
        }
    }
}

fn app() -> App {
    App::new("Test").size(40, 20)
}

fn watch<T: 'static>(
    app: App,
    look: fn(&mut GlkViewController<Watcher<T>>) -> T,
) -> Harness<Watcher<T>> {
    app.test_combined(|_| Ok(Watcher::new(look))).unwrap()
}
