//! Everything that happens to a fragment: its inputs, the tests, blending and the write.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glkit_raster::*;

use crate::scene::*;
use crate::vertices::draw_of;

const COMPARES: [(Compare, [bool; 3]); 8] = [
    (Compare::Never, [false, false, false]),
    (Compare::Less, [true, false, false]),
    (Compare::Equal, [false, true, false]),
    (Compare::LessOrEqual, [true, true, false]),
    (Compare::Greater, [false, false, true]),
    (Compare::NotEqual, [true, false, true]),
    (Compare::GreaterOrEqual, [false, true, true]),
    (Compare::Always, [true, true, true]),
];

fn depth_test(compare: Compare) -> impl FnOnce(&mut PipelineState) {
    move |state| {
        state.depth = Some(DepthTest {
            compare,
            write: true,
        })
    }
}

fn clear_depth(depth: f32) -> Clear {
    Clear {
        depth: Some(depth),
        ..Clear::default()
    }
}

fn stencil_test(
    compare: Compare,
    reference: u8,
    [on_fail, on_depth_fail, on_pass]: [StencilOp; 3],
) -> StencilTest {
    StencilTest {
        compare,
        reference,
        read_mask: 255,
        write_mask: 255,
        on_fail,
        on_depth_fail,
        on_pass,
    }
}

#[test]
fn frag_coord_and_derivatives_are_measured_from_the_bottom_left() {
    let canvas = Canvas::new(130, 70);
    let program = shading(
        "color = vec4(gl_FragCoord.xy - 0.5, gl_FragCoord.z * 100.0, dFdx(gl_FragCoord.x) + 2.0 * dFdy(gl_FragCoord.y) + gl_FragCoord.w) / 255.0;",
    );
    let picture = canvas.render(&[&canvas.sheet(0.25).with_program(program)]);
    canvas
        .pixels()
        .for_each(|(x, y)| assert_eq!(picture.at(x, y), [x as u8, y as u8, 25, 4]));
}

#[test]
fn every_depth_comparison_works_in_every_format() {
    for depth in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let canvas = Canvas {
            depth,
            ..Canvas::new(9, 5)
        };
        for (compare, outcomes) in COMPARES {
            for (incoming, passes) in [0.25, 0.5, 1.0].into_iter().zip(outcomes) {
                let picture = canvas.render(&[
                    &clear_depth(0.5),
                    &canvas.sheet(incoming).with_state(depth_test(compare)),
                ]);
                assert_eq!(
                    picture.uniform() == WHITE,
                    passes,
                    "{depth:?} {compare:?} {incoming}"
                );
                assert!(
                    (picture.depth_at(8, 4) - if passes { incoming } else { 0.5 }).abs() < 1e-5
                );
            }
        }
    }
}

#[test]
fn one_unit_of_polygon_offset_separates_equal_depths() {
    for depth in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let canvas = Canvas {
            depth,
            ..Canvas::new(4, 4)
        };
        let first = canvas
            .sheet(0.9)
            .with_state(depth_test(Compare::Always))
            .with_value([0.0; 4]);
        for (units, expected) in [(0.0, BLACK), (-1.0, WHITE)] {
            let second = canvas
                .sheet(0.9)
                .with_state(depth_test(Compare::Less))
                .with_state(|state| state.polygon_offset = Some([0.0, units]));
            assert_eq!(
                canvas.render(&[&first, &second]).uniform(),
                expected,
                "{depth:?}"
            );
        }
    }
    let canvas = Canvas::new(16, 16);
    let slope = canvas.job(
        Topology::TriangleStrip,
        &[[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| [x, y, x, 1.0]),
    );
    let slope = slope
        .with_state(depth_test(Compare::Always))
        .with_state(|state| state.polygon_offset = Some([2.0, 0.0]));
    assert!((canvas.render(&[&slope]).depth_at(3, 3) - 5.5 / 16.0).abs() < 1e-6);
}

