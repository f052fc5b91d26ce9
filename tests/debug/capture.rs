//! Frame capture.

use base64::Engine;
use glkit::debug::Tools;
use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Api, ContextBuilder};
use glkit_examples::{Scratch, context_on, message};

use crate::rig::Rig;

fn watched() -> ContextBuilder {
    GlkContext::builder().tools(Tools::new().allow_capture(true))
}

on_each_context!(watched(); a_page_lists_each_step_and_changes_nothing);

const HOSTILE: &str = "<img src=x onerror=\"alert('x')\">";

fn pictures(page: &str) -> Vec<Image> {
    let decode = |rest: &str| {
        base64::prelude::BASE64_STANDARD
            .decode(rest.split('"').next().unwrap())
            .unwrap()
    };
    page.split("base64,")
        .skip(1)
        .map(|rest| Image::from_bytes(&decode(rest)).unwrap())
        .collect()
}

fn a_page_lists_each_step_and_changes_nothing(context: &GlkContext) {
    let (mut rig, folder) = (Rig::new(context), Scratch::create());
    rig.view.set_multisample(Multisample::X4);
    let draw = |rig: &mut Rig| {
        rig.frames(1, |scene, frame| unsafe {
            let gl = frame.gl();
            gl.object_label(glow::TEXTURE, scene.texture.raw().0.get(), Some(HOSTILE));
            gl.push_debug_group(glow::DEBUG_SOURCE_APPLICATION, 0, HOSTILE);
            scene.program.set("u_tint", vec3(0.0, 1.0, 0.0)).unwrap();
            scene.draw(frame);
            gl.pop_debug_group();
            gl.viewport(0, 0, 40, 25);
            frame.set_blend(Blend::Additive);
            scene.program.set("u_tint", vec3(0.0, 0.0, 1.0)).unwrap();
            scene.draw(frame);
            assert_eq!(gl.get_error(), glow::NO_ERROR);
        });
        rig.view.layer().snapshot().unwrap()
    };
    let usual = draw(&mut rig);
    context
        .capture_next_frame(folder.join("frame.html"))
        .unwrap();
    assert_eq!(draw(&mut rig), usual);

    let page = std::fs::read_to_string(folder.join("frame.html")).unwrap();
    let corners: Vec<_> = pictures(&page)
        .iter()
        .map(|image| [image.pixel(0, 0).unwrap(), image.pixel(0, 199).unwrap()])
        .collect();
    let [red, green, cyan] = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 255, 255, 255]];
    assert_eq!(corners, [[red, red], [green, green], [green, cyan]]);
    for words in [
        "Frame 2",
        "3. glDrawArrays(GL_TRIANGLES, 0, 3)",
        "40x25 at 0, 0",
        "GL_FUNC_ADD(GL_SRC_ALPHA, GL_ONE)",
        "u_tint<td>0, 0, 1",
        "vec2(0.5)) * vec4(u_tint, 1.0)",
        "&#60;script&#62;alert(1)",
        "&#38;amp;",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert_eq!(
        page.matches("&#60;img src=x").count(),
        3,
        "the group once, and the label for each draw"
    );
    assert!(!page.contains("<script") && !page.contains("<img src=x"));
}

#[test]
fn a_capture_that_cannot_be_made_says_why() {
    let unwatched = context_on(GlkContext::builder(), Api::Es3, None);
    assert!(message(unwatched.capture_next_frame("frame.html")).contains("allow_capture"));

    let (context, folder) = (context_on(watched(), Api::Es3, None), Scratch::create());
    context
        .capture_next_frame(folder.join("absent/frame.html"))
        .unwrap();
    let error = Rig::new(&context)
        .view
        .display(&mut |_: &mut Frame| Ok(()))
        .unwrap_err();
    assert!(error.to_string().starts_with("cannot write "), "{error}");
}

#[test]
fn steps_past_the_limit_are_only_counted() {
    let (context, folder) = (context_on(watched(), Api::Es3, None), Scratch::create());
    let depth_only = RenderTarget::builder(PixelSize::new(1, 1)).depth(DepthFormat::Depth16);
    let mut target = depth_only.build(&context).unwrap();
    context
        .capture_next_frame(folder.join("frame.html"))
        .unwrap();
    Rig::new(&context).frames(1, |_, _| {
        let clears = |frame: &mut Frame| {
            (0..5002).for_each(|_| frame.clear_depth());
            Ok(())
        };
        target.draw(clears).unwrap();
    });
    let page = std::fs::read_to_string(folder.join("frame.html")).unwrap();
    assert!(page.contains("<h2>5000. ") && page.contains("The last 3 are not listed."));
}
