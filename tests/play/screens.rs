use std::cell::Cell;
use std::rc::Rc;

use glkit::Screens;

use super::*;

/// The screens that were drawn, with their interpolation.
type Drawn = Rc<Cell<Vec<(&'static str, f32)>>>;

fn note(drawn: &Drawn, name: &'static str, frame: &Frame) -> Result {
    drawn.set([drawn.take(), vec![(name, frame.interpolation())]].concat());
    Ok(())
}

#[derive(Default)]
struct Starts(u32);

struct Menu;

impl Screen<Drawn> for Menu {
    fn update(&mut self, stage: &mut Stage<Drawn>) -> Result {
        let input = stage.input();
        if input.pressed(Key::Space) {
            stage.data::<Starts>().0 += 1;
            stage.push(Level::default());
        }
        if input.pressed(Key::Escape) {
            stage.pop();
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, drawn: &mut Drawn) -> Result {
        note(drawn, "menu", frame)
    }
}

#[derive(Default)]
struct Level {
    shots: u32,
    appearances: u32,
}

impl Screen<Drawn> for Level {
    fn will_appear(&mut self, _: &mut Stage<Drawn>) -> Result {
        self.appearances += 1;
        Ok(())
    }

    fn update(&mut self, stage: &mut Stage<Drawn>) -> Result {
        self.shots += u32::from(stage.input().pressed(Key::Space));
        Ok(())
    }

    fn event(&mut self, stage: &mut Stage<Drawn>, event: &Event) -> Result {
        match event {
            Event::KeyDown(Key::Escape) => stage.overlay(Pause),
            Event::KeyDown(Key::Pause) => stage.set_paused(!stage.is_paused()),
            Event::CloseRequested => stage.cancel_close(),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, drawn: &mut Drawn) -> Result {
        note(drawn, "level", frame)
    }
}

struct Pause;

impl Screen<Drawn> for Pause {
    fn update(&mut self, stage: &mut Stage<Drawn>) -> Result {
        if stage.input().pressed(Key::Escape) {
            stage.pop();
        } else if stage.input().pressed(Key::Q) {
            stage.replace_all(Menu);
        }
        Ok(())
    }

    fn draw(&self, frame: &mut Frame, drawn: &mut Drawn) -> Result {
        note(drawn, "pause", frame)
    }
}

/// With the count of times that the assets were made.
fn start() -> (Harness<Screens<Drawn>>, Drawn, Rc<Cell<u32>>) {
    let (drawn, loads) = (Drawn::default(), Rc::new(Cell::new(0)));
    let (assets, counter) = (drawn.clone(), loads.clone());
    let make_assets = move |_: &GlkContext| {
        counter.set(counter.get() + 1);
        Ok(assets.clone())
    };
    let app = app()
        .preferred_frames_per_second(50)
        .updates_per_second(100);
    (app.test_screens(Menu, make_assets).unwrap(), drawn, loads)
}

#[test]
fn screens_hand_over_without_reloading_or_passing_the_key_on() -> Result {
    let (mut game, drawn, loads) = start();
    game.tap(Key::Space)?
        .run_frames(2)?
        .tap(Key::Space)?
        .run_frames(1)?;
    assert_eq!(
        drawn.take(),
        [("level", 1.0), ("level", 0.0), ("level", 0.0)]
    );
    game.tap(Key::Escape)?.run_frames(1)?;
    assert_eq!(drawn.take(), [("level", 1.0), ("pause", 0.0)]);

    game.tap(Key::Space)?
        .run_frames(1)?
        .tap(Key::Escape)?
        .run_frames(1)?;
    let level: &Level = game.state().top().unwrap();
    assert_eq!((level.shots, level.appearances, loads.get()), (1, 2, 1));

    game.controller().context().simulate_loss();
    game.tap(Key::Escape)?.tap(Key::Q)?.run_frames(1)?;
    assert!(game.state().top::<Menu>().is_some() && game.state().find::<Level>().is_none());
    assert_eq!((game.state_mut().data::<Starts>().0, loads.get()), (1, 2));
    assert!(game.tap(Key::Escape)?.run_frames(2)?.is_closed());
    Ok(())
}

#[test]
fn a_screen_can_pause_and_refuse_to_close() -> Result {
    let (mut game, ..) = start();
    game.tap(Key::Space)?.run_frames(1)?.tap(Key::Pause)?;
    assert!(game.controller().is_paused() && !game.send(Event::CloseRequested)?.is_closed());
    assert!(start().0.send(Event::CloseRequested)?.is_closed());
    Ok(())
}

#[test]
fn screens_that_hand_over_for_ever_are_an_error() {
    struct Again;
    impl Screen for Again {
        fn will_appear(&mut self, stage: &mut Stage) -> Result {
            stage.replace(Again);
            Ok(())
        }

        fn update(&mut self, _: &mut Stage) -> Result {
            Ok(())
        }

        fn draw(&self, _: &mut Frame, _: &mut ()) -> Result {
            Ok(())
        }
    }
    assert_eq!(
        message(app().test_screens(Again, |_| Ok(()))),
        "screens handed over 64 times in a row from `will_appear`"
    );
}
