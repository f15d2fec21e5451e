//! What islands have proven about pieces of the search space.
//!
//! Migrants follow the topology and may be dropped. A lemma reaches every island on every rank, and
//! a checkpoint keeps it even if the islands cannot be restored.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use hypercover_graph::Cost;
use serde::{Deserialize, Serialize};

/// "No cover in `scope` costs less than `bound`."
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    /// A path, which only the algorithm understands. A longer path lies within its prefixes.
    pub scope: Vec<u64>,
    /// The lower bound.
    pub bound: Cost,
}

/// How much of a set of lemmas a reader has seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bookmark(u64);

/// Lemmas of which none follows from another. The order in which they came makes no difference.
#[derive(Default)]
pub struct Lemmas {
    entries: BTreeMap<Vec<u64>, Entry>,
    latest: Bookmark,
}

struct Entry {
    bound: Cost,
    added: Bookmark,
}

impl Lemmas {
    /// The best bound on `scope`.
    pub fn bound(&self, scope: &[u64]) -> Cost {
        let prefixes = (0..=scope.len()).filter_map(|len| self.entries.get(&scope[..len]));
        prefixes.map(|entry| entry.bound).max().unwrap_or_default()
    }

    /// Takes `lemma` in place of those that follow from it, and tells whether it was news.
    pub fn add(&mut self, lemma: &Lemma) -> bool {
        if lemma.bound <= self.bound(&lemma.scope) {
            return false;
        }
        let implied = self.within(&lemma.scope).filter(|&(_, bound)| bound <= lemma.bound);
        for scope in implied.map(|(scope, _)| scope.to_vec()).collect::<Vec<_>>() {
            self.entries.remove(&scope);
        }
        self.latest.0 += 1;
        self.entries.insert(lemma.scope.clone(), Entry { bound: lemma.bound, added: self.latest });
        true
    }

    /// The scopes and bounds of the lemmas that lie strictly within `scope`.
    pub fn within<'a>(&'a self, scope: &'a [u64]) -> impl Iterator<Item = (&'a [u64], Cost)> {
        let later = self.entries.range::<[u64], _>((Excluded(scope), Unbounded));
        later
            .take_while(move |(inner, _)| inner.starts_with(scope))
            .map(|(inner, entry)| (&inner[..], entry.bound))
    }

    /// The bookmark of one who has seen them all.
    pub fn bookmark(&self) -> Bookmark {
        self.latest
    }

    /// The lemmas that came after `bookmark`, which moves to the end.
    pub fn since(&self, bookmark: &mut Bookmark) -> Vec<Lemma> {
        let seen = std::mem::replace(bookmark, self.latest);
        if seen == self.latest {
            return Vec::new();
        }
        let news = self.entries.iter().filter(|(_, entry)| entry.added > seen);
        news.map(|(scope, entry)| Lemma { scope: scope.clone(), bound: entry.bound }).collect()
    }
}

impl Extend<Lemma> for Lemmas {
    fn extend<I: IntoIterator<Item = Lemma>>(&mut self, lemmas: I) {
        for lemma in lemmas {
            self.add(&lemma);
        }
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Rng;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_reader_ends_with_the_same_lemmas_in_any_order() {
        for seed in 0..200 {
            let rng = &mut Rng::seed_from_u64(seed);
            let lemma = |_| Lemma {
                scope: (0..rng.random_range(1..4)).map(|_| rng.random_range(0..3)).collect(),
                bound: Cost::new(rng.random_range(1..9)),
            };
            let mut all: Vec<_> = (0..20).map(lemma).collect();
            let (mut written, mut read) = (Lemmas::default(), Lemmas::default());
            let mut bookmark = Bookmark::default();
            for batch in all.chunks(3) {
                written.extend(batch.to_vec());
                read.extend(written.since(&mut bookmark));
            }
            for Lemma { scope, .. } in &all {
                let applying = all.iter().filter(|lemma| scope.starts_with(&lemma.scope));
                assert_eq!(Some(read.bound(scope)), applying.map(|lemma| lemma.bound).max());
            }
            all.shuffle(rng);
            let mut shuffled = Lemmas::default();
            shuffled.extend(all);
            assert_eq!(
                shuffled.since(&mut Bookmark::default()),
                read.since(&mut Bookmark::default())
            );
        }
    }
}