#[test]
fn discarded_fragments_write_neither_depth_nor_stencil() {
    for canvas in [Canvas::new(20, 6), Canvas::new(20, 6).multisampled()] {
        let job = canvas.sheet(0.0).with_program(shading(
            "if (int(gl_FragCoord.x) % 3 == 0) discard; color = value;",
        ));
        let job = job
            .with_state(depth_test(Compare::Less))
            .with_state(|state| {
                state.stencil =
                    Some([stencil_test(Compare::Always, 0, [StencilOp::Increment; 3]); 2]);
            });
        let picture = canvas.render(&[&clear_depth(1.0), &job]);
        for (x, y) in canvas.pixels() {
            let expected = if x % 3 == 0 {
                (BLACK, 1.0, 0)
            } else {
                (WHITE, 0.0, 1)
            };
            assert_eq!(
                (
                    picture.at(x, y),
                    picture.depth_at(x, y),
                    picture.stencil_at(x, y)
                ),
                expected
            );
        }
    }
}

#[test]
fn overlapping_fragments_of_one_batch_are_tested_in_order() {
    let values = [0.6, 0.8, 0.2, 0.4].map(|depth| [depth; 4]);
    let shaders = [
        "gl_FragDepth = value.x; color = value;",
        "if (value.x > 2.0) discard; color = value;",
        "color = value;",
    ];
    for canvas in [Canvas::new(2, 2), Canvas::new(2, 2).multisampled()] {
        for (index, shader) in shaders.into_iter().enumerate() {
            let layer = |value: &[f32; 4]| {
                [[-1.0, -1.0], [5.0, -1.0], [-1.0, 5.0]].map(|[x, y]| {
                    [
                        x,
                        y,
                        if index == 0 {
                            0.0
                        } else {
                            2.0 * value[0] - 1.0
                        },
                        1.0,
                    ]
                })
            };
            let job = canvas.job(
                Topology::Triangles,
                values.each_ref().map(layer).as_flattened(),
            );
            let job = job
                .with_values(values.map(|value| [value; 3]).as_flattened())
                .with_program(shading(shader));
            let picture = canvas.render(&[
                &clear_depth(1.0),
                &job.with_state(depth_test(Compare::Less)),
            ]);
            assert_eq!(picture.uniform(), [51; 4], "{shader}");
            assert!((picture.depth_at(1, 1) - 0.2).abs() < 1e-6);
        }
    }
}

#[test]
fn each_stencil_operation_applies_on_its_own_outcome() {
    use StencilOp::*;
    let canvas = Canvas::new(5, 3);
    #[rustfmt::skip]
    let cases = [
        (Keep, 9, 9), (Zero, 9, 0), (Replace, 9, 77), (Increment, 9, 10), (Increment, 255, 255), (Decrement, 9, 8),
        (Decrement, 0, 0), (Invert, 9, 246), (IncrementWrap, 255, 0), (DecrementWrap, 0, 255),
    ];
    let outcomes = [
        (Compare::Never, Compare::Always),
        (Compare::Always, Compare::Never),
        (Compare::Always, Compare::Always),
    ];
    for (op, before, after) in cases {
        for (outcome, (stencil, depth)) in outcomes.into_iter().enumerate() {
            let ops = std::array::from_fn(|index| if index == outcome { op } else { Invert });
            let job = canvas
                .sheet(0.5)
                .with_state(depth_test(depth))
                .with_state(|state| state.stencil = Some([stencil_test(stencil, 77, ops); 2]));
            let picture = canvas.render(&[
                &Clear {
                    stencil: Some((before, 255)),
                    ..Clear::default()
                },
                &job,
            ]);
            assert_eq!(
                (picture.stencil_at(4, 2), picture.uniform() == WHITE),
                (after, outcome == 2),
                "{op:?}, outcome {outcome}"
            );
        }
    }
}

