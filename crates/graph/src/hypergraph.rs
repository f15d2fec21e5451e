//! A graph that is given by its groups: two vertices are adjacent if some group holds both.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Adjacency, BitSet, Cover, Forest, Graph, Hasher, Sets, Vertex, Weights, price};

/// A group's number.
pub type Group = u32;

const NONE: u32 = u32::MAX;

/// Vertices and the groups that they belong to. Its clones share their memory.
///
/// Its own methods take time in proportion to the memberships. As an [`Adjacency`] it takes time in
/// proportion to the edges, and so serves only for small subproblems.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hypergraph {
    members: Arc<Sets>,
    groups: Arc<Sets>,
    weights: Weights,
}

impl Hypergraph {
    /// The one on so many `vertices` whose groups have these `members`.
    pub fn from_groups(vertices: usize, members: &Sets) -> Self {
        Self::from_choices(members.transposed(vertices), members.count())
    }

    /// The one with a vertex for each of `choices`, which lists some of so many `groups`.
    pub fn from_choices(choices: Sets, groups: usize) -> Self {
        let members = choices.transposed(groups).into();
        Self { members, groups: choices.into(), weights: Weights::default() }
    }

    /// The same with these weights.
    #[must_use]
    pub fn weighted(self, weights: Weights) -> Self {
        assert!(weights.is_unit() || weights.stored().len() == self.vertex_count());
        Self { weights, ..self }
    }

    /// The ascending members of each group.
    #[inline]
    pub fn members(&self) -> &Sets {
        &self.members
    }

    /// The groups of `v`.
    #[inline(always)]
    pub fn groups_of(&self, v: Vertex) -> &[Group] {
        &self.groups[v]
    }

    /// All groups.
    #[inline]
    pub fn groups(&self) -> Range<Group> {
        0..self.members.count() as Group
    }

    /// The sum of the groups' sizes.
    #[inline]
    pub fn memberships(&self) -> usize {
        self.members.entries().len()
    }

    /// The edges, with each counted once for every group that holds it.
    pub fn pair_count(&self) -> usize {
        self.members.iter().map(|group| group.len() * group.len().saturating_sub(1) / 2).sum()
    }

    /// The number of neighbours of each vertex.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let mut seen_by = vec![NONE; self.vertex_count()];
        self.vertices().map(move |v| {
            seen_by[v as usize] = v;
            self.partners(v)
                .filter(|&u| std::mem::replace(&mut seen_by[u as usize], v) != v)
                .count()
        })
    }

    /// The members of the groups of `v`, with repeats and with `v` itself.
    pub fn partners(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        self.groups_of(v).iter().flat_map(|&group| self.members[group].iter().copied())
    }

    /// The same graph with its edges written out.
    pub fn expanded(&self) -> Graph {
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        let mut marks = BitSet::new(self.vertex_count());
        for v in self.vertices() {
            // Marks sort a long list sooner than comparisons do.
            if self.scan_work(v) * price::LOOKUP > marks.words().len() {
                self.partners(v).for_each(|u| marks.insert(u));
                marks.remove(v);
                neighbours.extend(marks.iter());
                marks.clear();
            } else {
                neighbours.extend(self.neighbours_where(v, |_| true));
            }
            starts.push(neighbours.len() as u32);
        }
        Graph::from_rows(starts, neighbours).weighted(self.weights.clone())
    }

    /// The hypergraph in which vertex `i` stands for `kept[i]`, with the groups that hold two or
    /// more of those.
    #[must_use]
    pub fn restricted(&self, kept: &[Vertex]) -> Self {
        self.restricted_with(kept, &mut Vec::new())
    }

    /// The same for repeated use, in time that only the kept memberships decide.
    #[must_use]
    pub fn restricted_with(&self, kept: &[Vertex], scratch: &mut Vec<[u32; 2]>) -> Self {
        scratch.resize(self.members.count(), [0, NONE]);
        let all = || kept.iter().flat_map(|&v| self.groups_of(v)).map(|&group| group as usize);
        all().for_each(|group| scratch[group][0] += 1);
        let (mut choices, mut count) = (Sets::default(), 0);
        for &v in kept {
            choices.push(self.groups_of(v).iter().filter_map(|&group| {
                let [size, number] = &mut scratch[group as usize];
                if *size > 1 && *number == NONE {
                    (*number, count) = (count, count + 1);
                }
                (*size > 1).then_some(*number)
            }));
        }
        all().for_each(|group| scratch[group] = [0, NONE]);
        Self::from_choices(choices, count as usize).weighted(self.weights.among(kept))
    }

    /// The ascending vertices of each connected component.
    pub fn components(&self) -> Sets {
        // There are fewer groups than vertices, so joining those stays in the cache.
        let forest = Forest::new(self.members.count());
        for own in self.groups.iter() {
            own.iter().skip(1).for_each(|&group| forest.join(own[0], group));
        }
        let (mut labels, mut count) = (vec![NONE; self.members.count()], 0);
        let mut label_of = |own: &[Group]| {
            let mut alone = NONE;
            let label = own.first().map_or(&mut alone, |&it| &mut labels[forest.root(it) as usize]);
            if *label == NONE {
                (*label, count) = (count, count + 1);
            }
            [*label]
        };
        Sets::from_iter(self.groups.iter().map(&mut label_of)).transposed(count as usize)
    }

    /// Two vertices of `set` that share a group.
    pub fn clash_within(&self, set: &BitSet) -> Option<(Vertex, Vertex)> {
        self.members.iter().find_map(|group| {
            let mut taken = group.iter().copied().filter(|&v| set.contains(v));
            taken.next().zip(taken.next())
        })
    }

    /// The vertices that have a neighbour in the independent `set`.
    pub fn blocked_by(&self, set: &BitSet) -> BitSet {
        let blocked = set.iter().flat_map(|v| self.partners(v).filter(move |&u| u != v));
        BitSet::with_members(self.vertex_count(), blocked)
    }

    /// The cover that leaves out each vertex of `order` where it can, and no others.
    pub fn first_fit(&self, order: impl IntoIterator<Item = Vertex>) -> Cover {
        let (mut cover, mut is_taken) =
            (Cover::full(self.vertex_count()), BitSet::new(self.members.count()));
        for v in order {
            if !self.groups_of(v).iter().any(|&group| is_taken.contains(group)) {
                self.groups_of(v).iter().for_each(|&group| is_taken.insert(group));
                cover.remove(v);
            }
        }
        cover
    }

    /// Adds the vertices, groups and weights to a hash.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.number(self.vertex_count() as u64);
        self.members.hash_into(hasher);
        hasher.list(self.weights.stored());
    }

    /// The memory that the lists take.
    pub fn bytes(&self) -> usize {
        size_of::<u32>() * (2 * self.memberships() + self.vertex_count() + self.members.count())
    }
}

