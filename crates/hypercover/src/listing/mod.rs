//! Lists and counts solutions once the search has ended, in the terms of the problem.

mod census;
mod outlet;

use std::time::{Duration, Instant};

use hypercover_engine::run::{EPOCH, Ending, Limits};
use hypercover_graph::{BitSet, Decimal, Effort, Vertex, Weight, Work};
use hypercover_listing::{Conflicts, Islands, Listed, Lister, Quality};

use self::outlet::Outlet;
use crate::config::RunSettings;
use crate::form::CoverForm;
use crate::request::{Request, SolutionObserver};
use crate::start::Start;
use crate::{Error, StopReason};

/// What the log names as the finder of a better solution.
pub(crate) const OPERATOR: &str = "listing";
/// The share of the time that the search leaves, and the same if diverse solutions are to be found
/// by further searches that must each do as well as the first.
const TIME_SHARE: f64 = 0.25;
const DIVERSE_TIME_SHARE: f64 = 0.875;
/// What a brief run may spend.
const BRIEF_WORK: Work = 3_000_000;

/// What the search may take of this `time`.
pub(crate) fn search_time(settings: &RunSettings, time: Duration) -> Duration {
    let left = match settings.diverse {
        Some(2..) if settings.target.is_none() => DIVERSE_TIME_SHARE,
        _ if settings.goes_on_after_search() => TIME_SHARE,
        _ => 0.0,
    };
    time - time.mul_f64(left)
}

/// What has been listed and counted. The fields are those of an [`Outcome`](crate::Outcome).
#[derive(Default)]
pub(crate) struct Listing {
    /// The best solution, checked.
    pub best: BitSet,
    pub kept: Vec<Vec<usize>>,
    pub listed: Option<u64>,
    pub is_all: bool,
    pub least_distance: Option<usize>,
    pub optimum_count: Option<String>,
    pub in_every_optimum: Option<Vec<usize>>,
    pub in_no_optimum: Option<Vec<usize>>,
}

impl Listing {
    /// That of a run that has not listed anything.
    pub fn of_only(best: BitSet) -> Self {
        Self { best, ..Self::default() }
    }

    /// Lists and counts as the settings ask, and brings `ending` up to date. Gives `false` if a brief
    /// run gives up.
    pub fn run(
        &mut self,
        request: &Request,
        form: &CoverForm,
        start: &Start,
        limits: Limits,
        ending: &mut Ending,
        observer: Option<SolutionObserver>,
    ) -> Result<bool, Error> {
        let (graph, settings) = (request.graph, &start.config.run);
        let (is_proven, searched) =
            (form.cost(&ending.cover) <= ending.bound, form.chosen(&ending.cover));
        let form = form.for_listing();
        let conflicts = match graph.has_matrix() {
            true => Conflicts::Matrix(form.matrix(graph.matrix()).into()),
            false => Conflicts::of(form.subject()),
        };
        let islands = Islands::new(start.islands, start.own_threads, limits);
        let budget = if request.is_brief { BRIEF_WORK } else { budget(limits) };
        let mut lister = Lister::new(
            &conflicts,
            (form.cover(&searched).complement().iter().collect(), is_proven),
            (!request.is_brief).then_some(islands),
            budget,
            start.identity.seed,
        );
        let is_called_off = || limits.expired().is_some();
        let effort =
            &mut Effort::until(if request.is_brief { budget } else { Work::MAX }, &is_called_off);
        let is_timed = limits.epochs.is_none() && limits.deadline.is_some();
        let is_counted = settings.diverse.is_some() && !is_timed;

        // Counting is mostly far quicker than listing all, so it comes first, with half of the time.
        let counting_work = if settings.lists() && is_timed { budget / 2 } else { Work::MAX };
        let count = |effort: &mut Effort| self.count(&mut lister, &form, effort);
        let mut is_cut = settings.count && !effort.share(counting_work, count);
        if settings.lists() {
            let mut outlet = Outlet::new(&form, &request.cancel, observer);
            let list = |effort: &mut Effort| self.list(&mut lister, settings, &mut outlet, effort);
            is_cut |=
                effort.share(if is_counted { budget } else { Work::MAX }, list) == Listed::Cut;
            outlet.close(self)?;
        }
        if request.is_brief && (is_cut || effort.spent() >= BRIEF_WORK) {
            return Ok(false);
        } else if settings.count && self.optimum_count.is_none() {
            let cause =
                if lister.is_proven() { "the count did not end" } else { "no optimum is proven" };
            request.warnings.warn(format!("the optimal solutions are not counted: {cause}"));
        }

        let cover = cover_of(&form, lister.best());
        if lister.is_proven() && !is_proven {
            ending.bound = form.cost(&cover);
        }
        self.improve(&form, form.solution(&cover)?);
        ending.panic = lister.failure().map(str::to_owned);
        ending.reason = match limits.expired().filter(|_| is_cut) {
            Some(reason) => reason,
            None if lister.is_proven() && ending.reason != StopReason::TargetUnreachable => {
                StopReason::Optimal
            }
            None => ending.reason,
        };
        Ok(true)
    }

