//! Whatever recurses leaves half of the 1 MiB that Windows gives its main thread to the game.

use glkit_examples::Painter;

use super::*;

fn on_small_stack(test: impl FnOnce(&GlkContext) + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    let running = thread.spawn(|| test(&software(Api::Es3)));
    running.unwrap().join().unwrap();
}

fn nest(depth: usize, [open, middle, close]: [&str; 3]) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

#[test]
fn the_deepest_shader_draws() {
    let fragment = format!(
        "precision highp float; varying vec2 v_corner;
        float same(float x) {{ return x; }}
        float first(float x) {{ return {}; }}
        float second(float x) {{ return {}; }}
        void main() {{ float x = v_corner.x; {} gl_FragColor = vec4(0, second(x), 0, 1); }}",
        nest(120, ["same(", "x", ")"]),
        nest(120, ["same(", "first(x)", ")"]),
        nest(62, ["while (x++ < 70.0) {", "", "}"]),
    );
    on_small_stack(move |context| {
        let painter = Painter::with_fragment_shader(context, &fragment).unwrap();
        // Large enough for the shader to be compiled to machine code.
        let image = render(&mut view(context, 128, 64), |frame| painter.draw(frame));
        assert!(image.unwrap().pixels().iter().all(|&pixel| pixel == GREEN));
    });
}

#[test]
fn deep_json_is_read_or_refused() {
    on_small_stack(|context| {
        for brackets in [["[", "0", "]"], [r#"{"a":"#, "0", "}"]] {
            for member in ["extras", "extensions", "unknown"] {
                for depth in [120, 100_000] {
                    let deep = nest(depth, brackets);
                    let file =
                        format!(r#"{{"asset":{{"version":"2.0"}},"{member}":{{"a":{deep}}}}}"#);
                    let refusal = message(GlkMesh::from_bytes(context, file.as_bytes()));
                    let was_read = refusal.contains("has no triangles");
                    let is_too_deep = depth > 128 && refusal.contains("recursion limit");
                    assert!(was_read || is_too_deep, "{member}, {depth}: {refusal}");
                }
            }
        }
    });
}

#[test]
fn the_deepest_layers_are_composited() {
    on_small_stack(|context| {
        let mut views: Vec<_> = (0..64).map(|_| view(context, 1, 1)).collect();
        for pair in views.windows(2) {
            pair[0].layer().add_sublayer(pair[1].layer()).unwrap();
        }
        for (depth, view) in views.iter_mut().enumerate().rev() {
            let mut fill = |frame: &mut Frame| {
                frame.clear(color(if depth == 63 { GREEN } else { RED }));
                Ok(())
            };
            view.display(&mut fill).unwrap();
        }
        assert_eq!(views[0].layer().snapshot().unwrap().pixels(), [GREEN]);
    });
}
