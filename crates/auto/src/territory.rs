//! Where on a large kernel an island opens its windows.

use hypercover_graph::{Cover, Graph, Rng, Vertex};
use hypercover_search::Window;
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// How many vertices are drawn for each centre.
const DRAWS: usize = 32;

/// An island's stretch of the vertex numbers. Neighbours are numbered close together, so islands
/// seldom work on the same place, and their gains add up.
#[derive(Serialize, Deserialize)]
pub(crate) struct Territory {
    stretch: std::ops::Range<usize>,
    /// How often each vertex of the stretch lay in a window; halved when a count is full.
    visits: Vec<u8>,
}

impl Territory {
    pub fn new(graph: &Graph, island: usize, islands: usize) -> Self {
        let first = graph.vertex_count() * island / islands;
        let stretch = first..(graph.vertex_count() * (island + 1) / islands).max(first + 1);
        Self { visits: vec![0; stretch.len()], stretch }
    }

    pub fn size(&self) -> usize {
        self.stretch.len()
    }

    /// A window of `size` vertices, around one that few windows have held.
    pub fn open(&mut self, graph: &Graph, cover: &Cover, size: usize, rng: &mut Rng) -> Window {
        let centre = || {
            let offset = (0..DRAWS)
                .map(|_| rng.random_range(0..self.visits.len()))
                .min_by_key(|&offset| self.visits[offset])?;
            Some((self.stretch.start + offset) as Vertex)
        };
        let region = Window::ball(graph, std::iter::from_fn(centre).take(size), size);
        let mut is_full = false;
        for v in region.iter().map(|v| v as usize).filter(|v| self.stretch.contains(v)) {
            self.visits[v - self.stretch.start] += 1;
            is_full |= self.visits[v - self.stretch.start] == u8::MAX;
        }
        if is_full {
            self.visits.iter_mut().for_each(|visits| *visits /= 2);
        }
        Window::on(graph, cover, &region)
    }
}
