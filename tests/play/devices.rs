//! Keyboard layouts, and what counts as one move or one notch, under Xvfb.

use std::process::Command;

use glkit_examples::{Desktop, Running, example};

fn open(desktop: &Desktop) -> Running<'_> {
    let app = desktop.open(example("test_probe").args(["--backend", "software"]));
    app.expect_log("FocusGained");
    app
}

/// The events that begin with `kind`, of those that xdotool's `script` causes.
fn events(desktop: &Desktop, app: &Running, script: &str, kind: &str) -> Vec<String> {
    let before = app.log().len();
    // This button ends it. Unlike a key, it reaches a window without the focus.
    let script = format!("{script} click 9");
    desktop.xdotool(&script.split(' ').collect::<Vec<_>>());
    let ended = || app.log()[before..].contains("MouseUp(Forward)");
    assert!(glkit_examples::wait_until(ended), "{}", app.log());
    values(&app.log()[before..], kind)
}

/// What the events of one kind hold.
fn values(log: &str, kind: &str) -> Vec<String> {
    let values = log.lines().filter_map(|line| line.strip_prefix(kind));
    values
        .map(|value| {
            value
                .replace("Vec2", "")
                .trim_matches(['(', ')'])
                .to_owned()
        })
        .collect()
}

fn grab(app: &Running) {
    app.key("F3");
    // A new size shows that the commands have been applied.
    app.key("F1");
    app.expect_log("Resized");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_move_and_a_notch_count_once_with_a_grab_or_without() {
    let desktop = Desktop::start();
    let app = open(&desktop);
    for is_grabbed in [false, true] {
        if is_grabbed {
            grab(&app);
        }
        let moves = "mousemove 20 20 mousemove_relative 40 0 mousemove_relative 40 0 \
            mousedown 1 mousemove_relative -- -7 3 mouseup 1";
        assert_eq!(
            events(&desktop, &app, moves, "MouseMotion"),
            ["40.0, 0.0", "40.0, 0.0", "-7.0, 3.0"]
        );
        assert_eq!(
            events(&desktop, &app, "click 4 click 4 click 5 click 6", "Scroll"),
            ["0.0, 1.0", "0.0, 1.0", "0.0, -1.0", "1.0, 0.0"]
        );
    }
}

/// Sends positions through XTEST, as a VNC server does. xdotool can only warp the cursor to one.
#[cfg(not(any(windows, target_vendor = "apple")))]
fn point_at(desktop: &Desktop, places: &[(i16, i16)]) {
    use x11rb::connection::RequestConnection;
    use x11rb::protocol::xproto::MOTION_NOTIFY_EVENT;

    const FAKE_INPUT: u8 = 2;

    let (connection, _) = x11rb::connect(Some(desktop.display())).unwrap();
    let xtest = connection.extension_information("XTEST").unwrap().unwrap();
    for &(x, y) in places {
        // x11rb's own form of this request is a feature, which would be built into winit as well.
        let mut request = [0; 36];
        request[..2].copy_from_slice(&[xtest.major_opcode, FAKE_INPUT]);
        request[2..4].copy_from_slice(&9_u16.to_ne_bytes());
        request[4] = MOTION_NOTIFY_EVENT;
        request[24..28].copy_from_slice([x, y].map(i16::to_ne_bytes).as_flattened());
        let sent =
            connection.send_request_without_reply(&[std::io::IoSlice::new(&request)], Vec::new());
        sent.unwrap().check().unwrap();
    }
}

#[cfg(not(any(windows, target_vendor = "apple")))]
#[test]
#[ignore = "needs Xvfb"]
fn an_absolute_pointer_gives_relative_motion() {
    let desktop = Desktop::start();
    let app = open(&desktop);
    point_at(&desktop, &[(100, 50), (110, 55), (105, 55)]);
    grab(&app);
    // The cursor stops at the window's edge, and the pointer does not. The last is a jump.
    point_at(&desktop, &[(200, 90), (260, 190), (250, 195), (10, 10)]);
    events(&desktop, &app, "mousemove_relative 40 0", "MouseMotion");
    assert_eq!(
        values(&app.log(), "MouseMotion"),
        [
            "10.0, 5.0",
            "-5.0, 0.0",
            "95.0, 35.0",
            "60.0, 100.0",
            "-10.0, 5.0",
            "40.0, 0.0"
        ]
    );
}

#[test]
#[ignore = "needs Xvfb"]
fn a_notch_counts_once_without_the_focus() {
    let desktop = Desktop::start();
    let other = open(&desktop);
    other.xdotool("windowmove", &["400", "300"]);
    let app = open(&desktop);
    other.xdotool("windowfocus", &[]);
    app.expect_log("FocusLost");
    let script = "mousemove 20 20 click 5 click 5";
    assert_eq!(events(&desktop, &app, script, "Scroll"), ["0.0, -1.0"; 2]);
}

#[test]
#[ignore = "needs Xvfb and setxkbmap"]
fn shortcuts_are_latin_letters_on_every_layout() {
    let desktop = Desktop::start();
    // The server takes on the layout of the keyboard that is used, so it has to have changed over.
    desktop.xdotool(&["mousemove", "20", "20", "key", "shift"]);
    // By number: Z, C, W, Q and B of a US keyboard, and Z with Shift. 37 is Control.
    let script = "key 37+52 37+54 37+25 37+24 37+56 37+50+52";
    for (layout, shortcuts) in [
        ("us", "zcwqbz"),
        ("ru", "zcwqbz"),
        ("gr", "zcwqbz"),
        ("il", "zcwqbz"),
        ("ara", "zcwqbz"),
        ("th", "zcwqbz"),
        ("bg", "zcwqbz"),
        ("fr", "wczabw"),
        ("de", "ycwqby"),
        ("us(dvorak)", ";j,'x:"),
    ] {
        let set = Command::new("setxkbmap")
            .args(["-display", desktop.display(), layout])
            .status();
        assert!(set.expect("setxkbmap is installed").success());
        let app = open(&desktop);
        let expected: Vec<_> = shortcuts.chars().map(|one| format!("{one:?}")).collect();
        assert_eq!(
            events(&desktop, &app, script, "Shortcut"),
            expected,
            "{layout}"
        );
        if layout == "ru" {
            assert_eq!(events(&desktop, &app, "key 52", "Text"), ["'я'"]);
        }
        app.quit();
    }
}
