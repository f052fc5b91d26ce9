//! Cloud cover: noise that has been stirred by winds and wound up by storms.

use glam::{Quat, Vec3, vec3};

use crate::map::{Texel, place};
use crate::noise::{Noise, bell, ramp};

const EDDIES: Noise = Noise(40);
const SYSTEMS: Noise = Noise(47);
const BILLOWS: Noise = Noise(42);
const CUMULUS: Noise = Noise(43);
const CIRRUS: Noise = Noise(44);

/// Latitude, longitude and radius in degrees, and the twist at the centre in radians.
#[rustfmt::skip]
const STORMS: [[f32; 4]; 10] = [
    [20.0, -76.0, 6.0, 6.0], [57.0, -8.0, 11.0, 4.0], [-9.0, -24.0, 8.0, 5.5],
    [48.0, 112.0, 11.0, 3.6], [48.0, -150.0, 13.0, 3.8], [-48.0, 52.0, 16.0, 5.0],
    [-14.0, 138.0, 7.0, 7.0], [-44.0, -104.0, 17.0, 5.0], [-52.0, 165.0, 14.0, 4.0],
    [14.0, 98.0, 6.0, 7.0],
];

/// Opacity from 0 to 1. `dryness` is 1 over deserts, where the sky is clear.
pub fn cover(texel: Texel, dryness: f32) -> f32 {
    let (point, latitude) = (texel.point(), texel.latitude().abs());
    let (wound, storminess) = wind_round_storms(point);
    let blown = wound + 0.2 * EDDIES.vector(wound * 2.6, 4, 0.48);

    let belts = 0.08 * bell(latitude - 3.0, 6.0) - 0.1 * bell(latitude - 22.0, 10.0)
        + 0.1 * bell(latitude - 54.0, 13.0);
    let systems = SYSTEMS.fractal(blown * vec3(3.6, 7.0, 3.6), 6, 0.63) * 0.8 + belts + storminess
        - 0.3 * dryness;

    // Small clouds are young, so the wind has hardly stretched them.
    let fresh = point.lerp(blown, 0.25);
    let billows = BILLOWS.fractal(fresh * 26.0, 5, 0.7);
    let deck = 1.0 - (-3.6 * (systems + 0.22 * billows - 0.055).max(0.0).powf(1.15)).exp();

    let puffs = CUMULUS.fractal(fresh * 75.0, 3, 0.7) + 0.45 * billows;
    let fields = ramp(
        -0.25,
        0.3,
        CUMULUS.fractal(blown * 6.0, 3, 0.5) + 0.6 * systems - 0.3 * dryness,
    );
    let cumulus = 0.52 * ramp(-0.1, 0.7, puffs - 0.45 * (1.0 - fields)) * fields;

    let streaks = CIRRUS.fractal(blown * vec3(7.0, 26.0, 7.0), 5, 0.65);
    let cirrus = 0.38 * ramp(-0.25, 0.6, streaks) * ramp(-0.22, 0.15, systems);

    // Mipmaps smear the crowded texels at a pole into spokes, unless there is nothing to smear.
    (1.0 - (1.0 - deck) * (1.0 - cumulus) * (1.0 - cirrus)) * ramp(84.0, 66.0, latitude)
}

/// Where the air over `point` was before the storms turned it, and the cloud that they add.
fn wind_round_storms(mut point: Vec3) -> (Vec3, f32) {
    let mut storminess = 0.0;
    for [latitude, longitude, radius, twist] in STORMS {
        let eye = place(latitude, longitude);
        let distance = point.distance(eye) / radius.to_radians();
        // Storms turn anticlockwise in the north and clockwise in the south.
        let angle = -twist * latitude.signum() * (-1.3 * distance).exp();
        point = Quat::from_axis_angle(eye, angle) * point;

        // Straight bands through the eye, which the twist has wound into spiral arms.
        let side = (point - eye).normalize_or_zero().y;
        let arms = (0.19 - 0.46 * side * side) * bell(distance, 1.4);
        storminess += arms + 0.3 * bell(distance, 0.55) - 0.7 * bell(distance * radius, 0.45);
    }
    (point, storminess)
}
