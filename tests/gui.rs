//! egui in a view.

use glkit::RunOptions;
use glkit::debug::Tools;
use glkit::gui::{Gui, egui};
use glkit::prelude::*;
use glkit::testing::{Golden, Harness};
use glkit::{Cursor, Modifiers};

#[derive(Default)]
struct Form {
    gui: Gui,
    clicks: u32,
    name: String,
    /// The middles of the button and of the text field.
    places: [Vec2; 2],
}

impl GlkViewControllerDelegate for Form {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.places = self.gui.run(controller, |ui| {
            let panel = egui::Panel::left("form").resizable(false).show(ui, |ui| {
                let (button, field) = (ui.button("Press"), ui.text_edit_singleline(&mut self.name));
                self.clicks += u32::from(button.clicked());
                egui::ScrollArea::vertical()
                    .max_height(30.0)
                    .min_scrolled_height(30.0)
                    .show(ui, |ui| ui.heading("Cut\nshort"));
                [button, field]
                    .map(|response| vec2(response.rect.center().x, response.rect.center().y))
            });
            panel.inner
        });
        Ok(())
    }
}

struct Painter;

impl Renderer<Form> for Painter {
    fn draw(&mut self, frame: &mut Frame, form: &Form) -> Result {
        frame.clear([0.0, 0.0, 1.0, 1.0]);
        form.gui.draw(frame)
    }
}

fn filled_in(backend: Backend) -> Result<Harness<Form>> {
    let app = App::new("Form")
        .size(260, 100)
        .tools(Tools::new().advisor(true))
        .options(RunOptions::new().backend(backend));
    let mut form = app.test(Form::default(), |_, _| Ok(Painter))?;
    let [button, field] = form.run_frames(2)?.state().places;
    form.move_mouse(button)?
        .run_frames(1)?
        .click(button)?
        .run_frames(1)?;
    form.move_mouse(field)?
        .run_frames(1)?
        .click(field)?
        .run_frames(1)?;
    form.type_text("Zoë!")?.tap(Key::Backspace)?.run_frames(2)?;
    Ok(form)
}

#[test]
fn the_mouse_and_the_keys_reach_the_controls() -> Result {
    let mut form = filled_in(Backend::Software)?;
    assert_eq!(
        (form.state().clicks, form.state().name.as_str()),
        (1, "Zoë")
    );
    assert!(form.state().gui.wants_keyboard() && form.state().gui.wants_mouse());
    assert_eq!(form.controller().window().cursor(), Cursor::Text);
    assert!(form.controller().window().text_area().is_some());

    let mut command = Modifiers::default();
    (command.control, command.logo) = (
        !cfg!(target_vendor = "apple"),
        cfg!(target_vendor = "apple"),
    );
    form.send(Event::ModifiersChanged(command))?;
    for letter in "axvv".chars() {
        form.send(Event::Shortcut(letter))?.run_frames(1)?;
    }
    assert_eq!(form.state().name, "ZoëZoë");
    assert!(
        !form
            .move_mouse([250.0, 50.0])?
            .run_frames(2)?
            .state()
            .gui
            .wants_mouse()
    );
    assert_eq!(form.controller().context().findings(), []);
    Ok(())
}

#[test]
fn it_draws_the_same_after_a_lost_context_and_in_an_srgb_view() -> Result {
    let mut form = filled_in(Backend::Software)?;
    form.check_golden("tests/golden/gui.png")?;
    form.controller().context().simulate_loss();
    form.run_frames(1)?.check_golden("tests/golden/gui.png")?;
    // The edges of letters blend differently in linear light.
    form.controller_mut()
        .view_mut()
        .set_color_format(ColorFormat::Srgba8888);
    form.run_frames(1)?.check_golden(
        Golden::new("tests/golden/gui.png")
            .tolerance(2)
            .outliers(0.04),
    )
}

#[test]
#[ignore = "needs Mesa"]
fn it_draws_the_same_on_the_native_driver() -> Result {
    // Drivers round in their own ways as they filter and blend the letters.
    filled_in(Backend::Native)?.check_golden(Golden::new("tests/golden/gui.png").tolerance(3))
}

/// Writes down the keys that egui sees go down and up.
#[derive(Default)]
struct Typist {
    gui: Gui,
    keys: Vec<(egui::Key, bool)>,
}

impl GlkViewControllerDelegate for Typist {
    fn update(&mut self, controller: &mut GlkViewController<Self>) -> Result {
        self.gui.run(controller, |ui| {
            for event in ui.input(|input| input.events.clone()) {
                if let egui::Event::Key { key, pressed, .. } = event {
                    self.keys.push((key, pressed));
                }
            }
        });
        Ok(())
    }
}

impl GlkViewDelegate for Typist {
    fn draw(&mut self, _: &mut Frame) -> Result {
        Ok(())
    }
}

#[test]
fn letters_are_the_layouts_own_if_it_is_latin() -> Result {
    let mut typist = App::new("Keys").test_combined(|_| Ok(Typist::default()))?;
    let mut expected = Vec::new();
    for (key, typed, seen) in [
        (Key::W, 'z', egui::Key::Z),
        (Key::Semicolon, 'M', egui::Key::M),
        (Key::M, ',', egui::Key::Comma),
        (Key::W, 'ц', egui::Key::W),
        (Key::Digit1, '!', egui::Key::Num1),
        (Key::Enter, 'a', egui::Key::Enter),
    ] {
        typist
            .send(Event::KeyDown(key))?
            .send(Event::Text(typed))?
            .run_frames(1)?;
        typist.send(Event::KeyUp(key))?.run_frames(1)?;
        expected.extend([(seen, true), (seen, false)]);
    }
    assert_eq!(typist.state().keys, expected);
    Ok(())
}
