//! Three views composited in one window, and a second window at its own rate, all drawing one mesh.
//! Space swaps the order of the two small views, and Escape closes a window.

use std::rc::Rc;

use glkit::prelude::*;

#[derive(Default)]
struct Spin {
    seconds: f32,
    swapped: bool,
}

impl GlkViewControllerDelegate for Spin {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.seconds += controller.delta_seconds();
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::Space) => self.swapped = !self.swapped,
            Event::KeyDown(Key::Escape) => controller.close(),
            _ => {}
        }
        Ok(())
    }
}

/// Draws the ring. Every one of these uses the same mesh, whichever window it is in.
struct Ring {
    mesh: Rc<GlkMesh>,
    effect: GlkBaseEffect,
    background: Vec4,
    tilt: f32,
}

impl Ring {
    fn new(context: &GlkContext, color: Vec3, background: Vec4, tilt: f32) -> Result<Self> {
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light0.enabled = true;
        effect.light0.eye_position = vec4(-0.5, 0.7, 1.0, 0.0);
        effect.material.ambient_color = color.extend(1.0);
        effect.material.diffuse_color = color.extend(1.0);
        let mesh = context.shared(|context| GlkMesh::torus(context, 1.0, 0.38, 64))?;
        Ok(Self {
            mesh,
            effect,
            background,
            tilt,
        })
    }
}

impl Renderer<Spin> for Ring {
    fn draw(&mut self, frame: &mut Frame, spin: &Spin) -> Result {
        frame.clear(self.background);
        self.effect.transform.projection_matrix = perspective(0.7, frame.aspect_ratio(), 1.0, 10.0);
        self.effect.transform.modelview_matrix = Mat4::from_translation(Vec3::Z * -4.5)
            .rotated_y(spin.seconds)
            .rotated_x(self.tilt);
        self.effect.draw(frame, &self.mesh)
    }
}

/// A small view, with its own format, and what draws it.
struct Inset {
    view: GlkView,
    ring: Ring,
}

impl Inset {
    fn new(context: &GlkContext, ring: Ring) -> Result<Self> {
        let mut view = GlkView::new(context, PointSize::new(1.0, 1.0))?;
        view.set_depth_format(DepthFormat::Depth16);
        view.set_multisample(Multisample::X4);
        Ok(Self { view, ring })
    }

    /// `place` is its left, top and side, as fractions of the window.
    fn display(&mut self, parent: &mut Frame, place: Vec3, spin: &Spin) -> Result {
        let window = vec2(parent.point_size().width, parent.point_size().height);
        let (corner, side) = (window * place.truncate(), (window.y * place.z).max(1.0));
        parent.add_sublayer(self.view.layer())?;
        self.view
            .layer()
            .set_frame(PointRect::new(corner.x, corner.y, side, side))?;
        self.view
            .display(&mut |frame: &mut Frame| self.ring.draw(frame, spin))
    }
}

struct Stack {
    back: Ring,
    faded: Inset,
    cut_out: Inset,
}

impl Stack {
    fn new(context: &GlkContext, _: &Spin) -> Result<Self> {
        let faded = Inset::new(
            context,
            Ring::new(
                context,
                vec3(0.3, 0.9, 0.5),
                vec4(0.05, 0.25, 0.3, 1.0),
                0.4,
            )?,
        )?;
        faded.view.layer().set_opacity(0.8);
        // Its background is clear, so only its ring covers what is under it.
        let cut_out = Inset::new(
            context,
            Ring::new(context, vec3(1.0, 0.35, 0.45), Vec4::ZERO, 1.9)?,
        )?;
        cut_out.view.layer().set_opaque(false);
        Ok(Self {
            back: Ring::new(
                context,
                vec3(1.0, 0.75, 0.25),
                vec4(0.1, 0.1, 0.16, 1.0),
                1.0,
            )?,
            faded,
            cut_out,
        })
    }
}

impl Renderer<Spin> for Stack {
    fn draw(&mut self, frame: &mut Frame, spin: &Spin) -> Result {
        self.faded.view.layer().set_z_position(spin.swapped.into());
        self.faded.display(frame, vec3(0.12, 0.08, 0.55), spin)?;
        self.cut_out.display(frame, vec3(0.05, 0.4, 0.55), spin)?;
        self.back.draw(frame, spin)
    }
}

fn main() -> Result {
    let slow = App::new("Ten frames a second")
        .size(240, 240)
        .depth_format(DepthFormat::Depth16)
        .preferred_frames_per_second(10);
    App::new("Layers: Space swaps their order")
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4)
        .with_window(slow, Spin::default(), |context, _| {
            Ring::new(context, vec3(0.4, 0.6, 1.0), vec4(0.9, 0.9, 0.95, 1.0), 1.0)
        })
        .options(CommandLine::new().parse()?.run_options())
        .run(Spin::default(), Stack::new)
}
