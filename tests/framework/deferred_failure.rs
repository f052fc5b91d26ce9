//! Drawing that the software driver gives up on, long after the call that asked for it.

use glkit::ErrorKind;
use glkit_examples::Painter;

use super::*;

#[test]
fn an_endless_loop_fails_its_own_frame_and_no_other() {
    let context = software(Api::Es3);
    let endless = "uniform mediump vec4 u_color;
        void main() { gl_FragColor = u_color; while (gl_FragColor.r < 2.0) gl_FragColor *= u_color; }";
    let painter = Painter::with_fragment_shader(&context, endless).unwrap();
    let mut draw = |frame: &mut Frame| painter.rectangle(frame, WHOLE, 0.0, color(RED));
    let mut view = view(&context, 1, 1);
    let shown = view.display(&mut draw).unwrap_err();
    // The resolve runs the draw, before the pixels are asked for.
    view.set_multisample(Multisample::X4);
    for error in [shown, view.snapshot(&mut draw).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Shader);
        assert!(error.to_string().contains("endless loop"), "{error}");
    }
    assert_eq!(render(&mut view, |_| Ok(())).unwrap().pixels(), [BLACK]);
}
