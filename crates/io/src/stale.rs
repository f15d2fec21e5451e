//! Tells the locks and temporary files of live runs from what killed runs have left.
//!
//! Their maker holds an `flock` on them, which ends with the process. But on a cluster that may
//! fail, or be seen by one host only. So it is trusted only for this host's files, and any other
//! file is removed only once it is stale.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, SystemTime};

use hypercover_graph::Digest;
use tempfile::NamedTempFile;

use crate::places::{folder_of, target};

/// How the names of locks and temporary files begin and end.
pub(crate) const PREFIX: &str = ".hypercover-";
pub(crate) const LOCK_SUFFIX: &str = ".lock";
const RANDOM_LETTERS: usize = 6;
/// The hexadecimal digits that stand for the host in the name of a temporary file.
const HOST_DIGITS: usize = 16;
/// Far longer than a heartbeat takes, or than the clocks of a cluster differ.
pub(crate) const STALE_AFTER: Duration = Duration::from_secs(300);

pub(crate) type Flock = fn(&File) -> Result<(), TryLockError>;

/// A machine, and its way to lock files.
pub struct Host {
    /// Its name, where the system tells it.
    pub name: Option<String>,
    pub(crate) flock: Flock,
}

/// What trying to `flock` a file has shown.
#[derive(PartialEq, Eq)]
pub(crate) enum Claim {
    Won,
    Busy,
    /// The file system refuses locks, or grants them to all.
    Unknown,
}

impl Host {
    /// The machine that this process runs on.
    pub fn this() -> Self {
        let name = fs::read_to_string("/proc/sys/kernel/hostname").ok();
        Self { name: name.map(|name| name.trim().into()), flock: File::try_lock }
    }

    /// Whether `process` lives here, or may. One that only waits to be reaped does not.
    pub fn runs(&self, process: u32) -> bool {
        match fs::read_to_string(format!("/proc/{process}/status")) {
            Ok(status) => !status.contains("State:\tZ"),
            Err(_) => !Path::new("/proc/self").exists(),
        }
    }

    /// Whether `flock` works in the folder of `path`, as far as one host can tell.
    pub fn can_lock_beside(&self, path: &Path) -> bool {
        let is_unknown =
            |file: NamedTempFile| self.claim(file.as_file(), file.path()) == Claim::Unknown;
        !self.temporary_beside(&target(path)).is_ok_and(is_unknown)
    }

    /// Removes the locks and temporary files that killed runs have left in the folder of `path`.
    pub fn clear_stale_beside(&self, path: &Path) {
        for entry in fs::read_dir(folder_of(&target(path))).into_iter().flatten().flatten() {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            let Some(rest) = name.strip_prefix(PREFIX) else { continue };
            if rest.ends_with(LOCK_SUFFIX) {
                self.remove_lock_if_abandoned(&path);
            } else if rest.len() == HOST_DIGITS + RANDOM_LETTERS {
                let is_own = name.starts_with(&self.temporary_prefix());
                self.remove_if(&path, |claim| is_own && claim == Claim::Won);
            }
        }
    }

    pub(crate) fn remove_lock_if_abandoned(&self, path: &Path) {
        self.remove_if(path, |claim| {
            let holder = Holder::of(path).filter(|holder| holder.is_on(self));
            holder.is_some_and(|holder| claim == Claim::Won || !self.runs(holder.process))
        });
    }

    /// Removes a file that nobody is seen to hold, if it is stale or `is_abandoned`.
    pub(crate) fn remove_if(&self, path: &Path, is_abandoned: impl FnOnce(Claim) -> bool) {
        if !fs::symlink_metadata(path).is_ok_and(|found| found.is_file()) {
            return;
        }
        let Ok(file) = open(path) else { return };
        let claim = self.claim(&file, path);
        if claim != Claim::Busy && (is_stale(&file) || is_abandoned(claim)) && is_at(&file, path) {
            let _ = fs::remove_file(path);
        }
    }

    pub(crate) fn temporary_prefix(&self) -> String {
        let name = self.name.as_deref().unwrap_or_default();
        let Digest(bytes) = Digest::of(|hasher| hasher.list(name.as_bytes()));
        format!("{PREFIX}{:0HOST_DIGITS$x}", u64::from_le_bytes(bytes.as_chunks().0[0]))
    }

    pub(crate) fn temporary_beside(&self, target: &Path) -> io::Result<NamedTempFile> {
        tempfile::Builder::new()
            .prefix(&self.temporary_prefix())
            .rand_bytes(RANDOM_LETTERS)
            .make_in(folder_of(target), |path| self.create_held(path))
    }

    /// A new file that this process holds. Losing it to another counts as its having existed.
    pub(crate) fn create_held(&self, path: &Path) -> io::Result<File> {
        let file = OpenOptions::new().write(true).create_new(true).open(path)?;
        match (self.flock)(&file) {
            Ok(()) | Err(TryLockError::Error(_)) if is_at(&file, path) => Ok(file),
            _ => Err(ErrorKind::AlreadyExists.into()),
        }
    }

    fn claim(&self, file: &File, path: &Path) -> Claim {
        let excludes = |twin: File| matches!((self.flock)(&twin), Err(TryLockError::WouldBlock));
        match (self.flock)(file) {
            Ok(()) if open(path).is_ok_and(excludes) => Claim::Won,
            Err(TryLockError::WouldBlock) => Claim::Busy,
            _ => Claim::Unknown,
        }
    }
}

/// The process that a lock names.
pub(crate) struct Holder {
    pub process: u32,
    host: Option<String>,
}

impl Holder {
    /// What this process writes into a lock.
    pub fn introduction(host: &Host) -> String {
        let user = std::env::var("USER").map_or(String::new(), |user| format!(" of {user}"));
        let host = host.name.as_ref().map_or(String::new(), |host| format!(" on {host}"));
        let now = humantime::format_rfc3339_seconds(SystemTime::now());
        format!("process {}{user}{host}, since {now}", std::process::id())
    }

    pub fn of(lock: &Path) -> Option<Self> {
        let text = lock.is_file().then(|| fs::read_to_string(lock))?.ok()?;
        let (who, _) = text.strip_prefix("process ")?.rsplit_once(", since ")?;
        let host = who.rsplit_once(" on ").map(|(_, host)| host.into());
        Some(Self { process: who.split(' ').next()?.parse().ok()?, host })
    }

    pub fn is_on(&self, host: &Host) -> bool {
        self.host == host.name
    }
}

/// Over NFS only a file that is open for writing can be locked.
fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path).or_else(|_| File::open(path))
}

fn is_stale(file: &File) -> bool {
    let modified = file.metadata().and_then(|metadata| metadata.modified());
    modified.is_ok_and(|modified| modified.elapsed().is_ok_and(|age| age > STALE_AFTER))
}

/// Whether `file` is still the one at `path`.
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
    let open = file.try_clone().and_then(same_file::Handle::from_file);
    open.and_then(|open| Ok(open == same_file::Handle::from_path(path)?)).unwrap_or(false)
}
