//! BDD-IG: Evans's inverse greedy heuristic with its decisions left to a chromosome.
//!
//! While edges remain, the vertex of least positive degree comes up, the lowest-numbered among
//! equals. At degree 1 its neighbour joins the cover. Otherwise a decision puts either the vertex
//! or all its neighbours there. To draw a tie order, renumber the graph.
//!
//! With weights, a vertex of degree 1 that is lighter than its neighbour gets a decision too. So
//! some chromosome still gives a minimum cover.

use std::sync::Arc;

use hypercover_graph::order::Degeneracy;
use hypercover_graph::simd::Isa;
use hypercover_graph::{Adjacency, BitMatrix, Cover, Graph, Vertex, Weights, Work, with_simd};

use crate::Chromosome;
use crate::buckets::Buckets;
use crate::planes::{self, Planes};

/// The matrix is faster if it has no more bits than this for each edge.
const MOST_BITS_PER_EDGE: usize = 256;
/// The work of a decode, as fitted to timings. The matrix takes some for each vertex, one for so
/// many of its bits, and for each decision some and one for so many vertices.
const FIXED_WORK: Work = 200;
const MATRIX_VERTEX_WORK: Work = 4;
const BITS_PER_WORK: Work = 200;
const DECISION_WORK: Work = 150;
const VERTICES_PER_WORK: Work = 10;
const BUCKET_VERTEX_WORK: Work = 15;
const BUCKET_EDGE_WORK: Work = 6;

/// How degrees are tracked. Every path gives the same cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Bit-sliced counters beside a bit matrix, for dense graphs.
    Matrix(Isa),
    /// A bucket for each degree, for sparse graphs.
    Buckets,
}

impl Path {
    /// The faster path for `graph`.
    pub fn for_graph(graph: &Graph) -> Self {
        if Self::is_dense(graph) { Self::Matrix(Isa::selected()) } else { Self::Buckets }
    }

    fn is_dense(graph: &Graph) -> bool {
        graph.vertex_count().pow(2) <= MOST_BITS_PER_EDGE * graph.edge_count()
    }
}

/// What every decode of one graph shares.
pub struct Decoder {
    vertices: usize,
    edges: usize,
    tables: Tables,
}

enum Tables {
    Matrix(planes::Tables, Isa),
    Buckets { graph: Arc<Graph>, degeneracy: usize },
}

/// The working memory of one thread's decodes. Only its first use allocates.
#[derive(Default)]
pub struct Scratch {
    planes: Planes,
    buckets: Buckets,
    cover: Cover,
    answers: Chromosome,
}

impl Scratch {
    /// The cover of the last decode.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The decisions of the last decode: the chromosome, cut or padded to the length it used.
    pub fn chromosome(&self) -> &Chromosome {
        &self.answers
    }
}

impl Decoder {
    /// A decoder on the path that suits `graph`.
    pub fn new(graph: impl Into<Arc<Graph>>) -> Self {
        let graph = graph.into();
        let path = Path::for_graph(&graph);
        Self::on_path(graph, path)
    }

    /// A decoder on the given path.
    pub fn on_path(graph: impl Into<Arc<Graph>>, path: Path) -> Self {
        let graph = graph.into();
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
        let tables = match path {
            Path::Matrix(isa) => {
                Tables::Matrix(planes::Tables::new(BitMatrix::new(&graph).into()), isa)
            }
            Path::Buckets => {
                Tables::Buckets { degeneracy: Degeneracy::of(&*graph).number(), graph }
            }
        };
        Self { vertices, edges, tables }
    }

    /// A decoder that shares `matrix`.
    pub fn of_matrix(matrix: Arc<BitMatrix>) -> Self {
        let (vertices, edges) = (matrix.vertex_count(), matrix.edge_count());
        Self {
            vertices,
            edges,
            tables: Tables::Matrix(planes::Tables::new(matrix), Isa::selected()),
        }
    }

    /// The effort of one decode.
    pub fn work(&self) -> Work {
        let (vertices, edges) = (self.vertices as Work, self.edges as Work);
        FIXED_WORK
            + match self.tables {
                Tables::Matrix(..) => {
                    let decisions = vertices * vertices / (edges + vertices + 1);
                    MATRIX_VERTEX_WORK * vertices
                        + vertices * vertices / BITS_PER_WORK
                        + decisions * (DECISION_WORK + vertices / VERTICES_PER_WORK)
                }
                Tables::Buckets { .. } => BUCKET_VERTEX_WORK * vertices + BUCKET_EDGE_WORK * edges,
            }
    }

    /// The memory of one [`Scratch`].
    pub fn scratch_bytes(&self) -> usize {
        let bits =
            if let Tables::Buckets { degeneracy, .. } = self.tables { degeneracy } else { 32 };
        self.vertices * (8 + bits / 7)
    }

    /// Decodes `chromosome` into `scratch`.
    pub fn decode(&self, chromosome: &Chromosome, scratch: &mut Scratch) {
        let mut position = 0;
        self.walk(scratch, |_| {
            position += 1;
            chromosome.contains(position - 1)
        });
    }

    /// Leaves in `scratch` a chromosome whose cover is no dearer than `cover`.
    ///
    /// Where the degree 1 rule disagrees with `cover`, it trades one end of an edge for the other.
    /// Both ends then leave the graph, so the later answers stay as they are.
    pub fn encode(&self, cover: &Cover, scratch: &mut Scratch) {
        self.walk(scratch, |v| cover.contains(v));
    }

    /// Whether a neighbour that is not yet in `cover` outweighs `v`.
    #[inline]
    fn has_heavier_neighbour(&self, v: Vertex, cover: &Cover) -> bool {
        let weights = self.weights();
        let mut is_found = false;
        let look = |u| is_found |= !cover.contains(u) && weights.of(u) > weights.of(v);
        match &self.tables {
            _ if weights.is_unit() => {}
            Tables::Matrix(tables, _) => tables.matrix.for_each_neighbour(v, look),
            Tables::Buckets { graph, .. } => graph.for_each_neighbour(v, look),
        }
        is_found
    }

    /// The weights of the graph.
    #[inline]
    pub fn weights(&self) -> &Weights {
        match &self.tables {
            Tables::Matrix(tables, _) => tables.matrix.weights(),
            Tables::Buckets { graph, .. } => graph.weights(),
        }
    }

    /// Builds a cover in `scratch`, asking `covers` at each decision whether the vertex joins it.
    pub fn walk(&self, scratch: &mut Scratch, mut covers: impl FnMut(Vertex) -> bool) {
        let Scratch { planes, buckets, cover, answers } = scratch;
        cover.resize(self.vertices);
        cover.clear();
        answers.resize(self.vertices);
        answers.resize(0);
        let decide = |v, degree: usize, cover: &Cover| {
            if degree == 1 && !self.has_heavier_neighbour(v, cover) {
                return false;
            }
            let answer = covers(v);
            answers.push(answer);
            answer
        };
        match &self.tables {
            Tables::Matrix(tables, isa) => {
                with_simd!(*isa, |simd| planes.walk(simd, tables, cover, decide))
            }
            Tables::Buckets { graph, degeneracy } => {
                buckets.walk(graph, *degeneracy, cover, decide)
            }
        }
    }
}
