//! Plays one of our scenes in a process of its own, on whichever EGL driver that process finds.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit::{Error, ManualClock};

use crate::driver::Driver;
use crate::scenes;

const FLAG: &str = "--play";
/// Drawn before the timing starts, so that compiling shaders is no part of it.
const WARM_UP_FRAMES: u32 = 3;

#[derive(Clone)]
pub struct Job {
    pub scene: String,
    pub size: [u32; 2],
    /// A factor on the scene's triangles or draws.
    pub load: u32,
    pub seconds: f64,
    /// Where to save the last frame of the warm-up, instead of timing anything.
    pub picture: Option<PathBuf>,
}

pub struct Outcome {
    /// From the start of the process.
    pub first_frame_ms: f64,
    pub frame_ms: f64,
    /// Resident memory with the scene loaded, before any drawing.
    pub loaded_mib: f64,
    pub peak_mib: f64,
}

impl Job {
    pub fn new(scene: &str, seconds: f64) -> Self {
        Self {
            scene: scene.to_owned(),
            size: [1280, 720],
            load: 1,
            seconds,
            picture: None,
        }
    }

    pub fn from_arguments(arguments: &[String]) -> Option<Self> {
        let [flag, scene, width, height, load, seconds, picture @ ..] = arguments else {
            return None;
        };
        (flag == FLAG).then_some(Self {
            scene: scene.clone(),
            size: [width.parse().ok()?, height.parse().ok()?],
            load: load.parse().ok()?,
            seconds: seconds.parse().ok()?,
            picture: picture.first().map(PathBuf::from),
        })
    }

    pub fn run_on(&self, driver: &Driver) -> Result<Outcome> {
        let start = Instant::now();
        let mut process = driver
            .command(std::env::current_exe()?)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .args([FLAG, &self.scene])
            .args([self.size[0], self.size[1], self.load].map(|number| number.to_string()))
            .arg(self.seconds.to_string())
            .args(&self.picture)
            .stdout(Stdio::piped())
            .spawn()?;
        let mut lines = BufReader::new(process.stdout.take().expect("piped")).lines();
        let renderer = lines.next().transpose()?.unwrap_or_default();
        let first_frame_ms = start.elapsed().as_secs_f64() * 1000.0;
        let figures: Vec<f64> = lines.map_while(|line| line.ok()?.parse().ok()).collect();
        let (true, &[frame_ms, loaded_mib, peak_mib]) =
            (process.wait()?.success(), figures.as_slice())
        else {
            return Err(Error::other(format!(
                "{} failed on {}",
                self.scene, driver.name
            )));
        };
        driver.check_renderer(&renderer)?;
        Ok(Outcome {
            first_frame_ms,
            frame_ms,
            loaded_mib,
            peak_mib,
        })
    }

    pub fn play(&self) -> Result {
        let context = GlkContext::builder().backend(Backend::Native).build()?;
        let [width, height] = self.size.map(|side| side as f32);
        let mut view = GlkView::new(&context, PointSize::new(width, height))?;
        view.set_depth_format(DepthFormat::Depth24);
        if self.scene.ends_with("-msaa") {
            view.set_multisample(Multisample::X4);
        }
        if self.scene.starts_with("planet") {
            let make = |context: &GlkContext, _: &_| scenes::PlanetRenderer::new(context, None);
            return self.time::<scenes::Planet, _>(view, make);
        }
        let (name, load) = (self.scene.clone(), self.load);
        self.time(view, move |context, _: &scenes::Time| {
            scenes::make(&name, context, load)
        })
    }

    /// Prints the renderer once the first frame is finished, and then an [`Outcome`]'s other figures.
    fn time<State: GlkViewControllerDelegate + Default, R: Renderer<State> + 'static>(
        &self,
        view: GlkView,
        make: impl FnMut(&GlkContext, &State) -> Result<R> + 'static,
    ) -> Result {
        let mut state = State::default();
        let mut controller =
            GlkViewController::new(view, &state, make)?.with_clock(ManualClock::new());
        let loaded_mib = memory("VmRSS:")?;
        finish_frame(&mut controller, &mut state)?;
        println!("{}", controller.context().renderer_name());
        for _ in 1..WARM_UP_FRAMES {
            finish_frame(&mut controller, &mut state)?;
        }
        if let Some(path) = &self.picture {
            controller.snapshot(&mut state)?.save_png(path)?;
        }
        let (start, mut frames) = (Instant::now(), 0);
        while start.elapsed().as_secs_f64() < self.seconds {
            finish_frame(&mut controller, &mut state)?;
            frames += 1;
        }
        let frame_ms = start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames);
        println!("{frame_ms}\n{loaded_mib}\n{}", memory("VmHWM:")?);
        Ok(())
    }
}

fn finish_frame<State: GlkViewControllerDelegate>(
    controller: &mut GlkViewController<State>,
    state: &mut State,
) -> Result {
    let link = controller.display_link();
    link.clock()
        .sleep_until(link.next_deadline().unwrap_or_default());
    controller.tick(state)?;
    #[allow(unsafe_code)]
    // SAFETY: drawing left the context current.
    unsafe {
        controller.context().gl().finish();
    }
    Ok(())
}

/// One of the process's memory figures, in MiB.
fn memory(label: &str) -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let kib = status
        .split_once(label)
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
    Ok(kib.ok_or_else(|| Error::other(format!("the process's status has no {label}")))? / 1024.0)
}
