//! The islands and pots of a run: their seats, their routes and the ranks they live on.

use hypercover_topology::{Links, Shape, Tree};
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use crate::island::{Individual, Layout, Route, Seat};

/// An individual on its way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Migrant {
    pub from: usize,
    pub to: usize,
    pub route: Route,
    pub individual: Individual,
}

pub(super) struct Network {
    links: Links,
    pub tree: Tree,
    ranks: usize,
}

impl Network {
    pub fn new(layout: Layout, plan: &Plan) -> Self {
        let settings = plan.topology;
        let shape = layout.shape.map_or(Shape::Isolated, |usual| settings.shape.unwrap_or(usual));
        let levels = layout.pot_levels.max(usize::from(shape == Shape::Hypergamous));
        Self {
            links: Links {
                shape,
                islands: plan.islands,
                degree: settings.degree,
                seed: plan.seed,
                edges: settings.edges.clone(),
            },
            tree: Tree::new(plan.islands, settings.fan_in, levels),
            ranks: plan.transport.ranks(),
        }
    }

    pub fn seat(&self, node: usize) -> Seat {
        match self.tree.level(node) {
            0 => Seat::Island { index: node, count: self.links.islands },
            level => Seat::Pot { level, top: self.tree.parent(node).is_none() },
        }
    }

    /// Consecutive islands share a rank, which keeps most links and low pots local.
    pub fn rank_of(&self, node: usize) -> usize {
        self.tree.host(node) * self.ranks / self.links.islands
    }

    /// A copy of `individual` for each node that `route` leads to.
    pub fn address(&self, from: usize, route: Route, individual: &Individual) -> Vec<Migrant> {
        let receivers = match route {
            Route::Neighbours if self.links.shape != Shape::Hypergamous => {
                self.links.receivers(from)
            }
            Route::Neighbours | Route::Up => Vec::from_iter(self.tree.parent(from)),
            Route::Down => self.tree.children(from).collect(),
        };
        receivers
            .into_iter()
            .map(|to| Migrant { from, to, route, individual: individual.clone() })
            .collect()
    }
}
