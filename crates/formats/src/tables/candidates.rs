//! The ways in which a table might be read, and the choice among them.

use std::fmt::Display;

use crate::error::Fault;

/// How well a reading fits. The first number decides, and the others only break ties.
pub(super) type Score = [i32; 3];

/// Nothing speaks against it, or as much as for it.
pub(super) const LIKELY: Score = [1, 0, 0];
/// It rules out those that are only likely.
pub(super) const STRONG: Score = [2, 0, 0];
/// Chance would hardly give such a table.
pub(super) const CERTAIN: Score = [3, 0, 0];
/// The file has the marks of that layout.
pub(super) const MARKED: Score = [4, 0, 0];

/// The most candidates that an error lists.
const MOST_LISTED: usize = 4;

pub(super) struct Candidate<'a, R> {
    pub score: Score,
    /// `None` if the user must act on the advice first.
    pub reading: Option<R>,
    pub place: &'a str,
    /// What speaks for it, if anything does, and how the user gets it.
    pub advice: String,
}

impl<'a, R> Candidate<'a, R> {
    pub fn new(score: Score, reading: R, place: &'a str, advice: impl Display) -> Self {
        Self { score, reading: Some(reading), place, advice: advice.to_string() }
    }

    /// One that is not read without being asked for, or not at all.
    pub fn doubt(score: Score, place: &'a str, advice: impl Display) -> Self {
        Self { score, reading: None, place, advice: advice.to_string() }
    }
}

/// Those with the best score, in their order.
pub(super) fn leaders<R>(mut candidates: Vec<Candidate<R>>) -> Vec<Candidate<R>> {
    let best = candidates.iter().map(|candidate| candidate.score).max();
    candidates.retain(|candidate| Some(candidate.score) == best);
    candidates
}

/// The one clear winner. Failing that, the error lists the leaders, or says that there is `none`.
pub(super) fn choose<R>(candidates: Vec<Candidate<R>>, none: &str) -> Result<R, Fault> {
    let mut leaders = leaders(candidates);
    if let [only] = &mut leaders[..]
        && let Some(reading) = only.reading.take()
    {
        return Ok(reading);
    }
    let advice = Vec::from_iter(leaders.iter().take(MOST_LISTED).map(|leader| &*leader.advice));
    Err(leaders.first().map_or(none.into(), |first| Fault::at(first.place, advice.join("; or "))))
}
