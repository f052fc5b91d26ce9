use glkit::glow;
use glkit_examples::Painter;

use super::*;

on_each_context!(
    sublayers_composite_by_frame_and_order,
    opacity_and_alpha_blend,
    layers_of_any_format_show_their_own_colours,
    sublayers_nest_and_take_their_parents_scale,
    changes_to_a_sublayer_make_its_parent_stale,
    compositing_leaves_gl_state_alone,
    retained_backing_keeps_the_colour_and_not_the_sublayers,
    a_renderbuffer_of_the_users_can_be_presented,
    impossible_trees_are_refused,
);

fn fill(view: &mut GlkView, rgba: [f32; 4]) {
    view.display(&mut |frame: &mut Frame| {
        frame.clear(rgba);
        Ok(())
    })
    .unwrap();
}

fn subview(parent: &GlkView, [x, y, width, height]: [f32; 4], rgba: [f32; 4]) -> GlkView {
    let mut view = view(parent.context(), 1, 1);
    parent.layer().add_sublayer(view.layer()).unwrap();
    view.layer()
        .set_frame(PointRect::new(x, y, width, height))
        .unwrap();
    fill(&mut view, rgba);
    view
}

/// What the view presents when it draws black.
fn shown(view: &mut GlkView) -> Vec<[u8; 4]> {
    fill(view, color(BLACK));
    assert_eq!(unsafe { view.context().gl().get_error() }, 0);
    view.layer().snapshot().unwrap().pixels().to_vec()
}

fn sublayers_composite_by_frame_and_order(context: &GlkContext) {
    let mut root = view(context, 3, 2);
    let red = subview(&root, [-5.0, 0.0, 7.0, 1.0], color(RED));
    let green = subview(&root, [1.0, 0.0, 1.0, 9.0], color(GREEN));
    let _far_off = subview(&root, [1e30, -1e30, 5.0, 5.0], color(BLUE));
    assert_eq!(shown(&mut root), [RED, GREEN, BLACK, BLACK, GREEN, BLACK]);
    red.layer().set_z_position(1);
    assert_eq!(shown(&mut root), [RED, RED, BLACK, BLACK, GREEN, BLACK]);
    red.layer().set_hidden(true);
    assert_eq!(shown(&mut root)[..3], [BLACK, GREEN, BLACK]);
    drop(green);
    assert_eq!(shown(&mut root), [BLACK; 6]);
}

fn opacity_and_alpha_blend(context: &GlkContext) {
    let mut root = view(context, 1, 1);
    let _under = subview(&root, [0.0, 0.0, 1.0, 1.0], color(BLUE));
    let mut over = subview(&root, [0.0, 0.0, 1.0, 1.0], [0.4, 0.0, 0.0, 0.4]);
    assert_near(shown(&mut root)[0], [102, 0, 0, 255]);
    over.layer().set_opacity(0.5);
    assert_near(shown(&mut root)[0], [51, 0, 128, 255]);
    over.layer().set_opaque(false);
    assert_near(shown(&mut root)[0], [51, 0, 204, 255]);
    fill(&mut over, [0.4, 0.0, 0.0, 0.4]);
    assert_near(
        over.layer().snapshot().unwrap().pixels()[0],
        [102, 0, 0, 102],
    );
    over.layer().set_opacity(f32::NAN);
    assert_eq!(shown(&mut root), [BLUE]);
}

fn layers_of_any_format_show_their_own_colours(context: &GlkContext) {
    let mut root = view(context, 2, 1);
    let mut child = subview(&root, [1.0, 0.0, 1.0, 1.0], color(RED));
    child.set_multisample(Multisample::X4);
    for ((under, left), (over, right)) in GREYS
        .into_iter()
        .flat_map(|under| GREYS.map(|over| (under, over)))
    {
        root.set_color_format(under);
        child.set_color_format(over);
        fill(&mut child, [0.4; 4]);
        fill(&mut root, [0.4; 4]);
        let image = root.layer().snapshot().unwrap();
        assert_near(image.pixels()[0], left);
        assert_near(image.pixels()[1], right);
    }
}

