//! The seam between an algorithm and whatever drives it.
//!
//! Islands and pots are state machines that touch no clock and no channel. The same stream of
//! turns always gives the same steps, on any instruction set, also across a save and a restore.
//! Every [`Cost`] here is that of the whole input in cover form, whatever graph is searched.

use hypercover_graph::{BitSet, Cost, Cover, Digest, Effort, Rng, Weights, Work};
use hypercover_memory::Budget;
use hypercover_topology::Shape;
use serde::{Deserialize, Serialize};

use crate::descent::Descent;
use crate::knowledge::{Fact, Knowledge};
use crate::ledger::Ledger;

/// A solution that can travel.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Individual {
    /// What it costs on the input.
    pub cost: Cost,
    /// A cover of the searched graph; [`Algorithm::lift`] extends it to the input.
    pub cover: Cover,
    /// How the algorithm encodes `cover`; empty if it does not.
    pub genotype: BitSet,
    /// What a migrant tells its receiver, which only the algorithm can read; mostly empty.
    pub message: Vec<u8>,
    /// Where it comes from.
    #[serde(skip)]
    pub descent: Descent,
}

/// Their descent makes no difference.
impl PartialEq for Individual {
    fn eq(&self, other: &Self) -> bool {
        self.cover == other.cover && self.genotype == other.genotype
    }
}

impl Individual {
    /// A cover without a genotype, at what it costs by `weights`.
    pub fn of(cover: Cover, weights: &Weights) -> Self {
        Self::costing(weights.cost(&cover), cover)
    }

    /// A cover without a genotype, at a known cost.
    pub fn costing(cost: Cost, cover: Cover) -> Self {
        let (genotype, message, descent) = Default::default();
        Self { cost, cover, genotype, message, descent }
    }

    /// The same, known to be what `operator` made of `parent`.
    pub fn child_of(self, parent: &Self, operator: &'static str) -> Self {
        let is_gain = self.cost < parent.cost;
        let descent = if is_gain { parent.descent.after(operator) } else { parent.descent.clone() };
        Self { descent, ..self }
    }

    /// The same for an `operator` that has crossed `parent` with a worse individual from elsewhere.
    pub fn hybrid_of(self, parent: &Self, operator: &'static str) -> Self {
        let mut child = self.child_of(parent, operator);
        child.descent.crossings += u32::from(child.cost < parent.cost);
        child
    }
}

/// An island's or a pot's place in the run, counted over all ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    /// An island.
    Island {
        /// Which one.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A pot.
    Pot {
        /// Its height above the islands, from 1.
        level: usize,
        /// Whether no pot lies above it.
        top: bool,
    },
}

/// Where an emigrant goes. A route that leads nowhere drops it uncounted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Route {
    /// To the islands that the topology links this one to.
    Neighbours,
    /// To the pot above.
    Up,
    /// To every island or pot that feeds this pot.
    Down,
}

/// What one step is given.
#[derive(Debug)]
pub struct Turn {
    /// How much to do. A step overshoots by as little as it can.
    pub budget: Work,
    /// In a parallel step, how many islands lend their threads and each this budget.
    pub helpers: Option<usize>,
    /// A cover this cheap ends the run, so the step may return at once.
    pub goal: Cost,
    /// A bound this high ends the run, so a proof need refute only the covers below it.
    pub cutoff: Cost,
    /// The memory that all islands have beyond their least needs.
    pub memory: Budget,
    /// About how much work this island has left, if a time limit says so.
    pub horizon: Option<Work>,
    /// Those who arrived since the last step, each with the route it took.
    pub immigrants: Vec<(Route, Individual)>,
    /// What all islands have proven or estimated.
    pub knowledge: Knowledge,
}

/// A cover better than any that its finder has reported.
#[derive(Clone, Debug)]
pub struct Found {
    /// What it costs on the input.
    pub cost: Cost,
    /// A cover of the searched graph.
    pub cover: Cover,
    /// What found it, for the log.
    pub operator: &'static str,
    /// Where it comes from.
    pub descent: Descent,
}

impl Found {
    /// The finding of `individual`.
    pub fn new(individual: &Individual, operator: &'static str) -> Self {
        let Individual { cost, cover, descent, .. } = individual;
        Self { cost: *cost, cover: cover.clone(), operator, descent: descent.clone() }
    }
}

/// Whether there is more to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Activity {
    /// There is.
    #[default]
    Busy,
    /// There is a job for all threads. The first island's next step is then a *parallel step*, for
    /// which the other islands and the pots pause. Only the first island may call one.
    Parallel,
    /// Not until an immigrant arrives.
    Idle,
    /// Never again. A run whose islands have all finished has completed.
    Finished,
}

/// What those who watch a run hear of a population.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Milestone {
    /// Its members have become alike.
    Convergence,
    /// An island has sent its champion up, and starts afresh.
    Restart,
    /// A pot has taken a champion in.
    Filling,
    /// A pot has made a child of its champions.
    Promotion,
}

