//! Lists and counts solutions once the search has ended, in the terms of the problem.

mod census;
mod sink;

use std::sync::atomic::{AtomicBool, Ordering};

use hypercover_engine::run::Ending;
use hypercover_graph::{BitSet, Decimal, Effort, Vertex, Weight, Work};
use hypercover_listing::{Conflicts, Islands, Listed, Lister, Quality};

use self::sink::Sink;
use crate::budget::Budget;
use crate::config::RunSettings;
use crate::form::CoverForm;
use crate::request::{Request, SolutionObserver};
use crate::start::Start;
use crate::{Error, StopReason};

/// What the log names as the finder of a better solution.
pub(crate) const OPERATOR: &str = "listing";
/// What a brief run may spend.
const BRIEF_WORK: Work = 3_000_000;

/// The work of checking and writing a solution, for each vertex and for each edge or membership.
const WRITING_VERTEX_WORK: Work = 20;
const WRITING_EDGE_WORK: Work = 4;
/// With rounded weights, the most sets beyond those wanted that are weighed to find the truly best,
/// and the most work of that. A list of all solutions has no such limit.
const MOST_WEIGHED: u64 = 10_000;
const MOST_WEIGHING_WORK: Work = 1_000_000_000;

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
        budget: &Budget,
        ending: &mut Ending,
        observer: Option<SolutionObserver>,
    ) -> Result<bool, Error> {
        let (graph, settings) = (request.graph, &start.config.run);
        let searched = form.chosen(&ending.cover);
        let form = form.for_listing();
        let conflicts = match graph.is_small() {
            true => Conflicts::Matrix(form.matrix(graph.matrix()).into()),
            false => Conflicts::of(form.subject()),
        };
        // Diverse solutions are only written once all are found.
        let solution_work = WRITING_VERTEX_WORK * form.vertex_count() as Work
            + WRITING_EDGE_WORK * (graph.instance.graph.edge_count() as Work);
        let searching =
            budget.leaving(solution_work.saturating_mul(settings.diverse.unwrap_or(0) as Work));
        let [work, most_work] = match request.is_brief {
            true => [BRIEF_WORK; 2],
            false => [searching.expected_work(), searching.most_work()],
        };
        let islands = Islands::new(start.islands, start.own_threads);
        let mut lister = Lister::new(
            &conflicts,
            form.cover(&searched).complement().iter().collect(),
            (!request.is_brief).then_some(islands),
            work,
            start.identity.seed,
        );
        // The lister has made the solution maximal, which may have made it better.
        self.adopt(&mut lister, &form, ending)?;
        let is_full = AtomicBool::new(false);
        let is_called_off = || searching.expired().is_some() || is_full.load(Ordering::Relaxed);
        let effort = &mut Effort::until(most_work, &is_called_off);

        // Counting is mostly far quicker than listing all, so it comes first, with half of the time.
        let half = if settings.epochs.is_some() { most_work } else { work } / 2;
        let counting_work = if settings.lists() && !request.is_brief { half } else { Work::MAX };
        let count = |effort: &mut Effort| self.count(&mut lister, &form, effort);
        let mut is_cut = settings.count && !effort.share(counting_work, count);
        if settings.lists() {
            if form.valuation.rounding().is_some() && self.optimum_count.is_none() {
                effort
                    .share(half, |effort| self.weigh_rivals(&mut lister, settings, &form, effort));
            }
            let mut sink = Sink::new(&form, request, budget, &is_full, observer);
            let list = |effort: &mut Effort| self.list(&mut lister, settings, &mut sink, effort);
            let is_counted = settings.diverse.is_some() && settings.epochs.is_some();
            is_cut |= effort.share(if is_counted { work } else { Work::MAX }, list) == Listed::Cut;
            is_cut |= sink.close(self)?;
        }
        if request.is_brief && (is_cut || effort.spent() >= BRIEF_WORK) {
            return Ok(false);
        } else if settings.count && self.optimum_count.is_none() {
            let cause =
                if lister.is_proven() { "the count did not end" } else { "no optimum is proven" };
            request.warnings.warn(format!("the optimal solutions are not counted: {cause}"));
        }

        self.adopt(&mut lister, &form, ending)?;
        ending.panic = lister.failure().map(str::to_owned);
        let ended =
            searching.expired().or((effort.spent() >= most_work).then_some(StopReason::Epochs));
        ending.reason = match ended.filter(|_| is_cut) {
            Some(reason) => reason,
            None if lister.is_proven() && ending.reason != StopReason::TargetUnreachable => {
                StopReason::Optimal
            }
            None => ending.reason,
        };
        Ok(true)
    }

    /// Brings the lister's best set and the bound up to date with each other.
    fn adopt(
        &mut self,
        lister: &mut Lister,
        form: &CoverForm,
        ending: &mut Ending,
    ) -> Result<(), Error> {
        let cover = cover_of(form, lister.best());
        if lister.is_proven() || form.cost(&cover) <= ending.bound {
            lister.declare_proven();
            ending.bound = ending.bound.max(form.cost(&cover));
        }
        self.improve(form, form.solution(&cover)?);
        Ok(())
    }

    /// Looks for the truly best among the sets that rounded weights cannot tell from the best.
    fn weigh_rivals(
        &mut self,
        lister: &mut Lister,
        settings: &RunSettings,
        form: &CoverForm,
        effort: &mut Effort,
    ) {
        let (quality, _) = quality(form, lister, &form.instance.value(&self.best), None, None);
        let most = settings.solutions.map_or(0, |most| most.0).saturating_add(MOST_WEIGHED);
        if !settings.needs_proof() {
            effort.cap(MOST_WEIGHING_WORK);
        }
        lister.list(quality, most, effort, &mut |set| {
            self.improve(form, form.chosen(&cover_of(form, set)));
            true
        });
    }

    fn list(
        &mut self,
        lister: &mut Lister,
        settings: &RunSettings,
        sink: &mut Sink,
        effort: &mut Effort,
    ) -> Listed {
        let (form, target) = (sink.form, settings.target.as_ref().map(|target| &target.0));
        let best = form.instance.value(&self.best);
        if target.is_some_and(|target| form.valuation.lead(target, &best).is_positive()) {
            // The best solution is listed alone.
            return Listed::Enough;
        }
        let within = settings.within.as_ref().map(|within| &within.0);
        let (quality, worst) = quality(form, lister, &best, within, target);
        if form.valuation.rounding().is_some() {
            sink.demand(best, worst);
        }
        let listed = match (settings.solutions, settings.diverse) {
            (Some(most), _) => lister.list(quality, most.0, effort, &mut |set| sink.take(set)),
            (None, count) => {
                let (listed, least_distance) =
                    lister.diverse(quality, count.unwrap_or(1), effort, &mut |set| sink.take(set));
                self.least_distance = least_distance;
                listed
            }
        };
        self.is_all = listed == Listed::All;
        listed
    }

    /// Takes `chosen` as the best solution if it is truly better.
    fn improve(&mut self, form: &CoverForm, chosen: BitSet) {
        let [new, old] = [&chosen, &self.best].map(|chosen| form.instance.value(chosen));
        if form.valuation.lead(&new, &old).is_positive() {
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
    let valuation = &form.valuation;
    let near_best = match (within, target) {
        (None, Some(_)) => None,
        _ => Some(valuation.worse_by(best, within.unwrap_or(&Decimal::default()))),
    };
    let slack =
        |worst| form.weights().sum(lister.best()).saturating_sub(valuation.needed_for(worst));
    let quality = Quality {
        slack: match within {
            // The slack must hold for a better best too, so it is not cut off at the empty set.
            Some(within) => valuation.whole(within).max(near_best.as_ref().map_or(0, slack)),
            None => near_best.as_ref().map_or(Weight::MAX, slack),
        },
        least: target.map_or(0, |target| valuation.needed_for(target)),
        is_maximal: within.is_some() || target.is_some(),
    };
    let stricter =
        |a: Decimal, b: Decimal| if valuation.lead(&a, &b).is_positive() { a } else { b };
    (quality, near_best.into_iter().chain(target.cloned()).reduce(stricter).unwrap_or_default())
}

fn cover_of(form: &CoverForm, set: &[Vertex]) -> BitSet {
    BitSet::with_members(form.vertex_count(), set.iter().copied()).complement()
}
