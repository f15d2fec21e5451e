//! Edge weighting (after Cai, Su, Luo and Sattar's NuMVC, with FastVC's sampled removal).
//!
//! The search holds one vertex fewer than its best cover and trades vertices to cover the edges
//! that are open. An edge gains weight for as long as it stays open, which reshapes local optima.

use hypercover_graph::{Cover, Graph, Price, Rng, Vertex, Work};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use crate::Spent;
use crate::random::below;

/// The vertices among which one is dropped, and how many times as many when the cover shrinks.
const MOST_SAMPLES: usize = 200;
const SHRINKING_CARE: usize = 4;
/// Weights are divided by this when their mean reaches half the vertices, or before stakes overflow.
const FORGETTING: u32 = 4;
const MOST_ADDED_WEIGHT: usize = 1 << 30;
/// The work of a trade by the edges that it touches, and for each sample.
const TRADE: Price = Price(40, 3);
const SAMPLE_WORK: usize = 2;
/// That of copying the cover, by its hundreds of vertices.
const COPY: Price = Price(20, 1);

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Weighting {
    /// For each list entry of the graph, its edge.
    edge_of: Vec<u32>,
    weights: Vec<u32>,
    /// The uncovered edges, with their ends.
    open: Vec<(u32, Vertex, Vertex)>,
    vertices: Vec<State>,
    cover: Cover,
    /// The cover as a list, to sample from.
    members: Vec<Vertex>,
    step: u32,
    added_weight: usize,
    best: Cover,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct State {
    /// The weight of the edges to neighbours outside the cover: what a move gains or loses.
    stake: u32,
    moved_at: u32,
    /// A vertex may not return until a neighbour has moved.
    is_barred: bool,
}

impl Weighting {
    /// Starts from `cover`.
    pub fn new(graph: &Graph, cover: &Cover) -> Self {
        let mut edge_of = vec![0; 2 * graph.edge_count()];
        let mut next_arc: Vec<_> = graph.vertices().map(|v| graph.arcs(v).start).collect();
        for ((u, v), edge) in graph.edges().zip(0..) {
            for end in [u, v] {
                edge_of[next_arc[end as usize]] = edge;
                next_arc[end as usize] += 1;
            }
        }
        let mut search = Self {
            edge_of,
            weights: vec![1; graph.edge_count()],
            open: Vec::new(),
            vertices: vec![State::default(); graph.vertex_count()],
            cover: cover.clone(),
            members: cover.iter().collect(),
            step: 0,
            added_weight: 0,
            best: cover.clone(),
        };
        search.count_stakes(graph);
        search
    }

    /// The latest of the smallest covers so far.
    pub fn best(&self) -> &Cover {
        &self.best
    }

    /// Searches until the budget is spent or the best cover has shrunk to `goal` vertices.
    pub fn run(&mut self, graph: &Graph, goal: usize, budget: Work, rng: &mut Rng) -> Spent {
        let (mut spent, mut newest) = (Spent::default(), Vertex::MAX);
        let samples = MOST_SAMPLES.min(self.members.len());
        while spent.work < budget {
            if self.open.is_empty() {
                self.best.clone_from(&self.cover);
                spent.work += COPY.of(self.cover.len() / 100) as Work;
                if self.members.len() <= goal.max(1) {
                    break;
                }
                self.drop_cheapest(graph, Vertex::MAX, SHRINKING_CARE * samples, rng);
                continue;
            }
            self.step = self.step.wrapping_add(1);
            let dropped = self.drop_cheapest(graph, newest, samples, rng);
            let (_, u, v) = self.open[below(rng.next_u32(), self.open.len())];
            let merit = |v: Vertex| {
                let state = self.vertices[v as usize];
                (!state.is_barred, state.stake, self.step.wrapping_sub(state.moved_at))
            };
            newest = if merit(u) > merit(v) { u } else { v };
            self.add(graph, newest);
            self.raise_weights(graph);
            let edges = graph.degree(dropped) + graph.degree(newest) + self.open.len();
            spent.work += (TRADE.of(edges) + SAMPLE_WORK * samples) as Work;
            spent.moves += 1;
        }
        spent
    }

    /// Takes the sampled vertex with the least at stake out of the cover, the oldest among equals.
    fn drop_cheapest(
        &mut self,
        graph: &Graph,
        spared: Vertex,
        samples: usize,
        rng: &mut Rng,
    ) -> Vertex {
        let (mut random, mut cheapest) = (rng.next_u64(), (u64::MAX, 0));
        for _ in 0..samples {
            random = random.wrapping_mul(0xD134_2543_DE82_EF95).wrapping_add(1);
            let index = below((random >> 32) as u32, self.members.len());
            let state = self.vertices[self.members[index] as usize];
            let price =
                u64::from(state.stake) << 32 | u64::from(!self.step.wrapping_sub(state.moved_at));
            let price = if self.members[index] == spared { u64::MAX } else { price };
            cheapest =
                std::hint::select_unpredictable(price < cheapest.0, (price, index), cheapest);
        }
        let v = self.members.swap_remove(cheapest.1);
        self.cover.remove(v);
        for (&u, &edge) in graph.neighbours(v).iter().zip(&self.edge_of[graph.arcs(v)]) {
            let state = &mut self.vertices[u as usize];
            state.stake += self.weights[edge as usize];
            state.is_barred = false;
            if !self.cover.contains(u) {
                self.open.push((edge, u, v));
            }
        }
        self.vertices[v as usize].is_barred = true;
        self.vertices[v as usize].moved_at = self.step;
        v
    }

    fn add(&mut self, graph: &Graph, v: Vertex) {
        self.cover.insert(v);
        self.members.push(v);
        for (&u, &edge) in graph.neighbours(v).iter().zip(&self.edge_of[graph.arcs(v)]) {
            let state = &mut self.vertices[u as usize];
            state.stake -= self.weights[edge as usize];
            state.is_barred = false;
        }
        self.open.retain(|&(_, a, b)| a != v && b != v);
        self.vertices[v as usize].moved_at = self.step;
    }

    fn raise_weights(&mut self, graph: &Graph) {
        for &(edge, u, v) in &self.open {
            self.weights[edge as usize] += 1;
            self.vertices[u as usize].stake += 1;
            self.vertices[v as usize].stake += 1;
        }
        self.added_weight += self.open.len();
        if self.added_weight
            > (graph.vertex_count() / 2 * self.weights.len()).min(MOST_ADDED_WEIGHT)
        {
            self.weights.iter_mut().for_each(|weight| *weight = 1 + *weight / FORGETTING);
            self.added_weight /= FORGETTING as usize;
            self.count_stakes(graph);
        }
    }

    fn count_stakes(&mut self, graph: &Graph) {
        for v in graph.vertices() {
            let arcs = graph.neighbours(v).iter().zip(&self.edge_of[graph.arcs(v)]);
            let exposed = arcs.filter(|&(&u, _)| !self.cover.contains(u));
            self.vertices[v as usize].stake =
                exposed.map(|(_, &edge)| self.weights[edge as usize]).sum();
        }
    }
}
