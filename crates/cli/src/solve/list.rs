//! Appends listed solutions to their file as they come, a line each.

use std::fs::File;
use std::io::{self, Write};

use anyhow::{Result, bail};
use hypercover::Graph;
use hypercover_formats::solution;
use hypercover_graph::{Names, Vertex, printable};
use hypercover_io::paced::SYNC_BYTES;

/// Lines are written once so many bytes wait, if not before.
const MOST_WAITING_BYTES: usize = 1 << 16;

/// Refuses a graph whose solutions could not be told apart on their lines.
pub fn ensure_listable(graph: &Graph) -> Result<()> {
    if let Names::Texts(names) = &graph.instance().names
        && let Some(name) = names.iter().find(|name| name.contains('\t'))
    {
        bail!(
            "the vertex `{}` has a tab in its name, and tabs part the names in a list of solutions",
            printable(name)
        );
    }
    Ok(())
}

/// Where a list goes after its first line.
pub enum Sink {
    File(File),
    Stream(Box<dyn Write + Send>),
}

/// A list that has begun. A file of it always ends with a whole line, unless a kill cuts a write short.
pub struct List {
    sink: Sink,
    waiting: Vec<u8>,
    /// The lines that it has been given, and those that are written.
    given: u64,
    pub written: u64,
    /// After one, nothing more is written.
    failure: Option<io::Error>,
}

impl List {
    pub fn new(sink: Sink, written: u64) -> Self {
        Self { sink, waiting: Vec::new(), given: written, written, failure: None }
    }

    /// Tells whether more can be written.
    pub fn add(&mut self, graph: &Graph, solution: &[usize]) -> bool {
        let vertices = solution.iter().map(|&v| v as Vertex);
        solution::write_line(&mut self.waiting, graph.instance(), vertices)
            .expect("a vector grows");
        self.given += 1;
        if self.waiting.len() >= MOST_WAITING_BYTES {
            self.flush();
        }
        self.failure.is_none()
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() && !self.waiting.is_empty() {
            match self.write_waiting() {
                Ok(()) => self.written = self.given,
                Err(error) => self.failure = Some(error),
            }
        }
        self.waiting.clear();
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        let file = match &mut self.sink {
            Sink::Stream(stream) => {
                return stream.write_all(&self.waiting).and_then(|()| stream.flush());
            }
            Sink::File(file) => file,
        };
        let start = file.metadata()?.len();
        let Err(error) = file.write_all(&self.waiting) else { return Ok(()) };
        let fitted = file.metadata()?.len().saturating_sub(start) as usize;
        let lines =
            self.waiting[..fitted.min(self.waiting.len())].split_inclusive(|&byte| byte == b'\n');
        let whole = Vec::from_iter(lines.filter(|line| line.ends_with(b"\n")));
        self.written += whole.len() as u64;
        file.set_len(start + whole.concat().len() as u64)?;
        Err(error)
    }

    /// A reader that has seen enough is no failure. A long list is left to the system to sync, since
    /// that would outlast the run's limits.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush();
        match (self.failure.take(), &self.sink) {
            (Some(error), _) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            (_, Sink::File(file)) if file.metadata()?.len() <= SYNC_BYTES => file.sync_all(),
            _ => Ok(()),
        }
    }
}
