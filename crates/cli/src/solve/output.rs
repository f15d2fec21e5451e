//! Keeps the output current, and sees to it that the last solution reaches the user.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use hypercover::internal::{Earlier, Host, RunSettings, Warnings};
use hypercover::{Graph, Outcome, Progress};
use hypercover_graph::{BitSet, Shown};

use super::destination::{self, Destination};
use crate::logging::Logging;
use crate::streams;

/// The shortest time between two writes. Where making a solution is slow, they are further apart.
const PAUSE: Duration = Duration::from_millis(500);
/// The longest that a listed solution waits to be written.
const FLUSH_EVERY: Duration = Duration::from_millis(100);
/// The time after which a failed write is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Output<'a> {
    graph: &'a Graph,
    settings: &'a RunSettings,
    logging: &'a Logging,
    destination: Option<Mutex<Destination<'a>>>,
    /// Whether the run may write its files.
    has_begun: AtomicBool,
}

impl Host for Output<'_> {
    fn open_files(&self, earlier: Option<Earlier>) -> Result<(), String> {
        self.logging.open_file()?;
        if let Some(mut destination) = self.destination() {
            destination.earlier = earlier;
        }
        self.has_begun.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn warnings(&self) -> Warnings {
        self.logging.warnings.clone()
    }
}

impl<'a> Output<'a> {
    pub fn new(
        graph: &'a Graph,
        settings: &'a RunSettings,
        logging: &'a Logging,
        writes_files: bool,
    ) -> Self {
        let path = settings.output.as_deref().filter(|_| writes_files);
        let destination = path.map(|path| Mutex::new(Destination::new(graph, settings, path)));
        Self { graph, settings, logging, destination, has_begun: false.into() }
    }

    fn destination(&self) -> Option<MutexGuard<'_, Destination<'a>>> {
        self.destination.as_ref().map(lock)
    }

    pub fn is_standard(&self) -> bool {
        self.settings.output.as_deref().is_some_and(streams::is_standard)
    }

    /// Writes `solution` as the output would have it.
    pub fn write(&self, out: impl io::Write, solution: &[usize]) -> io::Result<()> {
        destination::write(out, self.graph, self.settings, &self.graph.set_of(solution))
    }

    /// Adds `solution` to the list, and tells whether more can be written.
    pub fn list(&self, solution: &[usize]) -> bool {
        self.destination().is_none_or(|mut destination| destination.list(solution))
    }

    /// Runs `search`. Another thread writes the lines of a list as they come, and to a regular file
    /// the progress that `search` offers.
    pub fn keep_current<R>(&self, search: impl FnOnce(&mut dyn FnMut(&Progress)) -> R) -> R {
        let Some(destination) = &self.destination else { return search(&mut |_| {}) };
        let (is_file, warnings) = (lock(destination).is_file(), self.warnings());
        let (sender, solutions) = bounded(1);
        let is_over = &AtomicBool::new(false);
        std::thread::scope(|scope| {
            scope.spawn(move || write_all(destination, solutions, is_over, &warnings));
            let (mut written, mut due, sender) = (None, Instant::now(), sender);
            let result = search(&mut |progress: &Progress| {
                let (now, may_write) = (Instant::now(), self.has_begun.load(Ordering::Relaxed));
                let is_news = written != Some(progress.cost());
                if is_file && may_write && is_news && now >= due && !sender.is_full() {
                    let solution = progress.solution().map(|it| self.graph.set_of(&it));
                    let sent = solution.ok().and_then(|solution| sender.send(solution).ok());
                    written = sent.map(|()| progress.cost());
                    due = now + PAUSE.max(100 * now.elapsed());
                }
            });
            is_over.store(true, Ordering::Relaxed);
            result
        })
    }

    /// Ends the list, or else writes the last solution. If that fails, it tries a temporary file
    /// for the solution and names it in the error.
    pub fn finish(&self, outcome: &mut Outcome) -> Result<()> {
        let Some(mut destination) = self.destination() else { return Ok(()) };
        let finished = destination.finish(outcome, &self.logging.warnings);
        outcome.warnings = self.logging.warnings.all();
        let Err(error) = finished else { return Ok(()) };
        let error = streams::write_failure(destination.path, error);
        let rescue = || -> Result<_> {
            let file = tempfile::Builder::new()
                .prefix("hypercover-solution-")
                .suffix(".txt")
                .tempfile()?;
            self.write(&file, &outcome.solution)?;
            Ok(file.keep()?.1)
        };
        let places = [
            rescue().ok().map(|spare| format!("in {}", spare.shown())),
            (!self.is_standard()).then(|| "on standard output".into()),
        ];
        match places.into_iter().flatten().collect::<Vec<_>>().join(" and ") {
            nowhere if nowhere.is_empty() => {
                let mut text = Vec::new();
                self.write(&mut text, &outcome.solution)?;
                Err(anyhow!("{error:#}; the solution follows\n{}", String::from_utf8_lossy(&text)))
            }
            places => Err(anyhow!("{error:#}; the solution is {places}")),
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes each of `solutions` until the run `is_over`, and after a failure tries again until the next
/// comes.
fn write_all(
    destination: &Mutex<Destination>,
    solutions: Receiver<BitSet>,
    is_over: &AtomicBool,
    warnings: &Warnings,
) {
    let (mut unwritten, mut failed_at) = (None, None::<Instant>);
    loop {
        let is_due = match solutions.recv_timeout(FLUSH_EVERY) {
            Ok(solution) if !is_over.load(Ordering::Relaxed) => {
                unwritten = Some(solution);
                true
            }
            Err(RecvTimeoutError::Timeout) => failed_at.is_some_and(|time| time.elapsed() >= RETRY),
            _ => return,
        };
        let mut destination = lock(destination);
        destination.flush();
        let Some(solution) = unwritten.as_ref().filter(|_| is_due) else { continue };
        let Err(error) = destination.update(solution) else {
            (unwritten, failed_at) = (None, None);
            continue;
        };
        if failed_at.replace(Instant::now()).is_none() {
            let error = streams::write_failure(destination.path, error);
            warnings.warn(format!("{error:#}; the run goes on and tries again"));
        }
    }
}
