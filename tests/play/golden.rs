use std::path::Path;

use glkit::ErrorKind;
use glkit::testing::Golden;
use glkit_examples::{Scratch, is_alone, run_alone};

use super::*;

/// Ten grey pixels, of which the first two are brighter by these amounts.
fn picture(first: u8, second: u8) -> Image {
    let levels = [first, second].into_iter().chain([0; 8]);
    Image::from_rgba(
        5,
        2,
        levels.flat_map(|more| [90 + more, 90, 90, 255]).collect(),
    )
    .unwrap()
}

/// The picture whose path follows `label` in a failure's report.
fn kept(report: &str, label: &str) -> Image {
    let line = report
        .lines()
        .find_map(|line| line.trim().strip_prefix(label));
    Image::open(line.expect(report).trim()).unwrap()
}

/// The failure, if any, of the calling test in a process of its own, since the environment is the
/// whole process's.
fn failure_alone(accept: &str, folder: &Path) -> Option<String> {
    run_alone(|command| command.env("GLKIT_ACCEPT", accept).current_dir(folder)).err()
}

#[test]
fn a_failure_says_how_much_differs_and_keeps_pictures() -> Result {
    if !is_alone() {
        assert_eq!(failure_alone("", &Scratch::create()), None);
        return Ok(());
    }
    picture(0, 0).save_png("a.png")?;
    let (golden, actual) = (Golden::new("a.png"), picture(2, 50));
    golden.check(&picture(0, 0))?;
    golden.clone().tolerance(50).check(&actual)?;
    golden.clone().tolerance(2).outliers(0.1).check(&actual)?;
    assert_eq!(
        golden
            .clone()
            .outliers(0.1)
            .check(&actual)
            .unwrap_err()
            .kind(),
        ErrorKind::Mismatch
    );
    assert!(message(golden.clone().outliers(f64::NAN).check(&actual)).contains("from 0 to 1"));

    let report = message(golden.clone().tolerance(2).check(&actual));
    assert!(
        report.starts_with("a.png: 1 of 10 pixels differ by more than 2, and the worst by 50\n"),
        "{report}"
    );
    assert_eq!(kept(&report, "actual:"), actual);
    assert_eq!(
        kept(&report, "difference:").pixels()[..3],
        [[255, 200, 0, 255], [255, 0, 0, 255], [30, 30, 30, 255]]
    );

    let report = message(golden.check(&Image::from_rgba(2, 5, vec![0; 40])?));
    assert!(
        report.starts_with("a.png: it is 5x2 pixels, but the actual picture is 2x5"),
        "{report}"
    );
    Ok(())
}

#[test]
fn a_missing_or_wrong_picture_fails_until_it_is_accepted() -> Result {
    if is_alone() {
        let mut game = app().test_animation(|_| {
            Ok(|frame: &mut Frame, seconds: f32| {
                frame.clear([seconds * 2.0, 0.0, 0.0, 1.0]);
                Ok(())
            })
        })?;
        return game.run_frames(7)?.check_golden("new/folder/a.png");
    }
    let folder = Scratch::create();
    let path = folder.join("new/folder/a.png");
    let run = |accept| failure_alone(accept, &folder);
    assert!(run("").unwrap().contains("GLKIT_ACCEPT=1") && !path.exists());
    assert!(run("yes").unwrap().contains("GLKIT_ACCEPT is `yes`"));
    assert_eq!([run("1"), run("")], [None, None]);
    picture(0, 0).save_png(&path)?;
    assert!(run("0").is_some() && run("1").is_none());
    assert_eq!(Image::open(&path)?.pixel(39, 19), Some([51, 0, 0, 255]));
    Ok(())
}
