//! The searches of a formula whose models meet a part's bound. Their near misses are good covers
//! too.

use hypercover_exact::{Cdcl, Verdict};
use hypercover_graph::{Graph, Rng, Work};
use hypercover_search::transversal::{Formula, ProbSat};
use serde::{Deserialize, Serialize};

use crate::model::Transversal;
use crate::shift::Shift;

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

    pub fn is_leading(&self, shift: &Shift) -> bool {
        leads(self.walk_record.min(self.guess_record), shift)
    }

    pub fn advance(&mut self, transversal: &Transversal, graph: &Graph, shift: &mut Shift) {
        let formula = transversal.formula(graph);
        self.guess_credit += GUESS_SHARE * shift.left() as f64;
        self.roam(formula, graph, shift);
        if gap(shift) == 0 {
            return;
        }
        let (spent, verdict) = self.learning.run(formula, shift.left());
        shift.spend(spent);
        match verdict {
            Some(Verdict::Found(cover)) => shift.announce(&shift.part.individual(cover), LEARNING),
            Some(Verdict::Refuted) => shift.refute(transversal.bound),
            None if self.guess_credit > 0.0 => self.guess(formula, graph, shift),
            None => {}
        }
    }

    fn roam(&mut self, formula: &Formula, graph: &Graph, shift: &mut Shift) {
        let share = if leads(self.walk_record, shift) { LEADING_WALK_SHARE } else { WALK_SHARE };
        let end = shift.step.work + (share * shift.left() as f64) as Work;
        while shift.step.work < end && gap(shift) > 0 {
            let most_misses = self.walk_record.min(gap(shift)).saturating_sub(1);
            let spent = self.walk.run(formula, most_misses, end - shift.step.work, shift.rng);
            shift.spend(spent);
            if self.walk.misses() <= most_misses {
                self.walk_record = self.walk.misses();
                announce(&self.walk, formula, graph, WALK, shift);
            }
        }
        shift.step.bill(WALK);
    }

    fn guess(&mut self, formula: &Formula, graph: &Graph, shift: &mut Shift) {
        let before = shift.step.work;
        let (spent, guess) = self.learning.guess();
        shift.spend(spent);
        if let Some(guess) = guess {
            let budget = (SETTLING_WORK * formula.clauses().len()) as Work;
            let spent = self.settler.settle(formula, &guess, budget, shift.rng);
            shift.spend(spent);
            self.guess_record = self.guess_record.min(self.settler.misses());
            if self.settler.misses() < gap(shift) {
                announce(&self.settler, formula, graph, LEARNING, shift);
            }
        }
        self.guess_credit = self.guess_credit.min(0.0) - (shift.step.work - before) as f64;
    }
}

fn leads(record: usize, shift: &Shift) -> bool {
    record <= gap(shift) + LEAD_SLACK
}

fn gap(shift: &Shift) -> usize {
    (shift.stakes.ceiling - shift.stakes.bound).size()
}

fn announce(
    walk: &ProbSat,
    formula: &Formula,
    graph: &Graph,
    operator: &'static str,
    shift: &mut Shift,
) {
    shift.step.work += (COVER_WORK * graph.edge_count()) as Work;
    let near_miss = shift.part.individual(walk.cover(formula, graph));
    if near_miss.cost < shift.stakes.ceiling {
        shift.announce(&near_miss, operator);
    }
}
