//! Soft shadows from a depth texture: the scene is drawn once from the sun, and once from the eye.

use std::f32::consts::TAU;

use glkit::prelude::*;

const VERTEX: &str = "#version 300 es
    in vec3 a_position, a_normal;
    in mat4 a_model;
    uniform mat4 u_camera;
    out vec3 v_point, v_normal;
    void main() {
        v_point = (a_model * vec4(a_position, 1.0)).xyz;
        v_normal = mat3(a_model) * a_normal;
        gl_Position = u_camera * vec4(v_point, 1.0);
    }";

const DEPTH_ONLY: &str = "#version 300 es
    void main() {}";

const LIT: &str = "#version 300 es
    precision highp float;
    uniform highp sampler2DShadow u_shadows;
    uniform mat4 u_from_sun;
    uniform vec3 u_sun, u_color, u_haze;
    in vec3 v_point, v_normal;
    out vec4 color;
    void main() {
        vec3 normal = normalize(v_normal);
        // Looking from just above the surface keeps it from shadowing itself.
        vec3 in_map = (u_from_sun * vec4(v_point + normal * 0.04, 1.0)).xyz * 0.5 + 0.5;
        float sunny = 0.25 * (textureOffset(u_shadows, in_map, ivec2(-1, 0)) + textureOffset(u_shadows, in_map, ivec2(1, 0))
            + textureOffset(u_shadows, in_map, ivec2(0, -1)) + textureOffset(u_shadows, in_map, ivec2(0, 1)));
        vec3 sky = vec3(0.16, 0.2, 0.32) * (0.8 + 0.4 * normal.y);
        vec3 sun = vec3(1.15, 0.92, 0.62) * sunny * max(dot(normal, u_sun), 0.0);
        color = vec4(mix(sqrt(u_color * (sky + sun)), u_haze, smoothstep(7.0, 18.0, length(v_point))), 1.0);
    }";

const HAZE: Vec3 = vec3(0.56, 0.56, 0.6);

/// A mesh, and the places of its copies.
struct Props {
    mesh: GlkMesh,
    models: VertexAttribBuffer<Mat4>,
    color: Vec3,
}

impl Props {
    fn new(context: &GlkContext, mesh: GlkMesh, models: &[Mat4], color: Vec3) -> Result<Self> {
        let mut models = VertexAttribBuffer::new(context, models)?;
        models.prepare_matrix("a_model", 4, 4, 0)?;
        Ok(Self {
            mesh,
            models,
            color,
        })
    }
}

/// The ring is first, and the ground last.
fn scene(context: &GlkContext) -> Result<[Props; 4]> {
    let around = |height: f32| -> [Mat4; 9] {
        std::array::from_fn(|index| {
            Mat4::from_rotation_y(index as f32 * TAU / 9.0).translated(vec3(3.4, height, 0.0))
        })
    };
    let here = [Mat4::IDENTITY];
    Ok([
        Props::new(
            context,
            GlkMesh::torus(context, 1.1, 0.32, 48)?,
            &here,
            vec3(0.95, 0.2, 0.1),
        )?,
        Props::new(
            context,
            GlkMesh::cuboid(context, vec3(0.5, 1.6, 0.5))?,
            &around(0.8),
            Vec3::splat(0.9),
        )?,
        Props::new(
            context,
            GlkMesh::sphere(context, 0.3, 24)?,
            &around(1.9),
            vec3(0.1, 0.55, 0.6),
        )?,
        Props::new(
            context,
            GlkMesh::plane(context, Vec2::splat(40.0))?,
            &here,
            vec3(0.55, 0.5, 0.42),
        )?,
    ])
}

fn main() -> Result {
    let app = App::new("Shadows")
        .depth_format(DepthFormat::Depth24)
        .multisample(Multisample::X4);
    app.options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let mut scene = scene(context)?;
            let depth_only = Program::new(context, VERTEX, DEPTH_ONLY)?;
            let lit = Program::new(context, VERTEX, LIT)?;
            let mut shadows = RenderTarget::builder(PixelSize::new(1024, 1024))
                .depth_texture(DepthFormat::Depth24)
                .build(context)?;
            lit.set(
                "u_shadows",
                shadows.depth_texture().expect("it was built with one"),
            )?;
            lit.set("u_haze", HAZE)?;

            Ok(move |frame: &mut Frame, seconds: f32| {
                let ring = Mat4::from_translation(Vec3::Y * 1.7)
                    .rotated_y(-0.7 + seconds)
                    .rotated_x(1.2);
                scene[0].models.update(0, &[ring])?;
                let sun = Quat::from_rotation_y(seconds * 0.2) * vec3(-0.76, 0.6, 0.25);
                let from_sun = ortho(-5.0, 5.0, -5.0, 5.0, 1.0, 40.0)
                    * look_at(sun * 10.0, Vec3::ZERO, Vec3::Y);

                depth_only.set("u_camera", from_sun)?;
                shadows.draw(|frame| {
                    frame.clear_depth();
                    frame.set_cull(Cull::Back);
                    scene[..3].iter().try_for_each(|props| {
                        props.mesh.draw_instanced(frame, &depth_only, &props.models)
                    })
                })?;

                frame.clear(HAZE.extend(1.0));
                frame.set_cull(Cull::Back);
                let eye = look_at(vec3(0.0, 6.0, 9.5), Vec3::Y * 0.5, Vec3::Y);
                lit.set(
                    "u_camera",
                    perspective(0.7, frame.aspect_ratio(), 1.0, 50.0) * eye,
                )?;
                lit.set("u_from_sun", from_sun)?;
                lit.set("u_sun", sun)?;
                scene.iter().try_for_each(|props| {
                    lit.set("u_color", props.color)?;
                    props.mesh.draw_instanced(frame, &lit, &props.models)
                })
            })
        })
}
