//! A ring of columns at dusk, drawn with no shaders: lights, fog, a skybox and reflection.
//!
//! 1, 2 and 3 switch the sunset, the point light and the spot. F, S and R switch the fog, the skybox
//! and the reflection, and P lighting per pixel. Space pauses, and Escape quits.

mod paint;
mod renderer;
mod state;

use glkit::prelude::*;
use renderer::CourtRenderer;
use state::Court;

fn main() -> Result {
    App::new("Effects: 1 2 3 lights, F fog, S skybox, R reflection, P per pixel")
        .size(960, 540)
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4)
        .screenshot_without_display("effects.png")
        .options(CommandLine::new().parse()?.run_options())
        .run(Court::default(), |context, _| CourtRenderer::new(context))
}
