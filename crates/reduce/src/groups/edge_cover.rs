//! Recovers groups from edges: grows a maximal clique from each edge that none holds yet.

use std::collections::BTreeMap;
use std::ops::Range;

use hypercover_graph::{BitSet, Effort, Graph, Vertex, Work, price};
use serde::{Deserialize, Serialize};

use super::{Groups, clique_around};

/// The state of a cover of all edges by maximal cliques.
#[derive(Default, Serialize, Deserialize)]
pub struct EdgeCover {
    /// The edges of all earlier vertices are covered.
    next: Vertex,
    /// For that vertex and the later ones: where the members of their groups lie.
    places: BTreeMap<Vertex, Vec<Range<usize>>>,
}

impl EdgeCover {
    /// Maximal cliques that hold every edge of `graph`.
    pub fn groups_of(graph: &Graph) -> Groups {
        let mut groups = Groups::default();
        Self::default().advance(graph, &mut groups, &mut Effort::new(Work::MAX));
        groups
    }

    /// Adds to `groups` while the effort lasts, and tells whether every edge is covered.
    pub fn advance(&mut self, graph: &Graph, groups: &mut Groups, effort: &mut Effort) -> bool {
        let count = graph.vertex_count();
        let (mut partners, mut marks) = (BitSet::new(count), BitSet::new(count));
        effort.spend(count / price::BITS_PER_WORK);
        while (self.next as usize) < count {
            let v = self.next;
            for place in self.places.get(&v).into_iter().flatten() {
                groups.members[place.clone()].iter().for_each(|&u| partners.insert(u));
                effort.spend(price::MISS + price::SCAN * place.len());
            }
            for &u in graph.neighbours(v) {
                if u < v || partners.contains(u) {
                    continue;
                }
                let clique = clique_around(graph, [v, u], &mut marks, effort);
                let place = groups.memberships()..groups.memberships() + clique.len();
                for &member in clique.iter().filter(|&&member| member >= v) {
                    partners.insert(member);
                    self.places.entry(member).or_default().push(place.clone());
                }
                effort.spend(price::ALLOCATION * clique.len());
                groups.push(clique);
                if effort.is_spent() {
                    return false;
                }
            }
            // Earlier vertices are never asked about again.
            graph.neighbours(v).iter().for_each(|&u| partners.remove(u));
            self.places.remove(&v);
            self.next += 1;
            effort.spend(price::ALLOCATION + price::SCAN * graph.degree(v));
            if effort.is_spent() {
                break;
            }
        }
        self.next as usize == count
    }
}
