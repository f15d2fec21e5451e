//! Maximum matching between a left and a right copy of a graph's vertices.
//!
//! A phase grows alternating trees from all unmatched vertices at once, and augments along one path
//! in each. The matching is maximum after a phase in which no tree had a path.

use hypercover_graph::{BitSet, Cost, Effort, Graph, Vertex, price};
use serde::{Deserialize, Serialize};

const NONE: Vertex = Vertex::MAX;

/// A matching of chosen left vertices to their neighbours on the right, which can pause.
#[derive(Serialize, Deserialize)]
pub(crate) struct Matching {
    left_of: Vec<Vertex>,
    right_of: Vec<Vertex>,
    /// For each right vertex in a tree, the left one that reached it.
    parent: Vec<Vertex>,
    /// For each left vertex in a tree, its root.
    root_of: Vec<Vertex>,
    roots: Vec<Vertex>,
    /// The left vertices of this phase's trees, and how many have been visited.
    queue: Vec<Vertex>,
    visited: usize,
    /// Their right vertices.
    reached: Vec<Vertex>,
}

impl Matching {
    /// The empty matching.
    pub fn new(graph: &Graph, left: impl Iterator<Item = Vertex>) -> Self {
        let nobody = vec![NONE; graph.vertex_count()];
        let mut roots: Vec<_> = left.collect();
        roots.sort_by_key(|&v| graph.degree(v));
        let mut matching = Self {
            left_of: nobody.clone(),
            right_of: nobody.clone(),
            parent: nobody.clone(),
            root_of: nobody,
            roots,
            queue: Vec::new(),
            visited: 0,
            reached: Vec::new(),
        };
        matching.begin_phase();
        matching
    }

    /// A maximum matching, or `None` if the effort runs out first.
    pub fn maximum(
        graph: &Graph,
        left: impl Iterator<Item = Vertex>,
        effort: &mut Effort,
    ) -> Option<Self> {
        effort.spend(price::STEP * graph.vertex_count());
        let mut matching = Self::new(graph, left);
        matching.grow(graph, effort).then_some(matching)
    }

    /// Goes on while the effort lasts, and tells whether the matching is maximum.
    pub fn grow(&mut self, graph: &Graph, effort: &mut Effort) -> bool {
        loop {
            while let Some(&v) = self.queue.get(self.visited) {
                if effort.is_spent() {
                    return false;
                }
                self.visited += 1;
                graph.prefetch_queued(&self.queue[self.visited..]);
                if self.right_of[self.root_of[v as usize] as usize] == NONE {
                    effort.spend(price::VISIT + price::LOOKUP * graph.degree(v));
                    self.visit(graph, v);
                }
            }
            let before = self.roots.len();
            self.roots.retain(|&v| self.right_of[v as usize] == NONE);
            if self.roots.len() == before {
                return true;
            }
            self.begin_phase();
        }
    }

    fn begin_phase(&mut self) {
        self.reached.drain(..).for_each(|u| self.parent[u as usize] = NONE);
        self.roots.iter().for_each(|&root| self.root_of[root as usize] = root);
        self.queue.clone_from(&self.roots);
        self.visited = 0;
    }

    #[inline]
    fn visit(&mut self, graph: &Graph, v: Vertex) {
        if let Some(&free) = graph.neighbours(v).iter().find(|&&u| self.left_of[u as usize] == NONE)
        {
            return self.augment(v, free);
        }
        for &u in graph.neighbours(v) {
            if self.parent[u as usize] == NONE {
                let partner = self.left_of[u as usize];
                self.parent[u as usize] = v;
                self.reached.push(u);
                self.root_of[partner as usize] = self.root_of[v as usize];
                self.queue.push(partner);
            }
        }
    }

    /// Matches the two, and shifts the partners on the way from `left` to its root.
    fn augment(&mut self, mut left: Vertex, mut right: Vertex) {
        while right != NONE {
            self.left_of[right as usize] = left;
            right = std::mem::replace(&mut self.right_of[left as usize], right);
            left = self.parent.get(right as usize).copied().unwrap_or(NONE);
        }
    }

    /// The left vertex that is matched to `right`.
    #[inline]
    pub fn partner(&self, right: Vertex) -> Option<Vertex> {
        Some(self.left_of[right as usize]).filter(|&v| v != NONE)
    }

    /// Of a maximum matching: the left vertices that some maximum matching misses. They outnumber
    /// their neighbours by as much as any set can (König).
    pub fn surplus(&self) -> &[Vertex] {
        &self.queue
    }

    /// The matched pairs form paths and cycles, and a cover holds an end of every edge of each.
    pub fn bound(&self) -> Cost {
        let vertices = || 0..self.left_of.len() as Vertex;
        let path_starts = vertices().filter(|&v| self.right_of[v as usize] == NONE);
        let (mut seen, mut bound) = (BitSet::new(self.left_of.len()), 0);
        for start in path_starts.chain(vertices()) {
            let (mut next, mut edges) = (Some(start), 0usize);
            while let Some(v) = next.filter(|&v| !seen.contains(v)) {
                seen.insert(v);
                next = self.partner(v);
                edges += usize::from(next.is_some());
            }
            bound += edges.div_ceil(2);
        }
        Cost::new(bound)
    }
}
