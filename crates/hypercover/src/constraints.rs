//! Gathers the vertices that a solution must or must not hold.

use std::path::Path;

use hypercover_formats::solution;
use hypercover_graph::{BitSet, Constraints, Problem};

use crate::request::Request;
use crate::{Config, Error, Graph, error};

/// The constraints that the graph's own file states, and those that the config's files list.
pub fn read_constraints(
    graph: &Graph,
    config: &Config,
    problem: Problem,
) -> Result<Constraints, Error> {
    let encoding = config.input().encoding.unwrap_or_default();
    let read = |path: Option<&Path>| match path {
        Some(path) => solution::read_list(path, &graph.instance, encoding).map_err(error::input),
        None => Ok(BitSet::new(graph.vertex_count())),
    };
    let (mut include, mut exclude) =
        (read(config.run.include.as_deref())?, read(config.run.exclude.as_deref())?);
    let outside = if problem == Problem::Cover { &mut exclude } else { &mut include };
    graph.fixed_outside()?.into_iter().for_each(|v| outside.insert(v));
    Ok(Constraints { include, exclude })
}

/// Those and the caller's together.
pub(crate) fn of(request: &Request) -> Result<Constraints, Error> {
    let graph = request.graph;
    let listed = read_constraints(graph, request.config, request.problem)?;
    let with = |listed: BitSet, given: &[usize]| {
        graph.ensure_vertices(given).map(|()| listed.combine(&graph.set_of(given), |a, b| a | b))
    };
    Ok(Constraints {
        include: with(listed.include, request.include)?,
        exclude: with(listed.exclude, request.exclude)?,
    })
}
