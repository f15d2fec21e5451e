//! Runs a local search on a sparse part again and again, and melts each result with its start.
//!
//! A search from the record grows with the run, so a long run anneals slowly and a short one
//! still gets around. One from a lineage stays short, and gives the pots unrelated covers.

use hypercover_graph::{Cost, Cover, Effort, Graph, Rng, Weight, Work, price};
use hypercover_reduce::Subproblem;
use hypercover_search::melt;
use rand::RngExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::windows::Windows;
use crate::model::{CACHED_VERTICES, Part, Role, Sparse};
use crate::scheduler::{Bid, Scheduler};
use crate::solve::{Lineage, Slice, Subsolver, View};

/// The least work that a search gets for each vertex.
const LEAST_VERTEX_WORK: Work = 400;
/// The least in the final hill climb, and on unweighted windows, so that a short run visits all.
const HASTY_VERTEX_WORK: Work = 120;
/// This many of the longest searches would fill the time so far. Others are up to this many times
/// half as long.
const SEARCHES_SO_FAR: f64 = 6.0;
const HALVINGS: u32 = 2;
/// After a search this long an island emigrates without waiting for the interval.
const LONG_WORK: Work = 200_000_000;
const LONG_WINDOW_WORK: Work = 2_000_000;
/// How often a cooling search lowers its temperature, and the share after which that is 0.
const COOLING_STEPS: Work = 64;
const WARM_SHARE: f64 = 0.9;
/// Melting at the end may take as long as the search did, and at least this.
const LEAST_MELT_WORK: Work = 10_000_000;
/// Without locality, searches slow down with each further cache that the part fills, up to this.
const MOST_SLOWDOWN: usize = 4;
/// Short searches keep this share of their priority while their best is so many steps behind the record.
const LAGGING_SHARE: f64 = 0.1;
const LAG: usize = 6;
/// Up to this size, a search can afford to start a part afresh.
pub(super) const MOST_SMALL_VERTICES: usize = 10_000;

/// One way to set a search up. Those of a subsolver share its work by their gains.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Preset {
    pub priority: f64,
    /// The range from which its temperature is drawn, and whether that then falls.
    pub temperatures: [f64; 2],
    pub cools: bool,
    /// Its length, as a multiple of the usual, and whether that grows with the run.
    pub length: f64,
    pub grows: bool,
    /// Whether it starts from the greedy cover when it has the whole part in view, since some
    /// flaws never mend.
    pub is_fresh: bool,
}

impl Preset {
    /// For the final hill climb, and to build on.
    pub const COLD: Self = Self {
        priority: 1.0,
        temperatures: [0.0; 2],
        cools: false,
        length: 1.0,
        grows: true,
        is_fresh: false,
    };

    /// Its priority, if short searches from the greedy cover have reached this `restart_record`.
    fn priority_after(&self, restart_record: Option<Cost>, view: &View) -> f64 {
        let lags =
            restart_record.is_some_and(|cost| view.part.steps(cost - view.record().cost) >= LAG);
        self.priority * if lags && !self.grows { LAGGING_SHARE } else { 1.0 }
    }

    /// Low temperatures are the likelier.
    fn draw_temperature(&self, rng: &mut Rng) -> f64 {
        let ([least, most], share) = (self.temperatures, rng.random::<f64>());
        least + (most - least) * share * share
    }
}

/// What a search is told as it begins, and again for each of its cooling steps.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Schedule {
    pub length: Work,
    pub temperature: f64,
    /// Leaving out this weight closes the part or ends the run.
    pub goal: Weight,
}

