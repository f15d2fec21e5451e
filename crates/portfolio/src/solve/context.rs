//! What all islands of a search share: the presolved problem, and the options.

use std::sync::Arc;

use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Effort, Rng, keywords};
use hypercover_memory::Budget;
use serde::{Deserialize, Serialize};

use crate::model::{Part, PartId, Presolved};
use crate::presolve::{Input, PresolveLimits};

/// An island keeps subsolvers for no more parts at a time, which bounds its memory.
pub(crate) const MOST_ACTIVE_PARTS: usize = 64;
/// The memory of an island, and of its subsolvers on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const PART_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of a local search for each vertex that it holds, and for each other one of its part.
const SEARCHED_VERTEX_BYTES: usize = 100;
const VERTEX_BYTES: usize = 12;
/// That of a window for each of its edges.
const EDGE_BYTES: usize = 8;

/// Chromosomes need no local search, and a periphery has no other subsolver.
const WITHOUT_LOCAL_SEARCH: [&str; 2] = ["breeding", "neighbourhoods"];

keywords! {
    /// The effort for proofs and better bounds.
    pub enum ProofEffort {
        /// As much as they promise.
        Balanced = "balanced",
        /// None.
        Never = "never",
        /// Nearly all.
        Always = "always",
    }
}

/// How to search. The settings of `auto` explain the fields.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Options {
    pub reductions: bool,
    pub local_search: bool,
    pub proof: ProofEffort,
    pub disabled: Vec<String>,
    pub only: Vec<String>,
    pub population: usize,
    pub window: usize,
    pub migration: MigrationSettings,
    /// Whether this is the final hill climb.
    pub is_climbing: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reductions: true,
            local_search: true,
            proof: ProofEffort::Balanced,
            disabled: Vec::new(),
            only: Vec::new(),
            population: 8,
            window: 20_000,
            migration: MigrationSettings::default(),
            is_climbing: false,
        }
    }
}

impl Options {
    /// Those for a subproblem. Whoever has chosen some subsolvers has not chosen for that.
    pub fn for_subproblem(&self) -> Self {
        Self { only: Vec::new(), proof: ProofEffort::Balanced, ..self.clone() }
    }

    pub(super) fn enables(&self, name: &str) -> bool {
        let is_in = |names: &[String]| names.iter().any(|other| other == name);
        (self.only.is_empty() || is_in(&self.only))
            && !is_in(&self.disabled)
            && (self.local_search || WITHOUT_LOCAL_SEARCH.contains(&name))
    }
}

/// What the caller of a subsolve lends to it.
pub struct Caller<'a, 'e> {
    /// The options of the subsolve.
    pub options: Options,
    /// The memory that it may borrow.
    pub memory: &'a Budget,
    /// The source of its seeds.
    pub rng: &'a mut Rng,
    /// What it may spend for now.
    pub effort: &'a mut Effort<'e>,
}

/// A presolved problem, and how to search it.
#[derive(Clone)]
pub struct Context {
    /// The parts, and the way back.
    pub presolved: Arc<Presolved>,
    /// How to search them.
    pub options: Options,
}

/// Which of how many islands one is.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct IslandId {
    /// Which one.
    pub index: usize,
    /// How many there are.
    pub count: usize,
}

impl Context {
    /// Takes `input` apart, and reduces, bounds and measures the parts.
    pub fn new(input: Input, options: Options, limits: PresolveLimits) -> Self {
        Self { presolved: input.presolve(options.reductions, limits).into(), options }
    }

    /// Whether all islands work on all open parts at once.
    pub(super) fn are_parts_shared(&self) -> bool {
        self.presolved.parts.len() <= MOST_ACTIVE_PARTS
    }

    /// What a `priority` on `part` counts among all parts. The factor grows with the root of the
    /// size, so that neither one huge part nor many small ones starve the rest. What exceeds 1 is
    /// meant to end the run, which closing a small part does not, so there it applies twice.
    pub(super) fn weigh(&self, priority: f64, part: PartId) -> f64 {
        let size = self.presolved.parts[part].form.size();
        let factor = ((1 + size) as f64 / (1 + self.presolved.largest_size) as f64).sqrt();
        factor * (priority.min(1.0) + factor * (priority - 1.0).max(0.0))
    }

    /// The least memory of an island.
    pub fn island_bytes(&self) -> usize {
        let parts = &self.presolved.parts;
        let mut searches = Vec::from_iter(parts.iter().map(|part| self.search_bytes(part)));
        searches.sort_unstable();
        let covers: usize = parts.iter().map(|part| SPARE_COVERS * part.start.len() / 8).sum();
        ISLAND_BYTES + covers + searches.iter().rev().take(MOST_ACTIVE_PARTS).sum::<usize>()
    }

    fn search_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let searched = vertices.min(self.options.window);
        let window_edges = match part.has_windows(self.options.window) {
            true => part.form.edge_count() / vertices * searched,
            false => 0,
        };
        let population = self.options.population * vertices / 8;
        let search = SEARCHED_VERTEX_BYTES * searched + EDGE_BYTES * window_edges;
        PART_BYTES + VERTEX_BYTES * vertices + search + population
    }
}
