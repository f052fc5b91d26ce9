//! The GL calls, allocations and system calls of a draw that follows one like it.

use glkit::debug::Tools;
use glkit::es1::{Arrays, Es1};
use glkit::glow::{self, HasContext};
use glkit::prelude::*;
use glkit::{Api, NativeApi, Stencil};
use glkit_examples::allocations::allocations_in;
use glkit_examples::{Scratch, context_on, is_alone, run_alone_by};

use crate::props::{Props, view};

on_each_context!(
    GlkContext::builder().tools(Tools::new().statistics(true));
    a_draw_sends_only_what_changed,
    changing_a_buffer_does_not_make_the_next_draw_send_more,
);

on_each_context!(a_draw_allocates_nothing);

const TRIANGLES: Primitive = Primitive::Triangles;

/// What it is, the GL calls that it needs, and the draw, which is given a number that counts up.
type Case<'a> = (
    &'static str,
    u64,
    Box<dyn FnMut(&mut Frame, u64) -> Result + 'a>,
);

fn case<'a>(
    name: &'static str,
    calls: u64,
    draw: impl FnMut(&mut Frame, u64) -> Result + 'a,
) -> Case<'a> {
    (name, calls, Box::new(draw))
}

/// Out of sight, where a rasteriser has no work to make room for.
fn place(step: u64) -> Mat4 {
    Mat4::from_translation(vec3(100.0 + step as f32, 0.0, 0.0))
}

fn cases<'a>(context: &GlkContext, props: &'a Props) -> Vec<Case<'a>> {
    let (flat, textured) = (&props.flat, &props.textured);
    flat.set("u_place", place(0)).unwrap();
    textured.set("u_place", place(0)).unwrap();
    let mut cases = vec![
        case("again", 1, |frame, _| props.fill(frame)),
        case("the same uniforms", 1, |frame, _| {
            flat.set("u_place", place(0))?;
            flat.set("u_colors", [Vec4::X, Vec4::Y, Vec4::NAN])?;
            flat.set("u_colors[1]", Vec4::Y)?;
            textured.set("u_place", place(0))?;
            props.fill(frame)
        }),
        case("a new matrix", 2, |frame, step| {
            flat.set("u_place", place(step))?;
            props.fill(frame)
        }),
        case("indexed and textured", 1, |frame, _| {
            textured.set("u_first", &props.textures[0])?;
            props.indexed.draw(frame, textured, TRIANGLES, ..)
        }),
        case("a new texture", 2, |frame, step| {
            textured.set("u_second", &props.textures[step as usize % 3])?;
            props.indexed.draw(frame, textured, TRIANGLES, ..)
        }),
        case("two programs in turn", 2, move |frame, step| {
            props.cube.draw(frame, [flat, textured][step as usize % 2])
        }),
        case("two arrays in turn", 2, |frame, step| match step % 2 {
            0 => props.fill(frame),
            _ => props.indexed.draw(frame, flat, TRIANGLES, ..),
        }),
        case("another context's buffer", 1, |frame, _| {
            props.foreign.draw(frame, flat, TRIANGLES, ..)
        }),
        case("an array over that", 1, |frame, _| {
            props.over_foreign.draw(frame, flat, TRIANGLES, ..)
        }),
        case("all of a frame's settings", 1, |frame, _| {
            frame.set_scissor(PointRect::new(1.0, 1.0, 2.0, 2.0));
            frame.set_stencil(Stencil::mark(1));
            frame.set_color_write(false);
            frame.set_blend(Blend::Alpha);
            frame.set_cull(Cull::Back);
            props.fill(frame)
        }),
        case("a new scissor", 2, |frame, step| {
            frame.set_scissor(PointRect::new((step % 2) as f32, 1.0, 2.0, 2.0));
            props.fill(frame)
        }),
        case("raw GL once", 1, |frame, step| {
            if step == 1 {
                unsafe { frame.gl().enable(glow::BLEND) };
            }
            props.fill(frame)
        }),
    ];
    cases.extend(effect_cases(context, props));
    if let Some(es3) = &props.es3 {
        es3.instanced.set("u_place", place(0)).unwrap();
        cases.push(case("instances, a block and a shadow", 1, |frame, _| {
            es3.instanced.set("Tint", &es3.tints[0])?;
            (props.indexed).draw_instanced(frame, &es3.instanced, TRIANGLES, .., &es3.turns[0])
        }));
        cases.push(case("a new block", 2, |frame, step| {
            es3.instanced.set("Tint", &es3.tints[step as usize % 2])?;
            (props.cube).draw_instanced(frame, &es3.instanced, &es3.turns[0])
        }));
    }
    cases
}