fn sublayers_nest_and_take_their_parents_scale(context: &GlkContext) {
    let mut root = view(context, 2, 1);
    root.set_content_scale_factor(2.0).unwrap();
    let mut middle = subview(&root, [1.0, 0.0, 1.0, 1.0], color(RED));
    let _inner = subview(&middle, [0.5, 0.0, 0.5, 0.5], color(GREEN));
    fill(&mut middle, color(RED));
    middle.delete_drawable();
    assert_eq!(middle.drawable_size(), PixelSize::new(2, 2));
    assert_eq!(
        shown(&mut root),
        [BLACK, BLACK, RED, GREEN, BLACK, BLACK, RED, RED]
    );
}

fn changes_to_a_sublayer_make_its_parent_stale(context: &GlkContext) {
    let (mut root, mut child) = (view(context, 1, 1), view(context, 1, 1));
    fill(&mut child, color(RED));
    shown(&mut root);
    let parent = root.layer().clone();
    let mut after = |change: &mut dyn FnMut(&mut GlkView)| {
        change(&mut child);
        (root.needs_display(), shown(&mut root)[0])
    };
    assert_eq!(
        after(&mut |child| parent.add_sublayer(child.layer()).unwrap()),
        (true, RED)
    );
    assert_eq!(
        after(&mut |child| parent.add_sublayer(child.layer()).unwrap()),
        (false, RED)
    );
    assert_eq!(
        after(&mut |child| child.layer().set_opacity(1.0)),
        (false, RED)
    );
    assert_eq!(after(&mut |child| fill(child, color(GREEN))), (true, GREEN));
    assert_eq!(
        after(&mut |child| child.layer().remove_from_superlayer()),
        (true, BLACK)
    );
}

fn compositing_leaves_gl_state_alone(context: &GlkContext) {
    let (gl, painter, mut root) = (
        context.gl(),
        Painter::new(context).unwrap(),
        view(context, 2, 1),
    );
    let child = subview(&root, [1.0, 0.0, 1.0, 1.0], color(GREEN));
    child.layer().set_opaque(false);
    let names = [
        glow::CURRENT_PROGRAM,
        glow::ARRAY_BUFFER_BINDING,
        glow::FRAMEBUFFER_BINDING,
        glow::ACTIVE_TEXTURE,
        glow::TEXTURE_BINDING_2D,
        glow::BLEND,
        glow::BLEND_DST_RGB,
        glow::BLEND_EQUATION_RGB,
        glow::SCISSOR_TEST,
        glow::CULL_FACE,
    ];
    let state = || names.map(|name| unsafe { gl.get_parameter_i32(name) });
    let mut before = None;
    root.display(&mut |frame: &mut Frame| unsafe {
        frame.set_blend(Blend::Additive);
        frame.clear(color(BLACK));
        painter.rectangle(frame, WHOLE, 0.0, color(RED))?;
        gl.active_texture(glow::TEXTURE3);
        gl.blend_equation(glow::FUNC_REVERSE_SUBTRACT);
        gl.color_mask(false, false, false, false);
        gl.cull_face(glow::FRONT_AND_BACK);
        gl.enable(glow::CULL_FACE);
        gl.scissor(0, 0, 0, 0);
        gl.enable(glow::SCISSOR_TEST);
        before = Some(state());
        Ok(())
    })
    .unwrap();
    assert_eq!(Some(state()), before);
    assert_eq!(root.layer().snapshot().unwrap().pixels(), [RED, GREEN]);
}

fn retained_backing_keeps_the_colour_and_not_the_sublayers(context: &GlkContext) {
    let (painter, mut root) = (Painter::new(context).unwrap(), view(context, 2, 1));
    root.set_multisample(Multisample::X4);
    root.layer().set_retained_backing(true);
    let cover = subview(&root, [0.0, 0.0, 2.0, 1.0], color(BLUE));
    fill(&mut root, color(RED));
    drop(cover);
    let image = root.snapshot(&mut |frame: &mut Frame| {
        painter.rectangle(frame, [0.0, -1.0, 1.0, 1.0], 0.0, color(GREEN))
    });
    assert_eq!(image.unwrap().pixels(), [RED, GREEN]);
}

