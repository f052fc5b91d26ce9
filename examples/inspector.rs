//! egui controls over a base effect, the renderer and the view's formats. Drag the model to turn it.
//!
//! `cargo run --example inspector --features egui`

use std::rc::Rc;

use glkit::gui::{Gui, egui};
use glkit::prelude::*;
use glkit::{EffectMaterial, LightingType};

const BACKGROUND: Vec4 = vec4(0.2, 0.23, 0.28, 1.0);

const VERTEX: &str = "
    attribute vec3 a_position, a_normal;
    uniform mat4 u_matrix;
    varying vec3 v_normal;
    void main() {
        v_normal = a_normal;
        gl_Position = u_matrix * vec4(a_position, 1.0);
    }";

const FRAGMENT: &str = "
    precision mediump float;
    varying vec3 v_normal;
    void main() { gl_FragColor = vec4(normalize(v_normal) * 0.5 + 0.5, 1.0); }";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Torus,
    Sphere,
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Look {
    Effect,
    Normals,
}

/// What the controls change.
struct Choices {
    shape: Shape,
    lighting: LightingType,
    material: EffectMaterial,
    light_angle: f32,
    fog_density: f32,
    look: Look,
    backend: Backend,
    color: ColorFormat,
    depth: DepthFormat,
    multisample: Multisample,
    render_scale: f32,
}

struct Inspector {
    gui: Gui,
    camera: OrbitCamera,
    choices: Choices,
    /// Why the last change of back end failed.
    refusal: String,
}

fn choose<T: Copy + PartialEq + std::fmt::Debug>(
    ui: &mut egui::Ui,
    name: &str,
    value: &mut T,
    all: &[T],
) {
    ui.horizontal_wrapped(|ui| {
        ui.label(name);
        for &one in all {
            ui.selectable_value(value, one, format!("{one:?}"));
        }
    });
}

fn pick_color(ui: &mut egui::Ui, name: &str, color: &mut Vec4) {
    let mut rgb = color
        .truncate()
        .to_array()
        .map(|channel| (channel * 255.0).round() as u8);
    if ui.color_edit_button_srgb(&mut rgb).changed() {
        *color = (Vec3::from(rgb.map(f32::from)) / 255.0).extend(1.0);
    }
    ui.label(name);
}

impl Choices {
    fn controls(&mut self, ui: &mut egui::Ui) {
        ui.heading("Effect");
        choose(
            ui,
            "Shape",
            &mut self.shape,
            &[Shape::Torus, Shape::Sphere, Shape::Cube],
        );
        choose(
            ui,
            "Lighting",
            &mut self.lighting,
            &[LightingType::PerVertex, LightingType::PerPixel],
        );
        ui.horizontal(|ui| {
            pick_color(ui, "diffuse", &mut self.material.diffuse_color);
            pick_color(ui, "specular", &mut self.material.specular_color);
        });
        ui.add(egui::Slider::new(&mut self.material.shininess, 1.0..=128.0).text("shininess"));
        ui.add(egui::Slider::new(&mut self.light_angle, -3.0..=3.0).text("light"));
        ui.add(egui::Slider::new(&mut self.fog_density, 0.0..=0.5).text("fog"));
        ui.separator();
        ui.heading("View");
        choose(
            ui,
            "Colour",
            &mut self.color,
            &[
                ColorFormat::Rgba8888,
                ColorFormat::Rgb565,
                ColorFormat::Srgba8888,
            ],
        );
        choose(
            ui,
            "Depth",
            &mut self.depth,
            &[
                DepthFormat::None,
                DepthFormat::Depth16,
                DepthFormat::Depth24,
            ],
        );
        choose(
            ui,
            "Samples",
            &mut self.multisample,
            &[Multisample::None, Multisample::X4],
        );
        choose(ui, "Scale", &mut self.render_scale, &[0.5, 0.75, 1.0]);
        ui.separator();
        ui.heading("Renderer");
        choose(
            ui,
            "Draws with",
            &mut self.look,
            &[Look::Effect, Look::Normals],
        );
        choose(
            ui,
            "Back end",
            &mut self.backend,
            &[Backend::Software, Backend::Native],
        );
    }
}

