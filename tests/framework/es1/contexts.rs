use glkit::debug::{Rule, Tools};
use glkit::{Handover, ManualClock, glow};
use glkit_examples::{Painter, Scratch};

use super::*;

on_each_context!(
    es1();
    the_loader_gives_es1_and_framebuffer_zero_is_the_drawable,
    every_view_format_works,
    each_context_has_its_own_state,
    a_sharegroup_spans_threads_and_takes_only_es1,
    a_lost_context_comes_back_as_es1,
    glkits_other_draws_mix_with_it,
);

on_each_context!(
    es1().tools(Tools::new().advisor(true).allow_capture(true));
    the_tools_see_its_draws,
    a_member_that_leaves_takes_its_programs_along,
);

fn the_loader_gives_es1_and_framebuffer_zero_is_the_drawable(context: &GlkContext) {
    type Pair = extern "system" fn(u32, u32);

    assert_eq!(context.api().to_string(), "OpenGL ES 1.1");
    assert!(context.get_proc_address("glCreateShader").is_null());
    let image = render(&mut view(context, 1, 1), |_| unsafe {
        let version = function::<extern "system" fn(u32) -> *const std::ffi::c_char>(
            context,
            "glGetString",
        )(glow::VERSION);
        assert!(
            std::ffi::CStr::from_ptr(version)
                .to_bytes()
                .starts_with(b"OpenGL ES-CM 1.1")
        );
        let mut elsewhere = 0;
        function::<extern "system" fn(i32, &mut u32)>(context, "glGenFramebuffersOES")(
            1,
            &mut elsewhere,
        );
        for name in [elsewhere, 0] {
            function::<Pair>(context, "glBindFramebufferOES")(glow::FRAMEBUFFER, name);
        }
        function::<extern "system" fn(u8, u8, u8, u8)>(context, "glColor4ub")(0, 255, 0, 255);
        function::<extern "system" fn(i32, u32, i32, *const Vec2)>(context, "glVertexPointer")(
            2,
            glow::FLOAT,
            0,
            SQUARE.as_ptr(),
        );
        function::<extern "system" fn(u32)>(context, "glEnableClientState")(0x8074);
        function::<extern "system" fn(u32, i32, i32)>(context, "glDrawArrays")(
            glow::TRIANGLE_STRIP,
            0,
            4,
        );
        Ok(())
    });
    assert_eq!(image.unwrap().pixels(), [GREEN]);
    assert_no_error(context);
}

fn every_view_format_works(context: &GlkContext) {
    use glkit::{Stencil, StencilTest};

    let gl = Es1::new(context).unwrap();
    for format in [
        ColorFormat::Rgba8888,
        ColorFormat::Rgb565,
        ColorFormat::Srgba8888,
    ] {
        for (multisample, depth) in [
            (Multisample::None, DepthFormat::Depth16),
            (Multisample::X4, DepthFormat::Depth24),
        ] {
            let mut view = view(context, 2, 1);
            view.set_color_format(format);
            view.set_multisample(multisample);
            view.set_depth_format(depth);
            view.set_stencil_format(StencilFormat::Stencil8);
            let image = render(&mut view, |frame| {
                // It reaches a little past the middle of the second pixel.
                let near = SQUARE.map(|corner| vec3(corner.x.min(0.55), corner.y, -0.5));
                frame.set_stencil(Stencil::mark(1));
                paint(&gl, GREEN);
                gl.draw_arrays(frame, Primitive::TriangleStrip, &Arrays::new(&near), ..)?;
                // The depth keeps this from one part, and the stencil from the rest.
                frame.set_stencil(Stencil::new(StencilTest::Equal, 1));
                paint(&gl, RED);
                fill(&gl, frame)
            })
            .unwrap();
            let [red, edge, ..] = image.pixels()[1];
            assert_eq!((image.pixels()[0], red), (GREEN, 0), "{format:?}");
            let partly = if has_known_driver(context) {
                100..200
            } else {
                1..255
            };
            assert_eq!(
                partly.contains(&edge),
                multisample == Multisample::X4,
                "{format:?} {edge}"
            );
        }
    }
}

