//! The game, played by a script and with real keys.

#[path = "../examples/asteroids/game/mod.rs"]
mod game;

use std::process::Command;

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

/// Of the window, in pixels.
const WIDTH: u32 = 480;
const HEIGHT: u32 = 270;

fn command(backend: &str) -> Command {
    let mut command = example("asteroids");
    command.args(["--backend", backend, "--size", &format!("{WIDTH}x{HEIGHT}")]);
    command
}

/// The pixels of white lettering.
fn bright(pixels: &[[u8; 4]]) -> usize {
    pixels.iter().filter(|pixel| pixel[0] > 220).count()
}

fn shows_title(image: &Image) -> bool {
    bright(image.pixels()) > 3000
}

/// Until the ship thrusts, nothing else in a game is sandy.
fn shows_rocks(image: &Image) -> bool {
    let is_sandy = |[red, _, blue, _]: &&[u8; 4]| *red > 100 && red.saturating_sub(*blue) > 25;
    image.pixels().iter().filter(is_sandy).count() > 100
}

/// The heading is bright, and the score, in the top rows, is dimmed.
fn shows_pause(image: &Image) -> bool {
    let (top, rest) = image.pixels().split_at(40 * WIDTH as usize);
    bright(top) == 0 && bright(rest) > 1000
}

/// Starts a game with real keys, spins and fires until the first wave comes, flies, and pauses.
///
/// Each step waits for a picture, since a game that is short of CPU time falls behind the clock.
fn play(app: &Running, desktop: &Desktop) {
    let keys = |script: &str| desktop.xdotool(&script.split(' ').collect::<Vec<_>>());
    app.expect_picture(WIDTH, HEIGHT, shows_title);
    app.key("space");
    app.expect_picture(WIDTH, HEIGHT, |image| bright(image.pixels()) < 1000);
    keys("keydown space keydown Left");
    app.expect_picture(WIDTH, HEIGHT, shows_rocks);
    keys("keyup Left keydown Up sleep 0.6 keyup Up keyup space key Escape");
    app.expect_picture(WIDTH, HEIGHT, shows_pause);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_game_played_with_real_keys_replays_headless_to_the_same_frame() -> Result {
    let (desktop, folder) = (Desktop::start(), Scratch::create());
    let (recording, cut_short) = (folder.join("game.glkit"), folder.join("cut.glkit"));
    let app = desktop.open(command("software").arg("--record").arg(&recording));
    play(&app, &desktop);
    // The game is still running, so this is what a crash would leave.
    std::fs::copy(recording, &cut_short)?;

    let mut game = game::app()
        .replay(cut_short)
        .test_screens(Title::default(), Art::new)?;
    let replayed = game.run_replay()?.image()?;
    app.expect_picture(WIDTH, HEIGHT, |shown| *shown == replayed);
    let world = &game.state().find::<Playing>().unwrap().world;
    assert!(world.time > 1.0 && world.wave == 1);
    Ok(())
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn it_plays_on_the_native_driver() {
    let desktop = Desktop::start();
    let app = desktop.open(&mut command("native"));
    play(&app, &desktop);
    app.key("q");
    app.expect_picture(WIDTH, HEIGHT, shows_title);
    app.quit();
}
