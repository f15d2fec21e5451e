//! Writes to the standard streams and to named files, without panicking on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use hypercover_graph::{Shown, printable};
use hypercover_io::atomic;

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    print_with(|out| out.write_all(bytes.as_ref()))
}

/// The same for what `write` writes.
pub fn print_with(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    unless_closed(written).map_err(|error| write_failure(Path::new("-"), error))
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

pub fn write_failure(path: &Path, error: io::Error) -> anyhow::Error {
    let place = if is_standard(path) { "to standard output".into() } else { path.shown() };
    anyhow::Error::new(error).context(format!("cannot write {place}"))
}

/// Writes lines to standard error, with escapes for what a terminal would obey.
pub fn tell(lines: impl Display) {
    let plain = |line: &str| Vec::from_iter(line.split('\t').map(printable)).join("\t");
    tell_styled(Vec::from_iter(lines.to_string().lines().map(plain)).join("\n"));
}

/// The same without the escapes. If that fails there is nowhere left to say so.
pub fn tell_styled(line: String) {
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

/// Replaces the file at `path`, or prints for `-`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_standard(path) {
        return print(bytes);
    }
    atomic::write(path, bytes).map_err(|error| write_failure(path, error))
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
    ensure!(!is_same, "{} is both the {written_role} and the {role}", written.shown());
    Ok(())
}
