//! The searches of a formula whose models meet a part's bound. Their near misses are good covers
//! too.

use hypercover_exact::{Cdcl, Verdict};
use hypercover_graph::{Graph, Rng, Work};
use hypercover_search::transversal::{Formula, ProbSat};
use serde::{Deserialize, Serialize};

use crate::model::Transversal;
use crate::slice::Slice;

pub(super) const LEARNING: &str = "clause learning";
const WALK: &str = "clause walk";
/// A search leads if it has had no more misses than the best cover, give or take so many.
const LEAD_SLACK: usize = 3;
/// The share of the effort that goes to the random walk, and its share while it leads. Clause
/// learning gets the rest.
const WALK_SHARE: f64 = 0.15;
const LEADING_WALK_SHARE: f64 = 0.7;
/// The share that goes to guesses from where clause learning stands, and what settling one gets for
/// each clause.
const GUESS_SHARE: f64 = 0.25;
const SETTLING_WORK: usize = 30;
/// The work of making a cover of a near miss, for each edge.
const COVER_WORK: usize = 5;

#[derive(Serialize, Deserialize)]
pub(super) struct Satisfying {
    learning: Cdcl,
    walk: ProbSat,
    settler: ProbSat,
    /// The fewest misses that each of the two has stopped at.
    walk_record: usize,
    guess_record: usize,
    /// The work that guesses are owed.
    guess_credit: f64,
}

impl Satisfying {
    pub fn new(formula: &Formula, rng: &mut Rng) -> Self {
        let (learning, walk) = (Cdcl::new(formula, rng), ProbSat::new(formula, rng));
        Self {
            learning,
            settler: walk.clone(),
            walk,
            walk_record: usize::MAX,
            guess_record: usize::MAX,
            guess_credit: 0.0,
        }
    }

    pub fn is_leading(&self, slice: &Slice) -> bool {
        leads(self.walk_record.min(self.guess_record), slice)
    }

    pub fn advance(&mut self, transversal: &Transversal, graph: &Graph, slice: &mut Slice) {
        let formula = transversal.formula(graph);
        self.guess_credit += GUESS_SHARE * slice.left() as f64;
        self.roam(formula, graph, slice);
        if gap(slice) == 0 {
            return;
        }
        let (spent, verdict) = self.learning.run(formula, slice.left());
        slice.spend(spent);
        match verdict {
            Some(Verdict::Found(cover)) => slice.announce(&slice.part.individual(cover), LEARNING),
            Some(Verdict::Refuted) => slice.refute(transversal.bound),
            None if self.guess_credit > 0.0 => self.guess(formula, graph, slice),
            None => {}
        }
    }

    fn roam(&mut self, formula: &Formula, graph: &Graph, slice: &mut Slice) {
        let share = if leads(self.walk_record, slice) { LEADING_WALK_SHARE } else { WALK_SHARE };
        let end = slice.step.work + (share * slice.left() as f64) as Work;
        while slice.step.work < end && gap(slice) > 0 {
            let most_misses = self.walk_record.min(gap(slice)).saturating_sub(1);
            let spent = self.walk.run(formula, most_misses, end - slice.step.work, slice.rng);
            slice.spend(spent);
            if self.walk.misses() <= most_misses {
                self.walk_record = self.walk.misses();
                announce(&self.walk, formula, graph, WALK, slice);
            }
        }
        slice.step.bill(WALK);
    }

    fn guess(&mut self, formula: &Formula, graph: &Graph, slice: &mut Slice) {
        let before = slice.step.work;
        let (spent, guess) = self.learning.guess();
        slice.spend(spent);
        if let Some(guess) = guess {
            let budget = (SETTLING_WORK * formula.clauses().len()) as Work;
            let spent = self.settler.settle(formula, &guess, budget, slice.rng);
            slice.spend(spent);
            self.guess_record = self.guess_record.min(self.settler.misses());
            if self.settler.misses() < gap(slice) {
                announce(&self.settler, formula, graph, LEARNING, slice);
            }
        }
        self.guess_credit = self.guess_credit.min(0.0) - (slice.step.work - before) as f64;
    }
}

fn leads(record: usize, slice: &Slice) -> bool {
    record <= gap(slice) + LEAD_SLACK
}

fn gap(slice: &Slice) -> usize {
    (slice.gap.ceiling - slice.gap.bound).size()
}

fn announce(
    walk: &ProbSat,
    formula: &Formula,
    graph: &Graph,
    operator: &'static str,
    slice: &mut Slice,
) {
    slice.step.work += (COVER_WORK * graph.edge_count()) as Work;
    let near_miss = slice.part.individual(walk.cover(formula, graph));
    if near_miss.cost < slice.gap.ceiling {
        slice.announce(&near_miss, operator);
    }
}
