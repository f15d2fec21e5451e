//! Goes through the cliques of a sparse or a large graph, one neighbourhood at a time.

use hypercover_exact::{BranchAndBound, Enumeration, Marks, Ranking, Workspace};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{Adjacency, Effort, Vertex, Weight, price};

use crate::conflicts::Visitor;

/// Calls `visit` once with each clique from `floor` on, and tells whether the effort has lasted.
pub(crate) fn enumerate(
    graph: &impl Adjacency,
    mut floor: Weight,
    is_maximal: bool,
    effort: &mut Effort,
    visit: &mut Visitor,
) -> bool {
    if floor == 0 && (!is_maximal || graph.vertex_count() == 0) {
        floor = visit(&[], 0, effort);
    }
    let order = Degeneracy::of(graph).order.into_iter().rev().collect();
    let Some(ranking) = Ranking::new(graph, order, effort) else { return false };
    let (mut workspace, mut marks, names) =
        (Workspace::default(), Marks::default(), ranking.names());
    for (ranks, &v) in ranking.predecessors().iter().zip(names) {
        let (own, mut clique) = (graph.weights().of(v), Vec::new());
        let need = floor.saturating_sub(own);
        effort.spend(price::ALLOCATION);
        if effort.is_spent() {
            return false;
        } else if ranking.rules_out(ranks, need, effort) {
            continue;
        }
        let matrix = ranking.complement_among(ranks, &mut marks, effort);
        effort.spend(BranchAndBound::setup_work(ranks.len(), matrix.edge_count()));
        let lift = |rest: &[Vertex], weight, effort: &mut Effort| {
            clique.clear();
            clique.extend(rest.iter().map(|&at| names[ranks[at as usize] as usize]).chain([v]));
            if !(is_maximal && can_grow(graph, &clique)) {
                floor = visit(&clique, own + weight, effort);
            }
            floor.saturating_sub(own)
        };
        if !Enumeration::new(matrix.into()).run(need, is_maximal, &mut workspace, effort, lift) {
            return false;
        }
    }
    true
}

fn can_grow(graph: &impl Adjacency, clique: &[Vertex]) -> bool {
    let Some(&scarcest) = clique.iter().min_by_key(|&&v| graph.degree(v)) else { return false };
    let mut has_room = false;
    graph.for_each_neighbour(scarcest, |u| {
        has_room = has_room || clique.iter().all(|&v| graph.has_edge(v, u));
    });
    has_room
}
