//! The commands that only handle files: `verify`, `info`, `convert` and `generate`.

mod convert;
mod generate;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
pub use convert::Convert;
pub use generate::Generate;
use hypercover::internal::read_constraints;
use hypercover::{Config, Decimal, Graph, Problem};
use hypercover_formats::Format;
use hypercover_formats::solution;
use hypercover_graph::Instance;
use serde::Serialize;
use serde_json::json;

use crate::flags::{Constraints, Input, Usage, one_of};
use crate::streams;

#[derive(Args)]
pub struct Verify {
    /// The graph; - for standard input
    graph: PathBuf,
    /// The solution, in any of the formats that solve writes
    solution: PathBuf,
    /// What it should solve
    #[arg(long, default_value = "cover", value_parser = one_of::<Problem>(Problem::WORDS))]
    problem: Problem,
    #[command(flatten)]
    constraints: Constraints,
    #[command(flatten)]
    input: Input,
}

impl Verify {
    pub fn run(self) -> Result<()> {
        if streams::is_standard(&self.graph) && streams::is_standard(&self.solution) {
            return Err(Usage(
                "only one of the graph and the solution can be standard input".into(),
            )
            .into());
        }
        let (graph, problem) = (read_for_solving(&self.graph, &self.input)?, self.problem);
        let chosen = solution::read(&self.solution, graph.instance(), problem)?;
        if let Err(violation) = graph.instance().check(problem, &chosen) {
            let is_inverse = problem == Problem::Cover
                && chosen.count() > 0
                && graph.instance().check(Problem::IndependentSet, &chosen).is_ok();
            let hint = if is_inverse { " (it is a valid independent-set)" } else { "" };
            return Err(anyhow!(
                "{}: not a valid {problem}: {violation}{hint}",
                self.solution.display()
            ));
        }
        let Constraints { include, exclude } = &self.constraints;
        read_constraints(&graph, include.as_deref(), exclude.as_deref())?
            .check(graph.instance(), &chosen)
            .map_err(|cause| anyhow!("{}: {cause}", self.solution.display()))?;
        let weight = graph.instance().weigh(&chosen).map(|weight| format!(" and weight {weight}"));
        streams::print(format!(
            "valid {problem} of size {}{}\n",
            chosen.count(),
            weight.unwrap_or_default()
        ))
    }
}

#[derive(Args)]
pub struct Info {
    /// The graph; - for standard input
    graph: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let loaded = read(&self.graph, &self.input)?;
        let Instance { graph, loops, .. } = loaded.instance();
        let degrees = || graph.vertices().map(|v| graph.degree(v));
        let (vertices, arcs) = (graph.vertex_count() as f64, 2.0 * graph.edge_count() as f64);
        let facts = json!({
            "format": loaded.format(),
            "vertices": loaded.vertex_count(),
            "edges": loaded.edge_count(),
            "self_loops": loops.len(),
            "isolated": degrees().filter(|&degree| degree == 0).count(),
            "min_degree": degrees().min().unwrap_or(0),
            "mean_degree": arcs / vertices.max(1.0),
            "max_degree": graph.max_degree(),
            "density": arcs / (vertices * (vertices - 1.0)).max(1.0),
            "bytes": graph.bytes(),
        });
        let weights = loaded.weights().map(WeightFacts::of);
        if self.json {
            return streams::print(serde_json::to_string(&Facts { facts, weights })? + "\n");
        }
        let line = |(key, value): (&String, &serde_json::Value)| {
            let text = match value.as_f64().filter(|_| value.is_f64()) {
                Some(number) if number > 0.0 && number < 0.001 => format!("{number:.2e}"),
                Some(number) => format!("{number:.3}"),
                None => value.as_str().map_or_else(|| value.to_string(), String::from),
            };
            format!("{:<12}{text}\n", key.replace('_', " "))
        };
        let weights = weights.map(|WeightFacts { total_weight, min_weight, max_weight }| {
            format!("{:<12}{min_weight} to {max_weight}, {total_weight} in all\n", "weights")
        });
        streams::print(
            facts.as_object().into_iter().flatten().map(line).chain(weights).collect::<String>(),
        )
    }
}

/// Weights stay out of the JSON value, which would round them to floats.
#[derive(Serialize)]
struct Facts {
    #[serde(flatten)]
    facts: serde_json::Value,
    #[serde(flatten)]
    weights: Option<WeightFacts>,
}

#[derive(Serialize)]
struct WeightFacts {
    total_weight: Decimal,
    min_weight: Decimal,
    max_weight: Decimal,
}

impl WeightFacts {
    fn of(weights: &[Decimal]) -> Self {
        Self {
            total_weight: weights.iter().sum(),
            min_weight: weights.iter().min().cloned().unwrap_or_default(),
            max_weight: weights.iter().max().cloned().unwrap_or_default(),
        }
    }
}

/// Weights count only where `solve` would count them.
fn read_for_solving(path: &Path, input: &Input) -> Result<Graph> {
    let graph = Graph::read_with(path, &input.apply(Config::default())?)?;
    Ok(with_notes_told(graph, path))
}

fn read(path: &Path, input: &Input) -> Result<Graph> {
    let graph = Graph::read_with_any_weights(path, &input.apply(Config::default())?)?;
    Ok(with_notes_told(graph, path))
}

pub fn with_notes_told(graph: Graph, path: &Path) -> Graph {
    for note in graph.notes() {
        streams::tell(format_args!("warning: {}: {note}", path.display()));
    }
    graph
}

fn format_for(path: &Path, asked: Option<Format>) -> Result<Format> {
    let format =
        asked.or(Format::of_path(path)).or(streams::is_standard(path).then_some(Format::Dimacs));
    Ok(format.ok_or_else(|| {
        Usage(format!("the extension of {} names no format; pass --to", path.display()))
    })?)
}

fn write(instance: &Instance, format: Format, path: &Path) -> Result<()> {
    let written = hypercover_formats::write(instance, format, path)
        .with_context(|| format!("cannot write {}", path.display()))?;
    written.losses.iter().for_each(|loss| streams::tell(format_args!("warning: {loss}")));
    streams::write(path, &written.bytes)
}
