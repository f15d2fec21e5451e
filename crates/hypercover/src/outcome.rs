//! What a run has found. Sizes are in the terms of the problem.

use hypercover_engine::run;
use serde::Serialize;

use crate::{Algorithm, Config, Decimal, Problem, StopReason};

/// The result of a run. It serialises as the summary that `hypercover solve --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The chosen vertices, ascending and checked against the input.
    #[serde(skip)]
    pub solution: Vec<usize>,
    /// With [`Config::solutions`] or [`Config::diverse`], the listed solutions, the best first. It is
    /// empty if [`Solver::on_solution`](crate::Solver::on_solution) has taken them.
    #[serde(skip)]
    pub solutions: Vec<Vec<usize>>,
    /// What was looked for.
    pub problem: Problem,
    /// How.
    pub algorithm: Algorithm,
    /// The vertices of the input.
    pub vertices: usize,
    /// The distinct edges of the input, self-loops included. It is `None` if the input has groups so
    /// large that counting would be slow.
    pub edges: Option<usize>,
    /// The groups of the input, if it was given by those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<usize>,
    /// Whether the input is a list of pairs, which has no place for an item that is in none.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub only_paired_vertices: bool,
    /// The number of chosen vertices.
    pub size: usize,
    /// No cover has fewer vertices, and no independent set or clique more.
    pub bound: usize,
    /// The weight of the chosen vertices, if the graph has weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Decimal>,
    /// The objective of an MPS file's model, if a constant or a sign makes it differ from the weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Decimal>,
    /// No cover is lighter, and no independent set or clique heavier.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_bound: Option<Decimal>,
    /// The unit to which the search rounded the weights, if their range left it no choice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_rounding: Option<Decimal>,
    /// With floating-point weights, by how much an `optimal` weight may miss its bound. It comes
    /// from rounding in places that a double cannot hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_tolerance: Option<Decimal>,
    /// The bound that the certificate shows, if one was written: on the weight, or without weights
    /// on the size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified_bound: Option<Decimal>,
    /// Whether the weight, or without weights the size, meets its bound.
    pub optimal: bool,
    /// How many solutions were listed, if any were asked for.
    #[serde(rename = "solutions", skip_serializing_if = "Option::is_none")]
    pub listed: Option<u64>,
    /// Whether it is proven that there are no more than those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub all_solutions: Option<bool>,
    /// Of two or more diverse solutions, the fewest vertices in which two differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_distance: Option<usize>,
    /// With [`Config::count`], the decimal digits of the number of optimal solutions. It is `None`
    /// if the count did not end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum_count: Option<String>,
    /// With that count, the vertices that every optimal solution holds.
    #[serde(skip)]
    pub in_every_optimum: Option<Vec<usize>>,
    /// With that count, the vertices that no optimal solution holds.
    #[serde(skip)]
    pub in_no_optimum: Option<Vec<usize>>,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// How long this process's run took.
    pub seconds: f64,
    /// When the solution was found.
    pub seconds_to_best: f64,
    /// When the islands started, after reading, reductions and bounds. If the run needed none, when
    /// its search started.
    pub seconds_to_search: f64,
    /// This process's decodes and local-search moves, over all ranks.
    pub evaluations: u64,
    /// The finished epochs of the whole run; 0 in a timed one.
    pub epochs: u64,
    /// The worker threads, over all ranks.
    pub threads: usize,
    /// The islands, over all ranks.
    pub islands: usize,
    /// The MPI ranks; 1 without MPI.
    pub ranks: usize,
    /// The seed, given or drawn.
    pub seed: u64,
    /// What moved between islands and pots.
    pub traffic: Traffic,
    /// The warnings of the run, which its log has too.
    pub warnings: Vec<String>,
    /// The vector instructions that were used.
    pub instructions: &'static str,
    /// The release.
    pub version: &'static str,
    /// The settings, with those that the run chose filled in.
    pub config: Config,
}

