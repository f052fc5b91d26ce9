//! Frame statistics and their overlay.

use std::time::Duration;

use glkit::debug::Tools;
use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Api, ContextBuilder, ManualClock};
use glkit_examples::context_on;

use crate::rig::{Rig, TRIANGLE, texture};

fn watched() -> ContextBuilder {
    GlkContext::builder().tools(Tools::new().overlay(true))
}

on_each_context!(watched(); the_apps_gl_work_is_counted, the_overlay_shows_and_leaves_gl_state_alone);

fn the_apps_gl_work_is_counted(context: &GlkContext) {
    let mut rig = Rig::new(context);
    rig.frames(130, |_, _| {});
    rig.frames(1, |scene, frame| {
        scene.triangle.set_vertices(&TRIANGLE.repeat(2)).unwrap();
        texture(frame.context());
        scene.draw(frame);
        scene
            .triangle
            .draw(frame, &scene.program, Primitive::TriangleStrip, ..)
            .unwrap();
        scene
            .triangle
            .draw(frame, &scene.program, Primitive::Lines, ..)
            .unwrap();
    });
    let statistics = rig.view.statistics().unwrap();
    let counts: Vec<_> = statistics
        .recent()
        .map(|frame| [frame.draw_calls, frame.triangles, frame.bytes_uploaded])
        .collect();
    assert_eq!(
        counts,
        [vec![[0; 3]; 119], vec![[3, 2 + 4, 6 * 8 + 16 * 4]]].concat()
    );
}

fn the_overlay_shows_and_leaves_gl_state_alone(context: &GlkContext) {
    let mut rig = Rig::new(context);
    let state = |gl: &glow::Context| unsafe {
        let names = [
            glow::CURRENT_PROGRAM,
            glow::ARRAY_BUFFER_BINDING,
            glow::VERTEX_ARRAY_BINDING,
            glow::TEXTURE_BINDING_2D,
            glow::ACTIVE_TEXTURE,
            glow::BLEND_SRC_RGB,
            glow::DEPTH_WRITEMASK,
        ];
        let switches = [
            glow::BLEND,
            glow::DEPTH_TEST,
            glow::CULL_FACE,
            glow::SCISSOR_TEST,
            glow::STENCIL_TEST,
        ];
        (
            names.map(|name| gl.get_parameter_i32(name)),
            switches.map(|name| gl.is_enabled(name)),
        )
    };
    let mut left = None;
    rig.frames(3, |scene, frame| unsafe {
        frame.set_cull(Cull::Back);
        scene.draw(frame);
        frame.gl().enable(glow::SCISSOR_TEST);
        frame.gl().scissor(0, 0, 1, 1);
        frame.gl().active_texture(glow::TEXTURE3);
        left = Some(state(frame.gl()));
    });
    assert_eq!(Some(state(context.gl())), left);
    let picture = rig.view.layer().snapshot().unwrap();
    let is_text = |pixel: &&[u8; 4]| pixel[..3].iter().all(|&channel| channel > 180);
    assert!(picture.pixels().iter().filter(is_text).count() > 100);
}

struct Idle;

impl GlkViewControllerDelegate for Idle {
    fn update(&mut self, _: &mut GlkViewController<Self>) -> Result {
        std::thread::sleep(Duration::from_millis(1));
        Ok(())
    }
}

impl GlkViewDelegate for Idle {
    fn draw(&mut self, _: &mut Frame) -> Result {
        std::thread::sleep(Duration::from_millis(2));
        Ok(())
    }
}

#[test]
fn a_controller_times_its_frames_and_counts_those_it_misses() {
    let (view, clock) = (
        Rig::new(&context_on(watched(), Api::Es3, None)).view,
        ManualClock::new(),
    );
    let mut controller = GlkViewController::combined(view).with_clock(clock.clone());
    for milliseconds in [17, 17, 50, 17] {
        assert!(controller.tick(&mut Idle).unwrap());
        clock.advance(Duration::from_millis(milliseconds));
    }
    let statistics = controller.view().statistics().unwrap();
    assert_eq!(
        statistics
            .recent()
            .map(|frame| frame.missed_frames)
            .collect::<Vec<_>>(),
        [0, 0, 0, 2]
    );
    assert_eq!(statistics.missed_frames(), 2);
    // Sleeping gives a floor, however busy the machine.
    assert!(
        statistics
            .recent()
            .all(|frame| frame.update.as_millis() >= 1 && frame.draw.as_millis() >= 2)
    );
}

#[test]
fn with_no_tools_the_loader_gives_the_drivers_own_functions() {
    let [plain, no_tools, with_tools] = [
        GlkContext::builder(),
        GlkContext::builder().tools(Tools::new()),
        watched(),
    ]
    .map(|builder| context_on(builder, Api::Es3, None));
    let draw_arrays = |context: &GlkContext| context.get_proc_address("glDrawArrays");
    assert_eq!(draw_arrays(&no_tools), draw_arrays(&plain));
    assert_ne!(draw_arrays(&with_tools), draw_arrays(&plain));
    assert!(Rig::new(&plain).view.statistics().is_none());
}
