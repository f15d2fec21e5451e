//! The event that opens a log, and the warnings about its input.

use tracing::{info, warn};

use crate::form::CoverForm;
use crate::start::Start;
use crate::{Graph, Problem};

pub(crate) fn announce(graph: &Graph, form: &CoverForm, start: &Start, seconds: f64, ranks: usize) {
    let run = &start.config.run;
    let (problem, algorithm, seed) =
        (run.problem.word(), run.algorithm.word(), start.identity.seed);
    let (vertices, edges, threads, islands) =
        (graph.vertex_count(), graph.edge_count(), start.threads, start.islands);
    let mut notes = graph.notes().to_vec();
    let loops = graph.instance.loops.len();
    if loops > 0 && run.problem != Problem::Clique {
        let effect = if run.problem == Problem::Cover {
            "into the cover"
        } else {
            "out of the independent set"
        };
        notes.push(format!(
            "{loops} self-loops force their vertices {effect} (--self-loops ignore drops them)"
        ));
    }
    if let Some(unit) = form.gauge.rounding() {
        notes.push(format!(
            "the weights span more than 63 bits, so the search rounds them up to multiples of \
             {unit}; the result's weight and bound are true, but it may not be proven optimal"
        ));
    }
    if run.resume && start.resumed.is_none() {
        notes.push("there is no checkpoint yet, so the run starts afresh".into());
    }
    info!(
        event = "start",
        seconds,
        problem,
        algorithm,
        vertices,
        edges,
        weighted = form.gauge.is_weighted().then_some(true),
        threads,
        islands,
        ranks,
        seed,
        version = env!("CARGO_PKG_VERSION"),
        "{problem} by {algorithm} on {vertices} vertices and {edges} edges; \
         threads {threads}, islands {islands}, seed {seed}",
    );
    for note in notes {
        warn!(event = "warning", seconds, "{note}");
    }
}
