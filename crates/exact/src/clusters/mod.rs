//! A bound from clusters: no independent set is heavier than the sum of theirs.
//!
//! The clusters start small and are solved one by one. Then the smallest keeps merging with the one
//! that it is linked to most densely, which never loosens the bound.

mod labels;
mod solver;

use std::collections::{BTreeMap, BTreeSet};

use hypercover_graph::{Adjacency, BitSet, Cost, Cover, Effort, Rng, Vertex, Weight, price};
use hypercover_reduce::Subproblem;
use serde::{Deserialize, Serialize};

use self::labels::LabelPropagation;
use self::solver::Solver;
use crate::branch_and_bound::{BranchAndBound, Workspace};

/// The state of the bound.
#[derive(Serialize, Deserialize)]
pub struct Clusters {
    labels: Option<LabelPropagation>,
    clusters: Vec<Cluster>,
    cluster_of: Vec<u32>,
    unsolved: Vec<usize>,
    /// The solved clusters that may still merge, by their size.
    merging: BTreeSet<(usize, usize)>,
    at_hand: Option<(usize, Solver)>,
    /// The sum of every cluster's `most`.
    most: Weight,
    total: Weight,
}

#[derive(Default, Serialize, Deserialize)]
struct Cluster {
    members: Vec<Vertex>,
    /// No independent set of it is heavier.
    most: Weight,
}

impl Clusters {
    /// Starts on a graph of so many `vertices`, and of this `total` weight. Each start finds other
    /// clusters.
    pub fn new(vertices: usize, total: Weight, rng: &mut Rng) -> Self {
        Self {
            labels: Some(LabelPropagation::new(vertices, rng)),
            clusters: Vec::new(),
            cluster_of: vec![0; vertices],
            unsolved: Vec::new(),
            merging: BTreeSet::new(),
            at_hand: None,
            most: total,
            total,
        }
    }

    /// No cover costs less.
    pub fn bound(&self) -> Cost {
        Cost::weighing(self.total - self.most)
    }

    /// The memory of the tables for the cluster at hand.
    pub fn table_bytes(&self) -> usize {
        self.at_hand.as_ref().map_or(0, |(_, solver)| solver.table_bytes())
    }

    /// Goes on while the effort lasts, and tells whether nothing is left to merge. What `cover`
    /// leaves out of a cluster is the set to beat there. Tables may take `most_bytes`.
    pub fn advance(
        &mut self,
        graph: &impl Adjacency,
        cover: &Cover,
        most_bytes: usize,
        workspace: &mut Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        let cost = graph.weights().cost(cover);
        while !effort.is_spent() && self.bound() < cost {
            if let Some(labels) = &mut self.labels {
                let clusters = labels.advance(graph, rng, effort);
                clusters.into_iter().for_each(|clusters| self.adopt(graph, clusters));
            } else if let Some((index, solver)) = &mut self.at_hand {
                let (index, most) = (*index, solver.advance(most_bytes, workspace, rng, effort));
                most.into_iter().for_each(|most| self.conclude(index, most));
            } else if let Some(index) = self.unsolved.pop() {
                self.begin(graph, index, cover, effort);
            } else if let Some((_, index)) = self.merging.pop_first() {
                self.merge(graph, index, effort);
            } else {
                return true;
            }
        }
        false
    }

    fn adopt(&mut self, graph: &impl Adjacency, clusters: Vec<Vec<Vertex>>) {
        for (index, members) in clusters.into_iter().enumerate() {
            members.iter().for_each(|&v| self.cluster_of[v as usize] = index as u32);
            self.clusters.push(Cluster { most: graph.weights().sum(&members), members });
            self.unsolved.push(index);
        }
        self.labels = None;
    }

    fn begin(&mut self, graph: &impl Adjacency, index: usize, cover: &Cover, effort: &mut Effort) {
        let Cluster { members, most } = &self.clusters[index];
        let known =
            members.iter().filter(|&&v| !cover.contains(v)).map(|&v| graph.weights().of(v)).sum();
        if known == *most {
            return self.conclude(index, known);
        }
        let cluster =
            Subproblem::new(graph, &BitSet::with_members(cover.len(), members.iter().copied()));
        effort.spend(
            price::VISIT * cluster.graph().edge_count() + cover.len() / price::BITS_PER_WORK,
        );
        self.at_hand = Some((index, Solver::new(cluster, known, effort)));
    }

    fn conclude(&mut self, index: usize, most: Weight) {
        let cluster = &mut self.clusters[index];
        self.most -= std::mem::replace(&mut cluster.most, most) - most;
        self.merging.insert((cluster.members.len(), index));
        self.at_hand = None;
    }

    fn merge(&mut self, graph: &impl Adjacency, index: usize, effort: &mut Effort) {
        let Some(host) = self.closest_to(graph, index, effort) else { return };
        let guest = std::mem::take(&mut self.clusters[index]);
        guest.members.iter().for_each(|&v| self.cluster_of[v as usize] = host as u32);
        self.merging.remove(&(self.clusters[host].members.len(), host));
        self.clusters[host].members.extend(guest.members);
        self.clusters[host].most += guest.most;
        self.unsolved.push(host);
    }

    /// The cluster with the most links to this one for its size, of those that it would fit with.
    fn closest_to(
        &self,
        graph: &impl Adjacency,
        index: usize,
        effort: &mut Effort,
    ) -> Option<usize> {
        let (size, mut links) =
            (|index: usize| self.clusters[index].members.len(), BTreeMap::<usize, usize>::new());
        for &v in &self.clusters[index].members {
            effort.spend(price::VISIT * (1 + graph.degree(v)));
            graph.for_each_neighbour(v, |u| {
                *links.entry(self.cluster_of[u as usize] as usize).or_default() += 1
            });
        }
        links.retain(|&other, _| {
            other != index && size(index) + size(other) <= BranchAndBound::MOST_ORDERED
        });
        let closest = links
            .into_iter()
            .max_by(|&(a, to_a), &(b, to_b)| (to_a * size(b)).cmp(&(to_b * size(a))));
        closest.map(|(other, _)| other)
    }
}
