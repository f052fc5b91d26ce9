//! A sunken temple in OpenGL ES 1.1: lights, two texture units, fog, the matrix stacks and point sprites.

use std::f32::consts::TAU;

use glkit::es1::{Arrays, Capability, EnvMode, Es1, MatrixMode, Mipmaps, TexelFormat};
use glkit::es1::{current, fog, light, material, point, texture_env};
use glkit::{Api, FogMode, prelude::*};

const WATER: Vec4 = vec4(0.02, 0.16, 0.24, 1.0);
const LAMPS: [Vec4; 2] = [vec4(1.0, 0.55, 0.15, 1.0), vec4(0.9, 0.2, 0.7, 1.0)];
/// The vertices along a side of the floor. Lighting is by vertex, so it needs many.
const GRID: u16 = 65;

struct Temple {
    gl: Es1,
    /// Its corners, and its triangles' indices.
    floor: (Vec<Vec2>, Vec<u16>),
    column: GlkMesh,
    slab: GlkMesh,
    ring: GlkMesh,
    stone: Texture,
    glow: Texture,
}

/// A grey texture that repeats, from its brightness at each place from 0 to 1.
fn texture(gl: &Es1, brightness: impl Fn(Vec2) -> f32) -> Result<Texture> {
    let texel =
        |index: u32| brightness((vec2((index % 128) as f32, (index / 128) as f32) + 0.5) / 128.0);
    let texels: Vec<u8> = (0..128 * 128)
        .map(|index| (255.0 * texel(index)) as u8)
        .collect();
    let size = PixelSize::new(128, 128);
    let texture = gl.create_texture(TexelFormat::Luminance, size, Mipmaps::Automatic, &texels)?;
    texture.set_wrap(Wrap::Repeat, Wrap::Repeat)?;
    Ok(texture)
}

fn ripples(place: Vec2) -> f32 {
    let Vec2 { x, y } = place * TAU;
    let wave =
        (2.0 * x + 1.3 * y.sin()).sin() + (2.0 * y + 1.1 * (x + y).cos()).sin() + (x - y).sin();
    0.2 * (-3.5 * wave.abs()).exp()
}

impl Temple {
    fn new(context: &GlkContext) -> Result<Self> {
        let gl = Es1::new(context)?;
        gl.enable(Capability::Fog)?;
        gl.set(fog::MODE, FogMode::Exp2)?;
        gl.set(fog::DENSITY, 0.09)?;
        gl.enable(Capability::ColorMaterial)?;
        gl.set(material::SHININESS, 30.0)?;
        gl.enable(Capability::Light(0))?;
        gl.set(light::diffuse(0), vec4(0.05, 0.25, 0.3, 1.0))?;
        for (lamp, color) in (1..).zip(LAMPS) {
            gl.enable(Capability::Light(lamp))?;
            gl.set(light::diffuse(lamp), color * 2.0)?;
            gl.set(light::specular(lamp), color)?;
            gl.set(light::quadratic_attenuation(lamp), 0.35)?;
        }
        gl.enable(Capability::Texture2D(0))?;
        gl.bind_texture(1, &texture(&gl, ripples)?)?;
        gl.set(texture_env::mode(1), EnvMode::Add)?;
        gl.set(point::coord_replace(0), true)?;
        gl.set(point::DISTANCE_ATTENUATION, vec3(0.0, 0.0, 1.0))?;

        let corner = |index: u16| vec2((index % GRID).into(), (index / GRID).into()) / 2.0 - 16.0;
        let cells = (0..GRID * (GRID - 1)).filter(|index| index % GRID != GRID - 1);
        let triangles =
            cells.flat_map(|at| [at, at + 1, at + GRID, at + GRID, at + 1, at + GRID + 1]);
        Ok(Self {
            floor: ((0..GRID * GRID).map(corner).collect(), triangles.collect()),
            column: GlkMesh::cylinder(context, 0.35, 3.6, 24)?,
            slab: GlkMesh::cuboid(context, vec3(1.0, 0.3, 1.0))?,
            ring: GlkMesh::torus(context, 0.9, 0.22, 64)?,
            stone: texture(&gl, |place| {
                (16.0 - 31.0 * (place - 0.5).abs().max_element()).min(0.9)
            })?,
            glow: texture(&gl, |place| {
                (1.0 - 2.0 * place.distance(Vec2::splat(0.5)))
                    .max(0.0)
                    .powi(2)
            })?,
            gl,
        })
    }

