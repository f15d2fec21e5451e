//! What all kinds of listing start from, and the choice of the way through the sets.

use hypercover_exact::Enumeration;
use hypercover_graph::{Adjacency, BitMatrix, Effort, Rng, Vertex, Weight, Work};
use hypercover_portfolio::Input;
use rand::SeedableRng;

use crate::conflicts::Visitor;
use crate::lawler::Lawler;
use crate::oracle::{Islands, Oracle};
use crate::{Conflicts, neighbourhoods};

/// Without a proof, no subgraph gets more than one of so many parts of the effort.
const LEAST_QUESTIONS: Work = 8;
/// A matrix of so many vertices is taken one neighbourhood at a time, if two pairs in five clash.
const LEAST_SPLIT: usize = 1000;
/// No tree gets through sets of more vertices, whereas reductions may.
const MOST_DEPTH: usize = 500;

/// Which sets are good enough.
#[derive(Clone, Copy, Debug)]
pub struct Quality {
    /// By how much they may be lighter than the best.
    pub slack: Weight,
    /// What they must weigh in any case, unless even the best does not.
    pub least: Weight,
    /// Whether they must be maximal.
    pub is_maximal: bool,
}

impl Quality {
    /// The least weight that is good enough beside the `best`.
    pub(crate) fn floor(self, best: Weight) -> Weight {
        best.saturating_sub(self.slack).max(self.least.min(best))
    }
}

/// Looks for further sets beside the best that is known.
pub struct Lister<'a> {
    pub(crate) oracle: Oracle<'a>,
    /// The best set, which is maximal and ascends.
    pub(crate) best: Vec<Vertex>,
    /// Whether it is known to be optimal.
    pub(crate) is_proven: bool,
    /// The work that there is time for, roughly.
    pub(crate) budget: Work,
}

impl<'a> Lister<'a> {
    /// One that starts from the independent set `best`. `budget` is roughly the work that there is
    /// time for; it sizes the steps of searches that have no end of their own.
    pub fn new(
        conflicts: &'a Conflicts<'a>,
        mut best: Vec<Vertex>,
        islands: Option<Islands>,
        budget: Work,
        seed: u64,
    ) -> Self {
        conflicts.fill(&mut best, conflicts.vertices());
        best.sort_unstable();
        let oracle = Oracle {
            conflicts,
            islands,
            rng: Rng::seed_from_u64(seed),
            workspace: Default::default(),
            places: Vec::new(),
        };
        Self { oracle, best, is_proven: false, budget }
    }

    /// The best set so far.
    pub fn best(&self) -> &[Vertex] {
        &self.best
    }

    /// Whether that is known to be optimal. A listing may prove it.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }

    /// Tells it that the best set is optimal.
    pub fn declare_proven(&mut self) {
        self.is_proven = true;
    }

    /// Why its islands have failed, if they have.
    pub fn failure(&self) -> Option<&str> {
        self.oracle.islands.as_ref()?.failure.as_deref()
    }

    pub(crate) fn best_weight(&self) -> Weight {
        self.oracle.conflicts.weights().sum(&self.best)
    }

    /// Calls `visit` once with each set from `floor` on, in no order. Tells whether those were all.
    pub(crate) fn enumerate(
        &mut self,
        floor: Weight,
        is_maximal: bool,
        effort: &mut Effort,
        visit: &mut Visitor,
    ) -> bool {
        let (oracle, is_shallow) = (&mut self.oracle, self.best.len() <= MOST_DEPTH);
        if let Some(matrix) = oracle.conflicts.enumerable(self.is_proven && is_shallow) {
            if matrix.vertex_count() >= LEAST_SPLIT
                && matrix.edge_count() >= matrix.vertex_count().pow(2) / 5
            {
                let graph = BitMatrix::clone(matrix).into_complement();
                return neighbourhoods::enumerate(&graph, floor, is_maximal, effort, visit);
            }
            let tree = Enumeration::new(matrix.clone());
            tree.run(floor, is_maximal, &mut oracle.workspace, effort, visit)
        } else if let Conflicts::Given(Input::ComplementOf(graph)) = oracle.conflicts {
            neighbourhoods::enumerate(*graph, floor, is_maximal, effort, visit)
        } else {
            let patience = (!self.is_proven).then_some(self.budget / LEAST_QUESTIONS);
            Lawler::new(oracle, floor, is_maximal, patience).run(&self.best, effort, visit)
        }
    }
}
