//! Shows any image or model that glkit loads. Drag to orbit a model and scroll to zoom. Escape quits.

use std::f32::consts::FRAC_PI_2;
use std::path::{Path, PathBuf};

use glkit::prelude::*;
use glkit::{Error, ErrorKind, LightingType};

const FIELD_OF_VIEW: f32 = 0.7;
const RADIANS_PER_POINT: f32 = 0.01;

enum Subject {
    Picture(Texture),
    Model,
}

/// The GL objects for one file.
struct Exhibit {
    subject: Subject,
    mesh: GlkMesh,
    effect: GlkBaseEffect,
}

impl Exhibit {
    fn open(context: &GlkContext, path: &Path) -> Result<Self> {
        let mut effect = GlkBaseEffect::new(context)?;
        let (subject, mesh) = match Image::open(path) {
            Ok(image) => {
                let texture = GlkTextureLoader::new()
                    .generate_mipmaps(true)
                    .load_image(context, &image)?;
                effect.texture2d0.set_texture(&texture);
                (
                    Subject::Picture(texture),
                    GlkMesh::plane(context, Vec2::splat(2.0))?,
                )
            }
            Err(not_an_image) if not_an_image.kind() == ErrorKind::UnknownFormat => {
                let mesh = GlkMesh::open(context, path).map_err(|error| match error.kind() {
                    ErrorKind::UnknownFormat => Error::other(format!("{not_an_image}\n{error}")),
                    _ => error,
                })?;
                mesh.warnings()
                    .iter()
                    .for_each(|warning| eprintln!("warning: {warning}"));
                light(&mut effect);
                (Subject::Model, mesh)
            }
            Err(error) => return Err(error),
        };
        Ok(Self {
            subject,
            mesh,
            effect,
        })
    }
}

/// A key light and a fill light that stay with the camera.
fn light(effect: &mut GlkBaseEffect) {
    effect.lighting_type = LightingType::PerPixel;
    effect.light_model_two_sided = true;
    effect.light0.enabled = true;
    effect.light0.eye_position = vec4(-0.4, 0.6, 0.8, 0.0);
    effect.light0.diffuse_color = Vec4::splat(0.8);
    effect.light1.enabled = true;
    effect.light1.eye_position = vec4(0.9, -0.2, 0.4, 0.0);
    effect.light1.diffuse_color = vec4(0.25, 0.28, 0.35, 1.0);
}

struct Viewer {
    path: PathBuf,
    exhibit: Exhibit,
    /// Around the vertical, and up from the horizon.
    orbit: Vec2,
    zoom: f32,
    mouse: Vec2,
    dragging: bool,
}

impl GlkViewDelegate for Viewer {
    fn draw(&mut self, frame: &mut Frame) -> Result {
        let Exhibit {
            subject,
            mesh,
            effect,
        } = &mut self.exhibit;
        match subject {
            Subject::Picture(texture) => {
                let [picture, view] = [texture.info().size, frame.size()]
                    .map(|size| vec2(size.width as f32, size.height as f32));
                let scale = (view / picture).min_element();
                texture.set_filter(if scale < 1.0 {
                    Filter::Linear
                } else {
                    Filter::Nearest
                })?;
                effect.transform.modelview_matrix =
                    Mat4::from_scale((picture * scale / view).extend(0.0)).rotated_x(FRAC_PI_2);
                frame.clear([0.0, 0.0, 0.0, 1.0]);
                frame.set_blend(Blend::Alpha);
            }
            Subject::Model => {
                // The model is scaled to fit a unit sphere, and that to fit the view's shorter side.
                let (bounds, aspect) = (mesh.bounds(), frame.aspect_ratio());
                let field_of_view =
                    2.0 * ((FIELD_OF_VIEW / 2.0).tan() / aspect.min(1.0) / self.zoom).atan();
                let distance = 1.05 / (FIELD_OF_VIEW / 2.0).sin();
                effect.transform.projection_matrix =
                    perspective(field_of_view, aspect, distance - 1.1, distance + 1.1);
                effect.transform.modelview_matrix = Mat4::from_translation(Vec3::Z * -distance)
                    .rotated_x(self.orbit.y)
                    .rotated_y(self.orbit.x)
                    .scaled(Vec3::splat(bounds.radius().max(f32::MIN_POSITIVE).recip()))
                    .translated(-bounds.center());
                frame.clear([0.12, 0.13, 0.16, 1.0]);
            }
        }
        effect.draw(frame, mesh)
    }

    fn view_event(&mut self, view: &mut GlkView, event: &Event) -> Result {
        let before = (self.orbit, self.zoom);
        match *event {
            Event::MouseDown(MouseButton::Left) => self.dragging = true,
            Event::MouseUp(MouseButton::Left) => self.dragging = false,
            Event::MouseMoved(place) => {
                if self.dragging {
                    self.orbit += (place - self.mouse) * RADIANS_PER_POINT;
                    self.orbit.y = self.orbit.y.clamp(-FRAC_PI_2, FRAC_PI_2);
                }
                self.mouse = place;
            }
            Event::Scroll(notches) => {
                self.zoom = (self.zoom * 1.1_f32.powf(notches.y)).clamp(0.25, 50.0)
            }
            Event::KeyDown(Key::Escape) => view.close(),
            _ => {}
        }
        if before != (self.orbit, self.zoom) {
            view.set_needs_display();
        }
        Ok(())
    }

    fn rebuild(&mut self, context: &GlkContext) -> Result {
        self.exhibit = Exhibit::open(context, &self.path)?;
        Ok(())
    }
}

fn main() -> Result {
    let arguments = CommandLine::new()
        .operand("FILE", "an image, or an OBJ, glTF or GLB model")
        .parse()?;
    let path = PathBuf::from(arguments.value("FILE").unwrap_or_default());
    App::new(path.to_string_lossy())
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4)
        .screenshot_without_display("viewer.png")
        .options(arguments.run_options())
        .run_view(|context| {
            Ok(Viewer {
                exhibit: Exhibit::open(context, &path)?,
                path,
                orbit: vec2(-0.6, 0.4),
                zoom: 1.0,
                mouse: Vec2::ZERO,
                dragging: false,
            })
        })
}
