//! The canvas: sprites and shapes here, and text beside.

mod steady_state;
mod text;

use std::f32::consts::{FRAC_PI_2, PI};

use glkit::canvas::{Affine2, Canvas, Pen, Sprite};
use glkit::prelude::*;

use crate::{BLACK, BLUE, GREEN, RED, WHITE, assert_near, color, message, render, view};

on_each_context!(
    sprites_are_cut_placed_turned_and_flipped,
    blend_modes_follow_their_equations,
    runs_share_draw_calls,
    a_sprite_looks_the_same_among_others_of_any_color,
    every_texel_of_a_wide_texture_can_be_picked,
    shapes_cover_their_areas,
    rectangles_on_whole_pixels_are_crisp_at_any_scale,
    the_frame_keeps_its_settings_and_its_depth,
    bad_input_is_an_error_or_draws_nothing,
);

/// What `paint` draws over 64x64 points of black.
fn picture(canvas: &mut Canvas, context: &GlkContext, paint: impl Fn(&mut Pen)) -> Image {
    render(&mut view(context, 64, 64), |frame| {
        canvas.draw(frame, &paint)
    })
    .unwrap()
}

/// The pixels' worth of red.
fn ink(image: &Image) -> f32 {
    image
        .pixels()
        .iter()
        .map(|pixel| f32::from(pixel[0]) / 255.0)
        .sum()
}

/// Red and green over blue and white.
fn quarters(context: &GlkContext, loader: GlkTextureLoader) -> Texture {
    let image = Image::from_rgba(2, 2, [RED, GREEN, BLUE, WHITE].concat()).unwrap();
    let texture = loader.load_image(context, &image).unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    texture
}

fn sprites_are_cut_placed_turned_and_flipped(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    for bottom_left in [false, true] {
        let texture = quarters(
            context,
            GlkTextureLoader::new().origin_bottom_left(bottom_left),
        );
        let middle = Sprite::new(&texture).scale(8.0).centered();
        for (sprite, expected) in [
            (middle, [RED, GREEN, BLUE, WHITE]),
            (middle.flip_x(true), [GREEN, RED, WHITE, BLUE]),
            (middle.flip_y(true), [BLUE, WHITE, RED, GREEN]),
            (middle.rotation(FRAC_PI_2), [BLUE, RED, WHITE, GREEN]),
            (
                middle.region(1, 0, 1, 2).size(2.0, 2.0),
                [GREEN, GREEN, WHITE, WHITE],
            ),
            (
                middle.region(0, 1, 2, 1).size(2.0, 2.0).flip_x(true),
                [WHITE, BLUE, WHITE, BLUE],
            ),
            (middle.tint(color(GREEN)), [BLACK, GREEN, BLACK, GREEN]),
            (middle.origin([0.0, 0.0]), [BLACK, BLACK, BLACK, RED]),
            (
                middle.origin([1.0, 0.0]).rotation(PI),
                [BLACK, GREEN, BLACK, BLACK],
            ),
        ] {
            let image = picture(canvas, context, |pen| pen.sprite(sprite, [20.0, 30.0]));
            let seen =
                [(16, 26), (24, 26), (16, 34), (24, 34)].map(|(x, y)| image.pixel(x, y).unwrap());
            assert_eq!(seen, expected, "{sprite:?}");
        }
    }
}

