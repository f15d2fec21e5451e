//! Prints the result of a run.

use std::io::Write;

use anyhow::Result;
use hypercover::{Graph, Outcome};
use hypercover_graph::Vertex;
use serde::{Serialize, Serializer};

use crate::streams;

/// The outcome, with vertices by their names.
#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_every_optimum: Option<Named<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_no_optimum: Option<Named<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Named<'a>>,
}

/// Vertices whose names are made one at a time, as they are written.
struct Named<'a>(&'a Graph, &'a [usize]);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&v| self.0.instance().names.of(v as Vertex)))
    }
}

pub fn print_json(outcome: &Outcome, graph: &Graph, with_solution: bool) -> Result<()> {
    let named = |vertices| Named(graph, vertices);
    let summary = Summary {
        outcome,
        in_every_optimum: outcome.in_every_optimum.as_deref().map(named),
        in_no_optimum: outcome.in_no_optimum.as_deref().map(named),
        solution: with_solution.then(|| named(&outcome.solution)),
    };
    streams::print_with(|out| {
        serde_json::to_writer(&mut *out, &summary)?;
        out.write_all(b"\n")
    })
}

pub fn print_text(outcome: &Outcome) -> Result<()> {
    let Outcome { problem, seconds, seconds_to_best, .. } = outcome;
    let (result, bound, gap) = outcome.standing();
    let quality = match &outcome.weight_tolerance {
        Some(tolerance) => format!("proven optimal to within {:e}", tolerance.to_f64()),
        None if outcome.optimal => "proven optimal".into(),
        None if !outcome.has_bound() => "not proven optimal".into(),
        None => format!("bound {bound}, gap {gap}"),
    };
    let quality = match &outcome.certified_bound {
        Some(certified) if *certified == bound => quality + ", with a certificate",
        Some(certified) => format!("{quality}, with a certificate of the bound {certified}"),
        None => quality,
    };
    let remarks = outcome.refutation().into_iter().chain(outcome.account_of_list());
    let remarks: String = remarks.map(|sentence| format!("\n{sentence}")).collect();
    let caveat = outcome.caveat().map_or(String::new(), |clause| format!(" ({clause})"));
    streams::print(format!(
        "{problem} of {result}, {quality}; found after \
             {seconds_to_best:.2} s of {seconds:.2} s{remarks}{caveat}\n"
    ))
}
