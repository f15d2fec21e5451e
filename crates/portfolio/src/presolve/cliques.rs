//! Peels a graph by its best clique so far, and turns what is left into alternatives: each dense
//! core, as the complement of its matrix, and the periphery around them.

use hypercover_graph::order::{ByDegree, Degeneracy};
use hypercover_graph::{
    Adjacency, BitSet, Cost, Cover, Edges, Graph, Vertex, Weight, Work, positions,
};
use hypercover_reduce::dense_cores;
use rayon::prelude::*;

use super::limits::Presolve;
use super::{blocks, parts};
use crate::model::{Block, Form, Part, Periphery, least_depth};

/// At this density a matrix takes as much memory as lists do.
const EVEN_DENSITY: f64 = 1.0 / 32.0;
/// What peeling leaves at this density is taken as one core, without a closer look.
const PLAIN_DENSITY: f64 = 0.25;
/// In a shallower core every neighbourhood is solved at once.
const LEAST_CORE_DEPTH: usize = 48;

pub(super) fn alternatives(graph: &Edges, presolve: Presolve) -> Vec<Vec<Block>> {
    let mut best = quick_clique(graph);
    let least_degree = least_depth(graph, graph.weights().cost(&best).weight());
    let survivors: Vec<_> = graph.vertices().filter(|&v| graph.degree(v) >= least_degree).collect();
    let arcs: usize = survivors.iter().map(|&v| graph.degree(v)).sum();
    let (cores, periphery) = if is_plain(arcs, survivors.len()) {
        (vec![survivors], Some(Periphery::default()))
    } else {
        peel(graph, &mut best, presolve)
    };
    let start = best.complement();
    let Some(periphery) = periphery.filter(|_| !presolve.is_too_late_for(graph.edge_count()))
    else {
        // No island will run, so a bound on all cliques is all that is needed.
        let all = periphery_part(Periphery::default(), graph, start, heaviest_by_degrees(graph));
        return vec![vec![Block::of(graph.vertices().collect(), all)]];
    };
    let most = periphery.batches.iter().map(|batch| batch.most).max().unwrap_or(0);
    let mut alternatives = vec![vec![Block::of(
        graph.vertices().collect(),
        periphery_part(periphery, graph, start, most),
    )]];
    let presolve = presolve.among(cores.len());
    alternatives.par_extend(cores.par_iter().map(|core| complement_blocks(graph, core, presolve)));
    alternatives
}

pub(super) fn is_plain(arcs: usize, vertices: usize) -> bool {
    arcs as f64 >= PLAIN_DENSITY * (vertices as f64).powi(2)
}

/// `start` leaves out the best clique so far. No clique of the periphery weighs more than `most`.
fn periphery_part(periphery: Periphery, graph: &Edges, start: Cover, most: Weight) -> Part {
    let all = Cost::weighing(graph.weights().total(start.len()));
    let bound = (all - Cost::weighing(most)).min(graph.weights().cost(&start));
    Part::new(Form::Periphery(periphery), graph.weights().clone(), start, bound)
}

/// The dense cores and the periphery of what may beat `best`, which may grow on the way.
fn peel(
    graph: &Graph,
    best: &mut BitSet,
    presolve: Presolve,
) -> (Vec<Vec<Vertex>>, Option<Periphery>) {
    let effort = &mut presolve.essential(Work::MAX);
    let degeneracy = Degeneracy::within(graph, effort);
    let depth = positions(graph.vertex_count(), [&degeneracy.order[..]]);
    let deepest = greedy_clique(graph, |v| depth[v as usize].into());
    if graph.cost(&deepest) > graph.cost(best) {
        *best = deepest;
    }
    let to_beat = graph.cost(best).weight();
    let mut cores =
        dense_cores(graph, &degeneracy, LEAST_CORE_DEPTH.max(least_depth(graph, to_beat)), effort);
    cores.retain(|core| {
        core.density() >= EVEN_DENSITY && core.mean_degree >= LEAST_CORE_DEPTH as f64
    });
    let periphery = Periphery::new(graph, &degeneracy, &cores, to_beat, effort);
    (cores.into_iter().map(|core| core.members).collect(), periphery)
}

/// The complement of `core`, a block for each component. Only one that is so sparse that lists take
/// less memory than its matrix is turned into those, for the reductions and sparse searches.
fn complement_blocks(graph: &Edges, core: &[Vertex], presolve: Presolve) -> Vec<Block> {
    let matrix = graph.matrix_among(core).into_complement();
    let (mut dense, mut sparse) = (Vec::new(), BitSet::new(core.len()));
    for component in matrix.components() {
        let arcs: usize = component.iter().map(|&v| matrix.degree(v)).sum();
        if arcs as f64 > EVEN_DENSITY * (component.len() as f64).powi(2) {
            dense.push(component);
        } else {
            component.into_iter().for_each(|v| sparse.insert(v));
        }
    }
    let presolve = presolve.among(dense.len() + 1);
    if dense.first().is_some_and(|only| only.len() == core.len()) {
        return vec![Block::of(core.to_vec(), parts::of_matrix(matrix, presolve))];
    }
    let names: Vec<_> = sparse.iter().map(|v| core[v as usize]).collect();
    let mut blocks = blocks::of_lists(&matrix.induced_by(&sparse), presolve);
    blocks.iter_mut().for_each(|block| block.rename(&names));
    for component in dense {
        let members = component.iter().map(|&v| core[v as usize]).collect();
        blocks.push(Block::of(members, parts::of_matrix(matrix.induced(&component), presolve)));
    }
    blocks
}

/// Keeps adding the vertex that fits and has the most weight times degree.
pub(super) fn quick_clique(graph: &Edges) -> BitSet {
    greedy_clique(graph, |v| u128::from(graph.weights().of(v)) * (1 + graph.degree(v)) as u128)
}

/// Keeps adding the vertex that fits and has the most `promise`.
fn greedy_clique(graph: &impl Adjacency, promise: impl Fn(Vertex) -> u128) -> BitSet {
    let mut clique = BitSet::new(graph.vertex_count());
    if let Some(hub) = graph.vertices().max_by_key(|&v| promise(v)) {
        let mut candidates = graph.neighbours_where(hub, |_| true);
        candidates.sort_by_cached_key(|&v| std::cmp::Reverse(promise(v)));
        clique.insert(hub);
        graph.grow_clique(&mut clique, candidates);
    }
    clique
}

pub(super) fn heaviest_by_degrees(graph: &Edges) -> Weight {
    graph.weights().heaviest().saturating_mul(most_by_degrees(graph) as Weight)
}

/// A clique of `k` needs `k` vertices with `k - 1` neighbours.
pub(super) fn most_by_degrees(graph: &Edges) -> usize {
    let sorted = ByDegree::new(graph);
    let from_the_top = sorted.between(0, usize::MAX).iter().rev().enumerate();
    from_the_top.take_while(|&(above, &v)| graph.degree(v) >= above).count()
}
