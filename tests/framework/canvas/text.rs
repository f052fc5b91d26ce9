//! Fonts, layout and glyphs.

use glkit::ErrorKind;
use glkit::canvas::{Affine2, Align, Canvas, Font, Pen, TextStyle, VerticalAlign};
use glkit::prelude::*;

use super::{ink, picture};
use crate::{message, render, view};

on_each_context!(
    text_is_placed_as_aligned,
    text_is_sharp_at_any_size_scale_and_angle,
    no_glyph_is_lost_when_the_atlas_fills,
);

/// DejaVu Sans's `I` is a bar from (201, 0) to (403, 1493), of 2,048 to an em, and advances by 604.
const BAR: [f32; 3] = [201.0 / 2048.0, 403.0 / 2048.0, 1493.0 / 2048.0];

/// The first and last columns and rows that are over half lit.
fn extent(image: &Image) -> [u32; 4] {
    let width = image.size().width;
    (0..)
        .zip(image.pixels())
        .filter(|(_, pixel)| pixel[0] > 127)
        .fold(
            [u32::MAX, u32::MAX, 0, 0],
            |[left, top, right, bottom], (index, _)| {
                let (x, y) = (index % width, index / width);
                [left.min(x), top.min(y), right.max(x), bottom.max(y)]
            },
        )
}

fn text_is_placed_as_aligned(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let style = TextStyle::new(20.0);
    // At this size the bar is 2.0 to 3.9 across and 14.6 high. The line is 5.9 by 23.3, with 18.6 above the baseline.
    for (text, style, expected) in [
        ("I", style, [34, 36, 35, 50]),
        (
            "I",
            style.vertical_align(VerticalAlign::Baseline),
            [34, 17, 35, 31],
        ),
        (
            "I",
            style
                .align(Align::Right)
                .vertical_align(VerticalAlign::Bottom),
            [28, 12, 29, 26],
        ),
        ("I", style.centered(), [31, 24, 32, 38]),
        ("I\r\nI", style.centered(), [31, 12, 32, 50]),
        ("I I", style.centered().wrap(10.0), [31, 12, 32, 50]),
    ] {
        let image = picture(canvas, context, |pen| pen.text(text, [32.0, 32.0], style));
        assert_eq!(extent(&image), expected, "{text:?} in {style:?}");
    }
    let green = picture(canvas, context, |pen| {
        pen.text(
            "I",
            [0.0, 0.0],
            TextStyle::new(50.0).color([0.0, 1.0, 0.0, 0.4]),
        )
    });
    crate::assert_near(green.pixel(7, 30).unwrap(), [0, 102, 0, 255]);
}

fn text_is_sharp_at_any_size_scale_and_angle(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let plain = picture(canvas, context, |pen| pen.text("gß", [4.0, 2.0], 40.0));
    let zoomed = picture(canvas, context, |pen| {
        pen.set_transform(Affine2::from_scale(Vec2::splat(8.0)));
        pen.text("gß", [0.5, 0.25], 5.0);
    });
    let mut dense = view(context, 32, 32);
    dense.set_content_scale_factor(2.0).unwrap();
    let dense = render(&mut dense, |frame| {
        canvas.draw(frame, |pen| pen.text("gß", [2.0, 1.0], 20.0))
    })
    .unwrap();
    assert!(ink(&plain) > 200.0 && plain == zoomed && plain == dense);

    // The middle of the bar's left edge crosses the view's middle, so half is lit.
    for size in [1000.0, 2615.0, 15000.0] {
        for angle in [0.0, 0.5, 2.0] {
            let image = picture(canvas, context, |pen| {
                pen.set_transform(Affine2::from_angle_translation(angle, vec2(32.0, 32.0)));
                let style = TextStyle::new(size).vertical_align(VerticalAlign::Baseline);
                pen.text("I", vec2(-BAR[0], BAR[2] / 2.0) * size, style);
            });
            let blurred = image
                .pixels()
                .iter()
                .filter(|pixel| (8..248).contains(&pixel[0]))
                .count();
            assert!(
                (ink(&image) - 2048.0).abs() < 40.0 && blurred < 90,
                "{size} at {angle}: {}, {blurred}",
                ink(&image)
            );
        }
    }
    let turned = picture(canvas, context, |pen| {
        pen.set_transform(Affine2::from_scale_angle_translation(
            vec2(2.0, 1.0),
            0.7,
            vec2(32.0, 32.0),
        ));
        pen.text("I", [0.0, 0.0], TextStyle::new(40.0).centered());
    });
    assert!((ink(&turned) / ((BAR[1] - BAR[0]) * BAR[2] * 3200.0) - 1.0).abs() < 0.02);
}

