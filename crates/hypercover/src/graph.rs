//! The input of a run.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use hypercover_formats::{Format, Loaded, ReadOptions, Statement, Weighing};
use hypercover_graph::{
    BitMatrix, BitSet, Decimal, Hypergraph, Instance, Names, Problem, Sets, Vertex, limits,
    printable,
};
use hypercover_portfolio::Input;

use crate::{Config, Error, error, identity};

/// Up to this size a matrix takes half a megabyte.
const MOST_IN_MATRIX: usize = 2048;
/// On more vertices, groups tell the solver more than their edges do.
const MOST_GROUPED_IN_MATRIX: usize = 256;

/// An undirected graph. Vertices are numbered from 0, and keep the names that a file gave them.
///
/// Repeated edges merge. A self-loop forces its vertex into a cover and out of an independent set,
/// and means nothing to a clique.
///
/// A graph may be given by its *groups* instead of its edges. Every two vertices of a group are
/// adjacent, so an independent set holds at most one of them.
///
/// A graph keeps what runs work out from its edges alone. To solve it with many weights in turn, keep
/// it and call [`Graph::set_weights`].
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) instance: Instance,
    /// The file that it came from.
    pub(crate) path: Option<PathBuf>,
    format: Option<Format>,
    pub(crate) statement: Statement,
    /// Whether its weights count only since its file has them.
    pub(crate) has_unasked_weights: bool,
    notes: Vec<String>,
    reading: Option<String>,
    cache: Arc<Cache>,
}

/// What depends on the edges alone.
#[derive(Debug, Default)]
struct Cache {
    matrix_of_groups: OnceLock<BitMatrix>,
    /// For each kind of input.
    most_left_out: [OnceLock<usize>; 3],
}

