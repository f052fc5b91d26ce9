//! What keeps time and memory bounded.

use std::sync::Arc;

use glkit_raster::*;

use crate::scene::*;

#[test]
fn a_draw_too_large_for_one_round_keeps_its_order_and_its_unstored_targets() {
    // 200,000 points of 272 bytes each pass the cap. Each pixel's first point is the nearest.
    let vertex = "out vec4 many[16]; void main() {
        int id = gl_VertexID;
        gl_Position = vec4((vec2(id % 100, id / 100 % 100) + 0.5) / 50.0 - 1.0, float(id / 10000) / 32.0, 1);
        for (int k = 0; k < 16; k++) many[k] = vec4(id / 10000 + 1) + vec4(0, 1, 2, 3) * float(id + k);
    }";
    let fragment = "in vec4 many[16]; void main() {
        vec4 sum = vec4(0);
        for (int k = 0; k < 16; k++) sum += many[k];
        color = vec4(sum.x / 16.0 / 255.0, min(sum.yzw, 1.0));
    }";
    let canvas = Canvas::new(100, 100);
    let job = Job {
        vertices: Vertices::Range {
            first: 0,
            count: 200_000,
        },
        ..canvas.job(Topology::Points, &[])
    };
    let job = job
        .with_program(program(vertex, fragment))
        .with_depth_test(Compare::Less)
        .with_state(|state| state.blend = blending(BlendFactor::One, BlendFactor::One));
    for device in &DEVICES[..2] {
        let (mut color, mut depth) = (canvas.image(Format::R8), canvas.image(Format::Depth16));
        let mut pass = Pass::new(device.clone());
        pass.clear(&Clear {
            depth: Some(0.7),
            ..clear_color([0.2; 4])
        });
        job.record(&mut pass);
        job.clone()
            .with_state(|state| {
                state.depth = Some(DepthTest {
                    compare: Compare::Equal,
                    write: false,
                })
            })
            .record(&mut pass);
        let depth = unstored(&mut depth);
        pass.execute(Targets {
            colors: [stored(&mut color), None, None, None],
            depth,
            ..Targets::default()
        })
        .unwrap();
        assert_eq!(bytes_of(&color), [53; 100 * 100]);
    }
}

#[test]
fn a_pass_fills_up_and_then_lets_go_of_what_it_held() {
    let job = Canvas::new(4, 4).sheet(0.5);
    let Attribute::Array(array) = &job.attributes[0] else {
        unreachable!()
    };
    let mut pass = Pass::new(DEVICES[0].clone());
    let draws = (1..1_000_000).find(|_| {
        job.record(&mut pass);
        pass.is_full()
    });
    assert!(draws.is_some_and(|draws| draws > 10_000));
    pass.execute(Targets::default()).unwrap();
    assert!(pass.is_empty() && !pass.is_full());
    assert_eq!(Arc::strong_count(&array.buffer), 1);
}

#[test]
fn the_largest_target_is_drawn_to_its_far_corner() {
    for canvas in [
        Canvas::new(MAX_IMAGE_SIZE, 2),
        Canvas::new(2, MAX_IMAGE_SIZE).multisampled(),
    ] {
        assert_eq!(canvas.render(&[&canvas.sheet(0.5)]).uniform(), WHITE);
    }
}

#[test]
fn the_public_types_can_cross_threads() {
    fn sendable<T: Send>(value: T) -> T {
        std::thread::scope(|scope| scope.spawn(|| value).join().unwrap())
    }
    let (pass, ..) = sendable((
        Pass::new(DEVICES[0].clone()),
        &DEVICES[0],
        &shading("color = value;"),
    ));
    assert!(pass.is_empty());
}
