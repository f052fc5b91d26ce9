use std::cell::Cell;
use std::rc::Rc;

use glkit::{Error, ManualClock};
use glkit_examples::Painter;

use super::*;

on_each_context!(
    a_swap_keeps_the_state_and_frees_the_old_objects,
    a_failed_set_up_leaves_the_old_renderer,
    a_lost_context_is_rebuilt_wherever_the_loss_falls,
    a_combined_delegate_that_cannot_rebuild_says_so,
);

#[derive(Default)]
struct Game {
    updates: u8,
    restored: u32,
    lose_in_update: bool,
    lose_in_draw: Cell<bool>,
}

impl GlkViewControllerDelegate for Game {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.updates += 1;
        if std::mem::take(&mut self.lose_in_update) {
            controller.context().simulate_loss();
            GlkMesh::sphere(controller.context(), 1.0, 8)?;
        }
        Ok(())
    }

    fn event(&mut self, _: &mut GlkViewController<Self>, event: &Event) -> Result {
        self.restored += u32::from(*event == Event::ContextRestored);
        Ok(())
    }
}

impl GlkViewDelegate for Game {
    fn draw(&mut self, _: &mut Frame) -> Result {
        Ok(())
    }
}

/// Shows the count of updates in red, and which renderer it is in green.
struct Tinted(Painter, u8);

impl Renderer<Game> for Tinted {
    fn draw(&mut self, frame: &mut Frame, game: &Game) -> Result {
        if game.lose_in_draw.take() {
            frame.context().simulate_loss();
        }
        self.0
            .rectangle(frame, WHOLE, 0.0, color([game.updates, self.1, 0, 255]))
    }
}

impl Drop for Tinted {
    fn drop(&mut self) {
        let own = self.0.program.context();
        assert_eq!(
            GlkContext::current().as_ref(),
            Some(own).filter(|own| !own.is_lost())
        );
    }
}

fn tinted(green: u8) -> impl FnMut(&GlkContext, &Game) -> Result<Tinted> {
    move |context, _| {
        assert!(context.is_current());
        Ok(Tinted(Painter::new(context)?, green))
    }
}

fn start(
    context: &GlkContext,
    make: impl FnMut(&GlkContext, &Game) -> Result<Tinted> + 'static,
) -> (GlkViewController<Game>, Game) {
    let game = Game::default();
    (
        GlkViewController::new(view(context, 1, 1), &game, make)
            .unwrap()
            .with_clock(ManualClock::new()),
        game,
    )
}

fn next_frame(controller: &mut GlkViewController<Game>, game: &mut Game) -> [u8; 2] {
    let link = controller.display_link();
    link.clock().sleep_until(link.next_deadline().unwrap());
    assert!(controller.tick(game).unwrap());
    let [red, green, ..] = controller.snapshot(game).unwrap().pixels()[0];
    [red, green]
}

fn a_swap_keeps_the_state_and_frees_the_old_objects(context: &GlkContext) {
    let names = Rc::new(Cell::new(None));
    let noted = names.clone();
    let (mut controller, mut game) = start(context, move |context, game| {
        tinted(10)(context, game).inspect(|renderer| {
            noted.set(Some((renderer.0.program.raw(), renderer.0.square.raw())))
        })
    });
    assert_eq!(next_frame(&mut controller, &mut game), [1, 10]);
    let (program, buffer) = names.get().unwrap();
    let alive = || unsafe {
        [
            context.gl().is_program(program),
            context.gl().is_buffer(buffer),
        ]
    };
    assert_eq!(alive(), [true; 2]);
    controller.set_renderer(&game, tinted(20)).unwrap();
    assert_eq!(alive(), [false; 2]);
    assert_eq!(next_frame(&mut controller, &mut game), [2, 20]);
}

fn a_failed_set_up_leaves_the_old_renderer(context: &GlkContext) {
    let (mut controller, mut game) = start(context, tinted(10));
    let broken = |context: &GlkContext, _: &Game| {
        Ok(Tinted(Painter::with_fragment_shader(context, "oops")?, 20))
    };
    assert!(message(controller.set_renderer(&game, broken)).contains("1 | oops"));
    assert_eq!(next_frame(&mut controller, &mut game), [1, 10]);
    // It is also the old one that comes back after a loss.
    context.simulate_loss();
    assert_eq!(next_frame(&mut controller, &mut game), [2, 10]);
}

fn a_lost_context_is_rebuilt_wherever_the_loss_falls(context: &GlkContext) {
    let (mut controller, mut game) = start(context, tinted(10));
    controller.view_mut().set_multisample(Multisample::X4);
    context.simulate_loss();
    assert_eq!(next_frame(&mut controller, &mut game), [1, 10]);
    game.lose_in_update = true;
    assert_eq!(next_frame(&mut controller, &mut game), [2, 10]);
    game.lose_in_draw.set(true);
    assert_eq!(next_frame(&mut controller, &mut game), [3, 10]);

    let now = controller.context();
    assert!(now != context && !now.is_lost());
    assert_eq!(
        (now.api(), now.native_api()),
        (context.api(), context.native_api())
    );
    assert_eq!(
        (game.restored, controller.view().multisample()),
        (3, Multisample::X4)
    );
}

fn a_combined_delegate_that_cannot_rebuild_says_so(context: &GlkContext) {
    context.simulate_loss();
    assert_eq!(
        message(GlkViewController::combined(view(context, 1, 1)).tick(&mut Game::default())),
        "the context was lost and cannot be restored: the delegate cannot move to a new context; implement `GlkViewDelegate::rebuild`"
    );
}

#[test]
#[ignore = "needs Mesa"]
fn a_running_game_changes_back_end_or_stays_if_it_cannot() {
    let (mut controller, mut game) =
        start(&software(Api::Es3), |context, game| match game.updates {
            2 => Err(Error::other("not now")),
            _ => tinted(if context.backend() == Backend::Native {
                1
            } else {
                2
            })(context, game),
        });
    assert_eq!(next_frame(&mut controller, &mut game), [1, 2]);
    controller.set_backend(&mut game, Backend::Native).unwrap();
    assert_eq!(next_frame(&mut controller, &mut game), [2, 1]);
    assert_eq!(
        message(controller.set_backend(&mut game, Backend::Software)),
        "not now"
    );
    assert_eq!(next_frame(&mut controller, &mut game), [3, 1]);
    controller
        .set_backend(&mut game, Backend::Software)
        .unwrap();
    assert_eq!(next_frame(&mut controller, &mut game), [4, 2]);
}