#[test]
fn stencil_masks_and_faces_are_respected() {
    let canvas = Canvas::new(4, 4);
    let clear = Clear {
        stencil: Some((0x35, 255)),
        ..Clear::default()
    };
    for (compare, outcomes) in COMPARES {
        for (reference, passes) in [0xf4, 0xa5, 0x06].into_iter().zip(outcomes) {
            let back = stencil_test(
                compare,
                reference,
                [StencilOp::Keep, StencilOp::Keep, StencilOp::Invert],
            );
            let front = stencil_test(Compare::Never, 0, [StencilOp::Zero; 3]);
            let job = canvas.sheet(0.5).with_state(|state| {
                (state.stencil, state.front_is_ccw) = (
                    Some([
                        front,
                        StencilTest {
                            read_mask: 0x0f,
                            write_mask: 0x3c,
                            ..back
                        },
                    ]),
                    false,
                );
            });
            assert_eq!(
                canvas.render(&[&clear, &job]).stencil_at(1, 1),
                if passes { 0x09 } else { 0x35 },
                "{compare:?}"
            );
        }
    }
}

#[test]
fn every_blend_factor_and_equation_matches_the_specification() {
    use BlendEquation::*;
    use BlendFactor::*;
    let (source, stored, constant) = (
        [1.0, 0.5, 0.1, 0.7],
        [0.2, 0.4, 0.8, 0.6],
        [0.9, 0.3, 0.0, 0.25],
    );
    let inverse = |color: [f64; 4]| color.map(|channel| 1.0 - channel);
    #[rustfmt::skip]
    let factors = [
        (Zero, [0.0; 4]), (One, [1.0; 4]), (SourceColor, source), (OneMinusSourceColor, inverse(source)),
        (DestinationColor, stored), (OneMinusDestinationColor, inverse(stored)), (SourceAlpha, [0.7; 4]),
        (OneMinusSourceAlpha, [0.3; 4]), (DestinationAlpha, [0.6; 4]), (OneMinusDestinationAlpha, [0.4; 4]),
        (ConstantColor, constant), (OneMinusConstantColor, inverse(constant)), (ConstantAlpha, [0.25; 4]),
        (OneMinusConstantAlpha, [0.75; 4]), (SourceAlphaSaturate, [0.4, 0.4, 0.4, 1.0]),
    ];
    let canvas = Canvas::new(3, 3);
    let clear = clear_color(stored.map(|channel| channel as f32));
    for case in 0..factors.len().pow(2) * 2 {
        let (own, other) = (factors[case % 15], factors[case / 15 % 15]);
        // Alpha has the factors swapped, and the next equation.
        let equations = [0, 1]
            .map(|shift| [Add, Subtract, ReverseSubtract, Min, Max, Add, Add][(case + shift) % 7]);
        let blend = Blend {
            color: BlendFunction {
                equation: equations[0],
                source: own.0,
                destination: other.0,
            },
            alpha: BlendFunction {
                equation: equations[1],
                source: other.0,
                destination: own.0,
            },
            constant: [0.9, 0.3, -2.0, 0.25],
        };
        let expected = std::array::from_fn(|c| {
            let (own, other) = if c < 3 {
                (own.1[c], other.1[c])
            } else {
                (other.1[c], own.1[c])
            };
            match equations[c / 3] {
                Add => source[c] * own + stored[c] * other,
                Subtract => source[c] * own - stored[c] * other,
                ReverseSubtract => stored[c] * other - source[c] * own,
                Min => source[c].min(stored[c]),
                Max => source[c].max(stored[c]),
            }
        });
        let job = canvas
            .sheet(0.5)
            .with_value([3.0, 0.5, 0.1, 0.7])
            .with_state(|state| state.blend = Some(blend));
        assert_near(
            canvas.render(&[&clear, &job]).uniform(),
            expected,
            1e-3,
            blend,
        );
    }
}

