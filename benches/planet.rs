//! The planet at 1280x720 on the software driver and on Mesa's llvmpipe, side by side.
//!
//! The two take turns, because a machine's speed drifts, and both draw the same frames. A frame counts
//! once `glFinish` has returned. Fails if the pictures disagree.

#[path = "../examples/planet/scene.rs"]
mod scene;

use std::time::{Duration, Instant};

use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit::{Error, ManualClock};
use glkit_examples::fraction_differing;
use scene::{Planet, PlanetRenderer};

const ROUNDS: usize = 15;
const FRAMES_PER_ROUND: u32 = 16;

struct Contestant {
    controller: GlkViewController<Planet>,
    planet: Planet,
    frame_times: Vec<Duration>,
}

impl Contestant {
    fn new(backend: Backend, multisample: Multisample) -> Result<Self> {
        let context = GlkContext::builder().backend(backend).build()?;
        let mut view = GlkView::new(&context, PointSize::new(1280.0, 720.0))?;
        view.set_depth_format(DepthFormat::Depth24);
        view.set_multisample(multisample);
        let planet = Planet::default();
        let controller = GlkViewController::new(view, &planet, |context, _| {
            PlanetRenderer::new(context, None)
        })?;
        Ok(Self {
            controller: controller.with_clock(ManualClock::new()),
            planet,
            frame_times: Vec::new(),
        })
    }

    fn run_round(&mut self) -> Result {
        let start = Instant::now();
        for _ in 0..FRAMES_PER_ROUND {
            let link = self.controller.display_link();
            link.clock()
                .sleep_until(link.next_deadline().unwrap_or_default());
            self.controller.tick(&mut self.planet)?;
            #[allow(unsafe_code)]
            // SAFETY: drawing left the context current.
            unsafe {
                self.controller.context().gl().finish();
            }
        }
        self.frame_times.push(start.elapsed() / FRAMES_PER_ROUND);
        Ok(())
    }

    /// The best and the median round, in milliseconds a frame.
    fn times(&mut self) -> [f64; 2] {
        self.frame_times.sort();
        [0, ROUNDS / 2].map(|rank| self.frame_times[rank].as_secs_f64() * 1000.0)
    }
}

fn main() -> Result {
    for multisample in [Multisample::None, Multisample::X4] {
        let mut ours = Contestant::new(Backend::Software, multisample)?;
        let mut theirs = Contestant::new(Backend::Native, multisample)?;
        let names =
            [&ours, &theirs].map(|side| side.controller.context().renderer_name().to_owned());
        if !names[1].contains("llvmpipe") {
            return Err(Error::other(format!(
                "the native driver is {}; set LIBGL_ALWAYS_SOFTWARE=1 for llvmpipe",
                names[1]
            )));
        }
        for _ in 0..ROUNDS {
            ours.run_round()?;
            theirs.run_round()?;
        }
        let differing = fraction_differing(
            &ours.controller.snapshot(&mut ours.planet)?,
            &theirs.controller.snapshot(&mut theirs.planet)?,
            8,
        );
        let times = [ours.times(), theirs.times()];
        println!("Multisampling: {multisample:?}");
        for (name, [best, median]) in names.iter().zip(times) {
            println!("  {name:<40} best {best:6.2} ms   median {median:6.2} ms");
        }
        let [best, median] = [0, 1].map(|column| times[1][column] / times[0][column]);
        println!(
            "  {:<40} best {best:6.2} x    median {median:6.2} x",
            "our speed over llvmpipe's"
        );
        println!(
            "  {:.3}% of the pixels differ by more than 8",
            differing * 100.0
        );
        if differing >= 0.01 {
            return Err(Error::other("the two pictures disagree"));
        }
    }
    Ok(())
}