impl GlkViewControllerDelegate for Inspector {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        let (context, choices) = (controller.context().clone(), &mut self.choices);
        (choices.backend, choices.render_scale) =
            (context.backend(), controller.view().render_scale());
        let look = choices.look;
        self.gui.run(controller, |ui| {
            egui::Panel::left("controls")
                .default_size(290.0)
                .show(ui, |ui| {
                    egui::ScrollArea::vertical().show(ui, |ui| {
                        choices.controls(ui);
                        ui.label(context.api().to_string())
                            .on_hover_text(context.renderer_name());
                        ui.colored_label(egui::Color32::LIGHT_RED, &self.refusal);
                    });
                });
        });
        if !self.gui.wants_mouse() {
            self.camera.update(controller);
        }

        let (view, backend) = (controller.view_mut(), choices.backend);
        view.set_color_format(choices.color);
        view.set_depth_format(choices.depth);
        view.set_multisample(choices.multisample);
        view.set_render_scale(choices.render_scale);
        if choices.look != look {
            controller.set_renderer(self, make_renderer)?;
        }
        if backend != controller.context().backend() {
            let refusal = controller.set_backend(self, backend).err();
            self.refusal = refusal.map(|error| error.to_string()).unwrap_or_default();
        }
        Ok(())
    }
}

impl Inspector {
    /// Clears the frame, and gives the projection and the model-view matrix.
    fn begin(&self, frame: &mut Frame) -> (Mat4, Mat4) {
        frame.clear(BACKGROUND);
        let beside_controls = Mat4::from_translation(Vec3::X * 0.3);
        (
            beside_controls * self.camera.projection_matrix(frame.aspect_ratio()),
            self.camera.view_matrix().rotated_x(0.6),
        )
    }
}

/// By [`Shape`].
type Meshes = Rc<[GlkMesh; 3]>;

struct Lit(GlkBaseEffect, Meshes);

impl Renderer<Inspector> for Lit {
    fn draw(&mut self, frame: &mut Frame, inspector: &Inspector) -> Result {
        let (Self(effect, meshes), choices) = (self, &inspector.choices);
        (
            effect.transform.projection_matrix,
            effect.transform.modelview_matrix,
        ) = inspector.begin(frame);
        (effect.lighting_type, effect.material) = (choices.lighting, choices.material);
        effect.light0.enabled = true;
        effect.light0.eye_position = vec4(
            choices.light_angle.sin(),
            0.7,
            choices.light_angle.cos(),
            0.0,
        );
        effect.fog.enabled = choices.fog_density > 0.0;
        (effect.fog.density, effect.fog.color) = (choices.fog_density, BACKGROUND);
        effect.draw(frame, &meshes[choices.shape as usize])?;
        inspector.gui.draw(frame)
    }
}

struct Normals(Program, Meshes);

impl Renderer<Inspector> for Normals {
    fn draw(&mut self, frame: &mut Frame, inspector: &Inspector) -> Result {
        let (projection, model_view) = inspector.begin(frame);
        self.0.set("u_matrix", projection * model_view)?;
        self.1[inspector.choices.shape as usize].draw(frame, &self.0)?;
        inspector.gui.draw(frame)
    }
}

fn make_renderer(
    context: &GlkContext,
    inspector: &Inspector,
) -> Result<Box<dyn Renderer<Inspector>>> {
    let meshes = context.shared(|context| {
        Ok([
            GlkMesh::torus(context, 1.1, 0.45, 48)?,
            GlkMesh::sphere(context, 1.4, 32)?,
            GlkMesh::cuboid(context, Vec3::splat(1.8))?,
        ])
    })?;
    Ok(match inspector.choices.look {
        Look::Effect => Box::new(Lit(GlkBaseEffect::new(context)?, meshes)),
        Look::Normals => Box::new(Normals(Program::new(context, VERTEX, FRAGMENT)?, meshes)),
    })
}

fn main() -> Result {
    let mut material = EffectMaterial::default();
    material.diffuse_color = vec4(0.95, 0.45, 0.15, 1.0);
    material.specular_color = Vec4::splat(0.8);
    material.shininess = 48.0;
    let choices = Choices {
        shape: Shape::Torus,
        lighting: LightingType::PerPixel,
        material,
        light_angle: -0.6,
        fog_density: 0.0,
        look: Look::Effect,
        backend: Backend::Auto,
        color: ColorFormat::Rgba8888,
        depth: DepthFormat::Depth24,
        multisample: Multisample::None,
        render_scale: 1.0,
    };
    let inspector = Inspector {
        gui: Gui::new(),
        camera: OrbitCamera::new(Vec3::Z * 5.0, Vec3::ZERO),
        choices,
        refusal: String::new(),
    };
    App::new("Inspector")
        .options(CommandLine::new().parse()?.run_options())
        .run(inspector, make_renderer)
}