#[test]
fn drawing_and_clearing_store_what_the_format_encodes() {
    use Format::*;
    let (before, after) = ([0.9, 0.1, 0.35, 1.0], [0.21, 0.83, -1.0, 0.3]);
    for color in [
        R8, Rg8, Rgba8, Srgba8, Rgbx8, Srgbx8, Rgb565, Rgba4, Rgb5A1, Rgb10A2,
    ] {
        for (samples, mask) in [
            (1, [true; 4]),
            (1, [false, true, false, true]),
            (4, [true, false, true, false]),
        ] {
            let canvas = Canvas {
                color,
                samples,
                ..Canvas::new(67, 3)
            };
            let mut texel = vec![0; color.texel_bytes()];
            color.encode(
                std::array::from_fn(|c| f32::to_bits(if mask[c] { after[c] } else { before[c] })),
                &mut texel,
            );
            let job = canvas
                .sheet(0.5)
                .with_value(after)
                .with_state(|state| state.color_masks[0] = mask);
            let clear = Clear {
                colors: [Some((after.map(f32::to_bits), mask)); 4],
                ..Clear::default()
            };
            for step in [&job as &dyn Step, &clear] {
                let picture = canvas.render_passes(&[&[&clear_color(before)], &[step]]);
                assert_eq!(picture.color, texel.repeat(67 * 3), "{color:?} {mask:?}");
            }
        }
    }
}

#[test]
fn srgb_targets_blend_in_linear_light_and_keep_every_byte() {
    let canvas = Canvas {
        color: Format::Srgba8,
        ..Canvas::new(256, 1)
    };
    let half = canvas
        .sheet(0.5)
        .with_value([0.0, 0.0, 0.0, 0.5])
        .with_state(|state| state.blend = blending(BlendFactor::Zero, BlendFactor::SourceAlpha));
    assert_eq!(
        canvas.render(&[&clear_color([1.0; 4]), &half]).uniform(),
        [188, 188, 188, 128]
    );

    let ramp = "float c = floor(gl_FragCoord.x) / 255.0; color = vec4(c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4));";
    let picture = canvas.render(&[
        &canvas.sheet(0.5).with_program(shading(ramp)),
        &half.with_value([1.0; 4]),
    ]);
    (0..256).for_each(|x| assert_eq!(u32::from(picture.at(x, 0)[0]), x));
}

#[test]
fn a_scissored_clear_keeps_its_place_among_draws() {
    for canvas in [Canvas::new(200, 70), Canvas::new(200, 70).multisampled()] {
        let clear = Clear {
            scissor: Some(rect(3, -4, 140, 71)),
            depth: Some(1.0),
            stencil: Some((0xff, 0x0f)),
            ..clear_color([0.2; 4])
        };
        let add = canvas.sheet(0.5).counting();
        let picture = canvas.render(&[&add, &clear, &add]);
        for (x, y) in canvas.pixels() {
            let expected = if (3..143).contains(&x) && y < 67 {
                ([52, 51, 51, 51], 1.0, 15)
            } else {
                ([2, 0, 0, 0], 0.0, 0)
            };
            assert_eq!(
                (
                    picture.at(x, y),
                    picture.depth_at(x, y),
                    picture.stencil_at(x, y)
                ),
                expected
            );
        }
    }
}

#[test]
fn targets_of_different_formats_and_sizes_share_an_area() {
    let fragment = "layout(location = 2) out vec4 other; void main() { color = vec4(0.2); other = vec4(1, 0.4, 0, 0); }";
    let job = Canvas::new(3, 3)
        .sheet(0.5)
        .with_program(program(PASS_THROUGH, fragment));
    let (mut wide, mut tall) = (
        Canvas::new(3, 1).image(Format::R8),
        Canvas::new(2, 2).image(Format::Rg8),
    );
    let mut unwanted = Canvas::new(3, 3).image(Format::R8);
    let mut pass = Pass::new(DEVICES[0].clone());
    pass.clear(&clear_color([1.0; 4]));
    job.record(&mut pass);
    let colors = [
        stored(&mut wide),
        Some(Target {
            image: &mut unwanted,
            store: false,
        }),
        stored(&mut tall),
        None,
    ];
    pass.execute(Targets {
        colors,
        ..Targets::default()
    })
    .unwrap();
    assert_eq!(bytes_of(&wide), [51, 51, 0]);
    assert_eq!(bytes_of(&tall), [255, 102, 255, 102, 0, 0, 0, 0]);
    assert_eq!(bytes_of(&unwanted), [0; 9]);
}

