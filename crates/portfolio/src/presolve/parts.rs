//! Measures and bounds one connected graph, and solves it if that is easy.

use hypercover_graph::order::Degeneracy;
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Cover, Effort, Graph, Vertex, Work, price};
use hypercover_reduce::{Subproblem, dense_cores};
use hypercover_search::greedy_cover;

use super::bounds::Bounded;
use super::limits::Presolve;
use crate::model::{Form, LEAST_DENSITY, Part, Sparse, is_dense};

/// On a modest graph it may well be met, so it gets extra: a base, and some for the first vertices.
const MOST_MODEST_VERTICES: usize = 300_000;
const BASE_WORK: usize = 15_000_000;
const VERTEX_WORK: usize = 2000;
const MOST_PAID_VERTICES: usize = 50_000;
/// What solving a small part may take; little enough to waste on a hard one.
const MOST_EASY_VERTICES: usize = 128;
const SOLVING_WORK: Work = 1_000_000;
const SOLVING_VERTEX_WORK: usize = 200;
/// Up to this size, solving a matrix is mostly quicker than bounding it with care.
const MOST_TINY_VERTICES: usize = 64;
/// Denser graphs have no room for cores that are denser still.
const MOST_DENSITY_WITH_CORES: f64 = 0.08;
/// Lists do as well as a matrix on a core with fewer vertices, neighbours or density.
const LEAST_CORE_SIZE: usize = 60;
const LEAST_CORE_DEGREE: usize = 16;
/// A core with more than this share of a dense part is searched well enough with the part.
const MOST_CORE_SHARE: f64 = 0.75;

pub(super) fn is_modest(graph: &Graph) -> bool {
    graph.vertex_count() <= MOST_MODEST_VERTICES
}

fn extra_work(vertices: usize, presolve: Presolve) -> Work {
    presolve.extra((BASE_WORK + VERTEX_WORK * vertices.min(MOST_PAID_VERTICES)) as Work)
}

pub(super) fn bound_work(graph: &Graph, presolve: Presolve) -> Work {
    let extra = if is_modest(graph) { extra_work(graph.vertex_count(), presolve) } else { 0 };
    (extra + (price::MISS * graph.edge_count()) as Work).min(presolve.limits.work)
}

/// `bounded` is the bound of `graph`, if it has been sought already.
pub(super) fn of_lists(graph: Graph, bounded: Option<Bounded>, presolve: Presolve) -> Part {
    let (count, find_bound) = (graph.vertex_count(), || {
        (!is_modest(&graph) && bounded.is_none()).then(|| Bounded::in_haste(&graph))
    });
    let (greedy, hasty) = rayon::join(|| greedy_cover(&graph), find_bound);
    let is_dense = is_dense(&graph, || greedy.clone());
    let has_room = !is_dense
        || 2.0 * graph.edge_count() as f64 <= MOST_DENSITY_WITH_CORES * (count as f64).powi(2);
    let cores =
        if has_room { cores(&graph, &mut presolve.essential(Work::MAX)) } else { Vec::new() };
    let is_most = |core: &Vec<Vertex>| core.len() as f64 > MOST_CORE_SHARE * count as f64;
    if is_dense && (cores.len() < 2 || cores.iter().any(is_most)) {
        return of_matrix(BitMatrix::new(&graph), presolve);
    }
    let bounded = bounded.or(hasty).unwrap_or_else(|| {
        Bounded::find(&graph, &mut presolve.optional(bound_work(&graph, presolve)))
    });
    solved_if_easy(Part { cores, ..sparse_part(graph, greedy, bounded) }, presolve)
}

fn sparse_part(graph: Graph, greedy: Cover, bounded: Bounded) -> Part {
    let (weights, sparse) = (graph.weights().clone(), Sparse::measure(graph));
    let sides = sparse.side.iter().flat_map(|side| [side.clone(), side.complement()]);
    let start = sides.fold(greedy, |a, b| std::cmp::min_by_key(a, b, |side| weights.cost(side)));
    let part = Part::new(Form::Sparse(sparse), weights, start, bounded.bound);
    Part {
        may_have_transversal: bounded.may_be_met(part.start_cost),
        partition: bounded.partition,
        ..part
    }
}

/// The dense cores that are worth a matrix.
fn cores(graph: &Graph, effort: &mut Effort) -> Vec<Vec<Vertex>> {
    let busy: BitSet = graph.vertices().map(|v| graph.degree(v) >= LEAST_CORE_DEGREE).collect();
    if busy.count() < LEAST_CORE_SIZE {
        return Vec::new();
    }
    let busy = Subproblem::new(graph, &busy);
    let degeneracy = Degeneracy::within(busy.graph(), effort);
    let mut cores = dense_cores(busy.graph(), &degeneracy, LEAST_CORE_DEGREE, effort);
    cores.retain(|core| core.members.len() >= LEAST_CORE_SIZE && core.density() >= LEAST_DENSITY);
    cores.iter().map(|core| core.members.iter().map(|&v| busy.member(v)).collect()).collect()
}

pub(super) fn of_matrix(matrix: BitMatrix, presolve: Presolve) -> Part {
    let count = matrix.vertex_count();
    let work = extra_work(count, presolve) + (price::ALLOCATION * count) as Work;
    let bounded = |matrix, work| Part::dense(matrix, &mut presolve.optional(work));
    if count > MOST_TINY_VERTICES {
        return solved_if_easy(bounded(matrix, work), presolve);
    }
    let tried = solved_if_easy(bounded(matrix.clone(), 0), presolve);
    if tried.is_solved() {
        return tried;
    }
    Part { start: tried.start, start_cost: tried.start_cost, ..bounded(matrix, work) }
}

/// Branch and bound gets a short try, so that islands need not bother with tiny parts.
fn solved_if_easy(mut part: Part, presolve: Presolve) -> Part {
    let count = part.start.len();
    if part.is_solved() || count > MOST_EASY_VERTICES || !presolve.reduces {
        return part;
    }
    // However many tiny parts there are, islands would take longer over them, and far more memory.
    let mut effort = match count {
        ..=MOST_TINY_VERTICES => presolve.essential(SOLVING_WORK),
        _ => {
            presolve.optional(presolve.extra(SOLVING_WORK) + (SOLVING_VERTEX_WORK * count) as Work)
        }
    };
    part.try_to_solve(&mut effort);
    part
}
