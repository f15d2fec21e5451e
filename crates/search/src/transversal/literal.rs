//! Literals and clauses.

/// Twice a variable, plus 1 if it is negated.
pub type Literal = u32;

/// The clause without repeats, unless it is always true.
pub(super) fn tidy(mut clause: Vec<Literal>) -> Option<Vec<Literal>> {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] ^ 1 != pair[1]).then_some(clause)
}
