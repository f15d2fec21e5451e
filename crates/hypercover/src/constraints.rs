//! Gathers the vertices that a solution must or must not hold.

use std::path::Path;

use hypercover_formats::solution;
use hypercover_graph::{BitSet, Constraints, Problem};

use crate::request::Request;
use crate::{Error, Graph, error};

/// The constraints that two files list.
pub fn read_constraints(
    graph: &Graph,
    include: Option<&Path>,
    exclude: Option<&Path>,
) -> Result<Constraints, Error> {
    let read = |path: Option<&Path>| match path {
        Some(path) => solution::read(path, &graph.instance, Problem::Cover).map_err(error::input),
        None => Ok(BitSet::new(graph.vertex_count())),
    };
    Ok(Constraints { include: read(include)?, exclude: read(exclude)? })
}

/// Those of the config's files and those of the caller together.
pub(crate) fn of(request: &Request) -> Result<Constraints, Error> {
    let (graph, run) = (request.graph, &request.config.run);
    let listed = read_constraints(graph, run.include.as_deref(), run.exclude.as_deref())?;
    let with = |listed: BitSet, given: &[usize]| {
        graph.ensure_vertices(given).map(|()| listed.combine(&graph.set_of(given), |a, b| a | b))
    };
    Ok(Constraints {
        include: with(listed.include, request.include)?,
        exclude: with(listed.exclude, request.exclude)?,
    })
}
