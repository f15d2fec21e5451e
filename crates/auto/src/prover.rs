//! An island's side line: looks for a cover that meets the clique partition's bound.

use hypercover_engine::island::{Found, Step};
use hypercover_exact::{Learning, Verdict};
use hypercover_graph::{Cost, Cover, Graph, Rng, Vertex, Work};
use hypercover_search::Spent;
use hypercover_search::transversal::{Choices, Conflicts, Formula, Walk};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::kind::Kind;

/// A clique partition that gives the bound, ready to be searched.
pub(crate) struct Transversal {
    form: Form,
    cliques: usize,
    /// Whether it is the input's, not the kernel's.
    is_lifted: bool,
}

enum Form {
    Dense(Choices),
    Sparse(Formula),
}

impl Transversal {
    /// `gap` is how far a greedy cover is from the bound. Where that is far, the bound will not be
    /// met.
    pub fn new(
        graph: &Graph,
        cliques: Vec<Vec<Vertex>>,
        is_lifted: bool,
        kind: &Kind,
        gap: usize,
    ) -> Option<Self> {
        let count = cliques.len();
        let form = match kind {
            Kind::Dense(_) if gap <= 5 + count / 2 => Form::Dense(Choices::new(graph, &cliques)?),
            Kind::Sparse { .. } if gap <= 5 + count / 6 => {
                Form::Sparse(Formula::new(graph, cliques))
            }
            _ => return None,
        };
        Some(Self { form, cliques: count, is_lifted })
    }

    /// The memory of one island's searches.
    pub fn search_bytes(&self) -> usize {
        if let Form::Sparse(formula) = &self.form { 400 * formula.variables() } else { 10_000 }
    }

    /// The share of an island's effort that the search deserves after `spent` without success, if
    /// the best cover is `gap` from the bound.
    fn share(&self, gap: usize, spent: Work) -> f64 {
        // The dense search also finds near misses, so it is worth more, and for longer.
        let (cliques_per_gap, first_share, halved_after) = match self.form {
            Form::Dense(_) => (15, 0.9, 60e9),
            Form::Sparse(_) => (50, 0.5, 5e9),
        };
        if gap > 2 + self.cliques / cliques_per_gap {
            0.0
        } else {
            first_share / (1.0 + spent as f64 / halved_after)
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Prover {
    conflicts: Option<Conflicts>,
    clauses: Option<(Learning, Walk)>,
    spent: Work,
    /// The work that it is owed; it runs for a whole step once that is positive.
    credit: f64,
    best: Option<Cost>,
    is_refuted: bool,
}

impl Prover {
    /// Takes its share of the steps. `best` is the island's champion.
    pub fn advance(
        &mut self,
        context: &Context,
        best: Cost,
        budget: Work,
        rng: &mut Rng,
        step: &mut Step,
    ) {
        let Some(transversal) = context.transversal.as_ref().filter(|_| !self.is_refuted) else {
            return;
        };
        let gap = (best.min(self.best.unwrap_or(best)) - context.bound).size();
        self.credit += transversal.share(gap, self.spent) * budget as f64;
        if self.credit <= 0.0 || gap == 0 {
            return;
        }
        let (spent, cover, operator) = match &transversal.form {
            Form::Dense(choices) => {
                let (spent, cover) = self
                    .conflicts
                    .get_or_insert_with(|| Conflicts::new(choices, rng))
                    .run(choices, gap, budget, rng);
                (spent, cover, "conflicts")
            }
            Form::Sparse(formula) => self.solve(formula, budget, rng),
        };
        self.spent += spent.work;
        self.credit -= spent.work as f64;
        step.work += spent.work;
        step.evaluations += spent.moves;
        step.bound = self.is_refuted.then(|| context.bound + Cost::new(1));
        if let Some(cover) = cover {
            let cost = Cost::of(&cover)
                + if transversal.is_lifted { Cost::ZERO } else { context.kernel.offset() };
            self.best = Some(cost);
            step.found = Some(Found { cost, cover, lifted: transversal.is_lifted, operator });
        }
    }

    fn solve(
        &mut self,
        formula: &Formula,
        budget: Work,
        rng: &mut Rng,
    ) -> (Spent, Option<Cover>, &'static str) {
        let (learning, walk) = self
            .clauses
            .get_or_insert_with(|| (Learning::new(formula, rng), Walk::new(formula, rng)));
        let (mut spent, walked) = walk.run(formula, budget / 5, rng);
        if walked.is_some() {
            return (spent, walked, "clause walk");
        }
        let (more, verdict) = learning.run(formula, budget - budget / 5);
        spent += more;
        if verdict == Some(Verdict::Refuted) {
            (self.clauses, self.is_refuted) = (None, true);
        }
        (
            spent,
            if let Some(Verdict::Found(cover)) = verdict { Some(cover) } else { None },
            "clause learning",
        )
    }
}
