//! One search by sweeps over the strata of a part, carried on from step to step.

use hypercover_engine::descent::Descent;
use hypercover_engine::island::{Individual, Step};
use hypercover_graph::{Rng, Work};
use hypercover_search::parallel::{BeliefPropagation, Layout, ParallelAnnealing};
use serde::{Deserialize, Serialize};

use crate::model::{Form, Part};

/// What each further hand loses by waiting for the others, after each stratum.
const BARRIER_WORK: Work = 10_000;
/// What the helpers must leave to one, for each vertex, in laying the graph out and in making a
/// cover.
const SERIAL_LAYOUT_WORK: Work = 15;
const SERIAL_COVER_WORK: Work = 5;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Method {
    BeliefPropagation,
    ParallelAnnealing,
}

impl Method {
    pub fn operator(self) -> &'static str {
        match self {
            Self::BeliefPropagation => "beliefs",
            Self::ParallelAnnealing => "joint annealing",
        }
    }

    pub fn sweep_work(self, part: &Part) -> Work {
        strata(part).sweep_work()
            * if self == Self::BeliefPropagation { BeliefPropagation::SLOWNESS } else { 1 }
    }
}

#[derive(Serialize, Deserialize)]
enum Search {
    BeliefPropagation(BeliefPropagation),
    ParallelAnnealing(ParallelAnnealing),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sweeping {
    method: Method,
    search: Search,
    /// The share of the sweeps that was left when it was last hurried.
    left: f64,
    pub spent: Work,
    #[serde(skip)]
    descent: Descent,
}

impl Sweeping {
    /// The work of laying `part` out, which all searches of it share.
    pub fn layout_work(part: &Part, helpers: Work) -> Work {
        Layout::SETUP_SWEEPS * strata(part).sweep_work()
            + (helpers - 1) * SERIAL_LAYOUT_WORK * part.start.len() as Work
    }

    /// BeliefPropagation take no notice of `start`.
    pub fn new(
        method: Method,
        part: &Part,
        start: &Individual,
        sweeps: Work,
        rng: &mut Rng,
    ) -> Self {
        let (strata, sweeps) = (strata(part), sweeps.try_into().unwrap_or(u32::MAX));
        let (search, descent) = match method {
            Method::BeliefPropagation => (
                Search::BeliefPropagation(BeliefPropagation::new(strata, sweeps, rng)),
                Descent::default(),
            ),
            Method::ParallelAnnealing => (
                Search::ParallelAnnealing(ParallelAnnealing::new(strata, &start.cover, sweeps)),
                start.descent.clone(),
            ),
        };
        Self { method, search, left: 1.0, spent: 0, descent }
    }

    /// Sees to it that no more than this `share` is left of what was left at the last call.
    pub fn hurry(&mut self, share: f64) {
        self.left = match &mut self.search {
            Search::BeliefPropagation(beliefs) => beliefs.cut_to(share * self.left),
            Search::ParallelAnnealing(cooling) => cooling.cut_to(share * self.left),
        };
    }

    /// Goes on until each of the `helpers` has had the `budget` of `step`, or gives the cover that it
    /// ends in.
    pub fn advance(
        &mut self,
        part: &Part,
        helpers: Work,
        budget: Work,
        rng: &mut Rng,
        step: &mut Step,
    ) -> Option<Individual> {
        let (strata, operator) = (strata(part), self.method.operator());
        let cover = loop {
            let spent = match &mut self.search {
                Search::BeliefPropagation(beliefs) if beliefs.is_done() => {
                    break Some(beliefs.cover(strata));
                }
                Search::ParallelAnnealing(cooling) if cooling.is_done() => {
                    break Some(cooling.cover(strata));
                }
                _ if step.work >= helpers * budget => break None,
                Search::BeliefPropagation(beliefs) => beliefs.advance(strata),
                Search::ParallelAnnealing(cooling) => cooling.advance(strata, rng),
            };
            self.spent += spent.work;
            step.work += spent.work + (helpers - 1) * BARRIER_WORK;
            step.evaluations += spent.moves;
        };
        if cover.is_some() {
            // Beginning took about a sweep, and so does the cover.
            step.work += 2 * self.method.sweep_work(part)
                + helpers * SERIAL_COVER_WORK * part.start.len() as Work;
        }
        step.bill(operator);
        Some(Individual { descent: self.descent.after(operator), ..part.individual(cover?) })
    }
}

fn strata(part: &Part) -> &Layout {
    let Form::Sparse(sparse) = &part.form else { unreachable!("only lists have strata") };
    part.cache.strata(&sparse.graph)
}
