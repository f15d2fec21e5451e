//! The output file or stream, and what becomes of that which an earlier run has left in it.

use std::collections::HashSet;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use hypercover::internal::{Earlier, RunSettings, Warnings};
use hypercover::{Graph, Outcome};
use hypercover_formats::solution;
use hypercover_graph::{BitSet, Shown};
use hypercover_io::atomic::{self, Replacement};
use hypercover_io::paced::SYNC_BYTES;

use super::list::{List, Sink};
use crate::streams;

pub struct Destination<'a> {
    graph: &'a Graph,
    settings: &'a RunSettings,
    pub path: &'a Path,
    /// What the file still holds of an earlier run, and what has become a copy.
    pub earlier: Option<Earlier>,
    copied: Option<Earlier>,
    /// From the first listed solution on.
    list: Option<io::Result<List>>,
}

/// Writes `solution` as the `settings` ask.
pub fn write(
    out: impl Write,
    graph: &Graph,
    settings: &RunSettings,
    solution: &BitSet,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match settings.lists() {
        true => solution::write_line(&mut out, graph.instance(), solution.iter())?,
        false => solution::write(&mut out, graph.instance(), solution, settings.output_format)?,
    }
    out.flush()
}

impl<'a> Destination<'a> {
    pub fn new(graph: &'a Graph, settings: &'a RunSettings, path: &'a Path) -> Self {
        Self { graph, settings, path, earlier: None, copied: None, list: None }
    }

    pub fn is_file(&self) -> bool {
        !streams::is_standard(self.path) && !atomic::is_stream(self.path)
    }

    /// Writes the best solution so far, unless the file has something better.
    pub fn update(&mut self, solution: &BitSet) -> io::Result<()> {
        let is_outranked = self
            .earlier
            .as_ref()
            .is_some_and(|it| it.outranks(self.graph, self.settings, solution));
        if is_outranked || self.list.is_some() { Ok(()) } else { self.replace(solution).map(drop) }
    }

    /// Gives the file, for more to be added.
    fn replace(&mut self, solution: &BitSet) -> io::Result<File> {
        let replacement = Replacement::of(self.path)?;
        let file = replacement.file().try_clone()?;
        write(&file, self.graph, self.settings, solution)?;
        let is_kept = |earlier: &&Earlier| !earlier.gives_way_to(self.graph, solution);
        if let Some(earlier) = self.earlier.as_ref().filter(is_kept) {
            file.sync_all()?;
            match earlier.copy.make() {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                made => self.copied = made.map(|()| self.earlier.take())?,
            }
        }
        replacement.commit()?;
        self.earlier = None;
        Ok(file)
    }

    fn stream(&self) -> io::Result<Box<dyn Write + Send>> {
        Ok(match streams::is_standard(self.path) {
            true => Box::new(io::stdout()),
            false => Box::new(OpenOptions::new().append(true).open(self.path)?),
        })
    }

    /// Adds `solution` to the list, and tells whether more can be written.
    pub fn list(&mut self, solution: &[usize]) -> bool {
        if self.list.is_none() && self.is_file() {
            let begun = self.replace(&self.graph.set_of(solution));
            return self.list.insert(begun.map(|file| List::new(Sink::File(file), 1))).is_ok();
        } else if self.list.is_none() {
            self.list = Some(self.stream().map(|stream| List::new(Sink::Stream(stream), 0)));
        }
        self.list.iter_mut().flatten().any(|list| list.add(self.graph, solution))
    }

    /// Writes the lines that wait, if any do.
    pub fn flush(&mut self) {
        self.list.iter_mut().flatten().for_each(List::flush);
    }

    /// Ends the list, or else writes the last solution. The `outcome` then counts what the file holds.
    pub fn finish(&mut self, outcome: &mut Outcome, warnings: &Warnings) -> io::Result<()> {
        let solution = self.graph.set_of(&outcome.solution);
        let (written, lines) = match self.list.take() {
            Some(Ok(mut list)) => (list.finish(), list.written),
            Some(Err(error)) => (Err(error), 0),
            None if self.is_file() => (self.replace(&solution).map(drop), 0),
            None => {
                (self.stream().and_then(|it| write(it, self.graph, self.settings, &solution)), 0)
            }
        };
        let written = streams::unless_closed(written);
        if written.is_err() {
            recount(outcome, lines);
        }
        let Some(copied) = self.copied.take() else { return written };
        let (copy, file) = (&copied.copy.to, &copied.copy.from);
        if let Some(list) = copied.list()
            && self.is_cut_short_of(list.lines, outcome)
            && copied.outranks(self.graph, self.settings, &solution)
        {
            OpenOptions::new().write(true).open(copy)?.set_len(list.bytes)?;
            fs::rename(copy, file)?;
            recount(outcome, list.lines);
            warnings
                .warn("the run ended with a shorter list than the earlier one, so that is kept");
        } else if copied.list().is_some() && has_all_lines(file, copy) {
            fs::remove_file(copy)?;
        } else {
            warnings.warn(format!("what {} held is now in {}", self.path.shown(), copy.shown()));
        }
        written
    }

    /// Whether a resumed run wanted so many `lines`, and has listed fewer.
    fn is_cut_short_of(&self, lines: u64, outcome: &Outcome) -> bool {
        let RunSettings { resume, solutions, diverse, .. } = *self.settings;
        let wanted = solutions.map(|most| most.0).or(diverse.map(|count| count as u64));
        resume
            && outcome.all_solutions == Some(false)
            && outcome.listed < Some(lines)
            && Some(lines) <= wanted
    }
}

/// Has the `outcome` of a list speak of so many `lines`, if it counts another number.
fn recount(outcome: &mut Outcome, lines: u64) {
    if outcome.listed.is_some_and(|listed| listed != lines) {
        (outcome.listed, outcome.all_solutions, outcome.least_distance) =
            (Some(lines), Some(false), None);
    }
}

/// Whether the list in `file` has all whole lines of the `other`. Long lists are not compared.
fn has_all_lines(file: &Path, other: &Path) -> bool {
    let read = |path: &Path| {
        path.metadata().ok().filter(|it| it.len() <= SYNC_BYTES / 4)?;
        fs::read_to_string(path).ok()
    };
    read(file).zip(read(other)).is_some_and(|(text, other)| {
        let lines: HashSet<_> = text.split_inclusive('\n').collect();
        other.split_inclusive('\n').all(|line| lines.contains(line) || !line.ends_with('\n'))
    })
}