fn blend_modes_follow_their_equations(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let image = Image::from_rgba(1, 1, vec![200, 100, 0, 102]).unwrap();
    let [straight, premultiplied] = [false, true].map(|premultiply| {
        GlkTextureLoader::new()
            .apply_premultiplication(premultiply)
            .load_image(context, &image)
            .unwrap()
    });
    let all = PointRect::new(0.0, 0.0, 64.0, 64.0);
    for (blend, expected) in [
        (Blend::Alpha, [140, 100, 60, 255]),
        (Blend::Additive, [180, 140, 100, 255]),
        (Blend::Multiply, [91, 76, 60, 255]),
        (Blend::Off, [80, 40, 0, 255]),
    ] {
        let image = picture(canvas, context, |pen| {
            pen.fill_rect(all, color([100, 100, 100, 255]));
            pen.set_blend(blend);
            pen.sprite(&straight, [0.0, 0.0]);
            pen.sprite(&premultiplied, [1.0, 0.0]);
            pen.fill_rect(
                PointRect::new(2.0, 0.0, 1.0, 1.0),
                color([200, 100, 0, 102]),
            );
        });
        (0..3).for_each(|x| assert_near(image.pixel(x, 0).unwrap(), expected));
    }

    let mut target = RenderTarget::builder(PixelSize::new(8, 8))
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap();
    target
        .draw(|frame| {
            frame.clear([0.0; 4]);
            canvas.draw(frame, |pen| {
                pen.fill_rect(PointRect::new(0.0, 0.0, 8.0, 4.0), [1.0, 0.0, 0.0, 0.4])
            })
        })
        .unwrap();
    let image = picture(canvas, context, |pen| {
        pen.set_blend(Blend::Premultiplied);
        pen.sprite(&target.color_textures()[0], [0.0, 0.0]);
    });
    assert_near(image.pixel(4, 1).unwrap(), [102, 0, 0, 255]);
    assert_eq!(image.pixel(4, 6), Some(BLACK));
}

fn a_sprite_looks_the_same_among_others_of_any_color(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let texture = quarters(context, GlkTextureLoader::new());
    let sprite = Sprite::new(&texture).scale(8.0).tint([0.9, 0.6, 0.3, 0.7]);
    let two = |pen: &mut Pen| {
        pen.sprite(sprite, [0.0, 0.0]);
        pen.sprite(sprite.flip_x(true), [8.0, 8.0]);
    };
    let alone = picture(canvas, context, two);
    assert_near(alone.pixel(1, 1).unwrap(), [161, 0, 0, 255]);
    // These are out of sight, and make each vertex carry a colour.
    let others: [&dyn Fn(&mut Pen); 2] = [&|pen| pen.sprite(&texture, [-9.0, -9.0]), &|pen| {
        pen.fill_circle([-9.0, -9.0], 2.0, [1.0; 4])
    }];
    for other in others {
        let among = picture(canvas, context, |pen| {
            two(pen);
            other(pen);
        });
        assert_eq!(glkit_examples::fraction_differing(&alone, &among, 1), 0.0);
    }
}

fn every_texel_of_a_wide_texture_can_be_picked(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let texel = |x: u32| [x as u8, (x >> 8) as u8, 0, 255];
    let image = Image::from_rgba(2048, 1, (0..2048).flat_map(texel).collect::<Vec<_>>()).unwrap();
    let texture = GlkTextureLoader::new().load_image(context, &image).unwrap();
    texture.set_filter(Filter::Nearest).unwrap();
    let shown = picture(canvas, context, |pen| {
        for x in 0..2048 {
            let place = [(x % 64) as f32, (x / 64) as f32];
            pen.sprite(Sprite::new(&texture).region(x, 0, 1, 1), place);
        }
    });
    assert!(shown.pixels()[..2048] == *image.pixels());
}

