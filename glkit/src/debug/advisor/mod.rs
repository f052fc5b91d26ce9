//! The advisor: rules over the calls of a frame.
//!
//! Most are about what makes a tile-based GPU, or our software driver, wait or copy.

mod completeness;
mod findings;
mod redundancy;

use std::collections::{BTreeMap, HashSet};

use findings::Findings;
pub use findings::{Finding, Rule};

use super::action::{Action, Kind, TextureChange};
use super::call::{Call, Enum};
use super::objects::Objects;
use crate::context::Current;
use crate::gl::inspect::{self, Attachment, Sampled};

const FRAMES_RUNNING: u32 = 10;
const RETURNS: u32 = 2;
/// Libraries that share a context rightly set a dozen things that may be set already.
const REDUNDANT_CALLS: u32 = 50;
const COSTLY: [Kind; 3] = [Kind::Framebuffer, Kind::Texture, Kind::Program];

#[derive(Default)]
pub(super) struct Advisor {
    pub findings: Findings,
    /// How many of each [costly](COSTLY) kind have been made, and by which call last.
    made: [(u64, String); 3],
    settings: redundancy::Settings,
    frame: Option<FrameNotes>,
}

pub(super) struct FrameStart {
    pub framebuffer: u32,
    pub is_retained: bool,
}

/// For one view and each costly kind: how many had been made at its last frame, and in how many
/// frames running that has grown.
#[derive(Default)]
pub(super) struct Streaks([(u64, u32); 3]);

#[derive(Default)]
struct FrameNotes {
    /// The view's framebuffer, until something gives it contents.
    undefined: Option<u32>,
    used: HashSet<(Kind, u32)>,
    /// Each set of images that has been drawn to, and how often the frame came back to it. The last
    /// is the one being drawn to.
    targets: Vec<(Vec<Attachment>, u32)>,
    redundant_calls: u32,
}

impl Advisor {
    pub fn begin_frame(&mut self, start: &FrameStart) {
        self.settings.forget();
        let undefined = (!start.is_retained).then_some(start.framebuffer);
        self.frame = Some(FrameNotes {
            undefined,
            ..FrameNotes::default()
        });
    }

    pub fn end_frame(&mut self, streaks: &mut Streaks) {
        self.frame = None;
        for ((kind, (made, call)), (seen, frames)) in
            COSTLY.iter().zip(&self.made).zip(&mut streaks.0)
        {
            *frames = if made > seen { *frames + 1 } else { 0 };
            *seen = *made;
            if *frames >= FRAMES_RUNNING {
                let noun = kind.words().0;
                let problem = format_args!("A {noun} is made in every frame.");
                let cure = "Make it once, when the renderer is set up, and keep it.";
                self.findings
                    .report(Rule::MadeEveryFrame, kind, call, problem, cure);
            }
        }
    }

    /// `call` is `None` for a function that is not watched.
    pub fn error(&mut self, gl: &Current<'_>, call: Option<&Call<'_>>, code: u32) {
        let reason = inspect::error_reason(gl).map_or(String::new(), |reason| {
            format!(" The driver says: {reason}")
        });
        let cure = match code {
            glow::INVALID_ENUM => {
                "Pass an enum that this function takes in this version of OpenGL ES."
            }
            glow::INVALID_VALUE => {
                "Check the call's sizes, offsets and names against their limits."
            }
            glow::INVALID_FRAMEBUFFER_OPERATION => {
                "Make the framebuffer complete; glCheckFramebufferStatus says what it lacks."
            }
            glow::OUT_OF_MEMORY => "Use smaller or fewer textures and buffers.",
            _ => "Check what is bound when the call is made, and that its formats and types agree.",
        };
        let problem = format_args!("A call raised {}.{reason}", Enum(code));
        let text = call.map_or("a function of an extension".to_owned(), Call::to_string);
        self.findings.report(
            Rule::GlError,
            (call.map(|call| call.function), code),
            text,
            problem,
            cure,
        );
    }

