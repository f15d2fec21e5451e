//! What all islands know alike: lemmas, estimates of search trees, and hints.
//!
//! Migrants follow the topology and may be dropped. A fact reaches every island on every rank, and
//! a checkpoint keeps it even if the islands cannot be restored.

use std::ops::Bound::{Excluded, Unbounded};
use std::sync::Arc;

use hypercover_graph::{Cost, Work};
use rpds::RedBlackTreeMapSync as Map;
use serde::{Deserialize, Serialize};

/// One piece of knowledge. Only the algorithm knows what a scope stands for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fact {
    /// No cover in the scope costs less than this. A longer scope lies within its prefixes.
    Lemma(Vec<u64>, Cost),
    /// How the search of the scope stands.
    Estimate([u64; 2], Estimate),
    /// Advice for the searches of the scope.
    Hint(u64, Hint),
}

/// Something that one island has worked out for all. A proof may rest on any version of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Hint {
    /// A later one has a higher number, and replaces the earlier.
    pub version: u64,
    /// Only the algorithm can read them.
    pub bytes: Arc<[u8]>,
}

/// The size of a search tree. It steers effort, and no proof rests on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Estimate {
    /// A later one has a higher number, and replaces the earlier.
    pub version: u64,
    /// The work that is left.
    pub left: Work,
    /// The work that is done.
    pub done: Work,
}

/// Facts of which none follows from another. The order in which they came makes no difference.
///
/// Clones share their memory, so each step of an island gets one at no cost and reads it without a
/// lock.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Fact>", into = "Vec<Fact>")]
pub struct Knowledge {
    lemmas: Map<Vec<u64>, Cost>,
    /// Those whose scope is one number, once more.
    outermost: Map<u64, Cost>,
    estimates: Map<[u64; 2], Estimate>,
    hints: Map<u64, Hint>,
    news: Vec<Fact>,
}

impl Knowledge {
    /// The best bound on `scope`.
    pub fn bound(&self, scope: &[u64]) -> Cost {
        let prefixes = (1..=scope.len()).filter_map(|len| self.lemmas.get(&scope[..len]));
        prefixes.copied().max().unwrap_or_default()
    }

