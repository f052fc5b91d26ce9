//! Draws a world: a flat sky, lit solids, and glowing sprites over them.

use glkit::canvas::{Affine2, Canvas, Pen, Sprite, TextStyle};
use glkit::prelude::*;

use super::models::{self, Model};
use super::random::Random;
use super::things::*;
use super::world::World;

/// The game's GL objects, which every screen shares.
pub struct Art {
    canvas: Canvas,
    effect: GlkBaseEffect,
    rocks: Vec<Model>,
    ship: Model,
    saucer: Model,
    glow: Texture,
    nebula: Texture,
}

/// From the field to the view's points: as large as fits, in the middle.
fn fit(frame: &Frame) -> Affine2 {
    let view = vec2(frame.point_size().width, frame.point_size().height);
    let scale = (view / FIELD).min_element();
    Affine2::from_translation((view - FIELD * scale) / 2.0)
        * Affine2::from_scale(Vec2::splat(scale))
}

/// Where a body shows, `lag` seconds before its last step: in up to four places, when it is on an edge.
fn places(body: &Body, lag: f32) -> impl Iterator<Item = Vec2> {
    let (place, reach) = (body.place - body.velocity * lag, 2.5 * body.radius);
    let across = (FIELD / 2.0 - place).signum() * FIELD;
    let copies = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|edges| place + across * edges);
    copies
        .into_iter()
        .filter(move |place| (place - FIELD / 2.0).abs().cmplt(FIELD / 2.0 + reach).all())
}

impl Art {
    pub fn new(context: &GlkContext) -> Result<Self> {
        let mut effect = GlkBaseEffect::new(context)?;
        effect.light_model_ambient_color = vec4(0.1, 0.1, 0.16, 1.0);
        effect.material.shininess = 14.0;
        for (light, from, color) in [
            (
                &mut effect.light0,
                vec3(-0.6, -0.6, 0.55),
                vec3(1.25, 1.15, 1.0),
            ),
            (
                &mut effect.light1,
                vec3(0.8, 0.6, -0.1),
                vec3(0.15, 0.4, 0.75),
            ),
        ] {
            light.enabled = true;
            light.eye_position = from.extend(0.0);
            (light.diffuse_color, light.specular_color) = (color.extend(1.0), color.extend(1.0));
        }
        let mut random = Random(7);
        Ok(Self {
            canvas: Canvas::new(context)?,
            effect,
            rocks: (0..ROCK_SHAPES)
                .map(|_| models::rock(context, &mut random))
                .collect::<Result<_>>()?,
            ship: models::ship(context)?,
            saucer: models::saucer(context)?,
            glow: models::glow(context)?,
            nebula: models::nebula(context)?,
        })
    }

    /// Lends a pen that draws in the field's units.
    pub fn write(&mut self, frame: &mut Frame, paint: impl FnOnce(&mut Pen)) -> Result {
        let fit = fit(frame);
        self.canvas.draw(frame, |pen| pen.transformed(fit, paint))
    }

    pub fn draw_world(&mut self, frame: &mut Frame, world: &World) -> Result {
        let (fit, lag) = (fit(frame), (1.0 - frame.interpolation()) * STEP);
        let shaken = fit
            * Affine2::from_translation(Vec2::from_angle(world.time * 90.0) * world.shake.min(9.0));
        frame.clear([0.0, 0.0, 0.0, 1.0]);
        self.canvas.draw(frame, |pen| {
            pen.transformed(fit, |pen| sky(pen, &self.nebula, &self.glow, world.time))
        })?;
        self.draw_solids(frame, world, shaken, lag)?;
        self.canvas.draw(frame, |pen| {
            pen.transformed(shaken, |pen| lights(pen, &self.glow, world, lag));
            // Bars hide what overhangs the field in a window of another shape.
            let (view, bar) = (pen.size(), fit.translation);
            for (x, y, width, height) in [
                (0.0, 0.0, bar.x, view.height),
                (view.width - bar.x, 0.0, bar.x, view.height),
                (0.0, 0.0, view.width, bar.y),
                (0.0, view.height - bar.y, view.width, bar.y),
            ] {
                pen.fill_rect(PointRect::new(x, y, width, height), [0.0, 0.0, 0.0, 1.0]);
            }
        })
    }