fn each_context_has_its_own_state(context: &GlkContext) {
    let other = context_like(context);
    let [first, second] = [context, &other].map(|context| Es1::new(context).unwrap());
    other.make_current().unwrap();
    paint(&first, RED);
    paint(&second, BLUE);
    assert_eq!([shade(&first), shade(&second)], [RED, BLUE]);
    assert_eq!(
        message(render(&mut view(context, 1, 1), |frame| fill(
            &second, frame
        ))),
        "the frame belongs to another context"
    );
    assert_eq!(
        message(first.bind_texture(0, &texel(&second, TexelFormat::Alpha, &[0]))),
        "the texture belongs to a context of another sharegroup"
    );
    let buffer = VertexAttribBuffer::new(&other, &SQUARE).unwrap();
    let draw =
        |frame: &mut Frame| first.draw_arrays(frame, Primitive::Points, &Arrays::new(&buffer), ..);
    assert_eq!(
        message(render(&mut view(context, 1, 1), draw)),
        "the vertex buffer belongs to a context of another sharegroup"
    );

    // With another version current, a raw call reaches no ES 1.1 context.
    let set_color =
        unsafe { function::<extern "system" fn(u8, u8, u8, u8)>(context, "glColor4ub") };
    software(Api::Es2).make_current().unwrap();
    set_color(0, 255, 0, 255);
    assert_eq!(shade(&first), RED);
}

fn a_sharegroup_spans_threads_and_takes_only_es1(context: &GlkContext) {
    let member = GlkContext::builder().sharegroup(&context.sharegroup().unwrap());
    let refused = message(member.clone().api(context.driver_api()).build());
    assert!(
        refused.contains("cannot mix versions") && refused.contains("OpenGL ES 1.1 over"),
        "{refused}"
    );
    let beneath = context_on(
        GlkContext::builder(),
        context.driver_api(),
        context.native_api(),
    );
    assert!(
        es1()
            .sharegroup(&beneath.sharegroup().unwrap())
            .build()
            .is_err()
    );

    let worker = std::thread::spawn(move || {
        let gl = Es1::new(&member.build()?)?;
        paint(&gl, BLUE);
        assert_eq!(shade(&gl), BLUE);
        Handover::new(texel(&gl, TexelFormat::Alpha, &[0]))
    });
    let gl = Es1::new(context).unwrap();
    paint(&gl, GREEN);
    assert_eq!(shade(&gl), GREEN);
    let clear = worker.join().unwrap().unwrap().receive(context).unwrap();
    gl.enable(Capability::Texture2D(0)).unwrap();
    gl.bind_texture(0, &clear).unwrap();
    assert_eq!(shade(&gl), [0, 255, 0, 0]);
}

struct Game;

impl GlkViewControllerDelegate for Game {
    fn update(&mut self, _: &mut GlkViewController<Self>) -> Result {
        Ok(())
    }
}

struct Green(Es1);

impl Renderer<Game> for Green {
    fn draw(&mut self, frame: &mut Frame, _: &Game) -> Result {
        fill(&self.0, frame)
    }
}

fn green_game(context: &GlkContext) -> GlkViewController<Game> {
    let set_up = |context: &GlkContext, _: &Game| {
        let gl = Es1::new(context)?;
        paint(&gl, GREEN);
        Ok(Green(gl))
    };
    let controller = GlkViewController::new(view(context, 1, 1), &Game, set_up);
    controller.unwrap().with_clock(ManualClock::new())
}

fn a_lost_context_comes_back_as_es1(context: &GlkContext) {
    let (old, mut controller) = (Es1::new(context).unwrap(), green_game(context));
    context.simulate_loss();
    assert_eq!(
        old.push_matrix().unwrap_err().kind(),
        ErrorKind::ContextLost
    );
    assert!(controller.tick(&mut Game).unwrap());
    assert_eq!(controller.snapshot(&mut Game).unwrap().pixels(), [GREEN]);
    let now = controller.context();
    assert!(now != context);
    assert_eq!(
        (now.api(), now.driver_api()),
        (Api::Es1, context.driver_api())
    );
}

#[test]
#[ignore = "needs Mesa"]
fn a_running_game_changes_back_end() {
    let mut controller = green_game(&es1().backend(Backend::Software).build().unwrap());
    for backend in [Backend::Native, Backend::Software] {
        controller.set_backend(&mut Game, backend).unwrap();
        assert_eq!(controller.snapshot(&mut Game).unwrap().pixels(), [GREEN]);
        assert_eq!(
            (controller.context().api(), controller.context().backend()),
            (Api::Es1, backend)
        );
    }
}

