//! A part of a graph that can be searched alone while the rest of a cover stays as it is.

use hypercover_graph::{Adjacency, BitSet, Cover, Graph, Vertex};
use serde::{Deserialize, Serialize};

/// The vertices of a region that no fixed vertex outside the cover is adjacent to.
#[derive(Clone, Serialize, Deserialize)]
pub struct Window {
    graph: Graph,
    members: Vec<Vertex>,
}

impl Window {
    /// The window on `region`.
    pub fn on(graph: &impl Adjacency, cover: &Cover, region: &BitSet) -> Self {
        let fixed_outside = cover.combine(region, |cover, region| !cover & !region);
        let is_open = |&v: &Vertex| !graph.touches(v, &fixed_outside);
        let members: Vec<_> = region.iter().filter(is_open).collect();
        let open = BitSet::with_members(graph.vertex_count(), members.iter().copied());
        Self { graph: graph.induced_by(&open), members }
    }

    /// The `size` vertices that breadth-first searches from `centres` reach first.
    pub fn ball(graph: &Graph, centres: impl IntoIterator<Item = Vertex>, size: usize) -> BitSet {
        let (mut region, mut queue, mut next) = (BitSet::new(graph.vertex_count()), Vec::new(), 0);
        let mut centres = centres.into_iter();
        while queue.len() < size {
            let centre;
            let reached = if let Some(&v) = queue.get(next) {
                next += 1;
                graph.prefetch_queued(&queue[next..]);
                graph.neighbours(v)
            } else {
                centre = centres.next();
                let Some(centre) = &centre else { break };
                std::slice::from_ref(centre)
            };
            for &v in reached {
                if !region.contains(v) && queue.len() < size {
                    region.insert(v);
                    queue.push(v);
                }
            }
        }
        region
    }

    /// The graph to search.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The part of `cover` that lies in the window.
    pub fn view(&self, cover: &Cover) -> Cover {
        self.members.iter().map(|&v| cover.contains(v)).collect()
    }

    /// Writes a cover of the window into the cover that the window was opened on.
    pub fn apply(&self, part: &Cover, cover: &mut Cover) {
        self.members.iter().zip(0..).for_each(|(&v, index)| cover.set(v, part.contains(index)));
    }
}
