//! Makes `assets/rocket` and the textures in `assets/planet`. Every seed is a constant, so every run gives the same world.

mod cities;
mod climate;
mod clouds;
mod map;
mod noise;
mod rocket;
mod stars;
mod surface;
mod terrain;

use std::path::Path;
use std::process::ExitCode;

use glam::{Vec3, vec3};
use image::codecs::jpeg::JpegEncoder;
use image::{Rgb, RgbImage};

use map::{HEIGHT, Map, Texel, WIDTH};
use noise::ramp;
use terrain::Terrain;

/// Keeps the three files under 2 MB together.
const JPEG_QUALITY: u8 = 90;

fn main() -> ExitCode {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR"));
    if let Err(error) = rocket::write(&assets.with_file_name("rocket")) {
        eprintln!("cannot write the rocket: {error}");
        return ExitCode::FAILURE;
    }

    let terrain = Terrain::new();
    let climate = climate::climate(&terrain);
    let surface = Map::from_fn(|texel| surface::colour(texel, &terrain, climate[texel]));

    let lights = cities::lights(&terrain, &climate);
    let dryness = Map::from_fn(|texel| {
        f32::from(terrain.inland[texel] > 0.0) * ramp(0.9, 0.2, climate[texel].moisture)
    })
    .blurred(24);
    let detail = Map::from_fn(|texel| {
        let slope = terrain.height.east_slope(texel) * ramp(84.0, 70.0, texel.latitude().abs());
        let relief = 0.5 + 0.5 * (11.0 * slope).tanh();
        vec3(clouds::cover(texel, dryness[texel]), lights[texel], relief) * 255.0
    });

    let folder = assets.with_file_name("planet");
    for (name, map) in [
        ("surface.jpg", surface),
        ("detail.jpg", detail),
        ("stars.jpg", stars::sky()),
    ] {
        let path = folder.join(name);
        match save(&map, &path) {
            Ok(bytes) => println!("wrote {} ({} kB)", path.display(), bytes / 1000),
            Err(error) => {
                eprintln!("cannot write {}: {error}", path.display());
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}

/// Writes channels that run from 0 to 255, and returns the size of the file.
fn save(map: &Map<Vec3>, path: &Path) -> image::ImageResult<usize> {
    let picture = RgbImage::from_fn(WIDTH as u32, HEIGHT as u32, |x, y| {
        Rgb(map[Texel::at(x as isize, y as isize)]
            .round()
            .as_u8vec3()
            .to_array())
    });
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY).encode_image(&picture)?;
    std::fs::write(path, &jpeg)?;
    Ok(jpeg.len())
}
