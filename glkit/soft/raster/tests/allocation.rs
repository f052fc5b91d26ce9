//! A pass that has drawn a frame draws it again without allocating.
//!
//! This has a process to itself, because it replaces the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;

use glkit_glsl::{Stage, Version, compile, link};
use glkit_raster::*;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[allow(unsafe_code)]
// SAFETY: Every request is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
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

#[test]
fn a_repeated_frame_allocates_nothing() {
    let [vertex, fragment] = [(VERTEX, Stage::Vertex), (FRAGMENT, Stage::Fragment)]
        .map(|(source, stage)| compile(source, stage, Version::Es300).unwrap());
    let program = Arc::new(Program::new(&link(&vertex, &fragment, &[]).unwrap().code));
    // With one thread, the first frame is sure to have grown all the memory that the second uses.
    let device = Device::new(Settings {
        threads: Some(1),
        ..Settings::default()
    })
    .unwrap();
    let [mut color, mut resolved] =
        [4, 1].map(|samples| Image::new(Format::Rgba8, 200, 100, samples).unwrap());
    let (mut pass, mut pixels) = (Pass::new(device.clone()), vec![0; 200 * 100]);
    let mut allocations_of_a_frame = || {
        let before = ALLOCATIONS.get();
        pass.draw(&Draw {
            program: &program,
            uniforms: &[],
            blocks: &[],
            textures: &[],
            attributes: &[],
            topology: Topology::TriangleStrip,
            vertices: &Vertices::Range {
                first: 0,
                count: 9000,
            },
            instances: 1,
            visibility: None,
            state: &PipelineState::new(Rect {
                x: 0,
                y: 0,
                width: 200,
                height: 100,
            }),
        });
        let colors = [
            Some(Target {
                image: &mut color,
                store: false,
            }),
            None,
            None,
            None,
        ];
        pass.execute(Targets {
            colors,
            resolve: Some((0, &mut resolved)),
            ..Targets::default()
        })
        .unwrap();
        device.present(&resolved, &mut pixels);
        ALLOCATIONS.get() - before
    };
    assert_ne!(allocations_of_a_frame(), 0);
    assert_eq!(allocations_of_a_frame(), 0);
    assert!(pixels.iter().any(|&pixel| pixel != 0));
}
