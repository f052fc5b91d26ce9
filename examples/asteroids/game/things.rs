//! What there is in the world. Places are in the field's units from its top left, and times in seconds.

use std::f32::consts::FRAC_PI_2;

use glkit::prelude::*;

use super::random::Random;

pub const FIELD: Vec2 = vec2(960.0, 540.0);
pub const STEPS_PER_SECOND: u32 = 120;
pub const STEP: f32 = 1.0 / STEPS_PER_SECOND as f32;
pub const ROCK_SHAPES: usize = 5;

pub const WHITE: Vec3 = vec3(0.92, 0.95, 1.0);
pub const ICE: Vec3 = vec3(0.35, 0.8, 1.0);
pub const FIRE: Vec3 = vec3(1.0, 0.55, 0.18);
pub const GOLD: Vec3 = vec3(1.0, 0.82, 0.3);
pub const ALIEN: Vec3 = vec3(1.0, 0.3, 0.6);
pub const LIME: Vec3 = vec3(0.5, 1.0, 0.45);

/// A disc that drifts, and comes back at one edge when it leaves by the other.
#[derive(Clone, Copy)]
pub struct Body {
    pub place: Vec2,
    pub velocity: Vec2,
    pub radius: f32,
}

impl Body {
    pub fn new(place: Vec2, velocity: Vec2, radius: f32) -> Self {
        Self {
            place,
            velocity,
            radius,
        }
    }

    pub fn drift(&mut self) {
        self.place = (self.place + self.velocity * STEP).rem_euclid(FIELD);
    }

    /// The shortest way to a place, which may cross an edge.
    pub fn way_to(&self, place: Vec2) -> Vec2 {
        (place - self.place + FIELD / 2.0).rem_euclid(FIELD) - FIELD / 2.0
    }

    pub fn touches(&self, other: &Self) -> bool {
        self.way_to(other.place).length() < self.radius + other.radius
    }
}

pub struct Ship {
    pub body: Body,
    pub heading: f32,
    /// How far it leans into a turn.
    pub bank: f32,
    pub reload: f32,
    /// The time left of each [`Power`].
    pub powers: [f32; 3],
}

impl Ship {
    pub fn new() -> Self {
        let mut powers = [0.0; 3];
        powers[Power::Shield as usize] = 3.0;
        Self {
            body: Body::new(FIELD / 2.0, Vec2::ZERO, 10.0),
            heading: -FRAC_PI_2,
            bank: 0.0,
            reload: 0.3,
            powers,
        }
    }

    pub fn has(&self, power: Power) -> bool {
        self.powers[power as usize] > 0.0
    }
}

pub struct Rock {
    pub body: Body,
    /// From 0, which does not split, to 2.
    pub size: usize,
    pub shape: usize,
    pub axis: Vec3,
    pub spin: f32,
    /// An iron rock takes three hits, and so do its pieces.
    pub is_iron: bool,
    pub hits_left: u32,
    /// The time left of the glow from a hit.
    pub flash: f32,
}

impl Rock {
    pub fn new(random: &mut Random, place: Vec2, size: usize, is_iron: bool, wave: u32) -> Self {
        let speed = [95.0, 65.0, 40.0][size] * (1.0 + 0.06 * wave.min(15) as f32);
        Self {
            body: Body::new(
                place,
                random.vector(0.5 * speed..speed),
                [12.0, 24.0, 44.0][size],
            ),
            size,
            shape: random.below(ROCK_SHAPES),
            axis: random.axis(),
            spin: random.between(0.4..1.2) * (3 - size) as f32,
            is_iron,
            hits_left: if is_iron { 3 } else { 1 },
            flash: 0.0,
        }
    }

    pub fn color(&self) -> Vec3 {
        if self.is_iron {
            vec3(0.42, 0.55, 0.75)
        } else {
            vec3(0.72, 0.6, 0.48)
        }
    }
}

pub struct Saucer {
    pub body: Body,
    pub reload: f32,
}

pub struct Shot {
    pub body: Body,
    pub life: f32,
    pub is_hostile: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Power {
    Shield,
    Spread,
    Rapid,
}

impl Power {
    pub const ALL: [Self; 3] = [Self::Shield, Self::Spread, Self::Rapid];
    pub const SECONDS: f32 = 10.0;

    /// Its name, its symbol and its colour.
    pub fn look(self) -> (&'static str, &'static str, Vec3) {
        match self {
            Self::Shield => ("Shield", "◆", ICE),
            Self::Spread => ("Spread", "∴", GOLD),
            Self::Rapid => ("Rapid", "»", LIME),
        }
    }
}

pub struct Pickup {
    pub body: Body,
    pub power: Power,
    pub life: f32,
}

pub struct Spark {
    pub body: Body,
    pub color: Vec3,
    pub life: f32,
}

/// Points that float up from where they were won.
pub struct Award {
    pub place: Vec2,
    pub points: u32,
    pub life: f32,
}

#[derive(Clone, Copy)]
pub enum Sound {
    Shot,
    Clang,
    Burst,
    Wreck,
    Chime,
    Siren,
}
