//! Maximum matching between a left and a right copy of a graph's vertices.

use hypercover_graph::{BitSet, Effort, Graph, Vertex};

const NONE: Vertex = Vertex::MAX;

/// A maximum matching of chosen left vertices to their neighbours on the right.
pub struct Matching {
    left_of: Vec<Vertex>,
    /// The left vertices that some maximum matching misses. They outnumber their neighbours by as
    /// much as any set can (König).
    pub surplus: BitSet,
}

impl Matching {
    /// Grows alternating trees from all unmatched vertices at once, and augments along one path in
    /// each, until none has a path. Gives `None` if the effort runs out first.
    pub fn maximum(
        graph: &Graph,
        left: impl Iterator<Item = Vertex>,
        effort: &mut Effort,
    ) -> Option<Self> {
        let count = graph.vertex_count();
        let (mut left_of, mut right_of) = (vec![NONE; count], vec![NONE; count]);
        let (mut parent, mut root_of) = (vec![NONE; count], vec![NONE; count]);
        let mut unmatched: Vec<_> = left.collect();
        unmatched.sort_by_key(|&v| graph.degree(v));
        let (mut queue, mut reached) = (Vec::new(), Vec::new());
        effort.spend(20 * count);
        loop {
            queue.clone_from(&unmatched);
            unmatched.iter().for_each(|&root| root_of[root as usize] = root);
            let mut next = 0;
            while let Some(&v) = queue.get(next) {
                next += 1;
                let root = root_of[v as usize];
                if right_of[root as usize] != NONE {
                    continue;
                }
                effort.spend(10 + 5 * graph.degree(v));
                if effort.is_spent() {
                    return None;
                }
                if let Some(&free) =
                    graph.neighbours(v).iter().find(|&&u| left_of[u as usize] == NONE)
                {
                    let (mut v, mut u) = (v, free);
                    while u != NONE {
                        left_of[u as usize] = v;
                        u = std::mem::replace(&mut right_of[v as usize], u);
                        v = parent.get(u as usize).copied().unwrap_or(NONE);
                    }
                    continue;
                }
                for &u in graph.neighbours(v) {
                    if parent[u as usize] == NONE {
                        parent[u as usize] = v;
                        reached.push(u);
                        root_of[left_of[u as usize] as usize] = root;
                        queue.push(left_of[u as usize]);
                    }
                }
            }
            let before = unmatched.len();
            unmatched.retain(|&v| right_of[v as usize] == NONE);
            if unmatched.len() == before {
                return Some(Self { left_of, surplus: BitSet::with_members(count, queue) });
            }
            reached.drain(..).for_each(|u| parent[u as usize] = NONE);
        }
    }

    /// The left vertex that is matched to `right`.
    #[inline]
    pub fn partner(&self, right: Vertex) -> Option<Vertex> {
        Some(self.left_of[right as usize]).filter(|&v| v != NONE)
    }
}
