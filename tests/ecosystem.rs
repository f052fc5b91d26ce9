//! Other crates' renderers, unmodified, in a view: the software driver against Mesa.
#![allow(
    unsafe_code,
    clippy::undocumented_unsafe_blocks,
    reason = "they load GL from a current context"
)]

use std::sync::Arc;

use glkit::debug::{Rule, Tools};
use glkit::{Backend, DepthFormat, Frame, GlkContext, GlkView, Image, PointSize, StencilFormat};
use glkit_examples::fraction_differing;

const WIDTH: u32 = 400;
const HEIGHT: u32 = 300;

fn picture(backend: Backend, draw: fn(&GlkContext)) -> Image {
    let context = GlkContext::builder()
        .backend(backend)
        .tools(Tools::new().advisor(true))
        .build()
        .unwrap();
    let mut view = GlkView::new(&context, PointSize::new(WIDTH as f32, HEIGHT as f32)).unwrap();
    view.set_depth_format(DepthFormat::Depth24);
    view.set_stencil_format(StencilFormat::Stencil8);
    let image = view.snapshot(&mut |frame: &mut Frame| {
        draw(frame.context());
        Ok(())
    });
    let errors: Vec<_> = context
        .findings()
        .into_iter()
        .filter(|finding| finding.rule == Rule::GlError)
        .collect();
    assert_eq!(errors, [], "{backend:?}");
    image.unwrap()
}

#[track_caller]
fn assert_drivers_agree(name: &str, draw: fn(&GlkContext)) {
    let [ours, mesa] = [Backend::Software, Backend::Native].map(|backend| {
        let image = picture(backend, draw);
        image
            .save_png(format!(
                "{}/{name}-{backend:?}.png",
                env!("CARGO_TARGET_TMPDIR")
            ))
            .unwrap();
        image
    });
    let colors: std::collections::HashSet<_> = ours.pixels().iter().collect();
    assert!(
        colors.len() > 1000,
        "{name} drew only {} colours",
        colors.len()
    );
    // GL leaves room in filtering and along edges.
    let differing = fraction_differing(&ours, &mesa, 8);
    assert!(differing < 0.005, "{differing} of {name}'s pixels differ");
}

fn shape(build: impl FnOnce(&mut femtovg::Path)) -> femtovg::Path {
    let mut path = femtovg::Path::new();
    build(&mut path);
    path
}

/// An image that is drawn to, and then filtered.
fn blurred_disc(canvas: &mut femtovg::Canvas<femtovg::renderer::OpenGl>) -> femtovg::ImageId {
    use femtovg::{Color, ImageFilter, ImageFlags, Paint, PixelFormat, RenderTarget};

    let [sharp, blurred] = [(); 2].map(|()| {
        canvas
            .create_image_empty(128, 128, PixelFormat::Rgba8, ImageFlags::PREMULTIPLIED)
            .unwrap()
    });
    canvas.set_render_target(RenderTarget::Image(sharp));
    canvas.clear_rect(0, 0, 128, 128, Color::rgb(250, 220, 90));
    canvas.fill_path(
        &shape(|path| path.circle(64.0, 64.0, 36.0)),
        &Paint::color(Color::rgb(200, 30, 60)),
    );
    canvas.filter_image(
        blurred,
        ImageFilter::GaussianBlur {
            sigma_x: 4.0,
            sigma_y: 4.0,
        },
        sharp,
    );
    blurred
}

#[test]
#[ignore = "needs Mesa"]
fn femtovg_draws_as_on_mesa() {
    use femtovg::{Canvas, Color, FillRule, LineJoin, Paint, RenderTarget};

    assert_drivers_agree("femtovg", |context| {
        let renderer = unsafe {
            femtovg::renderer::OpenGl::new_from_function(|name| context.get_proc_address(name))
        };
        let mut canvas = Canvas::new(renderer.unwrap()).unwrap();
        canvas.set_size(WIDTH, HEIGHT, 1.0);
        let blurred = blurred_disc(&mut canvas);
        canvas.set_render_target(RenderTarget::Screen);
        canvas.clear_rect(0, 0, WIDTH, HEIGHT, Color::rgb(30, 32, 40));
        let sky = Paint::linear_gradient(
            0.0,
            0.0,
            380.0,
            120.0,
            Color::rgb(20, 120, 250),
            Color::rgb(250, 90, 160),
        );
        canvas.fill_path(
            &shape(|path| path.rounded_rect(10.0, 10.0, 380.0, 110.0, 24.0)),
            &sky,
        );
        let star = shape(|path| {
            path.move_to(90.0, 140.0);
            for corner in 1..5 {
                let (sine, cosine) = (corner as f32 * 0.8 * std::f32::consts::PI).sin_cos();
                path.line_to(90.0 + 75.0 * sine, 215.0 - 75.0 * cosine);
            }
            path.close();
        });
        let glow = Paint::radial_gradient(
            90.0,
            215.0,
            10.0,
            70.0,
            Color::rgb(255, 255, 120),
            Color::rgba(40, 200, 120, 120),
        );
        canvas.fill_path(&star, &glow.with_fill_rule(FillRule::EvenOdd));
        canvas.stroke_path(
            &star,
            &Paint::color(Color::rgba(255, 255, 255, 160))
                .with_line_width(4.0)
                .with_line_join(LineJoin::Round),
        );
        let pattern = Paint::image(blurred, 220.0, 140.0, 140.0, 140.0, 0.0, 1.0);
        canvas.fill_path(&shape(|path| path.circle(290.0, 210.0, 68.0)), &pattern);
        let font = canvas.add_font_mem(dejavu::sans::regular()).unwrap();
        canvas.rotate(0.05);
        canvas
            .fill_text(
                40.0,
                70.0,
                "femtovg, Ωμέγα",
                &Paint::color(Color::white())
                    .with_font(&[font])
                    .with_font_size(38.0),
            )
            .unwrap();
        canvas.flush();
    });
}

