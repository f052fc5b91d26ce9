use glkit::RenderTargetBuilder;
use glkit_examples::Painter;

use super::*;

on_each_context!(
    a_target_is_drawn_inside_a_frame_and_then_sampled,
    contents_last_from_draw_to_draw,
    the_callers_context_comes_back_whatever_the_closure_did,
    depth_can_be_sampled,
    each_output_reaches_its_own_colour,
    an_existing_texture_is_drawn_to_and_its_mipmaps_follow,
    incompleteness_is_explained,
);

fn target(width: u32, height: u32) -> RenderTargetBuilder {
    RenderTarget::builder(PixelSize::new(width, height))
}

fn sampler(texture: &Texture) -> Painter {
    let fragment = "precision highp float; uniform sampler2D u_map; varying vec2 v_corner; void main() { gl_FragColor = texture2D(u_map, v_corner); }";
    let painter = Painter::with_fragment_shader(texture.context(), fragment).unwrap();
    painter.program.set("u_map", texture).unwrap();
    painter
}

fn a_target_is_drawn_inside_a_frame_and_then_sampled(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    let mut target = target(1, 2)
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap();
    let copy = sampler(&target.color_textures()[0]);
    let image = render(&mut view(context, 2, 2), |frame| {
        target.draw(|frame| {
            frame.clear([0.0, 0.0, 1.0, 0.2]);
            assert_eq!(
                message(copy.draw(frame)),
                "sampler `u_map` reads a texture that is being drawn to"
            );
            painter.rectangle(frame, [-1.0, 0.0, 1.0, 1.0], 0.0, color(RED))
        })?;
        copy.draw(frame)
    });
    assert_eq!(image.unwrap().pixels(), [RED, RED, BLUE, BLUE]);
    assert_eq!(
        target.read_pixels(0).unwrap().pixels(),
        [RED, [0, 0, 255, 51]]
    );
    assert_eq!(
        message(target.read_pixels(1)),
        "there is no colour 1: the render target has 1"
    );
}

fn contents_last_from_draw_to_draw(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    let described = target(2, 1)
        .color(ColorFormat::Rgba8888)
        .depth(DepthFormat::Depth16)
        .stencil(StencilFormat::Stencil8);
    let mut target = described
        .multisample(Multisample::X4)
        .build(context)
        .unwrap();
    target
        .draw(|frame| {
            frame.clear(color(BLACK));
            painter.rectangle(frame, [-1.0, -1.0, 0.5, 1.0], -0.5, color(RED))
        })
        .unwrap();
    target
        .draw(|frame| painter.rectangle(frame, WHOLE, 0.0, color(GREEN)))
        .unwrap();
    assert_eq!(GlkContext::current(), None);
    let image = target.read_pixels(0).unwrap();
    assert_eq!(image.pixels()[0], RED);
    assert_near(image.pixels()[1], [128, 128, 0, 255]);
}

fn the_callers_context_comes_back_whatever_the_closure_did(context: &GlkContext) {
    let mut target = target(1, 1)
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap();
    let other = software(Api::Es3);
    context.make_current().unwrap();
    target.draw(|_| other.make_current()).unwrap();
    assert!(context.is_current());
}

fn depth_can_be_sampled(context: &GlkContext) {
    let painter = Painter::new(context).unwrap();
    for (depth, stencil) in [
        (DepthFormat::Depth16, StencilFormat::None),
        (DepthFormat::Depth24, StencilFormat::None),
        (DepthFormat::Depth24, StencilFormat::Stencil8),
    ] {
        let mut target = target(2, 1)
            .depth_texture(depth)
            .stencil(stencil)
            .build(context)
            .unwrap();
        target
            .draw(|frame| {
                frame.clear_depth();
                painter.rectangle(frame, [-1.0, -1.0, 0.0, 1.0], -0.2, color(RED))
            })
            .unwrap();
        let texture = target.depth_texture().unwrap();
        let copy = sampler(texture);
        let image = render(&mut view(context, 2, 1), |frame| copy.draw(frame)).unwrap();
        assert_eq!([image.pixels()[0][0], image.pixels()[1][0]], [102, 255]);
        assert_eq!(
            message(texture.set_filter(Filter::Linear)),
            "a depth texture cannot be filtered"
        );
    }
}

fn each_output_reaches_its_own_colour(context: &GlkContext) {
    let built = target(1, 1)
        .color(ColorFormat::Rgba8888)
        .color(ColorFormat::Rgb565)
        .color(ColorFormat::Srgba8888)
        .build(context);
    if context.api() == Api::Es2 {
        return assert!(
            message(built)
                .ends_with("it has 3 colours, but this OpenGL ES 2.0 context draws to at most 1")
        );
    }
    let vertex = format!(
        "#version 300 es\n{}",
        Painter::VERTEX
            .replace("attribute", "in")
            .replace("varying", "out")
    );
    let fragment = "#version 300 es
        layout(location = 0) out highp vec4 colors[3];
        void main() { colors[0] = vec4(1, 0, 0, 1); colors[1] = vec4(0, 1, 0, 1); colors[2] = vec4(0, 0, 0.4, 1); }";
    let painter = Painter {
        program: Program::new(context, &vertex, fragment).unwrap(),
        ..Painter::new(context).unwrap()
    };
    painter.program.set("u_edges", WHOLE).unwrap();
    let mut target = built.unwrap();
    target.draw(|frame| painter.draw(frame)).unwrap();
    for (index, expected) in [(2, [0, 0, 170, 255]), (0, RED), (1, GREEN)] {
        assert_near(target.read_pixels(index).unwrap().pixels()[0], expected);
    }
}

fn an_existing_texture_is_drawn_to_and_its_mipmaps_follow(context: &GlkContext) {
    let blue = Image::from_rgba(2, 2, BLUE.repeat(4)).unwrap();
    let texture = GlkTextureLoader::new()
        .generate_mipmaps(true)
        .load_image(context, &blue)
        .unwrap();
    let (painter, copy) = (Painter::new(context).unwrap(), sampler(&texture));
    let mut target = target(2, 2).color_texture(&texture).build(context).unwrap();
    target
        .draw(|frame| painter.rectangle(frame, [-1.0, -1.0, 0.0, 0.0], 0.0, color(RED)))
        .unwrap();
    assert_near(
        render(&mut view(context, 1, 1), |frame| copy.draw(frame))
            .unwrap()
            .pixels()[0],
        [64, 0, 191, 255],
    );
}

fn incompleteness_is_explained(context: &GlkContext) {
    let shadow = target(2, 2).depth_texture(DepthFormat::Depth16);
    let depth = shadow
        .build(context)
        .unwrap()
        .depth_texture()
        .unwrap()
        .clone();
    let small = target(1, 1)
        .color(ColorFormat::Rgba8888)
        .build(context)
        .unwrap()
        .color_textures()[0]
        .clone();
    for (described, why) in [
        (target(2, 2), "it has neither colour nor depth to draw to"),
        (
            target(2, 2).color_texture(&small),
            "colour 0 is 1x1 pixels, and all must have the target's size",
        ),
        (
            target(2, 2).color_texture(&depth),
            "colour 0 is in a format that cannot be drawn to, such as a grey, compressed, float or depth one",
        ),
        (
            shadow.multisample(Multisample::X4),
            "multisampling needs exactly one colour, and no depth texture",
        ),
    ] {
        assert_eq!(
            message(described.build(context)),
            format!("cannot make a render target of 2x2 pixels: {why}")
        );
    }
    assert!(message(target(0, 2).build(context)).contains("each side must be 1 to"));
}