fn effect_cases<'a>(context: &GlkContext, props: &'a Props) -> [Case<'a>; 5] {
    let faces = Image::from_rgba(1, 6, vec![99; 24]).unwrap();
    let sky = GlkTextureLoader::new();
    let sky = (sky.load(
        context,
        &TextureSource::cube_strip(TextureSource::image(faces)),
    ))
    .unwrap();
    let mut still = props.effect.clone();
    still.transform.modelview_matrix = place(0);
    still.texture2d0.set_texture(&props.textures[0]);
    let mut mirror = GlkReflectionMapEffect::new(context, &sky).unwrap();
    mirror.base = still.clone();
    let mut skybox = GlkSkyboxEffect::new(context, &sky).unwrap();
    skybox.transform = still.transform;
    let (mut moving, mut prepared) = (still.clone(), still.clone());
    [
        case("an effect", 1, move |frame, _| {
            still.draw(frame, &props.cube)
        }),
        // The normal matrix stays, and a directional light needs no modelview.
        case("an effect that moves", 2, move |frame, step| {
            moving.transform.modelview_matrix = place(step);
            moving.draw(frame, &props.cube)
        }),
        case("a prepared effect", 1, move |frame, _| {
            props.cube.draw(frame, prepared.prepare_to_draw()?)
        }),
        case("a reflection", 1, move |frame, _| {
            mirror.draw(frame, &props.cube)
        }),
        case("a skybox", 1, move |frame, _| skybox.draw(frame)),
    ]
}

/// The GL calls that each draw adds to a frame that has had a few.
fn calls_per_draw(view: &mut GlkView, draw: &mut dyn FnMut(&mut Frame, u64) -> Result) -> f64 {
    let [_, few, many] = [6, 6, 66].map(|draws| {
        view.display(&mut |frame: &mut Frame| (0..draws).try_for_each(|step| draw(frame, step)))
            .unwrap();
        view.statistics().unwrap().last().unwrap().gl_calls
    });
    (many as f64 - few as f64) / 60.0
}

fn a_draw_sends_only_what_changed(context: &GlkContext) {
    let (props, mut view) = (Props::new(context), view(context, 4.0));
    for (name, calls, mut draw) in cases(context, &props) {
        assert_eq!(calls_per_draw(&mut view, &mut draw), calls as f64, "{name}");
    }
}

fn changing_a_buffer_does_not_make_the_next_draw_send_more(context: &GlkContext) {
    let (mut props, mut view) = (Props::new(context), view(context, 4.0));
    let [without, with] = [false, true].map(|draws| {
        calls_per_draw(&mut view, &mut |frame, step| {
            props.triangle.update(0, &[vec2(step as f32, 0.0)])?;
            if draws { props.fill(frame) } else { Ok(()) }
        })
    });
    assert_eq!(with, without + 1.0);
}

/// Has `measure` run each case's draws after its first few, in a frame after its first.
fn in_steady_state(context: &GlkContext, mut measure: impl FnMut(&str, &mut dyn FnMut())) {
    let (props, mut view) = (Props::new(context), view(context, 4.0));
    for (name, _, mut draw) in cases(context, &props) {
        for is_warm in [false, true] {
            let mut delegate = |frame: &mut Frame| {
                (0..6).try_for_each(|step| draw(frame, step))?;
                let mut rest = || (6..106).for_each(|step| draw(frame, step).unwrap());
                if is_warm {
                    measure(name, &mut rest);
                } else {
                    rest();
                }
                Ok(())
            };
            view.display(&mut delegate).unwrap();
        }
    }
}

fn a_draw_allocates_nothing(context: &GlkContext) {
    in_steady_state(context, |name, draws| {
        assert_eq!(allocations_in(draws), 0, "{name}");
    });
}

/// The draws lie between two calls that strace shows with a path of our choosing. They make none of
/// their own; what a driver does to hand work to its threads, or to get memory, is left out.
#[test]
#[ignore = "needs Mesa and strace"]
fn a_draw_makes_no_system_call() {
    if is_alone() {
        let mark = |what: &str| _ = std::fs::metadata(format!("/glkit {what}"));
        let between_marks = |name: &str, draws: &mut dyn FnMut()| {
            mark(&format!("begins {name}"));
            draws();
            mark("ends");
        };
        let native = |builder| context_on(builder, Api::Es3, Some(NativeApi::Es));
        in_steady_state(&native(GlkContext::builder()), between_marks);

        let context = native(GlkContext::builder().api(Api::Es1));
        let (gl, corners) = (Es1::new(&context).unwrap(), [Vec2::splat(9.0); 3]);
        let mut delegate = |frame: &mut Frame| {
            let mut draw = || gl.draw_arrays(frame, TRIANGLES, &Arrays::new(&corners), ..);
            draw()?;
            between_marks("ES 1.1", &mut || (0..100).for_each(|_| draw().unwrap()));
            Ok(())
        };
        return view(&context, 4.0).display(&mut delegate).unwrap();
    }
    let folder = Scratch::create();
    let mut strace = std::process::Command::new("strace");
    strace.args(["-ff", "-o"]).arg(folder.join("thread"));
    let traced = run_alone_by(strace.arg(std::env::current_exe().unwrap()));
    assert_eq!(traced, Ok(()));
    let trace = (std::fs::read_dir(&*folder).unwrap())
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
        .find(|trace| trace.contains("/glkit begins"))
        .unwrap();
    let stretches: Vec<&str> = trace.split("/glkit begins ").skip(1).collect();
    assert_eq!(stretches.len(), 20);
    for stretch in stretches {
        let lines = stretch.lines().skip(1);
        let calls: Vec<&str> = (lines.take_while(|line| !line.contains("/glkit ends")))
            .filter(|line| !DRIVERS_OWN.iter().any(|name| line.starts_with(name)))
            .collect();
        assert_eq!(calls, [""; 0], "{}", stretch.lines().next().unwrap());
    }
}

const DRIVERS_OWN: [&str; 6] = [
    "futex(",
    "mmap(",
    "munmap(",
    "mprotect(",
    "madvise(",
    "brk(",
];