fn runs_share_draw_calls(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let [first, second] = [(); 2].map(|()| quarters(context, GlkTextureLoader::new()));
    let mut calls =
        |paint: &dyn Fn(&mut Pen)| (picture(canvas, context, paint), canvas.draw_calls());
    assert_eq!(calls(&|_| {}).1, 0);
    let mixed = |pen: &mut Pen| {
        for index in 0..200 {
            pen.set_blend([Blend::Alpha, Blend::Additive][index % 2]);
            pen.line([0.0, 0.0], [9.0, 9.0], 1.0, Vec4::ONE);
            pen.sprite(Sprite::new(&first).rotation(index as f32), [9.0, 9.0]);
        }
        for size in 8..16 {
            pen.text("ab", [0.0, 0.0], size as f32);
            pen.fill_circle([5.0, 5.0], 2.0, Vec4::ONE);
        }
    };
    assert_eq!(calls(&mixed).1, 2);
    let alternating = |pen: &mut Pen| {
        [&first, &second, &second, &first]
            .into_iter()
            .for_each(|texture| pen.sprite(texture, [0.0, 0.0]))
    };
    assert_eq!(calls(&alternating).1, 3);

    // Each pixel is hit five times, by more quads than one buffer holds.
    let (image, count) = calls(&|pen| {
        pen.set_blend(Blend::Additive);
        let dot = Sprite::new(&first)
            .region(0, 0, 1, 1)
            .tint([0.2, 0.0, 0.0, 1.0]);
        (0..5 * 4096)
            .for_each(|index| pen.sprite(dot, [(index % 64) as f32, (index / 64 % 64) as f32]));
    });
    assert_eq!(count, 2);
    assert!(image.pixels().iter().all(|&pixel| pixel == RED));
}

fn shapes_cover_their_areas(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let (red, at) = (color(RED), [32.3, 31.6]);
    let rect = PointRect::new(10.3, 12.6, 40.0, 30.0);
    let triangle = [[5.0, 5.0], [55.0, 15.0], [15.0, 45.0]];
    let mut check = |name: &str, area: f32, paint: &dyn Fn(&mut Pen)| {
        let image = picture(canvas, context, paint);
        // Curves are drawn as chords, and an edge's fringe only estimates its coverage.
        assert!(
            (ink(&image) / area - 1.0).abs() < 0.02,
            "{name}: {} is not {area}",
            ink(&image)
        );
        assert!(
            image
                .pixels()
                .iter()
                .any(|pixel| (20..235).contains(&pixel[0])),
            "{name} is not smooth"
        );
    };
    check("rectangle", 1200.0, &|pen| pen.fill_rect(rect, red));
    check("its outline", 420.0, &|pen| pen.stroke_rect(rect, 3.0, red));
    check("rounded", 800.0 + PI * 100.0, &|pen| {
        pen.fill_rounded_rect(rect, 10.0, red)
    });
    check("circle", PI * 400.0, &|pen| pen.fill_circle(at, 20.0, red));
    check("ring", PI * 80.0, &|pen| {
        pen.stroke_circle(at, 20.0, 2.0, red)
    });
    check("ring with no hole", PI * 100.0, &|pen| {
        pen.stroke_circle(at, 4.0, 12.0, red)
    });
    check("triangle", 950.0, &|pen| pen.fill_polygon(triangle, red));
    check("reversed", 950.0, &|pen| {
        pen.fill_polygon(triangle.into_iter().rev(), red)
    });
    check("line", 200.0, &|pen| {
        pen.line([10.0, 10.0], [40.0, 50.0], 4.0, red)
    });
    check("hair", 15.0, &|pen| {
        pen.line([10.0, 10.0], [40.0, 50.0], 0.3, red)
    });
    // Its ends reach most of a pixel further, which counts for little in a long one.
    check("sliver", 24.0, &|pen| {
        pen.fill_rect(PointRect::new(2.3, 12.6, 60.0, 0.4), red)
    });
    // Translucent, so that an overlap at the corner would count twice.
    check("corner", 240.0, &|pen| {
        pen.polyline(
            [[10.0, 10.0], [50.0, 10.0], [50.0, 10.0], [50.0, 50.0]],
            6.0,
            [1.0, 0.0, 0.0, 0.5],
        )
    });
    check("transformed", PI * 200.0, &|pen| {
        pen.set_transform(Affine2::from_angle_translation(1.0, at.into()));
        pen.transformed(Affine2::from_scale(vec2(-20.0, 10.0)), |pen| {
            pen.fill_circle([0.0, 0.0], 1.0, red)
        });
    });
}

