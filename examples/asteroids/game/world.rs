//! The rules.

use glkit::prelude::*;

use super::random::Random;
use super::things::*;

const EXTRA_LIFE_POINTS: u32 = 20_000;
/// Hits this close together build a chain, which multiplies their points.
pub const CHAIN_SECONDS: f32 = 2.0;
pub const WAVE_PAUSE: f32 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Controls {
    /// Clockwise, from -1 to 1.
    pub turn: f32,
    /// Forwards; below 0 it brakes.
    pub thrust: f32,
    pub fire: bool,
}

#[derive(Default)]
pub struct World {
    pub random: Random,
    pub time: f32,
    pub score: u32,
    /// The ships left, with the one that is flying.
    pub lives: u32,
    pub wave: u32,
    pub ship: Option<Ship>,
    pub rocks: Vec<Rock>,
    pub saucer: Option<Saucer>,
    pub shots: Vec<Shot>,
    pub pickups: Vec<Pickup>,
    pub sparks: Vec<Spark>,
    pub awards: Vec<Award>,
    /// Those of the last step.
    pub sounds: Vec<Sound>,
    pub shake: f32,
    pub chain_left: f32,
    chain: u32,
    /// How long the field has had no enemy.
    pub calm: f32,
    /// How long it has had no ship.
    wrecked: f32,
    until_saucer: f32,
}

