//! Sets up a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use hypercover_topology::{Solo, Transport};

use crate::request::{Host, Observers, Request};
use crate::warnings::Warnings;
use crate::{Cancel, Config, Error, Graph, Outcome, Progress, pipeline};

/// One run on one graph.
///
/// ```
/// use hypercover::{Cancel, Config, Graph, Solver};
///
/// let graph = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
/// let (config, cancel, mut sizes) = (Config::default(), Cancel::new(), Vec::new());
/// let outcome = Solver::new(&graph, &config)
///     .cancel_with(cancel.clone())
///     .on_improvement(|progress| sizes.push(progress.size()))
///     .solve()?;
/// assert_eq!(sizes.last(), Some(&outcome.size));
/// # Ok::<(), hypercover::Error>(())
/// ```
#[must_use]
pub struct Solver<'a>(Request<'a>);

impl<'a> Solver<'a> {
    /// A run of `config` on `graph`.
    pub fn new(graph: &'a Graph, config: &'a Config) -> Self {
        Self(Request {
            graph,
            config,
            problem: config.run.problem.unwrap_or(graph.problem()),
            initial: None,
            include: &[],
            exclude: &[],
            cancel: Cancel::new(),
            started: None,
            transport: &Solo,
            observers: Observers::default(),
            on_solution: None,
            wants_checkpoint: Arc::default(),
            warnings: Warnings::default(),
            host: None,
            is_brief: false,
        })
    }

    /// Starts from a solution, instead of the config's `initial` file. The result is never worse,
    /// unless the solution clashes with the constraints and is repaired first.
    pub fn initial(self, vertices: &'a [usize]) -> Self {
        Self(Request { initial: Some(vertices), ..self.0 })
    }

    /// Vertices that the solution must hold, besides those of the config's `include` file.
    pub fn include(self, vertices: &'a [usize]) -> Self {
        Self(Request { include: vertices, ..self.0 })
    }

    /// Vertices that the solution must not hold, besides those of the config's `exclude` file.
    pub fn exclude(self, vertices: &'a [usize]) -> Self {
        Self(Request { exclude: vertices, ..self.0 })
    }

    /// Lets `cancel` end the run.
    pub fn cancel_with(self, cancel: Cancel) -> Self {
        Self(Request { cancel, ..self.0 })
    }

    /// Counts the time limit and all seconds from `started`, not from the call of [`Self::solve`].
    pub fn started_at(self, started: Instant) -> Self {
        Self(Request { started: Some(started), ..self.0 })
    }

    /// Calls `observer` on this thread when the best solution has improved. Improvements in quick
    /// succession may come as one. A run of epochs waits for it. In a timed run the islands go
    /// on, but checkpoints, parallel steps and the end of the run wait.
    pub fn on_improvement(mut self, observer: impl FnMut(&Progress) + 'a) -> Self {
        self.0.observers.on_improvement = Some(Box::new(observer));
        self
    }

    /// Calls `observer` in the same way when the bound has improved.
    pub fn on_bound(mut self, observer: impl FnMut(&Progress) + 'a) -> Self {
        self.0.observers.on_bound = Some(Box::new(observer));
        self
    }

    /// Calls `observer` at each better solution or bound, and also a few times a second while
    /// islands run.
    pub fn on_progress(mut self, observer: impl FnMut(&Progress) + 'a) -> Self {
        self.0.observers.on_progress = Some(Box::new(observer));
        self
    }

    /// Hands each listed solution to `observer` as it comes, ascending and checked, instead of
    /// keeping it for [`Outcome::solutions`]. Memory then does not grow with their number.
    ///
    /// ```
    /// use hypercover::{Config, Graph, Problem, Solver};
    ///
    /// let pentagon = Graph::from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])?;
    /// let config = Config::default().problem(Problem::IndependentSet).all_solutions();
    /// let outcome = Solver::new(&pentagon, &config).on_solution(|set| println!("{set:?}")).solve()?;
    /// assert_eq!((outcome.listed, outcome.all_solutions), (Some(5), Some(true)));
    /// # Ok::<(), hypercover::Error>(())
    /// ```
    pub fn on_solution(self, observer: impl FnMut(&[usize]) + 'a) -> Self {
        Self(Request { on_solution: Some(Box::new(observer)), ..self.0 })
    }

    #[doc(hidden)]
    pub fn among(self, transport: &'a dyn Transport) -> Self {
        Self(Request { transport, ..self.0 })
    }

    /// Writes a checkpoint whenever `flag` is set, and clears it.
    #[doc(hidden)]
    pub fn checkpoint_on(self, flag: Arc<AtomicBool>) -> Self {
        Self(Request { wants_checkpoint: flag, ..self.0 })
    }

    #[doc(hidden)]
    pub fn hosted_by(self, host: &'a dyn Host) -> Self {
        Self(Request { host: Some(host), warnings: host.warnings(), ..self.0 })
    }

    /// Runs to the end.
    pub fn solve(self) -> Result<Outcome, Error> {
        pipeline::solve(self.0).map(|outcome| outcome.expect("only a brief run gives up"))
    }

    /// Gives `None` if the run would start threads, write files or take more than a few
    /// milliseconds. What observers and the log have heard of such a run is void.
    #[doc(hidden)]
    pub fn solve_briefly(self) -> Result<Option<Outcome>, Error> {
        pipeline::solve(Request { is_brief: true, ..self.0 })
    }
}
