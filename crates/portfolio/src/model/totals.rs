//! How the costs of the parts add up to that of the input, and likewise their bounds.
//!
//! The input is covered through any one of its *alternatives*: a cover problem has one, and a
//! clique may lie in any of several places. An alternative is the sum of its *blocks*, its
//! connected components. A block is covered either through its kernel, which is the sum of its
//! parts, or through its *original* graph, which is a part too.

use hypercover_graph::{Cost, Hasher};
use serde::{Deserialize, Serialize};

/// A part's number.
pub type PartId = usize;

/// Where a part stands.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub alternative: usize,
    pub block: usize,
    pub is_original: bool,
}

/// What is added up, which decides between the two routes to a block.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Measure {
    Costs,
    Bounds,
}

/// The value of a block by each route.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Routes {
    pub kernel: Cost,
    pub original: Cost,
}

/// A value for each part, block and alternative.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Totals {
    measure: Measure,
    pub parts: Vec<Cost>,
    pub blocks: Vec<Routes>,
    pub alternatives: Vec<Cost>,
}

impl Totals {
    pub fn new(measure: Measure) -> Self {
        Self { measure, parts: Vec::new(), blocks: Vec::new(), alternatives: Vec::new() }
    }

    /// Adds a block to the last alternative.
    pub fn push_block(&mut self, routes: Routes) {
        let value = self.value(routes);
        self.blocks.push(routes);
        if let Some(sum) = self.alternatives.last_mut() {
            *sum = *sum + value;
        }
    }

    /// The value of the input.
    pub fn total(&self) -> Cost {
        self.alternatives.iter().copied().min().unwrap_or_default()
    }

    pub fn block(&self, block: usize) -> Cost {
        self.value(self.blocks[block])
    }

    pub fn set(&mut self, part: PartId, place: Place, value: Cost) {
        (self.blocks[place.block], self.alternatives[place.alternative]) =
            self.with(part, place, value);
        self.parts[part] = value;
    }

    /// The value of the input if `part` had this one.
    pub fn total_with(&self, part: PartId, place: Place, value: Cost) -> Cost {
        let (_, own) = self.with(part, place, value);
        let others =
            self.alternatives.iter().enumerate().filter(|&(index, _)| index != place.alternative);
        others.fold(own, |least, (_, &other)| least.min(other))
    }

    pub fn hash_into(&self, hasher: &mut Hasher) {
        let blocks = self.blocks.iter().flat_map(|routes| [routes.kernel, routes.original]);
        for costs in [&self.parts, &blocks.collect(), &self.alternatives] {
            hasher.list(&Vec::from_iter(costs.iter().map(|cost| cost.weight())));
        }
    }

    fn with(&self, part: PartId, place: Place, value: Cost) -> (Routes, Cost) {
        let mut routes = self.blocks[place.block];
        if place.is_original {
            routes.original = value;
        } else {
            routes.kernel = routes.kernel + value - self.parts[part];
        }
        (
            routes,
            self.alternatives[place.alternative] + self.value(routes) - self.block(place.block),
        )
    }

    fn value(&self, routes: Routes) -> Cost {
        match self.measure {
            Measure::Costs => routes.kernel.min(routes.original),
            Measure::Bounds => routes.kernel.max(routes.original),
        }
    }
}
