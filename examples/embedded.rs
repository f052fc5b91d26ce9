//! A view in somebody else's window and event loop. The host here is winit, but glkit sees only the
//! window's raw handles. Escape quits.

use std::sync::Arc;
use std::time::Instant;

use glkit::prelude::*;
use glkit::{Error, HostWindow, RunOptions};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::KeyCode;
use winit::window::{Window, WindowId};

const SIZE: PointSize = PointSize::new(640.0, 480.0);

struct Tumble {
    angle: f32,
}

impl GlkViewControllerDelegate for Tumble {
    fn did_load(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        controller.view_mut().set_depth_format(DepthFormat::Depth16);
        controller.view_mut().set_multisample(Multisample::X4);
        Ok(())
    }

    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.angle += controller.delta_seconds();
        Ok(())
    }
}

struct Cube {
    mesh: GlkMesh,
    effect: GlkBaseEffect,
}

impl Cube {
    fn new(context: &GlkContext, _: &Tumble) -> Result<Self> {
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light0.enabled = true;
        effect.material.diffuse_color = vec4(0.95, 0.55, 0.2, 1.0);
        Ok(Self {
            mesh: GlkMesh::cuboid(context, Vec3::splat(1.5))?,
            effect,
        })
    }
}

impl Renderer<Tumble> for Cube {
    fn draw(&mut self, frame: &mut Frame, tumble: &Tumble) -> Result {
        frame.clear([0.1, 0.14, 0.2, 1.0]);
        self.effect.transform.projection_matrix = perspective(0.7, frame.aspect_ratio(), 1.0, 10.0);
        self.effect.transform.modelview_matrix = Mat4::from_translation(Vec3::Z * -4.5)
            .rotated_x(0.5)
            .rotated_y(tumble.angle);
        self.effect.draw(frame, &self.mesh)
    }
}

/// The host's own application.
struct Host {
    options: RunOptions,
    tumble: Tumble,
    open: Option<(GlkViewController<Tumble>, Arc<Window>)>,
    outcome: Result,
}

fn pixel_size(window: &Window) -> PixelSize {
    PixelSize::new(window.inner_size().width, window.inner_size().height)
}

impl Host {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result {
        let size = self.options.get_size().unwrap_or(SIZE);
        let attributes = Window::default_attributes()
            .with_title("Embedded")
            .with_inner_size(LogicalSize::new(size.width, size.height));
        let window = Arc::new(event_loop.create_window(attributes).map_err(Error::other)?);

        let host = HostWindow::new(window.clone());
        let context = self.options.context_builder().window(&host).build()?;
        let layer = GlkLayer::in_window(
            &context,
            &host,
            pixel_size(&window),
            window.scale_factor() as f32,
        )?;
        let mut controller =
            GlkViewController::new(GlkView::in_layer(layer), &self.tumble, Cube::new)?;
        controller
            .set_preferred_frames_per_second(self.options.get_frames_per_second().unwrap_or(0));
        self.open = Some((controller, window));
        Ok(())
    }

    /// Draws if a frame is due, and says how long the host may sleep. `None` when it is time to end.
    fn tick(&mut self) -> Result<Option<ControlFlow>> {
        let Some((controller, window)) = &mut self.open else {
            return Ok(Some(ControlFlow::Wait));
        };
        controller
            .view()
            .layer()
            .set_window_size(pixel_size(window), window.scale_factor() as f32)?;
        controller.tick(&mut self.tumble)?;
        if Some(controller.frames_displayed()) == self.options.get_frames() {
            return Ok(None);
        }
        let link = controller.display_link();
        let wait = link
            .next_deadline()
            .map(|deadline| deadline.saturating_sub(link.clock().now()));
        Ok(Some(wait.map_or(ControlFlow::Wait, |wait| {
            ControlFlow::WaitUntil(Instant::now() + wait)
        })))
    }

    fn end(&mut self, event_loop: &ActiveEventLoop, outcome: Result) {
        // The view goes before the loop does.
        let last = self.open.take().zip(self.options.get_screenshot());
        self.outcome = outcome.and_then(|()| {
            last.map_or(Ok(()), |((controller, _), path)| {
                controller.view().layer().snapshot()?.save_png(path)
            })
        });
        GlkContext::clear_current();
        event_loop.exit();
    }
}

impl ApplicationHandler for Host {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none()
            && let Err(error) = self.open(event_loop)
        {
            self.end(event_loop, Err(error));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let escape = matches!(&event, WindowEvent::KeyboardInput { event, .. } if event.physical_key == KeyCode::Escape);
        if (escape || event == WindowEvent::CloseRequested) && !event_loop.exiting() {
            self.end(event_loop, Ok(()));
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match self.tick() {
            Ok(Some(flow)) => event_loop.set_control_flow(flow),
            over => self.end(event_loop, over.map(drop)),
        }
    }
}

fn main() -> Result {
    let options = CommandLine::new().parse()?.run_options().or_environment()?;
    let tumble = Tumble { angle: 0.4 };
    if options.is_headless() {
        // With no window there is nothing to embed in.
        return App::new("Embedded")
            .size(SIZE.width as u32, SIZE.height as u32)
            .options(options)
            .run(tumble, Cube::new);
    }
    let event_loop =
        EventLoop::new().map_err(|error| Error::other(format!("{error} Try --headless.")))?;
    let mut host = Host {
        options,
        tumble,
        open: None,
        outcome: Ok(()),
    };
    event_loop.run_app(&mut host).map_err(Error::other)?;
    host.outcome
}
