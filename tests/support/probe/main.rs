//! An app for the window tests. It prints what happens to it, and its keys change its view.
//!
//! The top left quarter is red and the rest mid-grey, at first in RGB565. 1, 2 and 3 choose the colour
//! format, M turns multisampling on, L loses the context, B changes the back end, T pauses and loads
//! a texture, and Escape quits. F1 to F6 change the window: its title, icon and limits, full screen,
//! the cursor's grab, vertical sync, the render scale, and whether it refuses to close.
//!
//! With `--trace 1`, the grey is a digest of every event and every time that the app has seen.
//! With `--times 1`, each update prints its display link's times, and the last frame's draws if a tool counts them.
//! `--destroy`, `--faults`, `--soak` and `--host` run the apps of its modules instead.

mod doomed;
mod faulty;
mod host;
mod soak;

use std::hash::{DefaultHasher, Hash, Hasher};

use glkit::Api;
use glkit::prelude::*;
use glkit_examples::allocations::Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[derive(Default)]
struct Probe {
    load: Option<glkit::TextureLoad>,
    refuses_to_close: bool,
    digest: Option<DefaultHasher>,
    updates: u64,
    announces: bool,
    prints_times: bool,
    /// It goes on while it is hidden, and quits after this many updates that were not drawn.
    unseen_limit: Option<u64>,
}

impl GlkViewControllerDelegate for Probe {
    fn did_load(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        controller.set_pause_on_will_resign_active(self.unseen_limit.is_none());
        Ok(())
    }

    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        let unseen = self.updates - controller.frames_displayed();
        if Some(unseen) == self.unseen_limit {
            println!("{unseen} updates unseen");
            controller.close();
        }
        self.updates += 1;
        if self.announces && self.updates == 4 {
            println!("three frames shown");
        }
        if self.prints_times {
            let link = controller.display_link();
            println!(
                "times {} {} {} {} {} {}",
                u8::from(link.follows_display()),
                controller.view().refresh_rate().millihertz(),
                link.timestamp().as_nanos(),
                link.target_timestamp().as_nanos(),
                link.duration().as_nanos(),
                controller.time_since_last_update().as_nanos(),
            );
            if let Some(last) = controller.view().statistics().and_then(|all| all.last()) {
                println!(
                    "drew {} in {:?}",
                    last.draw_calls,
                    controller.view().color_format()
                );
            }
        }
        if let Some(digest) = &mut self.digest {
            let input = controller.input();
            format!("{:?} {:?}", input.events(), controller.view().size()).hash(digest);
            (
                controller.seed(),
                controller.frames_displayed(),
                controller.view().refresh_rate(),
            )
                .hash(digest);
            (
                controller.time_since_last_update(),
                controller.time_since_last_draw(),
            )
                .hash(digest);
            (
                controller.time_since_first_resume(),
                controller.display_link().timestamp(),
            )
                .hash(digest);
        }
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::Digit1) => controller
                .view_mut()
                .set_color_format(ColorFormat::Rgba8888),
            Event::KeyDown(Key::Digit2) => {
                controller.view_mut().set_color_format(ColorFormat::Rgb565)
            }
            Event::KeyDown(Key::Digit3) => controller
                .view_mut()
                .set_color_format(ColorFormat::Srgba8888),
            Event::KeyDown(Key::M) => controller.view_mut().set_multisample(Multisample::X4),
            Event::KeyDown(Key::L) => controller.context().simulate_loss(),
            Event::KeyDown(Key::B) => match controller.context().backend() {
                Backend::Native => controller.set_backend(self, Backend::Software)?,
                _ => controller.set_backend(self, Backend::Native)?,
            },
            Event::KeyDown(Key::T) => {
                controller.set_paused(self, true);
                let source =
                    TextureSource::bytes(&include_bytes!("../../../assets/planet/surface.jpg")[..]);
                let load = GlkTextureLoader::new().load_async(controller.context(), source)?;
                self.load = Some(load.on_done(|texture| println!("loaded {texture:?}")));
            }
            Event::KeyDown(Key::Escape) => controller.view_mut().close(),
            Event::KeyDown(Key::F1) => {
                let window = controller.window_mut();
                window.set_title("Renamed é");
                window.set_icon(Image::from_rgba(2, 2, vec![255; 16])?);
                window.set_min_size(PointSize::new(150.0, 80.0));
                window.set_max_size(PointSize::new(300.0, 200.0));
                window.request_size(PointSize::new(222.0, 111.0));
            }
            Event::KeyDown(Key::F2) => controller.window_mut().toggle_fullscreen(),
            Event::KeyDown(Key::F3) => {
                let window = controller.window_mut();
                window.set_cursor_grab(CursorGrab::Locked);
                window.set_cursor_visible(false);
            }
            Event::KeyDown(Key::F4) => controller.window_mut().set_vsync(false),
            Event::KeyDown(Key::F5) => controller.view_mut().set_render_scale(0.5),
            Event::KeyDown(Key::F6) => self.refuses_to_close ^= true,
            Event::CloseRequested if self.refuses_to_close => controller.cancel_close(),
            _ => {}
        }
        println!("{event:?}");
        Ok(())
    }

    fn will_pause(&mut self, _: &GlkViewController<Self>, pause: bool) {
        println!("will_pause({pause})");
    }
}

