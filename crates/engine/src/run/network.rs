//! The islands and pots of a run: their seats, their routes and the ranks they live on.

use hypercover_graph::{BitSet, Cost};
use hypercover_topology::{Links, Shape, Tree};
use serde::{Deserialize, Serialize};

use super::delta::Delta;
use super::plan::Plan;
use crate::descent::Line;
use crate::island::{Individual, Layout, Route, Seat};

/// An individual on its way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Migrant {
    pub from: usize,
    pub to: usize,
    pub route: Route,
    pub cost: Cost,
    pub delta: Delta,
    pub genotype: BitSet,
    pub message: Vec<u8>,
    pub line: Line,
}

impl Migrant {
    pub fn unpack(self) -> (Route, Individual) {
        let Self { route, cost, delta, genotype, message, line, .. } = self;
        (route, Individual { cost, cover: delta.cover(), genotype, message, descent: line.into() })
    }

    /// The same without what depends on the clock or on earlier migrants, so that equal states save
    /// alike.
    pub fn timeless(&self) -> Self {
        Self { delta: Delta::whole(self.delta.cover()), line: Line::default(), ..self.clone() }
    }
}

pub(super) struct Network {
    links: Links,
    pub tree: Tree,
    ranks: usize,
}

impl Network {
    pub fn new(layout: Layout, plan: &Plan) -> Self {
        let settings = plan.topology;
        Self {
            links: Links {
                shape: settings.shape_for(layout),
                islands: plan.islands,
                degree: settings.degree,
                seed: plan.seed,
                edges: settings.edges.clone(),
            },
            tree: settings.tree_for(layout, plan.islands),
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

    /// The nodes that `route` leads to.
    pub fn receivers(&self, from: usize, route: Route) -> Vec<usize> {
        match route {
            Route::Neighbours if self.links.shape != Shape::Hypergamous => {
                self.links.receivers(from)
            }
            Route::Neighbours | Route::Up => Vec::from_iter(self.tree.parent(from)),
            Route::Down => self.tree.children(from).collect(),
        }
    }
}