    /// Looks at a call that succeeded. glkit's own objects set the state that they need on purpose, so
    /// only a call that `is_raw` can be redundant.
    pub fn note(
        &mut self,
        gl: &Current<'_>,
        objects: &mut Objects,
        call: &Call<'_>,
        action: &Action,
        is_raw: bool,
    ) {
        if let Action::Create(kind, _) = action
            && let Some(index) = COSTLY.iter().position(|costly| costly == kind)
        {
            self.made[index] = (self.made[index].0 + 1, call.to_string());
        }
        let repeats = self.settings.repeats(call);
        let (findings, Some(frame)) = (&mut self.findings, &mut self.frame) else {
            return;
        };
        frame.redundant_calls += u32::from(repeats && is_raw);
        if repeats && is_raw && frame.redundant_calls == REDUNDANT_CALLS {
            let problem = format_args!(
                "{REDUNDANT_CALLS} or more calls of one frame set state to the value that it had."
            );
            findings.report(
                Rule::RedundantState,
                (),
                call,
                problem,
                "Set state once, outside the loop that draws.",
            );
        }
        match *action {
            Action::Draw { indexed, .. } => frame.draw(gl, objects, call, indexed, findings),
            Action::Clear { color } => frame.clear(gl, color),
            Action::Invalidate { target } if target != glow::READ_FRAMEBUFFER => frame.define(gl),
            Action::Blit => frame.define(gl),
            Action::ReadPixels
                if !gl.features().es3 || inspect::bound_to(gl, glow::PIXEL_PACK_BUFFER) == 0 =>
            {
                let problem =
                    "Pixels are read in the middle of a frame, which waits for all drawing so far.";
                findings.report(
                    Rule::ReadMidFrame,
                    (),
                    call,
                    problem,
                    "Read them in the next update, or into a pixel buffer.",
                );
            }
            Action::WriteBuffer {
                target,
                in_place: true,
                ..
            } => frame.change(gl, Kind::Buffer, target, call, findings),
            Action::WriteBuffer { target, .. } => {
                _ = frame
                    .used
                    .remove(&(Kind::Buffer, inspect::bound_to(gl, target)))
            }
            Action::WriteTexture {
                target,
                change: TextureChange::Update | TextureChange::Define(..),
                ..
            } => frame.change(gl, Kind::Texture, target, call, findings),
            Action::Delete(kind, ref names) => {
                // Deleting unbinds, and frees the name.
                self.settings.forget();
                frame
                    .used
                    .retain(|used| used.0 != kind || !names.contains(&used.1));
            }
            _ => {}
        }
    }

    pub fn report_leaks(&mut self, gl: &Current<'_>, objects: &Objects) {
        let mut leaked: BTreeMap<Kind, (usize, u32, &str)> = BTreeMap::new();
        for (&(kind, name), origin) in &objects.alive {
            // These can be handed to another context, and deleted there.
            let is_there = match kind {
                Kind::Buffer => inspect::exists(gl, glow::BUFFER, name),
                Kind::Texture => inspect::exists(gl, glow::TEXTURE, name),
                Kind::Program => inspect::exists(gl, glow::PROGRAM, name),
                _ => true,
            };
            if is_there {
                leaked.entry(kind).or_insert((0, name, origin)).0 += 1;
            }
        }
        for (kind, (count, first, origin)) in leaked {
            let (noun, delete) = kind.words();
            let problem = format_args!("Never deleted: {noun} {first}, of {count} in all.");
            let cure = format_args!(
                "Call {delete} when its owner is dropped, and look for a cycle of `Rc`s."
            );
            self.findings
                .report(Rule::Leak, kind, origin, problem, cure);
        }
    }
}

impl FrameNotes {
    fn define(&mut self, gl: &Current<'_>) {
        self.undefined
            .take_if(|view| *view == inspect::integer(gl, glow::FRAMEBUFFER_BINDING));
    }

    fn clear(&mut self, gl: &Current<'_>, color: bool) {
        let attachments = inspect::attachments(gl);
        if color || !attachments.iter().any(Attachment::is_color) {
            self.define(gl);
            // Nothing has to be loaded, so this is no return; nor is a draw after the clear alone.
            self.targets.retain(|(target, _)| *target != attachments);
        }
    }

