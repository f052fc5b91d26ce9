//! One scene drawn to a texture, and shown on the faces of a cube in another.

use glkit::prelude::*;

const VERTEX: &str = "
    attribute vec3 a_position, a_normal;
    attribute vec2 a_tex_coord0;
    uniform mat4 u_camera, u_model;
    varying vec3 v_normal;
    varying vec2 v_tex_coord;
    void main() {
        v_normal = (u_model * vec4(a_normal, 0.0)).xyz;
        v_tex_coord = a_tex_coord0;
        gl_Position = u_camera * u_model * vec4(a_position, 1.0);
    }";

const GLOSSY: &str = "
    precision mediump float;
    uniform vec3 u_color;
    varying vec3 v_normal;
    void main() {
        vec3 normal = normalize(v_normal);
        float light = 0.35 + 0.65 * max(dot(normal, vec3(-0.48, 0.6, 0.64)), 0.0);
        float shine = pow(max(dot(normal, vec3(-0.265, 0.331, 0.905)), 0.0), 40.0);
        gl_FragColor = vec4(u_color * light + 0.6 * shine, 1.0);
    }";

const SCREEN: &str = "
    precision mediump float;
    uniform sampler2D u_picture;
    varying vec3 v_normal;
    varying vec2 v_tex_coord;
    void main() {
        // A mesh has t = 0 at the top, and a render target at the bottom.
        vec3 picture = texture2D(u_picture, vec2(v_tex_coord.s, 1.0 - v_tex_coord.t)).rgb;
        float beyond = length(max(abs(v_tex_coord - 0.5) - 0.4, 0.0));
        vec3 color = mix(picture, vec3(0.9, 0.88, 0.84), smoothstep(0.055, 0.065, beyond));
        gl_FragColor = vec4(color * (0.6 + 0.4 * dot(v_normal, vec3(-0.36, 0.48, 0.8))), 1.0);
    }";

fn camera(frame: &Frame, distance: f32) -> Mat4 {
    perspective(0.7, frame.aspect_ratio(), 1.0, 20.0).translated(Vec3::Z * -distance)
}

fn draw_gimbal(frame: &mut Frame, ring: &GlkMesh, glossy: &Program, seconds: f32) -> Result {
    frame.clear([0.05, 0.22, 0.36, 1.0]);
    glossy.set("u_camera", camera(frame, 4.0))?;
    let mut model = Mat4::from_rotation_x(1.4);
    for color in [
        vec3(1.0, 0.4, 0.3),
        vec3(1.0, 0.8, 0.25),
        vec3(0.4, 0.95, 0.7),
    ] {
        model = model.rotated_y(1.57).rotated_x(0.6 + seconds);
        glossy.set("u_model", model)?;
        glossy.set("u_color", color)?;
        ring.draw(frame, glossy)?;
        model *= Mat4::from_scale(Vec3::splat(0.7));
    }
    Ok(())
}

fn main() -> Result {
    let app = App::new("Render to texture")
        .depth_format(DepthFormat::Depth16)
        .multisample(Multisample::X4);
    app.options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let ring = GlkMesh::torus(context, 1.0, 0.14, 48)?;
            let cube = GlkMesh::cuboid(context, Vec3::splat(2.0))?;
            let glossy = Program::new(context, VERTEX, GLOSSY)?;
            let screen = Program::new(context, VERTEX, SCREEN)?;
            let mut target = RenderTarget::builder(PixelSize::new(384, 384))
                .color(ColorFormat::Rgba8888)
                .depth(DepthFormat::Depth16)
                .multisample(Multisample::X4)
                .build(context)?;
            screen.set("u_picture", &target.color_textures()[0])?;

            Ok(move |frame: &mut Frame, seconds: f32| {
                target.draw(|frame| draw_gimbal(frame, &ring, &glossy, seconds))?;

                frame.clear([0.09, 0.08, 0.12, 1.0]);
                frame.set_cull(Cull::Back);
                screen.set("u_camera", camera(frame, 5.4))?;
                screen.set(
                    "u_model",
                    Mat4::from_rotation_x(0.5).rotated_y(0.55 + seconds * 0.4),
                )?;
                cube.draw(frame, &screen)
            })
        })
}
