//! Prints the result of a run.

use anyhow::Result;
use hypercover::Outcome;
use serde::Serialize;

use super::output::Output;
use crate::streams;

/// The outcome, with vertices by their names.
#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_every_optimum: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_no_optimum: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Vec<String>>,
}

pub fn print_json(outcome: &Outcome, output: &Output, with_solution: bool) -> Result<()> {
    let names = |vertices: &Option<Vec<usize>>| vertices.as_ref().map(|them| output.names(them));
    let summary = Summary {
        outcome,
        in_every_optimum: names(&outcome.in_every_optimum),
        in_no_optimum: names(&outcome.in_no_optimum),
        solution: with_solution.then(|| output.names(&outcome.solution)),
    };
    streams::print(serde_json::to_string(&summary)? + "\n")
}

pub fn print_text(outcome: &Outcome) -> Result<()> {
    let Outcome { problem, seconds, seconds_to_best, .. } = outcome;
    let (result, bound, gap) = outcome.standing();
    let quality = match &outcome.weight_tolerance {
        Some(tolerance) => format!("proven optimal to within {:e}", tolerance.to_f64()),
        None if outcome.optimal => "proven optimal".into(),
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
