//! The rules for degrees up to 2, and those that merge vertices: folds, funnels and twins.

use hypercover_graph::Vertex;

use super::{Reducer, Rule};

/// A hub has so many times the neighbours that it inherits.
const HUB_FACTOR: usize = 16;

impl Reducer {
    pub(super) fn reduce_low_degree(&mut self, v: Vertex) {
        let (pendants, folds) = (self.uses(Rule::Pendant), self.uses(Rule::Fold));
        match *self.graph.neighbours(v) {
            [] | [_] if pendants => self.graph.leave_out(v),
            [a, b] if folds => {
                if self.graph.has_edge(a, b) {
                    self.graph.leave_out(v);
                } else {
                    // Moving the shorter list keeps chains of folds near linear.
                    self.fold_funnel(
                        v,
                        if self.graph.degree(a) <= self.graph.degree(b) { a } else { b },
                    );
                }
            }
            _ => {}
        }
    }

    /// The neighbours of `v` other than `outlet` form a clique that `outlet` is not adjacent to.
    /// One of `v` and `outlet` stays out: `outlet` if a vertex of the clique does, so the clique
    /// inherits the neighbours of `outlet`.
    pub(super) fn fold_funnel(&mut self, v: Vertex, outlet: Vertex) {
        if !self.graph.can_grow() {
            return;
        }
        let mut clique = std::mem::take(&mut self.near);
        self.graph.copy_neighbours(v, &mut clique);
        clique.retain(|&u| u != outlet);
        self.graph.undo.fold(&clique, [outlet; 2], [v; 2]);
        self.graph.remove(v);
        self.contract(outlet, &clique);
        self.near = clique;
    }

    /// Reduces `v`, of degree 3, together with a vertex that has the same neighbours.
    pub(super) fn reduce_twin(&mut self, v: Vertex) -> bool {
        let Ok(mut shared) = <[Vertex; 3]>::try_from(self.graph.neighbours(v)) else {
            return false;
        };
        shared.sort_by_key(|&u| self.graph.degree(u));
        let [a, b, c] = shared;
        self.graph.copy_neighbours(a, &mut self.far);
        let is_twin = |&&u: &&Vertex| {
            u != v
                && !self.boundary.contains(u)
                && self.graph.degree(u) == 3
                && self.graph.neighbours(u).iter().all(|w| shared.contains(w))
        };
        let Some(&twin) = self.far.iter().find(is_twin) else { return false };
        if [(a, b), (a, c), (b, c)].into_iter().any(|(x, y)| self.graph.has_edge(x, y)) {
            self.graph.leave_out(v);
            self.graph.leave_out(twin);
        } else if self.graph.can_grow() {
            self.graph.undo.fold(&[c], [a, b], [v, twin]);
            self.graph.remove(v);
            self.graph.remove(twin);
            self.contract(a, &[c]);
            self.contract(b, &[c]);
        }
        true
    }

    /// Removes `v` and joins its neighbours to every heir. No heir is adjacent to `v`.
    fn contract(&mut self, v: Vertex, heirs: &[Vertex]) {
        self.graph.copy_neighbours(v, &mut self.far);
        self.graph.remove(v);
        for &heir in heirs {
            // Asking each neighbour beats marking the list of a hub.
            let is_hub = self.graph.degree(heir) > HUB_FACTOR * self.far.len();
            if !is_hub {
                self.marks.only(self.graph.neighbours(heir));
            }
            for &u in &self.far {
                if !(if is_hub { self.graph.has_edge(heir, u) } else { self.marks.get(u) > 0 }) {
                    self.graph.add_edge(heir, u);
                }
            }
        }
    }
}
