//! Each rule is tripped by its mistake, once, and not by the right way to do the same.

use glkit::debug::{Rule, Tools};
use glkit::glow::{self, HasContext};
use glkit::prelude::*;

use crate::rig::{Rig, texture};

on_each_context!(
    GlkContext::builder().tools(Tools::new().advisor(true));
    a_gl_error_is_reported_and_still_reaches_the_app,
    drawing_before_clearing,
    objects_made_in_every_frame,
    changing_an_object_that_a_draw_has_used,
    switching_between_framebuffers,
    reading_pixels_in_a_frame,
    incomplete_textures,
    sampling_the_target,
    redundant_state,
    leaks,
);

#[track_caller]
fn assert_found(context: &GlkContext, expected: &[(Rule, &str, &str)]) {
    let findings = context.findings();
    assert_eq!(findings.len(), expected.len(), "{findings:#?}");
    for (finding, &(rule, call, words)) in findings.iter().zip(expected) {
        assert_eq!(finding.rule, rule, "{finding}");
        assert!(
            finding.call.starts_with(call) && finding.problem.contains(words),
            "{finding}"
        );
        assert!(!finding.cure.is_empty());
    }
}

fn a_gl_error_is_reported_and_still_reaches_the_app(context: &GlkContext) {
    Rig::new(context).frames(3, |_, frame| unsafe {
        frame.gl().viewport(0, 0, -1, 1);
        frame.gl().enable(0x1234);
        assert_eq!(frame.gl().get_error(), glow::INVALID_VALUE);
        assert_eq!(frame.gl().get_error(), glow::NO_ERROR);
    });
    // Outside a debug context, a driver need give no reason.
    let words = match glkit_examples::has_known_driver(context) {
        true => "GL_INVALID_VALUE. The driver says: ",
        false => "GL_INVALID_VALUE.",
    };
    assert_found(
        context,
        &[
            (Rule::GlError, "glViewport(0, 0, -1, 1)", words),
            (Rule::GlError, "glEnable(0x1234)", "GL_INVALID_ENUM"),
        ],
    );
}

fn drawing_before_clearing(context: &GlkContext) {
    let mut rig = Rig::new(context);
    let mut uncleared = |frame: &mut Frame| {
        frame.clear_depth();
        rig.scene.draw(frame);
        Ok(())
    };
    rig.view.layer().set_retained_backing(true);
    rig.view.display(&mut uncleared).unwrap();
    assert_found(context, &[]);
    rig.view.layer().set_retained_backing(false);
    rig.view.display(&mut uncleared).unwrap();
    assert_found(
        context,
        &[(
            Rule::NoClear,
            "glDrawArrays(GL_TRIANGLES, 0, 3)",
            "before it clears",
        )],
    );
}

fn objects_made_in_every_frame(context: &GlkContext) {
    let mut rig = Rig::new(context);
    rig.frames(2, |_, _| {});
    let wasteful = |_: &mut _, frame: &mut Frame| {
        crate::rig::Scene::new(frame.context());
        target(frame.context());
    };
    rig.frames(9, wasteful);
    rig.frames(1, |_, _| {});
    rig.frames(9, wasteful);
    assert_found(context, &[]);
    rig.frames(5, wasteful);
    assert_found(
        context,
        &[
            (Rule::MadeEveryFrame, "glGenFramebuffers", "A framebuffer"),
            (Rule::MadeEveryFrame, "glGenTextures", "A texture"),
            (Rule::MadeEveryFrame, "glCreateProgram()", "A program"),
        ],
    );
}

fn target(context: &GlkContext) -> RenderTarget {
    RenderTarget::builder(PixelSize::new(4, 4))
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap()
}

fn change_both(scene: &mut crate::rig::Scene, frame: &mut Frame) {
    scene.triangle.update(0, &[vec2(-1.0, -1.0)]).unwrap();
    let texel = glow::PixelUnpackData::Slice(Some(&[0; 4]));
    unsafe {
        frame
            .gl()
            .bind_texture(glow::TEXTURE_2D, Some(scene.texture.raw()));
        frame.gl().tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            1,
            1,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            texel,
        );
    }
}

fn changing_an_object_that_a_draw_has_used(context: &GlkContext) {
    let mut rig = Rig::new(context);
    rig.frames(2, |scene, frame| {
        change_both(scene, frame);
        scene.draw(frame);
        scene.triangle.set_vertices(&crate::rig::TRIANGLE).unwrap();
        scene.triangle.update(0, &[vec2(-1.0, -1.0)]).unwrap();
    });
    assert_found(context, &[]);
    rig.frames(2, |scene, frame| {
        scene.draw(frame);
        change_both(scene, frame);
    });
    assert_found(
        context,
        &[
            (
                Rule::ChangedAfterUse,
                "glBufferSubData(GL_ARRAY_BUFFER, 0, 8,",
                "used buffer",
            ),
            (
                Rule::ChangedAfterUse,
                "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1,",
                "used texture",
            ),
        ],
    );
}

