//! A galaxy whose stars never leave the driver: transform feedback moves them from one buffer to
//! another with the rasteriser discarded, and instancing draws them.

use glkit::prelude::*;

const STARS: usize = 30_000;

/// A star's position and age, then its velocity. An age below 0 is one not yet born.
type Star = [f32; 7];

const MOVE: &str = "#version 300 es
    in vec4 a_star;
    in vec3 a_velocity;
    uniform float u_seconds, u_step;
    out vec4 star;
    out vec3 velocity;

    uint state;
    float random() {
        state = (state ^ state >> 15) * 747796405u + 2891336453u;
        state = (state ^ state >> 13) * 277803737u;
        return float(state >> 8) / 16777216.0;
    }
    float spread() { return random() + random() + random() - 1.5; }

    void main() {
        state = uint(gl_VertexID) + floatBitsToUint(u_seconds);
        velocity = a_velocity - 0.36 * a_star.xyz / (dot(a_star.xyz, a_star.xyz) + 0.3) * u_step;
        star = a_star + vec4(velocity, 0.3) * u_step;
        if (a_star.w < 0.0 || star.w > 1.0) {
            // Stars are born along two turning arms, on circular orbits.
            float radius = 0.05 + 3.2 * pow(random(), 1.3);
            float angle = 3.1416 * float(gl_VertexID % 2) - 4.5 * sqrt(radius) + 0.35 * u_seconds + spread() * abs(spread()) * 1.8;
            vec3 outwards = vec3(cos(angle), 0.0, sin(angle));
            star.xyz = outwards * radius + vec3(spread(), spread(), spread()) * 0.14;
            star.w = a_star.w < 0.0 ? random() : 0.0;
            velocity = cross(outwards, vec3(0.0, 0.6, 0.0)) * radius / sqrt(radius * radius + 0.3);
        }
    }";

const VERTEX: &str = "#version 300 es
    in vec2 a_corner;
    in vec4 a_star;
    uniform mat4 u_projection, u_view;
    out vec2 v_corner;
    out vec3 v_color;
    void main() {
        // One in fifteen is a wide, faint cloud.
        bool is_cloud = gl_InstanceID % 15 == 0;
        vec3 color = mix(vec3(1.0, 0.6, 0.25), vec3(0.25, 0.45, 1.0), smoothstep(0.1, 1.7, length(a_star.xyz)));
        v_color = color * sin(3.1416 * a_star.w) * (is_cloud ? 0.07 : 0.6);
        v_corner = a_corner;
        vec4 middle = u_view * vec4(a_star.xyz, 1.0);
        gl_Position = u_projection * (middle + vec4(a_corner * (is_cloud ? 0.2 : 0.022), 0.0, 0.0));
    }";

const FRAGMENT: &str = "#version 300 es
    precision mediump float;
    in vec2 v_corner;
    in vec3 v_color;
    out vec4 color;
    void main() {
        float glow = max(1.0 - dot(v_corner, v_corner), 0.0);
        color = vec4(v_color * glow * glow, 1.0);
    }";

fn unborn_stars(context: &GlkContext) -> Result<VertexAttribBuffer<Star>> {
    let mut stars = VertexAttribBuffer::new(context, &vec![[-1.0; 7]; STARS])?;
    stars.prepare("a_star", 4, 0)?;
    stars.prepare("a_velocity", 3, 16)?;
    Ok(stars)
}

fn main() -> Result {
    App::new("Particles")
        .options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let mover = Program::capturing(context, MOVE, &["star", "velocity"])?;
            let painter = Program::new(context, VERTEX, FRAGMENT)?;
            let (mut stars, mut spare) = (unborn_stars(context)?, unborn_stars(context)?);
            let mut square = VertexAttribBuffer::new(
                context,
                &[[-1.0_f32, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]],
            )?;
            square.prepare("a_corner", 2, 0)?;
            let mut last_seconds = None;

            Ok(move |frame: &mut Frame, seconds: f32| {
                mover.set("u_seconds", seconds)?;
                mover.set(
                    "u_step",
                    seconds - last_seconds.replace(seconds).unwrap_or(seconds),
                )?;
                stars.capture(frame, &mover, .., &mut spare)?;
                std::mem::swap(&mut stars, &mut spare);

                frame.clear([0.01, 0.01, 0.03, 1.0]);
                frame.set_blend(Blend::Additive);
                painter.set(
                    "u_projection",
                    perspective(0.7, frame.aspect_ratio(), 1.0, 20.0),
                )?;
                painter.set(
                    "u_view",
                    look_at(vec3(0.0, 4.4, 6.4), Vec3::Z * 0.5, vec3(0.25, 1.0, 0.0)),
                )?;
                square.draw_instanced(frame, &painter, Primitive::TriangleStrip, .., &stars)
            })
        })
}