/// What one step did.
#[derive(Debug, Default)]
pub struct Step {
    /// The effort spent; in a parallel step, by all islands together.
    pub work: Work,
    /// What it went to.
    pub ledger: Ledger,
    /// The solutions that it has evaluated, or its moves.
    pub evaluations: u64,
    /// For each immigrant of the turn, whether it was kept.
    pub accepted: Vec<bool>,
    /// Those who leave.
    pub emigrants: Vec<(Route, Individual)>,
    /// A new best of this island or pot.
    pub found: Option<Found>,
    /// A newly proven lower bound.
    pub bound: Option<Cost>,
    /// What the other islands should know.
    pub facts: Vec<Fact>,
    /// What has happened to the population, each with the cost of the individual concerned.
    pub milestones: Vec<(Milestone, Cost)>,
    /// Whether there is more to do.
    pub activity: Activity,
}

impl Step {
    /// Counts an `effort` of `operator`.
    pub fn count(&mut self, operator: &'static str, effort: &Effort) {
        self.work += effort.spent();
        self.evaluations += effort.moves();
        self.bill(operator);
    }

    /// Puts the work since the last bill down to `operator`.
    pub fn bill(&mut self, operator: &'static str) {
        let unbilled = self.work - self.ledger.work();
        if unbilled > 0 {
            self.ledger.entry(operator).work += unbilled;
        }
    }
}

/// A glance at an island or a pot, for progress and logs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// The cheapest present member.
    pub best: Option<Cost>,
    /// How many individuals it holds.
    pub members: usize,
    /// The mean share of vertices in which a member differs from the cheapest, from 0 to 1.
    pub diversity: f64,
    /// What it is doing, in a word.
    pub task: &'static str,
    /// How far it knows the proof to be, if the algorithm proves.
    pub proof: Option<ProofStatus>,
}

/// How far a proof of optimality has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ProofStatus {
    /// The parts of the graph.
    pub parts: usize,
    /// Those that need no more work.
    pub solved: usize,
    /// The estimated share of the others' search trees that is done, from 0 to 1.
    pub share: Option<f64>,
}

impl Status {
    /// The status of a population.
    pub fn of<'a>(
        members: impl Iterator<Item = &'a Individual> + Clone,
        task: &'static str,
    ) -> Self {
        let Some(best) = members.clone().min_by_key(|member| member.cost) else {
            return Self { task, ..Self::default() };
        };
        let count = members.clone().count();
        let distance: usize = members.map(|member| member.cover.distance(&best.cover)).sum();
        let diversity = distance as f64 / ((count - 1) * best.cover.len()).max(1) as f64;
        Self { best: Some(best.cost), members: count, diversity, task, proof: None }
    }
}

/// An island or a pot.
pub trait Island: Send {
    /// Takes in the immigrants and works for about the budget.
    fn step(&mut self, turn: Turn) -> Step;

    /// How it is doing. Called a few times a second at most.
    fn status(&self) -> Status;

    /// Its best individual ever, and perhaps a few more. They seed the hill climb, and resumed
    /// runs that cannot `restore`.
    fn elites(&self) -> Vec<Individual>;

    /// Everything that later steps depend on.
    fn save(&self) -> Vec<u8>;
}

/// How an algorithm's islands are linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The links between islands, unless the configuration names others. `None` if it never
    /// migrates.
    pub shape: Option<Shape>,
    /// The fewest levels of pots above the islands; 0 for none.
    pub pot_levels: usize,
}

impl Layout {
    /// Islands that keep to themselves.
    pub const ISOLATED: Self = Self { shape: None, pot_levels: 0 };
}

/// A last phase, which starts from the elites of the phase before.
pub struct Climb<'a> {
    /// The climbers.
    pub algorithm: &'a dyn Algorithm,
    /// The share of the time limit that is kept for it, or of the epochs that is added for it.
    pub share: f64,
}

/// What all islands of a run share and never change: the graph, its tie order, the settings.
pub trait Algorithm: Sync {
    /// The links it uses.
    fn layout(&self) -> Layout;

    /// A new island or pot. `seeds` hold covers of the input to start from, the cheapest first.
    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_>;

    /// Undoes [`Island::save`], or gives `None` if `state` does not fit.
    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>>;

    /// A hash of the searched graph and the tie order: equal where individuals and lemmas mean
    /// the same.
    fn fingerprint(&self) -> Digest;

    /// The least memory that an island or a pot needs. Whatever can wait or shrink
    /// asks [`Turn::memory`] instead.
    fn island_bytes(&self) -> usize;

    /// A lower bound that is known before the first step.
    fn bound(&self) -> Cost {
        Cost::ZERO
    }

    /// A cover that is known before the first step.
    fn first(&self) -> Option<Found> {
        None
    }

    /// Extends a cover of the searched graph to the input.
    fn lift(&self, cover: &Cover) -> Cover {
        cover.clone()
    }

    /// The hill climb that ends the run, if there is one.
    fn climb(&self) -> Option<Climb<'_>> {
        None
    }
}