/// Triangles of every size at random depths, with random colours.
fn litter(canvas: Canvas, random: &mut Random) -> Job {
    let reach = [0.02, 0.1, 0.5, 5.0][random.below(4) as usize];
    let (mut corners, mut colors) = (Vec::new(), Vec::new());
    for _ in 0..1 + random.below((8.0 / reach) as u32) {
        let centre = [(); 3].map(|()| random.between(-1.0, 1.0));
        for _ in 0..3 {
            let [x, y] = [0, 1].map(|axis| centre[axis] + random.between(-reach, reach));
            let w = random.between(1.0, 2.0);
            corners.push([x, y, centre[2], 1.0].map(|part| part * w));
            colors.push([(); 4].map(|()| random.between(0.0, 1.0)));
        }
    }
    canvas
        .job(Topology::Triangles, &corners)
        .with_values(&colors)
}

#[test]
fn leaving_hidden_samples_unshaded_changes_nothing() {
    let programs = [
        shading("color = value + dFdx(value);"),
        shading("if (value.x < 0.5) discard; color = value;"),
        shading("gl_FragDepth = value.y; color = value;"),
        program(
            &format!("centroid {PASS_THROUGH}"),
            "centroid in vec4 value; void main() { color = value; }",
        ),
    ];
    let hides_nothing = shading("color = value + dFdx(value); if (gl_FragCoord.x < 0.0) discard;");
    let mut random = Random(5);
    for canvas in [Canvas::new(150, 90), Canvas::new(100, 70).multisampled()].repeat(3) {
        let mut random_job = || {
            let program = programs[random.below(16).saturating_sub(12) as usize].clone();
            litter(canvas, &mut random)
                .with_program(program)
                .with_state(|state| {
                    let compare = [
                        Compare::Less,
                        Compare::Less,
                        Compare::GreaterOrEqual,
                        Compare::Always,
                    ][random.below(4) as usize];
                    state.depth = Some(DepthTest {
                        compare,
                        write: random.below(4) != 0,
                    });
                    state.color_masks[0][1] = random.below(6) != 0;
                    state.blend =
                        blending(BlendFactor::SourceAlpha, BlendFactor::OneMinusSourceAlpha)
                            .filter(|_| random.below(4) == 0);
                })
        };
        let jobs: Vec<_> = (0..30).map(|_| random_job()).collect();
        let in_order = |job: &Job| match Arc::ptr_eq(&job.program, &programs[0]) {
            true => job.clone().with_program(hides_nothing.clone()),
            false => job.clone(),
        };
        let ordered: Vec<_> = jobs.iter().map(in_order).collect();
        let clear = clear_depth(0.9);
        let steps = |jobs| {
            [&clear as &dyn Step]
                .into_iter()
                .chain(<[Job]>::iter(jobs).map(|job| job as &dyn Step))
        };
        let one_by_one: Vec<_> = steps(&ordered).map(|step| [step]).collect();
        let passes: Vec<_> = one_by_one.iter().map(|pass| pass.as_slice()).collect();
        let expected = canvas.render_on(&DEVICES[0], &passes).unwrap();
        assert!(canvas.render(&steps(&jobs).collect::<Vec<_>>()) == expected);
    }
}

#[test]
fn a_hidden_fragment_is_not_shaded() {
    let canvas = Canvas::new(70, 70);
    let endless =
        shading("float x = value.x; while (x > 0.0) { x = abs(x) + 1.0; } color = vec4(x);");
    let far = canvas
        .sheet(0.8)
        .with_program(endless)
        .with_state(depth_test(Compare::Less));
    let near = canvas.sheet(0.3).with_state(depth_test(Compare::Less));
    assert_eq!(
        canvas.render(&[&clear_depth(1.0), &far, &near]).uniform(),
        WHITE
    );
}

/// A draw that reports its visibility.
struct Query(Job, Arc<AtomicBool>);

impl Step for Query {
    fn record(&self, pass: &mut Pass) {
        let Self(job, flag) = self;
        pass.draw(&Draw {
            visibility: Some(flag),
            ..draw_of(job)
        });
    }
}