fn rectangles_on_whole_pixels_are_crisp_at_any_scale(context: &GlkContext) {
    let mut canvas = Canvas::new(context).unwrap();
    for scale in [1.0, 1.5, 2.0] {
        let mut view = view(context, 16, 12);
        view.set_content_scale_factor(scale).unwrap();
        let image = render(&mut view, |frame| {
            canvas.draw(frame, |pen| {
                assert_eq!(pen.size(), PointSize::new(16.0, 12.0));
                pen.fill_rect(PointRect::new(2.0, 4.0, 10.0, 2.0), color(RED));
            })
        })
        .unwrap();
        for (index, &pixel) in image.pixels().iter().enumerate() {
            let width = image.size().width as usize;
            let point = (vec2((index % width) as f32, (index / width) as f32) + 0.5) / scale;
            let inside = (2.0..12.0).contains(&point.x) && (4.0..6.0).contains(&point.y);
            assert_near(pixel, if inside { RED } else { BLACK });
        }
    }
}

fn the_frame_keeps_its_settings_and_its_depth(context: &GlkContext) {
    let mut canvas = Canvas::new(context).unwrap();
    let painter = glkit_examples::Painter::new(context).unwrap();
    let mut view = view(context, 8, 8);
    view.set_depth_format(DepthFormat::Depth16);
    let image = render(&mut view, |frame| {
        painter.rectangle(frame, [-1.0, -1.0, 0.0, 1.0], -0.9, color(BLUE))?;
        frame.set_cull(Cull::Back);
        canvas.draw(frame, |pen| {
            pen.fill_rect(PointRect::new(0.0, 0.0, 8.0, 8.0), color(RED))
        })?;
        painter.rectangle(frame, crate::WHOLE, 0.5, [0.0, 1.0, 0.0, 0.5])
    })
    .unwrap();
    assert_eq!(
        [image.pixel(1, 4), image.pixel(6, 4)],
        [Some(RED), Some(GREEN)]
    );
}

fn bad_input_is_an_error_or_draws_nothing(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let texture = quarters(context, GlkTextureLoader::new());
    let outside = render(&mut view(context, 8, 8), |frame| {
        canvas.draw(frame, |pen| {
            pen.sprite(Sprite::new(&texture).region(1, 0, 2, 1), [0.0, 0.0])
        })
    });
    assert_eq!(
        message(outside),
        "a sprite's region of 2x1 texels at (1, 0) is not inside its texture of 2x2"
    );

    let image = picture(canvas, context, |pen| {
        for nothing in [0.0, -3.0, f32::NAN, f32::NEG_INFINITY] {
            pen.fill_rect(PointRect::new(9.0, 9.0, nothing, 9.0), Vec4::ONE);
            pen.fill_circle([9.0, 9.0], nothing, Vec4::ONE);
            pen.stroke_circle([9.0, 9.0], 5.0, nothing, Vec4::ONE);
            pen.line([0.0, 0.0], [9.0, 9.0], nothing, Vec4::ONE);
            pen.text("text", [9.0, 9.0], nothing);
        }
        for nowhere in [f32::NAN, f32::INFINITY, 1e30] {
            pen.sprite(&texture, [nowhere, 9.0]);
            pen.text("text", [9.0, nowhere], 12.0);
            pen.fill_circle([nowhere, 9.0], 4.0, Vec4::ONE);
        }
        for count in 0..3 {
            pen.fill_polygon([[1.0, 1.0], [9.0, 9.0]].into_iter().take(count), Vec4::ONE);
            pen.stroke_polygon([[1.0, 1.0]; 2].into_iter().take(count), 2.0, Vec4::ONE);
        }
        pen.set_transform(Affine2::ZERO);
        pen.text("text", [9.0, 9.0], 12.0);
    });
    assert_eq!(ink(&image), 0.0);
}
