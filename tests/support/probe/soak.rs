//! A game that keeps changing, and prints what the process holds.
//!
//! A run has ten rounds, which take the back ends in turn. A round is a number of cycles, each with three
//! resizes and a new renderer. In its last three tenths each cycle also loses the context or changes the
//! back end. A new context would hide whatever leaked into the old one, so a round is sampled at both ends
//! of the calm stretch before that.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::fs;

use glkit::Error;
use glkit::glow::HasContext;
use glkit::prelude::*;
use glkit_examples::Painter;

const ROUNDS: u64 = 10;
const SIZES: [PointSize; 3] = [
    PointSize::new(70.0, 40.0),
    PointSize::new(3.0, 5.0),
    PointSize::new(8.0, 8.0),
];

struct Soak {
    frames: u64,
    /// In frames.
    cycle: u64,
    backends: Vec<Backend>,
    has_window: bool,
    leaks: bool,
    counts: Counts,
}

#[derive(Debug, Default)]
struct Counts {
    resizes: u32,
    swaps: u32,
    switches: u32,
    losses: u32,
}

impl GlkViewControllerDelegate for Soak {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        let frame = controller.frames_displayed();
        if frame + 1 == self.frames {
            println!("{} frames, {:?}", self.frames, self.counts);
            controller.close();
        }
        match frame % self.cycle {
            0 => self.start_cycle(controller, frame / self.cycle),
            step @ 1..=3 => self.resize(controller, SIZES[step as usize - 1]),
            _ => Ok(()),
        }
    }

    fn event(&mut self, _: &mut GlkViewController<Self>, event: &Event) -> Result {
        self.counts.losses += u32::from(*event == Event::ContextRestored);
        Ok(())
    }
}

impl Soak {
    fn start_cycle(&mut self, controller: &mut GlkViewController<Self>, cycle: u64) -> Result {
        let per_round = self.frames / self.cycle / ROUNDS;
        let (round, cycle) = (cycle / per_round, cycle % per_round);
        let (calm, storm) = (per_round * 2 / 10, per_round * 7 / 10);
        if cycle == calm || cycle == storm {
            sample(controller.context(), round)?;
        }
        if cycle == 0 {
            self.switch(controller, round)?;
        }
        self.counts.swaps += 1;
        controller.set_renderer(self, Scenery::new)?;
        if cycle >= storm {
            match cycle % 2 {
                0 => controller.context().simulate_loss(),
                _ => self.switch(controller, u64::from(self.counts.switches) + 1)?,
            }
        }
        Ok(())
    }

    fn switch(&mut self, controller: &mut GlkViewController<Self>, turn: u64) -> Result {
        let backend = self.backends[turn as usize % self.backends.len()];
        self.counts.switches += u32::from(backend != controller.context().backend());
        controller.set_backend(self, backend)
    }

    fn resize(&mut self, controller: &mut GlkViewController<Self>, size: PointSize) -> Result {
        self.counts.resizes += 1;
        if self.has_window {
            controller.window_mut().request_size(size);
            return Ok(());
        }
        controller.view_mut().set_size(size)
    }
}

/// Has every kind of object that glkit makes, and a thread that loads.
struct Scenery {
    painter: Painter,
    array: VertexArray,
    _target: RenderTarget,
    _loaded: Texture,
}

impl Scenery {
    fn new(context: &GlkContext, soak: &Soak) -> Result<Self> {
        if soak.leaks {
            leak(context)?;
        }
        let painter = Painter::new(context)?;
        let indices = IndexBuffer::new(context, &[0_u8, 1, 2, 2, 1, 3])?;
        let mut target = RenderTarget::builder(PixelSize::new(4, 4))
            .color(ColorFormat::Rgba8888)
            .depth(DepthFormat::Depth16)
            .build(context)?;
        target.draw(|frame| painter.draw(frame))?;
        let dot = TextureSource::image(Image::from_rgba(1, 1, vec![255; 4])?);
        Ok(Self {
            array: VertexArray::new(context)?
                .with_buffer(&painter.square)?
                .with_indices(&indices)?,
            painter,
            _target: target,
            _loaded: GlkTextureLoader::new().load_async(context, dot)?.wait()?,
        })
    }
}

