//! Solves chordal graphs, such as those of intervals, by Frank's two passes.
//!
//! Maximum cardinality search (Tarjan and Yannakakis) orders the vertices so that the earlier
//! neighbours of each lie in one clique with it. Backwards, a vertex puts what is left of its weight
//! on that clique. Forwards, those that did so are taken where they fit, and pay for all the cliques.

use hypercover_graph::{Adjacency, BitSet, Cover, Effort, Hypergraph, Vertex, Weight, price};

/// Gives the item with the most marks, of those that it has not given yet.
struct Cardinalities {
    marks: Vec<u32>,
    is_given: BitSet,
    /// The items that have reached each number of marks.
    buckets: Vec<Vec<u32>>,
    next_unmarked: u32,
}

impl Cardinalities {
    fn new(count: usize) -> Self {
        Self {
            marks: vec![0; count],
            is_given: BitSet::new(count),
            buckets: vec![],
            next_unmarked: 0,
        }
    }

    fn mark(&mut self, item: u32) {
        let marks = self.marks[item as usize] as usize;
        self.marks[item as usize] += 1;
        self.buckets.resize(self.buckets.len().max(marks + 1), Vec::new());
        self.buckets[marks].push(item);
    }

    fn next(&mut self) -> Option<u32> {
        loop {
            let item = match self.buckets.last_mut().map(Vec::pop) {
                Some(Some(item)) => item,
                Some(None) => {
                    self.buckets.pop();
                    continue;
                }
                None if self.next_unmarked as usize == self.marks.len() => return None,
                None => {
                    self.next_unmarked += 1;
                    self.next_unmarked - 1
                }
            };
            if !self.is_given.contains(item) {
                self.is_given.insert(item);
                return Some(item);
            }
        }
    }
}

/// A minimum cover of `graph`, if it is chordal. Most other graphs are told apart at once.
pub fn solve_chordal(graph: &impl Adjacency, effort: &mut Effort) -> Option<Cover> {
    let count = graph.vertex_count();
    let (mut search, mut order) = (Cardinalities::new(count), Vec::new());
    let mut positions = vec![u32::MAX; count];
    let earlier = |positions: &[u32], v: Vertex| {
        graph.neighbours_where(v, |u| positions[u as usize] < positions[v as usize])
    };
    while let Some(v) = search.next() {
        positions[v as usize] = order.len() as u32;
        order.push(v);
        effort.spend(price::ALLOCATION + price::STEP * graph.degree(v));
        let mut clique = earlier(&positions, v);
        if let Some(latest) = clique.iter().copied().max_by_key(|&u| positions[u as usize]) {
            let size = clique.len();
            graph.keep_neighbours(latest, &mut clique);
            if clique.len() + 1 < size {
                return None;
            }
        }
        graph.for_each_neighbour(v, |u| {
            if positions[u as usize] == u32::MAX {
                search.mark(u)
            }
        });
    }
    let mut left = Vec::from_iter(graph.vertices().map(|v| graph.weights().of(v)));
    for &v in order.iter().rev() {
        let share = left[v as usize];
        for u in if share > 0 { earlier(&positions, v) } else { Vec::new() } {
            left[u as usize] = left[u as usize].saturating_sub(share);
        }
    }
    let mut set = BitSet::new(count);
    for v in order {
        set.set(v, left[v as usize] > 0 && !graph.touches(v, &set));
    }
    Some(set.complement())
}

/// The same without edges, for groups that form a tree, as those of intervals do. The passes give a
/// set and prices on any groups, and the set is the heaviest if it pays for all of those.
pub fn solve_acyclic(groups: &Hypergraph, effort: &mut Effort) -> Option<Cover> {
    effort.spend(price::STEP * groups.memberships());
    let (mut search, mut order) = (Cardinalities::new(groups.groups().len()), Vec::new());
    let mut is_ordered = BitSet::new(groups.vertex_count());
    while let Some(home) = search.next() {
        for &v in &groups.members()[home] {
            if !is_ordered.contains(v) {
                is_ordered.insert(v);
                order.push((v, home));
                groups.groups_of(v).iter().for_each(|&group| search.mark(group));
            }
        }
    }
    let (mut prices, mut payers) = (vec![0; groups.groups().len()], Vec::new());
    for &(v, home) in order.iter().rev() {
        let paid: Weight = groups.groups_of(v).iter().map(|&group| prices[group as usize]).sum();
        if let share @ 1.. = groups.weights().of(v).saturating_sub(paid) {
            prices[home as usize] += share;
            payers.push(v);
        }
    }
    let lone = Vec::from_iter(is_ordered.complement().iter());
    let most = prices.iter().sum::<Weight>() + groups.weights().sum(&lone);
    let cover = groups.first_fit(payers.into_iter().rev().chain(lone));
    (groups.weights().cost(&cover.complement()).weight() == most).then_some(cover)
}
