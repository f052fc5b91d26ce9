//! Sprites, shapes and text: everything that a canvas draws, in two draw calls.

use std::f32::consts::TAU;

use glkit::canvas::{Affine2, Align, Canvas, Font, Pen, Sprite, TextStyle};
use glkit::prelude::*;

/// The scene is laid out at this size, and scaled to fit the view.
const PAGE: Vec2 = vec2(640.0, 360.0);
const GOLD: Vec4 = vec4(1.0, 0.8, 0.3, 1.0);
const CORAL: Vec4 = vec4(1.0, 0.42, 0.38, 1.0);
const SKY: Vec4 = vec4(0.35, 0.72, 1.0, 1.0);

/// Two pictures of 64x64 texels side by side: a glow and an arrow.
fn atlas(context: &GlkContext) -> Result<Texture> {
    let texel = |index: u32| {
        let at = (vec2((index % 64) as f32, (index / 128) as f32) - 31.5) / 32.0;
        let alpha = if index % 128 < 64 {
            (1.0 - at.length()).max(0.0).powi(2)
        } else {
            (0.42 - at.x / 2.0 - at.y.abs()).min(at.x + 0.4 + at.y.abs() / 2.0) * 32.0
        };
        [255, 255, 255, (alpha * 255.0) as u8]
    };
    let image = Image::from_rgba(128, 64, (0..128 * 64).flat_map(texel).collect())?;
    GlkTextureLoader::new().load_image(context, &image)
}

fn sprites(pen: &mut Pen, atlas: &Texture, seconds: f32) {
    let [glow, arrow] = [0, 64].map(|x| Sprite::new(atlas).region(x, 0, 64, 64).centered());
    for index in 0..12 {
        let angle = seconds + index as f32 * TAU / 12.0;
        let (at, tint) = (
            Vec2::from_angle(angle),
            SKY.lerp(CORAL, angle.sin() / 2.0 + 0.5),
        );
        pen.set_blend(Blend::Additive);
        pen.sprite(glow.scale(1.2).tint(tint.with_w(0.5)), at * 28.0);
        pen.set_blend(Blend::Alpha);
        pen.sprite(
            arrow.scale(0.5).rotation(angle + TAU / 4.0).tint(tint),
            at * 68.0,
        );
    }
}

fn shapes(pen: &mut Pen, seconds: f32) {
    pen.fill_circle([-50.0, -50.0], 26.0, CORAL);
    pen.stroke_circle([-32.0, -40.0], 26.0, 3.0, SKY);
    let corner = |index: u32, of: f32| {
        vec2(46.0, -46.0) + Vec2::from_angle(seconds + index as f32 * TAU / of) * 32.0
    };
    pen.fill_polygon((0..5).map(|index| corner(index, 5.0)), SKY.with_w(0.35));
    pen.stroke_polygon((0..5).map(|index| corner(index, 2.5)), 2.0, GOLD);
    pen.polyline(
        (-40..=40).map(|x| {
            [
                x as f32 * 2.0,
                20.0 + (x as f32 / 5.0 + seconds * 3.0).sin() * 14.0,
            ]
        }),
        2.5,
        SKY,
    );
    pen.fill_rounded_rect(PointRect::new(-77.0, 59.0, 110.0, 14.0), 7.0, GOLD);
    pen.stroke_rounded_rect(
        PointRect::new(-80.5, 55.5, 161.0, 21.0),
        10.5,
        1.0,
        Vec4::ONE,
    );
}

fn text(pen: &mut Pen, seconds: f32) {
    let words = "Text wraps, and stays sharp at any size. Γειά σου, привет, grüß dich! ♠ ★ → ∞";
    pen.text(
        words,
        [0.0, -84.0],
        TextStyle::new(14.0).align(Align::Center).wrap(170.0),
    );
    let clock = TextStyle::new(16.0)
        .font(Font::monospace())
        .color(SKY)
        .centered();
    pen.text(format_args!("{seconds:06.2} s"), [0.0, 70.0], clock);
    pen.transformed(Affine2::from_angle(seconds.cos() * -0.2), |pen| {
        pen.text(
            "Wave 3",
            [0.0, 22.0],
            TextStyle::new(38.0)
                .font(Font::bold())
                .color(GOLD)
                .centered(),
        );
    });
}

fn paint(pen: &mut Pen, atlas: &Texture, seconds: f32) {
    let view = vec2(pen.size().width, pen.size().height);
    let scale = (view / PAGE).min_element();
    pen.set_transform(Affine2::from_scale_angle_translation(
        Vec2::splat(scale),
        0.0,
        (view - PAGE * scale) / 2.0,
    ));
    let columns = [116.0, 320.0, 524.0];
    for x in columns {
        pen.fill_rounded_rect(
            PointRect::new(x - 96.0, 84.0, 192.0, 252.0),
            12.0,
            [1.0, 1.0, 1.0, 0.06],
        );
    }
    let [left, middle, right] = columns.map(|x| Affine2::from_translation(vec2(x, 230.0)));
    pen.transformed(left, |pen| sprites(pen, atlas, seconds));
    pen.transformed(middle, |pen| shapes(pen, seconds));
    pen.transformed(right, |pen| text(pen, seconds));
    pen.text("Canvas", [20.0, 18.0], 40.0);
    for (x, title) in columns.into_iter().zip(["Sprites", "Shapes", "Text"]) {
        pen.text(
            title,
            [x, 110.0],
            TextStyle::new(18.0).font(Font::bold()).centered(),
        );
    }
}

fn main() -> Result {
    App::new("Canvas")
        .size(960, 540)
        .options(CommandLine::new().parse()?.run_options())
        .animate(|context| {
            let (mut canvas, atlas) = (Canvas::new(context)?, atlas(context)?);
            Ok(move |frame: &mut Frame, seconds: f32| {
                frame.clear([0.06, 0.07, 0.11, 1.0]);
                canvas.draw(frame, |pen| paint(pen, &atlas, seconds))
            })
        })
}