struct Quarter(glkit_examples::Painter);

impl Renderer<Probe> for Quarter {
    fn draw(&mut self, frame: &mut Frame, probe: &Probe) -> Result {
        let bytes = probe
            .digest
            .as_ref()
            .map(|digest| digest.finish().to_le_bytes());
        let channel = |index: usize| bytes.map_or(0.5, |bytes| f32::from(bytes[index]) / 255.0);
        frame.clear([channel(0), channel(1), channel(2), 1.0]);
        frame.set_cull(Cull::Back);
        frame.set_blend(Blend::Alpha);
        self.0
            .rectangle(frame, [-1.0, 0.0, 0.0, 1.0], 0.0, [1.0, 0.0, 0.0, 1.0])
    }
}

fn main() -> Result {
    let arguments = CommandLine::new()
        .option("--es", "2", "ask for OpenGL ES 2.0")
        .option("--trace", "1", "show a digest of the run")
        .option("--leak", "1", "never free a buffer")
        .option("--announce", "1", "say when three frames have been shown")
        .option("--times", "1", "print each frame's times")
        .option("--unseen", "N", "quit after N updates while hidden")
        .option(
            "--again",
            "here|elsewhere",
            "then run another app, on this thread or another",
        )
        .option("--faults", "PLACE:error|panic,...", "run a game that fails")
        .option("--shape", "NAME", "the way to run that game")
        .option(
            "--soak",
            "FRAMES,CYCLE,software|both",
            "run a game that keeps changing",
        )
        .option(
            "--destroy",
            "COMMAND",
            "have the window destroyed, then change it",
        )
        .option("--host", "raw|owned", "run in another's window and loop")
        .parse()?;
    let (value, options) = (
        |flag| arguments.value(flag)?.to_str(),
        arguments.run_options(),
    );
    let app = App::new("Probe").size(200, 100).options(options.clone());
    let leaks = value("--leak").is_some();
    if let Some((shape, faults)) = value("--shape").zip(value("--faults")) {
        return faulty::run(app, shape, faults);
    } else if let Some(plan) = value("--soak") {
        return soak::run(app, !options.is_headless(), plan, leaks);
    } else if let Some(how) = value("--host") {
        return host::run(options, how);
    } else if let Some(command) = value("--destroy") {
        return doomed::run(app, command);
    }
    let probe = Probe {
        digest: value("--trace").map(|_| DefaultHasher::new()),
        announces: value("--announce").is_some(),
        prints_times: value("--times").is_some(),
        unseen_limit: value("--unseen").and_then(|updates| updates.parse().ok()),
        ..Probe::default()
    };
    let api = value("--es").map_or(Api::Es3, |_| Api::Es2);
    show(app.api(api), probe, leaks)?;
    let again = move || show(App::new("Again").options(options), Probe::default(), false);
    match value("--again") {
        Some("here") => again(),
        Some(_) => std::thread::spawn(again).join().expect("no panic"),
        None => Ok(()),
    }
}

fn show(app: App, probe: Probe, leaks: bool) -> Result {
    app.color_format(ColorFormat::Rgb565)
        .run(probe, move |context, _| {
            if leaks {
                std::mem::forget(VertexAttribBuffer::new(context, &[Vec2::ZERO])?);
            }
            println!(
                "set up on {:?} {:?}",
                context.backend(),
                context.native_api()
            );
            glkit_examples::Painter::new(context).map(Quarter)
        })
}