fn checks() -> three_d::CpuTexture {
    use three_d::{CpuTexture, TextureData};

    let texels = (0..64 * 64).map(|index| {
        if (index / 8 + index / 512) % 2 == 0 {
            [220, 220, 220, 255]
        } else {
            [60, 90, 160, 255]
        }
    });
    CpuTexture {
        data: TextureData::RgbaU8(texels.collect()),
        width: 64,
        height: 64,
        ..CpuTexture::default()
    }
}

fn paint(red: u8, green: u8, blue: u8, alpha: u8, metallic: f32) -> three_d::CpuMaterial {
    use three_d::{CpuMaterial, Srgba};

    CpuMaterial {
        albedo: Srgba::new(red, green, blue, alpha),
        roughness: 0.4,
        metallic,
        ..CpuMaterial::default()
    }
}

#[test]
#[ignore = "needs Mesa"]
fn three_d_draws_as_on_mesa() {
    use three_d::*;

    assert_drivers_agree("three-d", |view_context| {
        let gl = unsafe {
            context::Context::from_loader_function(|name| view_context.get_proc_address(name))
        };
        let context = Context::from_gl_context(Arc::new(gl)).unwrap();
        let camera = Camera::new_perspective(
            Viewport::new_at_origo(WIDTH, HEIGHT),
            vec3(0.5, 3.0, 7.0),
            Vec3::zero(),
            Vec3::unit_y(),
            degrees(45.0),
            0.5,
            30.0,
        );
        let mesh = |shape: CpuMesh, place: Mat4| {
            let mut mesh = Mesh::new(&context, &shape);
            mesh.set_transformation(place);
            mesh
        };
        let at = |x, y, z| Mat4::from_translation(vec3(x, y, z));

        let floor = Gm::new(
            mesh(
                CpuMesh::square(),
                at(0.0, -1.0, 0.0) * Mat4::from_angle_x(degrees(-90.0)) * Mat4::from_scale(4.0),
            ),
            PhysicalMaterial::new_opaque(
                &context,
                &CpuMaterial {
                    albedo_texture: Some(checks()),
                    ..paint(255, 255, 255, 255, 0.0)
                },
            ),
        );
        let ball = Gm::new(
            mesh(CpuMesh::sphere(24), at(-1.6, 0.0, 0.0)),
            PhysicalMaterial::new_opaque(&context, &paint(250, 180, 60, 255, 0.7)),
        );
        let deferred = Gm::new(
            mesh(
                CpuMesh::cube(),
                at(1.6, 0.0, -0.5) * Mat4::from_angle_y(degrees(30.0)),
            ),
            DeferredPhysicalMaterial::new(&context, &paint(60, 200, 120, 255, 0.0)),
        );
        let glass = Gm::new(
            mesh(
                CpuMesh::sphere(16),
                at(0.4, -0.3, 2.0) * Mat4::from_scale(0.7),
            ),
            PhysicalMaterial::new_transparent(&context, &paint(240, 80, 120, 130, 0.0)),
        );
        let places = (0..7).map(|index| at(index as f32 - 3.0, 1.7, -2.0) * Mat4::from_scale(0.25));
        let instances = Instances {
            transformations: places.collect(),
            ..Instances::default()
        };
        let row = Gm::new(
            InstancedMesh::new(&context, &instances, &CpuMesh::cube()),
            NormalMaterial::default(),
        );

        let mut sun = DirectionalLight::new(&context, 2.5, Srgba::WHITE, vec3(1.0, -2.0, -0.8));
        sun.generate_shadow_map(512, [&ball.geometry, &deferred.geometry, &floor.geometry])
            .unwrap();
        let ambient = AmbientLight::new(&context, 0.25, Srgba::WHITE);
        let objects: [&dyn Object; 5] = [&floor, &ball, &deferred, &glass, &row];
        RenderTarget::screen(&context, WIDTH, HEIGHT)
            .clear(ClearState::color_and_depth(0.1, 0.12, 0.18, 1.0, 1.0))
            .render(&camera, objects, &[&sun, &ambient]);
    });
}