fn no_glyph_is_lost_when_the_atlas_fills(context: &GlkContext) {
    let canvas = &mut Canvas::new(context).unwrap();
    let labels = |pen: &mut Pen, crowd: u32| {
        pen.text("first", [2.0, 2.0], 20.0);
        for size in 0..crowd {
            pen.text(
                "@",
                [32.0, 32.0],
                TextStyle::new(250.0 + size as f32 / 4.0)
                    .centered()
                    .color([0.0; 4]),
            );
        }
        pen.text("last first", [2.0, 30.0], 20.0);
    };
    let alone = picture(canvas, context, |pen| labels(pen, 0));
    let crowded = picture(canvas, context, |pen| labels(pen, 80));
    assert!(canvas.draw_calls() > 1 && ink(&alone) > 100.0);
    assert!(crowded == alone);
}

#[test]
fn text_is_measured_and_wrapped() {
    let style = TextStyle::new(10.0).font(Font::monospace());
    let PointSize {
        width: column,
        height: row,
    } = style.measure("x");
    assert!((column - 6.02).abs() < 0.01 && (row - 11.64).abs() < 0.01);
    for (text, wrap, columns, rows) in [
        ("", 9.0, 0, 1),
        ("ab\n", 9.0, 2, 2),
        ("a\tb", 9.0, 5, 1),
        ("a\u{200d}\u{7}b", 9.0, 2, 1),
        ("one two three", 7.0, 7, 2),
        ("one   two", 6.0, 3, 2),
        ("one two   ", 3.0, 3, 2),
        ("  indented", 9.0, 9, 2),
        ("well-kept", 8.0, 5, 2),
        ("a no\u{a0}gap", 6.0, 6, 2),
        ("абвгдеж", 3.0, 3, 3),
        ("a 日本語", 4.0, 4, 2),
        ("abc", 0.0, 1, 3),
    ] {
        let size = style.wrap(wrap * column).measure(text);
        assert_eq!(
            [size.width / column, size.height / row].map(|count| count.round() as u32),
            [columns, rows],
            "{text:?}"
        );
    }
    let width = |text| TextStyle::new(10.0).measure(text).width;
    assert!(width("AV") < width("A") + width("V") - 0.3);
    assert_eq!(width("e\u{301}"), width("e"));
    assert_eq!(
        style.line_spacing(2.0).line_height(),
        2.0 * style.line_height()
    );
}

#[test]
fn a_fallback_gives_what_a_font_lacks() {
    let (alone, both) = (
        Font::monospace(),
        Font::monospace().with_fallback(Font::sans()),
    );
    assert!(!alone.has_char('ש') && both.has_char('ש') && !both.has_char('語'));
    let context = &crate::software(glkit::Api::Es3);
    let canvas = &mut Canvas::new(context).unwrap();
    let mut drawn = |text, font| {
        picture(canvas, context, |pen| {
            pen.text(text, [0.0, 0.0], TextStyle::new(40.0).font(font))
        })
    };
    assert!(
        drawn("ש", &both) == drawn("ש", Font::sans()) && drawn("ש", &both) != drawn("ש", alone)
    );
    assert!(drawn("i", &both) == drawn("i", alone));
    assert!(ink(&drawn("語", &both)) > 50.0);
}

#[test]
fn bad_fonts_are_named() {
    for (bytes, kind, words) in [
        (
            &b""[..],
            ErrorKind::Damaged,
            "the font is damaged: it is cut short, at 0 bytes",
        ),
        (
            b"<html>",
            ErrorKind::UnknownFormat,
            "this is not a TrueType or OpenType font",
        ),
        (
            b"wOF2....",
            ErrorKind::Unsupported,
            "the font is a compressed web font (WOFF); use its .ttf or .otf",
        ),
        (
            b"OTTO\0\0\0\0\0\0\0\0",
            ErrorKind::Damaged,
            "the font is damaged: its header tables cannot be read",
        ),
    ] {
        let error = Font::from_bytes(bytes).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (kind, words));
    }
    assert!(message(Font::open("absent.ttf")).starts_with("cannot load absent.ttf: "));
}