#[test]
fn a_draw_is_visible_if_a_sample_passes_whatever_is_written_then_or_later() {
    let canvas = Canvas::new(8, 8).multisampled();
    let cover = canvas.sheet(0.1).with_state(depth_test(Compare::Less));
    let cases = [
        (0.3, "color = value;", true),
        (0.7, "color = value;", false),
        (0.3, "if (value.x > 0.0) discard; color = value;", false),
        (
            0.3,
            "if (gl_FragCoord.x > 1.0) discard; color = value;",
            true,
        ),
        (0.3, "color = vec4(0);", false),
        (0.7, "gl_FragDepth = 0.3; color = value;", true),
    ];
    for (depth, shader, visible) in cases {
        for write in [false, true] {
            let job = canvas
                .sheet(depth)
                .with_program(shading(shader))
                .with_state(|state| {
                    state.depth = Some(DepthTest {
                        compare: Compare::Less,
                        write,
                    });
                    (state.color_masks[0], state.alpha_to_coverage) =
                        ([write; 4], shader.contains("vec4(0)"));
                });
            let query = Query(job, Arc::default());
            assert_eq!(
                canvas
                    .render(&[&clear_depth(0.5), &query, &cover])
                    .uniform(),
                WHITE
            );
            assert_eq!(
                query.1.load(Ordering::Relaxed),
                visible,
                "{shader} at {depth}, writing: {write}"
            );
        }
    }
}

#[test]
fn alpha_to_coverage_has_sixteen_steps_over_a_quad() {
    let canvas = Canvas::new(2, 2).multisampled();
    for step in 0..=16u8 {
        let job = canvas
            .sheet(0.5)
            .with_value([4.0 / 255.0, 0.0, 0.0, f32::from(step) / 16.0]);
        let picture = canvas.render(&[&job.with_state(|state| state.alpha_to_coverage = true)]);
        assert_eq!(
            canvas
                .pixels()
                .map(|(x, y)| picture.at(x, y)[0])
                .sum::<u8>(),
            step
        );
    }
}

#[test]
fn what_is_behind_a_whole_tile_shows_again_once_depth_has_grown() {
    let canvas = Canvas::new(64, 64);
    let sheet = |depth, compare, value| {
        canvas
            .sheet(depth)
            .with_state(depth_test(compare))
            .with_value([value; 4])
    };
    let (wall, behind) = (
        sheet(0.2, Compare::Less, 0.2),
        sheet(0.6, Compare::Less, 1.0),
    );
    let render = |last: &[&dyn Step]| {
        canvas
            .render(
                &[
                    &[&clear_depth(1.0) as &dyn Step, &wall, &behind, &behind],
                    last,
                ]
                .concat(),
            )
            .uniform()
    };
    assert_eq!(render(&[&behind]), [51; 4]);
    assert_eq!(render(&[&sheet(0.2, Compare::LessOrEqual, 1.0)]), WHITE);
    assert_eq!(render(&[&clear_depth(0.7), &behind]), WHITE);
    assert_eq!(
        render(&[&sheet(0.7, Compare::Greater, 0.0), &behind]),
        WHITE
    );
}

#[test]
fn one_unit_of_polygon_offset_moves_every_sample_of_a_slope() {
    let mut random = Random(7);
    for depth in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let canvas = Canvas {
            depth,
            ..Canvas::new(200, 200)
        };
        let mut jobs = Vec::new();
        for units in [-1.0, 1.0].repeat(40) {
            let corners = [(); 3].map(|()| {
                [
                    random.between(-1.0, 1.0),
                    random.between(-1.0, 1.0),
                    0.5,
                    random.between(1.0, 2.0),
                ]
            });
            let job = canvas.job(Topology::Triangles, &corners);
            jobs.push(
                job.clone()
                    .with_state(|state| state.color_masks[0] = [false; 4])
                    .with_state(depth_test(Compare::Always)),
            );
            let offset = job.with_state(|state| state.polygon_offset = Some([0.0, units]));
            jobs.push(offset.with_state(depth_test(Compare::Equal)));
        }
        let steps: Vec<_> = jobs.iter().map(|job| job as &dyn Step).collect();
        assert_eq!(canvas.render(&steps).uniform(), BLACK, "{depth:?}");
    }
}