fn a_renderbuffer_of_the_users_can_be_presented(context: &GlkContext) {
    let (gl, mut root) = (context.gl(), view(context, 2, 2));
    let layer = GlkLayer::new(context, PointSize::new(1.0, 2.0)).unwrap();
    root.layer().add_sublayer(&layer).unwrap();
    context.make_current().unwrap();
    assert_eq!(
        message(layer.renderbuffer_storage(ColorFormat::Rgb565)),
        "no renderbuffer is bound to give storage to"
    );
    unsafe {
        let (framebuffer, renderbuffer) =
            (gl.create_framebuffer().ok(), gl.create_renderbuffer().ok());
        gl.bind_framebuffer(glow::FRAMEBUFFER, framebuffer);
        gl.bind_renderbuffer(glow::RENDERBUFFER, renderbuffer);
        assert_eq!(
            message(layer.present_renderbuffer()),
            "the bound renderbuffer does not have its storage from this layer"
        );
        assert_eq!(
            layer.renderbuffer_storage(ColorFormat::Rgb565).unwrap(),
            PixelSize::new(1, 2)
        );
        assert_eq!(
            gl.get_renderbuffer_parameter_i32(glow::RENDERBUFFER, glow::RENDERBUFFER_HEIGHT),
            2
        );
        gl.framebuffer_renderbuffer(
            glow::FRAMEBUFFER,
            glow::COLOR_ATTACHMENT0,
            glow::RENDERBUFFER,
            renderbuffer,
        );
        for (rows, [red, green, blue, alpha]) in [(2, color(RED)), (1, color(BLUE))] {
            gl.enable(glow::SCISSOR_TEST);
            gl.scissor(0, 0, 1, rows);
            gl.clear_color(red, green, blue, alpha);
            gl.clear(glow::COLOR_BUFFER_BIT);
        }
        layer.present_renderbuffer().unwrap();
        assert_eq!(
            gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING),
            framebuffer
        );
    }
    assert_eq!(layer.snapshot().unwrap().pixels(), [RED, BLUE]);
    assert_eq!(shown(&mut root), [RED, BLACK, BLUE, BLACK]);
}

fn impossible_trees_are_refused(context: &GlkContext) {
    let layer = |context: &GlkContext| GlkLayer::new(context, PointSize::new(1.0, 1.0)).unwrap();
    let chain: Vec<_> = (0..65).map(|_| layer(context)).collect();
    chain[..64]
        .windows(2)
        .for_each(|pair| pair[0].add_sublayer(&pair[1]).unwrap());
    let because = |parent: &GlkLayer, child: &GlkLayer| {
        message(parent.add_sublayer(child))
            .replace("that layer cannot be a sublayer, because it ", "")
    };
    assert_eq!(because(&chain[5], &chain[0]), "contains this one");
    assert_eq!(because(&chain[0], &chain[0]), "contains this one");
    assert_eq!(
        because(&chain[63], &chain[64]),
        "would be more than 64 deep"
    );
    assert_eq!(because(&chain[64], &chain[0]), "would be more than 64 deep");
    assert_eq!(
        because(&chain[0], &layer(&software(Api::Es3))),
        "belongs to another context"
    );
    assert_eq!(
        message(chain[0].snapshot()),
        "the layer holds no presented frame"
    );
}

/// The handles are of a kind that refers to nothing here, and that nothing can present to.
#[test]
fn a_window_with_a_side_of_zero_keeps_its_drawable() {
    use glkit::raw_window_handle::{WebDisplayHandle, WebWindowHandle};

    let (display, window) = (WebDisplayHandle::new(), WebWindowHandle::new(1));
    let window = unsafe { glkit::HostWindow::from_raw(display.into(), window.into()) };
    let (context, size) = (software(Api::Es3), PixelSize::new(6, 4));
    let mut view = GlkView::in_layer(GlkLayer::in_window(&context, &window, size, 2.0).unwrap());
    for (width, height) in [(0, 0), (9, 0), (0, 9)] {
        let empty = PixelSize::new(width, height);
        view.layer().set_window_size(empty, 2.0).unwrap();
        assert_eq!(render(&mut view, |_| Ok(())).unwrap().size(), size);
        assert_eq!(view.size(), PointSize::new(3.0, 2.0));
    }
    let refused = view.display(&mut |_: &mut Frame| Ok(())).unwrap_err();
    assert_eq!(refused.kind(), glkit::ErrorKind::Platform);
}