    fn list(
        &mut self,
        lister: &mut Lister,
        settings: &RunSettings,
        outlet: &mut Outlet,
        effort: &mut Effort,
    ) -> Listed {
        let (form, target) = (outlet.form, settings.target.as_ref().map(|target| &target.0));
        let best = form.instance.weigh(&self.best).unwrap_or_else(|| self.best.count().into());
        if target.is_some_and(|target| form.gauge.lead(target, &best).is_positive()) {
            outlet.take(&Vec::from_iter(form.cover(&self.best).complement().iter()));
            return Listed::Enough;
        }
        let within = settings.within.as_ref().map(|within| &within.0);
        let (quality, worst) = quality(form, lister, &best, within, target);
        outlet.worst = Some(worst).filter(|_| form.gauge.rounding().is_some());
        let listed = match (settings.solutions, settings.diverse) {
            (Some(most), _) => lister.list(quality, most.0, effort, &mut |set| outlet.take(set)),
            (None, count) => {
                let (sets, listed) = lister.diverse(quality, count.unwrap_or(1), effort);
                let taken = sets.iter().filter(|set| outlet.take(set));
                self.least_distance =
                    least_distance(&Vec::from_iter(taken.map(|set| cover_of(form, set))));
                listed
            }
        };
        self.is_all = listed == Listed::All;
        listed
    }

    /// Takes `chosen` as the best solution if it is truly better.
    fn improve(&mut self, form: &CoverForm, chosen: BitSet) {
        let value =
            |chosen: &BitSet| form.instance.weigh(chosen).unwrap_or_else(|| chosen.count().into());
        if form.gauge.lead(&value(&chosen), &value(&self.best)).is_positive() {
            self.best = chosen;
        }
    }
}

/// Which sets are to be listed beside a solution of the value `best`, and the worst value of those.
/// With rounded weights, some sets of the quality fall short of that.
fn quality(
    form: &CoverForm,
    lister: &Lister,
    best: &Decimal,
    within: Option<&Decimal>,
    target: Option<&Decimal>,
) -> (Quality, Decimal) {
    let gauge = &form.gauge;
    let near_best = match (within, target) {
        (None, Some(_)) => None,
        _ => Some(gauge.worse_by(best, within.unwrap_or(&Decimal::default()))),
    };
    let slack = |worst| form.weights().sum(lister.best()).saturating_sub(gauge.needed_for(worst));
    let quality = Quality {
        slack: match within {
            // The slack must hold for a better best too, so it is not cut off at the empty set.
            Some(within) => gauge.whole(within).max(near_best.as_ref().map_or(0, slack)),
            None => near_best.as_ref().map_or(Weight::MAX, slack),
        },
        least: target.map_or(0, |target| gauge.needed_for(target)),
        is_maximal: within.is_some() || target.is_some(),
    };
    let stricter = |a: Decimal, b: Decimal| if gauge.lead(&a, &b).is_positive() { a } else { b };
    (quality, near_best.into_iter().chain(target.cloned()).reduce(stricter).unwrap_or_default())
}

/// The work that `limits` leave for a search that has no end of its own.
fn budget(limits: Limits) -> Work {
    let time =
        limits.deadline.map(|end| end.saturating_duration_since(Instant::now())).or(limits.stall);
    let by_time = time.map_or(Work::MAX, |time| time.as_nanos().try_into().unwrap_or(Work::MAX));
    limits.epochs.map_or(by_time, |epochs| epochs.saturating_mul(EPOCH))
}

fn cover_of(form: &CoverForm, set: &[Vertex]) -> BitSet {
    BitSet::with_members(form.vertex_count(), set.iter().copied()).complement()
}

fn least_distance(sets: &[BitSet]) -> Option<usize> {
    let to_earlier = |(place, set): (usize, &BitSet)| {
        sets[..place].iter().map(|other| other.distance(set)).min()
    };
    sets.iter().enumerate().filter_map(to_earlier).min()
}
