//! Writes a large file so that it can be given up, or closed, at short notice.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};

/// What a disk takes in a moment. A sync cannot be called off, so none has more to wait for.
pub const SYNC_BYTES: u64 = 32 << 20;

/// A file that is synced as it grows. Writing fails with [`ErrorKind::TimedOut`] once it is overdue.
pub struct Paced<'a> {
    file: &'a File,
    is_overdue: &'a dyn Fn() -> bool,
    unsynced: u64,
}

impl<'a> Paced<'a> {
    /// One that asks `is_overdue` before each write.
    pub fn new(file: &'a File, is_overdue: &'a dyn Fn() -> bool) -> Self {
        Self { file, is_overdue, unsynced: 0 }
    }

    /// Takes back all after the present position.
    pub fn truncate(&mut self) -> io::Result<()> {
        self.file.set_len(self.stream_position()?)
    }
}

impl Write for Paced<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.is_overdue)() {
            return Err(ErrorKind::TimedOut.into());
        } else if self.unsynced >= SYNC_BYTES {
            self.unsynced = 0;
            self.file.sync_data()?;
        }
        let part = &bytes[..bytes.len().min(SYNC_BYTES as usize)];
        self.file.write(part).inspect(|&count| self.unsynced += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Paced<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
