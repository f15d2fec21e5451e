//! Replaces files so that a crash leaves the old content or the new, never a mixture.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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

/// Fails as [`write()`] would for lack of a folder or of permission, and changes nothing.
pub fn probe(path: &Path) -> io::Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    if path.as_os_str().as_encoded_bytes().last().is_none_or(|&last| last == b'/') {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    match OpenOptions::new().append(true).open(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => temporary_beside(&target(path)).map(drop),
    }
}

/// Makes `bytes` the content of `path`, durably. A symbolic link stays one; a stream is written to.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_stream(path) {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    let target = target(path);
    let temporary = temporary_beside(&target)?;
    if let Ok(existing) = fs::metadata(&target) {
        // Some file systems have no permissions to keep.
        let _ = temporary.as_file().set_permissions(existing.permissions());
    }
    temporary.as_file().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target)?;
    // The rename is durable once the folder is synced, where a folder can be.
    let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".hypercover-").make_in(folder_of(target), create)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and each place that its symbolic links lead to in turn.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |step: &PathBuf| Some(folder_of(step).join(fs::read_link(step).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(40)
}
