//! Counts each thread's allocations.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::*;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Flight(FlyCamera);

impl Screen for Flight {
    fn update(&mut self, stage: &mut Stage) -> Result {
        let input = stage.input();
        self.0.update(stage);
        *stage.data::<usize>() += input.text().len();
        stage.window_mut().set_title("Flight");
        Ok(())
    }

    fn draw(&self, _: &mut Frame, _: &mut ()) -> Result {
        Ok(())
    }
}

fn allocations_in_steady_state(app: App) -> Result<u64> {
    let flight = Flight(FlyCamera::new(Vec3::Z, Vec3::ZERO));
    let mut game = app
        .updates_per_second(100)
        .test_screens(flight, |_| Ok(()))?;
    let mut play = || -> Result<u64> {
        let before = ALLOCATIONS.get();
        for _ in 0..50 {
            game.click([1.0, 2.0])?
                .type_text("w")?
                .tap(GamepadButton::South)?
                .hold(Key::W, 2)?;
        }
        Ok(ALLOCATIONS.get() - before)
    };
    assert!(play()? > 0, "the counter works");
    play()
}

#[test]
fn the_loop_allocates_nothing_once_it_is_under_way() -> Result {
    assert_eq!(allocations_in_steady_state(app())?, 0);
    Ok(())
}

/// A native driver's own memory is not counted.
#[test]
#[ignore = "needs Mesa"]
fn nor_does_compositing() -> Result {
    assert_eq!(
        allocations_in_steady_state(app().backend(Backend::Native).render_scale(0.5))?,
        0
    );
    Ok(())
}
