//! `auto` for cliques in sparse graphs, whose complement would not fit in memory.
//!
//! In degeneracy order a clique lies among the later neighbours of its first vertex, and those are
//! few. Most such neighbourhoods are pruned by core number or solved exactly; islands search the
//! rest. A "cover" here is everything but the clique: a cover of the complement that is never
//! built.

mod census;
mod hunter;

use hypercover_engine::State;
use hypercover_engine::island::{Algorithm, Island, Layout, Seat};
use hypercover_graph::{Cost, Cover, Graph, Rng};
use hypercover_topology::Shape;

use self::census::Census;
use self::hunter::Hunter;
use crate::Allowance;

/// The search for a large clique in one sparse graph.
pub struct SparseCliques(Census);

impl SparseCliques {
    /// Whether `graph` is better searched by neighbourhoods than by its complement.
    pub fn suits(graph: &Graph) -> bool {
        graph.vertex_count() > 64 && graph.vertex_count().pow(2) > 20 * graph.edge_count()
    }

    /// Solves the easy neighbourhoods and lists the hard ones.
    pub fn new(graph: &Graph, allowance: Allowance) -> Self {
        Self(Census::take(graph, allowance))
    }
}

impl Algorithm for SparseCliques {
    fn layout(&self) -> Layout {
        Layout { shape: Some(Shape::Ring), pot_levels: 0 }
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Cover]) -> Box<dyn Island + '_> {
        Hunter::new(&self.0, seat, rng, seeds).boxed(&self.0)
    }

    fn restore(&self, _: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        Hunter::restored(&self.0, state)
    }

    fn fingerprint(&self) -> u64 {
        self.0.hard.iter().fold(self.0.best.len() as u64, |hash, &v| {
            hash.wrapping_mul(0x100_0000_01B3) ^ u64::from(v)
        })
    }

    fn island_bytes(&self) -> usize {
        self.0.vertex_count() * 3 + 12 * self.0.most.pow(2)
    }

    fn bound(&self) -> Cost {
        Cost::new(self.0.vertex_count() - self.0.most)
    }
}
