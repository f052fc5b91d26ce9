//! A private X server, driven with xdotool and looked at through its framebuffer file.

use std::fs;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use glkit::Image;

use crate::watched::{signal, wait_until};
use crate::{Scratch, Watched};

/// An Xvfb. Without a window manager, windows open at its top left.
pub struct Desktop {
    server: Child,
    display: String,
    folder: Scratch,
}

/// An app with a window on a [`Desktop`].
pub struct Running<'a> {
    desktop: &'a Desktop,
    watched: Watched,
    window: String,
}

impl Desktop {
    /// Starts the server.
    pub fn start() -> Self {
        Self::refreshing_at(60)
    }

    /// Starts a server whose vblanks come at this rate.
    pub fn refreshing_at(hertz: u32) -> Self {
        let folder = Scratch::create();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "800x600x24",
                "-nolisten",
                "tcp",
                "-nocursor",
                "-noreset",
                "-fbdir",
            ])
            .arg(&*folder)
            .args(["-fakescreenfps", &hertz.to_string()])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is installed");
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().expect("piped"))
            .read_line(&mut number)
            .expect("Xvfb starts");
        Self {
            server,
            display: format!(":{}", number.trim()),
            folder,
        }
    }

    /// Starts a window manager, which ends with the server.
    pub fn manage_windows(&self) -> Child {
        let manager = Command::new("openbox")
            .args(["--startup", "touch managed"])
            .current_dir(&*self.folder)
            .stdout(Stdio::null())
            .env("DISPLAY", &self.display)
            .env("HOME", &*self.folder)
            .stderr(Stdio::null())
            .spawn();
        let manager = manager.expect("openbox is installed");
        assert!(
            wait_until(|| self.folder.join("managed").exists()),
            "openbox did not start"
        );
        manager
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// Starts an app, waits for its window and gives it the focus.
    pub fn open(&self, command: &mut Command) -> Running<'_> {
        let mut app = Running {
            desktop: self,
            watched: Watched::start(command.env("DISPLAY", &self.display)),
            window: String::new(),
        };
        let pid = app.process.id().to_string();
        let found = wait_until(|| {
            assert_eq!(
                app.watched.process.try_wait().expect("a status"),
                None,
                "the app ended"
            );
            app.window = self.xdotool(&["search", "--onlyvisible", "--pid", &pid]);
            // The first window opened has the lowest number.
            app.window = app.window.lines().min().unwrap_or_default().to_owned();
            !app.window.is_empty()
        });
        assert!(found, "no window opened");
        app.xdotool("windowfocus", &[]);
        app
    }

    /// Runs xdotool, and returns what it printed.
    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = Command::new("xdotool")
            .args(arguments)
            .env("DISPLAY", &self.display)
            .output();
        String::from_utf8_lossy(&output.expect("xdotool is installed").stdout)
            .trim()
            .to_owned()
    }

    /// The top left of the screen.
    pub fn capture(&self, width: u32, height: u32) -> Image {
        let screen = Screen::read(&self.screen_file());
        let rows = screen.dump[screen.offset(0, 0)..]
            .chunks(screen.row_bytes())
            .take(height as usize);
        let pixels = rows.flat_map(|row| row.chunks(4).take(width as usize));
        Image::from_rgba(
            width,
            height,
            pixels
                .flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255])
                .collect(),
        )
        .expect("it fits the screen")
    }

    /// Waits until a pixel is painted again, even in the same colour. Returns false if it never is.
    pub fn wait_for_paint(&self, x: u32, y: u32) -> bool {
        // The server draws into the file itself, so a mark made there stays until it is painted over.
        let path = self.screen_file();
        let screen = Screen::read(&path);
        let offset = screen.offset(x, y);
        let mark = [screen.dump[offset] ^ 0x80];
        let file = fs::File::options().write(true).open(&path);
        let mut file = file.expect("the framebuffer file");
        file.seek(SeekFrom::Start(offset as u64))
            .and_then(|_| file.write_all(&mark))
            .expect("the framebuffer file");
        wait_until(|| Screen::read(&path).dump[offset] != mark[0])
    }

    fn screen_file(&self) -> PathBuf {
        self.folder.join("Xvfb_screen0")
    }
}

/// An XWD file: a header of big-endian words, a colour map of 12 bytes an entry, then BGRX rows.
struct Screen {
    dump: Vec<u8>,
}

impl Screen {
    fn read(path: &Path) -> Self {
        let dump = fs::read(path).expect("the framebuffer file");
        Self { dump }
    }

    fn word(&self, index: usize) -> usize {
        u32::from_be_bytes(self.dump[index * 4..][..4].try_into().expect("a word")) as usize
    }

    fn row_bytes(&self) -> usize {
        self.word(12)
    }

    fn offset(&self, x: u32, y: u32) -> usize {
        self.word(0) + self.word(19) * 12 + y as usize * self.row_bytes() + x as usize * 4
    }
}

impl Running<'_> {
    /// Runs an xdotool command on the window, such as `windowsize`.
    pub fn xdotool(&self, command: &str, arguments: &[&str]) {
        self.desktop
            .xdotool(&[&[command, &self.window], arguments].concat());
    }

    /// What xdotool prints about the window for a command such as `getwindowname`.
    fn ask(&self, command: &str) -> String {
        self.desktop.xdotool(&[command, &self.window])
    }

    /// Waits until that contains `text`.
    #[track_caller]
    pub fn expect_answer(&self, command: &str, text: &str) {
        assert!(
            wait_until(|| self.ask(command).contains(text)),
            "no `{text}` in:\n{}",
            self.ask(command)
        );
    }

    /// Presses and releases a key.
    pub fn key(&self, key: &str) {
        self.desktop.xdotool(&["key", key]);
    }

    /// Waits until the screen's top left is as `is_right` wants it, and returns it.
    #[track_caller]
    pub fn expect_picture(
        &self,
        width: u32,
        height: u32,
        is_right: impl Fn(&Image) -> bool,
    ) -> Image {
        let mut image = self.desktop.capture(width, height);
        if !wait_until(|| {
            image = self.desktop.capture(width, height);
            is_right(&image)
        }) {
            let path = std::env::temp_dir().join(format!("glkit-wrong-{}.png", self.process.id()));
            image.save_png(&path).expect("a temporary file");
            panic!("the window shows {}", path.display());
        }
        image
    }

    /// Presses Escape, and checks that the app ends well.
    #[track_caller]
    pub fn quit(self) {
        self.end_with("Escape");
    }

    /// Presses a key, and checks that the app ends well.
    #[track_caller]
    pub fn end_with(self, key: &str) {
        self.key(key);
        self.expect_end();
    }

    /// Waits for the app to end, and checks that it ends well.
    #[track_caller]
    pub fn expect_end(mut self) {
        assert!(self.watched.status().success());
    }
}

impl std::ops::Deref for Running<'_> {
    type Target = Watched;

    fn deref(&self) -> &Watched {
        &self.watched
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        signal(&self.server, "TERM");
        let _ = self.server.wait();
    }
}