pub(crate) trait SparseSearch:
    Default + Serialize + DeserializeOwned + Send + 'static
{
    type State: Serialize + DeserializeOwned + Send;
    const IS_WEIGHTED: bool = false;
    /// Whether the final hill climb uses it.
    const CLIMBS: bool = false;
    /// Whether it goes on past its length until it says that it is done.
    const ENDS_ITSELF: bool = false;

    /// Those that suit the part; none if the search does not.
    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset];
    fn begin(
        &self,
        graph: &Graph,
        start: &Cover,
        preset: &Preset,
        schedule: Schedule,
        rng: &mut Rng,
    ) -> Self::State;
    /// Searches until the effort is spent, and tells whether going on would be of no use.
    fn search(
        state: &mut Self::State,
        graph: &Graph,
        schedule: Schedule,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool;
    fn result(state: Self::State, graph: &Graph, effort: &mut Effort) -> Cover;

    /// A factor on its priority, unless it sees no hope.
    fn promise(_: &View) -> Option<f64> {
        Some(1.0)
    }

    /// The size of its windows.
    fn window(usual: usize) -> usize {
        usual
    }

    /// Learns from a search that gained nothing, and came back to its start's cost or did not.
    fn learn(&mut self, _: &Preset, _has_recovered: bool) {}
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Iterated<S: SparseSearch> {
    search: S,
    /// Their positions in the list.
    presets: Scheduler<usize>,
    windows: Windows,
    /// The least cost that a short search from the greedy cover has reached.
    restart_record: Option<Cost>,
    current: Option<Run<S::State>>,
}

#[derive(Serialize, Deserialize)]
struct Run<State> {
    state: State,
    /// What it started from, unless that was the record.
    lineage: Option<Lineage>,
    window: Option<Subproblem>,
    preset: usize,
    schedule: Schedule,
    spent: Work,
}

impl<S: SparseSearch> Default for Iterated<S> {
    fn default() -> Self {
        Self {
            search: S::default(),
            presets: Scheduler::default(),
            windows: Windows::default(),
            restart_record: None,
            current: None,
        }
    }
}

impl<S: SparseSearch> Subsolver for Iterated<S> {
    fn suits(view: &View) -> bool {
        view.part.role == Role::Kernel && !Self::presets(view).is_empty()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let bid =
            S::promise(view).map_or(Bid::IDLE, |factor| Bid::at(factor * self.priority(view)));
        // On a huge part, beginning would hold up what has a higher priority.
        let is_first = view.own_work == 0 && !view.part.has_windows(view.window());
        let vertices =
            if is_first { view.part.start.len().saturating_sub(CACHED_VERTICES) } else { 0 };
        Some(bid.after((price::ALLOCATION * vertices) as Work))
    }

    fn run(&mut self, slice: &mut Slice) {
        let mut run = self.current.take().unwrap_or_else(|| self.begin(slice));
        let preset = &Self::presets(slice)[*self.presets.task(run.preset)];
        let graph = run.window.as_ref().map_or(slice.part.graph(), Subproblem::graph);
        let is_local = slice.part.sparse().is_some_and(|sparse| sparse.is_local);
        let lots = if is_local { 0 } else { graph.vertex_count() / CACHED_VERTICES };
        let slowdown = MOST_SLOWDOWN.min(1 + lots) as Work;
        let mut is_done = graph.edge_count() == 0;
        while !is_done {
            let Schedule { length, temperature, .. } = run.schedule;
            let cooled =
                if preset.cools { run.spent as f64 / (WARM_SHARE * length as f64) } else { 0.0 };
            let schedule =
                Schedule { temperature: temperature * (1.0 - cooled).max(0.0), ..run.schedule };
            let effort =
                &mut Effort::new(1 + (length / COOLING_STEPS).min(slice.effort.left() / slowdown));
            is_done = S::search(&mut run.state, graph, schedule, slice.rng, effort);
            effort.spend(1 + graph.vertex_count() / price::BITS_PER_WORK);
            run.spent += effort.spent();
            slice.effort.add(effort);
            slice.spend((slowdown - 1) * effort.spent());
            is_done |= run.spent >= length && !S::ENDS_ITSELF;
            if !is_done && slice.effort.is_spent() {
                self.current = Some(run);
                return;
            }
        }
        self.finish(run, preset, slice);
    }
}

impl<S: SparseSearch> Iterated<S> {
    fn presets(view: &View) -> &'static [Preset] {
        match view.part.sparse().filter(|_| view.part.weights.is_unit() != S::IS_WEIGHTED) {
            Some(sparse) if !view.is_climbing() => S::presets(view.part, sparse),
            Some(_) if S::CLIMBS => &[Preset::COLD],
            _ => &[],
        }
    }

    fn priority(&self, view: &View) -> f64 {
        Self::presets(view)
            .iter()
            .map(|preset| preset.priority_after(self.restart_record, view))
            .sum()
    }

    fn begin(&mut self, slice: &mut Slice) -> Run<S::State> {
        let (part, presets) = (slice.part, Self::presets(slice));
        if self.presets.len() == 0 {
            // Islands begin with different presets.
            let positions = 0..presets.len();
            self.presets = positions.map(|at| (at + slice.island.index) % presets.len()).collect();
        }
        let chosen = self
            .presets
            .next(|&at| Some(Bid::at(presets[at].priority_after(self.restart_record, slice))))
            .unwrap_or_default();
        let preset = &presets[*self.presets.task(chosen)];

        let lineage = slice.take_lineage();
        let base = lineage.as_ref().map_or(slice.record(), |it| &it.best).clone();
        let window = self.windows.open(&base.cover, S::window, slice);
        let (graph, start) = match &window {
            Some(window) => (window.graph(), window.project(&base.cover)),
            None if preset.is_fresh => (part.graph(), part.start.clone()),
            None => (part.graph(), base.cover.clone()),
        };
        let own_cost = if window.is_some() { graph.cost(&start) } else { base.cost };
        let usual = self.vertex_work(preset.grows && lineage.is_none(), window.is_some(), slice)
            * start.len() as Work;
        let schedule = Schedule {
            length: 1 + (preset.length * usual as f64) as Work,
            temperature: preset.draw_temperature(slice.rng),
            goal: graph.total_weight() - (own_cost - (base.cost - slice.gap.goal)).weight(),
        };
        slice.effort.spend(price::STEP * start.len() + price::VISIT * graph.edge_count());
        let state = self.search.begin(graph, &start, preset, schedule, slice.rng);
        Run { state, lineage, window, preset: chosen, schedule, spent: 0 }
    }

    fn vertex_work(&self, grows: bool, is_window: bool, slice: &mut Slice) -> Work {
        let halvings = slice.rng.random_range(0..=HALVINGS);
        if slice.is_climbing() {
            return HASTY_VERTEX_WORK;
        } else if !grows {
            return LEAST_VERTEX_WORK << halvings;
        }
        let is_hasty = is_window && slice.part.weights.is_unit();
        let least = if is_hasty { HASTY_VERTEX_WORK } else { LEAST_VERTEX_WORK };
        let so_far =
            slice.own_work as f64 / self.priority(slice) / S::promise(slice).unwrap_or(1.0);
        let longest = so_far / (SEARCHES_SO_FAR * Windows::vertices_to_visit(slice) as f64);
        (longest as Work >> halvings).max(least)
    }

    fn finish(&mut self, run: Run<S::State>, preset: &Preset, slice: &mut Slice) {
        let Run { state, lineage, window, spent, .. } = run;
        let (part, effort) = (slice.part, &mut Effort::new(spent.max(LEAST_MELT_WORK)));
        let base = lineage.as_ref().map_or(slice.record(), |it| &it.best);
        let found = match &window {
            Some(window) => {
                window.lift(part.graph(), &S::result(state, window.graph(), effort), &base.cover)
            }
            None => S::result(state, part.graph(), effort),
        };
        let child = slice.child(melt(part.graph(), &found, &base.cover, effort), base);
        let gain = part.steps(base.cost - child.cost);
        if preset.is_fresh && !preset.grows {
            let cost = part.weights.cost(&found);
            self.restart_record = Some(cost.min(self.restart_record.unwrap_or(Cost::MAX)));
        }
        if gain == 0 {
            self.search.learn(preset, part.weights.cost(&found) <= base.cost);
        }
        slice.effort.add(effort);
        slice.offer(&child);
        // Short searches from elsewhere pay too seldom, or too easily, to learn from.
        let is_telling = preset.grows && lineage.is_none();
        self.presets.record(run.preset, spent, is_telling.then_some(gain as f64));
        match lineage.map(|lineage| Lineage { best: child, ..lineage }) {
            Some(lineage) if gain > 0 => slice.return_lineage(lineage, spent),
            Some(lineage) => slice.end_lineage(lineage, spent),
            None => {
                slice.note_search(gain > 0, spent);
            }
        }
        let long = if window.is_some() { LONG_WINDOW_WORK } else { LONG_WORK };
        (slice.outbox.has_ended_search, slice.outbox.is_urgent) = (true, spent > long);
    }
}
