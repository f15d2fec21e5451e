//! The problem with a vertex for each independent orbit of a subgroup.

use hypercover_graph::{
    Adjacency, BitSet, Cover, Effort, Graph, Hypergraph, Sets, Vertex, Weights, price,
};
use rustc_hash::FxHashSet;

use crate::hash::{sum, term};
use crate::model::Model;
use crate::orbits::Orbits;

/// Two orbits are adjacent if any of their members are, and each weighs what its members do.
pub struct Quotient {
    /// The problem to solve.
    pub model: Model,
    members: Sets,
    vertices: usize,
}

/// For each orbit that is `kept`, how many such come before it.
fn numbers(kept: &BitSet) -> Vec<Option<Vertex>> {
    let mut numbers = vec![None; kept.len()];
    kept.iter().zip(0..).for_each(|(orbit, number)| numbers[orbit as usize] = Some(number));
    numbers
}

/// The members and the weight of each orbit that is `kept`.
fn weighed(parent: &impl Adjacency, orbits: &Orbits, kept: &BitSet) -> (Sets, Weights) {
    let members: Sets = kept.iter().map(|orbit| orbits.members[orbit].iter().copied()).collect();
    let weights = members.iter().map(|orbit| parent.weights().sum(orbit)).collect();
    (members, weights)
}

impl Quotient {
    pub(crate) fn of_edges(graph: &impl Adjacency, orbits: &Orbits, effort: &mut Effort) -> Self {
        // One member stands for all that are like it.
        let unlike = |orbit: &[Vertex]| if orbits.are_partial { orbit.len() } else { 1 };
        let is_independent = |orbit: &[Vertex]| {
            let clashes = |&v: &Vertex| orbit.iter().any(|&u| u != v && graph.has_edge(v, u));
            effort.spend(price::STEP * orbit.len() * unlike(orbit));
            !orbit[..unlike(orbit)].iter().any(clashes)
        };
        let kept: BitSet = orbits.members.iter().map(is_independent).collect();
        let (numbers, mut marks) = (numbers(&kept), BitSet::new(kept.count()));
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        for orbit in kept.iter().map(|orbit| &orbits.members[orbit]) {
            for &v in &orbit[..unlike(orbit)] {
                graph.for_each_neighbour(v, |u| {
                    if let Some(other) = numbers[orbits.labels[u as usize] as usize] {
                        marks.insert(other);
                    }
                });
                effort.spend(graph.scan_work(v) + price::LOOKUP * graph.degree(v));
            }
            neighbours.extend(marks.iter());
            starts.push(neighbours.len() as u32);
            marks.clear();
            effort.spend(marks.words().len());
        }
        effort.spend(price::SCAN * neighbours.len());
        let (members, weights) = weighed(graph, orbits, &kept);
        let model = Model::of_edges(Graph::from_rows(starts, neighbours), weights);
        Self { model, members, vertices: graph.vertex_count() }
    }

    /// The orbits that meet a group are a group again. One that meets a group twice is dropped.
    pub(crate) fn of_groups(groups: &Hypergraph, orbits: &Orbits, effort: &mut Effort) -> Self {
        let label = |&v: &Vertex| orbits.labels[v as usize];
        let keys = Vec::from_iter(orbits.labels.iter().map(|&label| term(0, label.into())));
        // Groups that meet the same orbits, as those of one orbit do, count once.
        let mut seen = FxHashSet::default();
        let is_new = |group: &&[Vertex]| seen.insert(sum(group.iter().map(|&v| keys[v as usize])));
        let distinct = Vec::from_iter(groups.members().iter().filter(is_new));
        let (mut kept, mut met_by) =
            (BitSet::full(orbits.count()), vec![usize::MAX; orbits.count()]);
        for (index, group) in distinct.iter().enumerate() {
            for orbit in group.iter().map(label) {
                if std::mem::replace(&mut met_by[orbit as usize], index) == index {
                    kept.remove(orbit);
                }
            }
            effort.spend(price::VISIT * group.len());
        }
        effort.spend(groups.memberships() / 2 + price::SCAN * keys.len());
        effort.spend(price::VISIT * groups.groups().len());
        let numbers = numbers(&kept);
        let number = |v| numbers[label(v) as usize];
        let merged: Sets = distinct.iter().map(|group| group.iter().filter_map(number)).collect();
        let (members, weights) = weighed(groups, orbits, &kept);
        let model = Model::of_groups(Hypergraph::from_groups(kept.count(), &merged), weights);
        Self { model, members, vertices: groups.vertex_count() }
    }

    /// How many orbits are independent.
    pub fn size(&self) -> usize {
        self.members.count()
    }

    /// The cover that leaves out the orbits which a `cover` of the parent leaves out whole.
    pub fn project(&self, cover: &Cover) -> Cover {
        self.members.iter().map(|orbit| orbit.iter().any(|&v| cover.contains(v))).collect()
    }

    /// The cover of the parent that leaves out the orbits which its `own` does.
    pub fn lift(&self, own: &Cover) -> Cover {
        let outside = own.complement();
        let members = outside.iter().flat_map(|orbit| self.members[orbit].iter().copied());
        Cover::with_members(self.vertices, members).complement()
    }
}
