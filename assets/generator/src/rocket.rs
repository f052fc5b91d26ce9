//! A toy rocket as an OBJ with its materials and paint: the model that the examples load.

use std::error::Error;
use std::f32::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use glam::{Quat, Vec3, vec2, vec3};
use image::{Rgb, RgbImage};

const RINGS: usize = 24;
const SEGMENTS: usize = 24;
const NOSE: f32 = 1.3;
const TAIL: f32 = -0.8;

const MATERIALS: &str =
    "newmtl hull\nKd 1 1 1\nmap_Kd hull.png\n\nnewmtl fins\nKd 0.85 0.16 0.12\n";

pub fn write(folder: &Path) -> Result<(), Box<dyn Error>> {
    let mut obj = "mtllib rocket.mtl\n".to_owned();
    hull(&mut obj)?;
    fins(&mut obj)?;
    fs::create_dir_all(folder)?;
    fs::write(folder.join("rocket.obj"), obj)?;
    fs::write(folder.join("rocket.mtl"), MATERIALS)?;
    Ok(paint().save(folder.join("hull.png"))?)
}

/// The radius and the height, from the nose (0) to the tail (1).
fn profile(along: f32) -> glam::Vec2 {
    vec2(
        0.42 * (along * 2.55).sin().max(0.0).powf(0.8),
        NOSE + (TAIL - NOSE) * along,
    )
}

fn vector(obj: &mut String, keyword: &str, vector: Vec3) -> std::fmt::Result {
    writeln!(
        obj,
        "{keyword} {:.4} {:.4} {:.4}",
        vector.x, vector.y, vector.z
    )
}

fn hull(obj: &mut String) -> std::fmt::Result {
    writeln!(obj, "o hull\nusemtl hull")?;
    for (ring, segment) in
        (0..=RINGS).flat_map(|ring| (0..=SEGMENTS).map(move |segment| (ring, segment)))
    {
        let (along, around) = (ring as f32 / RINGS as f32, segment as f32 / SEGMENTS as f32);
        let turn = Quat::from_rotation_y(TAU * (around - 0.5));
        let (point, slope) = (
            profile(along),
            profile(along + 0.01) - profile(along - 0.01),
        );
        vector(obj, "v", turn * vec3(0.0, point.y, point.x))?;
        vector(obj, "vn", turn * vec3(0.0, slope.x, -slope.y).normalize())?;
        writeln!(obj, "vt {around:.4} {:.4}", 1.0 - along)?;
    }
    let index = |ring: usize, segment: usize| ring * (SEGMENTS + 1) + segment + 1;
    for (ring, segment) in
        (0..RINGS).flat_map(|ring| (0..SEGMENTS).map(move |segment| (ring, segment)))
    {
        let corners = [
            index(ring, segment),
            index(ring + 1, segment),
            index(ring + 1, segment + 1),
            index(ring, segment + 1),
        ];
        writeln!(
            obj,
            "f {}",
            corners
                .map(|corner| format!("{corner}/{corner}/{corner}"))
                .join(" ")
        )?;
    }
    // The tail is closed in the fins' colour.
    let floor: Vec<String> = (0..SEGMENTS)
        .rev()
        .map(|segment| index(RINGS, segment).to_string())
        .collect();
    writeln!(obj, "o fins\nusemtl fins\ns off\nf {}", floor.join(" "))
}

/// Four slabs, with no normals: the loader makes them.
fn fins(obj: &mut String) -> std::fmt::Result {
    let outline = [
        vec2(0.3, 0.0),
        vec2(0.2, -0.75),
        vec2(0.8, -1.25),
        vec2(0.75, -0.6),
    ];
    for fin in 0..4 {
        let turn = Quat::from_rotation_y(TAU * (fin as f32 + 0.5) / 4.0);
        for side in [0.03, -0.03] {
            outline
                .iter()
                .try_for_each(|corner| vector(obj, "v", turn * corner.extend(side)))?;
        }
        // Counted back from the last vertex: the near side is -8 to -5.
        writeln!(obj, "f -8 -7 -6 -5\nf -1 -2 -3 -4")?;
        for (from, to) in [(-8, -7), (-7, -6), (-6, -5), (-5, -8)] {
            writeln!(obj, "f {to} {from} {} {}", from + 4, to + 4)?;
        }
    }
    Ok(())
}

/// A red nose, a chequered band, and a porthole on each side.
fn paint() -> RgbImage {
    RgbImage::from_fn(512, 512, |x, y| {
        let from_between = vec2((x % 256) as f32 - 128.0, y as f32 - 205.0) * vec2(1.15, 1.0);
        let from_porthole = vec2(128.0 * 1.15 - from_between.x.abs(), from_between.y).length();
        Rgb(match y {
            _ if from_porthole < 34.0 => [60, 150, 220],
            _ if from_porthole < 45.0 => [90, 95, 110],
            ..110 | 490.. => [217, 41, 31],
            300..396 if (x / 32 + (y - 300) / 32) % 2 == 0 => [217, 41, 31],
            _ => [245, 242, 235],
        })
    })
}
