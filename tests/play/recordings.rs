use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use glkit::{ErrorKind, GamepadAxis, Modifiers, RunOptions, Touch};
use glkit_examples::Scratch;

use super::*;

/// Every kind of line and every name of version 1. Later versions add samples, and leave this one alone.
const SAMPLE: &str = include_str!("every-step.glkit");

/// Each update's length in microseconds, and its drawable's size.
type Replay = Harness<Watcher<(u128, PixelSize)>>;

fn replay(text: impl AsRef<[u8]>) -> Result<Replay> {
    let folder = Scratch::create();
    std::fs::write(folder.join("run"), text)?;
    let mut game = app()
        .seed(5)
        .replay(folder.join("run"))
        .test_combined(|_| {
            Ok(Watcher::new(|controller| {
                (
                    controller.time_since_last_update().as_micros(),
                    controller.view().drawable_size(),
                )
            }))
        })?;
    game.run_replay()?;
    Ok(game)
}

#[test]
fn the_stored_sample_means_what_it_always_has() -> Result {
    let game = replay(SAMPLE)?;
    let (first, second) = (PixelSize::new(30, 15), PixelSize::new(25, 20));
    assert_eq!(
        game.state().seen,
        [(0, first), (33_999, first), (0, second), (40_000, second)]
    );
    assert_eq!(game.state().interpolations.len(), 5);
    let controller = game.controller();
    assert_eq!(
        (
            controller.seed(),
            controller.display_link().frame_interval()
        ),
        (u64::MAX, 4)
    );
    assert!(game.is_closed() && controller.view().size() == PointSize::new(25.0, 20.0));

    let touch = |id, x, y| Touch::new(id, vec2(x, y));
    let expected = [
        Event::FocusGained,
        Event::KeyDown(Key::Space),
        Event::KeyRepeat(Key::Space),
        Event::KeyUp(Key::Space),
        Event::ModifiersChanged(Modifiers {
            shift: true,
            control: true,
            alt: true,
            logo: true,
        }),
        Event::ModifiersChanged(Modifiers::default()),
        Event::Text('é'),
        Event::Shortcut('z'),
        Event::Composing("日 100%".into()),
        Event::Composing(String::new()),
        Event::MouseMoved(vec2(1.0 / 3.0, -12.5)),
        Event::MouseMotion(vec2(-1.0, 1e-7)),
        Event::MouseLeft,
        Event::MouseDown(MouseButton::Left),
        Event::MouseUp(MouseButton::Left),
        Event::Scroll(Vec2::NEG_Y),
        Event::TouchDown(touch(7, 1.0, 2.0)),
        Event::TouchMoved(touch(7, 3.0, 4.0)),
        Event::TouchUp(touch(7, 5.0, 6.0)),
        Event::TouchDown(touch(8, 0.0, 0.0)),
        Event::TouchCancelled(touch(8, 0.0, 0.0)),
        Event::GamepadConnected(2),
        Event::GamepadDown(2, GamepadButton::South),
        Event::GamepadUp(2, GamepadButton::South),
        Event::GamepadMoved(2, GamepadAxis::LeftX, -0.25),
        Event::GamepadMoved(2, GamepadAxis::LeftX, 0.0),
        Event::GamepadDisconnected(2),
        Event::FileDropped("/maps/first level.txt".into()),
        Event::ScaleChanged(1.0),
        Event::Resized(second),
        Event::KeyDown(Key::A),
    ];
    assert_eq!(game.state().events[..expected.len()], expected);
    Ok(())
}

#[test]
fn the_stored_timings_are_the_links_whatever_the_clock_says() -> Result {
    let folder = Scratch::create();
    std::fs::write(folder.join("run"), include_str!("timing.glkit"))?;
    let mut game = app().replay(folder.join("run")).test_combined(|_| {
        Ok(Watcher::new(|controller| {
            let link = controller.display_link();
            let step = controller.time_since_last_update();
            let times = [
                link.timestamp(),
                link.target_timestamp(),
                link.duration(),
                step,
            ];
            (
                link.follows_display(),
                controller.view().refresh_rate().millihertz(),
                times.map(|time| time.as_micros()),
                link.missed_frames(),
            )
        }))
    })?;
    assert_eq!(
        game.run_replay()?.state().seen,
        [
            (false, 60_000, [1, 16_667, 16_666, 0], 0),
            (true, 75_000, [13_400, 26_733, 13_333, 13_333], 0),
            (true, 75_000, [40_066, 66_733, 13_333, 26_666], 1),
            (true, 144_000, [50_066, 59_000, 10_000, 10_000], 0),
        ]
    );
    Ok(())
}

