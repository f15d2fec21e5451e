//! Writes to the standard streams and to named files, without panicking on a closed pipe.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hypercover_io::atomic;

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Replaces the file at `path`, or prints for `-`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_standard(path) {
        return print(bytes);
    }
    atomic::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// Refuses to write the file that plays one role over the file that plays another.
pub fn ensure_apart(
    (written_role, written): (&str, &Path),
    (role, other): (&str, &Path),
) -> Result<()> {
    if is_standard(written) || !written.is_file() && written.exists() {
        return Ok(());
    }
    let other = if is_standard(other) { Path::new("/dev/stdin") } else { other };
    let is_same = atomic::target(written) == atomic::target(other)
        || (other.is_file() && same_file::is_same_file(written, other).unwrap_or(false));
    ensure!(!is_same, "{} is both the {written_role} and the {role}", written.display());
    Ok(())
}