    fn draw_solids(
        &mut self,
        frame: &mut Frame,
        world: &World,
        to_view: Affine2,
        lag: f32,
    ) -> Result {
        let (view, time) = (frame.point_size(), world.time - lag);
        let depth = view.width + view.height;
        self.effect.transform.projection_matrix =
            ortho(0.0, view.width, view.height, 0.0, -depth, depth);
        // With y downwards, the faces towards the eye go clockwise.
        frame.set_cull(Cull::Front);
        let mut solid =
            |model: &Model, body: &Body, turn: Quat, color: Vec3, shine: f32, glow: f32| {
                let material = &mut self.effect.material;
                (material.ambient_color, material.diffuse_color) =
                    (color.extend(1.0), color.extend(1.0));
                (material.specular_color, material.emissive_color) =
                    (Vec4::splat(shine), Vec4::splat(glow));
                let scale = Vec3::splat(body.radius * to_view.x_axis.x);
                places(body, lag).try_for_each(|place| {
                    let place = to_view.transform_point2(place).extend(0.0);
                    self.effect.transform.modelview_matrix =
                        Mat4::from_scale_rotation_translation(scale, turn, place);
                    model.draw(
                        frame,
                        self.effect.prepare_to_draw()?,
                        Primitive::Triangles,
                        ..,
                    )
                })
            };
        for rock in &world.rocks {
            let (turn, shine) = (
                Quat::from_axis_angle(rock.axis, time * rock.spin),
                if rock.is_iron { 0.7 } else { 0.05 },
            );
            solid(
                &self.rocks[rock.shape],
                &rock.body,
                turn,
                rock.color(),
                shine,
                rock.flash.max(0.0) * 4.0,
            )?;
        }
        if let Some(saucer) = &world.saucer {
            solid(
                &self.saucer,
                &saucer.body,
                Quat::from_rotation_x(1.1) * Quat::from_rotation_z(time * 3.0),
                ALIEN,
                0.6,
                0.1,
            )?;
        }
        if let Some(ship) = &world.ship {
            solid(
                &self.ship,
                &ship.body,
                Quat::from_rotation_z(ship.heading) * Quat::from_rotation_x(-ship.bank),
                WHITE.lerp(ICE, 0.4),
                0.4,
                0.16,
            )?;
        }
        Ok(())
    }
}

fn sky(pen: &mut Pen, nebula: &Texture, glow: &Texture, time: f32) {
    pen.set_blend(Blend::Off);
    pen.sprite(Sprite::new(nebula).size(FIELD.x, FIELD.y), Vec2::ZERO);
    pen.set_blend(Blend::Additive);
    let mut random = Random(1);
    for _ in 0..220 {
        let place = vec2(random.between(0.0..FIELD.x), random.between(0.0..FIELD.y));
        let (size, twinkle) = (
            4.0 + 6.0 * random.between(0.0..1.0).powi(4),
            (time * random.between(0.5..3.0)).sin(),
        );
        pen.sprite(
            Sprite::new(glow)
                .size(size, size)
                .centered()
                .tint(WHITE.extend(0.7 + 0.25 * twinkle)),
            place,
        );
    }
}

fn lights(pen: &mut Pen, glow: &Texture, world: &World, lag: f32) {
    let spot = |size: f32, color: Vec4| Sprite::new(glow).size(size, size).centered().tint(color);
    pen.set_blend(Blend::Additive);
    for Spark { body, color, life } in &world.sparks {
        pen.sprite(
            spot(2.0 * body.radius, color.extend((life * 3.0).min(1.0))),
            body.place - body.velocity * lag,
        );
    }
    for Shot {
        body, is_hostile, ..
    } in &world.shots
    {
        let (place, angle) = (body.place - body.velocity * lag, body.velocity.to_angle());
        let halo = spot(0.0, if *is_hostile { ALIEN } else { ICE }.extend(1.0));
        pen.sprite(halo.size(40.0, 22.0).rotation(angle), place);
        pen.sprite(spot(0.0, Vec4::ONE).size(24.0, 9.0).rotation(angle), place);
    }
    // What is about to run out blinks.
    let blink = |left: f32| {
        if left < 2.0 {
            0.6 + 0.4 * (left * 20.0).cos()
        } else {
            1.0
        }
    };
    for Pickup { body, power, life } in &world.pickups {
        let (_, symbol, color) = power.look();
        let color = color.extend(blink(*life));
        for place in places(body, lag) {
            pen.sprite(spot(70.0, color * 0.7), place);
            pen.stroke_circle(place, body.radius, 2.0, color);
            pen.text(symbol, place, TextStyle::new(18.0).color(color).centered());
        }
    }
    if let Some(ship) = world.ship.as_ref().filter(|ship| ship.has(Power::Shield)) {
        let alpha = blink(ship.powers[Power::Shield as usize]);
        for place in places(&ship.body, lag) {
            pen.fill_circle(place, 24.0, ICE.extend(0.12 * alpha));
            pen.stroke_circle(place, 24.0, 1.5, ICE.extend(0.8 * alpha));
        }
    }
    for Award {
        place,
        points,
        life,
    } in &world.awards
    {
        pen.text(
            points,
            place + Vec2::Y * (life * 30.0 - 24.0),
            TextStyle::new(14.0)
                .color(GOLD.extend((life * 3.0).min(1.0)))
                .centered(),
        );
    }
}
