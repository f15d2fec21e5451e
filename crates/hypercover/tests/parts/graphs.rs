//! Graphs to put together, and a run on them.

use hypercover::{Config, Outcome, Problem, Solver};
use hypercover_graph::{Graph, Rng, Vertex};
use rand::SeedableRng;

pub fn rng() -> Rng {
    Rng::seed_from_u64(1)
}

pub fn config(problem: Problem, epochs: u64) -> Config {
    Config::default().problem(problem).seed(1).islands(2).epochs(epochs)
}

pub fn solve(graph: &Graph, config: &Config) -> Outcome {
    let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
    let graph = hypercover::Graph::from_edges(graph.vertex_count(), edges).unwrap();
    Solver::new(&graph, config).solve().unwrap()
}

/// The graphs side by side, and `ties` between their vertices.
pub fn union(graphs: &[&Graph], ties: impl IntoIterator<Item = (Vertex, Vertex)>) -> Graph {
    let (mut count, mut edges) = (0, Vec::from_iter(ties));
    for graph in graphs {
        edges.extend(graph.edges().map(|(u, v)| (count + u, count + v)));
        count += graph.vertex_count() as Vertex;
    }
    Graph::from_edges(count as usize, &edges)
}

pub fn isolated(count: usize) -> Graph {
    Graph::from_edges(count, &[])
}

pub fn path(count: Vertex) -> Graph {
    Graph::from_edges(count as usize, &Vec::from_iter((1..count).map(|v| (v - 1, v))))
}

/// A torus in which each vertex is joined to those that `steps` lead to.
pub fn torus(side: Vertex, steps: &[(Vertex, Vertex)]) -> Graph {
    let links = |v: Vertex| {
        steps
            .iter()
            .map(move |(down, right)| (v, (v / side + down) % side * side + (v + right) % side))
    };
    Graph::from_edges((side * side) as usize, &Vec::from_iter((0..side * side).flat_map(links)))
}

pub const SQUARE: &[(Vertex, Vertex)] = &[(0, 1), (1, 0)];
pub const TRIANGULAR: &[(Vertex, Vertex)] = &[(0, 1), (1, 0), (1, 1)];