impl Renderer<Soak> for Scenery {
    fn draw(&mut self, frame: &mut Frame, _: &Soak) -> Result {
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        self.array
            .draw(frame, &self.painter.program, Primitive::Triangles, ..)
    }
}

/// Shows that the test can fail.
fn leak(context: &GlkContext) -> Result {
    let memory = std::hint::black_box(vec![1_u8; 256 << 10]);
    let thread = std::thread::spawn(std::thread::park);
    std::mem::forget((memory, thread, fs::File::open("/proc/self/status")?));
    // SAFETY: the context is current while a renderer is made.
    unsafe { context.gl().create_program() }.map_err(Error::other)?;
    Ok(())
}

fn sample(context: &GlkContext, round: u64) -> Result {
    let heap = glkit_examples::allocations::live_bytes();
    let status = fs::read_to_string("/proc/self/status")?;
    let resident_kibibytes = status
        .split_once("VmRSS:")
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<u64>().ok())
        .ok_or_else(|| Error::other("no resident size"))?;
    println!(
        "round {round} on {:?}: heap {heap} resident {} threads {} files {} objects {}",
        context.backend(),
        resident_kibibytes * 1024,
        count_threads()?,
        fs::read_dir("/proc/self/fd")?.count(),
        count_objects(context)
    );
    Ok(())
}

/// A thread that has been joined stays listed, as exiting, until the kernel has finished with it.
fn count_threads() -> Result<usize> {
    const PF_EXITING: u32 = 4;
    let threads = fs::read_dir("/proc/self/task")?.flatten();
    let flags = threads.filter_map(|thread| {
        let stat = fs::read_to_string(thread.path().join("stat")).ok()?;
        let after_name = stat.rsplit_once(") ")?.1;
        after_name.split(' ').nth(6)?.parse::<u32>().ok()
    });
    Ok(flags.filter(|flags| flags & PF_EXITING == 0).count())
}

/// Asks the driver about more names than a round can use.
fn count_objects(context: &GlkContext) -> usize {
    let kinds = "Buffer Texture Program Shader Framebuffer Renderbuffer VertexArray";
    let counts = kinds.split(' ').map(|kind| {
        let address = context.get_proc_address(&format!("glIs{kind}"));
        // SAFETY: ES 3.0 has each of these functions, with this signature.
        let exists = unsafe {
            std::mem::transmute::<*const c_void, unsafe extern "system" fn(u32) -> u8>(address)
        };
        // SAFETY: the context is current during an update, and any number may be asked about.
        (1..1000)
            .filter(|&name| unsafe { exists(name) } != 0)
            .count()
    });
    counts.sum()
}

/// `plan` is the frames, those of a cycle, and `software` or `both`, with commas between them.
pub fn run(app: App, has_window: bool, plan: &str, leaks: bool) -> Result {
    let [frames, cycle, backends] = plan.split(',').collect::<Vec<_>>()[..] else {
        return Err(Error::other("a soak has three values"));
    };
    let soak = Soak {
        frames: frames.parse().map_err(Error::other)?,
        cycle: cycle.parse().map_err(Error::other)?,
        backends: match backends {
            "both" => vec![Backend::Software, Backend::Native],
            _ => vec![Backend::Software],
        },
        has_window,
        leaks,
        counts: Counts::default(),
    };
    app.size(8, 8)
        .backend(Backend::Software)
        .vsync(false)
        .preferred_frames_per_second(1000)
        .options(glkit::RunOptions::new().frames(soak.frames))
        .run(soak, Scenery::new)
}
