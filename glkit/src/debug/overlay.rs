//! Draws the statistics and any reload errors over a frame.

use std::rc::Rc;
use std::time::Duration;

use glkit_math::{Vec4, vec2, vec4};

use super::{FrameRecord, FrameStatistics};
use crate::canvas::{Canvas, Font, Pen, TextStyle};
use crate::gl::{Bindings, isolated};
use crate::{Frame, PointRect, Result};

const MARGIN: f32 = 8.0;
const BAR_WIDTH: f32 = 2.0;
const WIDTH: f32 = BAR_WIDTH * FrameStatistics::FRAMES as f32;
const GRAPH_HEIGHT: f32 = 50.0;
/// The top of the graph: two frames at 60 a second, with a line at one.
const GRAPH_MS: f32 = 100.0 / 3.0;
const NOTICE_LETTERS: usize = 2000;

type Part = (&'static str, Vec4, fn(&FrameRecord) -> Duration);
const PARTS: [Part; 3] = [
    ("update", vec4(0.45, 0.95, 0.5, 1.0), |frame| frame.update),
    ("draw", vec4(0.4, 0.75, 1.0, 1.0), |frame| frame.draw),
    ("present", vec4(1.0, 0.78, 0.3, 1.0), |frame| frame.present),
];

#[derive(Default)]
pub(super) struct Overlay(Option<Canvas>);

impl Overlay {
    pub fn draw(&mut self, frame: &mut Frame<'_>, statistics: Option<&FrameStatistics>) -> Result {
        let context = frame.context();
        let statistics = statistics.filter(|_| {
            context
                .watcher()
                .is_some_and(|watcher| watcher.tools.overlay)
        });
        let mut notices: Vec<Rc<str>> = Vec::new();
        context.notices().borrow_mut().retain(|notice| {
            notice
                .upgrade()
                .map(|notice| notices.push(notice))
                .is_some()
        });
        if statistics.is_none() && notices.is_empty() {
            return Ok(());
        }
        let mut draw = || {
            let gl = context.enter()?;
            let paint = || {
                let canvas = match &mut self.0 {
                    Some(canvas) => canvas,
                    empty => empty.insert(Canvas::new(context)?),
                };
                frame.reset()?;
                canvas.draw(frame, |pen| {
                    let top =
                        statistics.map_or(MARGIN, |statistics| paint_statistics(pen, statistics));
                    notices
                        .iter()
                        .fold(top, |top, notice| paint_notice(pen, notice, top));
                })
            };
            isolated(&gl, || Bindings::keep(&gl, paint))
        };
        match context.watcher() {
            Some(watcher) => watcher.unwatched(draw),
            None => draw(),
        }
    }
}

fn style() -> TextStyle<'static> {
    TextStyle::new(12.0).font(Font::monospace())
}

fn milliseconds(time: Duration) -> f32 {
    time.as_secs_f32() * 1000.0
}

/// Returns where the next thing can start.
fn paint_statistics(pen: &mut Pen<'_>, statistics: &FrameStatistics) -> f32 {
    let (left, line) = (2.0 * MARGIN, style().line_height().ceil());
    let floor = 2.0 * MARGIN + 7.5 * line + GRAPH_HEIGHT;
    pen.fill_rect(
        PointRect::new(MARGIN, MARGIN, WIDTH + 2.0 * MARGIN, floor),
        [0.0, 0.0, 0.0, 0.78],
    );
    let mut rows = (0..).map(|row| vec2(left, 2.0 * MARGIN + row as f32 * line));
    for ((name, color, time), place) in PARTS.into_iter().zip(&mut rows) {
        let times = || statistics.recent().map(|frame| milliseconds(time(frame)));
        let (mean, worst) = (
            times().sum::<f32>() / times().len().max(1) as f32,
            times().fold(0.0, f32::max),
        );
        pen.text(
            format_args!("{name:<8}{mean:6.2} ms, worst {worst:7.2}"),
            place,
            style().color(color),
        );
    }
    let last = statistics.last().copied().unwrap_or_default();
    let counts = [
        ("missed frames", statistics.missed_frames()),
        ("draw calls", last.draw_calls),
        ("triangles", last.triangles),
        ("bytes uploaded", last.bytes_uploaded),
    ];
    for ((name, count), place) in counts.into_iter().zip(rows) {
        pen.text(format_args!("{name:<16}{count:>16}"), place, style());
    }
    for (index, frame) in statistics.recent().enumerate() {
        let (x, mut base) = (left + index as f32 * BAR_WIDTH, floor);
        for (_, color, time) in PARTS {
            let top = (base - milliseconds(time(frame)) / GRAPH_MS * GRAPH_HEIGHT)
                .max(floor - GRAPH_HEIGHT);
            pen.fill_rect(PointRect::new(x, top, BAR_WIDTH, base - top), color);
            base = top;
        }
        if frame.missed_frames > 0 {
            pen.fill_rect(
                PointRect::new(x, floor + 1.0, BAR_WIDTH, 3.0),
                [1.0, 0.25, 0.25, 1.0],
            );
        }
    }
    pen.fill_rect(
        PointRect::new(left, floor - GRAPH_HEIGHT / 2.0, WIDTH, 1.0),
        [1.0, 1.0, 1.0, 0.4],
    );
    floor + 2.0 * MARGIN
}

fn paint_notice(pen: &mut Pen<'_>, notice: &str, top: f32) -> f32 {
    let notice = notice
        .char_indices()
        .nth(NOTICE_LETTERS)
        .map_or(notice, |(end, _)| &notice[..end]);
    let style = style().wrap(pen.size().width - 4.0 * MARGIN);
    let size = style.measure(notice);
    let panel = PointRect::new(
        MARGIN,
        top,
        size.width + 2.0 * MARGIN,
        size.height + 2.0 * MARGIN,
    );
    pen.fill_rect(panel, [0.35, 0.0, 0.03, 0.92]);
    pen.text(notice, [2.0 * MARGIN, top + MARGIN], style);
    top + size.height + 3.0 * MARGIN
}
