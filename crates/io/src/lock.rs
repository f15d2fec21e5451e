//! Keeps two runs from writing one file.
//!
//! A lock is a hidden file beside the one that it serves. It names its holder, who keeps it fresh,
//! so it also works between hosts that do not see each other's `flock`s.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};

use hypercover_graph::{Shown, mix, printable};

use crate::places::{folder_of, target};
use crate::stale::{Holder, Host, LOCK_SUFFIX, PREFIX, STALE_AFTER, is_at};

/// A process that clears stale files holds it for a moment, so a refusal takes several tries.
const TRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(20);
/// The time between two touches of a lock.
const HEARTBEAT: Duration = Duration::from_secs(20);
/// A holder that misses so many is taken for dead by a run that waits, and how often that looks
/// during one.
const MISSED_HEARTBEATS: u32 = 3;
const LOOKS: u32 = 200;

/// The sole right to write a file, until it is dropped or the process ends.
#[derive(Debug)]
pub struct Lock {
    path: PathBuf,
    held: File,
    /// The heartbeat stops when this is dropped.
    _heartbeat: mpsc::Sender<()>,
}

impl Lock {
    /// Locks `path`, which need not exist. If another run has it, the error says which.
    pub fn take(path: &Path) -> io::Result<Self> {
        Self::take_on(&Host::this(), path, HEARTBEAT)
    }

    /// Watches the locks that other hosts hold on `paths`, and removes them unless one is touched.
    /// It asks `goes_on` all the while, with the time that it may still have to wait.
    pub fn outwait(paths: &[&Path], goes_on: impl FnMut(Duration) -> bool) {
        Self::outwait_on(&Host::this(), paths, HEARTBEAT, goes_on);
    }