fn switching_between_framebuffers(context: &GlkContext) {
    let (mut rig, mut target) = (Rig::new(context), target(context));
    for (visits, expected) in [
        (2, &[][..]),
        (
            3,
            &[(Rule::FramebufferSwitching, "glDrawArrays", "coming back")],
        ),
    ] {
        rig.frames(2, |scene, frame| {
            for _ in 0..visits {
                let cleared = |frame: &mut Frame| {
                    frame.clear(Vec4::ZERO);
                    scene.draw(frame);
                    Ok(())
                };
                target.draw(cleared).unwrap();
                scene.draw(frame);
                scene.draw(frame);
            }
        });
        assert_found(context, expected);
    }
}

fn reading_pixels_in_a_frame(context: &GlkContext) {
    let (mut rig, target) = (Rig::new(context), target(context));
    rig.frames(1, |scene, frame| scene.draw(frame));
    rig.view.layer().snapshot().unwrap();
    target.read_pixels(0).unwrap();
    assert_found(context, &[]);
    rig.frames(2, |_, _| drop(target.read_pixels(0)));
    assert_found(
        context,
        &[(
            Rule::ReadMidFrame,
            "glReadPixels(0, 0, 4, 4, GL_RGBA",
            "middle of a frame",
        )],
    );
}

fn incomplete_textures(context: &GlkContext) {
    let mut rig = Rig::new(context);
    let mut draw_with = |change: &dyn Fn(&glow::Context)| {
        rig.frames(2, |scene, frame| unsafe {
            frame
                .gl()
                .bind_texture(glow::TEXTURE_2D, Some(scene.texture.raw()));
            change(frame.gl());
            scene.draw(frame);
        });
    };
    let define = |gl: &glow::Context, level: i32, side: i32| unsafe {
        let none = glow::PixelUnpackData::Slice(None);
        gl.tex_image_2d(
            glow::TEXTURE_2D,
            level,
            glow::RGBA as i32,
            side,
            side,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            none,
        );
    };
    draw_with(&|gl| unsafe {
        gl.tex_parameter_i32(
            glow::TEXTURE_2D,
            glow::TEXTURE_MIN_FILTER,
            glow::LINEAR_MIPMAP_LINEAR as i32,
        );
        gl.generate_mipmap(glow::TEXTURE_2D);
    });
    assert_found(context, &[]);
    draw_with(&|gl| define(gl, 2, 2));
    draw_with(&|gl| define(gl, 0, 0));
    assert_found(
        context,
        &[
            (
                Rule::IncompleteTexture,
                "glDrawArrays",
                "needs mipmaps, and level 2 is absent or does not fit",
            ),
            (
                Rule::IncompleteTexture,
                "glDrawArrays",
                "`u_texture` reads black",
            ),
        ],
    );
}

fn sampling_the_target(context: &GlkContext) {
    let (mut rig, mut target) = (Rig::new(context), target(context));
    let own = target.color_textures()[0].clone();
    for (sampled, expected) in [
        (texture(context), &[][..]),
        (own, &[(Rule::FeedbackLoop, "glDrawArrays", "`u_texture`")]),
    ] {
        rig.frames(2, |scene, _| {
            let raw_draw = |frame: &mut Frame| unsafe {
                frame.clear(Vec4::ZERO);
                scene.program.bind()?;
                frame
                    .gl()
                    .bind_texture(glow::TEXTURE_2D, Some(sampled.raw()));
                frame.gl().draw_arrays(glow::TRIANGLES, 0, 3);
                Ok(())
            };
            target.draw(raw_draw).unwrap();
        });
        assert_found(context, expected);
    }
}

fn redundant_state(context: &GlkContext) {
    let mut rig = Rig::new(context);
    rig.frames(2, |scene, frame| unsafe {
        for _ in 0..100 {
            frame.gl().enable(glow::BLEND);
            scene.draw(frame);
        }
    });
    assert_found(context, &[]);
    rig.frames(2, |_, frame| {
        (0..51).for_each(|_| unsafe { frame.gl().enable(glow::BLEND) })
    });
    assert_found(
        context,
        &[(Rule::RedundantState, "glEnable(GL_BLEND)", "50 or more")],
    );
}

fn leaks(context: &GlkContext) {
    Rig::new(context).frames(2, |scene, frame| scene.draw(frame));
    context.report_leaks();
    assert_found(context, &[]);
    std::mem::forget([texture(context), texture(context)]);
    unsafe { context.gl().create_framebuffer() }.unwrap();
    context.report_leaks();
    context.report_leaks();
    assert_found(
        context,
        &[
            (Rule::Leak, "glGenFramebuffers", "of 1 in all"),
            (Rule::Leak, "glGenTextures", "of 2 in all"),
        ],
    );
}
