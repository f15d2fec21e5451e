//! The input of a run.

use std::path::Path;

use hypercover_formats::Format;
use hypercover_graph::{BitSet, Instance, Names, Problem, Vertex, limits};

use crate::{Config, Error, error};

/// An undirected graph. Vertices are numbered from 0, and keep the names that a file gave them.
///
/// Repeated edges merge. A self-loop forces its vertex into a cover and out of an independent set,
/// and means nothing to a clique.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) instance: Instance,
    format: Option<Format>,
    notes: Vec<String>,
}

impl Graph {
    /// Reads a file in any supported format, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &Config::default())
    }

    /// Reads a file as the `input` settings of `config` say.
    ///
    /// ```no_run
    /// # use hypercover::{Config, Graph};
    /// let config = Config::default().set("input.columns", "payer,payee")?;
    /// let graph = Graph::read_with("payments.csv", &config)?;
    /// # Ok::<(), hypercover::Error>(())
    /// ```
    pub fn read_with(path: impl AsRef<Path>, config: &Config) -> Result<Self, Error> {
        let loaded = hypercover_formats::read(path.as_ref(), &config.read_options())
            .map_err(error::input)?;
        Ok(Self { instance: loaded.instance, format: Some(loaded.format), notes: loaded.notes })
    }

    /// A graph on the vertices `0..vertices`, each named by its number.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let checked = |(u, v): (usize, usize)| {
            let outside =
                || Error::Input(format!("the edge ({u}, {v}) leaves the vertices 0..{vertices}"));
            (u.max(v) < vertices).then_some((u as Vertex, v as Vertex)).ok_or_else(outside)
        };
        let edges = edges.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        limits::ensure_size(vertices as u64, edges.len() as u64).map_err(Error::Input)?;
        Ok(Self {
            instance: Instance::from_edges(vertices, &edges, Names::From(0)),
            format: None,
            notes: Vec::new(),
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.instance.graph.vertex_count()
    }

    /// The number of distinct edges, self-loops included.
    pub fn edge_count(&self) -> usize {
        self.instance.graph.edge_count() + self.instance.loops.len()
    }

    /// What the file calls `vertex`, or `None` if there is no such vertex.
    pub fn name(&self, vertex: usize) -> Option<String> {
        (vertex < self.vertex_count()).then(|| self.instance.names.of(vertex as Vertex))
    }

    /// What the reader had to assume or ignore. Show these to your user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Checks that `vertices` solve `problem`. The error names an offending edge.
    pub fn check(&self, problem: Problem, vertices: &[usize]) -> Result<(), Error> {
        if let Some(stray) = vertices.iter().find(|&&vertex| vertex >= self.vertex_count()) {
            return Err(Error::Input(format!("the graph has no vertex {stray}")));
        }
        self.instance
            .check(problem, &self.set_of(vertices))
            .map_err(|violation| Error::Input(violation.to_string()))
    }

    #[doc(hidden)]
    pub fn set_of(&self, vertices: &[usize]) -> BitSet {
        BitSet::with_members(self.vertex_count(), vertices.iter().map(|&vertex| vertex as Vertex))
    }

    #[doc(hidden)]
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    #[doc(hidden)]
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// A hash of the edges and loops. Checkpoints and sweeps store it, so it must never change.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> u64 {
        let with_loop =
            |hash: u64, &v: &Vertex| (hash ^ (u64::from(v) + 1)).wrapping_mul(0x100_0000_01B3);
        self.instance.loops.iter().fold(self.instance.graph.fingerprint(), with_loop)
    }
}