    fn outwait_on(
        host: &Host,
        paths: &[&Path],
        heartbeat: Duration,
        mut goes_on: impl FnMut(Duration) -> bool,
    ) {
        // Opening a file makes NFS ask the server. No clock of another host is trusted.
        let touched = |lock: &Path| File::open(lock).and_then(|it| it.metadata()?.modified()).ok();
        let foreign = |path: &&Path| {
            let lock = lock_of(path);
            host.remove_lock_if_abandoned(&lock);
            let is_own = Holder::of(&lock).is_some_and(|holder| holder.is_on(host));
            touched(&lock).filter(|_| !is_own).map(|time| (lock, time))
        };
        let mut watched = Vec::from_iter(paths.iter().filter_map(foreign));
        let end = Instant::now() + MISSED_HEARTBEATS * heartbeat;
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            watched.retain(|(lock, _)| touched(lock).is_some());
            let is_alive = watched.iter().any(|(lock, time)| touched(lock) != Some(*time));
            if watched.is_empty() || is_alive || !goes_on(left) {
                return;
            }
            std::thread::sleep(heartbeat / LOOKS);
        }
        for (lock, time) in watched {
            host.remove_if(&lock, |_| touched(&lock) == Some(time));
        }
    }

    /// Whether the run that has locked `path` lives, if one has. It changes nothing.
    pub fn is_alive(path: &Path) -> Option<bool> {
        let (host, lock) = (Host::this(), lock_of(path));
        let (holder, file) = (Holder::of(&lock)?, File::open(&lock).ok()?);
        if holder.is_on(&host) {
            return Some(host.runs(holder.process));
        }
        let age = file.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
        Some(age < MISSED_HEARTBEATS * HEARTBEAT)
    }

    fn take_on(host: &Host, path: &Path, heartbeat: Duration) -> io::Result<Self> {
        let path = lock_of(path);
        for _ in 0..TRIES {
            host.remove_lock_if_abandoned(&path);
            match host.create_held(&path) {
                Ok(mut held) => {
                    // Other hosts see only what is synced. On a full disk the lock holds all the same.
                    let _ = held.write_all(Holder::introduction(host).as_bytes());
                    let _ = held.sync_data();
                    return Ok(Self { path, _heartbeat: keep_fresh(&held, heartbeat)?, held });
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => std::thread::sleep(PAUSE),
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::new(ErrorKind::ResourceBusy, refusal(host, &path)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // After a long suspension it may have gone stale, and be another's by now.
        if is_at(&self.held, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn lock_of(path: &Path) -> PathBuf {
    let target = target(path);
    let name = target.file_name().unwrap_or_default().as_encoded_bytes();
    let hash = name.iter().fold(0, |hash, &byte| mix(hash, byte.into()));
    folder_of(&target).join(format!("{PREFIX}{hash:016x}{LOCK_SUFFIX}"))
}

fn keep_fresh(file: &File, every: Duration) -> io::Result<mpsc::Sender<()>> {
    let (file, (sender, receiver)) = (file.try_clone()?, mpsc::channel());
    std::thread::Builder::new().name("lock".into()).spawn(move || {
        while receiver.recv_timeout(every) == Err(RecvTimeoutError::Timeout) {
            let _ = file.set_modified(SystemTime::now());
        }
    })?;
    Ok(sender)
}

fn refusal(host: &Host, lock: &Path) -> String {
    let holder = fs::read_to_string(lock).ok().filter(|holder| !holder.is_empty());
    let cause =
        format!("another run holds it ({})", printable(holder.as_deref().unwrap_or("unknown")));
    if Holder::of(lock).is_some_and(|holder| holder.is_on(host)) {
        return cause;
    }
    format!(
        "{cause}; if that run is dead, wait {} minutes or delete {}",
        STALE_AFTER.as_secs() / 60,
        lock.shown()
    )
}

#[cfg(test)]
mod tests {
    use std::fs::TryLockError;

    use super::*;
    use crate::stale::Flock;

    /// As on Lustre without `flock`, and as one host sees the locks of another over NFS.
    const FAILING: Flock = |_| Err(TryLockError::Error(ErrorKind::Unsupported.into()));
    const UNSEEN: Flock = |_| Ok(());
    const NEVER: Duration = Duration::from_secs(3600);

    fn host(name: &str, flock: Flock) -> Host {
        Host { name: Some(name.into()), flock }
    }

    fn files(folder: &Path) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
        files.sort();
        files
    }

    fn make_stale(path: &Path) {
        File::open(path).unwrap().set_modified(SystemTime::now() - 2 * STALE_AFTER).unwrap();
    }

    #[test]
    fn a_lock_excludes_and_only_stale_files_are_cleared() {
        let folder = tempfile::tempdir().unwrap();
        let (path, host) = (|name: &str| folder.path().join(name), Host::this());
        let own = host.temporary_prefix() + "a1B2c3";
        for name in [&own, ".hypercover-00.lock", ".hypercover-my-notes"] {
            fs::write(path(name), "").unwrap();
        }
        make_stale(&path(".hypercover-00.lock"));
        let in_use = host.temporary_prefix() + "inUse1";
        let _held = host.create_held(&path(&in_use)).unwrap();
        let lock = Lock::take(&path("state")).unwrap();
        host.clear_stale_beside(&path("state"));
        let refusal = Lock::take(&path("./state")).unwrap_err().to_string();
        assert!(refusal.contains(&format!("process {}", std::process::id())), "{refusal}");
        drop((lock, Lock::take(&path("other")).unwrap()));
        assert_eq!(files(folder.path()), [&in_use, ".hypercover-my-notes"].map(path));
    }

    #[test]
    fn what_another_host_made_stays_until_it_is_stale() {
        for flock in [FAILING, UNSEEN, File::try_lock] {
            let (folder, there) = (tempfile::tempdir().unwrap(), host("there", UNSEEN));
            let (state, here) = (folder.path().join("state"), host("here", flock));
            let theirs = Lock::take_on(&there, &state, NEVER).unwrap();
            fs::write(folder.path().join(there.temporary_prefix() + "a1B2c3"), "").unwrap();
            here.clear_stale_beside(&state);
            let refusal = Lock::take_on(&here, &state, NEVER).unwrap_err().to_string();
            assert!(refusal.contains(" on there") && refusal.contains("delete"), "{refusal}");
            assert_eq!(files(folder.path()).len(), 2);

            files(folder.path()).iter().for_each(|file| make_stale(file));
            here.clear_stale_beside(&state);
            let ours = Lock::take_on(&here, &state, NEVER).unwrap();
            drop(theirs);
            assert_eq!(files(folder.path()), std::slice::from_ref(&ours.path));
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn without_flock_a_lock_of_this_host_lasts_as_long_as_its_process() {
        for flock in [FAILING, UNSEEN] {
            let (folder, here) = (tempfile::tempdir().unwrap(), host("here", flock));
            let state = folder.path().join("state");
            assert!(!here.can_lock_beside(&state) && Host::this().can_lock_beside(&state));
            let first = Lock::take_on(&here, &state, NEVER).unwrap();
            here.clear_stale_beside(&state);
            assert!(Lock::take_on(&here, &state, NEVER).is_err());
            fs::write(&first.path, format!("process {} on here, since now", u32::MAX)).unwrap();
            assert!(Lock::take_on(&here, &state, NEVER).is_ok());
        }
    }

    #[test]
    fn waiting_takes_over_from_the_dead_of_another_host_and_not_from_the_living() {
        let (folder, there) = (tempfile::tempdir().unwrap(), host("there", UNSEEN));
        let (state, here) = (folder.path().join("state"), host("here", File::try_lock));
        let theirs = Lock::take_on(&there, &state, NEVER).unwrap();
        let mut looks = 0;
        Lock::outwait_on(&here, &[&state], NEVER / 1000, |_| {
            looks += 1;
            theirs.held.set_modified(SystemTime::now() + PAUSE).is_ok()
        });
        Lock::outwait_on(&here, &[&state], NEVER, |_| false);
        assert!(looks == 1 && Lock::take_on(&here, &state, NEVER).is_err());
        Lock::outwait_on(&here, &[&state], PAUSE, |_| true);
        assert!(Lock::take_on(&here, &state, NEVER).is_ok());
    }

    #[test]
    fn a_held_lock_is_kept_fresh() {
        let folder = tempfile::tempdir().unwrap();
        let lock = Lock::take_on(&Host::this(), &folder.path().join("state"), PAUSE).unwrap();
        make_stale(&lock.path);
        let is_fresh = |_| {
            std::thread::sleep(PAUSE);
            lock.held.metadata().unwrap().modified().unwrap() > SystemTime::now() - STALE_AFTER
        };
        assert!((0..3000).any(is_fresh));
    }
}