impl Graph {
    /// Reads a file in any supported format, or standard input for `-`. Its weights count.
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
        Self::read_by(path.as_ref(), &config.read_options())
    }

    #[doc(hidden)]
    pub fn read_by(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let Loaded { instance, format, statement, notes, reading } =
            hypercover_formats::read(path, options).map_err(error::input)?;
        Ok(Self {
            path: Some(path.into()),
            format: Some(format),
            statement,
            has_unasked_weights: instance.weights.is_some()
                && options.weighing == Weighing::IfPresent,
            notes,
            reading: Some(reading),
            ..Self::from_instance(instance)
        })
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
        Ok(Self::from_instance(Instance::from_edges(vertices, &edges, Names::From(0))))
    }

    /// A graph on the vertices `0..vertices` in which each of `groups` is a clique. It takes memory
    /// in proportion to the sizes of the groups, however many edges those stand for.
    ///
    /// ```
    /// use hypercover::{Config, Graph, Problem, Solver};
    ///
    /// // Bids 0, 1 and 2 want the first lot, and bids 2 and 3 the second.
    /// let auction = Graph::from_groups(4, [vec![0, 1, 2], vec![2, 3]])?.with_weights([3, 4, 8, 5])?;
    /// let config = Config::default().problem(Problem::IndependentSet);
    /// assert_eq!(Solver::new(&auction, &config).solve()?.solution, [1, 3]);
    /// # Ok::<(), hypercover::Error>(())
    /// ```
    pub fn from_groups(
        vertices: usize,
        groups: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> Result<Self, Error> {
        let (mut members, mut latest) = (Sets::default(), Vec::new());
        for (index, group) in groups.into_iter().enumerate() {
            for v in group {
                let outside =
                    || format!("group {index} holds {v}, outside the vertices 0..{vertices}");
                latest.push(
                    (v < vertices).then_some(v as Vertex).ok_or_else(|| Error::Input(outside()))?,
                );
            }
            members.push_sorted(&mut latest);
        }
        limits::ensure_groups(vertices, members.entries().len()).map_err(Error::Input)?;
        let groups = Hypergraph::from_groups(vertices, &members);
        Ok(Self::from_instance(Instance::from_groups(groups, Names::From(0))))
    }

    /// A graph with a vertex for each of `sets`, in which two are adjacent if they share an item.
    /// Its independent sets are the set packings.
    pub fn from_sets<T: Eq + Hash>(
        sets: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self, Error> {
        let (mut numbers, mut choices, mut latest) = (HashMap::new(), Sets::default(), Vec::new());
        for set in sets {
            for item in set {
                let next = numbers.len() as u32;
                latest.push(*numbers.entry(item).or_insert(next));
            }
            choices.push_sorted(&mut latest);
        }
        limits::ensure_groups(choices.count(), choices.entries().len()).map_err(Error::Input)?;
        let groups = Hypergraph::from_choices(choices, numbers.len());
        Ok(Self::from_instance(Instance::from_groups(groups, Names::From(0))))
    }

    #[doc(hidden)]
    pub fn from_instance(instance: Instance) -> Self {
        if instance.graph.is_dense() {
            // A run with a limit of milliseconds would have no time for it.
            instance.graph.matrix();
        }
        Self {
            instance,
            path: None,
            format: None,
            statement: Statement::default(),
            has_unasked_weights: false,
            notes: Vec::new(),
            reading: None,
            cache: Arc::default(),
        }
    }

    /// The same graph with a weight for each vertex, in order. Runs on it then look for the
    /// lightest cover, or the heaviest independent set or clique.
    ///
    /// ```
    /// use hypercover::{Config, Decimal, Graph, Problem, Solver};
    ///
    /// let weights = ["1.5", "4.25", "2"].map(|text| text.parse::<Decimal>().unwrap());
    /// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?.with_weights(weights)?;
    /// let config = Config::default().problem(Problem::IndependentSet);
    /// let outcome = Solver::new(&path, &config).solve()?;
    /// assert_eq!(outcome.solution, [1]);
    /// assert_eq!(outcome.weight.unwrap().to_f64(), 4.25);
    /// # Ok::<(), hypercover::Error>(())
    /// ```
    pub fn with_weights(
        mut self,
        weights: impl IntoIterator<Item = impl Into<Decimal>>,
    ) -> Result<Self, Error> {
        self.set_weights(weights).map(|()| self)
    }

    /// The same in place. After an error the graph has the weights that it had.
    pub fn set_weights(
        &mut self,
        weights: impl IntoIterator<Item = impl Into<Decimal>>,
    ) -> Result<(), Error> {
        let (weights, count) =
            (Vec::from_iter(weights.into_iter().map(Into::into)), self.vertex_count());
        if weights.len() != count {
            return Err(Error::Input(format!("{} weights for {count} vertices", weights.len())));
        }
        self.clear_weights();
        self.instance.weights = Some(weights);
        Ok(())
    }

    /// Makes every vertex count 1, whatever its file says.
    pub fn clear_weights(&mut self) {
        (self.instance.weights, self.statement.objective) = (None, None);
        self.has_unasked_weights = false;
    }

    /// What a run looks for unless its config says otherwise: the problem of an MPS file, an
    /// independent set for groups and for tables of relatives, and else a cover.
    pub fn problem(&self) -> Problem {
        let implied = self.instance.groups.as_ref().map(|_| Problem::IndependentSet);
        self.statement.problem.or(implied).unwrap_or_default()
    }

    /// The vertices that its file keeps out of the cover, ascending.
    #[doc(hidden)]
    pub fn fixed_outside(&self) -> Result<Vec<Vertex>, Error> {
        let Some(_) = self.statement.outside.first() else { return Ok(Vec::new()) };
        let find = self.instance.names.finder(self.vertex_count());
        let lost =
            |name| Error::Input(format!("the fixed variable {} is no vertex", printable(name)));
        let found = self.statement.outside.iter().map(|name| find(name).ok_or_else(|| lost(name)));
        let mut vertices = found.collect::<Result<Vec<_>, _>>()?;
        vertices.sort_unstable();
        Ok(vertices)
    }

    /// The weight of each vertex, if the graph has weights.
    pub fn weights(&self) -> Option<&[Decimal]> {
        self.instance.weights.as_deref()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.instance.graph.vertex_count()
    }

    /// The number of distinct edges, self-loops included. Those of groups are counted one by one.
    pub fn edge_count(&self) -> usize {
        self.instance.edge_count()
    }

    /// The number of groups, if the graph was given by those.
    pub fn group_count(&self) -> Option<usize> {
        self.instance.groups.as_ref().map(|groups| groups.groups().len())
    }

    /// The number of edges, unless counting them would be slow.
    #[doc(hidden)]
    pub fn counted_edges(&self) -> Option<usize> {
        self.instance.are_edges_counted().then(|| self.edge_count())
    }

    /// What the file calls `vertex`, or `None` if there is no such vertex.
    pub fn name(&self, vertex: usize) -> Option<String> {
        (vertex < self.vertex_count()).then(|| self.instance.names.of(vertex as Vertex))
    }

    /// The reader's warnings. Show these to your user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A sentence that says how its file was read: which columns were taken, and which rows were
    /// dropped and why. It is `None` if the graph came from no file.
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
    }

    /// Checks that `vertices` solve `problem`. The error names an offending edge.
    pub fn check(&self, problem: Problem, vertices: &[usize]) -> Result<(), Error> {
        self.ensure_vertices(vertices)?;
        self.instance
            .check(problem, &self.set_of(vertices))
            .map_err(|violation| Error::Input(violation.to_string()))
    }

    /// Whether its [`Self::matrix`] takes no time to speak of.
    pub(crate) fn is_small(&self) -> bool {
        let most = self.group_count().map_or(MOST_IN_MATRIX, |_| MOST_GROUPED_IN_MATRIX);
        self.vertex_count() <= most
    }

    /// Whether it is small or dense enough for that.
    pub(crate) fn has_matrix(&self) -> bool {
        self.is_small() || self.instance.graph.is_dense()
    }

    /// The edges between distinct vertices, which are worked out once.
    pub(crate) fn matrix(&self) -> &BitMatrix {
        let Some(groups) = &self.instance.groups else { return self.instance.graph.matrix() };
        self.cache.matrix_of_groups.get_or_init(|| BitMatrix::new(&groups.expanded()))
    }

    /// No cover of `whole`, which is this graph in some form, leaves out more vertices.
    pub(crate) fn most_left_out(&self, whole: Input) -> usize {
        let kind = match whole {
            Input::Graph(_) => 0,
            Input::ComplementOf(_) => 1,
            Input::Groups(_) => 2,
        };
        *self.cache.most_left_out[kind].get_or_init(|| whole.most_left_out())
    }

    pub(crate) fn ensure_vertices(&self, vertices: &[usize]) -> Result<(), Error> {
        let stray = vertices.iter().find(|&&vertex| vertex >= self.vertex_count());
        stray.map_or(Ok(()), |stray| Err(Error::Input(format!("the graph has no vertex {stray}"))))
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

    /// A hash of the edges, loops and weights, as sweep folders store it.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> u64 {
        identity::legacy_graph_hash(&self.instance) ^ identity::legacy_weights_hash(&self.instance)
    }
}
