//! What a log says of a run, over all the processes that resumed it.

use std::collections::BTreeMap;
use std::fmt;

use hypercover::Algorithm;

use crate::events::{Ancestor, Entry, Event, Finish, Link, Operator, Part, Start};

/// An island or a pot, each counted from 0. A log's own numbers depend on the count of islands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    Island(u64),
    Pot(u64),
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Island(number) => write!(formatter, "island {number}"),
            Self::Pot(number) => write!(formatter, "pot {number}"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    pub size: f64,
    pub diversity: f64,
    pub members: u64,
    /// Those of an island, or the promotions of a pot, since its process began.
    pub restarts: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub arrived: u64,
    pub kept: u64,
}

/// The sums over the processes that finished. One that was killed has told none.
#[derive(Default)]
pub struct Totals {
    pub processes: usize,
    pub evaluations: u64,
    pub sent: u64,
    pub accepted: u64,
}

/// Seconds and counts run on from one process to the next. `start` and `finish` are those of the
/// last.
#[derive(Default)]
pub struct History {
    pub start: Start,
    pub finish: Option<Finish>,
    pub processes: usize,
    pub totals: Totals,
    pub seconds: f64,
    pub reduction: Option<String>,
    pub parts: Vec<Part>,
    pub warnings: Vec<String>,
    pub best: Vec<(f64, f64)>,
    pub bounds: Vec<(f64, f64)>,
    pub nodes: BTreeMap<Node, Vec<Sample>>,
    /// By sender and receiver, since the islands were last laid out differently.
    pub links: BTreeMap<(Node, Node), Flow>,
    /// The latest line of descent of a solution that was the best.
    pub descent: Vec<(Node, Ancestor)>,
    pub operators: Vec<Operator>,
    /// When the last process started, and the totals of each link in it.
    offset: f64,
    link_totals: BTreeMap<(u64, u64), Flow>,
    /// Whether the line of descent that is being read is of a solution that was known before.
    is_retold: bool,
}

impl History {
    pub fn of(entries: Vec<Entry>) -> Self {
        let mut history = Self::default();
        // Until a start event says otherwise, as its line may be torn.
        history.start.islands = u64::MAX;
        for Entry { seconds, event } in entries {
            if let Event::Start(_) = event {
                history.offset = history.seconds;
            }
            history.seconds = history.seconds.max(history.offset + seconds);
            history.take(event, history.offset + seconds);
        }
        if history.start.algorithm.parse::<Algorithm>().is_ok_and(|it| !it.gives_bound()) {
            history.bounds.clear();
        }
        history
    }

    fn node(&self, number: u64) -> Node {
        number.checked_sub(self.start.islands).map_or(Node::Island(number), Node::Pot)
    }

    fn take(&mut self, event: Event, seconds: f64) {
        match event {
            Event::Start(start) => self.begin_process(start),
            Event::Reduction { message } => self.reduction = Some(message),
            Event::Part(part) => self.parts.push(part),
            Event::Warning { message } if !self.warnings.contains(&message) => {
                self.warnings.push(message)
            }
            Event::Improvement { size, bound, island, found_at, .. } => {
                self.best.push((found_at.map_or(seconds, |found_at| self.offset + found_at), size));
                // The first cover comes before any bound is known.
                self.bounds.extend(island.map(|_| (seconds, bound)));
                self.is_retold &= island.is_none();
            }
            Event::Bound { bound } => self.bounds.push((seconds, bound)),
            Event::Migration(link) => self.count(&link, 1),
            Event::Link(link) => self.count(&link, 0),
            Event::Convergence {
                island,
                size,
                diversity,
                converged: false,
                members,
                restarts,
                promotions,
            } => {
                let restarts = restarts.saturating_add(promotions);
                let sample = Sample { seconds, size, diversity, members, restarts };
                self.nodes.entry(self.node(island)).or_default().push(sample);
            }
            Event::Descent(ancestor) if !self.is_retold => {
                self.descent.truncate(ancestor.step);
                let until = self.offset + ancestor.until;
                self.descent.push((self.node(ancestor.island), Ancestor { until, ..ancestor }));
            }
            Event::Operator(operator) => self.add_operator(operator),
            Event::Finish(finish) => {
                self.best.push((seconds, finish.size));
                self.bounds.push((seconds, finish.bound));
                self.add_totals(&finish);
                self.finish = Some(finish);
            }
            _ => {}
        }
    }

    fn begin_process(&mut self, start: Start) {
        let layout = |start: &Start| (start.islands, start.pots, start.topology.clone());
        if layout(&start) != layout(&self.start) {
            self.links.clear();
        }
        (self.start, self.finish, self.is_retold) = (start, None, !self.descent.is_empty());
        self.processes += 1;
        self.link_totals.clear();
        self.parts.clear();
    }

    fn add_totals(&mut self, finish: &Finish) {
        let Totals { processes, evaluations, sent, accepted } = &mut self.totals;
        *processes += 1;
        *evaluations = evaluations.saturating_add(finish.evaluations);
        *sent = sent.saturating_add(finish.migrations).saturating_add(finish.dropped);
        *accepted = accepted.saturating_add(finish.accepted);
    }

    fn add_operator(&mut self, new: Operator) {
        match self.operators.iter_mut().find(|old| old.operator == new.operator) {
            Some(old) => {
                old.work = old.work.saturating_add(new.work);
                old.gains = old.gains.saturating_add(new.gains);
                old.records = old.records.saturating_add(new.records);
                old.bounds = old.bounds.saturating_add(new.bounds);
            }
            None => self.operators.push(new),
        }
        self.operators.sort_by_key(|operator| std::cmp::Reverse(operator.work));
    }

    /// A link's totals count the events that were left out too. Unless they have grown by `news`,
    /// they have started anew, as they did for the hill climb in release 0.1.
    fn count(&mut self, link: &Link, news: u64) {
        let now = Flow { arrived: link.link_arrived, kept: link.link_kept };
        let before = self.link_totals.insert((link.from, link.to), now);
        let before = before
            .filter(|before| before.arrived.saturating_add(news) <= now.arrived)
            .unwrap_or_default();
        let flow = self.links.entry((self.node(link.from), self.node(link.to))).or_default();
        flow.arrived = flow.arrived.saturating_add(now.arrived - before.arrived);
        flow.kept = flow.kept.saturating_add(now.kept.saturating_sub(before.kept));
    }

    /// When the best solution was first held, and its size or weight.
    pub fn answer(&self) -> Option<(f64, f64)> {
        let &(_, last) = self.best.last()?;
        self.best.iter().copied().find(|&(_, size)| size == last)
    }
}
