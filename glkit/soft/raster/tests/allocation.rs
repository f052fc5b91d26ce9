//! A pass that has drawn a frame draws it again without allocating, and survives a lack of memory.
//!
//! This has a process to itself, because it replaces the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;

use glkit_glsl::{Stage, Version, compile, link};
use glkit_raster::*;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    /// How many more large allocations succeed.
    static GRANTS: Cell<usize> = const { Cell::new(usize::MAX) };
}

const LARGE_BYTES: usize = 256 << 10;

struct Counting;

#[allow(unsafe_code)]
// SAFETY: Every request is refused, or passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if layout.size() >= LARGE_BYTES && GRANTS.replace(GRANTS.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: The caller's promises are the ones that this needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: The pointer came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const VERTEX: &str = "#version 300 es
    out vec2 at;
    void main() {
        at = vec2(gl_VertexID % 97, gl_VertexID % 89) / 40.0 - 1.1;
        gl_Position = vec4(at, at.x * 1.5, 1);
    }";
const FRAGMENT: &str = "#version 300 es
    precision highp float;
    in vec2 at;
    out vec4 color;
    void main() { color = vec4(at, 1, 1); }";

/// Strips of large triangles, many of which are clipped.
struct Scene {
    device: Arc<Device>,
    program: Arc<Program>,
    color: Image,
    resolved: Image,
}

impl Scene {
    fn new(width: u32, height: u32) -> Self {
        let [vertex, fragment] = [(VERTEX, Stage::Vertex), (FRAGMENT, Stage::Fragment)]
            .map(|(source, stage)| compile(source, stage, Version::Es300).unwrap());
        // With one thread, the first frame is sure to have grown all the memory that the second uses.
        let settings = Settings {
            threads: Some(1),
            ..Settings::default()
        };
        let [color, resolved] =
            [4, 1].map(|samples| Image::new(Format::Rgba8, width, height, samples).unwrap());
        Self {
            device: Device::new(settings).unwrap(),
            program: Arc::new(Program::new(&link(&vertex, &fragment, &[]).unwrap().code)),
            color,
            resolved,
        }
    }

    fn draw(&mut self, pass: &mut Pass, draws: u32, count: u32) -> Result<(), PassError> {
        let mut state = PipelineState::new(Rect {
            width: self.color.width(),
            height: self.color.height(),
            ..Rect::default()
        });
        for first in 0..draws {
            state.front_is_ccw ^= true;
            pass.draw(&Draw {
                program: &self.program,
                uniforms: &[],
                blocks: &[],
                textures: &[],
                attributes: &[],
                topology: Topology::TriangleStrip,
                vertices: &Vertices::Range { first, count },
                instances: 1,
                visibility: None,
                state: &state,
            });
        }
        let color = Target {
            image: &mut self.color,
            store: false,
        };
        pass.execute(Targets {
            colors: [Some(color), None, None, None],
            resolve: Some((0, &mut self.resolved)),
            ..Targets::default()
        })
    }

    fn has_drawn(&self, pixels: &mut [u32]) -> bool {
        self.device.present(&self.resolved, pixels);
        pixels.iter().any(|&pixel| pixel != 0)
    }
}

#[test]
fn a_repeated_frame_allocates_nothing() {
    let mut scene = Scene::new(200, 100);
    let (mut pass, mut pixels) = (Pass::new(scene.device.clone()), vec![0; 200 * 100]);
    let mut allocations_of_a_frame = || {
        let before = ALLOCATIONS.get();
        scene.draw(&mut pass, 1, 9000).unwrap();
        assert!(scene.has_drawn(&mut pixels));
        ALLOCATIONS.get() - before
    };
    assert_ne!(allocations_of_a_frame(), 0);
    assert_eq!(allocations_of_a_frame(), 0);
}

#[test]
fn each_large_allocation_may_fail_and_the_pass_stays_usable() {
    let mut scene = Scene::new(16, 16);
    for (draws, count) in [(1, 150_000), (4000, 3)] {
        let needed = (0..).find(|&grants| {
            let mut pass = Pass::new(scene.device.clone());
            GRANTS.set(grants);
            let result = scene.draw(&mut pass, draws, count);
            GRANTS.set(usize::MAX);
            assert!(matches!(result, Ok(()) | Err(PassError::OutOfMemory)));
            scene.resolved = Image::new(Format::Rgba8, 16, 16, 1).unwrap();
            assert_eq!(scene.draw(&mut pass, 1, 900), Ok(()));
            assert!(scene.has_drawn(&mut [0; 16 * 16]));
            result.is_ok()
        });
        assert!(needed > Some(2), "{needed:?}");
    }
    GRANTS.set(0);
    let image = Image::new(Format::Rgba8, 512, 512, 1);
    GRANTS.set(usize::MAX);
    assert_eq!(image.err(), Some(OutOfMemory));
}