fn glkits_other_draws_mix_with_it(context: &GlkContext) {
    let (gl, painter) = (Es1::new(context).unwrap(), Painter::new(context).unwrap());
    gl.enable(Capability::Texture2D(0)).unwrap();
    gl.bind_texture(0, &texel(&gl, TexelFormat::Rgba, &RED))
        .unwrap();
    let cube = GlkMesh::cuboid(context, vec3(2.0, 2.0, 1.0)).unwrap();
    let mut effect = GlkBaseEffect::new(context).unwrap();
    effect
        .texture2d0
        .set_texture(&texel(&gl, TexelFormat::Rgba, &GREEN));
    let mut canvas = glkit::canvas::Canvas::new(context).unwrap();
    let column = |x: u8| PointRect::new(x.into(), 0.0, 1.0, 1.0);
    let pixels = row(&gl, 7, |frame| {
        for x in 0..7 {
            frame.set_scissor(column(x));
            match x {
                1 => effect.draw(frame, &cube),
                2 => gl.draw_mesh(frame, &cube),
                3 => painter.rectangle(frame, WHOLE, 0.0, color(BLUE)),
                5 => canvas.draw(frame, |pen| pen.fill_rect(column(x), [1.0; 4])),
                _ => fill(&gl, frame),
            }?;
        }
        Ok(())
    });
    assert_eq!(pixels, [RED, GREEN, RED, BLUE, RED, WHITE, RED]);
    assert_eq!(
        message(Program::new(context, "#version 300 es\nvoid main() {}", "")),
        "the vertex shader is GLSL ES 3.00, which needs an OpenGL ES 3.0 context"
    );
}

fn the_tools_see_its_draws(context: &GlkContext) {
    let (gl, mut view, folder) = (
        Es1::new(context).unwrap(),
        view(context, 4, 4),
        Scratch::create(),
    );
    gl.enable(Capability::Texture2D(0)).unwrap();
    gl.bind_texture(0, &texel(&gl, TexelFormat::Rgba, &RED))
        .unwrap();
    context
        .capture_next_frame(folder.join("frame.html"))
        .unwrap();
    view.display(&mut |frame: &mut Frame| {
        frame.clear(color(BLACK));
        (0..20).try_for_each(|_| fill(&gl, frame))
    })
    .unwrap();
    let last = *view.statistics().unwrap().last().unwrap();
    assert_eq!((last.draw_calls, last.triangles), (20, 40));
    let page = std::fs::read_to_string(folder.join("frame.html")).unwrap();
    assert!(page.contains("21. glDrawArrays(GL_TRIANGLE_STRIP") && page.contains("gl_Position"));
    assert_eq!(context.findings(), []);

    view.display(&mut |frame: &mut Frame| fill(&gl, frame))
        .unwrap();
    drop((gl, view));
    context.report_leaks();
    let rules: Vec<Rule> = context
        .findings()
        .iter()
        .map(|finding| finding.rule)
        .collect();
    assert_eq!(rules, [Rule::NoClear]);
    assert_eq!(shade(&Es1::new(context).unwrap()), WHITE);
}

fn a_member_that_leaves_takes_its_programs_along(context: &GlkContext) {
    let programs = || {
        context.make_current().unwrap();
        let names = (1..64_u32).map(|name| glow::NativeProgram(name.try_into().unwrap()));
        names
            .filter(|&name| unsafe { context.gl().is_program(name) })
            .count()
    };
    let builder = es1().sharegroup(&context.sharegroup().unwrap());
    let before = programs();
    let member = builder
        .tools(Tools::new().statistics(true))
        .build()
        .unwrap();
    assert_eq!(shade(&Es1::new(&member).unwrap()), WHITE);
    assert!(programs() > before);
    drop(member);
    assert!(context.is_current());
    assert_eq!(programs(), before);
}

#[test]
fn it_is_made_only_when_asked_for() {
    let context = GlkContext::new(Api::Es1).unwrap();
    assert_eq!((context.api(), context.driver_api()), (Api::Es1, Api::Es3));
    assert_eq!(
        message(Es1::new(&GlkContext::best_available().unwrap())),
        "the fixed-function calls need a context made with `Api::Es1`, and this one is OpenGL ES 3.0"
    );
    for builder in [
        es1().driver_api(Api::Es1),
        es1().api(Api::Es3).driver_api(Api::Es2),
    ] {
        assert!(message(builder.build()).starts_with("the driver's version must be 2.0 or 3.0"));
    }
}
