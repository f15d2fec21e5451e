//! A bound from clusters: no independent set is heavier than the sum of theirs.
//!
//! The clusters start small, and the caller solves them one by one. Then the smallest keeps merging with the one
//! that it is linked to most densely, which never loosens the bound.

mod labels;

use std::collections::{BTreeMap, BTreeSet};

use hypercover_graph::{Adjacency, Cost, Cover, Effort, Rng, Vertex, Weight, price};
use serde::{Deserialize, Serialize};

use self::labels::LabelPropagation;
use crate::branch_and_bound::BranchAndBound;

/// The state of the bound.
#[derive(Serialize, Deserialize)]
pub struct Clusters {
    labels: Option<LabelPropagation>,
    clusters: Vec<Cluster>,
    cluster_of: Vec<u32>,
    unsolved: Vec<usize>,
    /// The solved clusters that may still merge, by their size.
    merging: BTreeSet<(usize, usize)>,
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
            most: total,
            total,
        }
    }

    /// No cover costs less.
    pub fn bound(&self) -> Cost {
        Cost::weighing(self.total - self.most)
    }

    /// Whether nothing is left to solve or merge.
    pub fn is_done(&self) -> bool {
        self.labels.is_none() && self.unsolved.is_empty() && self.merging.is_empty()
    }

    /// Goes on to the next cluster that needs solving, unless the effort runs out first. One does not
    /// if what `cover` leaves out of it meets its bound.
    pub fn next(
        &mut self,
        graph: &impl Adjacency,
        cover: &Cover,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Vec<Vertex>> {
        while !effort.is_spent() {
            if let Some(labels) = &mut self.labels {
                let clusters = labels.advance(graph, rng, effort);
                clusters.into_iter().for_each(|clusters| self.adopt(graph, clusters));
            } else if let Some(&index) = self.unsolved.last() {
                let Cluster { members, most } = &mut self.clusters[index];
                let left_out = members.iter().filter(|&&v| !cover.contains(v));
                let known = left_out.map(|&v| graph.weights().of(v)).sum();
                if known < *most {
                    members.sort_unstable();
                    effort.spend(
                        price::ALLOCATION * members.len() + cover.len() / price::BITS_PER_WORK,
                    );
                    return Some(members.clone());
                }
                self.conclude(known);
            } else {
                let (_, index) = self.merging.pop_first()?;
                self.merge(graph, index, effort);
            }
        }
        None
    }

    /// Takes note that no independent set of the latest cluster weighs more than `most`.
    pub fn conclude(&mut self, most: Weight) {
        let Some(index) = self.unsolved.pop() else { return };
        let cluster = &mut self.clusters[index];
        self.most -= cluster.most.saturating_sub(most);
        cluster.most = cluster.most.min(most);
        self.merging.insert((cluster.members.len(), index));
    }

    fn adopt(&mut self, graph: &impl Adjacency, clusters: Vec<Vec<Vertex>>) {
        for (index, members) in clusters.into_iter().enumerate() {
            members.iter().for_each(|&v| self.cluster_of[v as usize] = index as u32);
            self.clusters.push(Cluster { most: graph.weights().sum(&members), members });
            self.unsolved.push(index);
        }
        self.labels = None;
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
