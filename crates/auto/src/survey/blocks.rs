//! Splits a graph into blocks and reduces each on its own, so that none depends on the others.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use hypercover_exact::BitTree;
use hypercover_graph::order::{components, for_each_component};
use hypercover_graph::{Cost, Effort, Graph, Vertex};
use hypercover_reduce::{Kernel, Lifting, Rule, Slabs};
use hypercover_search::greedy_cover;
use rayon::prelude::*;

use super::allowance::Survey;
use super::parts;
use crate::model::{
    Block, Bounded, Part, Piece, Terrain, Transversal, is_dense, is_local_at, is_tree_like,
};

/// Smaller components share one block, since there may be millions.
const LEAST_OWN_BLOCK: usize = 100;
/// Larger ones are renumbered so that neighbours lie close, in memory and in an island's stretch.
const MOST_UNORDERED: usize = 50_000;
const BALLS: usize = 4;
/// No rule applies to a vertex with more neighbours.
const MOST_REDUCIBLE_DEGREE: usize = 2000;
/// Up to this mean degree a graph without triangles is thin, as roads are, and above it tangled.
const MOST_THIN_DEGREE: usize = 5;
/// A larger tangled graph will not be proven, and is better left fit for belief propagation.
const MOST_PROVABLE: usize = 20_000;

pub(super) fn of_lists(graph: &Graph, survey: Survey) -> Vec<Block> {
    if survey.is_too_late_for(graph.edge_count()) {
        return vec![Block::unsurveyed(graph.vertices().collect())];
    }
    let groups = groups(graph);
    let graphs = match &groups[..] {
        [only] if only.is_sorted() => vec![Cow::Borrowed(graph)],
        _ => graph.split(&groups).into_iter().map(Cow::Owned).collect(),
    };
    let survey = survey.among(groups.len());
    let pairs = groups.into_par_iter().zip(graphs);
    pairs.map(|(members, graph)| block(members, graph, survey)).collect()
}

/// The vertices of each block, in the order in which it numbers them.
fn groups(graph: &Graph) -> Vec<Vec<Vertex>> {
    let (mut groups, mut small) = (Vec::new(), Vec::new());
    let mut take = |component: &[Vertex]| {
        if component.len() < LEAST_OWN_BLOCK {
            return small.extend_from_slice(component);
        }
        let mut members = component.to_vec();
        if members.len() <= MOST_UNORDERED {
            members.sort_unstable();
        }
        groups.push(members);
    };
    if graph.vertex_count() > MOST_UNORDERED && is_tangled_throughout(graph) {
        components(graph).iter().for_each(|component| take(component));
    } else {
        for_each_component(graph, take);
    }
    groups.extend((!small.is_empty()).then_some(small));
    groups
}

/// Whether no order could bring neighbours close, as far as a few balls tell.
fn is_tangled_throughout(graph: &Graph) -> bool {
    let start = |ball: usize| ((2 * ball + 1) * graph.vertex_count() / (2 * BALLS)) as Vertex;
    (0..BALLS).into_par_iter().all(|ball| !is_local_at(graph, start(ball)))
}

fn block(members: Vec<Vertex>, graph: Cow<Graph>, survey: Survey) -> Block {
    if survey.is_too_late_for(graph.edge_count()) {
        return Block::unsurveyed(members);
    }
    let (Kernel { graph: kernel, lifting }, bounded) = reduce_and_bound(&graph, survey);
    let original_bound = bounded.as_ref().map_or(Cost::ZERO, |bounded| bounded.bound);
    let mut block = Block { members, lifting, pieces: Vec::new(), original_bound, original: None };
    if survey.is_too_late_for(kernel.edge_count()) {
        return block;
    }
    let groups = components(&kernel);
    if groups.len() == 1
        && kernel.vertex_count() == graph.vertex_count()
        && block.lifting.saved() == 0
    {
        return Block::of(block.members, parts::of_lists(kernel, bounded, survey));
    }
    block.pieces = pieces(kernel, groups, survey);
    block.original = bounded.and_then(|bounded| original(&block, graph, &bounded));
    block
}