#[test]
fn editing_and_skippable_lines_change_nothing() -> Result {
    let expected = replay(SAMPLE)?;
    for text in [
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
        SAMPLE
            .replace(' ', " \t")
            .replace('\n', " \n\n  # a note\n"),
        SAMPLE
            .replace("seed", "?later 1\nseed")
            .replace("1000 frame", "1000 ?later 1\n1000 frame"),
        SAMPLE.trim_end().to_owned(),
    ] {
        let game = replay(text)?;
        assert_eq!(
            (&game.state().seen, &game.state().events),
            (&expected.state().seen, &expected.state().events)
        );
    }
    Ok(())
}

#[test]
fn a_recording_that_is_cut_anywhere_plays_to_its_last_whole_frame() {
    let whole = "glkit-recording 1\nsize 4 4 1\n0 frame\n5 text U+00E9\n20000000 frame\n20000001 mouse-moved 12 34\n20000002 end";
    for length in 0..whole.len() {
        let cut = &whole[..length];
        let played = replay(cut).map(|game| (game.state().seen.len(), game.state().events.len()));
        let frames = cut.matches("frame").count();
        assert_eq!(
            played.ok(),
            frames.checked_sub(1).map(|events| (frames, events)),
            "{cut}"
        );
    }
}

#[test]
fn a_bad_recording_is_refused_in_words() {
    use ErrorKind::{Damaged, UnknownFormat, Unsupported};
    let with = |from, to| SAMPLE.replacen(from, to, 1).into_bytes();
    #[rustfmt::skip]
    let cases = [
        (with("\n", "\r"), Damaged, "its lines end in CR"),
        (Vec::new(), Damaged, "it is empty"),
        (b"\x89PNG\r\n".to_vec(), UnknownFormat, "it is not a recording"),
        (b"\xFF\xFEg\0".to_vec(), UnknownFormat, "it is UTF-16"),
        (with("ing 1", "ing 2"), Unsupported, "version 2 of the format, and this glkit reads up to 1"),
        (with("seed", "luck"), Unsupported, "line 5: `luck` is no setting that this glkit knows"),
        (with("focus-gained", "pinch 2"), Unsupported, "line 7: `pinch` is no kind of step"),
        (with("Space", "F99"), Unsupported, "line 9: `F99` is no key"),
        (with("size 60 30 1.5\n", ""), Damaged, "no `size` comes before it"),
        (with("size 60", "size 0"), Damaged, "line 2: `0` is not a side of 1 to 65536 pixels"),
        (with("1.5", "1,5"), Damaged, "`1,5` is not a scale above 0"),
        (with("fps 30", "seed 1"), Damaged, "`seed` is given twice"),
        (with("-12.5", "NaN"), Damaged, "`NaN` is not a finite number"),
        (with(" -12.5", ""), Damaged, "the line ends where a finite number should be"),
        (with("U+00E9", "U+D800"), Damaged, "`U+D800` is not a character"),
        (with("mouse-left", "mouse-left 1"), Damaged, "`1` is a word too many"),
        (with("1000 frame", "999 frame"), Damaged, "line 8: its time is before the last step's"),
        (with("1000 frame", "99999999999999999 frame"), Damaged, "within a year"),
        (SAMPLE.repeat(2).into_bytes(), Damaged, "it comes after the `end`"),
    ];
    for (text, kind, words) in cases {
        let error = replay(text).unwrap_err();
        let message = error.to_string();
        assert!(
            message.starts_with("cannot replay /") || cfg!(windows),
            "{message}"
        );
        assert!(error.kind() == kind && message.contains(words), "{message}");
    }
}

