//! Keeps two runs from writing one file, and clears away what killed runs have left.
//!
//! Locks and temporary files are hidden files beside the one that they serve. Their maker holds
//! the system's lock on them, which ends with the process. So one that nobody holds is litter.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use hypercover_graph::{mix, printable};

use crate::places::{folder_of, target};

/// How the names of locks and temporary files begin, and how many random letters end the latter.
pub(crate) const PREFIX: &str = ".hypercover-";
pub(crate) const RANDOM_LETTERS: usize = 6;
const LOCK_SUFFIX: &str = ".lock";
/// A process that clears litter holds it for a moment, so a refusal takes several tries.
const TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(20);

/// The sole right to write a file, until it is dropped or the process ends.
#[derive(Debug)]
pub struct Lock {
    path: PathBuf,
    _held: File,
}

impl Lock {
    /// Locks `path`, which need not exist. If another run has it, the error says which.
    pub fn take(path: &Path) -> io::Result<Self> {
        let target = target(path);
        let name = target.file_name().unwrap_or_default().as_encoded_bytes();
        let hash = name.iter().fold(0, |hash, &byte| mix(hash, byte.into()));
        let path = folder_of(&target).join(format!("{PREFIX}{hash:016x}{LOCK_SUFFIX}"));
        for _ in 0..TRIES {
            remove_if_abandoned(&path);
            match create_held(&path) {
                Ok(mut file) => {
                    // On a full disk the lock holds all the same.
                    let _ = file.write_all(introduction().as_bytes());
                    return Ok(Self { path, _held: file });
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => std::thread::sleep(PAUSE),
                Err(error) => return Err(error),
            }
        }
        let holder = fs::read_to_string(&path).ok().filter(|holder| !holder.is_empty());
        let holder = printable(holder.as_deref().unwrap_or("unknown"));
        Err(io::Error::new(ErrorKind::ResourceBusy, format!("another run holds it ({holder})")))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Removes the locks and temporary files that killed runs have left in the folder of `path`.
pub fn clear_litter_beside(path: &Path) {
    let is_ours = |name: &str| {
        let rest = name.strip_prefix(PREFIX);
        rest.is_some_and(|rest| rest.len() == RANDOM_LETTERS || rest.ends_with(LOCK_SUFFIX))
    };
    for entry in fs::read_dir(folder_of(&target(path))).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_ours) {
            remove_if_abandoned(&entry.path());
        }
    }
}

/// A new file that this process holds. Losing it to another counts as its having existed.
pub(crate) fn create_held(path: &Path) -> io::Result<File> {
    let file = OpenOptions::new().write(true).create_new(true).open(path)?;
    match file.try_lock() {
        Ok(()) if is_at(&file, path) => Ok(file),
        Ok(()) | Err(TryLockError::WouldBlock) => Err(ErrorKind::AlreadyExists.into()),
        // This file system has no locks.
        Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// Where there are no locks, a stale one must not stand in the way for ever, so all count as
/// abandoned. A temporary file there may be in use.
fn remove_if_abandoned(path: &Path) {
    if !fs::symlink_metadata(path).is_ok_and(|found| found.is_file()) {
        return;
    }
    // Over NFS only a file that is open for writing can be locked.
    let opened = OpenOptions::new().write(true).open(path).or_else(|_| File::open(path));
    let Ok(file) = opened else { return };
    let is_abandoned = match file.try_lock() {
        Ok(()) => is_at(&file, path),
        Err(TryLockError::WouldBlock) => false,
        Err(TryLockError::Error(_)) => path.to_string_lossy().ends_with(LOCK_SUFFIX),
    };
    if is_abandoned {
        let _ = fs::remove_file(path);
    }
}

/// Whether `file` is still the one at `path`.
fn is_at(file: &File, path: &Path) -> bool {
    let open = file.try_clone().and_then(same_file::Handle::from_file);
    open.and_then(|open| Ok(open == same_file::Handle::from_path(path)?)).unwrap_or(false)
}

/// The name of this machine, where the system tells it.
pub fn host_name() -> Option<String> {
    Some(fs::read_to_string("/proc/sys/kernel/hostname").ok()?.trim().into())
}

fn introduction() -> String {
    let user = std::env::var("USER").map_or(String::new(), |user| format!(" of {user}"));
    let host = host_name().map_or(String::new(), |host| format!(" on {host}"));
    let now = humantime::format_rfc3339_seconds(SystemTime::now());
    format!("process {}{user}{host}, since {now}", std::process::id())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_excludes_and_only_litter_is_cleared() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for name in [".hypercover-a1B2c3", ".hypercover-00.lock", ".hypercover-my-notes"] {
            fs::write(path(name), "").unwrap();
        }
        let _in_use = create_held(&path(".hypercover-inUse1")).unwrap();
        let lock = Lock::take(&path("state")).unwrap();
        clear_litter_beside(&path("state"));
        let refusal = Lock::take(&path("./state")).unwrap_err().to_string();
        assert!(refusal.contains(&format!("process {}", std::process::id())), "{refusal}");
        drop((lock, Lock::take(&path("other")).unwrap()));
        let mut left: Vec<_> =
            fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        left.sort();
        assert_eq!(left, [".hypercover-inUse1", ".hypercover-my-notes"]);
    }
}