impl Outcome {
    /// Whether its bound says more than that a cover is not empty.
    #[doc(hidden)]
    pub fn has_bound(&self) -> bool {
        self.algorithm.gives_bound() || self.optimal || self.certified_bound.is_some()
    }

    /// The result in words, the bound on what was optimised, and the gap to that.
    #[doc(hidden)]
    pub fn standing(&self) -> (String, Decimal, Decimal) {
        let size = self.size;
        let (value, bound) = self
            .weight
            .clone()
            .zip(self.weight_bound.clone())
            .unwrap_or((size.into(), self.bound.into()));
        let gap = if value < bound { &bound - &value } else { &value - &bound };
        let result = self
            .weight
            .as_ref()
            .map_or(format!("size {size}"), |weight| format!("weight {weight} and size {size}"));
        (result, bound, gap)
    }

    /// A clause on what the input leaves out of the result, if anything.
    #[doc(hidden)]
    pub fn caveat(&self) -> Option<String> {
        let lacks_items = self.only_paired_vertices && self.problem == Problem::IndependentSet;
        let paired = lacks_items.then(|| {
            format!(
                "the pairs name {} vertices, and items in no pair need --vertices",
                self.vertices
            )
        });
        paired.or(self.objective.as_ref().map(|value| format!("the model's objective is {value}")))
    }

    /// What was listed and counted, in sentences.
    #[doc(hidden)]
    pub fn account_of_list(&self) -> Option<String> {
        let listed = self.listed.map(|listed| {
            let apart =
                self.least_distance.map(|least| format!(", at least {least} vertices apart"));
            let rest = if self.all_solutions == Some(true) { "are no" } else { "may be" };
            format!("Solutions listed: {listed}{}; there {rest} more.", apart.unwrap_or_default())
        });
        let counted = self.optimum_count.as_ref().map(|count| {
            let [every, none] = [&self.in_every_optimum, &self.in_no_optimum]
                .map(|vertices| vertices.as_ref().map_or(0, Vec::len));
            format!(
                "Optimal solutions: {count}; vertices in all of them: {every}, and in none: {none}."
            )
        });
        listed.into_iter().chain(counted).reduce(|first, second| format!("{first} {second}"))
    }

    /// A sentence that says so, if the bound has ruled the target out.
    #[doc(hidden)]
    pub fn refutation(&self) -> Option<String> {
        let target = self.config.run.target.as_ref();
        let target = &target.filter(|_| self.stop_reason == StopReason::TargetUnreachable)?.0;
        let problem = self.problem.word().replace('-', " ");
        let measure = if self.weight.is_some() { "weight" } else { "size" };
        let side = if self.problem == Problem::Cover { "less" } else { "more" };
        Some(format!("The target is unreachable: no {problem} has {measure} {target} or {side}."))
    }
}

/// What moved between islands and pots.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Traffic {
    /// The migrants whose journey has ended: those that arrived, and those that were dropped.
    pub sent: u64,
    /// The migrants that arrived.
    pub migrations: u64,
    /// Those that were kept.
    pub accepted: u64,
    /// Those that arrived and were not kept.
    pub rejected: u64,
    /// Those that a full channel dropped on the way.
    pub dropped: u64,
    /// The bytes of those that arrived.
    pub bytes: u64,
    /// The pots' share of all counted effort.
    pub pot_share: f64,
}

/// Where all migrants went, in words.
impl std::fmt::Display for Traffic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { sent, accepted, rejected, dropped, .. } = self;
        write!(
            formatter,
            "{sent} migrants: {accepted} kept, {rejected} not kept, {dropped} dropped"
        )
    }
}

impl Traffic {
    pub(crate) fn of(tally: run::Tally) -> Self {
        let pot_share = tally.pot_work as f64 / (tally.pot_work + tally.island_work).max(1) as f64;
        Self {
            sent: tally.migrations + tally.dropped,
            rejected: tally.migrations - tally.accepted,
            migrations: tally.migrations,
            accepted: tally.accepted,
            dropped: tally.dropped,
            bytes: tally.migrant_bytes,
            pot_share,
        }
    }
}