impl Adjacency for Hypergraph {
    #[inline]
    fn vertex_count(&self) -> usize {
        self.groups.count()
    }

    fn edge_count(&self) -> usize {
        self.degrees().sum::<usize>() / 2
    }

    #[inline]
    fn weights(&self) -> &Weights {
        &self.weights
    }

    fn degree(&self, v: Vertex) -> usize {
        self.neighbours_where(v, |_| true).len()
    }

    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        let holds = |&group: &Group| self.members[group].binary_search(&v).is_ok();
        u != v && self.groups_of(u).iter().any(holds)
    }

    fn touches(&self, v: Vertex, set: &BitSet) -> bool {
        self.partners(v).any(|u| u != v && set.contains(u))
    }

    fn links(&self, v: Vertex, set: &BitSet) -> usize {
        self.neighbours_where(v, |u| set.contains(u)).len()
    }

    fn for_each_neighbour(&self, v: Vertex, visit: impl FnMut(Vertex)) {
        self.neighbours_where(v, |_| true).into_iter().for_each(visit);
    }

    #[inline(always)]
    fn for_each_partner(&self, v: Vertex, mut visit: impl FnMut(Vertex)) {
        for &group in self.groups_of(v) {
            for &u in &self.members[group] {
                visit(u);
            }
        }
    }

    fn neighbours_where(&self, v: Vertex, test: impl Fn(Vertex) -> bool) -> Vec<Vertex> {
        let mut neighbours = Vec::from_iter(self.partners(v).filter(|&u| u != v && test(u)));
        // The groups are runs, which this sort merges.
        neighbours.sort();
        neighbours.dedup();
        neighbours
    }

    fn induced_by(&self, kept: &BitSet) -> Graph {
        self.restricted(&Vec::from_iter(kept.iter())).expanded()
    }

    fn scan_work(&self, v: Vertex) -> usize {
        self.groups_of(v).iter().map(|&group| self.members[group].len()).sum()
    }

    fn copy_work(&self, v: Vertex) -> usize {
        price::STEP * self.groups_of(v).len()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::oracle::small_hypergraphs;
    use crate::order::components;

    #[test]
    fn it_behaves_as_the_graph_of_its_edges_does() {
        for (groups, mut rng) in small_hypergraphs(300, 30) {
            let graph = groups.expanded();
            let shares =
                |u, v| groups.groups_of(u).iter().any(|it| groups.groups_of(v).contains(it));
            for (u, v) in graph.vertices().flat_map(|u| graph.vertices().map(move |v| (u, v))) {
                assert_eq!(
                    [graph.has_edge(u, v), groups.has_edge(u, v)],
                    [u != v && shares(u, v); 2]
                );
            }
            let set: BitSet = graph.vertices().map(|_| rng.random_bool(0.2)).collect();
            assert_eq!(groups.induced_by(&set), graph.induced_by(&set));
            assert_eq!(groups.clash_within(&set).is_none(), graph.is_covered_by(&set.complement()));
            assert_eq!(groups.edge_count(), graph.edge_count());
            assert_eq!(groups.components(), Sets::from_iter(components(&graph)));
            let cover = groups.first_fit(graph.vertices());
            assert!(graph.is_covered_by(&cover) && groups.blocked_by(&cover.complement()) == cover);
        }
    }
}
