//! Where migrants go, who leaves and whom they replace: three separate policies.

use hypercover_graph::{Rng, keywords};
use hypercover_topology::{Shape, Tree};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::island::Layout;
use crate::settings;

settings! {
    /// Who sends to whom.
    pub struct TopologySettings {
        /// ring, torus, hypercube, complete, star, random, isolated, hypergamous (through the pots
        /// only) or edges. Unset, hpga and hpga-hc are hypergamous, and auto and island-ga use a
        /// ring.
        /// For example `"torus"`.
        shape: Option<Shape> = None;
        /// How many islands each sends to in the random shape.
        degree: usize = 2, 1, 1024;
        /// The pairs of sender and receiver in the edges shape, as in [[0, 1], [1, 0]].
        edges: Vec<[usize; 2]> = Vec::new();
        /// How many islands or pots feed one pot.
        fan_in: usize = 4, 2, 1024;
        /// How many migrants may wait for an island or a pot. Past that the worst is dropped.
        channel_capacity: usize = 8, 1, 4096;
    }
}

settings! {
    /// What islands exchange with their neighbours.
    pub struct MigrationSettings {
        /// The generations between two emigrations. In auto a generation is one local search,
        /// and a very long one ends the interval.
        interval: u64 = 4, 1, 1_000_000_000;
        /// How many leave each time.
        count: usize = 1, 0, 1024;
        /// Who leaves, as a copy: best, tournament or random.
        selection: Selection = Selection::Best;
        /// Whom an immigrant replaces: worst-if-better, worst or random. The best member stays.
        replacement: Replacement = Replacement::WorstIfBetter;
    }
}

keywords! {
    /// Who leaves.
    pub enum Selection {
        /// The cheapest members.
        Best = "best",
        /// The winners of binary tournaments.
        Tournament = "tournament",
        /// Anyone.
        Random = "random",
    }
}

keywords! {
    /// Whom an immigrant replaces.
    pub enum Replacement {
        /// The worst member, if the immigrant is better.
        WorstIfBetter = "worst-if-better",
        /// The worst member.
        Worst = "worst",
        /// Any member but the best.
        Random = "random",
    }
}

impl TopologySettings {
    /// The links between the islands of an algorithm with this `layout`.
    pub fn shape_for(&self, layout: Layout) -> Shape {
        layout.shape.map_or(Shape::Isolated, |usual| self.shape.unwrap_or(usual))
    }

    /// Those islands, and the pots above them.
    pub fn tree_for(&self, layout: Layout, islands: usize) -> Tree {
        let levels = match (self.shape, layout.shape) {
            // Whoever asks for isolated islands wants a control group.
            (Some(Shape::Isolated), Some(_)) => 0,
            _ => layout.pot_levels.max((self.shape_for(layout) == Shape::Hypergamous).into()),
        };
        Tree::new(islands, self.fan_in, levels)
    }
}

impl MigrationSettings {
    /// The members that leave after `generation`, given the cost of each.
    pub fn emigrants<C: Ord>(&self, generation: u64, costs: &[C], rng: &mut Rng) -> Vec<usize> {
        if !generation.is_multiple_of(self.interval) {
            return Vec::new();
        }
        let mut members: Vec<_> = (0..costs.len()).collect();
        match self.selection {
            Selection::Best => members.sort_by_key(|&member| &costs[member]),
            Selection::Tournament => {
                members.fill_with(|| tournament(costs.len(), |member| &costs[member], rng))
            }
            Selection::Random => members.shuffle(rng),
        }
        members.truncate(self.count);
        members
    }

    /// The member that an immigrant of this cost replaces, if it is kept.
    pub fn displaced<C: Ord>(&self, immigrant: &C, costs: &[C], rng: &mut Rng) -> Option<usize> {
        let best = (0..costs.len()).min_by_key(|&member| &costs[member])?;
        let worst = (0..costs.len()).max_by_key(|&member| &costs[member])?;
        match self.replacement {
            Replacement::Worst if worst != best => Some(worst),
            Replacement::Random if worst != best => {
                Some((best + rng.random_range(1..costs.len())) % costs.len())
            }
            _ => (immigrant < &costs[worst]).then_some(worst),
        }
    }
}

/// The cheaper of two random members.
pub fn tournament<C: Ord>(members: usize, cost: impl Fn(usize) -> C, rng: &mut Rng) -> usize {
    std::cmp::min_by_key(rng.random_range(0..members), rng.random_range(0..members), |&member| {
        cost(member)
    })
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn the_policies_choose_as_named() {
        let (costs, mut rng) = ([7, 3, 9, 5], Rng::seed_from_u64(1));
        let mut policy = MigrationSettings { interval: 5, count: 2, ..Default::default() };
        assert_eq!(policy.emigrants(10, &costs, &mut rng), [1, 3]);
        assert!(policy.emigrants(11, &costs, &mut rng).is_empty());
        assert_eq!([8, 9].map(|cost| policy.displaced(&cost, &costs, &mut rng)), [Some(2), None]);
        policy.replacement = Replacement::Worst;
        assert_eq!(policy.displaced(&99, &costs, &mut rng), Some(2));
        policy.replacement = Replacement::Random;
        assert!(
            (0..50).all(|_| matches!(policy.displaced(&99, &costs, &mut rng), Some(0 | 2 | 3)))
        );
    }
}
