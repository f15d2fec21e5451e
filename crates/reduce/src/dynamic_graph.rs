//! A graph that reductions take apart, with the record of what they did.

use std::collections::VecDeque;

use hypercover_graph::{BitSet, Graph, Price, Vertex, Weight, positions, rename};

use crate::undo::Undo;

/// Where a vertex's neighbours lie in the arena. Removed ones linger until the list is tidied.
#[derive(Clone, Copy)]
struct List {
    start: u32,
    len: u32,
    capacity: u32,
    degree: u32,
}

/// How many queues there are: one for each tier of rules, from the cheapest.
pub(crate) const TIERS: usize = 3;

/// A vertex with more neighbours does not tell them of a new weight. The next round finds it.
const MOST_TOLD: usize = 64;
/// The entries that count as touched by a look at a list, most of which end early, and by a removal.
const LOOK: Price = Price(4, 1);
const LONGEST_LOOK: usize = 32;
const REMOVAL: Price = Price(4, 2);
/// A search for one neighbour compares so many entries at a time.
const SEARCH_WIDTH: usize = 4;

pub(crate) struct DynamicGraph {
    lists: Vec<List>,
    arena: Vec<Vertex>,
    alive: BitSet,
    /// Empty if every vertex weighs 1.
    weights: Vec<Weight>,
    /// The weight that is gone: of removed vertices, and what others have lost, less what they have
    /// gained.
    shed: i128,
    /// For each tier, the vertices whose neighbourhood changed since its rules saw them.
    queues: [VecDeque<Vertex>; TIERS],
    queued: Vec<u8>,
    /// A bit for each tier that has been given up.
    closed: u8,
    /// By how many vertices the graph has shrunk.
    pub removed: usize,
    pub undo: Undo,
    /// List entries touched, for the budget.
    pub touched: usize,
}

impl DynamicGraph {
    pub fn new(graph: &Graph) -> Self {
        let list = |v| {
            let (start, len) = (graph.arcs(v).start as u32, graph.degree(v) as u32);
            List { start, len, capacity: len, degree: len }
        };
        let mut arena = Vec::with_capacity(3 * graph.edge_count());
        arena.extend_from_slice(graph.entries());
        Self {
            lists: graph.vertices().map(list).collect(),
            arena,
            alive: BitSet::full(graph.vertex_count()),
            weights: graph.weights().stored().to_vec(),
            shed: 0,
            queues: Default::default(),
            queued: vec![0; graph.vertex_count()],
            closed: 0,
            removed: 0,
            undo: Undo::new(graph.vertex_count()),
            touched: 0,
        }
    }

