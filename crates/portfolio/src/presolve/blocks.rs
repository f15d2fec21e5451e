//! Splits a graph into blocks and reduces each on its own, so that none depends on the others.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use hypercover_exact::BranchAndBound;
use hypercover_graph::order::components;
use hypercover_graph::{Cost, Cover, Effort, Graph, Vertex};
use hypercover_memory::Lease;
use hypercover_reduce::{Chunks, Kernel, Lifting, Rule, line_graph_groups};
use hypercover_search::greedy_cover;
use rayon::prelude::*;

use super::bounds::Bounded;
use super::components::block_members;
use super::limits::Presolve;
use super::parts;
use crate::model::{Block, Form, Part, Piece, Role, Sparse, is_dense, is_tree_like};

/// The most memory that reducing a block takes, for each vertex and each edge.
const VERTEX_BYTES: usize = 100;
const EDGE_BYTES: usize = 24;
/// No rule applies to a vertex with more neighbours.
const MOST_REDUCIBLE_DEGREE: usize = 2000;
/// Up to this mean degree a graph without triangles is thin, as roads are, and above it tangled.
const MOST_THIN_DEGREE: usize = 5;
/// A larger tangled graph will not be proven, and is better left fit for belief propagation.
const MOST_PROVABLE: usize = 20_000;

pub(super) fn of_lists(graph: &Graph, presolve: Presolve) -> Vec<Block> {
    if presolve.is_too_late_for(graph.edge_count()) {
        return vec![Block::untouched(graph.vertices().collect())];
    }
    let groups = block_members(graph);
    let presolve = presolve.among(groups.len());
    if let [only] = &groups[..]
        && only.is_sorted()
    {
        return Vec::from_iter(
            groups.into_iter().map(|all| block(all, Cow::Borrowed(graph), presolve)),
        );
    }
    let subgraph = graph.splitter(&groups);
    let block_on = |members: Vec<Vertex>| {
        if presolve.is_too_late_for(graph.edge_count()) {
            return Block::untouched(members);
        }
        let graph = Cow::Owned(subgraph(&members));
        block(members, graph, presolve)
    };
    groups.into_par_iter().map(block_on).collect()
}

fn block(members: Vec<Vertex>, graph: Cow<Graph>, presolve: Presolve) -> Block {
    if presolve.is_too_late_for(graph.edge_count()) {
        return Block::untouched(members);
    }
    let (Kernel { graph: kernel, lifting }, bounded) = reduce_and_bound(&graph, presolve);
    let original_bound = bounded.as_ref().map_or(Cost::ZERO, |bounded| bounded.bound);
    let mut block = Block::new(members, lifting);
    block.original_bound = original_bound;
    if presolve.is_too_late_for(kernel.edge_count()) {
        return block;
    }
    let groups = components(&kernel);
    if groups.len() == 1
        && kernel.vertex_count() == graph.vertex_count()
        && block.lifting.saved() == 0
    {
        return Block::of(block.members, parts::of_lists(kernel, bounded, presolve));
    }
    block.pieces = pieces(kernel, groups, presolve);
    block.original = original(&block, graph, bounded);
    block.settle_solved_pieces();
    block
}

/// Folding can hide cliques, so a sparse graph is bounded as it is while it is being reduced.
fn reduce_and_bound(graph: &Graph, presolve: Presolve) -> (Kernel, Option<Bounded>) {
    let is_solved = AtomicBool::new(false);
    let reduce = || {
        let kernel = reduce(graph, presolve);
        is_solved.store(kernel.graph.vertex_count() == 0, Ordering::Relaxed);
        kernel
    };
    let bound = || {
        let is_needless = || is_solved.load(Ordering::Relaxed) || (presolve.limits.is_called_off)();
        let has_cliques_to_hide = !is_dense(graph, || greedy_cover(graph))
            && (parts::is_modest(graph) || !is_tree_like(graph));
        let mut effort = Effort::until(parts::bound_work(graph, presolve), &is_needless);
        (has_cliques_to_hide && !is_needless()).then(|| Bounded::find(graph, &mut effort))
    };
    let (kernel, bounded) = rayon::join(reduce, bound);
    // How far the bound got before the graph was solved depends on the threads.
    (kernel, bounded.filter(|_| !is_solved.into_inner()))
}

