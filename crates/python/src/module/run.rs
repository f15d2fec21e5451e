//! One run. Its events are passed to Python on the caller's thread.

use std::time::Instant;

use crossbeam_channel::{Sender, unbounded};
use hypercover::{Cancel, Error, Outcome, Progress, Solver};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PySet;
use serde_json::json;

use super::config::Config;
use super::graph::Graph;
use super::waiting::{exception, next};
use crate::events::{Event, Relay};
use crate::job::{self, Message};

/// Up to this size a graph is solved before more threads would have started.
const MOST_FOR_ONE_THREAD: usize = 100;
/// Up to so many solutions become sets while the garbage collector runs.
const MOST_WHILE_COLLECTING: usize = 1000;
/// A solution of so many vertices is made from a copy of the one before.
const LEAST_COPIED: usize = 100;
/// The least time between two lines for the progress bar.
const PROGRESS_SECONDS: f64 = 0.1;

/// What the caller asks of the run, read from an object's attributes.
#[derive(FromPyObject)]
pub struct Wishes {
    initial: Option<Vec<usize>>,
    include: Vec<usize>,
    exclude: Vec<usize>,
    log_level: u32,
    wants_improvements: bool,
    wants_solutions: bool,
    wants_progress: bool,
}

/// What a run has found, with vertices by their labels.
#[pyclass(frozen, get_all, module = "hypercover._native")]
pub struct Ending {
    /// As JSON.
    summary: String,
    vertices: Py<PySet>,
    solutions: Vec<Py<PySet>>,
    in_every_optimum: Option<Py<PySet>>,
    in_no_optimum: Option<Py<PySet>>,
    /// The exception that ended the run.
    error: Option<Py<PyAny>>,
}

/// Runs to the end. An exception in a signal handler or in `listener` ends the run early, and is
/// returned with its result. So is a failure.
#[pyfunction]
pub fn solve(
    graph: &Graph,
    config: &Config,
    wishes: Wishes,
    listener: Bound<PyAny>,
) -> PyResult<Ending> {
    let (py, graph, mut config) = (listener.py(), graph.inner.clone(), config.0.clone());
    if graph.vertex_count() <= MOST_FOR_ONE_THREAD {
        config.settings_mut().threads.get_or_insert(1);
    }
    let labels = listener.getattr("labels")?;
    let mut audience =
        Audience { listener, labels, cancel: Cancel::new(), raised: None, unheard: None };

    // A brief run stays on this thread, and its events are told afterwards.
    let ((sender, events), started) = (unbounded(), Instant::now());
    let briefly = || run(Solver::new(&graph, &config), &wishes, &sender, Solver::solve_briefly);
    if !wishes.wants_solutions
        && let Some(result) = py.detach(|| job::guarded(briefly)).transpose()
    {
        for message in events.try_iter() {
            let Message::Event(event) = message else { continue };
            audience.hear(Ok(event));
        }
        return audience.ending(result);
    }

    let cancel = audience.cancel.clone();
    let job = job::start(1, move |sender| {
        let solver = Solver::new(&graph, &config).started_at(started).cancel_with(cancel);
        run(solver, &wishes, sender, Solver::solve)
    });
    let job = job.map_err(exception)?;
    loop {
        match next(py, &job) {
            Ok(Message::Done(result)) => return audience.ending(result),
            Ok(Message::Event(event)) => audience.hear(Ok(event)),
            Err(error) => audience.hear(Err(error)),
        }
    }
}

/// Python's side of a run.
struct Audience<'py> {
    listener: Bound<'py, PyAny>,
    labels: Bound<'py, PyAny>,
    cancel: Cancel,
    raised: Option<PyErr>,
    /// Once the listener wants no more solutions, how many have come all the same.
    unheard: Option<u64>,
}

