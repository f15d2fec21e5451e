//! The log file. Lines wait in memory until the run may open it, and while its disk is full.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use hypercover_graph::Shown;
use hypercover_io::atomic;

/// Past this many waiting bytes, new lines are lost.
const MOST_WAITING: usize = 64 << 20;

pub struct LogFile {
    path: PathBuf,
    appends: bool,
    file: Option<File>,
    waiting: Vec<u8>,
    lost_lines: u64,
    /// Why the last write failed, if it did.
    failure: Option<String>,
}

impl LogFile {
    pub fn new(path: PathBuf, resumes: bool) -> Self {
        let appends = resumes || atomic::is_stream(&path);
        Self { path, appends, file: None, waiting: Vec::new(), lost_lines: 0, failure: None }
    }

    pub fn open(&mut self) -> Result<(), String> {
        let mut options = OpenOptions::new();
        options.create(true).write(true).append(self.appends).truncate(!self.appends);
        self.file = Some(options.open(&self.path).map_err(|error| self.explain(&error))?);
        if self.path.is_file() && self.ends_within_a_line().unwrap_or(false) {
            self.waiting.insert(0, b'\n');
        }
        Ok(())
    }

    /// As a killed run may leave it.
    fn ends_within_a_line(&self) -> io::Result<bool> {
        let (mut file, mut last) = (File::open(&self.path)?, [0]);
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
        Ok(last != *b"\n")
    }

    pub fn add(&mut self, line: &str) {
        if self.waiting.len() < MOST_WAITING {
            self.waiting.extend([line.as_bytes(), b"\n"].concat());
        } else {
            self.lost_lines += 1;
        }
    }

    /// Writes what waits, from the very byte at which a failure stopped it. Gives the cause of a
    /// failure that is news.
    pub fn write(&mut self) -> Option<String> {
        let (file, mut written) = (self.file.as_mut()?, 0);
        let mut failure = None;
        while written < self.waiting.len() && failure.is_none() {
            match file.write(&self.waiting[written..]) {
                Ok(0) => failure = Some(ErrorKind::WriteZero.into()),
                Ok(bytes) => written += bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::BrokenPipe => written = self.waiting.len(),
                Err(error) => failure = Some(error),
            }
        }
        self.waiting.drain(..written);
        let was_fine = self.failure.is_none();
        self.failure = failure.map(|error| self.explain(&error));
        self.failure.clone().filter(|_| was_fine)
    }

    /// Why the file does not hold every line, if it does not.
    pub fn shortfall(&self) -> Option<String> {
        let lost =
            || format!("{} lines of the log {} were lost", self.lost_lines, self.path.shown());
        self.failure.clone().or_else(|| (self.lost_lines > 0).then(lost))
    }

    fn explain(&self, error: &io::Error) -> String {
        format!("cannot write the log {}: {error}", self.path.shown())
    }
}