#[test]
fn mutated_recordings_play_or_are_refused() {
    let mut seed = 0x5EED_u64;
    let mut below = |bound: usize| {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let odd = [
        "0",
        "1",
        "-1",
        "255",
        "1e38",
        "1e-45",
        "4294967295",
        "18446744073709551615",
        "%",
        "%FF",
        "é",
        "\n",
        "",
    ];
    let short: Vec<&str> = SAMPLE
        .lines()
        .filter(|line| !line.starts_with("901"))
        .collect();
    let (short, mut played) = (short.join(" \n "), 0);
    for _ in 0..600 {
        let mut words: Vec<&str> = short.split(' ').collect();
        let (to, from) = (below(words.len()), below(words.len()));
        words[to] = [words[from], odd[below(odd.len())], words[to]][below(3)];
        let mut text = words.join(" ").into_bytes();
        let at = below(text.len());
        match below(6) {
            0 => text[at] = below(256) as u8,
            1 => drop(text.remove(at)),
            2 => text.truncate(at),
            _ => {}
        }
        match replay(text) {
            Ok(_) => played += 1,
            Err(error) => assert!(error.to_string().contains("cannot"), "{error}"),
        }
    }
    assert!((100..500).contains(&played), "{played}");
}

/// Changes its rate, loads in the background and fails in the end. It writes down all that it sees.
struct Busy {
    seen: Rc<RefCell<Vec<String>>>,
    load: Option<glkit::TextureLoad>,
}

impl GlkViewControllerDelegate for Busy {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        let loaded = self.load.as_mut().and_then(|load| load.take()).is_some();
        let (time, size) = (
            controller.time_since_first_resume(),
            controller.view().drawable_size(),
        );
        self.seen
            .borrow_mut()
            .push(format!("{time:?} {size} {} {loaded}", controller.seed()));
        match controller.frames_displayed() {
            1 => controller.set_preferred_frames_per_second(25),
            3 => {
                let source =
                    TextureSource::bytes(&include_bytes!("../../assets/rocket/hull.png")[..]);
                self.load = Some(GlkTextureLoader::new().load_async(controller.context(), source)?);
            }
            6 => return Err(glkit::Error::other("the game failed")),
            _ => {}
        }
        Ok(())
    }
}

impl GlkViewDelegate for Busy {
    fn draw(&mut self, _: &mut Frame) -> Result {
        Ok(())
    }
}

fn run_busy(options: RunOptions) -> (Vec<String>, Option<String>) {
    let seen = Rc::<RefCell<_>>::default();
    let app = app()
        .ignore_environment()
        .backend(Backend::Software)
        .options(options.headless(true));
    let outcome = app.run_combined(|_| {
        Ok(Busy {
            seen: seen.clone(),
            load: None,
        })
    });
    (seen.take(), outcome.err().map(|error| error.to_string()))
}

#[test]
fn a_replay_repeats_a_run_with_its_options_and_its_failure() {
    let (folder, options) = (Scratch::create(), RunOptions::new);
    let path = folder.join("run");
    let chosen = options()
        .frames(9)
        .seed(7)
        .render_scale(0.5)
        .size(PointSize::new(8.0, 6.0));
    let recorded = run_busy(chosen.clone().record(&path));
    assert_eq!(recorded, run_busy(chosen));
    assert_eq!(
        (recorded.0.len(), recorded.1.as_deref()),
        (7, Some("the game failed"))
    );
    assert!(recorded.0[4].ends_with("4x3 7 true"), "{recorded:?}");
    assert_eq!(
        run_busy(options().seed(8).frames_per_second(9).replay(&path)),
        recorded
    );
    assert_eq!(
        run_busy(options().frames(2).replay(&path)),
        (recorded.0[..2].to_vec(), None)
    );
}

#[test]
fn files_and_options_that_cannot_work_are_errors() {
    let (folder, options) = (Scratch::create(), RunOptions::new);
    let (missing, huge) = (folder.join("no/run"), folder.join("huge"));
    std::fs::write(&huge, SAMPLE).unwrap();
    std::fs::File::options()
        .write(true)
        .open(&huge)
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    let named = |attempt: &str, path: &Path| format!("{attempt} {}: ", path.display());
    for (options, words) in [
        (
            options().record(&missing),
            named("cannot record to", &missing),
        ),
        (options().replay(&missing), named("cannot replay", &missing)),
        (
            options().replay(&huge),
            "a recording is at most 1 GiB".to_owned(),
        ),
        (
            options().record(&huge).replay(&huge),
            "cannot record and replay at once".to_owned(),
        ),
    ] {
        let message = run_busy(options).1.unwrap();
        assert!(message.contains(&words), "{message}");
    }
}