impl Audience<'_> {
    /// Tells the listener of `event`. Its true answer, or an exception, cancels the run.
    fn hear(&mut self, event: PyResult<Event>) {
        let is_solution = matches!(event, Ok(Event::Solution(_)));
        let stops = match (event, &mut self.unheard) {
            (Ok(Event::Improvement(..)), _) if self.cancel.is_cancelled() => return,
            (Ok(Event::Solution(_)), Some(unheard)) => return *unheard += 1,
            (event, _) => event.and_then(|event| self.tell(event)),
        };
        if !matches!(stops, Ok(false)) {
            self.cancel.cancel();
            self.unheard = self.unheard.or(is_solution.then_some(0));
        }
        self.raised = self.raised.take().or(stops.err());
    }

    fn tell(&self, event: Event) -> PyResult<bool> {
        let listener = &self.listener;
        let answer = match event {
            Event::Log(level, fields) => listener.call_method1("log", (level, fields)),
            Event::Improvement(fields, vertices) => {
                listener.call_method1("improve", (fields, self.labelled(&vertices)?))
            }
            Event::Solution(vertices) => {
                listener.call_method1("take", (self.labelled(&vertices)?,))
            }
            Event::Progress(fields) => listener.call_method1("show", (fields,)),
        };
        answer?.is_truthy()
    }

    fn labelled(&self, vertices: &[usize]) -> PyResult<Py<PySet>> {
        let set = PySet::empty(self.labels.py())?;
        vertices.iter().try_for_each(|&v| set.add(self.labels.get_item(v)?))?;
        Ok(set.unbind())
    }

    /// The same, given the `set` of an `earlier` solution. Large neighbours in a list differ little, and
    /// a copy is several times as quick as a new set. Both solutions ascend.
    fn labelled_after(
        &self,
        vertices: &[usize],
        earlier: &[usize],
        set: &Py<PySet>,
    ) -> PyResult<Py<PySet>> {
        if vertices.len() < LEAST_COPIED {
            return self.labelled(vertices);
        }
        let copy = set.bind(self.labels.py()).call_method0("copy")?.cast_into::<PySet>()?;
        for v in difference(earlier, vertices) {
            copy.discard(self.labels.get_item(v)?)?;
        }
        difference(vertices, earlier).try_for_each(|v| copy.add(self.labels.get_item(v)?))?;
        Ok(copy.unbind())
    }

    /// Python's collector would go through a long list again and again while it grows.
    fn all_labelled(&self, solutions: Vec<Vec<usize>>) -> PyResult<Vec<Py<PySet>>> {
        let is_long = solutions.len() > MOST_WHILE_COLLECTING;
        let mut latest: Option<(Vec<usize>, Py<PySet>)> = None;
        let sets = solutions.into_iter().map(|solution| {
            let set = match &latest {
                Some((earlier, set)) => self.labelled_after(&solution, earlier, set)?,
                None => self.labelled(&solution)?,
            };
            latest = Some((solution, set.clone_ref(self.labels.py())));
            Ok(set)
        });
        let collector = is_long.then(|| self.labels.py().import("gc")).transpose()?;
        match collector {
            Some(collector) if collector.call_method0("isenabled")?.is_truthy()? => {
                collector.call_method0("disable")?;
                let sets = sets.collect();
                collector.call_method0("enable")?;
                sets
            }
            _ => sets.collect(),
        }
    }

    fn ending(mut self, result: Result<Outcome, Error>) -> PyResult<Ending> {
        let mut outcome = match result {
            Ok(outcome) => outcome,
            Err(Error::Failed { cause, outcome, .. }) => {
                self.raised = Some(PyRuntimeError::new_err(cause));
                *outcome
            }
            Err(error) => return Err(self.raised.unwrap_or_else(|| exception(error))),
        };
        if let Some(unheard @ 1..) = self.unheard {
            outcome.listed = outcome.listed.map(|listed| listed - unheard);
            outcome.all_solutions = Some(false);
        }
        let optional =
            |vertices: &Option<Vec<_>>| vertices.as_ref().map(|it| self.labelled(it)).transpose();
        let solutions = self.all_labelled(std::mem::take(&mut outcome.solutions))?;
        Ok(Ending {
            summary: serde_json::to_string(&outcome).unwrap_or_default(),
            vertices: self.labelled(&outcome.solution)?,
            solutions,
            in_every_optimum: optional(&outcome.in_every_optimum)?,
            in_no_optimum: optional(&outcome.in_no_optimum)?,
            error: self.raised.map(|error| error.into_value(self.labels.py()).into_any()),
        })
    }
}

/// Those of `vertices` that are none of the `others`. Both ascend.
fn difference(vertices: &[usize], others: &[usize]) -> impl Iterator<Item = usize> {
    let mut others = others.iter().peekable();
    vertices.iter().copied().filter(move |v| {
        while others.next_if(|&other| other < v).is_some() {}
        others.peek() != Some(&v)
    })
}

/// Sets `solver` up to send its events, and hands it to `solve`.
fn run<'a, R>(
    mut solver: Solver<'a>,
    wishes: &'a Wishes,
    sender: &'a Sender<Message<Event, Outcome>>,
    solve: impl FnOnce(Solver<'a>) -> R,
) -> R {
    let send = |event| drop(sender.send(Message::Event(event)));
    solver = solver.include(&wishes.include).exclude(&wishes.exclude);
    if let Some(initial) = &wishes.initial {
        solver = solver.initial(initial);
    }
    if wishes.wants_solutions {
        solver = solver.on_solution(move |solution| send(Event::Solution(solution.to_vec())));
    }
    let (mut told, mut due) = (None, 0.0);
    solver = solver.on_progress(move |progress| {
        let now = wishes
            .wants_improvements
            .then(|| (progress.cost(), progress.bound(), progress.weight_bound()));
        if now != told {
            told = now;
            improvement(progress).into_iter().for_each(send);
        }
        if wishes.wants_progress && progress.seconds() >= due {
            due = progress.seconds() + PROGRESS_SECONDS;
            send(standing(progress));
        }
    });
    let sender = sender.clone();
    let relay = Relay::new(wishes.log_level, move |event| drop(sender.send(Message::Event(event))));
    tracing::subscriber::with_default(relay, || solve(solver))
}

/// A solution that fails its check is not shown. The run's end reports that.
fn improvement(progress: &Progress) -> Option<Event> {
    let vertices = progress.solution().ok()?;
    let fields = json!({
        "bound": progress.bound(),
        "weight": progress.weight(),
        "weight_bound": progress.weight_bound(),
        "seconds": progress.seconds(),
    });
    Some(Event::Improvement(fields.to_string(), vertices))
}

fn standing(progress: &Progress) -> Event {
    let fields = json!({
        "seconds": progress.seconds(),
        "epochs": progress.epochs(),
        "standing": progress.standing() + &progress.proof_clauses(),
    });
    Event::Progress(fields.to_string())
}
