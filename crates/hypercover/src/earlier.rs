//! What an earlier run has left in the output file. That is never written over by anything worse
//! without a copy.

use std::cmp::Ordering;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use hypercover_formats::solution;
use hypercover_graph::{BitSet, Decimal, Problem};
use hypercover_io::copies::Move;

use crate::Graph;
use crate::config::RunSettings;
use crate::form::CoverForm;

/// The most bytes that a line of a list takes, for each vertex of the graph.
const MOST_NAME_BYTES: u64 = 1024;

/// The content of the output file when a run begins.
pub struct Earlier {
    /// How it becomes a copy.
    pub copy: Move,
    content: Content,
    problem: Problem,
}

#[derive(Clone, Default)]
pub(crate) struct Content {
    /// Its solution or the first of its list, if that is one of this run's problem.
    pub best: Option<BitSet>,
    /// Whether that solves another problem as well, for which it may be the better one.
    is_ambiguous: bool,
    list: Option<EarlierList>,
}

/// A list of solutions in a file.
#[derive(Clone)]
pub struct EarlierList {
    /// Its whole lines.
    pub lines: u64,
    /// Their bytes. A kill may have left part of another.
    pub bytes: u64,
    /// The value of its last solution.
    worst: Decimal,
}

impl Content {
    /// Reads a list if the run `lists`, and else one solution.
    pub fn read(path: &Path, form: &CoverForm, lists: bool) -> Self {
        let Ok(file) = File::open(path) else { return Self::default() };
        let mut reader = BufReader::with_capacity(1 << 16, file);
        let most_bytes = MOST_NAME_BYTES * (1 + form.instance.graph.vertex_count() as u64);
        let mut next_line = |line: &mut Vec<u8>| {
            line.clear();
            let _ = (&mut reader).take(most_bytes).read_until(b'\n', line);
            line.ends_with(b"\n")
        };
        let checked = |chosen: Option<BitSet>| chosen.filter(|chosen| form.check(chosen).is_ok());
        let parse = |line: &[u8]| checked(solution::parse_line(line, form.instance));
        let (mut last, mut line) = (Vec::new(), Vec::new());
        let has_line = next_line(&mut last);
        if !lists {
            // The lines of a list together may well be a cover.
            let is_list = last.contains(&b'\t') && next_line(&mut line) && parse(&last).is_some();
            let read = || solution::read(path, form.instance, form.problem).ok();
            let best = checked((!is_list).then(read).flatten());
            let mut others = [Problem::Cover, Problem::IndependentSet, Problem::Clique].into_iter();
            let is_ambiguous = best.as_ref().is_some_and(|best| {
                others.any(|it| it != form.problem && form.instance.check(it, best).is_ok())
            });
            return Self { best, is_ambiguous, list: None };
        }
        let Some(best) = parse(&last).filter(|_| has_line) else { return Self::default() };
        let (mut lines, mut bytes) = (1, last.len() as u64);
        while next_line(&mut line) {
            (lines, bytes) = (lines + 1, bytes + line.len() as u64);
            std::mem::swap(&mut last, &mut line);
        }
        let Some(last) = parse(&last) else { return Self::default() };
        let worst = form.instance.value(&last);
        Self {
            best: Some(best),
            is_ambiguous: false,
            list: Some(EarlierList { lines, bytes, worst }),
        }
    }
}

impl Earlier {
    pub(crate) fn new(copy: Move, content: Content, problem: Problem) -> Self {
        Self { copy, content, problem }
    }

    /// Its list, if it is one of this run's problem.
    pub fn list(&self) -> Option<&EarlierList> {
        self.content.list.as_ref()
    }

    /// Whether it had better stay while the run has no more than this `solution`. A list stays while
    /// all of it is good enough for the `settings`.
    pub fn outranks(&self, graph: &Graph, settings: &RunSettings, solution: &BitSet) -> bool {
        let Some(list) = self.list() else {
            return self.compare(graph, solution) == Some(Ordering::Greater);
        };
        let lag = |value: &Decimal| match self.problem {
            Problem::Cover => &list.worst - value,
            _ => value - &list.worst,
        };
        let behind_best = lag(&graph.instance.value(solution));
        match (&settings.within, &settings.target) {
            (None, Some(target)) => !lag(&target.0).is_positive(),
            (within, _) => {
                behind_best <= within.as_ref().map_or(Decimal::default(), |it| it.0.clone())
            }
        }
    }

    /// Whether nothing is lost if `solution` replaces it.
    pub fn gives_way_to(&self, graph: &Graph, solution: &BitSet) -> bool {
        match self.compare(graph, solution) {
            _ if self.list().is_some_and(|list| list.lines > 1) => false,
            Some(Ordering::Less) => !self.content.is_ambiguous,
            ordering => ordering == Some(Ordering::Equal),
        }
    }

    /// The better one is the greater.
    fn compare(&self, graph: &Graph, solution: &BitSet) -> Option<Ordering> {
        let value = |chosen| -> Decimal { graph.instance.value(chosen) };
        let ordering = value(self.content.best.as_ref()?).partial_cmp(&value(solution))?;
        Some(if self.problem == Problem::Cover { ordering.reverse() } else { ordering })
    }
}