    fn draw(
        &mut self,
        gl: &Current<'_>,
        objects: &mut Objects,
        call: &Call<'_>,
        indexed: bool,
        findings: &mut Findings,
    ) {
        let buffers = inspect::vertex_inputs(gl)
            .into_iter()
            .map(|input| input.buffer)
            .chain(inspect::block_buffers(gl));
        let indices = indexed.then(|| inspect::bound_to(gl, glow::ELEMENT_ARRAY_BUFFER));
        self.used
            .extend(buffers.chain(indices).map(|buffer| (Kind::Buffer, buffer)));
        let rasterizes = !(gl.features().es3 && inspect::is_enabled(gl, glow::RASTERIZER_DISCARD));
        let attachments = if rasterizes {
            inspect::attachments(gl)
        } else {
            Vec::new()
        };
        for sampled in objects.sampled(gl) {
            self.used.insert((Kind::Texture, sampled.texture));
            check_sampled(gl, objects, call, &sampled, &attachments, findings);
        }
        if !rasterizes {
            return;
        }
        if self.undefined == Some(inspect::integer(gl, glow::FRAMEBUFFER_BINDING)) {
            let problem = "A frame draws before it clears, so the driver must load the last frame's pixels, which are undefined.";
            findings.report(
                Rule::NoClear,
                (),
                call,
                problem,
                "Start each frame with `frame.clear`, even if it covers every pixel.",
            );
        }
        let known = self
            .targets
            .iter()
            .position(|(target, _)| *target == attachments);
        let returns = known.map_or(0, |index| {
            self.targets.remove(index).1 + u32::from(index != self.targets.len())
        });
        self.targets.push((attachments, returns));
        if returns >= RETURNS {
            let problem = "A frame keeps leaving a framebuffer and coming back, which stores and loads it each time.";
            findings.report(Rule::FramebufferSwitching, (), call, problem, "Finish each framebuffer before starting the next: render targets first, the view last.");
        }
    }

    fn change(
        &self,
        gl: &Current<'_>,
        kind: Kind,
        target: u32,
        call: &Call<'_>,
        findings: &mut Findings,
    ) {
        let name = inspect::bound_to(gl, target);
        if self.used.contains(&(kind, name)) {
            let problem = format_args!(
                "A draw used {} {name}, which is then changed in the same frame; the driver must wait or copy it.",
                kind.words().0
            );
            let cure = "Change it before the first draw, or use a second one. A buffer can also be replaced whole.";
            findings.report(Rule::ChangedAfterUse, call.function, call, problem, cure);
        }
    }
}

fn check_sampled(
    gl: &Current<'_>,
    objects: &Objects,
    call: &Call<'_>,
    sampled: &Sampled,
    attachments: &[Attachment],
    findings: &mut Findings,
) {
    let Sampled {
        uniform,
        texture,
        levels: [base, last],
        ..
    } = sampled;
    let fault = match objects.textures.get(texture) {
        Some(images) => completeness::fault(gl, sampled, images),
        None => (*texture == 0).then(|| {
            (
                "no texture is bound to its unit".into(),
                "Bind one, and set the sampler to that unit.",
            )
        }),
    };
    if let Some((reason, cure)) = fault {
        let problem =
            format_args!("Sampler `{uniform}` reads black from texture {texture}: {reason}.");
        findings.report(
            Rule::IncompleteTexture,
            (uniform, cure),
            call,
            problem,
            cure,
        );
    }
    let levels = *base..=if sampled.uses_mipmaps() { *last } else { *base };
    if attachments.iter().any(|image| {
        image.name == *texture && image.level.is_some_and(|level| levels.contains(&level))
    }) {
        let problem = format_args!(
            "Sampler `{uniform}` reads texture {texture} while it is drawn to, with undefined results."
        );
        findings.report(
            Rule::FeedbackLoop,
            uniform,
            call,
            problem,
            "Draw from one texture to a second, and swap them.",
        );
    }
}
