use std::path::Path;

use glkit::{Button, GamepadAxis, Modifiers, Touch};

use super::*;

fn inputs() -> Harness<Watcher<Input>> {
    watch(app(), |controller| controller.input())
}

/// Runs a frame, and returns what its update saw.
fn next(game: &mut Harness<Watcher<Input>>) -> Input {
    game.run_frames(1).unwrap().state_mut().seen.pop().unwrap()
}

fn phases(input: &Input, button: Button) -> [bool; 3] {
    [
        input.pressed(button),
        input.held(button),
        input.released(button),
    ]
}

#[test]
fn a_press_and_a_release_are_each_seen_once_and_a_tap_is_not_lost() -> Result {
    for button in [
        Key::A.into(),
        MouseButton::Right.into(),
        GamepadButton::South.into(),
    ] {
        let mut game = inputs();
        assert_eq!(
            phases(&next(game.press(button)?), button),
            [true, true, false]
        );
        assert_eq!(
            phases(&next(game.press(button)?), button),
            [false, true, false]
        );
        assert_eq!(
            phases(&next(game.release(button)?), button),
            [false, false, true]
        );
        assert_eq!(phases(&next(game.tap(button)?), button), [true; 3]);
        assert_eq!(phases(&next(&mut game), button), [false; 3]);
    }
    Ok(())
}

#[test]
fn presses_and_releases_pair_up() -> Result {
    let mut game = inputs();
    game.release(Key::Tab)?
        .press(Key::A)?
        .press(Key::A)?
        .release(Key::A)?
        .release(Key::A)?;
    game.send(Event::TouchUp(Touch::new(1, Vec2::ZERO)))?
        .send(Event::GamepadDisconnected(3))?;
    let expected = [
        Event::KeyDown(Key::A),
        Event::KeyRepeat(Key::A),
        Event::KeyUp(Key::A),
    ];
    assert_eq!(game.state().events, expected);
    assert_eq!(next(&mut game).events(), expected);
    Ok(())
}

#[test]
fn losing_the_focus_releases_everything() -> Result {
    let (mut game, finger) = (inputs(), Touch::new(4, vec2(1.0, 2.0)));
    game.press(Key::ShiftLeft)?
        .press(MouseButton::Left)?
        .press(GamepadButton::Start)?;
    game.send(Event::GamepadMoved(0, GamepadAxis::LeftX, 0.5))?
        .send(Event::TouchDown(finger))?;
    assert!(next(&mut game).modifiers().shift);
    let input = next(game.send(Event::FocusLost)?);
    assert_eq!(
        input.events(),
        [
            Event::ModifiersChanged(Modifiers::default()),
            Event::KeyUp(Key::ShiftLeft),
            Event::MouseUp(MouseButton::Left),
            Event::GamepadUp(0, GamepadButton::Start),
            Event::GamepadMoved(0, GamepadAxis::LeftX, 0.0),
            Event::TouchCancelled(finger),
            Event::FocusLost,
        ]
    );
    assert!(!input.has_focus() && input.touches().is_empty() && input.direction() == Vec2::ZERO);
    Ok(())
}

#[test]
fn the_mouse_text_touches_and_files_add_up_between_updates() -> Result {
    let mut game = inputs();
    game.move_mouse([10.0, 10.0])?
        .move_mouse([12.0, 7.0])?
        .send(Event::MouseLeft)?;
    game.move_mouse([30.0, 1.0])?
        .move_mouse([31.0, 1.0])?
        .type_text("né\u{8}e")?;
    for _ in 0..2 {
        game.send(Event::Scroll(Vec2::Y))?
            .send(Event::MouseMotion(vec2(3.0, 4.0)))?;
    }
    let (first, second) = (Touch::new(1, Vec2::ZERO), Touch::new(2, Vec2::ONE));
    game.send(Event::TouchDown(first))?
        .send(Event::TouchDown(second))?
        .send(Event::TouchUp(first))?;
    game.send(Event::TouchMoved(Touch::new(2, Vec2::X)))?
        .send(Event::FileDropped("a.png".into()))?;

    let input = next(&mut game);
    assert_eq!(
        (input.mouse_position(), input.mouse_delta()),
        (vec2(31.0, 1.0), vec2(3.0, -3.0))
    );
    assert_eq!(
        (input.scroll(), input.mouse_motion()),
        (vec2(0.0, 2.0), vec2(6.0, 8.0))
    );
    assert_eq!(
        (input.text(), input.touches()),
        ("née", &[Touch::new(2, Vec2::X)][..])
    );
    assert!(
        input.new_touches().eq([first, second]) && input.dropped_files().eq([Path::new("a.png")])
    );

    let input = next(&mut game);
    assert_eq!(
        [input.mouse_delta(), input.scroll(), input.mouse_motion()],
        [Vec2::ZERO; 3]
    );
    assert_eq!(
        (input.text(), input.touches().len(), input.events().len()),
        ("", 1, 0)
    );
    Ok(())
}

#[test]
fn gamepads_are_told_apart_and_an_unplugged_one_lets_go() -> Result {
    let mut game = inputs();
    game.press(Key::W)?
        .send(Event::GamepadDown(1, GamepadButton::East))?;
    game.send(Event::GamepadConnected(0))?
        .send(Event::GamepadMoved(1, GamepadAxis::LeftX, 1.0))?;
    let input = next(&mut game);
    assert!(input.pressed((Key::Space, [GamepadButton::East])));
    assert!(
        input.gamepad(1).held(GamepadButton::East) && !input.gamepad(0).held(GamepadButton::East)
    );
    assert!(input.direction().abs_diff_eq(Vec2::ONE.normalize(), 1e-6));

    let input = next(
        game.send(Event::GamepadDisconnected(0))?
            .send(Event::GamepadDisconnected(1))?,
    );
    assert!(input.gamepad(1).released(GamepadButton::East) && !input.gamepad(1).is_connected());
    assert_eq!(input.direction(), Vec2::Y);
    Ok(())
}

#[test]
fn what_is_pressed_in_a_pause_is_not_saved_up() -> Result {
    let mut game = inputs();
    game.tap(Key::Pause)?
        .tap(Key::Space)?
        .press(Key::Left)?
        .run_frames(5)?;
    assert!(game.state().seen.is_empty());
    let input = next(game.tap(Key::Pause)?);
    assert!(input.presses().next().is_none() && input.held(Key::Left));
    Ok(())
}

#[test]
fn input_and_the_window_outlive_the_context() -> Result {
    let mut game = inputs();
    game.press(Key::A)?
        .controller_mut()
        .view_mut()
        .set_render_scale(0.5);
    game.controller().context().simulate_loss();
    assert_eq!(phases(&next(&mut game), Key::A.into()), [true, true, false]);
    assert_eq!(
        phases(&next(&mut game), Key::A.into()),
        [false, true, false]
    );
    assert_eq!(game.controller().window().title(), "Test");
    assert_eq!(game.controller().view().content_scale_factor(), 0.5);
    Ok(())
}

#[test]
fn events_that_no_update_takes_are_kept_up_to_a_limit() -> Result {
    let mut game = watch(app(), |controller| controller.input().text().len());
    game.type_text(&"a".repeat(65_537))?.run_frames(1)?;
    let state = game.state();
    assert_eq!((state.seen[0], state.events.len()), (65_536, 65_537));
    Ok(())
}