    fn draw(&self, frame: &mut Frame, seconds: f32) -> Result {
        let gl = &self.gl;
        let round =
            |angle: f32, radius: f32, y| vec3(radius * angle.cos(), y, radius * angle.sin());
        frame.clear(WATER);
        gl.set_matrix_mode(MatrixMode::Projection)?;
        gl.load_matrix(perspective(0.8, frame.aspect_ratio(), 0.5, 40.0))?;
        gl.set_matrix_mode(MatrixMode::Texture(1))?;
        gl.load_identity()?;
        gl.translate(vec3(0.04, 0.03, 0.0) * seconds)?;
        gl.scale(Vec3::splat(0.25))?;
        gl.set_matrix_mode(MatrixMode::Modelview)?;
        gl.load_matrix(look_at(
            round(0.1 * seconds, 5.6, 2.3),
            Vec3::Y * 1.2,
            Vec3::Y,
        ))?;

        let lamps = [1.0, 4.9].map(|start| round(start + 0.7 * seconds, 2.2, 0.9));
        gl.set(light::position(0), vec4(0.3, 1.0, 0.2, 0.0))?;
        for (lamp, place) in (1..).zip(lamps) {
            gl.set(light::position(lamp), place.extend(1.0))?;
        }
        self.draw_solids(frame, seconds)?;

        // Light that is added fades to black, not to the water's colour.
        frame.set_blend(Blend::Additive);
        frame.set_depth_write(false);
        gl.set(fog::COLOR, Vec4::ZERO)?;
        gl.disable(Capability::Lighting)?;
        gl.disable(Capability::Texture2D(1))?;
        gl.enable(Capability::PointSprite)?;
        gl.bind_texture(0, &self.glow)?;
        let height = frame.size().height as f32;
        gl.set(point::SIZE, 1.3 * height)?;
        let colors = LAMPS.map(|color| color + 0.3);
        gl.draw_arrays(
            frame,
            Primitive::Points,
            &Arrays::new(&lamps).colors(&colors),
            ..,
        )?;
        let bubble = |n: f32| round(2.4 * n, 0.4 * n.sqrt(), (0.37 * n + 0.4 * seconds) % 5.0);
        let bubbles: Vec<Vec3> = (0..200_u8).map(|n| bubble(n.into())).collect();
        gl.set(point::SIZE, 0.14 * height)?;
        gl.set(current::COLOR, vec4(0.6, 0.9, 1.0, 1.0))?;
        gl.draw_arrays(frame, Primitive::Points, &Arrays::new(&bubbles), ..)
    }

    fn draw_solids(&self, frame: &mut Frame, seconds: f32) -> Result {
        let (gl, (corners, triangles)) = (&self.gl, &self.floor);
        gl.set(fog::COLOR, WATER)?;
        gl.enable(Capability::Lighting)?;
        gl.enable(Capability::Texture2D(1))?;
        gl.bind_texture(0, &self.stone)?;
        gl.set(current::COLOR, vec4(0.85, 0.85, 0.8, 1.0))?;
        gl.set(material::SPECULAR, Vec4::ZERO)?;

        gl.push_matrix()?;
        gl.rotate_degrees(-90.0, Vec3::X)?;
        let floor = Arrays::new(corners)
            .tex_coords0(corners)
            .tex_coords1(corners);
        gl.draw_elements(frame, Primitive::Triangles, &floor, triangles, ..)?;
        gl.pop_matrix()?;

        for column in 0..12_u8 {
            gl.push_matrix()?;
            gl.rotate_degrees(30.0 * f32::from(column) + 15.0, Vec3::Y)?;
            gl.translate(vec3(6.4, 0.15, 0.0))?;
            for part in [&self.slab, &self.column, &self.slab] {
                gl.draw_mesh(frame, part)?;
                gl.translate(Vec3::Y * 1.9)?;
            }
            gl.pop_matrix()?;
        }

        gl.bind_texture(0, None)?;
        gl.set(current::COLOR, vec4(2.0, 1.1, 0.2, 1.0))?;
        gl.set(material::SPECULAR, Vec4::ONE)?;
        gl.push_matrix()?;
        gl.translate(Vec3::Y * 1.5)?;
        gl.rotate_degrees(50.0 + 30.0 * seconds, vec3(0.4, 0.3, -1.0))?;
        gl.draw_mesh(frame, &self.ring)?;
        gl.pop_matrix()
    }
}

fn main() -> Result {
    App::new("Fixed function")
        .api(Api::Es1)
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4)
        .options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let temple = Temple::new(context)?;
            Ok(move |frame: &mut Frame, seconds| temple.draw(frame, seconds))
        })
}
