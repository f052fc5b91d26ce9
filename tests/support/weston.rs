//! A private Wayland compositor with no screen and no input, looked at through its screenshots.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use glkit::Image;

use crate::watched::{signal, wait_until};
use crate::{Scratch, Watched};

const SOCKET: &str = "wayland";
const SETTINGS: &str = "[shell]
background-color=0xff000000
panel-position=none
startup-animation=none
close-animation=none
";

/// A headless Weston, whose desktop is black and 400 by 300 points.
pub struct Weston {
    server: Watched,
    folder: Scratch,
}

impl Weston {
    /// One that draws nothing, which is quicker. It takes more of Weston's options.
    pub fn start(options: &[&str]) -> Self {
        let folder = Scratch::create();
        fs::set_permissions(&*folder, fs::Permissions::from_mode(0o700)).expect("our own folder");
        fs::write(folder.join("weston.ini"), SETTINGS).expect("a settings file");
        let server = Watched::start(
            Command::new("weston")
                .args(["--backend=headless-backend.so", "--socket", SOCKET])
                .args(["--width=400", "--height=300", "--idle-time=0", "--config"])
                .arg(folder.join("weston.ini"))
                .args(options)
                .env("XDG_RUNTIME_DIR", &*folder)
                .env("LIBGL_ALWAYS_SOFTWARE", "1")
                .stderr(Stdio::null()),
        );
        assert!(
            wait_until(|| folder.join(SOCKET).exists()),
            "Weston did not start"
        );
        Self { server, folder }
    }

    /// One that can be [looked at](Self::expect_picture), with `scale` pixels to a point.
    ///
    /// It draws with GL. Screenshots of Weston 10's pixman renderer take the unused byte of an XRGB
    /// window for its alpha, so softbuffer's windows, and Weston's own demos, come out transparent.
    pub fn drawing(scale: u32) -> Self {
        Self::start(&["--use-gl", "--debug", &format!("--scale={scale}")])
    }

    /// Has a command connect to it.
    pub fn client<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("XDG_RUNTIME_DIR", &*self.folder)
            .env("WAYLAND_DISPLAY", SOCKET)
            .env_remove("WAYLAND_SOCKET")
    }

    /// Sends it a signal, such as `STOP`.
    pub fn signal(&self, name: &str) {
        signal(&self.server.process, name);
    }

    /// Waits until the screen is as `is_right` wants it.
    #[track_caller]
    pub fn expect_picture(&self, is_right: impl Fn(&Image) -> bool) {
        if !wait_until(|| is_right(&self.capture())) {
            let name = format!("glkit-wrong-{}.png", self.server.process.id());
            let path = std::env::temp_dir().join(name);
            self.capture().save_png(&path).expect("a temporary file");
            panic!("the screen shows {}", path.display());
        }
    }

    fn capture(&self) -> Image {
        let pictures = Scratch::create();
        let mut camera = Command::new("weston-screenshooter");
        camera
            .current_dir(&*pictures)
            .env("XDG_PICTURES_DIR", &*pictures);
        assert!(Watched::start(self.client(&mut camera)).status().success());
        let file = fs::read_dir(&*pictures).expect("our own folder").next();
        Image::open(file.expect("a screenshot").expect("its name").path()).expect("a PNG")
    }
}
