//! Turns a conflict into a clause to learn, or into the assumptions that caused it.

use hypercover_graph::{Effort, price};
use hypercover_search::transversal::Literal;

use super::solver::{DECIDED, Solver};

/// How many reasons deep a literal of a new clause is followed, to see whether it is needless.
const IMPLIED_DEPTH: u32 = 3;

impl Solver {
    /// The assumptions that made all of `falsified` false, before any decision.
    pub(super) fn assumptions_behind(
        &mut self,
        falsified: &[Literal],
        effort: &mut Effort,
    ) -> Vec<Literal> {
        let mut core = Vec::new();
        falsified.iter().for_each(|&literal| self.mark_unless_given(literal));
        for position in (self.decisions[0]..self.trail.len()).rev() {
            let literal = self.trail[position];
            let variable = self.variable(literal);
            match (std::mem::take(&mut variable.is_seen), variable.reason) {
                (false, _) => {}
                (true, DECIDED) => core.push(literal),
                (true, reason) => {
                    for index in self.clauses[reason as usize].range().skip(1) {
                        self.mark_unless_given(self.literals[index]);
                        effort.spend(price::STEP);
                    }
                }
            }
        }
        core
    }

    fn mark_unless_given(&mut self, literal: Literal) {
        let variable = self.variable(literal);
        variable.is_seen = variable.level > 0;
    }

    pub(super) fn learn(&mut self, conflict: u32, effort: &mut Effort) {
        let mut clause = self.analyse(conflict, effort);
        let level = |literal: &Literal| self.variables[*literal as usize / 2].level;
        clause.sort_by_key(|literal| !level(literal));
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        self.backtrack(clause.get(1).map_or(0, level) as usize);
        let reason = if clause.len() > 1 { self.attach(&clause, glue) } else { DECIDED };
        self.assign(clause[0], reason);
        self.order.decay();
        self.conflicts_to_restart = self.conflicts_to_restart.saturating_sub(1);
    }

    /// Resolves the conflict until one literal of the present level is left.
    fn analyse(&mut self, conflict: u32, effort: &mut Effort) -> Vec<Literal> {
        let (mut earlier, mut pending, mut position) = (Vec::new(), 0, self.trail.len());
        let mut causes = self.clauses[conflict as usize].range();
        let pivot = loop {
            effort.spend(price::STEP * causes.len());
            for index in causes {
                let (literal, present) = (self.literals[index], self.decisions.len() as u32);
                let variable = self.variable(literal);
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    if variable.level == present {
                        pending += 1;
                    } else {
                        earlier.push(literal);
                    }
                    self.order.bump(literal / 2);
                }
            }
            position = self.trail[..position]
                .iter()
                .rposition(|&literal| self.variables[literal as usize / 2].is_seen)
                .unwrap_or(0);
            let pivot = self.trail[position];
            self.variable(pivot).is_seen = false;
            pending -= 1;
            if pending == 0 {
                break pivot;
            }
            causes = self.clauses[self.variables[pivot as usize / 2].reason as usize].range();
            causes.start += 1;
        };
        let mut clause = vec![pivot ^ 1];
        clause.extend(earlier.iter().filter(|&&literal| !self.is_implied(literal, IMPLIED_DEPTH)));
        earlier.into_iter().for_each(|literal| self.variable(literal).is_seen = false);
        clause
    }

    /// Whether the other literals of the new clause imply this one within `depth` reasons.
    fn is_implied(&self, literal: Literal, depth: u32) -> bool {
        let Some(reason) = self.clauses.get(self.variables[literal as usize / 2].reason as usize)
        else {
            return false;
        };
        self.literals[reason.range()][1..].iter().all(|&cause| {
            let variable = self.variables[cause as usize / 2];
            variable.is_seen
                || variable.level == 0
                || (depth > 0 && self.is_implied(cause, depth - 1))
        })
    }
}
