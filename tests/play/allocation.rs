//! The loop's allocations.

use glkit_examples::allocations::{Counting, allocations_in};

use super::*;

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

fn allocations_in_steady_state(app: App) -> Result<usize> {
    let flight = Flight(FlyCamera::new(Vec3::Z, Vec3::ZERO));
    let mut game = app
        .updates_per_second(100)
        .test_screens(flight, |_| Ok(()))?;
    let mut play = || -> Result<usize> {
        let mut outcome = Ok(());
        let allocations = allocations_in(|| {
            outcome = (0..50).try_for_each(|_| {
                game.click([1.0, 2.0])?
                    .type_text("w")?
                    .tap(GamepadButton::South)?
                    .hold(Key::W, 2)
                    .map(drop)
            });
        });
        outcome.map(|()| allocations)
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
