//! The commands that only handle files: `verify`, `info`, `convert` and `generate`.

mod convert;
mod generate;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
pub use convert::Convert;
pub use generate::Generate;
use hypercover::internal::read_constraints;
use hypercover::{Config, Decimal, Graph, Problem};
use hypercover_formats::Format;
use hypercover_formats::solution;
use hypercover_graph::{Edges, Hypergraph, Instance, Shown, Vertex};
use hypercover_reduce::EdgeCover;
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
    /// What it should solve [default: as for solve]
    #[arg(long, value_parser = one_of::<Problem>(Problem::WORDS))]
    problem: Option<Problem>,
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
        let (graph, mut config) =
            (read(&self.graph, &self.input)?, self.input.apply(Config::default())?);
        let problem = self.problem.unwrap_or(graph.problem());
        let chosen = solution::read(&self.solution, graph.instance(), problem)?;
        if let Err(violation) = graph.instance().check(problem, &chosen) {
            let is_inverse = problem == Problem::Cover
                && chosen.count() > 0
                && graph.instance().check(Problem::IndependentSet, &chosen).is_ok();
            let hint = if is_inverse { " (it is a valid independent-set)" } else { "" };
            return Err(anyhow!(
                "{}: not a valid {problem}: {violation}{hint}",
                self.solution.shown()
            ));
        }
        self.constraints.apply(&mut config);
        read_constraints(&graph, &config, problem)?
            .check(graph.instance(), &chosen)
            .map_err(|cause| anyhow!("{}: {cause}", self.solution.shown()))?;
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
        let Instance { graph, groups, loops, .. } = loaded.instance();
        let degrees: Option<Vec<_>> = match groups {
            Some(groups) => {
                loaded.instance().are_edges_counted().then(|| groups.degrees().collect())
            }
            None => Some(graph.vertices().map(|v| graph.degree(v)).collect()),
        };
        let (degrees, vertices) = (degrees.as_deref(), graph.vertex_count() as f64);
        let arcs = degrees.map(|degrees| degrees.iter().sum::<usize>());
        let is_isolated = |&v: &Vertex| match groups {
            Some(groups) => groups.groups_of(v).iter().all(|&it| groups.members()[it].len() == 1),
            None => graph.degree(v) == 0,
        };
        let mut facts = json!({
            "format": loaded.format(),
            "vertices": loaded.vertex_count(),
            "edges": arcs.map(|arcs| arcs / 2 + loops.len()),
            "self_loops": loops.len(),
            "isolated": graph.vertices().filter(is_isolated).count(),
            "min_degree": degrees.map(|degrees| degrees.iter().min().unwrap_or(&0)),
            "mean_degree": arcs.map(|arcs| arcs as f64 / vertices.max(1.0)),
            "max_degree": degrees.map(|degrees| degrees.iter().max().unwrap_or(&0)),
            "density": arcs.map(|arcs| arcs as f64 / (vertices * (vertices - 1.0)).max(1.0)),
            "bytes": groups.as_ref().map_or(graph.bytes(), Hypergraph::bytes),
        });
        if let Some(groups) = groups {
            facts["groups"] = groups.groups().len().into();
            facts["memberships"] = groups.memberships().into();
            facts["max_group"] = groups.members().iter().map(<[_]>::len).max().unwrap_or(0).into();
        }
        facts["problem"] = loaded.problem().word().into();
        facts["reading"] = loaded.reading().into();
        let weights = loaded.weights().map(WeightFacts::of);
        if self.json {
            return streams::print(serde_json::to_string(&Facts { facts, weights })? + "\n");
        }
        let line = |(key, value): (&String, &serde_json::Value)| {
            let text = match value.as_f64().filter(|_| value.is_f64()) {
                Some(number) if number > 0.0 && number < 0.001 => format!("{number:.2e}"),
                Some(number) => format!("{number:.3}"),
                None if value.is_null() => "not counted".into(),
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

fn read(path: &Path, input: &Input) -> Result<Graph> {
    let graph = Graph::read_with(path, &input.apply(Config::default())?)?;
    Ok(with_notes_told(graph, path))
}

pub fn with_notes_told(graph: Graph, path: &Path) -> Graph {
    for note in graph.notes() {
        streams::tell(format_args!("warning: {}: {note}", path.shown()));
    }
    graph
}

fn format_for(path: &Path, asked: Option<Format>) -> Result<Format> {
    let format =
        asked.or(Format::of_path(path)).or(streams::is_standard(path).then_some(Format::Dimacs));
    Ok(format.ok_or_else(|| {
        Usage(format!("the extension of {} names no format; pass --to", path.shown()))
    })?)
}

/// The instance with groups if `format` holds those, and else with edges.
fn recast(instance: &Instance, format: Format) -> Result<Cow<'_, Instance>> {
    let Instance { graph, groups, loops, names, weights } = instance;
    let recast = match (groups, format.has_groups()) {
        (Some(_), true) | (None, false) => return Ok(Cow::Borrowed(instance)),
        (None, true) => Instance::from_groups(EdgeCover::groups_of(graph), names.clone()),
        (Some(_), false) => Instance { names: names.clone(), ..expanded(instance)?.into() },
    };
    Ok(Cow::Owned(Instance { loops: loops.clone(), weights: weights.clone(), ..recast }))
}

fn expanded(instance: &Instance) -> Result<Edges> {
    instance.expanded().map_err(|cause| anyhow!("that needs the groups' edges, but {cause}"))
}

fn write(instance: &Instance, format: Format, path: &Path) -> Result<()> {
    let written = hypercover_formats::write(&*recast(instance, format)?, format, path)
        .with_context(|| format!("cannot write {}", path.shown()))?;
    written.losses.iter().for_each(|loss| streams::tell(format_args!("warning: {loss}")));
    streams::write(path, &written.bytes)
}
