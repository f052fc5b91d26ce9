//! An app for the window tests. It prints what happens to it, and its keys change its view.
//!
//! The top left quarter is red and the rest mid-grey, at first in RGB565. 1, 2 and 3 choose the colour
//! format, M turns multisampling on, L loses the context, B changes the back end, T pauses and loads
//! a texture, and Escape quits.

use glkit::Api;
use glkit::prelude::*;

#[derive(Default)]
struct Probe {
    load: Option<glkit::TextureLoad>,
}

impl GlkViewControllerDelegate for Probe {
    fn update(&mut self, _: &mut GlkViewController<Self>) -> Result {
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
                    TextureSource::bytes(&include_bytes!("../../assets/planet/surface.jpg")[..]);
                let load = GlkTextureLoader::new().load_async(controller.context(), source)?;
                self.load = Some(load.on_done(|texture| println!("loaded {texture:?}")));
            }
            Event::KeyDown(Key::Escape) => controller.view_mut().close(),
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
    fn draw(&mut self, frame: &mut Frame, _: &Probe) -> Result {
        frame.clear([0.5, 0.5, 0.5, 1.0]);
        frame.set_cull(Cull::Back);
        frame.set_blend(Blend::Alpha);
        self.0
            .rectangle(frame, [-1.0, 0.0, 0.0, 1.0], 0.0, [1.0, 0.0, 0.0, 1.0])
    }
}

fn main() -> Result {
    let arguments = CommandLine::new()
        .option("--es", "2", "ask for OpenGL ES 2.0")
        .parse()?;
    let api = if arguments.value("--es").is_some() {
        Api::Es2
    } else {
        Api::Es3
    };
    App::new("Probe")
        .size(200, 100)
        .api(api)
        .color_format(ColorFormat::Rgb565)
        .options(arguments.run_options())
        .run(Probe::default(), |context, _| {
            println!(
                "set up on {:?} {:?}",
                context.backend(),
                context.native_api()
            );
            glkit_examples::Painter::new(context).map(Quarter)
        })
}
