//! The title, the game, its pause and its end.

use glkit::prelude::*;

use super::art::Art;
use super::hud;
use super::random::Random;
use super::world::{Controls, World};

const FIRE: (Key, GamepadButton) = (Key::Space, GamepadButton::South);
const PAUSE: ([Key; 2], GamepadButton) = ([Key::Escape, Key::P], GamepadButton::Start);

/// What lasts from one game to the next.
#[derive(Default)]
struct Record {
    best: u32,
    games: u64,
}

/// Answers what every screen does, and gives the input.
fn listen(stage: &mut Stage<Art>) -> Input {
    if stage.input().pressed(Key::F11) {
        stage.window_mut().toggle_fullscreen();
    }
    stage.input()
}

pub struct Title {
    backdrop: World,
    best: u32,
}

impl Default for Title {
    fn default() -> Self {
        Self {
            backdrop: World::backdrop(),
            best: 0,
        }
    }
}

impl Screen<Art> for Title {
    fn update(&mut self, stage: &mut Stage<Art>) -> Result {
        let input = listen(stage);
        self.best = stage.data::<Record>().best;
        self.backdrop.step(Controls::default());
        if input.pressed(FIRE) {
            Playing::start(stage);
        } else if input.pressed(Key::Escape) {
            stage.pop();
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, art: &mut Art) -> Result {
        art.draw_world(frame, &self.backdrop)?;
        art.write(frame, |pen| hud::title(pen, self.backdrop.time, self.best))
    }
}

pub struct Playing {
    pub world: World,
}

impl Playing {
    fn start(stage: &mut Stage<Art>) {
        let seed = stage.seed();
        let record = stage.data::<Record>();
        record.games += 1;
        let world = World::new(Random(seed ^ record.games << 32));
        stage.replace_all(Self { world });
    }
}

impl Screen<Art> for Playing {
    fn update(&mut self, stage: &mut Stage<Art>) -> Result {
        let input = listen(stage);
        if input.pressed(PAUSE) || !input.has_focus() {
            stage.overlay(Paused);
            return Ok(());
        }
        // `direction` has a length of 1 at most, but turning should not weaken the engine.
        let stick = (input.direction() * 1.5).clamp(Vec2::NEG_ONE, Vec2::ONE);
        self.world.step(Controls {
            turn: stick.x,
            thrust: stick.y,
            fire: input.held(FIRE),
        });
        #[cfg(feature = "sound")]
        stage
            .data::<super::sound::Speaker>()
            .play(&self.world.sounds);
        if self.world.is_over() {
            let (world, record) = (std::mem::take(&mut self.world), stage.data::<Record>());
            let best_before = record.best;
            record.best = record.best.max(world.score);
            stage.replace(GameOver {
                ended: world.time,
                world,
                best_before,
            });
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, art: &mut Art) -> Result {
        art.draw_world(frame, &self.world)?;
        art.write(frame, |pen| hud::status(pen, &self.world))
    }
}

pub struct Paused;

impl Screen<Art> for Paused {
    fn update(&mut self, stage: &mut Stage<Art>) -> Result {
        let input = listen(stage);
        if input.pressed((PAUSE, FIRE)) {
            stage.pop();
        } else if input.pressed(Key::Q) {
            stage.replace_all(Title::default());
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, art: &mut Art) -> Result {
        art.write(frame, hud::pause)
    }
}

pub struct GameOver {
    pub world: World,
    ended: f32,
    best_before: u32,
}

impl Screen<Art> for GameOver {
    fn update(&mut self, stage: &mut Stage<Art>) -> Result {
        let input = listen(stage);
        self.world.step(Controls::default());
        // A player who is still tapping the trigger should see the score first.
        if input.pressed(FIRE) && self.world.time > self.ended + 1.0 {
            Playing::start(stage);
        } else if input.pressed(Key::Escape) {
            stage.replace(Title::default());
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, art: &mut Art) -> Result {
        art.draw_world(frame, &self.world)?;
        art.write(frame, |pen| {
            hud::game_over(pen, &self.world, self.best_before)
        })
    }
}