    /// The scopes and bounds of the lemmas that lie strictly within `scope`.
    pub fn within<'a>(&'a self, scope: &'a [u64]) -> impl Iterator<Item = (&'a [u64], Cost)> {
        let later = self.lemmas.range::<[u64], _>((Excluded(scope), Unbounded));
        later
            .take_while(move |(inner, _)| inner.starts_with(scope))
            .map(|(inner, &bound)| (&inner[..], bound))
    }

    /// The lemmas whose scope is one number.
    pub fn outermost(&self) -> impl Iterator<Item = (u64, Cost)> {
        self.outermost.iter().map(|(&scope, &bound)| (scope, bound))
    }

    /// The latest estimate for `scope`.
    pub fn estimate(&self, scope: [u64; 2]) -> Option<Estimate> {
        self.estimates.get(&scope).copied()
    }

    /// The latest estimates for the scopes that begin with `first`.
    pub fn estimates_within(&self, first: u64) -> impl Iterator<Item = ([u64; 2], Estimate)> {
        let estimates = self.estimates.range([first, 0]..=[first, u64::MAX]);
        estimates.map(|(&scope, &estimate)| (scope, estimate))
    }

    /// The latest hint for `scope`.
    pub fn hint(&self, scope: u64) -> Option<&Hint> {
        self.hints.get(&scope)
    }

    /// Adds a lemma that the other islands have yet to hear of.
    pub fn prove(&mut self, scope: Vec<u64>, bound: Cost) {
        self.tell(Fact::Lemma(scope, bound));
    }

    /// Adds an estimate that the other islands have yet to hear of.
    pub fn revise(&mut self, scope: [u64; 2], estimate: Estimate) {
        self.tell(Fact::Estimate(scope, estimate));
    }

    /// Adds a hint that the other islands have yet to hear of.
    pub fn advise(&mut self, scope: u64, hint: Hint) {
        self.tell(Fact::Hint(scope, hint));
    }

    /// What has been added since the last call, without the lemmas that later ones imply.
    pub fn take_news(&mut self) -> Vec<Fact> {
        let mut news = std::mem::take(&mut self.news);
        news.retain(|fact| match fact {
            Fact::Lemma(scope, bound) => self.lemmas.get(scope) == Some(bound),
            _ => true,
        });
        news
    }

    /// All facts, in an order that does not depend on how they came.
    pub fn facts(&self) -> Vec<Fact> {
        let lemmas = self.lemmas.iter().map(|(scope, &bound)| Fact::Lemma(scope.clone(), bound));
        let estimates = self.estimates.iter().map(|(&scope, &it)| Fact::Estimate(scope, it));
        let hints = self.hints.iter().map(|(&scope, hint)| Fact::Hint(scope, hint.clone()));
        lemmas.chain(estimates).chain(hints).collect()
    }

    fn tell(&mut self, fact: Fact) {
        if self.add(fact.clone()) {
            self.news.push(fact);
        }
    }

    /// Takes `fact` in place of those that it outdates, and tells whether it was news.
    fn add(&mut self, fact: Fact) -> bool {
        match fact {
            Fact::Lemma(scope, bound) if bound > self.bound(&scope) => {
                let implied = self.within(&scope).filter(|&(_, inner)| inner <= bound);
                for inner in Vec::from_iter(implied.map(|(inner, _)| inner.to_vec())) {
                    self.lemmas.remove_mut(&inner);
                }
                if let [outermost] = scope[..] {
                    self.outermost.insert_mut(outermost, bound);
                }
                self.lemmas.insert_mut(scope, bound);
            }
            Fact::Estimate(scope, estimate) if Some(estimate) > self.estimate(scope) => {
                self.estimates.insert_mut(scope, estimate);
            }
            Fact::Hint(scope, hint) if Some(&hint) > self.hint(scope) => {
                self.hints.insert_mut(scope, hint);
            }
            _ => return false,
        }
        true
    }
}

impl From<Vec<Fact>> for Knowledge {
    fn from(facts: Vec<Fact>) -> Self {
        let mut knowledge = Self::default();
        knowledge.extend(facts);
        knowledge
    }
}

impl From<Knowledge> for Vec<Fact> {
    fn from(knowledge: Knowledge) -> Self {
        knowledge.facts()
    }
}

/// Takes in what others have told.
impl Extend<Fact> for Knowledge {
    fn extend<I: IntoIterator<Item = Fact>>(&mut self, facts: I) {
        for fact in facts {
            self.add(fact);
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
    fn a_listener_ends_with_the_same_facts_in_any_order() {
        for seed in 0..200 {
            let (rng, mut speaker) = (&mut Rng::seed_from_u64(seed), Knowledge::default());
            let (before, mut lemmas) = (speaker.clone(), Vec::new());
            for version in 0..20 {
                let scope =
                    Vec::from_iter((0..rng.random_range(1..4)).map(|_| rng.random_range(0..3)));
                let bound = Cost::new(rng.random_range(1..9));
                speaker.revise([scope[0], 0], Estimate { version, left: rng.random(), done: 0 });
                speaker.advise(scope[0], Hint { version, bytes: [rng.random()].into() });
                speaker.prove(scope.clone(), bound);
                lemmas.push((scope, bound));
            }
            let (mut news, mut listener) = (speaker.take_news(), Knowledge::default());
            news.shuffle(rng);
            listener.extend(news);
            assert_eq!(listener.facts(), speaker.facts());
            assert!(before.facts().is_empty() && listener.take_news().is_empty());
            for (scope, _) in &lemmas {
                let applying = lemmas.iter().filter(|(outer, _)| scope.starts_with(outer));
                assert_eq!(Some(listener.bound(scope)), applying.map(|&(_, bound)| bound).max());
            }
        }
    }
}
