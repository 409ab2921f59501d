//! How an investigation names its captures, and finds them again.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::capture::Input;

/// A capture file as it was at some moment.
#[derive(Clone)]
pub struct Stamp {
    path: PathBuf,
    bytes: u64,
    sha256: String,
}

#[derive(Serialize, Deserialize)]
pub struct Capture {
    /// From the investigation's folder, with forward slashes on every system.
    path: String,
    bytes: u64,
    sha256: String,
}

impl Stamp {
    /// Reads all of each file. The error is a sentence.
    pub fn of_all(inputs: &[Input]) -> Result<Vec<Stamp>, String> {
        let of_input = |input: &Input| match input {
            Input::Path(path) if path.is_file() => {
                let stamp = |(bytes, sha256)| Ok(Stamp { path: path.canonicalize()?, bytes, sha256 });
                hash(path, u64::MAX)
                    .and_then(stamp)
                    .map_err(|error| format!("{} could not be read: {error}.", path.display()))
            }
            _ => Err(format!(
                "An investigation refers to capture files, and {} is none. Save its frames with File › Save capture as…, and open that file.",
                input.name()
            )),
        };
        inputs.iter().map(of_input).collect()
    }

    pub(super) fn seen_from(&self, folder: &Path) -> Capture {
        let shared = folder.components().zip(self.path.components()).take_while(|(a, b)| a == b).count();
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts: Vec<_> =
            up.chain(self.path.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy()).collect();
        // On another drive there is no way from one to the other.
        let path = if shared == 0 { self.path.display().to_string() } else { parts.join("/") };
        Capture { path, bytes: self.bytes, sha256: self.sha256.clone() }
    }
}

impl Capture {
    /// Looks where it was, beside the investigation, and among `stand_ins`. A capture that has only grown is the same one.
    pub fn find(&self, folder: &Path, stand_ins: &[Input]) -> Result<Input, String> {
        let expected = folder.join(&self.path);
        let beside = expected.file_name().map(|name| folder.join(name));
        let named =
            stand_ins.iter().filter_map(|input| if let Input::Path(path) = input { Some(path.clone()) } else { None });
        let is_it = |path: &PathBuf| {
            path.is_file() && hash(path, self.bytes).is_ok_and(|(_, sha256)| sha256.eq_ignore_ascii_case(&self.sha256))
        };
        match [expected.clone()].into_iter().chain(beside).chain(named).find(is_it) {
            Some(path) => Ok(Input::Path(path.canonicalize().unwrap_or(path))),
            None if expected.is_file() => Err(format!(
                "{} has changed since it was saved, so its notes and links would point at other messages",
                self.path
            )),
            None => Err(format!(
                "its capture {} is not there. Put that beside the investigation, or open the two together",
                self.path
            )),
        }
    }
}

/// Of the first `most` bytes, and how many there were.
fn hash(path: &Path, most: u64) -> io::Result<(u64, String)> {
    let mut hasher = Sha256::new();
    let bytes = io::copy(&mut std::fs::File::open(path)?.take(most), &mut hasher)?;
    Ok((bytes, format!("{:x}", hasher.finalize())))
}