    pub fn alive(&self) -> &BitSet {
        &self.alive
    }

    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.lists[v as usize].degree as usize
    }

    #[inline]
    pub fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    #[inline]
    pub fn weight(&self, v: Vertex) -> Weight {
        self.weights.get(v as usize).copied().unwrap_or(1)
    }

    /// Gives `v` another weight, which its neighbours must look at.
    pub fn reweigh(&mut self, v: Vertex, weight: Weight) {
        let before = std::mem::replace(&mut self.weights[v as usize], weight);
        self.shed += i128::from(before) - i128::from(weight);
        self.enqueue(v);
        if self.degree(v) <= MOST_TOLD {
            for index in 0..self.neighbours(v).len() {
                self.enqueue(self.arena[self.lists[v as usize].start as usize + index]);
            }
        }
    }

    /// What the rules so far add to the cost of any cover. No rule may make that negative, so a
    /// kernel never outweighs its graph.
    pub fn offset(&self) -> i128 {
        self.shed - i128::from(self.undo.saved)
    }

    /// A new vertex without edges, and with room for `degree`.
    pub fn add_vertex(&mut self, weight: Weight, degree: usize) -> Vertex {
        let start = self.arena.len();
        self.arena.resize(start + degree, 0);
        self.lists.push(List { start: start as u32, len: 0, capacity: degree as u32, degree: 0 });
        self.alive.push(true);
        self.weights.push(weight);
        self.shed -= i128::from(weight);
        self.queued.push(0);
        self.undo.grow();
        self.removed -= 1;
        let v = self.lists.len() as Vertex - 1;
        self.enqueue(v);
        v
    }

    /// The neighbours of `v`, in no order.
    #[inline]
    pub fn neighbours(&mut self, v: Vertex) -> &[Vertex] {
        let list = &mut self.lists[v as usize];
        let entries = &mut self.arena[list.start as usize..][..list.len as usize];
        if list.len != list.degree {
            let mut kept = 0;
            for index in 0..entries.len() {
                entries[kept] = entries[index];
                kept += usize::from(self.alive.contains(entries[index]));
            }
            list.len = kept as u32;
            self.touched += entries.len();
        }
        self.touched += LOOK.of(entries.len().min(LONGEST_LOOK));
        &entries[..list.len as usize]
    }

    /// The neighbours of `v`, copied so that the graph may change meanwhile.
    #[inline]
    pub fn copy_neighbours(&mut self, v: Vertex, into: &mut Vec<Vertex>) {
        into.clear();
        into.extend_from_slice(self.neighbours(v));
        self.touched += into.len();
    }

    pub fn has_edge(&mut self, u: Vertex, v: Vertex) -> bool {
        let (low, high) = if self.degree(u) <= self.degree(v) { (u, v) } else { (v, u) };
        self.touched += self.degree(low) / SEARCH_WIDTH;
        self.neighbours(low).contains(&high)
    }

    /// Removes `v`. It lies in the cover unless the undo record says otherwise.
    pub fn remove(&mut self, v: Vertex) {
        self.alive.remove(v);
        self.removed += 1;
        self.shed += i128::from(self.weight(v));
        let List { start, len, .. } = self.lists[v as usize];
        self.touched += REMOVAL.of(len as usize);
        for index in start..start + len {
            let u = self.arena[index as usize];
            if self.alive.contains(u) {
                self.lists[u as usize].degree -= 1;
                self.enqueue(u);
            }
        }
    }

    /// Keeps `v` out of the cover, and so puts its neighbours in.
    pub fn leave_out(&mut self, v: Vertex) {
        self.undo.leave_out(v, self.weight(v));
        while let Some(&u) = self.neighbours(v).last() {
            self.lists[v as usize].len -= 1;
            self.remove(u);
        }
        self.remove(v);
    }

    /// Whether the arena's 32-bit offsets have room for the edges that one rule may add.
    pub fn can_grow(&self) -> bool {
        self.arena.len() < u32::MAX as usize / 2
    }

    /// Joins two vertices that are not yet adjacent.
    pub fn add_edge(&mut self, u: Vertex, v: Vertex) {
        for (from, to) in [(u, v), (v, u)] {
            if self.lists[from as usize].len == self.lists[from as usize].capacity {
                self.make_room(from);
            }
            let list = &mut self.lists[from as usize];
            self.arena[(list.start + list.len) as usize] = to;
            list.len += 1;
            list.degree += 1;
            self.enqueue(from);
        }
    }

    /// Tidies a full list, and moves it to a larger place unless that freed a good share.
    fn make_room(&mut self, v: Vertex) {
        let len = self.neighbours(v).len();
        let list = &mut self.lists[v as usize];
        if len + len / 8 >= list.capacity as usize {
            let start = self.arena.len();
            self.arena.extend_from_within(list.start as usize..list.start as usize + len);
            (list.start, list.capacity) = (start as u32, (len + len / 2 + 2) as u32);
            self.arena.resize(start + list.capacity as usize, 0);
        }
    }

    #[inline]
    pub fn enqueue(&mut self, v: Vertex) {
        let queued = &mut self.queued[v as usize];
        for tier in usize::from(self.lists[v as usize].degree > 2)..TIERS {
            if (*queued | self.closed) >> tier & 1 == 0 {
                *queued |= 1 << tier;
                self.queues[tier].push_back(v);
            }
        }
    }

    /// Gives up on a tier for good.
    pub fn close(&mut self, tier: usize) {
        self.closed |= 1 << tier;
        self.queues[tier] = VecDeque::new();
    }

    /// The next changed vertex of the cheapest tier that has one.
    #[inline]
    pub fn dequeue(&mut self) -> Option<(usize, Vertex)> {
        for (tier, queue) in self.queues.iter_mut().enumerate() {
            while let Some(v) = queue.pop_front() {
                self.queued[v as usize] &= !(1 << tier);
                if self.alive.contains(v) {
                    return Some((tier, v));
                }
            }
        }
        None
    }

    /// What is left, and the vertex that each of its vertices stands for.
    pub fn snapshot(&self) -> (Graph, Vec<Vertex>) {
        let kept: Vec<_> = self.alive.iter().collect();
        let position = positions(self.alive.len(), [&kept[..]]);
        let degrees = Vec::from_iter(kept.iter().map(|&v| self.degree(v) as u32));
        let graph = Graph::from_degrees(&degrees, |index, list| {
            let List { start, len, .. } = self.lists[kept[index as usize] as usize];
            rename(&self.arena[start as usize..][..len as usize], &position, list);
        });
        let weights = self.is_weighted().then(|| kept.iter().map(|&v| self.weight(v)).collect());
        (graph.weighted(weights.unwrap_or_default()), kept)
    }
}
