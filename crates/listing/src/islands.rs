//! Runs the default algorithm on a subgraph, and tells nobody of its course.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use hypercover_auto::{Auto, AutoSettings, Input, PresolveLimits};
use hypercover_engine::island::Algorithm;
use hypercover_engine::run::{self, Cores, EPOCH, Ending, Event, Limits, Plan, Progress, Watcher};
use hypercover_graph::memory::Budget;
use hypercover_graph::{Cost, Digest, Effort, Weights, Work};
use hypercover_topology::Solo;
use rayon::ThreadPool;

/// The most that reductions may take of a run's effort.
const REDUCTION_SHARE: Work = 2;

/// The islands that solve what is too much for branch and bound. They start when they are needed.
pub struct Islands<'a> {
    threads: usize,
    count: usize,
    /// With epochs, whatever their number, runs are counted and can be repeated.
    limits: Limits<'a>,
    pool: OnceCell<Result<ThreadPool, String>>,
}

struct Deaf;

impl Watcher for Deaf {
    fn event(&mut self, _: Event, _: &dyn Algorithm) {}
    fn progress(&mut self, _: &Progress) {}
}

impl<'a> Islands<'a> {
    /// So many islands on so many `threads`, which heed the deadline and the cancel of `limits`.
    pub fn new(count: usize, threads: usize, limits: Limits<'a>) -> Self {
        Self { threads, count, limits, pool: OnceCell::new() }
    }

    /// Runs until a cover costs no more than `target`, none can cost less than `cutoff`, or the
    /// effort is spent. That stands for the time of one core.
    pub(crate) fn run(
        &self,
        (input, weights): (Input, &Weights),
        [target, cutoff]: [Cost; 2],
        seed: u64,
        effort: &mut Effort,
    ) -> Result<Ending, String> {
        let pool = self.pool.get_or_init(|| {
            run::thread_pool(self.threads, &Cores::default()).map_err(|error| error.to_string())
        });
        let (pool, started) = (pool.as_ref()?, Instant::now());
        let epochs = self.limits.epochs.map(|_| effort.left().div_ceil(EPOCH));
        let own_end = started.checked_add(Duration::from_nanos(effort.left()));
        let ends = self.limits.deadline.into_iter().chain(own_end.filter(|_| epochs.is_none()));
        let limits = Limits {
            started,
            deadline: ends.min(),
            epochs,
            target: Some(target),
            cutoff,
            is_within_gap: &|_, _| false,
            stall: None,
            ..self.limits
        };
        let is_over = &|| limits.expired().is_some();
        let allowance = PresolveLimits {
            work: (effort.left() / REDUCTION_SHARE).min(input.most_reduction_work()),
            is_called_off: is_over,
            is_over,
            memory: &Budget::spare(input.presolve_bytes(), 1),
        };
        let settings = AutoSettings { climb_share: 0.0, ..AutoSettings::default() };
        let algorithm = pool.install(|| Auto::new(input, settings, Default::default(), allowance));
        let plan = Plan {
            pool,
            transport: &Solo,
            islands: self.count,
            seed,
            topology: &Default::default(),
            limits,
            weights,
            initial: None,
            stopgaps: &[],
            bound: Cost::ZERO,
            fallback: &|| input.quick_cover(),
            resumed: None,
            saving: None,
            settings_key: Digest::default(),
            tells_all: false,
        };
        let admission = run::admit(&algorithm, &plan).map_err(|refusal| refusal.0)?;
        let ending = run::run(&algorithm, &plan, admission, &mut Deaf);
        effort.spend(match epochs {
            Some(_) => ((1 + ending.epochs) * EPOCH) as usize,
            None => started.elapsed().as_nanos() as usize,
        });
        ending.panic.clone().map_or(Ok(ending), Err)
    }
}
