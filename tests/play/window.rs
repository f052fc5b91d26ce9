use glkit_examples::Painter;

use super::*;

#[test]
fn window_commands_can_be_read_back_headless() -> Result {
    let mut game = watch(
        app().min_size(30, 0).max_size(10, 99_999).resizable(false),
        |controller| {
            let window = controller.window_mut();
            window.set_title("Level\0 2");
            window.toggle_fullscreen();
            window.set_cursor_grab(CursorGrab::Locked);
            window.request_size(PointSize::new(f32::NAN, 64.0));
        },
    );
    let window = game.run_frames(1)?.controller().window();
    assert_eq!(
        (window.title(), window.cursor_grab()),
        ("Level 2", CursorGrab::Locked)
    );
    assert!(window.is_fullscreen() && !window.is_resizable());
    assert_eq!(
        [
            window.min_size(),
            window.max_size(),
            window.requested_size()
        ]
        .map(|size| size.unwrap().to_string()),
        ["30x1", "30x16384", "1x64"]
    );
    assert_eq!(game.image()?.size(), PixelSize::new(40, 20));
    Ok(())
}

#[test]
fn a_new_scale_is_announced_before_the_size() -> Result {
    let mut game = watch(app(), |_| ());
    game.resize(40, 20, 1.0)?
        .resize(30, 20, 1.0)?
        .resize(30, 20, 2.0)?;
    let resized = |width, height| Event::Resized(PixelSize::new(width, height));
    assert_eq!(
        game.state().events,
        [resized(30, 20), Event::ScaleChanged(2.0), resized(60, 40)]
    );
    assert_eq!(game.controller().view().size(), PointSize::new(30.0, 20.0));
    Ok(())
}

/// Red on the left, blue on the right, and a sharp green line from a sublayer.
fn check_render_scale(app: App) -> Result {
    let mut game = app.render_scale(0.25).test_animation(|context| {
        let (painter, mut line) = (
            Painter::new(context)?,
            GlkView::new(context, PointSize::new(1.0, 20.0))?,
        );
        line.layer()
            .set_frame(PointRect::new(5.0, 0.0, 1.0, 20.0))?;
        Ok(move |frame: &mut Frame, _| {
            assert_eq!(
                (frame.size(), frame.content_scale_factor()),
                (PixelSize::new(10, 5), 0.25)
            );
            frame.add_sublayer(line.layer())?;
            line.display(&mut |frame: &mut Frame| {
                frame.clear([0.0, 1.0, 0.0, 1.0]);
                Ok(())
            })?;
            frame.clear([0.0, 0.0, 1.0, 1.0]);
            painter.rectangle(frame, [-1.0, -1.0, 0.0, 1.0], 0.0, [1.0, 0.0, 0.0, 1.0])
        })
    })?;
    let image = game.run_frames(2)?.image()?;
    assert_eq!(image.size(), PixelSize::new(40, 20));
    let (red, green, blue) = ([255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]);
    assert_eq!(
        [0, 4, 5, 6, 17, 22, 39].map(|x| image.pixel(x, 19).unwrap()),
        [red, red, green, red, red, blue, blue]
    );
    // This one is 3/8 of the way from a red texel to a blue one, and filters' weights are rounded.
    assert!(image.pixel(19, 0).unwrap()[0].abs_diff(159) <= 2);
    Ok(())
}

#[test]
fn a_render_scale_draws_fewer_pixels_and_stretches_them() -> Result {
    check_render_scale(app())?;
    check_render_scale(app().api(glkit::Api::Es2))
}

#[test]
#[ignore = "needs Mesa"]
fn a_render_scale_works_on_a_native_driver() -> Result {
    check_render_scale(app().backend(Backend::Native))
}

#[test]
fn an_icon_over_the_limit_is_ignored() -> Result {
    let icon = |width: u32| Image::from_rgba(width, 1, vec![0; 4 * width as usize]);
    let mut window = glkit::Window::default();
    window.set_icon(icon(1024)?);
    window.set_icon(icon(1025)?);
    assert_eq!(window.icon(), Some(&icon(1024)?));
    Ok(())
}

#[test]
fn scales_and_rates_past_their_limits_are_clamped_or_refused() {
    for (asked, given) in [(0.0, 0.1), (3.0, 2.0), (f32::NAN, 1.0)] {
        let game = watch(app().render_scale(asked), |_| ());
        assert_eq!(game.controller().view().render_scale(), given);
    }
    for (flag, expected) in [
        ("--render-scale=2.1", "a number from 0.1 to 2"),
        ("--fps=1001", "a whole number from 0 to 1000"),
    ] {
        assert!(message(CommandLine::new().parse_from([flag])).ends_with(expected));
    }
}
