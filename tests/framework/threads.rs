//! Contexts on several threads at once.

use std::sync::{Barrier, mpsc};
use std::thread;

use glkit::{ContextBuilder, Handover};
use glkit_examples::Painter;

use super::*;

on_each_context!(
    contexts_run_together_sharing_or_not,
    a_group_outlives_the_thread_that_made_it,
);

const THREADS: u8 = 6;
const CONTEXTS_EACH: u8 = 2;
const FRAMES: u8 = 8;
/// More than one of the software driver's tiles, so that its pools have work.
const WIDTH: u32 = 130;

const SAMPLE: &str =
    "uniform sampler2D u_map; void main() { gl_FragColor = texture2D(u_map, vec2(0)); }";

/// Draws each frame in colours that no other frame on any thread has, and returns the last texture.
fn draw_frames(context: &GlkContext, thread: u8) -> Result<Texture> {
    let painter = Painter::with_fragment_shader(context, SAMPLE)?;
    painter.program.set("u_edges", [-1.0, -1.0, 0.0, 1.0])?;
    let mut view = view(context, WIDTH, 4);
    for number in 0..FRAMES {
        let (left, right) = ([thread, number, 0, 255], [thread, number, 255, 255]);
        painter.program.set("u_map", dot_texture(context, left))?;
        let image = render(&mut view, |frame| {
            frame.clear(color(right));
            painter.draw(frame)
        })?;
        for row in image.pixels().chunks(WIDTH as usize) {
            assert_eq!(
                row,
                [[left; WIDTH as usize / 2], [right; WIDTH as usize / 2]].concat()
            );
        }
    }
    Ok(dot_texture(context, [thread, 0, 0, 255]))
}

/// Even threads share with `context`, and send it textures while it draws too.
fn contexts_run_together_sharing_or_not(context: &GlkContext) {
    let alone = GlkContext::builder()
        .api(context.api())
        .backend(context.backend());
    let alone = context
        .native_api()
        .into_iter()
        .fold(alone, ContextBuilder::native_api);
    let sharing = GlkContext::builder().sharegroup(&context.sharegroup().unwrap());
    let (start, (sender, textures)) = (Barrier::new(THREADS.into()), mpsc::channel());
    thread::scope(|scope| {
        let spawn = |thread: u8| {
            let (shares, start, sender) = (thread.is_multiple_of(2), &start, sender.clone());
            let builder = if shares { &sharing } else { &alone };
            scope.spawn(move || {
                start.wait();
                for _ in 0..CONTEXTS_EACH {
                    let texture = draw_frames(&builder.build().unwrap(), thread).unwrap();
                    if shares {
                        sender
                            .send((thread, Handover::new(texture).unwrap()))
                            .unwrap();
                    }
                }
            })
        };
        let workers: Vec<_> = (0..THREADS).map(spawn).collect();
        drop(sender);
        draw_frames(context, THREADS).unwrap();
        let painter = Painter::with_fragment_shader(context, SAMPLE).unwrap();
        let received = textures.iter().map(|(thread, texture)| {
            painter
                .program
                .set("u_map", texture.receive(context).unwrap())
                .unwrap();
            let image = render(&mut view(context, 1, 1), |frame| painter.draw(frame));
            assert_eq!(image.unwrap().pixels(), [[thread, 0, 0, 255]]);
        });
        assert_eq!(received.count(), usize::from(THREADS / 2 * CONTEXTS_EACH));
        // A scope does not wait for a thread's current context to be destroyed, and the process must
        // not end while the driver is at that.
        for worker in workers {
            worker.join().unwrap();
        }
    });
}

/// On Windows a thread's windows end with it, and WGL makes a context through one.
fn a_group_outlives_the_thread_that_made_it(like: &GlkContext) {
    let (api, native_api) = (like.api(), like.native_api());
    let maker = thread::spawn(move || {
        let first = context_on(GlkContext::builder().api(api), api, native_api);
        // It is left current, for the thread's own clean-up to destroy.
        first.make_current().unwrap();
        let texture = Handover::new(dot_texture(&first, GREEN)).unwrap();
        (first.sharegroup().unwrap(), texture)
    });
    let (group, texture) = maker.join().unwrap();
    let later = GlkContext::builder().sharegroup(&group).build().unwrap();
    let painter = Painter::with_fragment_shader(&later, SAMPLE).unwrap();
    let texture = texture.receive(&later).unwrap();
    painter.program.set("u_map", texture).unwrap();
    let image = render(&mut view(&later, 1, 1), |frame| painter.draw(frame));
    assert_eq!(image.unwrap().pixels(), [GREEN]);
}
