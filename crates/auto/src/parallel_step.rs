//! Searches of the parts that are too large for one island, by all of them together.
//!
//! The first island leads. Its ordinary work on such a part earns each *venture* there credit,
//! which that spends in parallel steps. Each search of a venture is longer than the one before, and its
//! share of the effort follows its success.

use hypercover_engine::island::{Individual, Step};
use hypercover_graph::{Cost, Rng, Work};
use serde::{Deserialize, Serialize};

use crate::incumbents::Incumbents;
use crate::model::{Form, Part, PartId, Presolved};
use crate::slice::Gap;
use crate::sweeping::{Method, Sweeping};

/// The sweeps of the first search, and the factor to the next.
const FIRST_SWEEPS: Work = 60;
const GROWTH: Work = 2;
/// With a time limit the last one is fitted to it, so fewer go before.
const TIMED_GROWTH: Work = 4;
/// The last one ends with this share of its time to spare, and is not begun with fewer sweeps.
const RESERVE: f64 = 0.07;
const LEAST_SWEEPS: Work = 20;
/// The effort of parallel steps for each unit of ordinary work, at most. It falls by a factor whenever the
/// islands beat a search, and rises by it whenever they do not.
const MOST_WEIGHT: f64 = 12.0;
const SETBACK: f64 = 6.0;
/// Nearer to the bound than this share of what is left out, flaws are too few to sweep for.
const LEAST_GAP: f64 = 0.015;
/// A spell of parallel steps is at least this long for each island, since calling one makes all wait.
const LEAST_SPELL: f64 = 60e6;

/// All that the first island leads.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct ParallelSteps {
    ventures: Vec<Venture>,
    /// The venture whose spell it is.
    current: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Venture {
    part: PartId,
    method: Method,
    weight: f64,
    /// The work that each island owes it.
    credit: f64,
    is_prepared: bool,
    /// Those of the latest search; none before the first.
    sweeps: Work,
    search: Option<Sweeping>,
    /// With a time limit, the work that an island has left when that must end, and when last seen.
    #[serde(skip)]
    horizons: Option<(Work, Work)>,
}

/// What a parallel step is given.
#[derive(Clone, Copy)]
pub(crate) struct Levy {
    pub helpers: Work,
    /// For each hand.
    pub budget: Work,
    pub horizon: Option<Work>,
}

impl ParallelSteps {
    pub fn new(whole: &Presolved) -> Self {
        let mut ventures = Vec::new();
        for (id, part) in whole.parts.iter().enumerate().filter(|(_, part)| part.is_parallel()) {
            let Form::Sparse(sparse) = &part.form else { continue };
            let (likely, unlikely) = (MOST_WEIGHT, MOST_WEIGHT / (SETBACK * SETBACK));
            let bids: &[_] = match (sparse.is_tree_like, sparse.is_local) {
                (true, true) => &[(Method::BeliefPropagation, unlikely)],
                (true, false) if !part.weights.is_unit() => &[(Method::BeliefPropagation, likely)],
                (true, false) => {
                    &[(Method::BeliefPropagation, likely), (Method::ParallelAnnealing, unlikely)]
                }
                _ => &[(Method::ParallelAnnealing, likely)],
            };
            ventures.extend(bids.iter().map(|&(method, weight)| Venture::new(id, method, weight)));
        }
        Self { ventures, current: None }
    }

    /// Credits the `work` that went to `part`.
    pub fn earn(&mut self, part: PartId, work: Work) {
        for venture in self.ventures.iter_mut().filter(|venture| venture.part == part) {
            venture.credit += venture.weight * work as f64;
        }
    }

    /// Whether the next step should be a parallel step.
    pub fn call(&mut self, whole: &Presolved, incumbents: &Incumbents) -> bool {
        let is_far = |venture: &Venture| {
            let Gap { bound, ceiling, .. } =
                incumbents.gap(whole, venture.part, Cost::ZERO, Cost::MAX);
            let left_out = whole.parts[venture.part].left_out(ceiling);
            (ceiling - bound).weight() as f64 > LEAST_GAP * left_out as f64
        };
        if !self.ventures.iter().all(is_far) {
            self.ventures.retain(is_far);
            self.current = None;
        }
        let going_on = self.current.filter(|&index| self.ventures[index].credit > 0.0);
        let due = || self.ventures.iter().position(|venture| venture.credit >= LEAST_SPELL);
        self.current = going_on.or_else(due);
        self.current.is_some()
    }

    /// Works on the part that the parallel step was called for, and gives any cover that comes of it, with
    /// its operator.
    pub fn lead(
        &mut self,
        whole: &Presolved,
        incumbents: &Incumbents,
        levy: Levy,
        rng: &mut Rng,
        step: &mut Step,
    ) -> Option<(PartId, Individual, &'static str)> {
        let venture = &mut self.ventures[self.current?];
        let (part, before) = (&whole.parts[venture.part], step.work);
        let champion = incumbents.best(venture.part);
        let result = venture.advance(part, champion, levy, rng, step);
        venture.credit -= ((step.work - before) / levy.helpers) as f64;
        let result = result?;
        let has_won = result.cost < champion.cost;
        let factor = if has_won { SETBACK } else { 1.0 / SETBACK };
        venture.weight = MOST_WEIGHT.min(factor * venture.weight);
        venture.credit = venture.credit.min(0.0);
        Some((venture.part, result, venture.method.operator()))
    }
}

impl Venture {
    fn new(part: PartId, method: Method, weight: f64) -> Self {
        let credit = LEAST_SPELL * weight / MOST_WEIGHT;
        Self {
            part,
            method,
            weight,
            credit,
            is_prepared: false,
            sweeps: 0,
            search: None,
            horizons: None,
        }
    }

    fn advance(
        &mut self,
        part: &Part,
        champion: &Individual,
        levy: Levy,
        rng: &mut Rng,
        step: &mut Step,
    ) -> Option<Individual> {
        if self.search.is_none() {
            self.begin(part, champion, levy, rng, step);
        }
        let search = self.search.as_mut()?;
        if let Some(now) = levy.horizon {
            let (end, last) = self.horizons.get_or_insert(((RESERVE * now as f64) as Work, now));
            let (left, had) = (now.saturating_sub(*end), last.saturating_sub(*end));
            search.hurry(left as f64 / had.max(1) as f64);
            *last = now;
        }
        let result = search.advance(part, levy.helpers, levy.budget, rng, step)?;
        (self.search, self.horizons) = (None, None);
        Some(result)
    }

    fn begin(
        &mut self,
        part: &Part,
        champion: &Individual,
        levy: Levy,
        rng: &mut Rng,
        step: &mut Step,
    ) {
        if !std::mem::replace(&mut self.is_prepared, true) {
            step.work += Sweeping::layout_work(part, levy.helpers);
        }
        let growth = if levy.horizon.is_some() { TIMED_GROWTH } else { GROWTH };
        let mut sweeps = FIRST_SWEEPS.max(growth * self.sweeps);
        if let Some(horizon) = levy.horizon {
            let work = (levy.helpers as f64 * horizon as f64) * self.weight / (1.0 + self.weight);
            let affordable = work as Work / self.method.sweep_work(part);
            if affordable < LEAST_SWEEPS.max(self.sweeps) {
                return self.credit = 0.0;
            } else if affordable < growth * sweeps {
                // More than fit, so that the clock sets the pace.
                sweeps = affordable + affordable / 2;
            }
        }
        (self.sweeps, self.search) =
            (sweeps, Some(Sweeping::new(self.method, part, champion, sweeps, rng)));
    }
}
