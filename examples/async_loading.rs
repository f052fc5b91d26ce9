//! Textures load on another thread while a ring keeps spinning and a bar shows how far they are.
//! R loads them again, C cancels, and Escape quits.

use std::f32::consts::FRAC_PI_2;

use glkit::prelude::*;
use glkit::{ErrorKind, TextureLoad};

const FILES: [&[u8]; 3] = [
    include_bytes!("../assets/planet/surface.jpg"),
    include_bytes!("../assets/planet/detail.jpg"),
    include_bytes!("../assets/planet/stars.jpg"),
];

#[derive(Default)]
struct Gallery {
    seconds: f32,
    cancelled: bool,
}

impl GlkViewControllerDelegate for Gallery {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.seconds += controller.delta_seconds();
        Ok(())
    }

    fn event(&mut self, controller: &mut GlkViewController<Self>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::R) => {
                self.cancelled = false;
                controller.set_renderer(self, Wall::new)?;
            }
            Event::KeyDown(Key::C) => self.cancelled = true,
            Event::KeyDown(Key::Escape) => controller.close(),
            _ => {}
        }
        Ok(())
    }
}

struct Wall {
    /// Each load, and its texture once that has come.
    loads: Vec<(TextureLoad, Option<Texture>)>,
    card: GlkMesh,
    ring: GlkMesh,
    flat: GlkBaseEffect,
    lit: GlkBaseEffect,
}

impl Wall {
    fn new(context: &GlkContext, _: &Gallery) -> Result<Self> {
        let loader = GlkTextureLoader::new().generate_mipmaps(true);
        let loads = FILES.map(|file| {
            Ok((
                loader.load_async(context, TextureSource::bytes(file))?,
                None,
            ))
        });
        let mut lit = GlkBaseEffect::new(context)?;
        lit.light0.enabled = true;
        lit.material.diffuse_color = vec4(0.3, 0.7, 1.0, 1.0);
        Ok(Self {
            loads: loads.into_iter().collect::<Result<_>>()?,
            card: GlkMesh::plane(context, Vec2::ONE)?,
            ring: GlkMesh::torus(context, 0.8, 0.25, 48)?,
            flat: GlkBaseEffect::new(context)?,
            lit,
        })
    }

    fn collect_textures(&mut self, gallery: &Gallery) -> Result {
        for (load, texture) in &mut self.loads {
            if gallery.cancelled {
                load.cancel();
            }
            match load.take() {
                Some(Ok(loaded)) => *texture = Some(loaded),
                Some(Err(error)) if error.kind() != ErrorKind::Cancelled => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    fn rectangle(&mut self, frame: &mut Frame, middle: Vec2, size: Vec2, color: Vec4) -> Result {
        self.flat.constant_color = color;
        self.flat.transform.modelview_matrix = Mat4::from_translation(middle.extend(0.0))
            .scaled(size.extend(1.0))
            .rotated_x(FRAC_PI_2);
        self.flat.draw(frame, &self.card)
    }
}

impl Renderer<Gallery> for Wall {
    fn draw(&mut self, frame: &mut Frame, gallery: &Gallery) -> Result {
        const EMPTY: Vec4 = vec4(0.2, 0.22, 0.28, 1.0);
        self.collect_textures(gallery)?;
        frame.clear([0.08, 0.09, 0.12, 1.0]);

        // At least 16 units across and 9 up are in view.
        let half = vec2(frame.aspect_ratio(), 1.0) * 4.5_f32.max(8.0 / frame.aspect_ratio());
        self.flat.transform.projection_matrix = ortho(-half.x, half.x, -half.y, half.y, -2.0, 2.0);
        self.lit.transform.projection_matrix = self.flat.transform.projection_matrix;
        self.lit.transform.modelview_matrix = Mat4::from_translation(Vec3::Y * 2.7)
            .rotated_y(gallery.seconds * 3.0)
            .rotated_x(1.0);
        self.lit.draw(frame, &self.ring)?;

        frame.set_depth_test(DepthTest::Off);
        for index in 0..FILES.len() {
            let texture = self.loads[index].1.as_ref();
            let color = texture.map_or(EMPTY, |_| Vec4::ONE);
            if let Some(texture) = texture {
                self.flat.texture2d0.set_texture(texture);
            }
            self.rectangle(
                frame,
                vec2(index as f32 * 5.0 - 5.0, -0.3),
                vec2(4.8, 2.4),
                color,
            )?;
            self.flat.texture2d0.take_texture();
        }
        let done = self
            .loads
            .iter()
            .map(|(load, _)| load.progress())
            .sum::<f32>()
            / FILES.len() as f32;
        self.rectangle(frame, vec2(0.0, -2.8), vec2(14.8, 0.4), EMPTY)?;
        self.rectangle(
            frame,
            vec2(7.4 * (done - 1.0), -2.8),
            vec2(14.8 * done, 0.4),
            vec4(0.3, 0.85, 0.5, 1.0),
        )
    }
}

fn main() -> Result {
    App::new("Loading: R to load again, C to cancel")
        .depth_format(DepthFormat::Depth16)
        .multisample(Multisample::X4)
        .options(CommandLine::new().parse()?.run_options())
        .run(Gallery::default(), Wall::new)
}
