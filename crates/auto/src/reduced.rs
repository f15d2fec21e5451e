//! What `auto` does before the islands start: reduce and bound.

use std::sync::atomic::{AtomicBool, Ordering};

use hypercover_exact::small::solve_component;
use hypercover_graph::order::breadth_first;
use hypercover_graph::{Cost, Effort, Graph, Vertex, Work};
use hypercover_reduce::{Kernel, Rule, bound};

use crate::Allowance;
use crate::kind::is_tree_like;

/// Larger graphs are renumbered so that neighbours lie close, in memory and in an island's stretch.
const MOST_UNORDERED_VERTICES: usize = 50_000;
/// On larger graphs no bound will be met, so it gets only the time of a core that would be idle.
const MOST_PROVABLE_VERTICES: usize = 300_000;

pub(crate) struct Reduced {
    pub kernel: Kernel,
    pub bound: Cost,
    /// A clique partition that gives the bound, and whether it is the input's, not the kernel's.
    pub cliques: Option<(Vec<Vec<Vertex>>, bool)>,
}

impl Reduced {
    pub fn new(input: &Graph, reduces: bool, Allowance { work, is_called_off }: Allowance) -> Self {
        let renumbers = input.vertex_count() > MOST_UNORDERED_VERTICES && !is_called_off();
        let order = if renumbers { breadth_first(input).0 } else { input.vertices().collect() };
        let renumbered = renumbers.then(|| input.induced(&order));
        let source = renumbered.as_ref().unwrap_or(input);

        let is_solved = AtomicBool::new(false);
        let reduce = || {
            let kernel = Kernel::solving(
                source,
                if reduces { &Rule::ALL } else { &[] },
                solve_component,
                &mut Effort::until(work, is_called_off),
            );
            is_solved.store(kernel.graph().vertex_count() == 0, Ordering::Relaxed);
            kernel
        };
        let is_provable = |graph: &Graph| graph.vertex_count() <= MOST_PROVABLE_VERTICES;
        let bound_of = |graph: &Graph| {
            let for_vertices =
                if is_provable(graph) { 2000 * graph.vertex_count().min(50_000) } else { 0 };
            let fair = 15_000_000 + (for_vertices + 40 * graph.edge_count()) as Work;
            bound::best(
                graph,
                &mut Effort::until(fair.min(work / 4), &|| {
                    is_solved.load(Ordering::Relaxed) || is_called_off()
                }),
            )
        };
        // Folding can hide cliques, so the input is bounded too.
        let (kernel, of_input) = rayon::join(reduce, || {
            (is_provable(source) || !is_tree_like(source)).then(|| bound_of(source))
        });
        let (graph, offset) = (kernel.graph(), kernel.offset());
        let of_kernel = (graph.vertex_count() < input.vertex_count() && is_provable(graph))
            .then(|| bound_of(graph));
        let bound =
            offset + of_kernel.as_ref().map_or_else(|| bound::matching(graph), |found| found.0);
        let bound = of_input.as_ref().map_or(bound, |found| bound.max(found.0));

        let cliques = if graph.vertex_count() == 0 {
            None
        } else if let Some((_, partition)) =
            of_input.filter(|(_, partition)| partition.bound() == bound && is_provable(input))
        {
            let on_input =
                |clique: Vec<Vertex>| clique.into_iter().map(|v| order[v as usize]).collect();
            Some((partition.cliques().into_iter().map(on_input).collect(), true))
        } else {
            of_kernel
                .filter(|(_, partition)| offset + partition.bound() == bound)
                .map(|(_, partition)| (partition.cliques(), false))
        };
        Self { kernel: kernel.renumbered(order), bound, cliques }
    }
}
