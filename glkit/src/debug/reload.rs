//! Objects that are made again when their files change.

use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::{Error, ErrorKind, GlkContext, GlkTextureLoader, Program, Result, Texture};

/// What tells one version of a file from another. `None` if it is not there.
type Stamp = Option<(SystemTime, u64, u64)>;

type Make<T> = Box<dyn FnMut(&GlkContext) -> Result<T>>;

/// A program, a texture or anything else that is made again whenever its files are saved.
///
/// A version that cannot be made or used is dropped: the last good one goes on, and the error is
/// printed, and shown over the context's views, until the next save.
///
/// ```no_run
/// # use glkit::{debug::HotReload, prelude::*};
/// # fn draw(context: &GlkContext, frame: &mut Frame, mesh: &GlkMesh) -> Result {
/// let mut water = HotReload::program(context, "water.vert", "water.frag")?;
/// // In each frame:
/// water.with(|program| {
///     program.set("u_time", 1.5)?;
///     mesh.draw(frame, program)
/// })
/// # }
/// ```
pub struct HotReload<T> {
    context: GlkContext,
    make: Make<T>,
    value: T,
    files: Vec<PathBuf>,
    /// The files as they were last loaded, and as they were last seen.
    loaded: Vec<Stamp>,
    seen: Vec<Stamp>,
    error: Option<Rc<str>>,
}

impl HotReload<Program> {
    /// A program from a vertex and a fragment shader's files, in UTF-8.
    pub fn program(
        context: &GlkContext,
        vertex: impl Into<PathBuf>,
        fragment: impl Into<PathBuf>,
    ) -> Result<Self> {
        let files = [vertex.into(), fragment.into()];
        Self::new(context, files.clone(), move |context| {
            let [vertex, fragment] = &files;
            Program::new(context, &read_text(vertex)?, &read_text(fragment)?).map_err(|error| {
                error.during(format_args!(
                    "{} and {}",
                    vertex.display(),
                    fragment.display()
                ))
            })
        })
    }
}

impl HotReload<Texture> {
    /// A texture from a file.
    pub fn texture(
        context: &GlkContext,
        loader: GlkTextureLoader,
        file: impl Into<PathBuf>,
    ) -> Result<Self> {
        let file = file.into();
        Self::new(context, [file.clone()], move |context| {
            loader.load_file(context, &file)
        })
    }
}

impl<T> HotReload<T> {
    /// Calls `make` now, and after each change of these files. An error now is returned.
    pub fn new(
        context: &GlkContext,
        files: impl IntoIterator<Item = impl Into<PathBuf>>,
        mut make: impl FnMut(&GlkContext) -> Result<T> + 'static,
    ) -> Result<Self> {
        let files: Vec<PathBuf> = files.into_iter().map(Into::into).collect();
        let loaded: Vec<Stamp> = files.iter().map(|file| stamp(file)).collect();
        Ok(Self {
            context: context.clone(),
            value: make(context)?,
            make: Box::new(make),
            files,
            seen: loaded.clone(),
            loaded,
            error: None,
        })
    }

    /// Looks at the files, and calls `action` with the newest good version. Call it in each frame.
    ///
    /// If `action` fails with a new version, as when an edit has removed a uniform that it sets, it is
    /// called again with the one before.
    pub fn with<R>(&mut self, mut action: impl FnMut(&mut T) -> Result<R>) -> Result<R> {
        if self.has_settled_anew() {
            let tried =
                (self.make)(&self.context).and_then(|mut value| Ok((action(&mut value)?, value)));
            match tried {
                Ok((result, value)) => {
                    (self.value, self.error) = (value, None);
                    return Ok(result);
                }
                Err(error) => self.show(&error),
            }
        }
        action(&mut self.value)
    }

    /// Why the files' present contents are not in use.
    pub fn error(&self) -> Option<&str> {
        self.error.as_deref()
    }

    /// Whether the files have changed and then stayed the same for one look, which lets an editor
    /// finish writing or renaming.
    fn has_settled_anew(&mut self) -> bool {
        let mut is_steady = true;
        for (seen, file) in self.seen.iter_mut().zip(&self.files) {
            let now = stamp(file);
            is_steady &= std::mem::replace(seen, now) == now;
        }
        let is_new = is_steady && self.seen != self.loaded;
        if is_new {
            self.loaded.clone_from(&self.seen);
        }
        is_new
    }

    fn show(&mut self, error: &Error) {
        eprintln!("glkit: keeping the last good version: {error}");
        let notice = self.error.insert(error.to_string().into());
        self.context
            .notices()
            .borrow_mut()
            .push(Rc::downgrade(notice));
    }
}

impl<T> fmt::Debug for HotReload<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HotReload")
            .field("files", &self.files)
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

/// Bytes that are not UTF-8 can only be in comments, where they do no harm.
fn read_text(file: &Path) -> Result<String> {
    let text = std::fs::read(file)
        .map_err(Error::from)
        .and_then(|bytes| match bytes[..] {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Err(Error::new(
                ErrorKind::UnknownFormat,
                "it is UTF-16; save it as UTF-8",
            )),
            _ => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        });
    text.map_err(|error| error.during(format_args!("cannot read {}", file.display())))
}

fn stamp(file: &Path) -> Stamp {
    let metadata = std::fs::metadata(file).ok()?;
    // A file that is renamed into place may have the old one's time and length.
    #[cfg(unix)]
    let identity = std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = 0;
    Some((metadata.modified().ok()?, metadata.len(), identity))
}
