//! Deferred shading: surfaces go to several textures at once, and then each of 96 lights shades only
//! the pixels that it can reach.

mod shaders;

use std::f32::consts::TAU;

use glkit::prelude::*;
use glkit::{FloatFormat, UniformBuffer};

/// Each light's place and reach, and its colour.
type Lights = [[Vec4; 2]; shaders::LIGHTS];

const EYE: Vec3 = vec3(0.0, 6.5, 10.0);

fn lights_at(seconds: f32) -> Lights {
    std::array::from_fn(|index| {
        let (share, turn) = (
            (index as f32 + 0.5) / shaders::LIGHTS as f32,
            index as f32 * 2.4,
        );
        let at = Vec2::from_angle(turn + seconds * (0.5 - 0.35 * share)) * 7.5 * share.sqrt();
        let height = 0.7 + 0.4 * (seconds + turn * 3.0).sin();
        let hue = vec3(0.0, 1.0, 2.0).map(|third| {
            (0.5 + 0.5 * (index as f32 * 1.1 + third * TAU / 3.0).cos()).powi(3) + 0.02
        });
        [vec4(at.x, height, at.y, 1.7), hue.extend(1.0)]
    })
}

/// What has the view's size.
struct Targets {
    surfaces: RenderTarget,
    light: RenderTarget,
}

impl Targets {
    fn new(context: &GlkContext, size: PixelSize) -> Result<Self> {
        let surfaces = RenderTarget::builder(size)
            .color(ColorFormat::Rgba8888)
            .float_color(FloatFormat::Rgba16)
            .depth_texture(DepthFormat::Depth24)
            .build(context)?;
        let light = RenderTarget::builder(size)
            .float_color(FloatFormat::Rgba16)
            .build(context)?;
        Ok(Self { surfaces, light })
    }
}

struct Deferred {
    ball: GlkMesh,
    rough_ball: GlkMesh,
    floor: GlkMesh,
    /// The shader that covers the view needs no attributes.
    nothing: VertexArray,
    solid: Program,
    bulb: Program,
    light: Program,
    tone_map: Program,
    lights: UniformBuffer<Lights>,
    targets: Targets,
}

impl Deferred {
    fn new(context: &GlkContext) -> Result<Self> {
        let lights = UniformBuffer::new(context, &lights_at(0.0))?;
        let around_lights = |fragment, share_of_reach: f32| -> Result<Program> {
            let program = Program::new(context, shaders::AROUND_LIGHT, fragment)?;
            program.set("Lights", &lights)?;
            program.set("u_share_of_reach", share_of_reach)?;
            Ok(program)
        };
        Ok(Self {
            ball: GlkMesh::sphere(context, 0.45, 24)?,
            rough_ball: GlkMesh::sphere(context, 1.0, 12)?,
            floor: GlkMesh::plane(context, Vec2::splat(60.0))?,
            nothing: VertexArray::new(context)?,
            solid: Program::new(context, shaders::SOLID, shaders::SURFACE)?,
            bulb: around_lights(shaders::SURFACE, 0.03)?,
            light: around_lights(shaders::LIGHT, 1.0)?,
            tone_map: Program::new(context, shaders::WHOLE_VIEW, shaders::TONE_MAP)?,
            targets: Targets::new(context, PixelSize::new(1, 1))?,
            lights,
        })
    }

    fn draw(&mut self, frame: &mut Frame, seconds: f32) -> Result {
        if self.targets.light.size() != frame.size() {
            self.targets = Targets::new(frame.context(), frame.size())?;
        }
        self.lights.set(&lights_at(seconds))?;
        let camera =
            perspective(0.7, frame.aspect_ratio(), 1.0, 60.0) * look_at(EYE, Vec3::Z, Vec3::Y);
        self.draw_surfaces(camera)?;
        self.add_up_lights(camera)?;
        frame.clear([0.0; 4]);
        self.tone_map
            .set("u_colors", &self.targets.surfaces.color_textures()[0])?;
        self.tone_map
            .set("u_light", &self.targets.light.color_textures()[0])?;
        self.nothing
            .draw(frame, &self.tone_map, Primitive::Triangles, 0..3)
    }

    fn draw_surfaces(&mut self, camera: Mat4) -> Result {
        self.solid.set("u_camera", camera)?;
        self.bulb.set("u_camera", camera)?;
        self.targets.surfaces.draw(|frame| {
            frame.clear([0.0; 4]);
            frame.set_cull(Cull::Back);
            self.rough_ball
                .draw_instanced(frame, &self.bulb, shaders::LIGHTS)?;
            self.solid.set("u_columns", 8)?;
            self.ball.draw_instanced(frame, &self.solid, 8 * 8)?;
            self.solid.set("u_columns", 1)?;
            self.floor.draw(frame, &self.solid)
        })
    }

    fn add_up_lights(&mut self, camera: Mat4) -> Result {
        let Targets { surfaces, light } = &mut self.targets;
        let size = vec3(light.size().width as f32, light.size().height as f32, 1.0);
        let pixel_to_clip = Mat4::from_translation(Vec3::NEG_ONE) * Mat4::from_scale(2.0 / size);
        self.light.set("u_camera", camera)?;
        self.light
            .set("u_pixel_to_world", camera.inverse() * pixel_to_clip)?;
        self.light.set("u_eye", EYE)?;
        self.light.set("u_normals", &surfaces.color_textures()[1])?;
        self.light.set(
            "u_depths",
            surfaces.depth_texture().expect("it was built with one"),
        )?;
        light.draw(|frame| {
            frame.clear([0.006, 0.007, 0.014, 0.0]);
            frame.set_blend(Blend::Additive);
            // A ball's far side is there even when the eye is inside it.
            frame.set_cull(Cull::Front);
            self.rough_ball
                .draw_instanced(frame, &self.light, shaders::LIGHTS)
        })
    }
}

fn main() -> Result {
    App::new("Deferred")
        .options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let mut deferred = Deferred::new(context)?;
            Ok(move |frame: &mut Frame, seconds: f32| deferred.draw(frame, seconds))
        })
}
