//! Clauses that count true literals, as far as is asked (the totaliser of Bailleux and Boufkhad).

use hypercover_search::transversal::Literal;
use serde::{Deserialize, Serialize};

use super::solver::Solver;

#[derive(Serialize, Deserialize)]
pub(super) struct Totaliser {
    size: usize,
    /// Literal `i` is true if more than `i` of the counted are.
    more_than: Vec<Literal>,
    halves: Option<Box<[Totaliser; 2]>>,
}

impl Totaliser {
    pub fn new(counted: &[Literal]) -> Self {
        if let [only] = *counted {
            return Self { size: 1, more_than: vec![only], halves: None };
        }
        let halves = <[_; 2]>::from(counted.split_at(counted.len() / 2)).map(Self::new);
        Self { size: counted.len(), more_than: Vec::new(), halves: Some(halves.into()) }
    }

    /// A literal that is true if more than `count` of the counted are, unless there are too few.
    pub fn more_than(&mut self, count: usize, solver: &mut Solver) -> Option<Literal> {
        while self.more_than.len() <= count.min(self.size - 1) {
            self.count_one_more(solver);
        }
        self.more_than.get(count).copied()
    }

    fn count_one_more(&mut self, solver: &mut Solver) {
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        let (sum, reached) = (self.more_than.len() + 1, solver.fresh());
        for from_left in sum.saturating_sub(right.size)..=sum.min(left.size) {
            let mut clause = vec![reached];
            for (half, share) in [(&mut *left, from_left), (&mut *right, sum - from_left)] {
                let has_share = share.checked_sub(1).and_then(|less| half.more_than(less, solver));
                clause.extend(has_share.map(|literal| literal ^ 1));
            }
            solver.add(&clause);
        }
        self.more_than.push(reached);
    }
}
