//! The game, played by a script and with real keys.

#[path = "../examples/asteroids/game/mod.rs"]
mod game;

use game::Art;
use game::screens::{GameOver, Paused, Playing, Title};
use glkit::prelude::*;
use glkit::testing::{Golden, Harness};
use glkit::{RunOptions, Screens};
use glkit_examples::{Desktop, Running, Scratch, example};

type Game = Harness<Screens<Art>>;

/// Few frames, since each is drawn. The steps of the game are the same at any rate.
fn start(seed: u64) -> Result<Game> {
    let options = RunOptions::new().seed(seed).frames_per_second(5);
    let mut game = game::app()
        .size(320, 180)
        .options(options)
        .test_screens(Title::default(), Art::new)?;
    game.run_frames(1)?;
    Ok(game)
}

/// Each platform's `sin` and `exp` feed the pictures.
fn golden(name: &str) -> Golden {
    Golden::new(format!("tests/golden/asteroids-{name}.png"))
        .tolerance(3)
        .outliers(0.001)
}

/// The score, the lives and the wave.
fn standing(game: &Game) -> [u32; 3] {
    let world = &game.state().find::<Playing>().unwrap().world;
    [world.score, world.lives, world.wave]
}

fn spin_and_fire(game: &mut Game) -> Result {
    game.tap(Key::Space)?.run_frames(1)?.press(Key::Space)?;
    for _ in 0..4 {
        game.hold(Key::Left, 20)?.hold(Key::Up, 2)?;
    }
    Ok(())
}

#[test]
fn a_scripted_game_goes_through_every_screen_to_a_known_score() -> Result {
    let mut game = start(0)?;
    game.check_golden(golden("title"))?;
    spin_and_fire(&mut game)?;
    assert_eq!(standing(&game), [1680, 2, 1]);
    game.check_golden(golden("playing"))?;

    let before = standing(&game);
    game.release(Key::Space)?.tap(Key::Escape)?.run_frames(10)?;
    assert!(game.state().top::<Paused>().is_some());
    assert_eq!(standing(&game), before);
    game.check_golden(golden("paused"))?;

    game.tap(Key::Space)?
        .run_frames(1)?
        .press(Key::Up)?
        .hold(Key::Right, 1)?;
    game.run_until(1000, |screens| screens.top::<GameOver>().is_some())?;
    assert_eq!(game.state().top::<GameOver>().unwrap().world.score, 1930);
    game.check_golden(golden("over"))?;

    game.run_frames(6)?.tap(Key::Space)?.run_frames(1)?;
    assert_eq!(standing(&game), [0, 3, 0]);
    Ok(())
}

#[test]
fn another_seed_is_another_game() -> Result {
    let places = |seed: u64| -> Result<Vec<Vec2>> {
        let mut game = start(seed)?;
        game.tap(Key::Space)?.run_frames(12)?;
        Ok(game
            .state()
            .top::<Playing>()
            .unwrap()
            .world
            .rocks
            .iter()
            .map(|rock| rock.body.place)
            .collect())
    };
    assert_eq!(places(5)?, places(5)?);
    assert_ne!(places(5)?, places(6)?);
    Ok(())
}

#[test]
fn losing_the_focus_pauses() -> Result {
    let mut game = start(0)?;
    game.tap(Key::Space)?
        .run_frames(1)?
        .send(Event::FocusLost)?
        .run_frames(1)?;
    assert!(game.state().top::<Paused>().is_some());
    Ok(())
}

/// Starts a game with real keys, flies and fires for a while, and pauses.
fn play(app: &Running, desktop: &Desktop) -> Image {
    let gold = |image: &Image| {
        image
            .pixels()
            .iter()
            .filter(|pixel| pixel[0] > 120 && pixel[1] > 100 && pixel[2] < 60)
            .count()
    };
    app.expect_picture(480, 270, |image| gold(image) > 50);
    app.key("space");
    app.expect_picture(480, 270, |image| {
        image.pixels().iter().filter(|pixel| pixel[0] > 220).count() < 1000
    });
    for keys in [
        "keydown space keydown Left sleep 2.5",
        "keyup Left keydown Up sleep 0.6",
        "keyup Up keyup space key Escape",
    ] {
        desktop.xdotool(&keys.split(' ').collect::<Vec<_>>());
    }
    let last = std::cell::RefCell::new(None);
    let is_paused =
        |image: &Image| image.pixels().iter().filter(|pixel| pixel[0] > 220).count() > 1000;
    app.expect_picture(480, 270, |image| {
        last.replace(Some(image.clone())).as_ref() == Some(image) && is_paused(image)
    })
}

#[test]
#[ignore = "needs Xvfb"]
fn a_game_played_with_real_keys_replays_headless_to_the_same_frame() -> Result {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let recording = folder.join("game.glkit");
    let app = desktop.open(
        example("asteroids")
            .args(["--backend", "software", "--size", "480x270", "--record"])
            .arg(&recording),
    );
    let shown = play(&app, &desktop);
    // Killing it cuts the recording short, as a crash would.
    drop(app);

    let mut game = game::app()
        .replay(&recording)
        .test_screens(Title::default(), Art::new)?;
    assert!(game.run_replay()?.image()? == shown);
    let world = &game.state().find::<Playing>().unwrap().world;
    assert!(world.time > 1.0 && world.wave == 1);
    Ok(())
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn it_plays_on_the_native_driver() {
    let desktop = Desktop::start();
    let app = desktop.open(example("asteroids").args(["--backend", "native", "--size", "480x270"]));
    play(&app, &desktop);
    app.key("q");
    app.expect_picture(480, 270, |image| {
        image.pixels().iter().filter(|pixel| pixel[0] > 220).count() > 3000
    });
    app.quit();
}
