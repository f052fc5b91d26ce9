//! Frame capture: what each clear, draw and blit of one frame used, and the picture after it.

mod page;
mod state;

use std::path::PathBuf;
use std::rc::Rc;

use super::action::Action;
use super::call::{Call, Enum};
use super::objects::Objects;
use crate::context::Current;
use crate::gl::inspect::{self, Attachment};
use crate::{Error, ErrorKind, Image, PixelSize, Result};

/// Later steps are counted but not listed.
const MAX_STEPS: usize = 5000;
/// Later steps have no pictures.
const MAX_PICTURE_BYTES: usize = 64 << 20;
/// A larger picture is shrunk by a whole factor.
const MAX_PICTURE_SIDE: u32 = 640;

pub(super) struct Capture {
    path: PathBuf,
    frame: u64,
    renderer: String,
    view_framebuffer: u32,
    steps: Vec<Step>,
    unlisted_steps: usize,
    shaders: Vec<Shaders>,
    picture_bytes: usize,
}

struct Step {
    call: String,
    /// The debug groups that it is in.
    groups: String,
    state: Vec<(String, String)>,
    uniforms: Vec<(String, String)>,
    /// An index of [`Capture::shaders`].
    shaders: Option<usize>,
    pictures: Vec<Picture>,
}

#[derive(PartialEq)]
struct Shaders {
    program: String,
    sources: Option<[Rc<str>; 2]>,
}

struct Picture {
    caption: String,
    /// A PNG file, or why there is none.
    png: Result<Vec<u8>, String>,
}

impl Capture {
    pub fn new(path: PathBuf, frame: u64, renderer: &str, view_framebuffer: u32) -> Self {
        Self {
            path,
            frame,
            renderer: renderer.to_owned(),
            view_framebuffer,
            steps: Vec::new(),
            unlisted_steps: 0,
            shaders: Vec::new(),
            picture_bytes: 0,
        }
    }

    pub fn note(
        &mut self,
        gl: &Current<'_>,
        objects: &mut Objects,
        call: &Call<'_>,
        action: &Action,
        groups: &[String],
    ) {
        if !matches!(
            action,
            Action::Draw { .. } | Action::Clear { .. } | Action::Blit
        ) {
            return;
        }
        if self.steps.len() == MAX_STEPS {
            return self.unlisted_steps += 1;
        }
        let colors = inspect::attachments(gl)
            .into_iter()
            .filter(Attachment::is_color);
        let mut step = Step {
            call: call.to_string(),
            groups: groups.join(" / "),
            state: state::of_target(gl, self.view_framebuffer),
            uniforms: Vec::new(),
            shaders: None,
            pictures: colors
                .map(|color| self.picture(gl, objects, color))
                .collect(),
        };
        if let Action::Draw { triangles, .. } = action {
            step.state.push(("Triangles".into(), triangles.to_string()));
            step.state.extend(state::of_draw(gl, objects));
            step.uniforms = state::uniforms(gl, objects);
            let name = inspect::integer(gl, glow::CURRENT_PROGRAM);
            let shaders = Shaders {
                program: state::named(gl, "program", glow::PROGRAM, name),
                sources: objects.sources(name),
            };
            step.shaders = self
                .shaders
                .iter()
                .position(|known| *known == shaders)
                .or_else(|| {
                    self.shaders.push(shaders);
                    Some(self.shaders.len() - 1)
                });
        }
        self.steps.push(step);
    }

    fn picture(&mut self, gl: &Current<'_>, objects: &Objects, color: Attachment) -> Picture {
        let storage = match color.level {
            Some(level) => objects
                .level(color.name, level)
                .map(|level| (PixelSize::new(level.size[0], level.size[1]), level.format)),
            None => Some(inspect::renderbuffer_storage(gl, color.name)),
        };
        let Some((size, format)) = storage else {
            return Picture {
                caption: Enum(color.point).to_string(),
                png: Err("The texture was made in another context.".into()),
            };
        };
        let png = if self.picture_bytes > MAX_PICTURE_BYTES {
            Err("The page is too large for more pictures.".into())
        } else {
            let pixels = inspect::read_attachment(gl, color.point, size, format);
            let png = pixels.and_then(|pixels| shrink(size, &pixels)?.encode_png());
            png.map_err(|error| format!("It cannot be read as colours: {error}."))
        };
        self.picture_bytes += png.as_ref().map_or(0, Vec::len);
        Picture {
            caption: format!("{}: {size}, {}", Enum(color.point), Enum(format)),
            png,
        }
    }

    pub fn write(self) -> Result {
        std::fs::write(&self.path, page::Page(&self).to_string()).map_err(|cause| {
            Error::new(
                ErrorKind::Io,
                format_args!("cannot write {}: {cause}", self.path.display()),
            )
        })
    }
}

/// An upright, opaque picture, from rows that start at the bottom.
fn shrink(size: PixelSize, rgba: &[u8]) -> Result<Image> {
    let factor = size.longer_side().div_ceil(MAX_PICTURE_SIDE).max(1);
    let [width, height] = [size.width, size.height].map(|side| side.div_ceil(factor));
    let mut sums = vec![[0u32; 4]; width as usize * height as usize];
    for (y, row) in (0..).zip(rgba.rchunks_exact(4 * size.width.max(1) as usize)) {
        for (x, pixel) in (0..).zip(row.chunks_exact(4)) {
            let sum = &mut sums[(y / factor * width + x / factor) as usize];
            (0..3).for_each(|channel| sum[channel] += u32::from(pixel[channel]));
            sum[3] += 1;
        }
    }
    let mean = |[red, green, blue, count]: [u32; 4]| {
        [red / count, green / count, blue / count, 255].map(|channel| channel as u8)
    };
    Image::from_rgba(width, height, sums.into_iter().flat_map(mean).collect())
}
