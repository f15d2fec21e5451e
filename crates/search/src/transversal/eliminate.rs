//! Bounded variable elimination (Eén and Biere): resolves away variables that few clauses hold.
//!
//! Long constraints often reach a graph as chains of short ones. This joins them again.

use super::literal::{Literal, tidy};

/// Variables with more pairs of clauses to resolve are left alone.
const MOST_PAIRS: usize = 16;
const PASSES: usize = 3;

/// The clauses that went with each eliminated variable and held it positively.
#[derive(Default)]
pub(super) struct Eliminated(Vec<(Literal, Vec<Vec<Literal>>)>);

impl Eliminated {
    /// Replaces `clauses` by no more, which are satisfiable exactly if they are.
    pub fn from(clauses: &mut Vec<Vec<Literal>>, variables: usize) -> Self {
        let mut occurrences = vec![Vec::new(); 2 * variables];
        for (index, clause) in clauses.iter().enumerate() {
            clause.iter().for_each(|&literal| occurrences[literal as usize].push(index));
        }
        let mut eliminated = Self::default();
        for positive in (0..PASSES).flat_map(|_| (0..2 * variables as Literal).step_by(2)) {
            let [with, against] = &mut occurrences[positive as usize..][..2] else { continue };
            // A removed clause is left empty until the end.
            [&mut *with, &mut *against]
                .into_iter()
                .for_each(|holders| holders.retain(|&index| !clauses[index].is_empty()));
            let count = with.len() + against.len();
            if count == 0 || with.len() * against.len() > MOST_PAIRS {
                continue;
            }
            let resolve = |a: usize, b: usize| {
                tidy(
                    clauses[a]
                        .iter()
                        .chain(&clauses[b])
                        .copied()
                        .filter(|literal| literal / 2 != positive / 2)
                        .collect(),
                )
            };
            let resolvents: Vec<_> = with
                .iter()
                .flat_map(|&a| against.iter().filter_map(move |&b| resolve(a, b)))
                .collect();
            if resolvents.len() > count || resolvents.iter().any(Vec::is_empty) {
                continue;
            }
            against.drain(..).for_each(|index| clauses[index].clear());
            eliminated.0.push((
                positive,
                with.drain(..).map(|index| std::mem::take(&mut clauses[index])).collect(),
            ));
            for resolvent in resolvents {
                resolvent
                    .iter()
                    .for_each(|&literal| occurrences[literal as usize].push(clauses.len()));
                clauses.push(resolvent);
            }
        }
        clauses.retain(|clause| !clause.is_empty());
        eliminated
    }

    /// Extends a model of the remaining clauses: a variable is true only where a clause needs it.
    pub fn extend(&self, is_true: &mut [bool]) {
        for (positive, clauses) in self.0.iter().rev() {
            let holds = |clause: &Vec<Literal>| {
                clause.iter().any(|literal| literal != positive && is_true[*literal as usize])
            };
            let is_needed = !clauses.iter().all(holds);
            is_true[*positive as usize..][..2].copy_from_slice(&[is_needed, !is_needed]);
        }
    }
}
