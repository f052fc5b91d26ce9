//! A lit, textured, spinning model, with no shaders to write.

use glkit::prelude::*;

const ROCKET: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/rocket/rocket.obj");

fn main() -> Result {
    let options = CommandLine::new().parse()?.run_options();
    let app = App::new("Model").depth_format(DepthFormat::Depth24);
    app.options(options).animate(|context| {
        let rocket = GlkMesh::open(context, ROCKET)?;
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light0.enabled = true;
        let place = Mat4::from_translation(Vec3::Z * -4.0).rotated_z(-0.4);
        Ok(move |frame: &mut Frame, seconds| {
            frame.clear([0.1, 0.12, 0.2, 1.0]);
            effect.transform.projection_matrix = perspective(0.8, frame.aspect_ratio(), 1.0, 9.0);
            effect.transform.modelview_matrix = place.rotated_y(seconds);
            effect.draw(frame, &rocket)
        })
    })
}
