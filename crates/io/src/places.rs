//! Where a path leads.

use std::fs;
use std::path::{Path, PathBuf};

/// As many as the system follows.
const MOST_LINKS: usize = 40;

/// Whether `path` leads to a pipe, a device or an open descriptor, which can only be written to.
pub fn is_stream(path: &Path) -> bool {
    let is_descriptor = |step: &PathBuf| step.starts_with("/proc") || step.starts_with("/dev/fd");
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
        || links_from(path).any(|step| is_descriptor(&step))
}

/// Where `path` leads, through symbolic links that need not end at an existing file.
pub fn target(path: &Path) -> PathBuf {
    let end = links_from(path).last().unwrap_or_default();
    let in_real_folder = || Some(folder_of(&end).canonicalize().ok()?.join(end.file_name()?));
    in_real_folder().unwrap_or(end)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and each place that its symbolic links lead to in turn.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |step: &PathBuf| Some(folder_of(step).join(fs::read_link(step).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS)
}