impl World {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            lives: 3,
            ship: Some(Ship::new()),
            ..Self::default()
        }
    }

    /// Rocks and no ship, for behind the title.
    pub fn backdrop() -> Self {
        let mut world = Self {
            wave: 3,
            ..Self::default()
        };
        world.start_wave();
        (0..3).for_each(|_| world.hit_rock(0, 3, false));
        (0..5 * STEPS_PER_SECOND).for_each(|_| world.step(Controls::default()));
        world
    }

    pub fn is_over(&self) -> bool {
        self.lives == 0 && self.wrecked > 1.5
    }

    pub fn multiplier(&self) -> u32 {
        1 + (self.chain / 6).min(4)
    }

    pub fn step(&mut self, controls: Controls) {
        self.time += STEP;
        self.sounds.clear();
        self.fly_ship(controls);
        self.fly_saucer();
        self.drift();
        self.land_shots();
        self.collide_ship();
        self.calm = if self.rocks.is_empty() && self.saucer.is_none() {
            self.calm + STEP
        } else {
            0.0
        };
        if self.calm > WAVE_PAUSE {
            self.start_wave();
        }
    }

    fn start_wave(&mut self) {
        self.wave += 1;
        self.until_saucer = 12.0;
        let far = self
            .ship
            .as_ref()
            .map_or(Vec2::ZERO, |ship| ship.body.place + FIELD / 2.0);
        for index in 0..(self.wave + 2).min(11) {
            // On the lines that are furthest from the ship.
            let along = if index % 2 == 0 { Vec2::X } else { Vec2::Y } * FIELD;
            let place = (far + along * self.random.between(0.0..1.0)).rem_euclid(FIELD);
            self.rocks.push(Rock::new(
                &mut self.random,
                place,
                2,
                index < self.wave / 3,
                self.wave,
            ));
        }
    }

    fn fly_ship(&mut self, controls: Controls) {
        let Some(ship) = &mut self.ship else {
            self.wrecked += STEP;
            self.ship = (self.lives > 0 && self.wrecked > 1.5).then(Ship::new);
            return;
        };
        ship.heading += controls.turn * 4.2 * STEP;
        ship.bank += (controls.turn * 0.7 - ship.bank) * 8.0 * STEP;
        let forwards = Vec2::from_angle(ship.heading);
        let drag = if controls.thrust < 0.0 { 3.5 } else { 0.7 };
        ship.body.velocity +=
            (forwards * controls.thrust.max(0.0) * 380.0 - ship.body.velocity * drag) * STEP;
        ship.body.drift();
        ship.reload -= STEP;
        ship.powers.iter_mut().for_each(|left| *left -= STEP);
        if controls.thrust > 0.0 {
            let velocity = ship.body.velocity - forwards * 220.0 + self.random.vector(0.0..50.0);
            let body = Body::new(ship.body.place - forwards * 11.0, velocity, 9.0);
            self.sparks.push(Spark {
                body,
                color: FIRE,
                life: self.random.between(0.12..0.3),
            });
        }
        if controls.fire && ship.reload <= 0.0 {
            ship.reload = if ship.has(Power::Rapid) { 0.08 } else { 0.2 };
            let angles: &[f32] = if ship.has(Power::Spread) {
                &[-0.2, 0.0, 0.2]
            } else {
                &[0.0]
            };
            self.shots.extend(angles.iter().map(|angle| {
                let velocity =
                    ship.body.velocity * 0.5 + Vec2::from_angle(ship.heading + angle) * 560.0;
                Shot {
                    body: Body::new(ship.body.place + forwards * 16.0, velocity, 4.0),
                    life: 0.75,
                    is_hostile: false,
                }
            }));
            self.sounds.push(Sound::Shot);
        }
    }

    fn fly_saucer(&mut self) {
        let Some(ship) = &self.ship else {
            return self
                .saucer
                .iter_mut()
                .for_each(|saucer| saucer.body.drift());
        };
        let Some(saucer) = &mut self.saucer else {
            self.until_saucer -= STEP;
            if self.wave >= 2 && self.until_saucer < 0.0 && !self.rocks.is_empty() {
                self.until_saucer = self.random.between(14.0..24.0);
                let place = vec2(0.0, (ship.body.place.y + FIELD.y / 2.0) % FIELD.y);
                self.saucer = Some(Saucer {
                    body: Body::new(place, vec2(90.0, 0.0), 18.0),
                    reload: 1.5,
                });
                self.sounds.push(Sound::Siren);
            }
            return;
        };
        saucer.body.velocity.y = 70.0 * (self.time * 1.3).sin();
        saucer.body.drift();
        saucer.reload -= STEP;
        if saucer.reload < 0.0 {
            // It aims better and fires sooner in later waves.
            let clumsiness = 1.0 / self.wave as f32;
            saucer.reload = 1.0 + 1.5 * clumsiness;
            let angle = saucer.body.way_to(ship.body.place).to_angle()
                + self.random.between(-clumsiness..clumsiness);
            let body = Body::new(saucer.body.place, Vec2::from_angle(angle) * 210.0, 4.0);
            self.shots.push(Shot {
                body,
                life: 2.2,
                is_hostile: true,
            });
        }
    }

    fn drift(&mut self) {
        let age = |body: &mut Body, life: &mut f32| {
            body.drift();
            *life -= STEP;
            *life > 0.0
        };
        self.shots
            .retain_mut(|shot| age(&mut shot.body, &mut shot.life));
        self.pickups
            .retain_mut(|pickup| age(&mut pickup.body, &mut pickup.life));
        self.sparks.retain_mut(|spark| {
            spark.body.velocity *= 1.0 - 2.0 * STEP;
            age(&mut spark.body, &mut spark.life)
        });
        for rock in &mut self.rocks {
            age(&mut rock.body, &mut rock.flash);
        }
        self.awards.retain_mut(|award| {
            award.life -= STEP;
            award.life > 0.0
        });
        self.shake *= 1.0 - 7.0 * STEP;
        self.chain_left -= STEP;
        if self.chain_left < 0.0 {
            self.chain = 0;
        }
    }

    fn land_shots(&mut self) {
        let mut shots = std::mem::take(&mut self.shots);
        shots.retain(|shot| !self.lands(shot));
        self.shots = shots;
    }

    fn lands(&mut self, shot: &Shot) -> bool {
        if let Some(rock) = self
            .rocks
            .iter()
            .position(|rock| rock.body.touches(&shot.body))
        {
            self.burst(shot.body.place, 5, WHITE);
            self.hit_rock(rock, 1, !shot.is_hostile);
            return true;
        }
        if shot.is_hostile {
            let hits = self
                .ship
                .as_ref()
                .is_some_and(|ship| ship.body.touches(&shot.body));
            if hits {
                self.hit_ship();
            }
            return hits;
        }
        self.hit_saucer(&shot.body)
    }

    fn collide_ship(&mut self) {
        let Some(ship) = &mut self.ship else { return };
        let body = ship.body;
        let reach = Body {
            radius: 16.0,
            ..body
        };
        for pickup in self
            .pickups
            .extract_if(.., |pickup| pickup.body.touches(&reach))
        {
            ship.powers[pickup.power as usize] = Power::SECONDS;
            self.sounds.push(Sound::Chime);
        }
        let rock = self.rocks.iter().position(|rock| rock.body.touches(&body));
        if let Some(rock) = rock {
            self.hit_rock(rock, 3, true);
        }
        if rock.is_some() || self.hit_saucer(&body) {
            self.hit_ship();
        }
    }

    fn hit_rock(&mut self, index: usize, hits: u32, scores: bool) {
        let rock = &mut self.rocks[index];
        (rock.hits_left, rock.flash) = (rock.hits_left.saturating_sub(hits), 0.15);
        if rock.hits_left > 0 {
            return self.sounds.push(Sound::Clang);
        }
        let rock = self.rocks.remove(index);
        let place = rock.body.place;
        self.burst(place, 12 + 12 * rock.size, rock.color().lerp(FIRE, 0.5));
        self.sounds.push(Sound::Burst);
        self.shake += 1.0 + rock.size as f32;
        if let Some(size) = rock.size.checked_sub(1) {
            for _ in 0..2 {
                self.rocks.push(Rock::new(
                    &mut self.random,
                    place,
                    size,
                    rock.is_iron,
                    self.wave,
                ));
            }
        }
        if scores {
            self.award(
                place,
                [100, 50, 20][rock.size] * if rock.is_iron { 3 } else { 1 },
            );
            if self.random.below(18) == 0 {
                self.drop_pickup(place);
            }
        }
    }

    fn hit_saucer(&mut self, by: &Body) -> bool {
        let Some(saucer) = self.saucer.take_if(|saucer| saucer.body.touches(by)) else {
            return false;
        };
        self.burst(saucer.body.place, 60, ALIEN);
        self.sounds.push(Sound::Burst);
        self.award(saucer.body.place, 500);
        self.drop_pickup(saucer.body.place);
        true
    }

    fn hit_ship(&mut self) {
        if let Some(ship) = self.ship.take_if(|ship| !ship.has(Power::Shield)) {
            (self.lives, self.wrecked, self.chain, self.shake) = (self.lives - 1, 0.0, 0, 12.0);
            self.burst(ship.body.place, 90, ICE);
            self.sounds.push(Sound::Wreck);
        }
    }

    fn award(&mut self, place: Vec2, points: u32) {
        (self.chain, self.chain_left) = (self.chain + 1, CHAIN_SECONDS);
        let points = points * self.multiplier();
        if self.lives > 0 && self.score % EXTRA_LIFE_POINTS + points >= EXTRA_LIFE_POINTS {
            self.lives += 1;
            self.sounds.push(Sound::Chime);
        }
        self.score += points;
        self.awards.push(Award {
            place,
            points,
            life: 0.8,
        });
    }

    fn drop_pickup(&mut self, place: Vec2) {
        let body = Body::new(place, self.random.vector(15.0..35.0), 13.0);
        self.pickups.push(Pickup {
            body,
            power: Power::ALL[self.random.below(3)],
            life: 9.0,
        });
    }

    fn burst(&mut self, place: Vec2, sparks: usize, color: Vec3) {
        for _ in 0..sparks {
            let body = Body::new(
                place,
                self.random.vector(20.0..240.0),
                self.random.between(4.0..11.0),
            );
            self.sparks.push(Spark {
                body,
                color,
                life: self.random.between(0.2..0.9),
            });
        }
    }
}
