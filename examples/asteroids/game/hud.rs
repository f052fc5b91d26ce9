//! The words on each screen, in the field's units.

use glkit::canvas::{Align, Font, Pen, TextStyle};
use glkit::prelude::*;

use super::things::{FIELD, GOLD, ICE, Power, WHITE};
use super::world::{CHAIN_SECONDS, WAVE_PAUSE, World};

fn heading(pen: &mut Pen, text: impl std::fmt::Display, y: f32, size: f32, color: Vec4) {
    pen.text(
        text,
        [FIELD.x / 2.0, y],
        TextStyle::new(size)
            .font(Font::bold())
            .color(color)
            .centered(),
    );
}

fn line(pen: &mut Pen, text: impl std::fmt::Display, y: f32, color: Vec3) {
    pen.text(
        text,
        [FIELD.x / 2.0, y],
        TextStyle::new(19.0).color(color.extend(0.9)).centered(),
    );
}

fn dim(pen: &mut Pen, alpha: f32) {
    pen.fill_rect(
        PointRect::new(0.0, 0.0, FIELD.x, FIELD.y),
        [0.0, 0.0, 0.03, alpha],
    );
}

fn invitation(pen: &mut Pen, text: &str, y: f32, time: f32) {
    heading(
        pen,
        text,
        y,
        26.0,
        GOLD.extend(0.75 + 0.25 * (time * 5.0).cos()),
    );
}

pub fn title(pen: &mut Pen, time: f32, best: u32) {
    dim(pen, 0.35);
    heading(pen, "ASTEROIDS", 175.0, 96.0, ICE.extend(0.45));
    heading(pen, "ASTEROIDS", 170.0, 96.0, WHITE.extend(1.0));
    invitation(pen, "Press Space", 285.0, time);
    line(
        pen,
        "← →  turn        ↑  thrust        ↓  brake        Space  fire        Esc  pause",
        380.0,
        WHITE,
    );
    line(
        pen,
        "Quick hits multiply your points. Blue rocks are iron.",
        415.0,
        ICE,
    );
    if best > 0 {
        line(pen, format_args!("Best {best}"), 470.0, GOLD);
    }
}

pub fn status(pen: &mut Pen, world: &World) {
    let figures = |size: f32, color: Vec3| {
        TextStyle::new(size)
            .font(Font::bold())
            .color(color.extend(1.0))
    };
    pen.text(world.score, [20.0, 12.0], figures(30.0, WHITE));
    if world.multiplier() > 1 {
        pen.text(
            format_args!("×{}", world.multiplier()),
            [20.0, 48.0],
            figures(18.0, GOLD),
        );
        pen.fill_rect(
            PointRect::new(56.0, 56.0, 60.0 * world.chain_left / CHAIN_SECONDS, 5.0),
            GOLD.extend(0.9),
        );
    }
    pen.text(
        format_args!("Wave {}", world.wave.max(1)),
        [FIELD.x - 20.0, 16.0],
        figures(20.0, WHITE).align(Align::Right),
    );
    for life in 0..world.lives.min(12) {
        let middle = vec2(FIELD.x - 28.0 - 22.0 * life as f32, 56.0);
        pen.fill_polygon(
            [vec2(0.0, -10.0), vec2(8.0, 9.0), vec2(-8.0, 9.0)].map(|corner| middle + corner),
            ICE.extend(0.9),
        );
    }
    let powers = world
        .ship
        .iter()
        .flat_map(|ship| Power::ALL.into_iter().zip(ship.powers));
    for (row, (power, left)) in powers.filter(|(_, left)| *left > 0.0).enumerate() {
        let ((name, _, color), y) = (power.look(), FIELD.y - 34.0 - 22.0 * row as f32);
        pen.text(name, [20.0, y], figures(15.0, color));
        pen.fill_rect(
            PointRect::new(88.0, y + 6.0, 100.0 * left / Power::SECONDS, 6.0),
            color.extend(0.9),
        );
    }
    if world.calm > 0.0 {
        let fade = (world.calm.min(WAVE_PAUSE - world.calm) * 3.0).min(1.0);
        heading(
            pen,
            format_args!("Wave {}", world.wave + 1),
            170.0,
            56.0,
            WHITE.extend(fade),
        );
    }
}

pub fn pause(pen: &mut Pen) {
    dim(pen, 0.65);
    heading(pen, "PAUSED", 230.0, 64.0, WHITE.extend(1.0));
    line(pen, "Space  go on          Q  give up", 315.0, ICE);
}

pub fn game_over(pen: &mut Pen, world: &World, best_before: u32) {
    dim(pen, 0.55);
    heading(pen, "GAME OVER", 160.0, 72.0, WHITE.extend(1.0));
    heading(pen, world.score, 255.0, 48.0, ICE.extend(1.0));
    if world.score > best_before {
        line(
            pen,
            format_args!("A new best, in wave {}", world.wave),
            305.0,
            WHITE,
        );
    } else {
        line(
            pen,
            format_args!("Wave {}. Your best is {best_before}.", world.wave),
            305.0,
            WHITE,
        );
    }
    invitation(pen, "Press Space to play again", 390.0, world.time);
}