fn reduce(graph: &Graph, presolve: Presolve) -> Kernel {
    let mut lease = Lease::default();
    let bytes = VERTEX_BYTES * graph.vertex_count() + EDGE_BYTES * graph.edge_count();
    if presolve.reduces
        && graph.vertices().any(|v| graph.degree(v) <= MOST_REDUCIBLE_DEGREE)
        && presolve.can_borrow(&mut lease, bytes)
    {
        let is_tangled = 2 * graph.edge_count() > MOST_THIN_DEGREE * graph.vertex_count()
            && graph.vertex_count() > MOST_PROVABLE
            && is_tree_like(graph);
        let rules = Rule::ALL.into_iter().filter(|&rule| rule != Rule::Densifying || !is_tangled);
        let (rules, effort) = (Vec::from_iter(rules), &mut presolve.optional(presolve.limits.work));
        match Chunks::of(graph) {
            Some(chunks) => Kernel::in_chunks(graph, &chunks, &rules, effort),
            None => Kernel::new(graph, &rules, effort),
        }
    } else {
        Kernel { graph: graph.clone(), lifting: Lifting::identity(graph.vertex_count()) }
    }
}

fn pieces(kernel: Graph, groups: Vec<Vec<Vertex>>, presolve: Presolve) -> Vec<Piece> {
    let presolve = presolve.among(groups.len());
    let piece = |members, graph| Piece { members, part: parts::of_lists(graph, None, presolve) };
    if let [all] = &groups[..] {
        return vec![piece(all.clone(), kernel)];
    }
    let subgraph = kernel.splitter(&groups);
    let piece_on = |members: Vec<Vertex>| {
        let graph = (!presolve.is_too_late_for(kernel.edge_count())).then(|| subgraph(&members))?;
        Some(piece(members, graph))
    };
    groups.into_par_iter().filter_map(piece_on).collect()
}

/// The graph as a part of its own, if a proof may come easier there than on the kernel.
fn original(block: &Block, graph: Cow<Graph>, bounded: Option<Bounded>) -> Option<Part> {
    let open = || block.pieces.iter().map(|piece| &piece.part).filter(|part| !part.is_solved());
    // Funnels trade vertices for edges, which can spoil the cliques of branch and bound.
    let kernel_edges: usize = open().map(|part| part.form.edge_count()).sum();
    let is_as_simple = bounded.is_some()
        && graph.vertex_count() <= BranchAndBound::MOST_ORDERED
        && kernel_edges >= graph.edge_count();
    let may_have_transversal = bounded.as_ref().is_some_and(|it| has_better_formula(block, it));
    // The kernel of a line graph is seldom one.
    let is_matching =
        || open().next().is_some() && line_graph_groups(&*graph, &mut Effort::new(0)).is_some();
    (is_as_simple || may_have_transversal || is_matching()).then(|| {
        let bounded = bounded.unwrap_or(Bounded { bound: Cost::ZERO, partition: None });
        let (weights, all) = (graph.weights().clone(), Cover::full(graph.vertex_count()));
        let part = Part::new(
            Form::Sparse(Sparse::unmeasured(graph.into_owned())),
            weights,
            all,
            bounded.bound,
        );
        Part { role: Role::Original, partition: bounded.partition, may_have_transversal, ..part }
    })
}

/// Whether the original cliques may be met, and are better to search than the kernel's. Folds
/// garble a formula, but leave a dense part as it is.
fn has_better_formula(block: &Block, bounded: &Bounded) -> bool {
    let parts = || block.pieces.iter().map(|piece| &piece.part);
    let greedy = parts().fold(block.lifting.offset(), |sum, part| sum + part.start_cost);
    let kernel_bound = parts().fold(block.lifting.offset(), |sum, part| sum + part.bound);
    let has_formula = parts().any(|part| matches!(part.form, Form::Sparse(_)));
    let is_better = kernel_bound < bounded.bound || (kernel_bound == bounded.bound && has_formula);
    is_better && bounded.bound < greedy && bounded.may_be_met(greedy)
}
