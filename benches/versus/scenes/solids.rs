//! Lit, textured solids.

use glkit::prelude::*;

use super::{Scene, camera, pattern, scatter};

pub const VERTEX: &str = include_str!("../shaders/solid.vert");

/// `count` copies of a mesh, each a draw of its own, at the places that `model` gives.
fn copies(
    context: &GlkContext,
    mesh: GlkMesh,
    count: u32,
    model: impl Fn(u32) -> Mat4 + 'static,
) -> Result<Scene> {
    let program = Program::new(context, VERTEX, include_str!("../shaders/solid.frag"))?;
    program.set("u_texture", &pattern(context, 512)?)?;
    Ok(Scene::new(move |frame, time| {
        frame.set_cull(Cull::Back);
        program.set("u_camera", camera(frame))?;
        let turn = Mat4::from_rotation_x(0.5).rotated_y(time);
        for index in 0..count {
            program.set("u_model", model(index) * turn)?;
            program.set("u_tint", scatter(index + 7) * 0.3 + 0.7)?;
            mesh.draw(frame, &program)?;
        }
        Ok(())
    }))
}

/// What a first program draws. Only its start-up is measured.
pub fn ball(context: &GlkContext) -> Result<Scene> {
    copies(context, GlkMesh::sphere(context, 1.5, 64)?, 1, |_| {
        Mat4::IDENTITY
    })
}

/// Half a million triangles, `load` times over.
pub fn mesh(context: &GlkContext, load: u32) -> Result<Scene> {
    let sphere = GlkMesh::sphere(context, 1.5, 708)?;
    copies(context, sphere, load, |index| {
        Mat4::from_translation(scatter(index) * 0.2)
    })
}

/// Twelve large globes, from the back to the front.
pub fn overdraw(context: &GlkContext) -> Result<Scene> {
    copies(context, GlkMesh::sphere(context, 1.3, 48)?, 12, |index| {
        let place = scatter(index + 1) * vec3(1.2, 0.3, 0.0);
        Mat4::from_translation(place + Vec3::Z * (0.2 * index as f32 - 2.0))
    })
}

/// Three thousand cubes, `load` times over.
pub fn small_draws(context: &GlkContext, load: u32) -> Result<Scene> {
    let cube = GlkMesh::cuboid(context, Vec3::splat(0.06))?;
    copies(context, cube, 3000 * load, |index| {
        Mat4::from_translation(scatter(index) * vec3(2.7, 1.5, 0.5))
    })
}
