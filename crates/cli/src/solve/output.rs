//! Keeps the solution file current, and sees to it that the last solution reaches the user.

use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use hypercover::internal::{RunSettings, Warnings};
use hypercover::{Graph, Progress};
use hypercover_formats::solution::{self, SolutionFormat};
use hypercover_io::atomic;

use super::list::{self, List};
use crate::streams;

/// The shortest time between two writes. Where making a solution is slow, they are further apart.
const PAUSE: Duration = Duration::from_millis(500);
/// The time after which a failed write is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Output<'a> {
    graph: &'a Graph,
    path: Option<&'a Path>,
    format: SolutionFormat,
    /// Whether each solution takes one line.
    is_list: bool,
}

impl<'a> Output<'a> {
    pub fn new(graph: &'a Graph, settings: &'a RunSettings, writes_files: bool) -> Self {
        Self {
            graph,
            path: settings.output.as_deref().filter(|_| writes_files),
            format: settings.output_format,
            is_list: settings.lists(),
        }
    }

    pub fn is_standard(&self) -> bool {
        self.path.is_some_and(streams::is_standard)
    }

    pub fn render(&self, solution: &[usize]) -> String {
        let mut line = Vec::new();
        if self.is_list && list::write_line(&mut line, self.graph, solution).is_ok() {
            return String::from_utf8_lossy(&line).into_owned();
        }
        solution::render(self.graph.instance(), &self.graph.set_of(solution), self.format)
    }

    /// Where listed solutions go, if anywhere.
    pub fn list(&self) -> Option<List<'a>> {
        Some(List::new(self.graph, self.path?))
    }

    pub fn names(&self, solution: &[usize]) -> Vec<String> {
        solution.iter().filter_map(|&vertex| self.graph.name(vertex)).collect()
    }

    /// Runs `search`, and on another thread writes the progress that it offers to a regular file.
    pub fn keep_current<R>(
        &self,
        warnings: &Warnings,
        search: impl FnOnce(&mut dyn FnMut(&Progress)) -> R,
    ) -> R {
        let Some(path) = self.path.filter(|path| !self.is_standard() && !atomic::is_stream(path))
        else {
            return search(&mut |_| {});
        };
        let (sender, solutions) = bounded::<Vec<usize>>(1);
        std::thread::scope(|scope| {
            scope.spawn(move || self.write_all(path, solutions, warnings));
            let (mut written, mut due) = (None, Instant::now());
            search(&mut move |progress: &Progress| {
                let now = Instant::now();
                if written != Some(progress.cost()) && now >= due && !sender.is_full() {
                    written = progress
                        .solution()
                        .ok()
                        .and_then(|solution| sender.send(solution).ok())
                        .map(|()| progress.cost());
                    due = now + PAUSE.max(100 * now.elapsed());
                }
            })
        })
    }

    /// Writes each of `solutions`, and after a failure tries again until the next comes.
    fn write_all(&self, path: &Path, solutions: Receiver<Vec<usize>>, warnings: &Warnings) {
        let mut unwritten = None;
        loop {
            let has_failed = unwritten.is_some();
            match solutions.recv_timeout(RETRY) {
                Ok(solution) => unwritten = Some(self.render(&solution)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            match unwritten.as_ref().map(|text| streams::write(path, text.as_bytes())) {
                Some(Err(_)) if has_failed => {}
                Some(Err(error)) => {
                    warnings.warn(format!("{error:#}; the run goes on and tries again"))
                }
                _ => unwritten = None,
            }
        }
    }

    /// Ends the `list`, or else writes the last solution. If that fails, it tries a temporary file
    /// for the solution and names it in the error.
    pub fn finish(&self, solution: &[usize], list: Option<List>) -> Result<()> {
        let Some(path) = self.path else { return Ok(()) };
        let text = self.render(solution);
        let written =
            list.and_then(List::finish).unwrap_or_else(|| streams::write(path, text.as_bytes()));
        let Err(error) = written else { return Ok(()) };
        let rescue = || -> Result<_> {
            let mut file = tempfile::Builder::new()
                .prefix("hypercover-solution-")
                .suffix(".txt")
                .tempfile()?;
            file.write_all(text.as_bytes())?;
            Ok(file.keep()?.1)
        };
        let places = [
            rescue().ok().map(|spare| format!("in {}", spare.display())),
            (!self.is_standard()).then(|| "on standard output".into()),
        ];
        match places.into_iter().flatten().collect::<Vec<_>>().join(" and ") {
            nowhere if nowhere.is_empty() => {
                Err(anyhow!("{error:#}; the solution follows\n{text}"))
            }
            places => Err(anyhow!("{error:#}; the solution is {places}")),
        }
    }
}
