//! Loops that are long, or endless.

use std::sync::Arc;

use glkit_raster::*;

use crate::scene::*;

const ENDLESS: [&str; 3] = [
    "while (x > 0.0) { x = abs(x) + 1.0; }",
    "for (;;) for (float y = x; y < 9.0; y++) { for (int k = 0; k < 99; k++) x = sin(x + y); if (x > 2.0) return; }",
    "do { x += texture(t, vec2(x)).a; } while (x > 0.0);",
];

fn in_each_stage(statements: &str) -> [Arc<Program>; 2] {
    let shader = |before: &str, input: &str, after: &str| {
        format!(
            "uniform sampler2D t; {before} void main() {{ float x = {input}.x; {statements} {after} }}"
        )
    };
    [
        program(
            &shader("", "given", "gl_Position = position * x;"),
            "void main() { color = vec4(1); }",
        ),
        program(
            PASS_THROUGH,
            &shader("in vec4 value;", "value", "color = vec4(x);"),
        ),
    ]
}

#[test]
fn an_endless_shader_ends_the_pass() {
    let canvas = Canvas::new(512, 512);
    for program in in_each_stage(ENDLESS[0]) {
        let job = Job {
            instances: u32::MAX,
            ..canvas.sheet(0.5).with_program(program)
        };
        assert_eq!(
            canvas.render_on(&DEVICES[2], &[&[&job]]).err(),
            Some(PassError::LoopLimit)
        );
    }
}

/// It would take minutes if each batch were given its budget.
#[test]
fn the_first_endless_batch_stops_a_whole_4k_target_and_a_million_vertices() {
    let canvas = Canvas::new(3840, 2160);
    let mut image = canvas.image(Format::R8);
    let programs = ENDLESS.map(in_each_stage);
    for device in each_way(Some(1 << 17)) {
        let mut pass = Pass::new(device);
        for [in_vertices, in_fragments] in programs.clone() {
            let many = Vertices::Range {
                first: 0,
                count: 1_000_000,
            };
            let sheet = canvas.sheet(0.5).with_program(in_fragments);
            let crowd = Job {
                vertices: many,
                ..sheet.clone().with_program(in_vertices)
            };
            for (job, outcome) in [
                (crowd, Err(PassError::LoopLimit)),
                (sheet, Err(PassError::LoopLimit)),
                (Canvas::new(4, 4).sheet(0.5), Ok(())),
            ] {
                job.record(&mut pass);
                assert_eq!(pass.execute(color_only(&mut image)), outcome);
            }
        }
    }
}

#[test]
fn a_long_loop_finishes() {
    let canvas = Canvas::new(2, 2);
    let job = canvas.sheet(0.5).with_program(shading("float sum = 0.0; for (float i = 0.0; i < 1e5 * value.x; i++) sum += 2.0; color = vec4(sum / 1e6);"));
    assert_eq!(canvas.render(&[&job]).uniform(), [51; 4]);
}

#[test]
fn a_pass_through_a_loop_is_charged_for_all_that_it_does() {
    let canvas = Canvas::new(2, 2);
    let texture = Arc::new(Texture {
        levels: vec![vec![Arc::new(image_of(Format::R8, 1, &[0]))]],
        swizzle: IDENTITY,
    });
    let lookup = "x += texture(t, vec2(x)).r;";
    let arithmetic = format!("{lookup} {}", "x = x * x - 0.5;".repeat(200));
    let copies = "float[800] c = a; a = b; b = c;";
    for (body, max_anisotropy, outcome) in [
        (lookup, 1.0, None),
        (lookup, 16.0, Some(PassError::LoopLimit)),
        (&arithmetic, 1.0, Some(PassError::LoopLimit)),
        (copies, 1.0, Some(PassError::LoopLimit)),
    ] {
        let [_, program] = in_each_stage(&format!(
            "float a[800], b[800]; a[0] = x; for (float k = x; k < 1000.0; k++) {{ {body} }}
            x += float(a == b);"
        ));
        let sampler = Sampler {
            max_anisotropy,
            ..sampler(Filter::Linear, None, Wrap::Repeat)
        };
        let job = Job {
            texture: Some((texture.clone(), sampler)),
            ..canvas.sheet(0.5).with_program(program)
        };
        for device in each_way(Some(70_000)) {
            let result = canvas.render_on(&device, &[&[&job]]);
            assert_eq!(result.err(), outcome, "{body} with {device:?}");
        }
    }
}

/// The stack is half of what Windows gives its main thread.
#[test]
fn the_deepest_nesting_is_run_and_compiled() {
    let depth = glkit_glsl::limits::MAX_IR_NESTING as usize - 2;
    let open = "while (x++ < 70.0) {".repeat(depth);
    let statements = format!(
        "float x = value.x; {open} {} color = vec4(x);",
        "}".repeat(depth)
    );
    let canvas = Canvas::new(2, 2);
    let draw = move || {
        let job = canvas.sheet(0.5).with_program(shading(&statements));
        each_way(None).map(|device| canvas.render_on(&device, &[&[&job]]).unwrap().uniform())
    };
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    assert_eq!(thread.spawn(draw).unwrap().join().unwrap(), [WHITE; 3]);
}
