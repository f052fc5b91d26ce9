//! What is hidden goes unshaded, and a draw can tell whether any of it showed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glkit_raster::*;

use crate::scene::*;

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
        .with_depth_test(Compare::Less);
    let near = canvas.sheet(0.3).with_depth_test(Compare::Less);
    assert_eq!(
        canvas.render(&[&clear_depth(1.0), &far, &near]).uniform(),
        WHITE
    );
}

#[test]
fn what_is_behind_a_whole_tile_shows_again_once_depth_has_grown() {
    let canvas = Canvas::new(64, 64);
    let sheet = |depth, compare, value| {
        canvas
            .sheet(depth)
            .with_depth_test(compare)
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

/// A draw that reports its visibility.
struct Query(Job, Arc<AtomicBool>);

impl Step for Query {
    fn record(&self, pass: &mut Pass) {
        let Self(job, flag) = self;
        pass.draw(&Draw {
            visibility: Some(flag),
            ..job.as_draw()
        });
    }
}

#[test]
fn a_draw_is_visible_if_a_sample_passes_whatever_is_written_then_or_later() {
    let canvas = Canvas::new(8, 8).multisampled();
    let cover = canvas.sheet(0.1).with_depth_test(Compare::Less);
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
            for device in &*DEVICES {
                let query = Query(job.clone(), Arc::default());
                let picture = canvas.render_on(device, &[&[&clear_depth(0.5), &query, &cover]]);
                assert_eq!(picture.unwrap().uniform(), WHITE);
                assert_eq!(
                    query.1.load(Ordering::Relaxed),
                    visible,
                    "{shader} at {depth}, writing: {write}, with {device:?}"
                );
            }
        }
    }
}
