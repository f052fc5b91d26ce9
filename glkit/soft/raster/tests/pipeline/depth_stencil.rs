//! The depth and stencil tests, and polygon offset.

use glkit_raster::*;

use crate::scene::*;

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
                    &canvas.sheet(incoming).with_depth_test(compare),
                ]);
                assert_eq!(
                    picture.uniform() == WHITE,
                    passes,
                    "{depth:?} {compare:?} {incoming}"
                );
                // Half a step of 16 bits is 7.6e-6.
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
            .with_depth_test(Compare::Always)
            .with_value([0.0; 4]);
        for (units, expected) in [(0.0, BLACK), (-1.0, WHITE)] {
            let second = canvas
                .sheet(0.9)
                .with_depth_test(Compare::Less)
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
        .with_depth_test(Compare::Always)
        .with_state(|state| state.polygon_offset = Some([2.0, 0.0]));
    assert!((canvas.render(&[&slope]).depth_at(3, 3) - 5.5 / 16.0).abs() < 1e-6);
}

#[test]
fn one_unit_of_polygon_offset_moves_every_sample_of_a_slope() {
    let mut random = Random(7);
    for depth in [Format::Depth16, Format::Depth24, Format::Depth32F] {
        let canvas = Canvas {
            depth,
            ..Canvas::new(200, 200)
        };
        let mut corner = |()| {
            let [x, y] = [(); 2].map(|()| random.between(-1.0, 1.0));
            [x, y, 0.5, random.between(1.0, 2.0)]
        };
        let triangles = [(); 80].map(|()| [(); 3].map(&mut corner));
        // Each triangle lays down its depth, and then shows wherever the offset leaves that equal.
        let shown = |offsets: [f32; 2]| {
            let mut jobs = Vec::new();
            for (corners, &units) in triangles.iter().zip(offsets.iter().cycle()) {
                let job = canvas.job(Topology::Triangles, corners);
                let unseen = job
                    .clone()
                    .with_state(|state| state.color_masks[0] = [false; 4]);
                let offset = job.with_state(|state| state.polygon_offset = Some([0.0, units]));
                jobs.push(unseen.with_depth_test(Compare::Always));
                jobs.push(offset.with_depth_test(Compare::Equal));
            }
            let steps: Vec<_> = jobs.iter().map(|job| job as &dyn Step).collect();
            canvas.render(&steps).lit().len()
        };
        assert_ne!(shown([0.0; 2]), 0, "{depth:?}");
        assert_eq!(shown([-1.0, 1.0]), 0, "{depth:?}");
    }
}

#[test]
fn discarded_fragments_write_neither_depth_nor_stencil() {
    for canvas in [Canvas::new(20, 6), Canvas::new(20, 6).multisampled()] {
        let job = canvas.sheet(0.0).with_program(shading(
            "if (int(gl_FragCoord.x) % 3 == 0) discard; color = value;",
        ));
        let job = job.with_depth_test(Compare::Less).with_state(|state| {
            state.stencil = Some([stencil_test(Compare::Always, 0, [StencilOp::Increment; 3]); 2]);
        });
        let picture = canvas.render(&[&clear_depth(1.0), &job]);
        for (x, y) in canvas.pixels() {
            let expected = if x % 3 == 0 {
                (BLACK, 1.0, 0)
            } else {
                (WHITE, 0.0, 1)
            };
            assert_eq!(picture.all_at(x, y), expected);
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
            let picture = canvas.render(&[&clear_depth(1.0), &job.with_depth_test(Compare::Less)]);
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
                .with_depth_test(depth)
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
