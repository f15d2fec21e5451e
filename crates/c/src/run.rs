//! One run, with its progress and its result as C sees them.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_void};
use std::time::Instant;

use hypercover::{Cancel, Config, Decimal, Error, Graph, Outcome, Solver};

use crate::status::{Failure, c_string};

/// `hypercover_callback`.
pub type Callback = extern "C" fn(&Progress, *mut c_void) -> bool;

/// `hypercover_solution`.
#[repr(C)]
struct Solution {
    vertices: *const u32,
    size: usize,
    weight: f64,
}

/// `hypercover_event`.
#[repr(C)]
enum Event {
    Improved,
    Searching,
    Listed,
}

/// `hypercover_progress`.
#[repr(C)]
pub struct Progress {
    event: Event,
    solution: Solution,
    bound: f64,
    seconds: f64,
}

/// `hypercover_result`, and after its fields the memory that they point to.
#[repr(C)]
pub struct OwnedResult {
    best: Solution,
    bound: f64,
    optimal: bool,
    solutions: *const Solution,
    listed: usize,
    all_solutions: bool,
    stop_reason: *const c_char,
    summary: *const c_char,
    memory: (OwnedSolution, Vec<OwnedSolution>, Vec<Solution>, [CString; 2]),
}

#[derive(Default)]
struct OwnedSolution {
    vertices: Vec<u32>,
    weight: f64,
}

impl OwnedSolution {
    fn new(graph: &Graph, vertices: &[usize]) -> Self {
        let weight = graph.instance().weigh(&graph.set_of(vertices));
        Self {
            vertices: vertices.iter().map(|&v| v as u32).collect(),
            weight: value(weight.as_ref(), vertices.len()),
        }
    }

    fn view(&self) -> Solution {
        Solution {
            vertices: self.vertices.as_ptr(),
            size: self.vertices.len(),
            weight: self.weight,
        }
    }
}

/// Keeps what the run has told so far, and passes it on to the callback.
struct Audience<'a> {
    graph: &'a Graph,
    callback: (Callback, *mut c_void),
    cancel: Cancel,
    started: Instant,
    cost: Option<u64>,
    best: OwnedSolution,
    bound: f64,
    listed: Vec<OwnedSolution>,
}

impl Audience<'_> {
    fn hear_progress(&mut self, progress: &hypercover::Progress) {
        let bound = value(progress.weight_bound().as_ref(), progress.bound());
        let is_better = self.cost != Some(progress.cost());
        if is_better {
            // A solution that fails its check is not shown. The run's end reports that.
            let Ok(vertices) = progress.solution() else { return };
            self.best = OwnedSolution::new(self.graph, &vertices);
        }
        let event =
            if is_better || bound != self.bound { Event::Improved } else { Event::Searching };
        (self.cost, self.bound) = (Some(progress.cost()), bound);
        self.tell(event, &self.best);
    }

    fn hear_solution(&mut self, vertices: &[usize]) {
        let solution = OwnedSolution::new(self.graph, vertices);
        self.tell(Event::Listed, &solution);
        self.listed.push(solution);
    }

    fn tell(&self, event: Event, solution: &OwnedSolution) {
        let (seconds, (callback, context)) = (self.started.elapsed().as_secs_f64(), self.callback);
        let progress = Progress { event, solution: solution.view(), bound: self.bound, seconds };
        if !self.cancel.is_cancelled() && callback(&progress, context) {
            self.cancel.cancel();
        }
    }
}

/// Sets `result` if the run has one, which it may have after an error too.
pub fn solve(
    graph: &Graph,
    config: &Config,
    callback: Option<(Callback, *mut c_void)>,
    result: &mut Option<Box<OwnedResult>>,
) -> Result<(), Failure> {
    let (ending, heard) = match callback {
        Some(callback) => solve_aloud(graph, config, callback),
        None => (Solver::new(graph, config).solve(), Vec::new()),
    };
    let outcome = match &ending {
        Ok(outcome) => Some(outcome),
        Err(Error::Failed { outcome, .. }) => Some(&**outcome),
        Err(_) => None,
    };
    *result = outcome.map(|outcome| Box::new(result_of(graph, outcome, heard)));
    Ok(ending.map(drop)?)
}

/// Also gives the listed solutions, which the outcome then lacks.
fn solve_aloud(
    graph: &Graph,
    config: &Config,
    callback: (Callback, *mut c_void),
) -> (Result<Outcome, Error>, Vec<OwnedSolution>) {
    let cancel = Cancel::new();
    let audience = RefCell::new(Audience {
        graph,
        callback,
        cancel: cancel.clone(),
        started: Instant::now(),
        cost: None,
        best: OwnedSolution::default(),
        bound: f64::NAN,
        listed: Vec::new(),
    });
    let ending = Solver::new(graph, config)
        .cancel_with(cancel)
        .on_progress(|progress| audience.borrow_mut().hear_progress(progress))
        .on_solution(|vertices| audience.borrow_mut().hear_solution(vertices))
        .solve();
    (ending, audience.into_inner().listed)
}

fn result_of(graph: &Graph, outcome: &Outcome, mut listed: Vec<OwnedSolution>) -> OwnedResult {
    listed.extend(outcome.solutions.iter().map(|vertices| OwnedSolution::new(graph, vertices)));
    let best = OwnedSolution::new(graph, &outcome.solution);
    let views = Vec::from_iter(listed.iter().map(OwnedSolution::view));
    let summary = serde_json::to_string(outcome).unwrap_or_default();
    let texts = [outcome.stop_reason.word(), &summary].map(c_string);
    OwnedResult {
        best: best.view(),
        bound: value(outcome.weight_bound.as_ref(), outcome.bound),
        optimal: outcome.optimal,
        solutions: views.as_ptr(),
        listed: views.len(),
        all_solutions: outcome.all_solutions == Some(true),
        stop_reason: texts[0].as_ptr(),
        summary: texts[1].as_ptr(),
        memory: (best, listed, views, texts),
    }
}

fn value(weight: Option<&Decimal>, size: usize) -> f64 {
    weight.map_or(size as f64, Decimal::to_f64)
}
