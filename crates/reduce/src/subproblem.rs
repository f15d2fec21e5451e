//! Some vertices of a graph as a graph of their own, with the way back.

use hypercover_graph::{Adjacency, BitSet, Cover, Graph, Vertex};
use serde::{Deserialize, Serialize};

/// An induced subgraph that is solved on its own.
#[derive(Clone, Serialize, Deserialize)]
pub struct Subproblem {
    graph: Graph,
    /// The parent's vertex for each of its own.
    members: Vec<Vertex>,
}

impl Subproblem {
    /// The subproblem on `members`.
    pub fn new(parent: &impl Adjacency, members: &BitSet) -> Self {
        Self { graph: parent.induced_by(members), members: members.iter().collect() }
    }

    /// The subproblem on `region`, while `cover` stays as it is everywhere else.
    pub fn around(parent: &impl Adjacency, cover: &Cover, region: &BitSet) -> Self {
        Self::new(parent, &Self::free_vertices(parent, cover, region))
    }

    /// The vertices of `region` that no vertex beyond it keeps in `cover`.
    pub fn free_vertices(parent: &impl Adjacency, cover: &Cover, region: &BitSet) -> BitSet {
        let fixed_outside = cover.combine(region, |cover, region| !cover & !region);
        let free = region.iter().filter(|&v| !parent.touches(v, &fixed_outside));
        BitSet::with_members(parent.vertex_count(), free)
    }

    /// The graph to solve.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The same, without the way back.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// The parent's vertex for `v`.
    pub fn member(&self, v: Vertex) -> Vertex {
        self.members[v as usize]
    }

    /// What a `cover` of the parent holds of the subproblem.
    pub fn project(&self, cover: &Cover) -> Cover {
        self.members.iter().map(|&v| cover.contains(v)).collect()
    }

    /// `cover` with `own` in place of its bits on the subproblem. That is a cover if no vertex of the
    /// subproblem has a neighbour beyond it that `cover` leaves out.
    pub fn replace(&self, own: &Cover, cover: &Cover) -> Cover {
        let mut replaced = cover.clone();
        self.members.iter().zip(0..).for_each(|(&v, index)| replaced.set(v, own.contains(index)));
        replaced
    }

    /// The cover of the `parent` that follows `own` on the subproblem, and elsewhere `cover` as far
    /// as it can. It can do so wholly if the subproblem was taken [around](Self::around) `cover`.
    pub fn lift(&self, parent: &impl Adjacency, own: &Cover, cover: &Cover) -> Cover {
        Self::lift_from(&self.members, parent, own, cover)
    }

    /// The same for the subproblem on these `members`.
    pub fn lift_from(
        members: &[Vertex],
        parent: &impl Adjacency,
        own: &Cover,
        cover: &Cover,
    ) -> Cover {
        let mut lifted = cover.clone();
        own.iter().for_each(|v| lifted.insert(members[v as usize]));
        for v in own.complement().iter().map(|v| members[v as usize]).filter(|&v| cover.contains(v))
        {
            lifted.remove(v);
            parent.for_each_neighbour(v, |u| lifted.insert(u));
        }
        lifted
    }
}
