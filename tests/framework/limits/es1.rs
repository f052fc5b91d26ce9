//! The fixed functions.

use glkit::es1::{Arrays, Capability, Es1, ShadeModel, raster};

use super::*;

/// The attempt is made in an ES 1.1 context, which must still draw afterwards.
fn fixed(attempt: impl Fn(&Es1, &mut Frame) -> Result) -> Result {
    let builder = GlkContext::builder().api(Api::Es1);
    let context = context_on(builder, Api::Es3, None);
    let (gl, mut view) = (Es1::new(&context).unwrap(), view(&context, 1, 1));
    let attempted = view.display(&mut |frame: &mut Frame| attempt(&gl, frame));
    let centre = Arrays::new(&[Vec2::ZERO]);
    let drawn = render(&mut view, |frame| {
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        gl.draw_arrays(frame, Primitive::Points, &centre, ..)
    });
    assert_eq!(drawn.unwrap().pixels(), [[255; 4]]);
    attempted
}

refusals! {
    lights: "no light 8: the last is 7" => |_| fixed(|gl, _| gl.enable(Capability::Light(8))),
    texture_units: "no texture unit 2: the last is 1" => |_| fixed(|gl, _| gl.bind_texture(2, None)),
    clip_planes: "no clip plane 6: the last is 5" => |_| fixed(|gl, _| gl.enable(Capability::ClipPlane(6))),
    matrices: "full, at 32 matrices" => |_| fixed(|gl, _| (0..32).try_for_each(|_| gl.push_matrix())),
    copied_vertices: "too many vertices to copy" => |_| fixed(|gl, frame| {
        gl.set(raster::SHADE_MODEL, ShadeModel::Flat)?;
        let corners = vec![[0_i8; 2]; (1 << 22) + 1];
        gl.draw_arrays(frame, Primitive::Triangles, &Arrays::new(&corners), ..)
    }),
}
