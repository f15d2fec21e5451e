//! The record that turns a cover of the kernel into one of the whole graph.

use hypercover_graph::{BitSet, Vertex, Weight};
use serde::{Deserialize, Serialize};

use crate::substitutions::Substitutions;

/// A removed vertex lies in the cover unless it is `left_out` or a fold or a substitution says so.
/// Folds are for graphs without weights, and substitutions for those with.
#[derive(Serialize, Deserialize)]
pub(crate) struct Undo {
    left_out: BitSet,
    folds: Vec<Fold>,
    witnesses: Vec<Vertex>,
    pub substitutions: Substitutions,
    /// By how much what a lifted cover leaves out outweighs what the kernel's did.
    pub saved: Weight,
}

/// A choice that is put off: if a witness ends up outside the cover, so does `with`, else
/// `without`. A pair may name one vertex twice.
#[derive(Serialize, Deserialize)]
struct Fold {
    witness_count: u32,
    with: [Vertex; 2],
    without: [Vertex; 2],
}

impl Undo {
    pub fn new(vertices: usize) -> Self {
        Self {
            left_out: BitSet::new(vertices),
            folds: Vec::new(),
            witnesses: Vec::new(),
            substitutions: Substitutions::default(),
            saved: 0,
        }
    }

    /// Makes room for a vertex that a rule has made.
    pub fn grow(&mut self) {
        self.left_out.push(false);
    }

    pub fn leave_out(&mut self, v: Vertex, weight: Weight) {
        self.left_out.insert(v);
        self.saved += weight;
    }

    pub fn fold(&mut self, witnesses: &[Vertex], with: [Vertex; 2], without: [Vertex; 2]) {
        self.witnesses.extend(witnesses);
        self.folds.push(Fold { witness_count: witnesses.len() as u32, with, without });
        self.saved += 1 + Weight::from(with[0] != with[1]);
    }

    /// All vertices outside the cover, given those of the kernel.
    pub fn replay(&self, kernel_outside: impl Iterator<Item = Vertex>) -> BitSet {
        let mut outside = self.left_out.clone();
        kernel_outside.for_each(|v| outside.insert(v));
        let mut earlier = &self.witnesses[..];
        for fold in self.folds.iter().rev() {
            let witnesses;
            (earlier, witnesses) = earlier.split_at(earlier.len() - fold.witness_count as usize);
            let chosen = if witnesses.iter().any(|&w| outside.contains(w)) {
                fold.with
            } else {
                fold.without
            };
            chosen.into_iter().for_each(|v| outside.insert(v));
        }
        self.substitutions.replay(&mut outside);
        outside
    }

    /// Drops from `outside` the witnesses that the folded graph could not keep there.
    pub fn forward(&self, outside: &mut BitSet) {
        outside.resize(self.left_out.len());
        self.substitutions.forward(outside);
        let mut later = &self.witnesses[..];
        for fold in &self.folds {
            let witnesses;
            (witnesses, later) = later.split_at(fold.witness_count as usize);
            if !fold.with.iter().all(|&v| outside.contains(v)) {
                witnesses.iter().for_each(|&w| outside.remove(w));
            }
        }
    }
}