/// Folding can hide cliques, so a sparse graph is bounded as it is while it is being reduced.
fn reduce_and_bound(graph: &Graph, survey: Survey) -> (Kernel, Option<Bounded>) {
    let is_solved = AtomicBool::new(false);
    let reduce = || {
        let kernel = reduce(graph, survey);
        is_solved.store(kernel.graph.vertex_count() == 0, Ordering::Relaxed);
        kernel
    };
    let bound = || {
        let is_needless =
            || is_solved.load(Ordering::Relaxed) || (survey.allowance.is_called_off)();
        let has_cliques_to_hide = !is_dense(graph, || greedy_cover(graph))
            && (parts::is_modest(graph) || !is_tree_like(graph));
        let mut effort = Effort::until(parts::bound_work(graph, survey), &is_needless);
        (has_cliques_to_hide && !is_needless()).then(|| Bounded::find(graph, &mut effort))
    };
    let (kernel, bounded) = rayon::join(reduce, bound);
    // How far the bound got before the graph was solved depends on the threads.
    (kernel, bounded.filter(|_| !is_solved.into_inner()))
}

fn reduce(graph: &Graph, survey: Survey) -> Kernel {
    if survey.reduces && graph.vertices().any(|v| graph.degree(v) <= MOST_REDUCIBLE_DEGREE) {
        let is_tangled = 2 * graph.edge_count() > MOST_THIN_DEGREE * graph.vertex_count()
            && graph.vertex_count() > MOST_PROVABLE
            && is_tree_like(graph);
        let rules = Rule::ALL.into_iter().filter(|&rule| rule != Rule::Densifying || !is_tangled);
        let (rules, effort) = (Vec::from_iter(rules), &mut survey.optional(survey.allowance.work));
        match Slabs::of(graph) {
            Some(slabs) => Kernel::in_slabs(graph, &slabs, &rules, effort),
            None => Kernel::new(graph, &rules, effort),
        }
    } else {
        Kernel { graph: graph.clone(), lifting: Lifting::identity(graph.vertex_count()) }
    }
}

fn pieces(kernel: Graph, groups: Vec<Vec<Vertex>>, survey: Survey) -> Vec<Piece> {
    let graphs = if groups.len() == 1 { vec![kernel] } else { kernel.split(&groups) };
    let survey = survey.among(groups.len());
    let pairs = groups.into_par_iter().zip(graphs);
    pairs
        .map(|(members, graph)| Piece { members, part: parts::of_lists(graph, None, survey) })
        .collect()
}

/// The graph as a part of its own, if a proof may come easier there than on the kernel.
fn original(block: &Block, graph: Cow<Graph>, bounded: &Bounded) -> Option<Part> {
    let open = || block.pieces.iter().map(|piece| &piece.part).filter(|part| !part.is_solved());
    // Funnels trade vertices for edges, which can spoil the cliques of branch and bound.
    let kernel_edges: usize = open().map(|part| part.terrain.edge_count()).sum();
    let is_as_simple =
        graph.vertex_count() <= BitTree::MOST_ORDERED && kernel_edges >= graph.edge_count();
    let transversal = transversal(block, bounded);
    (is_as_simple || transversal.is_some())
        .then(|| Part::original(graph.into_owned(), bounded.bound, transversal))
}

/// The search of the original cliques, if they may be met and are better to search than the
/// kernel's. Folds garble a formula, but leave a dense part as it is.
fn transversal(block: &Block, bounded: &Bounded) -> Option<Transversal> {
    let parts = || block.pieces.iter().map(|piece| &piece.part);
    let greedy = parts().fold(block.lifting.offset(), |sum, part| sum + part.start_cost);
    let kernel_bound = parts().fold(block.lifting.offset(), |sum, part| sum + part.bound);
    let has_formula = parts().any(|part| matches!(part.terrain, Terrain::Sparse(_)));
    let is_better = kernel_bound < bounded.bound || (kernel_bound == bounded.bound && has_formula);
    (is_better && bounded.bound < greedy).then(|| bounded.transversal(greedy)).flatten()
}
