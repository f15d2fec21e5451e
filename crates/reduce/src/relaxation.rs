//! The linear programme of a large graph, solved a step at a time.

use hypercover_graph::{BitSet, Cost, Cover, Effort, Graph};
use serde::{Deserialize, Serialize};

use crate::matching::Matching;

/// A matching on its way to the optimum of the linear programme. In a bipartite graph that is the
/// cost of a minimum cover.
#[derive(Serialize, Deserialize)]
pub struct Relaxation {
    matching: Matching,
    side: Option<BitSet>,
}

impl Relaxation {
    /// `side` is one side of `graph`, if that is bipartite.
    pub fn new(graph: &Graph, side: Option<BitSet>) -> Self {
        let left = graph.vertices().filter(|&v| side.as_ref().is_none_or(|side| side.contains(v)));
        Self { matching: Matching::new(graph, left), side }
    }

    /// Goes on while the effort lasts, and tells whether the programme is solved.
    pub fn solve(&mut self, graph: &Graph, effort: &mut Effort) -> bool {
        self.matching.grow(graph, effort)
    }

    /// No cover costs less, however far it has come.
    pub fn bound(&self) -> Cost {
        self.matching.bound()
    }

    /// Once it is solved: a cover that leaves the crown out and is no larger than `cover`. In a
    /// bipartite graph it is a minimum one.
    pub fn improve(&self, graph: &Graph, cover: &Cover) -> Cover {
        let mut cover = self.side.as_ref().unwrap_or(cover).clone();
        for &v in self.matching.surplus() {
            cover.remove(v);
            graph.neighbours(v).iter().for_each(|&u| cover.insert(u));
        }
        cover
    }
}
