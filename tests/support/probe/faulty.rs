//! A game that fails where it is told to, and prints how it is then taken apart.
#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use glkit::Error;
use glkit::glow::{self, HasContext};
use glkit::prelude::*;

/// Faults such as `update:error`, with commas between them.
#[derive(Clone)]
struct Faults(String);

impl Faults {
    fn pass(&self, place: &str) -> Result {
        let manner =
            (self.0.split(',')).find_map(|fault| fault.strip_prefix(place)?.strip_prefix(':'));
        match manner {
            Some("panic") => panic!("{place}"),
            Some(_) => Err(Error::other(place)),
            None => Ok(()),
        }
    }
}

/// Says whether it is dropped with a context current, and the view's drawable still there.
struct Part {
    name: &'static str,
    faults: Faults,
}

impl Drop for Part {
    fn drop(&mut self) {
        let context = GlkContext::current().filter(GlkContext::is_current);
        let has_drawable = context.is_some_and(|context| {
            // SAFETY: the context is current.
            let bound = unsafe { context.gl().get_parameter_i32(glow::FRAMEBUFFER_BINDING) };
            bound != 0
        });
        let how = if has_drawable { "with" } else { "without" };
        eprintln!("> {} dropped {how} GL", self.name);
        self.faults
            .pass(self.name)
            .expect("a drop can fail only by panicking");
    }
}

/// Is dropped with the context that holds it.
struct ContextWitness;

impl Drop for ContextWitness {
    fn drop(&mut self) {
        eprintln!("> context dropped");
    }
}

pub fn witness(context: &GlkContext) {
    let witness = ContextWitness;
    context.set_wake_up(move || _ = &witness);
}

impl GlkViewControllerDelegate for Part {
    fn did_load(&mut self, _: &mut GlkViewController<Self>) -> Result {
        self.faults.pass("load")
    }

    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        // By then the window has shown something.
        match controller.frames_displayed() {
            0 => Ok(()),
            _ => self.faults.pass("update"),
        }
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::L) => {
                self.faults.0 = self.faults.0.replace("restore", "set-up");
                controller.context().simulate_loss();
                Ok(())
            }
            Event::KeyDown(_) => self.faults.pass("event"),
            Event::Resized(_) => self.faults.pass("resize"),
            _ => Ok(()),
        }
    }
}

impl Renderer<Part> for Part {
    fn draw(&mut self, frame: &mut Frame, _: &Part) -> Result {
        GlkViewDelegate::draw(self, frame)
    }
}

impl GlkViewDelegate for Part {
    fn draw(&mut self, frame: &mut Frame) -> Result {
        frame.clear([0.0, 1.0, 0.0, 1.0]);
        self.faults.pass("draw")
    }
}

/// `shape` is the way to run: `separate`, `combined`, `view`, or two windows, of which the `main` or the
/// `other` fails.
pub fn run(app: App, shape: &str, faults: &str) -> Result {
    let part = |name, faults: &str| Part {
        name,
        faults: Faults(faults.to_owned()),
    };
    let make_renderer = move |context: &GlkContext, state: &Part| {
        witness(context);
        state.faults.pass("set-up")?;
        Ok(part("renderer", &state.faults.0))
    };
    let make_state = |context: &GlkContext| {
        witness(context);
        Ok(part("state", faults))
    };
    let ended = catch_unwind(AssertUnwindSafe(|| match shape {
        "combined" => app.run_combined(make_state),
        "view" => app.run_view(make_state),
        "main" | "other" => {
            let of = |window| if shape == window { faults } else { "" };
            let other = App::new("Other").size(50, 50);
            app.with_window(other, part("other", of("other")), move |_, _| {
                Ok(part("its renderer", ""))
            })
            .run(part("state", of("main")), make_renderer)
        }
        _ => app.run(part("state", faults), make_renderer),
    }));
    match ended {
        Ok(Ok(())) => eprintln!("> ended well"),
        Ok(Err(error)) => eprintln!("> error: {error}"),
        Err(panic) => eprintln!("> panic: {}", panic.downcast::<String>().expect("words")),
    }
    Ok(())
}
