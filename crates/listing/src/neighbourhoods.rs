//! Goes through the cliques of a sparse graph. Each lies among the later neighbours of its first
//! vertex in the order of degeneracy, and those are few (Eppstein, Löffler and Strash).

use hypercover_exact::{BranchAndBound, Enumeration, Workspace};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{Adjacency, Effort, Graph, Vertex, Weight, price};
use hypercover_portfolio::Input;

use crate::Conflicts;
use crate::conflicts::Visitor;

/// Calls `visit` once with each clique from `floor` on, and tells whether the effort has lasted.
pub(crate) fn enumerate(
    graph: &Graph,
    mut floor: Weight,
    is_maximal: bool,
    effort: &mut Effort,
    visit: &mut Visitor,
) -> bool {
    if floor == 0 && (!is_maximal || graph.vertex_count() == 0) {
        floor = visit(&[], 0, effort);
    }
    let (conflicts, weights) = (Conflicts::Given(Input::ComplementOf(graph)), graph.weights());
    let (mut workspace, mut places) = (Workspace::default(), Vec::new());
    let mut is_later = vec![false; graph.vertex_count()];
    for &v in Degeneracy::of(graph).order.iter().rev() {
        let (later, own) = (graph.neighbours_where(v, |u| is_later[u as usize]), weights.of(v));
        is_later[v as usize] = true;
        effort.spend(price::ALLOCATION + price::LOOKUP * graph.degree(v));
        if own + weights.sum(&later) < floor {
            continue;
        }
        let matrix = conflicts.matrix_among(&later, &mut places);
        effort.spend(BranchAndBound::setup_work(later.len(), matrix.edge_count()));
        let (need, mut clique) = (floor.saturating_sub(own), Vec::new());
        let lift = |rest: &[Vertex], weight, effort: &mut Effort| {
            clique.clear();
            clique.extend(rest.iter().map(|&u| later[u as usize]).chain([v]));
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

fn can_grow(graph: &Graph, clique: &[Vertex]) -> bool {
    let Some(&scarcest) = clique.iter().min_by_key(|&&v| graph.degree(v)) else { return false };
    graph.neighbours(scarcest).iter().any(|&u| clique.iter().all(|&v| graph.has_edge(v, u)))
}
