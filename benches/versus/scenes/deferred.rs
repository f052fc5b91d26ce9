//! Sixty solids drawn to two colour targets and a depth texture, then lit by 64 blended squares.

use glkit::prelude::*;

use super::{Scene, camera, pattern, scatter, solids, square};

const SURFACES: &str = "#version 300 es
    precision highp float;
    uniform sampler2D u_texture;
    in vec3 v_normal;
    in vec2 v_tex_coord;
    layout(location = 0) out vec4 paint;
    layout(location = 1) out vec4 normal;
    void main() {
        paint = texture(u_texture, v_tex_coord);
        normal = vec4(normalize(v_normal) * 0.5 + 0.5, 1.0);
    }";

const LIGHT_VERTEX: &str = "#version 300 es
    in vec2 a_position;
    uniform mat4 u_camera;
    uniform vec4 u_light;
    out vec2 v_place;
    void main() {
        gl_Position = u_camera * vec4(u_light.xyz + vec3(a_position * u_light.w, 0.0), 1.0);
        v_place = gl_Position.xy / gl_Position.w;
    }";

const LIGHT_FRAGMENT: &str = "#version 300 es
    precision highp float;
    uniform highp sampler2D u_paint, u_normal, u_depth;
    uniform mat4 u_inverse_camera;
    uniform vec4 u_light;
    uniform vec3 u_color;
    in vec2 v_place;
    out vec4 color;
    void main() {
        vec2 uv = v_place * 0.5 + 0.5;
        vec4 point = u_inverse_camera * vec4(v_place, texture(u_depth, uv).r * 2.0 - 1.0, 1.0);
        vec3 normal = normalize(texture(u_normal, uv).xyz * 2.0 - 1.0);
        vec3 to_light = u_light.xyz - point.xyz / point.w;
        float reach = max(1.0 - length(to_light) / u_light.w, 0.0);
        vec3 direction = normalize(to_light);
        float shine = pow(max(dot(normal, normalize(direction + vec3(0.0, 0.0, 1.0))), 0.0), 32.0);
        vec3 lit = texture(u_paint, uv).rgb * max(dot(normal, direction), 0.0) + shine;
        color = vec4(lit * u_color * reach, 1.0);
    }";

pub fn new(context: &GlkContext) -> Result<Scene> {
    let mut target = RenderTarget::builder(PixelSize::new(1280, 720))
        .color(ColorFormat::Rgba8888)
        .color(ColorFormat::Rgba8888)
        .depth_texture(DepthFormat::Depth24)
        .build(context)?;
    let surfaces = Program::new(context, solids::VERTEX, SURFACES)?;
    surfaces.set("u_texture", &pattern(context, 256)?)?;
    let lights = Program::new(context, LIGHT_VERTEX, LIGHT_FRAGMENT)?;
    let textures = target.color_textures().iter().chain(target.depth_texture());
    for (name, texture) in ["u_paint", "u_normal", "u_depth"].into_iter().zip(textures) {
        texture.set_filter(Filter::Nearest)?;
        lights.set(name, texture)?;
    }
    let (ball, square) = (GlkMesh::sphere(context, 0.4, 24)?, square(context)?);
    Ok(Scene::new(move |frame, time| {
        let camera = camera(frame);
        target.draw(|frame| {
            frame.clear(Vec4::ZERO);
            frame.set_cull(Cull::Back);
            surfaces.set("u_camera", camera)?;
            for index in 0..60 {
                let place = vec3((index % 10) as f32 - 4.5, (index / 10) as f32 - 2.5, -0.5) * 0.62;
                surfaces.set("u_model", Mat4::from_translation(place).rotated_y(time))?;
                ball.draw(frame, &surfaces)?;
            }
            Ok(())
        })?;
        frame.set_depth_test(DepthTest::Off);
        frame.set_blend(Blend::Additive);
        lights.set("u_camera", camera)?;
        lights.set("u_inverse_camera", camera.inverse())?;
        for index in 0..64 {
            let circling = Vec2::from_angle(time + index as f32) * 0.2;
            let place = scatter(index).truncate() * vec2(2.6, 1.4) + circling;
            lights.set("u_light", vec4(place.x, place.y, 0.25, 0.7))?;
            lights.set("u_color", scatter(5 * index) * 0.5 + 0.5)?;
            square.draw(frame, &lights, Primitive::TriangleStrip, ..)?;
        }
        Ok(())
    }))
}
