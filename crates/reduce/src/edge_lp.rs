//! The linear programme of a graph, solved a step at a time: by a matching, or with weights by a
//! flow.

use hypercover_graph::{BitSet, Cost, Cover, Effort, Graph, Vertex, price};
use serde::{Deserialize, Serialize};

use crate::flow::Flow;
use crate::matching::Matching;

/// The way to the optimum of the linear programme. In a bipartite graph that is the cost of a
/// minimum cover.
#[derive(Serialize, Deserialize)]
pub struct EdgeLp {
    dual: Dual,
    side: Option<BitSet>,
}

#[derive(Serialize, Deserialize)]
enum Dual {
    Matching(Matching),
    Flow(Flow),
}

impl EdgeLp {
    /// `side` is one side of `graph`, if that is bipartite.
    pub fn new(graph: &Graph, side: Option<BitSet>) -> Self {
        let left = graph.vertices().filter(|&v| side.as_ref().is_none_or(|side| side.contains(v)));
        let dual = match graph.weights().is_unit() {
            true => Dual::Matching(Matching::new(graph, left)),
            false => Dual::Flow(Flow::new(graph, left)),
        };
        Self { dual, side }
    }

    /// The solved programme, unless the effort runs out first.
    pub fn solved(graph: &Graph, side: Option<BitSet>, effort: &mut Effort) -> Option<Self> {
        effort.spend(price::STEP * graph.vertex_count());
        let mut relaxation = Self::new(graph, side);
        relaxation.solve(graph, effort).then_some(relaxation)
    }

    /// Goes on while the effort lasts, and tells whether the programme is solved.
    pub fn solve(&mut self, graph: &Graph, effort: &mut Effort) -> bool {
        match &mut self.dual {
            Dual::Matching(matching) => matching.grow(graph, effort),
            Dual::Flow(flow) => flow.grow(graph, effort),
        }
    }

    /// No cover costs less, however far it has come.
    pub fn bound(&self, graph: &Graph) -> Cost {
        match &self.dual {
            Dual::Matching(matching) => matching.bound(),
            Dual::Flow(flow) if self.side.is_some() => Cost::weighing(flow.value(graph)),
            Dual::Flow(flow) => Cost::weighing(flow.value(graph).div_ceil(2)),
        }
    }

    /// Once it is solved: the fewest vertices, of the side if there is one, that outweigh their
    /// neighbours by as much as any can. Some minimum cover avoids them.
    pub fn surplus(&self, graph: &Graph) -> Vec<Vertex> {
        match &self.dual {
            Dual::Matching(matching) => matching.surplus().to_vec(),
            Dual::Flow(flow) => flow.surplus(graph),
        }
    }

    /// Once it is solved: a cover that leaves the surplus out and costs no more than `cover`. In a
    /// bipartite graph it is a minimum one.
    pub fn improve(&self, graph: &Graph, cover: &Cover) -> Cover {
        let mut cover = self.side.as_ref().unwrap_or(cover).clone();
        for v in self.surplus(graph) {
            cover.remove(v);
            graph.neighbours(v).iter().for_each(|&u| cover.insert(u));
        }
        cover
    }
}
