//! The events that open a log: what is run on what, the warnings, and what reductions left.

use hypercover_formats::Format;
use hypercover_graph::{Decimal, printable};
use hypercover_portfolio::{Outline, Remains};

use hypercover_io::stale::Host;

use super::logger::Logger;
use crate::config::ignored_settings;
use crate::form::CoverForm;
use crate::internal::event;
use crate::request::Request;
use crate::start::Start;
use crate::{Graph, Problem};

/// How many of the largest parts get an event of their own.
const MOST_PARTS: usize = 12;

pub(super) fn announce(logger: &Logger, request: &Request, start: &Start) {
    let (graph, config) = (request.graph, &start.config);
    let (problem, algorithm, seed) =
        (request.problem.word(), config.run.algorithm.word(), start.identity.seed);
    let (vertices, edges, threads, islands) =
        (graph.vertex_count(), start.edges, start.threads, start.islands);
    let groups = graph.group_count();
    let links = groups.map_or(format!("{} edges", edges.unwrap_or(0)), |it| format!("{it} groups"));
    let shape = config.tables.topology.shape_for(config.layout());
    let pots = config.tables.topology.tree_for(config.layout(), islands).nodes().len() - islands;
    let topology = format!("{shape:?}").to_lowercase();
    let name = graph.path.as_ref().map(|path| match path.to_string_lossy() {
        name if name == "-" => "standard input".into(),
        name => printable(&name).to_string(),
    });
    let seconds = logger.now();
    event!(
        INFO, "start",
        seconds,
        graph = name,
        reading = graph.reading(),
        problem,
        algorithm,
        vertices,
        edges,
        groups,
        weighted = logger.form.valuation.is_weighted().then_some(true),
        threads,
        islands,
        pots,
        topology,
        ranks = request.transport.ranks(),
        seed,
        config = %request.config.changes(),
        host = Host::this().name,
        process = std::process::id(),
        version = env!("CARGO_PKG_VERSION"),
        "{problem} by {algorithm} on {}{vertices} vertices and {links}; \
         threads {threads}, islands {islands} ({topology}), pots {pots}, seed {seed}{}",
        name.as_ref().map_or(String::new(), |name| format!("{name}, ")),
        graph.reading().map_or(String::new(), |reading| format!(". {reading}")),
    );
    let mut notes = input_notes(graph, logger.form, request.problem);
    notes.extend(run_notes(request, start));
    notes.extend(ignored_settings(config).iter().map(|key| {
        format!("the setting `{key}` has no effect on {algorithm} with the topology {topology}")
    }));
    notes.into_iter().for_each(|note| logger.warn(note));
}

fn input_notes(graph: &Graph, form: &CoverForm, problem: Problem) -> Vec<String> {
    let (mut notes, loops) = (graph.notes().to_vec(), graph.instance.loops.len());
    // Those of an integer programme are its fixed variables.
    if loops > 0 && problem != Problem::Clique && graph.format() != Some(Format::Mps) {
        let effect =
            if problem == Problem::Cover { "into the cover" } else { "out of the independent set" };
        notes.push(format!(
            "{loops} self-loops force their vertices {effect} (--self-loops ignore drops them)"
        ));
    }
    if graph.problem() == Problem::IndependentSet && problem == Problem::Cover {
        notes.push(
            "a cover holds the choices that are left out; --problem independent-set gives those \
             that are taken"
                .into(),
        );
    }
    let unit = form.valuation.rounding().filter(|_| !form.valuation.is_approximate());
    notes.extend(unit.as_ref().map(rounding_note));
    notes
}

pub(super) fn rounding_note(unit: &Decimal) -> String {
    format!(
        "the weights span more than 63 bits, so the search rounds them up to multiples of {unit}; \
         the result's weight and bound are true, but it may not be proven optimal"
    )
}

fn run_notes(request: &Request, start: &Start) -> Vec<String> {
    let (asked, mut notes) = (&request.config.run, start.files.notes.clone());
    if asked.resume && start.files.resumed.is_none() {
        notes.push("there is no checkpoint yet, so the run starts afresh".into());
    }
    let Start { threads, islands, .. } = start;
    if threads > islands && (asked.threads.is_some() || !asked.algorithm.is_serial()) {
        notes.push(format!(
            "{} of {threads} threads will idle, as each island takes one; --islands {threads} would use all",
            threads - islands
        ));
    }
    notes
}

pub(super) fn tell_remains(logger: &Logger, Remains { solved, open, untouched }: &Remains) {
    let vertices = untouched + open.iter().map(|part| part.vertices).sum::<usize>();
    let edges: usize = open.iter().map(|part| part.edges).sum();
    let (seconds, parts) = (logger.now(), solved + open.len());
    // A part that is held as groups has none.
    let size = if edges > 0 {
        format!("{vertices} vertices and {edges} edges")
    } else {
        format!("{vertices} vertices")
    };
    let left = match &open[..] {
        _ if *untouched > 0 => format!("reductions were cut short with {vertices} vertices left"),
        [] => "nothing is left to search".into(),
        [part] => {
            format!("{size} are left, in one part ({})", part.kind)
        }
        [largest, ..] => format!(
            "{size} are left, in {} parts of up to {} vertices",
            open.len(),
            largest.vertices
        ),
    };
    let done =
        if *solved > 0 { format!("; parts solved at once: {solved}") } else { String::new() };
    event!(
        INFO,
        "reduction",
        seconds,
        vertices,
        edges,
        parts,
        parts_solved = solved,
        "{left}{done}"
    );
    for (part, Outline { vertices, edges, kind }) in open.iter().enumerate().take(MOST_PARTS) {
        event!(
            DEBUG,
            "part",
            seconds,
            part,
            vertices,
            edges,
            kind,
            "part {part}: {vertices} vertices, {edges} edges, {kind}"
        );
    }
}
