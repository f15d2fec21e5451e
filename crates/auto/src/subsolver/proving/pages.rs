//! The lemmas of one tree, as the ledger of its walkers.

use hypercover_engine::lemmas::{Lemma, Lemmas};
use hypercover_exact::Refutations;
use hypercover_graph::{Cost, Weight};

pub(super) struct Pages<'a> {
    pub lemmas: &'a mut Lemmas,
    /// The part and the tree.
    pub title: [u64; 2],
    /// A node is refuted if it has no cover cheaper than this, and so no set of the wanted weight.
    pub ceiling: Cost,
    pub wanted: Weight,
}

impl Pages<'_> {
    fn scope(&self, path: &[u64]) -> Vec<u64> {
        [&self.title, path].concat()
    }
}

impl Refutations for Pages<'_> {
    fn is_refuted(&self, path: &[u64]) -> bool {
        self.lemmas.bound(&self.scope(path)) >= self.ceiling
    }

    fn threshold(&self, path: &[u64]) -> Option<Weight> {
        let scope = self.scope(path);
        let strong = self.lemmas.within(&scope).filter(|&(_, bound)| bound >= self.ceiling);
        // A fork that was made for a greater weight lacks branches.
        strong.map(|(inner, _)| inner[scope.len()]).find(|&shape| shape <= self.wanted)
    }

    fn record(&mut self, path: &[u64]) {
        self.lemmas.add(&Lemma { scope: self.scope(path), bound: self.ceiling });
    }
}
