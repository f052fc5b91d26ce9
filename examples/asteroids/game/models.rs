//! The shapes and pictures, made from numbers.

use glkit::attribute::{NORMAL, POSITION};
use glkit::prelude::*;

use super::random::Random;

/// Positions and normals.
pub type Model = VertexAttribBuffer<[Vec3; 2]>;

/// A faceted solid around the origin.
fn faceted(context: &GlkContext, faces: impl IntoIterator<Item = [Vec3; 3]>) -> Result<Model> {
    let outward = |[a, b, c]: [Vec3; 3]| {
        let normal = (b - a).cross(c - a);
        let (corners, normal) = if normal.dot(a) > 0.0 {
            ([a, b, c], normal)
        } else {
            ([a, c, b], -normal)
        };
        corners.map(|corner| [corner, normal.normalize()])
    };
    let vertices: Vec<[Vec3; 2]> = faces.into_iter().flat_map(outward).collect();
    let mut model = VertexAttribBuffer::new(context, &vertices)?;
    model.prepare(POSITION, 3, 0)?;
    model.prepare(NORMAL, 3, size_of::<Vec3>())?;
    Ok(model)
}

/// The faces that join a ring of points to a point above it and one below.
fn double_pyramid(ring: &[Vec3], height: f32) -> Vec<[Vec3; 3]> {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    edges
        .flat_map(|(&a, &b)| [[a, b, Vec3::Z * height], [a, b, Vec3::Z * -height]])
        .collect()
}

/// A ball of radius about 1, chipped by random planes and roughened.
pub fn rock(context: &GlkContext, random: &mut Random) -> Result<Model> {
    let mut faces = double_pyramid(&[Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y], 1.0);
    for _ in 0..3 {
        let quarters = |[a, b, c]: [Vec3; 3]| {
            let [ab, bc, ca] = [a + b, b + c, c + a].map(Vec3::normalize);
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        faces = faces.into_iter().flat_map(quarters).collect();
    }
    let chips: Vec<(Vec3, f32)> = (0..22)
        .map(|_| (random.axis(), random.between(0.82..1.1)))
        .collect();
    let ripples = [(); 3].map(|()| random.axis() * 9.0);
    let carve = |point: Vec3| {
        let radius = chips.iter().fold(1.2, |radius: f32, (axis, depth)| {
            radius.min(depth / axis.dot(point).max(0.01))
        });
        point
            * (radius
                + 0.025
                    * ripples
                        .iter()
                        .map(|ripple| ripple.dot(point).sin())
                        .sum::<f32>())
    };
    faceted(context, faces.into_iter().map(|face| face.map(carve)))
}

/// It points along x.
pub fn ship(context: &GlkContext) -> Result<Model> {
    let outline = [
        [1.9, 0.0],
        [0.1, 0.55],
        [-1.25, 1.25],
        [-0.75, 0.0],
        [-1.25, -1.25],
        [0.1, -0.55],
    ];
    faceted(
        context,
        double_pyramid(&outline.map(|[x, y]| vec3(x, y, 0.0)), 0.55),
    )
}

pub fn saucer(context: &GlkContext) -> Result<Model> {
    let ring = |radius: f32| {
        (0..10)
            .map(|index| {
                (Vec2::from_angle(index as f32 * std::f32::consts::TAU / 10.0) * radius).extend(0.0)
            })
            .collect::<Vec<_>>()
    };
    faceted(
        context,
        [
            double_pyramid(&ring(1.25), 0.3),
            double_pyramid(&ring(0.7), 0.75),
        ]
        .concat(),
    )
}

/// A texture from a colour for each place, where places go from 0 to 1.
fn paint(context: &GlkContext, size: u32, color: impl Fn(Vec2) -> Vec4) -> Result<Texture> {
    let place =
        |index: u32| (vec2((index % size) as f32, (index / size) as f32) + 0.5) / size as f32;
    let bytes = (0..size * size).flat_map(|index| {
        color(place(index))
            .to_array()
            .map(|channel| (channel * 255.0) as u8)
    });
    GlkTextureLoader::new().load_image(context, &Image::from_rgba(size, size, bytes.collect())?)
}

pub fn glow(context: &GlkContext) -> Result<Texture> {
    paint(context, 32, |place| {
        Vec3::ONE.extend((1.0 - (place * 2.0 - 1.0).length()).max(0.0).powi(2))
    })
}

pub fn nebula(context: &GlkContext) -> Result<Texture> {
    paint(context, 128, |place| {
        let swirl = |place: Vec2, size: f32| {
            place + vec2((place.y * size + 1.0).sin(), (place.x * size * 1.7).cos()) * 0.6 / size
        };
        let place = swirl(swirl(swirl(place, 23.0), 11.0), 5.0);
        let cloud = |middle: Vec2| (-9.0 * place.distance_squared(middle)).exp();
        let light = vec3(0.13, 0.03, 0.17) * cloud(vec2(0.22, 0.3))
            + vec3(0.01, 0.1, 0.17) * cloud(vec2(0.8, 0.72));
        (light + vec3(0.012, 0.014, 0.04)).extend(1.0)
    })
}
