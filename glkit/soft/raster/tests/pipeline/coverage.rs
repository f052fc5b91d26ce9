//! Which pixels triangles, lines and points cover.

use std::ops::Range;

use glkit_raster::Topology::{LineStrip, Lines, Points, Triangles};

use crate::scene::*;

/// The fill rule in exact arithmetic, on subpixels.
fn contains([a, b, c]: [[i64; 2]; 3], [x, y]: [i64; 2]) -> bool {
    let area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    let [b, c] = if area > 0 { [b, c] } else { [c, b] };
    area != 0
        && [(a, b), (b, c), (c, a)].into_iter().all(|(from, to)| {
            let side = (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
            side > 0 || side == 0 && (to[1] < from[1] || to[1] == from[1] && to[0] > from[0])
        })
}

#[test]
fn random_triangles_cover_exactly_the_samples_that_the_fill_rule_gives_them() {
    let mut random = Random(1);
    // Coarse grids put many samples exactly on edges; the widest reach is most of the guard band.
    for (grid, reach) in [(128, 16), (32, 8), (1, 40), (128, 300), (1, 8000)] {
        let triangles: Vec<[[i64; 2]; 3]> = (0..60)
            .map(|_| {
                let centre =
                    [random.below(128), random.below(128)].map(|pixel| i64::from(pixel) * 256);
                [(); 3].map(|()| {
                    centre.map(|at| {
                        at + (i64::from(random.below(512 * reach)) - 256 * i64::from(reach)) / grid
                            * grid
                    })
                })
            })
            .collect();
        let corners: Vec<_> = triangles
            .as_flattened()
            .iter()
            .map(|corner| corner.map(|at| at as f32 / 256.0))
            .collect();
        let count = |at: [i64; 2]| {
            triangles
                .iter()
                .filter(|&&triangle| contains(triangle, at))
                .count() as u8
        };
        let canvas = Canvas::new(128, 128);
        let job = canvas.shape(Triangles, &corners).counting();
        let picture = canvas.render(&[&job]);
        for (x, y) in canvas.pixels() {
            assert_eq!(
                picture.at(x, y)[0],
                count([x, y].map(|at| i64::from(at) * 256 + 128)),
                "({x}, {y}), reach {reach}"
            );
        }

        // Four times the count, in one sample, resolves to the count.
        let job = job.with_program(shading("color = vec4(4.0 / 255.0, 0, 0, 0);"));
        for (sample, [dx, dy]) in [[96, 32], [224, 96], [32, 160], [160, 224]]
            .into_iter()
            .enumerate()
        {
            let picture = canvas.multisampled().render(&[&job
                .clone()
                .with_state(|state| state.sample_mask = 1 << sample)]);
            for (x, y) in canvas.pixels() {
                let expected = count([i64::from(x) * 256 + dx, i64::from(y) * 256 + dy]);
                assert_eq!(
                    picture.at(x, y)[0],
                    expected,
                    "sample {sample} of ({x}, {y}), reach {reach}"
                );
            }
        }
    }
}

#[test]
fn a_jittered_mesh_covers_every_sample_once() {
    let (mut random, side) = (Random(2), 50);
    let mut corner = |index: usize| {
        [index % side, index / side].map(|step| step as f32 * 4.0 - 9.0 + random.between(-0.9, 0.9))
    };
    let grid: Vec<_> = (0..side * side).map(&mut corner).collect();
    let cells = (0..side * (side - 1)).filter(|index| index % side < side - 1);
    let corners: Vec<_> = cells
        .flat_map(|at| [0, 1, side, side, 1, side + 1].map(|step| grid[at + step]))
        .collect();
    for canvas in [Canvas::new(151, 77), Canvas::new(151, 77).multisampled()] {
        let job = canvas
            .shape(Triangles, &corners)
            .counting()
            .with_program(shading("color = vec4(0.2);"));
        assert_eq!(canvas.render(&[&job]).uniform(), [51; 4]);
    }
}

#[test]
fn winding_decides_facing_and_culling() {
    let canvas = Canvas::new(8, 8);
    let program = shading("color = gl_FrontFacing ? vec4(1) : vec4(0.2);");
    for bits in 0..16 {
        let [ccw, front_is_ccw, cull_front, cull_back] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
        let [second, third] = if ccw {
            [[20.0, 0.0], [0.0, 20.0]]
        } else {
            [[0.0, 20.0], [20.0, 0.0]]
        };
        let job = canvas
            .shape(Triangles, &[[0.0; 2], second, third])
            .with_program(program.clone());
        let job = job.with_state(|state| {
            (state.front_is_ccw, state.cull_front, state.cull_back) =
                (front_is_ccw, cull_front, cull_back)
        });
        let expected = match ccw == front_is_ccw {
            true if !cull_front => WHITE,
            false if !cull_back => [51; 4],
            _ => BLACK,
        };
        assert_eq!(canvas.render(&[&job]).uniform(), expected, "case {bits}");
    }
}

#[test]
fn the_scissor_and_the_viewport_both_bound_a_draw() {
    for canvas in [Canvas::new(140, 70), Canvas::new(140, 70).multisampled()] {
        let job = canvas.job(
            Triangles,
            &[
                [-9.0, -9.0, 0.0, 1.0],
                [30.0, -9.0, 0.0, 1.0],
                [-9.0, 30.0, 0.0, 1.0],
            ],
        );
        let job = job.with_state(|state| {
            (state.viewport, state.scissor) =
                (rect(-5, 3, 136, 900), Some(rect(61, -7, u32::MAX, 74)))
        });
        let expected: Vec<_> = canvas
            .pixels()
            .filter(|(x, y)| (61..131).contains(x) && (3..67).contains(y))
            .collect();
        assert_eq!(canvas.render(&[&job]).lit(), expected);
    }
}

/// Whether a line leaves a pixel's diamond, by walking along it.
fn exits_diamond([from, to]: [[f32; 2]; 2], (x, y): (u32, u32)) -> bool {
    let distance = |along: f64| {
        let at = |axis: usize| f64::from(from[axis]) + f64::from(to[axis] - from[axis]) * along;
        (at(0) - 1e-5 - f64::from(x) - 0.5).abs() + (at(1) - 1e-9 - f64::from(y) - 0.5).abs()
    };
    // The distance is least at an end or where the line crosses the pixel's centre on either axis.
    let crossing = |axis: usize, centre: f64| {
        (centre - f64::from(from[axis])) / f64::from(to[axis] - from[axis])
    };
    let stops = [
        0.0,
        crossing(0, f64::from(x) + 0.5 + 1e-5),
        crossing(1, f64::from(y) + 0.5 + 1e-9),
    ];
    distance(1.0) >= 0.5
        && stops
            .iter()
            .any(|&along| (0.0..=1.0).contains(&along) && distance(along) < 0.5)
}

#[test]
fn lines_follow_the_diamond_exit_rule() {
    let (canvas, mut random) = (Canvas::new(32, 32), Random(3));
    for _ in 0..200 {
        let ends = [(); 2].map(|()| [(); 2].map(|()| random.below(32 * 256) as f32 / 256.0));
        let expected: Vec<_> = canvas
            .pixels()
            .filter(|&pixel| exits_diamond(ends, pixel))
            .collect();
        assert_eq!(
            canvas.render(&[&canvas.shape(Lines, &ends)]).lit(),
            expected,
            "{ends:?}"
        );
    }
}

#[test]
fn a_closed_strip_of_lines_draws_each_corner_once() {
    let canvas = Canvas::new(8, 8);
    let job = canvas.shape(
        LineStrip,
        &[[1.5, 1.5], [6.5, 1.5], [6.5, 5.5], [1.5, 5.5], [1.5, 1.5]],
    );
    let picture = canvas.render(&[&job.counting()]);
    for (x, y) in canvas.pixels() {
        let on_border = (1..7).contains(&x)
            && (1..6).contains(&y)
            && !((2..6).contains(&x) && (2..5).contains(&y));
        assert_eq!(picture.at(x, y)[0], u8::from(on_border), "({x}, {y})");
    }
}

#[test]
fn a_line_interpolates_along_its_length() {
    let canvas = Canvas::new(128, 4);
    let job = canvas
        .shape(Lines, &[[0.0, 1.5], [128.0, 1.5]])
        .with_values(&[[0.0; 4], [1.0; 4]]);
    let picture = canvas.render(&[&job]);
    (0..127)
        .for_each(|x| assert_near(picture.at(x, 1), [(f64::from(x) + 0.5) / 128.0; 4], 1e-3, x));
}

#[test]
fn a_point_is_a_square_whose_coordinates_run_from_the_top_left() {
    let canvas = Canvas::new(128, 128);
    let job = canvas
        .shape(Points, &[[63.0, 65.0]])
        .with_value([10.0; 4])
        .with_program(shading("color = vec4(1, gl_PointCoord, 1);"));
    let picture = canvas.render(&[&job]);
    let expected: Vec<_> = canvas
        .pixels()
        .filter(|(x, y)| (58..68).contains(x) && (60..70).contains(y))
        .collect();
    assert_eq!(picture.lit(), expected);
    for (x, y) in expected {
        assert_near(
            picture.at(x, y),
            [
                1.0,
                (f64::from(x) - 57.5) / 10.0,
                (69.5 - f64::from(y)) / 10.0,
                1.0,
            ],
            1e-3,
            (x, y),
        );
    }
}

#[test]
fn point_sizes_are_clamped() {
    let canvas = Canvas::new(512, 512);
    let area = |centre, size| {
        canvas
            .render(&[&canvas
                .shape(Points, &[centre])
                .with_value([size; 4])
                .counting()])
            .lit()
            .len()
    };
    for (size, pixels) in [
        (0.0, 1),
        (f32::NAN, 1),
        (-4.0, 1),
        (3.0, 9),
        (f32::INFINITY, 255 * 255),
    ] {
        assert_eq!(area([256.0, 256.0], size), pixels, "size {size}");
    }
}

#[test]
fn line_widths_are_clamped() {
    let canvas = Canvas::new(4, 300);
    for (width, rows) in [(f32::NAN, 1), (-4.0, 1), (1e30, 255), (f32::INFINITY, 255)] {
        let line = canvas.shape(Lines, &[[-1e6, 150.5], [1e6, 150.5]]);
        let line = line.with_state(|state| state.line_width = width);
        assert_eq!(canvas.render(&[&line]).lit().len(), 4 * rows, "{width}");
    }
}

#[test]
fn a_wide_line_repeats_a_thin_one_along_its_minor_axis() {
    let (canvas, mut random) = (Canvas::new(128, 128), Random(6));
    for width in (2..12).cycle().take(30) {
        let ends = [(); 2].map(|()| [(); 2].map(|()| 16.0 + random.below(96 * 256) as f32 / 256.0));
        let minor = usize::from((ends[1][0] - ends[0][0]).abs() >= (ends[1][1] - ends[0][1]).abs());
        let lowest = ends.map(|mut end| {
            end[minor] -= (width - 1) as f32 / 2.0;
            end
        });
        let in_column = |(x, y): (u32, u32), steps: u32| {
            let mut pixel = [x, y];
            pixel[minor] = pixel[minor].saturating_sub(steps);
            exits_diamond(lowest, pixel.into())
        };
        let expected: Vec<_> = (canvas.pixels())
            .filter(|&pixel| (0..width).any(|steps| in_column(pixel, steps)))
            .collect();
        let job = canvas
            .shape(Lines, &ends)
            .with_state(|state| state.line_width = width as f32 - 0.4);
        assert_eq!(
            canvas.render(&[&job]).lit(),
            expected,
            "{ends:?}, {width} wide"
        );
    }
}

#[test]
fn points_and_wide_lines_are_cut_by_the_viewport_after_they_are_widened() {
    for canvas in [Canvas::new(32, 32), Canvas::new(32, 32).multisampled()] {
        let lit = |job: Job| {
            canvas
                .render(&[&job.with_state(|state| {
                    (state.viewport, state.line_width) = (rect(8, 8, 16, 16), 6.0)
                })])
                .lit()
        };
        let area = |xs: Range<u32>, ys: Range<u32>| {
            canvas
                .pixels()
                .filter(|(x, y)| xs.contains(x) && ys.contains(y))
                .collect::<Vec<_>>()
        };
        let point = canvas
            .job(Points, &[[-1.125, 0.875, 0.0, 1.0]])
            .with_value([8.0; 4]);
        assert_eq!(lit(point), area(8..11, 19..24));
        let line = canvas.job(Lines, &[[-3.0, -1.125, 0.0, 1.0], [3.0, -1.125, 0.0, 1.0]]);
        assert_eq!(lit(line), area(8..24, 8..10));
    }
}
