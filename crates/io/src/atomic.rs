//! Replaces files so that a crash leaves the old content or the new, never a mixture.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::places::folder_of;
pub use crate::places::{is_stream, target};
use crate::stale::Host;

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
        _ => Host::this().temporary_beside(&target(path)).map(drop),
    }
}

/// Makes `bytes` the content of `path`, durably. A symbolic link stays one; a stream is written to.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_stream(path) {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    let replacement = Replacement::of(path)?;
    replacement.file().write_all(bytes)?;
    replacement.commit()
}

/// The next content of a regular file, under a hidden name. Dropping it leaves the file as it was.
pub struct Replacement {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Replacement {
    /// An empty one for `path`.
    pub fn of(path: &Path) -> io::Result<Self> {
        let target = target(path);
        let temporary = Host::this().temporary_beside(&target)?;
        if let Ok(existing) = fs::metadata(&target) {
            inherit_access(temporary.as_file(), &existing);
        }
        Ok(Self { temporary, target })
    }

    /// Where to write.
    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// Its hidden name.
    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    /// Puts it in the place of the file, durably.
    pub fn commit(self) -> io::Result<()> {
        self.file().sync_all()?;
        self.temporary.persist(&self.target)?;
        // The rename is durable once the folder is synced, where a folder can be.
        let _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Gives `file` the owner, group and permissions of the one it replaces, as far as that is allowed.
fn inherit_access(file: &File, replaced: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let group = Some(replaced.gid());
        let _ = fchown(file, Some(replaced.uid()), group).or_else(|_| fchown(file, None, group));
    }
    let _ = file.set_permissions(replaced.permissions());
}
