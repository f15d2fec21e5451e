//! The rules that follow from which neighbours of a vertex are adjacent: simplicial vertices,
//! domination and funnels.

use hypercover_graph::Vertex;

use super::{HUB_DEGREE, Reducer, Rule};

/// Larger neighbourhoods are left to the unconfined rule, which gives up sooner.
const MOST_NEIGHBOURS: usize = 24;
/// A funnel may add this many edges more than it removes.
const MOST_GROWTH: usize = 1000;

impl Reducer {
    pub(super) fn reduce_neighbourhood(&mut self, v: Vertex) {
        let degree = self.graph.degree(v);
        if degree > MOST_NEIGHBOURS || (degree == 3 && self.uses(Rule::Twin) && self.reduce_twin(v))
        {
            return;
        }
        let rows = self.adjacency_among_neighbours(v);
        let missing = |index: usize| degree - 1 - rows[index].count_ones() as usize;
        let all_missing: usize = (0..degree).map(missing).sum();
        if all_missing == 0 && self.uses(Rule::Simplicial) {
            self.graph.leave_out(v);
        } else if self.uses(Rule::Domination) && (0..degree).any(|index| missing(index) == 0) {
            (0..degree)
                .filter(|&index| missing(index) == 0)
                .for_each(|index| self.graph.remove(self.near[index]));
        } else if self.uses(Rule::Funnel)
            && let Some(index) = (0..degree).find(|&index| 2 * missing(index) == all_missing)
        {
            self.reduce_funnel(v, self.near[index]);
        }
    }

    /// Lists the neighbours of `v` in `near`, and gives a row of their adjacency matrix for each.
    fn adjacency_among_neighbours(&mut self, v: Vertex) -> [u32; MOST_NEIGHBOURS] {
        self.graph.copy_neighbours(v, &mut self.near);
        self.marks.wipe();
        self.near.iter().zip(1..).for_each(|(&u, mark)| self.marks.set(u, mark));
        let (mut rows, mut hubs) = ([0u32; MOST_NEIGHBOURS], 0u64);
        for (index, &u) in self.near.iter().enumerate() {
            // An edge between two hubs counts as missing, which is safe.
            if self.graph.degree(u) > HUB_DEGREE {
                hubs |= 1 << index;
            } else {
                rows[index] =
                    self.graph.neighbours(u).iter().fold(0, |row, &w| row | 1 << self.marks.get(w))
                        >> 1;
            }
        }
        for hub in hypercover_graph::ones(&[hubs]) {
            rows[hub as usize] =
                (0..self.near.len()).map(|index| (rows[index] >> hub & 1) << index).sum();
        }
        rows
    }

    fn reduce_funnel(&mut self, v: Vertex, outlet: Vertex) {
        let (clique, inherited) = (self.graph.degree(v) - 1, self.graph.degree(outlet) - 1);
        if clique * inherited > clique + inherited + MOST_GROWTH {
            return;
        }
        for index in 0..self.near.len() {
            let u = self.near[index];
            if u != outlet && self.graph.has_edge(u, outlet) {
                self.graph.remove(u);
            }
        }
        self.fold_funnel(v, outlet);
    }
}
