//! Reads a model's file, and finds the files that it names.
//!
//! Those names were written on another machine: with backslashes, in any letter case, or under a
//! folder that is gone. They never lead to a URL or to a network share.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::text::{self, excerpt};
use crate::{Error, ErrorKind, Result};

const MAX_BYTES: u64 = 1 << 30;
/// How many of a stale path's last parts are tried beside the model.
const MAX_TAIL: usize = 8;

pub(super) fn check_size(bytes: u64) -> Result {
    if bytes > MAX_BYTES {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format_args!("the file has {bytes} bytes, and the limit is 1 GiB"),
        ));
    }
    Ok(())
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    length(path)?;
    Ok(fs::read(path)?)
}

/// Of a file that may be read.
fn length(path: &Path) -> Result<usize> {
    let metadata = fs::metadata(path)?;
    // A pipe or a device might never end.
    if !metadata.is_file() {
        return Err(Error::new(ErrorKind::Io, "it is not an ordinary file"));
    }
    check_size(metadata.len())?;
    Ok(metadata.len() as usize)
}

/// Where a model's other files are. The default is nowhere, for a model in memory.
#[derive(Default)]
pub(super) struct Folder {
    path: Option<PathBuf>,
    /// The entries of each folder that has been searched, by their folded names.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    bytes_taken: u64,
}

impl Folder {
    pub(super) fn beside(file: &Path) -> Self {
        Self {
            path: file.parent().map(Path::to_owned),
            ..Self::default()
        }
    }

    /// Reads a file that `find` gave.
    pub(super) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let named = |error: Error| error.during(path.display());
        self.take(length(path).map_err(named)?)?;
        read(path).map_err(named)
    }

    /// Counts bytes that are read or copied, since a small file can name a large one many times.
    pub(super) fn take(&mut self, bytes: usize) -> Result {
        self.bytes_taken += bytes as u64;
        if self.bytes_taken > MAX_BYTES {
            return Err(Error::new(
                ErrorKind::TooLarge,
                "its material files, buffers and embedded images pass the limit of 1 GiB in all",
            ));
        }
        Ok(())
    }

    /// The file that a model means by `name`.
    pub(super) fn find(&mut self, name: &str) -> Result<PathBuf> {
        let refuse = |kind, cause| Error::new(kind, format_args!("`{}` {cause}", excerpt(name)));
        let slashed = name.trim().trim_matches('"').replace('\\', "/");
        let slashed = match slashed.split_once("://") {
            Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => path,
            // One letter is a drive.
            Some((scheme, _)) if scheme.len() > 1 => {
                return Err(refuse(
                    ErrorKind::Unsupported,
                    "is a URL, and nothing is fetched",
                ));
            }
            _ => &slashed,
        };
        let Some(folder) = self.path.clone() else {
            return Err(refuse(
                ErrorKind::NotFound,
                "is another file, which only `GlkMesh::open` reads",
            ));
        };
        let parts: Vec<&str> = slashed
            .split('/')
            .filter(|part| !matches!(*part, "" | "."))
            .collect();
        let is_absolute = slashed.starts_with('/') || slashed.contains(':');
        if cfg!(fuzzing) && (is_absolute || parts.contains(&"..")) {
            return Err(refuse(
                ErrorKind::NotFound,
                "is outside the fuzzer's folder",
            ));
        }
        let whole = (!is_absolute).then_some(0);
        let tails = parts.len().saturating_sub(MAX_TAIL)..parts.len();
        // A copy that travelled with the model is a better match than what is at the old place.
        let nearby = (whole.into_iter().chain(tails))
            .find_map(|start| self.follow(&folder, &parts[start..]));
        let is_share = slashed.starts_with("//") || slashed.starts_with("/?");
        nearby
            .or_else(|| {
                (!is_share)
                    .then(|| folder.join(slashed))
                    .filter(|path| path.is_file())
            })
            .ok_or_else(|| refuse(ErrorKind::NotFound, "was not found"))
    }

    fn follow(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for part in parts {
            let exact = path.join(part);
            path = if exact.exists() {
                exact
            } else {
                path.join(self.listing(&path).get(&text::fold(part))?)
            };
        }
        path.is_file().then_some(path)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, OsString> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            // A bare file name's folder is the empty path, which cannot be listed.
            let entries = fs::read_dir(Path::new(".").join(folder))
                .into_iter()
                .flatten()
                .flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            let keyed = |name: OsString| (text::fold(&text::decode(name.as_encoded_bytes())), name);
            names.into_iter().map(keyed).collect()
        })
    }
}
