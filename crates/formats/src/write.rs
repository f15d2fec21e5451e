//! Writes a graph in any format, and says what that format cannot hold.

use std::io;
use std::path::Path;

use hypercover_graph::Instance;

use crate::documents::{gml, graphml};
use crate::format::Format;
use crate::packing::hmetis;
use crate::tables::{edges, sets};
use crate::{dimacs, dimacs_binary, graph6, matrix_market, metis};
use hypercover_io::compression::packed_for;

/// The content of a graph file.
pub struct Written {
    /// The bytes to store.
    pub bytes: Vec<u8>,
    /// What the format could not hold; the user should see these.
    pub losses: Vec<String>,
}

/// Renders `instance` in `format`, compressed if the extension of `path` asks for it. The instance
/// must have groups just if the format has.
pub fn write(instance: &Instance, format: Format, path: &Path) -> io::Result<Written> {
    let mut bytes = Vec::new();
    let (graph, out) = (&instance.graph, &mut bytes);
    let groups = || instance.groups.as_ref().ok_or(io::Error::other("the graph has no groups"));
    match format {
        _ if instance.groups.is_some() && !format.has_groups() => {
            Err(io::Error::other(format!("{format} holds no groups")))
        }
        Format::Groups => sets::write_groups(instance, groups()?, out),
        Format::Sets => sets::write_sets(instance, groups()?, out),
        Format::Memberships => sets::write_memberships(instance, groups()?, out),
        Format::Hmetis => hmetis::write(instance, groups()?, out),
        Format::Dimacs => dimacs::write(instance, out),
        Format::Pace => dimacs::write_pace(instance, out),
        Format::DimacsBinary => dimacs_binary::write(instance, out),
        Format::Metis => metis::write(instance, out),
        Format::EdgeList => edges::write(instance, ' ', out),
        Format::Csv => edges::write(instance, ',', out),
        Format::Tsv => edges::write(instance, '\t', out),
        Format::MatrixMarket => matrix_market::write(graph, out),
        Format::Graphml => graphml::write(instance, out),
        Format::Gml => gml::write(instance, out),
        Format::Graph6 => graph6::write_dense(graph, out),
        Format::Sparse6 => graph6::write_sparse(instance, out),
        _ => Err(io::Error::other(format!(
            "{format} is read but not written; graphml holds the most"
        ))),
    }?;
    Ok(Written { bytes: packed_for(path, bytes)?, losses: losses(instance, format) })
}

fn losses(instance: &Instance, format: Format) -> Vec<String> {
    let Instance { graph, loops, names, weights, .. } = instance;
    let mut losses = Vec::new();
    let is_table = format.is_edge_table();
    let first = u32::from(!matches!(format, Format::Graph6 | Format::Sparse6));
    let keeps_names = is_table
        || matches!(
            format,
            Format::Graphml | Format::Gml | Format::Groups | Format::Sets | Format::Memberships
        );
    if !keeps_names && graph.vertices().any(|v| names.of(v) != (v + first).to_string()) {
        losses.push(format!(
            "{format} has no vertex names, so the vertices are numbered from {first}"
        ));
    }
    let drops_loops = format.has_groups()
        || matches!(format, Format::Metis | Format::MatrixMarket | Format::Graph6);
    if !loops.is_empty() && drops_loops {
        losses.push(format!("{format} has no self-loops, so {} are left out", loops.len()));
    }
    let keeps_weights = matches!(
        format,
        Format::Dimacs | Format::DimacsBinary | Format::Metis | Format::Graphml | Format::Gml
    ) || (format.has_groups() && format != Format::Groups);
    if weights.is_some() && !keeps_weights {
        losses.push(format!("{format} has no vertex weights, so they are left out"));
    }
    let isolated = graph
        .vertices()
        .filter(|v| graph.degree(*v) == 0 && loops.binary_search(v).is_err())
        .count();
    if is_table && isolated > 0 {
        losses.push(format!("{format} has no isolated vertices, so {isolated} are left out"));
    }
    if is_table && loops.len() == graph.vertex_count() && graph.edge_count() > 0 {
        losses.push(format!("every vertex has a self-loop, which {format} reads as none at all"));
    }
    losses
}
