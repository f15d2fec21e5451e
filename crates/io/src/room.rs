//! Keeps what is read or unpacked within the limits on size and memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use hypercover_graph::limits;

/// The content of the file at `path`, or of standard input for `-`.
pub fn load(path: &Path) -> io::Result<Vec<u8>> {
    if path == "-" {
        return read_within_limits(io::stdin().lock());
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    #[cfg(unix)]
    if metadata.is_file() && metadata.len() > 1 << 22 {
        use rayon::prelude::*;
        use std::os::unix::fs::FileExt;
        const PART: usize = 1 << 22;
        ensure_room(metadata.len(), metadata.len())?;
        let mut bytes = vec![0; metadata.len() as usize];
        let parts = bytes.par_chunks_mut(PART).enumerate();
        parts.try_for_each(|(index, part)| file.read_exact_at(part, (index * PART) as u64))?;
        return Ok(bytes);
    }
    read_within_limits(file)
}

/// Reads to the end, unless the content outgrows the limit or the memory.
pub fn read_within_limits(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    append_within_limits(reader, &mut bytes).map(|()| bytes)
}

pub(crate) fn append_within_limits(mut reader: impl Read, bytes: &mut Vec<u8>) -> io::Result<()> {
    const LEAST_STEP: u64 = 1 << 20;
    loop {
        if bytes.len() == bytes.capacity() {
            let more = (bytes.len() as u64 / 2).max(LEAST_STEP);
            ensure_room(bytes.len() as u64, more)?;
            bytes.try_reserve_exact(more as usize)?;
        }
        let spare = bytes.capacity() - bytes.len();
        if reader.by_ref().take(spare as u64).read_to_end(bytes)? < spare {
            return Ok(());
        }
    }
}

/// Why packed content could not be read.
pub fn damage(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::OutOfMemory => error.to_string(),
        io::ErrorKind::UnexpectedEof => "the archive ends early".into(),
        _ => format!("the archive is damaged or ends early: {error}"),
    }
}

/// Refuses content of `size` bytes that is over the limit, or whose next `more` bytes do not fit.
pub fn ensure_room(size: u64, more: u64) -> io::Result<()> {
    let verdict = if size > limits::FILE_BYTES {
        Err("the content is over the limit of 256 GiB".into())
    } else {
        // Parsing needs about as much again.
        hypercover_memory::ensure_memory(size + more, "reading the content")
    };
    verdict.map_err(|cause| io::Error::new(io::ErrorKind::OutOfMemory, cause))
}
