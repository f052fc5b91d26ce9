//! A lit, textured planet that makes a quarter turn a second. Space pauses it, and Escape quits.

mod scene;

use std::path::PathBuf;

use glkit::prelude::*;
use scene::{Planet, PlanetRenderer};

fn main() -> Result {
    let arguments = CommandLine::new()
        .option(
            "--texture",
            "FILE",
            "an equirectangular map of your own, PNG or JPEG",
        )
        .parse()?;
    let own_map = arguments.value("--texture").map(PathBuf::from);

    App::new("Planet")
        .size(800, 450)
        .depth_format(DepthFormat::Depth24)
        .screenshot_without_display("planet.png")
        .options(arguments.run_options())
        .run(Planet::default(), move |context, _| {
            PlanetRenderer::new(context, own_map.as_deref())
        })
}
