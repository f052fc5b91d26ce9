//! Clipping, perspective, and coordinates that make no sense.

use glkit_raster::Compare;
use glkit_raster::Topology::{Lines, Points, TriangleFan, TriangleStrip, Triangles};

use crate::scene::*;

#[test]
fn the_near_and_far_planes_cut_triangles_and_lines() {
    let canvas = Canvas::new(64, 8);
    let corners =
        [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| [x, y, 2.0 * x, 1.0]);
    let job = canvas
        .job(TriangleStrip, &corners)
        .with_depth_test(Compare::Always)
        .with_state(|state| state.depth_range = [0.75, 0.25]);
    let picture = canvas.render(&[&job]);
    assert_eq!(
        picture.lit(),
        canvas
            .pixels()
            .filter(|(x, _)| (16..48).contains(x))
            .collect::<Vec<_>>()
    );
    for x in 16..48 {
        assert!(
            (picture.depth_at(x, 3) - (0.75 - (x as f32 - 15.5) / 64.0)).abs() < 1e-6,
            "column {x}"
        );
    }
    let line = canvas.job(Lines, &[[-1.0, 0.2, -2.0, 1.0], [1.0, 0.2, 2.0, 1.0]]);
    assert_eq!(
        canvas.render(&[&line]).lit(),
        (16..48).map(|x| (x, 4)).collect::<Vec<_>>()
    );
}

#[test]
fn a_floor_that_passes_behind_the_eye_is_perspective_correct() {
    // The eye is 1 above a floor that reaches 50 ahead, 50 behind and 5,000 to each side.
    let canvas = Canvas::new(96, 96);
    let ground = [[-5e3, -50.0], [5e3, -50.0], [-5e3, 50.0], [5e3, 50.0]];
    let job = canvas.job(
        TriangleStrip,
        &ground.map(|[x, ahead]| [x, -1.0, ahead - 0.2, ahead]),
    );
    let job = job.with_values(&ground.map(|[x, ahead]| [1.0, x / 100.0 + 0.5, ahead / 50.0, 1.0]));
    let picture = canvas.render(&[&job]);
    for (x, y) in canvas.pixels() {
        let [across, up] = [x, y].map(|pixel| (f64::from(pixel) + 0.5) / 48.0 - 1.0);
        let ahead = -1.0 / up;
        let expected = if (0.0..50.0).contains(&ahead) {
            [1.0, across * ahead / 100.0 + 0.5, ahead / 50.0, 1.0]
        } else {
            [0.0; 4]
        };
        // Near the horizon, snapping a vertex by 1/512 of a pixel moves the floor by 0.2% of its length.
        assert_near(picture.at(x, y), expected, 0.5, (x, y));
    }
}

#[test]
fn a_fan_that_reaches_past_the_guard_band_is_watertight() {
    let canvas = Canvas::new(100, 90).multisampled();
    for radius in [3.0, 500.0, 1e6, 1e12] {
        let rim = (0..=37).map(|step| (step % 37) as f32 * std::f32::consts::TAU / 37.0);
        let rim = rim.map(|angle| [radius * angle.cos(), radius * angle.sin(), 0.0, 1.0]);
        let corners: Vec<_> = [[0.1, -0.3, 0.0, 1.0]].into_iter().chain(rim).collect();
        let job = canvas
            .job(TriangleFan, &corners)
            .counting()
            .with_program(shading("color = vec4(0.2);"));
        assert_eq!(canvas.render(&[&job]).uniform(), [51; 4], "radius {radius}");
    }
}

#[test]
fn a_flat_varying_survives_the_loss_of_its_vertex() {
    let canvas = Canvas::new(16, 16);
    let job = canvas.job(
        Triangles,
        &[
            [-1.0, -1.0, 0.0, 1.0],
            [-1.0, 9.0, 0.0, 1.0],
            [9.0, -1.0, 3.0, 1.0],
        ],
    );
    let job = job.flat().with_values(&[[0.0; 4], [0.5; 4], [0.2; 4]]);
    assert_eq!(canvas.render(&[&job]).uniform(), [51; 4]);
}

#[test]
fn primitives_with_a_coordinate_that_is_not_finite_are_dropped() {
    let canvas = Canvas::new(16, 16);
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        for axis in 0..4 {
            let mut corners = [
                [0.0, 0.0, 0.0, 1.0],
                [0.9, 0.0, 0.0, 1.0],
                [0.0, 0.9, 0.0, 1.0],
            ];
            corners[0][axis] = bad;
            for (topology, count) in [(Points, 1), (Lines, 2), (Triangles, 3)] {
                assert_eq!(
                    canvas
                        .render(&[&canvas.job(topology, &corners[..count])])
                        .uniform(),
                    BLACK
                );
            }
        }
    }
}

#[test]
fn extreme_coordinates_stay_inside_the_scissor() {
    let magnitudes = [
        0.0,
        1e-45,
        1e-38,
        1e-20,
        0.3,
        1.0,
        1.0,
        7.0,
        1e9,
        1e30,
        f32::MAX,
        f32::INFINITY,
        f32::NAN,
    ];
    let viewports = [
        rect(0, 0, 70, 70),
        rect(-8100, -8100, 8192, 8192),
        rect(20, 20, u32::MAX, 1),
        rect(i32::MAX, i32::MIN, 9, 9),
    ];
    let mut random = Random(4);
    let mut number =
        || magnitudes[random.below(13) as usize] * if random.below(3) == 0 { -1.0 } else { 1.0 };
    let corners: Vec<_> = (0..3000).map(|_| [(); 4].map(|()| number())).collect();
    let mut drawn = 0;
    for canvas in [Canvas::new(70, 70), Canvas::new(70, 70).multisampled()] {
        for (topology, viewport) in [Points, Lines, Triangles]
            .into_iter()
            .flat_map(|topology| viewports.map(|viewport| (topology, viewport)))
        {
            let job = canvas
                .job(topology, &corners)
                .with_values(&corners)
                .with_depth_test(Compare::GreaterOrEqual)
                .with_state(|state| {
                    (state.viewport, state.scissor) = (viewport, Some(rect(3, 3, 64, 64)));
                    state.polygon_offset = Some([1e30, -1.0]);
                });
            let lit = canvas.render(&[&job]).lit();
            assert!(
                lit.iter()
                    .all(|(x, y)| (3..67).contains(x) && (3..67).contains(y))
            );
            drawn += lit.len();
        }
    }
    assert!(drawn > 0);
}
